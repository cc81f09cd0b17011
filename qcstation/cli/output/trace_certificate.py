"""The batch behind a certificate, as `trace NUMBER` prints it."""

from qcstation.cli.output.batch import batch_json, say_batch
from qcstation.cli.output.terminal import say, say_table
from qcstation.records.document_numbers import Certificate
from qcstation.records.queries import Records


def certificate_json(records: Records, certificate: Certificate) -> dict[str, object]:
    return {
        "number": certificate.number,
        "head": certificate.head,
        "current": certificate.is_current,
        "batch": batch_json(records, certificate.batch),
    }


def say_certificate(records: Records, certificate: Certificate) -> None:
    batch = certificate.batch
    say(f"Certificate {certificate.number}{'' if certificate.is_current else ': OUT OF DATE'}")
    fields = [
        ("batch", f"{batch.name} of part {batch.part}"),
        ("order", batch.order_number),
        ("material lot", batch.material_lot),
        ("customer", batch.customer),
        ("station", batch.station_name),
        ("chain head", certificate.head),
    ]
    say_table(("", label, value) for label, value in fields if value)
    if not certificate.is_current:
        say("Its batch has changed since. `qcstation verify --head` with that hash says how.")
    say_batch(records, batch)

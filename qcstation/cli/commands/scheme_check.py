"""`qcstation scheme check`."""

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.options.scheme import SchemeArgument
from qcstation.cli.output.scheme import proof_json, say_proof
from qcstation.cli.output.terminal import say_json
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme_file import load_scheme


def check(scheme_name: SchemeArgument, as_json: AsJson = False) -> None:
    """Prove that every pair in every cell keeps the required clearance."""
    scheme = load_scheme(scheme_name)
    proof = prove(scheme)
    if as_json:
        say_json(proof_json(scheme, proof))
    else:
        say_proof(scheme, proof)
    if not proof.ok:
        raise typer.Exit(1)

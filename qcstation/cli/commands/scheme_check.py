"""`qcstation scheme check`."""

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.options.scheme import SchemeArgument, Undersize, load_with_undersize
from qcstation.cli.output.scheme import proof_json, say_proof
from qcstation.cli.output.terminal import say_json
from qcstation.schemes.proof import prove


def check(
    scheme_name: SchemeArgument, undersize: Undersize = None, as_json: AsJson = False
) -> None:
    """Prove that every pair of a scheme keeps the clearance."""
    scheme = load_with_undersize(scheme_name, undersize)
    proof = prove(scheme)
    if as_json:
        say_json(proof_json(scheme, proof))
    else:
        say_proof(scheme, proof)
    if not proof.ok:
        raise typer.Exit(1)

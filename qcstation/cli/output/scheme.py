"""A scheme and its proof, as `scheme show --json` and `scheme check` print them."""

from qcstation.cli.output.lengths import in_mm_and_um, range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.schemes.grading import Grading
from qcstation.schemes.proof import Proof
from qcstation.schemes.scheme import Scheme, pair_text


def scheme_json(scheme: Scheme) -> dict[str, object]:
    bands = scheme.difference.grades if scheme.difference else ()
    return {
        "name": scheme.name,
        "clearance": range_json(scheme.clearance),
        "swell": range_json(scheme.swell),
        "top": scheme.top,
        "housing": _grades_json(scheme.housing),
        "journal": _grades_json(scheme.journal),
        "wall": _grades_json(scheme.wall),
        "pairs": scheme.pairs,
        "difference": {
            band.name: {**(range_json(band.range) or {}), "pairs": scheme.bands[band.name]}
            for band in bands
        },
    }


def proof_json(scheme: Scheme, proof: Proof) -> dict[str, object]:
    return {
        "ok": proof.ok,
        "clearance": range_json(proof.clearance),
        "unrounded": range_json(proof.unrounded),
        "required": range_json(scheme.clearance),
        "problems": proof.problems,
        "notes": proof.notes,
        "cells": [
            {"cell": case.cell, "pair": case.pair, "clearance": range_json(case.clearance)}
            for case in proof.cases
        ],
    }


def say_proof(scheme: Scheme, proof: Proof) -> None:
    say(f"{scheme.name}\n")
    say_table(
        (
            c.cell,
            pair_text(c.pair),
            c.clearance,
            "ok" if scheme.keeps(c.clearance) else "BROKEN",
        )
        for c in proof.cases
    )
    say(f"\nRequired diametral clearance: {in_mm_and_um(scheme.clearance)}")
    if proof.clearance:
        say(f"Worst case over all cells:    {in_mm_and_um(proof.clearance)}")
    for note in proof.notes:
        say(f"Note: {note}")
    for problem in proof.problems:
        say(f"Problem: {problem}")
    say("The scheme passes." if proof.ok else "The scheme FAILS.")


def _grades_json(grading: Grading) -> dict[str, object]:
    return {g.name: {**(range_json(g.range) or {}), "colour": g.colour} for g in grading.grades}

"""A scheme and its proof, as `scheme show --json` and `scheme check` print them."""

from qcstation.cli.output.lengths import in_mm_and_um, range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.schemes.grading import GradeTable
from qcstation.schemes.proof import Proof, scheme_overlaps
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
        "wall": None if scheme.lower_wall else _grades_json(scheme.wall),
        "upper_wall": scheme.lower_wall and _grades_json(scheme.wall),
        "lower_wall": scheme.lower_wall and _grades_json(scheme.lower_wall),
        "pairs": scheme.pairs,
        "difference": {
            band.name: {**(range_json(band.range) or {}), "pairs": scheme.bands[band.name]}
            for band in bands
        },
    }


def proof_json(scheme: Scheme, proof: Proof) -> dict[str, object]:
    return {
        "ok": proof.ok,
        "proved": proof.ok and proof.complete,
        "clearance": range_json(proof.clearance),
        "unrounded": range_json(proof.unrounded),
        "required": range_json(scheme.clearance),
        "problems": proof.problems,
        "notes": proof.notes,
        "overlaps": list(scheme_overlaps(scheme)),
        "cells": [
            {"cell": case.cell, "pair": case.pair, "clearance": range_json(case.clearance)}
            for case in proof.cases
        ],
    }


def say_proof(scheme: Scheme, proof: Proof) -> None:
    say(f"{scheme.name}\n")
    kept = "ok" if proof.complete else "not proved"
    say_table(
        (
            c.cell,
            pair_text(c.pair),
            c.clearance or "clearance not known",
            "BROKEN" if scheme.breaks(c.clearance) else kept,
        )
        for c in proof.cases
    )
    required = in_mm_and_um(scheme.clearance) if scheme.clearance else "not given"
    say(f"\nRequired diametral clearance: {required}")
    if proof.clearance:
        say(f"Worst case over all cells:    {in_mm_and_um(proof.clearance)}")
    for note in (*proof.notes, *scheme_overlaps(scheme)):
        say(f"Note: {note}")
    for problem in proof.problems:
        say(f"Problem: {problem}")
    if not proof.ok:
        say("The scheme FAILS.")
    elif proof.complete:
        say("The scheme passes.")
    else:
        say("The scheme passes what can be checked. Its clearance is NOT PROVED.")


def _grades_json(table: GradeTable) -> dict[str, object]:
    unknown = {"lower": None, "upper": None}
    return {g.name: {**(range_json(g.range) or unknown), "colour": g.colour} for g in table.grades}

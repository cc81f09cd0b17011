"""The results of the optimisers, as `scheme design`, `scheme demand` and `match` print them."""

from collections import Counter

from qcstation.cli.output.lengths import range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.schemes.planning.demand import Demand
from qcstation.schemes.planning.design import SchemeDesign
from qcstation.schemes.planning.matching import MatchResult
from qcstation.schemes.scheme import Scheme, pair_text, unproved_text
from qcstation.text import count_of


def design_json(design: SchemeDesign, text: str) -> dict[str, object]:
    return {"ok": True, "wall_grades": len(design.walls), "fewest": design.fewest, "scheme": text}


def no_design_json(reason: str) -> dict[str, object]:
    return {"ok": False, "reason": reason}


def demand_json(demand: Demand) -> dict[str, object]:
    return {
        "sets": demand.sets,
        "grades": {
            need.name: {
                "expected": need.expected,
                "cover": need.cover,
                "stock": need.stock,
                "short": need.short,
            }
            for need in demand.needs
        },
        "outside": round(demand.outside, 6),
        "served": demand.served,
    }


def match_json(match: MatchResult) -> dict[str, object]:
    return {
        "matched": len(match.assignments),
        "assignments": [
            {"id": a.id, "pair": a.pair, "choice": a.choice, "clearance": range_json(a.clearance)}
            for a in match.assignments
        ],
        "unmatched": list(match.unmatched),
        "reasons": match.unmatched,
        "left": match.left,
    }


def design_summary(design: SchemeDesign, *, equal: bool) -> str:
    """How many grades a design has, and whether fewer might do."""
    summary = (
        f"It has {count_of(len(design.walls), 'wall grade')}, for "
        f"{count_of(len(design.housings), 'housing grade')} and "
        f"{count_of(len(design.journals), 'journal grade')}."
    )
    if not (design.fewest or equal):
        summary += " That is the best found. A scheme with fewer is not ruled out."
    if design.equal_count > len(design.walls):
        summary += f" Wall grades of one width (--equal) would number {design.equal_count}."
    if design.unused:
        summary += f" No pair uses {', '.join(design.unused)}, which only closes a gap."
    return summary


def say_demand(demand: Demand) -> None:
    say(f"Half bearings for {count_of(demand.sets, 'set')}, on preferred pairs\n")
    rows = [
        ("Grade", "Colour", "Expected", "95 % cover", "Stock", "Short"),
        *((n.name, n.colour or "", n.expected, n.cover, n.stock, n.short) for n in demand.needs),
    ]
    say_table(row[:4] if demand.served is None else row for row in rows)
    say(f"\n{demand.outside * 100:.2f} % of sets fall outside the scheme, and are not counted.")
    if demand.served is not None:
        say(f"With alternatives, the stock serves {demand.served} of {demand.sets}.")


def say_match(scheme: Scheme, match: MatchResult, sets: int) -> None:
    if match.assignments:
        heading = "Pair" if scheme.top == "either" else "Top+bottom"
        rows = (
            (
                a.id,
                pair_text(a.pair),
                ", ".join(grade.colour or grade.name for grade in scheme.grades_of(a.pair)),
                a.clearance or "not known",
                a.choice,
            )
            for a in match.assignments
        )
        say_table([("Set", heading, "Colours", "Clearance, mm", "Choice"), *rows])
        say()
    if match.unmatched:
        say_table([("Unmatched", "Reason"), *match.unmatched.items()])
        say()
    choices = Counter(assignment.choice for assignment in match.assignments)
    detail = f" ({', '.join(f'{n} {choice}' for choice, n in choices.most_common())})"
    say(f"Matched {choices.total()} of {count_of(sets, 'set')}{detail if choices else ''}.")
    if scheme.missing_figures:
        say(unproved_text(scheme))
    say(f"Left in stock: {', '.join(f'{name} {count}' for name, count in match.left.items())}.")

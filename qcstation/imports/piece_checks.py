"""Completes a stated piece's results, and checks what the file says of the piece as a whole."""

from collections.abc import Sequence

from qcstation.imports.intervals import Interval, possible_values
from qcstation.imports.reading_cells import Cell
from qcstation.imports.stated_pieces import PieceReader, StatedPiece
from qcstation.inspection.computing import with_computed
from qcstation.inspection.judging import Result, judge, judge_point
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Reason, Recorded, Verdict
from qcstation.lengths import length_text, nm


def results_of(reader: PieceReader, piece: StatedPiece, cells: Sequence[Cell]) -> list[Result]:
    """The results of a piece's measured cells, and then its computed ones."""
    plan = reader.plan
    results = [cell.result for cell in cells]
    if plan.expressions:
        results = with_computed(plan, results)
        _check_computed(reader, piece, results)
    if plan.unit == "in" and any(result.verdict is Verdict.FAIL for result in results):
        _check_not_millimetres(reader, piece, cells, results)
    return results


def doubts_about(plan: Plan, piece: StatedPiece, results: Sequence[Result]) -> list[Reason]:
    """A piece that its file rejects does not pass, unless the file's own limits explain that."""
    if piece.is_outside_own_limits or judge(plan, results).verdict is not Verdict.PASS:
        return []
    return [Recorded(f'the imported file gives it as "{piece.rejection}"')]


def _check_not_millimetres(
    reader: PieceReader, piece: StatedPiece, cells: Sequence[Cell], results: Sequence[Result]
) -> None:
    """Refuses bare numbers that fail as inches, but as mm lie between two limits above zero."""
    plan = reader.plan
    as_mm = [
        judge_point(plan, result.point, nm(quantity.number))
        if quantity and quantity.assumed
        else result
        for result, _, quantity in cells
    ]
    for result, other in zip(results, with_computed(plan, as_mm), strict=True):
        limits = result.point.characteristic.limits
        telling = limits and limits.range and limits.range.lower > 0
        if telling and (result.verdict, other.verdict) == (Verdict.FAIL, Verdict.PASS):
            raise reader.refusal(
                piece,
                None,
                f"{result.point} fails in inches, the unit of part {plan.part}, and would pass in"
                " mm. Add --unit in or --unit mm to say which the file has.",
            )


def _check_computed(reader: PieceReader, piece: StatedPiece, results: Sequence[Result]) -> None:
    """Refuses a file's own computed value that no rounding of the cells could explain."""
    plan = reader.plan
    if not any(piece.cells[len(plan.measured_points) :]):
        return
    quantities = {c.result.point.key: c.quantity for c in piece.cells if c and c.quantity}
    stated = {k: Interval.rounding_to(q.number, q.unit, plan.unit) for k, q in quantities.items()}
    for result in results:
        point = result.point
        if not point.characteristic.formula or point.key not in stated or result.size is None:
            continue
        try:
            possible = possible_values(plan.expressions[point.key], stated)
        except ZeroDivisionError:  # so any value is possible
            continue
        if not possible.overlaps(stated[point.key]):
            number, unit, _ = quantities[point.key]
            raise reader.refusal(
                piece,
                point,
                f"It has {number:f} {unit}, but {point.characteristic.formula} gives"
                f" {length_text(result.size, plan.unit)} {plan.unit}. Correct the piece, or delete"
                f" {point} from the file to have it computed.",
            )

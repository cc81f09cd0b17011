"""Parses the formulas of a part's computed characteristics. Nothing here is run as Python."""

import ast
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from qcstation.errors import Refusal, suggest
from qcstation.inspection.expressions import Expression

LONGEST_FORMULA = 300
MOST_FORMULAS = 50
MOST_TERMS = 5000
"""In all the points of one formula, with the formulas that it names written out."""
MOST_DEPTH = 100

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_SUMMARIES = ("min", "max", "mean", "range")
_NUMBER = re.compile(r"\d{1,9}(\.\d{0,9})?|\.\d{1,9}")
_SIGNS = str.maketrans("−–×÷\n\t", "--*/  ")
_HELP = (
    "A formula has + - * /, brackets, numbers, this part's characteristics, one point as s3[1],"
    " and min, max, mean, range and abs."
)


@dataclass(frozen=True)
class Values:
    """What a name or a part of a formula stands for: an expression for each point."""

    expressions: tuple[Expression, ...]
    point_names: tuple[str, ...] = ()
    depth: int = 0

    @classmethod
    def measured(cls, name: str, points: int, point_names: tuple[str, ...]) -> "Values":
        return cls(tuple(Expression(point=(name, n + 1)) for n in range(points)), point_names)


class FormulaError(Refusal):
    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name
        """The computed characteristic whose formula is at fault."""


def parse_formulas(
    formulas: Mapping[str, str], measured: Mapping[str, Values], only: str | None = None
) -> dict[str, Values]:
    """The points of each formula, or of `only` one, in terms of measured points alone."""
    parser = _Parser(formulas, measured)
    return {name: parser.values_of(name) for name in formulas if only in (name, None)}


class _Parser:
    def __init__(self, formulas: Mapping[str, str], measured: Mapping[str, Values]) -> None:
        self._formulas, self._known = formulas, dict(measured)
        # Python's parser turns a name such as µ into its plain form.
        self._names = {unicodedata.normalize("NFKC", n): n for n in (*measured, *formulas)}
        self._open: list[tuple[str, str]] = []
        """The name and text of each formula that is being parsed, the innermost last."""

    def values_of(self, name: str) -> Values:
        if name not in self._known:
            names = [open_name for open_name, _ in self._open]
            if name in names:
                circle = " -> ".join([*names[names.index(name) :], name])
                raise self._error(f"The formulas are circular: {circle}. Break the circle.")
            self._open.append((name, self._formulas[name].translate(_SIGNS).strip()))
            self._known[name] = self._parse(self._open[-1][1])
            self._open.pop()
        return self._known[name]

    def _parse(self, text: str) -> Values:
        if len(text) > LONGEST_FORMULA:
            raise self._error(f"It is over {LONGEST_FORMULA} characters. Split it into several.")
        if comma := re.search(r"\b(\d+),(\d+)", text):
            raise self._error(
                f"Write {comma[1]}.{comma[2]} with a point, or a space after the comma."
            )
        if odd := re.search(r"[^\w .,+\-*/()\[\]]", text):
            raise self._error(f"{odd[0]!r} is not allowed. {_HELP}")
        try:
            values = self._node(ast.parse(text, mode="eval").body)
        except SyntaxError:
            raise self._error(f"It cannot be read. Check its brackets. {_HELP}") from None
        except (RecursionError, MemoryError):
            raise self._too_large() from None
        if not all(expression.inputs for expression in values.expressions):
            raise self._error("It uses no measured characteristic. Name one.")
        return values

    def _node(self, node: ast.expr) -> Values:
        match node:
            case ast.Constant() if _NUMBER.fullmatch(text := self._source(node)):
                return Values((Expression(number=Fraction(text)),))
            case ast.Name(name):
                if name not in self._names:
                    remedy = suggest(name, self._names.values())
                    raise self._error(f'This part has no size "{name}". {remedy}')
                return self.values_of(self._names[name])
            case ast.Subscript(ast.Name() as name, index):
                return self._one_point(self._node(name), name.id, self._source(index))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._node(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return self._each_point("-", [Values((Expression(),)), self._node(operand)])
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                operands = [self._node(left), self._node(right)]
                if isinstance(operator, ast.Div) and any(map(_is_zero, operands[1].expressions)):
                    raise self._error("It divides by zero. Correct it.")
                return self._each_point(_OPERATORS[type(operator)], operands)
            case ast.Call(ast.Name(function), [argument], []) if function.lower() == "abs":
                return self._each_point("abs", [self._node(argument)])
            case ast.Call(ast.Name(function), [_, *_] as arguments, []) if (
                function.lower() in _SUMMARIES
            ):
                return self._summary(function.lower(), [*map(self._node, arguments)])
        raise self._error(f'"{self._source(node)}" is not understood. {_HELP}')

    def _one_point(self, values: Values, name: str, index: str) -> Values:
        numbers = [str(number + 1) for number in range(len(values.expressions))]
        if any(point.isdigit() for point in values.point_names):
            numbers = list(values.point_names)  # a point named 1 need not be the first
        for choices in (numbers, values.point_names):
            if index in choices:
                return Values((values.expressions[choices.index(index)],), depth=values.depth)
        raise self._error(f"{name} has no point {index}. Its points are {', '.join(numbers)}.")

    def _each_point(self, operation: str, operands: Sequence[Values]) -> Values:
        """Applies an operation point by point. A single value goes with every point."""
        several = [operand for operand in operands if len(operand.expressions) > 1]
        counts = sorted({len(operand.expressions) for operand in several}) or [1]
        if len(counts) > 1:
            raise self._error(
                f"It combines {counts[0]} points with {counts[1]}. Take one point, as in s3[1], or"
                " their min, max or mean."
            )
        columns = (each.expressions * (counts[0] // len(each.expressions)) for each in operands)
        expressions = tuple(Expression(operation, row) for row in zip(*columns, strict=True))
        point_names = next((each.point_names for each in several if each.point_names), ())
        return self._within_bounds(expressions, operands, point_names)

    def _summary(self, function: str, operands: Sequence[Values]) -> Values:
        points = tuple(expression for operand in operands for expression in operand.expressions)
        if function == "range" and len(points) == 1:
            raise self._error("The range of one point is always zero. Measure more points.")
        return self._within_bounds((Expression(function, points),), operands, ())

    def _within_bounds(
        self,
        expressions: tuple[Expression, ...],
        operands: Sequence[Values],
        point_names: tuple[str, ...],
    ) -> Values:
        depth = 1 + max(operand.depth for operand in operands)
        if depth > MOST_DEPTH or sum(each.terms for each in expressions) > MOST_TERMS:
            raise self._too_large()
        return Values(expressions, point_names, depth)

    def _source(self, node: ast.expr) -> str:
        return ast.get_source_segment(self._open[-1][1], node) or ""

    def _too_large(self) -> FormulaError:
        return self._error("It is too large, with the formulas that it names. Simplify it.")

    def _error(self, message: str) -> FormulaError:
        return FormulaError(self._open[-1][0], message)


def _is_zero(expression: Expression) -> bool:
    return not expression.inputs and expression.value({}) == 0

"""The modes of what operators give: Γ ⊢ eᵢ :ₘ τᵢ gives Γ ⊢ op(e₁…eₙ) :ₘ τ.

Arrays refine that rule, since a length is often known before the items are. The indices of an
array, `0..Length(xs) - 1`, are a row with the length of `xs`, so a loop over either is as long.
"""

from qsharp_core.constants import Constant, Op
from qsharp_core.modes import shapes
from qsharp_core.modes.names import Literal, Name, Shifted, shifted
from qsharp_core.modes.shapes import Row, Scalar, Shape, as_row, overall
from qsharp_core.modes.when import STATIC, latest


def literal(value: Constant) -> Scalar:
    return Scalar(STATIC, Literal(value), natural=isinstance(value, int) and value >= 0)


def primitive(op: Op, operands: tuple[Shape, ...]) -> Shape:
    match op, operands:
        case Op.LENGTH, [array]:
            return as_row(array).length._replace(natural=True)
        case Op.SUB, [Scalar(when, name, natural=True), Scalar(_, Literal(1))]:
            return Scalar(when, shifted(name, -1))
        case Op.RANGE, [Scalar(_, Literal(0)), Scalar(_, Literal(1)), Scalar(_, end)]:
            when = overall(*operands)
            return Row(Scalar(when, _count_up_to(end)), Scalar(when))
        case Op.REPEAT, [item, size]:
            return Row(shapes.as_scalar(size), item)
        case Op.INDEX, [array, position]:
            return shapes.pick(as_row(array), overall(position))
        case Op.SLICE, [array, positions]:
            when = overall(positions)
            return Row(Scalar(when), shapes.pick(as_row(array), when))
        case Op.UPDATE, [array, position, item]:
            row = as_row(array)
            return Row(row.length, shapes.join_items(row.item, item, overall(position)))
        case Op.UPDATE_SLICE, [array, positions, items]:
            row, new = as_row(array), as_row(items)
            when = latest(overall(positions), new.length.when)
            return Row(row.length, shapes.join_items(row.item, new.item, when))
        case Op.ADD, [left, right] if isinstance(left, Row) or isinstance(right, Row):
            return _concatenation(as_row(left), as_row(right))
        case _:
            return Scalar(overall(*operands))


def _concatenation(left: Row, right: Row) -> Row:
    name = shifted(left.length.name, 1) if right.length.name == Literal(1) else None
    length = Scalar(overall(left.length, right.length), name)
    return Row(length, shapes.join_items(left.item, right.item, left.length.when))


def _count_up_to(end: Name) -> Name:
    """The name of the length of `0..end`."""
    match end:
        case Shifted(length, -1):
            return length
        case Literal(int(last)) if last >= 0:
            return Literal(last + 1)
        case _:
            return None

"""The modes of what operators give: Γ ⊢ eᵢ :ₘ τᵢ gives Γ ⊢ op(e₁…eₙ) :ₘ τ.

Arrays refine that rule, since a length is often known before the items are. The indices of an
array, `0..Length(xs) - 1`, are taken as an array with the length of `xs`, so that a
loop over either is known to have as many passes.
"""

from qsharp_core.constants import Constant, Op
from qsharp_core.modes import shapes
from qsharp_core.modes.names import Literal, Name, Shifted, shifted
from qsharp_core.modes.shapes import ArrayShape, Scalar, Shape, as_array, overall
from qsharp_core.modes.when import STATIC, latest


def literal(value: Constant) -> Scalar:
    return Scalar(STATIC, Literal(value), natural=isinstance(value, int) and value >= 0)


def primitive(op: Op, operands: tuple[Shape, ...]) -> Shape:
    match op, operands:
        case Op.LENGTH, [array]:
            return as_array(array).length._replace(natural=True)
        case Op.SUB, [Scalar(when, name, natural=True), Scalar(_, Literal(1))]:
            return Scalar(when, shifted(name, -1))
        case Op.RANGE, [Scalar(_, Literal(0)), Scalar(_, Literal(1)), Scalar(_, end)]:
            when = overall(*operands)
            return ArrayShape(Scalar(when, _count_up_to(end)), Scalar(when))
        case Op.REPEAT, [item, size]:
            return ArrayShape(shapes.as_scalar(size), item)
        case Op.INDEX, [array, position]:
            return shapes.pick(as_array(array), overall(position))
        case Op.SLICE, [array, positions]:
            when = overall(positions)
            return ArrayShape(Scalar(when), shapes.pick(as_array(array), when))
        case Op.UPDATE, [array, position, item]:
            row = as_array(array)
            return ArrayShape(row.length, shapes.join_items(row.item, item, overall(position)))
        case Op.UPDATE_SLICE, [array, positions, items]:
            row, new = as_array(array), as_array(items)
            when = latest(overall(positions), new.length.when)
            return ArrayShape(row.length, shapes.join_items(row.item, new.item, when))
        case Op.ADD, [left, right] if isinstance(left, ArrayShape) or isinstance(right, ArrayShape):
            return _concatenation(as_array(left), as_array(right))
        case _:
            return Scalar(overall(*operands))


def _concatenation(left: ArrayShape, right: ArrayShape) -> ArrayShape:
    name = shifted(left.length.name, 1) if right.length.name == Literal(1) else None
    length = Scalar(overall(left.length, right.length), name)
    return ArrayShape(length, shapes.join_items(left.item, right.item, left.length.when))


def _count_up_to(end: Name) -> Name:
    """The name of the length of `0..end`."""
    match end:
        case Shifted(length, -1):
            return length
        case Literal(int(last)) if last >= 0:
            return Literal(last + 1)
        case _:
            return None

"""The modes of what operators give: Γ ⊢ eᵢ :ₘ τᵢ gives Γ ⊢ op(e₁…eₙ) :ₘ τ.

Arrays refine that rule, since a length is often known before the items are. The indices of an
array, `0..Length(xs) - 1`, are taken as an array with the length of `xs`, so that a
loop over either is known to have as many passes.
"""

from qsharp_core.constants import Constant, Op
from qsharp_core.modes import shapes
from qsharp_core.modes.names import LiteralName, Name, Shifted, shifted
from qsharp_core.modes.shapes import ArrayModes, ScalarMode, Shape, as_array, overall
from qsharp_core.modes.when import STATIC, latest


def literal(value: Constant) -> ScalarMode:
    return ScalarMode(STATIC, LiteralName(value), natural=isinstance(value, int) and value >= 0)


def primitive(op: Op, operands: tuple[Shape, ...]) -> Shape:
    match op, operands:
        case Op.LENGTH, [array]:
            return as_array(array).length._replace(natural=True)
        case Op.SUB, [ScalarMode(when, name, natural=True), ScalarMode(_, LiteralName(1))]:
            return ScalarMode(when, shifted(name, -1))
        case Op.RANGE, [
            ScalarMode(_, LiteralName(0)),
            ScalarMode(_, LiteralName(1)),
            ScalarMode(_, end),
        ]:
            when = overall(*operands)
            return ArrayModes(ScalarMode(when, _count_up_to(end)), ScalarMode(when))
        case Op.REPEAT, [item, size]:
            return ArrayModes(shapes.as_scalar(size), item)
        case Op.INDEX, [array, position]:
            return shapes.pick(as_array(array), overall(position))
        case Op.SLICE, [array, positions]:
            when = overall(positions)
            return ArrayModes(ScalarMode(when), shapes.pick(as_array(array), when))
        case Op.UPDATE, [array, position, item]:
            row = as_array(array)
            return ArrayModes(row.length, shapes.join_items(row.item, item, overall(position)))
        case Op.UPDATE_SLICE, [array, positions, items]:
            row, new = as_array(array), as_array(items)
            when = latest(overall(positions), new.length.when)
            return ArrayModes(row.length, shapes.join_items(row.item, new.item, when))
        case Op.ADD, [left, right] if isinstance(left, ArrayModes) or isinstance(right, ArrayModes):
            return _concatenation(as_array(left), as_array(right))
        case _:
            return ScalarMode(overall(*operands))


def _concatenation(left: ArrayModes, right: ArrayModes) -> ArrayModes:
    name = shifted(left.length.name, 1) if right.length.name == LiteralName(1) else None
    length = ScalarMode(overall(left.length, right.length), name)
    return ArrayModes(length, shapes.join_items(left.item, right.item, left.length.when))


def _count_up_to(end: Name) -> Name:
    """The name of the length of `0..end`."""
    match end:
        case Shifted(length, -1):
            return length
        case LiteralName(int(last)) if last >= 0:
            return LiteralName(last + 1)
        case _:
            return None

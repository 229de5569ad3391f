"""Which variables still own their arrays, so that an update may write to the list in place.

An array is a value: after `let b = a; a[0] = 1;` b must be as it was. So each assignable array has
a flag beside it, which says that nothing else refers to its list. A copy or a new array sets the
flag, and a statement that may keep a second reference clears it. This module finds those
statements. An update whose flag is clear copies the list once, and the copy is then the variable's.

Q# has no global state, so a reference outlives an expression only inside the expression's value.
`Head(a)` therefore leaves an `Int[]` with its owner. `Neighbours(a, i)` might return its argument,
for all that its type says, so the result is compared with a as the program runs. Only a value that
could hide the list anywhere, such as a closure or an `Int[][]`, always takes the ownership away.
"""

from collections.abc import Iterator

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Bindings
from qsharp_core.traverse import children, walk
from qsharp_core.types import Type

_NEW_LIST = Op.ADD, Op.REPEAT, Op.SLICE, Op.UPDATE, Op.UPDATE_SLICE


def has_flag(var: t.Var) -> bool:
    return var.assignable and isinstance(var.type, types.Array)


def is_new(value: t.Expr) -> bool:
    """Whether an expression of an array type surely makes a list that nothing else refers to."""
    return isinstance(value, t.ArrayOf) or (isinstance(value, t.Prim) and value.op in _NEW_LIST)


def shared_by(value: t.Expr, bindings: Bindings) -> list[t.Var]:
    """The assignables whose list may be, or be inside, the value of an expression."""
    return list(dict.fromkeys(_shared(value, bindings)))


def shared_by_loop(loop: t.For, bindings: Bindings) -> list[t.Var]:
    """`for x in a` holds the list of a while it runs, which matters only if it also assigns a."""
    if isinstance(loop.items, t.Local) and has_flag(var := loop.items.var):
        assigns = any(isinstance(node, t.Set) and node.var is var for node in walk(loop.body))
        return [var] if assigns else []
    return shared_by(loop.items, bindings)


def places_for(array: Type, holder: Type) -> list[tuple[int, ...]] | None:
    """Where a value of the type `holder` may have one of the type `array`.

    Each place is a path through tuples: an `Int[]` in a `(Bool, Int[])` is at `(1,)`. It is None if
    the places cannot be listed, as they are inside an array or a closure.
    """
    match holder:
        case types.Base():
            return []
        case types.Product(items):
            places: list[tuple[int, ...]] = []
            for index, item in enumerate(items):
                if (inner := places_for(array, item)) is None:
                    return None
                places += [(index, *path) for path in inner]
            return places
        case types.Array(item):
            if places_for(array, item) != []:
                return None
            return [()] if holder == array else []
        case types.Cmd(result):
            return places_for(array, result)
        case types.Arrow() | types.TypeVar():
            return None


def _shared(value: t.Node, bindings: Bindings) -> Iterator[t.Var]:
    if isinstance(value, t.Local):
        if has_flag(value.var):
            yield value.var
    # A lambda captures no assignable, and a number or a string holds no list.
    elif isinstance(value, t.Term) and not (
        isinstance(value, t.Lam | t.Specialized) or isinstance(value.type, types.Base)
    ):
        holder = types.substitute(value.type, bindings)
        for position, part in enumerate(children(value)):
            if not (isinstance(part, t.Local) and _takes_only_items(value, position)):
                for var in _shared(part, bindings):
                    if places_for(types.substitute(var.type, bindings), holder) != []:
                        yield var


def _takes_only_items(value: t.Term, position: int) -> bool:
    """Whether this operand of `value` is an array whose items are read, and whose list is not kept.

    The items have no owner to tell: each lost its own when it was put into the array.
    """
    if not isinstance(value, t.Prim):
        return False
    if value.op is Op.UPDATE:
        return position == 0
    return value.op in (Op.INDEX, Op.SLICE, Op.ADD, Op.UPDATE_SLICE)

"""Names for the lifetimes of references, as `--emit core` prints them.

coe-Use gives each `use`, and each parameter, a lifetime of its own. coe-Loan gives an alias one
that lies within those of its lenders: `κ3 ⊑ κ1 ⊓ κ2` borrows from κ1 and from κ2.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.program import Definition
from qsharp_core.strict.sources import sources
from qsharp_core.traverse import children
from qsharp_core.types import Functors

_FORMS = Functors.NONE, Functors.ADJ, Functors.CTL, Functors.BOTH


_Lenders: TypeAlias = dict[t.Var, list[t.Var]]


def lifetimes(definitions: Iterable[Definition]) -> dict[t.Var, str]:
    """What goes between the brackets of `qref[…]`. Each definition counts from κ1."""
    shown = {}
    for definition in definitions:
        lenders: _Lenders = {}
        _gather(definition.value, lenders)
        references = [var for var in lenders if _holds_references(var.type)]
        numbers = {var: number for number, var in enumerate(references, 1)}
        for var, number in numbers.items():
            # The type of a closure shows no lifetime, so those of what it captured stand in.
            nearest = _nearest(lenders[var], lenders, numbers.__contains__)
            bounds = sorted(numbers[each] for each in nearest if each is not var)
            within = " ⊓ ".join(f"κ{each}" for each in bounds)
            shown[var] = f"κ{number} ⊑ {within}" if within else f"κ{number}"
    return shown


def _gather(node: t.Node, lenders: _Lenders) -> None:
    """Enter the binders under `node` in the order in which they are printed."""
    below = children(node)
    match node:
        case t.Specialized():
            below = [node.form(each) for each in _FORMS if each in t.arrow_of(node).functors]
        case t.Lam(params):
            lenders.update({var: [] for var in params})
        case t.Dcl(var):
            lenders[var] = []
        case t.Let(var, value) | t.Set(var, value) | t.For(var, value):
            lenders.setdefault(var, []).extend(sources(value))
        case t.Bnd(t.Var() as var, command) if yielded := sources(command):
            # The variables of a block end with it, so their own lenders stand in.
            lenders[var], outer = [], set(lenders)
            _gather(command, lenders)
            lenders[var], below = _nearest(yielded, lenders, outer.__contains__), ()
        case t.Bnd(t.Var() as var):
            lenders[var] = []
    for child in below:
        _gather(child, lenders)


def _nearest(start: list[t.Var], lenders: _Lenders, fits: Callable[[t.Var], bool]) -> list[t.Var]:
    """The first variables that fit on each way from `start` towards the owners."""
    found = list(dict.fromkeys(start))
    for var in found:
        if not fits(var):
            found += [each for each in dict.fromkeys(lenders.get(var, ())) if each not in found]
    return list(filter(fits, found))


def _holds_references(type_: types.Type) -> bool:
    match type_:
        case types.Product(items):
            return any(map(_holds_references, items))
        case types.Array(item):
            return _holds_references(item)
    return type_ is types.QREF

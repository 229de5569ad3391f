"""Names for the lifetimes of references, as `--emit core` prints them.

coe-Use gives each `use`, and each parameter, a lifetime of its own. coe-Loan gives an alias one
that lies within those of its lenders: `κ3 ⊑ κ1 ⊓ κ2` borrows from κ1 and from κ2. The lenders are
read off the plans that `--strict` checks, so code that it does not hold to loans shows none.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.program import Definition
from qsharp_core.strict.loans import plan_of
from qsharp_core.traverse import children, written_forms
from qsharp_core.types import Functors

_FORMS = Functors.NONE, Functors.ADJ, Functors.CTL, Functors.BOTH

_Lenders: TypeAlias = dict[t.Var, set[t.Var]]


def lifetimes(definitions: Iterable[Definition]) -> dict[t.Var, str]:
    """What goes between the brackets of `qref[…]`. Each definition counts from κ1."""
    shown = {}
    for definition in definitions:
        lenders: _Lenders = {}
        binders = dict.fromkeys(_binders(definition.value, lenders))
        references = [var for var in binders if _holds_references(var.type)]
        numbers = {var: number for number, var in enumerate(references, 1)}
        for var, number in numbers.items():
            held = lenders.get(var, set()) & numbers.keys()
            earlier = [each for each in held if numbers[each] < number]
            # In `let a = { let b = q; b }`, `b` ends with its block, so its lender stands in.
            held = held if var.assignable else set(earlier)
            # A lifetime within that of an alias is within those of its lenders too.
            implied = {x for each in earlier for x in lenders.get(each, ())}
            bounds = sorted(numbers[each] for each in held - implied)
            within = " ⊓ ".join(f"κ{each}" for each in bounds)
            shown[var] = f"κ{number} ⊑ {within}" if within else f"κ{number}"
    return shown


def _binders(node: t.Node, lenders: _Lenders, *, derived: bool = False) -> Iterator[t.Var]:
    """The variables that are bound under `node`, as they are printed. It fills in `lenders`."""
    match node:
        case t.Specialized():
            for form in _FORMS:
                if form in t.arrow_of(node).functors:
                    is_derived = form not in written_forms(node)
                    yield from _binders(node.form(form), lenders, derived=is_derived)
            return
        case t.Lam(params):
            yield from params
            if isinstance(t.arrow_of(node).result, types.Cmd) and not derived:
                lenders.update(plan_of(node, derived=False).lenders)
        case t.Dcl(var) | t.Let(var) | t.For(var) | t.Bnd(t.Var() as var):
            yield var
    for child in children(node):
        yield from _binders(child, lenders)


def _holds_references(type_: types.Type) -> bool:
    match type_:
        case types.Product(items):
            return any(map(_holds_references, items))
        case types.Array(item):
            return _holds_references(item)
    return type_ is types.QREF

"""Names for the lifetimes of references, as `--emit core` prints them.

coe-Use gives each `use`, and each parameter, a lifetime of its own. coe-Loan gives an alias one
that lies within those of its lenders: `κ3 ⊑ κ1 ⊓ κ2` borrows from κ1 and from κ2.
"""

from collections.abc import Iterable, Iterator

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.program import Definition
from qsharp_core.strict.sources import sources
from qsharp_core.traverse import children
from qsharp_core.types import Functors

_FORMS = Functors.NONE, Functors.ADJ, Functors.CTL, Functors.BOTH


def lifetimes(definitions: Iterable[Definition]) -> dict[t.Var, str]:
    """What goes between the brackets of `qref[…]`. Each definition counts from κ1."""
    shown = {}
    for definition in definitions:
        lenders: dict[t.Var, list[t.Var]] = {}
        _gather(definition.value, lenders)
        references = [var for var in lenders if _holds_references(var.type)]
        numbers = {var: number for number, var in enumerate(references, 1)}
        for var, number in numbers.items():
            bounds = sorted({*_numbered(lenders[var], lenders, numbers, {var})})
            within = " ⊓ ".join(f"κ{each}" for each in bounds)
            shown[var] = f"κ{number} ⊑ {within}" if within else f"κ{number}"
    return shown


def _gather(node: t.Node, lenders: dict[t.Var, list[t.Var]]) -> None:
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
        case t.Bnd(t.Var() as var, command):
            lenders[var] = list(filter(lenders.__contains__, _outer(command)))
    for child in below:
        _gather(child, lenders)


def _outer(command: t.Command) -> list[t.Var]:
    """The lenders of what a block yields. Its own variables end with it, so theirs stand in."""
    if not (yielded := sources(command)):
        return []
    inner: dict[t.Var, list[t.Var]] = {}
    _gather(command, inner)
    found = dict.fromkeys(yielded)
    for var in yielded:
        yielded += [each for each in inner.get(var, ()) if each not in found]
        found.update(dict.fromkeys(yielded))
    return yielded


def _numbered(
    variables: list[t.Var],
    lenders: dict[t.Var, list[t.Var]],
    numbers: dict[t.Var, int],
    seen: set[t.Var],
) -> Iterator[int]:
    """The type of a closure shows no lifetime, so those of what it captured stand in."""
    for var in variables:
        if var not in seen:
            seen.add(var)
            if var in numbers:
                yield numbers[var]
            else:
                yield from _numbered(lenders.get(var, []), lenders, numbers, seen)


def _holds_references(type_: types.Type) -> bool:
    match type_:
        case types.Product(items):
            return any(map(_holds_references, items))
        case types.Array(item):
            return _holds_references(item)
    return type_ is types.QREF

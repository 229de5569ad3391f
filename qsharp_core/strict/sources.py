"""Through which variables does a value come by its qubits?

This is read off the syntax and the types. `qs[Length(rs)]` reaches `qs` and not `rs`, because an
integer carries no qubit. Which qubits are reached is left to the interpreter.
"""

from collections.abc import Iterator
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.traverse import children, free_variables, walk
from qsharp_core.types import may_hold_qubits


class Access(NamedTuple):
    """A term whose qubits all come through `var`."""

    var: t.Var
    term: t.Expr


class Piece(NamedTuple):
    """A term that the rule for concatenation joins to others."""

    term: t.Expr
    accesses: tuple[Access, ...]


def pieces(term: t.Expr) -> Iterator[Piece]:
    """The items of a tuple or an array, the sides of a `+`, or what a closure captures."""
    if not may_hold_qubits(term.type):
        return
    match term:
        case t.Tuple() | t.ArrayOf() | t.Prim(Op.ADD) | t.Adjoint() | t.Controlled():
            for child in _operands(term):
                yield from pieces(child)
        case t.Lam() | t.Specialized():
            for captured in _operands(term):
                yield from pieces(captured)
        case _:
            if found := _accesses(term):
                yield Piece(term, tuple(found))


def _operands(term: t.Expr) -> list[t.Expr]:
    if not isinstance(term, t.Lam | t.Specialized):
        return list(children(term))  # type: ignore[arg-type]
    reads = {node.var: node for node in reversed([*walk(term)]) if isinstance(node, t.Local)}
    return [reads[var] for var in free_variables(term)]


def _accesses(term: t.Expr) -> list[Access]:
    """The largest subterms that each reach a single variable."""
    if not may_hold_qubits(term.type):
        return []
    if isinstance(term, t.Local):
        return [Access(term.var, term)]
    found = [access for operand in _operands(term) for access in _accesses(operand)]
    return [Access(found[0].var, term)] if len({each.var for each in found}) == 1 else found


def sources(term: t.Expr | t.Command) -> list[t.Var]:
    """The variables whose qubits an expression's value, or what a command yields, may hold."""
    if not may_hold_qubits(term.type):
        return []
    match term:
        case t.Seq(_, last):
            return sources(last)
        case t.If(_, then, otherwise):
            return sources(then) + sources(otherwise)
        case t.Ret(value) | t.Run(value):
            return sources(value)
        case t.Host(_, operands) | t.Extern(_, _, operands):
            return [var for operand in operands for var in sources(operand)]
    return [access.var for access in _accesses(term)] if isinstance(term, t.Expr) else []

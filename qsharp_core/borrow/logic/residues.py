"""Refuting an equation by its low bits.

Interleaving the bits of two numbers takes a dozen masks and shifts, which is beyond the solvers.
But the two lowest bits of the result depend only on the lowest bits of the inputs. So to show that
two such indices differ, it may be enough to try every value of those few bits.
"""

from itertools import product
from math import prod

from qsharp_core.borrow.logic.axioms import atoms_in
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Term, Truth

_MODULI = 2, 4, 8
_UNKNOWNS = 3


class _Unknown(Exception):
    """The low bits of this atom are needed, and have not been given a value."""

    def __init__(self, atom: Term) -> None:
        self.atom = atom


def is_refuted(goal: Truth) -> bool:
    """Whether `goal` needs a bitwise equation that fails modulo a small power of two."""
    if not isinstance(goal, Formula):
        return False
    if goal.kind is Kind.AND or goal.kind is Kind.OR:
        return (any if goal.kind is Kind.AND else all)(map(is_refuted, goal.args))
    is_bitwise = goal.kind is Kind.EQ and any(x.kind is Kind.BITS for x in atoms_in(goal, set()))
    return is_bitwise and any(_is_never_zero(goal.args[0], each, []) for each in _MODULI)


def _is_never_zero(term: Term, modulus: int, unknowns: list[Term]) -> bool:
    try:
        for values in product(range(modulus), repeat=len(unknowns)):
            if not _residue(term, modulus, dict(zip(unknowns, values, strict=True))):
                return False
    except _Unknown as unknown:
        return len(unknowns) < _UNKNOWNS and _is_never_zero(
            term, modulus, [*unknowns, unknown.atom]
        )
    return True


def _residue(term: Int, modulus: int, known: dict[Term, int]) -> int:
    """`term` modulo a power of two. Whatever depends on higher bits is an unknown of its own."""
    if not isinstance(term, Term):
        return term % modulus
    if term not in known:
        args = term.args
        if term.kind is Kind.SUM:
            constant, weights = term.head
            parts = zip(weights, args, strict=True)
            value = constant + sum(w * _residue(x, modulus, known) for w, x in parts if w % modulus)
        elif term.kind is Kind.PRODUCT:
            value = prod(_residue(arg, modulus, known) for arg in args)
        elif term.kind is Kind.BITS:
            value = _residue(args[0], modulus, known) & _residue(args[1], modulus, known)
        elif term.kind is Kind.REMAINDER and isinstance(args[1], int) and args[1].bit_count() == 1:
            value = _residue(args[0], modulus, known) % args[1]
        else:
            raise _Unknown(term)
        known[term] = value % modulus
    return known[term]

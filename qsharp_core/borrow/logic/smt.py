"""The costly tier: Z3, under a resource limit and not a clock, so that verdicts repeat."""

from collections.abc import Sequence

import z3

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.linear import Model, TooHard
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Node, Symbol, Term, Truth

_RESOURCE_LIMIT = 400_000
_BACKSTOP_MS = 10_000
"""Some of Z3's nonlinear procedures do not count their resources."""

_CONNECTIVES = {Kind.AND: "and", Kind.OR: "or"}
_COMPARISONS = {Kind.GE: ">=", Kind.EQ: "=", Kind.NE: "distinct"}


class _Script:
    """A question in SMT-LIB, which Z3 reads much faster than it builds terms through Python."""

    def __init__(self, formulas: Sequence[Truth], atoms: Sequence[Term]) -> None:
        self.names: dict[Node | Symbol, str] = {atom: f"a{n}" for n, atom in enumerate(atoms)}
        self.lines = [f"(declare-const {name} Int)" for name in self.names.values()]
        for atom in atoms:
            self._define(atom)
        for formula in formulas:
            self._assert(self._truth(formula))

    def _assert(self, text: str) -> None:
        self.lines.append(f"(assert {text})")

    def _define(self, atom: Term) -> None:
        name = self.names[atom]
        for relation, bound in (">=", atom.low), ("<=", atom.high):
            if bound is not None:
                self._assert(f"({relation} {name} {self._integer(bound)})")
        if atom.kind is Kind.PRODUCT or (atom.kind is Kind.APPLY and atom.args):
            function = "*" if atom.kind is Kind.PRODUCT else self._function(atom)
            self._assert(f"(= {name} ({function} {' '.join(map(self._integer, atom.args))}))")

    def _function(self, atom: Term) -> str:
        if atom.head not in self.names:
            name = self.names[atom.head] = f"f{len(self.names)}"
            self.lines.append(f"(declare-fun {name} ({' Int' * len(atom.args)}) Int)")
        return self.names[atom.head]

    def _integer(self, term: Int) -> str:
        if not isinstance(term, Term):
            return str(term) if term >= 0 else f"(- {-term})"
        if term.kind is not Kind.SUM:
            return self.names[term]
        constant, coefficients = f.linear(term)
        parts = (f"(* {self._integer(c)} {self.names[x]})" for x, c in coefficients.items())
        return f"(+ {self._integer(constant)} {' '.join(parts)})"

    def _truth(self, formula: Truth) -> str:
        if not isinstance(formula, Formula):
            return "true" if formula else "false"
        if formula.kind in _COMPARISONS:
            return f"({_COMPARISONS[formula.kind]} {self._integer(formula.args[0])} 0)"
        if formula not in self.names:
            body = f"({_CONNECTIVES[formula.kind]} {' '.join(map(self._truth, formula.args))})"
            name = self.names[formula] = f"p{len(self.names)}"
            self.lines.append(f"(define-fun {name} () Bool {body})")
        return self.names[formula]


def solve(formulas: Sequence[Truth], atoms: Sequence[Term]) -> Model | None:
    """A solution, or None if there is none. `atoms` are all those in `formulas`."""
    script = _Script(formulas, atoms)
    context = z3.Context()
    solver = z3.SimpleSolver(ctx=context)
    solver.set(rlimit=_RESOURCE_LIMIT, timeout=_BACKSTOP_MS, ctrl_c=False)
    solver.from_string("\n".join(script.lines))
    outcome = solver.check()
    if outcome == z3.unsat:
        return None
    if outcome != z3.sat:
        raise TooHard
    model = solver.model()
    constants = {atom: z3.Int(script.names[atom], context) for atom in atoms}
    return Model(
        atoms, {atom: model.eval(each, True).as_long() for atom, each in constants.items()}
    )

"""The costly solver: Z3, under a resource limit and not a clock, so that verdicts repeat."""

from collections.abc import Iterator, Sequence

import z3

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.linear import Model, TooHard
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Node, Symbol, Term, Truth

_CONNECTIVES = {Kind.AND: "and", Kind.OR: "or"}
_COMPARISONS = {Kind.GE: ">=", Kind.EQ: "=", Kind.NE: "distinct"}


class _Script:
    """A question in SMT-LIB, which Z3 reads much faster than it builds terms through Python."""

    def __init__(self, formulas: Sequence[Truth], atoms: Sequence[Term], multiplies: bool) -> None:
        self._multiplies = multiplies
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
        if (atom.kind is Kind.PRODUCT and self._multiplies) or (
            atom.kind is Kind.APPLY and atom.args
        ):
            function = "*" if atom.kind is Kind.PRODUCT else self._function(atom)
            self._assert(f"(= {name} ({function} {' '.join(map(self._integer, atom.args))}))")

    def _function(self, atom: Term) -> str:
        if atom.head not in self.names:
            name = self.names[atom.head] = f"f{len(self.names)}"
            self.lines.append(f"(declare-fun {name} ({' Int' * len(atom.args)}) Int)")
        return self.names[atom.head]

    def _integer(self, term: Int) -> str:
        if not isinstance(term, Term):
            if term.bit_length() > budgets.EXPONENT:  # Python refuses to print a huge integer.
                raise TooHard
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


class Z3:
    """One run's questions share a context, which is slow to make. Z3's choices depend on what the
    context has seen, so sharing it any further would make verdicts depend on the order of runs.
    """

    def __init__(self) -> None:
        self._context = z3.Context()
        self.work = 0
        """What Z3 has counted so far, in steps."""

    def solve(
        self, formulas: Sequence[Truth], atoms: Sequence[Term], multiplies: bool
    ) -> Model | None:
        """A solution, or None if there is none. `atoms` are all those in `formulas`.

        Unless it `multiplies`, a product is just another unknown, which makes Z3 far more reliable.
        """
        script = _Script(formulas, atoms, multiplies)
        solver = z3.SimpleSolver(ctx=self._context)
        solver.set(rlimit=budgets.Z3_RESOURCES, timeout=budgets.Z3_MILLISECONDS, ctrl_c=False)
        solver.from_string("\n".join(script.lines))
        outcome = solver.check()
        self.work = _resources(solver) // budgets.Z3_RESOURCES_A_STEP
        if outcome == z3.unsat:
            return None
        if outcome != z3.sat:
            raise TooHard
        values = dict(self._constants(solver.model()))
        if any(len(value) > budgets.EXPONENT for value in values.values()):
            raise TooHard  # Python refuses to read a huge integer, too.
        return Model(atoms, {atom: int(values.get(script.names[atom], 0)) for atom in atoms})

    def _constants(self, model: z3.ModelRef) -> Iterator[tuple[str, str]]:
        """Z3's C functions are many times quicker at this than its Python classes."""
        context = self._context.ref()
        for number in range(z3.Z3_model_get_num_consts(context, model.model)):
            constant = z3.Z3_model_get_const_decl(context, model.model, number)
            name = z3.Z3_get_symbol_string(context, z3.Z3_get_decl_name(context, constant))
            if name.startswith("a"):  # Z3 adds constants of its own.
                value = z3.Z3_model_get_const_interp(context, model.model, constant)
                yield name, z3.Z3_get_numeral_string(context, value)


def _resources(solver: z3.Solver) -> int:
    """What the solver's context has used so far."""
    statistics = solver.statistics()
    names = statistics.keys()
    return int(statistics.get_key_value("rlimit count")) if "rlimit count" in names else 0

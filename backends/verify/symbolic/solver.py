"""Z3, for the questions that folding leaves open.

It works under a resource count rather than a clock, so a verdict repeats. One question has a
budget and so has the whole module; past either, the answer is "unknown".
"""

import operator
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import Any

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import GENERALIZED, Int, Symbol, Term

_QUESTION_BUDGET = 9_000_000
_MODULE_BUDGET = 12_000_000
_OVERHEAD = 10_000
"""What setting a question up is charged, so that many easy ones exhaust the budget too."""
_OVERHEAD_PER_TERM = 20
_OVERHEAD_PER_DIVISION = 50_000
_MANY = 24
_SMALL = 64
"""A witness reads better with inputs below this."""


class Answer(Enum):
    NEVER = auto()
    PERHAPS = auto()


Witness = dict[str, int]
"""Values of the named inputs on a run that really happens."""


class Solver:
    def __init__(self, budget: int = _MODULE_BUDGET) -> None:
        self._translated: dict[Term, Any] = {}
        self._impossible: dict[Term, bool] = {}
        self._budget = budget
        self._counted = 0
        self._dividers: list[Any] = []
        """What some remainders really are. A proof is first tried without knowing that."""

    @cached_property
    def _z3(self) -> Any:
        import z3

        return z3

    @cached_property
    def _context(self) -> Any:
        return self._z3.Context()

    def impossible(self, condition: Int) -> bool:
        if isinstance(condition, int):
            return not condition
        if condition not in self._impossible:
            self._impossible[condition] = self._satisfy(condition) is Answer.NEVER
        return self._impossible[condition]

    def _satisfy(self, condition: Int) -> Any:
        """Among very many outcomes, all zeros and all ones are the hardest to search for."""
        if self._budget <= 0:
            return Answer.PERHAPS
        holds, parts = self._holds(condition), list(terms.subterms(condition))
        self._charge(parts)
        flips = [part for part in parts if isinstance(part, Symbol) and part.bits == 1]
        for guess in (0, 1) if len(flips) > _MANY else ():
            fixed = [self._translate(flip) == guess for flip in flips if flip is not GENERALIZED]
            if not isinstance(model := self._solve(holds, *fixed), Answer):
                return model
        return self._solve(holds)

    def _charge(self, parts: list[Term]) -> None:
        """Z3 does not count the building of circuits, which is most of the cost of a division."""
        divisions = sum(part.op[1:] in ("div", "rem") for part in parts)
        self._budget -= len(parts) * _OVERHEAD_PER_TERM + divisions * _OVERHEAD_PER_DIVISION

    def reach(self, path: Int, event: Int) -> Answer | Witness:
        """Whether `event` happens on `path`: never, perhaps, or on a run that we can show."""
        goal = terms.both(path, event)
        if isinstance(goal, int):
            return {} if goal else Answer.NEVER
        if self.impossible(event) or self.impossible(goal):
            return Answer.NEVER
        real = terms.both(goal, terms.negate(GENERALIZED))
        if isinstance(model := self._satisfy(real), Answer):
            return Answer.PERHAPS
        inputs = [t for t in terms.subterms(goal) if isinstance(t, Symbol) and not t.vague]
        named = sorted((symbol for symbol in inputs if symbol.name), key=lambda s: s.born)
        if small := [self._holds(terms.below(s, _SMALL, s.bits)) for s in named]:
            simpler = self._solve(self._holds(real), *small)
            model = model if isinstance(simpler, Answer) else simpler
        values = {symbol: model.eval(self._translate(symbol), True) for symbol in inputs}
        if goal.vague:
            # These inputs must bring the event about whatever the lost values are.
            fixed = [self._translate(symbol) == value for symbol, value in values.items()]
            if self._solve(self._holds(terms.negate(goal)), *fixed) is not Answer.NEVER:
                return Answer.PERHAPS
        return {s.name: terms.signed(values[s].as_long(), max(s.bits, 2)) for s in named}

    def doubted(self, premise: Int, claims: Sequence[Int]) -> set[int]:
        """The positions of some claims that may fail under `premise`; none if all follow."""
        if false := {position for position, claim in enumerate(claims) if claim == 0}:
            return false
        if self._budget <= 0:
            return set(range(len(claims)))
        failure = terms.both(premise, terms.negate(terms.both(*claims)))
        model = self._satisfy(failure) if failure != 0 else Answer.NEVER
        if isinstance(model, Answer):
            return set() if model is Answer.NEVER else set(range(len(claims)))
        holding = [self._z3.is_true(model.eval(self._holds(claim), True)) for claim in claims]
        failing = {position for position, holds in enumerate(holding) if not holds}
        return failing or set(range(len(claims)))

    def _solve(self, *facts: Any) -> Any:
        """A model of `facts`, or an `Answer` if none is found."""
        if self._budget <= 0:
            return Answer.PERHAPS
        solver = self._z3.SimpleSolver(ctx=self._context)
        solver.set("rlimit", min(_QUESTION_BUDGET, self._budget))
        solver.set("relevancy", 0)
        solver.add(*facts)
        outcome = solver.check()
        if outcome == self._z3.sat and self._dividers:
            solver.add(*self._dividers)
            outcome = solver.check()
        counted = solver.statistics().get_key_value("rlimit count")
        self._budget -= counted - self._counted + _OVERHEAD
        self._counted = counted
        if outcome == self._z3.sat:
            return solver.model()
        return Answer.NEVER if outcome == self._z3.unsat else Answer.PERHAPS

    def _holds(self, condition: Int) -> Any:
        return self._translate(condition, 1) == self._translate(1, 1)

    def _translate(self, value: Int, bits: int = 64) -> Any:
        if isinstance(value, int):
            return self._z3.BitVecVal(value, bits, self._context)
        if value not in self._translated:
            for term in terms.subterms(value, skip=self._translated.__contains__):
                self._translated[term] = self._build(term)
        return self._translated[value]

    def _build(self, term: Term) -> Any:
        z3, op = self._z3, term.op
        if op == "symbol":
            return z3.BitVec(f"s{len(self._translated)}", term.bits, self._context)
        if op == "ite":
            sides = [self._translate(side, term.bits) for side in term.args[1:]]
            return z3.If(self._holds(term.args[0]), *sides)
        args = [self._translate(argument, term.width) for argument in term.args]
        if op in ("zext", "sext"):
            return (z3.ZeroExt if op == "zext" else z3.SignExt)(term.bits - term.width, *args)
        if op == "trunc":
            return z3.Extract(term.bits - 1, 0, *args)
        if op == "add" and term.high >= sum(terms.bounds(argument)[1] for argument in term.args):
            # A small counter needs only a small adder.
            bits = max(term.high.bit_length(), 1)
            left, right = (z3.Extract(bits - 1, 0, argument) for argument in args)
            return z3.ZeroExt(term.bits - bits, left + right)
        if op.startswith("f") or op == "sitofp":
            built = self._build_floating(op, args)
        elif op in ("urem", "srem") and isinstance(term.args[1], Term):
            built = self._build_remainder(op, *args)
        else:
            named = {"udiv": z3.UDiv, "urem": z3.URem, "srem": z3.SRem, "lshr": z3.LShR}
            built = (_OVERLOADED | named | {"ult": z3.ULT})[op](*args)
        if z3.is_bool(built):
            return z3.If(built, self._translate(1, 1), self._translate(0, 1))
        return built

    def _build_remainder(self, op: str, a: Any, b: Any) -> Any:
        """An index that goes round a ring wraps once at most, and that needs no divider."""
        z3 = self._z3
        general = z3.BitVec(f"r{len(self._dividers)}", a.size(), self._context)
        self._dividers.append(general == (z3.URem if op == "urem" else z3.SRem)(a, b))
        return z3.If(z3.And(a >= 0, b > 0, a - b < b), z3.If(a < b, a, a - b), general)

    def _build_floating(self, op: str, args: list[Any]) -> Any:
        z3, context = self._z3, self._context
        double, nearest = z3.Float64(context), z3.RNE(context)
        if op == "sitofp":
            return z3.fpToIEEEBV(z3.fpSignedToFP(nearest, args[0], double, context), context)
        numbers = [z3.fpBVToFP(argument, double, context) for argument in args]
        if op == "fptosi":
            return z3.fpToSBV(z3.RTZ(context), *numbers, z3.BitVecSort(64, context), context)
        if op in ("flt", "feq"):
            return (z3.fpLT if op == "flt" else z3.fpEQ)(*numbers, context)
        apply = {"fadd": z3.fpAdd, "fsub": z3.fpSub, "fmul": z3.fpMul, "fdiv": z3.fpDiv}[op]
        return z3.fpToIEEEBV(apply(nearest, *numbers, context), context)


_OVERLOADED: dict[str, Any] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "sdiv": operator.truediv,
    "shl": operator.lshift,
    "ashr": operator.rshift,
    "eq": operator.eq,
    "slt": operator.lt,
}

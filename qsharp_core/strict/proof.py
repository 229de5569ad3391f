"""A strict run that covers all real runs, and what it does at a call.

An operation is judged once on arguments that are disjoint and not consumed, which is what every
caller owes it. If it passes, and neither measures nor resets them, a call is one use of them all.
Otherwise its body runs in the caller's context. A recursion cannot go on being unfolded, so it is
judged under what is known of its integers, and taken to consume either all its qubits or none.
"""

from collections.abc import Hashable
from typing import NamedTuple

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import slots
from qsharp_core.borrow.domain.shapes import ArrayShape, Key, Simple, closures_in
from qsharp_core.borrow.domain.values import Closure, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort
from qsharp_core.borrow.proof import summaries
from qsharp_core.borrow.proof.analysis import GENERAL, Analysis, Contracts, Tier
from qsharp_core.borrow.proof.summaries import Signature
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.source import Span
from qsharp_core.strict import faults
from qsharp_core.strict.discipline import Discipline
from qsharp_core.strict.faults import Fault
from qsharp_core.strict.survey import Survey
from qsharp_core.strict.timeline import Act
from qsharp_core.types import Type

_MAX_CLOSURES = 24


class Conduct(NamedTuple):
    """What an operation does with arguments that are as they should be."""

    faults: tuple[Fault, ...] = ()
    only_uses: bool = True
    consumes: bool = False


class Conducts(Contracts):
    session: Survey

    def __init__(self, session: Survey) -> None:
        super().__init__(session)
        self.checked: set[Span] = set()
        self._known: dict[Signature, Conduct] = {}
        self._under_way: dict[Signature, bool] = {}
        """Whether a recursive call has taken each on trust."""

    def premises_under_way(self, signature: Signature) -> frozenset[int] | None:
        alike = (each for each in reversed(self._under_way) if each[:3] == signature[:3])
        return next((each.premises for each in alike if each.premises), None)

    def of(self, signature: Signature, closure: Closure) -> Conduct:
        if signature in self._under_way:
            self._under_way[signature] = True
        if signature in self._known:
            return self._known[signature]
        assumed, earlier = Conduct(), len(self._known)
        while True:
            self._known[signature], self._under_way[signature] = assumed, False
            found = self._infer(signature, closure)
            was_trusted = self._under_way.pop(signature)
            wider = Conduct(
                assumed.faults or found.faults,
                assumed.only_uses and found.only_uses,
                assumed.consumes or found.consumes,
            )
            if not was_trusted or wider == assumed:
                self._known[signature] = wider
                return wider
            assumed = wider
            while len(self._known) > earlier:  # whatever was found since may rest on the guess
                self._known.popitem()

    def _infer(self, signature: Signature, closure: Closure) -> Conduct:
        run, formals = Proof(self, signature.lam.span, GENERAL), summaries.formals_of(signature)
        captured, argument = given = formals.value()
        conditions = summaries.premises(summaries.integers(formals, given))

        def body() -> Value:
            for number in sorted(signature.premises):
                run.assume(conditions[number], Reason.GUARD)
            run.inline(evolve(closure, captured=captured), signature.lam, argument)
            run.log(Act.USE, given)
            return ()

        try:
            run.attempt(body)
            consumes = run.judge_timeline()
        except Exhausted:
            return Conduct((faults.lost(signature.lam.span),), False, True)
        finally:
            run.close()
        doubts = tuple(Fault(None, each.doubt) for each in run.faults.values())
        return Conduct(doubts, not run.timeline.changes_parameters, consumes)


class Proof(Analysis, Discipline):
    session: Survey

    def __init__(self, conducts: Conducts, home: Span, tier: Tier) -> None:
        super().__init__(conducts, home, tier)
        self._conducts = conducts
        self.presumes = False
        """Whether to take it that no integer input is negative, and no array shorter than two."""

    def close(self) -> None:
        super().close()
        self._conducts.checked |= self.checked

    def inputs(self, type_: Type, names: dict[Key, str], origin: Hashable) -> Value:
        value = super().inputs(type_, names, origin)
        for symbol, _, shape in self.formals[-1].scalars if self.presumes else ():
            if shape is Simple.INT or isinstance(shape, ArrayShape):
                self.assume(f.at_most(0 if shape is Simple.INT else 2, symbol()), Reason.GUARD)
        return value

    def enter(self, closure: Closure, lam: t.Lam, argument: Value, result: Type) -> Value:
        if self.quiet or not isinstance(t.arrow_of(lam).result, types.Cmd):
            return super().enter(closure, lam, argument, result)
        signature = summaries.signature(closure, lam, argument)
        is_summable = closures_in(signature.shape) <= _MAX_CLOSURES
        # The library keeps no promise of disjoint arguments to itself.
        is_owed = is_summable and not lam.span.source.library
        given, may_inline = (closure.captured, argument), self.may_unfold(lam, argument)
        conduct = None
        if is_owed and not (may_inline and self.tier.eager):
            conduct = self._conducts.of(signature, closure)
        if conduct != Conduct():
            if may_inline:
                return self.unfold(closure, lam, argument)
            if not is_summable or (not is_owed and self._may_repeat(given)):
                conduct = Conduct((faults.lost(self.place()),))
            elif not conduct or conduct.faults:
                conduct = self._conducts.of(self._premised(signature, given), closure)
        assert conduct is not None
        for fault in conduct.faults:
            self.report([faults.lost(self.place()) if fault.doubt.span.source.library else fault])
        self.timeline.changes_parameters |= not conduct.only_uses
        self.log(Act.MEASURE if conduct.consumes else Act.USE, given, certain=False)
        return self.value_of(closure, lam, argument, result)

    def _may_repeat(self, given: Value) -> bool:
        clashes = slots.repeats(self.ledger.slots(given))
        return not self.knows(f.negate(f.some(each.condition for each in clashes)), Effort.FULL)

    def _premised(self, signature: Signature, given: Value) -> Signature:
        conditions = summaries.premises(summaries.integers(summaries.formals_of(signature), given))
        numbers = self._conducts.premises_under_way(signature) or range(len(conditions))
        held = [number for number in numbers if self.knows(conditions[number], Effort.THOROUGH)]
        return signature._replace(premises=frozenset(held))

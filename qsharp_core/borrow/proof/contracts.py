"""Does a call meet its callee's contract?

The parts of the argument must be as far apart as the contract says. And since the callee was proved
for callable arguments that are safe on distinct qubits, each closure that is passed must be so:

    ApplyToEach(CNOT(c, _), qs)

meets the contract of `ApplyToEach` if `c` is not in `qs`, and if the closure's own summary has no
open site. Nothing is said here about a call that does not: its callee's body may still be safe.
"""

from abc import ABC
from collections.abc import Collection

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import Tier
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain.shapes import Key
from qsharp_core.borrow.domain.slots import Clash, Slot, Slots
from qsharp_core.borrow.domain.values import Closure, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Truth
from qsharp_core.borrow.logic.prover import Effort
from qsharp_core.borrow.logic.substitution import decode
from qsharp_core.borrow.proof.signatures import ProofSignature
from qsharp_core.borrow.proof.summaries import Summaries, Summary
from qsharp_core.borrow.run.calls import ALL_FORMS, Observe, can_act, forms_of, result_of
from qsharp_core.borrow.run.flow import large_integers
from qsharp_core.borrow.run.interpreter import Interpreter
from qsharp_core.borrow.run.obligations import Pair, Site
from qsharp_core.borrow.run.session import Effect, Session
from qsharp_core.borrow.run.timeline import Act
from qsharp_core.types import Functors


class ModularRun(Interpreter, ABC):
    """A run that can let a summary stand for a call."""

    def __init__(
        self,
        session: Session,
        summaries: Summaries,
        signature: ProofSignature,
        tier: Tier,
        budget: int,
        observe: "Observe | None",
    ) -> None:
        super().__init__(session, signature.code, tier, budget, observe)
        self.summaries, self.signature = summaries, signature
        self.assumes: set[ProofSignature] = set()
        """The recursions under way whose summaries so far it has used."""
        self.summarised: set[Summary] = set()
        """The summaries whose bodies are already in `entered`."""

    def signature_of(self, closure: Closure, argument: Value) -> ProofSignature:
        assert not isinstance(closure.code, UnknownCode)
        signature = ProofSignature(closure.code, closure.form, closure.types)
        integers = self.summaries.parameters(signature).integers
        large = large_integers((closure.captured, argument)) if integers else ()
        return self.with_large(signature, large) if large else signature

    def with_large(self, signature: ProofSignature, keys: Collection[Key]) -> ProofSignature:
        if self.session.is_long(signature.code):
            return signature
        integers = self.summaries.parameters(signature).integers
        return signature._replace(large=tuple([key for key in integers if key in keys]))


class ContractCheck:
    """Gathers what one call, with the closures that it passes, needs of the run that makes it."""

    def __init__(self, run: ModularRun) -> None:
        self._run, self._summaries = run, run.summaries
        self._guards: dict[tuple[Closure, Functors], set[Truth]] = {}
        """The conditions under which each form of a closure has been checked."""
        self._pairs: dict[Pair, None] = {}
        self._touched: list[Slot] = []
        self.used: list[tuple[ProofSignature, Summary]] = []
        self.clashes: list[Clash] = []
        """The ways in which the arguments may not be as far apart as is needed."""
        self.open: dict[Site, int] = {}
        self.is_void = False
        """Whether no contract can stand for the call, however far apart its arguments are."""
        self._is_observed = False

    @property
    def needs_body(self) -> bool:
        return self.is_void or self._is_observed

    def of_call(self, signature: ProofSignature, given: Value) -> Summary:
        summary = self._summary(signature)
        contract = summary.contract
        if contract.pairs or contract.touched:
            parts = self._run.log.slots(given)
            self._touched += [slot for key in contract.touched for slot in parts.get(key, ())]
            self._keep_apart(contract.pairs, parts, True)
            self.clashes += self._run.log.defaults(self._touched)
        self._of_arguments(signature, summary, given, True)
        return summary

    def of_callables(self, value: Value, forms: tuple[Functors, ...] = ALL_FORMS) -> None:
        """Each closure in `value` is safe on distinct qubits, in those of `forms` that it has."""
        self._of_callables(value, forms, True)

    def _summary(self, signature: ProofSignature) -> Summary:
        before = self._summaries.provisional_cost
        is_too_deep = self._summaries.parameters(signature).is_too_deep
        summary = Summary() if is_too_deep else self._summaries.of(signature)
        self.used.append((signature, summary))
        if summary.assumes:  # Such work is not shared, so whoever asks for it pays.
            self._run.assumes |= summary.assumes
            self._run.spend(self._summaries.provisional_cost - before)
        for site, tried in summary.open.items():
            self.open[site] = max(self.open.get(site, 0), tried)
        self.is_void |= summary.contract.releases or is_too_deep
        self._is_observed |= summary.contract.is_observed
        return summary

    def _keep_apart(self, pairs: tuple[tuple[Key, Key], ...], parts: Slots, guard: Truth) -> None:
        """What this relies on is set aside, since the caller may yet inline the body instead."""
        log = self._run.log
        relied_on, log.pairs = log.pairs, self._pairs
        try:
            for a, b in pairs:
                if (left := parts.get(a)) and (right := parts.get(b)):
                    for clash in log.repeats(left) if a == b else log.overlaps(left, right):
                        self.clashes.append(
                            clash._replace(condition=f.both(guard, clash.condition))
                        )
        finally:
            log.pairs = relied_on

    def _of_arguments(
        self, signature: ProofSignature, summary: Summary, given: Value, guard: Truth
    ) -> None:
        if self._summaries.parameters(signature).has_callables:
            self.is_void |= summary.contract.passes_large_integers
            self._of_callables(given, summary.contract.forms, guard)

    def _of_callables(self, value: Value, forms: tuple[Functors, ...], guard: Truth) -> None:
        for exists, closure in shapes.callables_in(value, guard):
            code = closure.code
            if code is UnknownCode.ASSUMED:
                self._run.log.forms.update({closure.under(form).form: None for form in forms})
            elif isinstance(code, UnknownCode):
                self.is_void |= code is UnknownCode.LOST
            else:
                for form in forms_of(t.arrow_of(code)):
                    is_called = form in forms or not isinstance(t.arrow_of(code).result, types.Cmd)
                    guards = self._guards.setdefault((closure, form), set())
                    if is_called and exists not in guards and True not in guards:
                        # One that is met on many paths is checked for them all at once.
                        when = exists if len(guards) < budgets.GUARDS_A_CLOSURE else True
                        guards.add(when)
                        self._of_closure(closure.under(form), code, when)

    def _of_closure(self, closure: Closure, code: t.Lam | t.Specialized, guard: Truth) -> None:
        """An operation's argument will be apart from all else, so only its captures are in doubt.

        It was assumed to return no qubits but those that it has, and only callables that are safe.
        """
        run, arrow = self._run, t.arrow_of(code)
        run.spend(budgets.STEPS_A_CLOSURE)
        result = types.substitute(result_of(arrow.result), dict(closure.types))
        is_operation = isinstance(arrow.result, types.Cmd)
        if types.may_hold_qubits(result):
            self.is_void |= bool(run.session.effects(code) & Effect.ON_QUBITS)
        self.is_void |= run.session.may_dump(closure)
        if not is_operation and not can_act(result):
            self._of_callables(closure.captured, (), guard)
            return
        given = closure.captured, ()
        signature = run.signature_of(closure, ())._replace(exercises=can_act(result))
        summary = self._summary(signature)
        # A function may be given one qubit twice.
        pairs = summary.contract.pairs
        self.is_void |= not is_operation and any(key[0] == 1 for pair in pairs for key in pair)
        self.is_void |= summary.contract.separates_function_inputs
        if closure.captured:
            self._keep_apart(pairs, run.log.slots(given), guard)
            self._of_arguments(signature, summary, given, guard)

    def is_apart(self) -> bool:
        if not self.clashes:
            return True
        condition = f.some(clash.condition for clash in self.clashes)
        return self._run.knows(f.negate(condition), Effort.FULL)

    def commit(self) -> None:
        """Let the summaries stand for the code that they summarise."""
        run = self._run
        run.log.pairs.update(self._pairs)
        if self._touched:
            run.log.met.add(run.blamed_span())
            run.log.releases.log(Act.USE, self._touched)
        for signature, summary in self.used:
            run.may_have_failed |= summary.may_fail
            if summary.entered and summary not in run.summarised:
                run.summarised.add(summary)
                # What an exported callable runs is counted when that is judged itself.
                definition = run.session.definitions.get(signature.code)
                is_exported = definition is not None and definition.exported
                run.entered.update(dict.fromkeys(summary.entered[: 1 if is_exported else None]))

    def stand_for_call(self, given: Value, *, is_met: bool) -> None:
        """Go on as if the call had been made. What it ensures holds only if its contract is met."""
        run, (signature, summary) = self._run, self.used[0]
        self.commit()
        if run.observer:  # The call uses all its qubits, and may leave any of them consumed.
            consumes = any(each.contract.consumes for _, each in self.used)
            is_plain = signature.code.span.source.library and not self._is_observed
            run.observer.acted(Act.CONSUME if consumes else Act.USE, given, certain=is_plain)
        if is_met and summary.ensures:
            scalars = self._summaries.parameters(signature).formals.scalars
            values = [scalar.read(given) for scalar in scalars]
            for fact in summary.ensures:
                run.assume(decode(fact, values))

"""A run that covers all real runs, and what it does at a call.

1. If the arguments meet the callee's contract and its summary has no open site, that is all.
2. Otherwise the body is inlined, where the caller's integers and aliases are known. If that is for
   want of the contract, the first failure ends it, and the call itself is what stays open.
3. An open site is tried again in this way by the nearest few callers. The others inherit it.
4. A recursion cannot go on being inlined, so it gets a summary under what is known of its integers.

Functions have no obligations, unless they dump qubits. They are run for their values.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import GENERAL, SEPARATION, UNROLLED, Tier
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import symbols_in
from qsharp_core.borrow.domain.shapes import Key, Simple, roots_of
from qsharp_core.borrow.domain.templates import Formals, Template
from qsharp_core.borrow.domain.values import Closure, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import overflow
from qsharp_core.borrow.logic.nodes import Symbol, Term
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.proof.contracts import ContractCheck, ModularRun
from qsharp_core.borrow.proof.results import Results
from qsharp_core.borrow.proof.signatures import ProofSignature, premises
from qsharp_core.borrow.proof.summaries import Summaries, Summary
from qsharp_core.borrow.run import doubles
from qsharp_core.borrow.run.calls import Observe, result_of
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.obligations import Site, Topic, Unproved, is_about_aliasing
from qsharp_core.borrow.run.session import Session
from qsharp_core.types import Cmd, Type

_SIMPLE_RESULTS = types.UNIT, types.INT, types.BOOL, types.RANGE
_OPAQUE_RESULTS = types.DOUBLE, types.STRING, types.BIGINT


class Context(NamedTuple):
    """What the proofs of one program share."""

    session: Session
    summaries: Summaries
    results: Results
    observe: "Observe | None"


class _Activation(NamedTuple):
    path: PathCondition
    sizes: tuple[int, ...] | None
    """The integers and lengths of the argument, if all are known."""


class ProofRun(ModularRun):
    def __init__(
        self, context: Context, signature: ProofSignature, tier: Tier, budget: int | None = None
    ) -> None:
        session, summaries, self._results, observe = context
        _, start, end = signature.code.span
        budget = (budget or tier.steps) + budgets.STEPS_A_CHARACTER * (end - start)
        super().__init__(session, summaries, signature, tier, budget, observe)
        self.input_types: list[Type] = []
        self.assumed: set[Symbol] = set()
        """What callable arguments have returned."""
        self.gives_back = True
        """Whether those may hold the qubits that they were given."""
        self.tried: dict[Site, int] = {}
        """For an open site in a callee, how many callers have tried it, this one included."""
        self.was_held_back = False
        """Whether a larger budget would have had it unroll, inline or compute something more."""
        self.was_cut_short = False
        self._active: dict[Hashable, list[_Activation]] = {}
        self._deadlines: dict[bool, int] = {}
        """When the inlining under way must end: of an operation, and of what gives only a value."""
        self._functions: dict[Hashable, Template] = {}
        self._is_computing = False
        """Whether a function is being run on constants."""

    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        if self._is_computing:
            unrolls = self.steps + copies <= self._deadlines.get(True, self.budget)
        else:
            is_wanted = worthwhile or self.tier is UNROLLED
            unrolls = is_wanted and copies <= self.tier.copies and self._has_time()
        self.was_held_back |= not unrolls
        return unrolls

    def is_safe(self, value: Value) -> bool:
        check = ContractCheck(self)
        check.of_callables(value)
        if is_safe := not check.open and not check.needs_body and check.is_apart():
            check.commit()
        return is_safe

    def hand_over(self, argument: Value, *, is_exercised: bool) -> None:
        if is_exercised:  # Running them shows their faults, unless no contract can describe them.
            check = ContractCheck(self)
            check.of_callables(argument)
            is_covered = not check.is_void
        else:
            is_covered = self.is_safe(argument)
        if not is_covered:
            self.log.give_up(Topic.LOST)

    # Unknowns

    def inputs(self, type_: Type, names: Mapping[Key, str], origin: Hashable) -> Value:
        large = {} if self.formals else dict.fromkeys(self.signature.large, overflow.WIDE)
        shape = shapes.shape_of_type(type_, UnknownCode.ASSUMED)
        self.input_types.append(type_)
        self.formals.append(Formals(shape, names, origin, large))
        return self.formals[-1].value()

    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        origin = self.blamed_span()
        shape = shapes.shape_of_type(self.frame.resolve(type_), UnknownCode.LOST)
        value = Template(shape, (), origin.text, origin).value(self.counters)
        if bounds and isinstance(value, Term):
            low, high = map(v.as_int, bounds)
            if not (overflow.is_presumed(low) or overflow.is_presumed(high)):
                value.head.magnitude = max(overflow.magnitude(low), overflow.magnitude(high))
            elif overflow.is_large(low) or overflow.is_large(high):
                value.head.magnitude = overflow.WIDE
            self.assume(f.both(f.at_most(low, value), f.at_most(value, high)), Reason.GUARD)
        return value

    def assumed_result(self, callee: Closure, argument: Value, type_: Type) -> Value:
        """A function gives the same result for the same integers, so `site(0)` is one qubit."""
        result = result_of(type_)
        roots = roots_of((callee, argument if self.gives_back else ()))
        numbers = (callee.captured[0], *_parts(argument))
        shape = shapes.shape_of_type(result, UnknownCode.ASSUMED)
        if isinstance(type_, Cmd) or any(shapes.shape_of(x) is not Simple.INT for x in numbers):
            value = Template(shape, roots).value(self.counters)
        else:
            key = shape, roots, len(numbers)
            if key not in self._functions:
                self._functions[key] = Template(shape, roots)
            value = self._functions[key].value(tuple(map(v.as_int, numbers)))
        self.assumed |= symbols_in(value)
        self.assumed.update(*(symbols_in(x.captured) for _, x in shapes.callables_in(value)))
        return value

    # Calls with obligations

    def enter(self, closure: Closure, argument: Value, type_: Type) -> Value:
        if self.values_only or not (isinstance(type_, Cmd) or self._dumps(closure, argument)):
            return self._value(closure, argument, type_)
        given = closure.captured, argument
        signature = self._with_growth(self.signature_of(closure, argument), given)
        if signature.large and self.tier is SEPARATION and self.was_held_back:
            raise Exhausted  # They may be large only because a function was skipped.
        check = ContractCheck(self)
        summary = check.of_call(signature, given)
        if self.signature in summary.assumes and (wider := self._with_gain(signature, given)):
            signature, check = wider, ContractCheck(self)
            summary = check.of_call(signature, given)
        is_apart = True
        if self.log.is_in_focus(self.blamed_span()) or check.needs_body:
            is_apart = not self._is_hopeless(check) and (check.needs_body or check.is_apart())
        else:
            check.open = {}
        if check.open or check.needs_body or not is_apart:
            may_inline = self._may_inline(closure, argument) and not self._is_hopeless(check)
            if may_inline and (inlined := self._try_body(closure, argument, check, is_apart)):
                return inlined[0]
            if not may_inline and self._may_refine(signature, summary):
                signature = self._with_premises(signature, given)
                check = ContractCheck(self)
                summary = check.of_call(signature, given)
            self.was_held_back |= bool(check.open) or (not may_inline and self._is_finite(argument))
            is_apart = self._leave_open(check, is_reported=may_inline and not is_apart)
        check.stand_for_call(given, is_met=is_apart)
        if self._validates(signature, summary):
            self._values_of(closure, argument, type_)
        return self._value(closure, argument, type_)

    def _is_hopeless(self, check: ContractCheck) -> bool:
        """What has defeated the solvers at this call in the body will do so in its adjoint too."""
        hopeless, span = self.log.hopeless, self.blamed_span()
        if not hopeless or not check.clashes or check.needs_body:
            return False
        return Site(Topic.CONTRACT, span) in hopeless or Site(Topic.CLONE, span) in hopeless

    def _dumps(self, closure: Closure, argument: Value) -> bool:
        return bool(roots_of((closure, argument))) and self.session.may_dump((closure, argument))

    def _with_growth(self, signature: ProofSignature, given: Value) -> ProofSignature:
        """In `Walk(3 * seed + 1, n - 1)`, a recursive call, `seed` may grow until it wraps."""
        if signature.code is not self.code or not self.formals:
            return signature
        own, facts = self.formals[0].integers, self.path.facts(budgets.RECENT_STEPS)
        steps = {own[key]: [number] for key, number in shapes.integers_in(given) if key in own}
        growing = overflow.in_any_iteration(steps, facts, overflow.ITERATIONS)
        return self.with_large(
            signature, [*signature.large, *(x for x in own if own[x] in growing)]
        )

    def _with_gain(self, signature: ProofSignature, given: Value) -> ProofSignature | None:
        """The same for a call of another callable that leads back here, if anything grows."""
        if signature.code is self.code or not self.formals:
            return None
        own, facts = self.formals[0].integers.values(), self.path.facts(budgets.RECENT_STEPS)
        growing = [key for key, x in shapes.integers_in(given) if overflow.has_gain(x, own, facts)]
        wider = self.with_large(signature, [*signature.large, *growing])
        return None if wider == signature else wider

    def _try_body(
        self, closure: Closure, argument: Value, check: ContractCheck, is_apart: bool
    ) -> list[Value]:
        """Inline a call that its summary does not settle. Return its value, if that is followed.

        The summary has proved every other site of the callee for arguments that are apart. So a
        failure at one of those is the fault of this call, and more of them would say nothing new.
        """
        # In `ApplyToEach(q => CZ(q, qs[0]), qs)` the place to show is the user's gate.
        calls_back = closure.lam.span.source.library and len(check.used) > 1
        if check.needs_body or (calls_back and not is_apart):
            return [self._inline_within_budget(closure, argument)]
        if is_apart and not self._is_worth_retrying(check):
            return []
        log, outer = self.log, self.log.stops_at

        def is_new(site: Site) -> bool:
            is_excused = site in check.open or self.session.is_allowed(site.span)
            return is_about_aliasing(site) and not is_excused

        state = self.path, self.counters, self.copies
        log.stops_at = lambda site: is_new(site) or bool(outer and outer(site))
        try:
            value = self._inline_within_budget(closure, argument)
        except Unproved as unproved:
            failure = unproved.obligation
            if not is_new(failure.site):
                raise
        else:
            for site in check.open.keys() & log.open.keys():
                self.tried[site] = max(self.tried.get(site, 0), check.open[site] + 1)
            return [value]
        finally:
            log.stops_at = outer
        (self.path, self.counters, self.copies), self.values_only = state, False
        if failure.site.span == self.blamed_span():  # It is in the library, so it is blamed here.
            log.record(failure)
        elif not is_apart:
            site = Site(Topic.CONTRACT, self.blamed_span())
            here = log.obligation(site, failure.clashes, failure.answer)
            if failure.site.topic is Topic.LOST:
                log.require(Topic.CONTRACT, check.clashes)
            else:
                log.record(evolve(here, path=failure.path, earlier=failure.call))
        return []

    def _is_worth_retrying(self, check: ContractCheck) -> bool:
        if self.tier is UNROLLED:
            return True
        if all(site in self.log.hopeless for site in check.open):
            return False
        cost = sum(summary.cost for _, summary in check.used)
        return min(check.open.values()) < budgets.CALLERS_TRIED and cost <= GENERAL.operation_steps

    def _may_refine(self, signature: ProofSignature, summary: Summary) -> bool:
        """Within a proof under premises, the other members of its recursion are only inlined."""
        is_partner = signature.code is not self.code and self.code in {
            x.code for x in summary.cycle
        }
        if not summary.is_recursive or not summary.open or (self.signature.premises and is_partner):
            return False
        is_promising = min(summary.open.values()) < budgets.CALLERS_TRIED
        is_affordable = summary.cost <= budgets.REFINED_STEPS * self.session.scale.patience
        return is_promising and is_affordable and self._has_time()

    def _with_premises(self, signature: ProofSignature, given: Value) -> ProofSignature:
        """The simple conditions that hold here. A proof that assumes some of its own callable tries
        only those again, so that the recursion comes back to a signature that is under way.
        """
        conditions = premises(self.summaries.parameters(signature).formals.numbers(given))
        is_own = signature[:3] == self.signature[:3] and self.signature.premises
        numbers = self.signature.premises if is_own else range(len(conditions))
        held = [number for number in numbers if self.knows(conditions[number], Effort.THOROUGH)]
        return signature._replace(premises=tuple(held))

    def _leave_open(self, check: ContractCheck, *, is_reported: bool) -> bool:
        """Record what a call leaves open when its body is not run. Say whether it is apart."""
        log = self.log
        if check.is_void:
            log.give_up(Topic.LOST)
        is_apart = not is_reported and not self._is_hopeless(check) and check.is_apart()
        if not is_apart and not is_reported:
            is_clone = Site(Topic.CLONE, self.blamed_span()) in log.hopeless
            log.require(Topic.CLONE if is_clone else Topic.CONTRACT, check.clashes)
        for site, tried in check.open.items():
            if site.span.source.library:
                site = Site(site.topic, self.blamed_span())
            is_final = self.tier is SEPARATION and tried >= budgets.CALLERS_TRIED
            if log.stops_at and log.stops_at(site) and not is_final:
                lost = Site(Topic.LOST, site.span) if is_about_aliasing(site) else site
                raise Unproved(log.obligation(lost, check.clashes, Answer(True)))
            log.open.setdefault(site, [])
            self.tried[site] = log.hopeless.get(site, budgets.CALLERS_TRIED)
        return is_apart and not check.is_void

    def _validates(self, signature: ProofSignature, summary: Summary) -> bool:
        """Whether to run a proved callee again, as `CheckEdges(edges, qs)`, for what it checks."""
        return (
            summary.may_fail
            and self.tier is not SEPARATION
            and summary.cost <= budgets.VALIDATION_STEPS
            and not signature.code.span.source.library
            and self.summaries.parameters(signature).result is types.UNIT
        )

    # Calls for their values

    def _value(self, closure: Closure, argument: Value, type_: Type) -> Value:
        """The value of a call whose obligations are met elsewhere, if it has any."""
        code, result = closure.code, result_of(type_)
        assert not isinstance(code, UnknownCode)
        is_library = code.span.source.library
        if isinstance(type_, Cmd):
            # An operation with no qubits, under one that validates, is there to validate too.
            validates = self.values_only and not is_library and not roots_of((closure, argument))
            if result is types.UNIT and not validates:
                return ()
            if result is types.RESULT and is_library and not closure.types:
                return self.outcome(result)
        elif is_library and (definition := self.session.definitions.get(code)):
            model = doubles.MODELS.get(definition.qualified_name)
            if model and (value := model(self, argument)) is not None:
                return value
        if self._skips(closure, argument, type_):
            self.may_have_failed |= not is_library and not isinstance(type_, Cmd)
            self.was_held_back |= self.tier is SEPARATION
            return self.unknown_result(result, ())
        return self._values_of(closure, argument, type_)

    def _skips(self, closure: Closure, argument: Value, type_: Type) -> bool:
        """Whether a value is so unlikely to pick a qubit that it is not worth computing."""
        result = self.frame.resolve(result_of(type_))
        if self.tier is SEPARATION:
            is_own = isinstance(type_, Cmd) and not closure.lam.span.source.library
            parts = result.items if isinstance(result, types.Product) else [result]
            is_simple = all(part in _SIMPLE_RESULTS for part in parts) and not is_own
            is_wanted = is_simple and not self.session.loops_in(closure.lam)
            return not is_wanted and not types.may_hold_qubits(result)
        leaves = shapes.leaf_types(result).values()
        is_opaque = all(leaf in _OPAQUE_RESULTS for leaf in leaves)
        return is_opaque and self.tier is GENERAL and not shapes.is_known((closure, argument))

    def _values_of(self, closure: Closure, argument: Value, type_: Type) -> Value:
        before = self.values_only, self._is_computing
        self.values_only = True
        if self.tier is not SEPARATION and not isinstance(type_, Cmd):
            self._is_computing = shapes.is_known((closure, argument))
        try:
            if self._may_inline(closure, argument):
                return self._inline_within_budget(closure, argument)
            self.may_have_failed = True
            self.was_held_back |= self._is_finite(argument)
            is_recursion = bool(self._active.get(_identity(closure, argument)))
            if is_recursion and self._has_time() and self.tier is not SEPARATION:
                signature = self.signature_of(closure, argument)
                signature = self._with_growth(signature, (closure.captured, argument))
                return self._results.value(self, signature, (closure.captured, argument))
            return self.unknown_result(result_of(type_), (closure, argument))
        finally:
            self.values_only, self._is_computing = before

    # Inlining

    def _has_time(self) -> bool:
        return self.steps <= self._deadlines.get(self.values_only, self.steps)

    def _is_finite(self, argument: Value) -> bool:
        """Whether a call that is not inlined could be, with more steps or more depth."""
        return not self._has_time() or _known_sizes(argument) is not None

    def _may_inline(self, closure: Closure, argument: Value) -> bool:
        """A body is entered again only while the recursion can be seen to be getting somewhere."""
        earlier = self._active.get(_identity(closure, argument))
        if not earlier:  # The library's calls do not fan out, so they need no deadline.
            return closure.lam.span.source.library or self._has_time()
        depth = UNROLLED.depth if self._is_computing else self.tier.depth
        if len(earlier) >= depth or not self._has_time():
            return False
        path, sizes = earlier[-1]
        if not any(step.reason is Reason.DECISION for step in self.path.since(path)):
            return True
        return sizes is not None and _known_sizes(argument) not in (None, sizes)

    def _inline_within_budget(self, closure: Closure, argument: Value) -> Value:
        kind = self.values_only
        if kind in self._deadlines:
            return self.inline(closure, argument)
        allowance = self.tier.function_steps if kind else self.tier.operation_steps
        self._deadlines[kind] = self.steps + allowance
        try:
            return self.inline(closure, argument)
        finally:
            del self._deadlines[kind]

    def inline(self, closure: Closure, argument: Value) -> Value:
        earlier = self._active.setdefault(_identity(closure, argument), [])
        earlier.append(_Activation(self.path, _known_sizes(argument)))
        try:
            return super().inline(closure, argument)
        finally:
            earlier.pop()


def _parts(value: Value) -> Iterator[Value]:
    if isinstance(value, tuple):
        for item in value:
            yield from _parts(item)
    else:
        yield value


def _identity(closure: Closure, argument: Value) -> Hashable:
    """`Mapped` inside `Mapped` is no recursion, since it is given another function."""
    given = (part.code for part in _parts(argument) if isinstance(part, Closure))
    return closure.code, closure.form, *given


def _known_sizes(argument: Value) -> tuple[int, ...] | None:
    sizes = [part.length if isinstance(part, v.Array) else part for part in _parts(argument)]
    if any(isinstance(size, Term) for size in sizes):
        return None
    return tuple(size for size in sizes if isinstance(size, int))

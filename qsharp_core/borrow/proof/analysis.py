"""A run that covers all real runs, and what it does at a call.

1. If the callee's contract is closed and the arguments meet it, the body is not looked at again.
2. Otherwise the body runs in the caller's context, where its integers and aliases are known.
3. A recursion cannot go on being unfolded, so it gets a contract under what is known of its
   integers at the call. Failing that, the obligations that the callee left open are left open here.

Functions have no obligations. They are run for their values, within an allowance.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from attrs import evolve, frozen

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import symbols_in
from qsharp_core.borrow.domain.shapes import (
    Formals,
    Indices,
    Key,
    Template,
    closures_in,
    roots_of,
    shape_of_type,
)
from qsharp_core.borrow.domain.slots import Slot
from qsharp_core.borrow.domain.values import Closure, Stranger, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Path, Reason
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.proof import summaries
from qsharp_core.borrow.proof.results import Results
from qsharp_core.borrow.proof.summaries import Signature, Summaries, Summary
from qsharp_core.borrow.run.interpreter import Interpreter
from qsharp_core.borrow.run.ledger import Site, Topic
from qsharp_core.borrow.run.session import Session
from qsharp_core.source import Span
from qsharp_core.types import Type

_SESSION_STEPS = 16_000_000
"""Once the program has taken this many, every allowance is cut to `_MEAGRE`."""
_MEAGRE = 4_000


@frozen(kw_only=True)
class Tier:
    """How hard a run tries. Steps take a few microseconds each."""

    steps: int
    operation_steps: int
    """What may be spent under one call of an operation, and below under one of a function."""
    function_steps: int
    copies: int
    """How many copies of a loop's body unrolling may make."""
    eager: bool
    """Whether to unroll a loop even if it carries nothing."""
    closures: int
    """How many closures an argument may hold and still have a contract inferred for it."""
    depth: int
    """How far a recursion on known values is unfolded."""


GENERAL = Tier(
    steps=4_000_000,
    operation_steps=150_000,
    function_steps=40_000,
    copies=32,
    eager=False,
    closures=12,
    depth=24,
)
UNROLLED = Tier(
    steps=1_200_000,
    operation_steps=1_000_000,
    function_steps=200_000,
    copies=20_000,
    eager=True,
    closures=1,
    depth=1_000,
)


class Contracts:
    """The summaries of one program."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.met: set[Site] = set()
        self.costly: set[Hashable] = set()
        """The calls that have used up an allowance, which the general tier does not try again."""
        self.summaries = Summaries(session, self.start)
        self.results = Results(self.start)

    def start(self, lam: t.Lam) -> "Analysis":
        return Analysis(self, lam.span, GENERAL)


class _Activation(NamedTuple):
    path: Path
    known: tuple[int, ...] | None


class Analysis(Interpreter):
    def __init__(self, contracts: Contracts, home: Span, tier: Tier) -> None:
        super().__init__(contracts.session, home, tier.steps)
        self._contracts = contracts
        self.tier = tier
        self._active: dict[Hashable, list[_Activation]] = {}
        self._deadlines: dict[bool, int] = {}
        self._assumed: dict[tuple[Type, int], Template] = {}
        self.rests_on: set[Signature] = set()
        self.draw: Callable[[Hashable, int, int], int | None] | None = None
        """If given, it may fix a random draw, for a caller who will try every other value too."""
        self.premise: Callable[[Formals], Truth] | None = None
        """If given, what may be assumed of the arguments."""
        self.formals: list[Formals] = []
        self.assumed: set[Symbol] = set()
        """What the callable arguments have returned."""
        self.has_drawn = False

    def close(self) -> None:
        self.session.steps += self.steps
        self._contracts.met |= self.ledger.met

    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        return (worthwhile or self.tier.eager) and copies <= self.tier.copies and self._has_time()

    def inputs(self, type_: Type, names: dict[Key, str], origin: Hashable) -> Value:
        self.formals.append(Formals(shape_of_type(type_, Stranger.ASSUMED), names, origin))
        if self.premise and len(self.formals) == 1:
            self.assume(self.premise(self.formals[0]), Reason.GUARD)
        return self.formals[-1].value()

    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        origin = self.place()
        drawn = bounds and type_ is types.INT
        if drawn and all(isinstance(each, int) for each in (*bounds, *self.trail)):
            self.has_drawn = True
            self.assume(f.at_most(*bounds))
            if self.draw and (value := self.draw((origin, self.trail), *bounds)) is not None:
                return value
        shape = shape_of_type(self.frame.resolve(type_), Stranger.LOST)
        value = Template(shape, (), origin.text, origin).value(self.trail)
        if drawn:
            self.assume(
                f.both(f.at_most(bounds[0], value), f.at_most(value, bounds[1])), Reason.GUARD
            )
        return value

    def assumed_result(self, callee: Closure, argument: Value, result: Type) -> Value:
        value = super().assumed_result(callee, argument, result)
        self.assumed |= symbols_in(value)
        return value

    def assumed_value(self, type_: Type, at: Indices) -> Value:
        if (type_, len(at)) not in self._assumed:
            self._assumed[type_, len(at)] = Template(shape_of_type(type_, Stranger.LOST), ())
        return self._assumed[type_, len(at)].value(at)

    # Calls

    def enter(self, closure: Closure, lam: t.Lam, argument: Value, result: Type) -> Value:
        if self.quiet or not isinstance(t.arrow_of(lam).result, types.Cmd):
            return self.value_of(closure, lam, argument, result)
        signature = summaries.signature(closure, lam, argument)
        given, summary = (closure.captured, argument), self._summary(signature, closure)
        # A clone inside the library is blamed on the user's call, which may have failed already.
        is_moot = (
            lam.span.source.library
            and self.ledger.has_failed(self.ledger.site(Topic.CLONE, self.call), self.call)
            and not closures_in(signature.shape)
        )
        if not (summary and summary.is_closed and self._meets(summary, given, is_moot=is_moot)):
            if self.may_unfold(lam, argument):
                return self.unfold(closure, lam, argument)
            if summary and not summary.is_closed and self._has_time():
                summary = self._summary(self._refined(signature, summary, given), closure)
            if not (summary and summary.finished and self._meets(summary, given)):
                self.ledger.give_up(Topic.LOST)
                return self.value_of(closure, lam, argument, result)
            self._inherit(summary)
        if summary.ensures and not is_moot:
            change = Substitution(summary.formals.assignment(given))
            for fact in summary.ensures:
                self.assume(change(fact))
        return self.value_of(closure, lam, argument, result)

    def _summary(self, signature: Signature, closure: Closure) -> Summary | None:
        if not self._contracts.summaries.is_within_reach(signature, self.tier.closures):
            return None
        summary = self._contracts.summaries.of(signature, closure)
        self.rests_on |= summary.rests_on
        return summary

    def _refined(self, signature: Signature, summary: Summary, given: Value) -> Signature:
        conditions = summaries.premises(summaries.integers(summary.formals, given))
        numbers = self._contracts.summaries.assumed_premises(signature) or range(len(conditions))
        held = [number for number in numbers if self.knows(conditions[number], Effort.THOROUGH)]
        return signature._replace(premises=frozenset(held))

    def _meets(self, summary: Summary, given: Value, *, is_moot: bool = False) -> bool:
        """Whether the arguments are as far apart as the contract needs, and fit to be touched."""
        if not summary.touched and not summary.pairs:
            return True
        ledger = self.ledger
        parts: dict[Key, list[Slot]] = {}
        for slot in ledger.slots(given):
            parts.setdefault(slot.key, []).append(slot)
        relied_on, ledger.pairs = ledger.pairs, {}
        touched = [slot for key in summary.touched for slot in parts.get(key, ())]
        clashes = [clash for _, _, found in ledger.misuses(touched) for clash in found]
        for a, b in () if is_moot else summary.pairs:
            left, right = parts.get(a, ()), parts.get(b, ())
            clashes += ledger.repeats(left) if a == b else ledger.overlaps(left, right)
        met = self.knows(f.negate(f.some(clash.condition for clash in clashes)), Effort.FULL)
        if met:
            relied_on.update(ledger.pairs)
            ledger.note()
        ledger.pairs = relied_on
        return met

    def _inherit(self, summary: Summary) -> None:
        """Leave open what the callee left open. Its path and its model mean nothing here."""
        for site, (finding, *_) in summary.findings.items():
            if site.span.source.library:
                site = self.ledger.site(site.topic, self.call)
            second_hand = evolve(finding, site=site, answer=Answer(True), inherited=True)
            self.ledger.findings[site] = [*self.ledger.findings.get(site, ())[:1], second_hand]

    def value_of(self, closure: Closure, lam: t.Lam, argument: Value, result: Type) -> Value:
        """The value of a call whose obligations are met elsewhere, if it has any."""
        if isinstance(t.arrow_of(lam).result, types.Cmd):
            if result is types.UNIT:
                return ()
            if result is types.RESULT and lam.span.source.library and not closure.types:
                return self.outcome(result)
        if (result is types.DOUBLE or result is types.STRING) and not self.tier.eager:
            return v.OPAQUE
        # A function that takes qubits and returns nothing may dump them, and then they must differ.
        may_dump = result is types.UNIT and bool(roots_of(argument))
        quiet, self.quiet = self.quiet, self.quiet or not may_dump
        try:
            if self.may_unfold(lam, argument):
                return self.unfold(closure, lam, argument)
            if not self._has_time() or not self._active.get(_identity(lam, argument)):
                return self.unknown_result(result, (closure, argument))
            return self._contracts.results.value(self, closure, lam, argument, result)
        finally:
            self.quiet = quiet

    def _has_time(self) -> bool:
        return self.steps <= self._deadlines.get(self.quiet, self.steps)

    def may_unfold(self, lam: t.Lam, argument: Value) -> bool:
        """A body is entered again only while the recursion can be seen to be getting somewhere."""
        identity = _identity(lam, argument)
        if not (earlier := self._active.get(identity)):
            if lam.span.source.library:  # its calls do not fan out, so they need no allowance
                return True
            is_costly = (identity, self.quiet) in self._contracts.costly
            return self._has_time() and (self.tier.eager or not is_costly)
        if len(earlier) >= self.tier.depth or not self._has_time():
            return False
        path, known = earlier[-1]
        if not any(step.reason is Reason.DECISION for step in self.path.since(path)):
            return True
        return known is not None and _known_sizes(argument) not in (None, known)

    def unfold(self, closure: Closure, lam: t.Lam, argument: Value) -> Value:
        quiet = self.quiet
        if quiet in self._deadlines:
            return self.inline(closure, lam, argument)
        allowance = self.tier.function_steps if quiet else self.tier.operation_steps
        if not self.tier.eager:  # the more calls have overrun, the less is staked on the next
            allowance = max(_MEAGRE, allowance >> len(self._contracts.costly) // 4)
        if self.session.steps + 4 * self.steps > _SESSION_STEPS:
            allowance = _MEAGRE
        self._deadlines[quiet] = self.steps + allowance
        try:
            return self.inline(closure, lam, argument)
        finally:
            if self.steps > self._deadlines.pop(quiet):
                self._contracts.costly.add((_identity(lam, argument), quiet))

    def inline(self, closure: Closure, lam: t.Lam, argument: Value) -> Value:
        earlier = self._active.setdefault(_identity(lam, argument), [])
        earlier.append(_Activation(self.path, _known_sizes(argument)))
        try:
            return super().inline(closure, lam, argument)
        finally:
            earlier.pop()


def _parts(value: Value) -> Iterator[Value]:
    if isinstance(value, tuple):
        for item in value:
            yield from _parts(item)
    else:
        yield value


def _identity(lam: t.Lam, argument: Value) -> Hashable:
    """`Mapped` inside `Mapped` is no recursion, since it is given another function."""
    return lam, *(part.code for part in _parts(argument) if isinstance(part, Closure))


def _known_sizes(argument: Value) -> tuple[int, ...] | None:
    """The integers and lengths of an argument, if they are all known."""
    sizes = [part.length if isinstance(part, v.Array) else part for part in _parts(argument)]
    if any(isinstance(size, Term) for size in sizes):
        return None
    return tuple(size for size in sizes if isinstance(size, int))

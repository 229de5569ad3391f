"""The state of a symbolic run, and how it forks and joins.

A run goes down both arms of a test that it cannot decide, and merges what comes back, so it visits
each term once and not once for each path. Where control does not go on, `Stop` is raised: a failure
leaves nothing behind, and a jump first leaves its state for the construct that it jumps to.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from enum import Enum
from typing import NamedTuple, NoReturn

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import Tier
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.templates import Template
from qsharp_core.borrow.domain.values import Bindings, Indices, Root, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes, overflow
from qsharp_core.borrow.logic.nodes import Formula, Int, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason, join
from qsharp_core.borrow.logic.prover import IMPOSSIBLE, Answer, Effort, Prover
from qsharp_core.source import Span
from qsharp_core.types import BOOL, Type, substitute


class Stop(Exception):
    """Control does not go on from here."""


class Exhausted(Exception):
    """The run cannot be finished, and shows nothing."""


class Jump(Enum):
    RETURN = "return"
    BREAK = "break"
    CONTINUE = "continue"


@define(eq=False)
class State:
    """Where one way through the code has got to, and the value or the jump that it ends in."""

    path: PathCondition
    store: dict[t.Var, Value]
    value: Value = ()
    jump: Jump | None = None
    span: Span | None = None


@define(eq=False)
class Frame:
    """One activation of a `Lam`."""

    lam: t.Lam | None
    types: Bindings
    env: dict[t.Var, Value]
    store: dict[t.Var, Value] = field(factory=dict)
    """The assignables. Unlike `env`, it is copied at a fork."""
    jumps: list[State] = field(factory=list)
    stale: set[t.Var] = field(factory=set)
    """The variables that may have been left holding a released qubit."""
    assignments: dict[t.Var, t.Set] = field(factory=dict)
    """The latest of each assignable, for messages."""
    blocks: dict[t.Seq, tuple[Indices, PathCondition, list[Value] | None]] = field(factory=dict)
    """The blocks that have been run: in which iteration, to which path, and on which values."""

    def resolve(self, type_: Type) -> Type:
        return substitute(type_, dict(self.types)) if self.types else type_

    def read(self, var: t.Var) -> Value:
        return self.store[var] if var.assignable else self.env[var]


class ActiveCall(NamedTuple):
    """A call that is under way."""

    caller: "ActiveCall | None"
    term: t.Ap
    frame: Frame
    callee: Value
    argument: Value
    on_behalf_of: "ActiveCall | None"
    """The user's call that led here, if this one is made by the library."""

    @property
    def blamed(self) -> "ActiveCall":
        return self.on_behalf_of or self

    def chain(self) -> "Iterator[ActiveCall]":
        """This call, the one that it is under, and so on."""
        call: ActiveCall | None = self
        while call:
            yield call
            call = call.caller


class Flow:
    def __init__(self, span: Span, tier: Tier, budget: int, patience: int) -> None:
        self.span = span
        """What to blame when no call is under way."""
        self.tier = tier
        self.budget = budget
        self.steps = 0
        self.prover = Prover(tier.failed_work, patience)
        self.path = PathCondition()
        self.frame = Frame(None, (), {})
        self.call: ActiveCall | None = None
        self.counters: Indices = ()
        """The number of the iteration of each loop that is under way, in any frame."""
        self.values_only = False
        """Whether obligations are left out, since another pass or a summary covers them."""
        self.may_have_failed = False
        """Whether code was skipped that could have stopped a real run."""
        self.is_reordered = False
        """Whether a loop that runs backwards is being taken forwards."""
        self.births: dict[Root, Indices] = {}
        """The counters at each allocation. Each iteration of those loops has qubits of its own."""
        self.iterations: dict[Term, tuple[PathCondition, PathCondition | None]] = {}
        """For the counter of each loop, the paths before and after an iteration, if it can end."""
        self._known: dict[Formula, PathCondition] = {}
        """Where each fact was last assumed or proved, to spare asking again."""
        self._unknown: set[tuple[Formula, PathCondition | None]] = set()

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.budget:
            raise Exhausted

    def blamed_span(self) -> Span:
        """The innermost call that the user wrote."""
        span = self.call.blamed.term.span if self.call else self.span
        return span if span.source.library == self.span.source.library else self.span

    # What is known

    def _is_known(self, fact: Formula | None) -> bool:
        return fact in self._known and self.path.follows(self._known[fact])

    def assume(self, fact: Truth, reason: Reason = Reason.BOUND) -> None:
        """Go on only where `fact` holds."""
        if fact is False:
            raise Stop
        if fact is not True and not (reason is Reason.BOUND and self._is_known(fact)):
            self._known[fact] = self.path = PathCondition(self.path, fact, reason)

    def ask(self, goal: Truth, effort: Effort) -> Answer:
        """Whether `goal` can hold here."""
        if goal is False or (goal is not True and self._is_known(goal.negation)):
            return IMPOSSIBLE
        before = self.prover.work
        answer = self.prover.ask(self.path, goal, effort)
        self.spend(min(self.prover.work - before, budgets.STEPS_A_QUESTION))
        if not answer.possible and isinstance(proved := f.negate(goal), Formula):
            self._known[proved] = self.path
        return answer

    def knows(self, claim: Truth, effort: Effort = Effort.QUICK) -> bool:
        if isinstance(claim, bool):
            return claim
        # Since the last failure nothing but bounds may have been learnt, and those seldom help.
        guard = self.path.newest_guard
        if effort is Effort.QUICK and (claim, guard) in self._unknown:
            return False
        if self.ask(f.negate(claim), effort).possible:
            self._unknown.add((claim, guard))
            return False
        return True

    def likely(self, test: Truth, a: Int, b: Int) -> Int:
        """`ite`, for a test that the path often implies."""
        return a if self.knows(test) else f.ite(test, a, b)

    # What is not

    def unknown(self, type_: Type, roots: Sequence[Root] = (), *, small: bool = False) -> Value:
        """Any value of a type, where the checker cannot or will not compute it.

        Its integers may be of any size, unless they are to be presumed `small`.
        """
        type_ = self.frame.resolve(type_)
        sizes = dict.fromkeys(() if small else shapes.integer_keys(type_), overflow.WIDE)
        shape = shapes.shape_of_type(type_, UnknownCode.LOST)
        return Template(shape, roots, magnitudes=sizes).value(self.counters)

    def unknown_truth(self) -> Truth:
        return v.as_truth(self.unknown(BOOL))

    def forget(self, value: Value, *others: Value) -> Value:
        """Any value that is made of the same things as these."""
        shape = shapes.shape_of(value)
        for other in others:
            shape = shapes.widen(shape, shapes.shape_of(other))
        if shapes.has_many_closures(shape):
            shape = shapes.without_code(shape, UnknownCode.LOST)
        roots = shapes.roots_of((value, others))
        template = Template(shape, roots, magnitudes=large_integers(value, *others))
        for atom, term in ({} if others else template.assignment(value, self.counters)).items():
            low, high = nodes.bounds(term)
            self.assume(low is None or f.at_most(low, atom), Reason.GUARD)
            self.assume(high is None or f.at_most(atom, high), Reason.GUARD)
        return template.value(self.counters)

    # Control

    def jump(self, jump: Jump, value: Value = (), span: Span | None = None) -> NoReturn:
        self.frame.jumps.append(State(self.path, self.frame.store, value, jump, span))
        raise Stop

    def take_jumps(self, start: int, jump: Jump) -> list[State]:
        """Remove and return the jumps of one kind, from number `start` on."""
        recent = self.frame.jumps[start:]
        self.frame.jumps[start:] = [state for state in recent if state.jump is not jump]
        return [state for state in recent if state.jump is jump]

    def attempt(self, run: Callable[[], Value]) -> list[State]:
        """The state after `run`, if control gets there."""
        try:
            value = run()
        except Stop:
            return []
        return [State(self.path, self.frame.store, value)]

    def aside(self, run: Callable[[], object]) -> None:
        """Do `run` for its obligations alone: nothing is learnt from it, even if it fails."""
        path = self.path
        with suppress(Stop):
            run()
        self.path = path

    def branch(self, test: Truth, then: Callable[[], Value], other: Callable[[], Value]) -> Value:
        """Run the arm that `test` picks, or both if it is not known."""
        if isinstance(test, bool):
            return then() if test else other()
        frame, base, store = self.frame, self.path, self.frame.store
        jumps = len(frame.jumps)
        decisions = [PathCondition(base, fact, Reason.DECISION) for fact in (test, f.negate(test))]
        states: list[State] = []
        for decision, arm in zip(decisions, (then, other), strict=True):
            self.path, frame.store = decision, dict(store)
            states += self.attempt(arm)
        if len(states) == 1 and len(frame.jumps) == jumps:
            for decision in decisions:
                decision.reason = Reason.GUARD  # The other arm fails, so nothing was chosen.
        return self.resume(states)

    def resume(self, states: Iterable[State]) -> Value:
        """Go on from whichever of `states` was reached, and return its value."""
        earlier = list(states)
        if not earlier:
            raise Stop
        last = earlier.pop()
        path, store, value = last.path, last.store, last.value
        for state in reversed(earlier):
            self.spend(4 + len(store) // 4)
            test, path = join(state.path, path)
            value = v.merge(test, state.value, value)
            store = {
                var: v.merge(test, state.store[var], held)
                for var, held in store.items()
                if var in state.store
            }
        self.path, self.frame.store = path, store
        return value


def large_integers(*values: Value) -> dict[shapes.Key, int]:
    """The magnitudes that a template needs if it is to stand for any of `values`."""
    sizes: dict[shapes.Key, int] = {}
    for value in values:
        for key, number in shapes.integers_in(value):
            if overflow.is_large(number):
                size = min(overflow.magnitude(number), overflow.WIDE)
                sizes[key] = max(sizes.get(key, 0), size)
    return sizes

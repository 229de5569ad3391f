"""The state of a symbolic run, and how it forks and joins.

A run goes down both arms of a test that it cannot decide, and merges what comes back, so it visits
each term once and not once for each path. Where control does not go on, `Stop` is raised: a failure
leaves nothing behind, and a jump first leaves its state for the construct that it jumps to.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple, NoReturn

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Template, roots_of, shape_of, shape_of_type, widen
from qsharp_core.borrow.domain.values import Bindings, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Int, Truth
from qsharp_core.borrow.logic.paths import Path, Reason, join
from qsharp_core.borrow.logic.prover import Answer, Effort, Prover
from qsharp_core.source import Span
from qsharp_core.types import BOOL, Type, substitute

_STEPS_A_QUESTION = 2_000
"""The most that a run is charged for one. The prover keeps its own account of the hard ones."""


class Stop(Exception):
    """Control does not go on from here."""


class Exhausted(Exception):
    """The run cannot be finished within its budget, and shows nothing."""


class Jump(Enum):
    RETURN = "return"
    BREAK = "break"
    CONTINUE = "continue"


@define(eq=False)
class State:
    path: Path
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
    """The assignables that may have been left holding a released qubit."""
    assignments: dict[t.Var, t.Set] = field(factory=dict)
    """The latest of each assignable, for messages."""

    def resolve(self, type_: Type) -> Type:
        return substitute(type_, dict(self.types)) if self.types else type_


class Call(NamedTuple):
    """A call that is under way."""

    caller: "Call | None"
    term: t.Ap
    frame: Frame
    callee: Value
    argument: Value
    blamed: "Call | None"
    """The call to blame in place of this one, if this one is made by the library."""

    @property
    def site(self) -> "Call":
        return self.blamed or self

    def chain(self) -> "Iterator[Call]":
        """This call, the one that it is under, and so on."""
        call: Call | None = self
        while call:
            yield call
            call = call.caller


class Flow:
    spell_out = 3
    """The known length up to which an array's qubits are compared one by one."""

    def __init__(self, prover: Prover, home: Span, budget: int) -> None:
        self.prover = prover
        self.home = home
        """What to blame when no call is under way."""
        self.path = Path()
        self.frame = Frame(None, (), {})
        self.call: Call | None = None
        self.trail: tuple[Int, ...] = ()
        """The number of the iteration of each loop that is under way, in any frame."""
        self.quiet = False
        """Whether only values are wanted, as the obligations are met in another pass."""
        self.steps = 0
        self.budget = budget

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.budget:
            raise Exhausted

    def place(self) -> Span:
        """The innermost call that the user wrote."""
        return self.call.site.term.span if self.call else self.home

    # What is known

    def assume(self, fact: Truth, reason: Reason = Reason.BOUND) -> None:
        """Go on only where `fact` holds."""
        if fact is False:
            raise Stop
        self.path = self.path.extended(fact, reason)

    def ask(self, goal: Truth, effort: Effort) -> Answer:
        before = self.prover.work
        answer = self.prover.ask(self.path, goal, effort)
        self.spend(min(self.prover.work - before, _STEPS_A_QUESTION))
        return answer

    def knows(self, claim: Truth, effort: Effort = Effort.QUICK) -> bool:
        return claim if isinstance(claim, bool) else not self.ask(f.negate(claim), effort).possible

    def likely(self, test: Truth, a: Int, b: Int) -> Int:
        """`ite`, for a test that the path often implies."""
        return a if self.knows(test) else f.ite(test, a, b)

    # What is not

    def unknown(self, type_: Type, roots: Sequence[Root] = ()) -> Value:
        """Any value of a type, where the checker cannot or will not compute it."""
        shape = shape_of_type(self.frame.resolve(type_), v.Stranger.LOST)
        return Template(shape, roots).value(self.trail)

    def unknown_truth(self) -> Truth:
        truth: Truth = self.unknown(BOOL)
        return truth

    def forget(self, value: Value, *others: Value) -> Value:
        """Any value that is made of the same things as these."""
        shape = shape_of(value)
        for other in others:
            shape = widen(shape, shape_of(other))
        template = Template(shape, roots_of((value, others)))
        for atom, term in ({} if others else template.assignment(value, self.trail)).items():
            low, high = nodes.bounds(term)
            self.assume(low is None or f.at_most(low, atom), Reason.GUARD)
            self.assume(high is None or f.at_most(atom, high), Reason.GUARD)
        return template.value(self.trail)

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

    def branch(self, test: Truth, then: Callable[[], Value], other: Callable[[], Value]) -> Value:
        if isinstance(test, bool):
            return then() if test else other()
        frame, base, store = self.frame, self.path, self.frame.store
        jumps = len(frame.jumps)
        decisions = [Path(base, fact, Reason.DECISION) for fact in (test, f.negate(test))]
        states: list[State] = []
        for decision, arm in zip(decisions, (then, other), strict=True):
            self.path, frame.store = decision, dict(store)
            states += self.attempt(arm)
        if len(states) == 1 and len(frame.jumps) == jumps:
            for decision in decisions:
                decision.reason = Reason.GUARD  # the other arm fails, so nothing was chosen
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

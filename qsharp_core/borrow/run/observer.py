"""How a further set of rules can watch a run. `--strict` is the one such set.

An observer changes no value. It records what it cannot prove in the run's log, under
`Topic.OBSERVED`, so summaries, real runs and the cache serve it as they serve the built-in rules.
It is not told of what runs for its values only.
"""

from contextlib import AbstractContextManager
from typing import Protocol

from qsharp_core import terms as t
from qsharp_core.borrow.domain.values import Closure, Value
from qsharp_core.borrow.run.timeline import Act


class Observer(Protocol):
    @property
    def changes_arguments(self) -> bool:
        """Whether the order of a caller's steps matters to it, so that callers must inline this."""

    def evaluated(self, term: t.Expr, value: Value) -> None: ...

    def iteration(self, body: t.Command) -> None:
        """A loop's body is about to run."""

    def call(self, callee: Value, argument: Value) -> AbstractContextManager[None]:
        """Surrounds the call of an operation."""

    def body(self, closure: Closure, argument: Value) -> AbstractContextManager[None]:
        """Surrounds the body of a callee that is inlined."""

    def unreal(self) -> AbstractContextManager[None]:
        """Surrounds code that is run for its obligations, and is no part of the real run."""

    def acted(self, act: Act, operands: Value, *, certain: bool = True) -> None:
        """A gate, a measurement or a reset. It is not `certain` for a call that was not entered."""

    def finish(self, given: Value) -> bool:
        """Judge the run, and say whether it may leave one of the qubits `given` consumed."""

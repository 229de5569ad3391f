"""The way into the evaluator: run a callable, or one command, on a machine."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from types import FrameType

from qsharp_core import terms as t
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.commands import Commands
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.machine import Machine
from qsharp_core.evaluate.routines import Linker
from qsharp_core.evaluate.runtime import Runtime
from qsharp_core.evaluate.source_map import CodeOrigin, located
from qsharp_core.evaluate.values import Bindings, Closure, Routine, Value
from qsharp_core.limits import Limits
from qsharp_core.program import Definition
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables
from qsharp_core.types import Type

_STOPS = Fault, IndexError, RecursionError
"""What translated code raises when the program fails. It indexes with Python's own `[]`."""


class Evaluator(Runtime):
    """Translates what it is asked to run, and keeps the translation for the next run.

    `unrolling` is for a machine that records: loops and calls count against `limits.unroll`, and a
    user's intrinsic goes to the machine even if it has a simulation.
    """

    def __init__(self, machine: Machine, limits: Limits, *, unrolling: bool = False) -> None:
        super().__init__(machine, limits, unrolling=unrolling)
        self._linker = Linker(self)
        self._fragments: dict[Hashable, tuple[list[t.Var], Callable[..., Value]]] = {}

    def closure(self, definition: Definition, type_args: tuple[Type, ...] = ()) -> Closure:
        return Closure(self._linker.definition(definition, type_args))

    def routine(self, term: t.Lam | t.Specialized, types: Bindings) -> Routine:
        return self._linker.routine(term, types)

    def apply(self, closure: Closure, argument: Value, depth: int = 0) -> Value:
        """Call `closure`, with `depth` calls already under way. A fault raises `Rejected`."""
        # This is `reporting` written out, as a context manager costs more than a short call does.
        sections = len(self.parallel)
        try:
            return closure.run(depth, argument)
        except _STOPS as error:
            raise self._rejection(error, closure.routine.term.span) from None
        finally:
            del self.parallel[sections:]

    def execute(
        self, command: t.Command, variables: dict[t.Var, Value], types: Bindings, depth: int = 0
    ) -> Value:
        """Run a command that no jump leaves. What it assigns is written back to `variables`."""
        key = command, tuple(types.items())
        if key not in self._fragments:
            free, name = free_variables(command), self._linker.fresh("f")
            self._linker.define(
                Commands(self._linker, types, "called").fragment(name, free, command)
            )
            self._fragments[key] = free, self._linker.namespace[name]
        free, function = self._fragments[key]
        with self.reporting(command.span):
            result, *values = function(depth, *[variables[var] for var in free])
        variables.update(zip(free, values, strict=True))
        return result

    @contextmanager
    def reporting(self, fallback: Span) -> Iterator[None]:
        """Turn a fault into `Rejected`, placed at `fallback` if no translated code was running."""
        sections = len(self.parallel)
        try:
            yield
        except _STOPS as error:
            raise self._rejection(error, fallback) from None
        finally:
            # A run that stops leaves its `parallel` sections open, which the next must not inherit.
            del self.parallel[sections:]

    def _rejection(self, error: Exception, fallback: Span) -> Rejected:
        """The diagnostic for `error`. An `IndexError` that is not the program's is raised again."""
        frames = _frames(error)
        if isinstance(error, Fault):
            fault: Fault | None = error
        elif isinstance(error, RecursionError):
            fault = self.limit_fault("call_depth")
        else:
            fault = self._linker.source_map.index_fault(*frames[0])
        if fault is None:
            raise error
        stack = self._linker.source_map.stack(frames) or [CodeOrigin(fallback, "called")]
        return Rejected(located(fault, stack))


def _frames(error: Exception) -> list[tuple[FrameType, int]]:
    """The frames that `error` came through, each with its line, innermost first."""
    frames, entry = [], error.__traceback__
    while entry:
        frames.append((entry.tb_frame, entry.tb_lineno))
        entry = entry.tb_next
    return frames[::-1]

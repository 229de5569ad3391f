"""Costly functions that are proved once, so that later calls need not run them.

Forty functions that each call the next one twice make 2^40 calls. But a function that is given
only static ids, and names no variable, can reach nothing of its caller's except measurement
results. If it is safe from a state in which those are unknown, it is safe at every call.

A function for which that proof fails is simply run at each call, as any other is.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from qsharp_core.backends.verify import results, runtime
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, reachable_from
from qsharp_core.backends.verify.obligations import QirObligation, in_doubt
from qsharp_core.backends.verify.regions import LOST_ALIASES, STATIC_RESULTS
from qsharp_core.backends.verify.signatures import QIS
from qsharp_core.backends.verify.symbolic import memory, terms
from qsharp_core.backends.verify.symbolic.solver import PathSolver
from qsharp_core.backends.verify.symbolic.state import PathCondition, PathState
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Case, Pointer, Value
from qsharp_core.backends.verify.world import Stopped, World

_COSTLY = 2_000
"""The steps that one call must take before the function is worth a summary."""
_MOST_EXACT = 4
"""After this many summaries for particular numbers, a function gets one for any numbers."""

Trial = Callable[[GlobalSymbol, tuple[Value, ...]], tuple[Value | None, list[QirObligation]]]
"""Runs a function from the current state. Gives its value, if it returns, and its obligations."""


class CallSummary(NamedTuple):
    """All that a caller sees of a function that has been proved safe."""

    value: Value | None
    """None if it never returns."""
    always_returns: bool
    measures: bool


class _Reach(NamedTuple):
    """What a costly function mentions, however indirectly."""

    named: frozenset[GlobalSymbol]
    has_variable: bool
    has_foreign_code: bool


class CallSummaries:
    def __init__(self, world: World, trial: Trial) -> None:
        self._world, self._trial = world, trial
        self._solver = PathSolver()
        self._costly: dict[GlobalSymbol, _Reach] = {}
        self._summaries: dict[Hashable, CallSummary | None] = {}
        self._made: Counter[GlobalSymbol] = Counter()
        self._proofs_under_way = 0

    @property
    def has_failed(self) -> bool:
        return None in self._summaries.values()

    def note_cost(self, target: GlobalSymbol, steps: int) -> None:
        if steps > _COSTLY and target not in self._costly:
            named = reachable_from(target)
            has_variable = any(each.variable and not each.variable.constant for each in named)
            self._costly[target] = _Reach(
                frozenset(named), has_variable, any(map(_is_foreign, named))
            )

    def find(
        self, target: GlobalSymbol, arguments: Sequence[Value], assumed: Iterable[GlobalSymbol]
    ) -> CallSummary | None:
        """A summary that covers this call. It must rest on none of the `assumed` recursions."""
        reach, world = self._costly.get(target), self._world
        if reach is None or reach.has_variable or not reach.named.isdisjoint(assumed):
            return None
        if not all(map(_is_static, arguments)):
            return None
        setting = target, world.declared_qubits, world.allocates, world.is_in_back_end
        # None stands for any number.
        given = tuple(None if isinstance(each, terms.SymbolicTerm) else each for each in arguments)
        if (setting, given) not in self._summaries and self._made[target] >= _MOST_EXACT:
            given = tuple(each if isinstance(each, Pointer) else None for each in arguments)
        if (setting, given) not in self._summaries:
            self._made[target] += 1
            self._summaries[setting, given] = self._prove(target, given)
        summary = self._summaries[setting, given]
        if summary is None and self._proofs_under_way:
            # Running the callee in place could take 2^40 calls, so its caller's proof fails too.
            raise CannotFollow("a costly function that has no summary")
        return summary

    def _prove(self, target: GlobalSymbol, given: tuple[Value | None, ...]) -> CallSummary | None:
        """Run `target` from a state that assumes nothing, and discharge its obligations at once."""
        world, function = self._world, target.definition
        arguments = tuple(
            FreeSymbol(parameter.type.bits, approximate=True) if each is None else each
            for each, parameter in zip(given, function.parameters, strict=True)
        )
        caller, path, unknown = world.state, PathCondition(), memory.unknown()
        world.state = PathState(path, {STATIC_RESULTS: unknown, LOST_ALIASES: memory.unknown()})
        self._proofs_under_way += 1
        value, obligations = self._trial(target, arguments)
        self._proofs_under_way -= 1
        after, world.state = world.state, caller
        for each in in_doubt(obligations, self._solver):
            if not self._solver.impossible(terms.both(each.path.whole, each.event)):
                return None
        return CallSummary(value, after.path is path, after.heap[STATIC_RESULTS] is not unknown)

    def apply(self, target: GlobalSymbol, summary: CallSummary) -> Value:
        """Do to the current state what the call would, and give its value."""
        world = self._world
        if summary.value is None:
            raise Stopped
        if not summary.always_returns:
            # A fault further on is real only if this call returns, and that is not known.
            world.assume(FreeSymbol(1, approximate=True))
        if summary.measures:
            results.forget(world)
        if self._costly[target].has_foreign_code:
            world.overwrite_exposed()
        return (
            summary.value
            if isinstance(summary.value, int)
            else types.lost(target.definition.result)
        )


def _is_foreign(named: GlobalSymbol) -> bool:
    is_declared = named.function is not None and not named.function.blocks
    return is_declared and not named.name.startswith(QIS) and not runtime.model_of(named.name)


def _is_static(argument: Value) -> bool:
    """Whether it is a number or a known static id, and so leads to no memory."""
    match argument:
        case Pointer(cases=[Case(_, region, int())]):
            return region is NUMBERS
        case Pointer() | tuple():
            return False
    return not (isinstance(argument, terms.SymbolicTerm) and argument.addresses)

"""Calls that are not inlined, but become calls of a `SharedFunction` of the residual program.

There are two reasons to make one.

* In a large program, a call that repeats an earlier one is shared, and so is not evaluated again.
  It must act on the same qubits, from the same state of the qubit pool. Its `Double`s may differ.
* A classical function that calls itself until a measured value says to stop cannot be inlined.

A function is recorded by following the call on new registers, apart from the present path. That is
a trial: if the result is of no use, the call is inlined after all.
"""

from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from math import inf
from typing import NamedTuple, NoReturn, TypeAlias

from attrs import define

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.values import Closure, Routine, Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import capabilities
from qsharp_core.partial import residual as r
from qsharp_core.partial.errors import DoesNotFit, TooLarge
from qsharp_core.partial.flow import ControlFlow, PathEnded, RunTimeCheck, do_nothing
from qsharp_core.partial.parameters import SCALARS, NotParameterizable, Parameterized
from qsharp_core.partial.prune import Pruner
from qsharp_core.partial.residual import Capability
from qsharp_core.partial.unknowns import unknown_in
from qsharp_core.types import BOOL, DOUBLE, UNIT, Base, Product, Type, may_hold_qubits

SMALLEST_SHARED = 32
"""A call that takes fewer instructions than this is always inlined."""

_MOST_PARAMETERS = 64
_MOST_TRIALS = 4
_MOST_NESTED = 64
"""Bounds on a recursion's functions: the trials of one, and how many are being recorded at once."""


class SourceCall(NamedTuple):
    """A call of the source, as the interpreter is about to make it."""

    name: str
    operands: tuple[Closure, Value]
    """The callee and its argument."""
    operand_types: Product
    result_type: Type
    site: TermSite
    inline: Callable[[Closure, Value], Value]


class _Returns(NamedTuple):
    """How the results of a function make up the value of a call."""

    value: Value
    """The value, with the function's own registers in it."""
    key: Hashable
    may_fail: bool
    """A function cannot end the shot. If it may fail, its last result says that it did."""


@define(eq=False)
class _Recorded:
    function: r.SharedFunction
    returns: _Returns | None = None
    """None while a recursive function is first followed, before any path has returned."""
    is_complete: bool = False
    used: list[bool] | None = None
    """Which operands it takes, unless it takes them all."""
    measured: int | None = None
    """`Recorder.measured` after a call of a shared operation."""
    checks: tuple[RunTimeCheck, ...] = ()


_Key: TypeAlias = Hashable


class Functions:
    def __init__(self, flow: ControlFlow) -> None:
        self._flow = flow
        self._recorded: dict[_Key, _Recorded | None] = {}
        """None for a call that has been tried, and is better inlined."""
        self._large: dict[Routine, int] = {}
        """The size of the largest inlined call of each routine that has had a large one."""
        self._nested = 0

    def share(self, call: SourceCall) -> Value:
        """Make `call` through a function if it repeats a large one, and otherwise inline it."""
        flow, routine = self._flow, call.operands[0].routine
        recorder = flow.recorder
        state = recorder.pool, recorder.measured, frozenset(recorder.wires.items())
        # Most calls are small, and it would cost more to key them than to inline them.
        variants = self._parameterized(call, state) if routine in self._large else []
        for key, given, is_exact in variants:
            if key in flow.calls and (recorded := self._shared(call, key, given, is_exact)):
                flow.compactions += 1
                return self._apply(recorded, call, given)

        size = recorder.size
        value = call.inline(*call.operands)
        size = recorder.size - size
        if size >= SMALLEST_SHARED and not may_hold_qubits(call.result_type):
            self._large[routine] = max(size, self._large.get(routine, 0))
            for key, *_ in variants or self._parameterized(call, state):
                flow.calls[key] = None
        return value

    def recur(self, call: SourceCall) -> Value:
        """Make `call` through a function of all its scalars, if it can be one."""
        with suppress(NotParameterizable):
            given = Parameterized(call.operands, call.operand_types, SCALARS, call.site)
            if given.key not in self._recorded and self._nested < _MOST_NESTED:
                self._record_recursive(call, given)
            if recorded := self._recorded.get(given.key):
                self._flow.recursions += 1
                return self._apply(recorded, call, given)
        return call.inline(*call.operands)

    def _parameterized(
        self, call: SourceCall, state: Hashable
    ) -> list[tuple[_Key, Parameterized, bool]]:
        """The keys of a call: with its `Double`s as they are, and then with them as parameters."""
        choices: list[Collection[Base]] = [()]
        if self._flow.strategy.can(Capability.FLOATS):
            choices.append((DOUBLE,))
        found: list[tuple[_Key, Parameterized, bool]] = []
        with suppress(NotParameterizable):
            for general in choices:
                given = Parameterized(call.operands, call.operand_types, general, call.site)
                if len(given.registers) <= _MOST_PARAMETERS:
                    found.append(((given.key, state), given, not general))
        return found

    def _shared(
        self, call: SourceCall, key: _Key, given: Parameterized, is_exact: bool
    ) -> _Recorded | None:
        if key not in self._recorded:
            self._recorded[key] = None
            recorded = _Recorded(r.SharedFunction(call.name, call.site))
            size = 4 * self._large[call.operands[0].routine]
            # A check on a `Double` that was known must not become one that is made at run time.
            if self._follow(recorded, call, given, (), size) and (is_exact or not recorded.checks):
                self._recorded[key] = recorded
        return self._recorded[key]

    def _record_recursive(self, call: SourceCall, given: Parameterized) -> None:
        """Follow the body until what its own calls were assumed to return is what it returns.

        In the first trial they are assumed never to return, so only the base cases do.
        """
        function = r.SharedFunction(call.name, call.site, is_pure=True)
        recorded = self._recorded[given.key] = _Recorded(function)
        known = len(self._recorded)
        self._nested += 1
        try:
            for _ in range(_MOST_TRIALS):
                assumed = recorded.returns
                if not self._follow(recorded, call, given, SCALARS, inf):
                    break
                assert recorded.returns is not None
                if not function.is_pure:
                    break
                if not function.is_recursive or (assumed and assumed[1:] == recorded.returns[1:]):
                    return
                self._forget_after(known)
            self._forget_after(known)
            self._recorded[given.key] = None
        finally:
            self._nested -= 1

    def _forget_after(self, count: int) -> None:
        """The functions that were recorded in a trial may rest on what the trial assumed."""
        while len(self._recorded) > count:
            self._recorded.popitem()

    def _follow(
        self,
        recorded: _Recorded,
        call: SourceCall,
        given: Parameterized,
        general: Collection[Base],
        size: float,
    ) -> bool:
        """Fill in `recorded` by following the call. Says whether the target can run the result."""
        flow, recorder, function = self._flow, self._flow.recorder, recorded.function
        start = flow.checkpoint()
        recorded.is_complete = False
        try:
            with flow.apart() as body, recorder.at_most(size):
                value = call.inline(*given.value)
                result = Parameterized(value, call.result_type, general, call.site)
                recorded.measured = None if general else recorder.measured
                recorded.checks = tuple(flow.checks[start.checks :])
                if recorder.pool != start.recorder.pool:
                    return False
        except (DoesNotFit, NotParameterizable, PathEnded, TooLarge):
            return False
        body += map(r.Assign, result.registers, result.operands)
        body, results = _returning_failure(body, result.registers, call.site)
        pruner = Pruner(set(results))
        function.body, function.results = pruner.prune(body), tuple(results)
        function.is_pure = not any(map(r.has_effect, r.instructions(function.body)))
        function.parameters = tuple(given.registers)
        if not general:
            recorded.used = [each in pruner.live for each in given.registers]
            function.parameters = tuple(each for each in given.registers if each in pruner.live)
        recorded.returns = _Returns(result.value, result.key, len(results) > len(result.registers))
        recorded.is_complete = True
        return (
            pruner.live.isdisjoint(recorder.unwritten)
            and not capabilities.lacking(function.body, flow.strategy.target)
            and (len(results) <= 1 or flow.strategy.can(Capability.RECURSION))
        )

    def _apply(self, recorded: _Recorded, call: SourceCall, given: Parameterized) -> Value:
        flow, site = self._flow, call.site
        recorded.function.is_recursive |= not recorded.is_complete
        if recorded.returns is None:
            raise PathEnded
        result = Parameterized(recorded.returns.value, call.result_type, (), site)
        failed = [r.Register(BOOL, site)] if recorded.returns.may_fail else []
        used = recorded.used or [True] * len(given.operands)
        arguments = tuple(each for each, use in zip(given.operands, used, strict=True) if use)
        flow.recorder.emit(r.Apply(recorded.function, arguments, (*result.registers, *failed)))
        if recorded.measured is not None:
            flow.recorder.measured = recorded.measured
        flow.checks += {check.site: check for check in recorded.checks}.values()

        def fail() -> NoReturn:
            assert isinstance(flow.failure, Rejected)
            raise flow.failed(flow.failure, site, is_check=False)

        for flag in failed:
            flow.branch(unknown_in(flag), fail, do_nothing, UNIT, site)
        return result.value


def _returning_failure(
    body: r.Body, results: list[r.Register], site: TermSite
) -> tuple[r.Body, list[r.Register]]:
    """If `body` holds a `Fail`, make that return instead, with one more result that says so."""
    holders = [body, *(inner for each in r.instructions(body) for inner in r.bodies(each))]
    failing = [each for each in holders if each and isinstance(each[-1], r.Fail)]
    if not failing:
        return body, results
    failed, scope = r.Register(BOOL, site), r.Scope(body)
    for each in failing:
        each[-1:] = [r.Assign(failed, True), r.Leave(scope)]
    results = [*results, failed]
    return [*(r.Assign(each, r.ZEROS[each.type]) for each in results), scope], results

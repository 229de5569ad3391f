"""Runs functions on symbols: blocks in order, calls in place, and loops one iteration at a time.

A loop or a recursion is followed exactly for as long as the `SearchEffort` allows, and what is left
of it is covered by an `Induction`. A costly function is proved once, by `summaries`.

An *exact* iteration is run from the very state that reaches it. An *open* one is exact, but some
runs leave the loop there and others do not. A *general* one stands for all the iterations that
remain.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from attrs import Factory, define

from qsharp_core.backends.verify import runtime
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.frames import Arrival, CallFrame, LoopExits, Pending, join_at
from qsharp_core.backends.verify.gates import Gates
from qsharp_core.backends.verify.induction import Induction
from qsharp_core.backends.verify.instructions import SEMANTICS
from qsharp_core.backends.verify.llvm import flow, types
from qsharp_core.backends.verify.llvm.flow import NaturalLoop
from qsharp_core.backends.verify.llvm.ir import (
    BasicBlock,
    GlobalSymbol,
    Instruction,
    Module,
    reachable_from,
)
from qsharp_core.backends.verify.llvm.types import Type
from qsharp_core.backends.verify.obligations import Location, QirObligation
from qsharp_core.backends.verify.runtime.arguments import RuntimeCall
from qsharp_core.backends.verify.signatures import QIS
from qsharp_core.backends.verify.summaries import CallSummaries
from qsharp_core.backends.verify.symbolic import clock, memory, state, terms, values
from qsharp_core.backends.verify.symbolic.solver import PathSolver
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Region, Value
from qsharp_core.backends.verify.world import Stopped, World
from qsharp_core.limits import Limits

T = TypeVar("T")
_FREE_STEPS = 30
"""What each instruction may cost without charge, so that mere length never meets the limit."""
_BUDGET_PER_INVARIANT = 1_500_000
"""The search for invariants asks many questions, and can do without an answer to a hard one."""
_STEPS_PER_OBLIGATION = 300
"""An iteration that leaves the solver a question uses up this much more of its loop's allowance."""


class SearchEffort(NamedTuple):
    """How hard one run tries. Each share is a share of the limit on steps."""

    open_iterations: int
    """How many iterations are followed exactly when it is not known whether they happen."""
    loop_share: float
    """What one loop or recursion may spend on exact iterations. Induction covers the rest."""
    exact_share: float
    """What the run may spend before every loop counts as long."""
    share: float
    """What the run may spend before it is given up."""
    invariants: bool = False
    summaries: bool = True


class ShareUsedUp(Exception):
    """The run has used up its share of a limit."""

    def __init__(self, limit: str) -> None:
        self.limit = limit


@define(eq=False)
class _Recursion:
    """A function that is being proved by induction on the depth of its calls."""

    induction: Induction
    calls: list[Arrival] = Factory(list)
    """The calls of itself that the latest run of its body made."""
    changes: set[Region] = Factory(set)
    """The regions that a call is assumed to change. It is assumed to leave all others alone."""


class Executor(World):
    def __init__(self, module: Module, effort: SearchEffort, limits: Limits) -> None:
        super().__init__(module)
        self.generalized = False
        """Whether an induction or a summary was used, so that more effort might prove more."""
        self.visited: set[GlobalSymbol] = set()
        self._effort, self._limits = effort, limits
        self._solver = PathSolver(per_question=_BUDGET_PER_INVARIANT)
        """For invariants only, so that the search for them cannot starve the obligations."""
        self._gates = Gates(self)
        self.summaries = CallSummaries(self, self._try)
        self._schedules: dict[GlobalSymbol, list[BasicBlock | NaturalLoop]] = {}
        self._own_allocators: dict[GlobalSymbol, bool] = {}
        self._frames: list[CallFrame] = []
        self._innermost: dict[GlobalSymbol, CallFrame | None] = {}
        """The latest call of each function that is still under way."""
        self._recursions: dict[GlobalSymbol, _Recursion] = {}
        self._block = self._subject = ""
        now = clock.tick()
        self._exact_until = now + int(effort.exact_share * limits.unroll)
        self._deadline = now + int(effort.share * limits.unroll)
        self._long_loops: set[BasicBlock] = set()
        """Their headers. Spending on one again would multiply the cost of nested loops."""
        self._unsettled: list[int] = []
        """For each induction or summary under way, how many obligations there were before it."""

    @property
    def settled(self) -> list[QirObligation]:
        """The obligations that rest on no guess which might yet be taken back."""
        return self.obligations[: self._unsettled[0]] if self._unsettled else self.obligations

    @property
    def location(self) -> Location:
        frame = self._frames[-1]
        return Location(self.offset, self._subject, frame.function.name, self._block, frame.caller)

    # Calls

    def call(
        self, callee: Pointer, arguments: Sequence[Value], kinds: Sequence[Type], result: Type
    ) -> Value:
        """Call each function that `callee` may be, and join the results."""

        def call(target: Region, offset: Int) -> Value:
            if not isinstance(target, GlobalSymbol) or offset != 0:
                raise CannotFollow("a call of a function that is not known")
            if target.alias is not None:
                return self.call(values.as_pointer(target.alias), arguments, kinds, result)
            if target.function is None:
                raise CannotFollow("a call of something that is not a function")
            self._subject = target.name
            if target.function.blocks:
                value = self._call_defined(target, RuntimeCall(arguments, kinds, result))
            elif model := runtime.model_of(target.name):
                value = model(self, RuntimeCall(arguments, kinds, result))
            else:
                value = self._gates.apply(target, arguments, kinds, result)
            return 0 if result is types.VOID else types.conform(value, result)

        return self.split(callee, call, result)

    def _call_defined(self, target: GlobalSymbol, call: RuntimeCall) -> Value:
        """A name that QIR reserves is held to its rules, even with a back end linked in."""
        model = runtime.model_of(target.name)
        if target.name.startswith(QIS) and not model:
            self._gates.apply(target, *call)
            return self._enter_back_end(target, call.arguments)
        if model and self._is_own_allocator(target):
            self._enter_back_end(target, call.arguments)
            return model(self, call)
        return self.enter(target, call.arguments)

    def _is_own_allocator(self, target: GlobalSymbol) -> bool:
        """Whether it allocates or releases qubits, and calls no other function that does."""
        if target not in self._own_allocators:
            callees = reachable_from(target) if runtime.manages_qubits(target.name) else []
            managers = [callee for callee in callees if runtime.manages_qubits(callee.name)]
            self._own_allocators[target] = managers == [target]
        return self._own_allocators[target]

    def _enter_back_end(self, target: GlobalSymbol, arguments: Sequence[Value]) -> Value:
        outer, self.is_in_back_end = self.is_in_back_end, True
        try:
            return self.enter(target, arguments)
        finally:
            self.is_in_back_end = outer

    def enter(self, target: GlobalSymbol, arguments: Sequence[Value]) -> Value:
        """Call a function that the module defines: in place, by induction or by its summary."""
        function = target.definition
        if len(arguments) < len(function.parameters):
            raise CannotFollow("a call with too few arguments")
        kinds = [parameter.type for parameter in function.parameters]
        given = tuple(map(types.conform, arguments, kinds))
        if recursion := self._recursions.get(target):
            return self._assume_call(recursion, given, function.result)
        outer = self._innermost.get(target)
        if outer and (
            outer.open_depth >= self._effort.open_iterations or self._is_spent(outer.started)
        ):
            return self._recurse(target, Arrival(self.state, given), kinds)
        if outer or not self._effort.summaries:
            return self._activate(target, given)
        if summary := self.summaries.find(target, given, self._recursions):
            self.generalized = True
            return self.summaries.apply(target, summary)
        started = clock.tick()
        value = self._activate(target, given)
        self.summaries.note_cost(target, clock.tick() - started)
        return value

    def _try(
        self, target: GlobalSymbol, arguments: tuple[Value, ...]
    ) -> tuple[Value | None, list[QirObligation]]:
        """Run a function for its summary, and give its obligations to the caller to judge."""
        start, value = len(self.obligations), None
        self._unsettled.append(start)
        with suppress(Stopped):
            value = self._activate(target, arguments)
        self._unsettled.pop()
        obligations, self.obligations[start:] = self.obligations[start:], []
        return value, obligations

    def _activate(self, target: GlobalSymbol, arguments: tuple[Value, ...]) -> Value:
        """Run the body of `target` in a new frame, and join the states that return."""
        function, outer, path = target.definition, self._innermost.get(target), self.state.path
        caller = self.location if self._frames else None
        if len(self._frames) >= self._limits.call_depth:
            raise ShareUsedUp("call_depth")
        frame = CallFrame(target, caller, path, clock.tick(), 0)
        if outer:
            frame.started = outer.started
            frame.open_depth = outer.open_depth + (outer.path is not path)
        frame.registers.update(zip((p.name for p in function.parameters), arguments, strict=True))
        frame.pending[next(iter(function.blocks))] = [Arrival(self.state, ())]
        if target not in self._schedules:
            self._schedules[target] = flow.schedule(function)
            self.visited.add(target)
            self._deadline += _FREE_STEPS * function.size
        self._frames.append(frame)
        self._innermost[target] = frame
        self._run(frame, self._schedules[target])
        self._frames.pop()
        self._innermost[target] = outer
        if caller:
            self.offset, self._subject, self._block = caller.offset, caller.subject, caller.block
        if not frame.returns:
            raise Stopped
        choose = partial(types.choose_typed, kind=function.result)
        self.state, value = state.join(frame.returns, choose)
        for region in frame.allocas:
            self.state.heap.pop(region, None)
        return value

    def _recurse(self, target: GlobalSymbol, first: Arrival, kinds: Sequence[Type]) -> Value:
        """Cover all the remaining levels of a recursion with one general level.

        The calls that this level makes of itself are not run. They are assumed to be safe and to
        change only `recursion.changes`, and the level is run again until it bears that out.
        """
        recursion = _Recursion(Induction(first, kinds, self.declared_qubits))

        def level(general: Arrival) -> tuple[list[Arrival] | None, Value | None]:
            self.state, recursion.calls = general.state, []
            try:
                value = self._activate(target, general.values)
            except Stopped:
                return recursion.calls, None
            before, after = recursion.induction.heap, self.state.heap
            changes = {r for r in before if r not in after or not memory.agree(before[r], after[r])}
            is_borne_out = changes <= recursion.changes
            recursion.changes |= changes
            return recursion.calls if is_borne_out else None, value

        self._recursions[target] = recursion
        value = self._induce(recursion.induction, level, is_loop=False)
        del self._recursions[target]
        if value is None:
            raise Stopped
        return value

    def _assume_call(self, recursion: _Recursion, given: tuple[Value, ...], result: Type) -> Value:
        recursion.calls.append(Arrival(self.state.fork(), given))
        scope, heap = recursion.induction.scope, self.state.heap
        # The callee knows the regions that this level made only by their representatives.
        for region in heap:
            if region in recursion.changes or scope.representative(region) in recursion.changes:
                heap[region] = memory.unknown()
        return types.lost(result)

    # Loops

    def _is_spent(self, started: int, obligations: int = 0) -> bool:
        """Whether a loop or recursion that began at `started` has used up its exact iterations."""
        allowance = self._effort.loop_share * self._limits.unroll
        allowance -= obligations * _STEPS_PER_OBLIGATION
        return clock.tick() > min(started + allowance, self._exact_until)

    def _induce(
        self,
        induction: Induction,
        body: Callable[[Arrival], tuple[list[Arrival] | None, T]],
        *,
        is_loop: bool,
    ) -> T:
        """Run `body` from the general state until that covers all that `body` leads to.

        `body` gives the arrivals for the next iteration, or None to ask for another run, and an
        outcome. Only the outcome and the obligations of the last run count.
        """
        self.generalized = True
        self._unsettled.append(len(self.obligations))

        def run() -> tuple[list[Arrival] | None, T]:
            del self.obligations[self._unsettled[-1] :]
            return body(induction.general())

        arrivals, outcome = run()
        while arrivals is None or induction.widen(arrivals):
            arrivals, outcome = run()
        if self._effort.invariants and arrivals:
            # Within another induction, no iteration of this loop is known to happen anyway.
            outermost = is_loop and len(self._unsettled) == 1
            is_exact = outermost and induction.find_reached_iterations(arrivals[0], self._solver)
            if induction.find_invariants(arrivals, self._solver) or is_exact:
                _, outcome = run()
        self._unsettled.pop()
        return outcome

    def _loop(self, frame: CallFrame, loop: NaturalLoop) -> None:
        """Run exact iterations while they are cheap and sure to happen, and then a general one."""
        outside, header = frame.pending, loop.header
        entering = {name: outside.pop(name) for name in list(outside) if name in loop.names}
        exits: list[LoopExits] = []

        def iterate(pending: Pending) -> tuple[list[Arrival], LoopExits]:
            """Gives the state that goes round again, if there is one, and those that leave."""
            frame.pending = pending
            self._run(frame, loop.body)
            again = pending.pop(header.name, [])
            escaped = {r: frame.registers[r] for r in loop.escaping if r in frame.registers}
            return [join_at(header, again)] if again else [], LoopExits(pending, escaped)

        started, earlier = clock.tick(), len(self.obligations)
        while entering:
            again, left = iterate(entering)
            if left.pending:
                exits.append(left)
            if not again:
                break
            if self._is_spent(started, len(self.obligations) - earlier):
                self._long_loops.add(header)
            # An iteration that some runs leave and others do not is an open one.
            if header in self._long_loops or len(exits) >= self._effort.open_iterations:
                kinds = [phi.type for phi in header.phis]
                induction = Induction(again[0], kinds, self.declared_qubits)
                left = self._induce(
                    induction, lambda at: iterate({header.name: [at]}), is_loop=True
                )
                exits.append(left)
                break
            entering = {header.name: again}
        frame.pending = outside
        frame.leave(loop, exits)

    # Blocks

    def _run(self, frame: CallFrame, items: list[BasicBlock | NaturalLoop]) -> None:
        """Run each of `items` that some state waits at, from the join of those states."""
        for item in items:
            if isinstance(item, NaturalLoop):
                self._loop(frame, item)
            elif arrivals := frame.pending.pop(item.name, None):
                self.state, chosen = join_at(item, arrivals)
                for phi, value in zip(item.phis, chosen, strict=True):
                    frame.registers[phi.result or ""] = value
                try:
                    self._run_block(frame, item)
                except CannotFollow as reason:
                    self.give_up(reason)
                except Stopped:
                    pass

    def _run_block(self, frame: CallFrame, block: BasicBlock) -> None:
        self._block, registers = block.name, frame.registers
        for instruction, self.offset in zip(block.body, block.offsets, strict=True):
            if clock.tick() > self._deadline:
                raise ShareUsedUp("unroll")
            self._subject = opcode = instruction.opcode
            operands = [registers[o] if isinstance(o, str) else o for o in instruction.operands]
            if opcode == "call":
                callee = values.as_pointer(operands[0])
                value = self.call(callee, operands[1:], instruction.types[1:], instruction.type)
            elif semantics := SEMANTICS.get(opcode):
                value = semantics(self, instruction, operands)
                if opcode == "alloca":
                    frame.allocas.append(values.as_pointer(value).cases[0].region)
            else:
                self._terminate(frame, block, instruction, operands)
            if instruction.result is not None:
                registers[instruction.result] = value

    def _terminate(
        self, frame: CallFrame, block: BasicBlock, instruction: Instruction, operands: list[Value]
    ) -> None:
        """Send the state on. A test that is not known forks it, and `unreachable` drops it."""
        if instruction.opcode == "ret":
            frame.returns.append((self.state, operands[0]))
        elif instruction.opcode == "br":
            frame.jump(block, instruction.labels[0], self.state)
        elif instruction.opcode == "switch":
            tested, *constants = map(values.as_integer, operands)
            default, *labels = instruction.labels
            for constant, label in zip(constants, labels, strict=True):
                test = terms.equal(tested, constant, instruction.types[0].bits)
                if (test := self.state.path.decide(test)) == 1:
                    default = label
                    break
                if test != 0:
                    frame.jump(block, label, self.state.fork(test))
                    self.assume(terms.negate(test))
            frame.jump(block, default, self.state)

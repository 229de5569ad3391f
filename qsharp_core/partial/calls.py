"""The interpreter's frames and calls. A call is handed to the evaluator, inlined, or shared."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.guard import checked_controls
from qsharp_core.evaluate.values import Closure, Qubit, Routine, Value
from qsharp_core.limits import Limits
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import blocks, capabilities, errors
from qsharp_core.partial.chains import Chains
from qsharp_core.partial.counted import SMALL_CODE, CountedLoops
from qsharp_core.partial.flow import STEPS, ControlFlow, JumpTarget, Thunk, do_nothing
from qsharp_core.partial.functions import Functions, SourceCall
from qsharp_core.partial.hazards import READS_LOSS, Hazards, is_harmless
from qsharp_core.partial.keeping import Keeper, SourceLoop
from qsharp_core.partial.loop_facts import LoopFacts, loop_facts
from qsharp_core.partial.loops import Loops
from qsharp_core.partial.operations import Operations
from qsharp_core.partial.pool import Pool
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability, Group
from qsharp_core.partial.strategy import Strategy
from qsharp_core.partial.tails import self_tail_calls
from qsharp_core.partial.unknowns import Choice, Opaque
from qsharp_core.program import Definition
from qsharp_core.types import QUBITS, UNIT, Cmd, Product, Type, may_hold_qubits, substitute

_DEEP_CALLS = 64
"""From this depth on, a chain is left to the evaluator whatever its size. The calls above it are
still interpreted, so that `Down(n)` can share the code of an earlier `Down(n - 1)`."""


@define(eq=False, repr=False)
class _Frame:
    """One call under way. Its assignables and its types are with the `ControlFlow`."""

    routine: Routine | None
    variables: dict[t.Var, Value]
    caller: TermSite | None
    depth: int
    conditions: int = 0
    """Those of the `Recorder` when the call began."""
    exits: dict[type, JumpTarget] = field(factory=dict)
    tail_calls: frozenset[t.Ap] = frozenset()
    argument: t.Var | None = None
    """Where a tail call leaves the argument of the next iteration."""


class CallInterpreter(ABC):
    def __init__(
        self,
        entry: Definition,
        kernels: Mapping[t.Node, str],
        strategy: Strategy,
        limits: Limits,
    ) -> None:
        self._hazards = Hazards(kernels)
        follows_loss = bool(self._hazards.of_term(entry.value) & READS_LOSS)
        self.recorder = Recorder(TermSite(entry.value), follows_loss)
        self.evaluator = Evaluator(self.recorder, limits, unrolling=True)
        self.flow = ControlFlow(self.recorder, self.evaluator, strategy)
        self.fits_early = True
        """Whether a long program is tested against its target while it is still being recorded."""
        self._kernels = kernels
        self._target = strategy.target
        self._length_when_fitted = 0
        self._limits = limits
        self._keeper = Keeper(self.flow)
        self._loops = Loops(self.flow, self._keeper, limits)
        self._counted_loops = CountedLoops(self.flow, self._keeper, limits)
        self._functions = Functions(self.flow)
        self._chains = Chains()
        self._large: set[Routine] = set()
        """The routines of which some call has been too large to leave to the evaluator."""
        self._frame = _Frame(None, {}, None, 0)
        self._recursions: dict[Routine, tuple[int, int] | None] = {}
        """Of the calls under way: the `Recorder.conditions` at the latest call of each routine,
        and how many of its calls a measurement has decided on."""
        self._loop_facts = cache(loop_facts)
        self._tail_calls = cache(self_tail_calls)

    # ap(lam(x.e); v) ↦ [v/x]e
    def apply(self, callee: Value, argument: Value, type_: Type, site: TermSite | None) -> Value:
        """`site` is that of the call, which the entry point does not have."""
        here = site or self.recorder.site
        hazards = self._hazards.of_value(callee) | self._hazards.of_value(argument)
        if not isinstance(callee, Closure):
            return Operations(self.flow, here, type_).attempt(callee.run, (0, argument))
        unbounded = is_harmless(hazards) and self._is_deep_chain(callee)
        if unbounded or (is_harmless(hazards) and callee.routine not in self._large):
            size = SMALL_CODE if self._may_compact(callee) and not unbounded else None
            value = self._hand_over(here, partial(self.evaluator.apply, callee, argument), size)
            if value is not None:
                return value
            if size:
                self._large.add(callee.routine)
        call = partial(self._call, callee, argument, type_, site)
        kernel = self._kernels.get(callee.routine.term)
        if kernel is None or self._keeper.in_kernel:
            return call()
        return self._invoke(kernel, call, here)

    def _is_deep_chain(self, callee: Closure) -> bool:
        """Whether `callee` continues a deep chain, in which there is nothing to keep or share."""
        return self._frame.depth >= _DEEP_CALLS and self._chains.is_chain(callee.routine.term)

    def _may_compact(self, callee: Value) -> bool:
        """Whether to try to shorten a call. A function of known values leaves no code anyway."""
        return self._keeper.compacts and isinstance(callee, Closure) and _is_operation(callee)

    # invoke(insn) ⇝ cinsn; invoke(qbb); cinsn′
    def _invoke(self, kernel: str, call: Thunk, site: TermSite) -> Value:
        """Inline a kernel, and then sort its code into classical parts and one quantum block."""
        # Resets of reused ids stay outside, or else calls of one kernel could not share a block.
        self.recorder.clean_free_qubits()
        body, self._keeper.in_kernel = self.recorder.body, True
        length = len(body)
        try:
            value = call()
        finally:
            self._keeper.in_kernel = False
        self.recorder.clean_free_qubits()
        body[length:] = blocks.split_kernel(body[length:], kernel, site)
        return value

    @abstractmethod
    def _term(self, term: t.Expr | t.Command) -> Value: ...

    def _operands(self, term: t.Prim | t.Builtin | t.Host | t.Extern) -> list[Value]:
        return list(map(self._term, term.operands))

    def _site(self, term: t.Term) -> TermSite:
        return TermSite(term, self._frame.caller)

    def _type(self, type_: Type) -> Type:
        if isinstance(type_, Cmd):
            type_ = type_.result
        return substitute(type_, self.flow.types) if self.flow.types else type_

    def _at(self, term: t.Term, type_: Type | None = None) -> Operations:
        result = self._type(type_ or term.type)
        return Operations(self.flow, self._site(term), result)

    def _value_of(self, var: t.Var) -> Value:
        return (self.flow.cells if var.assignable else self._frame.variables)[var]

    def _bind(self, var: t.Var, value: Value) -> None:
        (self.flow.cells if var.assignable else self._frame.variables)[var] = value

    def _hand_over(
        self, site: TermSite, run: Callable[..., Value], size: int | None = None
    ) -> Value | None:
        """Have the evaluator `run` something. Undo it and give None if it must be interpreted.

        That is so if it takes more than `size` instructions, where that is given. It is also so if
        it fails under a branch while `Fact`s are dropped or ignored, since only the interpreter
        can tell a library's `Fact` from the user's own `fail`.
        """
        flow, strategy, recorder = self.flow, self.flow.strategy, self.recorder
        flow.spend(STEPS // 2, site)
        minds_facts = recorder.conditions and (strategy.ignored or not strategy.enforces_checks)
        start = flow.checkpoint() if minds_facts or size else None
        recorder.site, pool, steps = site, recorder.pool, self.evaluator.steps_left
        try:
            if size is None:
                return run(depth=self._frame.depth)
            with suppress(errors.TooLarge), recorder.at_most(size):
                return run(depth=self._frame.depth)
        except Rejected as error:
            is_fail = isinstance(error.diagnostics[0], faults.ProgramFailed)
            if not (minds_facts and is_fail) and not (size and errors.is_past_unroll_limit(error)):
                raise self._failed(error, site, pool, is_check=not is_fail) from None
        assert start is not None
        flow.rewind(start)
        self.evaluator.steps_left = steps
        return None

    def _failed(self, error: Rejected, site: TermSite, pool: Pool, is_check: bool) -> Exception:
        """What to raise for a failure of the evaluator, which perhaps only some runs meet."""
        diagnostic = error.diagnostics[0]
        if diagnostic.span.source.library:
            diagnostic.span = site.span
        # The failed code released nothing. Under `parallel`, its ids may be listed as held back.
        if not self.evaluator.parallel:
            self.recorder.pool = pool
        return self.flow.failed(error, site, is_check)

    def _until(self, jump: type, run: Callable[[], Value], type_: Type = UNIT) -> Value:
        """Follow `run`, at the end of which commands of the class `jump` land."""
        frame = self._frame
        outer = frame.exits

        def enter(exit_: JumpTarget) -> Value:
            frame.exits = outer | {jump: exit_}
            try:
                return run()
            finally:
                frame.exits = outer

        return self.flow.scope(enter, type_)

    def _begin_iteration(self, site: TermSite) -> None:
        """Count an iteration, and refuse a program that has already shown that it cannot fit.

        That is tested each time the program has doubled in length, so that it costs little.
        """
        self.flow.spend(STEPS, site)
        recorder = self.recorder
        suspect = recorder.unwritten or (self.flow.branches and not self._target.capabilities)
        is_due = self.fits_early and len(recorder.body) > 2 * self._length_when_fitted
        if suspect and is_due and not recorder.conditions:
            self._length_when_fitted = len(recorder.body)
            capabilities.fit(recorder, Group(False, ()), self._target, site.span)

    # Callables

    def _global(self, term: t.Global) -> Value:
        return self.evaluator.closure(term.definition, tuple(map(self._type, term.type_args)))

    def _closure(self, term: t.Lam | t.Specialized) -> Value:
        routine = self.evaluator.routine(term, self.flow.types)
        return Closure(routine, tuple(map(self._value_of, routine.captures)))

    def _functor(self, term: t.Adjoint | t.Controlled) -> Value:
        def apply(operation: Value) -> Value:
            if isinstance(operation, Choice):
                return Choice(tuple((flag, apply(option)) for flag, option in operation.options))
            if isinstance(operation, Opaque):
                return operation
            return operation.inverted() if isinstance(term, t.Adjoint) else operation.controlled()

        return apply(self._term(term.operation))

    def _ap(self, term: t.Ap) -> Value:
        """A call. If a measurement chose the callee, there is a branch for each that it can be."""
        callee, argument = self._term(term.callee), self._term(term.argument)
        type_, site = self._type(term.type), self._site(term)
        frame = self._frame
        if term in frame.tail_calls and self._is_next_iteration(callee):
            assert frame.argument is not None
            self._bind(frame.argument, argument)
            self.flow.jump(frame.exits[t.Ap], (), site)
        if isinstance(callee, Closure) and self._recursions.get(callee.routine):
            # With a call for each length of an array, the length of a result follows from that of
            # the argument. A quicksort needs this to know that it returns as many items as it got.
            call = partial(self._inline_or_share, term, callee, type_=type_, site=site)
            return self._at(term).for_each_length(argument, call)
        if not isinstance(callee, Choice | Opaque):
            return self._inline_or_share(term, callee, argument, type_, site)
        return self._at(term.callee, type_).known(
            callee,
            lambda one: self._inline_or_share(term, one, argument, type_, site),
            "this callable",
        )

    def _is_next_iteration(self, callee: Value) -> bool:
        """Whether a tail call is a jump. One that is sure to happen may be shared instead."""
        frame = self._frame
        is_sure = self.recorder.conditions == frame.conditions
        return callee.routine is frame.routine and not (is_sure and self._may_compact(callee))

    def _inline_or_share(
        self, term: t.Ap, callee: Value, argument: Value, type_: Type, site: TermSite
    ) -> Value:
        """Leave the call to `functions` if the target has a use for a function here."""
        strategy = self.flow.strategy
        make: Callable[[SourceCall], Value]
        if self._may_compact(callee) and strategy.can(Capability.FUNCTIONS) and self._shares:
            make = self._functions.share
        elif strategy.can(Capability.RECURSION) and self._recurs_on_unknown(callee, term):
            make = self._functions.recur
        else:
            return self.apply(callee, argument, type_, site)
        name = term.callee.definition.name if isinstance(term.callee, t.Global) else "callable"
        operand_types = Product((self._type(term.callee.type), self._type(term.argument.type)))
        inline = partial(self.apply, type_=type_, site=site)
        return make(SourceCall(name, (callee, argument), operand_types, type_, site, inline))

    @property
    def _shares(self) -> bool:
        """Whether calls may be shared here. Not in kernels' blocks, nor under `parallel`."""
        return self._target.kernels is None and not self.evaluator.parallel

    def _recurs_on_unknown(self, callee: Value, call: t.Ap) -> bool:
        """Whether a run-time branch has led `callee`, which looks classical, to call itself."""
        if not isinstance(callee, Closure):
            return False
        if _is_operation(callee) and may_hold_qubits(self._type(call.argument.type)):
            return False
        latest = self._recursions.get(callee.routine)
        return latest is not None and self.recorder.conditions > latest[0]

    def _call(self, callee: Closure, argument: Value, type_: Type, site: TermSite | None) -> Value:
        """Inline a call: follow the callee's body in a new frame."""
        routine, here = callee.routine, site or self.recorder.site
        term = routine.term
        lam = term if isinstance(term, t.Lam) else term.form(callee.functors)
        if callee.controls:
            argument = self._join_controls(callee.controls, argument, here)
        variables = dict(zip(routine.captures, callee.captured, strict=True))

        self.flow.spend(STEPS, here)
        if self._frame.depth > self._limits.call_depth:
            raise self._limits.exceeded("call_depth", here.span)
        flow = self.flow
        outer, latest = (self._frame, flow.cells, flow.types), self._recursions.get(routine)
        conditions, measured_calls = latest or (0, 0)
        measured_calls += self.recorder.conditions > conditions
        if measured_calls > self._limits.nesting:
            raise errors.DoesNotFit(errors.MeasuredRecursion(here.span), here)
        self._recursions[routine] = self.recorder.conditions, measured_calls
        self._frame = _Frame(
            routine, variables, site, self._frame.depth + 1, self.recorder.conditions
        )
        flow.cells, flow.types = {}, routine.types
        try:
            return self._until(t.Return, partial(self._body, lam, argument), type_)
        finally:
            self._frame, flow.cells, flow.types = outer
            self._recursions[routine] = latest

    def _body(self, lam: t.Lam, argument: Value) -> Value:
        """A body that ends by calling itself is run as a loop, which a measurement may then end."""
        frame = self._frame

        def run(given: Value) -> Value:
            values = [given] if len(lam.params) == 1 else given
            frame.variables.update(zip(lam.params, values, strict=True))
            return self._term(lam.body)

        frame.tail_calls = self._tail_calls(lam)
        if not frame.tail_calls:
            return run(argument)
        cell = frame.argument = t.Var("argument", t.arrow_of(lam).param, lam.span, assignable=True)
        self._bind(cell, argument)
        site = self._site(min(frame.tail_calls, key=lambda call: call.span.start))

        def to_the_end() -> Value:
            self._begin_iteration(site)
            value = run(self._value_of(cell))
            self.flow.jump(frame.exits[t.Return], value, site)

        # This is `while true`, which only the `return` above leaves, so `leave` is never called.
        facts = LoopFacts([], returns=True, stops=True, counters=frozenset((cell,)))
        loop = SourceLoop(
            site, facts, lambda _: self._until(t.Ap, to_the_end), do_nothing, is_recursion=True
        )
        self._loops.while_(loop, lambda: True, has_known_test=True)
        raise AssertionError("only a return leaves this loop")

    def _join_controls(self, layers: int, argument: Value, site: TermSite) -> Value:
        join = Operations(self.flow, site, QUBITS)
        controls, argument = argument
        for _ in range(layers - 1):
            more, argument = argument
            controls = join.primitive(Op.ADD, [controls, more])
        if isinstance(controls, list):
            known = [each for each in controls if type(each) is Qubit]
            join.attempt(checked_controls, (known, argument))
        return controls, argument


def _is_operation(closure: Closure) -> bool:
    return isinstance(t.arrow_of(closure.routine.term).result, Cmd)

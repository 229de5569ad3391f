"""From a program to its residual: record, prune, fit to the target, and group into blocks.

If the outcome is too large or does not fit, the program is recorded again by another `Strategy`.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from attrs import evolve, frozen

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.values import Value
from qsharp_core.limits import Limits
from qsharp_core.modes import find_kernels, trace
from qsharp_core.modes.site import TermSite
from qsharp_core.modes.when import Mode
from qsharp_core.partial import blocks, capabilities, checks, errors, sharing
from qsharp_core.partial import residual as r
from qsharp_core.partial.chains import Chains
from qsharp_core.partial.errors import is_past_unroll_limit
from qsharp_core.partial.flow import ControlFlow, PathEnded
from qsharp_core.partial.interpreter import PartialInterpreter
from qsharp_core.partial.output import output_of
from qsharp_core.partial.residual import Capability
from qsharp_core.partial.strategy import Layout, Strategy, can_compact
from qsharp_core.program import Definition, Program
from qsharp_core.terms import Node
from qsharp_core.types import UNIT, Cmd, Type

SMALL_PROGRAM = 10_000
"""A program that unrolls to fewer instructions than this is unrolled, as more tools take that."""

_EVERYTHING = ~(Capability.FUNCTIONS | Capability.RECURSION)


def residualize(
    program: Program,
    entry: Definition,
    target: r.Target,
    limits: Limits,
    *,
    only_if_small: bool = False,
) -> r.Residual:
    """What is left of `entry`, which has no parameters, for `target` to do; or else `Rejected`.

    With `only_if_small`, a large program raises `TooLarge` if `target` cannot shorten it but
    another target might.
    """
    found = [] if target.kernels is None else find_kernels(program, target.kernels)
    job = _Job(entry, {kernel.value: kernel.name for kernel in found}, limits)
    first = Strategy.first(target)
    if Chains().is_chain(entry.value):
        # No layout and no target shortens a chain, so one recording is enough.
        first = first._replace(layout=Layout.UNROLLED)
    elif only_if_small:
        first = first._replace(layout=Layout.UNROLLED_IF_SMALL)
    pending = [first]
    tried: list[Strategy] = []
    refusals: list[errors.DoesNotFit] = []
    too_long: Rejected | None = None
    while pending:
        strategy = min(pending, key=lambda each: each.checks_lost)
        pending.remove(strategy)
        tried.append(strategy)
        interpreter = job.interpreter(strategy)
        try:
            return job.residual(interpreter)
        except PathEnded:
            # No path returns: each one fails, or else is in a loop that nothing leaves.
            raise interpreter.flow.failure or limits.exceeded("unroll", entry.span) from None
        except errors.TooLarge:
            if not can_compact(target):
                raise
            others = [strategy._replace(layout=Layout.COMPACT)]
        except errors.DoesNotFit as refusal:
            refusals.append(refusal)
            others = list(_asking_less(interpreter))
        except Rejected as rejected:
            if not is_past_unroll_limit(rejected) or not can_compact(target):
                raise
            too_long = too_long or rejected
            if strategy.layout is Layout.UNROLLED_IF_SMALL:
                tried.append(strategy._replace(layout=Layout.UNROLLED))
            # Steps count for more where code is compacted, so either layout may fit alone.
            layout = Layout.UNROLLED if strategy.compacts else Layout.COMPACT
            others = [strategy._replace(layout=layout)]
        pending += [each for each in others if each not in tried and each not in pending]
    raise job.explained(refusals, too_long)


def _asking_less(interpreter: PartialInterpreter) -> Iterator[Strategy]:
    """The strategies that might fit where that of `interpreter` did not."""
    flow, strategy = interpreter.flow, interpreter.flow.strategy
    enforced = {check.site for check in flow.checks if check.is_enforced}
    if hopeless := enforced and enforced & checks.uncomputable(flow.recorder, strategy.target):
        yield strategy._replace(dropped=strategy.dropped | hopeless)
        return
    if flow.compactions:
        cautious = strategy.layout is Layout.COMPACT
        yield strategy._replace(layout=Layout.CAUTIOUS if cautious else Layout.UNROLLED)
    if flow.recursions:
        # What a function returns has no cases, whereas an inlined call may give it few.
        able = strategy.target.capabilities & ~Capability.RECURSION
        yield strategy._replace(target=evolve(strategy.target, capabilities=able))
    if strategy.prefers_loops and flow.loops:
        yield strategy._replace(prefers_loops=False)
    if strategy.enforces_checks and flow.failure:
        yield strategy._replace(enforces_checks=False, dropped=frozenset())


@frozen
class _Job:
    """What stays the same from one strategy to the next."""

    entry: Definition
    kernels: dict[Node, str]
    limits: Limits

    @property
    def _result_type(self) -> Type:
        result = self.entry.type.result
        return result.result if isinstance(result, Cmd) else result

    def interpreter(self, strategy: Strategy) -> PartialInterpreter:
        return PartialInterpreter(self.entry, self.kernels, strategy, self.limits)

    def residual(self, interpreter: PartialInterpreter) -> r.Residual:
        """Record the whole program, and finish it for the target."""
        entry, flow, recorder = self.entry, interpreter.flow, interpreter.recorder
        strategy, target, site = flow.strategy, flow.strategy.target, TermSite(entry.value)
        may_give_up = strategy.layout is Layout.UNROLLED_IF_SMALL
        with recorder.at_most(SMALL_PROGRAM - 1 if may_give_up else inf):
            value, type_ = self._run(interpreter), self._result_type
        if not target.records_output:
            value, type_ = (), UNIT
        output = output_of(value, type_, flow, site, entry.span)
        body, uses = capabilities.fit(recorder, output, target, entry.span)
        checks.refuse_clones(flow.checks, target, lambda sites: self._ignoring(sites, strategy))

        shared: tuple[r.QuantumBlock, ...] = ()
        if target.kernels is not None:
            body = blocks.group(body)
            shared = sharing.share(body, site)
        functions = r.functions_called(body) if Capability.FUNCTIONS in uses else ()
        dropped = checks.warnings(flow.checks, target)
        return r.Residual(
            entry.name, body, output, recorder.peak, uses, site, shared, functions, dropped
        )

    def _run(self, interpreter: PartialInterpreter) -> Value:
        callee = interpreter.evaluator.closure(self.entry)
        return interpreter.apply(callee, (), self._result_type, None)

    def _ignoring(self, ignored: frozenset[TermSite], strategy: Strategy) -> ControlFlow:
        """Record as far as can be, for a target that lacks nothing, with some `Fail`s `ignored`."""
        target = evolve(strategy.target, capabilities=_EVERYTHING, kernels=None)
        layout = strategy.layout if strategy.compacts else Layout.UNROLLED
        interpreter = self.interpreter(Strategy(target, layout, True, True, ignored=ignored))
        interpreter.fits_early = False
        # This makes even a failure that every run meets a recorded one.
        interpreter.recorder.conditions += 1
        body = interpreter.recorder.body
        with suppress(errors.DoesNotFit, PathEnded, Rejected):
            self._run(interpreter)
        interpreter.recorder.body = body
        return interpreter.flow

    def explained(self, refusals: list[errors.DoesNotFit], too_long: Rejected | None) -> Rejected:
        """The first refusal that a measurement causes, with the chain from that measurement.

        Any other refusal comes of keeping a loop, and then the loop's length is at fault.
        """
        for refusal in refusals:
            when = trace(self.entry, refusal.site, self.limits)
            if when.mode is not Mode.C or too_long is None:
                refusal.error.labels += when.labels(refusal.error.span)
                return Rejected(refusal.error)
        assert too_long is not None
        return too_long

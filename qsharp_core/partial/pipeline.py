"""From a program to its residual: record, prune, fit to the target, and group into blocks."""

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.modes import find_kernels, trace
from qsharp_core.modes.site import Site
from qsharp_core.partial import blocks, capabilities, errors, sharing
from qsharp_core.partial import residual as r
from qsharp_core.partial.flow import Ended
from qsharp_core.partial.interpreter import Interpreter
from qsharp_core.partial.output import output_of
from qsharp_core.partial.strategy import Strategy
from qsharp_core.program import Definition, Program
from qsharp_core.terms import Node
from qsharp_core.types import UNIT, Cmd


def residualize(
    program: Program, entry: Definition, target: r.Target, limits: Limits
) -> r.Residual:
    """What is left of `entry`, which has no parameters, for `target` to do; or else `Rejected`."""
    found = [] if target.kernels is None else find_kernels(program, target.kernels)
    kernels: dict[Node, str] = {kernel.value: kernel.name for kernel in found}
    misfits, strategies = [], [Strategy.first(target)]
    for strategy in strategies:
        interpreter = Interpreter(Site(entry.value), kernels, strategy, limits)
        try:
            return _attempt(interpreter, entry, target, limits)
        except errors.Misfit as misfit:
            misfits.append(misfit)
        flow = interpreter.flow
        retreats = strategy.retreats(flow.met_loop, flow.failure is not None)
        strategies += [each for each in retreats if each not in strategies]
    first = misfits[0]
    first.error.labels += trace(entry, first.site, limits).labels(first.error.span)
    raise Rejected(first.error)


def _attempt(
    interpreter: Interpreter, entry: Definition, target: r.Target, limits: Limits
) -> r.Residual:
    recorder, site = interpreter.recorder, Site(entry.value)
    type_ = entry.type.result.result if isinstance(entry.type.result, Cmd) else entry.type.result
    try:
        value = interpreter.apply(interpreter.evaluator.closure(entry), (), type_, None)
    except Ended:
        raise interpreter.flow.failure or limits.exceeded("unroll", entry.span) from None
    if not target.records_output:
        value, type_ = (), UNIT
    output = output_of(value, type_, interpreter.flow, site, entry.span)

    body, uses = capabilities.fit(recorder, output, target, entry.span)

    shared: tuple[r.Block, ...] = ()
    if target.kernels is not None:
        body = blocks.group(body)
        shared = sharing.share(body, site)
    return r.Residual(entry.name, body, output, recorder.peak, uses, site, shared)

"""From a program to its residual: record, prune, fit to the target, and group into blocks."""

from collections.abc import Iterator

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.modes import find_kernels, trace
from qsharp_core.modes.site import Site
from qsharp_core.partial import blocks, capabilities, errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.calls import Strategy
from qsharp_core.partial.flow import Ended
from qsharp_core.partial.interpreter import Interpreter
from qsharp_core.partial.output import output_of
from qsharp_core.program import Definition, Program
from qsharp_core.terms import Node
from qsharp_core.types import UNIT, Cmd


def residualize(
    program: Program, entry: Definition, target: r.Target, limits: Limits
) -> r.Residual:
    """What is left of `entry` for `target` to do. Raises `Rejected` if that is beyond it."""
    if entry.type.param is not UNIT:
        raise Rejected(errors.EntryHasParameters(entry.span, entry.name))
    found = [] if target.kernels is None else find_kernels(program, target.kernels)
    kernels: dict[Node, str] = {kernel.value: kernel.name for kernel in found}
    misfits = []
    for strategy in _strategies(target):
        interpreter = Interpreter(Site(entry.value), kernels, strategy, limits)
        try:
            return _attempt(interpreter, entry, target, limits)
        except errors.Misfit as misfit:
            misfits.append(misfit)
    first = misfits[0]
    first.error.labels += trace(entry, first.site, limits).labels(first.error.span)
    raise Rejected(first.error)


def _strategies(target: r.Target) -> Iterator[Strategy]:
    """A kept loop or a kept check can need an unknown that the program could do without."""
    loops = r.Capability.LOOPS in target.capabilities
    guards = r.Capability.EXITS in target.capabilities
    yield Strategy(target, loops, guards)
    if loops:
        yield Strategy(target, False, guards)
    if guards:
        yield Strategy(target, loops, False)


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
        shared = blocks.share(body, site)
    return r.Residual(entry.name, body, output, recorder.peak, uses, site, shared)

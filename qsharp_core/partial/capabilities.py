"""What a residual program asks of the hardware, and the first place that asks for too much."""

from collections.abc import Iterator
from typing import NamedTuple

from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.prune import Pruner
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability
from qsharp_core.source import Span
from qsharp_core.types import BOOL, DOUBLE, INT, PAULI, RESULT

_NONE, _BRANCHING = Capability.NONE, Capability.BRANCHING

_TO_HOLD = {
    BOOL: _BRANCHING,
    INT: _BRANCHING | Capability.INTEGERS,
    PAULI: _BRANCHING | Capability.INTEGERS,
    DOUBLE: _BRANCHING | Capability.FLOATS,
}

_ABILITIES = {
    Capability.BRANCHING: "act on a measurement",
    Capability.INTEGERS: "compute with an `Int` at run time",
    Capability.FLOATS: "compute with a `Double` at run time",
    Capability.LOOPS: "run a loop whose end depends on a measurement",
    Capability.EXITS: "fail on some measurements and not on others",
    Capability.MATH: "apply this mathematical function at run time",
    Capability.INDEXED_QUBITS: "pick a qubit at run time",
    Capability.TABLES: "index an array at run time",
    Capability.FUNCTIONS: "call a function",
    Capability.RECURSION: "call a recursive function",
}


class _Use(NamedTuple):
    needs: Capability
    site: TermSite
    label: str = "this value is known only at run time"


def fit(
    recorder: Recorder, output: r.Output, target: r.Target, entry: Span
) -> tuple[r.Body, Capability]:
    """What was recorded, less its dead code, and the capabilities of `target` that it uses."""
    pruner = Pruner({leaf.value for leaf in r.leaves(output) if isinstance(leaf.value, r.Register)})
    body = pruner.prune(recorder.body)
    for register, cause in recorder.unwritten.items():
        if register in pruner.live:
            raise errors.DoesNotFit(cause.error, cause.site)
    used = _used_by_body(body, target) | _used_by_output(output, target, entry)
    for function in r.functions_called(body) if Capability.FUNCTIONS in used else ():
        used |= _used_by_body(function.body, target)
        for parameter in function.parameters:
            used |= _TO_HOLD[parameter.type]
    return body, used


def lacking(body: r.Body, target: r.Target) -> bool:
    """Whether `body`, dead code and all, asks for anything that `target` does not have."""
    return any(use.needs not in target.capabilities for use in _uses(body))


def _used_by_body(body: r.Body, target: r.Target) -> Capability:
    used = _NONE
    for needs, site, use in _uses(body):
        if missing := needs & ~target.capabilities:
            first = next(iter(missing))
            error = errors.MissingCapability(
                site.span, target.name, _ABILITIES[first], use, _advice(first, target)
            )
            raise errors.DoesNotFit(error, site)
        used |= needs
    return used


def _used_by_output(output: r.Output, target: r.Target, entry: Span) -> Capability:
    used = _NONE
    for type_, value in r.leaves(output):
        chosen = type_ is RESULT and isinstance(value, r.Register) and value.type is BOOL
        needs = _BRANCHING if chosen else _TO_HOLD.get(type_, _NONE)
        if needs is not _NONE and (missing := needs & ~target.capabilities):
            what = (
                "a `Result` that was computed"
                if chosen
                else f"a value of type `{type_.name.title()}`"
            )
            advice = _advice(next(iter(missing)), target)
            use = "this entry point returns one"
            error = errors.MissingCapability(entry, target.name, f"return {what}", use, advice)
            raise errors.DoesNotFit(error, None)
        used |= needs
    return used


def _uses(body: r.Body) -> Iterator[_Use]:
    """Reading a result is left out: the place to blame is the one that needs the answer."""
    for each in r.instructions(body):
        match each:
            case r.Gate() | r.Measure() | r.Reset():
                continue
            case r.Compute(primitive=r.Primitive.READ | r.Primitive.READ_LOSS):
                continue
            case r.Loop():
                yield _Use(_BRANCHING | Capability.LOOPS, each.site, "this loop cannot be unrolled")
            case r.If():
                yield _Use(_BRANCHING, each.site, "this needs a branch at run time")
            case r.Fail():
                yield _Use(_BRANCHING | Capability.EXITS, each.site, "only some runs get here")
            case r.Math():
                yield _Use(_BRANCHING | Capability.MATH, each.target.site)
            case r.Lookup():
                yield _Use(Capability.TABLES, each.target.site)
            case r.SelectQubit():
                yield _Use(Capability.INDEXED_QUBITS, each.id.site)
            case r.Apply(function):
                needs = Capability.FUNCTIONS
                if function.is_recursive or len(function.results) > 1:
                    needs |= Capability.RECURSION
                yield _Use(_BRANCHING | needs, function.site)
        held = r.writes(each) + (tuple(r.reads(each)) if isinstance(each, r.ExternCall) else ())
        for register in held:
            yield _Use(_TO_HOLD.get(register.type, _NONE), register.site)


def _advice(missing: Capability, target: r.Target) -> str:
    if missing is Capability.MATH:
        return "use `--profile kernels`, whose host code has the C library's functions"
    if target.capabilities is _NONE:
        return "use `--profile adaptive`"
    return "allow that capability, if the hardware has it"

"""The two questions put to inference: do the kernels obey the rules, and why is this late?"""

from collections.abc import Collection, Iterable, Iterator

from qsharp_core import terms as t
from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.limits import Limits
from qsharp_core.modes import errors
from qsharp_core.modes.inference import ModeInference
from qsharp_core.modes.shapes import ArrayModes, ClosureCode, ScalarMode, Shape, TupleModes, overall
from qsharp_core.modes.site import TermSite
from qsharp_core.modes.summary import CallContext, Need, Violation
from qsharp_core.modes.when import Mode, When, source
from qsharp_core.program import Definition, Mark, Program
from qsharp_core.source import Span
from qsharp_core.traverse import walk, written_forms
from qsharp_core.types import DOUBLE, Array, Functors, Product, Type

_REACHED = "the gate is reached through this call"
_DIAGNOSTICS = {
    Need.QUBIT: errors.LateQubit,
    Need.PARAMETER: errors.LateParameter,
    Need.CONTROL: errors.LateControl,
}


def find_kernels(program: Program, names: Collection[str]) -> list[Definition]:
    """The operations that are marked as kernels, or have one of `names`, qualified or not."""
    return [
        definition
        for definition in program.definitions
        if definition.is_operation
        and (
            Mark.KERNEL in definition.marks
            or definition.name in names
            or definition.qualified_name in names
        )
    ]


def check_kernels(program: Program, names: Collection[str], limits: Limits) -> list[Diagnostic]:
    """Hold each kernel to the rules at every call, or by itself if nothing calls it."""
    kernels = find_kernels(program, names)
    if not kernels:
        return []
    inference = ModeInference({kernel.value: kernel.name for kernel in kernels}, limits)
    violations: list[Violation] = []
    for root in _roots(program):
        violations += _violations(inference, root)
    for kernel in kernels:
        if kernel.value not in inference.invoked:
            violations += _violations(inference, kernel)
    return list(_report(violations))


def trace(entry: Definition, site: TermSite | None, limits: Limits) -> When:
    """When the value at `site`, or else whether it is reached, is known, and why.

    With no site, the question is about the value that `entry` returns.
    """
    watch: list[t.Term] = []
    while site is not None:
        watch.append(site.term)
        site = site.caller
    context = CallContext(watch=tuple(reversed(watch)))
    summary = ModeInference({}, limits).solve(
        ClosureCode(entry.value), ScalarMode(), entry.span, context
    )
    if watch or summary.result is None:
        return summary.watched
    return overall(summary.result)


def _roots(program: Program) -> list[Definition]:
    """The entry point, what nothing calls, and one of each cycle that nothing else calls."""
    users = set(program.definitions)

    def reach(definition: Definition, seen: set[Definition]) -> None:
        seen.add(definition)
        for node in walk(definition.value):
            callee = node.definition if isinstance(node, t.Global) else None
            if callee in users and callee not in seen:
                reach(callee, seen)

    def cover(candidates: Iterable[Definition]) -> list[Definition]:
        chosen: list[Definition] = []
        seen: set[Definition] = set()
        for definition in candidates:
            if definition not in seen:
                chosen.append(definition)
                reach(definition, seen)
        return chosen

    # `cover` may choose a callee before its caller, but never after. So running it again, on its
    # own choices in reverse, leaves only those that no other reaches.
    roots = {program.entry, *cover(reversed(cover(program.definitions)))}
    return [each for each in program.definitions if each in roots]


def _violations(inference: ModeInference, definition: Definition) -> Iterator[Violation]:
    value = definition.value
    forms = [Functors.NONE] if isinstance(value, t.Lam) else written_forms(value)
    for functors in forms:
        lam = value if isinstance(value, t.Lam) else value.form(functors)
        assumed = [_assume(param.type, param.span) for param in lam.params]
        argument = assumed[0] if len(assumed) == 1 else TupleModes(tuple(assumed))
        code = ClosureCode(value, Functors.ADJ in functors, int(Functors.CTL in functors))
        yield from inference.solve(
            code, argument, definition.span, CallContext()
        ).violations.values()


def _assume(type_: Type, span: Span) -> Shape:
    """A parameter of something that nothing calls: its `Double`s are at R, and the rest at C."""
    match type_:
        case Product(items):
            return TupleModes(tuple(_assume(item, span) for item in items))
        case Array(item):
            return ArrayModes(ScalarMode(), _assume(item, span))
        case _ if type_ is DOUBLE:
            return ScalarMode(
                source(Mode.R, span, "a `Double` that is passed in is a run-time value")
            )
        case _:
            return ScalarMode()


def _report(violations: list[Violation]) -> Iterator[Diagnostic]:
    """One diagnostic for each late value, however many gates it reaches, and for each gate."""
    seen: set[Span] = set()
    for need, when, place, kernel in violations:
        subjects = {place.span, *(link.span for link in when.chain[-1:])}
        if subjects & seen:
            continue
        seen |= subjects
        cause = "the kernel's own measurement" if when.mode is Mode.Q else "a run-time value"
        passed = {link.span for link in when.chain}
        calls = (Label(call, _REACHED) for call in reversed(place.calls) if call not in passed)
        labels = (*when.labels(place.span), *calls)
        yield _DIAGNOSTICS[need](place.span, kernel, cause, labels=labels)

"""The checks that a target cannot make: which they are, and whether a qubit depends on one.

A check is a `Fact`, an index, a division or the like, on a value that is known only at run time.
Where one is left out, the residual program goes on as if it had passed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from qsharp_core.diagnostics import Diagnostic, Label, Rejected
from qsharp_core.modes.site import Site
from qsharp_core.partial import capabilities, errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.flow import Check
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability
from qsharp_core.qubit_codes import QUBIT_CLONE, QUBIT_ESCAPE
from qsharp_core.source import Span
from qsharp_core.terms import Fail

QUBIT_FAULTS = (QUBIT_CLONE, QUBIT_ESCAPE)


def uncomputable(recorder: Recorder, target: r.Target) -> frozenset[Site]:
    """The sites of the `Fail`s that stand directly under a test that `target` cannot compute."""
    dependents: defaultdict[r.Register, list[r.Register | Site]] = defaultdict(list)
    pending: list[r.Register | Site] = list(recorder.unwritten)

    def note(body: r.Body, test: r.Register | None) -> None:
        for each in body:
            if isinstance(each, r.Gate):
                continue
            outcomes = [each.site] if isinstance(each, r.Fail) else list(r.writes(each))
            if not r.bodies(each) and capabilities.lacking([each], target):
                pending.extend(outcomes)
            for source in (*r.reads(each), *([test] if test else [])):
                dependents[source] += outcomes
            if isinstance(each, r.If) and test:
                dependents[test].append(each.test)
            for inner in r.bodies(each):
                note(inner, each.test if isinstance(each, r.If) else test)

    note(recorder.body, None)
    reached: set[r.Register | Site] = set()
    while pending:
        if (each := pending.pop()) not in reached:
            reached.add(each)
            pending += dependents[each] if isinstance(each, r.Register) else ()
    return frozenset(each for each in reached if isinstance(each, Site))


def warnings(checks: Iterable[Check], target: r.Target) -> tuple[Diagnostic, ...]:
    """One for each place of the user's that has a dropped check.

    A check that two qubits differ needs none, since the borrow checker has judged it already.
    """
    can_exit = Capability.EXITS in target.capabilities
    kind = errors.CheckNotComputable if can_exit else errors.CheckCannotExit
    found: dict[Span, Diagnostic] = {}
    for site, failure, is_kept in checks:
        if not is_kept and failure.code not in QUBIT_FAULTS:
            found.setdefault(site.span, kind(site.span, target.name, failure.message))
    return tuple(found.values())


def refuse_clones(
    checks: Sequence[Check],
    target: r.Target,
    checks_ignoring: Callable[[frozenset[Site]], Sequence[Check]],
) -> None:
    """Raise `Rejected` if the program is free of qubit faults only thanks to a dropped `Fact`.

    `checks_ignoring` records the program again, with the given `Fail`s doing nothing. A fault that
    some path has then, and that none has otherwise, is one that those `Fail`s kept shots from.
    """
    dropped = {each.site: None for each in checks if not each.is_kept}
    facts = [site for site in dropped if isinstance(site.term, Fail)]
    if not facts:
        return
    faults = [each for each in checks_ignoring(frozenset(facts)) if _is_qubit_fault(each)]
    usual = {each.site for each in checks_ignoring(frozenset())} if faults else set()
    for site, fault, _ in faults:
        if site not in usual:
            spans = dict.fromkeys(each.span for each in facts)
            labels = tuple(Label(span, "this check would be left out") for span in spans)
            misuse = "clone a qubit" if fault.code is QUBIT_CLONE else "use a released qubit"
            raise Rejected(errors.CheckNeeded(site.span, target.name, misuse, labels=labels))


def _is_qubit_fault(check: Check) -> bool:
    return check.failure.code in QUBIT_FAULTS

"""The checks that a target cannot make: which they are, and whether a qubit depends on one.

A check is a `Fact`, an index, a division or the like, on a value that is known only at run time.
Where one is left out, the residual program goes on as if it had passed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from qsharp_core.diagnostics import Diagnostic, Label, Rejected
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import capabilities, errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.flow import ControlFlow, RunTimeCheck
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability
from qsharp_core.qubit_codes import QUBIT_CLONE, QUBIT_ESCAPE
from qsharp_core.source import Span
from qsharp_core.terms import Fail

QUBIT_FAULTS = (QUBIT_CLONE, QUBIT_ESCAPE)


_Node: TypeAlias = r.Register | TermSite
"""A register, or the `Fail`s that have one site."""


def uncomputable(recorder: Recorder, target: r.Target) -> frozenset[TermSite]:
    """The sites of the `Fail`s that stand under a test that `target` cannot compute."""
    beyond: list[_Node] = list(recorder.unwritten)
    for each in r.instructions(recorder.body):
        if r.writes(each) and capabilities.lacking([each], target):
            beyond += r.writes(each)
    reached = _reached(beyond, _dependences(recorder.body))
    return frozenset(each for each in reached if isinstance(each, TermSite))


def warnings(checks: Iterable[RunTimeCheck], target: r.Target) -> tuple[Diagnostic, ...]:
    """One for each place of the user's that has a dropped check.

    A check that two qubits differ needs none, since the borrow checker has judged it already.
    """
    can_exit = Capability.EXITS in target.capabilities
    kind = errors.CheckNotComputable if can_exit else errors.CheckCannotExit
    found: dict[Span, Diagnostic] = {}
    for site, failure, is_enforced in checks:
        if not is_enforced and failure.code not in QUBIT_FAULTS:
            found.setdefault(site.span, kind(site.span, target.name, failure.message))
    return tuple(found.values())


def refuse_clones(
    checks: Sequence[RunTimeCheck],
    target: r.Target,
    record: Callable[[frozenset[TermSite]], ControlFlow],
) -> None:
    """Raise `Rejected` if a dropped `Fact` may be all that prevents a qubit fault in a shot.

    `record` records the program again for a target that enforces every check, and with the given
    `Fail`s doing nothing. A fault that some path has then is blamed on the `Fact`s, unless it is
    also there with them and depends on none of their measurements. In that case the path is one
    that no run takes, as the borrow checker has shown.
    """
    facts = [
        each.site for each in checks if not each.is_enforced and isinstance(each.site.term, Fail)
    ]
    faults = _qubit_faults(record(frozenset(facts))) if facts else {}
    if not faults:
        return
    usual = record(frozenset())
    edges = _dependences(usual.recorder.body)
    inputs = _reached(facts, [(to, source) for source, to in edges])
    unrelated = _qubit_faults(usual).keys() - _reached(inputs, edges)
    for site, fault in faults.items():
        if site not in unrelated:
            spans = dict.fromkeys(each.span for each in facts)
            labels = tuple(Label(span, "this check would be left out") for span in spans)
            misuse = "clone a qubit" if fault.code is QUBIT_CLONE else "use a released qubit"
            raise Rejected(errors.CheckNeeded(site.span, target.name, misuse, labels=labels))


def _qubit_faults(flow: ControlFlow) -> dict[TermSite, Diagnostic]:
    return {site: failure for site, failure, _ in flow.checks if failure.code in QUBIT_FAULTS}


def _dependences(body: r.Body, test: r.Register | None = None) -> list[tuple[_Node, _Node]]:
    """An edge from each operand, and from the `test` around an instruction, to what it decides."""
    edges: list[tuple[_Node, _Node]] = []
    for each in body:
        if isinstance(each, r.Gate):
            continue
        around = [test] if test else []
        if isinstance(each, r.If):
            edges += [(source, each.test) for source in around]
        outcomes: Sequence[_Node] = [each.site] if isinstance(each, r.Fail) else r.writes(each)
        edges += [(source, to) for source in (*r.reads(each), *around) for to in outcomes]
        for inner in r.bodies(each):
            edges += _dependences(inner, each.test if isinstance(each, r.If) else test)
    return edges


def _reached(start: Iterable[_Node], edges: Iterable[tuple[_Node, _Node]]) -> set[_Node]:
    successors: defaultdict[_Node, list[_Node]] = defaultdict(list)
    for source, to in edges:
        successors[source].append(to)
    reached: set[_Node] = set()
    pending = list(start)
    while pending:
        if (node := pending.pop()) not in reached:
            reached.add(node)
            pending += successors[node]
    return reached

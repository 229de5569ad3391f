"""The obligations that a run leaves, and the verdict on them.

An obligation is an event that must not happen on a path. Most fold to "never" and are not even
recorded. The rest wait until the run is over, because a loop may yet take its guesses back.
"""

from collections.abc import Iterator
from typing import NamedTuple

from qsharp_core.backends.verify.errors import (
    BeyondArray,
    BeyondDeclared,
    GivenTwice,
    RuleBreach,
    Unproven,
    UsedAfterLastReference,
)
from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.solver import PathSolver, Satisfiability, Witness
from qsharp_core.backends.verify.symbolic.state import PathCondition
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.diagnostics import Label
from qsharp_core.source import Source, Span

_LONGEST_CHAIN = 16
_BATCH = 16
_DOUBTS: dict[type[RuleBreach], str] = {
    GivenTwice: "two operands may be one qubit",
    BeyondDeclared: "the id may be beyond the declared count",
    UsedAfterLastReference: "a reference count may have fallen to 0",
    BeyondArray: "the index may be outside the array",
}


class Location(NamedTuple):
    """An instruction, as reached by one chain of calls."""

    offset: int
    subject: str
    function: str
    block: str
    caller: "Location | None"

    def chain(self) -> Iterator["Location"]:
        location: Location | None = self
        while location:
            yield location
            location = location.caller


class QirObligation(NamedTuple):
    location: Location
    path: PathCondition
    event: Int
    rule: str
    fault: type[RuleBreach] | str
    """What the event would be; or, if it would only be beyond the verifier, why."""
    release: int | None
    """Where the qubit in question was released."""


def line_at(source: Source, offset: int) -> Span:
    """From `offset` to the end of its line."""
    end = source.text.find("\n", offset)
    return Span(
        source, offset, offset + len(source.text[offset : None if end < 0 else end].rstrip())
    )


def in_doubt(obligations: list[QirObligation], solver: PathSolver) -> Iterator[QirObligation]:
    """Those that a quick question leaves open. Nearly all hold, so one question covers many."""
    for start in range(0, len(obligations), _BATCH):
        batch = obligations[start : start + _BATCH]
        breaches = [terms.both(each.path.about(each.event), each.event) for each in batch]
        if not solver.plainly_impossible(terms.either(*breaches)):
            yield from batch


def judge(obligations: list[QirObligation], solver: PathSolver, source: Source) -> list[RuleBreach]:
    """At most one finding for each instruction and chain of calls, in the order of the run."""
    findings: dict[frozenset[int], RuleBreach] = {}
    for obligation in in_doubt(obligations, solver):
        key = frozenset(location.offset for location in obligation.location.chain())
        earlier = findings.get(key)
        if earlier and (isinstance(obligation.fault, str) or not isinstance(earlier, Unproven)):
            continue
        answer = solver.reach(obligation.path.whole, obligation.event)
        if answer is not Satisfiability.NEVER and not (
            earlier and answer is Satisfiability.PERHAPS
        ):
            witness = None if isinstance(answer, Satisfiability) else answer
            findings[key] = _finding(obligation, witness, source)
    return list(findings.values())


def _finding(obligation: QirObligation, witness: Witness | None, source: Source) -> RuleBreach:
    """The diagnostic for an obligation that fails. Without a `witness` it is only unproven."""
    location, fault = obligation.location, obligation.fault
    callers = list({caller.offset: caller for caller in location.chain()}.values())[1:]
    names = [f"@{link.function}" for link in (*reversed(callers), location)]
    if len(callers) > _LONGEST_CHAIN:
        half = _LONGEST_CHAIN // 2
        callers, names = callers[:half] + callers[-half:], [*names[:half], "...", *names[-half:]]
    labels = [
        Label(line_at(source, caller.offset), f"reached by this call in `@{caller.function}`")
        for caller in callers
    ]
    if obligation.release is not None:
        labels.insert(0, Label(line_at(source, obligation.release), "released here"))
    notes = [f"call chain: {' -> '.join(names)}"]
    place = f"`@{location.function}`, block `%{location.block}`"
    fields = (line_at(source, location.offset), obligation.rule, location.subject, place)
    if isinstance(fault, str) or witness is None:
        reason = fault if isinstance(fault, str) else _DOUBTS.get(fault, "a qubit may be released")
        return Unproven(*fields, reason, labels=tuple(labels), notes=tuple(notes))
    if witness:
        notes.append("for example when " + ", ".join(f"{n} = {v}" for n, v in witness.items()))
    return fault(*fields, labels=tuple(labels), notes=tuple(notes))

"""The borrow checker: proves that a λQ# program never clones a qubit or uses a released one.

It interprets the program on symbolic values. The layers, from the bottom up:

    logic      integer formulas, and the solvers that decide them
    domain     qubits, arrays and closures made of those formulas
    run        the interpreter, its loops, and the ledger of obligations
    proof      runs that cover all real runs, with a contract for each operation
    witness    real runs, to show that a fault can happen
    judge      the order in which those are tried
    wording    diagnostics and contracts, in the user's terms

This module picks what to judge: the entry point, and whatever nothing calls.
"""

from collections.abc import Callable, Iterator, Mapping

from attrs import frozen

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.proof.analysis import Contracts
from qsharp_core.borrow.run.ledger import Site, Topic
from qsharp_core.borrow.run.session import Session, reachable, references
from qsharp_core.borrow.wording.conditions import clauses
from qsharp_core.borrow.wording.diagnostics import diagnose
from qsharp_core.diagnostics import Diagnostic, Severity
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Mark, Program
from qsharp_core.qubit_codes import QUBIT_CLONE, QUBIT_ESCAPE
from qsharp_core.traverse import written_forms


@frozen
class Verdict:
    diagnostics: tuple[Diagnostic, ...]
    """One for each site that fails, in source order."""
    proved: int
    refuted: int
    unproven: int
    contracts: Callable[[], Mapping[Definition, tuple[str, ...]]]
    """What each of the user's operations needs of its callers, one clause a line."""


def check(program: Program, limits: Limits) -> Verdict:
    contracts = Contracts(Session(program, limits))
    found: dict[Site, Diagnostic] = {}
    for definition, lam in uncalled(contracts.session):
        judgement = Judgement(contracts, lam, definition.span)
        judgement.settle()
        name = None if definition is program.entry else definition.name
        for site, diagnostic in diagnose(judgement, name):
            found[site] = max(found.get(site, diagnostic), diagnostic, key=_gravity)
            if diagnostic.severity is Severity.ERROR:
                contracts.session.condemned.add(site)
    for site in [site for site in found if site.topic is Topic.LOST]:
        other = found.get(Site(Topic.CLONE, site.span))
        if other and other.code is found[site].code:  # one word about a call is enough
            del found[site]
    diagnostics = sorted(found.values(), key=lambda each: (each.span.source.name, each.span.start))
    refuted = sum(map(_is_refutation, diagnostics))
    proved = sum(not site.span.source.library for site in contracts.met - found.keys())
    return Verdict(
        tuple(diagnostics), proved, refuted, len(found) - refuted, lambda: _contracts(contracts)
    )


def _is_refutation(diagnostic: Diagnostic) -> bool:
    return diagnostic.code in (QUBIT_CLONE, QUBIT_ESCAPE)


def _gravity(diagnostic: Diagnostic) -> tuple[bool, bool]:
    return diagnostic.severity is Severity.ERROR, _is_refutation(diagnostic)


def _written(definition: Definition) -> list[t.Lam]:
    """The specializations that stand in the source, the body first."""
    value = definition.value
    return [value] if isinstance(value, t.Lam) else [*map(value.form, written_forms(value))]


def _can_act(type_: types.Type) -> bool:
    """Whether a value of this type is an operation, or holds or returns one."""
    match type_:
        case types.Arrow(_, result):
            return isinstance(result, types.Cmd) or _can_act(result)
        case types.Product(items):
            return any(map(_can_act, items))
        case types.Array(item):
            return _can_act(item)
    return False


def uncalled(session: Session) -> Iterator[tuple[Definition, t.Lam]]:
    """The bodies to judge. Which they are depends on what judging the earlier ones has entered."""
    program, entered = session.program, session.entered
    active = [each for each in program.definitions if _can_act(each.type)]
    for definition in active:
        if definition is program.entry or Mark.TEST in definition.marks:
            entered.add(definition.value)
            yield definition, _written(definition)[0]
    if waiting := [each for each in active if each.value not in entered]:
        graph = {each: references(each) for each in program.definitions}
        called = {other for each in graph for other in graph[each] if other is not each}
        # What the entry point refers to and never runs is dead, and breaks no obligation.
        dead = reachable(filter(None, [program.entry]), lambda each: graph.get(each, ()))
        for definition in sorted(waiting, key=called.__contains__):
            is_wanted = definition.is_operation or definition not in called
            if is_wanted and definition.value not in entered and definition not in dead:
                entered.add(definition.value)
                yield definition, _written(definition)[0]
    for definition in active:
        yield from ((definition, lam) for lam in _written(definition)[1:] if lam not in entered)


def _contracts(contracts: Contracts) -> dict[Definition, tuple[str, ...]]:
    return {
        definition: clauses(Judgement(contracts, _written(definition)[0], definition.span))
        for definition in contracts.session.program.definitions
        if definition.is_operation
    }

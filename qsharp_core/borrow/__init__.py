"""The borrow checker: proves that a λQ# program never clones a qubit or uses a released one.

It interprets the program on symbolic values. docs/checker.md explains how, with examples. The
layers, from the bottom up:

    logic       integer formulas, and the solvers that decide them
    domain      qubits, arrays and closures made of those formulas
    run         the interpreter, its loops, and the log of obligations
    proof       runs that cover all real runs, with a summary of each callable
    witness     real runs, to show that a fault can happen
    judge       the order in which those are tried on one callable
    rulings     what a site that is not proved is called, with `wording` for the words
    schedule    which callables are judged, as `tasks`, with `storage` for the cache
    verdict     their findings, as one

All the bounds on its work are in `budgets`.
"""

from collections.abc import Iterator, Mapping, Sequence

from qsharp_core.borrow.graphs import reachable
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.proof.proofs import Proofs
from qsharp_core.borrow.proof.signatures import ProofSignature
from qsharp_core.borrow.run.calls import Observe
from qsharp_core.borrow.run.session import Session
from qsharp_core.borrow.schedule import Schedule
from qsharp_core.borrow.storage import Storage, users_mentioned
from qsharp_core.borrow.verdict import Verdict, conclude
from qsharp_core.borrow.wording.conditions import clauses
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program
from qsharp_core.services import Services

__all__ = ["Verdict", "check"]

_ON_ITS_OWN = Services()


def check(
    program: Program,
    limits: Limits,
    *,
    roots: Sequence[Definition] | None = None,
    rules: "Observe | None" = None,
    services: Services = _ON_ITS_OWN,
) -> Verdict:
    """Judge all of `program`, or else only `roots`, each as a closed program.

    `rules` makes an observer for each run, which adds obligations of its own.
    """
    session = Session(program, limits)
    storage = Storage(session, services.cache, type(rules).__name__)
    proofs = Proofs(session, storage, rules)
    schedule = Schedule(proofs, storage, services)
    if roots is None:
        schedule.judge_all()
    else:
        schedule.judge_closed(roots)
    judged = program.definitions if roots is None else reachable(roots, users_mentioned)
    return conclude(schedule, session.names, judged, lambda: _Contracts(proofs))


class _Contracts(Mapping[Definition, tuple[str, ...]]):
    """It lists the user's operations, and can be asked about the library's too."""

    def __init__(self, proofs: Proofs) -> None:
        self._proofs = proofs
        self._listed = [x for x in proofs.session.program.definitions if x.is_operation]

    def __getitem__(self, definition: Definition) -> tuple[str, ...]:
        if not definition.is_operation:
            raise KeyError(definition)
        self._proofs.session.closure(definition)
        return clauses(Judgement(self._proofs, ProofSignature(definition.value)))

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

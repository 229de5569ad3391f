"""One callable, judged: the unit of parallel work and of the cache."""

from typing import NamedTuple

from qsharp_core.borrow import budgets
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.proof.proofs import Proofs
from qsharp_core.borrow.proof.signatures import on_its_own
from qsharp_core.borrow.rulings import Outcome, Ruling, rulings
from qsharp_core.borrow.run.obligations import Site
from qsharp_core.borrow.witness.search import Search
from qsharp_core.program import Definition
from qsharp_core.types import Functors


class Task(NamedTuple):
    definition: Definition
    forms: tuple[Functors, ...]
    is_closed: bool
    """Whether it is an entry point or a test, which has no caller to put a condition on."""
    share: int
    """What the budgets of the last tiers are divided by."""
    is_probed: bool = False
    """Whether the start of a real run is checked even if all is proved."""


class TaskResult(NamedTuple):
    rulings: list[Ruling]
    entered: list[str]
    """The names of the user's bodies that it runs."""
    has_inputs: bool = True


def perform(task: Task, proofs: Proofs) -> TaskResult:
    proofs.session.closure(task.definition)
    found: dict[Site, Ruling] = {}
    entered: dict[str, None] = {}
    has_inputs = True
    for form in task.forms:
        signature = on_its_own(task.definition, form)
        summary = proofs.summaries.of(signature)
        entered.update(dict.fromkeys(summary.entered))
        search = Search(proofs.context, signature)
        if task.is_probed:
            search.probe(budgets.OVERFLOW_RUN // task.share)
        if summary.open.keys() <= found.keys() and not search.witnesses:
            continue  # It is proved, or another form has said it all.
        judgement = Judgement(proofs, signature, search)
        has_inputs = judgement.has_inputs
        judgement.settle(task.share, found)
        for ruling in rulings(judgement, None if task.is_closed else task.definition.name):
            if ruling.site not in found or ruling.outcome is Outcome.REFUTED:
                found[ruling.site] = ruling
    return TaskResult(list(found.values()), list(entered), has_inputs and not task.is_closed)

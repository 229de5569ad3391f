"""A `Fact` that would settle an undecided site.

Advice that does not work is worse than none, so each candidate is tried: the proof is made again,
with the fact assumed just before the call. Only facts that a safe program should have no quarrel
with are candidates: that the operands differ, or that an integer behind them is not negative.
"""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, islice
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.slots import same
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Term, Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.proof.analysis import ProofRun
from qsharp_core.borrow.run.flow import ActiveCall
from qsharp_core.borrow.run.obligations import Obligation
from qsharp_core.borrow.wording.operands import operand_parts, variables_behind
from qsharp_core.constants import Op
from qsharp_core.diagnostics import Fix
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables


class _Candidate(NamedTuple):
    text: str
    message: str
    meaning: Callable[[ProofRun, ActiveCall], Truth]


class _RunWithFact(ProofRun):
    """The general proof, as if a `Fact` stood before one call."""

    place: Span
    candidate: _Candidate

    def invoke(self, callee: Value, argument: Value, type_: types.Type) -> Value:
        call = self.call
        if call and call.term.span == self.place and call.callee is callee:
            self.assume(self.candidate.meaning(self, call), Reason.GUARD)
        return super().invoke(callee, argument, type_)


def settling_fact(judgement: Judgement, obligation: Obligation) -> Fix | None:
    """The edit that inserts a `Fact` which has been tried, and settles the site."""
    if obligation.call is None or not _starts_statement(span := obligation.site.span):
        return None
    for candidate in islice(_candidates(obligation), budgets.CONDITIONS_TRIED):
        run = _RunWithFact(judgement.proofs.context, judgement.signature, budgets.GENERAL)
        run.place, run.candidate = span, candidate
        if judgement.proves(obligation.site, run=run):
            return insertion(span, candidate.text, candidate.message)
    return None


def insertion(before: Span, condition: str, message: str) -> Fix:
    """A `Fact` in front of a statement, on a line of its own if the statement has one."""
    source, start, _ = before
    namespace = "Microsoft.Quantum" if "Microsoft.Quantum." in source.text else "Std"
    lead = source.text[source.text.rfind("\n", 0, start) + 1 : start]
    fact = f'{namespace}.Diagnostics.Fact({condition}, "{message}");'
    text = fact + (" " if lead.strip() else "\n" + lead)
    return Fix(f"State that `{condition}`", Span(source, start, start), text)


def _starts_statement(span: Span) -> bool:
    """Whether a statement may be inserted here, as it may not in `q => CNOT(a, q)`."""
    lines = span.source.text[max(0, span.start - 2_000) : span.start]
    return re.sub(r"//.*", "", lines).rstrip().endswith(("{", ";", "}"))


def _candidates(obligation: Obligation) -> Iterator[_Candidate]:
    assert obligation.call
    call = obligation.call.blamed
    qubits = _qubit_operands(call)
    pairs = [(a, b) for a, b in combinations(qubits, 2) if same(qubits[a][1], qubits[b][1])]
    if pairs:
        text = " and ".join(f"{_text(qubits[a][0])} != {_text(qubits[b][0])}" for a, b in pairs)

        def differ(run: ProofRun, call: ActiveCall) -> Truth:
            now = _qubit_operands(call)
            return f.negate(f.some(run.log.same(now[a][1], now[b][1]) for a, b in pairs))

        yield _Candidate(text, "These qubits must differ.", differ)
    prover = Prover(budgets.CONDITION_WORK)
    for var in variables_behind(call.frame, [call.term.argument]):
        number = obligation.variables.get(var)
        is_named = not var.generated and var in free_variables(call.term)
        if var.type is types.INT and isinstance(number, Term) and is_named:
            path = obligation.path.extended(f.nonnegative(number), Reason.GUARD)
            if not prover.ask(path, obligation.condition, Effort.THOROUGH).possible:
                yield _Candidate(f"{var.name} >= 0", "It must not be negative.", _is_natural(var))


def _is_natural(var: t.Var) -> Callable[[ProofRun, ActiveCall], Truth]:
    return lambda _, call: f.nonnegative(v.as_int(call.frame.read(var)))


def _qubit_operands(call: ActiveCall) -> dict[Span, tuple[t.Expr, v.Qubit]]:
    """Those that can be written again. A generated variable may hold the result of an operation."""
    return {
        term.span: (term, value)
        for term, value in operand_parts(call.term.argument, call.argument)
        if isinstance(value, v.Qubit) and not any(var.generated for var in free_variables(term))
    }


def _text(term: t.Expr) -> str:
    is_index = isinstance(term, t.Prim) and term.op is Op.INDEX
    text = " ".join(term.span.text.split())
    return text if is_index or isinstance(term, t.Local | t.Proj | t.Ap) else f"({text})"

"""The proof of one callable on its own: the cheap tier, and then the general one if need be."""

from collections.abc import Callable

from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import GENERAL, SEPARATION, Tier
from qsharp_core.borrow.domain.templates import Formals
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic.nodes import Kind, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.logic.substitution import encode
from qsharp_core.borrow.names import written_form
from qsharp_core.borrow.proof.analysis import Context, ProofRun
from qsharp_core.borrow.proof.results import Results
from qsharp_core.borrow.proof.signatures import ProofSignature, premises, run_alone
from qsharp_core.borrow.proof.summaries import Contract, Store, Summaries, Summary
from qsharp_core.borrow.run.calls import Observe
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.obligations import Site, Topic, Unproved
from qsharp_core.borrow.run.session import Session
from qsharp_core.services import Json


class Proofs:
    """The proofs of one program."""

    def __init__(self, session: Session, store: Store, observe: "Observe | None") -> None:
        self.session = session
        self.summaries = Summaries(session, self._summarise, store)
        results = Results(self.summaries, lambda signature: self.start(signature, GENERAL))
        self.context = Context(session, self.summaries, results, observe)
        self._open_runs: dict[ProofSignature, ProofRun] = {}

    def start(self, signature: ProofSignature, tier: Tier, budget: int | None = None) -> ProofRun:
        return ProofRun(self.context, signature, tier, budget)

    def alone(self, signature: ProofSignature) -> ProofRun:
        """The run behind a summary, which has more to say of the sites that it left open."""
        return self._open_runs.pop(signature, None) or self._cheapest(signature)[0]

    def finish(self, run: ProofRun, premise: Callable[[Formals], Truth] | None = None) -> Summary:
        """Make `run`, which may assume `premise` of its parameters, and say what it has shown."""
        signature = run.signature

        def prepare(given: Value) -> None:
            formals = run.formals[0]
            conditions = premises(formals.numbers(given)) if signature.premises else []
            for number in signature.premises:
                run.assume(conditions[number], Reason.GUARD)
            run.assume(premise(formals) if premise else True, Reason.GUARD)

        parameters, end, consumes = self.summaries.parameters(signature), None, True
        try:
            given, ended = run_alone(run, signature, parameters, prepare)
            end = ended[0].path if ended else None
            consumes = bool(run.observer and run.observer.finish(given if ended else ()))
            run.log.judge_releases()
        except Exhausted:
            if run.tier is SEPARATION:
                raise
            run.log.open.setdefault(Site(Topic.LOST, run.span), [])
            end, run.may_have_failed, run.was_held_back = PathCondition(), True, True
            run.was_cut_short = True
        finally:
            run.prover.close()
        return _summary(run, end, consumes=consumes and run.observer is not None)

    def _cheapest(self, signature: ProofSignature) -> tuple[ProofRun, Summary]:
        sketch = self.start(signature, SEPARATION)
        sketch.log.stops_at = lambda site: True
        try:
            return sketch, self.finish(sketch)
        except (Unproved, Exhausted):
            run = self.start(signature, GENERAL)
        run.assumes = sketch.assumes
        origin = written_form(signature.code, signature.form)
        if (
            origin is not None
            and origin != signature.form
            and not signature.premises
            and not run.assumes
        ):
            # What has defeated the solvers in a body will do so in its generated forms too.
            written = self.summaries.of(signature._replace(form=origin))
            run.log.hopeless, run.assumes = written.open, set(written.assumes)
            if written.was_cut_short:
                run.steps = written.cost
        return run, self.finish(run)

    def _summarise(self, signature: ProofSignature) -> Summary:
        run, summary = self._cheapest(signature)
        definition = self.session.definitions.get(signature.code)
        if summary.open and not summary.assumes and definition and not definition.in_library:
            self._open_runs[signature] = run
            if len(self._open_runs) > budgets.KEPT_RUNS:
                del self._open_runs[next(iter(self._open_runs))]
        return summary


def _summary(run: ProofRun, end: PathCondition | None, *, consumes: bool) -> Summary:
    """`end` is the path on which the callable returns, or None if it never does."""
    log, keys = run.log, run.formals[0].keys
    pairs = {
        (keys[a], keys[b]): None
        for a, b in log.pairs
        if a in keys and b in keys and not (a.name > b.name and (b, a) in log.pairs)
    }
    contract = Contract(
        pairs=tuple(pairs),
        touched=tuple(keys[root] for root in log.touched if root in keys),
        forms=tuple(log.forms),
        passes_large_integers=log.passes_large_integers,
        separates_function_inputs=_separates_function_inputs(run),
        releases=log.releases.changes_arguments,
        is_observed=bool(run.observer and run.observer.changes_arguments),
        consumes=consumes,
    )
    ensures, is_all = _ensured(run.formals[0], end) if end else ((False,), True)
    return Summary(
        contract=contract,
        open={site: run.tried.get(site, 0) for site in log.open},
        ensures=ensures,
        may_fail=run.may_have_failed or not is_all,
        entered=tuple(run.entered),
        cost=run.steps,
        was_cut_short=run.was_cut_short,
        assumes=frozenset(run.assumes),
    )


def _separates_function_inputs(run: ProofRun) -> bool:
    """In `a -> b -> () => CNOT(a, b)` the proof needs `b` apart from `a`, which came before it."""
    if not run.function_inputs:
        return False
    order = {root: number for number, each in enumerate(run.formals) for root in each.keys}
    later = (max(order.get(a, 0), order.get(b, 0)) for a, b in run.log.pairs)
    return not run.function_inputs.isdisjoint(later)


def _ensured(formals: Formals, end: PathCondition) -> tuple[tuple[Json, ...], bool]:
    """The facts on `end` that a caller can be told, and whether they are all of its guards."""
    variables = [scalar.symbol() for scalar in formals.scalars]
    visible = {scalar.symbol for scalar in formals.scalars}
    told = [x for x in end.facts() if x.support <= visible and x.size <= budgets.ENSURED_SIZE]
    told = told[-budgets.ENSURED_FACTS :]
    guards = [step.fact for step in end.since(None) if step.reason is not Reason.BOUND]
    is_all = all(
        part in told
        for fact in guards
        if not isinstance(fact, bool)
        for part in (fact.args if fact.kind is Kind.AND else [fact])
    )
    return tuple(encode(fact, variables) for fact in told), is_all

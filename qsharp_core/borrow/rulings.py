"""What each site that a judgement has not proved is to be called.

    a run breaks it, and no choice of arguments helps     refuted         `qubit-clone` and so on
    it is safe for some arguments and not for others      conditional     `qubit-precondition`
    neither a proof nor such a run                        undecided       `qubit-unproven`

A closed program has no caller to put a condition on, so there every fault is a refutation.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain.shapes import ITEM
from qsharp_core.borrow.graphs import reachable
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.logic import axioms
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Formula, Kind, Symbol, Truth, support
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.obligations import (
    OF_LIFETIMES,
    Obligation,
    Site,
    Topic,
    is_about_aliasing,
)
from qsharp_core.borrow.witness.search import Witness
from qsharp_core.borrow.wording import conditions, diagnostics
from qsharp_core.borrow.wording.conditions import Condition
from qsharp_core.diagnostics import Diagnostic


class Outcome(IntEnum):
    INHERITED = 0
    """Undecided in a callee, and not looked at again here."""
    UNDECIDED = 1
    CONDITIONAL = 2
    REFUTED = 3


class Ruling(NamedTuple):
    site: Site
    outcome: Outcome
    diagnostic: Diagnostic


def rulings(judgement: Judgement, name: str | None) -> list[Ruling]:
    """`name` is that of a callable that is judged on its own, and None for a closed program."""
    search, name = judgement.search, name if judgement.has_inputs else None
    calls = [site for site in judgement.open if site.topic is Topic.CONTRACT]
    found = []
    for site, witness in list(search.witnesses.items()):
        # One call that breaks a contract is one fault, however many gates under it then clone.
        cause = next((call for call in calls if call.span in witness.spans()), None)
        if cause is None or site in judgement.open or not is_about_aliasing(site):
            found.append(_ruling(judgement, name, site, witness))
        elif search.witness(cause) is witness:
            found.append(_ruling(judgement, name, cause, witness))
    # A doubt about a call is moot where a fault of the same kind was shown under it.
    shown = {(site.topic, span) for site, each in search.witnesses.items() for span in each.spans()}
    undecided = [
        site
        for site in judgement.undecided()
        if site.topic is not Topic.OBSERVED or site not in shown
    ]
    if not search.is_exhaustive and all(each.outcome is not Outcome.REFUTED for each in found):
        # A warning about one fault under a call that was not followed says nothing of the rest.
        undecided += [x for x in judgement.open if x.topic is Topic.LOST and x not in undecided]
    return found + [_ruling(judgement, name, site, None) for site in undecided]


def _ruling(judgement: Judgement, name: str | None, site: Site, witness: Witness | None) -> Ruling:
    obligations = judgement.open.get(site, [])
    sure = witness.obligation if witness else next((x for x in obligations if x.is_sure), None)
    if name and (condition := _condition(judgement, site, witness)):
        diagnostic = diagnostics.conditional(site, name, condition, witness, obligations)
        return Ruling(site, Outcome.CONDITIONAL, diagnostic)
    may_be_a_guess = witness and witness.has_given_back and site.topic in OF_LIFETIMES
    if sure and not may_be_a_guess:
        return Ruling(sure.site, Outcome.REFUTED, diagnostics.refuted(sure))
    outcome = Outcome.UNDECIDED if obligations else Outcome.INHERITED
    return Ruling(site, outcome, diagnostics.unproven(judgement, site))


def _condition(judgement: Judgement, site: Site, witness: Witness | None) -> Condition | None:
    """What callers could do to make the site safe, if it is up to them."""
    obligations = judgement.general.log.open.get(site, [])
    if site.topic is Topic.OBSERVED:
        return conditions.usual(judgement, site)
    takes_callables = any(isinstance(leaf, types.Arrow) for leaf in judgement.inputs.values())
    if site.topic in OF_LIFETIMES and takes_callables:
        return conditions.nothing_kept(judgement, site)
    if not is_about_aliasing(site) or site.topic is Topic.LOST:
        return None
    # A callable argument may be one that takes a qubit twice, so that is never sure to fault.
    topic = witness.obligation.site.topic if witness else site.topic
    is_up_to_callable = topic is Topic.ASSUMED and (takes_callables or witness is not None)
    if witness and not is_up_to_callable and _is_unavoidable(judgement, site, obligations):
        return None
    if simple := conditions.sufficient(judgement, site):
        return simple
    given, returned = _input_symbols(judgement), judgement.general.assumed
    is_real = any(
        each.symbols() & returned or (each.is_exact and each.symbols(Reason.DECISION) & given)
        for each in obligations
    )
    return conditions.restated(site) if witness or is_up_to_callable or is_real else None


def _input_symbols(judgement: Judgement) -> set[Symbol]:
    return {symbol for formals in judgement.general.formals for symbol in formals.symbols}


def _is_unavoidable(judgement: Judgement, site: Site, obligations: Sequence[Obligation]) -> bool:
    """Whether a site that some run breaks is broken whenever it is reached, or for all arguments.

    A run that passes it shows otherwise. Where the fault turns on something that a few runs cannot
    cover, such as a double or the items of an array, the want of such a run shows nothing.
    """
    given = _input_symbols(judgement)
    if obligations and all(x.is_exact and not given & _depends_on(x) for x in obligations):
        return True  # It is up to a measurement or a draw, and any outcome counts.
    prover = Prover(budgets.CONDITION_WORK)
    doubtful = [each for each in obligations if not _is_certain(prover, each)]
    if _has_sampled_inputs(judgement) and (doubtful or not obligations):
        formals = judgement.general.formals
        scalars = {scalar.symbol for each in formals for scalar in each.scalars}
        items = given - scalars
        symbols = {symbol for each in doubtful for symbol in each.symbols(Reason.DECISION)}
        if not obligations or any(x in items or not x.exact for x in symbols):
            return False
    models = [model for each in doubtful for model in _ways_round(prover, each)]
    return not judgement.search.may_pass(site.span, models[: budgets.PASSING_MODELS])


def _depends_on(obligation: Obligation) -> set[Symbol]:
    """What decides whether a site faults, with all that a `Fact` or a draw's bounds tie to it."""
    steps = obligation.path.since(None)
    ties = [support(step.fact) for step in steps if step.reason is Reason.GUARD]

    def tied(symbol: Symbol) -> list[Symbol]:
        return [other for tie in ties if symbol in tie for other in tie]

    return set(reachable(obligation.symbols(Reason.DECISION), tied))


def _has_sampled_inputs(judgement: Judgement) -> bool:
    return any(
        leaf in (types.DOUBLE, types.STRING)
        or isinstance(leaf, types.Arrow)
        or (ITEM in key and not types.may_hold_qubits(leaf))
        for key, leaf in judgement.inputs.items()
    )


def _is_certain(prover: Prover, obligation: Obligation) -> bool:
    """Whether the path alone implies a clash.

    For `Controlled op([qs[k]], qs)` the clash is p = k for some position p, so p is solved for.
    """
    for clash in obligation.clashes:
        condition = clash.condition
        for equation in _comparisons(clash.condition):
            atoms = axioms.atoms_in(equation, set()) if equation.kind is Kind.EQ else ()
            position = next((x for x in atoms if axioms.is_array_position(x)), None)
            if position and (at := axioms.solve(equation.args[0], 0, position)) is not None:
                condition = f.both(f.nonnegative(at), Substitution({position: at})(condition))
                break
        if prover.proves(obligation.path, condition, Effort.THOROUGH):
            return True
    return False


def _ways_round(prover: Prover, obligation: Obligation) -> Iterator[Model]:
    """Models of the site being safe, with each test that bears on it going either way.

    That finds the arguments for `qs[n > 1000 ? 1 | 0]`, which no small random run would.
    """
    path, safe = obligation.path, f.negate(obligation.condition)
    decisions = [step.fact for step in path.since(None) if step.reason is Reason.DECISION]
    atoms = axioms.atoms_in(f.both(safe, *decisions), set())
    tests = [x for atom in atoms if atom.kind is Kind.ITE for x in _comparisons(atom.args[0])]
    tests += [x for x in _comparisons(f.both(safe, *decisions)) if _is_about_inputs(x)]
    either_way = [x for test in dict.fromkeys(tests) for x in (test, f.negate(test))]
    for extra in [True, *either_way][: 2 * budgets.PASSING_MODELS]:
        if model := prover.ask(path, f.both(safe, extra), Effort.THOROUGH).model:
            yield model


def _is_about_inputs(formula: Formula) -> bool:
    return all(symbol.origin for symbol in formula.support)


def _comparisons(formula: Truth) -> Iterator[Formula]:
    if isinstance(formula, Formula):
        if formula.kind is Kind.AND or formula.kind is Kind.OR:
            for each in formula.args:
                yield from _comparisons(each)
        else:
            yield formula

"""Contracts in the user's terms.

What an operation needs of its integers is found by trying simple conditions on its parameters,
until one is enough to prove a site and still lets a run reach it.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from qsharp_core.borrow.domain.shapes import ArrayShape, Formals
from qsharp_core.borrow.domain.values import Root
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Term, Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.proof.summaries import integers, premises
from qsharp_core.borrow.run.ledger import Finding, Site, Topic
from qsharp_core.borrow.wording.operands import excerpt

_MAX_WORK = 100_000
_MAX_TRIALS = 3


def clauses(judgement: Judgement) -> tuple[str, ...]:
    """The contract of the operation that is being judged."""
    run = judgement.general
    order = {root: n for n, root in enumerate(x for each in run.formals for x in each.keys)}
    pairs = sorted({tuple(sorted(order[root] for root in pair)) for pair in run.ledger.pairs})
    roots = list(order)
    apart = [_apart(roots[m], roots[n]) for m, n in pairs]
    others = [sufficient(judgement, site) or restated(site) for site in run.ledger.findings]
    return tuple(dict.fromkeys(apart + others))


def _apart(a: Root, b: Root) -> str:
    first, second = (f"`{root.name.removesuffix('[]')}`" for root in (a, b))
    if a is b:
        return f"{first} holds no qubit twice"
    if not a.dimensions and not b.dimensions:
        return f"{first} and {second} are different qubits"
    return f"{first} and {second} share no qubit"


def restated(site: Site) -> str:
    """The obligation itself, for want of a simpler condition."""
    where = f"`{excerpt(site.span)}`, on line {site.span.line},"
    if site.topic is Topic.ASSUMED:
        return f"the callable in {where} can take one qubit twice"
    if site.topic is Topic.CLONE:
        return f"the qubits in {where} all differ"
    return f"{where} is safe for the arguments given"


def sufficient(judgement: Judgement, site: Site) -> str | None:
    """A simple condition on the parameters under which `site` is proved."""
    run = judgement.general
    findings = [each for each in run.ledger.findings.get(site, ()) if not each.inherited]
    for conditions in islice(_promising(run.prover, run.formals[0], findings), _MAX_TRIALS):
        if judgement.proves(site, partial(_restated_for, f.every(conditions), run.formals[0])):
            return "`" + " and ".join(map(show, conditions)) + "`"
    return None


def _restated_for(condition: Truth, old: Formals, new: Formals) -> Truth:
    return Substitution(old.assignment(new.value()))(condition)


def _promising(
    prover: Prover, formals: Formals, findings: Sequence[Finding]
) -> Iterator[Sequence[Truth]]:
    """Conditions that rule out `findings`, and not by ruling out all but tiny registers."""
    limit = prover.work + _MAX_WORK
    lengths = [each.symbol() for each in formals.scalars if isinstance(each.shape, ArrayShape)]
    sizeable = f.every(f.less(1, length) for length in lengths)

    def suffices(conditions: Sequence[Truth]) -> bool:
        paths = [each.path.extended(f.every(conditions), Reason.GUARD) for each in findings]
        return (
            prover.work < limit
            and not any(
                prover.ask(path, each.condition, Effort.THOROUGH).possible
                for path, each in zip(paths, findings, strict=True)
            )
            and any(prover.ask(path, sizeable, Effort.THOROUGH).genuine for path in paths)
        )

    numbers = integers(formals, formals.value())
    signs = [sign for sign in map(f.nonnegative, numbers) if sign is not True]
    simple = [each for each in _simple(numbers) if isinstance(each, Formula)]
    for background in [[], signs] if signs else [[]]:
        for condition in simple:
            if suffices(needed := list(dict.fromkeys([*background, condition]))):
                for sign in background:
                    fewer = [each for each in needed if each is not sign]
                    needed = fewer if fewer and suffices(fewer) else needed
                yield needed


def _simple(numbers: Sequence[Int]) -> Iterator[Truth]:
    yield from (f.negate(f.is_zero(x)) for x in numbers)
    yield from sorted(
        premises(numbers), key=lambda each: getattr(each, "kind", None) is not Kind.NE
    )
    yield from (f.at_most(least, x) for least in (3, 4, 5) for x in numbers)
    yield from (f.equal(f.remainder(x, 2), parity) for parity in (0, 1) for x in numbers)
    yield from (f.at_most(f.add(x, x), y) for x in numbers for y in numbers if x is not y)


def show(comparison: Truth) -> str:
    """One of the simple conditions, as Q#."""
    assert isinstance(comparison, Formula)
    constant, coefficients = f.linear(comparison.args[0])
    left = [_times(c, x) for x, c in coefficients.items() if c > 0]
    right = [_times(-c, x) for x, c in coefficients.items() if c < 0]
    relation = {Kind.GE: ">=", Kind.EQ: "==", Kind.NE: "!="}[comparison.kind]
    if right and constant == -1 and comparison.kind is Kind.GE:
        relation, constant = ">", 0
    if constant or not right:
        right.append(str(-constant))
    return f"{' + '.join(left)} {relation} {' + '.join(right)}"


def _times(weight: int, atom: Term) -> str:
    if atom.kind is Kind.REMAINDER:
        return f"{_times(1, atom.args[0])} % {atom.args[1]}"
    return str(atom.head.name) if weight == 1 else f"{weight} * {atom.head.name}"

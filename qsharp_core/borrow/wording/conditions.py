"""Contracts and preconditions in the user's terms.

What an operation needs of its integers is found by trying simple conditions on its parameters,
until one is enough to prove a site and still lets a run reach it.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import GENERAL
from qsharp_core.borrow.domain.shapes import CAPTURED, ArrayShape, Simple
from qsharp_core.borrow.domain.templates import Formals
from qsharp_core.borrow.domain.values import Root
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.axioms import atoms_in
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Term, Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.proof.signatures import premises
from qsharp_core.borrow.run.obligations import Obligation, Site, Topic
from qsharp_core.borrow.wording.advice import insertion
from qsharp_core.borrow.wording.operands import excerpt
from qsharp_core.diagnostics import Fix
from qsharp_core.source import Span


class Condition(NamedTuple):
    text: str
    fix: Fix | None = None
    """A `Fact` that states it at the top of the body."""


def clauses(judgement: Judgement) -> tuple[str, ...]:
    """The contract of the operation that is being judged."""
    run = judgement.general
    formals = run.formals[0]
    order = {root: number for number, root in enumerate(formals.keys)}
    own = (pair for pair in run.log.pairs if all(root in order for root in pair))
    pairs, roots = sorted({tuple(sorted(order[x] for x in pair)) for pair in own}), list(order)
    apart = [_apart(formals, roots[m], roots[n]) for m, n in pairs]
    others = [(sufficient(judgement, site) or restated(site)).text for site in run.log.open]
    return tuple(dict.fromkeys(apart + others))


def _apart(formals: Formals, a: Root, b: Root) -> str:
    def named(root: Root) -> str:
        name = f"`{root.name.removesuffix('[]')}`"
        return f"what {name} has captured" if CAPTURED in formals.keys[root] else name

    if a is b:
        return f"{named(a)} holds no qubit twice"
    if not a.dimensions and not b.dimensions:
        return f"{named(a)} and {named(b)} are different qubits"
    return f"{named(a)} and {named(b)} share no qubit"


def restated(site: Site) -> Condition:
    """The obligation itself, for want of a simpler condition."""
    where = f"`{excerpt(site.span)}`"
    if site.topic is Topic.ASSUMED:
        return Condition(f"the qubits in {where} all differ, or the callable can take one twice")
    if site.topic is Topic.CLONE or site.topic is Topic.CONTRACT:
        return Condition(f"the qubits in {where} all differ")
    return Condition(f"{where} is safe for the arguments given")


def nothing_kept(judgement: Judgement, site: Site) -> Condition | None:
    """In `use q = Qubit(); return f(q);`, `q` escapes only if `f` returns it."""
    run = judgement.proofs.start(judgement.signature, GENERAL)
    run.gives_back = False
    text = "its callable arguments return none of the qubits that they are given"
    return Condition(text) if judgement.proves(site, run=run) else None


def usual(judgement: Judgement, site: Site) -> Condition | None:
    """That the arguments are nothing unusual, if `site` is proved under that."""

    def premise(formals: Formals) -> Truth:
        return f.every(
            f.at_most(0 if shape is Simple.INT else 2, symbol())
            for symbol, _, shape in formals.scalars
            if shape is Simple.INT or isinstance(shape, ArrayShape)
        )

    text = "its integers are not negative and its arrays hold two items or more"
    return Condition(text) if judgement.proves(site, premise) else None


def sufficient(judgement: Judgement, site: Site) -> Condition | None:
    """A simple condition on the parameters under which `site` is proved."""
    formals, obligations = judgement.general.formals[0], judgement.general.log.open.get(site)
    candidates = (
        _promising(formals, obligations) if obligations and obligations[0].answer.model else ()
    )
    for conditions in islice(candidates, budgets.CONDITIONS_TRIED):
        if judgement.proves(site, partial(_restated_for, f.every(conditions), formals)):
            text = " and ".join(map(show, conditions))
            return Condition(f"`{text}`", _fact_at_top(judgement.signature.code, text))
    return None


def _fact_at_top(code: t.Lam | t.Specialized, condition: str) -> Fix | None:
    """A field is named by its position, as in `pair.0`, and that is not Q#."""
    if "." in condition or (isinstance(code, t.Specialized) and len(code.written) > 1):
        return None
    source, start, end = code.span
    opening = re.search(r"\{\s*(body\b[^{]*\{\s*)?", re.sub(r"//.*", _blank, code.span.text))
    if opening is None or start + opening.end() >= end:
        return None
    at = start + opening.end()
    return insertion(Span(source, at, at), condition, "The arguments must meet this condition.")


def _blank(comment: re.Match[str]) -> str:
    return " " * len(comment.group())


def _restated_for(condition: Truth, old: Formals, new: Formals) -> Truth:
    return Substitution(old.assignment(new.value()))(condition)


def _promising(formals: Formals, obligations: Sequence[Obligation]) -> Iterator[Sequence[Truth]]:
    """Conditions that rule out `obligations`, and not by ruling out all but tiny registers."""
    prover = Prover(budgets.CONDITION_WORK)
    lengths = [each.symbol() for each in formals.scalars if isinstance(each.shape, ArrayShape)]
    sizeable = f.every(f.less(1, length) for length in lengths)
    counterexamples: list[Model] = [x.answer.model for x in obligations if x.answer.model]

    def suffices(conditions: Sequence[Truth]) -> bool:
        # A condition that a known counterexample meets, or does not mention, cannot rule it out.
        for model in counterexamples:
            if all(
                model.holds(x) or {*atoms_in(x, set())}.isdisjoint(model.atoms) for x in conditions
            ):
                return False
        paths = [each.path.extended(f.every(conditions), Reason.GUARD) for each in obligations]
        for path, each in zip(paths, obligations, strict=True):
            if prover.work > budgets.CONDITION_WORK:
                return False
            if (answer := prover.ask(path, each.condition, Effort.THOROUGH)).possible:
                counterexamples.extend(filter(None, [answer.model]))
                return False
        return any(prover.ask(path, sizeable, Effort.THOROUGH).possible for path in paths)

    numbers = formals.numbers(formals.value())[: budgets.COMPARED_INTEGERS]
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

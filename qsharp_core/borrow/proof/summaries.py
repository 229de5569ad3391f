"""Contracts: what an operation needs of its callers, inferred once for each shape of argument.

The body is run on formal arguments whose qubits all differ. If that proves every obligation, the
contract is just the pairs of arguments that the proofs needed apart. If it does not, the operation
needs something of its integers too, and its body is run again at each call.

A recursive call is given the contract so far, starting from none, until that stops growing.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from attrs import define, evolve, field

from qsharp_core.borrow.domain.shapes import Formals, Key, Simple, TupleShape, closures_in, shape_of
from qsharp_core.borrow.domain.values import Bindings, Closure, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.run.calls import parameter_names
from qsharp_core.borrow.run.claims import comparisons
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.ledger import Finding, Site
from qsharp_core.borrow.run.session import Session
from qsharp_core.terms import Lam

if TYPE_CHECKING:
    from qsharp_core.borrow.proof.analysis import Analysis

_MAX_VARIANTS = 4
"""How many contracts of one body may be under way at once."""
_SESSION_STEPS = 30_000_000
_MAX_ENSURED = 6
_MAX_ENSURED_SIZE = 12
_MAX_COMPARED = 5


class Signature(NamedTuple):
    """A body, and all that it is told about what it captured and what it is given."""

    lam: Lam
    types: Bindings
    shape: TupleShape
    premises: frozenset[int] = frozenset()
    """The numbers of the `premises` that hold of its integers."""


def signature(closure: Closure, lam: Lam, argument: Value) -> Signature:
    return Signature(
        lam, closure.types, TupleShape((shape_of(closure.captured), shape_of(argument)))
    )


def formals_of(signature: Signature) -> Formals:
    names = {(1, *key): name for key, name in parameter_names(signature.lam).items()}
    return Formals(signature.shape, names)


def integers(formals: Formals, value: Value) -> list[Int]:
    """The integers and lengths of a value that has the shape of `formals`."""
    numeric = [x for x in formals.scalars if x.shape is Simple.INT or x.symbol.natural]
    return [scalar.read(value) for scalar in numeric[:_MAX_COMPARED]]


def premises(numbers: Sequence[Int]) -> list[Truth]:
    """The simple conditions that a contract may put on some integers, weakest kinds first."""
    bounds = [f.at_most(least, x) for least in (0, 1, 2) for x in numbers]
    return bounds + [each for x, y in combinations(numbers, 2) for each in comparisons(x, y)]


@define(eq=False)
class Summary:
    formals: Formals
    pairs: dict[tuple[Key, Key], None] = field(factory=dict)
    """The parts of the argument that share no qubit. A part paired with itself repeats none."""
    touched: dict[Key, None] = field(factory=dict)
    findings: dict[Site, list[Finding]] = field(factory=dict)
    """The obligations that those pairs do not settle."""
    finished: bool = True
    ensures: Sequence[Truth] = ()
    """What is known of the integers and lengths if the call returns."""
    rests_on: set[Signature] = field(factory=set)
    """The recursions, still under way, whose contracts so far it has taken on trust."""

    @property
    def is_closed(self) -> bool:
        return self.finished and not self.findings


class Summaries:
    def __init__(self, session: Session, start: "Callable[[Lam], Analysis]") -> None:
        self._session = session
        self._start = start
        self._known: dict[Signature, Summary] = {}
        self._under_way: dict[Lam, list[Signature]] = {}
        self._provisional: list[Signature] = []

    def assumed_premises(self, signature: Signature) -> frozenset[int] | None:
        """The premises of the innermost analysis of this body that has some and is under way."""
        outer = reversed(self._under_way.get(signature.lam, ()))
        alike = (each for each in outer if each[:3] == signature[:3])
        return next((each.premises for each in alike if each.premises), None)

    def is_within_reach(self, signature: Signature, closures: int) -> bool:
        """Whether to look for a contract, if it may speak of so many closures.

        A recursion that wraps a callable at each level would need new contracts without end.
        """
        if signature in self._known:
            return True
        outer = [closures_in(each.shape) for each in self._under_way.get(signature.lam, ())]
        return (
            closures_in(signature.shape) <= min([closures, *outer])
            and len(outer) < _MAX_VARIANTS
            and self._session.steps < _SESSION_STEPS
        )

    def of(self, signature: Signature, closure: Closure) -> Summary:
        if signature not in self._known:
            self._under_way.setdefault(signature.lam, []).append(signature)
            try:
                self._known[signature] = self._fixed_point(signature, closure)
            finally:
                self._under_way[signature.lam].pop()
        return self._known[signature]

    def _fixed_point(self, signature: Signature, closure: Closure) -> Summary:
        assumed = Summary(formals_of(signature), rests_on={signature})
        while True:
            self._known[signature] = assumed
            first = len(self._provisional)
            summary = self._infer(signature, closure, assumed.formals)
            pairs, touched = assumed.pairs | summary.pairs, assumed.touched | summary.touched
            stable = (pairs, touched) == (assumed.pairs, assumed.touched)
            if stable or signature not in summary.rests_on:
                break
            self._discharge(signature, first, None)
            assumed = evolve(assumed, pairs=pairs, touched=touched)
        summary.pairs, summary.touched = pairs, touched
        summary.rests_on.discard(signature)
        self._discharge(signature, first, summary if summary.is_closed else None)
        if summary.rests_on:
            self._provisional.append(signature)
        return summary

    def _discharge(self, signature: Signature, first: int, proved: Summary | None) -> None:
        """Keep what trusted the contract of `signature` if that was right, and else drop it."""
        kept = []
        for other in self._provisional[first:]:
            trusted = self._known[other].rests_on
            if signature in trusted:
                if proved is None:
                    del self._known[other]
                    continue
                trusted.remove(signature)
                trusted |= proved.rests_on
            kept.append(other)
        self._provisional[first:] = kept

    def _infer(self, signature: Signature, closure: Closure, formals: Formals) -> Summary:
        run, given = self._start(signature.lam), formals.value()
        captured, argument = given
        conditions = premises(integers(formals, given)) if signature.premises else []

        def body() -> Value:
            for number in sorted(signature.premises):
                run.assume(conditions[number], Reason.GUARD)
            return run.inline(evolve(closure, captured=captured), signature.lam, argument)

        summary = Summary(formals, rests_on=run.rests_on)
        try:
            returned = run.attempt(body)
        except Exhausted:
            summary.finished = False
        else:
            summary.ensures = _ensured(run, formals) if returned else (False,)
        run.close()
        keys = formals.keys
        summary.pairs = {(keys[a], keys[b]): None for a, b in run.ledger.pairs}
        summary.touched = {keys[root]: None for root in run.ledger.touched}
        summary.findings = run.ledger.findings
        return summary


def _ensured(run: "Analysis", formals: Formals) -> list[Truth]:
    visible = {scalar.symbol for scalar in formals.scalars}
    facts = [x for x in run.path.facts() if x.support <= visible and x.size <= _MAX_ENSURED_SIZE]
    return [*facts[-_MAX_ENSURED:]]

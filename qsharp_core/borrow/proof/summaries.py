"""Summaries: what the proof of a callable on its own has shown, as plain data.

The body is run on formal arguments whose qubits all differ. The summary lists the parts of the
arguments that the proof needed apart, and the sites that stayed open even so.

A recursive call is given the summary so far, starting from an empty one, until that stops growing.
A summary must be the same whoever asks for it first, or a verdict would depend on the cache and on
how work was spread over processes. So what was worked out under such an assumption is kept only
until the recursion is settled.
"""

from collections.abc import Callable, Mapping
from itertools import combinations_with_replacement
from typing import Protocol

from attrs import evolve, field, frozen

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain.shapes import Key
from qsharp_core.borrow.proof.signatures import Parameters, ProofSignature
from qsharp_core.borrow.run.calls import ALL_FORMS
from qsharp_core.borrow.run.obligations import Site
from qsharp_core.borrow.run.session import Session
from qsharp_core.services import Json
from qsharp_core.types import Functors


@frozen(kw_only=True)
class Contract:
    """What a caller must provide, and allow for."""

    pairs: tuple[tuple[Key, Key], ...] = ()
    """The parts of the argument that share no qubit. A part paired with itself repeats none."""
    touched: tuple[Key, ...] = ()
    """The parts whose qubits must be alive."""
    forms: tuple[Functors, ...] = ()
    """The forms in which callable arguments must be safe."""
    passes_large_integers: bool = False
    separates_function_inputs: bool = False
    """Whether a function that it returns needs the qubits that it is given to be fresh ones."""
    releases: bool = False
    """Whether it releases by hand a qubit that it was given."""
    is_observed: bool = False
    """Whether the observer needs to see its body at each call."""
    consumes: bool = False

    def joined(self, other: "Contract") -> "Contract":
        new_pairs = [(a, b) for a, b in other.pairs if (b, a) not in self.pairs]
        return Contract(
            pairs=tuple(dict.fromkeys([*self.pairs, *new_pairs])),
            touched=tuple(dict.fromkeys(self.touched + other.touched)),
            forms=tuple(dict.fromkeys(self.forms + other.forms)),
            passes_large_integers=self.passes_large_integers or other.passes_large_integers,
            separates_function_inputs=(
                self.separates_function_inputs or other.separates_function_inputs
            ),
            releases=self.releases or other.releases,
            is_observed=self.is_observed or other.is_observed,
            consumes=self.consumes or other.consumes,
        )


@frozen(kw_only=True, eq=False)
class Summary:
    contract: Contract = Contract()
    open: Mapping[Site, int] = field(factory=dict)
    """The sites that the contract does not settle, each with how many callers have tried."""
    ensures: tuple[Json, ...] = ()
    """Formulas about the integers and lengths of the argument, which hold if the call returns."""
    may_fail: bool = True
    """Whether it checks more of its arguments than `ensures` says."""
    entered: tuple[str, ...] = ()
    """The names of the user's bodies that it runs, its own first."""
    cost: int = 0
    was_cut_short: bool = False
    """Whether the proof ran out of steps, so that a variation on it would too."""
    is_recursive: bool = False
    assumes: frozenset[ProofSignature] = frozenset()
    """The recursions, still under way, whose summaries so far it has taken on trust."""
    cycle: frozenset[ProofSignature] = frozenset()
    """The other members of its recursion. While one is under way, this summary is not used."""


class Store(Protocol):
    """Keeps summaries beyond one process."""

    def load(self, signature: ProofSignature) -> Summary | None: ...

    def save(self, signature: ProofSignature, summary: Summary) -> None: ...


class Summaries:
    def __init__(
        self, session: Session, infer: Callable[[ProofSignature], Summary], store: Store
    ) -> None:
        self._session, self._infer, self._store = session, infer, store
        self._parameters: dict[tuple[object, ...], Parameters] = {}
        self._settled: dict[ProofSignature, Summary] = {}
        self._under_way: dict[ProofSignature, Summary] = {}
        self._provisional: dict[ProofSignature, Summary] = {}
        self.provisional_cost = 0
        """The steps spent so far on summaries that assume others."""

    def parameters(self, signature: ProofSignature) -> Parameters:
        key = signature[:3]
        if key not in self._parameters:
            self._parameters[key] = Parameters(self._session, signature)
        return self._parameters[key]

    def of(self, signature: ProofSignature) -> Summary:
        summary = self._settled.get(signature)
        if summary is None and (summary := self._store.load(signature)):
            self._settled[signature] = summary
        if summary and not summary.cycle:
            return summary
        if found := self._under_way.get(signature) or self._provisional.get(signature):
            return found
        if summary and summary.cycle.isdisjoint(self._under_way):
            return summary
        summary = self._fixed_point(signature)
        if summary.assumes:
            self._provisional[signature] = summary
            self.provisional_cost += summary.cost
        else:
            self._settled[signature] = summary
            self._store.save(signature, summary)
        return summary

    def _widest(self, signature: ProofSignature) -> Contract:
        """A recursion that assumes this much needs no further pass to find what it relies on."""
        keys = tuple(self.parameters(signature).formals.keys.values())
        pairs = tuple(combinations_with_replacement(keys, 2))
        return Contract(pairs=pairs, touched=keys, forms=ALL_FORMS)

    def _fixed_point(self, signature: ProofSignature) -> Summary:
        is_long = self._session.is_long(signature.code)
        contract = self._widest(signature) if is_long else Contract()
        members: set[ProofSignature] = set()
        cost, affordable = 0, budgets.REFINED_STEPS * self._session.scale.patience
        while True:
            self._under_way[signature] = Summary(contract=contract, assumes=frozenset([signature]))
            try:
                summary = self._infer(signature)
            finally:
                del self._under_way[signature]
                inner = {x: s for x, s in self._provisional.items() if signature in s.assumes}
                for each in inner:
                    del self._provisional[each]
            if signature not in summary.assumes:
                return summary
            members.update(inner, *(each.cycle for each in inner.values()))
            cost += summary.cost
            if (wider := contract.joined(summary.contract)) == contract:
                break
            contract = wider.joined(self._widest(signature)) if cost > affordable else wider
        assumes = summary.assumes - {signature}
        if assumes:  # An outer recursion is under way, and may ask for the inner ones again.
            for each, its in inner.items():
                rests_on = its.assumes - {signature} | assumes
                self._provisional[each] = evolve(
                    its, open={**its.open, **summary.open}, assumes=rests_on
                )
        return evolve(
            summary,
            contract=contract,
            cost=cost,
            is_recursive=True,
            assumes=assumes,
            cycle=frozenset(members),
        )

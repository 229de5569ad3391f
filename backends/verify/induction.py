"""One state that stands for all the remaining turns of a loop, or levels of a recursion.

We guess that nothing changes, run the body, and widen the guess by whatever came back different,
until a run contradicts nothing. The shapes say what each value can be on its own. What holds
between values is then found by proposing many claims and keeping those that each turn preserves.

Such a state may cover more than the real runs, so a fault in it is only a doubt. The exception is
a loop of which we can tell exactly which turns are reached.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

from qsharp_core.backends.verify import rules
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.types import Kind, Type
from qsharp_core.backends.verify.regions import Qubits
from qsharp_core.backends.verify.shapes import Epoch, Number, Place, Shape, shape_of
from qsharp_core.backends.verify.sweeps import Sweep, sweep_of
from qsharp_core.backends.verify.symbolic import clock, memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Contents
from qsharp_core.backends.verify.symbolic.solver import Solver
from qsharp_core.backends.verify.symbolic.state import Path, State
from qsharp_core.backends.verify.symbolic.terms import GENERALIZED, Int, Symbol, Term
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Pointer, Region, Value
from qsharp_core.backends.verify.world import LONGEST

_MOST_RELATED = 8
"""Claims about pairs are proposed for only this many values."""
_MOST_FLAGS = 5
_MOST_CLAIMS = 200


class Arrival(NamedTuple):
    """A state at the top of the body, with the values of the `phi`s or the parameters."""

    state: State
    values: tuple[Value, ...]


class _Slot(NamedTuple):
    region: Region
    offset: int
    bits: int


Claim = Callable[["_View"], Int]


class _View(NamedTuple):
    """An arrival, as a claim sees it."""

    state: State
    held: dict[Shape, Value]
    symbols: dict[Term, Int]


class Induction:
    def __init__(self, first: Arrival, kinds: Sequence[Type], declared_qubits: int | None) -> None:
        self.epoch = Epoch()
        self._first = first
        self._declared_qubits = declared_qubits
        pairs = zip(first.values, kinds, strict=True)
        self._registers = [shape_of(self.epoch, value, kind) for value, kind in pairs]
        self._slots: dict[_Slot, Shape] = {}
        self._forgotten: dict[Region, Contents] = {
            self.epoch.qubits: memory.unknown(),
            self.epoch.storage: memory.unknown(),
        }
        self._sweeps: dict[Region, Sweep] = {}
        self._reached: Int = GENERALIZED
        """The condition under which the general turn happens."""
        self._general = first
        self._claims: list[Claim] = []

    @property
    def heap(self) -> dict[Region, Contents]:
        """The memory with which the latest general turn began."""
        return self._general.state.heap

    def general(self) -> Arrival:
        state = self._first.state.fork()
        state.path = Path(state.path, self._reached)
        state.heap.update(self._forgotten)
        for region, sweep in self._sweeps.items():
            state.heap[region] = sweep.over(state.heap[region])
        for (region, offset, bits), shape in self._slots.items():
            state.write(region, offset, shape.value, bits)
        self._general = Arrival(state, tuple(shape.value for shape in self._registers))
        view = self._view(self._general, self.epoch.turn)
        for claim in self._claims:
            state.path = state.path.extended(claim(view))
        return Arrival(state.fork(), self._general.values)

    def widen(self, arrivals: Sequence[Arrival]) -> bool:
        """Cover what a general turn passed on to the next. Says whether anything was new."""
        changed = False
        for state, passed in arrivals:
            for region, before in self.heap.items():
                after = state.heap.get(region, before)
                if region in self._sweeps:
                    if sweep_of(self.epoch, before, after) != self._sweeps[region]:
                        changed = self._forget(region)
                elif after is not before and region not in self._forgotten:
                    changed |= self._find_slots(region, before, after)
            for shape, value in self._held(Arrival(state, passed)).items():
                changed |= shape.admit(value)
            if changed:
                # The other arrivals came from a guess that no longer stands.
                return True
        return False

    def _forget(self, region: Region, sweep: Sweep | None = None) -> bool:
        """Give up following `region` cell by cell. All that is left of it is `sweep`, if any."""
        self._slots = {s: shape for s, shape in self._slots.items() if s.region is not region}
        if sweep:
            self._sweeps[region] = sweep
        else:
            self._sweeps.pop(region, None)
            self._forgotten[region] = memory.unknown()
        return True

    def _find_slots(self, region: Region, before: Contents, after: Contents) -> bool:
        clock.spend_on_scan(len(after.cells))
        changed = {at: c for at, c in after.cells.items() if c is not before.cells.get(at)}
        if (
            after.background is not before.background
            or not before.cells.keys() <= after.cells.keys()
            or any(before.cells.get(at, cell).bits != cell.bits for at, cell in changed.items())
        ):
            return self._forget(region, sweep_of(self.epoch, before, after))
        known = len(self._slots)
        for offset, (value, bits) in changed.items():
            slot = _Slot(region, offset, bits)
            if slot not in self._slots and value != (first := before.read(offset, bits)):
                pointer = isinstance(value, Pointer) or isinstance(first, Pointer)
                kind = types.PTR if pointer else Type(Kind.INTEGER, bits)
                self._slots[slot] = shape_of(self.epoch, first, kind)
        return len(self._slots) > known

    def _held(self, arrival: Arrival) -> dict[Shape, Value]:
        held = dict(zip(self._registers, arrival.values, strict=True))
        for (region, offset, bits), shape in self._slots.items():
            held[shape] = arrival.state.heap[region].read(offset, bits)
        return held

    def _view(self, arrival: Arrival, turn: Int) -> _View:
        held = self._held(arrival)
        symbols: dict[Term, Int] = {self.epoch.turn: turn}
        for number, value in self._numbers(held):
            if number.step is None and isinstance(number.value, Term):
                symbols[number.value] = value
        return _View(arrival.state, held, symbols)

    def _numbers(self, held: dict[Shape, Value]) -> Iterator[tuple[Number, Int]]:
        """Each integer, and each offset into a region from before the loop, with its value."""
        for shape, value in held.items():
            if isinstance(shape, Number):
                yield shape, values.as_integer(value)
            elif isinstance(shape, Place):
                offsets = {region: at for _, region, at in values.as_pointer(value).cases}
                for region, number in shape.offsets.items():
                    if region.born < self.epoch.start:
                        yield number, offsets.get(region, number.first)

    def count_turns(self, arrival: Arrival, solver: Solver) -> bool:
        """Find which turns of a loop are really reached. Says whether that could be done.

        It can if going on depends on no lost value, and if a turn that would go on implies that
        the one before it would. A turn is then reached just if the one before it goes on.
        """
        turn = self.epoch.turn
        goes_on = arrival.state.path.since(self._general.state.path)
        parts = terms.subterms(goes_on)
        if any(t is GENERALIZED or (t.vague and not self.epoch.is_older(t)) for t in parts):
            return False
        before = terms.substitute(goes_on, {turn: terms.subtract(turn, 1)})
        after = terms.substitute(goes_on, {turn: terms.add(turn, 1)})
        gap = terms.both(self._general.state.path.whole, after, terms.negate(goes_on))
        if not solver.impossible(gap):
            return False
        self._reached = terms.either(terms.equal(turn, 0), before)
        return True

    def strengthen(self, arrivals: Sequence[Arrival], solver: Solver) -> bool:
        """Find claims that hold at first and that each turn preserves. Says if there are any."""
        general = self._view(self._general, self.epoch.turn)
        claims = [*self._pointer_claims(general)]
        facts = dict.fromkeys(
            chain(self._flag_claims(general), self._numeric_claims(general, arrivals))
        )
        claims += [_about_symbols(fact) for fact in facts if isinstance(fact, Term)]
        claims = claims[:_MOST_CLAIMS]
        first = self._view(self._first, 0)
        later = [self._view(arrival, terms.add(self.epoch.turn, 1)) for arrival in arrivals]
        views = [first, *later]
        table = {claim: [claim(view) for view in (general, *views)] for claim in claims}
        unchecked = list(range(len(views)))
        while table and unchecked:
            index = unchecked[0]
            assumed = [row[0] for row in table.values()] if index else []
            premise = terms.both(views[index].state.path.whole, *assumed)
            doubted = solver.doubted(premise, [row[index + 1] for row in table.values()])
            table = {c: row for at, (c, row) in enumerate(table.items()) if at not in doubted}
            if not doubted:
                unchecked.pop(0)
            elif index:
                unchecked = list(range(1, len(views)))
        self._claims = list(table)
        return bool(table)

    def _pointer_claims(self, general: _View) -> Iterator[Claim]:
        """That a qubit is live, and that two qubits differ."""
        places = [
            shape
            for shape in general.held
            if isinstance(shape, Place)
            and any(isinstance(region, Qubits) or region is NUMBERS for region in shape.offsets)
        ]
        yield from map(_is_live, places)
        yield from (_differ(a, b) for a, b in combinations(places[:_MOST_RELATED], 2))

    def _flag_claims(self, general: _View) -> Iterator[Int]:
        """That one bit implies another, as where a flag says whether a qubit is released."""
        flags = [n.value for n, _ in self._numbers(general.held) if n.step != 0 and n.bits == 1]
        for a, b in combinations(flags[:_MOST_FLAGS], 2):
            for sides in product((a, terms.negate(a)), (b, terms.negate(b))):
                yield terms.either(*sides)

    def _numeric_claims(self, general: _View, arrivals: Sequence[Arrival]) -> Iterator[Int]:
        turn = self.epoch.turn
        numbers = [n for n, _ in self._numbers(general.held) if n.step != 0 and n.bits > 1]
        for a, b, bits in self._comparisons(general, arrivals):
            yield from _orderings(a, b, bits)
            earlier = [terms.substitute(side, {turn: terms.subtract(turn, 1)}) for side in (a, b)]
            yield from _orderings(earlier[0], earlier[1], bits)
        for number in numbers:
            value, first, bits = number.value, number.first, number.bits
            if number.step is None or bits < 64:
                yield from _orderings(value, first, bits)
                yield from _orderings(value, 0, bits)
            if number.step is None:
                turns = terms.resize(turn, 64, bits)
                yield from _orderings(value, terms.arithmetic("add", bits, first, turns), bits)
                yield terms.below(value, 2, bits)
                if self._declared_qubits is not None and bits == 64:
                    yield terms.below(value, self._declared_qubits)
        for one, other in combinations(numbers[:_MOST_RELATED], 2):
            if one.bits == other.bits and None in (one.step, other.step):
                yield from _orderings(one.value, other.value, one.bits)
                yield terms.negate(terms.equal(one.value, other.value, one.bits))

    def _comparisons(
        self, general: _View, arrivals: Sequence[Arrival]
    ) -> Iterator[tuple[Int, Int, int]]:
        """What the body compares, so far as that is settled when a turn begins."""

        def is_settled(term: Term) -> bool:
            parts = terms.subterms(term, skip=self.epoch.is_older)
            return all(part in general.symbols for part in parts if isinstance(part, Symbol))

        roots = [arrival.state.path.whole for arrival in arrivals]
        for arrival in arrivals:
            roots += [value for _, value in self._numbers(self._held(arrival))]
        for term in terms.subterms(*roots, skip=self.epoch.is_older):
            if term.op in ("eq", "ult", "slt") and LONGEST not in term.args and is_settled(term):
                yield term.args[0], term.args[1], term.width


def _orderings(a: Int, b: Int, bits: int) -> Iterator[Int]:
    return (terms.compare(predicate, bits, a, b) for predicate in ("slt", "sle", "sge", "sgt"))


def _about_symbols(fact: Term) -> Claim:
    return lambda view: terms.substitute(fact, view.symbols)


def _is_live(place: Place) -> Claim:
    def claim(view: _View) -> Int:
        released = (
            terms.both(guard, rules.is_released(view.state, region, offset))
            for guard, region, offset in values.as_pointer(view.held[place]).cases
            if isinstance(region, Qubits)
        )
        return terms.negate(terms.either(*released))

    return claim


def _differ(a: Place, b: Place) -> Claim:
    def claim(view: _View) -> Int:
        pointers = (values.as_pointer(view.held[place]) for place in (a, b))
        return terms.negate(values.coincide(*pointers))

    return claim

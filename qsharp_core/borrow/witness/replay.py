"""One real run: every call is entered, every loop is run, and every unknown is chosen."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import ITEM, Indices, Key, Simple, shape_of, shape_of_type
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Stranger, Value
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.run.flow import Exhausted, Stop
from qsharp_core.borrow.run.interpreter import Interpreter
from qsharp_core.borrow.run.session import Session
from qsharp_core.constants import Pauli
from qsharp_core.source import Span
from qsharp_core.types import Type

_MAX_DEPTH = 6_000
_STEPS_AFTER_A_FAULT = 30_000
_MAX_INPUT_LENGTH = 4_096
_FRACTIONS = 0.5, 0.0, 0.999999, 0.25, 0.75, 0.1, 0.9, 0.4, 0.6
_DOUBLES = 0.5, 0.0, 1.0, -1.0, 3.5


class Domain(NamedTuple):
    """The values that a choice can take."""

    low: int | None
    high: int | None
    is_sample: bool = False
    """Whether they only stand for some of a continuum."""


class Chooser(Protocol):
    def choose(self, origin: Hashable, at: Indices, domain: Domain) -> int: ...


class Replay(Interpreter):
    spell_out = 4_096

    def __init__(self, session: Session, home: Span, budget: int, chooser: Chooser) -> None:
        super().__init__(session, home, budget)
        self._chooser = chooser
        self._depth = 0
        self._assumed: dict[Indices, Value] = {}
        self.given: dict[str, tuple[Type, Value]] = {}
        """The inputs that were chosen, by name."""

    def enter(self, closure: Closure, lam: t.Lam, argument: Value, result: Type) -> Value:
        if self._depth >= min(_MAX_DEPTH, self.session.limits.call_depth):
            raise Exhausted
        if self.ledger.findings:  # look on for other faults, but not for ever
            self.budget = min(self.budget, self.steps + _STEPS_AFTER_A_FAULT)
        self._depth += 1
        try:
            return self.inline(closure, lam, argument)
        finally:
            self._depth -= 1

    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        return True

    def unknown(self, type_: Type, roots: Sequence[Root] = ()) -> Value:
        if shape_of_type(self.frame.resolve(type_), Stranger.LOST) is Simple.OPAQUE:
            return v.OPAQUE
        raise Exhausted

    def forget(self, value: Value, *others: Value) -> Value:
        if shape_of(value) is Simple.OPAQUE:
            return v.OPAQUE
        raise Exhausted

    def assumed_value(self, type_: Type, at: Indices) -> Value:
        if at not in self._assumed:
            self._assumed[at] = self.outcome(type_)
        return self._assumed[at]

    def inputs(self, type_: Type, names: dict[Key, str], origin: Hashable) -> Value:
        return _Inputs(self, self._chooser, names, origin).make(type_, names.get((), ""), (), ())

    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        if not bounds:
            inputs = _Inputs(None, self._chooser, {}, self.place())
            return inputs.make(self.frame.resolve(type_), "", (), self.trail)
        low, high = bounds
        if low is v.OPAQUE or high is v.OPAQUE:
            raise Exhausted
        if not low <= high:
            raise Stop
        origin = self.place(), ()
        if type_ is types.INT:
            return self._chooser.choose(origin, self.trail, Domain(low, high))
        fraction = self._chooser.choose(origin, self.trail, Domain(0, len(_FRACTIONS) - 1, True))
        return low + (high - low) * _FRACTIONS[fraction]


class _Inputs:
    """Values of a type, chosen under the origins that `Template` gives its symbols."""

    def __init__(
        self, run: Replay | None, chooser: Chooser, names: dict[Key, str], origin: Hashable
    ) -> None:
        self._run, self._chooser, self._names, self._origin = run, chooser, names, origin
        self._roots: dict[Key, Root] = {}
        self._items = 0

    def make(self, type_: Type, name: str, key: Key, at: Indices) -> Value:
        value = self._make(type_, name, key, at)
        if self._run and not at and not isinstance(type_, types.Product):
            self._run.given[name] = type_, value
        return value

    def _choose(self, key: Key, at: Indices, *domain: Any) -> int:
        return self._chooser.choose((self._origin, key), at, Domain(*domain))

    def _make(self, type_: Type, name: str, key: Key, at: Indices) -> Value:
        match type_:
            case types.UNIT:
                return ()
            case types.INT | types.BIGINT:
                return self._choose(key, at, None, None)
            case types.BOOL | types.RESULT:
                return bool(self._choose(key, at, 0, 1))
            case types.PAULI:
                return self._choose(key, at, 0, len(Pauli) - 1)
            case types.DOUBLE:
                return _DOUBLES[self._choose(key, at, 0, len(_DOUBLES) - 1, True)]
            case types.STRING if self._run:
                texts = self._run.session.strings
                return texts[self._choose(key, at, 0, len(texts) - 1, True)]
            case types.RANGE:
                return v.Range(*(self._choose((*key, n), at, None, None) for n in range(3)))
            case types.QREF:
                root = self._roots.setdefault(key, Root(name, Provenance.PARAMETER, len(at)))
                return v.qubit(root, *at)
            case types.Product(items):
                return tuple(
                    self.make(item, self._names.get((*key, n), f"{name}.{n}"), (*key, n), at)
                    for n, item in enumerate(items)
                )
            case types.Array(item):
                length = self._choose(key, at, 0, None)
                self._items += length
                if self._items > _MAX_INPUT_LENGTH:
                    raise Exhausted
                inner = name + ITEM, (*key, ITEM)
                return v.Items([self.make(item, *inner, (*at, n)) for n in range(length)])
            case types.Arrow():
                return Closure(Stranger.ASSUMED, captured=(nodes.now(),))
        return v.OPAQUE

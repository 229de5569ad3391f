"""One real run: every loop is run, and every unknown is chosen.

A call that its summary proves safe cannot hold the fault that is looked for, so a run may skip it
and go only where the open sites are. But the skipped call might have failed and ended the run, so
a fault found in that way is confirmed by a second run that skips nothing.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, Protocol

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import CAPTURED, ITEM, Key, Simple
from qsharp_core.borrow.domain.values import Closure, Indices, Provenance, Root, UnknownCode, Value
from qsharp_core.borrow.proof.analysis import Context
from qsharp_core.borrow.proof.contracts import ContractCheck, ModularRun
from qsharp_core.borrow.proof.signatures import ProofSignature
from qsharp_core.borrow.run.calls import result_of
from qsharp_core.borrow.run.flow import Exhausted, Stop
from qsharp_core.constants import Pauli
from qsharp_core.types import Cmd, Type

_FRACTIONS = 0.5, 0.0, 0.999999, 0.25, 0.75, 0.1, 0.9, 0.4, 0.6
_DOUBLES = 0.5, 0.0, 1.0, -1.0, 3.5, 20.0
_CAPTURED_QUBITS = 4


class Domain(NamedTuple):
    """The values that a choice can take."""

    low: int | None
    high: int | None
    is_sample: bool = False
    """Whether they only stand for some of a larger set, as for a double."""


class Chooser(Protocol):
    def choose(self, origin: Hashable, at: Indices, domain: Domain) -> int: ...


class Replay(ModularRun):
    def __init__(
        self,
        context: Context,
        signature: ProofSignature,
        budget: int,
        chooser: Chooser,
        *,
        skips: bool,
        inside: Chooser | None = None,
    ) -> None:
        """To confirm a run that `skips`, `inside` chooses within the calls that it skipped."""
        session, summaries, _, observe = context
        super().__init__(session, summaries, signature, budgets.REAL_RUN, budget, observe)
        self.chooser, self._skips, self._inside = chooser, skips, inside
        self.has_skipped = self.has_ended = self.is_too_long = False
        self.has_guessed = False
        """Whether it has called a callable input, whose real code could do much else."""
        self.has_given_back = False
        """Whether one of those has returned a local qubit, which the real code may never do."""
        self.given: dict[str, tuple[Type, Value]] = {}
        """The inputs that were chosen, by name."""
        self.identities = count()
        """For the callables among the inputs."""
        self._depth = 0
        self._results: dict[Hashable, Value] = {}

    def enter(self, closure: Closure, argument: Value, type_: Type) -> Value:
        if self._depth >= min(budgets.CALL_DEPTH, self.session.limits.call_depth):
            raise Exhausted
        if self.log.open:  # Look on for other faults, but not for long.
            self.budget = min(self.budget, self.steps + budgets.STEPS_AFTER_A_FAULT)
        state = self.chooser, self._skips
        # A summary would use a whole register, of which the real call may leave the released alone.
        if self._skips and type_ == Cmd(types.UNIT) and not self.log.releases.consumed:
            given = closure.captured, argument
            check = ContractCheck(self)
            check.of_call(self.signature_of(closure, argument), given)
            if not check.open and not check.needs_body and check.is_apart():
                if self._inside is None:
                    self.has_skipped = True
                    check.stand_for_call(given, is_met=True)
                    return ()
                self.chooser, self._skips = self._inside, False
        self._depth += 1
        try:
            return self.inline(closure, argument)
        finally:
            self._depth -= 1
            self.chooser, self._skips = state

    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        return True

    def is_safe(self, value: Value) -> bool:
        raise Exhausted

    def hand_over(self, argument: Value, *, is_exercised: bool) -> None:
        """A real run shows only what it runs."""

    def unknown(self, type_: Type, roots: Sequence[Root] = (), *, small: bool = False) -> Value:
        if shapes.shape_of_type(self.frame.resolve(type_), UnknownCode.LOST) is Simple.OPAQUE:
            return v.OPAQUE
        raise Exhausted

    def forget(self, value: Value, *others: Value) -> Value:
        raise Exhausted

    def inputs(self, type_: Type, names: Mapping[Key, str], origin: Hashable) -> Value:
        is_first = origin == "argument"
        return _Inputs(self, origin, names if is_first else None).make(type_, "argument", (), ())

    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        origin = self.blamed_span()
        match bounds:
            case int(low), int(high) if low <= high:
                return self.chooser.choose((origin, ()), self.counters, Domain(low, high))
            case float(least), float(most) if least <= most:
                domain = Domain(0, len(_FRACTIONS) - 1, True)
                fraction = _FRACTIONS[self.chooser.choose((origin, ()), self.counters, domain)]
                return least + (most - least) * fraction
            case ():
                return _Inputs(self, origin).make(self.frame.resolve(type_), "", (), self.counters)
        raise Exhausted if v.OPAQUE in bounds else Stop

    def assumed_result(self, callee: Closure, argument: Value, type_: Type) -> Value:
        """It picks its qubits among those that it has, and a closure that it makes captures all."""
        self.has_guessed = True
        key = callee.captured[0], _by_value(argument)
        if isinstance(type_, Cmd) or key not in self._results:
            slots = self.log.all_slots((callee, argument))
            different = dict.fromkeys((slot.root, slot.indices) for slot in slots)
            qubits = [v.qubit(root, *indices) for root, indices in different]
            inputs = _Inputs(self, self.blamed_span(), qubits=qubits)
            self._results[key] = inputs.make(result_of(type_), "", (), self.counters)
        roots = shapes.roots_of(self._results[key])
        self.has_given_back |= any(root.provenance is Provenance.LOCAL for root in roots)
        return self._results[key]


def _by_value(value: Value) -> Hashable:
    """A key under which equal arrays and qubits are the same."""
    if isinstance(value, v.Array) and isinstance(value.length, int):
        return tuple(_by_value(value.at(position)) for position in range(value.length))
    if isinstance(value, v.Qubit):
        return value.referents
    return tuple(map(_by_value, value)) if isinstance(value, tuple) else value


class _Inputs:
    """Values of a type, chosen under the origins that `Template` gives its symbols."""

    def __init__(
        self,
        run: Replay,
        origin: Hashable,
        names: Mapping[Key, str] | None = None,
        qubits: Sequence[Value] | None = None,
    ) -> None:
        """Qubits are picked among `qubits`, or else are new and all different."""
        self._run, self._origin, self._names, self._qubits = run, origin, names, qubits
        self._roots: dict[Key, Root] = {}

    def make(self, type_: Type, name: str, key: Key, at: Indices) -> Value:
        value = self._make(type_, name, key, at)
        if self._names is not None and not at and not isinstance(type_, types.Product):
            self._run.given[name] = type_, value
        return value

    def _choose(self, key: Key, at: Indices, domain: Domain) -> int:
        return self._run.chooser.choose((self._origin, key), at, domain)

    def _pick(self, key: Key, at: Indices, options: Sequence[Value]) -> Value:
        if not options:
            raise Exhausted
        return options[self._choose(key, at, Domain(0, len(options) - 1, True))]

    def _new_qubit(self, name: str, key: Key, at: Indices) -> Value:
        return v.qubit(self._roots.setdefault(key, Root(name, Provenance.PARAMETER, len(at))), *at)

    def _make(self, type_: Type, name: str, key: Key, at: Indices) -> Value:
        match type_:
            case types.UNIT:
                return ()
            case types.INT | types.BIGINT:
                return self._choose(key, at, Domain(None, None))
            case types.BOOL | types.RESULT:
                return bool(self._choose(key, at, Domain(0, 1)))
            case types.PAULI:
                return self._choose(key, at, Domain(0, len(Pauli) - 1))
            case types.DOUBLE:
                return self._pick(key, at, _DOUBLES)
            case types.STRING:
                return self._pick(key, at, self._run.session.compared_strings(self._run.code))
            case types.RANGE:
                return v.Range(*(self._choose((*key, n), at, Domain(None, None)) for n in range(3)))
            case types.Product(items):
                names = self._names or {}
                return tuple(
                    self.make(item, names.get((*key, n), f"{name}.{n}"), (*key, n), at)
                    for n, item in enumerate(items)
                )
            case types.Array(item):
                length = self._choose(key, at, Domain(0, None))
                if length > budgets.INPUT_ITEMS:
                    self._run.is_too_long = True
                    raise Exhausted
                self._run.spend(length)
                inner = name + ITEM, (*key, ITEM)
                return v.Items([self.make(item, *inner, (*at, n)) for n in range(length)])
            case types.Arrow():
                captured = self._qubits
                if captured is None:
                    own = name + ITEM, (*key, CAPTURED)
                    captured = [self._new_qubit(*own, (*at, n)) for n in range(_CAPTURED_QUBITS)]
                identity = next(self._run.identities)
                return Closure(UnknownCode.ASSUMED, captured=(identity, v.Items(captured)))
        if self._qubits is None:
            return self._new_qubit(name, key, at)
        return self._pick(key, at, self._qubits)

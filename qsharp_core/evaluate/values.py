"""What λQ# values are at run time.

    bool, int, bigint, double, string    Python's own
    unit, τ × … × τ                      a tuple
    τ[]                                  a list
    result, pauli                        the enums of `constants`; a result may also be `LOSS`
    range, qref, arr(τ; τ)               `Range`, `Qubit`, `Closure`

Values never change, as far as anyone can tell. The evaluator updates a list in place only while one
variable is all that refers to it (see `ownership`). So whoever is returned a list may keep it, and
must not write to it.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, ClassVar, NoReturn, Protocol, TypeAlias

from attrs import frozen

from qsharp_core.constants import Pauli, Result
from qsharp_core.evaluate import errors
from qsharp_core.evaluate.errors import Fault
from qsharp_core.source import Span
from qsharp_core.terms import Lam, Specialized, Var
from qsharp_core.types import Functors, Type, TypeVar

Value: TypeAlias = Any
"""The λQ# type checker has vouched for every value, so Python's is not asked to."""

Bindings: TypeAlias = Mapping[TypeVar, Type]

_FORMS = (Functors.NONE, Functors.CTL), (Functors.ADJ, Functors.BOTH)


@frozen
class Range:
    start: int
    step: int
    end: int

    def indices(self) -> range:
        return inclusive_range(self.start, self.step, self.end)


def inclusive_range(start: int, step: int, end: int) -> range:
    """The integers of `start..step..end`, of which there are none if the step is zero."""
    return range(start, end + (1 if step > 0 else -1), step) if step else range(0)


class OpenRange(tuple[int, ...]):
    """A range such as `2...`. It is the tuple of the parts that it has, and shows as a range."""

    fields: ClassVar[tuple[str, ...]]


@cache
def open_range_class(fields: tuple[str, ...]) -> type[OpenRange]:
    """The class of the open ranges with these parts, such as `("Start", "Step")`."""
    return type("OpenRange", (OpenRange,), {"fields": fields})


class LostResult:
    """What measuring a lost qubit gives. It is neither `Zero` nor `One`, and cannot be compared."""

    def __eq__(self, other: object) -> NoReturn:
        raise Fault(errors.LossCompared)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return "Loss"


LOSS = LostResult()


class Qubit:
    """`qloc[q]`. A machine reuses ids, so a qubit is this object, and is compared by identity."""

    __slots__ = ("declared", "id")

    def __init__(self, id_: int, declared: Span | None) -> None:
        self.id = id_
        self.declared = declared
        """Its `use` or `borrow`, unless it was allocated by hand."""

    def retire(self) -> None:
        """From now on, reading `id` is a fault. A live qubit thus pays nothing for the guard."""
        self.__class__ = DeadQubit


class DeadQubit(Qubit):
    """A qubit that was released."""

    __slots__ = ()

    @property
    def id(self) -> NoReturn:  # type: ignore[override]
        raise errors.use_after_release(self.declared)


class InvalidQubit(DeadQubit):
    """What classic `new Qubit[n]` holds."""

    __slots__ = ()

    def __init__(self) -> None:
        self.declared = None

    @property
    def id(self) -> NoReturn:  # type: ignore[override]
        raise Fault(errors.InvalidDefault, "qubit")


class Routine(Protocol):
    """The code of a closure: a term, with a type for each type variable that it mentions."""

    types: Bindings
    captures: tuple[Var, ...]

    @property
    def term(self) -> Lam | Specialized: ...

    def name(self, functors: Functors) -> str:
        """What translated code calls one specialization by."""

    def link(self, closure: "Closure") -> Callable[[int, Value], Value]:
        """The function that applies `closure`, given the depth of the call and the argument."""


class Closure:
    """A function or an operation, and the functors that have been applied to it."""

    __slots__ = ("_controlled", "_inverted", "adjoint", "captured", "controls", "routine", "run")

    def __init__(
        self,
        routine: Routine,
        captured: tuple[Value, ...] = (),
        adjoint: bool = False,
        controls: int = 0,
    ) -> None:
        self.routine = routine
        self.captured = captured
        """The values of `routine.captures`."""
        self.adjoint = adjoint
        self.controls = controls
        """How many times `Controlled` was applied."""
        self.run: Callable[[int, Value], Value] = routine.link(self)
        # A loop applies the same functor to the same closure many times, so the results are kept.
        self._inverted: Closure | None = None
        self._controlled: Closure | None = None

    @property
    def functors(self) -> Functors:
        """Which specialization a call runs."""
        return _FORMS[self.adjoint][self.controls > 0]

    def inverted(self) -> "Closure":
        if self._inverted is None:
            self._inverted = Closure(self.routine, self.captured, not self.adjoint, self.controls)
        return self._inverted

    def controlled(self) -> "Closure":
        if self._controlled is None:
            self._controlled = Closure(self.routine, self.captured, self.adjoint, self.controls + 1)
        return self._controlled


class InvalidCallable:
    """What classic `new T[n]` holds where T is a callable type."""

    def inverted(self) -> "InvalidCallable":
        return self

    controlled = inverted

    def run(self, *arguments: Value) -> NoReturn:
        raise Fault(errors.InvalidDefault, "callable")


def join_controls(layers: int, argument: Value) -> tuple[list[Qubit], Value]:
    """Take apart the argument of an operation that is under `layers` of `Controlled`."""
    controls: list[Qubit] = []
    for _ in range(layers):
        more, argument = argument
        controls += more
    return controls, argument


def qubits_in(value: Value) -> list[Qubit]:
    """The qubits that `value` refers to, those captured by its closures too."""
    qubits: list[Qubit] = []
    closures: set[Closure] = set()
    pending = [value]
    for each in pending:
        kind = type(each)
        if kind is tuple:
            pending += each
        elif kind is list:
            # The items have one type, so the first tells whether to look at the others.
            if each and isinstance(each[0], Qubit):
                qubits += each
            elif each and type(each[0]) in (list, tuple, Closure):
                pending += each
        elif isinstance(each, Qubit):
            qubits.append(each)
        elif kind is Closure and each not in closures:
            closures.add(each)
            pending += each.captured
    return qubits


def show(value: Value) -> str:
    """The text that interpolation gives. What a machine returned for a result gives its `str`."""
    match value:
        case str():
            return value
        case Result() | Pauli():
            return str(value.value)
        case bool():
            return "true" if value else "false"
        case int():
            # Python's `str` refuses integers of more than a few thousand digits.
            return str(value) if value.bit_length() <= 64 else _positional(value)
        case float():
            return _show_double(value)
        case list():
            return f"[{', '.join(map(show, value))}]"
        case OpenRange():
            return _show_open_range(dict(zip(value.fields, value, strict=True)))
        case tuple():
            return f"({', '.join(map(show, value))}{',' if len(value) == 1 else ''})"
        case Range(start, step, end):
            return f"{start}..{end}" if step == 1 else f"{start}..{step}..{end}"
        case DeadQubit():
            return "Qubit<released>"
        case Qubit():
            return f"Qubit{value.id}"
        case Closure() | InvalidCallable():
            return "<closure>"
        case _:
            return str(value)


def _show_open_range(parts: Mapping[str, int]) -> str:
    """As it would be written: `1...`, `...2..9`, `...-1...`."""
    start, step, end = parts.get("Start"), parts["Step"], parts.get("End")
    if step == 1:
        return f"{parts.get('Start', '')}...{parts.get('End', '')}"
    head = "..." if start is None else f"{start}.."
    tail = "..." if end is None else f"..{end}"
    return f"{head}{step}{tail}"


def _show_double(value: float) -> str:
    """Never with an exponent: every digit of a whole number, else the fewest that tell it apart."""
    if math.isnan(value):
        return "NaN"
    if math.isinf(value) or value.is_integer():
        return f"{value:.1f}"
    shortest = repr(value)
    return _positional(shortest) if "e" in shortest else shortest


def _positional(number: int | str) -> str:
    """All the digits of a number, with no exponent."""
    from decimal import Decimal  # few runs need it, and it is slow to load

    return f"{Decimal(number):f}"

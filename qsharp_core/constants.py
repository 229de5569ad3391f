"""The constants of λQ#: operators, unitaries, and the literals that Python has no type for."""

from enum import Enum
from typing import TypeAlias


class Result(Enum):
    ZERO = "Zero"
    ONE = "One"


class Pauli(Enum):
    I = "PauliI"  # noqa: E741
    X = "PauliX"
    Y = "PauliY"
    Z = "PauliZ"


PAULI_CODES = (Pauli.I, Pauli.X, Pauli.Z, Pauli.Y)
"""Each Pauli at the integer that stands for it in QIR."""

Constant: TypeAlias = bool | int | float | str | Result | Pauli


class Op(Enum):
    """A primitive operator. The operands' type picks its meaning, which is that of Q#."""

    NEG = "neg"
    ADD = "+"  # numbers; also joins strings and arrays
    SUB = "-"
    MUL = "*"
    DIV = "/"
    MOD = "%"
    POW = "^"
    BIT_NOT = "~~~"
    BIT_AND = "&&&"
    BIT_OR = "|||"
    BIT_XOR = "^^^"
    SHL = "<<<"
    SHR = ">>>"
    NOT = "not"  # `and` and `or` are derived from the conditional
    EQ = "=="
    NE = "!="
    LT = "<"
    LE = "<="
    GT = ">"
    GE = ">="
    SHOW = "show"  # (value): the text that interpolation gives
    RANGE = "range"  # (start, step, end)
    RANGE_START = "start"
    RANGE_STEP = "step"
    RANGE_END = "end"
    LENGTH = "length"
    REPEAT = "repeat"  # (item, size)
    INDEX = "index"  # (array, int); a negative index counts from the end
    SLICE = "slice"  # (array, range); elaboration has filled in any open end
    UPDATE = "update"  # (array, int, item)
    UPDATE_SLICE = "update_slice"  # (array, range, items)
    DEFAULT = "default"  # (): what classic `new T[n]` holds; a qubit or callable so made is invalid

    __hash__ = object.__hash__  # `Enum`'s own is Python code, and passes look up every operator


class Unitary(Enum):
    """The U of `gateapr` and `ctrlapr`. `Rp(θ)` is exp(-iθP/2) and `R1(θ)` is diag(1, exp(iθ))."""

    I = "I"  # noqa: E741
    X = "X"
    Y = "Y"
    Z = "Z"
    H = "H"
    S = "S"
    S_ADJ = "S†"
    T = "T"
    T_ADJ = "T†"
    SX = "SX"
    SX_ADJ = "SX†"
    RX = "Rx"
    RY = "Ry"
    RZ = "Rz"
    R1 = "R1"
    RXX = "Rxx"
    RYY = "Ryy"
    RZZ = "Rzz"
    SWAP = "SWAP"
    PHASE = "GlobalPhase"  # multiplies the state by exp(iθ)

    __hash__ = object.__hash__  # `Enum`'s own is Python code, and passes look up every gate

    @property
    def width(self) -> int:
        """How many qubits it acts on, controls aside."""
        return _WIDTHS.get(self, 1)

    @property
    def takes_angle(self) -> bool:
        return self in _ROTATIONS

    @property
    def inverse(self) -> "Unitary":
        """The unitary that undoes this one, once any angle is negated."""
        return _INVERSES.get(self, self)


_WIDTHS = {Unitary.PHASE: 0, Unitary.RXX: 2, Unitary.RYY: 2, Unitary.RZZ: 2, Unitary.SWAP: 2}
_ROTATIONS = {Unitary[name] for name in ("RX", "RY", "RZ", "R1", "RXX", "RYY", "RZZ", "PHASE")}
_ADJOINTS = {Unitary.S: Unitary.S_ADJ, Unitary.T: Unitary.T_ADJ, Unitary.SX: Unitary.SX_ADJ}
_INVERSES = _ADJOINTS | {adjoint: plain for plain, adjoint in _ADJOINTS.items()}

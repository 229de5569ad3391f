"""The constants of λQ#: operators, and the literals that Python has no type for."""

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

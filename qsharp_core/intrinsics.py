"""The library's intrinsics other than gates, each described once, in the table `INTRINSICS`.

A pass asks the table what kind of thing an intrinsic does, and never matches its name. Only its
implementation goes by name: in `evaluate/builtins.py` if it is pure, in `evaluate/runtime.py` if it
is the same on every machine, and otherwise in `backends/aer/intrinsics.py`.
"""

from enum import Enum, auto
from typing import NamedTuple


class IntrinsicKind(Enum):
    # These elaborate to terms of their own. All the others are a `Builtin` or a `Host`.
    LENGTH = auto()
    MEASURE = auto()
    MEASURE_AND_RESET = auto()
    RESET = auto()
    REQUIRE_DISTINCT = auto()

    PURE = auto()
    """Its value depends on its operands alone. That holds for the next three too."""
    SAME_INTEGER = auto()
    """It gives its operand back, as another type of integer."""
    TO_DOUBLE = auto()
    TRUNCATE = auto()

    DRAW = auto()
    """It gives a random number between its two operands, both included."""
    SIMULATION_ONLY = auto()
    """It watches a simulation or tunes it. A build leaves it out, unless its value is needed."""
    CHANGES_STATE = auto()
    """It changes the quantum state as no hardware can, so a build refuses it."""
    RELABEL = auto()
    """It exchanges the labels of its two qubits."""
    ALLOCATE = auto()
    RELEASE = auto()
    READ_LOSS = auto()
    """It tells whether a result came from a lost qubit."""


class IntrinsicRow(NamedTuple):
    kind: IntrinsicKind
    needs_distinct: bool = False
    """Whether the qubits of its last operand, an array, must all differ."""
    libm: str | None = None
    """The function of the C library that computes it in a built module."""

    @property
    def is_pure(self) -> bool:
        return self.kind in (K.PURE, K.SAME_INTEGER, K.TO_DOUBLE, K.TRUNCATE)


K = IntrinsicKind

INTRINSICS: dict[str, IntrinsicRow] = {
    "Length": IntrinsicRow(K.LENGTH),
    "M": IntrinsicRow(K.MEASURE),
    "MResetZ": IntrinsicRow(K.MEASURE_AND_RESET),
    "Reset": IntrinsicRow(K.RESET),
    "RequireDistinct": IntrinsicRow(K.REQUIRE_DISTINCT, needs_distinct=True),
    # Std.Math and Std.Convert
    "ArcCos": IntrinsicRow(K.PURE, libm="acos"),
    "ArcSin": IntrinsicRow(K.PURE, libm="asin"),
    "ArcTan": IntrinsicRow(K.PURE, libm="atan"),
    "ArcTan2": IntrinsicRow(K.PURE, libm="atan2"),
    "Cos": IntrinsicRow(K.PURE, libm="cos"),
    "Cosh": IntrinsicRow(K.PURE, libm="cosh"),
    "Log": IntrinsicRow(K.PURE, libm="log"),
    "Sin": IntrinsicRow(K.PURE, libm="sin"),
    "Sinh": IntrinsicRow(K.PURE, libm="sinh"),
    "Sqrt": IntrinsicRow(K.PURE, libm="sqrt"),
    "Tan": IntrinsicRow(K.PURE, libm="tan"),
    "Tanh": IntrinsicRow(K.PURE, libm="tanh"),
    "DoubleAsStringWithPrecision": IntrinsicRow(K.PURE),
    "IntAsBigInt": IntrinsicRow(K.SAME_INTEGER),
    "IntAsDouble": IntrinsicRow(K.TO_DOUBLE),
    "Truncate": IntrinsicRow(K.TRUNCATE),
    # Std.Random
    "DrawRandomDouble": IntrinsicRow(K.DRAW),
    "DrawRandomInt": IntrinsicRow(K.DRAW),
    # Looking at a run
    "Message": IntrinsicRow(K.SIMULATION_ONLY),
    "DumpMachine": IntrinsicRow(K.SIMULATION_ONLY),
    "DumpMatrix": IntrinsicRow(K.SIMULATION_ONLY, needs_distinct=True),
    "DumpRegister": IntrinsicRow(K.SIMULATION_ONLY, needs_distinct=True),
    "CheckZero": IntrinsicRow(K.SIMULATION_ONLY),
    "PresentValues": IntrinsicRow(K.SIMULATION_ONLY, needs_distinct=True),
    "ProbabilityOfOne": IntrinsicRow(K.SIMULATION_ONLY),
    "StartCountingFunction": IntrinsicRow(K.SIMULATION_ONLY),
    "StartCountingOperation": IntrinsicRow(K.SIMULATION_ONLY),
    "StartCountingQubits": IntrinsicRow(K.SIMULATION_ONLY),
    "StopCountingFunction": IntrinsicRow(K.SIMULATION_ONLY),
    "StopCountingOperation": IntrinsicRow(K.SIMULATION_ONLY),
    "StopCountingQubits": IntrinsicRow(K.SIMULATION_ONLY),
    # Noise
    "ApplyIdleNoise": IntrinsicRow(K.SIMULATION_ONLY),
    "ConfigurePauliNoise": IntrinsicRow(K.SIMULATION_ONLY),
    "ConfigureQubitLoss": IntrinsicRow(K.SIMULATION_ONLY),
    # Acting on qubits
    "ApplyMatrix": IntrinsicRow(K.CHANGES_STATE, needs_distinct=True),
    "PostSelectZ": IntrinsicRow(K.CHANGES_STATE),
    "ReplaceValues": IntrinsicRow(K.CHANGES_STATE, needs_distinct=True),
    "ClearTarget": IntrinsicRow(K.SIMULATION_ONLY),  # does nothing where `AND` is used rightly
    "SwapLabels": IntrinsicRow(K.RELABEL),
    # QIR's runtime
    "__quantum__rt__qubit_allocate": IntrinsicRow(K.ALLOCATE),
    "__quantum__rt__qubit_release": IntrinsicRow(K.RELEASE),
    "__quantum__rt__read_loss": IntrinsicRow(K.READ_LOSS),
}

RELEASES = frozenset(
    {name for name, row in INTRINSICS.items() if row.kind is K.RELEASE}
    | {"__quantum__rt__qubit_release_array"}
)
"""The names under which QIR's runtime releases qubits. A user may declare them as intrinsics."""

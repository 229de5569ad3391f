"""The gates of λQ#, each described once, in the table `GATES`.

The elaborator, the type checker, the simulator, the QIR builder and the circuit builder all read
this table. They know only a few gates by name: those to which all others decompose, and those for
which they have a shortcut. CONTRIBUTING.md shows how to add a gate.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from math import pi
from typing import NamedTuple, TypeAlias


class Unitary(Enum):
    """The U of `gateapr` and `ctrlapr`. `Rp(θ)` is exp(-iθP/2) and `R1(θ)` is diag(1, exp(iθ)).

    An operation of the library with `body intrinsic` is the unitary whose value is its name.
    """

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
        return GATES[self].width

    @property
    def takes_angle(self) -> bool:
        return GATES[self].takes_angle

    @property
    def inverse(self) -> "Unitary":
        """The unitary that undoes this one, once any angle is negated."""
        return GATES[self].inverse or self


class SubGate(NamedTuple):
    """One gate of a decomposition. Its qubits are positions among the targets of the whole."""

    unitary: Unitary
    targets: tuple[int, ...] = (0,)
    controls: tuple[int, ...] = ()
    angle: float | None = None
    times: float = 1.0
    """A rotation with no `angle` of its own takes the angle of the whole, times this."""

    def angle_given(self, whole: float | None) -> float | None:
        """Its angle, in a gate whose angle is `whole`."""
        if self.angle is not None or whole is None or not self.unitary.takes_angle:
            return self.angle
        return whole * self.times

    def undone(self) -> "SubGate":
        angle = None if self.angle is None else -self.angle
        return self._replace(unitary=self.unitary.inverse, angle=angle, times=-self.times)


class Decomposition(NamedTuple):
    """`within { ... } apply { ... }`, as in Q#. It equals its gate exactly, phase included."""

    within: tuple[SubGate, ...] = ()
    apply: tuple[SubGate, ...] = ()

    def on(self, targets: tuple[int, ...], controls: tuple[int, ...]) -> Iterator[SubGate]:
        """Its gates in order, on real qubits. Only those of `apply` need the controls."""

        def placed(gate: SubGate, outer: tuple[int, ...] = ()) -> SubGate:
            own_targets = tuple([targets[at] for at in gate.targets])
            own_controls = tuple([targets[at] for at in gate.controls])
            return SubGate(gate.unitary, own_targets, outer + own_controls, gate.angle, gate.times)

        yield from map(placed, self.within)
        yield from (placed(gate, controls) for gate in self.apply)
        yield from (placed(gate.undone()) for gate in reversed(self.within))


EulerAngles: TypeAlias = tuple[float, float, float, float]
"""The θ, φ, λ and γ of exp(iγ)·U(θ, φ, λ), with U as OpenQASM and Aer have it."""


class GateRow(NamedTuple):
    """What is known of one gate. A new one needs a `decomposition`, and can do without the rest."""

    width: int = 1
    """How many qubits it acts on, controls aside."""
    takes_angle: bool = False
    inverse: Unitary | None = None
    """None if it undoes itself, once any angle is negated."""
    is_diagonal: bool = False
    decomposition: Decomposition | None = None
    """Only `X`, `Rz`, `R1` and `GlobalPhase` have none, and every back end knows those four."""
    euler: EulerAngles | Callable[[float], EulerAngles] | None = None
    """With these, the simulator applies a gate of one qubit in one step."""
    emitted: Mapping[int, str] = {}
    """The instructions that every QIR tool takes, by their number of controls."""
    not_emitted: Mapping[int, str] = {}
    """Those that only some tools take. A user may still declare one as an intrinsic."""
    qir_decomposition: Decomposition | None = None
    """One that is cheaper on hardware than `decomposition`."""
    qiskit: str | None = None
    """Its class in `qiskit.circuit.library`. With none, a circuit gets a box with its name."""


def _in_basis(change: tuple[Unitary, ...], simpler: Unitary, width: int = 1) -> Decomposition:
    """`simpler`, within the gates of `change` on each target."""
    within = tuple(SubGate(step, (target,)) for target in range(width) for step in change)
    return Decomposition(within, (SubGate(simpler, tuple(range(width))),))


def _phase_gate(angle: float, inverse: Unitary, instruction: str, qiskit: str) -> GateRow:
    """diag(1, exp(i·angle))."""
    return GateRow(
        inverse=inverse,
        is_diagonal=True,
        decomposition=Decomposition(apply=(SubGate(U.R1, angle=angle),)),
        euler=(0.0, 0.0, angle, 0.0),
        emitted={0: instruction},
        qiskit=qiskit,
    )


U = Unitary
_CNOT = SubGate(U.X, (1,), controls=(0,))

GATES: dict[Unitary, GateRow] = {
    U.I: GateRow(is_diagonal=True, decomposition=Decomposition(), qiskit="IGate"),
    U.X: GateRow(
        euler=(pi, 0.0, pi, 0.0),
        emitted={0: "x__body", 1: "cx__body", 2: "ccx__body"},
        qiskit="XGate",
    ),
    U.Y: GateRow(
        decomposition=_in_basis((U.S_ADJ,), U.X),
        euler=(pi, pi / 2, pi / 2, 0.0),
        emitted={0: "y__body"},
        not_emitted={1: "cy__body"},
        qiskit="YGate",
    ),
    U.Z: GateRow(
        is_diagonal=True,
        decomposition=_in_basis((U.H,), U.X),
        euler=(0.0, 0.0, pi, 0.0),
        emitted={0: "z__body", 1: "cz__body"},
        qiskit="ZGate",
    ),
    U.H: GateRow(
        decomposition=_in_basis((U.S, U.H, U.T), U.X),
        euler=(pi / 2, 0.0, pi, 0.0),
        emitted={0: "h__body"},
        qiskit="HGate",
    ),
    U.S: _phase_gate(pi / 2, U.S_ADJ, "s__body", "SGate"),
    U.S_ADJ: _phase_gate(-pi / 2, U.S, "s__adj", "SdgGate"),
    U.T: _phase_gate(pi / 4, U.T_ADJ, "t__body", "TGate"),
    U.T_ADJ: _phase_gate(-pi / 4, U.T, "t__adj", "TdgGate"),
    U.SX: GateRow(
        inverse=U.SX_ADJ,
        decomposition=_in_basis((U.H,), U.S),
        euler=(pi / 2, -pi / 2, pi / 2, pi / 4),
        not_emitted={0: "sx__body"},
        qiskit="SXGate",
    ),
    U.SX_ADJ: GateRow(
        inverse=U.SX,
        decomposition=_in_basis((U.H,), U.S_ADJ),
        euler=(-pi / 2, -pi / 2, pi / 2, -pi / 4),
        qiskit="SXdgGate",
    ),
    U.RX: GateRow(
        takes_angle=True,
        decomposition=_in_basis((U.H,), U.RZ),
        euler=lambda angle: (angle, -pi / 2, pi / 2, 0.0),
        emitted={0: "rx__body"},
        qiskit="RXGate",
    ),
    U.RY: GateRow(
        takes_angle=True,
        decomposition=_in_basis((U.S_ADJ, U.H), U.RZ),
        euler=lambda angle: (angle, 0.0, 0.0, 0.0),
        emitted={0: "ry__body"},
        qiskit="RYGate",
    ),
    U.RZ: GateRow(
        takes_angle=True,
        is_diagonal=True,
        euler=lambda angle: (0.0, 0.0, angle, -angle / 2),
        emitted={0: "rz__body"},
        qiskit="RZGate",
    ),
    U.R1: GateRow(
        takes_angle=True,
        is_diagonal=True,
        euler=lambda angle: (0.0, 0.0, angle, 0.0),
        qiskit="PhaseGate",
    ),
    # Conjugation by a CNOT takes X⊗I to X⊗X and I⊗Z to Z⊗Z, and a controlled Y takes Y⊗I to Y⊗Y.
    U.RXX: GateRow(
        width=2,
        takes_angle=True,
        decomposition=Decomposition((_CNOT,), (SubGate(U.RX),)),
        not_emitted={0: "rxx__body"},
        qir_decomposition=_in_basis((U.H,), U.RZZ, width=2),
        qiskit="RXXGate",
    ),
    U.RYY: GateRow(
        width=2,
        takes_angle=True,
        decomposition=Decomposition((SubGate(U.Y, (1,), controls=(0,)),), (SubGate(U.RY),)),
        not_emitted={0: "ryy__body"},
        qir_decomposition=_in_basis((U.S_ADJ, U.H), U.RZZ, width=2),
        qiskit="RYYGate",
    ),
    U.RZZ: GateRow(
        width=2,
        takes_angle=True,
        is_diagonal=True,
        decomposition=Decomposition((_CNOT,), (SubGate(U.RZ, (1,)),)),
        emitted={0: "rzz__body"},
        qiskit="RZZGate",
    ),
    U.SWAP: GateRow(
        width=2,
        decomposition=Decomposition((SubGate(U.X, (0,), controls=(1,)),), (_CNOT,)),
        not_emitted={0: "swap__body"},
        qiskit="SwapGate",
    ),
    U.PHASE: GateRow(width=0, takes_angle=True, is_diagonal=True, qiskit="GlobalPhaseGate"),
}

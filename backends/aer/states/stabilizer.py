"""A stabilizer state, which Clifford gates and measurements keep cheap at any width.

The state is C|0…0⟩ for a Clifford circuit C. The tableau holds the Pauli operators C†XC and C†ZC of
each slot, called its images. This is the inverse of the usual tableau, as in Gidney's Stim
(arXiv:2103.02202): a gate multiplies or swaps a few images, and a slot has a definite value just
when its Z image has no X part, so that only a random measurement visits the whole tableau.

Aer has a stabilizer method too, but its step-by-step interface has no S gate, cannot be copied,
and cannot collapse to a given outcome, which shots that share work need.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from random import Random
from typing import TypeAlias

from qsharp_core.backends.aer import clifford
from qsharp_core.backends.aer.basis import Amplitudes, mask_of
from qsharp_core.backends.aer.gates import Applied, H, OneQubitGate, S, X, Z
from qsharp_core.backends.aer.sampling import Distribution, Independent, Samples
from qsharp_core.backends.aer.states.state import QuantumState, Unsuited
from qsharp_core.backends.aer.steps import Step

_Pauli: TypeAlias = tuple[int, int, int]
"""(x, z, k) is iᵏ·Xˣ·Zᶻ, where x and z have a bit for each qubit."""


def _times(left: _Pauli, right: _Pauli, quarter_turns: int = 0) -> _Pauli:
    (x, z, k), (other_x, other_z, other_k) = left, right
    # Each Z that moves past an X changes the sign.
    k += other_k + quarter_turns + 2 * (z & other_x).bit_count()
    return x ^ other_x, z ^ other_z, k & 3


def _negated(pauli: _Pauli) -> _Pauli:
    x, z, k = pauli
    return x, z, k ^ 2


class Stabilizer(QuantumState):
    def __init__(self, width: int) -> None:
        self._x_images: list[_Pauli] = []
        self._z_images: list[_Pauli] = []
        self.widen(width)

    def widen(self, width: int) -> bool:
        added = range(len(self._x_images), width)
        self._x_images += [(1 << slot, 0, 0) for slot in added]
        self._z_images += [(0, 1 << slot, 0) for slot in added]
        self.width = width
        return True

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        xs, zs = self._x_images, self._z_images
        if gate is X and len(controls) == 1:
            (control,) = controls
            xs[control] = _times(xs[control], xs[target])
            zs[target] = _times(zs[control], zs[target])
        elif gate is Z and len(controls) == 1:
            (control,) = controls
            xs[control] = _times(xs[control], zs[target])
            xs[target] = _times(xs[target], zs[control])
        elif controls or gate not in (H, X, Z, S):
            self._apply_all(clifford.of_gate(gate, target, controls))
        elif gate is H:
            xs[target], zs[target] = zs[target], xs[target]
        elif gate is X:
            zs[target] = _negated(zs[target])
        elif gate is Z:
            xs[target] = _negated(xs[target])
        else:
            xs[target] = _times(xs[target], zs[target], 3)  # S†XS = -iXZ

    def _apply_all(self, circuit: Sequence[Applied] | None) -> None:
        if circuit is None:
            raise Unsuited
        for gate, target, controls in circuit:
            self.apply(gate, target, controls)

    def prepare(self, amplitudes: Amplitudes) -> None:
        self._apply_all(clifford.of_state(amplitudes))

    def collapse(self, slot: int, bit: int) -> None:
        if self._z_images[slot][0]:
            self._project(slot, bit)
        if bit:
            self._z_images[slot] = _negated(self._z_images[slot])

    def _project(self, slot: int, bit: int) -> None:
        """Have a measurement of `slot`, whose outcome is random, give `bit`.

        With P the Z image of the slot, negated for the outcome 1, the new state is C(1 + P)|0…0⟩.
        Take a qubit at which P has an X. The Z of that qubit anticommutes with P and fixes |0…0⟩,
        so the state is CV|0…0⟩ for the Clifford operator V = (Z + P)/√2. Each image R becomes VRV.
        """
        x, z, k = self._z_images[slot]
        pivot = x & -x
        p_times_z = x, z ^ pivot, k ^ 2 * bit
        touched = z | pivot
        for images in (self._x_images, self._z_images):
            for index, (other_x, other_z, _) in enumerate(images):
                if not (other_x & touched or other_z & x):
                    continue
                against_p = (other_x & z ^ other_z & x).bit_count() & 1
                against_z = bool(other_x & pivot)
                if against_p and against_z:
                    images[index] = _negated(images[index])
                elif against_p or against_z:
                    images[index] = _times(images[index], p_times_z, 2 * against_p)

    def probability_of_one(self, slot: int) -> float:
        x, _, k = self._z_images[slot]
        return 0.5 if x else k / 2

    def sample(self, shots: int, random: Random) -> Samples:
        """Every outcome is one reference outcome, with some of a few sets of bits flipped."""
        reference, coins, measured = 0, [], self.copy()
        for slot in range(self.width):
            if x := measured._z_images[slot][0]:
                # Projecting onto the other outcome would differ by the Z of the pivot, which
                # changes the sign of each image that has an X there.
                pivot, images = x & -x, enumerate(measured._z_images)
                flipped = mask_of([other for other, image in images if image[0] & pivot])
                coins.append(Distribution([0, flipped], [1.0, 1.0]))
                measured._project(slot, 0)
            reference |= measured._z_images[slot][2] >> 1 << slot
        return Independent([Distribution([reference], [1.0]), *coins], shots).sample(shots, random)

    @property
    def samples_quickly(self) -> bool:
        return False

    def preparation(self, most_rows: int) -> list[Step] | None:
        """Clifford gates, which leave out the global phase."""
        if self.width**2 > 16 * most_rows:
            return None
        undone, steps = self.copy(), list[Step]()
        for gate, target, controls in undone._gates_to_zero():
            undone.apply(gate, target, controls)
            steps += [(gate, target, controls)] * (3 if gate is S else 1)
        return steps[::-1]

    def _gates_to_zero(self) -> Iterator[Applied]:
        """Gates that take the state to |0…0⟩. The caller applies each as it comes."""
        xs, zs = self._x_images, self._z_images
        # Gaussian elimination on the X parts of the Z images. Each slot that is left with one is
        # in superposition, and is filed under the highest bit of that part.
        slot_at: dict[int, int] = {}
        for slot in range(self.width):
            while (top := zs[slot][0].bit_length()) in slot_at:
                yield X, slot, (slot_at[top],)
            if top:
                slot_at[top] = slot
        # Those slots now hold a graph state. Take away its edges and phases, and each is |±⟩.
        for slot in slot_at.values():
            while top := xs[slot][0].bit_length():
                yield (S, slot, ()) if slot_at[top] == slot else (Z, slot, (slot_at[top],))
        for slot in slot_at.values():
            yield H, slot, ()
        for slot in range(self.width):
            if zs[slot][2]:
                yield X, slot, ()

    @property
    def size(self) -> int:
        return self.width * (250 + self.width // 2)

    def copy(self) -> "Stabilizer":
        other = copy(self)
        other._x_images, other._z_images = self._x_images.copy(), self._z_images.copy()
        return other

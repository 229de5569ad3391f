"""The variadic calls through which CUDA-Q applies a controlled gate.

Each names a `__ctl` gate and lists its operands. The runtime gathers the controls into one array
and calls the gate with that, and so do these models. The rules then apply at the gate as usual:

    invokeWithControlQubits(2, @x__ctl, %a, %b, %t)    is    @x__ctl([%a, %b], %t)
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm.types import I64, PTR, VOID
from qsharp_core.backends.verify.regions import WORD, ArrayRegion
from qsharp_core.backends.verify.runtime import arrays
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Value
from qsharp_core.backends.verify.world import World


class _Control(NamedTuple):
    operand: Pointer
    length: Int
    """How many qubits to take from the array `operand`. With 0, `operand` is a single qubit."""


def _count(call: RuntimeCall, position: int) -> int:
    count = call.integer(position)
    if not isinstance(count, int) or count > len(call.arguments):
        raise CannotFollow("a variadic call whose count of operands is not known")
    return count


def _invoke(
    world: World,
    call: RuntimeCall,
    gate: int,
    angles: range,
    controls: Sequence[_Control],
    targets: range,
) -> Value:
    """`gate`, `angles` and `targets` are positions among the arguments of `call`."""
    qubits = [control.operand for control in controls if control.length == 0]
    cells = {index * WORD: Cell(qubit, 64) for index, qubit in enumerate(qubits)}
    array = world.create(ArrayRegion(len(qubits), WORD), Contents(memory.zeros, cells))
    gathered = values.pointer_to(array)
    for operand, length in controls:
        if length != 0:
            taken = arrays.slice_of(world, operand, 0, 1, terms.subtract(length, 1))
            gathered = values.as_pointer(
                arrays.concatenate(world, gathered, values.as_pointer(taken))
            )
    operands = [gathered, *map(call.pointer, targets)]
    world.call(
        call.pointer(gate),
        [*call.arguments[angles.start : angles.stop], *operands],
        [*call.kinds[angles.start : angles.stop], *[PTR] * len(operands)],
        VOID,
    )
    # Every fork copies the heap, so a long circuit must not leave an array there for each gate.
    del world.state.heap[array], world.state.heap[array.counts]
    return 0


def _generalized(world: World, call: RuntimeCall) -> Value:
    """Four counts and the gate; then the angles, (length, array) pairs, qubits and targets."""
    angles, registers, qubits, targets = (_count(call, position) for position in range(4))
    first_register = 5 + angles
    first_qubit = first_register + 2 * registers
    first_target = first_qubit + qubits
    controls = [
        _Control(call.pointer(at + 1), call.integer(at))
        for at in range(first_register, first_qubit, 2)
    ]
    controls += [_Control(call.pointer(at), 0) for at in range(first_qubit, first_target)]
    last = range(first_target, first_target + targets)
    return _invoke(world, call, 4, range(5, first_register), controls, last)


def _with_qubits(world: World, call: RuntimeCall) -> Value:
    """The count of controls and the gate; then the controls and the targets."""
    first_target = 2 + _count(call, 0)
    controls = [_Control(call.pointer(at), 0) for at in range(2, first_target)]
    return _invoke(world, call, 1, range(0), controls, range(first_target, len(call.arguments)))


def _with_lengths(angles: int, gate: int, world: World, call: RuntimeCall) -> Value:
    """The angles, the count of controls and a buffer of their lengths come before the gate."""
    count, lengths = _count(call, angles), call.pointer(angles + 1)
    controls = [
        _Control(
            call.pointer(gate + 1 + index),
            values.as_integer(world.load(lengths.moved(index * WORD), I64)),
        )
        for index in range(count)
    ]
    targets = range(gate + 1 + count, len(call.arguments))
    return _invoke(world, call, gate, range(angles), controls, targets)


MODELS: dict[str, Model] = {
    "generalizedInvokeWithRotationsControlsTargets": _generalized,
    "invokeWithControlQubits": _with_qubits,
    # This one has the count of targets between the buffer and the gate.
    "invokeWithControlRegisterOrQubits": partial(_with_lengths, 0, 3),
    "invokeRotationWithControlQubits": partial(_with_lengths, 1, 3),
    "invokeU3RotationWithControlQubits": partial(_with_lengths, 3, 5),
}

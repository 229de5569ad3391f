"""Allocating and releasing qubits and results, as QIR 0.1 and QIR 2 each spell it."""

from qsharp_core.backends.verify import errors, results, rules
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.regions import WORD, AllocatedResults, ArrayRegion, Qubits
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.symbolic import memory, terms
from qsharp_core.backends.verify.symbolic.memory import Contents
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import (
    INERT,
    NULL,
    OUTCOMES,
    Region,
    Value,
    pointer_to,
)
from qsharp_core.backends.verify.world import LONGEST, World

_MOST_STORED = 4096
"""The pointers of a longer allocation are described rather than stored one by one."""


def _failure(world: World, call: RuntimeCall, position: int) -> Int:
    """Whether an allocation fails. It can only if the caller gives it somewhere to say so."""
    if len(call.arguments) <= position or call.pointer(position) == NULL:
        return 0
    failed = FreeSymbol(1)
    world.store(call.pointer(position), failed, types.BOOL)
    return failed


def _allocate(world: World, call: RuntimeCall) -> Value:
    return pointer_to(rules.allocate(world, Qubits(failed=_failure(world, call, 0))))


def _allocate_array(world: World, call: RuntimeCall) -> Value:
    qubits = rules.allocate(world, Qubits(call.integer(0), together=True))
    array = world.create(ArrayRegion(qubits.count, WORD), Contents(rules.listing(qubits)))
    array.qubits = qubits
    return pointer_to(array)


def _hand_over(world: World, call: RuntimeCall, region: Region) -> Value:
    """Fill the caller's buffer with pointers into `region`."""
    count, buffer = call.integer(0), call.pointer(1)
    if isinstance(count, int) and count <= _MOST_STORED:
        for offset in range(0, count * WORD, WORD):
            world.store(buffer.moved(offset), pointer_to(region, offset), types.PTR)
    else:
        world.fill(buffer, terms.multiply(count, WORD), rules.listing(region))
    return 0


def _allocate_into(world: World, call: RuntimeCall) -> Value:
    qubits = Qubits(call.integer(0), failed=_failure(world, call, 2))
    return _hand_over(world, call, rules.allocate(world, qubits))


def _release(world: World, call: RuntimeCall) -> Value:
    rules.release(world, call.pointer(0))
    return 0


def _release_array(world: World, call: RuntimeCall) -> Value:
    def release(region: Region, _: Int) -> Value:
        if isinstance(region, ArrayRegion):
            rules.release_array(world, region, 0, region.length)
        elif isinstance(region, Qubits):
            world.forbid(1, "QARR_DEALLOC", errors.ReleasedAsOtherKind)
        else:
            raise CannotFollow("the release of an array whose origin is not known")
        return 0

    return world.split(call.pointer(0), release)


def _release_from(world: World, call: RuntimeCall) -> Value:
    def release(region: Region, offset: Int) -> Value:
        rules.release_array(world, region, offset, call.integer(0))
        return 0

    return world.split(call.pointer(1), release)


def _name(world: World, call: RuntimeCall) -> Value:
    rules.require_live(world, "SG_OP", [rules.operand(call.pointer(0))])
    return pointer_to(INERT)


def _new_results(world: World) -> Region:
    return world.create(AllocatedResults(), memory.computed(lambda _, __: 0))


def _allocate_result(world: World, call: RuntimeCall) -> Value:
    _failure(world, call, 0)
    return pointer_to(_new_results(world))


def _allocate_results_into(world: World, call: RuntimeCall) -> Value:
    world.assume(terms.below(call.integer(0), LONGEST))
    _failure(world, call, 2)
    return _hand_over(world, call, _new_results(world))


def _read_result(world: World, call: RuntimeCall) -> Value:
    return terms.resize(results.read(world, call.pointer(0)), 1, call.result.bits or 1)


def _result_equal(world: World, call: RuntimeCall) -> Value:
    first, second = (results.read(world, call.pointer(position)) for position in (0, 1))
    return terms.equal(first, second, 1)


MANAGEMENT: dict[str, Model] = {
    "rt__qubit_allocate": _allocate,
    "rt__qubit_borrow": _allocate,
    "rt__qubit_allocate_array": _allocate_array,
    "rt__qubit_borrow_array": _allocate_array,
    "rt__qubit_array_allocate": _allocate_into,
    "rt__qubit_release": _release,
    "rt__qubit_return": _release,
    "rt__qubit_release_array": _release_array,
    "rt__qubit_return_array": _release_array,
    "rt__qubit_array_release": _release_from,
}
MODELS: dict[str, Model] = {
    **MANAGEMENT,
    "rt__qubit_to_string": _name,
    "rt__result_allocate": _allocate_result,
    "rt__result_array_allocate": _allocate_results_into,
    "rt__read_result": _read_result,
    "qis__read_result__body": _read_result,
    "rt__result_equal": _result_equal,
    "rt__result_get_zero": lambda _, __: pointer_to(OUTCOMES, 0),
    "rt__result_get_one": lambda _, __: pointer_to(OUTCOMES, 1),
}

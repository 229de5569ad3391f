"""What each instruction computes, other than calls and terminators."""

from collections.abc import Callable, Sequence

from qsharp_core.backends.verify import operators, rules
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, Instruction
from qsharp_core.backends.verify.llvm.types import TypeKind
from qsharp_core.backends.verify.regions import Argument, Qubits, StorageRegion, UntrackedRegion
from qsharp_core.backends.verify.symbolic import floats, memory, terms, values
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import (
    NUMBERS,
    Case,
    Pointer,
    Value,
    as_integer,
    as_pointer,
)
from qsharp_core.backends.verify.world import LONGEST, World

Values = Sequence[Value]


def _binary(_: World, instruction: Instruction, operands: Values) -> Value:
    return operators.binary(instruction.opcode, operands[0], operands[1], instruction.type)


def _cast(_: World, instruction: Instruction, operands: Values) -> Value:
    return operators.cast(instruction.opcode, operands[0], instruction.types[0], instruction.type)


def _icmp(_: World, instruction: Instruction, operands: Values) -> Value:
    predicate, kind = instruction.predicate, instruction.types[0]
    if kind.kind is not TypeKind.POINTER:
        return terms.compare(predicate, kind.bits, as_integer(operands[0]), as_integer(operands[1]))
    left, right = map(as_pointer, operands)
    return terms.either(
        *(
            terms.both(a.guard, b.guard, _compare_places(predicate, a, b))
            for a in left.cases
            for b in right.cases
        )
    )


def _compare_places(predicate: str, a: Case, b: Case) -> Int:
    """Compare two pointers. Across regions only equality is known, and only if both are tracked."""
    if a.region is NUMBERS:
        a, b, predicate = b, a, predicate.translate(str.maketrans("lg", "gl"))
    tracked = all(
        isinstance(region, Qubits | StorageRegion | GlobalSymbol)
        and not isinstance(region, UntrackedRegion)
        for region in (a.region, b.region)
    )
    if a.region is b.region and (tracked or a.region is NUMBERS):
        return terms.compare(predicate, 64, a.offset, b.offset)
    same: Int | None = None
    if b == Case(b.guard, NUMBERS, 0) and not isinstance(a.region, Argument):
        if isinstance(a.region, Qubits):
            # Some runtimes number their qubits from 0, so only a failure is surely null.
            same = a.region.failed if a.region.failed != 0 else None
        elif isinstance(a.region, StorageRegion | GlobalSymbol):
            same = 0
    elif tracked:
        same = 0
    if same is None or predicate not in ("eq", "ne"):
        return terms.FreeSymbol(1, approximate=True)
    return same if predicate == "eq" else terms.negate(same)


def _fcmp(_: World, instruction: Instruction, operands: Values) -> Value:
    if not operators.is_double(instruction.types[0]):
        return types.lost(instruction.type)
    return floats.compare(instruction.predicate, as_integer(operands[0]), as_integer(operands[1]))


def _fneg(_: World, instruction: Instruction, operands: Values) -> Value:
    if not operators.is_double(instruction.type):
        return types.lost(instruction.type)
    return terms.arithmetic("xor", 64, as_integer(operands[0]), 1 << 63)


def _select(world: World, instruction: Instruction, operands: Values) -> Value:
    if instruction.types[0].is_aggregate:
        return types.lost(instruction.type)
    test = world.state.path.decide(as_integer(operands[0]))
    return types.choose_typed(test, operands[1], operands[2], instruction.type)


def _alloca(world: World, instruction: Instruction, operands: Values) -> Value:
    count = terms.resize(as_integer(operands[0]), instruction.types[0].bits, 64) if operands else 1
    world.assume(terms.below(count, LONGEST))
    size = terms.multiply(count, instruction.element.size % 2**64)
    return values.pointer_to(world.create(StorageRegion(size), memory.unknown()))


def _store(world: World, instruction: Instruction, operands: Values) -> Value:
    rules.store(world, operands[1], operands[0], instruction.types[0])
    return 0


def _getelementptr(_: World, instruction: Instruction, operands: Values) -> Pointer:
    kinds = instruction.types[1:]
    indices = [(as_integer(i), kind.bits) for i, kind in zip(operands[1:], kinds, strict=True)]
    base = as_pointer(operands[0])
    moved = types.element_pointer(instruction.element, base, indices)
    # Where the runtime stores its qubits is its own affair, so nothing is known to lie beside one.
    beside_qubit = moved != base and any(isinstance(case.region, Qubits) for case in base.cases)
    return values.LOST if beside_qubit else moved


def _extractvalue(_: World, __: Instruction, operands: Values) -> Value:
    member, *indices = operands
    for index in indices:
        assert isinstance(member, tuple) and isinstance(index, int)
        member = member[index]
    return member


def _inserted(whole: Value, member: Value, indices: Values) -> Value:
    if not indices:
        return member
    index = indices[0]
    assert isinstance(whole, tuple) and isinstance(index, int)
    return (*whole[:index], _inserted(whole[index], member, indices[1:]), *whole[index + 1 :])


SEMANTICS: dict[str, Callable[[World, Instruction, Values], Value]] = {
    **dict.fromkeys(operators.BINARY, _binary),
    **dict.fromkeys(operators.CASTS, _cast),
    "icmp": _icmp,
    "fcmp": _fcmp,
    "fneg": _fneg,
    "select": _select,
    "freeze": lambda _, __, operands: operands[0],
    "alloca": _alloca,
    "load": lambda world, instruction, operands: rules.load(world, operands[0], instruction.type),
    "store": _store,
    "getelementptr": _getelementptr,
    "extractvalue": _extractvalue,
    "insertvalue": lambda _, __, operands: _inserted(operands[0], operands[1], operands[2:]),
}

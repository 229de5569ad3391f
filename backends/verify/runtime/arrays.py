"""The arrays and tuples of QIR 0.1. The runtime stops a run that indexes out of range."""

from collections.abc import Callable

from qsharp_core.backends.verify import errors, rules
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.regions import WORD, ArrayRegion, Counted, UntrackedRegion
from qsharp_core.backends.verify.runtime import counts
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Pointer, Region, Value, pointer_to
from qsharp_core.backends.verify.world import LONGEST, World, fits

_MOST_LISTED = 1024
_WIDEST_ELEMENT = 1 << 12
_RANGE = types.Type(types.TypeKind.STRUCT, parts=(types.I64,) * 3)


def _with_array(world: World, pointer: Pointer, action: Callable[[ArrayRegion], Value]) -> Value:
    """What is made from an array that we lost track of is lost in the same way."""

    def act(region: Region, _: Int) -> Value:
        if isinstance(region, ArrayRegion):
            rules.load_from(world, region)
            return action(region)
        return pointer_to(region) if isinstance(region, UntrackedRegion) else values.LOST

    return world.split(pointer, act, types.PTR)


def _derived(world: World, length: Int, stride: int, contents: Contents) -> Value:
    """A short array is listed, so that one grown in a loop is no tower of descriptions."""
    if isinstance(length, int) and length <= _MOST_LISTED and stride == WORD:
        offsets = range(0, length * WORD, WORD)
        contents = Contents(memory.zeros, {at: Cell(contents.read(at, 64), 64) for at in offsets})
    return pointer_to(world.create(ArrayRegion(length, stride), contents))


def _create(world: World, call: RuntimeCall) -> Value:
    stride, length = call.integer(0), call.integer(1)
    if not isinstance(stride, int) or stride > _WIDEST_ELEMENT:
        raise CannotFollow("an array whose elements have an unknown or huge size")
    world.assume(terms.below(length, LONGEST))
    return pointer_to(world.create(ArrayRegion(length, stride), Contents(memory.zeros)))


def _create_tuple(world: World, call: RuntimeCall) -> Value:
    return pointer_to(world.create(Counted(call.integer(0)), Contents(memory.zeros)))


def _length(world: World, call: RuntimeCall) -> Value:
    def length(region: Region, _: Int) -> Value:
        return (
            region.length
            if isinstance(region, ArrayRegion)
            else terms.FreeSymbol(64, approximate=True)
        )

    return world.split(call.pointer(0), length, types.I64)


def _element(world: World, call: RuntimeCall) -> Value:
    index = call.integer(1)

    def element(array: ArrayRegion) -> Value:
        inside, offset = terms.below(index, array.length), terms.multiply(index, array.stride)
        if inside == 0 and array.qubits:
            world.forbid(1, "Q_LOAD", errors.BeyondArray)
        world.assume(inside)
        world.assume(fits(array, offset, array.stride))
        return pointer_to(array, offset)

    return _with_array(world, call.pointer(0), element)


def _copy(world: World, call: RuntimeCall) -> Value:
    """Unless forced, the runtime hands back the original when nothing else refers to it."""
    force = terms.resize(call.integer(1), 64, 1) if len(call.arguments) > 1 else 1

    def copy(region: Region, _: Int) -> Value:
        if isinstance(region, UntrackedRegion) or region is NUMBERS:
            return pointer_to(region)
        if not isinstance(region, Counted):
            return values.LOST
        same = terms.both(terms.negate(force), counts.is_unaliased(world, region))
        if isinstance(region, ArrayRegion):
            rules.load_from(world, region)
            twin: Counted = ArrayRegion(region.length, region.stride)
        else:
            world.require_referenced(region, "Q_LOAD")
            twin = Counted(region.size)
        counts.add_references(world, pointer_to(region), terms.resize(same, 1, 64))
        if same != 1:
            world.create(twin, world.snapshot(region))
        return values.choose(same, pointer_to(region), pointer_to(twin), 64)

    return world.split(call.pointer(0), copy, types.PTR)


def concatenate(world: World, first: Pointer, second: Pointer) -> Value:
    def join(head: ArrayRegion, tail: ArrayRegion) -> Value:
        if head.stride != tail.stride:
            raise CannotFollow("the concatenation of arrays of different types")
        start, size = (terms.multiply(part.length, part.stride) for part in (head, tail))
        contents = world.snapshot(head).with_range(start, size, world.snapshot(tail).read)
        return _derived(world, terms.add(head.length, tail.length), head.stride, contents)

    return _with_array(world, first, lambda a: _with_array(world, second, lambda b: join(a, b)))


def _range(world: World, call: RuntimeCall) -> list[Int]:
    for value, kind in zip(call.arguments[1:], call.kinds[1:], strict=True):
        bounds = world.load(value, _RANGE) if kind.kind is types.TypeKind.POINTER else value
        if isinstance(bounds := types.conform(bounds, _RANGE), tuple) and not 0 < kind.bits < 64:
            return [values.as_integer(bound) for bound in bounds]
    raise CannotFollow("a slice without a range")


def _slice(world: World, call: RuntimeCall) -> Value:
    if [kind.bits for kind in call.kinds[1:][-3:]] != [64] * 3:
        return slice_of(world, call.pointer(0), *_range(world, call))
    # CUDA-Q passes a range as three integers, and counts a negative bound from the end.
    start, step, end = (call.integer(len(call.arguments) - back) for back in (3, 2, 1))

    def cut(array: ArrayRegion) -> Value:
        first, last = (
            terms.ite(terms.less(bound, 0), terms.add(bound, array.length), bound)
            for bound in (start, end)
        )
        return slice_of(world, pointer_to(array), first, step, last)

    return _with_array(world, call.pointer(0), cut)


def slice_of(world: World, pointer: Pointer, start: Int, step: Int, end: Int) -> Value:
    """A new array of the elements at `start..step..end`, which includes `end`."""
    world.assume(terms.negate(terms.equal(step, 0)))
    down = terms.less(step, 0)
    empty = terms.ite(down, terms.less(start, end), terms.less(end, start), 1)
    span = terms.ite(down, terms.subtract(start, end), terms.subtract(end, start))
    pace = terms.ite(down, terms.subtract(0, step), step)
    steps = span if pace == 1 else terms.arithmetic("udiv", 64, span, pace)
    length = terms.ite(empty, 0, terms.add(steps, 1))
    last = terms.add(start, terms.multiply(steps, step))

    def cut(array: ArrayRegion) -> Value:
        inside = terms.both(terms.below(start, array.length), terms.below(last, array.length))
        world.assume(terms.either(empty, inside))
        source, first = world.snapshot(array), terms.multiply(start, array.stride)

        def read(offset: Int, bits: int) -> Value:
            if step != 1 and (bits + 7) // 8 != array.stride:
                return values.garbage(bits)
            return source.read(terms.add(first, terms.multiply(offset, step)), bits)

        return _derived(world, length, array.stride, memory.computed(read))

    return _with_array(world, pointer, cut)


MODELS: dict[str, Model] = {
    "rt__array_create_1d": _create,
    "rt__tuple_create": _create_tuple,
    "rt__array_get_size_1d": _length,
    "rt__array_get_size": _length,
    "rt__array_get_length": _length,
    "rt__array_get_element_ptr_1d": _element,
    "rt__array_copy": _copy,
    "rt__tuple_copy": _copy,
    "rt__array_concatenate": lambda w, call: concatenate(w, call.pointer(0), call.pointer(1)),
    "rt__array_slice_1d": _slice,
    "rt__array_slice": _slice,
}

"""Memory, numbers and failure: LLVM's intrinsics, and the classical end of the runtime."""

import math
from collections.abc import Callable
from functools import partial

from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.types import TypeKind
from qsharp_core.backends.verify.operators import is_double
from qsharp_core.backends.verify.regions import AllocatedResults, StorageRegion
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.symbolic import floats, memory, terms, values
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import INERT, NUMBERS, OUTCOMES, Region, Value
from qsharp_core.backends.verify.world import FLOW, Stopped, World, fits


def no_effect(_: World, call: RuntimeCall) -> Value:
    if call.result.kind is TypeKind.POINTER:
        return values.pointer_to(INERT)
    return types.lost(call.result)


def _mathematical(function: Callable[..., float], _: World, call: RuntimeCall) -> Value:
    """Known where its arguments are: a classic program sizes its registers with these."""
    numbers = []
    for argument, kind in zip(call.arguments, call.kinds, strict=True):
        if not isinstance(argument, int) or not (is_double(kind) or kind.kind is TypeKind.INTEGER):
            return types.lost(call.result)
        numbers.append(
            floats.decode(argument) if is_double(kind) else terms.signed(argument, kind.bits)
        )
    try:
        value = function(*numbers)
    except (ArithmeticError, TypeError, ValueError):
        return types.lost(call.result)
    if is_double(call.result):
        return floats.encode(value)
    return int(value) if isinstance(value, bool) else types.lost(call.result)


def opaque(world: World, call: RuntimeCall) -> Value:
    """A function that has no model. It is harmless if it can reach no qubit and no memory."""
    for argument, kind in zip(call.arguments, call.kinds, strict=True):
        for _, scalar, _ in types.flatten(argument, kind) if kind is not types.VOID else ():
            for guard, region, _ in scalar.cases if isinstance(scalar, values.Pointer) else ():
                if region not in (NUMBERS, INERT, OUTCOMES) and not isinstance(
                    region, AllocatedResults
                ):
                    world.forbid(guard, FLOW, "the effect of this function is not known")
    return types.lost(call.result)


def _stop(_: World, __: RuntimeCall) -> Value:
    raise Stopped


def _allocate(world: World, call: RuntimeCall) -> Value:
    return values.pointer_to(world.create(StorageRegion(call.integer(0)), memory.unknown()))


def _allocate_zeroed(world: World, call: RuntimeCall) -> Value:
    size = terms.multiply(call.integer(0), call.integer(1))
    return values.pointer_to(world.create(StorageRegion(size), memory.Contents(memory.zeros)))


def _copy(world: World, call: RuntimeCall) -> Value:
    size = call.integer(2)

    def copy(region: Region, start: Int) -> Value:
        source = world.snapshot(region)

        def read(offset: Int, bits: int) -> Value:
            place = terms.add(start, offset)
            inside = fits(region, place, (bits + 7) // 8)
            return values.choose(inside, source.read(place, bits), values.garbage(bits), bits)

        world.fill(call.pointer(0), size, read)
        return 0

    return world.split(call.pointer(1), copy)


def _set(world: World, call: RuntimeCall) -> Value:
    background = memory.zeros if call.integer(1) == 0 else memory.unknown().background
    world.fill(call.pointer(0), call.integer(2), background)
    return 0


def _numbers(call: RuntimeCall, count: int) -> list[Int]:
    kinds = [*call.kinds[:count], call.result]
    if len(kinds) <= count or any(kind.kind is not TypeKind.INTEGER for kind in kinds):
        raise CannotFollow("this intrinsic on anything but integers")
    return [values.as_integer(argument) for argument in call.arguments[:count]]


def _extreme(predicate: str, _: World, call: RuntimeCall) -> Value:
    (a, b), bits = _numbers(call, 2), call.result.bits
    return terms.ite(terms.compare(predicate, bits, a, b), a, b, bits)


def _absolute(_: World, call: RuntimeCall) -> Value:
    (a,), bits = _numbers(call, 1), call.result.bits
    return terms.ite(terms.less(a, 0, bits), terms.arithmetic("sub", bits, 0, a), a, bits)


def _draw(world: World, call: RuntimeCall) -> Value:
    drawn = FreeSymbol(64)
    world.assume(terms.compare("sge", 64, drawn, call.integer(0)))
    world.assume(terms.compare("sle", 64, drawn, call.integer(1)))
    return terms.resize(drawn, 64, call.result.bits or 64)


_MATHEMATICS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "log": math.log,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "arctan2": math.atan2,
    "pow": math.pow,
    "powi": math.pow,
    "fabs": math.fabs,
    "isnan": math.isnan,
    "isinf": math.isinf,
    "isnegativeinfinity": lambda number: number == -math.inf,
    "infinity": lambda: math.inf,
    "nan": lambda: math.nan,
}

MODELS: dict[str, Model] = {
    **{
        spelling: partial(_mathematical, function)
        for name, function in _MATHEMATICS.items()
        for spelling in (f"qis__{name}__body", f"llvm.{name}")
    },
    "rt__read_loss": lambda _, call: types.arbitrary(call.result),
    "rt__rand_range": lambda _, call: types.arbitrary(call.result),
    "__nvqpp_cudaq_state_numberOfQubits": lambda _, call: types.lost(call.result),
    "__nvqpp_customop_size_error": _stop,
    "qis__trap": _stop,
    "rt__fail": _stop,
    "rt__fail_cstr": _stop,
    "abort": _stop,
    "exit": _stop,
    "llvm.trap": _stop,
    "malloc": _allocate,
    "rt__memory_allocate": _allocate,
    "rt__heap_alloc": _allocate,
    "calloc": _allocate_zeroed,
    "llvm.memcpy": _copy,
    "llvm.memmove": _copy,
    "llvm.memset": _set,
    "llvm.smax": partial(_extreme, "sgt"),
    "llvm.smin": partial(_extreme, "slt"),
    "llvm.umax": partial(_extreme, "ugt"),
    "llvm.umin": partial(_extreme, "ult"),
    "llvm.abs": _absolute,
    "llvm.expect": lambda _, call: _numbers(call, 1)[0],
    "qis__drawrandomint__body": _draw,
}

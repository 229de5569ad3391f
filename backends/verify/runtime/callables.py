"""The callables of QIR 0.1: a table of four specializations, a capture, and applied functors."""

from collections.abc import Callable
from functools import partial

from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, IrFunction
from qsharp_core.backends.verify.llvm.types import PTR, VOID
from qsharp_core.backends.verify.regions import (
    ALIASES,
    REFERENCES,
    WORD,
    Argument,
    Counted,
    QirCallable,
)
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.runtime.arrays import concatenate
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Contents
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import NULL, Pointer, Region, Value, pointer_to
from qsharp_core.backends.verify.world import World

_ADJOINTS, _CONTROLS = 0, WORD
"""Where a closure counts each functor."""
_DEEPEST = 64


def _with_closure(world: World, pointer: Pointer, action: Callable[[QirCallable], Value]) -> Value:
    """A callable from outside the module is taken to be safe, so nothing is done with it."""

    def act(region: Region, _: Int) -> Value:
        if isinstance(region, QirCallable):
            return action(region)
        if isinstance(region, Argument) or region is values.NUMBERS:
            return pointer_to(region)
        raise CannotFollow("a callable whose origin is not known")

    return world.split(pointer, lambda r, o: values.as_pointer(act(r, o)), PTR)


def _applied(world: World, closure: QirCallable, functor: int) -> Int:
    return values.as_integer(world.contents(closure).read(functor, 64))


def _create(world: World, call: RuntimeCall) -> Value:
    bookkeeping = call.pointer(1) if len(call.arguments) > 2 else NULL
    closure = QirCallable(
        call.pointer(0), bookkeeping, call.pointer(max(len(call.arguments) - 1, 1))
    )
    return pointer_to(world.create(closure, Contents(lambda _, __: 0)))


def _copy(world: World, call: RuntimeCall) -> Value:
    def copy(closure: QirCallable) -> Value:
        contents = world.contents(closure)
        contents.owner = None
        twin = QirCallable(closure.table, closure.bookkeeping, closure.capture)
        return pointer_to(world.create(twin, contents))

    return _with_closure(world, call.pointer(0), copy)


def _apply(functor: int, world: World, call: RuntimeCall) -> Value:
    def apply(closure: QirCallable) -> Value:
        world.state.write(closure, functor, terms.add(_applied(world, closure, functor), 1), 64)
        return 0

    return _with_closure(world, call.pointer(0), apply)


def _count_captured(world: World, pointer: Pointer, which: Int, change: Int) -> Value:
    """Change the reference counts or the alias counts of what a callable has captured.

    The runtime does not know a capture's layout. So a callable carries a table with a function for
    each kind of count, in the order of `REFERENCES` and `ALIASES`.
    """

    def count(closure: QirCallable) -> Value:
        if closure.bookkeeping == NULL:
            return 0
        counter = values.as_pointer(world.load(closure.bookkeeping.moved(which), PTR))
        if counter == NULL:
            return 0
        kind = _type_of_change(counter)
        narrowed = terms.resize(change, 64, kind.bits)
        return world.call(counter, [closure.capture, narrowed], [PTR, kind], VOID)

    return _with_closure(world, pointer, count)


def _type_of_change(counter: Pointer) -> types.Type:
    """It is `i32` or `i64`, by the age of the compiler."""
    match counter.cases[0].region:
        case GlobalSymbol(function=IrFunction(parameters=[_, change])) if change.type.bits:
            return change.type
    return types.I64


def _count_captured_references(world: World, call: RuntimeCall) -> Value:
    return _count_captured(world, call.pointer(0), REFERENCES, call.integer(1))


def _count_captured_aliases(world: World, call: RuntimeCall) -> Value:
    return _count_captured(world, call.pointer(0), ALIASES, call.integer(1))


def _count_captured_by_index(world: World, call: RuntimeCall) -> Value:
    which = terms.multiply(call.integer(0), WORD)
    return _count_captured(world, call.pointer(1), which, call.integer(2))


def _flattened(world: World, arguments: Pointer, depth: int) -> Value:
    """`(c1, (c2, x))` as `(c1 + c2, x)`: a specialization takes one array of controls."""
    controls = world.load(arguments, PTR)
    for _ in range(depth - 1):
        arguments = values.as_pointer(world.load(arguments.moved(WORD), PTR))
        inner = values.as_pointer(world.load(arguments, PTR))
        controls = concatenate(world, values.as_pointer(controls), inner)

    def rebuild(region: Region, _: Int) -> Value:
        if not isinstance(region, Counted):
            raise CannotFollow("nested controls in a tuple whose origin is not known")
        flat = pointer_to(world.create(Counted(region.size), world.snapshot(region)))
        world.store(flat, controls, PTR)
        return flat

    return world.split(arguments, rebuild, PTR)


def _invoke(world: World, pointer: Pointer, arguments: Pointer, result: Pointer) -> Value:
    def run(closure: QirCallable, depth: int) -> Value:
        adjoint = terms.arithmetic("and", 64, _applied(world, closure, _ADJOINTS), 1)
        slot = terms.multiply(terms.add(adjoint, 2 if depth else 0), WORD)
        specialization = values.as_pointer(world.load(closure.table.moved(slot), PTR))
        given = _flattened(world, arguments, depth) if depth > 1 else arguments
        return world.call(specialization, [closure.capture, given, result], [PTR] * 3, VOID)

    def invoke(closure: QirCallable) -> Value:
        depth = _applied(world, closure, _CONTROLS)
        low, high = terms.bounds(depth)
        if high > _DEEPEST:
            raise CannotFollow("a callable with an unknown number of `Controlled` functors")
        cases = [(terms.equal(depth, d), partial(run, closure, d)) for d in range(low, high + 1)]
        return world.branch(cases, VOID)

    if any(isinstance(case.region, Argument) for case in pointer.cases):
        for _, region, _ in result.cases:
            if region in world.state.heap:
                world.state.heap[region] = memory.unknown()
    return _with_closure(world, pointer, invoke)


def _invoke_either(world: World, call: RuntimeCall) -> Value:
    """Classical control as an instruction: one of the last two arguments is invoked."""
    first = FreeSymbol(1)
    sides = [call.pointer(max(len(call.arguments) - back, 0)) for back in (2, 1)]
    actions = [partial(_invoke, world, side, NULL, NULL) for side in sides]
    return world.branch(zip((first, terms.negate(first)), actions, strict=True), types.PTR)


MODELS: dict[str, Model] = {
    "rt__callable_create": _create,
    "rt__callable_copy": _copy,
    "rt__callable_make_adjoint": partial(_apply, _ADJOINTS),
    "rt__callable_make_controlled": partial(_apply, _CONTROLS),
    "rt__capture_update_reference_count": _count_captured_references,
    "rt__callable_memory_management": _count_captured_by_index,
    "rt__capture_update_alias_count": _count_captured_aliases,
    "rt__callable_invoke": lambda w, c: _invoke(w, c.pointer(0), c.pointer(1), c.pointer(2)),
    "qis__applyifelseintrinsic__body": _invoke_either,
    "qis__applyconditionallyintrinsic__body": _invoke_either,
}

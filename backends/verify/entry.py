"""Where a module is entered, and what is assumed there."""

from collections.abc import Iterator
from contextlib import suppress

from qsharp_core.backends.verify import results, rules
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.executor import Executor
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.regions import (
    ALIASES,
    LOST_ALIASES,
    STATIC_RESULTS,
    Argument,
    Counted,
    Qubits,
)
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.state import PathCondition, PathState
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import Value, pointer_to
from qsharp_core.backends.verify.world import Stopped, initial_contents

_ENTRY_ATTRIBUTES = frozenset({"entry_point", "EntryPoint"})
_QUBIT_COUNTS = ("required_num_qubits", "num_required_qubits", "requiredQubits")
_DEEPEST_ARGUMENT = 6


def run_module(executor: Executor) -> None:
    for root, is_program in _roots(executor):
        with suppress(Stopped):
            _run(executor, root, is_program)


def _roots(executor: Executor) -> Iterator[tuple[GlobalSymbol, bool]]:
    """The functions to start from, and whether each starts with the globals as initialized."""
    named = executor.module.globals
    defined = {g: g.function for g in named.values() if g.function and g.function.blocks}
    entries = [g for g, function in defined.items() if _ENTRY_ATTRIBUTES & set(function.attributes)]
    constructed = "llvm.global_ctors" in named
    yield from ((entry, not constructed) for entry in entries)
    if entries and not constructed:
        return
    rest = sorted((g for g in defined if g not in entries), key=lambda g: (g.used, g.start))
    for function in rest:
        if not function.used or function not in executor.visited:
            yield function, function.name == "main" and not constructed


def _run(executor: Executor, root: GlobalSymbol, is_program: bool) -> None:
    """Run from `root`. A library may be entered at any time, so its variables are unknown."""
    function = root.definition
    executor.state = PathState(PathCondition(), {STATIC_RESULTS: results.unmeasured()})
    executor.create(LOST_ALIASES, memory.Contents(memory.zeros))
    for named in executor.module.globals.values():
        if named.variable and not named.variable.constant:
            executor.create(named, memory.unknown())
            if is_program:
                with suppress(CannotFollow):
                    executor.create(named, initial_contents(named.variable))
    counts = [function.attributes.get(key, "") for key in _QUBIT_COUNTS]
    declared = [min(int(c[:30]), 2**63) for c in counts if c.isascii() and c.isdecimal()]
    executor.declared_qubits = declared[0] if declared else None
    arguments = [_argument(executor, p.type, f"%{p.name}") for p in function.parameters]
    executor.allocates = False
    executor.enter(root, arguments)


def _argument(executor: Executor, kind: Type, name: str, depth: int = 0) -> Value:
    """Any value at all, except that all the qubits in the arguments are live and distinct."""
    if kind.is_aggregate:
        return tuple(_argument(executor, part, "", depth) for _, part in kind.members())
    if kind.kind is not TypeKind.POINTER or depth > _DEEPEST_ARGUMENT:
        return types.arbitrary(kind, name)
    if kind.target_name == "qubit":
        return pointer_to(rules.allocate(executor, Qubits()))
    if kind.target_name == "result":
        return results.fresh()
    if kind.parts and kind.parts[0].kind is TypeKind.STRUCT:
        target = kind.parts[0]
        pointer = pointer_to(executor.create(Counted(target.size), memory.unknown()))
        executor.store(pointer, _argument(executor, target, "", depth + 1), target)
        return pointer
    length = terms.resize(FreeSymbol(48, name=name and f"the length of {name}"), 48, 64)
    elements = rules.allocate(executor, Qubits(length))

    def read(offset: Int, bits: int) -> Value:
        pointer = pointer_to(elements, offset) if bits == 64 else values.LOST
        return values.Address(pointer, bits, approximate=not isinstance(offset, int))

    argument = executor.create(Argument(length), memory.computed(read))
    rules.allocate(executor, argument.itself)
    # The caller still refers to it, so a copy is a real one.
    executor.state.write(argument.counts, ALIASES, 1, 64)
    return pointer_to(argument)

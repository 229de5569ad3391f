"""The shape of a module: its entry point, its other functions, and its attributes and flags."""

from collections.abc import Iterator

from llvmlite import ir

from qsharp_core.backends.qir.defer import measures
from qsharp_core.backends.qir.flow import FlowBuilder
from qsharp_core.backends.qir.module import BOOL, INT, VOID, QirModule
from qsharp_core.backends.qir.outputs import LABELING_SCHEMA, records
from qsharp_core.backends.qir.profiles import Profile
from qsharp_core.backends.qir.straight import StraightBuilder
from qsharp_core.partial.residual import (
    Body,
    Capability,
    Loop,
    Output,
    QuantumBlock,
    Residual,
    SharedFunction,
    instructions,
    leaves,
)
from qsharp_core.types import Base

ENTRY_POINT = "ENTRYPOINT__main"
"""The name that QDK gives it, and that job services therefore assume."""

# How LLVM merges a flag when it links two modules.
_ERROR, _APPEND, _MAX = 1, 5, 7
# The bits of the flag `backwards_branching`.
_COUNTED_LOOPS, _CONDITIONAL_LOOPS = 1, 2


def build_module(residual: Residual, profile: Profile, version: int) -> QirModule:
    """The module for `residual`, which has been rewritten to fit `profile`."""
    module = QirModule(version, residual.site.span)
    function = ir.Function(module.llvm, ir.FunctionType(INT, []), ENTRY_POINT)
    callees: dict[QuantumBlock | SharedFunction, ir.Function] = {}
    entry = StraightBuilder(module, function, callees)
    callees.update((block, _kernel(module, block)) for block in residual.blocks)
    callees.update((each, _declared(module, each)) for each in residual.functions)
    for each in residual.functions:
        _define(StraightBuilder(module, callees[each], callees), each)
    flow = FlowBuilder(entry, residual.body, [leaf.value for leaf in leaves(residual.output)])

    initialize = module.declare("__quantum__rt__initialize", [module.text_type])
    entry.call(initialize, [module.text_type(None)])
    for name, body in _sections(residual, profile):
        block = function.append_basic_block(name)
        entry.builder.branch(block)
        entry.builder.position_at_end(block)
        flow.body(body)
    if not entry.builder.block.is_terminated:
        _record(entry, residual.output)

    module.attributes[function] = {
        "entry_point": "",
        "output_labeling_schema": LABELING_SCHEMA,
        "qir_profiles": _profile_name(residual, profile),
        "required_num_qubits": str(residual.qubits),
        "required_num_results": str(module.results),
    }
    module.add_flags(_flags(residual, version))
    return module


def _kernel(module: QirModule, block: QuantumBlock) -> ir.Function:
    """One basic block. Its callers say, after the arguments, where the results go."""
    registers = (*block.parameters, *block.results)
    signature = ir.FunctionType(VOID, [module.type_of(each.type) for each in registers])
    name = module.llvm.get_unique_name(f"kernel.{block.name}")
    function = ir.Function(module.llvm, signature, name)
    kernel = StraightBuilder(module, function, {})
    kernel.values.update(zip(registers, function.args, strict=True))
    FlowBuilder(kernel, block.body, ()).body(block.body)
    kernel.builder.ret_void()
    return function


def _declared(module: QirModule, function: SharedFunction) -> ir.Function:
    results = [module.type_of(each.type) for each in function.results]
    returns = ir.LiteralStructType(results) if len(results) > 1 else results[0] if results else VOID
    signature = ir.FunctionType(returns, [module.type_of(p.type) for p in function.parameters])
    name = module.llvm.get_unique_name(f"function.{function.name}")
    declared = ir.Function(module.llvm, signature, name)
    declared.linkage = "internal"
    return declared


def _define(straight: StraightBuilder, function: SharedFunction) -> None:
    straight.values.update(zip(function.parameters, straight.builder.function.args, strict=True))
    FlowBuilder(straight, function.body, function.results).body(function.body)
    straight.return_(function.results)


def _sections(residual: Residual, profile: Profile) -> list[tuple[str, Body]]:
    """What follows the entry block. The Base profile prescribes exactly these blocks."""
    body = residual.body
    if profile is not Profile.BASE:
        return [("body", body)]
    split = len(body)
    while split and measures(body[split - 1]):
        split -= 1
    return [("body", body[:split]), ("measurements", body[split:]), ("output", [])]


def _record(entry: StraightBuilder, output: Output) -> None:
    module = entry.module
    for kind, operand, label in records(output):
        value = entry.value(operand)
        name = f"__quantum__rt__{kind}_record_output"
        recorder = module.declare(name, [value.type, module.text_type])
        entry.call(recorder, [value, module.label(label)])
    entry.builder.ret(INT(0))


def _profile_name(residual: Residual, profile: Profile) -> str:
    if profile is Profile.BASE:
        return "base_profile"
    # No profile of the specification has the elementary functions, or recursion.
    is_custom = residual.uses & (Capability.MATH | Capability.RECURSION)
    return "custom" if is_custom else "adaptive_profile"


def _flags(residual: Residual, version: int) -> Iterator[tuple[int, str, object]]:
    """A capability that is not used has no flag. A kernel's parameter is a use of its type."""
    passed = {each.type for block in residual.blocks for each in block.parameters}
    yield _ERROR, "qir_major_version", ir.IntType(32)(version)
    yield _MAX, "qir_minor_version", ir.IntType(32)(0)
    yield _ERROR, "dynamic_qubit_management", BOOL(False)
    yield _ERROR, "dynamic_result_management", BOOL(False)
    if Capability.INTEGERS in residual.uses or Base.INT in passed:
        yield _APPEND, "int_computations", ["i64"]
    if Capability.FLOATS in residual.uses or Base.DOUBLE in passed:
        yield _APPEND, "float_computations", ["double"]
    if residual.blocks or residual.functions:
        yield _ERROR, "ir_functions", BOOL(True)
    if Capability.LOOPS in residual.uses:
        yield _ERROR, "backwards_branching", ir.IntType(2)(_kinds_of_loops(residual))
    if Capability.TABLES in residual.uses:
        yield _ERROR, "arrays", BOOL(True)
    if Capability.EXITS in residual.uses:
        yield _ERROR, "multiple_return_points", BOOL(True)


def _kinds_of_loops(residual: Residual) -> int:
    bodies = [residual.body, *(each.body for each in residual.functions)]
    loops = (each for body in bodies for each in instructions(body) if type(each) is Loop)
    kinds = {_COUNTED_LOOPS if each.is_counted else _CONDITIONAL_LOOPS for each in loops}
    if Capability.INDEXED_QUBITS in residual.uses:
        kinds.add(_COUNTED_LOOPS)  # It is this bit that lets a counter pick a qubit.
    return sum(kinds)

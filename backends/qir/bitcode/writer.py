"""The records of a module and of its functions.

An operand is the distance back to its value. Values in a function are numbered after all the
constants, so every function is walked once to find the constants, and again to be written.
"""

from collections.abc import Iterator
from typing import NamedTuple

from llvmlite import ir

from qsharp_core.backends.qir.bitcode.stream import BlockId, Record, Stream, signed
from qsharp_core.backends.qir.bitcode.tables import Attributes, Constants, Metadata, Types
from qsharp_core.backends.qir.module import DOUBLE, VOID, GateRun, QirModule

# Records of the module.
_VERSION, _VARIABLE, _FUNCTION, _NAME = 1, 7, 8, 1
_RELATIVE_OPERANDS = 1
_CONSTANT_WITH_OWN_TYPE, _EXTERNAL, _INTERNAL = 3, 0, 3
# Records of a function.
_BLOCKS, _BINARY, _CAST, _RETURN, _BRANCH, _PHI, _COMPARE, _CALL = 1, 2, 3, 10, 11, 16, 28, 34
_LOAD, _EXTRACT, _INSERT, _ELEMENT = 20, 26, 27, 43
_CALL_WITH_OWN_TYPE = 1 << 15

_OPERATIONS = {"add": 0, "sub": 1, "mul": 2, "sdiv": 4, "srem": 6, "shl": 7, "ashr": 9}
_OPERATIONS |= {"fadd": 0, "fsub": 1, "fmul": 2, "fdiv": 4, "frem": 6}
_OPERATIONS |= {"and": 10, "or": 11, "xor": 12}
_CASTS = {"fptosi": 4, "sitofp": 6, "inttoptr": 10}
_PREDICATES = {"oeq": 1, "ogt": 2, "oge": 3, "olt": 4, "ole": 5, "une": 14}
_PREDICATES |= {"eq": 32, "ne": 33, "sgt": 38, "sge": 39, "slt": 40, "sle": 41}


def write(module: QirModule) -> bytes:
    types, attributes = Types(), Attributes()
    variables, functions = module.constants, module.llvm.functions
    constants = Constants(types, variables + functions)
    # A body numbers its values after all the constants, so these must have their numbers first.
    initializers = [constants[each.initializer] for each in variables]
    bodies = [_Body(module, each, types, constants) for each in functions if each.blocks]
    metadata = Metadata(types, constants)
    for name, named in module.llvm.namedmetadata.items():
        metadata.add_named(name, named.operands)

    symbols: list[Record] = []
    for variable, number in zip(variables, initializers, strict=True):
        kind, initializer = types[variable.value_type], number + 1
        symbols.append((_VARIABLE, kind, _CONSTANT_WITH_OWN_TYPE, initializer, _INTERNAL, 0, 0))
    for function in functions:
        parameters = {index: each.attributes for index, each in enumerate(function.args)}
        listed = attributes.number(parameters, module.attributes.get(function, {}))
        kind, declared = types[function.ftype], function.is_declaration
        linkage = _INTERNAL if function.linkage == "internal" else _EXTERNAL
        symbols.append((_FUNCTION, kind, 0, declared, linkage, listed, 0, 0, 0))
    code = [Stream(body.records(attributes)) for body in bodies]

    stream = Stream([(_VERSION, _RELATIVE_OPERANDS)])
    stream.block(BlockId.ATTRIBUTE_GROUPS, Stream(attributes.groups()))
    stream.block(BlockId.ATTRIBUTE_LISTS, Stream(attributes.lists()))
    stream.block(BlockId.TYPES, Stream(types.records()))
    stream.records(symbols)
    stream.block(BlockId.CONSTANTS, Stream(constants.records))
    stream.block(BlockId.METADATA, Stream(metadata.records))
    names = ((_NAME, constants[each], *each.name.encode()) for each in variables + functions)
    stream.block(BlockId.NAMES, Stream(names))
    for each in code:
        stream.block(BlockId.FUNCTION, each)
    return stream.to_file()


class _GateCall(NamedTuple):
    """The numbers of a gate's signature, and of its function and arguments."""

    signature: int
    operands: tuple[int, ...]


class _Body:
    def __init__(
        self, module: QirModule, function: ir.Function, types: Types, constants: Constants
    ) -> None:
        self._module, self._types, self._constants = module, types, constants
        self._blocks = {block: number for number, block in enumerate(function.blocks)}
        self._arguments = len(function.args)
        self._locals = {each: number for number, each in enumerate(function.args)}
        self._steps: list[ir.Instruction | _GateCall] = []
        for block in function.blocks:
            for instruction in block.instructions:
                if isinstance(instruction, GateRun):
                    self._steps += self._gate_calls(instruction)
                else:
                    self._add(instruction)

    def _add(self, instruction: ir.Instruction) -> None:
        self._steps.append(instruction)
        if instruction.type != VOID:
            self._locals[instruction] = len(self._locals)
        incoming = [value for value, _ in getattr(instruction, "incomings", ())]
        for operand in (*instruction.operands, *incoming):
            if isinstance(operand, ir.Constant):
                self._number(operand)

    def _gate_calls(self, run: GateRun) -> Iterator[_GateCall]:
        module, number = self._module, self._number
        known: dict[object, tuple[int, int, list[int]]] = {}
        for gate in run.gates:
            key = gate.unitary, gate.targets, gate.controls
            if key not in known:
                function, qubits = module.gate(gate), module.gate_qubits(gate)
                known[key] = self._types[function.ftype], number(function), [*map(number, qubits)]
            signature, callee, wires = known[key]
            angle = () if gate.angle is None else (number(DOUBLE(gate.angle)),)
            yield _GateCall(signature, (callee, *angle, *wires))

    def _number(self, value: ir.Value) -> int:
        if isinstance(value, ir.Constant | ir.GlobalValue):
            return self._constants[value]
        return len(self._constants) + self._locals[value]

    def records(self, attributes: Attributes) -> Iterator[Record]:
        yield _BLOCKS, len(self._blocks)
        here = len(self._constants) + self._arguments
        for step in self._steps:
            if isinstance(step, _GateCall):
                operands = [here - number for number in step.operands]
                yield _CALL, 0, _CALL_WITH_OWN_TYPE, step.signature, *operands
            else:
                yield self._record(step, here, attributes)
                here += step.type != VOID

    def _record(self, step: ir.Instruction, here: int, attributes: Attributes) -> Record:
        """`here` is the number that the value of `step` would get."""
        if isinstance(step, ir.PhiInstr):
            edges = [(signed(here - self._number(v)), self._blocks[b]) for v, b in step.incomings]
            return _PHI, self._types[step.type], *(word for edge in edges for word in edge)
        blocks = [self._blocks[each] for each in step.operands if isinstance(each, ir.Block)]
        values = [here - self._number(e) for e in step.operands if not isinstance(e, ir.Block)]
        if blocks:
            return _BRANCH, *blocks, *values
        if isinstance(step, ir.Ret):
            return _RETURN, *values
        if isinstance(step, ir.CallInstr):
            listed = attributes.number(step.arg_attributes, {})
            return _CALL, listed, _CALL_WITH_OWN_TYPE, self._types[step.callee.ftype], *values
        if isinstance(step, ir.CastInstr):
            return _CAST, *values, self._types[step.type], _CASTS[step.opname]
        if isinstance(step, ir.GEPInstr):
            return _ELEMENT, 0, self._types[step.source_etype], *values
        if isinstance(step, ir.LoadInstr):
            return _LOAD, *values, self._types[step.type], 0, 0
        if isinstance(step, ir.ExtractValue | ir.InsertValue):
            return _INSERT if isinstance(step, ir.InsertValue) else _EXTRACT, *values, *step.indices
        if isinstance(step, ir.CompareInstr):
            return _COMPARE, *values, _PREDICATES[step.op]
        return _BINARY, *values, _OPERATIONS[step.opname]

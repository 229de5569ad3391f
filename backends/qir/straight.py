"""The LLVM for instructions that do not branch: quantum operations, and arithmetic."""

from llvmlite import ir

from qsharp_core.backends.qir.errors import SeveralValues
from qsharp_core.backends.qir.module import (
    BOOL,
    DOUBLE,
    INT,
    VOID,
    Double,
    GateRun,
    Module,
    extensions,
    mark,
)
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import (
    Assign,
    Block,
    Call,
    Compute,
    Gate,
    Instruction,
    Invoke,
    Math,
    Measure,
    Operand,
    Primitive,
    QubitId,
    Register,
    Reset,
)
from qsharp_core.terms import ExternKind
from qsharp_core.types import Base

_ON_INTEGERS = {
    Primitive.AND: ir.IRBuilder.and_,
    Primitive.OR: ir.IRBuilder.or_,
    Primitive.XOR: ir.IRBuilder.xor,
    Primitive.ADD: ir.IRBuilder.add,
    Primitive.SUB: ir.IRBuilder.sub,
    Primitive.MUL: ir.IRBuilder.mul,
    Primitive.DIV: ir.IRBuilder.sdiv,
    Primitive.MOD: ir.IRBuilder.srem,
    Primitive.SHL: ir.IRBuilder.shl,
    Primitive.SHR: ir.IRBuilder.ashr,
}
_ON_DOUBLES = {
    Primitive.ADD: ir.IRBuilder.fadd,
    Primitive.SUB: ir.IRBuilder.fsub,
    Primitive.MUL: ir.IRBuilder.fmul,
    Primitive.DIV: ir.IRBuilder.fdiv,
    Primitive.MOD: ir.IRBuilder.frem,
}
_COMPARISONS = {
    Primitive.EQ: "==",
    Primitive.NE: "!=",
    Primitive.LT: "<",
    Primitive.LE: "<=",
    Primitive.GT: ">",
    Primitive.GE: ">=",
}
_CONSTANTS = {bool: BOOL, int: INT, float: Double}


class StraightBuilder:
    """Appends to one function, wherever `builder` stands."""

    def __init__(
        self, module: Module, function: ir.Function, blocks: dict[Block, ir.Function]
    ) -> None:
        self.module = module
        self.builder = ir.IRBuilder(function.append_basic_block("entry"))
        self.values: dict[Register, ir.Value] = {}
        """What each register holds here. For a `RESULT`, that is its pointer."""
        self.results = 0
        """How many result ids have been handed out."""
        self._blocks = blocks

    def value(self, operand: Operand) -> ir.Value:
        if isinstance(operand, Register):
            return self.values[operand]
        return _CONSTANTS[type(operand)](operand)

    def gates(self, gates: list[Gate]) -> None:
        """Apply `gates`, whose angles are constants."""
        for gate in {(each.unitary, len(each.controls)): each for each in gates}.values():
            self.module.gate(gate)
        run = GateRun(self.builder.block, gates)
        self.builder.block.instructions.append(run)
        self.builder.position_at_end(self.builder.block)

    def call(self, callee: ir.Function, operands: list[ir.Value]) -> ir.Value:
        """Call a function that the target provides."""
        return self.builder.call(callee, operands, arg_attrs=extensions(callee.ftype.args))

    def step(self, instruction: Instruction) -> None:
        module, builder, values = self.module, self.builder, self.values
        match instruction:
            case Gate(angle=Register() as angle):
                qubits = module.gate_qubits(instruction)
                builder.call(module.gate(instruction), [values[angle], *qubits])
            case Measure(qubit, result, reset):
                name = "__quantum__qis__mresetz__body" if reset else "__quantum__qis__mz__body"
                self._call(Call(name, ExternKind.MEASUREMENT, (QubitId(qubit),), (result,)))
            case Reset(qubit):
                name = "__quantum__qis__reset__body"
                self._call(Call(name, ExternKind.RESET, (QubitId(qubit),), ()))
            case Call():
                self._call(instruction)
            case Invoke(block, arguments, results):
                operands = [*map(self.value, arguments), *map(self._result, results)]
                builder.call(self._blocks[block], operands)
            case Assign(target, value):
                values[target] = self.value(value)
            case Compute(target, primitive, operands):
                values[target] = self._compute(primitive, *map(self.value, operands))
            case Math(target, function, operands):
                callee = module.declare(f"llvm.{function}.f64", [DOUBLE] * len(operands), DOUBLE)
                values[target] = builder.call(callee, list(map(self.value, operands)))
            case _:
                raise AssertionError(f"not a straight instruction: {instruction!r}")

    def _call(self, call: Call) -> None:
        operands = [
            self.module.qubit(each.id) if isinstance(each, QubitId) else self.value(each)
            for each in call.arguments
        ]
        outcomes = [self._result(each) for each in call.results if each.type is Base.RESULT]
        returned = next((each for each in call.results if each.type is not Base.RESULT), None)
        if returned and len(call.results) > 1:
            raise Rejected(SeveralValues((returned.site.caller or returned.site).span, call.name))
        callee = self.module.declare(
            call.name,
            [operand.type for operand in operands],
            self.module.type_of(returned.type) if returned else VOID,
            irreversible=bool(outcomes) or call.kind is ExternKind.RESET,
            results=len(outcomes),
        )
        value = self.call(callee, operands + outcomes)
        if returned:
            self.values[returned] = value

    def _result(self, register: Register) -> ir.Value:
        if register not in self.values:
            self.values[register] = self.module.result(self.results)
            self.results += 1
        return self.values[register]

    def _compute(self, primitive: Primitive, left: ir.Value, right: ir.Value = None) -> ir.Value:
        builder = self.builder
        match primitive:
            case Primitive.READ:
                read = self.module.declare("__quantum__rt__read_result", [left.type], BOOL)
                mark(read.args[0], "readonly")
                return builder.call(read, [left])
            case Primitive.NOT:
                return builder.xor(left, BOOL(True) if left.type == BOOL else INT(-1))
            case Primitive.TO_DOUBLE:
                return builder.sitofp(left, DOUBLE)
            case Primitive.TRUNCATE:
                return builder.fptosi(left, INT)
        if primitive not in _COMPARISONS:
            operations = _ON_DOUBLES if left.type == DOUBLE else _ON_INTEGERS
            return operations[primitive](builder, left, right)
        if left.type != DOUBLE:
            return builder.icmp_signed(_COMPARISONS[primitive], left, right)
        # NaN differs from everything, and stands in no other relation.
        compare = builder.fcmp_unordered if primitive is Primitive.NE else builder.fcmp_ordered
        return compare(_COMPARISONS[primitive], left, right)

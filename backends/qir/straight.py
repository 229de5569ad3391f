"""The LLVM for instructions that do not branch: quantum operations, and arithmetic."""

from itertools import groupby
from typing import assert_never

from llvmlite import ir

from qsharp_core.backends.qir.errors import SeveralValues
from qsharp_core.backends.qir.module import (
    BOOL,
    DOUBLE,
    INT,
    VOID,
    Double,
    GateRun,
    QirModule,
    extensions,
    mark,
)
from qsharp_core.backends.qir.wires import qubits_of
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import (
    Apply,
    Assign,
    Classical,
    Compute,
    ExternCall,
    Gate,
    Invoke,
    Lookup,
    Math,
    Measure,
    Operand,
    Primitive,
    Quantum,
    QuantumBlock,
    QubitId,
    Register,
    Reset,
    SelectQubit,
    SharedFunction,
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
_READERS = {
    Primitive.READ: "__quantum__rt__read_result",
    Primitive.READ_LOSS: "__quantum__rt__read_loss",
}
_CONSTANTS = {bool: BOOL, int: INT, float: Double}


class StraightBuilder:
    """Appends to one function, wherever `builder` stands."""

    def __init__(
        self,
        module: QirModule,
        function: ir.Function,
        callees: dict[QuantumBlock | SharedFunction, ir.Function],
    ) -> None:
        self.module = module
        self.builder = ir.IRBuilder(function.append_basic_block("entry"))
        self.values: dict[Register, ir.Value] = {}
        """What each register holds here. For a `RESULT`, that is its pointer."""
        self._callees = callees
        self._aliases: dict[int, ir.Value] = {}
        """The qubit that each negative id stands for."""

    def value(self, operand: Operand) -> ir.Value:
        if isinstance(operand, Register):
            return self.values[operand]
        return _CONSTANTS[type(operand)](operand)

    def gates(self, gates: list[Gate]) -> None:
        """Apply `gates`, whose angles are constants."""
        if not self._aliases:
            self._gate_run(gates)
            return
        for is_constant, run in groupby(gates, lambda gate: min(qubits_of(gate)) >= 0):
            if is_constant:
                self._gate_run(list(run))
            else:
                for gate in run:
                    self.step(gate)

    def _gate_run(self, gates: list[Gate]) -> None:
        for gate in {(each.unitary, len(each.controls)): each for each in gates}.values():
            self.module.gate(gate)
        run = GateRun(self.builder.block, gates)
        self.builder.block.instructions.append(run)
        self.builder.position_at_end(self.builder.block)

    def call(self, callee: ir.Function, operands: list[ir.Value]) -> ir.Value:
        """Call a function that the target provides."""
        return self.builder.call(callee, operands, arg_attrs=extensions(callee.ftype.args))

    def step(self, instruction: Quantum | SelectQubit | Classical | Invoke | Apply) -> None:
        module, builder, values = self.module, self.builder, self.values
        match instruction:
            case Gate(angle=angle):
                angles = [] if angle is None else [self.value(angle)]
                qubits = map(self._qubit, qubits_of(instruction))
                builder.call(module.gate(instruction), [*angles, *qubits])
            case SelectQubit(alias, id_):
                self._aliases[alias] = builder.inttoptr(values[id_], module.qubit_type)
            case Measure(qubit, result, reset):
                name = "__quantum__qis__mresetz__body" if reset else "__quantum__qis__mz__body"
                self._call(ExternCall(name, ExternKind.MEASUREMENT, (QubitId(qubit),), (result,)))
            case Reset(qubit):
                name = "__quantum__qis__reset__body"
                self._call(ExternCall(name, ExternKind.RESET, (QubitId(qubit),), ()))
            case ExternCall():
                self._call(instruction)
            case Invoke(block, arguments, results):
                operands = [*map(self.value, arguments), *map(self._result, results)]
                builder.call(self._callees[block], operands)
            case Apply(function, arguments, results):
                returned = builder.call(self._callees[function], list(map(self.value, arguments)))
                for index, result in enumerate(results):
                    is_whole = len(results) == 1
                    values[result] = (
                        returned if is_whole else builder.extract_value(returned, index)
                    )
            case Lookup(target, table, position):
                values[target] = self._look_up(list(map(self.value, table)), values[position])
            case Assign(target, value):
                values[target] = self.value(value)
            case Compute(target, primitive, operands):
                values[target] = self._compute(primitive, *map(self.value, operands))
            case Math(target, function, operands):
                callee = module.declare(f"llvm.{function}.f64", [DOUBLE] * len(operands), DOUBLE)
                values[target] = builder.call(callee, list(map(self.value, operands)))
            case _:
                assert_never(instruction)

    def return_(self, results: tuple[Register, ...]) -> None:
        """End a function. Several results are returned as one struct."""
        values = [self.values[each] for each in results]
        if not values:
            self.builder.ret_void()
            return
        whole = values[0]
        if len(values) > 1:
            whole = self.builder.function.ftype.return_type(ir.Undefined)
            for index, value in enumerate(values):
                whole = self.builder.insert_value(whole, value, index)
        self.builder.ret(whole)

    def _qubit(self, id_: int) -> ir.Value:
        return self._aliases[id_] if id_ < 0 else self.module.qubit(id_)

    def _look_up(self, items: list[ir.Constant], position: ir.Value) -> ir.Value:
        table = self.module.table(items)
        address = self.builder.gep(table, [INT(0), position], source_etype=table.value_type)
        address.type = self.module.pointer_to(items[0].type)
        return self.builder.load(address, typ=items[0].type)

    def _call(self, call: ExternCall) -> None:
        operands = [
            self._qubit(each.id) if isinstance(each, QubitId) else self.value(each)
            for each in call.arguments
        ]
        outcomes = [self._result(each) for each in call.results if each.type is Base.RESULT]
        returned = next((each for each in call.results if each.type is not Base.RESULT), None)
        if returned and len(call.results) > 1:
            raise Rejected(SeveralValues((returned.site.caller or returned.site).span, call.name))
        is_irreversible = bool(outcomes) or call.kind is ExternKind.RESET
        callee = self.module.declare(
            call.name,
            [operand.type for operand in operands],
            self.module.type_of(returned.type) if returned else VOID,
            attribute="irreversible" if is_irreversible else "qdk_noise" if call.is_noise else "",
            results=len(outcomes),
        )
        value = self.call(callee, operands + outcomes)
        if returned:
            self.values[returned] = value

    def _result(self, register: Register) -> ir.Value:
        if register not in self.values:
            self.values[register] = self.module.new_result()
        return self.values[register]

    def _compute(self, primitive: Primitive, left: ir.Value, right: ir.Value = None) -> ir.Value:
        builder = self.builder
        match primitive:
            case Primitive.READ | Primitive.READ_LOSS:
                read = self.module.declare(_READERS[primitive], [left.type], BOOL)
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

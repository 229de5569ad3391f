"""An LLVM module with QIR's vocabulary: its pointer types, declarations, labels and flags."""

from collections.abc import Hashable, Iterable, Sequence
from math import isfinite

from llvmlite import ir

from qsharp_core.backends.qir.decompose import NATIVE
from qsharp_core.backends.qir.errors import NameTaken
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import Gate
from qsharp_core.source import Span
from qsharp_core.types import Base

VOID = ir.VoidType()
BOOL = ir.IntType(1)
INT = ir.IntType(64)
DOUBLE = ir.DoubleType()
_BYTE = ir.IntType(8)


class QirModule:
    def __init__(self, version: int, span: Span) -> None:
        self.llvm = ir.Module(context=ir.Context())
        self._span = span
        """Where to report a clash of names."""
        self._typed = version == 1
        self.qubit_type = self._pointer("Qubit")
        self.result_type = self._pointer("Result")
        self.text_type = _BYTE.as_pointer() if self._typed else ir.PointerType()
        self.attributes: dict[ir.Function, dict[str, str]] = {}
        """String attributes, which llvmlite does not hold. A bare one has the empty value."""
        self.constants: list[ir.GlobalVariable] = []
        """The labels of the output, and the tables."""
        self._tables: dict[tuple[Hashable, ...], ir.GlobalVariable] = {}
        self._qubits: dict[int, ir.Constant] = {}
        self.results = 0
        """How many result ids have been handed out."""
        self._known: dict[str, ir.Function] = {}

    def _pointer(self, name: str) -> ir.Type:
        if self._typed:
            return self.llvm.context.get_identified_type(name).as_pointer()
        return ir.PointerType()

    def type_of(self, base: Base) -> ir.Type:
        return self.result_type if base is Base.RESULT else _SCALARS[base]

    def qubit(self, number: int) -> ir.Constant:
        if number not in self._qubits:
            self._qubits[number] = StaticPointer(self.qubit_type, number)
        return self._qubits[number]

    def new_result(self) -> ir.Constant:
        self.results += 1
        return StaticPointer(self.result_type, self.results - 1)

    def label(self, text: str) -> ir.Value:
        """A pointer to a constant that holds `text`."""
        data = bytearray(text.encode() + b"\0")
        name = f"label.{len(self.constants) - len(self._tables)}"
        return FirstByte(self.text_type, self._constant(name, ir.ArrayType(_BYTE, len(data))(data)))

    def table(self, items: Sequence[ir.Constant]) -> ir.GlobalVariable:
        """A constant array, of which the module holds one copy."""
        key = tuple(map(str, items))
        if key not in self._tables:
            array = ir.ArrayType(items[0].type, len(items))(items)
            self._tables[key] = self._constant(f"table.{len(self._tables)}", array)
        return self._tables[key]

    def pointer_to(self, pointee: ir.Type) -> ir.Type:
        return pointee.as_pointer() if self._typed else ir.PointerType()

    def _constant(self, name: str, value: ir.Constant) -> ir.GlobalVariable:
        variable = ir.GlobalVariable(self.llvm, value.type, name)
        variable.type = self.pointer_to(value.type)
        variable.initializer = value
        variable.global_constant = True
        variable.linkage = "internal"
        self.constants.append(variable)
        return variable

    def declare(
        self,
        name: str,
        parameters: Sequence[ir.Type],
        returns: ir.Type = VOID,
        *,
        attribute: str = "",
        results: int = 0,
    ) -> ir.Function:
        """The function called `name`. It writes to `results` further parameters."""
        signature = ir.FunctionType(returns, [*parameters, *[self.result_type] * results])
        function = self.llvm.globals.get(name)
        if function is None:
            function = ir.Function(self.llvm, signature, name)
            for result in function.args[len(parameters) :]:
                mark(result, "writeonly")
            for index, extension in extensions(parameters).items():
                mark(function.args[index], extension)
        elif function.blocks or function.ftype != signature:
            raise Rejected(NameTaken(self._span, name, str(function.ftype), str(signature)))
        if attribute:
            self.attributes[function] = {attribute: ""}
        return function

    def gate(self, gate: Gate) -> ir.Function:
        name = NATIVE[gate.unitary, len(gate.controls)]
        if name not in self._known:
            angle = [DOUBLE] if gate.unitary.takes_angle else []
            qubits = [self.qubit_type] * (len(gate.controls) + len(gate.targets))
            self._known[name] = self.declare(f"__quantum__qis__{name}", angle + qubits)
        return self._known[name]

    def gate_qubits(self, gate: Gate) -> list[ir.Constant]:
        return [self.qubit(number) for number in gate.controls + gate.targets]

    def add_flags(self, flags: Iterable[tuple[int, str, object]]) -> None:
        for behaviour, name, value in flags:
            self.llvm.add_named_metadata(
                "llvm.module.flags", [ir.IntType(32)(behaviour), name, value]
            )


_SCALARS = {Base.BOOL: BOOL, Base.INT: INT, Base.DOUBLE: DOUBLE}


def extensions(parameters: Iterable[ir.Type]) -> dict[int, str]:
    """A native callee reads a `Bool` as a byte, so the bits above its own have to be cleared."""
    return {index: "zeroext" for index, each in enumerate(parameters) if each == BOOL}


def mark(parameter: ir.Argument, attribute: str) -> None:
    """Add a parameter attribute, also one that llvmlite does not know."""
    set.add(parameter.attributes, attribute)


def decimal(value: float) -> str:
    """The shortest decimal that reads back as `value`. LLVM wants a point in it."""
    text = repr(value)
    if "." in text:
        return text
    return text.replace("e", ".0e") if isfinite(value) else str(DOUBLE.format_constant(value))


class Double(ir.Constant):  # type: ignore[misc]
    """A constant that prints in decimal, where llvmlite's own prints its bits."""

    def __init__(self, value: float) -> None:
        super().__init__(DOUBLE, value)

    def get_reference(self) -> str:
        return decimal(self.constant)


class StaticPointer(ir.FormattedConstant):  # type: ignore[misc]
    """The pointer that stands for the qubit or the result with this number."""

    def __init__(self, pointer: ir.Type, number: int) -> None:
        super().__init__(pointer, f"inttoptr (i64 {number} to {pointer})")
        self.number = number


class FirstByte(ir.FormattedConstant):  # type: ignore[misc]
    """The pointer to the text of a label."""

    def __init__(self, pointer: ir.Type, label: ir.GlobalVariable) -> None:
        text = label.get_reference()
        if not pointer.is_opaque:
            array = label.value_type
            text = f"getelementptr inbounds ({array}, {array}* {text}, i64 0, i64 0)"
        super().__init__(pointer, text)
        self.label = label


class GateRun(ir.Instruction):  # type: ignore[misc]
    """The calls for a run of gates with constant operands.

    A program may be millions of these, and an llvmlite instruction for each would take twenty
    times as long as writing them out does.
    """

    def __init__(self, block: ir.Block, gates: list[Gate]) -> None:
        super().__init__(block, VOID, "call", ())
        self.gates = gates

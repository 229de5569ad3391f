"""A module as LLVM assembly, laid out as the QIR specification shows it.

llvmlite prints each instruction. This adds the attribute groups, drops the quotes that llvmlite
puts round every name, and writes out runs of gates.
"""

import re

from llvmlite import ir

from qsharp_core.backends.qir.module import GateRun, QirModule, decimal
from qsharp_core.partial.residual import Gate

_QUOTED = re.compile(r'([@%])"(?:([A-Za-z_][A-Za-z0-9_.]*)|\.([0-9]+))"')


def show(module: QirModule) -> str:
    return _Printer(module).text()


def _plain(item: object) -> str:
    """`@"name"` becomes `@name`, and the unnamed value `%".7"` becomes `%v7`."""
    return _QUOTED.sub(lambda name: name[1] + (name[2] or f"v{name[3]}"), str(item).rstrip())


class _Printer:
    def __init__(self, module: QirModule) -> None:
        self._module = module
        self._lines: list[str] = []
        self._groups: dict[str, int] = {}
        self._calls: dict[object, tuple[str, str]] = {}
        """The text of a gate's call, before and after its angle."""
        self._qubits: dict[int, str] = {}

    def text(self) -> str:
        llvm = self._module.llvm
        self._section([each.get_declaration() for each in llvm.get_identified_types().values()])
        self._section(self._module.constants)
        for function in llvm.functions:
            if function.blocks:
                self._definition(function)
        self._section([self._declaration(each) for each in llvm.functions if not each.blocks])
        self._section([f"attributes #{n} = {{ {text} }}" for text, n in self._groups.items()])
        flags = ", ".join(
            flag.get_reference() for flag in llvm.get_named_metadata("llvm.module.flags").operands
        )
        self._section([f"!llvm.module.flags = !{{{flags}}}"])
        self._section([re.sub(r"(?<={) | (?=})", "", str(node)) for node in llvm.metadata])
        return "\n".join(self._lines)

    def _section(self, items: list[str]) -> None:
        if items:
            self._lines += [*map(_plain, items), ""]

    def _declaration(self, function: ir.Function) -> str:
        parameters = (" ".join([str(each.type), *each.attributes]) for each in function.args)
        return f"declare {self._head(function, ', '.join(parameters))}"

    def _head(self, function: ir.Function, parameters: str) -> str:
        head = f"{function.return_value} {function.get_reference()}({parameters})"
        if function not in self._module.attributes:
            return head
        group = " ".join(
            f'"{key}"="{value}"' if value else f'"{key}"'
            for key, value in self._module.attributes[function].items()
        )
        return f"{head} #{self._groups.setdefault(group, len(self._groups))}"

    def _definition(self, function: ir.Function) -> None:
        lines, linkage = self._lines, function.linkage and f"{function.linkage} "
        lines.append(
            _plain(f"define {linkage}{self._head(function, ', '.join(map(str, function.args)))} {{")
        )
        for block in function.blocks:
            lines.append(f"{block.name}:")
            for instruction in block.instructions:
                if isinstance(instruction, GateRun):
                    self._gates(instruction.gates)
                else:
                    lines.append("  " + _plain(instruction))
        lines += ["}", ""]

    def _gates(self, gates: list[Gate]) -> None:
        calls, write = self._calls, self._lines.append
        for gate in gates:
            unitary, angle, targets, controls = gate
            key = unitary, targets, controls
            before, after = calls.get(key) or calls.setdefault(key, self._call(gate))
            write(f"{before}{decimal(angle)}{after}" if isinstance(angle, float) else before)

    def _call(self, gate: Gate) -> tuple[str, str]:
        start = f"  call void @{self._module.gate(gate).name}("
        qubits = ", ".join(map(self._qubit, gate.controls + gate.targets))
        return (
            (f"{start}{qubits})", "") if gate.angle is None else (f"{start}double ", f", {qubits})")
        )

    def _qubit(self, number: int) -> str:
        if number not in self._qubits:
            qubit = self._module.qubit(number)
            self._qubits[number] = _plain(f"{qubit.type} {qubit.get_reference()}")
        return self._qubits[number]

"""A `.qsc` file, which QDK's circuit editor saves, as the Q# operation that it stands for.

The operation is named after the file and takes one register. It returns its measurements in order
of qubit, and supports both functors if it is unitary.
"""

import re
from typing import Any

from qsharp_core.qsc.inputs.documents import JsonDocument
from qsharp_core.source import Source

_WHOLE_NUMBER = re.compile(r"(?<![\w.])(\d+)(?![\w.])")


def circuits_as_source(drawn: Source, name: str) -> Source:
    document = JsonDocument(drawn)
    try:
        circuits = document.content["circuits"]
        suffixes = [""] if len(circuits) == 1 else range(len(circuits))
        names = [f"{name}{suffix}" for suffix in suffixes]
        return Source(drawn.name, "\n".join(map(_operation, names, circuits)))
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise document.fault("", f"not a circuit that qsc can read: {error!r}") from None


def _operation(name: str, circuit: Any) -> str:
    """The Q# for one circuit. The editor writes angles with `π`, so the body defines that."""
    wires = {qubit["id"]: f"qs[{place}]" for place, qubit in enumerate(circuit["qubits"])}
    parts = [part for column in circuit["componentGrid"] for part in column["components"]]
    results: list[tuple[int, int]] = []
    lines = [_statement(part, wires, results) for part in parts]
    outputs = ", ".join(map(_result_name, sorted(results)))
    match len(results):
        case 0:
            unitary = all(part["kind"] == "unitary" for part in parts)
            returns = "Unit is Adj + Ctl" if unitary else "Unit"
        case 1:
            returns, lines = "Result", [*lines, outputs]
        case _:
            returns, lines = "Result[]", [*lines, f"[{outputs}]"]
    if wires:
        needs = f'Length(qs) >= {len(wires)}, "{name} needs {len(wires)} qubits."'
        lines = [f"Std.Diagnostics.Fact({needs});", "let π = Std.Math.PI();", *lines]
    body = "".join(f"    {line}\n" for line in lines)
    return f"operation {name}({'qs : Qubit[]' if wires else ''}) : {returns} {{\n{body}}}\n"


def _statement(part: Any, wires: dict[int, str], results: list[tuple[int, int]]) -> str:
    """The Q# for one gate. A measurement adds its qubit and its number to `results`."""

    def operands(key: str) -> list[str]:
        return [wires[each["qubit"]] for each in part.get(key, ()) if each.get("result") is None]

    match part["kind"], part["gate"]:
        case "measurement", _:
            (slot,), qubits = part["results"], operands("qubits")
            results.append((slot["qubit"], slot["result"]))
            joint = f"Measure([PauliZ, size = {len(qubits)}], [{', '.join(qubits)}])"
            call = f"M({qubits[0]})" if len(qubits) == 1 else joint
            return f"let {_result_name(results[-1])} = {call};"
        case "ket", "0":
            return f"ResetAll([{', '.join(operands('targets'))}]);"
        case "unitary", gate:
            angles = [_WHOLE_NUMBER.sub(r"\1.0", each) for each in part.get("args", ())]
            callee = f"Adjoint {gate}" if part.get("isAdjoint") else gate
            argument = ", ".join(angles + operands("targets"))
            if controls := operands("controls"):
                return f"Controlled {callee}([{', '.join(controls)}], ({argument}));"
            return f"{callee}({argument});"
        case kind, gate:
            raise ValueError(f"{kind} {gate}")


def _result_name(slot: tuple[int, int]) -> str:
    return f"result{slot[0]}_{slot[1]}"

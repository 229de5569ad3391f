"""One block for many calls: those that differ only in their parameters are made one."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from qsharp_core.modes.site import TermSite
from qsharp_core.partial import residual as r
from qsharp_core.types import BOOL, DOUBLE, INT, RESULT, Base


def share(body: r.Body, site: TermSite) -> tuple[r.QuantumBlock, ...]:
    """Make one block of all that have one name and the same gates on the same qubits."""
    families: dict[Hashable, list[tuple[r.Body, int, r.Invoke]]] = {}
    compounds = (each for each in r.instructions(body) if type(each) is not r.Gate)
    for holder in [body, *(inner for each in compounds for inner in r.bodies(each))]:
        for position, each in enumerate(holder):
            if isinstance(each, r.Invoke):
                key = each.block.name, tuple(map(_outline, each.block.body))
                families.setdefault(key, []).append((holder, position, each))

    blocks = []
    taken: Counter[str] = Counter()
    for family in families.values():
        originals = [invoke.block for *_, invoke in family]
        name = originals[0].name
        taken[name] += 1
        block, columns = _generalize(originals, site)
        block.name = name if taken[name] == 1 else f"{name}.{taken[name]}"
        blocks.append(block)
        for index, (holder, position, invoke) in enumerate(family):
            arguments = tuple(column[index] for column in columns)
            holder[position] = r.Invoke(block, arguments, invoke.results)
    return tuple(blocks)


def _generalize(
    blocks: list[r.QuantumBlock], site: TermSite
) -> tuple[r.QuantumBlock, list[tuple[r.Operand, ...]]]:
    """A block that can do what each of `blocks` does, with a parameter wherever they differ.

    Each parameter also gets a column: the value that it has for each of `blocks`, in order.
    """
    parameters: dict[Hashable, r.Register] = {}
    columns: list[tuple[r.Operand, ...]] = []

    def common(column: tuple[Any, ...]) -> Any:
        first = column[0]
        if not isinstance(first, r.Register) and all(each == first for each in column):
            return first
        key = _type_of(first), column
        if key not in parameters:
            parameters[key] = r.Register(_type_of(first), site)
            columns.append(column)
        return parameters[key]

    model = blocks[0]
    results = {old: r.Register(RESULT, old.site) for old in model.results}
    body: r.Body = []
    for position, each in enumerate(model.body):
        if isinstance(each, r.Measure):
            each = each._replace(result=results[each.result])
        elif isinstance(each, r.Gate) and each.angle is not None:
            alike: list[Any] = [block.body[position] for block in blocks]
            each = each._replace(angle=common(tuple(gate.angle for gate in alike)))
        elif isinstance(each, r.ExternCall):
            alike = [block.body[position] for block in blocks]
            arguments = tuple(map(common, zip(*(call.arguments for call in alike), strict=True)))
            each = each._replace(
                arguments=arguments, results=tuple(map(results.__getitem__, each.results))
            )
        body.append(each)
    return r.QuantumBlock(
        model.name, tuple(parameters.values()), tuple(results.values()), body
    ), columns


def _outline(instruction: r.Instruction) -> Hashable:
    """`instruction` without its parameters and its registers."""
    match instruction:
        case r.Gate(unitary, _, targets, controls):
            return unitary.value, targets, controls
        case r.Measure(qubit, _, reset):
            return qubit, reset
        case r.ExternCall(name, _, arguments, _):
            return name, tuple(each if isinstance(each, r.QubitId) else None for each in arguments)
        case _:
            return instruction


def _type_of(operand: r.Operand) -> Base:
    if isinstance(operand, r.Register):
        return operand.type
    return BOOL if isinstance(operand, bool) else INT if isinstance(operand, int) else DOUBLE

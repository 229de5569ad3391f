"""Quantum basic blocks: the modal-types paper's γ ⊢ insn ⇝ [cinsn, qbb, cinsn′].

Partial evaluation has already unrolled what is known at compile time. What is left is sorted: the
classical code that needs none of the block's measurements goes before it, and the rest after it.
Blocks that differ only in their parameters are then made one.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

from qsharp_core.modes.site import Site
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.prune import Pruner, reads, writes
from qsharp_core.terms import ExternKind
from qsharp_core.types import BOOL, DOUBLE, INT, RESULT, Base

_HOST = "block"
"""What blocks outside any kernel are named after."""


class _Split:
    """insn₁; insn₂ ⇝ [cinsn₁; cinsn₂, qbb₁; qbb₂, cinsn′₁; cinsn′₂]"""

    def __init__(self) -> None:
        self.before: r.Body = []
        self.block: r.Body = []
        self.after: r.Body = []
        self.late: set[r.Register] = set()
        """What is written by the block or after it."""

    def add_quantum(self, instruction: r.Instruction) -> None:
        self.block.append(instruction)
        self.late.update(writes(instruction))

    def add_classical(self, instruction: r.Instruction) -> None:
        inside = list(r.instructions([instruction]))
        if all(self.late.isdisjoint(reads(each)) for each in inside):
            self.before.append(instruction)
        else:
            self.after.append(instruction)
            self.late.update(register for each in inside for register in writes(each))

    def joined(self, name: str) -> r.Body:
        """cinsn; invoke(qbb); cinsn′. The block gets its parameters when it is shared."""
        if not self.block:
            return self.before + self.after
        results = tuple(register for each in self.block for register in writes(each))
        needs = tuple(register for each in self.block for register in reads(each))
        invoke = r.Invoke(r.Block(name, (), results, self.block), needs, results)
        return [*self.before, invoke, *self.after]


def split_kernel(body: r.Body, name: str, call: Site) -> r.Body:
    """The code of one call of a kernel, with all of its quantum work in one block."""
    split = _Split()
    for instruction in _unwrapped(body):
        if _is_quantum(instruction):
            split.add_quantum(instruction)
        elif any(map(_is_quantum, r.instructions([instruction]))):
            raise errors.Misfit(errors.UnsplittableKernel(call.span, name), call)
        else:
            split.add_classical(instruction)
    if needs := split.late.intersection(each for gate in split.block for each in reads(gate)):
        split.before += _early_part(split, needs, name, call)
    return split.joined(name)


def _early_part(split: _Split, needs: set[r.Register], name: str, call: Site) -> r.Body:
    """One branch can set both a parameter and something late, and then it is taken twice."""
    results = {register for each in split.block for register in writes(each)}
    for wanted in (r.Fail, ()):
        pruner = Pruner(set(needs), lambda each, kinds=wanted: isinstance(each, kinds))  # type: ignore[misc]
        early = pruner.prune(split.after)
        if pruner.live.isdisjoint(results):
            return early
    raise errors.Misfit(errors.UnsplittableKernel(call.span, name), call)


def _unwrapped(body: r.Body) -> Iterator[r.Instruction]:
    """`body`, with each scope starting no earlier than it must."""
    for instruction in body:
        if not isinstance(instruction, r.Scope):
            yield instruction
            continue
        inner = list(_unwrapped(instruction.body))
        leave = r.Leave(instruction)
        leaving = (i for i, each in enumerate(inner) if leave in r.instructions([each]))
        first = next(leaving, len(inner))
        yield from inner[:first]
        instruction.body = inner[first:]
        yield instruction


def _is_quantum(instruction: r.Instruction) -> bool:
    if isinstance(instruction, r.Call):
        classical = any(result.type is not RESULT for result in instruction.results)
        return instruction.kind is not ExternKind.FUNCTION and not classical
    return isinstance(instruction, r.Gate | r.Measure | r.Reset)


def group(body: r.Body) -> r.Body:
    """Put the quantum work outside kernels into blocks, each as long as it can be."""
    grouped: r.Body = []
    split = _Split()
    for instruction in body:
        quantum = _is_quantum(instruction)
        if not quantum and _can_move(instruction):
            split.add_classical(instruction)
            continue
        if not quantum or not split.late.isdisjoint(reads(instruction)):
            grouped += split.joined(_HOST)
            split = _Split()
        if quantum:
            split.add_quantum(instruction)
        else:
            for inner in r.bodies(instruction):
                inner[:] = group(inner)
            grouped.append(instruction)
    return grouped + split.joined(_HOST)


def _can_move(instruction: r.Instruction) -> bool:
    """Whether `instruction` only computes, and goes on to the next."""
    inside = list(r.instructions([instruction]))
    scopes = {each for each in inside if isinstance(each, r.Scope)}
    return not any(
        isinstance(each, r.Quantum | r.Invoke | r.Fail)
        or (isinstance(each, r.Leave) and each.scope not in scopes)
        for each in inside
    )


def share(body: r.Body, site: Site) -> tuple[r.Block, ...]:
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


def _generalize(blocks: list[r.Block], site: Site) -> tuple[r.Block, list[tuple[r.Operand, ...]]]:
    """A block that can do what each of `blocks` does, and each parameter's value for each."""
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
        elif isinstance(each, r.Call):
            alike = [block.body[position] for block in blocks]
            arguments = tuple(map(common, zip(*(call.arguments for call in alike), strict=True)))
            each = each._replace(
                arguments=arguments, results=tuple(map(results.__getitem__, each.results))
            )
        body.append(each)
    return r.Block(model.name, tuple(parameters.values()), tuple(results.values()), body), columns


def _outline(instruction: r.Instruction) -> Hashable:
    """`instruction` without its parameters and its registers."""
    match instruction:
        case r.Gate(unitary, _, targets, controls):
            return unitary.value, targets, controls
        case r.Measure(qubit, _, reset):
            return qubit, reset
        case r.Call(name, _, arguments, _):
            return name, tuple(each if isinstance(each, r.QubitId) else None for each in arguments)
        case _:
            return instruction


def _type_of(operand: r.Operand) -> Base:
    if isinstance(operand, r.Register):
        return operand.type
    return BOOL if isinstance(operand, bool) else INT if isinstance(operand, int) else DOUBLE

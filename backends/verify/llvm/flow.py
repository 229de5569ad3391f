"""The order in which to run a function's blocks.

Each block comes after all that lead to it, and each cycle is wrapped in a `NaturalLoop`. So when a
block runs, every path to it has arrived and been joined, and it runs once for each iteration of its
loops. That is also why one table of registers serves all paths: only a value that leaves a loop can
differ between them.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from qsharp_core.backends.verify.llvm.ir import BasicBlock, Instruction, IrFunction
from qsharp_core.backends.verify.llvm.types import Type


class NaturalLoop(NamedTuple):
    header: BasicBlock
    """A block by which the loop is entered. Every other way in joins the first iteration."""
    body: list["BasicBlock | NaturalLoop"]
    """The header, and then the rest."""
    names: frozenset[str]
    escaping: dict[str, Type]
    """The registers that are set in the loop and read outside it."""


def schedule(function: IrFunction) -> list[BasicBlock | NaturalLoop]:
    """The blocks and the outermost loops of `function`, in the order in which to run them."""
    blocks = function.blocks
    readers: dict[str, set[str]] = {}
    for block in blocks.values():
        for instruction in _instructions(block):
            for operand in instruction.operands:
                if isinstance(operand, str):
                    readers.setdefault(operand, set()).add(block.name)

    def order(start: str, within: frozenset[str]) -> list[BasicBlock | NaturalLoop]:
        items: list[BasicBlock | NaturalLoop] = []
        for component in _components(start, within, blocks):
            header, names = blocks[component[0]], frozenset(component)
            if len(names) == 1 and (header.name == start or header.name not in _next(header)):
                items.append(header)
                continue
            escaping = {
                instruction.result: instruction.type
                for name in component
                for instruction in _instructions(blocks[name])
                if instruction.result and not readers.get(instruction.result, names) <= names
            }
            items.append(NaturalLoop(header, order(header.name, names), names, escaping))
        return items

    return order(next(iter(blocks)), frozenset(blocks))


def _instructions(block: BasicBlock) -> list[Instruction]:
    return block.phis + block.body


def _next(block: BasicBlock) -> tuple[str, ...]:
    return block.body[-1].labels


def _components(
    start: str, within: frozenset[str], blocks: Mapping[str, BasicBlock]
) -> list[list[str]]:
    """Tarjan's strongly connected components, in topological order, without edges to `start`.

    Each begins with the block that the search reached first.
    """
    found: list[list[str]] = []
    open_blocks = [start]
    position, lowest = {start: 0}, {start: 0}
    finished = {start}
    stack: list[tuple[str, Iterator[str]]] = [(start, iter(_next(blocks[start])))]
    while stack:
        name, successors = stack[-1]
        for successor in successors:
            if successor in finished or successor not in within:
                continue
            if successor not in position:
                position[successor] = lowest[successor] = len(open_blocks)
                open_blocks.append(successor)
                stack.append((successor, iter(_next(blocks[successor]))))
                break
            lowest[name] = min(lowest[name], position[successor])
        else:
            stack.pop()
            if lowest[name] == position[name]:
                found.append(open_blocks[position[name] :])
                del open_blocks[position[name] :]
                finished.update(found[-1])
            else:
                lowest[stack[-1][0]] = min(lowest[stack[-1][0]], lowest[name])
    return found[::-1]

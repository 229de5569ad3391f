"""A parsed module. Constants are already values; an operand that is a `str` names a register."""

from collections.abc import Iterator
from typing import NamedTuple

from attrs import Factory, define

from qsharp_core.backends.verify.llvm.types import VOID, Type, TypeKind
from qsharp_core.backends.verify.symbolic.values import Pointer, Region, Value
from qsharp_core.source import Source

Operand = Value | str


class Instruction(NamedTuple):
    opcode: str
    result: str | None
    type: Type
    """The type of the result."""
    operands: tuple[Operand, ...] = ()
    types: tuple[Type, ...] = ()
    """The types of the operands."""
    labels: tuple[str, ...] = ()
    """Where a terminator can go, or where each operand of a `phi` comes from."""
    predicate: str = ""
    """What a comparison asks."""
    element: Type = VOID
    """What `alloca` makes, or what `getelementptr` counts in."""


@define(eq=False, repr=False)
class BasicBlock:
    name: str
    phis: list[Instruction] = Factory(list)
    body: list[Instruction] = Factory(list)
    """The last is the terminator. Equal instructions may be one object."""
    offsets: list[int] = Factory(list)
    """Where each instruction of the body is in the source."""


class IrParameter(NamedTuple):
    name: str
    type: Type
    attributes: frozenset[str]


class IrFunction(NamedTuple):
    result: Type
    parameters: tuple[IrParameter, ...]
    attributes: dict[str, str]
    blocks: dict[str, BasicBlock]
    """In the order of the source. A declaration has none."""

    @property
    def size(self) -> int:
        return sum(len(block.body) for block in self.blocks.values())


class Variable(NamedTuple):
    type: Type
    initial: Value | None
    """None if it is zero throughout, or if `external`."""
    constant: bool
    external: bool


class GlobalSymbol(Region):
    """What an `@name` points at. It can be used before it is defined."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.function: IrFunction | None = None
        self.variable: Variable | None = None
        self.alias: Value | None = None
        self.private = False
        self.used = False
        self.start = 0
        self.mentions: dict[GlobalSymbol, None] = {}
        """The globals that its body or its value names, as a set in the order of the source."""

    @property
    def definition(self) -> IrFunction:
        """The function that this is known to name."""
        assert self.function is not None
        return self.function

    @property
    def is_text(self) -> bool:
        kind = self.variable.type if self.variable else VOID
        return kind.kind is TypeKind.ARRAY and kind.parts[0].bits == 8


class Module(NamedTuple):
    source: Source
    globals: dict[str, GlobalSymbol]


def direct_calls(function: IrFunction) -> Iterator[tuple[GlobalSymbol, tuple[Operand, ...]]]:
    """The callee and the arguments of each call in `function` that names its callee."""
    for block in function.blocks.values():
        for instruction in block.body:
            if instruction.opcode == "call" and isinstance(instruction.operands[0], Pointer):
                callee = instruction.operands[0].cases[0].region
                if isinstance(callee, GlobalSymbol):
                    yield callee, instruction.operands[1:]


def reachable_from(start: GlobalSymbol) -> list[GlobalSymbol]:
    """`start`, and each global that it mentions, however indirectly."""
    found = {start: None}
    waiting = [start]
    while waiting:
        for named in waiting.pop().mentions:
            if named not in found:
                found[named] = None
                waiting.append(named)
    return list(found)

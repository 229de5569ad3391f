"""Structured control as basic blocks, and registers as SSA values.

Paths meet at a `_Join`: after an `If` or a `Scope`, and at the head of a `Loop`. Each edge into a
join brings the values of the registers that the construct changes, and the join has a φ for each
one on which the edges differ. The last construct of a body reuses the join that follows the body,
and an arm that only assigns is just an edge. Tools that match on the shape of a branch need that.
"""

from collections.abc import Iterable, Iterator

from attrs import define, field
from llvmlite import ir

from qsharp_core.backends.qir.changes import changed_registers
from qsharp_core.backends.qir.module import INT
from qsharp_core.backends.qir.straight import StraightBuilder
from qsharp_core.partial.residual import (
    Assign,
    Body,
    Fail,
    Gate,
    If,
    Instruction,
    Leave,
    Loop,
    Register,
    Scope,
)

_FAILURE = 1
"""The exit code of a shot that reaches `fail`."""


@define(eq=False, repr=False)
class _Join:
    block: ir.Block
    registers: list[Register]
    edges: list[tuple[ir.Block, dict[Register, ir.Value]]] = field(factory=list)


class FlowBuilder:
    def __init__(self, straight: StraightBuilder, body: Body, outputs: Iterable[object]) -> None:
        self._straight = straight
        self._builder = straight.builder
        self._values = straight.values
        self._changed = changed_registers(body, outputs)
        self._exits: dict[Scope, _Join] = {}

    def body(self, body: Body, then: _Join | None = None) -> None:
        """Emit `body`, and then jump to `then`. With no `then`, the last block is left open."""
        for index, piece in _pieces(body):
            if isinstance(piece, list):
                self._straight.gates(piece)
            elif isinstance(piece, Leave):
                self._builder.branch(self._edge(self._exits[piece.scope]))
                return
            elif isinstance(piece, Fail):
                self._builder.ret(INT(_FAILURE))
                return
            elif isinstance(piece, Loop):
                self._loop(piece)
                return
            elif not isinstance(piece, If | Scope):
                self._straight.step(piece)
            elif then and index == len(body) - 1:
                self._nested(piece, then)
                return
            else:
                join = self._join("continue", self._changed[piece])
                self._nested(piece, join)
                if not join.edges:
                    return
                self._meet(join)
        if then:
            self._builder.branch(self._edge(then))

    def _nested(self, construct: If | Scope, then: _Join) -> None:
        if isinstance(construct, Scope):
            self._exits[construct] = then
            self.body(construct.body, then)
            return
        test, changed = self._values[construct.test], self._changed[construct]
        before = self._current(changed)
        arms = construct.then, construct.otherwise
        joins = [self._destination(arm, then) for arm in arms]
        if joins[0] is joins[1]:
            joins[0] = None  # a φ tells its edges apart by the blocks that they come from
        blocks = []
        for arm, join, name in zip(arms, joins, ("then", "else"), strict=True):
            if join:
                for each in arm:
                    if isinstance(each, Assign):
                        self._straight.step(each)
            blocks.append(self._edge(join) if join else self._block(name))
            self._restore(changed, before)
        self._builder.cbranch(test, *blocks)
        for arm, join, block in zip(arms, joins, blocks, strict=True):
            if not join:
                self._restore(changed, before)
                self._enter(block)
                self.body(arm, then)

    def _destination(self, arm: Body, then: _Join) -> _Join | None:
        """Where `arm` goes, if it needs no instruction on the way and so no block."""
        if not all(isinstance(each, Assign | Leave) for each in arm):
            return None
        return self._exits[arm[-1].scope] if arm and isinstance(arm[-1], Leave) else then

    def _loop(self, loop: Loop) -> None:
        head = self._join("loop", list(self._current(self._changed[loop])))
        self._builder.branch(self._edge(head))
        self._enter(head.block)
        phis = {each: self._builder.phi(self._values[each].type) for each in head.registers}
        self._values.update(phis)
        self.body(loop.body, head)
        for block, values in head.edges:
            for register, phi in phis.items():
                phi.add_incoming(values[register], block)

    def _meet(self, join: _Join) -> None:
        self._enter(join.block)
        for register in join.registers:
            incoming = [values.get(register) for _, values in join.edges]
            if any(value is None for value in incoming):
                self._values.pop(register, None)  # some path does not write it, so nothing reads it
            elif all(value is incoming[0] for value in incoming):
                self._values[register] = incoming[0]
            else:
                phi = self._builder.phi(self._straight.module.type_of(register.type))
                for value, (block, _) in zip(incoming, join.edges, strict=True):
                    phi.add_incoming(value, block)
                self._values[register] = phi

    def _current(self, registers: list[Register]) -> dict[Register, ir.Value]:
        return {each: self._values[each] for each in registers if each in self._values}

    def _restore(self, registers: list[Register], values: dict[Register, ir.Value]) -> None:
        for register in registers:
            self._values.pop(register, None)
        self._values.update(values)

    def _edge(self, join: _Join) -> ir.Block:
        """Note a jump from here to `join`, and give the block to jump to."""
        join.edges.append((self._builder.block, self._current(join.registers)))
        return join.block

    def _join(self, name: str, registers: list[Register]) -> _Join:
        return _Join(self._block(name), registers)

    def _block(self, name: str) -> ir.Block:
        return ir.Block(self._builder.function, name)

    def _enter(self, block: ir.Block) -> None:
        self._builder.function.blocks.append(block)
        self._builder.position_at_end(block)


def _pieces(body: Body) -> Iterator[tuple[int, Instruction | list[Gate]]]:
    """Each instruction with its index, but a run of gates with constant angles as one list."""
    run: list[Gate] = []
    for index, each in enumerate(body):
        if type(each) is Gate and type(each.angle) is not Register:
            run.append(each)
            continue
        if run:
            yield index - 1, run
            run = []
        yield index, each
    if run:
        yield len(body) - 1, run

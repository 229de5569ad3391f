"""One call of a function: its registers, and the states that wait to enter its blocks."""

from typing import NamedTuple

from attrs import Factory, define

from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.flow import NaturalLoop
from qsharp_core.backends.verify.llvm.ir import BasicBlock, GlobalSymbol
from qsharp_core.backends.verify.obligations import Location
from qsharp_core.backends.verify.symbolic import state
from qsharp_core.backends.verify.symbolic.state import PathCondition, PathState
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Region, Value


class Arrival(NamedTuple):
    """A state at the top of a block or a function, with the values of the `phi`s or parameters."""

    state: PathState
    values: tuple[Value, ...]


Pending = dict[str, list[Arrival]]
"""The states that wait at the top of each block, by its name."""


class LoopExits(NamedTuple):
    """What left a loop in one of its iterations."""

    pending: Pending
    registers: dict[str, Value]
    """Those that are read after the loop, as that iteration left them."""


@define(eq=False)
class CallFrame:
    function: GlobalSymbol
    caller: Location | None
    path: PathCondition
    """The path on which the call was made."""
    started: int
    """When the outermost call of this function that is still under way began."""
    open_depth: int
    """How many calls of this function are under this one, and were not sure to lead here."""
    registers: dict[str, Value] = Factory(dict)
    pending: Pending = Factory(dict)
    returns: list[tuple[PathState, Value]] = Factory(list)
    allocas: list[Region] = Factory(list)

    def jump(self, source: BasicBlock, label: str, at: PathState) -> None:
        """Have the state `at` wait at the block `label`, with what `source` gives its `phi`s."""
        phis = self.function.definition.blocks[label].phis
        operands = (phi.operands[phi.labels.index(source.name)] for phi in phis)
        passed = tuple(self.registers[o] if isinstance(o, str) else o for o in operands)
        self.pending.setdefault(label, []).append(Arrival(at, passed))

    def leave(self, loop: NaturalLoop, exits: list[LoopExits]) -> None:
        """Send on the states that left `loop`. Each has the registers as they were when it left."""

        def choose(test: Int, yes: dict[str, Value], no: dict[str, Value]) -> dict[str, Value]:
            shared = [name for name in yes if name in no]
            chosen = {r: types.choose_typed(test, yes[r], no[r], loop.escaping[r]) for r in shared}
            return no | yes | chosen

        # Only the registers are joined here, so these states need no memory.
        choices = []
        for pending, registers in exits:
            for label, arrivals in pending.items():
                self.pending.setdefault(label, []).extend(arrivals)
                choices += [(PathState(arrival.state.path, {}), registers) for arrival in arrivals]
        if choices:
            self.registers.update(state.join(choices, choose)[1])


def join_at(block: BasicBlock, arrivals: list[Arrival]) -> Arrival:
    """One arrival for all of `arrivals`, in which each `phi` is a choice among their values."""

    def choose(test: Int, yes: tuple[Value, ...], no: tuple[Value, ...]) -> tuple[Value, ...]:
        triples = zip(yes, no, block.phis, strict=True)
        return tuple(types.choose_typed(test, a, b, phi.type) for a, b, phi in triples)

    return arrivals[0] if len(arrivals) == 1 else Arrival(*state.join(arrivals, choose))

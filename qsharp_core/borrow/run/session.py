"""What all the runs over one program share: the prover, and facts about its terms."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property

from qsharp_core import terms as t
from qsharp_core.borrow.domain.values import (
    FOREIGN,
    INVALID,
    Bindings,
    Closure,
    Code,
    Provenance,
    Qubit,
    Root,
    Value,
    qubit,
)
from qsharp_core.borrow.logic.prover import Prover
from qsharp_core.borrow.run.ledger import Site
from qsharp_core.constants import Op
from qsharp_core.evaluate import operators
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program
from qsharp_core.traverse import free_variables, walk
from qsharp_core.types import may_hold_qubits

_RELEASES = "__quantum__rt__qubit_release", "__quantum__rt__qubit_release_array"


class Session:
    def __init__(self, program: Program, limits: Limits) -> None:
        self.program = program
        self.limits = limits
        self.prover = Prover()
        self.steps = 0
        """What the runs that have finished took between them."""
        self.searched = 0
        """How many of those steps came after a general proof had failed."""
        self.entered: set[t.Lam | Code] = set()
        """The bodies, and the callables, whose obligations some run has met."""
        self.condemned: set[Site] = set()
        self.may_overflow = False
        """Whether some run has met arithmetic that could pass 64 bits without its noticing."""
        self._globals: dict[Definition, Closure] = {}
        self._free: dict[t.Node, tuple[t.Var, ...]] = {}
        self._assigned: dict[t.Command, tuple[t.Var, ...]] = {}
        self._loops: dict[t.Command, int] = {}
        self._meanings: dict[tuple[t.Prim, Bindings], Callable[..., Value]] = {}
        self._ghosts: dict[t.Dcl, Root] = {}
        self._handmade: dict[Hashable, Root] = {}
        self.released: set[Root] = set()

    def closure(self, definition: Definition) -> Closure:
        if definition not in self._globals:
            self._globals[definition] = Closure(definition.value)
        return self._globals[definition]

    def free(self, term: t.Node) -> tuple[t.Var, ...]:
        if term not in self._free:
            self._free[term] = tuple(free_variables(term))
        return self._free[term]

    def assigned(self, body: t.Command) -> tuple[t.Var, ...]:
        """The assignables from outside `body` that it sets."""
        if body not in self._assigned:
            sets = {node.var for node in walk(body) if isinstance(node, t.Set)}
            self._assigned[body] = tuple(var for var in self.free(body) if var in sets)
        return self._assigned[body]

    def loops_in(self, term: t.Command) -> int:
        if term not in self._loops:
            self._loops[term] = sum(isinstance(node, t.For | t.While) for node in walk(term))
        return self._loops[term]

    def meaning(self, term: t.Prim, types: Bindings) -> Callable[..., Value]:
        if (term, types) not in self._meanings:
            self._meanings[term, types] = operators.meaning(term, dict(types))
        return self._meanings[term, types]

    def ghost(self, declaration: t.Dcl) -> Root:
        """The root that stands for all that `declaration` has allocated and released."""
        if declaration not in self._ghosts:
            ghost = Root(declaration.var.name, Provenance.RELEASED, span=declaration.span)
            self._ghosts[declaration] = ghost
            self.released.add(ghost)
        return self._ghosts[declaration]

    def handmade(self, where: Hashable, dimensions: int) -> Root:
        """The root of the qubits that one chain of calls allocates outside any block."""
        return self._handmade.setdefault(where, Root("a qubit", Provenance.FOREIGN, dimensions))

    @cached_property
    def strings(self) -> list[str]:
        """What to try for a string: those that the program compares anything with."""
        terms = (node for each in self.program.definitions for node in walk(each.value))
        tests = (x for x in terms if isinstance(x, t.Prim) and x.op in (Op.EQ, Op.NE))
        texts = (x.value for test in tests for x in test.operands if isinstance(x, t.Lit))
        return list(dict.fromkeys(["", *(text for text in texts if isinstance(text, str))]))

    @cached_property
    def strays(self) -> tuple[Qubit, ...]:
        """The qubits that a function of this program can come by without being given them."""
        found: dict[Root, Qubit] = {}
        for definition in reachable(self.program.definitions, references):
            for node in walk(definition.value):
                if isinstance(node, t.Extern | t.Prim) and may_hold_qubits(node.type):
                    if isinstance(node, t.Prim) and node.op is Op.DEFAULT:
                        found[INVALID] = qubit(INVALID)
                    elif isinstance(node, t.Extern) and node.kind is t.ExternKind.FUNCTION:
                        found[FOREIGN] = qubit(FOREIGN, 0)
        return tuple(found.values())


def references(definition: Definition) -> list[Definition]:
    return [node.definition for node in walk(definition.value) if isinstance(node, t.Global)]


def reachable(
    starts: Iterable[Definition], successors: Callable[[Definition], Iterable[Definition]]
) -> dict[Definition, None]:
    found = dict.fromkeys(starts)
    pending = list(found)
    while pending:
        for other in successors(pending.pop()):
            if other not in found:
                found[other] = None
                pending.append(other)
    return found


def manages_qubits(command: t.Extern | t.Host) -> bool:
    """Whether an intrinsic makes qubits, or is one of the QIR runtime's ways to release them."""
    return may_hold_qubits(command.type) or command.name in _RELEASES

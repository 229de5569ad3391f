"""What all the runs over one program share: facts about its terms, each worked out once."""

from collections.abc import Callable
from enum import Flag, auto
from itertools import islice

from qsharp_core import terms as t
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain.shapes import callables_in
from qsharp_core.borrow.domain.values import Bindings, Closure, Provenance, Root, UnknownCode, Value
from qsharp_core.borrow.graphs import reachable
from qsharp_core.borrow.logic import overflow
from qsharp_core.borrow.names import Names
from qsharp_core.constants import Op
from qsharp_core.evaluate import operators
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables, walk
from qsharp_core.types import INT, Cmd, Functors, may_hold_qubits


class Effect(Flag):
    """What code can do, beyond passing on the qubits that it is given."""

    NONE = 0
    DUMPS = auto()
    """It calls a function that needs its qubits to differ, such as `DumpRegister`."""
    MAKES_DEFAULTS = auto()
    ALLOCATES = auto()
    FETCHES = auto()
    """It gets qubits from an intrinsic function, and they could be any."""
    ON_QUBITS = DUMPS | MAKES_DEFAULTS | ALLOCATES | FETCHES
    GROWS = auto()
    """It can reach a large integer in a few steps."""


class Session:
    def __init__(self, program: Program, limits: Limits) -> None:
        self.program = program
        self.limits = limits
        self.scale = budgets.scale(sum(each.is_operation for each in program.definitions))
        self.names = Names(program)
        self.definitions: dict[t.Lam | t.Specialized, Definition] = {}
        """The definition of each global that a run has met, by its code."""
        self.released: set[Root] = set()
        self._globals: dict[Definition, Closure] = {}
        self._free: dict[t.Node, tuple[t.Var, ...]] = {}
        self._assigned: dict[t.Command, tuple[t.Var, ...]] = {}
        self._loops: dict[t.Node, int] = {}
        self._long: dict[t.Node, bool] = {}
        self._meanings: dict[tuple[t.Prim, Bindings], Callable[..., Value]] = {}
        self._released_by: dict[t.Dcl, Root] = {}
        self._own_effects: dict[t.Node, tuple[Effect, list[t.Node]]] = {}
        self._effects: dict[t.Node, Effect] = {}
        self._bodies: dict[tuple[t.Lam | t.Specialized, Functors], str | None] = {}

    def closure(self, definition: Definition) -> Closure:
        if definition not in self._globals:
            self._globals[definition] = Closure(definition.value)
            self.definitions[definition.value] = definition
        return self._globals[definition]

    def body_name(self, code: t.Lam | t.Specialized, form: Functors) -> str | None:
        if (code, form) not in self._bodies:
            self._bodies[code, form] = self.names.body(code, form)
        return self._bodies[code, form]

    def free(self, term: t.Node) -> tuple[t.Var, ...]:
        if term not in self._free:
            self._free[term] = tuple(free_variables(term))
        return self._free[term]

    def assigned(self, body: t.Command) -> tuple[t.Var, ...]:
        """The assignables from outside `body` that it sets."""
        if body not in self._assigned:
            sets = {node.var for node in walk(body) if isinstance(node, t.Set)}
            self._assigned[body] = tuple(x for x in self.free(body) if x in sets) if sets else ()
        return self._assigned[body]

    def loops_in(self, term: t.Node) -> int:
        if term not in self._loops:
            self._loops[term] = sum(isinstance(node, t.For | t.While) for node in walk(term))
        return self._loops[term]

    def is_long(self, code: t.Node) -> bool:
        """Whether a callable is too long to be proved several times over."""
        if code not in self._long:
            self._long[code] = (
                next(islice(walk(code), self.scale.long_callable, None), None) is not None
            )
        return self._long[code]

    def meaning(self, term: t.Prim, types: Bindings) -> Callable[..., Value]:
        """The evaluator's function for an operator, to be applied to known numbers."""
        if (term, types) not in self._meanings:
            self._meanings[term, types] = operators.meaning(term, dict(types))
        return self._meanings[term, types]

    def released_by(self, declaration: t.Dcl) -> Root:
        """The root that stands for all that `declaration` has allocated and released."""
        if declaration not in self._released_by:
            root = Root(declaration.var.name, Provenance.RELEASED, span=declaration.span)
            self._released_by[declaration] = root
            self.released.add(root)
        return self._released_by[declaration]

    def is_allowed(self, span: Span) -> bool:
        """Whether a `// qsc: allow` comment covers `span`."""
        return any(
            covers.source is span.source and covers.start <= span.start < covers.end
            for _, covers in self.program.allowances
        )

    def effects(self, code: t.Node) -> Effect:
        """Those of `code` and of all that it mentions, at any remove."""
        if code not in self._effects:
            self._effects[code] = Effect.NONE
            for each in reachable([code], lambda node: self._scan(node)[1]):
                self._effects[code] |= self._scan(each)[0]
        return self._effects[code]

    def _scan(self, code: t.Node) -> tuple[Effect, list[t.Node]]:
        if code not in self._own_effects:
            effect, mentioned = Effect.NONE, list[t.Node]()
            for node in walk(code):
                if isinstance(node, t.Global):
                    mentioned.append(node.definition.value)
                elif isinstance(node, t.Lit | t.Builtin | t.Prim | t.Host | t.Extern):
                    effect |= _effect_of(node)
            self._own_effects[code] = effect, mentioned
        return self._own_effects[code]

    def may_dump(self, value: Value) -> bool:
        """Whether a function in `value`, or one that it has captured, may call `DumpRegister`."""
        return any(self._may_dump(closure) for _, closure in callables_in(value))

    def _may_dump(self, closure: Closure) -> bool:
        if Effect.DUMPS not in closure.memo:
            code = closure.code
            closure.memo[Effect.DUMPS] = (
                not isinstance(code, UnknownCode)
                and not isinstance(t.arrow_of(code).result, Cmd)
                and (Effect.DUMPS in self.effects(code) or self.may_dump(closure.captured))
            )
        return bool(closure.memo[Effect.DUMPS])

    def compared_strings(self, code: t.Node) -> list[str]:
        """What to try for a string: those that `code` compares anything with, at any remove."""
        bodies = reachable([code], lambda node: self._scan(node)[1])
        terms = (node for body in bodies for node in walk(body))
        tests = (x for x in terms if isinstance(x, t.Prim) and x.op in (Op.EQ, Op.NE))
        texts = (x.value for test in tests for x in test.operands if isinstance(x, t.Lit))
        return list(dict.fromkeys(["", *(text for text in texts if isinstance(text, str))]))


def allocates(term: t.Host | t.Extern) -> bool:
    """A user may declare the runtime's intrinsic for themselves."""
    row = INTRINSICS.get(term.name)
    return row is not None and row.kind is IntrinsicKind.ALLOCATE


def is_runtime_function(term: t.Host | t.Extern) -> bool:
    """Whether it is a gate or a release of the runtime that a user has declared as a function."""
    is_function = isinstance(term, t.Extern) and term.kind is t.ExternKind.FUNCTION
    takes_qubits = any(may_hold_qubits(each.type) for each in term.operands)
    return is_function and takes_qubits and term.name.startswith("__quantum__")


def _effect_of(node: t.Node) -> Effect:
    """What one term does itself. The library's own arithmetic is not counted as growth."""
    match node:
        case t.Builtin() if node.name == "Truncate":
            return Effect.GROWS
        case t.Builtin() if INTRINSICS[node.name].needs_distinct:
            return Effect.DUMPS
        case t.Lit(int() as value) if node.type is INT and overflow.is_large(value):
            return Effect.NONE if node.span.source.library else Effect.GROWS
        case t.Prim(Op.MUL | Op.POW | Op.SHL) if node.type is INT:
            return Effect.NONE if node.span.source.library else Effect.GROWS
        case t.Prim(Op.DEFAULT) if may_hold_qubits(node.type):
            return Effect.MAKES_DEFAULTS
        case t.Host() | t.Extern():
            effect = Effect.DUMPS if is_runtime_function(node) else Effect.NONE
            if may_hold_qubits(node.type):
                effect |= Effect.ALLOCATES if allocates(node) else Effect.FETCHES
            return effect
    return Effect.NONE

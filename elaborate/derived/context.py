"""The state of lowering within one callable.

Q# lets a call of an operation, a block or a jump stand inside any expression, and λQ# does not. So
lowering an expression has two results: a pure term, and the steps that must run before it, which
are added to the sequence that is being built.

    ⟦f(M(q))⟧  =  bnd(M q; x. f x)
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import local, ret, seq, triv
from qsharp_core.elaborate.derived.erasure import Eraser
from qsharp_core.elaborate.inference import Signatures, Typing
from qsharp_core.elaborate.inference import types as surface
from qsharp_core.elaborate.scopes import Item, LocalSymbol
from qsharp_core.elaborate.syntax import tree
from qsharp_core.program import Definition
from qsharp_core.source import Span
from qsharp_core.traverse import is_classical
from qsharp_core.types import STRING, UNIT, Base, Type


class ProgramInfo(Protocol):
    """What lowering needs to know of the rest of the program."""

    signatures: Signatures
    eraser: Eraser

    def definition(self, item: Item) -> Definition: ...


class Rules(NamedTuple):
    """How to lower each kind of node: to an expression, to a command of a given type, or either."""

    expressions: Mapping[type, Callable[["Lowering", Any], t.Expr]]
    commands: Mapping[type, Callable[["Lowering", Any, Type], t.Command]]


class Lowering:
    """What every lowering rule is given, as `cx`. `steps` is the sequence being built."""

    def __init__(self, item: Item, typing: Typing, program: ProgramInfo, rules: Rules) -> None:
        self._expressions, self._commands = rules
        self.program = program
        self.classic = item.classic
        self.symbols = program.signatures.resolution(item).symbols
        self.typing = typing
        self.erase = program.eraser.erase
        self.variables: dict[LocalSymbol, t.Var] = {}
        self.steps: list[t.Step] = []
        self.assigned: list[t.Var] = []
        """The target of each assignment that has been lowered, in order."""
        self.exempt: set[t.Command] = set()
        """The outer parts of conjugations, which `Controlled` leaves alone."""
        self.broke: t.Var | None = None
        """The flag that `break` must raise, if the nearest loop has one."""

    def surface_type(self, node: tree.Node) -> surface.Type:
        return surface.known(self.typing.types[node])

    def type_of(self, node: tree.Node) -> Type:
        type_ = self.typing.types[node]
        return type_ if type(type_) is Base else self.erase(type_)

    def expression(self, node: tree.Node) -> t.Expr:
        if rule := self._expressions.get(type(node)):
            return rule(self, node)
        return self.value_of(self.command(node, self.type_of(node)))

    def command(self, node: tree.Node, type_: Type) -> t.Command:
        """The command that ends `node`. Steps that come before it join the present sequence."""
        if rule := self._commands.get(type(node)):
            return rule(self, node, type_)
        return ret(self.expression(node))

    def closed(self, node: tree.Node, type_: Type) -> t.Command:
        """`node` as a command with a sequence of its own."""
        outer = self.begin()
        return self.end(outer, self.last(node, type_), node.span)

    def last(self, node: tree.Node, type_: Type) -> t.Command:
        """Like `command`, but if `node` diverges, `type_` need not be its own."""
        if node in self.typing.diverging and not self._takes_any_type(node):
            self.perform(node)
            message = t.Lit("unreachable", type=STRING, span=node.span)
            return t.Fail(message, type=type_, span=node.span)
        return self.command(node, type_)

    def _takes_any_type(self, node: tree.Node) -> bool:
        diverging = self.typing.diverging
        match node:
            case tree.ExpressionStatement():
                return self._takes_any_type(node.expression)
            case tree.If():
                return node.otherwise in diverging and all(b in diverging for _, b in node.branches)
            case tree.Use():
                return node.body in diverging
            case _:
                return isinstance(
                    node, tree.Block | tree.Return | tree.Fail | tree.Break | tree.Continue
                )

    def begin(self) -> list[t.Step]:
        """Start a nested sequence. The result is for `end`."""
        outer, self.steps = self.steps, []
        return outer

    def end(self, outer: list[t.Step], last: t.Command, span: Span) -> t.Command:
        steps, self.steps = self.steps, outer
        return seq(steps, last, span)

    def end_statement(self, outer: list[t.Step], last: t.Command, span: Span) -> t.Command:
        """Like `end`, but the steps of a classical statement join the outer sequence.

        Those of a quantum statement stay with it, so that they move with it in an adjoint.
        """
        if self.steps and is_classical(last):
            outer += self.steps
            self.steps = []
        return self.end(outer, last, span)

    def perform(self, node: tree.Node) -> None:
        """Run `node` for its effects."""
        if isinstance(node, tree.ExpressionStatement):
            node = node.expression
        outer = self.begin()
        self.run(self.end_statement(outer, self.command(node, self.type_of(node)), node.span))

    def run(self, command: t.Command) -> None:
        if not (isinstance(command, t.Ret) and isinstance(command.value, t.Triv)):
            self.steps.append(t.Bnd(None, command))

    def value_of(self, command: t.Command) -> t.Expr:
        if isinstance(command, t.Ret):
            return command.value
        if command.type is UNIT:
            self.run(command)
            return triv(command.span)
        var = temporary("value", command.type, command.span)
        self.steps.append(t.Bnd(var, command))
        return local(var, command.span)

    def named(self, value: t.Expr, position: int | None = None) -> t.Expr:
        """A term for what `value` is now, which can be repeated or evaluated later.

        `position` is the place among the steps that counts as now, if that is not their end.
        """
        if _is_constant(value):
            return value
        var = temporary("value", value.type, value.span)
        self.steps.insert(len(self.steps) if position is None else position, t.Let(var, value))
        return local(var, value.span)

    def repeatable(self, value: t.Expr) -> t.Expr:
        """A term for `value` that can be repeated, so long as no step comes in between."""
        return value if isinstance(value, t.Local) else self.named(value)

    def operands(self, nodes: Sequence[tree.Node], *earlier: t.Expr) -> list[t.Expr]:
        """`earlier`, then each of `nodes`, evaluated from left to right.

        An operand is named if a later one has steps, which would otherwise run before it. A
        variable that none of them assigns is not, so `a += [M(q)]` makes no copy of `a`.
        """
        steps, mark = self.steps, len(self.assigned)
        values, ends = list(earlier), [len(steps)] * len(earlier)
        for node in nodes:
            values.append(self.expression(node))
            ends.append(len(steps))
        if ends and ends[0] < (end := len(steps)):
            changed = set(self.assigned[mark:])
            for index, value in reversed(list(enumerate(values))):
                unchanged = isinstance(value, t.Local) and value.var not in changed
                if ends[index] < end and not unchanged:
                    values[index] = self.named(value, ends[index])
        return values


def temporary(name: str, type_: Type, span: Span, *, assignable: bool = False) -> t.Var:
    return t.Var(name, type_, span, assignable, generated=True)


def _is_constant(value: t.Expr) -> bool:
    if isinstance(value, t.Adjoint | t.Controlled):
        return _is_constant(value.operation)
    if isinstance(value, t.Local):
        return not value.var.assignable
    return isinstance(value, t.Lit | t.Triv | t.Global)

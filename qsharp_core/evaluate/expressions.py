"""λQ# expressions to Python expressions."""

import ast
from collections.abc import Sequence
from typing import Protocol, assert_never

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.constants import Op, Pauli, Result
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.builtins import PURE
from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN, wrap
from qsharp_core.evaluate.operators import meaning
from qsharp_core.evaluate.runtime import Runtime
from qsharp_core.evaluate.source_map import CodeOrigin, SourceMap
from qsharp_core.evaluate.values import Bindings, Closure, Routine, Value, open_range_class
from qsharp_core.program import Definition
from qsharp_core.source import Span
from qsharp_core.types import DOUBLE, INT, Type

DEPTH = "depth"
"""The first parameter of every translated function: how many calls are under way."""

_MAX_HEIGHT = 40
"""A subexpression this far down becomes a function of its own, as `compile` recurses in C."""

_ARITHMETIC: dict[Op, ast.operator] = {Op.ADD: ast.Add(), Op.SUB: ast.Sub(), Op.MUL: ast.Mult()}
_DIVISIONS: dict[Op, ast.operator] = {Op.DIV: ast.FloorDiv(), Op.MOD: ast.Mod()}
_BITWISE: dict[Op, ast.operator] = {
    Op.BIT_AND: ast.BitAnd(),
    Op.BIT_OR: ast.BitOr(),
    Op.BIT_XOR: ast.BitXor(),
}
_COMPARISONS: dict[Op, ast.cmpop] = {
    Op.EQ: ast.Eq(),
    Op.NE: ast.NotEq(),
    Op.LT: ast.Lt(),
    Op.LE: ast.LtE(),
    Op.GT: ast.Gt(),
    Op.GE: ast.GtE(),
}


def is_spread(param: Type) -> bool:
    """Whether an argument of this type is passed item by item."""
    return isinstance(param, types.Product) and len(param.items) > 1


class Linking(Protocol):
    """What a translator asks of the `routines.Linker` that it works for."""

    runtime: Runtime
    namespace: dict[str, Value]
    source_map: SourceMap

    def fresh(self, prefix: str) -> str: ...

    def constant(self, value: object) -> str: ...

    def definition(self, definition: Definition, type_args: tuple[Type, ...]) -> Routine: ...

    def routine(self, term: t.Lam | t.Specialized, types: Bindings) -> Routine: ...


class Expressions:
    """Translates the expressions of one function, which stack traces call `owner`."""

    def __init__(self, linker: Linking, bindings: Bindings, owner: str) -> None:
        self.linker = linker
        self.runtime = linker.runtime
        self.bindings = bindings
        self.owner = owner
        self.makes_calls = False
        self.captures_qubits = True
        """Whether the code may reach qubits that did not come in through its argument."""
        self.helpers: list[ast.stmt] = []
        """Functions that the translated expressions call, to be defined ahead of them."""
        self._names: dict[t.Var, str] = {}
        self._callees: dict[Definition, Closure] = {}
        self._height = 0

    def name(self, var: t.Var) -> str:
        if var not in self._names:
            self._names[var] = self.linker.fresh("v")
        return self._names[var]

    def type_of(self, term: t.Term) -> Type:
        return types.substitute(term.type, self.bindings) if self.bindings else term.type

    def refer(self, value: object) -> ast.expr:
        return py.load(self.linker.constant(value))

    def site(self, span: Span, indexing: tuple[str, str | int] | None = None) -> int:
        """The line number for code whose faults are to be reported at `span`."""
        return self.linker.source_map.add(CodeOrigin(span, self.owner, indexing))

    def call(self, span: Span, function: object, *arguments: ast.expr) -> ast.expr:
        """A call to a function of ours, whose faults are reported at `span`."""
        return py.at(self.site(span), py.call(self.refer(function), *arguments))

    def each(self, terms: Sequence[t.Expr]) -> list[ast.expr]:
        return [self.expression(term) for term in terms]

    def expression(self, term: t.Expr) -> ast.expr:
        height = self._height
        if height < _MAX_HEIGHT or isinstance(term, t.Lit | t.Local):
            self._height = height + 1
            value = self._translate(term)
        else:
            self._height = 0
            name = self.linker.fresh("part")
            body = py.node(ast.Return, self._translate(term))
            self.helpers.append(py.function(name, [], [body]))
            value = py.call(py.load(name))
        self._height = height
        return value

    def _translate(self, term: t.Expr) -> ast.expr:
        match term:
            case t.Local(var):
                return py.load(self.name(var))
            case t.Lit(value):
                return (
                    self.refer(value) if isinstance(value, Result | Pauli) else py.constant(value)
                )
            case t.Prim():
                return self._primitive(term)
            case t.Ap(callee, argument):
                return self.apply(callee, argument, term.span)
            case t.Triv():
                return py.constant(())
            case t.Tuple(items):
                parts = py.tuple_of(self.each(items))
                fields = term.range_fields
                return py.call(self.refer(open_range_class(fields)), parts) if fields else parts
            case t.Proj(tuple_, index):
                return py.item(self.expression(tuple_), py.constant(index))
            case t.ArrayOf(items):
                return py.list_of(self.each(items))
            case t.Cond(test, then, otherwise):
                return py.choose(*self.each((test, then, otherwise)))
            case t.Builtin(name, operands):
                function = PURE.get(name) or self.runtime.intrinsic(name)
                return self.call(term.span, function, *self.each(operands))
            case t.Global():
                return self.refer(self._global(term))
            case t.Lam() | t.Specialized():
                return self._closure(term)
            case t.Adjoint(operation) | t.Controlled(operation):
                method = "inverted" if isinstance(term, t.Adjoint) else "controlled"
                return py.call(py.attribute(self.expression(operation), method))
            case _:
                assert_never(term)

    # lam{τ}(x.e) is a value once it holds the values of its free variables.
    def _closure(self, term: t.Lam | t.Specialized) -> ast.expr:
        routine = self.linker.routine(term, self.bindings)
        if not routine.captures:
            return self.refer(Closure(routine))
        captured = py.tuple_of([py.load(self.name(var)) for var in routine.captures])
        return py.call(self.refer(Closure), self.refer(routine), captured)

    def _global(self, term: t.Global) -> Closure:
        if term.type_args:
            type_args = tuple(types.substitute(each, self.bindings) for each in term.type_args)
            return Closure(self.linker.definition(term.definition, type_args))
        if term.definition not in self._callees:
            self._callees[term.definition] = Closure(self.linker.definition(term.definition, ()))
        return self._callees[term.definition]

    def known_callee(self, term: t.Expr) -> Closure | None:
        """The value of `term`, if it is a declared callable under any functors."""
        if isinstance(term, t.Global):
            return self._global(term)
        if isinstance(term, t.Adjoint | t.Controlled) and (
            inner := self.known_callee(term.operation)
        ):
            return inner.inverted() if isinstance(term, t.Adjoint) else inner.controlled()
        return None

    # ap(lam{τ}(x.e); v) ↦ [v/x]e
    def apply(self, callee: t.Expr, argument: t.Expr, span: Span) -> ast.expr:
        known = self.known_callee(callee)
        if not known or known.controls:
            return self.apply_closure(callee, argument, span)
        self.makes_calls = True
        function = py.load(known.routine.name(known.functors))
        return py.at(self.site(span), py.call(function, py.load(DEPTH), *self._spread(argument)))

    def apply_closure(
        self, callee: t.Expr, argument: t.Expr, span: Span, *extra: ast.expr
    ) -> ast.expr:
        """A call through `Closure.run`, which takes the argument whole and guards any controls."""
        self.makes_calls = True
        known, site = self.known_callee(callee), self.site(span)
        closure = self.refer(known) if known else self.expression(callee)
        run = py.at(site, py.attribute(closure, "run"))
        return py.at(site, py.call(run, py.load(DEPTH), self.expression(argument), *extra))

    def _spread(self, argument: t.Expr) -> list[ast.expr]:
        if not is_spread(self.type_of(argument)):
            return [self.expression(argument)]
        if isinstance(argument, t.Tuple):
            return self.each(argument.items)
        return [py.starred(self.expression(argument))]

    def _primitive(self, term: t.Prim) -> ast.expr:
        """Python's own operator where it means the same, and otherwise a call to the `meaning`."""
        op, type_ = term.op, self.type_of(term)
        operands = self.each(term.operands)
        if op is Op.INDEX:
            return self._index(term.span, *operands)
        if op is Op.NOT:
            return py.node(ast.UnaryOp, ast.Not(), operands[0])
        if op in _BITWISE:
            return py.binary(operands[0], _BITWISE[op], operands[1])
        if op in _COMPARISONS and isinstance(self.type_of(term.operands[0]), types.Base):
            compared = py.compare(operands[0], _COMPARISONS[op], operands[1])
            return py.at(self.site(term.span), compared)
        if op in _ARITHMETIC and type_ in (INT, DOUBLE):
            exact = py.binary(operands[0], _ARITHMETIC[op], operands[1])
            return self._wrapped(exact) if type_ is INT else exact
        function = meaning(term, self.bindings)
        if op in _DIVISIONS and type_ is INT and is_positive_literal(term.operands[1]):
            first, again = self.named(operands[0])
            return py.choose(
                py.compare(first, ast.GtE(), py.constant(0)),
                py.binary(again, _DIVISIONS[op], operands[1]),
                py.call(self.refer(function), again, operands[1]),
            )
        return self.call(term.span, function, *operands)

    def _wrapped(self, exact: ast.expr) -> ast.expr:
        first, again = self.named(exact)
        fits = py.compare(py.constant(INT_MIN), ast.LtE(), first, py.constant(INT_MAX))
        return py.choose(fits, again, py.call(self.refer(wrap), again))

    def _index(self, span: Span, array: ast.expr, index: ast.expr) -> ast.expr:
        """Python indexes as Q# does. The operands are named so that an error can show them."""
        array, array_name = self.named(array)
        position: str | int
        if isinstance(index, ast.Constant) and isinstance(index.value, int):
            position = index.value
        else:
            index, index_name = self.named(index)
            position = index_name.id
        return py.at(self.site(span, (array_name.id, position)), py.item(array, index))

    def named(self, value: ast.expr) -> tuple[ast.expr, ast.Name]:
        """An expression that computes `value`, and one that then reads it again."""
        if isinstance(value, ast.Name):
            return value, value
        name = self.linker.fresh("t")
        return py.node(ast.NamedExpr, py.store(name), value), py.load(name)


def is_positive_literal(term: t.Expr) -> bool:
    return isinstance(term, t.Lit) and isinstance(term.value, int) and term.value > 0

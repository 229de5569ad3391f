"""The two typing judgements, Γ ⊢ e : τ and Γ ⊢ m ÷ τ, with the normal form that passes rely on.

Each method derives a type for a term from the types of its parts, and holds it against the type
that the term claims.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import assert_never

from attrs import define

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.source import Span
from qsharp_core.typecheck.primitives import literal_types, signature
from qsharp_core.typecheck.subtyping import IllTyped, expect, require
from qsharp_core.types import (
    BOOL,
    DOUBLE,
    INT,
    QREF,
    QUBITS,
    RANGE,
    RESULT,
    STRING,
    UNIT,
    Array,
    Arrow,
    Cmd,
    Functors,
    Product,
    Type,
    TypeVar,
    controlled,
    product,
    substitute,
)


@define
class _Frame:
    """What a command may do inside the nearest `Lam`."""

    returns: Type
    quantum: bool
    loops: int = 0


class TypeChecker:
    """Checks the terms of one definition. Each comment names the rule that its code applies."""

    def __init__(self, type_params: Iterable[TypeVar]) -> None:
        self._type_params = frozenset(type_params)
        self._frame = _Frame(UNIT, quantum=False)
        self._context: dict[t.Var, _Frame] = {}

    # Γ ⊢ e : τ

    def expression(self, term: t.Expr) -> Type:
        require(not isinstance(term.type, Cmd), term.span, "a command is made and not run")
        expect(self._expression(term), term.type, term.span)
        return term.type

    def _expression(self, term: t.Expr) -> Type:
        match term:
            case t.Triv():  # ty-Triv
                return UNIT
            case t.Lit(value):  # ty-Const
                require(term.type in literal_types(value), term.span, "a literal of another type")
                return term.type
            case t.Local(var):  # ty-Var
                return self._look_up(var, term.span)
            case t.Global(definition, type_args):  # ty-Inst
                params = definition.type_params
                require(len(params) == len(type_args), term.span, "wrong number of type arguments")
                require(all(map(self._is_closed, type_args)), term.span, "a type is not in scope")
                return substitute(definition.type, dict(zip(params, type_args, strict=True)))
            case t.Lam():
                return self._lam(term)
            case t.Specialized():
                return self._specialized(term)
            case t.Ap():
                return self._ap(term)
            case t.Adjoint(operation):  # ty-Adjoint
                return self._supporting(operation, Functors.ADJ)
            case t.Controlled(operation):  # ty-Controlled
                return controlled(self._supporting(operation, Functors.CTL))
            case t.Tuple(items):  # ty-Tuple
                require(items, term.span, "the empty tuple is `triv`")
                return Product(tuple(map(self.expression, items)))
            case t.Proj(whole, index):  # ty-Proj
                found = self.expression(whole)
                if not (isinstance(found, Product) and 0 <= index < len(found.items)):
                    raise IllTyped(term.span, f"no item {index} to project")
                return found.items[index]
            case t.ArrayOf(items):  # ty-Array
                if not isinstance(term.type, Array):
                    raise IllTyped(term.span, "an array claims another type")
                self._each(items, [term.type.item] * len(items), term.span)
                return term.type
            case t.Cond(test, then, otherwise):  # ty-Cond
                self._each((test, then, otherwise), (BOOL, term.type, term.type), term.span)
                return term.type
            case t.Prim():
                return self._prim(term)
            case t.Builtin(_, operands):  # ty-Builtin: its declaration in the library types it
                self._each(operands, [operand.type for operand in operands], term.span)
                return term.type

    # ty-Lam
    def _lam(self, lam: t.Lam) -> Type:
        if not isinstance(lam.type, Arrow):
            raise IllTyped(lam.span, "a lambda claims a type that is no arrow")
        result = lam.type.result
        yields = result.result if isinstance(result, Cmd) else result
        outer, self._frame = self._frame, _Frame(yields, quantum=isinstance(result, Cmd))
        with self._scope():
            for param in lam.params:
                self._bind(param)
            expect(self.command(lam.body), yields, lam.body.span)
        self._frame = outer
        return Arrow(product([param.type for param in lam.params]), result)

    # ty-Specialized
    def _specialized(self, term: t.Specialized) -> Type:
        if not (isinstance(term.type, Arrow) and term.type.result == Cmd(UNIT)):
            raise IllTyped(term.span, "only an operation that yields unit has functors")
        require(Functors.NONE in term.written, term.span, "the body is not written")
        supported = all(each in term.type.functors for each in term.written)
        require(supported, term.span, "a form is written for a functor that is not supported")
        plain = Arrow(term.type.param, term.type.result)
        for functors in (Functors.NONE, Functors.ADJ, Functors.CTL, Functors.BOTH):
            if functors in term.type.functors:
                form, controls = term.form(functors), Functors.CTL in functors
                require(not controls or len(form.params) == 2, form.span, "no controls parameter")
                expect(self._lam(form), controlled(plain) if controls else plain, form.span)
        return term.type

    # ty-Ap
    def _ap(self, call: t.Ap) -> Type:
        arrow = self._supporting(call.callee, Functors.NONE)
        self._check(call.argument, arrow.param)
        return arrow.result

    # ty-Prim
    def _prim(self, prim: t.Prim) -> Type:
        first = prim.operands[0].type if prim.operands else UNIT
        instance = signature(prim.op, first, prim.type)
        if instance is None:
            raise IllTyped(prim.span, f"`{prim.op.value}` does not apply to these operands")
        params, result = instance
        if prim.op is Op.POW and isinstance(first, TypeVar):  # its constraint names the exponent
            params = (first, prim.operands[-1].type)
        self._each(prim.operands, params, prim.span)
        return result

    def _supporting(self, callee: t.Expr, functors: Functors) -> Arrow:
        found = self.expression(callee)
        if not isinstance(found, Arrow):
            raise IllTyped(callee.span, "not a callable")
        require(functors in found.functors, callee.span, f"does not support {functors.name}")
        return found

    # Γ ⊢ m ÷ τ

    def command(self, term: t.Command) -> Type:
        expect(self._command(term), term.type, term.span)
        return term.type

    def _command(self, term: t.Command) -> Type:
        match term:
            case t.Ret(value):  # cmd-Ret
                return self.expression(value)
            case t.Seq(steps, last, limit) if limit:  # cmd-Parallel
                atomic = isinstance(limit, t.Lit | t.Local)
                require(atomic and not steps, term.span, "`parallel` is not in normal form")
                self._check(limit, INT)
                return self.command(last)
            case t.Seq(steps, last):  # each step has a rule of its own
                with self._scope():
                    for step in steps:
                        self._step(step)
                    return self.command(last)
            case t.Set(var, value):  # cmd-Set
                require(var.assignable, term.span, f"`{var.name}` is not assignable")
                self._check(value, self._look_up(var, term.span))
                return UNIT
            case t.If(test, then, otherwise):  # cmd-If
                self._check(test, BOOL)
                for arm in (then, otherwise):
                    expect(self.command(arm), term.type, arm.span)
                return term.type
            case t.For(var, items, body):  # cmd-For
                found = self.expression(items)
                require(found is RANGE or isinstance(found, Array), items.span, "not iterable")
                expect(found.item if isinstance(found, Array) else INT, var.type, var.span)
                with self._scope():
                    self._bind(var)
                    return self._loop_body(body)
            case t.While(test, body):  # cmd-While
                self._check(test, BOOL)
                return self._loop_body(body)
            case t.Break() | t.Continue():  # cmd-Jump
                require(self._frame.loops, term.span, "a jump outside any loop")
                return term.type
            case t.Return(value):  # cmd-Return
                self._check(value, self._frame.returns)
                return term.type
            case t.Fail(message):  # cmd-Fail
                self._check(message, STRING)
                return term.type
            case t.Extern():
                return self._extern(term)
            case _:
                self._quantum(term.span)
                return self._action(term)

    def _action(self, term: t.Run | t.Gate | t.Measure | t.Reset | t.Distinct | t.Host) -> Type:
        match term:
            case t.Run(call):  # cmd-Run
                expect(self._ap(call), call.type, call.span)
                if not isinstance(call.type, Cmd):
                    raise IllTyped(term.span, "a function is run as an operation")
                return call.type.result
            case t.Gate(unitary, angle, targets, controls):  # cmd-GateApRef, cmd-CtrlApRef
                self._each(targets, [QREF] * unitary.width, term.span)
                self._each([angle] if angle else [], [DOUBLE] * unitary.takes_angle, term.span)
                if controls is not None:
                    self._check(controls, QUBITS)
                return UNIT
            case t.Measure(qubit):  # cmd-Measure
                self._check(qubit, QREF)
                return RESULT
            case t.Reset(qubit):  # cmd-Reset
                self._check(qubit, QREF)
                return UNIT
            case t.Distinct(qubits):  # cmd-Distinct
                self._check(qubits, QUBITS)
                return UNIT
            case t.Host(_, operands):  # cmd-Host: its declaration in the library types it
                self._each(operands, [operand.type for operand in operands], term.span)
                return term.type

    # cmd-Extern
    def _extern(self, extern: t.Extern) -> Type:
        if extern.kind is not t.ExternKind.FUNCTION:
            self._quantum(extern.span)
        argument = product([self.expression(operand) for operand in extern.operands])
        if extern.simulation is not None:
            acts = extern.kind is not t.ExternKind.FUNCTION
            self._check(
                extern.simulation, Arrow(argument, Cmd(extern.type) if acts else extern.type)
            )
        return extern.type

    def _step(self, step: t.Step) -> None:
        match step:
            case t.Let(var, value):  # ty-Let
                self._check(value, var.type)
            case t.Bnd(bound, command):  # cmd-Bnd
                found = self.command(command)
                if bound is not None:
                    expect(found, bound.type, command.span)
            case t.Dcl(var, size, span):  # cmd-Dcl
                self._quantum(span)
                expect(QREF if size is None else QUBITS, var.type, span)
                if size is not None:
                    self._check(size, INT)
            case _:
                assert_never(step)
        if step.var is not None:
            self._bind(step.var, by_let=isinstance(step, t.Let))

    def _loop_body(self, body: t.Command) -> Type:
        self._frame.loops += 1
        expect(self.command(body), UNIT, body.span)
        self._frame.loops -= 1
        return UNIT

    # Γ

    @contextmanager
    def _scope(self) -> Iterator[None]:
        size = len(self._context)
        yield
        while len(self._context) > size:
            self._context.popitem()

    def _bind(self, var: t.Var, *, by_let: bool = False) -> None:
        require(by_let or not var.assignable, var.span, "only `let` can bind an assignable")
        require(var not in self._context, var.span, f"`{var.name}` is bound within its own scope")
        require(self._is_closed(var.type), var.span, f"the type of `{var.name}` is not in scope")
        self._context[var] = self._frame

    def _is_closed(self, type_: Type) -> bool:
        match type_:
            case TypeVar():
                return type_ in self._type_params
            case Product(items):
                return all(map(self._is_closed, items))
            case Array(inner) | Cmd(inner):
                return self._is_closed(inner)
            case Arrow(param, result):
                return self._is_closed(param) and self._is_closed(result)
            case _:
                return True

    def _look_up(self, var: t.Var, span: Span) -> Type:
        require(var in self._context, span, f"`{var.name}` is not in scope")
        captured = self._context[var] is not self._frame
        require(not (captured and var.assignable), span, f"the assignable `{var.name}` is captured")
        return var.type

    def _quantum(self, span: Span) -> None:
        require(self._frame.quantum, span, "a function acts on qubits")

    def _check(self, term: t.Expr, wanted: Type) -> None:
        expect(self.expression(term), wanted, term.span)

    def _each(self, terms: Sequence[t.Expr], wanted: Sequence[Type], span: Span) -> None:
        require(len(terms) == len(wanted), span, f"expected {len(wanted)} operands")
        for term, type_ in zip(terms, wanted, strict=True):
            self._check(term, type_)

"""λQ# in the paper's concrete notation, as `qsc build --emit core` prints it.

Commands take a line for each binder, and expressions stay on their line unless they hold a lambda.
Each term is printed to text whose later lines are indented relative to its first.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import Enum
from textwrap import indent

from qsharp_core import terms as t
from qsharp_core.constants import Constant, Op
from qsharp_core.program import Definition
from qsharp_core.types import (
    BIGINT,
    UNIT,
    Array,
    Arrow,
    Base,
    Cmd,
    Functors,
    Product,
    Type,
    TypeVar,
)

_FUNCTORS = {Functors.ADJ: "Adj", Functors.CTL: "Ctl", Functors.BOTH: "Adj + Ctl"}
_FORMS = {
    Functors.NONE: "body",
    Functors.ADJ: "adjoint",
    Functors.CTL: "controlled",
    Functors.BOTH: "controlled adjoint",
}


def show_type(type_: Type, lifetime: str | None = None) -> str:
    """`lifetime`, if given, is shown on each `qref` that the type holds as data."""

    def operand(inner: Type) -> str:
        text = show_type(inner, None if isinstance(type_, Arrow) else lifetime)
        return f"({text})" if isinstance(inner, Product | Arrow) else text

    match type_:
        case Base.QREF if lifetime:
            return f"qref[{lifetime}]"
        case Base():
            return type_.value
        case TypeVar(name):
            return "'" + name.lstrip("'")
        case Product(items):
            return " × ".join(map(operand, items)) + (" ×" if len(items) == 1 else "")
        case Array(item):
            return operand(item) + "[]"
        case Cmd(result):
            return operand(result) + " cmd"
        case Arrow(param, result, functors):
            supports = f" is {_FUNCTORS[functors]}" if functors else ""
            return f"{operand(param)} → {operand(result)}{supports}"


def show_definitions(
    definitions: Iterable[Definition], lifetimes: Mapping[t.Var, str] | None = None
) -> str:
    return "\n".join(_Printer(lifetimes or {}).definition(each) for each in definitions)


def _constant(value: Constant, type_: Type) -> str:
    if isinstance(value, Enum):
        return str(value.value)
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return f"{value!r}L" if type_ is BIGINT else repr(value)


def _braced(body: str) -> str:
    return f"{{\n{indent(body, '  ')}\n}}" if "\n" in body else f"{{ {body} }}"


def _is_skip(command: t.Command) -> bool:
    return isinstance(command, t.Ret) and isinstance(command.value, t.Triv)


def _is_infix(term: t.Expr) -> bool:
    return isinstance(term, t.Prim) and len(term.operands) == 2 and not term.op.value.isalpha()


class _Printer:
    def __init__(self, lifetimes: Mapping[t.Var, str]) -> None:
        self._lifetimes = lifetimes
        self._names: dict[t.Var, str] = {}
        self._taken: Counter[str] = Counter()

    def definition(self, definition: Definition) -> str:
        params = ", ".join(map(show_type, definition.type_params))
        value = (f"Λ {params}. " if params else "") + self._expression(definition.value)
        head = f"def {definition.qualified_name} : {f'∀ {params}. ' if params else ''}"
        return f"{head}{show_type(definition.type)} =\n{indent(value, '  ')}\n"

    def _name(self, var: t.Var) -> str:
        """Variables that share a name are told apart by a suffix that Q# cannot spell."""
        if var not in self._names:
            self._taken[var.name] += 1
            count = self._taken[var.name]
            self._names[var] = var.name if count == 1 else f"{var.name}#{count}"
        return self._names[var]

    def _binder(self, var: t.Var) -> str:
        return f"{self._name(var)} : {show_type(var.type, self._lifetimes.get(var))}"

    def _list(self, items: Iterable[t.Expr]) -> str:
        return ", ".join(map(self._expression, items))

    def _operand(self, term: t.Expr) -> str:
        text = self._expression(term)
        loose = _is_infix(term) or isinstance(term, t.Lam | t.Cond | t.Adjoint | t.Controlled)
        negative = isinstance(term, t.Lit) and text.startswith("-")
        return f"({text})" if loose or negative else text

    def _expression(self, term: t.Expr) -> str:
        match term:
            case t.Triv():
                return "()"
            case t.Lit(value):
                return _constant(value, term.type)
            case t.Local(var):
                return self._name(var)
            case t.Global(definition, type_args):
                instance = f"⟨{', '.join(map(show_type, type_args))}⟩" if type_args else ""
                return definition.qualified_name + instance
            case t.Lam(params, body):
                wrapper = "cmd" if isinstance(t.arrow_of(term).result, Cmd) else "do"
                binders = ", ".join(map(self._binder, params))
                return f"λ({binders}) {wrapper} {_braced(self._command(body))}"
            case t.Specialized():
                return "op " + _braced("\n".join(self._forms(term)))
            case t.Ap(callee, argument):
                text = self._expression(argument)
                enclosed = isinstance(argument, t.Tuple | t.Triv)
                return self._operand(callee) + (text if enclosed else f"({text})")
            case t.Adjoint(operation) | t.Controlled(operation):
                return f"{type(term).__name__} {self._operand(operation)}"
            case t.Tuple(items):
                return f"({self._list(items)}{',' if len(items) == 1 else ''})"
            case t.Proj(whole, index):
                return f"{self._operand(whole)}.{index}"
            case t.ArrayOf(items):
                return f"[{self._list(items)}]"
            case t.Cond(test, then, otherwise):
                return f"{self._operand(test)} ? {self._operand(then)} | {self._operand(otherwise)}"
            case t.Prim(Op.INDEX | Op.SLICE, (array, position)):
                return f"{self._operand(array)}[{self._expression(position)}]"
            case t.Prim(op, operands) if _is_infix(term):
                return f" {op.value} ".join(map(self._operand, operands))
            case t.Prim(op, operands):
                return f"{op.value}({self._list(operands)})"
            case t.Builtin(name, operands):
                return f"builtin {name}({self._list(operands)})"

    def _forms(self, operation: t.Specialized) -> Iterable[str]:
        for functors, label in _FORMS.items():
            if functors in t.arrow_of(operation).functors:
                yield f"{label} = {self._expression(operation.form(functors))}"

    def _block(self, command: t.Command) -> str:
        return _braced(self._command(command))

    def _enclosed(self, command: t.Command) -> str:
        """Braces show where the scope of an inner sequence ends."""
        binds = isinstance(command, t.Seq) and command.steps
        return self._block(command) if binds else self._command(command)

    def _command(self, term: t.Command) -> str:
        match term:
            case t.Ret(value):
                return f"ret {self._expression(value)}"
            case t.Seq(_, last, limit) if limit:
                return f"parallel[{self._expression(limit)}] {self._block(last)}"
            case t.Seq((*rest, t.Bnd(None, end)), last) if _is_skip(last) and end.type is UNIT:
                return "\n".join([*map(self._step, rest), self._enclosed(end)])  # m; ret () is m
            case t.Seq(steps, last):
                return "\n".join([*map(self._step, steps), self._command(last)])
            case t.Run(call):
                return self._expression(call)
            case t.Gate(unitary, angle, targets, controls):
                gate = unitary.value + (f"[{self._expression(angle)}]" if angle else "")
                if controls is None:
                    return f"{gate} ({self._list(targets)})"
                return f"Controlled {gate} ({self._list((controls, *targets))})"
            case t.Measure(qubit, reset):
                return f"measure{'_reset' if reset else ''} {self._operand(qubit)}"
            case t.Reset(qubit):
                return f"reset {self._operand(qubit)}"
            case t.Distinct(qubits):
                return f"distinct {self._operand(qubits)}"
            case t.Host(name, operands):
                return f"host {name}({self._list(operands)})"
            case t.Extern(name, _, operands, simulation):
                text = f"extern {name}({self._list(operands)})"
                return f"{text} simulated by {self._expression(simulation)}" if simulation else text
            case t.Set(var, value):
                return f"{self._name(var)} := {self._expression(value)}"
            case t.If(test, then, otherwise):
                text = f"if {self._expression(test)} {self._block(then)}"
                return text if _is_skip(otherwise) else f"{text} else {self._block(otherwise)}"
            case t.For(var, items, body, backwards):
                head = f"for {self._binder(var)} in {self._expression(items)}"
                return f"{head}{' backwards' if backwards else ''} {self._block(body)}"
            case t.While(test, body):
                return f"while {self._expression(test)} {self._block(body)}"
            case t.Break() | t.Continue():
                return type(term).__name__.lower()
            case t.Return(value):
                return f"return {self._expression(value)}"
            case t.Fail(message):
                return f"fail {self._expression(message)}"

    def _step(self, step: t.Step) -> str:
        match step:
            case t.Let(var, value):
                text = self._expression(value)
                if var.assignable:
                    return f"var {self._binder(var)} := {text} in"
                return f"let {self._binder(var)} be {text} in"
            case t.Bnd(bound, command):
                text = self._enclosed(command)
                return f"{text};" if bound is None else f"bind {self._binder(bound)} ← {text};"
            case t.Dcl(var, size, _, borrowed):
                symbol = self._name(var) + "′"
                count = "" if size is None else f"[{self._expression(size)}]"
                keyword = "dcl borrowed" if borrowed else "dcl"
                return f"{keyword} {symbol}{count} in let {self._binder(var)} be &{symbol} in"

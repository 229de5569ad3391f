"""Assignments. `a w/= i <- x` and `a += b` write in place while `ownership` says that they may."""

import ast
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.evaluate import arrays, ownership
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import Expressions
from qsharp_core.evaluate.python import Statements
from qsharp_core.types import Type, substitute


def assignment(term: t.Set, within: Expressions) -> Statements:
    match term.value:
        case t.Prim(Op.UPDATE, (t.Local(term.var), index, item)):
            return _update(term.var, index, item, within)
        case t.Prim(Op.UPDATE_SLICE, (t.Local(term.var), positions, items)):
            return _change(term, arrays.assign_slice, (positions, items), within)
        case t.Prim(Op.ADD, (t.Local(term.var), more)) if ownership.has_flag(term.var):
            return _change(term, arrays.extend, (more,), within)
        case value:
            return binding(term.var, value, within)


def binding(var: t.Var, value: t.Expr, within: Expressions) -> Statements:
    """Give a variable its first value, or an assignable a whole new one."""
    name = within.name(var)
    statements = [py.assign(name, within.expression(value)), *keeping(value, py.load(name), within)]
    if ownership.has_flag(var):
        statements.append(_set_flag(var, ownership.is_new(value), within))
    return statements


def keeping(term: t.Expr, value: ast.expr, within: Expressions) -> Statements:
    """What must run once the value of `term` has been stored, where `value` reads it."""
    owners = ownership.shared_by(term, within.bindings)
    return [review(var, value, within.type_of(term), within) for var in owners]


def review(owner: t.Var, value: ast.expr, type_: Type, within: Expressions) -> ast.stmt:
    """Clear the flag of `owner`, unless its list is seen not to be in `value`."""
    places = ownership.places_for(substitute(owner.type, within.bindings), type_)
    if places is None:
        return _set_flag(owner, False, within)
    flag, array = flag_of(owner, within), py.load(within.name(owner))
    parts = [reduce(py.item, map(py.constant, path), value) for path in places]
    differ = [py.compare(part, ast.IsNot(), array) for part in parts]
    return py.assign(flag, py.all_of([py.load(flag), *differ]))


def disown(variables: Iterable[t.Var], within: Expressions) -> Statements:
    return [_set_flag(var, False, within) for var in variables if ownership.has_flag(var)]


def flag_of(var: t.Var, within: Expressions) -> str:
    """The Python variable that says whether `var` is all that refers to its list."""
    return f"owns_{within.name(var)}"


def _set_flag(var: t.Var, owns: bool, within: Expressions) -> ast.stmt:
    return py.assign(flag_of(var, within), py.constant(owns))


def _update(var: t.Var, index: t.Expr, item: t.Expr, within: Expressions) -> Statements:
    name = within.name(var)
    statements: Statements = []
    position = _evaluated(index, within, statements)
    value = _evaluated(item, within, statements)
    statements += keeping(item, value, within)
    length = py.call(within.refer(len), py.load(name))
    in_range = py.compare(py.constant(-1), ast.Lt(), position, length)
    test = py.all_of([py.load(flag_of(var, within)), in_range])
    in_place = py.assign_item(name, position, value)
    # An index that is out of range takes the way of the copy too, which reports it.
    copy = py.assign(name, within.call(index.span, arrays.update, py.load(name), position, value))
    return [*statements, py.when(test, [in_place], [copy, _set_flag(var, True, within)])]


def _change(
    term: t.Set, change: Callable[..., None], operands: Sequence[t.Expr], within: Expressions
) -> Statements:
    """Call `change` on the variable's list, which is first copied if it may be shared."""
    name = within.name(term.var)
    statements: Statements = []
    values = [_evaluated(each, within, statements) for each in operands]
    for operand, value in zip(operands, values, strict=True):
        if not isinstance(operand, t.Local):  # `a += b` keeps the items of b, and not its list
            statements += keeping(operand, value, within)
    shared = py.node(ast.UnaryOp, ast.Not(), py.load(flag_of(term.var, within)))
    copy = py.assign(name, py.call(within.refer(arrays.copy), py.load(name)))
    return [
        *statements,
        py.when(shared, [copy, _set_flag(term.var, True, within)]),
        py.do(within.call(term.span, change, py.load(name), *values)),
    ]


def _evaluated(term: t.Expr, within: Expressions, statements: Statements) -> ast.expr:
    """The value of `term`, computed by `statements` unless it is a literal or a variable."""
    value = within.expression(term)
    if isinstance(term, t.Lit | t.Local):
        return value
    name = within.linker.fresh("t")
    statements.append(py.assign(name, value))
    return py.load(name)

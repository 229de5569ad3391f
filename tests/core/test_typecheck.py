"""The core's type checker refuses each kind of ill-typed or non-normal term, for its own reason."""

import pytest
from attrs import evolve

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.gates import Unitary
from qsharp_core.program import Definition
from qsharp_core.source import Source, Span
from qsharp_core.typecheck import IllTyped, check_definition
from qsharp_core.typecheck.subtyping import is_subtype
from qsharp_core.types import (
    BIGINT,
    BOOL,
    DOUBLE,
    INT,
    QREF,
    QUBITS,
    RESULT,
    STRING,
    UNIT,
    Array,
    Arrow,
    Cmd,
    Functors,
    Product,
    TypeVar,
    controlled,
    product,
)

SPAN = Span(Source("Test.qs", "here"), 0, 4)


def term(kind, *fields, type=UNIT):
    return kind(*fields, type=type, span=SPAN)


def var(type_, assignable=False):
    return t.Var("x", type_, SPAN, assignable)


def local(variable):
    return term(t.Local, variable, type=variable.type)


def ret(value):
    return term(t.Ret, value, type=value.type)


def seq(*steps):
    return term(t.Seq, steps, SKIP)


def do(command):
    return t.Bnd(None, command)


def drop(value):
    return seq(do(ret(value)))


def prim(op, *operands, type):
    return drop(term(t.Prim, op, operands, type=type))


def lam(body, *params, result=None):
    arrow = Arrow(product([param.type for param in params]), result or Cmd(UNIT))
    return term(t.Lam, params, body, type=arrow)


def function(body):
    return drop(lam(body, result=UNIT))


def specialized(build, functors, written=(Functors.NONE,), result=UNIT):
    return drop(
        term(t.Specialized, build, frozenset(written), type=Arrow(UNIT, Cmd(result), functors))
    )


def gate(unitary, angle, *targets, controls=None):
    return term(t.Gate, unitary, angle, targets, controls)


def definition(value, *type_params):
    return Definition("", "F", type_params, value.type, SPAN, SPAN, lambda: value, None, None)


def check(command):
    """Check `command` as the body of an operation that has Q and OP in scope."""
    check_definition(definition(lam(command, Q.var, OP.var)))


TRIV = term(t.Triv)
SKIP, BREAK = ret(TRIV), term(t.Break)
ONE, TRUE = term(t.Lit, 1, type=INT), term(t.Lit, True, type=BOOL)
HALF, BIG = term(t.Lit, 0.5, type=DOUBLE), term(t.Lit, 1, type=BIGINT)
Q, OP = local(var(QREF)), local(var(Arrow(QREF, Cmd(UNIT))))
X, CELL, T = var(INT), var(INT, assignable=True), TypeVar("T")
PAIR = term(t.Tuple, (ONE, TRUE), type=Product((INT, BOOL)))
INTS = term(t.ArrayOf, (ONE,), type=Array(INT))
CALL = term(t.Ap, OP, Q, type=Cmd(UNIT))
GENERIC = definition(lam(SKIP), T)
BOTH = Functors.BOTH

# fmt: off
REFUSED = {
    "ty-Triv": (drop(term(t.Triv, type=INT)), "expected int, found unit"),
    "ty-Const": (drop(term(t.Lit, True, type=INT)), "a literal of another type"),
    "ty-Var, unbound": (drop(local(X)), "not in scope"),
    "ty-Var, after its sequence": (seq(do(seq(t.Let(X, ONE))), do(drop(local(X)))), "not in scope"),
    "ty-Var, in its own value": (seq(t.Let(X, local(X))), "not in scope"),
    "ty-Var, mistyped": (drop(evolve(Q, type=INT)), "expected int, found qref"),
    "ty-Inst, too few": (drop(term(t.Global, GENERIC, type=GENERIC.type)), "number of type arg"),
    "ty-Inst, open": (drop(term(t.Global, GENERIC, (T,), type=GENERIC.type)), "type is not in"),
    "ty-Lam, no arrow": (drop(term(t.Lam, (), SKIP)), "no arrow"),
    "ty-Lam, result": (drop(lam(SKIP, result=INT)), "expected int, found unit"),
    "ty-Lam, parameter": (drop(evolve(lam(SKIP), params=(X,))), "found int → unit cmd"),
    "ty-Lam, functors": (
        drop(evolve(lam(SKIP), type=Arrow(UNIT, Cmd(UNIT), BOTH))), r"expected .* is Adj \+ Ctl"),
    "ty-Lam, open type": (drop(lam(SKIP, var(Array(T)))), "the type of `x` is not in scope"),
    "ty-Specialized, result": (specialized(None, BOTH, result=INT), "yields unit"),
    "ty-Specialized, no body": (specialized(None, BOTH, [Functors.ADJ]), "body is not written"),
    "ty-Specialized, extra form": (
        specialized(None, Functors.ADJ, [Functors.NONE, BOTH]), "not supported"),
    "ty-Specialized, no controls": (specialized(lambda _: lam(SKIP), BOTH), "no controls"),
    "ty-Specialized, derived form": (
        specialized(lambda form: lam(BREAK if form else SKIP), Functors.ADJ), "outside any loop"),
    "ty-Ap, callee": (drop(term(t.Ap, ONE, ONE)), "not a callable"),
    "ty-Ap, argument": (term(t.Run, evolve(CALL, argument=ONE)), "expected qref, found int"),
    "ty-Adjoint": (drop(term(t.Adjoint, OP, type=OP.type)), "does not support ADJ"),
    "ty-Controlled": (drop(term(t.Controlled, OP, type=controlled(OP.type))), "not support CTL"),
    "ty-Tuple, empty": (drop(term(t.Tuple, ())), "the empty tuple"),
    "ty-Tuple, items": (drop(evolve(PAIR, items=(ONE, ONE))), "found int × int"),
    "ty-Proj, past the end": (drop(term(t.Proj, PAIR, 2)), "no item 2"),
    "ty-Proj, negative": (drop(term(t.Proj, PAIR, -1, type=BOOL)), "no item -1"),
    "ty-Proj, no tuple": (drop(term(t.Proj, ONE, 0)), "no item 0"),
    "ty-Array, type": (drop(term(t.ArrayOf, ())), "an array claims another type"),
    "ty-Array, items": (drop(evolve(INTS, items=(ONE, TRUE))), "expected int, found bool"),
    "ty-Cond, test": (drop(term(t.Cond, ONE, TRIV, TRIV)), "expected bool, found int"),
    "ty-Cond, arms": (drop(term(t.Cond, TRUE, TRIV, ONE)), "expected unit, found int"),
    "ty-Prim, class": (prim(Op.SUB, TRUE, TRUE, type=BOOL), "does not apply"),
    "ty-Prim, bits": (prim(Op.SHL, HALF, ONE, type=DOUBLE), "does not apply"),
    "ty-Prim, mixed": (prim(Op.ADD, ONE, HALF, type=INT), "expected int, found double"),
    "ty-Prim, exponent": (prim(Op.POW, BIG, BIG, type=BIGINT), "expected int, found bigint"),
    "ty-Prim, arity": (prim(Op.ADD, ONE, type=INT), "expected 2 operands"),
    "ty-Prim, result": (prim(Op.LT, ONE, ONE, type=INT), "expected int, found bool"),
    "ty-Prim, update": (prim(Op.UPDATE, INTS, ONE, TRUE, type=INTS.type), "expected int, found b"),
    "ty-Builtin": (drop(term(t.Builtin, "Sin", (local(X),))), "not in scope"),
    "ty-Let": (seq(t.Let(X, TRUE)), "expected int, found bool"),
    "cmd-Ret": (term(t.Ret, ONE), "expected unit, found int"),
    "cmd-Bnd": (seq(t.Bnd(X, SKIP)), "expected int, found unit"),
    "cmd-Dcl, one": (seq(t.Dcl(var(QUBITS), None, SPAN)), "found qref,"),
    "cmd-Dcl, size": (seq(t.Dcl(var(QUBITS), TRUE, SPAN)), "expected int, found bool"),
    "cmd-Run": (term(t.Run, term(t.Ap, lam(SKIP, result=UNIT), TRIV)), "a function is run"),
    "cmd-GateApRef, target": (gate(Unitary.X, None, ONE), "expected qref, found int"),
    "cmd-GateApRef, width": (gate(Unitary.SWAP, None, Q), "expected 2 operands"),
    "cmd-GateApRef, no angle": (gate(Unitary.RX, None, Q), "expected 1 operands"),
    "cmd-GateApRef, extra angle": (gate(Unitary.X, HALF, Q), "expected 0 operands"),
    "cmd-CtrlApRef": (gate(Unitary.X, None, Q, controls=Q), r"expected qref\[\], found qref"),
    "cmd-Measure, operand": (seq(do(term(t.Measure, ONE, type=RESULT))), "expected qref"),
    "cmd-Measure, result": (term(t.Measure, Q), "expected unit, found result"),
    "cmd-Reset": (term(t.Reset, ONE), "expected qref"),
    "cmd-Distinct": (term(t.Distinct, INTS), r"found int\[\]"),
    "cmd-Host": (term(t.Host, "CheckZero", (local(X),)), "not in scope"),
    "cmd-Extern": (term(t.Extern, "G", t.ExternKind.GATE, (Q,), lam(SKIP, X)), "found int → unit"),
    "cmd-Set, variable": (seq(t.Let(X, ONE), do(term(t.Set, X, ONE))), "not assignable"),
    "cmd-Set, value": (seq(t.Let(CELL, ONE), do(term(t.Set, CELL, TRUE))), "expected int"),
    "cmd-If, test": (term(t.If, ONE, SKIP, SKIP), "expected bool"),
    "cmd-If, arms": (term(t.If, TRUE, SKIP, ret(ONE)), "expected unit, found int"),
    "cmd-For, items": (term(t.For, X, ONE, SKIP), "not iterable"),
    "cmd-For, variable": (term(t.For, var(BOOL), INTS, SKIP), "expected bool, found int"),
    "cmd-While, test": (term(t.While, ONE, SKIP), "expected bool"),
    "cmd-While, body": (term(t.While, TRUE, ret(ONE)), "expected unit, found int"),
    "cmd-Jump": (term(t.Continue), "outside any loop"),
    "cmd-Jump, after a loop": (seq(do(term(t.While, TRUE, SKIP)), do(BREAK)), "outside any loop"),
    "cmd-Jump, out of a lambda": (term(t.While, TRUE, drop(lam(BREAK))), "outside any loop"),
    "cmd-Return": (term(t.Return, ONE), "expected unit, found int"),
    "cmd-Fail": (term(t.Fail, ONE), "expected string"),
    "a function applies a gate": (function(gate(Unitary.X, None, Q)), "a function acts"),
    "a function runs an operation": (function(term(t.Run, CALL)), "a function acts"),
    "a function allocates": (function(seq(t.Dcl(var(QREF), None, SPAN))), "a function acts"),
    "a function uses the target": (function(term(t.Extern, "G", t.ExternKind.GATE, ())), "acts"),
    "a command is a value": (drop(CALL), "made and not run"),
    "an assignable is read by a lambda": (
        seq(t.Let(CELL, ONE), do(function(drop(local(CELL))))), "is captured"),
    "an assignable is set by a lambda": (
        seq(t.Let(CELL, ONE), do(function(term(t.Set, CELL, ONE)))), "is captured"),
    "an assignable is a parameter": (drop(lam(SKIP, CELL)), "only `let`"),
    "an assignable is bound by bnd": (seq(t.Bnd(CELL, ret(ONE))), "only `let`"),
    "an assignable is bound by dcl": (seq(t.Dcl(var(QREF, True), None, SPAN)), "only `let`"),
    "an assignable is bound by for": (term(t.For, CELL, INTS, SKIP), "only `let`"),
    "a variable hides itself": (seq(t.Let(X, ONE), t.Let(X, ONE)), "within its own scope"),
}

ACCEPTED = {
    "a call": term(t.Run, CALL),
    "a variable that two scopes share": seq(do(seq(t.Let(X, ONE))), do(seq(t.Let(X, ONE)))),
    "a function that assigns": function(seq(t.Let(CELL, ONE), do(term(t.Set, CELL, ONE)))),
    "a jump of any type": term(t.While, TRUE, seq(t.Bnd(X, term(t.Break, type=INT)))),
    "a failure of any type": seq(t.Bnd(X, term(t.Fail, term(t.Lit, "", type=STRING), type=INT))),
    "an instance": drop(term(t.Global, GENERIC, (INT,), type=GENERIC.type)),
    "an adjoint form": specialized(lambda _: lam(SKIP), Functors.ADJ),
    "a cloned qubit, which is for the borrow checker": gate(Unitary.SWAP, None, Q, Q),
}
# fmt: on


@pytest.mark.parametrize("name", REFUSED)
def test_refuses(name):
    command, reason = REFUSED[name]
    with pytest.raises(IllTyped, match=reason):
        check(command)


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepts_a_term_and_only_at_its_own_type(name):
    check(ACCEPTED[name])
    with pytest.raises(IllTyped, match="expected int"):
        check(evolve(ACCEPTED[name], type=INT))


def test_a_definition_must_have_its_declared_type():
    with pytest.raises(IllTyped, match=r"Test.qs:1: expected int → int, found .*, at `here`"):
        check_definition(evolve(definition(lam(SKIP)), type=Arrow(INT, INT)))


PLAIN, ADJOINTABLE = Arrow(QREF, Cmd(UNIT)), Arrow(QREF, Cmd(UNIT), Functors.ADJ)


@pytest.mark.parametrize(
    ("small", "large"),
    [
        (ADJOINTABLE, PLAIN),
        (Array(ADJOINTABLE), Array(PLAIN)),
        (Product((INT, ADJOINTABLE)), Product((INT, PLAIN))),
        (Arrow(INT, Cmd(ADJOINTABLE)), Arrow(INT, Cmd(PLAIN))),
        (Arrow(PLAIN, INT), Arrow(ADJOINTABLE, INT)),
    ],
)
def test_functors_can_be_forgotten_and_never_gained(small, large):
    assert is_subtype(small, large)
    assert not is_subtype(large, small)

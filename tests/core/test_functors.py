"""Inversion and distribution, by matrix: m† is the conjugate transpose, and C(m) is diag(1, m)."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from qsharp_core import terms as t
from qsharp_core.traverse import walk
from qsharp_core.types import Functors
from support.programs import compile_text
from support.reference import explore
from support.reference_state import State
from support.reference_values import Closure, QLoc

BODIES = {
    "fixed gates": "H(a); S(a); T(b); SX(b); Y(a); Z(b); I(a); SWAP(a, b); CNOT(a, b);",
    "rotations": "Rx(0.3, a); Ry(0.5, b); Rz(0.7, a); R1(1.1, b); Rxx(0.2, a, b); Ryy(0.4, a, b);",
    "a global phase": "R(PauliI, 0.8, a); Rzz(0.6, a, b);",
    "functors": "H(a); Adjoint T(a); Controlled Adjoint Rx([a], (0.4, b)); Adjoint Adjoint S(b);",
    "a last call": "H(a); T(a)",
    "bindings between gates": "let x = 0.3; Rx(x, a); let x = x * 2.0; Ry(x, a); let a = b; H(a);",
    "branches": "for n in 0..2 { if n == 0 { H(a); T(a); } elif n == 1 { SX(a) } else { T(a) } }",
    "a conditional": "for flag in [true, false] { flag ? SX(a) | T(a); }",
    "a stepped range": "for n in 7..-3..0 { R1Frac(n, 3, a); H(a); }",
    "nested loops": "for q in [a, b] { for op in [H, T] { op(q); } CNOT(a, b); }",
    "a classical loop": 'for n in 1..2 { Message($"{n}"); } T(a);',
    "a dropped value": "H(a); 1 + 1; { T(a); }",
    "a conjugation": "T(b); within { H(a); T(a); } apply { CNOT(a, b); S(b); } H(b);",
    "an empty within": "within { } apply { H(a); T(a); }",
    "a conjugation in within": "within { within { H(a); } apply { T(a); } } apply { T(a); }",
    "a conjugation in apply": "within { SX(a); } apply { within { T(a); } apply { H(a); S(a); } }",
    "an ancilla": "H(a); use c = Qubit(); within { CCNOT(a, b, c); } apply { T(c); }",
    "closures": "let turn = Ry(0.4, _); turn(a); ApplyToEachCA(q => { H(q); T(q); }, [a, b]);",
}


def operation(body):
    text = f"operation U(a : Qubit, b : Qubit) : Unit is Adj + Ctl {{ {body} }}"
    return compile_text(text).definitions[0].value


def run(term, basis=0, *, adjoint=False, controls=0):
    """Each control is a `Controlled` of its own, and comes before the targets in the state."""
    qubits = tuple(QLoc() for _ in range(controls + 2))
    argument = qubits[-2:]
    for control in qubits[:-2]:
        argument = ([control], argument)
    amplitudes = np.eye(2 ** len(qubits), dtype=complex)[basis].reshape((2,) * len(qubits))
    [ending] = explore(Closure(term, {}, adjoint, controls), argument, State(qubits, amplitudes))
    assert ending.outcome == "()"
    return ending


def matrix(term, *, adjoint=False, controls=0):
    endings = [
        run(term, basis, adjoint=adjoint, controls=controls) for basis in range(4 << controls)
    ]
    return np.array([ending.state.amplitudes.flatten() for ending in endings]).T


@pytest.mark.parametrize("name", BODIES)
def test_each_generated_form_has_its_matrix(name):
    term = operation(BODIES[name])
    plain = matrix(term)
    inverse = plain.conj().T
    assert not np.allclose(plain, inverse), "this body could not tell the forms apart"
    assert np.allclose(matrix(term, adjoint=True), inverse)
    assert np.allclose(matrix(term, controls=1), block_diag(np.eye(4), plain))
    assert np.allclose(matrix(term, adjoint=True, controls=2), block_diag(np.eye(12), inverse))


@pytest.mark.parametrize("functors", [Functors.CTL, Functors.BOTH])
def test_the_outer_parts_of_a_conjugation_get_no_control(functors):
    form = operation("within { H(a); S(a); } apply { T(a); }").form(functors)
    controlled = [node for node in walk(form) if isinstance(node, t.Controlled)]
    assert [node.span.text for node in controlled] == ["T"]


@pytest.mark.parametrize(
    ("body", "messages"),
    [
        ('Message("1"); H(a); Message("2"); H(a);', "12"),
        ('for n in 1..2 { Message($"{n}"); }', "12"),
        ('for n in 1..2 { Message($"{n}"); H(a); }', "21"),
        ('within { { H(a); Message("1"); } Message("2"); } apply { Message("3"); }', "12321"),
        ('within { Message("1"); } apply { H(a); Message("2"); }', "121"),
    ],
)
def test_classical_steps_of_an_adjoint_run_in_the_order_that_qdk_gives_them(body, messages):
    assert "".join(run(operation(body), adjoint=True).messages) == messages

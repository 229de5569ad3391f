"""Std passes the borrow checker for every size, and makes its callers keep registers apart."""

import pytest

from qsharp_core.borrow import check
from qsharp_core.limits import Limits
from support.library_cases import IMPORTS, LIBRARY, brief, public_heads
from support.programs import compile_text

# Its callable is given registers cut from one array, at sizes that the checker cannot follow.
CONDITIONAL = {"TestArithmeticOp": ["qubit-precondition"]}


def codes_of(text, **options):
    verdict = check(compile_text(IMPORTS + text, **options), Limits())
    return [each.code.name for each in verdict.diagnostics]


OPERATIONS = {
    name: f"{head} {{ {call} }}"
    for folder in sorted((LIBRARY / "std").iterdir())
    for name, head, call in public_heads(f"Std.{folder.name}")
    if head.startswith("operation")
}


@pytest.mark.parametrize("name", sorted(OPERATIONS))
def test_operation_is_safe_on_distinct_qubits(name):
    assert codes_of(OPERATIONS[name]) == CONDITIONAL.get(name, [])


@pytest.mark.parametrize("profile", ["unrestricted", "base", "adaptive"])
def test_written_specializations_are_safe(profile):
    text = """operation Use(data : Bool[][], a : Qubit[], b : Qubit[], c : Qubit[]) : Unit {
        Adjoint Select(data, a, b);
        Controlled Adjoint Select(c, (data, a, b));
        Controlled IncByLE(c, (a, b));
        Controlled Adjoint RippleCarryCGIncByLE(c, (a, b));
        Controlled IncByLEUsingAddLE(c, (AddLE, LookAheadDKRSAddLE, a, b));
    }"""
    assert codes_of(text, profile=profile) == []


@pytest.mark.parametrize(
    "statement",
    [
        "Measure([PauliZ, PauliZ], [q[0], q[0]])",
        "Exp([PauliI, PauliZ, PauliI], 1.0, [q[0], q[1], q[0]])",
        "IncByLE(q[0..2], q[2..4])",
        "RippleCarryCGIncByLE(q[0..0], [q[1], q[2], q[0]])",
        "FourierTDIncByLE(q[0..1], q[1..1])",
        "IncByI(0, [q[0], q[0]])",
        "AddLE(q[0..0], q[1..1], [q[2], q[3], q[0]])",
        "ApplyIfEqualL(X, 8L, q[0..2], q[0])",
        "ApplyIfLessLE(X, q[0..1], q[2..3], q[1])",
        "Select([[false]], q[0..1], q[1..1])",
        "PreparePureStateD([1.0], [q[0], q[0]])",
        "PrepareUniformSuperposition(1, [q[0], q[0]])",
        "Relabel([q[0], q[0]], [q[0], q[0]])",
        "ApplyQPE((_, _) => (), q[0..1], q[1..2])",
    ],
    ids=brief,
)
def test_overlap_is_refuted_even_where_no_gate_meets_it(statement):
    text = f"operation Main() : Unit {{ use q = Qubit[5]; {statement}; }}"
    assert codes_of(text) == ["qubit-clone"]

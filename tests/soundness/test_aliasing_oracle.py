"""The oracle sees every kind of obligation, and tries every input, draw and outcome."""

import pytest

from support.aliasing_oracle import first_fault
from support.aliasing_programs import IMPORTS
from support.programs import compile_text

CLONE, ESCAPE = "qubit-clone", "qubit-escape"

BODIES = {
    "CNOT(x, x);": CLONE,
    "SWAP(x, x);": CLONE,
    "Exp([PauliX, PauliY, PauliZ], 0.1, [x, y, x]);": CLONE,
    "let parity = Measure([PauliZ, PauliZ], [x, x]);": CLONE,
    "Controlled Ignore([x, x], y);": CLONE,
    "Controlled Ignore([x], x);": CLONE,
    "Controlled Controlled Ignore([x], ([x], y));": CLONE,
    "let turn = () => H(x); Controlled turn([x], ());": CLONE,
    "IncByLE(qs[0..2], qs[2..4]);": CLONE,
    "I({ use q = Qubit(); q });": ESCAPE,
    "let later = { borrow q = Qubit(); () => Reset(q) }; later();": ESCAPE,
    "mutable held = [x]; { use q = Qubit(); held += [q]; } let seen = M(held[1]);": ESCAPE,
    "if Length(qs) == 6 and k == -2 { CNOT(x, x); }": CLONE,
    "if M(x) == One and M(x) == Zero and DrawRandomInt(1, 9) == 9 { CNOT(x, x); }": CLONE,
    "CNOT(qs[0], qs[-1]);": CLONE,
    "H(qs[1]); CNOT(qs[0], qs[-1]);": None,
    'Fact(k > 0, "stops first"); CNOT(qs[0], qs[k]);': None,
    "let alias = x; H(x); H(alias); CNOT(alias, y);": None,
}


@pytest.mark.parametrize("body", BODIES)
def test_fault(body):
    program = compile_text(f"""{IMPORTS}
        operation Ignore(q : Qubit) : Unit is Ctl {{}}
        operation Subject(x : Qubit, y : Qubit, qs : Qubit[], k : Int) : Unit {{ {body} }}""")
    assert first_fault(program, "Subject") == BODIES[body]


DECLARATIONS = {
    "(q : Qubit) : Unit is Adj { body (...) { H(q); } adjoint (...) { CZ(q, q); } }": CLONE,
    "() : Unit is Ctl { body (...) {} controlled (cs, ...) { CZ(cs[1], cs[-1]); } }": CLONE,
    "(q : Qubit) : Unit is Ctl { body (...) {} controlled (cs, ...) { CZ(cs[0], q); } }": None,
    "() : (Int, (Qubit => Unit)[]) { (1, [H, q => CZ(q, q)]) }": CLONE,
    "() : Qubit -> (Qubit => Unit) { first -> (second => CZ(first, first)) }": CLONE,
    "(q : Qubit) : Qubit => Unit { CZ(q, _) }": None,
    "() : Qubit[] { use qs = Qubit[1]; qs }": ESCAPE,
    "() : Unit => Unit { use q = Qubit(); () => H(q) }": ESCAPE,
    "<'T>(op : ('T, 'T) => Unit, items : 'T[]) : Unit { op(items[1], items[-1]); }": CLONE,
    "<'T>(op : ('T, 'T) => Unit, items : 'T[]) : Unit { op(items[1], items[0]); }": None,
    "(make : Qubit -> (Qubit => Unit), q : Qubit) : Unit { make(q)(q); }": CLONE,
    "(make : Qubit -> (Qubit => Unit), qs : Qubit[]) : Unit { make(qs[0])(qs[1]); }": None,
    "(op : Qubit[] => Unit is Ctl, qs : Qubit[]) : Unit { Controlled op(qs[2..2], qs); }": CLONE,
    "(rows : Qubit[][], ks : Int[]) : Unit { CZ(rows[1][0], rows[ks[1]][0]); }": CLONE,
}


@pytest.mark.parametrize("declaration", DECLARATIONS)
def test_fault_of_a_callable_on_its_own(declaration):
    program = compile_text(f"operation Subject{declaration}")
    assert first_fault(program, "Subject") == DECLARATIONS[declaration]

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

"""The library's intrinsics, and those that a user declares."""

from random import Random

import pytest

from qsharp_core import terms as t
from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.settings import AerSettings, Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.elaborate import library_definitions
from qsharp_core.evaluate.builtins import PURE
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.limits import Limits
from qsharp_core.traverse import walk
from support.oracle import qsharp
from support.running import failure_of, run_text

IMPORTS = "import Std.Diagnostics.*; import Std.Math.*;"


def test_no_intrinsic_is_missing_and_none_is_spare():
    needed = {
        node.name
        for definition in library_definitions()
        for node in walk(definition.value)
        if isinstance(node, t.Builtin | t.Host)
    }
    machine = AerMachine(Shots(Random(), AerSettings.checked("auto", None)), Noise())
    assert needed == {*PURE, *machine.intrinsics, *Evaluator(machine, Limits()).intrinsics}


PREPARE = "use qs = Qubit[3]; H(qs[0]); T(qs[0]); X(qs[1]); S(qs[1]); Ry(-0.3, qs[2]);"
BELL = "use qs = Qubit[3]; H(qs[0]); CNOT(qs[0], qs[2]);"
SAME_AS_QDK = [
    "DumpMachine(); use qs = Qubit[0];",
    f"{BELL} Z(qs[0]); S(qs[2]); PostSelectZ(One, qs[0]); ResetAll(qs); H(qs[1]); DumpMachine();",
    f"{BELL} Y(qs[0]); CNOT(qs[0], qs[2]); H(qs[0]); ResetAll(qs); DumpMachine();",
    "use qs = Qubit[2]; Y(qs[0]); T(qs[0]); let _ = M(qs[0]); Rx(PI(), qs[1]); DumpMachine();",
    f"{PREPARE} Controlled Rz([qs[0]], (0.7, qs[1])); CZ(qs[2], qs[1]); DumpMachine();",
    f"{PREPARE} DumpMachine();",
    f"{PREPARE} DumpRegister([qs[2], qs[0]]); DumpRegister([qs[1]]); DumpRegister([]);",
    f"{BELL} Y(qs[1]); DumpRegister([qs[0], qs[2]]);",
    f"{BELL} Z(qs[0]); PostSelectZ(One, qs[2]); DumpMachine();",
    f"{PREPARE} Relabel(qs, [qs[1], qs[2], qs[0]]); DumpMachine();",
    f'{BELL} Message($"{{CheckZero(qs[0])}} {{CheckZero(qs[1])}}"); DumpMachine();',
    "{ use q = Qubit(); Rz(1.0, q); } use qs = Qubit[1]; DumpMachine();",
    "use qs = Qubit[1]; { use q = Qubit(); Rz(1.0, q); } DumpMachine();",
    "use qs = Qubit[1]; { borrow q = Qubit(); X(q); } DumpMachine();",
    "use qs = Qubit[1]; DumpOperation(2, rs => { H(rs[0]); S(rs[0]); CNOT(rs[0], rs[1]); });",
    """use qs = Qubit[1];
    let same = CheckOperationsAreEqual(1, rs => { S(rs[0]); S(rs[0]); }, rs => Z(rs[0]));
    Message($"{same} {CheckOperationsAreEqual(1, rs => S(rs[0]), rs => T(rs[0]))}");""",
    f"""{PREPARE} let (o, l, i) = (Complex(0.0, 0.0), Complex(1.0, 0.0), Complex(0.0, 1.0));
    ApplyUnitary([[o, l, o, o], [o, o, i, o], [l, o, o, o], [o, o, o, l]], [qs[2], qs[0]]);
    DumpMachine();""",
]


@pytest.mark.parametrize("body", SAME_AS_QDK, ids=range(len(SAME_AS_QDK)))
def test_prints_what_qdk_prints(body, capsys):
    text = f"{IMPORTS} operation Main() : Unit {{ {body} ResetAll(qs); }}"
    qsharp.init()
    qsharp.eval(f"{text} Main()")
    theirs = capsys.readouterr().out
    for method in ("auto", "statevector", "matrix_product_state"):
        assert "\n".join(run_text(text, method=method).messages) == theirs.strip(), method


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (f"{BELL} DumpRegister([qs[0]]);", "entangled with others"),
        (f"{BELL} PostSelectZ(One, qs[1]);", "the outcome One is impossible"),
        (f"{BELL} ApplyUnitary([[Complex(1.0, 0.0), size = 2], size = 2], [qs[1]]);", "unitary"),
        ("ConfigurePauliNoise(1.0, 1.0, 0.0);", "sum to at most 1"),
        ("let _ = Std.Random.DrawRandomInt(2, 1);", "empty: 2 to 1"),
    ],
)
def test_misuse(body, message):
    assert message in failure_of(f"{IMPORTS} operation Main() : Unit {{ {body} }}").message


def test_the_lowest_free_ids_are_given_out_again():
    machine = AerMachine(Shots(Random(), AerSettings.checked("auto", None)), Noise())
    machine.allocate(5)
    for qubit in (3, 0, 4):
        machine.release(qubit)
    assert [*machine.allocate(1), *machine.allocate(3), *machine.allocate(0)] == [0, 3, 4, 5]


def test_the_instructions_of_qir_can_be_declared():
    text = """
        operation __quantum__qis__rx__body(angle : Double, q : Qubit) : Unit { body intrinsic; }
        operation __quantum__qis__cx__body(a : Qubit, b : Qubit) : Unit { body intrinsic; }
        @Measurement()
        operation __quantum__qis__mresetz__body(q : Qubit) : Result { body intrinsic; }
        operation Main() : (Result, Result) {
            use (a, b) = (Qubit(), Qubit());
            __quantum__qis__rx__body(Std.Math.PI(), a);
            __quantum__qis__cx__body(a, b);
            (__quantum__qis__mresetz__body(b), MResetZ(a))
        }"""
    assert run_text(text, shots=5).counts == {"(One, One)": 5}


@pytest.mark.parametrize("name", ["Custom", "__quantum__qis__cx__body"])
def test_an_intrinsic_that_cannot_be_simulated(name):
    text = f"""
        operation {name}(q : Qubit) : Unit {{ body intrinsic; }}
        operation Main() : Unit {{ use q = Qubit(); {name}(q); }}"""
    assert failure_of(text).message == f"the simulator does not know the intrinsic `{name}`"


@pytest.mark.parametrize("basis", ["PauliX", "PauliY", "PauliZ"])
def test_a_qubit_that_was_just_measured_can_be_released(basis):
    text = f"""
        operation Toss() : Result {{ use q = Qubit(); Ry(1.0, q); Measure([{basis}], [q]) }}
        operation Main() : (Result, Result) {{
            use kept = Qubit();
            (Toss(), {{ use reused = Qubit(); M(reused) }})
        }}"""
    assert set(run_text(text, shots=200).counts) == {"(Zero, Zero)", "(One, Zero)"}

"""The public Python API."""

import pickle
import subprocess
import sys

import pytest
from qiskit import QuantumCircuit

from qsharp_core import qsc
from support.project import CLONE, SAFE, SAMPLES


def test_check_takes_text_a_path_or_paths():
    assert qsc.check(source=SAFE).ok
    assert qsc.check(SAMPLES / "Bell.qs").obligations.proved > 0
    report = qsc.check([str(SAMPLES / "Bell.qs"), SAMPLES / "rejected/TwoNames.qs"])
    assert list(report.programs.values()) == [True, False]
    assert [(each.code, each.place.line) for each in report.diagnostics] == [("qubit-clone", 6)]


def test_contracts_are_given_if_asked_for():
    assert qsc.check(SAMPLES / "CnotChain.qs").contracts is None
    assert qsc.check(SAMPLES / "CnotChain.qs", contracts=True).contracts["CnotChain.Chain"]


def test_what_is_built_verifies():
    built = qsc.build(source=SAFE)
    assert built.profile == "base"
    assert qsc.verify(source=built.text).ok
    assert "dcl" in qsc.build(source=SAFE, emit="core").text


def test_run():
    assert qsc.run(source=SAFE, shots=7).counts == {"One": 7}


def test_an_exception_in_a_callback_is_the_callers():
    with pytest.raises(ZeroDivisionError):
        qsc.run(source='function Main() : Unit { Message("a"); }', on_message=lambda _: 1 / 0)


def test_every_public_name_is_there():
    assert [getattr(qsc, name).__name__ for name in dir(qsc)] == qsc.__all__


def test_to_qiskit():
    circuit = qsc.to_qiskit(source=SAFE)
    assert isinstance(circuit, QuantumCircuit)
    assert circuit.count_ops()["cx"] == 1


def test_qiskit_outlives_the_call_that_imports_it():
    script = "from qsharp_core import qsc; import sys; [qsc.to_qiskit(p) for p in sys.argv[1:]]"
    done = subprocess.run([sys.executable, "-c", script, *[SAMPLES / "Bell.qs"] * 5])
    assert done.returncode == 0


@pytest.mark.parametrize("function", [qsc.build, qsc.run, qsc.to_qiskit])
def test_with_no_result_the_error_holds_the_report(function, capsys):
    with pytest.raises(qsc.Error, match=r"error\[qubit-clone\]") as raised:
        function(source=CLONE)
    assert pickle.loads(pickle.dumps(raised.value)).report.exit_status == 1
    assert capsys.readouterr() == ("", "")


def test_misuse_is_explained():
    assert "source=" in qsc.check(SAFE).diagnostics[0].help
    with pytest.raises(TypeError, match="either a path or"):
        qsc.check()
    with pytest.raises(TypeError, match="stricter"):
        qsc.check(source=SAFE, stricter=True)
    with pytest.raises(qsc.Error, match="there is no profile `full`"):
        qsc.build(source=SAFE, profile="full")


def test_the_callers_recursion_limit_is_restored():
    before = sys.getrecursionlimit()
    deep = "function F(n : Int) : Int { n == 0 ? 0 | 1 + F(n - 1) }"
    assert qsc.run(source=deep, entry="F(5000)").counts == {"5000": 1}
    assert sys.getrecursionlimit() == before

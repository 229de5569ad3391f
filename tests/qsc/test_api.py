"""The public Python API."""

import operator
import pickle
import re
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser

import numpy as np
import pytest
from qiskit import QuantumCircuit

from qsharp_core import qsc
from support.project import CLONE, ROOT, SAFE, SAMPLES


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


def test_each_shot_has_a_value_of_its_own():
    source = """
    struct Toss { Sides : Result[], Basis : Pauli }
    operation Main() : Toss { use q = Qubit(); H(q); Toss([MResetZ(q)], PauliZ) }
    """
    run = qsc.run(source=source, shots=200, seed=3)
    sides = [toss.Sides[0] for toss in run.values]
    assert run.counts == Counter(f"([{side}], {qsc.Pauli.Z})" for side in sides)
    assert len({id(toss.Sides) for toss in run.values}) == 200
    assert 60 < sum(map(operator.ne, sides, sides[1:])) < 140  # not grouped by value
    again = pickle.loads(pickle.dumps(qsc.run(source=source, shots=200, seed=3)))
    assert again.values == run.values


def test_values_that_print_alike_stay_apart():
    entry = '{ use q = Qubit(); H(q); MResetZ(q) == One ? ["a, b"] | ["a", "b"] }'
    run = qsc.run(source="", entry=entry, shots=50, seed=1)
    assert (run.counts, set(map(len, run.values))) == ({"[a, b]": 50}, {1, 2})


def test_a_value_that_python_has_no_type_for_is_its_text():
    assert qsc.run(source="", entry="(H, 2...)").values == [("<closure>", "2...")]


def test_tests():
    source = """
    @Test() function Passes() : Unit { Message("fine"); }
    @Test() function Fails() : Unit { fail "wrong"; }
    """
    tests = qsc.test(source=source)
    outcomes = [(each.name, each.passed, each.messages) for each in tests.results]
    assert outcomes == [("Main.Passes", True, ("fine",)), ("Main.Fails", False, ())]
    assert not tests.ok
    assert tests.report.diagnostics == tests.results[1].findings
    assert qsc.test(source=source, filter="Pass").ok


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"source": SAFE}, "usage"),
        ({"source": "@Test() function F() : Unit {}", "method": "guess"}, "usage"),
        ({"source": "@Test()" + CLONE}, "qubit-clone"),
        ({"path": "missing.qs"}, "unreadable"),
    ],
)
def test_tests_that_cannot_run_do_not_pass(keywords, code):
    tests = qsc.test(**keywords)
    assert (tests.ok, tests.results, tests.report.diagnostics[0].code) == (False, (), code)


class Shown(HTMLParser):
    def __init__(self, thing):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(thing._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_notebook_shows_users_text_as_text():
    markup = "<img src=x>&lt;"
    run = Shown(qsc.run(source="", entry=f'{{ Message("{markup}"); "{markup}" }}', shots=1200))
    assert run.text.count(markup) == 2
    assert "1,200100.0%" in run.text
    report = Shown(qsc.check(source=CLONE.replace("b);", f"b); // {markup}\x1b[1;31m\x1b[9m")))
    assert f"CNOT(a, b); // {markup}" in report.text
    assert (report.tags, "img" in run.tags) == ({"pre", "span"}, False)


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


def test_the_manual_names_the_whole_api():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in qsc.__all__ if not re.search(rf"[`.]{name}\b", page)] == []
    assert [name for name in qsc.Options.__annotations__ if f"`{name}`" not in page] == []


WRONG_OPTIONS = [
    ("source", b"function Main() : Unit {}"),
    ("entry", 3),
    ("dialect", []),
    ("allow", 3),
    ("allow", [["qubit-clone"]]),
    ("kernels", [3]),
    ("dependencies", ["Lib"]),
    ("dependencies", {"Lib": 3}),
    ("config", [1]),
    ("config", {1: 1}),
    ("limits", {"unroll": 5}),
    ("limits", qsc.Limits(nesting="5")),
    ("jobs", "2"),
]
WRONG_SIMULATIONS = [
    ("seed", [1]),
    ("seed", 1.5),
    ("method", []),
    ("noise", 0.1),
    ("noise", {"loss": "0.1"}),
    ("noise", {1: 0.1}),
    ("aer_options", ["x"]),
]
WRONG_ARGUMENTS = {
    qsc.check: WRONG_OPTIONS,
    qsc.to_qiskit: WRONG_OPTIONS,
    qsc.verify: [("source", 3), ("allow", 3), ("limits", 3), ("jobs", None)],
    qsc.build: [*WRONG_OPTIONS, ("profile", []), ("emit", 3), ("capabilities", 3)],
    qsc.run: [*WRONG_OPTIONS, *WRONG_SIMULATIONS, ("shots", "2"), ("on_progress", 3)],
    qsc.load: [*WRONG_OPTIONS, *WRONG_SIMULATIONS, ("on_message", 3)],
    qsc.test: [*WRONG_OPTIONS, *WRONG_SIMULATIONS, ("filter", 3)],
}


@pytest.mark.parametrize("function", WRONG_ARGUMENTS, ids=lambda function: function.__name__)
def test_an_argument_of_the_wrong_type_is_a_usage_error_that_names_it(function):
    for name, value in [*WRONG_ARGUMENTS[function], ("path", 3), ("path", [3])]:
        try:
            outcome = function(**{"source": None if name == "path" else SAFE, name: value})
        except qsc.Error as error:
            outcome = error
        [finding] = getattr(outcome, "report", outcome).diagnostics
        assert (finding.code, name in finding.message) == ("usage", True), (name, value)


def test_the_integers_of_numpy_are_integers():
    flip = "operation Main() : Result { use q = Qubit(); H(q); MResetZ(q) }"
    run = qsc.run(source=flip, shots=np.int64(20), seed=np.int64(1))
    assert run.values == qsc.run(source=flip, shots=20, seed=1).values

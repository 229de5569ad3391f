"""The command's contract: exit statuses, streams, flags and JSON."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from qsharp_core.qsc import pipeline
from qsharp_core.qsc.cli import console
from support.project import CLONE, SAFE, SAMPLES

# Safe, since sin² + cos² = 1, which is beyond the checker.
UNPROVEN = """\
import Std.Convert.*, Std.Math.*, Std.Random.*;
operation Main() : Unit {
    use qs = Qubit[2];
    let x = DrawRandomDouble(0.0, 1.0);
    CNOT(qs[0], qs[Round(Sin(x) * Sin(x) + Cos(x) * Cos(x))]);
}
"""

TESTS = """\
@Test() function Passes() : Unit {}
@Test() operation Fails() : Unit { Message("on <the> way"); fail "no & no"; }
function NotATest() : Unit { fail "not run"; }
"""


def test_json_has_the_contracts_keys(qsc, write):
    outcome = qsc("check", write("a.qs", CLONE), "--format", "json")
    (found,) = outcome.json["diagnostics"]
    assert (outcome.status, outcome.err) == (1, "")
    assert outcome.json["obligations"]["refuted"] == 1
    assert (found["code"], found["severity"]) == ("qubit-clone", "error")
    assert (found["file"], found["line"], found["end_line"]) == ("a.qs", 4, 4)
    assert 5 <= found["column"] < found["end_column"]
    assert 3 in [label["line"] for label in found["labels"]]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("check gone.qs", "unreadable"),
        ("check", "usage"),
        ("check a.qs --nonsense", "usage"),
        ("check a.qs --allow syntax", "usage"),
        ("check a.qs --kernel Gone", "usage"),
        ("build a.qs --profile base --capabilities int", "usage"),
        ("build a.qs --capabilities magic", "usage"),
        ("build a.qs -o a.qs/inner.ll", "unreadable"),
        ("build a.qs -o out/", "usage"),
        ("build a.qs -o - --emit bitcode", "usage"),
        ("test a.qs --junit -", "usage"),
        ("verify a.qs", "usage"),
        ("explain magic", "usage"),
        ("run a.qs --shots 0", "usage"),
        ("run a.qs --method magic", "usage"),
        ("run a.qs --noise loud=0.1", "usage"),
        ("run a.qs --noise bit-flip=2", "usage"),
        ("run a.qs --aer-option magic=1", "usage"),
        ("draw a.qs -o a.gif", "usage"),
        ("test a.qs", "usage"),
        ("verify gone.ll", "unreadable"),
    ],
)
def test_bad_usage_exits_2_with_json(qsc, write, line, code):
    write("a.qs", SAFE)
    outcome = qsc(*line.split(), "--format=json")
    assert (outcome.status, outcome.codes) == (2, [code])


def test_a_bug_exits_70_without_a_traceback(qsc, write, monkeypatch):
    monkeypatch.setattr(pipeline, "elaborate", lambda *_, **__: 1 / 0)
    monkeypatch.delenv("QSC_TRACEBACK")
    outcome = qsc("check", write("a.qs", SAFE))
    assert outcome.status == 70
    assert "error[internal]" in outcome.err
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize("command", ["", "check", "build", "run", "test", "verify", "draw"])
def test_help(qsc, command):
    outcome = qsc(*command.split(), "--help")
    assert outcome.status == 0
    assert outcome.out.startswith(f"usage: qsc {command}")


def test_a_flag_or_a_comment_allows_a_finding_and_it_is_counted(qsc, write):
    assert qsc("check", write("a.qs", UNPROVEN), "--format", "json").codes == ["qubit-unproven"]
    assert qsc("check", "a.qs", "--allow", "qubit-clone").status == 1
    by_flag = qsc("check", "a.qs", "--allow", "qubit-unproven")
    assert by_flag.status == 0
    assert "1 allowed" in by_flag.out
    write("a.qs", UNPROVEN.replace("    CNOT", "    // qsc: allow(qubit-unproven)\n    CNOT"))
    assert qsc("check", "a.qs") == by_flag


def test_a_comment_allows_only_its_own_statement(qsc, write):
    twice = "    CNOT(a, b); // qsc: allow(qubit-clone)\n    CZ(a, b);\n"
    outcome = qsc(
        "check", write("a.qs", CLONE.replace("    CNOT(a, b);\n", twice)), "--format=json"
    )
    assert [found["line"] for found in outcome.json["diagnostics"]] == [5]


def test_a_run_warns_of_what_is_unproven_and_guards_what_is_allowed(qsc, write):
    warned = qsc("run", write("a.qs", UNPROVEN), "--format", "json")
    assert (warned.status, warned.json["diagnostics"][0]["severity"]) == (0, "warning")
    guarded = qsc("run", write("b.qs", CLONE), "--allow", "qubit-clone", "--format", "json")
    assert (guarded.status, guarded.codes) == (1, ["qubit-clone"])


def test_a_run_reports_messages_also_when_it_fails(qsc, write):
    write("a.qs", 'function F(n : Int) : Int { Message("hi"); 6 / n }')
    good = qsc("run", "a.qs", "--entry", "F(3)", "--format", "json").json
    assert (good["shots"], good["counts"], good["messages"]) == (1, {"2": 1}, ["hi"])
    bad = qsc("run", "a.qs", "--entry", "F(0)", "--format", "json")
    assert (bad.status, bad.json["counts"], bad.json["messages"]) == (1, {}, ["hi"])


@pytest.mark.parametrize(
    ("flags", "advice"), [([], "--entry 'Main(...)'"), (["--entry", "Go"], "--entry 'Go()'")]
)
def test_an_entry_point_that_cannot_start_says_how_to_call_it(qsc, write, flags, advice):
    write("a.qs", "function Main(n : Int) : Unit {} function Go() : Unit {}")
    outcome = qsc("run", "a.qs", *flags)
    assert outcome.status == 1
    assert advice in outcome.err


def test_a_seed_repeats_a_run(qsc):
    runs = [qsc("run", SAMPLES / "Bell.qs", "--shots", 5000, "--seed", seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_a_build_says_its_profile_and_names_its_output(qsc):
    assert qsc("build", SAMPLES / "Bell.qs").err == "wrote Bell.ll for the base profile\n"
    assert qsc("build", SAMPLES / "Bell.qs", "-o", "-").out == Path("Bell.ll").read_text()
    built = qsc("build", SAMPLES / "Teleportation.qs", "-o", "out/t.bc", "--format", "json").json
    assert (built["profile"], built["output"]) == ("adaptive", "out/t.bc")
    assert Path("out/t.bc").read_bytes().startswith(b"BC")
    assert qsc("verify", "Bell.ll", "out/t.bc").status == 0


def test_a_build_checks_the_configuration_that_it_builds(qsc, write):
    write(
        "a.qs",
        """@Config(Base) operation Link(a : Qubit, b : Qubit) : Unit { CNOT(a, a); }
        @Config(not Base) operation Link(a : Qubit, b : Qubit) : Unit { CNOT(a, b); }
        operation Main() : Unit { use (a, b) = (Qubit(), Qubit()); Link(a, b); }""",
    )
    assert qsc("build", "a.qs", "--profile", "adaptive").status == 0
    assert qsc("build", "a.qs", "--profile", "base").status == 1


@pytest.mark.parametrize("profile", ["adaptive", "kernels"])
def test_the_library_does_not_branch_inside_a_kernel(qsc, write, profile):
    write(
        "a.qs",
        """// qsc: kernel
        operation Both(qs : Qubit[]) : Unit {
            use flag = Qubit();
            within { AND(qs[0], qs[1], flag); } apply { CNOT(flag, qs[2]); }
        }
        operation Main() : Result[] { use qs = Qubit[3]; Both(qs); MResetEachZ(qs) }""",
    )
    assert qsc("build", "a.qs", "--profile", profile).status == 0


def test_auto_keeps_a_loop_that_is_too_long_for_base(qsc, write):
    write(
        "a.qs",
        """operation Main() : Int {
            Std.Diagnostics.ConfigureQubitLoss(0.1);
            use q = Qubit();
            mutable ones = 0;
            for _ in 1..10^9 { H(q); if MResetZ(q) == One { ones += 1; } }
            ones
        }""",
    )
    assert qsc("build", "a.qs", "--format", "json").json["profile"] == "adaptive"


def test_tests_are_run_filtered_and_written_as_junit(qsc, write):
    outcome = qsc("test", write("a.qs", TESTS), "--junit", "results.xml")
    assert outcome.status == 1
    assert outcome.out.splitlines() == [
        "test a.Passes ... ok",
        "test a.Fails ... failed",
        "    on <the> way",
        "failed: 1 passed, 1 failed",
    ]
    root = ElementTree.parse("results.xml").getroot()
    assert (root.get("tests"), root.get("failures")) == ("2", "1")
    assert "no & no" in root.find(".//testcase[@name='Fails']/failure").get("message")
    assert qsc("test", "a.qs", "--filter", "P*s").status == 0


def test_a_bad_flag_fails_no_test(qsc, write):
    outcome = qsc("test", write("a.qs", TESTS), "--noise", "loud=0.1", "--format", "json")
    assert (outcome.status, outcome.codes, outcome.json["tests"]) == (2, ["usage"], [])


def test_a_rejected_program_is_an_error_in_junit(qsc, write):
    path = write("a.qs", f"{TESTS}@Test() {CLONE}")
    assert qsc("test", path, "--junit", "results.xml").status == 1
    assert ElementTree.parse("results.xml").getroot().get("errors") == "1"


def test_draw(qsc):
    assert qsc("draw", SAMPLES / "Bell.qs", "--format", "json").json["obligations"]["proved"] > 0
    assert "If" in qsc("draw", SAMPLES / "Teleportation.qs").out
    assert qsc("draw", SAMPLES / "Bell.qs", "-o", "bell.png").status == 0
    assert Path("bell.png").read_bytes().startswith(b"\x89PNG")


UNREACHED = """\
operation Faulty() : Unit { use q = Qubit(); CNOT(q, q); }
@Test() operation Reaches() : Unit { Faulty(); }
@Test() operation Passes() : Unit {}
"""


@pytest.mark.parametrize(
    ("line", "status"),
    [("check", 1), ("build", 1), ("test", 1), ("test -k Passes", 0), ("run", 0), ("draw", 0)],
)
def test_run_test_and_draw_judge_only_what_they_reach(qsc, write, line, status):
    outcome = qsc(*line.split(), write("a.qs", SAFE + UNREACHED), "--format", "json")
    assert (outcome.status, outcome.codes) == (status, ["qubit-clone"] * status)


def test_timings_name_callables_also_after_an_earlier_check(qsc, write):
    qsc("check", write("a.qs", SAFE))
    assert qsc("check", "a.qs", "--timings", "--format", "json").json["timings"]["a.Main"] > 0
    assert " s  a.Main\n" in qsc("check", "a.qs", "--timings").out


@pytest.mark.parametrize(
    ("default", "value", "printed"),
    [("0", "3", "3"), ("0.0", "0.5", "0.5"), ("false", "true", "true"), ('""', "a b", "a b")],
)
def test_a_configured_value_has_the_type_that_it_is_written_in(qsc, write, default, value, printed):
    write("a.qs", f'function Main() : String {{ $"{{ConfigValue("x", {default})}}" }}')
    assert qsc("run", "a.qs", "--config", f"x={value}").out == f"{printed}\n"


def test_a_long_check_counts_its_callables_at_a_terminal_only(qsc, write, monkeypatch):
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    assert qsc("check", write("a.qs", SAFE), "--no-cache").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = qsc("check", "a.qs", "--no-cache").err
    assert " of 1 callables" in shown
    assert shown.endswith("\r\x1b[K")

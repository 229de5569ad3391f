"""Which profile a build picks, and what it says of the checks that the target cannot make."""

import json

import pytest

from qsharp_core import qsc
from support.qir_tools import FAILED, on_qdk, on_qir_runner


def main(body, returns="Result[]", attribute=""):
    return f"""import Std.Diagnostics.*;
        {attribute} operation Main() : {returns} {{
            use (coin, qs) = (Qubit(), Qubit[2]);
            H(coin);
            {body}
        }}"""


def codes(report):
    return [each.code for each in report.diagnostics]


def refusal(source, **options):
    with pytest.raises(qsc.Error) as caught:
        qsc.build(source=source, **options)
    return caught.value.report


PICK = "let i = MResetZ(coin) == One ? 1 | 0;"
HERALDED = main('Fact(MResetZ(coin) == Zero, "heralded"); MResetEachZ(qs)')
BRANCHES = "if MResetZ(coin) == One { X(qs[0]); } MResetEachZ(qs)"


@pytest.mark.parametrize(
    "check",
    [
        'Fact(i == 0, "heralded");',
        'if i == 1 { Fact(false, "heralded"); }',
        "let _ = 1 / i;",
        'Message($"{[7][i]}");',
        "let _ = (10 * i) ^ 30;",
    ],
)
def test_auto_keeps_a_check_that_base_drops_with_a_warning(check):
    source = main(f"{PICK} {check} MResetEachZ(qs)")
    kept, dropped = qsc.build(source=source), qsc.build(source=source, profile="base")
    assert (kept.profile, codes(kept.report)) == ("adaptive", [])
    assert set(on_qir_runner(kept.content, 40)) == {FAILED, "[Zero, Zero]"}
    assert (dropped.profile, codes(dropped.report)) == ("base", ["check-dropped"])


def test_a_device_without_exits_drops_checks_too():
    built = qsc.build(source=HERALDED, capabilities=["branching", "int"])
    assert codes(built.report) == ["check-dropped"]


def test_only_the_check_that_cannot_be_computed_is_dropped():
    clean = 'Fact(CheckZero(qs[0]), "clean");'
    alone = qsc.build(source=main(f"{clean} MResetEachZ(qs)"))
    assert (alone.profile, codes(alone.report)) == ("base", ["check-dropped"])
    both = qsc.build(source=HERALDED.replace("H(coin);", f"H(coin); {clean}"))
    assert codes(both.report) == ["check-dropped"]
    assert FAILED in on_qir_runner(both.content, 40)


@pytest.mark.parametrize(
    "guarded",
    [
        'Fact(i != 1, "differ"); CNOT(qs[i], qs[1]);',
        'if i == 1 { Fact(false, "differ"); } Controlled ApplyToEachC([qs[1]], (X, qs[0..i]));',
        'Fact(i < 1, "differ"); for k in 0..i { CZ(qs[k], qs[1]); }',
    ],
)
@pytest.mark.parametrize("target", [{"profile": "base"}, {"capabilities": ["int", "loops"]}])
def test_a_check_that_keeps_a_shot_from_a_clone_is_never_dropped(guarded, target):
    source = main(f"{PICK} {guarded} MResetEachZ(qs)")
    [error] = refusal(source, allow="qubit-unproven", **target).diagnostics
    assert error.code == "profile" and "could clone a qubit" in error.message


def test_a_fact_that_relates_two_measured_indices_is_needed_and_an_unrelated_one_is_not():
    pair = f"{PICK} H(coin); let j = MResetZ(coin) == One ? 1 | 0;"
    needed = main(f'{pair} Fact(i != j, "differ"); CNOT(qs[i], qs[j]); MResetEachZ(qs)')
    assert codes(refusal(needed, capabilities=["int"])) == ["profile"]
    heralded = 'H(coin); Fact(MResetZ(coin) == Zero, "heralded");'
    spare = main(f"{pair} {heralded} if i != j {{ CNOT(qs[i], qs[j]); }} MResetEachZ(qs)")
    assert codes(qsc.build(source=spare, capabilities=["int"]).report) == ["check-dropped"]


@pytest.mark.parametrize("rest", ["MResetEachZ(qs)", BRANCHES])
def test_auto_reports_a_clone_in_the_base_form(rest):
    forms = """
        @Config(Base) operation Prepare(q : Qubit) : Unit { CNOT(q, q); }
        @Config(not Base) operation Prepare(q : Qubit) : Unit { X(q); }"""
    body = rest.replace("MResetEachZ", "Prepare(qs[1]); MResetEachZ")
    assert codes(refusal(main(body) + forms)) == ["qubit-clone"]


def test_a_declared_profile_is_the_default():
    def declared(profile, body=BRANCHES):
        return main(body, attribute=f"@EntryPoint({profile})")

    assert codes(refusal(declared("Base"))) == ["profile"]
    assert qsc.build(source=declared("Base"), profile="adaptive").profile == "adaptive"
    assert qsc.build(source=declared("Adaptive_RI", "MResetEachZ(qs)")).profile == "adaptive"
    assert qsc.build(source=declared("Unrestricted", "MResetEachZ(qs)")).profile == "base"
    turns = "Rx(MResetZ(coin) == One ? 1.0 | 2.0, qs[0]); MResetEachZ(qs)"
    assert codes(refusal(declared("Adaptive_RI", turns))) == ["profile"]
    assert b"float_computations" in qsc.build(source=declared("Adaptive_RIF", turns)).content


def test_so_is_that_of_a_manifest(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "Main.qs").write_text(HERALDED)
    (tmp_path / "qsharp.json").write_text(json.dumps({"targetProfile": "base"}))
    built = qsc.build(tmp_path)
    assert (built.profile, codes(built.report)) == ("base", ["check-dropped"])


@pytest.mark.parametrize(
    ("word", "name"),
    [
        ("int", "IntegerComputations"),
        ("float", "FloatingPointComputations"),
        ("loops", "BackwardsBranching"),
        ("functions", "CallSupport"),
        ("arrays", "StaticSizedArrays"),
    ],
)
def test_capabilities_pick_the_config(word, name):
    source = f"""
        @Config({name}) function Has() : Bool {{ true }}
        @Config(not {name}) function Has() : Bool {{ false }}
        operation Main() : Bool {{ Has() }}"""
    for words, value in ((["branching"], "false"), ([word], "true")):
        assert set(on_qir_runner(qsc.build(source=source, capabilities=words).content, 1)) == {
            value
        }


def test_auto_leaves_base_for_a_large_program_only_if_that_shortens_it():
    kept = qsc.build(source=main("for _ in 1..10000000 { T(coin); } MResetEachZ(qs)"))
    assert kept.profile == "adaptive" and len(kept.content) < 3000
    flat = "for i in 1..12000 { Rz(Std.Math.Sin(Std.Convert.IntAsDouble(i)), coin); }"
    assert qsc.build(source=main(f"{flat} MResetEachZ(qs)")).profile == "base"


def test_loss_is_read_from_the_device_even_after_a_branch():
    body = "let r = M(coin) == One ? M(qs[0]) | Zero; (IsLossResult(r), IsLossResult(One))"
    module = qsc.build(source=main(body, "(Bool, Bool)")).content
    assert module.count(b"call i1 @__quantum__rt__read_loss(") == 1
    assert set(on_qdk(module, 10)) == {"(false, false)"}


def test_a_noise_intrinsic_is_marked_for_qdk():
    burst = "@NoiseIntrinsic() operation Burst(q : Qubit) : Unit { body intrinsic; }"
    module = qsc.build(source=main("Burst(qs[0]); MResetEachZ(qs)") + burst).content
    assert b'{ "qdk_noise" }' in module
    assert set(on_qdk(module, 2)) == {"[Zero, Zero]"}

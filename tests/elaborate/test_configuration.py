"""What a program learns of its build through `@Config` and `ConfigValue`."""

import pytest

from qsharp_core.elaborate import Configuration
from support.programs import compile_text, errors_of
from support.running import shown

SETTINGS = '(ConfigValue("n", 1), ConfigValue("on", false), ConfigValue("x", 0.5))'


def test_a_configured_value_replaces_the_default():
    assert shown(SETTINGS) == "(1, false, 0.5)"
    assert shown(SETTINGS, config={"n": -7, "on": True, "unused": "a"}) == "(-7, true, 0.5)"


@pytest.mark.parametrize("value", [True, 1.0, "1", 2**63])
def test_a_configured_value_must_have_the_type_of_its_default(value):
    (error,) = errors_of("", entry=SETTINGS, config={"n": value})
    assert error.message.endswith("its default has type `Int`")


def test_a_fingerprint_knows_the_configured_values():
    programs = [compile_text("", entry=SETTINGS, config={"n": n}) for n in (2, 3)]
    assert len({program.entry.fingerprint for program in programs}) == 2


@pytest.mark.parametrize(
    ("profile", "kept"),
    [
        ("base", ""),
        ("Adaptive_RI", "AI"),
        ("adaptive_rif", "AIF"),
        ("adaptive", "AIFB"),
        (Configuration.adaptive(["BackwardsBranching"]), "AB"),
    ],
)
def test_config_follows_the_capabilities(profile, kept):
    needs = ("Adaptive", "IntegerComputations", "FloatingPointComputations", "BackwardsBranching")
    text = " ".join(f"@Config({each}) function {each[0]}() : Unit {{}}" for each in needs)
    assert "".join(each.name for each in compile_text(text, profile=profile).definitions) == kept

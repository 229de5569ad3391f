"""Arrays are updated in place, and stay values."""

import pytest

from qsharp_core.evaluate import arrays
from support.running import shown

HOLDERS = {
    "variable": ("a", "kept"),
    "tuple": ("(a, 1)", "Std.Canon.Fst(kept)"),
    "array": ("[a, size = 2]", "kept[1]"),
    "closure": ("{ let b = a; () -> b }", "kept()"),
    "result of a call": ("Same(a)", "kept"),
    "joined to nothing": ("a + []", "kept"),
    "whole slice": ("a[...]", "kept"),
}


@pytest.mark.parametrize("change", ["a w/= 0 <- 9", "a[0] = 9", "a += [9]", "a += a"])
@pytest.mark.parametrize("holder", HOLDERS)
def test_what_was_kept_does_not_change(holder, change):
    keep, read = HOLDERS[holder]
    block = f"{{ mutable a = [1]; a += [2]; let kept = {keep}; {change}; ({read}, a == [1, 2]) }}"
    assert shown(block, "function Same(a : Int[]) : Int[] { a }") == "([1, 2], false)"


def test_a_callee_does_not_change_its_argument():
    zeroed = "function Zeroed(a : Int[]) : Int[] { mutable a = a; a[0] = 0; a }"
    assert shown("{ let a = [1, 2]; (Zeroed(a), a) }", zeroed) == "([0, 2], [1, 2])"


def test_a_loop_goes_over_the_array_as_it_was():
    block = "{ mutable a = [1, 2]; for x in a { a[1] = 7; a += [x]; } a }"
    assert shown(block) == "[1, 7, 1, 2]"


@pytest.mark.parametrize(
    "step",
    [
        "a += [One]",
        "a += [M(q)]",
        "a = a + [M(q)]",
        "a[0] = M(q)",
        "a w/= Length(a) - 1 <- Std.Arrays.Head(a)",
    ],
)
def test_an_array_with_one_owner_is_never_copied(step, monkeypatch):
    for copying in ("update", "concatenate"):
        monkeypatch.setattr(arrays, copying, lambda *_: pytest.fail("the array was copied"))
    block = f"{{ use q = Qubit(); mutable a = [One]; for _ in 1..9 {{ {step}; }} Length(a) }}"
    assert shown(block) == ("10" if "+" in step else "1")

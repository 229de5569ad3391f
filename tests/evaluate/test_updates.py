"""Arrays are updated in place, and stay values."""

import re
from random import Random

import pytest

from qsharp_core.backends import aer
from qsharp_core.evaluate import arrays
from support.effort import tries
from support.programs import compile_text
from support.reference import explore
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


@pytest.mark.parametrize(
    "change", ["a w/= 0 <- 9", "a[0] = 9", "a += [9]", "a += a", "a[...-1...] = a"]
)
@pytest.mark.parametrize("holder", HOLDERS)
def test_what_was_kept_does_not_change(holder, change):
    keep, read = HOLDERS[holder]
    block = f"{{ mutable a = [1]; a += [2]; let kept = {keep}; {change}; ({read}, a == [1, 2]) }}"
    assert shown(block, "function Same(a : Int[]) : Int[] { a }") == "([1, 2], false)"


def test_a_callee_does_not_change_its_argument():
    zeroed = "function Zeroed(a : Int[]) : Int[] { mutable a = a; a[0] = 0; a }"
    assert shown("{ let a = [1, 2]; (Zeroed(a), a) }", zeroed) == "([0, 2], [1, 2])"


@pytest.mark.parametrize("change", ["fs += [Sum(fs)]", "fs[0] = Sum(fs)", "fs[0..0] = [Sum(fs)]"])
def test_a_new_item_may_capture_the_array_as_it_was(change):
    sum_ = """function Sum(fs : (Unit -> Int)[]) : Unit -> Int {
        () -> Std.Arrays.Fold((sum, f) -> sum + f(), 10, fs)
    }"""
    assert shown(f"{{ mutable fs = [() -> 1]; {change}; fs[-1]() }}", sum_) == "11"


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
        "a[0..0] = [M(q)]",
        "let (_, rest) = Std.Arrays.HeadAndRest(a); a[0] = M(q)",
        "for r in Std.Arrays.Reversed(a) { a[0] = r; }",
        "for r in a { if r == Zero { break; } } a[0] = Std.Arrays.Tail(a[...])",
        "a w/= Length(a) - 1 <- Std.Arrays.Head(a)",
    ],
)
def test_an_array_with_one_owner_is_never_copied(step, monkeypatch):
    for copying in ("update", "update_slice", "concatenate", "copy"):
        monkeypatch.setattr(arrays, copying, lambda *_: pytest.fail("the array was copied"))
    block = f"{{ use q = Qubit(); mutable a = [One]; for _ in 1..9 {{ {step}; }} Length(a) }}"
    assert shown(block) == ("10" if "+" in step else "1")


SHARING = """
    function Same<'T>(x : 'T) : 'T { x }
    function Keeper(a : Int[]) : Unit -> Int[] { () -> a }
    function Zeroed(a : Int[]) : Int[] { mutable b = a; b[0] = 0; b }
    function First(a : Int[]) : Int { mutable b = a; b[0] += 1; b[0] }
    operation Passed(a : Int[]) : Int[] { a }
"""
# In these, A is a variable of type Int[], E an expression of that type, and N a new number.
ARRAYS = """
    A; A; A; Same(A); Passed(A); Zeroed(A); [N, N]; A[...]; A + []; (A w/ 0 <- N); [A][0]; rows[0];
    (First(A) > 9 ? A | A); Fst((A, A)); Keeper(A)(); keep(); Fst(pair); [A, size = 2][1];
    (rows + [A])[-1]; (rows w/ 1 <- A)[1]; { A }; if First(A) > 0 { A } else { A }
"""
STATEMENTS = """
    A[0] = N; A[1] = N; A[0] = First(E); A += [N]; A += (E)[0..0]; A[0..1] = E; A[1..-1..0] = E;
    A = E; A = E; (a, b) = (E, E); rows[0] = E; rows[1][0] = N; rows += [E]; rows[0..0] = [E];
    rows = [E, E]; (pair, _) = Same((E, N), E); pair = (E, N); keep = Keeper(E); seen += [E];
    for x in E { A[1] = x + N, }; for row in [E] { A[0] = N, seen += [row], };
    for _ in 1..2 { A[0] += N, A = E, }; if First(E) % 2 == 0 { A = E, }
"""


def random_sharing(random):
    """A body that shares arrays and updates them in every way, and gives all that it has seen."""

    def filled(text):
        parts = {
            "A": lambda: random.choice("abc"),
            "N": lambda: str(random.randrange(100)),
            "E": lambda: filled(random.choice(ARRAYS.split(";")).strip()),
        }
        return re.sub(r"\b[ANE]\b", lambda match: parts[match[0]](), text)

    forms = [re.sub(r",(?= (\}|seen|A =))", ";", each.strip()) for each in STATEMENTS.split(";")]
    return f"""
        mutable (a, b, c) = ([1, 2], [3, 4], [5, 6]);
        mutable (rows, pair, keep, seen) = ([[7, 8], size = 2], ([9, 9], 0), Keeper([0, 0]), [[0]]);
        {"".join(filled(random.choice(forms)) + ";" for _ in range(16))}
        (a, b, c, rows, pair, keep(), seen)"""


@pytest.mark.parametrize("seed", tries(3))
def test_updates_in_place_give_what_the_reference_gives_by_copying(seed):
    random = Random(seed)
    bodies = [random_sharing(random) for _ in range(25)]
    result = "(Int[], Int[], Int[], Int[][], (Int[], Int), Int[], Int[][])"
    cases = "".join(f"operation Case{k}() : {result} {{{body}}}" for k, body in enumerate(bodies))
    definitions = compile_text(cases + SHARING).definitions
    for body, definition in zip(bodies, definitions, strict=False):
        (ending,) = explore(definition.value)
        assert aer.run(definition).counts == {ending.outcome: 1}, body

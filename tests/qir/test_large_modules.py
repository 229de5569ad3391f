"""Modules with counted loops, tables and functions, on other people's tools."""

import pytest

from qsharp_core.backends.verify import verify
from qsharp_core.limits import Limits
from qsharp_core.partial import pipeline
from qsharp_core.source import Source
from support.building import build
from support.conformance import check_conformance
from support.qir_tools import assert_alike, on_qdk, on_qir_runner, parse
from support.running import run_text

SHOTS = 40
PRELUDE = """
    import Std.Arrays.*; import Std.Convert.*; import Std.Math.*;
    operation Tree(n : Int, x : Double, qs : Qubit[]) : Unit {
        if n == 0 { Ry(x, qs[0]); SWAP(qs[0], qs[1]); return (); }
        Tree(n - 1, x, qs); Tree(n - 1, x / 2.0, qs); CNOT(qs[1], qs[2]);
    }
    operation Ones(n : Int, q : Qubit) : Int {
        if n == 0 { X(q); return M(q) == One ? 1 | 0; }
        Ones(n - 1, q) + Ones(n - 1, q)
    }
"""

LARGE = {
    "counted": ("for _ in 1..1000 { Rx(0.001, qs[0]); }", b'"backwards_branching", i2 1'),
    "indexed": (
        "X(qs[0]); for i in 0..301 { SWAP(qs[i % 3], qs[(i + 1) % 3]); Ry(0.004, qs[i % 3]); }",
        b"= inttoptr",
    ),
    "tables": (
        "for i in 0..599 { if [true, false, true][i % 3] "
        "{ Ry([0.01, 0.03, 0.0][i / 200], [qs[2], qs[0], qs[1]][i % 3]); } }",
        b'"arrays"',
    ),
    "triangular": (
        "use w = Qubit[5]; X(w[0]); for _ in 1..99 { for i in 0..3 { for j in i + 1..4 "
        "{ CNOT(w[i], w[j]); } } } CNOT(w[3], qs[0]); ResetAll(w);",
        b"backwards_branching",
    ),
    "shared": ("Tree(10, 0.05, qs);", b"define internal void @function.Tree"),
    "returning": ("if Ones(6, qs[0]) == 32 { X(qs[1]); }", b"define internal i64 @function.Ones"),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_compact_module_runs_as_its_source_does(name, monkeypatch):
    monkeypatch.setattr(pipeline, "SMALL_PROGRAM", 1)
    body, expected = LARGE[name]
    text = f"{PRELUDE} operation Main() : Result[] {{ use qs = Qubit[3]; {body} MResetEachZ(qs) }}"
    module, wanted = build(text, "adaptive"), run_text(text, shots=SHOTS).counts
    assert expected in module
    assert check_conformance(module) == "adaptive_profile"
    assert_alike(on_qir_runner(module, SHOTS), wanted)
    assert_alike(on_qdk(module, SHOTS), wanted)
    assert not verify(Source("built.ll", module.decode()), Limits()).diagnostics
    assert_bitcode_says_the_same(text, "adaptive")


def assert_bitcode_says_the_same(text, profile):
    for version in (1, 2):
        forms = [build(text, profile, version=version, bitcode=each) for each in (False, True)]
        first, second = (
            [[step.opcode for b in f.basic_blocks for step in b.instructions] for f in functions]
            for functions in (sorted(parse(each).functions, key=lambda f: f.name) for each in forms)
        )
        assert first == second
        assert on_qir_runner(forms[0], 3) == on_qir_runner(forms[1], 3)


CLASSICAL = """
    operation Fib(n : Int) : Int { n < 2 ? n | Fib(n - 1) + Fib(n - 2) }
    function IsEven(n : Int) : Bool { n == 0 or IsOdd(n - 1) }
    function IsOdd(n : Int) : Bool { n != 0 and IsEven(n - 1) }
    function Euclid(a : Int, b : Int) : (Int, Int, Int) {
        if b == 0 { return (a, 1, 0); }
        let (g, x, y) = Euclid(b, a % b);
        (g, y, x - a / b * y)
    }
    function Digits(n : Int) : Int[] { n == 0 ? [] | Digits(n / 2) + [n % 2] }
    function Tally(n : Int) : Int[] {
        if n == 0 { return [0, 0, 0]; }
        let counts = Tally(n / 3);
        counts w/ n % 3 <- counts[n % 3] + 1
    }
    function Quick(xs : Int[]) : Int[] {
        if Length(xs) < 2 { return xs; }
        mutable (low, high) = ([], []);
        for x in Rest(xs) { if x < xs[0] { low += [x]; } else { high += [x]; } }
        Quick(low) + [xs[0]] + Quick(high)
    }
"""


@pytest.mark.parametrize(
    ("type_", "value"),
    [
        ("Int", "Fib(xs[0] + xs[1]) + Length(Digits(n))"),
        ("(Bool, (Int, Int, Int))", "(IsEven(n), Euclid(n, 360))"),
        ("Int[]", "Tally(n)"),
        ("Int[]", "Sorted((a, b) -> a <= b, xs)"),
        ("Int[]", "Quick(xs)"),
    ],
)
def test_a_kernel_may_recurse_and_sort_after_its_gates(type_, value):
    text = f"""{PRELUDE}{CLASSICAL}
        // qsc: kernel
        operation Sample(qs : Qubit[]) : {type_} {{
            ApplyXorInPlace(0b01_00_11_01_10, qs);
            H(qs[0]); H(qs[5]);
            let xs = ForEach(MeasureInteger, Chunks(2, qs));
            let n = Fold((sum, x) -> 4 * sum + x, 0, xs);
            {value}
        }}
        operation Main() : {type_} {{ use qs = Qubit[10]; Sample(qs) }}"""
    module = build(text, "kernels")
    check_conformance(module)
    assert set(on_qir_runner(module, SHOTS)) == set(run_text(text, shots=SHOTS).counts)
    assert not verify(Source("built.ll", module.decode()), Limits()).diagnostics
    if "Euclid" in value:
        assert_bitcode_says_the_same(text, "kernels")

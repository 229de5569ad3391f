"""Each derived form means what it means in QDK: the same value, and the same order of effects."""

import numpy as np
import pytest

from qsharp_core import terms as t
from qsharp_core.elaborate import elaborate
from qsharp_core.traverse import walk
from qsharp_core.types import Functors
from support.oracle import qsharp
from support.programs import compile_text, package_of
from support.running import matrix_of, parse_matrix, run_text

DECLARATIONS = """
struct P { A : Int, B : Int }
newtype N = (Int, (Left : Int, Right : Int));
function F(n : Int) : Int { Message($"f{n}"); n }
operation O(n : Int) : Int { Message($"o{n}"); n }
function Digits(a : Int, (b : Int, c : Int), d : Int) : Int[] { [a, b, c, d] }
operation Name() : String { use q = Qubit(); $"{q}" }
operation Show(q : Qubit) : Unit is Adj { Message($"{q}"); }
function Twice<'T : Add>(x : 'T) : 'T { x + x }

// In each of these, no two forms are the same, so the matrix shows which one was picked.
operation OnlyAdjoint(q : Qubit) : Unit is Ctl {
    body ... { H(q); }
    adjoint ... { T(q); }
}
operation OnlyControlled(q : Qubit) : Unit is Adj {
    body ... { H(q); }
    controlled (cs, ...) { Controlled T(cs, q); X(q); }
}
operation SelfAdjoint(q : Qubit) : Unit {
    body ... { S(q); }
    adjoint self;
    controlled (cs, ...) { Controlled T(cs, q); }
}
operation Inverted(q : Qubit) : Unit {
    body ... { H(q); }
    adjoint ... { X(q); }
    controlled (cs, ...) { Controlled T(cs, q); }
    controlled adjoint invert;
}
operation Unbalanced(q : Qubit) : Unit is Adj {
    body ... { H(q); }
    adjoint ... { S(q); }
}
operation Conjugated(q : Qubit) : Unit is Adj + Ctl {
    for (i, angle) in [(0, 0.3), (1, 0.7)] {
        within { Unbalanced(q); } apply { if i == 0 { Rx(angle, q); } else { Rz(angle, q); } }
    }
}
"""

BLOCKS = [
    # Operands
    "[F(1), O(2), F(3), O(4), F(5)]",
    "mutable x = 1; (x, { x = 5; x }, x + { x = 7; 1 }, x)",
    "mutable x = 1; x += { x = 5; 1 }; x",
    "(false and O(1) > 0, true or O(2) > 0, true and O(3) > 0, F(0) > 0 or F(4) > 0)",
    "F(1) + (F(0) > 0 ? O(2) | O(3)) + F(4)",
    "if O(0) > 0 { 1 } elif O(1) > 1 { 2 } elif O(2) > 1 { 3 } elif O(3) > 1 { 4 } else { 5 }",
    "({ O(1); F })(O(2))",
    '$"{F(1)} and {O(2)}{[(One, 1.0)]}"',
    "(-9223372036854775808, - -3, -0.0, +2, -(2L ^ 70))",
    # Assignment
    "mutable (a, b, c) = (1, 2, 3); (a, (b, _), c) = (b, (c, O(0)), a); (a, b, c)",
    "mutable (a, b) = (1, 2); let p = (b, a); (a, b) = p; (a, b)",
    "mutable g = [[1, 2], [3, 4]]; g[O(1)][F(0)] = O(9); g[0][1] *= 5; g[1][1...] = [7]; g",
    "mutable a = [1, 2]; let before = a; a[0] = 5; a w/= O(1) <- O(6); (before, a)",
    "mutable a = [1, 2]; a += { a[0] = -5; [1] }; a = a + { a[1] = 7; [O(3)] }; a",
    "mutable g = [[1], [2]]; g[0] += { g = [[7], [8]]; [3] }; g",
    "mutable b = true; b or= O(1) > 0; b and= O(2) > 5; b",
    # Slices
    "let a = [1, 2, 3, 4, 5]; (a[...], a[2...], a[...1], a[...-1...], a[...-2..1], a[3..-1...])",
    "let a = [1, 2, 3, 4, 5]; Std.Arrays.Mapped(s -> a[...F(s)...], [2, -2])",
    "let (r, s) = (1..2..., ...-1..2); ([1, 2, 3, 4][r], [1, 2, 3, 4][s], r.Step, s.End)",
    "[1, 2, 3] w/ ...-1..1 <- [8, 9]",
    '$"{1...} {1..2...} {...4} {...3..4} {...} {...-1...}"',
    "let r = (1..2..9) w/ End <- 5; (r, r.Start, r::Step)",
    "(...1..4 w/ Step <- 3, ...4 w/ End <- 2 w/ Step <- 2)",
    "(... w/ Step <- -1, ...2... w/ Step <- 3)",
    "let r = false ? ...1 | ...2 + 3 w/ End <- 5; ([r], [1...], (1..2... w/ Start <- 0, 7))",
    "[F(1), 0] w/ F(0) <- F(3)",
    # Operands that never yield
    "function G() : Int { let x = -(return 1); x } G()",
    "function G() : Int { (return 2) ^ (return 3) * (return 4); 5 } G()",
    "function G() : Int { for i : Int in (return 6) { F(i); } 7 } G()",
    # Records
    "(P(F(1), 0) w/ B <- F(2))!",
    "let p = new P { B = F(1), A = O(2) }; let q = new P { ...p, B = 7 }; (p!, q!)",
    "mutable n = N(1, (2, 3)); n w/= Left <- 9; (n!, n.Right)",
    "Std.Arrays.Mapped(p -> p.B, Std.Arrays.Mapped(P, [(1, 2), (3, 4)]))",
    "let z = (1.0 - 2.0i) * (-3.0i + 0.5) / 2.0i - -1.0i; (z!, Twice(z)!, z == z)",
    # Closures
    "mutable x = 1; let f = Digits(F(x), (_, O(3)), _); x = 9; (f(2, 4), f(5, 6))",
    "Digits(_, (_, _), 4)(1, (2, 3)) + Digits(1, (_, _), 4)(2, 3) + Digits(1, _, 4)((2, 3))",
    "let k = 2; let f = (a, (b, _)) -> { if a > 0 { return a * k; } b }; "
    "(f(1, (5, 0)), f(0, (5, 0)))",
    # Loops
    "mutable n = 0; while O(n) < 9 { n += 1; if n == 1 { continue } if n == 3 { break } F(n); } n",
    "mutable n = 0; repeat { n += 1; } until O(n) == 3 fixup { F(n); } n",
    "mutable n = 0; repeat { n += 1; if n < 3 { continue; } F(0); if n == 4 { break; } } "
    "until O(n) > 9 fixup { F(n); } n",
    "mutable n = 0; repeat { n += 1; for i in 0..5 { if i == n { break; } F(i); } "
    "if n == 1 { continue; } F(9); } until n == 2; n",
    "mutable sum = 0; for i in 0..5 { sum += i * (if i == 3 { break } else { 2 }); } sum",
    "within { F(1); } apply { O(2) } + 1",
    # `parallel`, whose effect shows in the numbers of qubits
    "parallel { [Name(), Name(), Name()] } + [Name()]",
    "parallel within F(2) { [Name(), Name(), Name(), Name()] }",
    "(parallel [Name(), parallel within 1 Name() + Name(), Name()], Name())",
    "for i in 0..1 { parallel { Name(); if i == 0 { continue; } } } (Name(), Name())",
    "within { parallel for i in 0..1 { use q = Qubit(); Show(q); } } apply { Name() }",
    "use q = Qubit(); within { if ({ F(1); true }) { H(q); } F(2); I({ F(3); q }) } apply {}",
]


@pytest.fixture(scope="module", autouse=True)
def declarations_in_qdk():
    qsharp.init()
    qsharp.eval(DECLARATIONS)


@pytest.mark.parametrize("block", BLOCKS)
def test_values_and_effects(block):
    entry = f'{{ let result = {{ {block} }}; Message($"{{result}}"); }}'
    expected = qsharp.eval(entry, save_events=True)["messages"]
    assert list(run_text(DECLARATIONS, entry=entry).messages) == expected


@pytest.mark.parametrize("functors", ["Controlled", "Controlled Adjoint"])
@pytest.mark.parametrize(
    "operation",
    [
        *["OnlyAdjoint", "OnlyControlled", "SelfAdjoint", "Inverted", "Conjugated"],
        *["(Rx(0.4, _))", "(OnlyControlled(_))", "(q => { H(q); T(q); })"],
    ],
)
def test_specializations(functors, operation):
    applied = f"qs => {functors} {operation}([qs[0]], qs[1])"
    events = qsharp.eval(f"Std.Diagnostics.DumpOperation(2, {applied})", save_events=True)
    expected = parse_matrix(str(events["matrices"][0]))
    assert np.allclose(matrix_of(applied, 2, DECLARATIONS), expected, atol=1e-3)


def test_a_classic_repeat_keeps_its_qubits_through_the_fixup():
    text = """namespace N { operation Main() : Int {
        mutable turns = 0;
        repeat { use q = Qubit(); X(q); let seen = turns; }
        until (MResetZ(q) == One && seen == 2) fixup { set turns = seen + 1; }
        return turns;
    } }"""
    assert run_text(text).counts == {"2": 1}


def test_classic_code_assigns_to_items_in_a_tuple():
    text = """namespace N { function Main() : (Int[][], Int) {
        mutable (grid, n) = ([new Int[2], [5, 6]], 0);
        set (grid[0][1], (n, grid[1][0])) = (grid[1][0], (7, grid[0][1] + 8));
        return (grid, n);
    } }"""
    assert run_text(text).counts == {"([[0, 5], [8, 6]], 7)": 1}


def test_a_long_body_is_one_flat_sequence():
    body = (
        compile_text(f"operation F(q : Qubit) : Unit {{ {'H(q);' * 2000} }}").definitions[0].value
    )
    assert [len(node.steps) for node in walk(body) if isinstance(node, t.Seq)] == [2000]


def test_an_append_makes_no_second_reference_to_the_array():
    text = "operation F(q : Qubit) : Unit { mutable all = []; all += [M(q)]; }"
    [update] = [n for n in walk(compile_text(text).definitions[0].value) if isinstance(n, t.Set)]
    assert update.value.operands[0].var is update.var


@pytest.mark.parametrize("statement", ["H(q);", 'Message("m");'])
def test_nested_conjugations_stay_a_small_graph(statement):
    body = "within { " * 40 + statement + f" }} apply {{ {statement} }}" * 40
    text = f"operation F(q : Qubit) : Unit is Adj + Ctl {{ {body} }}"
    (definition,) = elaborate(package_of({"A.qs": text})).definitions
    assert len(list(walk(definition.value.form(Functors.BOTH)))) < 3000


def test_a_noise_intrinsic_is_marked():
    text = """@NoiseIntrinsic() operation Burst(q : Qubit) : Unit { body intrinsic; }
        operation Plain(q : Qubit) : Unit { body intrinsic; }"""
    assert [each.value.body.noise for each in compile_text(text).definitions] == [True, False]

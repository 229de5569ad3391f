"""`qsc.load(...).call(...)`: the values that cross, and those that are refused."""

import pickle
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from qsharp_core import qsc
from qsharp_core.qsc import Pauli, Result
from support.project import CLONE

LIBRARY = """
namespace Lib {
    import Std.Math.*;
    struct Point { X : Int, Tags : String[] }
    struct Lone { Only : Bool }
    newtype Meters = Double;
    newtype Nested = (Int, (Inner : Bool, Pauli));

    function Add(start : Int, xs : Int[]) : Int {
        mutable sum = start;
        for x in xs { sum += x; }
        sum
    }
    function Square(n : BigInt) : BigInt { n * n }
    function Half(x : Double) : Double { x / 2.0 }
    function Greet(name : String) : String { $"hello {name}" }
    function Show(r : Result, p : Pauli, b : Bool, u : Unit) : String { $"{(r, p, b, u)}" }
    function Items(r : Range) : Int[] { Std.Arrays.MappedOverRange(i -> i, r) }
    function Down() : Range { 7..-3..1 }
    function Move(p : Point) : Point { new Point { ...p, X = p.X + 1 } }
    function Not(l : Lone) : Lone { new Lone { Only = not l.Only } }
    function Wrapped(m : Meters, n : Nested) : (Meters, Nested) { (m, n) }
    function Turn(z : Complex) : Complex { TimesC(z, Complex(0.0, 1.0)) }
    function Deep(a : Int, (b : Int, c : Int)) : Int { a + b * c }
    function Pairs(ps : (Int, Bool)[]) : Int { Length(ps) }
    function Comma(n : Int,) : Int { n }
    function Nothing() : Unit {}
    function Same<'T>(value : 'T) : 'T { value }
    function Sum<'T : Add>(left : 'T, right : 'T) : 'T { left + right }
    function Power<'T : Exp['U], 'U>(base : 'T, power : 'U) : 'T { base ^ power }
    function Zeroed(xs : Int[]) : Int[] { mutable ys = xs; ys[0] = 0; ys }
    function Twice(xs : Int[]) : Int[][] { [xs, xs] }
    function Count(n : Int) : Int { n == 0 ? 0 | 1 + Count(n - 1) }
    function Positive(n : Int) : Int { Message($"{n}"); if n < 1 { fail "not positive"; } n }
    operation Flip(q : Qubit) : Unit is Adj { X(q); }
    operation After(op : Qubit => Unit) : Result { use q = Qubit(); op(q); MResetZ(q) }
    operation Coin(depth : Int) : Result {
        use q = Qubit();
        H(q);
        let side = MResetZ(q);
        Message($"{side}");
        let _ = Count(depth + Std.Random.DrawRandomInt(0, 1 <<< 40) % 3);
        side
    }
    operation Link(i : Int, j : Int) : Unit { use qs = Qubit[3]; CNOT(qs[i], qs[j]); }
}
namespace Other { function Half(x : Int) : Int { x / 2 } }
"""


@pytest.fixture(scope="module")
def program():
    return qsc.load(source=LIBRARY)


CALLS = [
    ("Lib.Add", (3, [1, 2]), 6),
    ("Add", (np.int8(3), np.arange(4)), 9),
    ("Lib.Add", (2**63 - 1, (1,)), -(2**63)),
    ("Lib.Square", (10**3000,), 10**6000),
    ("Lib.Half", (3,), 1.5),
    ("Lib.Greet", ('"); fail "{x}\\',), 'hello "); fail "{x}\\'),
    ("Lib.Show", (Result.One, Pauli.Y, np.True_, None), "(One, PauliY, true, ())"),
    ("Lib.Items", (range(2, 5),), [2, 3, 4]),
    ("Lib.Items", (range(5, 0, -2),), [5, 3, 1]),
    ("Lib.Down", (), range(7, 0, -3)),
    ("Lib.Wrapped", (2.5, (1, (True, Pauli.Z))), (2.5, (1, (True, Pauli.Z)))),
    ("Lib.Turn", (1 + 2j,), -2 + 1j),
    ("Lib.Turn", ({"Real": 1, "Imag": 0},), 1j),
    ("Lib.Deep", (1, (2, 3)), 7),
    ("Lib.Comma", (4,), 4),
    ("Lib.Nothing", (), None),
    ("Lib.Same", ([(1, []), (2.5, [Result.One])],), [(1.0, []), (2.5, [Result.One])]),
    ("Lib.Same", ([],), []),
    ("Lib.Sum", ("a", "b"), "ab"),
    ("Lib.Sum", (2**62, 2**62), -(2**63)),
    ("Lib.Sum", (1, 2**63), 2**63 + 1),
    ("Lib.Power", (2**70, 2), 2**140),
    ("Lib.After", ("Lib.Flip",), Result.One),
    ("Lib.After", ("Z",), Result.Zero),
    ("Std.Arrays.Mapped", ("Lib.Square", [2**40]), [2**80]),
    ("Lib.Count", (5000,), 5000),
]


@pytest.mark.parametrize(("name", "arguments", "expected"), CALLS, ids=[each[0] for each in CALLS])
def test_values_cross(program, name, arguments, expected):
    value = program.call(name, *arguments)
    assert (value, type(value)) == (expected, type(expected))


def test_structs(program):
    point = program.call("Lib.Move", {"Tags": ["a"], "X": 1})
    assert repr(point) == "Point(X=2, Tags=['a'])"
    for given in [point, (2, ["a"]), SimpleNamespace(X=2, Tags=["a"])]:
        assert program.call("Lib.Move", given).X == 3
    assert program.call("Lib.Same", pickle.loads(pickle.dumps(point))).Tags == ["a"]
    assert program.call("Lib.Not", {"Only": False}).Only is True


def test_arguments_can_be_named(program):
    assert program.call("Lib.Add", xs=[1], start=2) == 3
    assert program.call("Lib.Greet", name="you") == "hello you"


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("Add", ("3", []), "the argument `start` must be an `Int`, not the str '3'"),
        ("Add", (True, []), "`start` must be an `Int`"),
        ("Add", (Result.One, []), "`start` must be an `Int`"),
        ("Add", (1.0, []), "`start` must be an `Int`"),
        ("Add", (2**63, []), "`start` does not fit"),
        ("Add", (1, [1, None]), "`xs[1]` in the argument `xs` must be an `Int`, not None"),
        ("Add", (1, {1}), "`xs` must be a list"),
        ("Add", (1, "12"), "`xs` must be a list"),
        ("Add", (1,), "`xs` is missing"),
        ("Add", (1, [], 2), "too many arguments"),
        ("Lib.Half", (10**400,), "`x` is too large"),
        ("Greet", (10**5000,), "`name` must be a `String`"),
        ("Show", (1, Pauli.X, True, None), "`r` must be `qsc.Result.Zero`"),
        ("Show", (Result.One, "X", True, None), "`p` must be a `qsc.Pauli`"),
        ("Show", (Result.One, Pauli.X, 1, None), "`b` must be a `Bool`"),
        ("Items", (range(2**70),), "`r` does not fit"),
        ("Pairs", ([(1, True, 2)],), "`ps[0]` in the argument `ps` has 3 items"),
        ("Move", ({"X": 1},), "`p` lacks the field `Tags`"),
        ("Move", ({"X": 1, "Tags": [], "Y": 2},), "`p` has the key 'Y'"),
        ("Move", ({"X": 1, "Tags": [2]},), "`p.Tags[0]` in"),
        ("Same", ([1, "a"],), "`value[1]` in"),
        ("Same", (object(),), "`value` must be"),
        ("Sum", (1, "a"), "`right` must be an `Int`"),
        ("Sum", (True, False), "from `left` and `right` it is `Bool`"),
        ("Flip", (0,), "`q` is a `Qubit`"),
        ("After", ("Lib.Half",), "`op` must have type `(Qubit => Unit)`"),
        ("After", ("q => X(q)",), "`op` must name a callable"),
        ("After", (print,), "`op` must be the name of a Q# callable"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_wrong_argument_is_named(program, name, arguments, words):
    with pytest.raises(qsc.Error) as raised:
        program.call(name, *arguments)
    assert words in str(raised.value)
    assert isinstance(raised.value, TypeError)


def test_a_wrong_keyword_or_name_is_explained(program):
    with pytest.raises(TypeError, match="no parameter `ys`"):
        program.call("Lib.Add", 1, ys=[])
    with pytest.raises(TypeError, match="`start` is given twice"):
        program.call("Lib.Add", 1, [], start=1)
    with pytest.raises(qsc.Error, match=r"did you mean `Lib\.Add`"):
        program.call("Lib.Ad")
    with pytest.raises(qsc.Error, match=r"`Lib\.Half`, `Other\.Half`"):
        program.call("Half", 1)


def test_no_list_is_shared_between_caller_and_program(program):
    mine = [1, 2]
    assert (program.call("Lib.Zeroed", mine), mine) == ([0, 2], [1, 2])
    first, second = program.call("Lib.Twice", mine)
    first.append(3)
    assert second == mine == [1, 2]


def test_the_guard_stops_a_clone_that_the_arguments_cause(program):
    assert [finding.code for finding in program.report.diagnostics] == ["qubit-precondition"]
    with pytest.raises(qsc.Error, match=r"error\[qubit-clone\]"):
        program.call("Lib.Link", 1, 1)
    assert program.call("Lib.Link", 1, 2) is None


def test_a_program_with_a_clone_does_not_load():
    with pytest.raises(qsc.Error, match=r"error\[qubit-clone\]"):
        qsc.load(source=CLONE)


def test_messages_arrive_also_from_a_call_that_fails():
    messages = []
    program = qsc.load(source=LIBRARY, on_message=messages.append)
    with pytest.raises(qsc.Error, match="not positive"):
        program.call("Lib.Positive", 0)
    assert (program.call("Lib.Positive", 1), messages) == (1, ["0", "1"])


def test_a_seed_fixes_every_call_however_deep_it_goes():
    """A deep call is run twice. Neither its outcome nor its messages may show that."""

    def tosses(seed, depths):
        messages = []
        program = qsc.load(source=LIBRARY, seed=seed, on_message=messages.append)
        sides = [program.call("Lib.Coin", depth) for depth in depths]
        assert messages == list(map(str, sides))
        return sides

    shallow = tosses(7, [0] * 60)
    assert shallow == tosses(7, [0] * 5 + [500] * 55)
    assert min(Counter(shallow)[side] for side in (Result.Zero, Result.One)) > 15


def test_endless_recursion_meets_the_limit_and_leaves_the_process_as_it_was(program):
    before = sys.getrecursionlimit()
    with pytest.raises(qsc.Error, match="20,000 nested calls"):
        program.call("Lib.Count", -1)
    assert sys.getrecursionlimit() == before


def test_threads_can_share_a_program(program):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda op: program.call("Lib.After", op), ["X", "Z"] * 200))
    assert results == [Result.One, Result.Zero] * 200

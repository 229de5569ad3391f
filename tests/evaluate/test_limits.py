"""Large programs just work, and runaway ones stop at a limit."""

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.limits import Limits
from support.machines import CountingMachine
from support.programs import compile_text
from support.running import failure_of, shown


def test_a_long_sum():
    assert shown(f"{{ let x = 1; {' + '.join(['x'] * 5000)} }}") == "5000"


def test_a_tall_expression_keeps_its_order_and_its_short_circuits():
    block = f"{{ let xs = [0]; {' or '.join(['xs[0] == 1'] * 200)} or true or xs[5] == 1 }}"
    assert shown(block) == "true"


def test_a_long_body():
    assert shown(f"{{ mutable x = 0; {'x = 1; ' * 20_000} x }}") == "1"


def test_many_elifs():
    arms = "".join(f"elif x == {n} {{ {2 * n} }} " for n in range(1, 301))
    assert shown(f"{{ let x = 300; if x == 0 {{ 0 }} {arms} else {{ -1 }} }}") == "600"


@pytest.mark.parametrize(
    ("stop", "expected"), [(9, "(-1, [1, 2, 3], Qubit0)"), (2, "(2, [1, 2], Qubit0)")]
)
def test_deep_loops_assign_break_release_and_return(stop, expected):
    innermost = f"""for k in 1..9 {{
        if k > 3 {{ break; }}
        seen += [k];
        if k == {stop} {{ return (k, seen); }}
    }}"""
    loops = "for _ in 0..0 { use q = Qubit(); " * 44 + innermost + "}" * 44
    deep = f"operation Deep() : (Int, Int[]) {{ mutable seen = []; {loops} (-1, seen) }}"
    block = '{ let (k, seen) = Deep(); use q = Qubit(); (k, seen, $"{q}") }'
    assert shown(block, deep) == expected


def test_deep_recursion():
    down = "function Down(n : Int) : Int { let again = Down; n == 0 ? 0 | again(n - 1) + 1 }"
    assert shown("Down(5000)", down) == "5000"


@pytest.mark.parametrize(
    ("entry", "unit"),
    [
        ("Forever(0)", "nested calls"),
        ("Deeper(0)", "levels of nesting"),
        ("Wider(0)", "levels of nesting"),
        ("{ use qs = Qubit[10 ^ 10]; }", "qubits"),
        ("{ use a = Qubit[60]; use b = Qubit[60]; }", "qubits"),
        ("[0, size = 10 ^ 12]", "items"),
        ("2L ^ (10 ^ 9)", "bits"),
        ("1L <<< 10 ^ 12", "bits"),
        ("{ mutable n = 3L; while true { n *= n; } }", "bits"),
    ],
)
def test_a_runaway_run_stops(entry, unit):
    text = """
        function Forever(n : Int) : Int { Forever(n + 1) + 1 }
        function Deeper<'T>(x : 'T) : Int { Deeper([x]) }
        function Wider<'T>(x : 'T) : Int { Wider((x, x)) }"""
    failure = failure_of(text, entry=entry, limits=Limits(qubits=100, nesting=50))
    assert failure.code.name == "limit"
    assert unit in failure.message


def _unroll(body, machine):
    text = f"""
        operation Twice(n : Int, q : Qubit) : Unit {{
            if n == 0 {{ H(q); }} else {{ Twice(n - 1, q); Twice(n - 1, q); }}
        }}
        operation Main() : Unit {{ use q = Qubit(); {body} }}"""
    evaluator = Evaluator(machine, Limits(unroll=1000), unrolling=True)
    evaluator.apply(evaluator.closure(compile_text(text).entry), ())


@pytest.mark.parametrize(
    "body",
    [
        "for _ in 1..10 ^ 12 { H(q); }",
        "for _ in -9223372036854775807..9223372036854775807 { H(q); }",
        "for _ in 1..100 { for _ in 1..100 { H(q); } }",
        "while true { H(q); }",
        "while true {}",
        "Twice(40, q);",
    ],
)
def test_unrolling_stops(body):
    machine = CountingMachine()
    with pytest.raises(Rejected, match="1,000 unrolled steps"):
        _unroll(body, machine)
    assert machine.gates <= 1000


def test_a_long_loop_that_ends_early_is_unrolled():
    machine = CountingMachine()
    _unroll("for i in 1..10 ^ 12 { H(q); if i == 900 { break; } }", machine)
    assert machine.gates == 900


def test_a_big_integer_is_shown_whole():
    assert shown("(10L ^ 5000, [-(10L ^ 5000)])") == f"(1{'0' * 5000}, [-1{'0' * 5000}])"
    assert failure_of("", entry='fail $"{10L ^ 5000}"').message.endswith("0" * 5000)

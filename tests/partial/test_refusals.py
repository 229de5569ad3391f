"""Programs that do not fit their target, or pass a limit."""

import pytest

from qsharp_core.partial import errors
from qsharp_core.partial.residual import Capability, Target
from support.replay import ADAPTIVE, BASE, FORWARD, main, refusal, residual_of

BRANCHES = Target("this target", Capability.BRANCHING)
UNBOUNDED = "mutable n = 0; while Coin() { n += 1; }"


def test_the_error_follows_the_value_from_the_measurement_to_its_use():
    error = refusal(
        """
        function IsOne(r : Result) : Bool { r == One }
        operation Fix(flip : Bool, q : Qubit) : Unit { if flip { X(q); } }
        operation Main() : Unit {
            use (a, b) = (Qubit(), Qubit());
            Message($"{IsOne(M(b))}");
            Fix(false, b);
            let outcome = MResetX(a);
            Fix(IsOne(outcome), b);
        }""",
        BASE,
    )
    assert error.message == "the base profile cannot act on a measurement"
    assert (error.span.text, error.span.line) == ("flip", 3)
    assert [label.span.text for label in error.labels] == [
        "MResetX(a)",
        "outcome",
        "IsOne(outcome)",
        "Fix(IsOne(outcome), b)",
    ]


@pytest.mark.parametrize(
    ("body", "type_", "target", "words"),
    [
        ("Coin()", "Bool", BASE, "cannot return a value of type `Bool`"),
        ("Coin() ? 1 | 2", "Int", BRANCHES, "cannot compute with an `Int`"),
        ("if Coin() { return 1; } 2", "Int", BRANCHES, "cannot compute with an `Int`"),
        ("Rx(Coin() ? 0.5 | 1.0, q);", "Unit", BRANCHES, "cannot compute with a `Double`"),
        ("repeat { X(q); } until Coin();", "Unit", FORWARD, "cannot run a loop"),
        ('if Coin() { fail "no"; }', "Unit", FORWARD, "cannot fail"),
        (f"{UNBOUNDED} Sin(IntAsDouble(n))", "Double", ADAPTIVE, "mathematical function"),
        (f"{UNBOUNDED} use more = Qubit[n];", "Unit", ADAPTIVE, "the size of this register"),
        (f"{UNBOUNDED} IntAsBigInt(n) > 2L", "Bool", ADAPTIVE, "a `BigInt` must be known"),
        ('let r = M(q); $"{r}"', "String", ADAPTIVE, "a `String` must be known"),
        ("Coin() ? [1] | [1, 2]", "Int[]", ADAPTIVE, "an array whose length depends"),
        ("mutable a = []; while Coin() { a += [1]; } a", "Int[]", ADAPTIVE, "length of an array"),
    ],
)
def test_what_a_target_lacks_is_named_and_traced_to_a_measurement(body, type_, target, words):
    error = refusal(main(body, type_), target)
    assert error.code is errors.PROFILE
    assert words in error.message
    assert error.labels[0].message.endswith("measured here")
    assert not any(place.span.source.library for place in (error, *error.labels))


def test_a_long_program_is_refused_as_soon_as_it_branches():
    body = "for _ in 1..1000 { for _ in 1..1000 { if Coin() { X(q); } } }"
    assert refusal(main(body), BASE, unroll=20_000).code is errors.PROFILE


def test_a_loop_is_not_unrolled_for_a_counter_that_cannot_end_it():
    body = "mutable (n, k) = (0, 0); while k != 5 { n += 1; k = MeasureInteger(qs); }"
    assert refusal(main(body), FORWARD, unroll=20_000).code is errors.PROFILE


def test_a_random_draw_is_refused_only_if_it_matters():
    draw = "let x = Std.Random.DrawRandomDouble(0.0, 1.0);"
    error = refusal(main(f"{draw} Rx(x, q);"))
    assert (type(error), error.span.text) == (errors.RandomDraw, draw[8:-1])
    assert residual_of(main(f'{draw} Message($"{{x}}");'), BASE).body == []


def test_recursion_until_a_measurement_is_refused_if_work_follows_the_call():
    again = "operation Again() : Unit { if Coin() { Again(); let _ = Coin(); } }"
    assert isinstance(refusal(main("Again();") + again, nesting=50), errors.MeasuredRecursion)


@pytest.mark.parametrize(
    "body", ['let _ = M(q) == One; fail "no";', 'if Coin() { fail "no"; } else { fail "never"; }']
)
def test_a_failure_on_every_path_is_reported_at_compile_time(body):
    assert refusal(main(body)).message == "program failed: no"


@pytest.mark.parametrize(
    ("body", "unit"),
    [
        ("for _ in 1..1000000000000 { H(q); }", "unrolled steps"),
        ("for _ in 1..1000000000000 { let _ = Coin(); }", "unrolled steps"),
        ("while true { let _ = Coin(); }", "unrolled steps"),
        ("mutable n = 0; while true { n += 1; let _ = Coin(); }", "unrolled steps"),
        ("if Coin() { use many = Qubit[10000000000]; }", "qubits"),
        ("Forever();", "nested calls"),
    ],
)
def test_a_runaway_program_meets_a_limit(body, unit):
    forever = "operation Forever() : Unit { Forever(); let _ = Coin(); }"
    error = refusal(main(body) + forever, FORWARD, unroll=20_000, call_depth=100)
    assert (error.code.name, error.unit) == ("limit", unit)

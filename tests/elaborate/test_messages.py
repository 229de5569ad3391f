"""What a user reads, and where it points."""

import pytest

from support.programs import errors_of


@pytest.mark.parametrize(
    ("body", "place", "message", "advice"),
    [
        ("let total = 1; totl + 1;", "totl", "unknown name `totl`", "did you mean `total`?"),
        ("cnot(q, q);", "cnot", "unknown name `cnot`", "did you mean `CNOT`?"),
        ("Sqrt(2.0);", "Sqrt", "unknown name `Sqrt`", "add `import Std.Math.Sqrt;`"),
        ("Std.Math.Sqr(2.0);", "Std.Math.Sqr", "unknown name `Std.Math.Sqr`", "`Sqrt`?"),
        ("Std.Maths.PI();", "Std.Maths", "unknown namespace `Std.Maths`", "`Std.Math`?"),
        ("let a = Qubit();", "Qubit", "unknown name `Qubit`", "`use q = Qubit();`"),
        ("let a : int = 1;", "int", "unknown type `int`", "did you mean `Int`?"),
        ("Rx(1, q);", "1", "expected `Double`, found `Int`", "`IntAsDouble`"),
        ("if M(q) {}", "M(q)", "expected `Bool`, found `Result`", "`== One`"),
        ("if M(q) = One {}", "M(q) = One", "an assignment cannot be a condition", "`==`"),
        ("let n = 1; while n = 1 {}", "n = 1", "an assignment cannot be a condition", "`==`"),
        ("CNOT(q);", "q", "`CNOT` takes 2 arguments, and is given 1", ""),
        ("[q].Length;", "Length", "`Qubit[]` has no field `Length`", "`Length(array)`"),
        ("(1.0i).real;", "real", "`Complex` has no field `real`", "did you mean `Real`?"),
        (
            "ApplyToEachA(Reset, [q]);",
            "Reset",
            "expected `(Qubit => Unit is Adj)`, found `(Qubit => Unit)`",
            "does not support `Adj`",
        ),
        (
            "within { X(q); Reset(q); } apply {}",
            "Reset",
            "only an operation that is `Adj` can be called here",
            "",
        ),
    ],
)
def test_a_message(body, place, message, advice):
    [error] = errors_of(f"operation F(q : Qubit) : Unit {{ {body} }}")
    assert (error.span.text, error.message) == (place, message)
    assert advice in error.help_text


def test_errors_of_every_step_come_together_in_source_order():
    text = "function A() : Int { 1.0 }\nfunction B() : Int { nope }\nfunction A() : Unit {}\n"
    assert [(error.span.line, error.code.name) for error in errors_of(text)] == [
        (1, "type-mismatch"),
        (2, "unknown-name"),
        (3, "name-clash"),
    ]


def test_a_type_that_doubles_on_every_line_is_refused():
    lets = "".join(f"let a{i + 1} = (a{i}, a{i});" for i in range(60))
    errors = errors_of(f"function F(a0 : Int) : Unit {{ {lets} }}")
    assert errors[0].message == "the type of this has more than 10,000 parts"

"""Which dialect a program is taken for, and where classic Q# is typed differently."""

import pytest
from attrs import evolve

from qsharp_core.backends import aer
from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate import Dialect
from support.programs import compile_package, errors_of, package_of


def codes(text, **options):
    return [error.code.name for error in errors_of(text, **options)]


def in_namespace(items, *opened):
    opens = "".join(f"open Microsoft.Quantum.{name};" for name in opened)
    return f"namespace N {{ {opens} {items} }}"


def with_body(body, *opened):
    return in_namespace(f"operation F(qs : Qubit[]) : Unit {{ {body} }}", *opened)


@pytest.mark.parametrize(
    "text",
    [
        with_body("using (q = Qubit()) { H(q); }"),
        with_body("let n = MeasureInteger(LittleEndian(qs));", "Arithmetic"),
        with_body("let ones = ConstantArray(2, 1);", "Arrays"),
        with_body("H(qs[0]);", "Primitive"),
        with_body("DumpRegister((), qs);", "Diagnostics"),
        with_body("repeat { let r = M(qs[0]); } until r == One fixup { let s = r; }"),
        with_body('let (borrow, use) = (qs[0], 1); H(borrow); Message($"{use + 1}");'),
        with_body("use q = Qubit(); mutable struct = 1; set struct += 1; let break = struct;"),
        in_namespace("function F() : Unit {}; function G() : Unit {};;"),
        in_namespace("function apply(import : Int) : Int { return apply(import); }"),
        in_namespace("@EntryPoint() operation F(n : Int) : Unit {}"),
        in_namespace('@Deprecated("G") function F() : Unit {}'),
    ],
)
def test_classic_programs_are_detected(text):
    assert codes(text) == codes(text, dialect=Dialect.CLASSIC) == []
    assert codes(text, dialect=Dialect.MODERN) != []


@pytest.mark.parametrize(
    "text",
    [
        with_body("let x = PI();"),
        with_body("DumpMachine();"),
        with_body("DumpRegister(registr);", "Diagnostics"),
        with_body("let n = MeasureInteger(qs) + 1.0;", "Measurement"),
        with_body("let ops = [H, Reset];"),
        with_body("", "Mths"),
        "import Std.Diagnostics.*; operation F(qs : Qubit[]) : Unit { DumpMachine(qs); }",
        "import Std.Arrays.*; function F() : Int[] { ConstantArray(2, 1) }",
        "import Std.Math.*; operation F(qs : Qubit[]) : Bool { MeasureInteger(qs) > 0 && true }",
    ],
)
def test_a_modern_mistake_gets_the_modern_error(text):
    detected, modern = errors_of(text), errors_of(text, dialect=Dialect.MODERN)
    assert len(detected) == 1
    assert [error.message for error in detected] == [error.message for error in modern]


def test_a_classic_mistake_gets_the_classic_error():
    [error] = errors_of(with_body("let n = MeasureInteger(BigEndian(qs));", "Arithmetic"))
    assert error.message == "expected `LittleEndian`, found `BigEndian`"


@pytest.mark.parametrize(
    "items",
    [
        "function F<'T>(n : Int) : 'T[] { return new 'T[n]; }",
        "function F() : Int[] { return ConstantArray<Int>(2, Default<Int>()); }",
        "function F(b : Bool) : (Qubit => Unit)[] { return [H, b ? X | Reset]; }",
        "function F<'T>(x : 'T) : String { return $\"{x} {H}\"; }",
        "function F() : Int { return Length([]); }",
        "newtype P = (A : Int, B : Int); function F(p : P, A : Int) : P { return p w/ A <- A; }",
        "operation F(q : Qubit) : Unit is Adj { let f = a => H(a); f(q); }",
        "@Attribute() newtype Tag = Int; @Tag(1) function F() : Unit {}",
        "function Most(n : Int) : Int { return n; } function F() : Int { return Most(1); }",
    ],
)
def test_what_only_classic_typing_allows(items):
    assert codes(in_namespace(items, "Arrays"), dialect=Dialect.CLASSIC) == []


def test_classic_type_arguments_are_checked():
    assert codes(with_body("let x = ConstantArray<Double>(2, 1);")) == ["type-mismatch"]
    assert codes(with_body("let x = ConstantArray<Int, Int>(2, 1);")) == ["type-mismatch"]


def test_a_keyword_is_a_name_only_where_classic_code_could_have_it_so():
    assert codes("function F() : Unit { let borrow = 1; }") == ["syntax"]
    assert codes(with_body("use q = Qubit(); let use = 1;")) == ["syntax"]


def test_a_classic_variable_does_not_hide_a_namespace():
    text = "namespace Fast { function Two() : Int { return 2; } }" + in_namespace(
        "function F(Fast : Bool) : Int { return Fast ? Fast.Two() | 0; }"
    )
    assert codes(text) == []
    assert codes(text, dialect=Dialect.MODERN) != []


@pytest.mark.parametrize(
    "body",
    [
        "ApplyIf(true, Reset, qs[0]);",
        "ApplyIf(Reset, true, qs[0]);",
        "Controlled ApplyIfC(qs[1...], (X, true, qs[0]));",
        "ApplyToEach(ApplyIfCA(X, _, _), Zipped([true], qs));",
        "let apply = ApplyIfA; apply(X, true, qs[0]);",
        "ApplyIf(X, true, qs[0]); MultiplexZ([0.1], LittleEndian(qs[1...]), qs[0]);",
    ],
)
def test_a_name_has_the_signature_of_any_release(body):
    assert codes(with_body(body, "Canon"), dialect=Dialect.CLASSIC) == []


def test_a_call_that_fits_no_release_is_held_to_the_latest():
    [error] = errors_of(with_body("ApplyIf(1, X, qs[0]);", "Canon"))
    assert error.message == "expected `Bool`, found `Int`"


def test_trying_a_signature_hides_no_error_of_another_declaration():
    items = 'operation F(q : Qubit) : Unit { ApplyIf(X, G(), q); } function G() : Boo { fail ""; }'
    assert codes(in_namespace(items, "Arithmetic")) == ["unknown-name"]


@pytest.mark.parametrize(
    ("text", "package"),
    [
        (
            with_body("let a = LabeledSample([], 0); let b = Sampled;", "MachineLearning"),
            "MachineLearning",
        ),
        (with_body("let a = Microsoft.Quantum.Chemistry.HTerm([], []);"), "Chemistry"),
        (
            "namespace Microsoft.Quantum.Chemistry.Mine { open Microsoft.Quantum.Chemistry;"
            "function F(a : HTerm) : Bool { return IsNotZero(1.0); } }",
            "Chemistry",
        ),
        (in_namespace("", "Research.Chemistry", "Research.Simulation"), "Research"),
        ("namespace N { open Quantum.Kata.Utils; function F() : Int { return G(); } }", "Katas"),
    ],
)
def test_an_absent_package_is_named_once(text, package):
    [error] = errors_of(text)
    assert f"is in the package Microsoft.Quantum.{package}," in error.message
    assert f"--dependency Microsoft.Quantum.{package}=" in error.help_text


def test_a_mistake_beside_an_absent_package_is_still_reported():
    _, mistake = errors_of(with_body("let a = Sampled; ResetAl(qs);", "MachineLearning"))
    assert mistake.help_text == "did you mean `ResetAll`?"


def test_a_name_that_the_library_lacks_is_not_taken_for_a_misspelling():
    [error] = errors_of(with_body("let a = Times1C;", "Synthesis"))
    assert "qsc's library does not" in error.help_text


def test_a_classic_project_means_the_classic_library():
    """The text is valid in both dialects, but only classic Q# takes fewer bits than qubits."""
    main = "operation Main() : Unit { ApplyPauliFromBitString(PauliX, true, [true], []); }"
    package = package_of({"A.qs": in_namespace(main)})
    with pytest.raises(Rejected):
        aer.run(compile_package(package).entry)
    assert aer.run(compile_package(evolve(package, classic_project=True)).entry).counts == {"()": 1}

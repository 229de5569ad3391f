"""Which dialect a program is taken for, and where classic Q# is typed differently."""

import pytest

from qsharp_core.elaborate import Dialect
from support.programs import errors_of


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

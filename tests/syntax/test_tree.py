"""What tree each form gives."""

from pathlib import Path
from typing import get_args

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.syntax import parse_declaration, tree
from qsharp_core.source import Source
from support.syntax import children, expression, file, in_body, show, walk

EVERY_FORM = Path(__file__).with_name("every_form.qs").read_text()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - c", "(Binary - (Binary - a b) c)"),
        ("a ^ b ^ c", "(Binary ^ a (Binary ^ b c))"),
        ("-a ^ b * c", "(Binary * (Unary - (Binary ^ a b)) c)"),
        ("a ? b | c ? d | e", "(Conditional a b (Conditional c d e))"),
        ("a w/ i <- x w/ j <- y", "(Update (Update a i x) j y)"),
        ("Adjoint ops[0](q)", "(Call (FunctorApplication Adj (Index ops 0)) q)"),
        ("F(x)[0]!", "(Unwrap (Index (Call F x) 0))"),
        ("F(_, (x,))", "(Call F (Tuple [(Hole) (Tuple [x])]))"),
        ("a.b.c", "a.b.c"),
        ("(a).b", "(Field a b)"),
        ("a::b.c", "(Field (Field a b) c)"),
        ("1..n - 1", "(Range 1 - (Binary - n 1))"),
        ("1..2..3", "(Range 1 2 3)"),
        ("1...", "(Range 1 - -)"),
        ("1..2...", "(Range 1 2 -)"),
        ("...", "(Range - - -)"),
        ("...3", "(Range - - 3)"),
        ("...2...", "(Range - 2 -)"),
        ("...2..3", "(Range - 2 3)"),
        ("...(2..3)", "(Range - - (Range 2 - 3))"),
        ("a -> b => c", "(Lambda function a (Lambda operation b c))"),
        ("set a and= b", "(Assign a and b)"),
        ("f = x -> x + 1", "(Assign f - (Lambda function x (Binary + x 1)))"),
        ("a w/= i <- x", "(AssignUpdate a i x)"),
        ("[x, size = n]", "(SizedArray x n)"),
        ("[x, size]", "(Array [x size])"),
        ("new S { ...s, A = 1, }", "(NewStruct S s [(FieldValue A 1)])"),
        ("parallel within 2 { }", "(Parallel 2 (Block [] -))"),
        ("{ a; b }", "(Block [(ExpressionStatement a True)] b)"),
        ("{ { a } -b }", "(Block [(ExpressionStatement (Block [] a) False)] (Unary - b))"),
        ("{ a } - b", "(Binary - (Block [] a) b)"),
        (
            "{ repeat { } until a b }",
            "(Block [(ExpressionStatement (Repeat (Block [] -) a -) False)] b)",
        ),
        ("for (a, b) in c { }", "(For (TuplePattern [a b]) c (Block [] -))"),
        ("G(a < b, c > (d))", "(Call G (Tuple [(Binary < a b) (Binary > c d)]))"),
        ("{ using(x); }", "(Block [(ExpressionStatement (Call using x) True)] -)"),
        ('$"a{b}{$"{"}"}"}\\n"', "(Interpolation [a b (Interpolation ['}']) \\n])"),
        ("θ\u00a0+\ufeffमान", "(Binary + θ मान)"),
        ("F<Int[], _>(x)", "(Call (TypeApplication F [(ArrayType Int) (InferredType)]) x)"),
        ("new Int[][n]", "(DefaultArray (ArrayType Int) n)"),
    ],
)
def test_expression(text, expected):
    assert show(expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("1_000", "Int", 1000),
        ("0b101", "Int", 5),
        ("0o17", "Int", 15),
        ("0xfFL", "BigInt", 255),
        ("9223372036854775808", "Int", -(2**63)),
        pytest.param("1" + "0" * 5000 + "L", "BigInt", 10**5000, id="long"),
        ("1.", "Double", 1.0),
        ("25e-1", "Double", 2.5),
        ("2.5i", "Imaginary", 2.5),
        (r'"a\"\\n\n"', "String", 'a"\\n\n'),
        ("false", "Bool", False),
        ("One", "Result", "One"),
        ("PauliY", "Pauli", "PauliY"),
    ],
)
def test_literal(text, kind, value):
    literal = expression(text)
    assert (literal.kind, literal.value, type(literal.value)) == (kind, value, type(value))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A -> B => C is Adj", "(ArrowType function A (ArrowType operation B C {Adj}) {})"),
        (
            "A[] => B[] is Adj + Ctl * Adj",
            "(ArrowType operation (ArrayType A) (ArrayType B) {Adj})",
        ),
        ("((), (A), ('T,))", "(TupleType [(TupleType []) A (TupleType [(ParameterType 'T)])])"),
        ("(X : A, (Y : B))", "(TupleType [(FieldType X A) (FieldType Y B)])"),
    ],
)
def test_type(text, expected):
    [newtype] = file(f"newtype N = {text};").items
    assert show(newtype.definition) == expected


@pytest.mark.parametrize(
    ("classic", "modern", "name"),
    [
        ("using (q = Qubit()) { }", "use q = Qubit() { }", "`using`"),
        ("borrowing q = Qubit[2] { }", "borrow q = Qubit[2] { }", "`borrowing`"),
        ("use ((a, b) = (Qubit(), Qubit())) { }", "use (a, b) = (Qubit(), Qubit()) { }", "`use`"),
        ("for ((a, b) in c) { }", "for (a, b) in c { }", "`for`"),
        ("a && b == c", "a and b == c", "`&&`"),
        ("a || b and c", "a or b and c", "`||`"),
        ("!a!", "not a!", "`!`"),
        (".5", "0.5", "a number"),
        ("5l", "5L", "the suffix"),
        (
            "let f : (A => B : Adjoint, Controlled) = g;",
            "let f : A => B is Adj + Ctl = g;",
            "a list",
        ),
        ("adjoint controlled self;", "controlled adjoint self;", "`adjoint controlled`"),
        ("adjoint auto", "adjoint auto;", "a generator"),
    ],
)
def test_a_classic_form_is_noted_and_reads_as_its_modern_twin(classic, modern, name):
    old, new = file(in_body(classic)), file(in_body(modern))
    assert old.diagnostics == new.diagnostics == new.classic_forms == []
    assert show(old.items) == show(new.items)
    [form] = old.classic_forms
    assert form.name.startswith(name)


def test_classic_forms_with_no_twin_are_noted_in_order():
    parsed = file('open A as B.C; @D.Test("sim") function F() : Unit { G<Int>(new Int[1]) }')
    spans = [form.span.text for form in parsed.classic_forms]
    assert spans == ["B.C", "D.Test", '"sim"', "<Int>", "new Int[1]"]


def test_every_modern_node_is_built_and_lies_within_its_parent():
    parsed = file(EVERY_FORM)
    assert parsed.diagnostics == parsed.classic_forms == []
    nodes = list(walk(parsed))
    kinds = {*get_args(tree.Expression), *get_args(tree.Statement), *get_args(tree.Qubits)}
    assert kinds - set(map(type, nodes)) == {tree.TypeApplication, tree.DefaultArray}
    for node in nodes:
        for child in children(node):
            assert node.span.start <= child.span.start < child.span.end <= node.span.end


def test_a_span_covers_the_parentheses_of_its_operands():
    product = expression("((a + b) * (c))")
    assert (product.span.text, product.left.span.text) == ("(a + b) * (c)", "a + b")


def test_a_declaration_is_read_without_the_text_around_it():
    declaration = "@A()\ninternal function F() : Int { 1 }\n"
    source = Source("library.qs", f'" {declaration}(((')
    item = parse_declaration(source, 2, 2 + len(declaration))
    assert (item.name.text, item.internal, item.span.text) == ("F", True, declaration.strip())
    with pytest.raises(Rejected, match="expected nothing more"):
        parse_declaration(source, 2, len(source.text))


def test_directives_are_comments_that_point_at_code():
    text = """\
// qsc: kernel
// prose
operation A() : Unit {
    F("// qsc: kernel"); // qsc: allow(qubit-clone, limit) for a reason
    /// qsc: kernel
    // write // qsc: kernel
}"""
    parsed = file(text)
    assert parsed.diagnostics == []
    assert [(it.name, it.codes, it.target) for it in parsed.directives] == [
        ("kernel", (), text.index("operation")),
        ("allow", ("qubit-clone", "limit"), text.index("F(")),
    ]

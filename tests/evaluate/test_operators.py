"""Operators and pure intrinsics agree with QDK at the edges, failures included."""

import itertools

import pytest

from qsharp_core import terms as t
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.operators import meaning
from qsharp_core.evaluate.values import show
from qsharp_core.limits import Limits
from qsharp_core.traverse import walk
from support.machines import CountingMachine
from support.oracle import qdk, qsharp
from support.programs import compile_text

INTS = ["0", "1", "-1", "2", "-7", "63", "-64", "9223372036854775807", "-9223372036854775807 - 1"]
SMALL = ["0", "1", "-1", "3", "-3", "4", "70"]
BIGS = ["0L", "1L", "-7L", "3L", "-(2L ^ 70) - 1L"]
DOUBLES = ["0.0", "-0.0", "1.0", "-3.0", "-2.5", "1e-7", "1e308", "1.0 / 0.0", "0.0 / 0.0"]
RANGES = ["0..2", "2..-1..0", "-1..-1..-3", "-2..1", "1..0", "0..3", "0..0..1", "0..2..3", "7..5"]
SAMPLES = {
    "Int": INTS,
    "Small": SMALL,
    "BigInt": BIGS,
    "Double": DOUBLES,
    "Range": RANGES,
    "Int[]": ["[10, 11, 12]", "[0, size = 0]"],
    "Double[]": ["[1.0]", "[0.0 / 0.0]"],
}
FUNCTIONS = "Sqrt Log Sin Cos Tan ArcSin ArcCos ArcTan Sinh Cosh Tanh Truncate"
CASES = [
    *((f"a {op} b", "Int", "Int") for op in ("+", "-", "*", "/", "%", "^", "<<<", ">>>", "^^^")),
    *((form, "Int") for form in ("-a", "~~~a", "a / 3", "a % 3", "a + 1", "IntAsDouble(a)")),
    *((f"a {op} b", "BigInt", "BigInt") for op in ("-", "*", "/", "%", "&&&", "|||")),
    *((f"a {op} b", "BigInt", "Small") for op in ("^", "<<<", ">>>")),
    *((f"a {op} b", "Double", "Double") for op in ("+", "*", "/", "%", "^", "<=", "!=")),
    *((f"{name}(a)", "Double") for name in FUNCTIONS.split()),
    ("ArcTan2(a, b)", "Double", "Double"),
    ("DoubleAsStringWithPrecision(a, b)", "Double", "Small"),
    ("a == b", "Double[]", "Double[]"),
    ("a[b]", "Int[]", "Small"),
    ("a[b]", "Int[]", "Range"),
    ("a w/ b <- 5", "Int[]", "Small"),
    ("a w/ b <- [5, 6]", "Int[]", "Range"),
    ("[a, size = b]", "Range", "Small"),
    ("{ mutable c = a; c w/= b <- 5; c w/= b <- 6; c }", "Int[]", "Small"),
    ("{ mutable c = [0]; for i in a { c += [i]; } c }", "Range"),
]
IMPORTS = "import Std.Math.*; import Std.Convert.*;"
FAILS = "fails"


@pytest.fixture(scope="module", autouse=True)
def _fresh_oracle():
    qsharp.init()


def _theirs(text):
    try:
        return qsharp.eval(text)
    except qdk.qsharp.QSharpError as error:
        assert "runtime error" in str(error)
        return FAILS


@pytest.mark.parametrize("case", CASES, ids=" ".join)
def test_agrees_with_qdk(case):
    form, *kinds = case
    params = ", ".join(
        f"{name} : {kind.replace('Small', 'Int')}" for name, kind in zip("ab", kinds, strict=False)
    )
    rows = [", ".join(row) for row in itertools.product(*(SAMPLES[kind] for kind in kinds))]
    declaration = f'{IMPORTS} function F({params}) : String {{ let r = {form}; $"{{r}}" }}'
    program = compile_text(declaration, entry=f"[{', '.join(f'({row})' for row in rows)}]")
    function = next(each for each in program.definitions if each.name == "F")
    evaluator = Evaluator(CountingMachine(), Limits())
    qsharp.eval(declaration)

    for row, values in zip(
        rows, evaluator.apply(evaluator.closure(program.entry), ()), strict=True
    ):
        try:
            ours = evaluator.apply(evaluator.closure(function), values)
        except Rejected:
            ours = FAILS
        assert ours == _theirs(f"F({row})"), row
        if form.count(" ") == 2 and form.endswith(" b"):
            assert _by_definition(function, values) == ours, row


def _by_definition(function, values):
    """What `meaning` says of the operator, which the translator may have written out instead."""
    operator = next(node for node in walk(function.value) if isinstance(node, t.Prim))
    try:
        return show(meaning(operator, {})(*values))
    except Fault:
        return FAILS


def test_a_bigint_of_any_length_is_shown():
    assert show(-(10**5000)) == "-1" + "0" * 5000

"""What inference can find wrong with a callable."""

from collections.abc import Iterable

from qsharp_core.diagnostics import Code, Diagnostic, Label, with_fields
from qsharp_core.elaborate.inference.types import FUNCTOR_NAMES, InferredArrow, Type, known, show
from qsharp_core.elaborate.scopes.errors import DECLARATION
from qsharp_core.source import Span
from qsharp_core.types import BIGINT, BOOL, DOUBLE, INT, RESULT, Functors

TYPE_MISMATCH = Code(
    "type-mismatch",
    "A value has a type that does not fit where it stands. Q# never converts a value by itself, "
    "not even an `Int` to a `Double`.",
    failing="function Half(x : Double) : Double { x / 2 }\n",
    mended="function Half(x : Double) : Double { x / 2.0 }\n",
)

TYPE_UNKNOWN = Code(
    "type-unknown",
    "The type of an expression cannot be worked out from its uses, or would have no end.",
    failing="function Main() : Int { let none = []; Length(none) }\n",
    mended="function Main() : Int { let none : Int[] = []; Length(none) }\n",
)

FUNCTOR = Code(
    "functor",
    "An adjoint or controlled form is needed and cannot be had. The operation does not support "
    "the functor, or its body does something that cannot be undone or controlled, such as to "
    "measure. A `within` block must have an adjoint too.",
    failing="""\
operation Prepare(q : Qubit) : Unit { H(q); }
operation Unprepare(q : Qubit) : Unit { Adjoint Prepare(q); }
""",
    mended="""\
operation Prepare(q : Qubit) : Unit is Adj { H(q); }
operation Unprepare(q : Qubit) : Unit { Adjoint Prepare(q); }
""",
)

IMPURE_FUNCTION = Code(
    "impure-function",
    "A function does what only an operation may. It cannot call an operation, allocate qubits, "
    "use `within`, or support functors.",
    failing="function Flip(q : Qubit) : Unit { X(q); }\n",
    mended="operation Flip(q : Qubit) : Unit { X(q); }\n",
)

MUTABILITY = Code(
    "mutability",
    "A variable is changed, or captured, where it may not be. Only a `mutable` variable can be "
    "assigned, a lambda cannot capture one, and an `apply` block cannot assign one that its "
    "`within` block reads.",
    failing="function Main() : Int { let n = 1; n += 1; n }\n",
    mended="function Main() : Int { mutable n = 1; n += 1; n }\n",
)

MISPLACED_JUMP = Code(
    "misplaced-jump",
    "A `break`, `continue` or `return` has nowhere to go. The first two belong in the body of a "
    "loop, and none of the three may leave an `apply` block, whose `within` is still to be undone.",
    failing="operation Read(q : Qubit) : Result { within { H(q); } apply { return M(q); } }\n",
    mended="operation Read(q : Qubit) : Result { within { H(q); } apply { M(q) } }\n",
)


def listed(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = [f"`{name}`" for name in names]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


# Types that do not fit


@with_fields
class TypeMismatch(Diagnostic):
    code = TYPE_MISMATCH
    title = "expected `{expected}`, found `{found}`"
    label = "this is `{found}`"
    help = "{advice}"

    expected: str
    found: str
    advice: str


_CONVERSIONS: dict[tuple[Type, Type], str] = {
    (DOUBLE, INT): "write a literal with a point, as in `2.0`, or convert with `IntAsDouble`",
    (INT, DOUBLE): "convert with `Round`, `Floor`, `Ceiling` or `Truncate`",
    (BIGINT, INT): "write a literal with an `L`, as in `2L`, or convert with `IntAsBigInt`",
    (BOOL, RESULT): "compare it: `== One`",
}


def mismatch(span: Span, expected: Type, found: Type, why: Label | None) -> TypeMismatch:
    expected, found = known(expected), known(found)
    advice = _CONVERSIONS.get((expected, found), "")
    if isinstance(expected, InferredArrow) and isinstance(found, InferredArrow):
        if expected.is_operation != found.is_operation:
            advice = "`->` is a function and `=>` an operation; neither can stand for the other"
        elif lacking := expected.supports & ~found.supports:
            advice = f"this operation does not support `{FUNCTOR_NAMES[lacking]}`"
    return TypeMismatch(span, show(expected), show(found), advice, labels=(why,) if why else ())


@with_fields
class ArgumentCount(Diagnostic):
    code = TYPE_MISMATCH
    title = "{callee} takes {takes}, and is given {found}"
    label = "expected `{expected}`"

    callee: str
    takes: str
    found: int
    expected: str


@with_fields
class TypeArgumentCount(Diagnostic):
    code = TYPE_MISMATCH
    title = "wrong number of type arguments: `{name}` takes {count}"

    name: str
    count: int


@with_fields
class NoResult(Diagnostic):
    code = TYPE_MISMATCH
    title = "`{name}` can reach its end without a result of type `{expected}`"
    label = "nothing is returned here"
    help = "add a `return`, or drop the `;` after a last expression that is meant as the result"

    name: str
    expected: str


@with_fields
class UnusedValue(Diagnostic):
    code = TYPE_MISMATCH
    title = "{where} cannot yield a value"
    label = "this is `{found}`"
    help = "add a `;` to drop the value"

    where: str
    found: str


class AssignmentAsCondition(Diagnostic):
    code = TYPE_MISMATCH
    title = "an assignment cannot be a condition"
    help = "to compare, write `==`"


@with_fields
class NotInClass(Diagnostic):
    code = TYPE_MISMATCH
    title = "a value of type `{found}` cannot be {action}"
    help = "{advice}"

    found: str
    action: str
    advice: str


_ACTIONS = {
    "Add": "added",
    "Div": "divided",
    "Eq": "compared for equality",
    "Exp": "raised to a power",
    "Integral": "used in a bitwise operation",
    "Mod": "divided with remainder",
    "Mul": "multiplied",
    "Ord": "ordered",
    "Show": "shown in a string",
    "Signed": "given a sign",
    "Sub": "subtracted",
}


def not_in_class(span: Span, name: str, found: str, *, is_parameter: bool) -> NotInClass:
    constraint = "Exp[Int]" if name == "Exp" else name
    advice = f"constrain it: `<{found} : {constraint}>`" if is_parameter and name != "Ord" else ""
    return NotInClass(span, found, _ACTIONS[name], advice)


@with_fields
class _WrongKind(Diagnostic):
    code = TYPE_MISMATCH
    label = "this is `{found}`"

    found: str


class NotCallable(_WrongKind):
    title = "only a function or an operation can be called"


class NotAnArray(_WrongKind):
    title = "only an array can be indexed"


class BadIndex(_WrongKind):
    title = "an index must be an `Int` or a range"


class NotIterable(_WrongKind):
    title = "a `for` loop needs an array, or a range with both ends"


class NotWrapped(_WrongKind):
    title = "only a struct or a newtype can be unwrapped with `!`"


class NotAStruct(_WrongKind):
    title = "`new` needs a struct"


@with_fields
class NoField(Diagnostic):
    code = TYPE_MISMATCH
    title = "`{record}` has no field `{name}`"
    help = "{advice}"

    record: str
    name: str
    advice: str


@with_fields
class MissingFields(Diagnostic):
    code = TYPE_MISMATCH
    title = "this `{record}` lacks {missing}"

    record: str
    missing: str


class BadConfigValue(Diagnostic):
    code = TYPE_MISMATCH
    title = "`ConfigValue` must be called directly, on a literal name and a literal default"
    help = 'the default is a `Bool`, `Int`, `Double` or `String`, as in `ConfigValue("size", 4)`'


@with_fields
class ConfiguredType(Diagnostic):
    code = TYPE_MISMATCH
    title = "{name} is configured with type `{found}`, and its default has type `{expected}`"

    name: str
    found: str
    expected: str


# Types that cannot be worked out


class AmbiguousType(Diagnostic):
    code = TYPE_UNKNOWN
    title = "cannot tell the type of this"
    help = "add an annotation, as in `let items : Int[] = [];`"


class InfiniteType(Diagnostic):
    code = TYPE_UNKNOWN
    title = "the type of this would have to contain itself"


@with_fields
class HugeType(Diagnostic):
    code = TYPE_UNKNOWN
    title = "the type of this has more than {bound:,} parts"

    bound: int


class StrayHole(Diagnostic):
    code = TYPE_UNKNOWN
    title = "`_` has no value"
    help = "it can stand only for an argument of a call, or on the left of an assignment"


# Functors


@with_fields
class MissingFunctor(Diagnostic):
    code = FUNCTOR
    title = "`{keyword}` needs an operation that is `{functor}`"
    label = "this is `{found}`"

    keyword: str
    functor: str
    found: str


def missing_functor(span: Span, found: str, functor: Functors) -> MissingFunctor:
    keyword = "Adjoint" if functor is Functors.ADJ else "Controlled"
    return MissingFunctor(span, keyword, FUNCTOR_NAMES[functor], found)


@with_fields
class CalleeLacksFunctor(Diagnostic):
    code = FUNCTOR
    title = "only an operation that is `{functor}` can be called here"
    label = "this is not `{functor}`"

    functor: str


@with_fields
class NotInvertible(Diagnostic):
    code = FUNCTOR
    title = "{what} cannot be run backwards"
    help = "move classical work into a function, or write the `adjoint` specialization yourself"

    what: str


@with_fields
class FunctorOutput(Diagnostic):
    code = FUNCTOR
    title = "an operation that supports functors must return `Unit`, not `{found}`"

    found: str


# Purity, mutability and jumps


@with_fields
class Impure(Diagnostic):
    code = IMPURE_FUNCTION
    title = "a function cannot {action}"
    help = "make it an operation: write `operation`, or `=>` in a lambda"

    action: str


@with_fields
class _AboutVariable(Diagnostic):
    code = MUTABILITY

    name: str


class Immutable(_AboutVariable):
    title = "`{name}` cannot be assigned"
    help = "declare it with `mutable`"


class MutableCapture(_AboutVariable):
    title = "a lambda cannot capture the mutable variable `{name}`"
    help = "copy it first: `let {name} = {name};`"


class AssignedInApply(_AboutVariable):
    title = "`{name}` cannot be assigned in an `apply` block whose `within` block reads it"


class Unassignable(Diagnostic):
    code = MUTABILITY
    title = "this cannot be assigned to"
    help = (
        "assign to a variable, an item of an array, or a tuple of variables; for a field, use `w/=`"
    )


@with_fields
class MisplacedJump(Diagnostic):
    code = MISPLACED_JUMP
    title = "`{keyword}` cannot stand {where}"

    keyword: str
    where: str


# Declarations


class MissingType(Diagnostic):
    code = DECLARATION
    title = "a signature must give every type"
    label = "needs a type"


@with_fields
class RecursiveType(Diagnostic):
    code = DECLARATION
    title = "the type `{name}` contains itself"

    name: str


@with_fields
class UnknownClass(Diagnostic):
    code = DECLARATION
    title = "unknown class `{name}`"
    help = "the classes are {classes}"

    name: str
    classes: str


@with_fields
class ClassArity(Diagnostic):
    code = DECLARATION
    title = "wrong number of types for the class `{name}`, which takes {count}"

    name: str
    count: int


@with_fields
class DuplicateSpecialization(Diagnostic):
    code = DECLARATION
    title = "the `{kind}` specialization is given twice"

    kind: str


@with_fields
class BadGenerator(Diagnostic):
    code = DECLARATION
    title = "the `{kind}` specialization cannot be `{generator}`"
    help = "write it out, or use {choices}"

    kind: str
    generator: str
    choices: str


@with_fields
class MissingBody(Diagnostic):
    code = DECLARATION
    title = "`{name}` has specializations but no `body`"

    name: str


class IntrinsicWithFunctors(Diagnostic):
    code = DECLARATION
    title = "an intrinsic cannot support functors"
    help = "wrap it in an operation that spells out its specializations"


@with_fields
class BadAttribute(Diagnostic):
    code = DECLARATION
    title = "`@{name}` {complaint}"

    name: str
    complaint: str

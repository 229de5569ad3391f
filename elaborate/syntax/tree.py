"""The surface syntax of Q#, as a tree.

The tree says what was written and nothing of what it means: names are unresolved and no form is
lowered. Only differences of spelling are gone. Grouping parentheses and `set` leave no node, and a
classic form arrives as its modern twin: `using` as `use`, `&&` as `and`, `: Adjoint` as `is Adj`.
So a tuple node has one item only where `(x,)` was written.

Nodes compare by identity, so they can key side tables. A tree from a file with syntax errors lacks
the parts that did not parse, and is not fit to elaborate.
"""

from __future__ import annotations

from enum import StrEnum
from typing import TypeAlias

from attrs import define

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.source import Source, Span


class CallableKind(StrEnum):
    FUNCTION = "function"
    OPERATION = "operation"


class Functor(StrEnum):
    ADJ = "Adj"
    CTL = "Ctl"


class LiteralKind(StrEnum):
    """The kind of a literal, with the type of its `value`."""

    INT = "Int"  # int, within 64 signed bits: 2^63 arrives as -2^63, which negation leaves alone
    BIG_INT = "BigInt"  # int
    DOUBLE = "Double"  # float
    IMAGINARY = "Imaginary"  # float: the coefficient in `2.5i`
    BOOL = "Bool"  # bool
    STRING = "String"  # str, with escapes decoded
    RESULT = "Result"  # "Zero" or "One"
    PAULI = "Pauli"  # "PauliI", "PauliX", "PauliY" or "PauliZ"


class SpecializationKind(StrEnum):
    BODY = "body"
    ADJOINT = "adjoint"
    CONTROLLED = "controlled"
    CONTROLLED_ADJOINT = "controlled adjoint"


class Generator(StrEnum):
    AUTO = "auto"
    DISTRIBUTE = "distribute"
    INTRINSIC = "intrinsic"
    INVERT = "invert"
    SELF = "self"


@define(eq=False, repr=False)
class Node:
    span: Span


@define(eq=False, repr=False)
class Name(Node):
    text: str


@define(eq=False, repr=False)
class Path(Node):
    """`A.B.c`. As an expression, its later parts may be fields: only scopes can tell."""

    parts: list[Name]

    @property
    def text(self) -> str:
        return ".".join(part.text for part in self.parts)


# Types


@define(eq=False, repr=False)
class NamedType(Node):
    """`Int`, `Qubit`, `Unit`, `Std.Math.Complex`: the built-in types are names like any other."""

    path: Path


@define(eq=False, repr=False)
class ParameterType(Node):
    name: str
    """With its apostrophe: `'T`."""


@define(eq=False, repr=False)
class InferredType(Node):
    """`_`"""


@define(eq=False, repr=False)
class ArrayType(Node):
    item: Type


@define(eq=False, repr=False)
class TupleType(Node):
    items: list[Type]


@define(eq=False, repr=False)
class ArrowType(Node):
    kind: CallableKind
    input: Type
    output: Type
    functors: frozenset[Functor]


@define(eq=False, repr=False)
class FieldType(Node):
    """`Re : Double`. Occurs only in a struct, or in a newtype's definition under tuples alone."""

    name: Name
    type: Type


Type: TypeAlias = (
    NamedType | ParameterType | InferredType | ArrayType | TupleType | ArrowType | FieldType
)

# Patterns


@define(eq=False, repr=False)
class BindPattern(Node):
    name: Name
    type: Type | None


@define(eq=False, repr=False)
class DiscardPattern(Node):
    type: Type | None


@define(eq=False, repr=False)
class TuplePattern(Node):
    items: list[Pattern]


Pattern: TypeAlias = BindPattern | DiscardPattern | TuplePattern

# Expressions


@define(eq=False, repr=False)
class Literal(Node):
    kind: LiteralKind
    value: bool | int | float | str


@define(eq=False, repr=False)
class Interpolation(Node):
    parts: list[str | Expression]


@define(eq=False, repr=False)
class Hole(Node):
    """`_`: a missing argument, or a value that an assignment drops."""


@define(eq=False, repr=False)
class TypeApplication(Node):
    """Classic `F<Int, _>`."""

    path: Path
    arguments: list[Type]


@define(eq=False, repr=False)
class Tuple(Node):
    items: list[Expression]


@define(eq=False, repr=False)
class Array(Node):
    items: list[Expression]


@define(eq=False, repr=False)
class SizedArray(Node):
    """`[value, size = size]`"""

    value: Expression
    size: Expression


@define(eq=False, repr=False)
class DefaultArray(Node):
    """Classic `new item[size]`."""

    item: Type
    size: Expression


@define(eq=False, repr=False)
class FieldValue(Node):
    name: Name
    value: Expression


@define(eq=False, repr=False)
class NewStruct(Node):
    """`new path { ...copy, name = value }`"""

    path: Path
    copy: Expression | None
    fields: list[FieldValue]


@define(eq=False, repr=False)
class Range(Node):
    """`start..step..end`. An end that is written `...` is None."""

    start: Expression | None
    step: Expression | None
    end: Expression | None


@define(eq=False, repr=False)
class Unary(Node):
    operator: str
    """One of `-`, `+`, `not`, `~~~`."""
    operand: Expression


@define(eq=False, repr=False)
class Binary(Node):
    operator: str
    """One of `or and == != < <= > >= ||| ^^^ &&& <<< >>> + - * / % ^`."""
    left: Expression
    right: Expression


@define(eq=False, repr=False)
class FunctorApplication(Node):
    functor: Functor
    operand: Expression


@define(eq=False, repr=False)
class Call(Node):
    """`F(a)` passes `a`, and `F()` or `F(a, b)` a `Tuple`. With a `Hole` there, it is partial."""

    callee: Expression
    argument: Expression


@define(eq=False, repr=False)
class Index(Node):
    array: Expression
    index: Expression


@define(eq=False, repr=False)
class Field(Node):
    """`record::name`, or `record.name` where `record` is not a `Path`."""

    record: Expression
    name: Name


@define(eq=False, repr=False)
class Unwrap(Node):
    """`operand!`"""

    operand: Expression


@define(eq=False, repr=False)
class Conditional(Node):
    """`condition ? then | otherwise`"""

    condition: Expression
    then: Expression
    otherwise: Expression


@define(eq=False, repr=False)
class Update(Node):
    """`record w/ index <- value`. An `index` that is a `Path` may name a field."""

    record: Expression
    index: Expression
    value: Expression


@define(eq=False, repr=False)
class Lambda(Node):
    kind: CallableKind
    parameter: Pattern
    body: Expression


@define(eq=False, repr=False)
class Assign(Node):
    """`target = value`, or `target += value` with the `Binary` operator `+`.

    The target is any expression: `a[i]` and `(a, _)` are fine, and the parser refuses none.
    """

    target: Expression
    operator: str | None
    value: Expression


@define(eq=False, repr=False)
class AssignUpdate(Node):
    """`target w/= index <- value`"""

    target: Expression
    index: Expression
    value: Expression


@define(eq=False, repr=False)
class Block(Node):
    statements: list[Statement]
    result: Expression | None
    """The last statement, if it is an expression with no semicolon."""


@define(eq=False, repr=False)
class If(Node):
    branches: list[tuple[Expression, Block]]
    """The `if`, then each `elif`."""
    otherwise: Block | None


@define(eq=False, repr=False)
class For(Node):
    pattern: Pattern
    iterable: Expression
    body: Block


@define(eq=False, repr=False)
class While(Node):
    condition: Expression
    body: Block


@define(eq=False, repr=False)
class Repeat(Node):
    body: Block
    until: Expression
    fixup: Block | None


@define(eq=False, repr=False)
class Conjugation(Node):
    within: Block
    apply: Block


@define(eq=False, repr=False)
class Parallel(Node):
    """`parallel body`, or `parallel within limit body`."""

    limit: Expression | None
    body: Expression


@define(eq=False, repr=False)
class Return(Node):
    value: Expression


@define(eq=False, repr=False)
class Fail(Node):
    message: Expression


@define(eq=False, repr=False)
class Break(Node):
    pass


@define(eq=False, repr=False)
class Continue(Node):
    pass


Expression: TypeAlias = (
    Literal | Interpolation | Hole | Path | TypeApplication | Tuple | Array | SizedArray
    | DefaultArray | NewStruct | Range | Unary | Binary | FunctorApplication | Call | Index | Field
    | Unwrap | Conditional | Update | Lambda | Assign | AssignUpdate | Block | If | For | While
    | Repeat | Conjugation | Parallel | Return | Fail | Break | Continue
)  # fmt: skip

# Declarations


@define(eq=False, repr=False)
class Attribute(Node):
    """`@name argument`, whose argument is like a `Call`'s. A qualified name keeps its last part."""

    name: Name
    argument: Expression


@define(eq=False, repr=False)
class Constraint(Node):
    """A class that a type parameter must be in: `Eq`, `Exp[Int]`."""

    name: Name
    arguments: list[Type]


@define(eq=False, repr=False)
class TypeParameter(Node):
    name: Name
    """With its apostrophe."""
    constraints: list[Constraint]


@define(eq=False, repr=False)
class Specialization(Node):
    """`adjoint self;`, or `controlled (controls, ...) { }`."""

    kind: SpecializationKind
    controls: Pattern | None
    """What a written-out controlled specialization binds its controls to."""
    body: Block | Generator


@define(eq=False, repr=False)
class Declaration(Node):
    """What all named items share. The span starts at the first attribute."""

    attributes: list[Attribute]
    internal: bool
    name: Name


@define(eq=False, repr=False)
class Callable(Declaration):
    kind: CallableKind
    type_parameters: list[TypeParameter]
    parameter: Pattern
    output: Type
    functors: frozenset[Functor]
    """Those after `is`, without any that a specialization implies."""
    body: Block | list[Specialization]


@define(eq=False, repr=False)
class Newtype(Declaration):
    definition: Type


@define(eq=False, repr=False)
class Struct(Declaration):
    fields: list[FieldType]


@define(eq=False, repr=False)
class Open(Node):
    attributes: list[Attribute]
    path: Path
    alias: Path | None
    """Of several parts in classic Q# only."""


@define(eq=False, repr=False)
class ImportItem(Node):
    """`path`, `path as alias` or `path.*`. An export has no wildcard."""

    path: Path
    alias: Name | None
    wildcard: bool


@define(eq=False, repr=False)
class Import(Node):
    attributes: list[Attribute]
    items: list[ImportItem]


@define(eq=False, repr=False)
class Export(Node):
    attributes: list[Attribute]
    items: list[ImportItem]


Item: TypeAlias = Callable | Newtype | Struct | Open | Import | Export

# Statements


@define(eq=False, repr=False)
class Let(Node):
    mutable: bool
    pattern: Pattern
    value: Expression


@define(eq=False, repr=False)
class SingleQubit(Node):
    """`Qubit()`"""


@define(eq=False, repr=False)
class QubitArray(Node):
    size: Expression


@define(eq=False, repr=False)
class QubitTuple(Node):
    items: list[Qubits]


Qubits: TypeAlias = SingleQubit | QubitArray | QubitTuple


@define(eq=False, repr=False)
class Use(Node):
    """`use` or `borrow`. With no body, the qubits last to the end of the enclosing block."""

    borrow: bool
    pattern: Pattern
    qubits: Qubits
    body: Block | None


@define(eq=False, repr=False)
class ExpressionStatement(Node):
    expression: Expression
    semicolon: bool
    """False only after a form that ends in a block, whose value must then be `()`."""


Statement: TypeAlias = Let | Use | ExpressionStatement | Item

# Files


@define(eq=False, repr=False)
class Namespace(Node):
    path: Path
    items: list[Item]


@define(eq=False, repr=False)
class ClassicForm(Node):
    """A use of syntax that only classic Q# has."""

    name: str
    """What it is, for a message: "`using`"."""
    modern: str
    """What replaces it: "`use`"."""


@define(eq=False, repr=False)
class Directive(Node):
    """A comment `// qsc: kernel`, or `// qsc: allow(CODE, ...)` with those `codes`."""

    name: str
    codes: tuple[str, ...]
    target: int
    """The offset of the first token on its line, or of the next token if it stands alone."""


@define(eq=False, repr=False)
class File(Node):
    items: list[Namespace | Item]
    """Either namespaces alone, or the items of the namespace that the file's name implies."""
    diagnostics: list[Diagnostic]
    classic_forms: list[ClassicForm]
    directives: list[Directive]

    @property
    def source(self) -> Source:
        return self.span.source

"""The terms of λQ#: expressions, which only compute, and commands, which act.

Every term is explicitly typed and keeps its span. Terms are never changed once built, are compared
by identity, and may be shared: a generated adjoint reuses the variables and the classical
subterms of the body that it inverts. With n `within` blocks nested, a `Seq` is reached in 2ⁿ ways.

Elaboration produces a normal form, which the type checker enforces and every pass may rely on:

* A command occurs inside an expression only as the whole body of a `Lam`. So expressions never
  jump or assign, and `Return` leaves the nearest `Lam`.
* A command value is run where it is made: `Ap` has a `cmd` type only directly under `Run`.
* A `Lam` captures no assignable.

The paper's `qloc[q]` arises only in evaluation: `Dcl` binds its variable to the location at once.
"""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple, TypeAlias

from attrs import define, field

from qsharp_core.constants import Constant, Op
from qsharp_core.gates import Unitary
from qsharp_core.signatures import Signature
from qsharp_core.source import Span
from qsharp_core.types import Arrow, Cmd, Functors, Type, TypeVar


@define(eq=False, repr=False)
class Var:
    """A variable or an assignable. Two are the same only if they are one object."""

    name: str
    type: Type
    span: Span
    assignable: bool = False
    generated: bool = False
    """Whether elaboration made it up. Messages do not name such a variable."""


@define(eq=False, repr=False)
class Term:
    """The type of a command is the type of what it yields."""

    type: Type = field(kw_only=True)
    span: Span = field(kw_only=True)


# Expressions


@define(eq=False, repr=False)
class Triv(Term):
    """`triv`, the unit value."""


@define(eq=False, repr=False)
class Lit(Term):
    value: Constant


@define(eq=False, repr=False)
class Local(Term):
    """The value of a variable, or the present value of an assignable."""

    var: Var


@define(eq=False, repr=False)
class Global(Term):
    """A definition, applied to one type for each of its type parameters."""

    definition: "Definition"
    type_args: tuple[Type, ...] = ()


@define(eq=False, repr=False)
class Lam(Term):
    """`lam{τ}(x.e)`, where e is `cmd(body)` for an operation and `do(body)` for a function.

    `do` runs a classical command, one that only loops, assigns and returns, inside an expression.
    With one parameter the argument is bound whole; with several it is a tuple of that many items.
    """

    params: tuple[Var, ...]
    body: "Command"


@define(eq=False, repr=False)
class Specialized(Term):
    """An operation that supports functors: one `Lam` for each combination that its type allows.

    A controlled form has two parameters, the controls and the argument. Forms are built on demand.
    """

    build: Callable[[Functors], Lam]
    written: frozenset[Functors]
    """The forms that stand in the source, `NONE` among them. The rest are derived from those."""
    _forms: dict[Functors, Lam] = field(factory=dict, init=False)

    def form(self, functors: Functors) -> Lam:
        if functors not in self._forms:
            self._forms[functors] = self.build(functors)
        return self._forms[functors]


@define(eq=False, repr=False)
class Ap(Term):
    """`ap(e₁; e₂)`."""

    callee: "Expr"
    argument: "Expr"


@define(eq=False, repr=False)
class Adjoint(Term):
    operation: "Expr"


@define(eq=False, repr=False)
class Controlled(Term):
    """Applied twice, the control lists are joined, outermost first."""

    operation: "Expr"


@define(eq=False, repr=False)
class Tuple(Term):
    items: tuple["Expr", ...]
    range_fields: tuple[str, ...] = ()
    """If it stands for a range with an open end, the parts that it holds: `2...` has `Start` and
    `Step`. This changes only how the value is shown."""


@define(eq=False, repr=False)
class Proj(Term):
    tuple: "Expr"
    index: int


@define(eq=False, repr=False)
class ArrayOf(Term):
    items: tuple["Expr", ...]


@define(eq=False, repr=False)
class Cond(Term):
    """Evaluates only the arm that the test picks."""

    test: "Expr"
    then: "Expr"
    otherwise: "Expr"


@define(eq=False, repr=False)
class Prim(Term):
    op: Op
    operands: tuple["Expr", ...]


@define(eq=False, repr=False)
class Builtin(Term):
    """A library function that the evaluator provides, such as `Sqrt` or `Message`."""

    name: str
    operands: tuple["Expr", ...]


Expr: TypeAlias = (
    Triv
    | Lit
    | Local
    | Global
    | Lam
    | Specialized
    | Ap
    | Adjoint
    | Controlled
    | Tuple
    | Proj
    | ArrayOf
    | Cond
    | Prim
    | Builtin
)


# The steps of a sequence. What a step binds is in scope to the end of its `Seq`.


@define(eq=False, repr=False)
class Let:
    """`let(e; x.…)`, or the declaration of `var` with a first value if it is an assignable."""

    var: Var
    value: Expr


@define(eq=False, repr=False)
class Bnd:
    """`bnd(cmd(m); x.…)`. `var` is None where the result is dropped, and never an assignable."""

    var: Var | None
    command: "Command"


@define(eq=False, repr=False)
class Dcl:
    """`dcl(q. let(qloc[q]; x.…))`: a fresh qubit, or a register of `size` of them.

    They are released, last first, however control leaves the `Seq`.
    """

    var: Var
    size: Expr | None
    span: Span
    borrowed: bool = False


Step: TypeAlias = Let | Bnd | Dcl


# Commands


@define(eq=False, repr=False)
class Ret(Term):
    """`ret(e)`: yield a value. It does not jump; see `Return`."""

    value: Expr


@define(eq=False, repr=False)
class Seq(Term):
    """A chain of binders, held flat so that a long body is no deep recursion."""

    steps: tuple[Step, ...]
    last: "Command"
    parallel: Expr | None = None
    """Under Q#'s `parallel`, how many fresh qubits it hands out before it reuses released ones.

    It is a literal or a variable, and then there are no `steps`. It decides only which qubit a
    `Dcl` gets while `last` runs, so a pass that does not number qubits may ignore it.
    """
    classical: bool | None = field(default=None, init=False)
    """The answer of `traverse.is_classical`, once it has been asked."""


@define(eq=False, repr=False)
class Run(Term):
    """`bnd(e; x. ret(x))`: call an operation."""

    call: Ap


@define(eq=False, repr=False)
class Gate(Term):
    """`gateapr(e; U)`, or `ctrlapr(e₁; e₂; U)` where `controls`, an array, is given."""

    unitary: Unitary
    angle: Expr | None
    targets: tuple[Expr, ...]
    controls: Expr | None = None


@define(eq=False, repr=False)
class Measure(Term):
    """Measure in the computational basis and, if `reset`, leave the qubit in |0⟩."""

    qubit: Expr
    reset: bool = False


@define(eq=False, repr=False)
class Reset(Term):
    qubit: Expr


@define(eq=False, repr=False)
class Distinct(Term):
    """Does nothing, and needs the qubits of an array to be alive and all different."""

    qubits: Expr


@define(eq=False, repr=False)
class Host(Term):
    """A library operation that the evaluator provides, such as `DrawRandomInt` or `CheckZero`."""

    name: str
    operands: tuple[Expr, ...]


class ExternKind(Enum):
    FUNCTION = "function"  # the only kind that a classical command may hold
    GATE = "gate"
    MEASUREMENT = "measurement"
    RESET = "reset"


@define(eq=False, repr=False)
class Extern(Term):
    """A user's intrinsic, which the target provides. Its qubit operands must all differ."""

    name: str
    kind: ExternKind
    operands: tuple[Expr, ...]
    simulation: Lam | None = None
    """What a simulator applies to the operands instead, under `@SimulatableIntrinsic`."""
    noise: bool = False
    """Whether it is a `@NoiseIntrinsic`, to which a simulator's noise model gives a meaning."""


@define(eq=False, repr=False)
class Set(Term):
    var: Var
    value: Expr


@define(eq=False, repr=False)
class If(Term):
    test: Expr
    then: "Command"
    otherwise: "Command"


@define(eq=False, repr=False)
class For(Term):
    """Over a range or an array, which is evaluated once; last item first if `backwards`."""

    var: Var
    items: Expr
    body: "Command"
    backwards: bool = False


@define(eq=False, repr=False)
class While(Term):
    """A loop whose test acts, as `repeat` does, is `while true` around a `Break`."""

    test: Expr
    body: "Command"


# The four commands that never yield have whatever type their context needs.


@define(eq=False, repr=False)
class Break(Term):
    pass


@define(eq=False, repr=False)
class Continue(Term):
    pass


@define(eq=False, repr=False)
class Return(Term):
    value: Expr


@define(eq=False, repr=False)
class Fail(Term):
    message: Expr


Command: TypeAlias = (
    Ret
    | Seq
    | Run
    | Gate
    | Measure
    | Reset
    | Distinct
    | Host
    | Extern
    | Set
    | If
    | For
    | While
    | Break
    | Continue
    | Return
    | Fail
)

Node: TypeAlias = Expr | Step | Command


def arrow_of(callable_: Expr) -> Arrow:
    """The type of an expression that is known to be a function or an operation."""
    assert isinstance(callable_.type, Arrow)
    return callable_.type


# Definitions. They hold terms and `Global` holds them, so the two are declared together.


class Mark(Enum):
    TEST = "test"  # `@Test()`
    KERNEL = "kernel"  # `// qsc: kernel`


class Origin(Enum):
    ROOT = "root"  # the package that is being compiled, or its entry expression
    DEPENDENCY = "dependency"
    LIBRARY = "library"  # Std and the classic library, which ship with qsc


class Outline(NamedTuple):
    """What is known of a definition's value before it is lowered. See `Definition`."""

    fingerprint: str
    references: tuple["Definition", ...]


@define(eq=False, repr=False)
class Definition:
    """`Λ type_params. value`. The value is elaborated when it is first asked for."""

    namespace: str
    name: str
    type_params: tuple[TypeVar, ...]
    type: Arrow
    span: Span
    """Where the name is declared."""
    extent: Span
    """The whole declaration, from its first attribute. Every span in `value` lies inside it."""
    elaborate: Callable[[], Lam | Specialized]
    outline: Callable[[], Outline]
    signature: Callable[[], Signature]
    origin: Origin = Origin.ROOT
    exported: bool = False
    """Whether a package that depends on this one's can call it."""
    marks: frozenset[Mark] = frozenset()
    _value: Lam | Specialized | None = field(default=None, init=False)
    _outline: Outline | None = field(default=None, init=False)

    @property
    def value(self) -> Lam | Specialized:
        if self._value is None:
            self._value = self.elaborate()
        return self._value

    @property
    def fingerprint(self) -> str:
        """A digest that changes whenever `value` could, unless it only moves with `extent`.

        It covers the types of the `references` and not their values. Nor does it cover `exported`
        or `marks`, on which `value` does not depend.
        """
        return self._outlined().fingerprint

    @property
    def references(self) -> tuple["Definition", ...]:
        """The definitions that the declaration names, each once, in an order that `fingerprint`
        fixes. `value` mentions no others, but for the library's that a derived form calls.
        """
        return self._outlined().references

    def _outlined(self) -> Outline:
        if self._outline is None:
            self._outline = self.outline()
        return self._outline

    @property
    def qualified_name(self) -> str:
        return f"{self.namespace}.{self.name}" if self.namespace else self.name

    @property
    def is_operation(self) -> bool:
        return isinstance(self.type.result, Cmd)

    @property
    def in_library(self) -> bool:
        return self.span.source.library

"""What can be inverted, and what can be controlled.

A body can be controlled if every operation that it calls can, outside `within` blocks. It can be
inverted if its classical part can run first and its quantum part backwards: so it assigns nothing
and never jumps, and it calls operations only as statements, each of which has an adjoint.
"""

from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.solver import provides
from qsharp_core.elaborate.inference.specializations import demands
from qsharp_core.elaborate.inference.types import FUNCTOR_NAMES, InferredArrow, known, show
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import children, has_hole
from qsharp_core.types import UNIT, Functors

_NOT_INVERTIBLE = {
    tree.Assign: "an assignment",
    tree.AssignUpdate: "an assignment",
    tree.While: "a `while` loop",
    tree.Repeat: "a `repeat` loop",
    tree.Return: "`return`",
    tree.Break: "`break`",
    tree.Continue: "`continue`",
}
_LEAVES = frozenset(
    {tree.Path, tree.Literal, tree.Lambda, tree.Callable, tree.Newtype, tree.Struct}
)


def check_generation(cx: Inference, callable_: tree.Callable) -> None:
    """Check all that will be generated in a callable whose types are solved."""
    check = _Check(cx)
    for written, needed in demands(cx.typing.plan):
        check.body(written.body, needed, callable_.name, f"`{callable_.name.text}`")
    for node in cx.conjugations:
        keyword = node.span._replace(end=node.span.start + len("within"))
        check.why = Label(keyword, "this block is undone after `apply`")
        check.statement(node.within)
    # In classic Q#, calling a lambda from a generated form adds to the functors that it needs. Its
    # callers stand after it or around it, so going backwards settles them before it is checked.
    for lambda_ in reversed(cx.operation_lambdas):
        arrow = cx.types[lambda_]
        assert isinstance(arrow, InferredArrow)
        if arrow.supports and known(arrow.output) is not UNIT:
            cx.report(errors.FunctorOutput(lambda_.span, show(arrow.output)))
        else:
            check.body(lambda_.body, arrow.supports, lambda_.parameter, "this lambda")


class _Check:
    why: Label

    def __init__(self, cx: Inference) -> None:
        self.cx = cx
        self.inverted: set[tree.Node] = set()
        self.reported: set[tree.Node] = set()

    def body(self, node: tree.Node, needed: Functors, owner: tree.Node, name: str) -> None:
        if Functors.ADJ in needed:
            self.why = Label(owner.span, f"the adjoint of {name} is generated")
            self.statement(node)
        if Functors.CTL in needed:
            self.why = Label(owner.span, f"the controlled form of {name} is generated")
            self.controllable(node)

    def report(self, node: tree.Node, diagnostic: Diagnostic) -> None:
        if node not in self.reported:
            self.reported.add(node)
            diagnostic.labels = (self.why,)
            self.cx.report(diagnostic)

    def operation_of(self, node: tree.Node | None) -> InferredArrow | None:
        """The type of the operation that `node` calls, if it is such a call."""
        if isinstance(node, tree.Call) and node not in self.cx.typing.configured:
            callee = known(self.cx.types[node.callee])
            if (
                isinstance(callee, InferredArrow)
                and callee.is_operation
                and not has_hole(node.argument)
            ):
                return callee
        return None

    def require(self, node: tree.Node, functor: Functors) -> None:
        if (callee := self.operation_of(node)) is None:
            return
        has = callee.functors if self.cx.classic else callee.supports
        if not provides(has, functor) or known(callee.output) is not UNIT:
            assert isinstance(node, tree.Call)
            self.report(node, errors.CalleeLacksFunctor(node.callee.span, FUNCTOR_NAMES[functor]))

    def controllable(self, node: tree.Node) -> None:
        if isinstance(node, tree.Conjugation):
            self.controllable(node.apply)
        elif type(node) not in _LEAVES:
            self.require(node, Functors.CTL)
            for child in children(node):
                self.controllable(child)

    def statement(self, node: tree.Node) -> None:
        """Check `node`, which stands where an operation may be called."""
        match node:
            case tree.ExpressionStatement():
                self.statement(node.expression)
            case tree.Call() if self.operation_of(node):
                self.require(node, Functors.ADJ)
                self.classical(node.callee)
                self.classical(node.argument)
            case tree.Call() if has_hole(node.argument):
                self.report(node, errors.NotInvertible(node.span, "a call that lacks an argument"))
                self.classical(node)
            case tree.Block():
                self.block(node)
            case _ if statements := _statements(node):
                for child in children(node):
                    (self.statement if child in statements else self.classical)(child)
            case _:
                self.classical(node)

    def block(self, node: tree.Block) -> None:
        if node in self.inverted:  # A `within` block is met again in the body that holds it.
            return
        self.inverted.add(node)
        type_ = known(self.cx.types[node])
        if type_ is UNIT or self.operation_of(node.result):
            for child in children(node):
                self.statement(child)
        else:
            span = (node.result or node).span
            self.report(node, errors.NotInvertible(span, f"a block that yields `{show(type_)}`"))

    def classical(self, node: tree.Node) -> None:
        if type(node) in _LEAVES:
            return
        if what := _NOT_INVERTIBLE.get(type(node)):
            self.report(node, errors.NotInvertible(node.span, what))
        elif self.operation_of(node):
            self.report(node, errors.NotInvertible(node.span, "the use of an operation's result"))
        else:
            for child in children(node):
                self.classical(child)


def _statements(node: tree.Node) -> set[tree.Node | None] | None:
    """The children of a compound statement that are statements in their turn."""
    match node:
        case tree.Conjugation():
            return set(children(node))
        case tree.For() | tree.Use() | tree.Parallel():
            return {node.body}
        case tree.If():
            return {node.otherwise, *(body for _, body in node.branches)}
        case tree.Conditional():
            return {node.then, node.otherwise}
        case _:
            return None

"""The state of inference within one callable, and what it leaves for lowering."""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, TypeAlias

from attrs import define, field

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.configuration import ConfigValue
from qsharp_core.elaborate.inference.signatures import Signatures, TypeReader
from qsharp_core.elaborate.inference.solver import TypeSolver
from qsharp_core.elaborate.inference.specializations import Plan
from qsharp_core.elaborate.inference.types import Type
from qsharp_core.elaborate.scopes import Item, LocalSymbol
from qsharp_core.elaborate.syntax import tree


@define(eq=False, repr=False)
class Typing:
    """All that inference found out about one callable."""

    types: dict[tree.Node, Type] = field(factory=dict)
    """Of each expression, pattern and qubit initializer."""
    locals: dict[LocalSymbol, Type] = field(factory=dict)
    type_arguments: dict[tree.Path, list[Type]] = field(factory=dict)
    """For each mention of a generic callable."""
    diverging: set[tree.Node] = field(factory=set)
    """The blocks, and the statements and results of blocks, that never reach their end."""
    continued: set[tree.Node] = field(factory=set)
    """The loops that a `continue` goes on with."""
    configured: dict[tree.Call, ConfigValue] = field(factory=dict)
    """The value of each call of `ConfigValue`."""
    plan: Plan = field(factory=dict)


class Barrier(Enum):
    """A place that `break` and `continue` cannot leave."""

    CALLABLE = "outside a loop"
    CONDITION = "in the condition of a loop"
    FIXUP = "in a `fixup` block"
    APPLY = "in an `apply` block, unless its loop is there too"
    CLASSIC_REPEAT = "in a `repeat` loop of classic Q#"


@define(eq=False, repr=False)
class CallableFrame:
    """What may happen at the present point of the nearest callable or lambda."""

    is_operation: bool
    output: Type
    declared_output: Label | None = None
    loop: tree.Node | Barrier = Barrier.CALLABLE
    mutables: set[LocalSymbol] = field(factory=set)
    """Those that it declares. Any other would be a capture."""
    reads: list[tuple[LocalSymbol, tree.Path]] = field(factory=list)
    """Each mention of a mutable so far."""
    frozen: dict[LocalSymbol, tree.Path] | None = None
    """Inside an `apply` block, the mutables that a `within` block will read again."""


TypingRule: TypeAlias = Callable[["Inference", Any], Type]


class Inference(TypeSolver):
    """What every typing rule is given, as `cx`. `infer` applies the rule for a node."""

    def __init__(
        self, item: Item, signatures: Signatures, rules: Mapping[type, TypingRule]
    ) -> None:
        super().__init__(signatures.reports)
        self._rules = rules
        self.signatures = signatures
        self.classic = item.classic
        self.configuration = item.scope.globals.profile
        self.config_value = signatures.library["ConfigValue"]
        self.symbols = signatures.resolution(item).symbols
        self.scheme = signatures.scheme(item)
        self.reader = TypeReader(signatures, item, self.scheme.parameters, self.fresh)
        self.typing = Typing()
        self.types = self.typing.types
        self.locals = self.typing.locals
        self.frame = CallableFrame(self.scheme.arrow.is_operation, self.scheme.arrow.output)
        self.diverged = False
        """Whether control cannot get from the start of the present statement to this point."""
        self.conjugations: list[tree.Conjugation] = []
        self.operation_lambdas: list[tree.Lambda] = []

    def infer(self, node: tree.Node) -> Type:
        self.types[node] = type_ = self._rules[type(node)](self, node)
        return type_

    def check(self, node: tree.Node, expected: Type, why: Label | None = None) -> None:
        found = self.infer(node)
        if found is not expected:
            while isinstance(node, tree.Block) and node.result:
                node = node.result
            self.expect(expected, found, node.span, why)

    def infer_branch(self, node: tree.Node) -> tuple[Type, bool]:
        """The type of a part that may not run, and whether it diverges if it does."""
        outer, self.diverged = self.diverged, False
        type_, diverges = self.infer(node), self.diverged
        self.diverged = outer
        return type_, diverges

"""The names inside one declaration.

Local variables live in one dictionary with a log of what each binding shadowed, so that a lookup
costs the same however deep the blocks nest. A declaration nested in a block sees the items around
it but none of the variables, so it is only listed here, and resolved on its own.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from attrs import define, field

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.scopes import errors
from qsharp_core.elaborate.scopes.absent import report_absent
from qsharp_core.elaborate.scopes.imports import bind_imports
from qsharp_core.elaborate.scopes.library import only_classic
from qsharp_core.elaborate.scopes.packages import enabled
from qsharp_core.elaborate.scopes.suggestions import unknown_name
from qsharp_core.elaborate.scopes.symbols import Item, LexicalScope, LocalSymbol, item_of, parts_of
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import children
from qsharp_core.types import Base

Symbol: TypeAlias = LocalSymbol | Item | Base

BUILT_IN_TYPES = {
    "BigInt": Base.BIGINT,
    "Bool": Base.BOOL,
    "Double": Base.DOUBLE,
    "Int": Base.INT,
    "Pauli": Base.PAULI,
    "Qubit": Base.QREF,
    "Range": Base.RANGE,
    "Result": Base.RESULT,
    "String": Base.STRING,
    "Unit": Base.UNIT,
}

_ITEMS = (tree.Declaration, tree.Open, tree.Import, tree.Export)
_MOST_SUGGESTIONS = 50


@define(eq=False, repr=False)
class Resolution:
    symbols: dict[tree.Node, Symbol] = field(factory=dict)
    """For each `Path` and `BindPattern`. If a path means a variable, its later parts are fields.

    A path is missing if it names nothing, which has been reported, or if it is the field of a `w/`.
    """
    nested: list[Item] = field(factory=list)
    """The declarations in the blocks of this one."""


def resolve(item: Item, findings: Findings) -> Resolution:
    """What each name in the declaration of `item` stands for. Errors go to `findings`."""
    resolver = _Resolver(item, findings)
    declaration = item.declaration
    if isinstance(declaration, tree.Callable):
        resolver.callable(declaration)
    else:
        resolver.visit_all(children(declaration))
    return resolver.resolution


class _Resolver:
    """Walks one declaration. `_VISITORS` has the nodes that use or bind a name."""

    def __init__(self, item: Item, findings: Findings) -> None:
        self.item = item
        self.findings = findings
        self.resolution = Resolution()
        self.symbols = self.resolution.symbols
        self.scope = item.scope
        self.locals: dict[str, LocalSymbol | None] = {}
        self.shadowed: list[tuple[str, LocalSymbol | None]] = []
        self.reported: set[str] = set()

    def visit(self, node: tree.Node) -> None:
        if visitor := _VISITORS.get(type(node)):
            visitor(self, node)
        else:
            for child in children(node):
                self.visit(child)

    def visit_all(self, nodes: Iterable[tree.Node | None]) -> None:
        for node in nodes:
            if node:
                self.visit(node)

    # Uses

    def path(self, path: tree.Path) -> None:
        local = self.locals.get(path.parts[0].text)
        # Classic Q# reaches a field with `::`, so a variable `Fast` has no part in `Fast.Mix`.
        is_qualified = self.item.classic and len(path.parts) > 1
        if local and is_qualified and self.global_name(path, types_only=False):
            self.findings.classic_signatures.append(path.span)
        elif local:
            self.symbols[path] = local
        elif not self.global_name(path, types_only=False):
            self.missing(path, "name", [name for name, local in self.locals.items() if local])

    def type_path(self, path: tree.Path) -> None:
        if self.global_name(path, types_only=True):
            return
        if built_in := BUILT_IN_TYPES.get(path.text.removeprefix("Std.Core.")):
            self.symbols[path] = built_in
        else:
            self.missing(path, "type", BUILT_IN_TYPES)

    def global_name(self, path: tree.Path, *, types_only: bool) -> bool:
        found = self.scope.find(parts_of(path), types_only=types_only)
        if len(found) > 1:
            self.findings.errors.append(errors.ambiguous(path, found))
        elif found:
            self.symbols[path] = found[0]
            if self.item.classic and self.is_only_classic(found[0], path.parts[-1].text):
                self.findings.classic_names.append(path.span)
        return bool(found)

    def missing(self, path: tree.Path, kind: str, others: Iterable[str]) -> None:
        if path.text in self.reported or any(scope.incomplete for scope in self.scope.chain()):
            return
        self.reported.add(path.text)
        if report_absent(self.scope, path, self.findings):
            return
        if len(self.findings.errors) < _MOST_SUGGESTIONS:
            self.findings.errors.append(unknown_name(self.scope, path, kind, others))
        else:
            self.findings.errors.append(errors.UnknownName(path.span, kind, path.text, ""))

    def is_only_classic(self, item: Item, name: str) -> bool:
        """Whether `name` found `item` in the library, and would not have in modern Q#."""
        in_library = (
            item.scope.globals is not self.scope.globals and item.declaration.span.source.library
        )
        return in_library and only_classic(name, self.scope.globals.profile)

    def from_classic_library(self, name: tree.Node) -> bool:
        item = self.symbols.get(name)
        return isinstance(item, Item) and item.classic and item.declaration.span.source.library

    def call(self, node: tree.Call) -> None:
        self.visit(node.callee)
        self.visit(node.argument)
        if self.from_classic_library(node.callee):
            self.findings.classic_signatures.append(node.span)

    def new_struct(self, node: tree.NewStruct) -> None:
        self.type_path(node.path)
        self.visit_all(children(node))

    def update(self, node: tree.Update | tree.AssignUpdate) -> None:
        """In `record w/ name <- value`, a bare name that is no variable is a field."""
        record, index, value = children(node)
        bare = isinstance(index, tree.Path) and len(index.parts) == 1
        is_field = bare and not self.locals.get(index.span.text)
        self.visit_all((record, None if is_field else index, value))

    # Bindings

    def shadow(self, name: str, local: LocalSymbol | None) -> None:
        self.shadowed.append((name, self.locals.get(name)))
        self.locals[name] = local

    def unwind(self, mark: int) -> None:
        """End the bindings made since `shadowed` had `mark` entries."""
        while len(self.shadowed) > mark:
            name, earlier = self.shadowed.pop()
            self.locals[name] = earlier

    def bind(
        self, pattern: tree.Pattern, taken: dict[str, LocalSymbol], mutable: bool = False
    ) -> None:
        """Bind the names of `pattern`, which must differ from each other and from `taken`."""
        if isinstance(pattern, tree.TuplePattern):
            for item in pattern.items:
                self.bind(item, taken, mutable)
            return
        if pattern.type:
            self.visit(pattern.type)
        if isinstance(pattern, tree.BindPattern):
            name = pattern.name
            self.symbols[pattern] = local = LocalSymbol(name.text, name.span, mutable)
            if (earlier := taken.setdefault(name.text, local)) is not local:
                first = Label(earlier.span, "first bound here")
                self.findings.errors.append(errors.Duplicate(name.span, name.text, labels=(first,)))
            self.shadow(name.text, local)

    def binding(self, pattern: tree.Pattern, body: tree.Node) -> None:
        mark = len(self.shadowed)
        self.bind(pattern, {})
        self.visit(body)
        self.unwind(mark)

    def callable(self, node: tree.Callable) -> None:
        parameters: dict[str, LocalSymbol] = {}
        self.visit_all((*node.type_parameters, node.output))
        self.bind(node.parameter, parameters)
        if isinstance(node.body, tree.Block):
            self.block(node.body)
            return
        for specialization in node.body:
            mark = len(self.shadowed)
            if specialization.controls:
                self.bind(specialization.controls, dict(parameters))
            if isinstance(specialization.body, tree.Block):
                self.block(specialization.body)
            self.unwind(mark)

    def let(self, node: tree.Let) -> None:
        self.visit(node.value)
        self.bind(node.pattern, {}, node.mutable)

    def use(self, node: tree.Use) -> None:
        self.visit(node.qubits)
        if node.body:
            self.binding(node.pattern, node.body)
        else:
            self.bind(node.pattern, {})

    def for_(self, node: tree.For) -> None:
        self.visit(node.iterable)
        self.binding(node.pattern, node.body)

    def repeat(self, node: tree.Repeat) -> None:
        """In classic Q#, what the body binds lasts through the condition and the fixup."""
        if not self.item.classic:
            self.visit_all(children(node))
            return
        self.block(node.body, (node.until, node.fixup))
        # A use of such a variable after the body shows that the program is classic.
        start, end = node.body.span.start, node.body.span.end
        for path, symbol in reversed(self.symbols.items()):
            if path.span.start < end:
                break
            if isinstance(symbol, LocalSymbol) and start <= symbol.span.start < end:
                self.findings.classic_names.append(path.span)

    def block(self, node: tree.Block, after: Iterable[tree.Node | None] = ()) -> None:
        scope, mark = self.scope, len(self.shadowed)
        if items := [each for each in node.statements if isinstance(each, _ITEMS)]:
            self.enter(items)
        for statement in node.statements:
            if not isinstance(statement, _ITEMS):
                self.visit(statement)
        self.visit_all((node.result, *after))
        self.scope = scope
        self.unwind(mark)

    def enter(self, items: list[Any]) -> None:
        """Open a scope for the items of a block, which are visible all through it."""
        self.scope = scope = LexicalScope(self.scope.globals, self.scope)
        items = list(enabled(items, scope.globals))
        for declaration in items:
            if isinstance(declaration, tree.Declaration):
                nested = item_of(declaration, self.item.qualified_name, scope)
                scope.items[nested.name] = nested
                self.resolution.nested.append(nested)
        bind_imports([(scope, item) for item in items], self.findings)
        for name in scope.items:
            self.shadow(name, None)


_VISITORS: dict[type, Callable[[_Resolver, Any], None]] = {
    tree.Path: _Resolver.path,
    tree.NamedType: lambda resolver, node: resolver.type_path(node.path),
    tree.Call: _Resolver.call,
    tree.NewStruct: _Resolver.new_struct,
    tree.Update: _Resolver.update,
    tree.AssignUpdate: _Resolver.update,
    tree.Lambda: lambda resolver, node: resolver.binding(node.parameter, node.body),
    tree.Let: _Resolver.let,
    tree.Use: _Resolver.use,
    tree.For: _Resolver.for_,
    tree.Repeat: _Resolver.repeat,
    tree.Block: _Resolver.block,
}

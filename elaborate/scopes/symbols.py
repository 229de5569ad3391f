"""The things that names stand for, and the scopes that hold the global ones.

A `LexicalScope` is a namespace block, or a block of statements that declares or imports something.
A name is looked up from the inside out, and in each scope first among its own items, then in the
namespaces that it opens. The prelude comes last. Local variables never get here: see `names`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import define, field

from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span


@define(eq=False, repr=False)
class LocalSymbol:
    """A variable or a parameter. Each binding is one object, whatever its name."""

    name: str
    span: Span
    mutable: bool = False


@define(eq=False, repr=False)
class Item:
    """A declared callable, or a declared type, whose name is also that of its constructor."""

    namespace: str
    name: str
    is_type: bool
    scope: "LexicalScope"
    """Where the declaration stands."""
    read: Callable[[], tree.Declaration]
    infers_output: bool = False
    """Whether it wraps an entry expression, whose type nobody wrote."""
    _declaration: tree.Declaration | None = field(default=None, init=False)

    @property
    def declaration(self) -> tree.Declaration:
        if self._declaration is None:
            self._declaration = self.read()
        return self._declaration

    @property
    def qualified_name(self) -> str:
        return f"{self.namespace}.{self.name}" if self.namespace else self.name

    @property
    def classic(self) -> bool:
        """Whether the rules of classic Q# apply to the declaration."""
        return self.scope.globals.classic


def item_of(declaration: tree.Declaration, namespace: str, scope: "LexicalScope") -> Item:
    is_type = not isinstance(declaration, tree.Callable)
    return Item(namespace, declaration.name.text, is_type, scope, lambda: declaration)


@define(eq=False, repr=False)
class NamespaceNode:
    """A node in the tree of namespaces. An alias makes one node the child of several."""

    name: str
    members: dict[str, Item] = field(factory=dict)
    children: dict[str, "NamespaceNode"] = field(factory=dict)
    exported: set[str] = field(factory=set)
    """The members, and the aliases among the children, that other packages can see."""
    inherited: Mapping[str, Item] = field(factory=dict)
    """What a qualified name finds here besides. Opening the namespace does not bring these in."""

    def descend(self, parts: Sequence[str]) -> "NamespaceNode | None":
        namespace = self
        for part in parts:
            child = namespace.children.get(part)
            if child is None:
                return None
            namespace = child
        return namespace

    def ensure(self, dotted: str) -> "NamespaceNode":
        """The descendant called `dotted`, which is created if it is missing."""
        namespace = self
        for part in filter(None, dotted.split(".")):
            if part not in namespace.children:
                name = f"{namespace.name}.{part}" if namespace.name else part
                namespace.children[part] = NamespaceNode(name)
            namespace = namespace.children[part]
        return namespace

    def descendants(self) -> list["NamespaceNode"]:
        """This namespace and all under it, each once, nearest first."""
        found, seen = [self], {self}
        for namespace in found:
            fresh = [child for child in namespace.children.values() if child not in seen]
            seen.update(fresh)
            found += dict.fromkeys(fresh)
        return found


@define(eq=False, repr=False)
class Globals:
    """What all the scopes of one package share: its namespaces, its dialect and its target."""

    root: NamespaceNode
    prelude: Sequence[Mapping[str, Item]]
    """The members of the namespaces that are open everywhere."""
    classic: bool
    profile: Configuration
    dropped: set[str] = field(factory=set)
    """The names of the declarations that `@Config` leaves out."""


@define(eq=False, repr=False)
class LexicalScope:
    globals: Globals
    parent: "LexicalScope | None" = None
    namespace: NamespaceNode | None = None
    """The namespace of which this is a block, if it is one."""
    items: dict[str, Item] = field(factory=dict)
    """What is imported by name, or declared in a block of statements."""
    opens: list[NamespaceNode] = field(factory=list)
    aliases: dict[str, list[NamespaceNode]] = field(factory=dict)
    incomplete: bool = False
    """Whether an import failed here. A missing name may be one of its, and is not reported."""

    def chain(self) -> Iterator["LexicalScope"]:
        scope: LexicalScope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def find(self, parts: Sequence[str], *, types_only: bool = False) -> list[Item]:
        """What the path `parts` can mean in the nearest scope that gives it a meaning."""
        for candidates in self._candidates(parts[:-1], parts[-1]):
            found = [item for item in candidates if item and (item.is_type or not types_only)]
            if found:
                return list(dict.fromkeys(found))
        return []

    def _candidates(self, qualifier: Sequence[str], name: str) -> Iterator[Sequence[Item | None]]:
        if qualifier:
            for namespaces in self.namespaces(qualifier):
                yield [each.members.get(name) or each.inherited.get(name) for each in namespaces]
            return
        for scope in self.chain():
            if name in scope.items:
                yield (scope.items[name],)
            if scope.namespace and name in scope.namespace.members:
                yield (scope.namespace.members[name],)
            yield [each.members[name] for each in scope.opens if name in each.members]
        yield [members[name] for members in self.globals.prelude if name in members]

    def namespaces(self, parts: Sequence[str]) -> Iterator[list[NamespaceNode]]:
        """The namespaces that `parts` can name, in groups of equal rank, nearest first."""
        for scope in self.chain():
            bases = [scope.namespace, *scope.opens] if scope.namespace else scope.opens
            found = [base.descend(parts) for base in bases]
            for length in range(1, len(parts) + 1):
                aliased = scope.aliases.get(".".join(parts[:length]), ())
                found += [base.descend(parts[length:]) for base in aliased]
            yield list(filter(None, found))
        yield list(filter(None, [self.globals.root.descend(parts)]))

    def visible(self) -> Iterator[Item]:
        """Every item that an unqualified name can reach."""
        for scope in self.chain():
            yield from scope.items.values()
            for namespace in filter(None, [scope.namespace, *scope.opens]):
                yield from namespace.members.values()
        for members in self.globals.prelude:
            yield from members.values()


def parts_of(path: tree.Path) -> list[str]:
    return [part.text for part in path.parts]

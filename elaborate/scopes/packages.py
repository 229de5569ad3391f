"""The namespaces of a package: its declarations, its dependencies' exports, and its imports."""

from collections.abc import Iterator, Mapping

from attrs import define, field

from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.scopes import errors
from qsharp_core.elaborate.scopes.config import is_enabled
from qsharp_core.elaborate.scopes.imports import bind_imports
from qsharp_core.elaborate.scopes.library import new_globals
from qsharp_core.elaborate.scopes.symbols import Globals, Item, LexicalScope, NamespaceNode, item_of
from qsharp_core.elaborate.syntax import tree
from qsharp_core.packages import Package, SourceFile


@define(eq=False, repr=False)
class Declared:
    """A package whose top-level names are all known."""

    globals: Globals
    items: list[Item] = field(factory=list)
    """Its own top-level declarations, in source order."""
    namespaces: dict[NamespaceNode, None] = field(factory=dict)
    """The namespaces that its files add to, in source order."""

    def offered(self, namespace: NamespaceNode) -> dict[str, Item]:
        """What a dependent sees of `namespace`. Classic Q# shows all that is not `internal`."""
        return {
            name: item
            for name, item in namespace.members.items()
            if name in namespace.exported
            or (self.globals.classic and not item.declaration.internal)
        }

    def outside(self) -> LexicalScope:
        """A scope that is in none of the package's namespaces, and opens them all."""
        return LexicalScope(self.globals, opens=list(self.namespaces))


def declare(
    package: Package,
    files: Mapping[SourceFile, tree.File],
    declared: Mapping[Package, Declared],
    findings: Findings,
    *,
    classic: bool,
    profile: Configuration,
) -> Declared:
    """Declare `package`, whose dependencies are all in `declared`."""
    result = Declared(new_globals(is_classic=classic, profile=profile))
    root = result.globals.root
    for alias, dependency in package.dependencies.items():
        _mount(declared[dependency], root.ensure(alias))
    others: list[tuple[LexicalScope, tree.Item]] = []
    for file in package.files:
        for name, items in _blocks(file, files[file]):
            namespace = root.ensure(name)
            result.namespaces[namespace] = None
            scope = LexicalScope(result.globals, namespace=namespace)
            for item in enabled(items, result.globals):
                if not isinstance(item, tree.Declaration):
                    others.append((scope, item))
                    continue
                result.items.append(new := item_of(item, name, scope))
                if (earlier := namespace.members.setdefault(new.name, new)) is not new:
                    findings.errors.append(errors.duplicate(item.name, earlier))
    bind_imports(others, findings)
    return result


def _blocks(file: SourceFile, parsed: tree.File) -> Iterator[tuple[str, list[tree.Item]]]:
    if loose := [item for item in parsed.items if not isinstance(item, tree.Namespace)]:
        yield file.namespace, loose
    for item in parsed.items:
        if isinstance(item, tree.Namespace):
            yield item.path.text, item.items


def enabled(items: list[tree.Item], shared: Globals) -> Iterator[tree.Item]:
    """The items that `@Config` keeps. The names of the rest are noted, to explain their absence."""
    for item in items:
        if not item.attributes or is_enabled(item.attributes, shared.profile):
            yield item
        elif isinstance(item, tree.Declaration):
            shared.dropped.add(item.name.text)


def _mount(dependency: Declared, base: NamespaceNode) -> None:
    """Copy what `dependency` offers to under `base`, which also stands for its namespace `Main`."""
    copies = {
        namespace: base if namespace.name == "Main" else base.ensure(namespace.name)
        for namespace in dependency.namespaces
    }
    for namespace, copy in copies.items():
        copy.members.update(dependency.offered(namespace))
        for name in namespace.exported & namespace.children.keys():
            aliased = namespace.children[name]
            copy.children[name] = copies.get(aliased, aliased)

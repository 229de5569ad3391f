"""`open`, `import` and `export`.

One of them may name what another brings in, in any order and across files. So they are tried in
rounds until a round binds nothing new, and those that are left then are errors.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.scopes import errors
from qsharp_core.elaborate.scopes.absent import report_absent
from qsharp_core.elaborate.scopes.suggestions import unknown_name, unknown_namespace
from qsharp_core.elaborate.scopes.symbols import Item, LexicalScope, NamespaceNode, parts_of
from qsharp_core.elaborate.syntax import tree


class _Open(NamedTuple):
    """`open path`, `open path as alias` or `import path.*`."""

    scope: LexicalScope
    path: tree.Path
    alias: str | None


class _Binding(NamedTuple):
    """The import or export of one item or namespace, under `name`."""

    scope: LexicalScope
    path: tree.Path
    name: tree.Name
    exported: bool


def bind_imports(items: Iterable[tuple[LexicalScope, tree.Item]], findings: Findings) -> None:
    """Give effect to the `open`, `import` and `export` items among `items`."""
    pending = [each for scope, item in items for each in _requests(scope, item, findings)]
    pending.sort(key=lambda request: isinstance(request, _Binding))
    while pending:
        left = [request for request in pending if not _attempt(request, findings)]
        if len(left) == len(pending):
            break
        pending = left
    for request in pending:
        _report(request, findings)


def _requests(
    scope: LexicalScope, item: tree.Item, findings: Findings
) -> Iterator[_Open | _Binding]:
    if isinstance(item, tree.Open):
        yield _Open(scope, item.path, item.alias.text if item.alias else None)
    elif isinstance(item, tree.Export) and scope.namespace is None:
        findings.errors.append(errors.LocalExport(item.span))
    elif isinstance(item, tree.Import | tree.Export):
        for each in item.items:
            if each.wildcard:
                yield _Open(scope, each.path, None)
            else:
                name = each.alias or each.path.parts[-1]
                yield _Binding(scope, each.path, name, isinstance(item, tree.Export))


def _attempt(request: _Open | _Binding, findings: Findings) -> bool:
    """Bind the request if its path can be found by now."""
    scope, parts = request.scope, parts_of(request.path)
    if isinstance(request, _Open):
        namespace = _namespace_to_open(scope, parts)
        if namespace is None:
            return False
        if namespace.inherited:
            findings.classic_names.append(request.path.span)
        opened = scope.aliases.setdefault(request.alias, []) if request.alias else scope.opens
        opened.append(namespace)
        return True
    if items := scope.find(parts):
        if len(items) > 1:
            findings.errors.append(errors.ambiguous(request.path, items))
        (_export if request.exported else _import)(request, items[0], findings)
        return True
    for namespaces in filter(None, scope.namespaces(parts)):
        _bind_namespace(request, namespaces[0], findings)
        return True
    return False


def _namespace_to_open(scope: LexicalScope, parts: list[str]) -> NamespaceNode | None:
    nested = scope.namespace.descend(parts) if scope.namespace else None
    return nested or scope.globals.root.descend(parts)


def _import(request: _Binding, item: Item, findings: Findings) -> None:
    scope, name = request.scope, request.name
    if scope.namespace:
        member = scope.namespace.members.get(name.text)
        reexported = member is item and item.namespace != scope.namespace.name
        if earlier := scope.items.get(name.text) or (None if reexported else member):
            findings.errors.append(errors.duplicate(name, earlier))
            return
    scope.items[name.text] = item


def _export(request: _Binding, item: Item, findings: Findings) -> None:
    namespace, name = request.scope.namespace, request.name
    assert namespace is not None
    earlier = namespace.members.setdefault(name.text, item)
    if earlier is not item:
        findings.errors.append(errors.duplicate(name, earlier))
    elif name.text in namespace.exported:
        findings.errors.append(errors.ExportedTwice(name.span, name.text))
    namespace.exported.add(name.text)


def _bind_namespace(request: _Binding, namespace: NamespaceNode, findings: Findings) -> None:
    scope, name = request.scope, request.name
    if not (request.exported and scope.namespace):
        scope.aliases.setdefault(name.text, []).append(namespace)
    elif scope.namespace.children.setdefault(name.text, namespace) is namespace:
        scope.namespace.exported.add(name.text)
    else:
        findings.errors.append(errors.Duplicate(name.span, name.text))


def _report(request: _Open | _Binding, findings: Findings) -> None:
    scope, path = request.scope, request.path
    if isinstance(request, _Open):
        if not report_absent(scope, path, findings):
            findings.errors.append(unknown_namespace(scope, path.span, path.text))
    elif request.exported and path.text in scope.globals.dropped:
        return
    else:
        findings.errors.append(unknown_name(scope, path, "name", ()))
    scope.incomplete = True

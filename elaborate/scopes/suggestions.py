"""The error for a name that is not found, with the likeliest way to mend it."""

from collections.abc import Iterable, Iterator

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.scopes import errors
from qsharp_core.elaborate.scopes.absent import LACKING
from qsharp_core.elaborate.scopes.library import only_classic
from qsharp_core.elaborate.scopes.symbols import LexicalScope, NamespaceNode, parts_of
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span


def unknown_name(
    scope: LexicalScope, path: tree.Path, kind: str, others: Iterable[str]
) -> Diagnostic:
    """`kind` is "name" or "type". `others` are the names in scope that are not items."""
    *qualifier, name = parts_of(path)
    if not qualifier:
        nearby = [item.name for item in scope.visible() if item.is_type or kind != "type"]
        advice = _elsewhere(scope, name) or _similar(name, [*others, *nearby])
    elif namespaces := [each for group in scope.namespaces(qualifier) for each in group]:
        nearby = [member for each in namespaces for member in (*each.members, *each.inherited)]
        advice = _elsewhere(scope, name) or _similar(name, nearby)
    elif len(qualifier) == 1 and (advice := _similar(qualifier[0], others)):
        return errors.UnknownName(path.parts[0].span, kind, qualifier[0], advice)
    else:
        return unknown_namespace(scope, path.span.to(path.parts[-2].span), ".".join(qualifier))
    if name in scope.globals.dropped:
        advice = f"`@Config` leaves `{name}` out under the {scope.globals.profile.name} profile"
    elif not scope.globals.classic and only_classic(name, scope.globals.profile):
        advice = f"`{name}` is in the classic library, and this program is modern Q#"
    elif scope.globals.classic and name in LACKING.split():
        advice = f"classic Q# has `{name}`, but qsc's library does not: declare it in the program"
    elif name == "Qubit" and kind == "name":
        advice = "to allocate a qubit, write `use q = Qubit();`"
    return errors.UnknownName(path.span, kind, path.text, advice)


def unknown_namespace(scope: LexicalScope, span: Span, name: str) -> Diagnostic:
    root = scope.globals.root
    names = [each.name for each in root.descendants()]
    names += _children(root.descend(name.split(".")[:-1]))
    advice = _similar(name, names)
    if scope.globals.classic and not advice:
        advice = "if it comes from a `PackageReference`, pass `--dependency PACKAGE=FOLDER`"
    return errors.UnknownName(span, "namespace", name, advice)


def _children(parent: NamespaceNode | None) -> Iterator[str]:
    if parent and parent.name:
        yield from (f"{parent.name}.{child}" for child in parent.children)


def _elsewhere(scope: LexicalScope, name: str) -> str:
    for namespace in scope.globals.root.descendants():
        if name in namespace.members and not scope.find([name]):
            if scope.globals.classic:
                return f"it is in `{namespace.name}`: add `open {namespace.name};`"
            return f"it is in `{namespace.name}`: add `import {namespace.name}.{name};`"
    return ""


def _similar(name: str, candidates: Iterable[str]) -> str:
    best = closest(name, candidates)
    return f"did you mean `{best}`?" if best else ""


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate of which `name` is most likely a misspelling, if any is near enough."""
    from difflib import get_close_matches  # only a faulty program pays for the import

    folded = {each.casefold(): each for each in candidates if each != name}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None

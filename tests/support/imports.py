"""The project's modules, and which of them import which."""

import ast
from functools import cache

from support.project import ROOT

LAYERS = {"qsharp_core": 0, "elaborate": 1, "backends": 1, "qsc": 2}
MODULES = sorted(
    path.relative_to(ROOT)
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*.py")
    if "generated" not in path.parts
)


@cache
def nodes(module):
    return list(ast.walk(ast.parse((ROOT / module).read_text("utf-8"))))


def imports(module):
    """Every dotted name that it imports, also inside a function or under `TYPE_CHECKING`."""
    for node in nodes(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def import_name(module):
    parts = module.with_suffix("").parts
    parts = parts if parts[0] == "qsharp_core" else ("qsharp_core", *parts)
    return ".".join(parts).removesuffix(".__init__")


def import_graph():
    """For each module, the project's modules that it imports.

    `from a import b` is an import of the module `a.b` if there is one, and otherwise of `a`.
    """
    known = {import_name(module): module for module in MODULES}
    graph = {}
    for name, module in known.items():
        targets = (each if each in known else each.rpartition(".")[0] for each in imports(module))
        graph[name] = {each for each in targets if each in known and each != name}
    return graph

"""The shape of the codebase: imports run one way, and only `qsc` meets the process."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from support.imports import LAYERS, MODULES, import_graph, imports, nodes

CHILD = Path("backends/verify/llvm/child.py")  # a process of its own, which LLVM may abort
PROCESS = {
    "sys.exit",
    "sys.stdout",
    "sys.stderr",
    "sys.argv",
    "os.environ",
    "os.getenv",
    "os._exit",
}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    for module in (each for each in MODULES if each.parts[0] == layer):
        for name in imports(module):
            top, second, *_ = [*name.split("."), ""]
            if top == "qsharp_core" and second in LAYERS and second != layer:
                assert LAYERS[second] < LAYERS[layer], f"{module} imports {name}"


def test_only_qsc_prints_exits_or_reads_the_environment():
    for module in (each for each in MODULES if each.parts[0] != "qsc" and each != CHILD):
        used = set(imports(module))
        for node in nodes(module):
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                used.add(f"{node.value.id}.{node.attr}")
            elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                used.add(node.func.id)
        assert not used & {*PROCESS, "print", "input"}, module


def test_no_module_imports_itself_by_way_of_others():
    """An import inside a function or under `TYPE_CHECKING` counts too: it only hides a cycle."""
    try:
        TopologicalSorter(import_graph()).prepare()
    except CycleError as error:
        pytest.fail("import cycle: " + " -> ".join(reversed(error.args[1])))

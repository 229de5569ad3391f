"""The library has QDK's names with QDK's types, and keeps to the layout that its loader reads."""

import re
from collections import Counter

import pytest

from qsharp_core import elaborate
from qsharp_core.typecheck import check_definition
from support.library_cases import CASES, LIBRARY, public_heads, text_of
from support.oracle import qsharp
from support.programs import compile_text

EXPORTS = {
    namespace: set(names)
    for namespace, *names in map(str.split, (CASES / "exports.txt").read_text().split("\n\n")[1:])
}


def test_no_namespace_is_invented():
    folders = [path for root in ("std", "qir") for path in (LIBRARY / root).iterdir()]
    assert {f"{path.parent.name}.{path.name}".lower() for path in folders} == {
        namespace.lower() for namespace in EXPORTS
    }


@pytest.mark.parametrize("namespace", EXPORTS)
def test_names_are_those_of_qdk(namespace):
    declared = r"^(?:function |operation |struct |export [\w.]+\.)(\w+)"
    assert set(re.findall(declared, text_of(namespace), re.MULTILINE)) == EXPORTS[namespace]


@pytest.mark.parametrize("namespace", EXPORTS)
def test_signatures_are_those_of_qdk(namespace):
    """Our head, put on a call of QDK's callable, is well typed; and no functor can be added."""
    qsharp.init()
    qsharp.eval("import Std.Math.ComplexPolar;")
    for name, head, call in public_heads(namespace):
        if name == "ConfigValue":  # QDK lets only literals be its arguments
            continue
        qsharp.eval(f"{head} {{ {call} }}")
        result = head.rpartition(") : ")[2]
        if head.startswith("operation") and result.startswith("Unit"):
            for functor, keyword in (("Adj", "Adjoint"), ("Ctl", "Controlled")):
                if functor not in result:
                    with pytest.raises(qsharp.QSharpError, match="MissingFunctor"):
                        body = f"let _ = {keyword} {namespace}.{name}; {call}"
                        qsharp.eval(f"{head} {{ body ... {{ {body} }} }}")


def test_every_name_can_be_imported():
    names = [f"{namespace}.{name}" for namespace, names in EXPORTS.items() for name in names]
    imports = "".join(f"import {name} as Alias{i};" for i, name in enumerate(names))
    assert compile_text(imports + "function Main() : Unit {}").entry.name == "Main"


@pytest.mark.parametrize("profile", ["unrestricted", "base", "adaptive"])
def test_every_declaration_elaborates_to_well_typed_core(profile):
    definitions = elaborate.library_definitions(profile)
    assert len(definitions) > sum(map(len, EXPORTS.values()))
    for definition in definitions:
        if profile == "unrestricted" or "@Config" in definition.span.source.text:
            check_definition(definition)


@pytest.mark.parametrize("roots", [("std", "qir"), ("classic",)])
def test_each_declaration_has_its_own_name_and_one_line_of_documentation(roots):
    declaration = re.compile(
        r"^((?:///.*\n)*)(@.*\n)?(?:internal )?(?:function|operation|struct|newtype) (\w+)",
        re.MULTILINE,
    )
    seen = Counter()
    for path in (path for root in roots for path in (LIBRARY / root).glob("*/*.qs")):
        for comment, attribute, name in declaration.findall(path.read_text("utf-8")):
            assert comment.count("\n") == 1, name
            seen[name, attribute, path.name in ("Opened.qs", "Earlier.qs")] += 1
    assert set(seen.values()) == {1}

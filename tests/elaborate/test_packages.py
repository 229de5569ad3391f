"""Namespaces across files and packages, entry points, profiles and directives."""

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate import Dialect
from qsharp_core.program import Mark
from qsharp_core.terms import Global
from qsharp_core.traverse import walk
from qsharp_core.types import INT, Cmd
from support.programs import compile_package, compile_text, errors_of, package_of

ONE = "function F() : Int { 1 }"


def callees(definition):
    nodes = walk(definition.value)
    return [node.definition.qualified_name for node in nodes if isinstance(node, Global)]


def main_calls(call, imports="", files=(), **dependencies):
    main = {"App.qs": f"{imports} function Main() : Int {{ {call}() }}"}
    return callees(compile_package(package_of(main | dict(files), **dependencies)).entry)


def rejection(*arguments, **options):
    with pytest.raises(Rejected) as rejected:
        main_calls(*arguments, **options)
    return str(rejected.value)


def test_an_export_may_name_what_a_later_file_exports():
    files = {"C.qs": "export B.G as K;", "B.qs": "export G; import A.In.F as G;", "A/In.qs": ONE}
    assert main_calls("K", "import C.*;", files) == ["A.In.F"]


def test_an_import_is_not_a_member_of_its_namespace():
    assert rejection("B.F", "", {"A.qs": ONE, "B.qs": "import A.F;"}) == "unknown name `B.F`"


def test_two_open_namespaces_clash_unless_they_share_the_item():
    both = "import A.*, B.*;"
    assert rejection("F", both, {"A.qs": ONE, "B.qs": ONE}) == "`F` could be `A.F` or `B.F`"
    assert main_calls("F", both, {"A.qs": ONE, "B.qs": "export A.F;"}) == ["A.F"]
    assert main_calls("F", f"{both} import B.F;", {"A.qs": ONE, "B.qs": ONE}) == ["B.F"]


def test_an_opened_namespace_hides_the_prelude():
    files = {"A.qs": "function H() : Int { 1 }"}
    assert main_calls("H", "open A;", files) == ["A.H"]


@pytest.mark.parametrize("namespace", ["Std.Canon", "Std.Core", "Microsoft.Quantum.Intrinsic"])
def test_what_a_program_adds_to_the_prelude_needs_no_import(namespace):
    added = {"A.qs": f"namespace {namespace} {{ {ONE} }}"}
    assert main_calls("F", "", added) == [f"{namespace}.F"]
    assert rejection("F") == "unknown name `F`"


def test_two_namespaces_of_the_prelude_may_clash():
    added = {"A.qs": "namespace Std.Canon { function H() : Int { 1 } }"}
    assert rejection("H", "", added) == "`H` could be `Std.Intrinsic.H` or `Std.Canon.H`"


def test_a_dependency_shows_only_its_exports_with_main_at_its_root():
    dependency = package_of(
        {"Main.qs": "export A.F as G, A as Short;", "A.qs": f"{ONE} export F;", "B.qs": ONE}
    )
    for call in ("Dep.G", "Dep.A.F", "Dep.Short.F"):
        assert main_calls(call, Dep=dependency) == ["A.F"]
    assert rejection("Dep.B.F", Dep=dependency) == "unknown name `Dep.B.F`"


def test_a_dependency_that_is_reached_twice_has_one_set_of_types():
    shared = package_of({"Main.qs": "struct S { A : Int } export S;"})
    left = package_of({"Main.qs": "function Get(s : X.S) : Int { s.A } export Get;"}, X=shared)
    text = "function Main() : Int { Left.Get(new Y.S { A = 1 }) }"
    program = compile_package(package_of({"App.qs": text}, Left=left, Y=shared))
    assert [each.qualified_name for each in program.definitions] == ["Main.Get", "App.Main"]


def test_a_classic_dependency_shows_all_that_is_not_internal():
    library = package_of({"L.qs": f"namespace L {{ {ONE} internal function G() : Int {{ 1 }} }}"})

    def calling(name):
        text = f"namespace App {{ open L; function Main() : Int {{ return {name}(); }} }}"
        return compile_package(
            package_of({"App.qs": text}, **{"": library}), dialect=Dialect.CLASSIC
        )

    assert callees(calling("F").entry) == ["L.F"]
    with pytest.raises(Rejected, match="unknown name `G`"):
        calling("G")


def test_intrinsics_need_different_names_across_namespaces():
    intrinsic = "operation Q() : Unit { body intrinsic; }"
    assert "already taken" in rejection("A.F", "", {"A.qs": ONE + intrinsic, "B.qs": intrinsic})


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("function Main() : Unit {} @EntryPoint() function Go() : Unit {}", "Go"),
        ("function Main() : Unit {} function Go() : Unit {}", "Main"),
        ("function Main(n : Int) : Unit {}", None),
        (
            "namespace A { function Main() : Unit {} } namespace B { function Main() : Unit {} }",
            None,
        ),
    ],
)
def test_the_entry_point(text, entry):
    found = compile_text(text).entry
    assert (found and found.name) == entry


def test_an_entry_expression_sees_every_namespace_and_has_its_own_type():
    text = f"namespace A.B {{ {ONE} function G() : Int {{ 1 }} }} namespace C {{ {ONE} }}"
    program = compile_text(text, entry="G() + C.F()")
    assert program.entry in program.definitions
    assert program.entry.type.result == Cmd(INT)
    assert callees(program.entry) == ["A.B.G", "C.F"]
    assert [error.code.name for error in errors_of(text, entry="F()")] == ["name-clash"]


@pytest.mark.parametrize(
    ("profile", "kept"),
    [("base", "BN"), ("adaptive", "AN"), ("unrestricted", "AU")],
)
def test_config_follows_the_profile(profile, kept):
    conditions = {"A": "Adaptive", "B": "Base", "N": "not Unrestricted", "U": "Unrestricted"}
    text = "".join(f"@Config({c}) function {name}() : Unit {{}}" for name, c in conditions.items())
    assert "".join(each.name for each in compile_text(text, profile=profile).definitions) == kept


def test_directives_find_what_they_stand_at():
    program = compile_text(
        """\
// qsc: kernel
@Test()
operation A() : Unit {
    // qsc: allow(qubit-unproven)
    for i in 0..1 {
    }
    let x = 1; // qsc: allow(qubit-clone)
}
operation B() : Unit {}
"""
    )
    assert [each.marks for each in program.definitions] == [{Mark.KERNEL, Mark.TEST}, set()]
    assert [(each.code, each.covers.text.strip()) for each in program.allowances] == [
        ("qubit-unproven", "for i in 0..1 {\n    }"),
        ("qubit-clone", "let x = 1; // qsc: allow(qubit-clone)"),
    ]

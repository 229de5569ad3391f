"""What a path stands for: projects, their dependencies, and loose files."""

import json
import os
from pathlib import Path

import pytest

from support.project import CLONE, SAFE

LIBRARY = "function Six() : Int { 6 }\nfunction Hidden() : Int { 0 }\nexport Six;"
GITHUB = {"github": {"owner": "some", "repo": "one", "ref": "v1", "path": "packages/lib"}}


@pytest.fixture
def app(write):
    def make(dependency, library_at="lib"):
        write("app/qsharp.json", json.dumps({"dependencies": {"Lib": dependency}}))
        write("app/src/Main.qs", "function Main() : Int { Lib.Six() * Deep.Parts.Seven() }")
        write("app/src/Deep/Parts.qs", "function Seven() : Int { 7 }")
        write(f"{library_at}/qsharp.json", "{}")
        write(f"{library_at}/src/Main.qs", LIBRARY)

    return make


def programs(outcome):
    return {each["path"]: each["ok"] for each in outcome.json["programs"]}


@pytest.mark.parametrize("path", ["app", "app/qsharp.json", "app/src", "app/src/Deep/Parts.qs"])
def test_any_path_into_a_project_stands_for_it(qsc, app, path):
    app({"path": "..\\lib"})
    assert qsc("run", path).out == "42\n"


def test_a_project_is_found_from_inside(qsc, app, monkeypatch):
    app({"path": "../lib"})
    monkeypatch.chdir("app/src/Deep")
    assert qsc("run", "Parts.qs").out == "42\n"


def test_a_dependency_shows_only_what_it_exports(qsc, app, write):
    app({"path": "../lib"})
    write("app/src/Main.qs", "function Main() : Int { Lib.Hidden() }")
    assert qsc("check", "app").status == 1


@pytest.mark.parametrize("copy", ["Lib=copy", "Lib=copy/packages/lib", "Some/One=copy"])
def test_a_github_dependency_needs_a_local_copy(qsc, app, copy):
    app(GITHUB, library_at="copy/packages/lib")
    refused = qsc("check", "app")
    assert refused.status == 2
    assert "is on GitHub" in refused.err
    assert "--dependency Lib=FOLDER" in refused.err
    assert qsc("run", "app", "--dependency", copy).out == "42\n"


@pytest.mark.parametrize(
    ("manifest", "complaint"),
    [
        ('{\n"files": [,]}', "app/qsharp.json:2:11"),
        ("[]", "must hold a JSON object"),
        ('{"files": "src"}', "must be a list of paths"),
        ('{"files": ["src/Gone.qs"]}', "`src/Gone.qs` does not exist"),
        ('{"dependencies": [1]}', "must map names"),
        ('{"dependencies": {"A": 1}}', "does not say where it is"),
        ('{"dependencies": {"A": {"path": "../gone"}}}', "`A` is missing"),
        ('{"dependencies": {"A": {"path": "."}}}', "depends on this project in turn"),
    ],
)
def test_a_faulty_manifest_is_named(qsc, write, manifest, complaint):
    write("app/qsharp.json", manifest)
    write("app/src/Main.qs", SAFE)
    outcome = qsc("check", "app")
    assert outcome.status == 2
    assert complaint in outcome.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_is_searched_in_a_stable_order(qsc, app, write, jobs):
    app({"path": "../lib"})
    for name in ["z.qs", "app/notes/Scratch.qs", ".hidden/a.qs", "node_modules/a.qs"]:
        write(name, CLONE)
    write("b.qs", SAFE)
    Path("cycle").symlink_to(".")
    outcome = qsc("check", ".", "--jobs", jobs, "--format", "json")
    assert list(programs(outcome).items()) == [
        ("app/notes/Scratch.qs", False),
        ("app/qsharp.json", True),
        ("b.qs", True),
        ("lib/qsharp.json", True),
        ("z.qs", False),
    ]
    assert (outcome.status, outcome.json["obligations"]["refuted"]) == (1, 2)


def test_files_of_one_project_are_checked_once(qsc, app):
    app({"path": "../lib"})
    outcome = qsc("check", "app/src/Main.qs", "app/src/Deep/Parts.qs", "--format", "json")
    assert programs(outcome) == {"app/qsharp.json": True}


def test_an_unreadable_file_does_not_hide_the_others(qsc, write):
    outcome = qsc("check", "gone.qs", write("a.qs", CLONE), "--format", "json")
    assert (outcome.status, outcome.codes) == (2, ["unreadable", "qubit-clone"])


def test_a_search_gets_past_what_is_no_source(qsc, write, monkeypatch):
    for name in ["a.qs/in.qs", "b.csproj/in.qs", "c/qsharp.json/in.qs", "closed/in.qs"]:
        write(name, SAFE)
    Path("loop.qs").symlink_to("loop.qs")
    os.mkfifo("pipe.qs")
    scandir = os.scandir

    def unless_closed(path):  # permissions would not stop a test that runs as root
        if Path(path).name == "closed":
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", unless_closed)
    outcome = qsc("check", ".", "-j1", "--format", "json")
    assert outcome.codes == ["unreadable", "unreadable"]
    assert programs(outcome) == {
        "a.qs/in.qs": True,
        "b.csproj/in.qs": True,
        "c/qsharp.json/in.qs": True,
        "closed": False,
        "loop.qs": False,
    }


@pytest.mark.parametrize(
    "file", ["new/src/.drafts/a.qs", "new/src/node_modules/a.qs", "old/.a.qs", "old/drafts/a.qs"]
)
def test_a_named_file_that_its_project_leaves_out_is_still_checked(qsc, write, file):
    write("new/qsharp.json", "{}")
    write("new/src/Main.qs", SAFE)
    write("old/Old.csproj", '<Project><QSharpCompile Remove="drafts/**" /></Project>')
    write("old/Main.qs", SAFE)
    assert qsc("check", write(file, CLONE), "--format", "json").codes == ["qubit-clone"]


def test_a_link_into_a_project_stands_for_it(qsc, app):
    app({"path": "../lib"})
    Path("a").symlink_to("app/src")
    assert list(programs(qsc("check", ".", "-j1", "--format=json")).values()) == [True, True]


def test_a_csproj_includes_by_pattern(qsc, write):
    item = r'<QSharpCompile Include="..\common\**\*.qs" Exclude="..\common\Old.qs" />'
    write("app/App.csproj", f"<Project><ItemGroup>{item}</ItemGroup></Project>")
    write("app/Main.qs", "namespace App { function Main() : Int { return Lib.Six(); } }")
    write("common/deep/Six.qs", "namespace Lib { function Six() : Int { return 6; } }")
    write("common/Old.qs", "not Q#")
    assert qsc("run", "app").out == "6\n"


def test_a_search_finds_an_extension_in_capitals(qsc, write):
    write("MAIN.QS", CLONE)
    assert qsc("check", ".", "--format", "json").codes == ["qubit-clone"]


def test_a_folder_without_programs_proves_nothing(qsc):
    assert qsc("check", ".").status == 2


def test_a_build_needs_one_program(qsc, write):
    write("a.qs", SAFE)
    write("b.qs", SAFE)
    assert "2 separate programs" in qsc("build", ".").err


def test_a_csproj_gathers_its_folder_and_its_references(qsc, write):
    write(
        "app/App.csproj",
        r"""<Project Sdk="Microsoft.Quantum.Sdk/0.28.302812"><ItemGroup>
          <ProjectReference Include="..\lib\Lib.csproj" />
          <QSharpCompile Remove="drafts\**" />
        </ItemGroup></Project>""",
    )
    write(
        "app/Program.qs",
        """namespace App { open Lib; @EntryPoint() operation Go() : Int {
             using (q = Qubit()) { return Six(); } } }""",
    )
    write("lib/Lib.csproj", "<Project />")
    write("lib/deep/Six.qs", "namespace Lib { function Six() : Int { return 6; } }")
    for ignored in ["app/obj/Generated.qs", "app/drafts/Old.qs", "app/inner/Other.qs"]:
        write(ignored, "not Q#")
    write("app/inner/Inner.csproj", "<Project />")
    assert qsc("run", "app").out == qsc("run", "app/Program.qs").out == "6\n"


def test_a_circuit_file_is_an_operation(qsc, write):
    def wires(*ids):
        return [{"qubit": each} for each in ids]

    parts = [
        {"kind": "unitary", "gate": "Rx", "args": ["2 * π / 2"], "targets": wires(1)},
        {"kind": "unitary", "gate": "X", "targets": wires(2), "controls": wires(1)},
        {"kind": "ket", "gate": "0", "targets": wires(1)},
        *(
            {
                "kind": "measurement",
                "gate": "Measure",
                "qubits": wires(each),
                "results": [{"qubit": each, "result": 0}],
            }
            for each in (2, 1)
        ),
    ]
    grid = [{"components": [part]} for part in parts]
    circuit = {"componentGrid": grid, "qubits": [{"id": each} for each in range(3)]}
    write("app/qsharp.json", "{}")
    write("app/src/Drawn.qsc", json.dumps({"version": 1, "circuits": [circuit]}))
    write("app/src/Main.qs", "operation Main() : Result[] { use q = Qubit[3]; Drawn.Drawn(q) }")
    assert qsc("run", "app").out == "[Zero, One]\n"
    write("app/src/Drawn.qsc", '{"circuits": [{}]}')
    assert qsc("check", "app", "--format", "json").codes == ["project"]


@pytest.mark.parametrize("root", ["qsharp.json", "App.csproj"])
def test_check_and_test_descend_beneath_a_project_and_run_does_not(qsc, write, root):
    write(root, "")
    write("src/Main.qs", "function Main() : Int { 1 }")
    write("tests/qsharp.json" if root == "qsharp.json" else "tests/Tests.csproj", "")
    write("tests/src/T.qs", "@Test() function Passes() : Unit {}")
    assert len(qsc("test", ".", "--format", "json").json["tests"]) == 1
    write("tests/src/T.qs", CLONE)
    assert list(programs(qsc("check", ".", "--format", "json")).values()) == [True, False]
    assert qsc("check", root).status == 0
    assert qsc("run", ".").out == "1\n"


def test_a_loose_file_beneath_a_project_is_checked_unless_a_project_compiles_it(qsc, write):
    write("qsharp.json", "")
    write("src/Main.qs", SAFE)
    write("samples/Loose.qs", CLONE)
    write("shared/Part.qs", "namespace A { function F() : Int { G() } }")
    write("tool/qsharp.json", '{"files": ["../shared/Part.qs"]}')
    write("tool/src/G.qs", "namespace A { function G() : Int { 1 } }")
    assert programs(qsc("check", ".", "-j1", "--format", "json")) == {
        "qsharp.json": True,
        "samples/Loose.qs": False,
        "tool/qsharp.json": True,
    }


def test_a_csproj_counts_if_it_brings_in_sources_of_its_own(qsc, write):
    write("code/Main.qs", CLONE)
    write(
        "app/App.csproj",
        '<Project><ItemGroup><QSharpCompile Include="../code/*.qs" /></ItemGroup></Project>',
    )
    write("host/Host.csproj", "<Project />")
    assert programs(qsc("check", ".", "--format", "json")) == {"app/App.csproj": False}


LINK = """@Config({0}) operation Link(q : Qubit) : Unit {{ CNOT(q, q); }}
@Config(not {0}) operation Link(q : Qubit) : Unit {{}}
@EntryPoint({1}) operation Main() : Unit {{ use q = Qubit(); Link(q); }}"""


@pytest.mark.parametrize(
    ("in_manifest", "in_source", "clones_under", "codes"),
    [
        (None, "", "Base", []),
        ("Base", "", "Base", ["qubit-clone"]),
        (None, "Base", "Base", ["qubit-clone"]),
        ("adaptive_ri", "", "FloatingPointComputations", []),
        ("adaptive_rif", "", "FloatingPointComputations", ["qubit-clone"]),
        ("base", "Unrestricted", "Base", ["project", "qubit-clone"]),
        ("bse", "", "Base", ["project"]),
    ],
)
def test_the_declared_profile_picks_what_is_checked(
    qsc, write, in_manifest, in_source, clones_under, codes
):
    write("qsharp.json", json.dumps({"targetProfile": in_manifest}))
    write("src/Main.qs", LINK.format(clones_under, in_source))
    assert qsc("check", ".", "--format", "json").codes == codes


@pytest.mark.parametrize("command", ["check", "build", "run", "test"])
def test_a_warning_passes_unless_warnings_are_denied(qsc, write, command):
    write("qsharp.json", '{"targetProfile": "fast"}')
    write("src/Main.qs", SAFE + "@Test() function Passes() : Unit {}")
    for flags, status, severity in [([], 0, "warning"), (["--deny-warnings"], 1, "error")]:
        outcome = qsc(command, ".", *flags, "--format", "json")
        (found,) = outcome.json["diagnostics"]
        assert (outcome.status, found["severity"]) == (status, severity)
        assert programs(outcome) == {"qsharp.json": status == 0}

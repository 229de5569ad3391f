"""Which files a `.csproj` compiles, and that none is left out in silence."""

from pathlib import Path

import pytest

from qsharp_core.diagnostics import Rejected, Severity
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import InputError
from qsharp_core.qsc.inputs.msbuild import project_files, read_project

APP = Path("app/App.csproj")
CALL = "$([System.String]::Copy('x'))"


def put(name, text=""):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


@pytest.fixture(autouse=True)
def _sources(tmp_path, monkeypatch):
    """The project has `A` and `B` by default. Each file's name is one letter."""
    monkeypatch.chdir(tmp_path)
    for name in ["app/A", "app/sub/B", "app/obj/O", "my lib/L", "shared/S", "shared/deep/T"]:
        put(f"{name}.qs")


def project(body):
    return f"<Project>{body}</Project>"


def read(body, **copies):
    """The names of the files that are compiled, and the warnings."""
    put(APP, project(body))
    files, warnings = read_project(APP, Limits(), copies)
    assert all(each.severity is Severity.WARNING for each in warnings)
    return "".join(sorted(file.stem for file in files)), [each.message for each in warnings]


def item(action, paths, condition="", kind="QSharpCompile"):
    return f'<ItemGroup><{kind} {action}="{paths}" Condition="{condition}" /></ItemGroup>'


def define(name, value, condition=""):
    return f'<PropertyGroup><{name} Condition="{condition}">{value}</{name}></PropertyGroup>'


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("true", True),
        ("'$(Mode)' == 'FAST'", True),
        ("$(mode) != fast", False),
        ("'$(Mode)|x' == 'slow|x' Or !('a' == 'b')", True),
        ("true or true and false", True),
        ("'on' == 'True' and '1.0' == '1' and 10 > 9", True),
        ("Exists('sub\\B.qs') and !Exists('none') and !Exists('')", True),
        ("HasTrailingSlash('$(MSBuildThisFileDirectory)')", True),
        ("'$(MSBuildProjectName)' != 'App'", False),
        (f"false and '{CALL}' == 'x'", False),
        ("'$(Configuration)' == 'Release' or true", True),
    ],
)
def test_a_condition_that_the_project_settles(condition, holds):
    mode = define("Mode", "fast")
    assert read(item("Remove", "A.qs", condition) + mode) == ("B" if holds else "AB", [])
    assert read(mode + item("Include", "../shared/S.qs", condition)) == ("AB" + "S" * holds, [])


@pytest.mark.parametrize(
    "condition",
    [
        f"'{CALL}' == 'x'",
        f"!('{CALL}' == 'x')",
        "'@(A)' == ''",
        "$(None)",
        "'a' ==",
        "a > b",
        "(" * 9,
    ],
)
def test_a_condition_that_cannot_be_evaluated_keeps_its_files(condition):
    body = item("Remove", "A.qs", condition) + item("Include", "../shared/S.qs", condition)
    assert read(body) == ("ABS", [])


@pytest.mark.parametrize(
    ("body", "files"),
    [
        (item("Remove", "*.qs"), "B"),
        (item("Remove", "**\\B.qs; ./?.qs"), ""),
        (item("Remove", "$(MSBuildProjectDirectory)/sub/**"), "A"),
        (item("Remove", "**/*.qs") + item("Include", "A.qs"), "A"),
        (item("Remove", "A.qs", "'$(Configuration)' == 'Release'"), "AB"),
        (item("Remove", f"{CALL}A.qs"), "AB"),
        (item("Remove", "A.qs", kind="None"), "AB"),
        (f'<Target Name="T">{item("Remove", "A.qs")}</Target>', "AB"),
        (f'<Target Name="T">{item("Include", "../shared/S.qs")}</Target>', "ABS"),
        (f"<!-- {item('Remove', 'A.qs')} -->", "AB"),
        (item("Include", "..\\shared\\*.qs"), "ABS"),
        (item("Include", "../SHARED/**/*.qs"), "ABST"),
        (item("Include", "../my%20lib/L.qs"), "ABL"),
        (item("Include", "**/*.qs;sub/*.none"), "AB"),
        (item("Include", "obj/O.qs"), "ABO"),
        (item("Include", '../shared/**" Exclude="../shared/*.qs;$(None)'), "ABT"),
        (define("D", "../shared", "'$(D)' == ''") + item("Include", "$(D)/S.qs"), "ABS"),
        (define("D", "$(D);A.qs") + define("D", "$(D);sub/B.qs") + item("Remove", "$(D)"), ""),
        (item("Include", "../shared/S.qs", kind="More") + item("Include", "@(More)"), "ABS"),
        (
            f'<Choose><When Condition="false">{item("Remove", "A.qs")}</When>'
            f'<When Condition="true">{item("Remove", "sub/*")}</When>'
            f"<Otherwise>{item('Remove', 'A.qs')}</Otherwise></Choose>",
            "A",
        ),
        ('<Import Project="none.props" Condition="Exists(\'none.props\')" />', "AB"),
        ('<Import Project="$(MSBuildToolsPath)\\Microsoft.CSharp.targets" />', "AB"),
    ],
)
def test_files_of_a_project(body, files):
    assert read(body) == (files, [])


@pytest.mark.parametrize(
    ("body", "files", "warning"),
    [
        (item("Remove", "A.qs", "'$(Configuration)' == 'Debug'"), "B", "`A.qs` is part"),
        (item("Remove", "**", "'$(CI)' != 'true'"), "", "`A.qs` and 1 more are part"),
        (item("Include", "../shared/S.qs", "'$(OS)' == 'Unix'"), "AB", "`../shared/S.qs` is"),
        (
            define("Lean", "true", "'$(Platform)' == 'AnyCPU'") + item("Remove", "A.qs", "$(Lean)"),
            "B",
            "`A.qs` is part",
        ),
        (item("Include", "$(None)"), "AB", "cannot evaluate `$(None)`"),
        (item("Include", "$(None)/**/*.qs"), "AB", "cannot evaluate"),
        (item("Include", "$(None)../shared/S.qs"), "ABS", "depends on the build"),
        (item("Include", f"{CALL}/S.qs"), "AB", "cannot evaluate"),
        (item("Include", "@(None->'%(Filename).qs')"), "AB", "cannot evaluate"),
        (item("Include", "Gone.qs"), "AB", "cannot find `Gone.qs`"),
        (item("Include", "../gone/*.qs"), "AB", "cannot find"),
        (item("Include", "../Gone.csproj", kind="ProjectReference"), "AB", "cannot find"),
        ('<Import Project="gone.props" />', "AB", "cannot find the import `gone.props`"),
        (define("D", "x") + define("D", "$(D)$(D)") * 60 + item("Include", "$(D)"), "AB", "$(D)"),
    ],
)
def test_what_may_be_left_out_is_a_warning(body, files, warning):
    found, [message] = read(body)
    assert found == files
    assert warning in message


def test_imports_are_followed_from_their_own_folder():
    above = (
        "$([MSBuild]::GetPathOfFileAbove('Directory.Build.props', '$(MSBuildThisFileDirectory)..'))"
    )
    put("Directory.Build.props", project(define("Root", "$(MSBuildThisFileDirectory)")))
    put("app/Directory.Build.props", project(f'<Import Project="{above}" />'))
    put("Directory.Build.targets", project(item("Remove", "A.qs")))
    put("shared/a.props", project('<Import Project="*.props" />'))
    put("shared/b.props", project(item("Include", "$(Root)shared/S.qs;../my lib/L.qs")))
    assert read('<Import Project="..\\shared\\a.props" />') == ("BLS", [])


def test_an_import_of_another_configuration_is_a_warning():
    put("more.props", project(item("Include", "../shared/S.qs") + item("Remove", "A.qs")))
    files, [message] = read("""<Import Project="../more.props" Condition="'$(A)' == 'b'" />""")
    assert files == "AB"
    assert "`../shared/S.qs`" in message


def test_a_diagnostic_points_at_its_line():
    put(APP, f'\n<?xml version="1.0" encoding="utf-16"?>\n<Project>\n{item("Include", "G.qs")}')
    with pytest.raises(Rejected, match="not valid XML"):
        project_files(APP, Limits())
    put(APP, APP.read_text() + "\n</Project>")
    assert [each.span.line for each in read_project(APP, Limits(), {}).warnings] == [4]


def test_a_local_copy_supplies_a_package():
    reference = item("Include", "Gates", kind="PackageReference")
    assert read(reference) == ("AB", [])
    assert read(reference, gates=Path("shared"), other=Path("my lib")) == ("ABST", [])
    put("shared/deep/Any.csproj", project(define("PackageId", "Gates")))
    for copy in ("shared", "shared/deep", "shared/deep/Any.csproj"):
        assert read(reference, Gates=Path(copy)) == ("ABT", [])
    with pytest.raises(InputError, match="there is no `gone`"):
        read(reference, Gates=Path("gone"))


@pytest.mark.parametrize(
    "reference",
    [
        item("Include", "Gates", kind="PackageReference"),
        item("Include", "..\\shared\\bin\\Gates.dll", kind="Reference"),
    ],
)
def test_a_project_of_the_same_repository_supplies_its_package(reference):
    put("shared/Gates.csproj")
    put(".git/HEAD")
    assert read(reference) == ("ABST", [])
    assert read(reference, Gates=Path("my lib")) == ("ABL", [])
    assert len(project_files(APP, Limits())) == 2


def test_the_command_supplies_a_package_and_shows_a_warning(qsc):
    put(APP, project(item("Include", "Six", kind="PackageReference") + item("Include", "Gone.qs")))
    put("app/A.qs", "namespace App { open Lib; function Main() : Int { return Six(); } }")
    put("shared/S.qs", "namespace Lib { function Six() : Int { return 6; } }")
    assert "--dependency PACKAGE=FOLDER" in qsc("run", "app").err
    outcome = qsc("run", "app", "--dependency", "Six=shared")
    assert (outcome.status, outcome.out) == (0, "6\n")
    assert "cannot find `Gone.qs`" in outcome.err

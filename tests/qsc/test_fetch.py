"""`--fetch`, with git told to find github.com in a local folder and to use no other transport."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from qsharp_core import qsc as api


def library(value):
    return f"function Value() : Int {{ {value} }}\nexport Value;"


def on_github(**changes):
    return {"github": {"owner": "some", "repo": "one", "ref": "v1", "path": "lib", **changes}}


@pytest.fixture
def publish(write, tmp_path, monkeypatch):
    """Commits files to a repository on the stand-in for GitHub, and gives the commit's hash."""
    write(
        "gitconfig",
        f'[url "{(tmp_path / "hub").as_uri()}/"]\ninsteadOf = https://github.com/\n'
        "[user]\nname = test\nemail = test@example.invalid\n",
    )
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")

    def commit(files, repository="some/one", tag="v1"):
        for name, content in files.items():
            write(f"hub/{repository}/{name}", content)
        script = f"git init -qb main; git add .; git commit -qm m; git tag -f {tag} >&2"
        line, folder = f"{script}; git rev-parse HEAD", tmp_path / "hub" / repository
        return subprocess.check_output(line, shell=True, cwd=folder, text=True).strip()

    return commit


@pytest.fixture
def first(publish):
    return publish({"lib/qsharp.json": "{}", "lib/src/Main.qs": library(1)})


@pytest.fixture
def run(qsc, write):
    def run_with(dependency, *flags):
        write("app/qsharp.json", json.dumps({"dependencies": {"Lib": dependency}}))
        write("app/src/Main.qs", "function Main() : Int { Lib.Value() }")
        return qsc("run", "app", *flags)

    return run_with


def test_a_pinned_ref_is_fetched_once_and_only_when_asked(run, publish, first):
    publish({"lib/src/Main.qs": library(2)}, tag="v2")
    pinned = [on_github(ref=ref) for ref in ("v1", first, first[:7])]
    refused = run(pinned[0])
    assert (refused.status, "--fetch" in refused.err) == (2, True)
    assert [run(each, "--fetch").out for each in pinned] == ["1\n"] * 3
    shutil.rmtree("hub")
    assert [run(each, "--fetch").out + run(each).out for each in pinned] == ["1\n1\n"] * 3


def test_a_branch_is_followed_by_each_fetch(run, publish, first):
    assert run(on_github(ref="main"), "--fetch").out == "1\n"
    publish({"lib/src/Main.qs": library(2)})
    assert run(on_github(ref="main")).out == "1\n"
    assert run(on_github(ref="main"), "--fetch").out == "2\n"


def test_the_dependencies_of_a_dependency_are_found(run, publish, first):
    needs = {"Far": on_github(), "Near": {"path": "../near"}}
    files = {
        "lib/qsharp.json": json.dumps({"dependencies": needs}),
        "lib/src/Main.qs": library("Far.Value() + Near.Value()").encode("utf-16"),
        "near/qsharp.json": "{}",
        "near/src/Main.qs": library(10),
    }
    publish(files, "some/two")
    assert run(on_github(repo="two", path="/lib"), "--fetch").out == "11\n"


def test_a_finding_in_a_dependency_names_its_repository(run, publish):
    publish({"lib/qsharp.json": "{}", "lib/src/Main.qs": library("true")})
    assert "--> some/one@v1/lib/src/Main.qs:1:" in run(on_github(), "--fetch").err


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"owner": ".."}, "not the name of a repository"),
        ({"repo": ".."}, "not the name of a repository"),
        ({"repo": "one/../two"}, "not the name of a repository"),
        ({"ref": "--help"}, "not the name of a commit"),
        ({"ref": "main:other"}, "not the name of a commit"),
        ({"ref": "v1\n"}, "not the name of a commit"),
        ({"ref": ""}, "has no `ref`"),
        ({"ref": "v9"}, "git says"),
        ({"ref": "abcdef1"}, "git says"),
        ({"repo": "gone"}, "git says"),
        ({"path": "../.."}, "is outside some/one@v1"),
        ({"path": "gone"}, "there is no `some/one@v1/gone/qsharp.json`"),
    ],
)
def test_a_bad_name_is_explained(run, first, changes, complaint):
    outcome = run(on_github(**changes), "--fetch")
    assert outcome.status == 2
    assert complaint in outcome.err


@pytest.mark.parametrize("way", ["files", "dependency", "link"])
def test_a_fetched_project_reads_nothing_outside_its_repository(run, publish, write, way):
    write("private/qsharp.json", "{}")
    private = os.path.abspath(write("private/src/Main.qs", library(7)))
    manifest = {
        "files": {"files": [private]},
        "dependency": {"dependencies": {"P": {"path": os.path.abspath("private")}}},
        "link": {},
    }[way]
    write("hub/some/one/lib/src/Other.qs", "")
    Path("hub/some/one/lib/src/Main.qs").symlink_to(private)
    publish({"lib/qsharp.json": json.dumps(manifest)})
    outcome = run(on_github(), "--fetch")
    assert outcome.out == ""
    assert ("unknown name" if way == "link" else "is outside") in outcome.err


def test_a_fetch_needs_no_cache_and_mends_a_damaged_one(run, first, cache_folder):
    assert run(on_github(), "--fetch", "--no-cache").out == "1\n"
    assert api.check("app", fetch=True).ok
    assert not cache_folder.exists()
    run(on_github(), "--fetch")
    for file in cache_folder.iterdir():
        file.write_bytes(file.read_bytes().replace(b"{ 1 }", b"{ 2 }"))
    assert run(on_github(), "--fetch").out == "1\n"


def test_a_fetch_inside_a_git_hook_leaves_that_repository_alone(run, first, monkeypatch):
    os.mkdir("objects")
    monkeypatch.setenv("GIT_OBJECT_DIRECTORY", os.path.abspath("objects"))
    assert run(on_github(), "--fetch").out == "1\n"
    assert not os.listdir("objects")


def test_a_missing_git_is_named(run, first, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "git is not installed" in run(on_github(), "--fetch").err

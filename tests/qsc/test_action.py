"""The scripts of the GitHub action, run as a runner runs them."""

import json
import os
import re
import subprocess
import tomllib
from textwrap import dedent

import pytest

from support.project import CLONE, QSC, ROOT

INSTALL, CHECK = map(
    dedent, re.findall(r"run: \|\n((?: {8}.*\n)+)", (ROOT / "action.yml").read_text())
)

# It stands in for Python: `-m venv` makes a folder of commands, and `-m pip` only takes notes.
PYTHON = """#!/bin/sh
if [ "$2" = venv ]; then mkdir -p "$3/bin"; cp "$0" "$3/bin/python"; touch "$3/bin/pip" "$3/bin/qsc"
else echo "$*" >> pip.log; fi
"""


def step(script, folder, **variables):
    line = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.run(line, cwd=folder, env=os.environ | variables, capture_output=True)


@pytest.mark.parametrize("install", ["full", "check"])
def test_the_installation_exposes_qsc_alone(tmp_path, write, install):
    (tmp_path / write("python", PYTHON)).chmod(0o755)
    done = step(
        INSTALL,
        tmp_path,
        PYTHON="./python",
        QSC_INSTALL=install,
        RUNNER_TEMP=str(tmp_path / "my temp"),
        GITHUB_PATH="path",
        GITHUB_OUTPUT="output",
    )
    assert done.returncode == 0
    (folder,) = (tmp_path / "path").read_text().splitlines()
    assert os.listdir(folder) == ["qsc"]
    assert ("--no-deps" in (tmp_path / "pip.log").read_text()) == (install == "check")


def test_one_check_gives_annotations_and_a_log_despite_a_broken_project(tmp_path, write):
    write("my code/a.qs", CLONE)
    write("my code/broken/qsharp.json", "{")
    done = step(
        CHECK,
        tmp_path,
        PATH=os.path.dirname(QSC) + os.pathsep + os.environ["PATH"],
        QSC_PATH="my code",
        QSC_ARGS="--allow qubit-unproven",
        QSC_SARIF="my reports/qsc.sarif",
    )
    assert done.returncode == 2
    assert done.stdout.startswith(b"::error file=my code/a.qs,line=4,")
    (run,) = json.loads((tmp_path / "my reports/qsc.sarif").read_text())["runs"]
    assert [result["ruleId"] for result in run["results"]] == ["qubit-clone", "project"]
    assert run["invocations"] == [{"executionSuccessful": True, "exitCode": 2}]


def test_the_small_installation_has_the_versions_of_the_full_one():
    full = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    small = re.findall(r"(?m)^\w.*", (ROOT / "requirements-check.txt").read_text())
    assert set() < set(small) < set(full)

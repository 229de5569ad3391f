import gc
import json
from typing import NamedTuple
from uuid import uuid4

import pytest

# The tests keep large trees and libraries alive, which frequent collections would search in vain.
gc.set_threshold(50_000, 20, 100)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def codes(self):
        return [diagnostic["code"] for diagnostic in self.json["diagnostics"]]


@pytest.fixture(autouse=True)
def cache_folder(monkeypatch, tmp_path_factory):
    """Each test has an empty cache of its own, and none touches the user's."""
    home = tmp_path_factory.getbasetemp() / "caches" / uuid4().hex
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    return home / "qsc"


@pytest.fixture(autouse=True, scope="session")
def _cache_of_shared_fixtures(tmp_path_factory):
    """A fixture that several tests share is set up before `cache_folder` is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def qsc(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder."""
    from qsharp_core.qsc.cli import execute

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QSC_TRACEBACK", "1")

    def run(*line):
        status = execute([str(word) for word in line])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Writes a file under the test's folder, and gives its name back."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write_file

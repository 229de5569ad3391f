"""The two editors that the manual sets up."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from qsharp_core.qsc.version import VERSION
from support.project import QSC, ROOT

PAGE = (ROOT / "docs/editor.md").read_text("utf-8")
PROGRAM = """\
operation Pair(a : Qubit, b : Qubit) : Unit { CNOT(a, b); }
operation Main() : Unit {
    use (left, right) = (Qubit(), Qubit());
    Pair(left, right);
}
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim_with_the_manuals_configuration(tmp_path, write):
    (configuration,) = re.findall(r"(?ms)^```lua\n(.*?)^```", PAGE)
    write("init.lua", configuration)
    write("Main.qs", PROGRAM)
    shutil.copy(Path(__file__).with_name("drive_neovim.lua"), tmp_path)
    folders = {f"XDG_{each}_HOME": str(tmp_path) for each in ("CACHE", "CONFIG", "DATA", "STATE")}
    subprocess.run(
        ["nvim", "--headless", "-n", "-u", "init.lua", "-c", "luafile drive_neovim.lua"],
        cwd=tmp_path,
        env=os.environ | folders | {"PATH": f"{Path(QSC).parent}{os.pathsep}{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        timeout=300,
        check=True,
    )
    seen = json.loads((tmp_path / "seen.json").read_text("utf-8"))
    assert "problem" not in seen
    assert (seen["code"], seen["underlined"]) == ("qubit-clone", "left")
    assert "`a` and `b` are different qubits" in seen["hover"]
    assert seen["fixed"] == '    Message("é😀"); CNOT(left, left); // qsc: allow(qubit-clone)'


def test_the_extension_has_qscs_version_and_its_settings_are_documented():
    manifest = json.loads((ROOT / "editors/vscode/package.json").read_text("utf-8"))
    assert manifest["version"] == VERSION
    for name, setting in manifest["contributes"]["configuration"]["properties"].items():
        assert f"| `{name}` | `{json.dumps(setting['default'])}` |" in PAGE

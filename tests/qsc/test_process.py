"""The command as a process: terminals, signals, broken streams, and what it loads."""

import os
import pty
import signal
import subprocess
import sys
from functools import partial

import pytest

from support.project import QSC, SAMPLES


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_at_a_terminal(no_color, coloured):
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run([QSC, "check", SAMPLES / "Bell.qs"], stdout=theirs, env=environment, check=True)
    assert (b"\x1b[" in os.read(ours, 4096)) == coloured


@pytest.mark.parametrize("ending", ["closed pipe", "ctrl-c"])
def test_an_endless_run_ends_quietly(tmp_path, ending):
    (tmp_path / "a.qs").write_text('function Main() : Unit { while true { Message("more"); } }')
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A job in the background inherits an ignored Ctrl-C.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([QSC, "run", tmp_path / "a.qs"], preexec_fn=heed, **pipes) as process:
        assert process.stdout.readline() == b"more\n"
        if ending == "ctrl-c":
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == {"closed pipe": 141, "ctrl-c": 130}[ending]


def test_check_loads_no_heavy_library():
    script = (
        "import sys; from qsharp_core.qsc.cli import execute; assert not execute(sys.argv[1:]);"
        "assert not {'z3', 'llvmlite', 'qiskit', 'qiskit_aer', 'numpy'} & set(sys.modules)"
    )
    programs = [SAMPLES / name for name in ("Bell.qs", "CnotChain.qs", "Grover.qs")]
    done = subprocess.run([sys.executable, "-c", script, "check", "-j1", *programs])
    assert done.returncode == 0


def test_nothing_large_loads_before_ctrl_c_is_handled():
    script = "import sys, qsharp_core.qsc.cli; assert 'attrs' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("check Bell.qs >&-", 0),
        ("check gone.qs 2>&-", 2),
        ("check gone.qs 2>/dev/full", 2),
        ("check Bell.qs >/dev/full", 2),
        ("check --format json >/dev/full", 2),
        ("build /dev/stdin -o - < <(cat Teleportation.qs)", 0),
    ],
)
def test_an_unusual_stream_gives_no_traceback(line, status):
    done = subprocess.run(["bash", "-c", f'"$0" {line}', QSC], cwd=SAMPLES, capture_output=True)
    assert done.returncode == status
    assert b"Traceback" not in done.stderr


def test_a_histogram_keeps_to_the_encoding(tmp_path):
    (tmp_path / "a.qs").write_text("function Main() : Int { 1 }")
    line, environment = (
        [QSC, "run", "a.qs", "--shots=2"],
        os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert subprocess.check_output(line, cwd=tmp_path, env=environment).endswith(b"###\n")

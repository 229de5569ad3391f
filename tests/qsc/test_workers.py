"""Work on several cores gives what work on one does, and leaves no process behind."""

import os
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc import programs, workers
from qsharp_core.qsc.stack import on_deep_stack
from qsharp_core.qsc.workers import WorkerDied, forking_map, map_in_order
from qsharp_core.services import map_serially
from qsharp_core.source import Source, Span

forks = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


@pytest.fixture(autouse=True)
def _without_the_threads_of_earlier_tests(monkeypatch):
    """Qiskit Aer leaves an idle thread behind, beside which qsc would rightly not fork."""
    every_thread = threading.enumerate
    earlier = set(every_thread())
    monkeypatch.setattr(threading, "enumerate", lambda: list(set(every_thread()) - earlier))


def depth(n):
    return 0 if n == 0 else 1 + depth(n - 1)


def die_on_zero(n):
    return n or os._exit(1)


@forks
def test_a_forked_job_inherits_its_items_and_the_deep_stack():
    items = [lambda n=n: (depth(n), os.getpid()) for n in (50_000, 1, 2, 3)]
    results = on_deep_stack(lambda: forking_map(2)(lambda item: item(), items))
    assert [value for value, _ in results] == [50_000, 1, 2, 3]
    assert os.getpid() not in {process for _, process in results}


@pytest.mark.parametrize("map_", [map_serially, forking_map(1), forking_map(2)])
def test_the_caller_sees_each_result_and_may_cancel(map_):
    seen = []
    assert map_(abs, [-1, -2, -3], seen.append) == sorted(seen) == [1, 2, 3]
    with pytest.raises(ZeroDivisionError):
        map_(time.sleep, [0, 1000], lambda _: 1 / 0)


def test_nothing_forks_beside_a_thread_that_may_hold_a_lock():
    stop = threading.Event()
    other = threading.Thread(target=stop.wait)
    other.start()
    try:
        assert forking_map(2)(lambda _: os.getpid(), [1, 2]) == [os.getpid()] * 2
    finally:
        stop.set()
        other.join()


def test_a_job_raises_as_it_would_on_one_core():
    span = Span(Source("a.qs", ""), 0, 0)

    def job(_):
        raise Limits().exceeded("qubits", span)

    with pytest.raises(Rejected) as raised:
        forking_map(2)(job, [1, 2])
    assert raised.value.diagnostics[0].span.source is span.source


@forks
def test_an_item_that_kills_its_process_costs_only_its_own_result():
    assert map_in_order(die_on_zero, [1, 0, 2, 3], 2, if_died=lambda _: -1) == [1, -1, 2, 3]
    with pytest.raises(WorkerDied):
        map_in_order(die_on_zero, [1, 0], 2)


@forks
def test_the_work_is_done_where_no_process_can_start(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert map_in_order(abs, [-1, -2], 2) == [1, 2]


def test_programs_go_side_by_side_without_fork(qsc, write, monkeypatch):
    for name in "abc":
        write(f"{name}.qs", "operation Main() : Unit { use q = Qubit(); CNOT(q, q); }")
    monkeypatch.setattr(workers, "_can_fork", lambda: False)
    assert qsc("check", ".", "-j2", "--no-cache") == qsc("check", ".", "-j1", "--no-cache")


def test_a_large_project_gets_all_the_cores_and_small_ones_one_each(monkeypatch):
    class Sized(SimpleNamespace):
        __hash__, __eq__ = object.__hash__, object.__eq__

    monkeypatch.setattr(programs, "map_in_order", lambda job, items, *_, **__: map(job, items))
    projects = [Sized(size=size) for size in (1, 900, 1, 1, 1, 1, 80)]
    cores = programs.work_through(lambda _, jobs, __: jobs, projects, 4, None, None)
    assert cores == [1, 4, 1, 1, 1, 1, 4]


def test_workers_end_when_the_command_is_killed(tmp_path):
    (tmp_path / "jobs.py").write_text(
        "import os, time\n"
        "from qsharp_core.qsc.workers import map_in_order\n"
        "def job(_): os.write(1, b'.'); time.sleep(60)\n"
        "if __name__ == '__main__': map_in_order(job, [1, 2], 2)\n"
    )
    with subprocess.Popen(
        [sys.executable, tmp_path / "jobs.py"], stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.read(2) == b".."
        process.terminate()
        assert process.communicate(timeout=20)[0] == b""  # the pipe closes with the last worker

"""The cache saves time and changes no result, whatever has happened to it."""

import os
import re
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from qsharp_core import qsc as api
from qsharp_core.qsc import pipeline
from qsharp_core.qsc.cache import keys, proofs
from qsharp_core.qsc.cache.proofs import ProofCache
from qsharp_core.qsc.cache.reports import load_report, save_report
from qsharp_core.qsc.cache.store import CacheStore
from qsharp_core.qsc.findings import Edit
from support.project import CLONE, SAFE

EDITS = int(os.environ.get("CACHE_EDITS", "25"))

# Each <a|b|c> is a place to edit, and starts as its first choice. Some edits change a verdict in
# another callable, file or package, and some only move text.
PROJECT = {
    "app/qsharp.json": '{<|"targetProfile": "base",> "dependencies": {"Lib": {"path": "../lib"}}}',
    "app/src/Main.qs": """<|// A comment.\n|\n\n>import Steps.*;
operation Main() : Unit {
    use qs = Qubit[<4|2|6>];
    <|// qsc: allow(qubit-clone)>
    Link(qs[0], qs[Offset()]);
    Ladder(qs<|[1...]| + [qs[0]]>);
    Lib.Fan(qs[<0|1>], qs[1...]);
}
<|@Test()> operation Other() : Unit { use qs = Qubit[2]; Link(qs[1], qs[<0|1>]); }
<|export Pick;>
operation Pick(qs : Qubit[], <i|index> : Int) : Unit {
    <|Std.Diagnostics.Fact(Length(qs) == 0, "empty");>
    for k in 1..Length(qs) - 1 { Link(qs[<0|1>], qs[k]); }
}
""",
    "app/src/Steps.qs": """function Offset() : Int { <1|0|2 - 1> }
@Config(Base) operation Link(a : Qubit, b : Qubit) : Unit { CZ(a, <a|b>); }
@Config(not Base) operation Link(a : Qubit, b : Qubit) : Unit {<|   |\n>CNOT(a, <b|b|a>); }
operation Ladder(qs : Qubit[]) : Unit {
    for i in 0..Length(qs) - 2 { Link(qs[i], qs[<i + 1|Length(qs) - 1|i + Offset()>]); }
}
""",
    "lib/qsharp.json": "{}",
    "lib/src/Main.qs": """<|\n>export Fan;
operation Fan(control : Qubit, targets : Qubit[]) : Unit is Adj<| + Ctl> {
    for target in targets { <CNOT(control, target)|H(target)|SWAP(target, target)>; }
}
""",
}
CHOICE = re.compile(r"<([^<>]*\|[^<>]*)>")


def test_a_warm_check_equals_a_cold_one_after_each_of_many_edits(qsc, write):
    random = Random(0)
    parts = {name: CHOICE.split(text) for name, text in PROJECT.items()}
    places = [(name, index) for name in parts for index in range(1, len(parts[name]), 2)]
    chosen, seen = {}, set()
    for _ in range(EDITS):
        # Old edits are undone, or soon every version would clone.
        chosen = {place: each for place, each in chosen.items() if random.random() < 0.7}
        chosen[random.choice(places)] = random.choice([1, -1])
        for name, pieces in parts.items():
            options = [each.split("|") if i % 2 else [each] for i, each in enumerate(pieces)]
            write(name, "".join(each[chosen.get((name, i), 0)] for i, each in enumerate(options)))
        flags = random.choice([[], [], ["--contracts"], ["--strict"], ["--deny-warnings"]])
        line = ["check", "app", "--format=json", *flags]
        cold = qsc(*line, "--no-cache")
        assert qsc(*line) == cold  # This one reuses the proofs of earlier versions,
        assert qsc(*line) == cold  # and this one the whole report.
        seen |= set(cold.codes or ["ok"])
    assert {"ok", "qubit-clone"} <= seen
    assert all(code == "ok" or code.startswith("qubit-") for code in seen)


def test_a_check_with_no_change_does_not_load_the_compiler(qsc, write):
    first = qsc("check", write("a.qs", CLONE))
    script = (
        "import sys; from qsharp_core.qsc.cli import execute; execute(['check', 'a.qs']);"
        "assert not {'qsharp_core.elaborate', 'qsharp_core.terms'} & set(sys.modules)"
    )
    second = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (second.returncode, second.stdout, second.stderr) == (0, first.out, first.err)


@pytest.mark.parametrize(
    "flags", ["--allow=qubit-clone", "--entry=1", "--max-nesting=1", "--contracts", "--strict"]
)
def test_a_report_is_not_reused_under_other_flags(qsc, write, flags):
    qsc("check", write("a.qs", CLONE))
    assert qsc("check", "a.qs", flags) == qsc("check", "a.qs", flags, "--no-cache")


def test_an_edit_is_seen_although_size_and_date_stay(qsc, write):
    assert qsc("check", write("a.qs", SAFE)).status == 0
    before = os.stat("a.qs")
    write("a.qs", SAFE.replace("CNOT(a, b)", "CNOT(a, a)"))
    os.utime("a.qs", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert qsc("check", "a.qs").status == 1


def test_the_key_follows_qscs_code_its_library_and_the_solver(monkeypatch, write, tmp_path):
    monkeypatch.setattr(keys, "_folders_of", lambda package: [str(tmp_path / package)])
    found = set()
    for name, content in [
        ("z3_solver-1.dist-info/METADATA", ""),
        ("z3_solver-2.dist-info/METADATA", ""),
        ("qsharp_core/borrow/a.py", "1"),
        ("qsharp_core/borrow/a.py", "2"),
        ("qsharp_core.elaborate/library/std/A.qs", "1"),
        ("qsharp_core.elaborate/library/std/A.qs", "2"),
    ]:
        write(name, content)
        found.add(keys.compiler_key.__wrapped__())
    assert len(found) == 6


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[:-9],
    "garbage": lambda data: Random(0).randbytes(len(data)),
    "another verdict": lambda data: data.replace(b'"error"', b'"warning"'),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_entry_is_not_believed(qsc, write, cache_folder, damage):
    first = qsc("check", write("a.qs", CLONE))
    files = list(cache_folder.iterdir())
    for file in files:
        file.write_bytes(damage(file.read_bytes()))
    assert files
    assert qsc("check", "a.qs") == first


def test_an_entry_under_another_name_is_not_believed(tmp_path):
    store = CacheStore(tmp_path)
    store.put("a", 1)
    store.put("b", 2)
    one, other = tmp_path.iterdir()
    one.write_bytes(other.read_bytes())
    assert (store.get("a"), store.get("b")) in [(1, None), (None, 2)]


def test_a_cache_that_cannot_be_written_changes_nothing(qsc, write, monkeypatch):
    expected = qsc("check", write("a.qs", CLONE), "--no-cache")
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("a.qs"))  # Even root is stopped by a file.
    assert qsc("check", "a.qs") == expected


def test_nothing_is_written_unless_it_is_asked_for(qsc, write, cache_folder):
    qsc("check", write("a.qs", SAFE), "--no-cache")
    api.check("a.qs")
    api.build("a.qs")
    assert not cache_folder.parent.exists()
    assert api.check("a.qs", cache=True) == api.check("a.qs", cache=True) == api.check("a.qs")
    assert any(cache_folder.iterdir())


def test_a_crash_is_not_remembered(qsc, write, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "elaborate", lambda *_, **__: 1 / 0)
        assert qsc("check", write("a.qs", SAFE)).status == 70
    assert qsc("check", "a.qs").status == 0


def test_every_field_of_a_report_comes_back(tmp_path):
    place = api.Place("a.qs", 1, 2, 3, 4, "text")
    related, edit = api.Related(place, "there"), Edit("add it", place, "new")
    finding = api.Finding("c", "warning", "m", place, "l", (related,), ("n",), "h", fixes=(edit,))
    report = api.Report((finding,), api.Obligations(1, 2, 3), 4, {"a": True}, {"F": ("x",)}, ("a",))
    save_report(CacheStore(tmp_path), "key", report)
    loaded = load_report(CacheStore(tmp_path), "key")
    assert loaded == report
    assert loaded.diagnostics[0].fixes[0].place.excerpt == "text"


def test_the_store_keeps_what_was_used_last_and_deletes_only_its_own_files(tmp_path):
    Path(tmp_path, "notes.txt").write_text("mine")
    store = CacheStore(tmp_path, max_bytes=350_000)
    for key in "abcdefgh":
        store.put(key, "x" * 100_000)
        for file in tmp_path.iterdir():  # A file's date is too coarse to order quick steps.
            os.utime(file, (0, file.stat().st_mtime - 10))
        store.get("a")
    assert [key for key in "abcdefgh" if store.get(key)] == ["a", "g", "h"]
    assert Path(tmp_path, "notes.txt").exists()


def test_proofs_share_one_file_and_unused_ones_give_way(tmp_path, monkeypatch):
    first = ProofCache(CacheStore(tmp_path), "program")
    for number in range(1000):
        first.put(str(number), (number, "proved"))
    first.save()
    assert len(list(tmp_path.iterdir())) == 1
    monkeypatch.setattr(proofs, "_MAX_UNUSED_CHARACTERS", 100)
    second = ProofCache(CacheStore(tmp_path), "program")
    assert second.get("700") == [700, "proved"]
    second.put("new", 0)
    second.save()
    third = ProofCache(CacheStore(tmp_path), "program")
    assert [key for key in ("0", "600", "700", "new") if third.get(key) is None] == ["600"]

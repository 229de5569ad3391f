"""Files as people save them give the clean file's result, and outputs are written atomically."""

import codecs
import os
from pathlib import Path

import pytest

from support.project import CLONE, ROOT, SAFE

SAVED_AS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le with a mark": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bare cr": lambda text: text.replace("\n", "\r").encode(),
    "no-break spaces": lambda text: text.replace("\n  ", "\n\u00a0\u00a0").encode(),
    "a mark in mid-file": lambda text: text.replace("\n", "\n\ufeff", 2).encode(),
    "dos end of file": lambda text: text.encode() + b"\x1a",
}
each_way = pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)


@each_way
def test_a_program_gives_the_clean_files_diagnostic(qsc, write, save):
    text = "// café – “quoted”\n" + CLONE.replace("let b", "let é").replace("a, b", "a, é")
    clean = qsc("check", write("a b/Main.qs", text), "--format", "json")
    saved = qsc("check", write("a b/Main.qs", save(text)), "--format", "json")
    assert clean.codes == ["qubit-clone"]
    assert clean.json["diagnostics"][0]["line"] == 5
    assert saved == clean


@each_way
def test_a_manifest_is_read(qsc, write, save):
    write("app/qsharp.json", save('{\n  "author": "Zoë",\n  "files": ["lib/é.qs"]\n}\n'))
    write("app/lib/é.qs", SAFE)
    assert qsc("check", "app").status == 0


@each_way
def test_a_module_gives_the_clean_files_diagnostic(qsc, write, save):
    text = "; café\n" + (ROOT / "tests/cases/qir/static_same_id_bad.ll").read_text()
    clean = qsc("verify", write("m.ll", text), "--format", "json")
    assert clean.codes == ["qubit-clone"]
    assert qsc("verify", write("m.ll", save(text)), "--format", "json") == clean


def test_strings_keep_their_characters_in_windows_1252(qsc, write):
    program = 'function Main() : String { "5 € – naïve\u00a0x" }'.encode("cp1252")
    assert qsc("run", write("Main.qs", program)).out == "5 € – naïve\u00a0x\n"


@pytest.mark.parametrize("content", [b"\x7fELF\x02\x01\x01\0\0\0\x03", codecs.BOM_UTF16_LE + b"a"])
def test_what_is_not_text_is_unreadable(qsc, write, content):
    outcome = qsc("check", write("Main.qs", content))
    assert outcome.status == 2
    assert "`Main.qs` is not text" in outcome.err


def test_a_file_past_the_limit_is_refused_until_the_flag_is_raised(qsc, write):
    write("Main.qs", SAFE)
    refused = qsc("check", "Main.qs", "--max-file-size", len(SAFE) - 1, "--format", "json")
    assert (refused.status, refused.codes) == (1, ["limit"])
    assert qsc("check", "Main.qs", "--max-file-size", len(SAFE)).status == 0


def test_a_failed_build_leaves_an_earlier_output(qsc, write):
    write("out.ll", "earlier")
    assert qsc("build", write("Main.qs", CLONE), "-o", "out.ll").status == 1
    assert Path("out.ll").read_text() == "earlier"
    assert sorted(os.listdir()) == ["Main.qs", "out.ll"]


def test_a_failed_write_leaves_an_earlier_output(qsc, write, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    write("Main.qs", SAFE)
    write("out.ll", "earlier")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    outcome = qsc("build", "Main.qs", "-o", "out.ll")
    assert outcome.status == 2
    assert "cannot write `out.ll`: no space left on device" in outcome.err
    assert Path("out.ll").read_text() == "earlier"
    assert sorted(os.listdir()) == ["Main.qs", "out.ll"]


def test_an_output_keeps_its_link_and_its_mode(qsc, write):
    Path(write("real.ll", "earlier")).chmod(0o640)
    Path("link.ll").symlink_to("real.ll")
    assert qsc("build", write("Main.qs", SAFE), "-o", "link.ll").status == 0
    assert Path("link.ll").is_symlink()
    assert "entry_point" in Path("real.ll").read_text()
    assert Path("real.ll").stat().st_mode & 0o777 == 0o640


def test_a_source_is_never_overwritten(qsc, write):
    assert qsc("build", write("Main.qs", SAFE), "-o", "Main.qs").status == 2
    assert Path("Main.qs").read_text() == SAFE

"""`qsc lsp` as an editor meets it: a process, spoken to over its standard streams."""

import json
import time

import pytest

from support.lsp_client import Editor
from support.project import CLONE, ROOT, SAFE

PAIR = "operation Pair(a : Qubit, b : Qubit) : Unit {\n    CNOT(a, b);\n}\n"
SECOND = "function Target() : Int { 1 }\n"
FIRST = SECOND.replace("1", "0")
CALLER = "operation Main() : Unit {\n    use qs = Qubit[2];\n    CNOT(qs[0], qs[Lib.Target()]);\n}"
WIDE = 'operation F(q : Qubit) : Unit {\r\n    // \f\r\n    Message("é😀"); CNOT(q, q);\r\n}'


@pytest.fixture(scope="module")
def server():
    editor = Editor()
    yield editor
    assert editor.leave() == 0


@pytest.fixture
def editor(server):
    yield server
    for uri in list(server.texts):
        server.close(uri)


@pytest.fixture
def uri(tmp_path):
    return lambda name: (tmp_path / name).as_uri()


@pytest.fixture
def project(write):
    write("qsharp.json", "{}")
    write("src/Lib.qs", SECOND)
    write("src/Main.qs", CALLER)


def codes(diagnostics):
    return [each["code"] for each in diagnostics]


def start_of(found):
    return found["range"]["start"]["line"], found["range"]["start"]["character"]


def test_unsaved_text_is_checked_and_the_file_is_not(editor, uri, write):
    file = uri(write("a b/Löse.qs", SAFE))
    (found,) = editor.check(file, CLONE)
    assert (found["code"], found["severity"], start_of(found)[0]) == ("qubit-clone", 1, 3)
    related = [each["location"] for each in found["relatedInformation"]]
    assert {each["uri"] for each in related} == {file}
    assert 2 in [start_of(each)[0] for each in related]  # `let b = a;`
    assert editor.check(file, SAFE) == []


@pytest.mark.parametrize("name", ["untitled:Untitled-1", "New.qs"])
def test_a_buffer_needs_no_file(editor, uri, name):
    assert codes(editor.check(name if ":" in name else uri(name), CLONE)) == ["qubit-clone"]


def test_a_buffer_is_checked_with_its_project(editor, uri, project):
    library, main = uri("src/Lib.qs"), uri("src/Main.qs")
    assert editor.check(library, FIRST) == []
    (found,) = editor.diagnostics(main)  # which is not open
    assert (found["code"], start_of(found)[0]) == ("qubit-clone", 2)
    editor.close(library)
    assert editor.diagnostics(main) == []


def test_a_new_buffer_joins_its_project(editor, uri, project):
    assert editor.check(uri("src/New.qs"), "function Use() : Int { Lib.Target() }") == []


def test_a_related_place_may_be_in_another_file(editor, uri, project):
    (found,) = editor.check(uri("src/Main.qs"), f"namespace Lib {{ {SECOND} }}")
    place = found["relatedInformation"][0]["location"]
    assert (place["uri"], start_of(place)) == (uri("src/Lib.qs"), (0, 9))


def test_a_change_on_disk_is_seen(editor, uri, project, write):
    main = uri("src/Main.qs")
    assert editor.check(main, CALLER) == []
    changes = [{"uri": uri(write("src/Lib.qs", FIRST)), "type": 2}]
    editor.notify("workspace/didChangeWatchedFiles", {"changes": changes})
    assert codes(editor.diagnostics(main)) == ["qubit-clone"]


def test_an_edit_to_a_dependency_reaches_the_project_that_needs_it(editor, uri, write):
    write("lib/qsharp.json", "{}")
    write("app/qsharp.json", json.dumps({"dependencies": {"Lib": {"path": "../lib"}}}))
    library = uri(write("lib/src/Main.qs", SECOND + "export Target;"))
    main = uri(write("app/src/Main.qs", CALLER))
    assert editor.check(main, CALLER) == []
    assert editor.check(library, FIRST + "export Target;") == []
    assert codes(editor.diagnostics(main)) == ["qubit-clone"]


def test_a_broken_manifest_shows_in_the_buffer_that_goes_unchecked(editor, uri, project, write):
    write("qsharp.json", '{\n  "files": ["src/Gone.qs"]\n}')
    (found,) = editor.check(uri("src/Main.qs"), CALLER)
    place = found["relatedInformation"][0]["location"]
    assert (found["code"], place["uri"], start_of(place)) == (
        "project",
        uri("qsharp.json"),
        (1, 12),
    )


def test_an_outdated_check_is_not_published(editor, uri):
    file = uri("Typed.qs")
    slow = "".join(PAIR.replace("Pair", f"Pair{n}") for n in range(3000)) + CLONE
    editor.write(file, slow)
    # A request is answered during a check. The pause then lets that check get under way.
    assert editor.hover(uri("Closed.qs"), 0, 0) is None
    time.sleep(0.1)
    last = editor.write(file, SAFE)
    assert editor.published(file) == {"uri": file, "diagnostics": [], "version": last}


def test_columns_count_utf16_by_default(editor, uri):
    (found,) = editor.check(uri("Wide.qs"), WIDE)
    plain = editor.check(uri("Wide.qs"), WIDE.replace("é😀", "abc").replace("\f", ""))
    assert found["range"] == plain[0]["range"]
    assert start_of(found)[0] == 2


def test_hover_shows_the_contract(editor, uri, project):
    library, main = uri("src/Lib.qs"), uri("src/Main.qs")
    editor.write(main, CALLER.replace("CNOT(qs[0], qs[Lib.Target()])", "Lib.Pair(qs[0], qs[1])"))
    editor.write(library, PAIR)
    declared, called = editor.hover(library, 0, 11), editor.hover(main, 2, 9)
    assert declared["contents"] == called["contents"]
    assert "operation Pair(a : Qubit, b : Qubit) : Unit" in declared["contents"]["value"]
    assert "`a` and `b` are different qubits" in declared["contents"]["value"]
    assert start_of(called) == (2, 4)
    assert "are different qubits" in editor.hover(library, 1, 5)["contents"]["value"]  # `CNOT`
    assert editor.hover(main, 1, 5) is None
    assert editor.hover(main, 99, 99) is None
    editor.write(library, PAIR.replace("CNOT(a, b);", "H(a); H(b);"))
    assert "Needs nothing" in editor.hover(library, 0, 11)["contents"]["value"]
    editor.write(library, "operation Pair(")
    assert editor.hover(library, 0, 11) is None


@pytest.mark.parametrize(
    "line",
    [
        "CNOT(q, q);",
        "H(q); CNOT(q, q);",
        'Message("a // b"); CNOT(q, q); // why',
        "H(q); CNOT(q, q); // qsc: allow(qubit-escape)",
    ],
)
def test_the_allow_fix_settles_its_finding_and_no_other(editor, uri, line):
    file = uri("Fixed.qs")
    text = (
        f"operation A(q : Qubit) : Unit {{\n    {line}\n}}\n"
        "operation B(q : Qubit) : Unit { SWAP(q, q); }\n"
    ).replace("\n", "\r\n")
    first, second = editor.check(file, text)
    (action,) = editor.fixes(file, first)
    fixed = editor.fixed(file, action)
    assert fixed.count("\n") == fixed.count("\r\n")
    assert [each["message"] for each in editor.check(file, fixed)] == [second["message"]]


def test_the_advised_fact_settles_its_finding(editor, uri):
    file = uri("Advised.qs")
    (found,) = editor.check(file, (ROOT / "tests/diagnostics/unproven.qs").read_text("utf-8"))
    fact, allow = editor.fixes(file, found)
    assert (fact["isPreferred"], allow["isPreferred"]) == (True, False)
    fixed = editor.fixed(file, fact)
    assert "Fact(" in fixed
    assert editor.check(file, fixed) == []


def test_a_compile_error_is_shown_and_cannot_be_allowed(editor, uri):
    file = uri("Wrong.qs")
    (found,) = editor.check(file, "function F() : Int { 1.0 }")
    assert editor.fixes(file, found) == []


def test_a_client_chooses_the_encoding_and_may_leave_compile_errors_to_another_tool(uri):
    editor = Editor(
        "--stdio",
        capabilities={"general": {"positionEncodings": ["utf-8", "utf-16"]}},
        options={"compileErrors": False},
    )
    file = uri("Wide.qs")
    assert editor.capabilities["positionEncoding"] == "utf-8"
    (found,) = editor.check(file, WIDE)
    assert found["range"] == editor.check(file, WIDE.replace("é😀", "abcdef"))[0]["range"]

    assert editor.check(file, "function F() : Int { 1.0 }") == []
    status = editor.receive(lambda message: message.get("method") == "qsc/status")["params"]
    assert (status["uris"], status["checked"]) == ([file], False)
    assert codes(editor.check(file, "// qsc: alow(qubit-clone)\n" + SAFE)) == ["syntax"]

    with editor.process as process:  # a client that goes away without a word
        process.stdin.close()
        assert process.wait(60) == 1

"""What the checker says: which code, where, with which values, and the contracts."""

import pytest

from support.borrowing import codes_of, verdict_of


def only(text):
    [diagnostic] = verdict_of(text).diagnostics
    return diagnostic


def test_a_clone_shows_both_operands_the_alias_and_values():
    found = only("""
        operation Main() : Unit {
            let n = DrawRandomInt(4, 6);
            use qs = Qubit[n];
            for i in 0..(n - 1) / 2 {
                let mirror = qs[n - 1 - i];
                SWAP(qs[i], mirror);
            }
        }""")
    assert found.message == "`SWAP` is given one qubit twice when n = 5, Length(qs) = 5, i = 2"
    assert (found.span.text, found.label_text) == ("mirror", "this is `qs[2]`")
    assert [(label.span.line, label.span.text) for label in found.labels] == [
        (7, "qs[i]"),
        (6, "mirror"),
    ]


def test_a_fault_in_the_library_is_shown_at_the_call():
    found = only("operation Main() : Unit { use qs = Qubit[5]; IncByLE(qs[0..2], qs[2..4]); }")
    assert [found.span.text, *(label.span.text for label in found.labels)] == [
        "qs[2..4]",
        "qs[0..2]",
    ]


def test_each_failing_site_is_reported_once_and_counted():
    verdict = verdict_of("""
        operation Main() : Unit {
            use (a, b) = (Qubit(), Qubit());
            for _ in 1..3 { CNOT(a, a); }
            CNOT(a, b);
            CZ(b, b);
        }""")
    assert [each.span.line for each in verdict.diagnostics] == [4, 6]
    assert (verdict.proved, verdict.refuted, verdict.unproven) == (1, 2, 0)


def test_the_fact_that_is_suggested_does_settle_it():
    text = """
        operation Main() : Unit {
            use qs = Qubit[4];
            let j = Floor(DrawRandomDouble(1.0, 3.5));
            CNOT(qs[0], qs[j]);
        }"""
    found = only(text)
    assert found.code.name == "qubit-unproven"
    assert codes_of(text.replace("CNOT", found.help_text.split("`")[1] + "; CNOT")) == []


def test_an_unproven_site_names_the_call_that_it_was_reached_by():
    found = only("""
        operation Pair(a : Qubit, b : Qubit) : Unit { CNOT(a, b); }
        operation F(qs : Qubit[], x : Double) : Unit { Pair(qs[0], qs[1 + Floor(AbsD(x))]); }""")
    assert (found.code.name, found.span.text) == ("qubit-unproven", "CNOT(a, b)")
    assert (found.labels[-1].span.line, found.labels[-1].message) == (3, "called from here")


@pytest.mark.parametrize(
    ("operation", "code"),
    [
        ("(q : Qubit) : Unit { CNOT(q, q); }", "qubit-clone"),
        ("(q : Qubit, flag : Bool) : Unit { if flag { CNOT(q, q); } }", "qubit-clone"),
        ("(qs : Qubit[]) : Unit { for q in qs { CZ(q, Tail(qs)); } }", "qubit-clone"),
        ("(qs : Qubit[]) : Unit { CZ(qs[0], qs[M(qs[1]) == One ? 0 | 1]); }", "qubit-clone"),
        ("(a : Qubit[], b : Qubit[]) : Unit { AddLE(a, b, a); }", "qubit-clone"),
        ("(qs : Qubit[]) : Unit { CZ(Head(qs), Tail(qs)); }", "qubit-precondition"),
        ("(qs : Qubit[], at : Int[]) : Unit { CZ(qs[at[0]], qs[at[1]]); }", "qubit-precondition"),
        ("(op : (Qubit, Qubit) => Unit, q : Qubit) : Unit { op(q, q); }", "qubit-precondition"),
        ("(flag : Bool, a : Qubit) : Qubit { use q = Qubit(); flag ? q | a }", "qubit-escape"),
    ],
)
def test_what_nothing_calls_is_an_error_only_if_no_caller_could_help(operation, code):
    assert codes_of("operation F" + operation) == [code]


def test_qubits_that_are_allocated_by_hand_are_unproven_there_and_nowhere_else():
    verdict = verdict_of("""
        operation Main() : Unit {
            let qs = QIR.Runtime.AllocateQubitArray(2);
            CNOT(qs[0], qs[1]);
            QIR.Runtime.ReleaseQubitArray(qs);
        }""")
    found = [(each.code.name, each.span.line) for each in verdict.diagnostics]
    assert found == [("qubit-unproven", 3), ("qubit-unproven", 5)]


def test_an_intrinsic_that_releases_a_qubit_is_unproven_where_it_is_called():
    declaration = "operation __quantum__rt__qubit_release(q : Qubit) : Unit { body intrinsic; }"
    call = "operation F(q : Qubit) : Unit { __quantum__rt__qubit_release(q); H(q); }"
    assert codes_of(declaration) == []
    assert codes_of(declaration + call) == ["qubit-unproven"]


def test_contracts_say_what_must_differ_and_what_must_hold():
    contracts = verdict_of("""
        operation InTurn(a : Qubit, b : Qubit) : Unit { H(a); H(b); }
        operation Pair(a : Qubit, b : Qubit, c : Qubit) : Unit { CNOT(a, c); H(b); }
        operation Fan(c : Qubit, qs : Qubit[]) : Unit { for q in qs { CNOT(c, q); } }
        operation Ends(qs : Qubit[]) : Unit { CZ(Head(qs), Tail(qs)); }
        operation Hop(qs : Qubit[], gap : Int) : Unit {
            for i in 0..Length(qs) - gap - 1 { CZ(qs[i], qs[i + gap]); }
        }""").contracts()
    assert {definition.name: clauses for definition, clauses in contracts.items()} == {
        "InTurn": (),
        "Pair": ("`a` and `c` are different qubits",),
        "Fan": ("`c` and `qs` share no qubit",),
        "Ends": ("`qs` holds no qubit twice", "`Length(qs) >= 2`"),
        "Hop": ("`qs` holds no qubit twice", "`gap >= 1`"),
    }

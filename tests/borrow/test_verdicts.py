"""What the checker says: which code, where, with which values, and the contracts."""

import re

import pytest

from support.borrowing import IMPORTS, codes_of, verdict_of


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


def mended(text, diagnostic):
    [fix] = diagnostic.fixes
    start = fix.span.start - len(IMPORTS)
    return text[:start] + fix.text + text[start:]


@pytest.mark.parametrize(
    "text",
    [
        """operation F(qs : Qubit[], x : Double) : Unit is Adj + Ctl {
            let j = Floor(2.0 + AbsD(x));
            CNOT(qs[0], qs[j]);
        }""",
        """operation F(qs : Qubit[], x : Double) : Unit {
            let n = Floor(AbsD(x));
            if x > 1.0 { IncByLE(qs[0..1], qs[n + 2..n + 3]); }
        }""",
        "operation F(qs : Qubit[]) : Unit is Adj // {\n{ CZ(Head(qs), Tail(qs)); }",
        "operation F(qs : Qubit[], n : Int) : Unit { body ... { CZ(qs[0], qs[n]); } }",
    ],
)
def test_the_fact_that_is_offered_does_settle_it(text):
    assert codes_of(mended(text, only(text))) == []


def test_no_fact_is_offered_where_no_statement_can_stand():
    found = only("""operation F(qs : Qubit[], x : Double) : Unit {
        ApplyToEach(i => CNOT(qs[0], qs[i + Floor(AbsD(x))]), [1, 2]);
    }""")
    assert (found.code.name, found.fixes) == ("qubit-unproven", ())


def test_a_call_that_may_break_its_callees_contract_is_one_doubt_and_not_one_for_each_gate():
    found = only("""
        operation Three(a : Qubit, b : Qubit) : Unit { CNOT(a, b); CNOT(b, a); CZ(a, b); }
        operation F(qs : Qubit[], x : Double) : Unit { Three(qs[0], qs[1 + Floor(AbsD(x))]); }""")
    assert (found.code.name, found.span.line) == ("qubit-unproven", 3)
    assert [x.span.text for x in found.labels if x.message == "they must differ here"] == [
        "CNOT(a, b)"
    ]
    assert re.search(r"\d+ real runs passed it, with no fault up to \d+ qubits", found.notes[0])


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


def test_a_users_own_declaration_of_the_runtimes_release_is_followed():
    declaration = "operation __quantum__rt__qubit_release(q : Qubit) : Unit { body intrinsic; }"
    call = "operation F(q : Qubit) : Unit { __quantum__rt__qubit_release(q); H(q); }"
    assert codes_of(declaration) == []
    assert codes_of(declaration + call) == ["qubit-escape"]


def test_an_intrinsic_that_gives_a_qubit_is_unproven_where_it_is_called():
    declaration = "operation Fetch() : Qubit { body intrinsic; }"
    assert codes_of(declaration + "operation F() : Unit { H(Fetch()); }") == ["qubit-unproven"]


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

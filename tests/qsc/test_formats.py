"""Each report format, on reports that are built by hand."""

import json

from attrs import evolve

from qsharp_core.qsc.formats.as_json import show_json
from qsharp_core.qsc.formats.github import show_github
from qsharp_core.qsc.formats.histogram import show_histogram
from qsharp_core.qsc.formats.sarif import show_sarif
from qsharp_core.qsc.formats.text import show_findings, show_timings
from qsharp_core.qsc.report import Edit, Finding, Place, Related, Report, merged, show_summary
from qsharp_core.source import Source, Span


def finding(text, primary, *others, file="a.qs", message="m"):
    source = Source(file, text)

    def place(word):
        return Place.of(Span(source, text.index(word), text.index(word) + len(word)))

    labels = tuple(Related(place(word), f"is {word}") for word in others)
    return Finding("qubit-clone", "error", message, place(primary), "here", labels)


def rows(found):
    return show_findings([found], colour=False).splitlines()[3:-1]


def test_labels_on_one_line_hang_below_it():
    assert rows(finding("CCNOT(one, two, three);", "three", "one", "two")) == [
        "1 | CCNOT(one, two, three);",
        "  |       ---  ---  ^^^^^ here",
        "  |       |    |",
        "  |       |    is two",
        "  |       is one",
    ]


def test_underlines_line_up_under_tabs_wide_and_combining_characters():
    assert rows(finding("\tF(量子, e\u0301, x);", "x", "量子")) == [
        "1 |     F(量子, e\u0301, x);",
        "  |       ----     ^ here",
        "  |       |",
        "  |       is 量子",
    ]


def test_overlapping_spans_take_a_row_each_and_gaps_are_marked():
    assert rows(finding("let b;\n\n\nF(a + c);", "F(a + c)", "a + c", "b")) == [
        "1 | let b;",
        "  |     - is b",
        "...",
        "4 | F(a + c);",
        "  | ^^^^^^^^ here",
        "  |   ----- is a + c",
    ]


def test_a_long_line_is_cut_around_the_span():
    source, underline = rows(finding("1 + " * 5000 + "oops" + " + 1" * 5000, "oops"))
    assert len(source) < 200
    assert source.index("oops") == underline.index("^^^^ here")


def test_a_file_cannot_talk_to_the_terminal():
    assert "\x1b" not in show_findings([finding("x \x1b[2J", "x", message="\x1b[H")], colour=False)


def test_github_annotations_are_escaped():
    found = finding("a\nb", "b", "a", file="x,y:z.qs", message="100%\n::error::")
    assert show_github(Report((found,))) == (
        "::error file=x%2Cy%3Az.qs,line=2,endLine=2,col=1,endColumn=2,title=qubit-clone"
        "::100%25%0A::error::%0Ahere%0Ax,y:z.qs:1:1: is a\n"
    )


def test_sarif_has_the_rule_the_location_and_the_related_ones():
    log = json.loads(show_sarif(Report((finding("a\n b", "b", "a", file="my files/é.qs"),))))
    (run,) = log["runs"]
    (result,) = run["results"]
    assert log["version"] == "2.1.0"
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == "qubit-clone"
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20files/%C3%A9.qs"},
        "region": {"startLine": 2, "startColumn": 2, "endLine": 2, "endColumn": 3},
    }
    assert [each["message"]["text"] for each in result["relatedLocations"]] == ["is a"]


def test_a_histogram_is_in_order_of_value():
    assert show_histogram({"10": 750, "9": 250}, "█").splitlines() == [
        "9   250   25.0%  " + "█" * 10,
        "10  750   75.0%  " + "█" * 30,
    ]
    assert show_histogram({"One": 1, "Zero": 1}, "#").startswith("Zero")
    assert "and 36 rarer values" in show_histogram({str(value): 1 for value in range(100)}, "#")


def with_fix(text, start, end, new):
    edit = Edit("mend it", Place.of(Span(Source("a.qs", text), start, end)), new)
    return evolve(finding(text, "F"), fixes=(edit,))


def test_an_edit_reaches_every_format():
    found = with_fix("{\n  F(x);", 4, 4, "Fact(x);\n  ")
    assert rows(found)[2:] == ["  = fix: mend it, at a.qs:2:3", "         + Fact(x);"]
    place = {"file": "a.qs", "line": 2, "column": 3, "end_line": 2, "end_column": 3}
    (in_json,) = json.loads(show_json(Report((found,)), {}))["diagnostics"][0]["fixes"]
    assert in_json == {"title": "mend it", "text": "Fact(x);\n  ", **place}
    (in_sarif,) = json.loads(show_sarif(Report((found,))))["runs"][0]["results"][0]["fixes"]
    region = {"startLine": 2, "startColumn": 3, "endLine": 2, "endColumn": 3}
    replacement = {"deletedRegion": region, "insertedContent": {"text": "Fact(x);\n  "}}
    assert in_sarif["artifactChanges"] == [
        {"artifactLocation": {"uri": "a.qs"}, "replacements": [replacement]}
    ]


def test_a_replacement_shows_the_line_before_and_after():
    shown = rows(with_fix("F(x);", 2, 3, "y"))[3:]
    assert [row.strip() for row in shown] == ["- F(x);", "+ F(y);"]


def test_sarif_places_a_finding_that_is_about_no_file(qsc):
    (run,) = qsc("check", "--nonsense", "--format", "sarif").json["runs"]
    assert run["invocations"] == [{"executionSuccessful": True, "exitCode": 2}]
    assert run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]


def test_the_summary_says_ok_only_of_what_is_proved():
    proved = Report(programs={"a": True}).with_counts(2, 0, 0)
    undecided = Report(programs={"b": True}).with_counts(1, 0, 1)
    assert show_summary(merged([proved, undecided]), colour=False).splitlines() == [
        "a: ok",
        "b: passed, but not proved",
        "passed, but not proved: 2 programs, 3 obligations proved, 1 unproven",
    ]


def test_timings_put_the_costliest_first():
    lines = show_timings({f"F{n}": n / 10 for n in range(20)}).splitlines()
    assert (lines[0], lines[-1]) == ("   1.900 s  F19", "   1.000 s  5 other callables")

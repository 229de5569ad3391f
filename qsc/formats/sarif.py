"""`--format sarif`: a SARIF 2.1.0 log, as code scanning takes it."""

import json
import os
from urllib.parse import quote

from qsharp_core.diagnostics import Code
from qsharp_core.qsc.catalogue import look_up, summary_of
from qsharp_core.qsc.formats.annotations import full_message, repository_path
from qsharp_core.qsc.report import Edit, Finding, Place, Report
from qsharp_core.qsc.version import VERSION

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def show_sarif(report: Report) -> str:
    """GitHub refuses a whole log if its run did not succeed or if one result has no location.

    So a project that cannot be read is a result like any other, and the exit code tells the rest. A
    finding about no file, such as a bad flag, is placed at the first program.
    """
    used = sorted({finding.code for finding in report.diagnostics})
    driver = {"name": "qsc", "version": VERSION, "rules": [_rule(look_up(name)) for name in used]}
    fallback = Place(next(iter(report.programs), "."))
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": True, "exitCode": report.exit_status}],
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, used.index(each.code), fallback) for each in report.diagnostics],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _rule(code: Code) -> dict[str, object]:
    return {
        "id": code.name,
        "shortDescription": _message(summary_of(code)),
        "fullDescription": _message(code.meaning),
        "help": _message(f"Run `qsc explain {code.name}` for a failing and a mended example."),
        "defaultConfiguration": {"level": code.severity.value},
    }


def _result(finding: Finding, rule: int, fallback: Place) -> dict[str, object]:
    return {
        "ruleId": finding.code,
        "ruleIndex": rule,
        "level": finding.severity,
        "message": _message(full_message(finding)),
        "locations": [_location(finding.place if finding.place.file else fallback)],
        "relatedLocations": [
            {"id": number, **_location(label.place), "message": _message(label.message)}
            for number, label in enumerate(finding.labels, start=1)
            if label.place.file
        ],
        **({"fixes": list(map(_fix, finding.fixes))} if finding.fixes else {}),
    }


def _fix(edit: Edit) -> dict[str, object]:
    replacement = {"deletedRegion": _region(edit.place), "insertedContent": {"text": edit.text}}
    change = {"artifactLocation": _artifact(edit.place), "replacements": [replacement]}
    return {"description": _message(edit.title), "artifactChanges": [change]}


def _message(text: str) -> dict[str, str]:
    return {"text": text}


def _location(place: Place) -> dict[str, object]:
    return {"physicalLocation": {"artifactLocation": _artifact(place), "region": _region(place)}}


def _artifact(place: Place) -> dict[str, str]:
    path = repository_path(place.file)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _region(place: Place) -> dict[str, int]:
    return {
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    }

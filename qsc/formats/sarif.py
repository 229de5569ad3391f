"""`--format sarif`: a SARIF 2.1.0 log, as code scanning takes it."""

import json
import os
from urllib.parse import quote

from qsharp_core.diagnostics import Code
from qsharp_core.qsc.catalogue import codes, summary_of
from qsharp_core.qsc.formats.annotations import full_message, repository_path
from qsharp_core.qsc.report import Finding, Place, Report
from qsharp_core.qsc.version import VERSION

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def show_sarif(report: Report) -> str:
    used = sorted({finding.code for finding in report.diagnostics})
    driver = {"name": "qsc", "version": VERSION, "rules": [_rule(codes()[name]) for name in used]}
    run = {
        "tool": {"driver": driver},
        "invocations": [
            {"executionSuccessful": report.exit_status <= 1, "exitCode": report.exit_status}
        ],
        "columnKind": "unicodeCodePoints",
        "results": [_result(finding, used.index(finding.code)) for finding in report.diagnostics],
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


def _result(finding: Finding, rule: int) -> dict[str, object]:
    return {
        "ruleId": finding.code,
        "ruleIndex": rule,
        "level": finding.severity,
        "message": _message(full_message(finding)),
        "locations": [_location(finding.place)] if finding.place.file else [],
        "relatedLocations": [
            {"id": number, **_location(label.place), "message": _message(label.message)}
            for number, label in enumerate(finding.labels, start=1)
        ],
    }


def _message(text: str) -> dict[str, str]:
    return {"text": text}


def _location(place: Place) -> dict[str, object]:
    path = repository_path(place.file)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    region = {
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    }
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}

"""`--format json`: one object, whose keys are part of the command's contract."""

import json
from collections.abc import Mapping

from attrs import asdict

from qsharp_core.qsc.report import Finding, Place, Report


def show_json(report: Report, results: Mapping[str, object]) -> str:
    """`results` are the keys that a command adds, such as the counts of a run."""
    document = {
        "diagnostics": [_finding(finding) for finding in report.diagnostics],
        "obligations": asdict(report.obligations),
        "allowed": report.allowed,
        "programs": [{"path": path, "ok": ok} for path, ok in report.programs.items()],
        **({} if report.contracts is None else {"contracts": report.contracts}),
        **results,
    }
    return json.dumps(document, indent=2) + "\n"


def _finding(finding: Finding) -> dict[str, object]:
    return {
        "code": finding.code,
        "severity": finding.severity,
        "message": finding.message,
        **_place(finding.place),
        "label": finding.label,
        "labels": [{**_place(label.place), "message": label.message} for label in finding.labels],
        "notes": finding.notes,
        "help": finding.help,
        "fixes": [
            {"title": fix.title, **_place(fix.place), "text": fix.text} for fix in finding.fixes
        ],
    }


def _place(place: Place) -> dict[str, object]:
    return asdict(place, filter=lambda attribute, _: attribute.name != "excerpt")

"""`--format github`: workflow commands, which GitHub Actions shows as annotations."""

from qsharp_core.qsc.formats.annotations import full_message, repository_path
from qsharp_core.qsc.report import Finding, Report

_DATA = {ord("%"): "%25", ord("\r"): "%0D", ord("\n"): "%0A"}
_PROPERTY = _DATA | {ord(":"): "%3A", ord(","): "%2C"}


def show_github(report: Report) -> str:
    return "".join(map(_annotation, report.diagnostics))


def _annotation(finding: Finding) -> str:
    place = finding.place
    properties: dict[str, object] = {}
    if place.file:
        properties |= {"file": repository_path(place.file).as_posix()}
        properties |= {"line": place.line, "endLine": place.end_line}
        if place.line == place.end_line:  # GitHub takes columns on a single line only
            properties |= {"col": place.column, "endColumn": place.end_column}
    properties["title"] = finding.code
    listed = ",".join(
        f"{key}={str(value).translate(_PROPERTY)}" for key, value in properties.items()
    )
    related = "".join(
        f"\n{label.place.file}:{label.place.line}:{label.place.column}: {label.message}"
        for label in finding.labels
    )
    return f"::{finding.severity} {listed}::{(full_message(finding) + related).translate(_DATA)}\n"

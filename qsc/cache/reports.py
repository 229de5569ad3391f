"""The whole report on one program, as an entry of the store."""

from typing import Any

from attrs import asdict

from qsharp_core.limits import LIMIT
from qsharp_core.qsc.cache.store import CacheStore
from qsharp_core.qsc.errors import INTERNAL
from qsharp_core.qsc.findings import Edit, Finding, Place, Related
from qsharp_core.qsc.report import Obligations, Report


def save_report(store: CacheStore, key: str, report: Report) -> None:
    """A crash or a limit may be due to the machine, such as its memory, so neither is kept."""
    if not any(finding.code in (INTERNAL.name, LIMIT.name) for finding in report.diagnostics):
        store.put(key, asdict(report) | {"timings": {}})


def load_report(store: CacheStore, key: str) -> Report | None:
    fields = store.get(key)
    if fields is None:
        return None
    fields["diagnostics"] = tuple(map(_finding, fields["diagnostics"]))
    fields["obligations"] = Obligations(**fields["obligations"])
    fields["unproved"] = tuple(fields["unproved"])
    if fields["contracts"] is not None:
        fields["contracts"] = {name: tuple(needs) for name, needs in fields["contracts"].items()}
    return Report(**fields)


def _finding(fields: dict[str, Any]) -> Finding:
    fields["labels"] = tuple(Related(**_placed(label)) for label in fields["labels"])
    fields["fixes"] = tuple(Edit(**_placed(fix)) for fix in fields["fixes"])
    fields["notes"] = tuple(fields["notes"])
    return Finding(**_placed(fields))


def _placed(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {"place": Place(**fields["place"])}

"""`qsc check` and `qsc verify`, on one unit. Their findings are their result."""

from pathlib import Path

from attrs import evolve

from qsharp_core.limits import Limits
from qsharp_core.qsc.allowances import not_allowed
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.failures import reporting
from qsharp_core.qsc.files import decode, read_bytes, with_plain_spaces
from qsharp_core.qsc.inputs.given import Unit, name_of
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.pipeline import Compilation
from qsharp_core.qsc.report import Error, Finding, Obligations, Report
from qsharp_core.source import Source


def check_unit(unit: Unit, settings: Settings, contracts: bool) -> Report:
    compilation = Compilation(unit, settings)
    try:
        compilation.perform(lambda: compilation.prove(compilation.elaborate(), contracts=contracts))
    except Error as error:
        return error.report
    return compilation.report


def verify_unit(unit: Unit, allow: frozenset[str], limits: Limits) -> Report:
    name = name_of(unit)
    blank = Report(programs={name: True})

    def verified() -> Report:
        from qsharp_core.backends.verify import Bitcode, is_bitcode, verify

        def read(path: Path) -> Source | Bitcode:
            if path.suffix.lower() == ".qs":
                raise InputError(USAGE, f"`{path}` is Q#, not QIR", help="use `qsc check`")
            data = read_bytes(path, limits)
            return Bitcode(name, data) if is_bitcode(data) else decode(name, data)

        module = unit if isinstance(unit, Source) else read(unit)
        verdict = verify(
            with_plain_spaces(module) if isinstance(module, Source) else module, limits
        )
        kept = not_allowed(verdict.diagnostics, allow)
        report = evolve(
            blank,
            diagnostics=tuple(map(Finding.of, kept)),
            obligations=Obligations(verdict.proved, verdict.refuted, verdict.unproven),
            allowed=len(verdict.diagnostics) - len(kept),
        )
        return report if report.ok else report.failed()

    try:
        return reporting(verified, name, lambda: blank)
    except Error as error:
        return error.report

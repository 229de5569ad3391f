"""The results of `qsc test`."""

from collections.abc import Sequence

from qsharp_core.qsc.formats.style import plural, printable, verdict
from qsharp_core.qsc.testing import Suite


def show_results(suites: Sequence[Suite], colour: bool) -> str:
    """A line for each test, with the messages of those that failed."""
    lines = []
    for result in (result for suite in suites for result in suite.results):
        lines.append(f"test {printable(result.name)} ... {verdict(result.passed, colour)}")
        if not result.passed:
            lines += (f"    {line}" for each in result.messages for line in each.splitlines())
    return "".join(line + "\n" for line in lines)


def show_tally(suites: Sequence[Suite], colour: bool) -> str:
    outcomes = [result.passed for suite in suites for result in suite.results]
    rejected = sum(not suite.report.ok for suite in suites)
    counts = f"{outcomes.count(True):,} passed, {outcomes.count(False):,} failed"
    not_run = f", {plural(rejected, 'program')} rejected" if rejected else ""
    proved = not any(suite.report.unproved for suite in suites)
    return f"{verdict(all(outcomes) and not rejected, colour, proved=proved)}: {counts}{not_run}\n"


def listed(suites: Sequence[Suite]) -> list[dict[str, object]]:
    """For the JSON object."""
    return [
        {"program": suite.name, "name": each.name, "passed": each.passed, "messages": each.messages}
        for suite in suites
        for each in suite.results
    ]

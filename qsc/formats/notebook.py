"""HTML for notebooks. Whatever text comes from a program or its files is escaped."""

import re
from collections.abc import Mapping, Sequence
from html import escape

from qsharp_core.qsc.formats.histogram import commonest_in_order
from qsharp_core.qsc.formats.style import Style, plural, printable

# Middle tones, which can be read on a light theme and on a dark one.
_COLOURS = {
    Style.ERROR: "#e5484d",
    Style.WARNING: "#c98a00",
    Style.GOOD: "#30a46c",
    Style.FRAME: "#3b82f6",
    Style.STRONG: "inherit",
}
_PAINTED = re.compile("\x1b\\[([\\d;]+)m(.*?)\x1b\\[0m", re.DOTALL)
_BAR_EMS = 20


def report_html(painted: str) -> str:
    """What the terminal would show, given as text that `style.paint` has coloured."""

    def span(found: re.Match[str]) -> str:
        colour = _COLOURS[Style(found[1])]
        return f'<span style="font-weight:bold;color:{colour}">{found[2]}</span>'

    return f"<pre>{_PAINTED.sub(span, escape(painted.rstrip()))}</pre>"


def run_html(counts: Mapping[str, int], messages: Sequence[str]) -> str:
    """The messages, and then a histogram with the same rows as the terminal's."""
    shots, highest = sum(counts.values()), max(counts.values(), default=1)
    shown = commonest_in_order(counts)
    rows = "".join(
        f'<tr><td style="text-align:left"><code>{escape(printable(value))}</code></td>'
        f"<td>{counts[value]:,}</td><td>{counts[value] / shots:.1%}</td>"
        f'<td><div style="height:1em;min-width:1px;background:{_COLOURS[Style.FRAME]};'
        f'width:{_BAR_EMS * counts[value] / highest:.2f}em"></div></td></tr>'
        for value in shown
    )
    if rest := len(counts) - len(shown):
        rows += f'<tr><td colspan="4">and {plural(rest, "rarer value")}</td></tr>'
    printed = "\n".join(printable(line) for each in messages for line in each.split("\n"))
    heading = "<tr><th>Value</th><th>Shots</th><th>Share</th><th></th></tr>"
    return (f"<pre>{escape(printed)}</pre>" if messages else "") + f"<table>{heading}{rows}</table>"

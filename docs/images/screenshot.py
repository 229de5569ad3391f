"""Draw what qsc prints at a terminal: `qsc ... 2>&1 | screenshot.py COMMAND > a.svg`."""

import re
import sys
from html import escape

from qsharp_core.qsc.formats.style import Style

COLOURS = {
    Style.ERROR: "#ff7b72",
    Style.WARNING: "#e3b341",
    Style.GOOD: "#56d364",
    Style.FRAME: "#79c0ff",
    Style.STRONG: "#ffffff",
}
PAINTED = re.compile("\x1b\\[([\\d;]+)m(.*?)\x1b\\[0m")
CELL_WIDTH, CELL_HEIGHT, MARGIN = 8.5, 20, 16


def screenshot(command: str, output: str) -> str:
    def coloured(found: re.Match[str]) -> str:
        return f'<tspan fill="{COLOURS[Style(found[1])]}" font-weight="bold">{found[2]}</tspan>'

    lines = [f"$ {command}", *output.splitlines()]
    width = max(len(PAINTED.sub(r"\2", line)) for line in lines) * CELL_WIDTH + 2 * MARGIN
    height = len(lines) * CELL_HEIGHT + 2 * MARGIN
    rows = "".join(
        f'<text x="{MARGIN}" y="{MARGIN + number * CELL_HEIGHT - 5}" xml:space="preserve">'
        f"{PAINTED.sub(coloured, escape(line, quote=False))}</text>\n"
        for number, line in enumerate(lines, start=1)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        'font-family="Menlo, Consolas, monospace" font-size="14" fill="#c9d1d9">\n'
        f'<rect width="100%" height="100%" rx="8" fill="#0d1117"/>\n{rows}</svg>\n'
    )


if __name__ == "__main__":
    sys.stdout.buffer.write(screenshot(sys.argv[1], sys.stdin.buffer.read().decode()).encode())

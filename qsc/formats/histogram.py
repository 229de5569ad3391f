"""The values that a run returned, with a bar for each."""

from collections.abc import Mapping

from qsharp_core.qsc.formats.style import plural, printable, width

_BAR = 30
_ROWS = 64
_WIDEST = 60


def show_histogram(counts: Mapping[str, int], block: str) -> str:
    """In order of value. Past a screenful, only the commonest values have a row."""
    shots, highest = sum(counts.values()), max(counts.values())
    commonest = commonest_in_order(counts)
    column = min(max(map(width, commonest)), _WIDEST)
    digits = len(f"{highest:,}")
    rows = [
        f"{printable(value)}{' ' * (column - width(value))}  {counts[value]:>{digits},}"
        f"  {counts[value] / shots:>6.1%}  {block * max(1, round(_BAR * counts[value] / highest))}"
        for value in commonest
    ]
    if rest := len(counts) - len(commonest):
        rows.append(f"and {plural(rest, 'rarer value')}; `--format json` lists them all")
    return "".join(row + "\n" for row in rows)


def commonest_in_order(counts: Mapping[str, int]) -> list[str]:
    """The values that get a row, in the order of the rows."""
    commonest = sorted(counts, key=lambda value: (-counts[value], value))[:_ROWS]
    return sorted(commonest, key=_numbers_first)


def _numbers_first(value: str) -> tuple[bool, float, str]:
    """Numbers by size, and the rest as text, with `Zero` before `One`."""
    try:
        return False, float(value), value
    except ValueError:
        return True, 0, value.replace("Zero", "0").replace("One", "1")

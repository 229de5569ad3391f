"""What ties together the values that are merged at one point.

Merging each variable by itself forgets that in

    if a[i] < b[j] { i += 1; } else { j += 1; }

the sum of `i` and `j` is still known. A merge sort needs that to know the length of its result. So
the combinations that the merged values can have are numbered, and each value becomes a `CaseTable`
over that number. A later branch on one of them narrows them all. No code ever computes the number.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from qsharp_core.evaluate.values import Value
from qsharp_core.partial.residual import Register
from qsharp_core.partial.unknowns import MAX_CASES, Cases, CaseTable, Scalar, Unknown, few, table_of
from qsharp_core.types import UNIT

Facts: TypeAlias = dict[Register, Cases]
"""The values that registers can still have, given the branches that a path has taken."""

_Rows: TypeAlias = dict[Scalar, tuple[Scalar, ...]]
"""For each case of a subject, the value of each of the related variables."""


class Merged(NamedTuple):
    value: Unknown
    column: Sequence[Value]
    """What it is on each path: a constant, or an `Unknown` that has few cases."""


def relate(merged: Sequence[Merged], facts: Sequence[Facts]) -> None:
    """Give a table to each of `merged` that can have one. There are `facts` for each path."""
    paths = range(len(facts))
    subjects = [_main_subject([each.column[path] for each in merged]) for path in paths]
    related = [each for each in merged if all(map(_follows_from, each.column, subjects))]
    if not related:
        return
    columns = [[each.column[path] for each in related] for path in paths]

    rows: _Rows = {}
    if subject := _telling_paths_apart(subjects, facts):
        for values, known in zip(columns, facts, strict=True):
            rows |= _rows(values, known[subject])
    elif len(related) > 1:
        subject = Register(UNIT, related[0].value.register.site)
        combinations: dict[tuple[Scalar, ...], None] = {}
        for values, own, known in zip(columns, subjects, facts, strict=True):
            cases = known.get(own) if own else None
            combinations |= dict.fromkeys(_rows(values, cases).values())
        rows = dict(enumerate(combinations))
    if subject and 0 < len(rows) <= MAX_CASES:
        for index, (value, _) in enumerate(related):
            value.table = CaseTable(subject, {case: row[index] for case, row in rows.items()})
            value.cases = few(value.table.rows.values())


def _subject_of(value: Unknown) -> Register:
    return value.table.subject if value.table else value.register


def _main_subject(values: Sequence[Value]) -> Register | None:
    """The register that most of one path's `values` follow from, unless they are all known."""
    counts = Counter(_subject_of(each) for each in values if isinstance(each, Unknown))
    return max(counts, key=lambda each: (counts[each], each.type is UNIT), default=None)


def _follows_from(value: Value, subject: Register | None) -> bool:
    return not isinstance(value, Unknown) or _subject_of(value) is subject


def _telling_paths_apart(
    subjects: Sequence[Register | None], facts: Sequence[Facts]
) -> Register | None:
    """A register that the values follow from on every path, and whose case says which path it is.

    Then no new numbering is needed, and the values stay tied to all else that follows from it.
    """
    named = {each for each in subjects if each}
    if len(named) > 1:
        return None
    for candidate in list(named) or list(facts[0])[::-1]:
        if all(candidate in known for known in facts):
            cases = [case for known in facts for case in known[candidate]]
            if len(set(cases)) == len(cases):
                return candidate
    return None


def _rows(values: Sequence[Value], cases: Cases | None) -> _Rows:
    """What `values`, which follow from one subject, are for each of its `cases` on their path."""
    tables = [table_of(each) if isinstance(each, Unknown) else None for each in values]
    known = [table.rows for table in tables if table]
    return {
        case: tuple(t.rows[case] if t else each for each, t in zip(values, tables, strict=True))
        for case in sorted(cases or (known[0] if known else [0]))
        if all(case in rows for rows in known)
    }

"""Try one property on many more programs than the tests do, and shrink those that break it.

PYTHONPATH=tests python tests/semantics/sweep.py evaluator_agrees 0 2000
"""

import argparse
import re
from collections import Counter

from support.properties import PROGRAMS
from support.reference import TooLong

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def fault(holds, text):
    """The exception with which the property fails, or else what it returns."""
    try:
        return holds(text)
    except TooLong:
        return "too long for the reference"
    except Exception as error:
        return error


def _end(text, start, stops):
    """Where the first of `stops` after `start` stands outside all brackets, or the bracket ends."""
    depth = 0
    for position in range(start, len(text)):
        depth += (text[position] in _CLOSERS) - (text[position] in _CLOSERS.values())
        if depth < 0 or (depth == 0 and text[position] in stops):
            return position
    return len(text)


def _smaller(text, start):
    """`text` without the statement at `start`, or with a constant for the group that is there."""
    if start == 0 or text[start - 1] == "\n":
        yield text[:start] + text[_end(text, start, "\n") + 1 :]
    elif found := re.compile(r"(?<![\w.])(\w*|new Record )[(\[{]").match(text, start):
        rest = text[_end(text, found.end(), "") + 1 :]
        for constant in ("1", "true", "0.5", "One", "[1, 2]", "H", '""', "1L", "PauliX"):
            yield text[:start] + constant + rest


def shrink(holds, text, error):
    """A smaller program that fails with an error of the same kind."""
    before = None
    while text != before:
        before = text
        for whole_lines in (True, False):
            start = 0
            while start < len(text):
                wanted = whole_lines == (start == 0 or text[start - 1] == "\n")
                for candidate in _smaller(text, start) if wanted else ():
                    if len(candidate) < len(text) and _alike(fault(holds, candidate), error):
                        text = candidate
                        break
                else:
                    start += 1
    return text


def _alike(found, error):
    return type(found) is type(error) and (
        isinstance(error, AssertionError) or str(found)[:25] == str(error)[:25]
    )


def main():
    properties = {each.__name__: each for each in PROGRAMS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("property", choices=properties)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int)
    parser.add_argument("--shrink", action="store_true", help="print each failing program, shrunk")
    arguments = parser.parse_args()
    holds, cases = properties[arguments.property], Counter()
    for seed in range(arguments.first, arguments.first + arguments.count):
        text = PROGRAMS[holds](seed)
        case = fault(holds, text)
        if isinstance(case, Exception):
            if arguments.shrink:
                text = shrink(holds, text, case)
                print(text)
            print(f"seed {seed}: {fault(holds, text)!r:.400}", flush=True)
        cases["BROKEN" if isinstance(case, Exception) else case] += 1
    print(dict(cases.most_common()))
    return "BROKEN" in cases


if __name__ == "__main__":
    raise SystemExit(main())

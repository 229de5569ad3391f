"""The tutorial, followed step by step: each file is written, each edit made, each command run."""

import os
import re
import shlex
from pathlib import Path

from support.project import ROOT

PAGE = ROOT / "docs/tutorial.md"
# A block's opening fence names its language, and then the file that it is or that it changes.
BLOCK = re.compile(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```")


def patched(text, diff):
    before, after = (
        "".join(line[1:] for line in diff.splitlines(keepends=True) if line[0] != other)
        for other in "+-"
    )
    assert text.count(before) == 1
    return text.replace(before, after)


def test_each_command_prints_what_the_page_shows(qsc, write):
    """`UPDATE_EXPECTED=1` writes the outputs anew. Read the prose against them afterwards."""
    statuses = []

    def follow(block):
        language, file, content = block.groups()
        if language == "console":
            line = content.partition("\n")[0]
            outcome = qsc(*shlex.split(line.removeprefix("$ qsc ")))
            statuses.append(outcome.status)
            return f"```console\n{line}\n{outcome.err}{outcome.out}```"
        write(file, patched(Path(file).read_text(), content) if language == "diff" else content)
        return block[0]

    followed = BLOCK.sub(follow, PAGE.read_text("utf-8"))
    if os.environ.get("UPDATE_EXPECTED"):
        PAGE.write_text(followed, "utf-8")
    assert followed == PAGE.read_text("utf-8")
    assert (statuses[0], statuses[-1]) == (1, 0)

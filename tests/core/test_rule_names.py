"""A rule that a comment names is one that docs/lambda-qsharp.md states."""

import re

from support.project import ROOT

RULE = re.compile(r"\b(?:ty|cmd|tr|trSm)-[A-Z]\w+")


def test_comments_use_the_rule_names_of_the_page():
    known = set(RULE.findall((ROOT / "docs/lambda-qsharp.md").read_text("utf-8")))
    unknown = {
        (name, path.relative_to(ROOT).as_posix())
        for package in ("qsharp_core", "elaborate", "backends")
        for path in (ROOT / package).rglob("*.py")
        for name in RULE.findall(path.read_text("utf-8"))
        if name not in known
    }
    assert unknown == set()

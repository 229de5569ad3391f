"""Trims the parser that ANTLR generates, in place: `trim.py QSharpParser.py`.

ANTLR's code is ready for adaptive prediction, listeners and error repair, and calls its runtime
several times for each token. This grammar needs none of that. Every decision that ANTLR made is
kept, and the rest is cut down to what `elaborate/syntax/parser.py` provides. The result parses
about four times as fast, and starts without loading the runtime or the grammar's automaton.
"""

import ast
import re
import runpy
import sys
import textwrap
from pathlib import Path
from typing import Any

HEADER = """\
# Generated from QSharp.g4 by ANTLR 4.13.2, and trimmed by grammars/trim.py. Do not edit.
from qsharp_core.elaborate.syntax.rules import Abandoned, Rule


class QSharpParser:
"""

RULE = """\
def {name}(self):
    parent = self.rule
    self.rule = rule = Rule()
    rule.name = "{name}"
    rule.children = []
    rule.start = self.token
    parent.children.append(rule)
    {descend}
    try:
{body}
    except Abandoned:
        if not self.recover(rule, parent):
            raise
    finally:
        rule.stop = self.previous
        self.rule = parent
        {ascend}
"""

NESTING = {"expression", "block", "typeTerm", "pattern", "qubits", "functors"}
"""Every cycle in the grammar passes through one of these rules, so they count the depth."""

SEQUENCES = {"wholeFile", "namespace", "block"}
"""The rules that go on after a syntax error, with their next statement or item."""

REWRITES = {
    r"^ *self\.(state = \d+|enterOuterAlt\(.*|_errHandler\.(sync|reportMatch)\(self\))\n": "",
    r"^ *self\.match\(QSharpParser\.END\)\n": "",
    r"self\._input\.LA\(1\)": "self.token.type",
    r"self\._errHandler\.recoverInline\(self\)|raise NoViableAltException\(self\)": (
        "raise self.failure()"
    ),
}


def trim(path: Path) -> str:
    text, parser = path.read_text("utf-8"), runpy.run_path(str(path))["QSharpParser"]
    if "adaptivePredict" in text:
        raise SystemExit("the grammar has a decision that one token does not settle")
    names = [name for name in parser.symbolicNames if name != "<INVALID>"]
    parts = [f"{name} = {getattr(parser, name)}" for name in names]
    parts.append(f"literalNames = {parser.literalNames!r}")
    parts += ["\n" + _rule(name, text, parser) for name in parser.ruleNames]
    return HEADER + textwrap.indent("\n".join(parts), "    ") + "\n"


def _rule(name: str, text: str, parser: Any) -> str:
    """The method for one rule: the body of ANTLR's `try`, in the frame of `RULE`."""
    method = text[text.index(f"\n    def {name}(self):\n") :]
    body = method[method.index("try:\n") + len("try:\n") : method.index("        except ")]
    if name in SEQUENCES:
        body = re.sub(
            r"self\.state = (\d+)\n *self\._errHandler\.sync\(self\)",
            lambda found: f"self.skip_until({_starters(parser, int(found[1]))})",
            body,
        )
    for pattern, replacement in REWRITES.items():
        body = re.sub(pattern, replacement, body, flags=re.MULTILINE)
    body = re.sub(r"QSharpParser\.(\w+)", lambda found: str(getattr(parser, found[1])), body)
    nests = name in NESTING
    tree = ast.parse(
        RULE.format(
            name=name,
            body=body,
            descend="self.descend()" if nests else "",
            ascend="self.depth -= 1" if nests else "",
        )
    )
    for node in ast.walk(tree):
        if isinstance(node, ast.If | ast.While):
            node.test = _as_membership(node.test, len(parser.symbolicNames))
            node.body = [each for each in node.body if not isinstance(each, ast.Pass)] or node.body
    return ast.unparse(tree)


def _starters(parser: Any, state: int) -> str:
    """The token types that can come next in the rule that `state` belongs to, as a set display."""
    kinds = parser.atn.nextTokens(parser.atn.states[state])
    return _display([kind for kind in kinds if kind >= -1])


def _as_membership(test: ast.expr, token_types: int) -> ast.expr:
    """ANTLR tests a token by shifts and masks, or against a list. A set is faster than both."""
    variables = {node.id for node in ast.walk(test) if isinstance(node, ast.Name)}
    if variables not in ({"_la"}, {"token"}):
        return test
    (variable,), code = variables, compile(ast.Expression(test), "<test>", "eval")
    kinds = range(-1, token_types)
    passing = [kind for kind in kinds if eval(code, {variable: kind})]
    if -1 in passing:  # ANTLR's `not (...)`, which the end of the file passes.
        failing = [kind for kind in kinds if kind not in passing]
        return ast.parse(f"{variable} not in {_display(failing)}", mode="eval").body
    return ast.parse(f"{variable} in {_display(passing)}", mode="eval").body


def _display(kinds: list[int]) -> str:
    return "{" + ", ".join(map(str, sorted(kinds))) + "}"


if __name__ == "__main__":
    generated = Path(sys.argv[1])
    generated.write_text(trim(generated), "utf-8")

"""Seeded mutations and random expressions, with QDK as the judge."""

import random
import re
from pathlib import Path

import pytest

from qsharp_core.elaborate.syntax import lexer, tree
from support.effort import tries
from support.oracle import qsharp
from support.syntax import expression, file, walk

EVERY_FORM = Path(__file__).with_name("every_form.qs").read_text()
WORDS = [*lexer.SPELLED, "x", "1", "2.0", '"s"', "'T", "+="]


def mutated(rng, text, words):
    """`text` with one token dropped, replaced, or put after another."""
    token = rng.choice(lexer.tokenize(text, 0, len(text))[4:-2] or [lexer.Token(0, "", 0, 0)])
    word = rng.choice(words)
    replacement = rng.choice(["", word, f"{word} {token.text}"])
    return f"{text[: token.start]} {replacement} {text[token.end :]}"


def qdk_parses(text):
    """A last error of our own stops QDK after parsing. Is it the only one?"""
    with pytest.raises(qsharp.QSharpError) as raised:
        qsharp.eval(text + r'namespace Last { function F() : String { "\q" } }')
    return re.findall(r"Qdk\.Qsc\.[\w.]+", str(raised.value)) == ["Qdk.Qsc.Parse.Escape"]


def test_we_accept_and_refuse_what_qdk_does():
    qsharp.init()
    qsharp.eval(EVERY_FORM)
    rng = random.Random(0)
    accepted = 0
    for _ in tries(250):
        text = mutated(rng, EVERY_FORM, WORDS)
        parsed = file(text)
        if not parsed.diagnostics and not parsed.classic_forms:
            accepted += 1
            assert qdk_parses(text), text
        elif qdk_parses(text):  # QDK finds a few faults of form only after parsing.
            qsharp.init()
            with pytest.raises(qsharp.QSharpError):
                qsharp.eval(text)
    assert 0.02 < accepted / len(tries(250)) < 0.98


def test_no_mutation_breaks_the_parser():
    rng = random.Random(1)
    words = [*WORDS, '"', '$"', "using", "#", "a−b", "\\", "'", "// qsc: x\n", "9" * 30]
    for _ in tries(250):
        text = EVERY_FORM
        for _ in range(rng.randint(1, 5)):
            text = mutated(rng, text, words)
        if rng.random() < 0.2:
            text = text[: rng.randrange(len(text))]
        for error in file(text).diagnostics:
            assert error.message
            assert 0 <= error.span.start < error.span.end <= len(text)


def integer(rng, depth):
    """Operators over integers, with no parentheses to say how they group."""
    if depth == 0:
        return rng.choice(["", "", "-", "~~~"]) + str(rng.randint(1, 5))
    if rng.random() < 0.15:
        return f"{boolean(rng, depth - 1)} ? {integer(rng, 0)} | {integer(rng, depth - 1)}"
    operator = rng.choice(["+", "-", "*", "/", "%", "^", "<<<", ">>>", "&&&", "|||", "^^^"])
    return f"{integer(rng, depth - 1)} {operator} {integer(rng, rng.randrange(depth))}"


def boolean(rng, depth):
    if depth == 0:
        return rng.choice(["", "not "]) + rng.choice(["true", "false"])
    if rng.random() < 0.5:
        return f"{integer(rng, depth - 1)} {rng.choice(['==', '<', '>='])} {integer(rng, 1)}"
    operator = rng.choice(["and", "or", "==", "!="])
    return f"{boolean(rng, depth - 1)} {operator} {boolean(rng, depth - 1)}"


def parenthesised(text):
    """`text` with parentheses wherever our tree has an operator."""
    pieces = [*text, ""]
    for node in walk(expression(text)):
        if isinstance(node, tree.Unary | tree.Binary | tree.Conditional):
            pieces[node.span.start] = "(" + pieces[node.span.start]
            pieces[node.span.end - 1] += ")"
    return "".join(pieces)


def value(text):
    try:
        return qsharp.eval(text)
    except qsharp.QSharpError:
        return None


def test_operators_group_as_in_qdk():
    qsharp.init()
    rng = random.Random(2)
    values = []
    for _ in tries(500):
        text = rng.choice([integer, boolean])(rng, rng.randint(2, 3))
        values.append(value(text))
        assert values[-1] == value(parenthesised(text)), text
    assert values.count(None) < 0.4 * len(values)

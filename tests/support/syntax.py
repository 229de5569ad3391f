"""Parsing from strings, and syntax trees as short text."""

import sys
from contextlib import contextmanager

import attrs

from qsharp_core.elaborate.syntax import parse_expression, parse_file, tree
from qsharp_core.limits import Limits
from qsharp_core.source import Source


def file(text, **limits):
    return parse_file(Source("test.qs", text), Limits(**limits))


def expression(text):
    return parse_expression(Source("entry", text), Limits())


def in_body(statements):
    return f"operation Main() : Unit {{\n{statements}\n}}\n"


def show(node):
    """A node as `(Class field ...)`, without spans. Names and literals stand for themselves."""
    match node:
        case tree.Name() | tree.Path():
            return node.text
        case tree.NamedType():
            return node.path.text
        case tree.BindPattern(type=None):
            return node.name.text
        case tree.Literal():
            return repr(node.value)
        case tree.Node():
            fields = attrs.astuple(node, recurse=False)[1:]
            return f"({' '.join([type(node).__name__, *map(show, fields)])})"
        case list() | tuple():
            return f"[{' '.join(map(show, node))}]"
        case frozenset():
            return f"{{{' '.join(sorted(node))}}}"
    return "-" if node is None else str(node)


def children(node):
    """The nodes directly under `node`."""
    pending = list(attrs.astuple(node, recurse=False)[1:])
    while pending:
        field = pending.pop()
        if isinstance(field, tree.Node):
            yield field
        elif isinstance(field, list | tuple):
            pending += field


def walk(node):
    yield node
    for child in children(node):
        yield from walk(child)


@contextmanager
def deep_recursion():
    """The room that the command gives to the parser."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 50_000))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)

"""What the `// qsc:` comments of a file apply to."""

from collections.abc import Iterator, Sequence

from qsharp_core.elaborate.inference.attributes import has_attribute
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import walk
from qsharp_core.program import Allowance, Mark
from qsharp_core.source import Span


def marks_of(
    declaration: tree.Declaration, directives: Sequence[tree.Directive]
) -> frozenset[Mark]:
    """`// qsc: kernel` may stand anywhere from above the attributes to the line of the name."""
    header = range(declaration.span.start, declaration.name.span.end)
    kernel = any(each.name == "kernel" and each.target in header for each in directives)
    marks = {Mark.KERNEL: kernel, Mark.TEST: has_attribute(declaration, "Test")}
    return frozenset(mark for mark, present in marks.items() if present)


def allowances_of(file: tree.File) -> Iterator[Allowance]:
    """An `allow` on a line of its own covers what follows it, and any other covers its line."""
    directives = [each for each in file.directives if each.name == "allow"]
    outermost: dict[int, Span] = {}
    for node in walk(file) if directives else ():
        if node is not file:
            outermost.setdefault(node.span.start, node.span)
        if isinstance(node, tree.Declaration):  # for a comment between attributes and the name
            for directive in directives:
                if node.span.start <= directive.target < node.name.span.start:
                    outermost.setdefault(directive.target, node.span)
    for directive in directives:
        line = file.source.line(file.source.position(directive.target)[0])
        follows = directive.target >= directive.span.end
        covers = outermost.get(directive.target, line) if follows else line
        yield from (Allowance(code, covers) for code in directive.codes)

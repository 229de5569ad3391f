"""Precedence: turns the flat list of operands and operators that the parser gives into a tree.

This is precedence climbing. An operator that associates to the left is a turn of a loop, so a long
sum costs no depth; a prefix, or an operator that associates to the right, is a level of nesting.
"""

from abc import ABC, abstractmethod
from enum import IntEnum, auto

from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.builder.base import subrules
from qsharp_core.elaborate.syntax.builder.types import ARROWS, FUNCTORS, TypeBuilder
from qsharp_core.elaborate.syntax.rules import Rule
from qsharp_core.source import Span


class Level(IntEnum):
    """How tightly operators bind, loosest first."""

    ASSIGN = auto()
    MIXFIX = auto()
    OR = auto()
    AND = auto()
    COMPARE = auto()
    BIT_OR = auto()
    BIT_XOR = auto()
    BIT_AND = auto()
    SHIFT = auto()
    SUM = auto()
    PRODUCT = auto()
    PREFIX = auto()
    POWER = auto()
    CALL = auto()
    FUNCTOR = auto()
    ACCESS = auto()


_BINARY = {
    operator: level
    for level, operators in {
        Level.OR: "or ||",
        Level.AND: "and &&",
        Level.COMPARE: "== != < <= > >=",
        Level.BIT_OR: "|||",
        Level.BIT_XOR: "^^^",
        Level.BIT_AND: "&&&",
        Level.SHIFT: "<<< >>>",
        Level.SUM: "+ -",
        Level.PRODUCT: "* / %",
        Level.POWER: "^",
    }.items()
    for operator in operators.split()
}
_INFIX = _BINARY | dict.fromkeys(("?", "w/", "..", "->", "=>"), Level.MIXFIX)
_TERNARY: dict[str, type[tree.Conditional | tree.Update | tree.AssignUpdate]] = {
    "?": tree.Conditional,
    "w/": tree.Update,
    "w/=": tree.AssignUpdate,
}
_CLASSIC = {"&&": "and", "||": "or", "!": "not"}


class OperatorBuilder(TypeBuilder, ABC):
    depth = 0
    """How many expressions are being built, each inside the last."""

    @abstractmethod
    def operand(self, rule: Rule) -> tree.Expression:
        """An `atom` or a `compound`."""

    @abstractmethod
    def group(self, rule: Rule) -> tree.Expression: ...

    # expression : prefix* (atom | compound) (group | suffix | infix prefix* (atom | compound))*
    def expression(self, rule: Rule) -> tree.Expression:
        if len(rule.children) == 1 and rule.start.text != "...":
            return self.operand(rule.children[0])
        depth = self.depth
        try:
            return self._climb(rule.children[::-1], Level.ASSIGN)[0]
        finally:
            self.depth = depth

    def _climb(self, rest: list[Rule], floor: int) -> tuple[tree.Expression, int]:
        """Take from `rest`, which is reversed, an operand and the operators at `floor` or above.

        Also gives the offset at which they end, since a node's span leaves out its parentheses.
        """
        first = rest.pop()
        start = first.start.start
        self.depth += 1
        if self.depth > self.limits.nesting:
            raise self.limits.exceeded("nesting", self.at(first.start))
        if first.name == "prefix":
            left, end = self._prefix(first, rest)
        elif first.start.text == "...":
            left, end = self._range_with_no_start(first, rest)
        else:
            left, end = self.operand(first), first.stop.end
        while rest and _level(rest[-1]) >= floor:
            operator = rest.pop()
            if operator.name == "infix":
                left, end = self._infix(left, start, operator, rest)
                continue
            end = operator.stop.end
            if operator.name == "group":
                left = tree.Call(self.between(start, end), left, self.group(operator))
            else:
                left = self._suffix(left, self.between(start, end), operator)
        self.depth -= 1
        return left, end

    # prefix : '-' | '+' | 'not' | '!' | '~~~' | 'Adjoint' | 'Controlled'
    def _prefix(self, rule: Rule, rest: list[Rule]) -> tuple[tree.Expression, int]:
        functor = FUNCTORS.get(rule.start.text)
        operand, end = self._climb(rest, Level.FUNCTOR if functor else Level.PREFIX)
        span = self.between(rule.start.start, end)
        if functor:
            return tree.FunctorApplication(span, functor, operand), end
        return tree.Unary(span, self._modern(rule), operand), end

    # suffix : '[' expression ']' | ('.' | '::') NAME | '!' | '...' | TYPES_OPEN typeTerm, ... '>'
    def _suffix(self, left: tree.Expression, span: Span, rule: Rule) -> tree.Expression:
        mark = rule.start.text
        if mark == "[":
            return tree.Index(span, left, self.expression(rule.children[1]))
        if mark == "!":
            return tree.Unwrap(span, left)
        if mark == "...":
            return tree.Range(span, left, None, None)
        if mark == "<":
            if not isinstance(left, tree.Path):
                raise self.malformed(self.span(rule), "only a name can take type arguments")
            self.classic(self.span(rule), "a list of type arguments", "nothing: they are inferred")
            return tree.TypeApplication(span, left, [self.type(item) for item in subrules(rule)])
        name = self.name(rule.stop)
        if mark == "." and isinstance(left, tree.Path) and left.span.start == span.start:
            left.parts.append(name)
            left.span = span
            return left
        return tree.Field(span, left, name)

    # infix : '+' | ... | '?' expression '|' | ('w/' | 'w/=') expression '<-'
    def _infix(
        self, left: tree.Expression, start: int, rule: Rule, rest: list[Rule]
    ) -> tuple[tree.Expression, int]:
        mark = rule.start.text
        if mark == "..":
            return self._range(left, start, rest)
        middle = self.expression(rule.children[1]) if len(rule.children) > 1 else None
        level = _INFIX.get(mark, Level.ASSIGN)
        to_left = mark == "w/" or (mark in _BINARY and mark != "^")
        right, end = self._climb(rest, level + 1 if to_left else level)
        span = self.between(start, end)
        if mark in _BINARY:
            return tree.Binary(span, self._modern(rule), left, right), end
        if middle is not None:
            return _TERNARY[mark](span, left, middle, right), end
        if mark in ARROWS:
            return tree.Lambda(span, ARROWS[mark], self._parameter(left), right), end
        return tree.Assign(span, left, mark[:-1] or None, right), end

    # atom : '...' expression?
    def _range_with_no_start(self, atom: Rule, rest: list[Rule]) -> tuple[tree.Expression, int]:
        """The grammar gives this atom all that follows it, so its parts go back on `rest`.

        That lets a looser operator apply to the whole range, as in `...2..9 w/ Step <- 3`.
        """
        dots, *following = atom.children
        if not following:
            return tree.Range(self.at(dots), None, None, None), dots.end
        rest += reversed(following[0].children)
        built = self._range(None, dots.start, rest)
        if rest and rest[-1].start.text in ("..", "..."):
            raise self.malformed(self.span(atom), "a range has at most a start, a step and an end")
        return built

    def _range(
        self, first: tree.Expression | None, start: int, rest: list[Rule]
    ) -> tuple[tree.Expression, int]:
        """What follows `first..`, or `...` if there is no first: `end`, `step..end`, `step...`."""
        second, end = self._climb(rest, Level.MIXFIX + 1)
        if not rest or rest[-1].start.text not in ("..", "..."):
            return tree.Range(self.between(start, end), first, None, second), end
        dots = rest.pop().start
        last, end = self._climb(rest, Level.MIXFIX + 1) if dots.text == ".." else (None, dots.end)
        return tree.Range(self.between(start, end), first, second, last), end

    def _parameter(self, written: tree.Expression) -> tree.Pattern:
        """The parameter of a lambda, which was read as an expression until its arrow came."""
        match written:
            case tree.Path(parts=[name]):
                return tree.BindPattern(written.span, name, None)
            case tree.Hole():
                return tree.DiscardPattern(written.span, None)
            case tree.Tuple(items=items):
                return tree.TuplePattern(written.span, [self._parameter(item) for item in items])
        raise self.malformed(
            written.span,
            "expected the parameters of a lambda, found an expression",
            "before the arrow goes a name, `_`, or a tuple of those",
        )

    def _modern(self, rule: Rule) -> str:
        mark = rule.start.text
        if mark not in _CLASSIC:
            return mark
        self.classic(self.span(rule), f"`{mark}`", f"`{_CLASSIC[mark]}`")
        return _CLASSIC[mark]


def _level(operator: Rule) -> int:
    if operator.name == "infix":
        return _INFIX.get(operator.start.text, Level.ASSIGN)
    if operator.name == "group":
        return Level.CALL
    return Level.MIXFIX if operator.start.text == "..." else Level.ACCESS

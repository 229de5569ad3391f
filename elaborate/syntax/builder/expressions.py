"""The operands of expressions: names, literals, tuples, arrays, structs and keyword forms."""

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.syntax import lexer, tree
from qsharp_core.elaborate.syntax.builder.base import is_grouping, subrules
from qsharp_core.elaborate.syntax.builder.literals import literal
from qsharp_core.elaborate.syntax.builder.operators import OperatorBuilder
from qsharp_core.elaborate.syntax.lexer import NAME
from qsharp_core.elaborate.syntax.parser import Parser
from qsharp_core.elaborate.syntax.rules import Rule, Token

_LITERAL_TOKENS = frozenset({lexer.INTEGER, lexer.DOUBLE, lexer.STRING})


class ExpressionBuilder(OperatorBuilder):
    def atom(self, rule: Rule) -> tree.Expression:
        first = rule.start
        if first.type == NAME:
            name = self.name(first)
            return tree.Path(name.span, [name])
        if first.type in _LITERAL_TOKENS:
            return self._literal(first)
        match first.text:
            case "(":
                return self.group(rule.children[0])
            case "[":
                return self._array(rule.children[0])
            case "set":
                return self.expression(rule.children[1])
            case "return":
                return tree.Return(self.span(rule), self.expression(rule.children[1]))
            case "fail":
                return tree.Fail(self.span(rule), self.expression(rule.children[1]))
            case "new":
                return self._new(rule)
            case "parallel":
                *limit, body = map(self.expression, subrules(rule))
                return tree.Parallel(self.span(rule), limit[0] if limit else None, body)
            case "_":
                return tree.Hole(self.span(rule))
            case "break":
                return tree.Break(self.span(rule))
            case "continue":
                return tree.Continue(self.span(rule))
        return self._literal(first)

    def _literal(self, token: Token) -> tree.Expression:
        if token.type == lexer.INTERPOLATED:
            return self._interpolation(token)
        span = self.at(token)
        if token.text[0] == ".":
            self.classic(span, "a number that starts with `.`", f"`0{token.text}`")
        elif token.text[-1] == "l":
            self.classic(span, "the suffix `l`", "`L`")
        return literal(token, span)

    def _interpolation(self, token: Token) -> tree.Interpolation:
        """The text between the holes stays as written: QDK decodes no escape there."""
        text = self.source.text
        shape = lexer.interpolation(text, token.start, token.end)
        assert shape is not None
        if self.depth + shape.depth > self.limits.nesting:
            raise self.limits.exceeded("nesting", self.between(token.start, token.start + 1))
        parts: list[str | tree.Expression] = []
        offset = token.start + len('$"')
        for start, end in shape.holes:
            parts += text[offset : start - 1], self._hole(start, end)
            offset = end + 1
        parts.append(text[offset : token.end - 1])
        return tree.Interpolation(self.at(token), [part for part in parts if part != ""])

    def _hole(self, start: int, end: int) -> tree.Expression:
        span = self.between(start, end)
        if not span.text.strip():
            braces = self.between(start - 1, end + 1)
            raise self.malformed(braces, "expected an expression between these braces")
        parser = Parser(span, self.limits, self.depth, self.unreserved)
        rule = parser.parse("wholeExpression")
        if parser.errors:
            raise Rejected(parser.errors[0])
        self.depth += 1
        try:
            return self.expression(rule.children[0])
        finally:
            self.depth -= 1

    # group : '(' expression, ... ')'
    def group(self, rule: Rule) -> tree.Expression:
        if is_grouping(rule):
            return self.expression(rule.children[1])
        return tree.Tuple(self.span(rule), [self.expression(item) for item in subrules(rule)])

    # array : '[' expression, ... ']'
    def _array(self, rule: Rule) -> tree.Expression:
        items = [self.expression(item) for item in subrules(rule)]
        match items:
            case [value, tree.Assign(target=tree.Path(text="size"), operator=None, value=size)]:
                return tree.SizedArray(self.span(rule), value, size)
        return tree.Array(self.span(rule), items)

    # atom : 'new' typeAtom (structFields | '[' (']' '[')* expression ']')
    def _new(self, rule: Rule) -> tree.Expression:
        written, last = subrules(rule)
        item = self.type_atom(written)
        if last.name == "structFields":
            if not isinstance(item, tree.NamedType) or written.start.type != NAME:
                raise self.malformed(self.span(written), "expected the name of a struct")
            return self._struct(rule, item.path, subrules(last))
        for closing in rule.children[3:-3:2]:
            item = tree.ArrayType(self.between(written.start.start, closing.end), item)
        self.classic(self.span(rule), "`new T[n]`", "`[value, size = n]`")
        return tree.DefaultArray(self.span(rule), item, self.expression(last))

    # structFields : '{' ('...' expression | fieldValue), fieldValue, ... '}'
    def _struct(self, rule: Rule, path: tree.Path, parts: list[Rule]) -> tree.NewStruct:
        copy = self.expression(parts.pop(0)) if parts and parts[0].name == "expression" else None
        fields = [
            tree.FieldValue(
                self.span(part), self.name(part.start), self.expression(part.children[2])
            )
            for part in parts
        ]
        return tree.NewStruct(self.span(rule), path, copy, fields)

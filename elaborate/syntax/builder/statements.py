"""Blocks, the statements in them, and the expressions that are made of blocks."""

from abc import abstractmethod
from itertools import pairwise

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.builder.base import is_grouping, subrules
from qsharp_core.elaborate.syntax.builder.expressions import ExpressionBuilder
from qsharp_core.elaborate.syntax.errors import MissingSemicolon, Unexpected
from qsharp_core.elaborate.syntax.lexer import NAME
from qsharp_core.elaborate.syntax.rules import Rule, Token
from qsharp_core.elaborate.syntax.wording import describe

_MODERN_ALLOCATION = {"using": "use", "borrowing": "borrow"}
_COMPOUNDS = (tree.Block, tree.If, tree.For, tree.While, tree.Repeat, tree.Conjugation)


class StatementBuilder(ExpressionBuilder):
    @abstractmethod
    def item(self, rule: Rule) -> tree.Item: ...

    def operand(self, rule: Rule) -> tree.Expression:
        return self.atom(rule) if rule.name == "atom" else self._compound(rule)

    # block : '{' (';' | binding | simpleStatement | compound | allocation | item)* '}'
    def block(self, rule: Rule) -> tree.Block:
        statements: list[tree.Statement] = []
        children = rule.children
        for child, after in pairwise(children):
            if isinstance(child, Token):
                continue
            try:
                statements.append(self._statement(child, after))
            except Rejected as rejected:
                self.errors += rejected.diagnostics
        last = statements[-1] if statements else None
        if isinstance(last, tree.ExpressionStatement) and not isinstance(children[-2], Token):
            return tree.Block(self.span(rule), statements[:-1], last.expression)
        return tree.Block(self.span(rule), statements, None)

    def _statement(self, rule: Rule, after: Rule | Token) -> tree.Statement:
        """One statement of a block. What comes `after` it tells whether it has its semicolon."""
        match rule.name:
            case "simpleStatement":
                expression = self.expression(rule)
                if not isinstance(after, Token) and not _ends_in_block(expression):
                    raise self._run_on(rule, after)
            case "binding":
                return self._binding(rule)
            case "compound":
                expression = self._compound(rule)
            case "allocation":
                return self._allocation(rule)
            case "item":
                return self.item(rule)
            case _:
                raise self.malformed(
                    self.at(rule.start),
                    "a specialization goes directly in the braces of an operation",
                    f"if `{rule.start.text}` is meant as a name, choose another: it is reserved",
                )
        semicolon = isinstance(after, Token) and after.text == ";"
        return tree.ExpressionStatement(self.span(rule), expression, semicolon)

    def _run_on(self, rule: Rule, after: Rule) -> Rejected:
        """The error for a simple statement that runs into the next."""
        if self.at(rule.stop).line != self.at(after.start).line:
            return Rejected(MissingSemicolon(self.at(rule.stop)))
        advice = ""
        if rule.start is rule.stop and rule.start.type == after.start.type == NAME:
            advice = "to declare a variable, write `let` or `mutable` before its name"
        return Rejected(Unexpected(self.at(after.start), "`;`", describe(after.start), advice))

    # binding : ('let' | 'mutable') pattern '=' expression ';'
    def _binding(self, rule: Rule) -> tree.Let:
        keyword, pattern, _, value, _ = rule.children
        mutable = keyword.text == "mutable"
        return tree.Let(self.span(rule), mutable, self.pattern(pattern), self.expression(value))

    # allocation : ('use' | 'borrow' | USING) HEADER_OPEN? pattern '=' qubits ')'? (';' | block)
    def _allocation(self, rule: Rule) -> tree.Use:
        written = rule.start.text
        keyword = _MODERN_ALLOCATION.get(written, written)
        if written != keyword:
            self.classic(self.at(rule.start), f"`{written}`", f"`{keyword}`")
        else:
            self._note_header(rule, f"`{keyword} q = Qubit()`")
        pattern, qubits, *body = subrules(rule)
        return tree.Use(
            self.span(rule),
            keyword == "borrow",
            self.pattern(pattern),
            self._qubits(qubits),
            self.block(body[0]) if body else None,
        )

    # qubits : NAME ('(' ')' | '[' expression ']') | '(' qubits, ... ')'
    def _qubits(self, rule: Rule) -> tree.Qubits:
        span = self.span(rule)
        if rule.start.text == "(":
            items = [self._qubits(item) for item in subrules(rule)]
            return items[0] if is_grouping(rule) else tree.QubitTuple(span, items)
        if rule.start.text != "Qubit":
            found = describe(rule.start)
            raise Rejected(Unexpected(self.at(rule.start), "`Qubit()` or `Qubit[n]`", found))
        if rule.stop.text == ")":
            return tree.SingleQubit(span)
        return tree.QubitArray(span, self.expression(rule.children[2]))

    # compound : block | 'if' ... | 'for' ... | 'while' ... | 'repeat' ... | 'within' ...
    def _compound(self, rule: Rule) -> tree.Expression:
        span = self.span(rule)
        parts = subrules(rule)
        match rule.start.text:
            case "if":
                branches = [
                    (self.expression(condition), self.block(body))
                    for condition, body in zip(parts[::2], parts[1::2], strict=False)
                ]
                return tree.If(span, branches, self.block(parts[-1]) if len(parts) % 2 else None)
            case "for":
                self._note_header(rule, "`for x in xs`")
                pattern, iterable = self.pattern(parts[0]), self.expression(parts[1])
                return tree.For(span, pattern, iterable, self.block(parts[2]))
            case "while":
                return tree.While(span, self.expression(parts[0]), self.block(parts[1]))
            case "repeat":
                body, until = self.block(parts[0]), self.expression(parts[1])
                return tree.Repeat(span, body, until, self.block(parts[2]) if parts[2:] else None)
            case "within":
                return tree.Conjugation(span, self.block(parts[0]), self.block(parts[1]))
        return self.block(parts[0])

    def _note_header(self, rule: Rule, modern: str) -> None:
        keyword, opening = rule.children[:2]
        if isinstance(opening, Token):
            span = self.between(keyword.start, rule.children[5].end)
            self.classic(span, f"`{keyword.text}` with its header in parentheses", modern)


def _ends_in_block(expression: tree.Expression) -> bool:
    """Whether a simple statement needs no semicolon, as `parallel for ... { }` does not."""
    return isinstance(expression, tree.Parallel) and (
        isinstance(expression.body, _COMPOUNDS) or _ends_in_block(expression.body)
    )

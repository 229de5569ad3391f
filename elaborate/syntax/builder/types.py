"""Types, functor sets and patterns."""

from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.builder.base import BaseBuilder, is_grouping, subrules
from qsharp_core.elaborate.syntax.rules import Rule, Token
from qsharp_core.elaborate.syntax.tree import CallableKind, Functor

ARROWS = {"->": CallableKind.FUNCTION, "=>": CallableKind.OPERATION}
FUNCTORS = {"Adjoint": Functor.ADJ, "Controlled": Functor.CTL}


class TypeBuilder(BaseBuilder):
    # typeTerm : typeAtom ('[' ']' | ('->' | '=>') typeTerm ('is' functors | ':' functorList)?)*
    def type(self, rule: Rule, *, named: bool = False) -> tree.Type:
        """A type, whose tuples may name their items if it is `named` and is nothing but tuples."""
        atom, *rest = rule.children
        result = self.type_atom(atom, named=named and not rest)
        for mark, operand in zip(rest[::2], rest[1::2], strict=True):
            end = operand.end if mark.text == "[" else operand.stop.end
            span = self.between(rule.start.start, end)
            if mark.text == "[":
                result = tree.ArrayType(span, result)
            elif mark.text in ARROWS:
                output = self.type(operand)
                result = tree.ArrowType(span, ARROWS[mark.text], result, output, frozenset())
            else:
                assert isinstance(result, tree.ArrowType)
                result.span = span
                result.functors = (self.functors if mark.text == "is" else self._listed)(operand)
        return result

    # typeAtom : path | TYPE_NAME | '_' | '(' field, ... ')'
    def type_atom(self, rule: Rule, *, named: bool = False) -> tree.Type:
        first = rule.children[0]
        if not isinstance(first, Token):
            path = self.path(first)
            return tree.NamedType(path.span, path)
        if first.text == "_":
            return tree.InferredType(self.span(rule))
        if first.text != "(":
            return tree.ParameterType(self.span(rule), self.name(first).text)
        items = [self.field(field, named=named) for field in subrules(rule)]
        return items[0] if is_grouping(rule) else tree.TupleType(self.span(rule), items)

    # field : typeTerm (':' typeTerm)?
    def field(self, rule: Rule, *, named: bool) -> tree.Type:
        first = rule.children[0]
        if len(rule.children) == 1:
            return self.type(first, named=named)
        if not named:
            fault = "only the fields of a `struct` or a `newtype` have names"
            raise self.malformed(self.span(first), fault, "keep just the type after the `:`")
        if first.start is not first.stop or not isinstance(self.type(first), tree.NamedType):
            raise self.malformed(self.span(first), "expected the name of a field, found a type")
        return tree.FieldType(self.span(rule), self.name(first.start), self.type(rule.children[2]))

    # functors : functorAtom (('+' | '*') functorAtom)*
    def functors(self, rule: Rule) -> frozenset[Functor]:
        """`+` is union, and `*`, which binds tighter, is intersection."""
        union: frozenset[Functor] = frozenset()
        product = self._functor_atom(rule.children[0])
        for mark, atom in zip(rule.children[1::2], rule.children[2::2], strict=True):
            if mark.text == "*":
                product &= self._functor_atom(atom)
            else:
                union |= product
                product = self._functor_atom(atom)
        return union | product

    # functorAtom : 'Adj' | 'Ctl' | '(' functors ')'
    def _functor_atom(self, rule: Rule) -> frozenset[Functor]:
        if rule.start.text == "(":
            return self.functors(rule.children[1])
        return frozenset({Functor(rule.start.text)})

    # functorList : ('Adjoint' | 'Controlled'), ...
    def _listed(self, rule: Rule) -> frozenset[Functor]:
        self.classic(self.span(rule), "a list of functors after `:`", "`is Adj + Ctl`")
        return frozenset(FUNCTORS[token.text] for token in rule.children[::2])

    # pattern : (NAME | '_') (':' typeTerm)? | tuplePattern | '...'
    def pattern(self, rule: Rule) -> tree.Pattern:
        first = rule.start
        if first.text == "(":
            return self.tuple_pattern(rule.children[0])
        if first.text == "...":
            fault = "`...` stands for parameters only in a specialization"
            raise self.malformed(self.span(rule), fault, "to ignore a value, write `_`")
        annotation = self.type(rule.children[2]) if len(rule.children) > 1 else None
        if first.text == "_":
            return tree.DiscardPattern(self.span(rule), annotation)
        return tree.BindPattern(self.span(rule), self.name(first), annotation)

    # tuplePattern : '(' pattern, ... ')'
    def tuple_pattern(self, rule: Rule) -> tree.Pattern:
        items = [self.pattern(item) for item in subrules(rule)]
        return items[0] if is_grouping(rule) else tree.TuplePattern(self.span(rule), items)

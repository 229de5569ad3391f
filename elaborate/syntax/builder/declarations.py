"""Files, namespaces and the items in them."""

from itertools import pairwise

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.builder.base import is_grouping, subrules
from qsharp_core.elaborate.syntax.builder.statements import StatementBuilder
from qsharp_core.elaborate.syntax.errors import Malformed, Obsolete
from qsharp_core.elaborate.syntax.lexer import NAME
from qsharp_core.elaborate.syntax.rules import Rule, Token
from qsharp_core.elaborate.syntax.tree import SpecializationKind


class Builder(StatementBuilder):
    # wholeFile : (namespace | item)* EOF
    def file(self, rule: Rule) -> list[tree.Namespace | tree.Item]:
        parts = subrules(rule)
        namespaces = [self._namespace(part) for part in parts if part.name == "namespace"]
        bare = self._items(parts)
        if namespaces and bare:
            fault = "this file has a `namespace`, so everything in it must be inside one"
            first = bare[0]
            span = first.name.span if isinstance(first, tree.Declaration) else first.span
            self.errors.append(Malformed(span, fault, "move this into a namespace"))
        return [*namespaces, *bare]

    # namespace : 'namespace' path '{' item* '}'
    def _namespace(self, rule: Rule) -> tree.Namespace:
        path, *items = subrules(rule)
        return tree.Namespace(self.span(rule), self.path(path), self._items(items))

    def _items(self, rules: list[Rule]) -> list[tree.Item]:
        items = []
        for rule in rules:
            try:
                if rule.name == "item":
                    items.append(self.item(rule))
            except Rejected as rejected:
                self.errors += rejected.diagnostics
        return items

    # item : attribute* 'internal'? (callableItem | newtypeItem | structItem | openItem | ...)
    def item(self, rule: Rule) -> tree.Item:
        span = self.span(rule)
        *marks, declared = subrules(rule)
        attributes = [self._attribute(mark) for mark in marks]
        keyword = declared.start.text
        parts = subrules(declared)
        if keyword == "open":
            return tree.Open(span, attributes, self.path(parts[0]), self._alias(parts[1:]))
        if keyword in ("import", "export"):
            node = tree.Import if keyword == "import" else tree.Export
            return node(span, attributes, [self._imported(part, keyword) for part in parts])
        internal = len(rule.children) > len(marks) + 1
        head = span, attributes, internal, self.name(declared.children[1])
        if keyword == "newtype":
            return tree.Newtype(*head, self.field(parts[0], named=True))
        if keyword == "struct":
            return tree.Struct(*head, [self._struct_field(part) for part in parts])
        # callableItem : ... NAME typeParameters? tuplePattern ':' typeTerm ('is' functors)? block
        generics = subrules(parts.pop(0)) if parts[0].name == "typeParameters" else []
        parameter, output, *functors, body = parts
        return tree.Callable(
            *head,
            tree.CallableKind(keyword),
            [self._type_parameter(generic) for generic in generics],
            self.tuple_pattern(parameter),
            self.type(output),
            self.functors(functors[0]) if functors else frozenset(),
            self._body(body),
        )

    # attribute : '@' path group
    def _attribute(self, rule: Rule) -> tree.Attribute:
        path, argument = self.path(rule.children[1]), self.group(rule.children[2])
        name = path.parts[-1]
        if len(path.parts) > 1:
            self.classic(path.span, "an attribute with a namespace", f"`@{name.text}`")
        if name.text == "Test" and isinstance(argument, tree.Literal):
            self.classic(argument.span, "`@Test` with a simulator's name", "`@Test()`")
        return tree.Attribute(self.span(rule), name, argument)

    # openItem : 'open' path ('as' path)? ';'
    def _alias(self, written: list[Rule]) -> tree.Path | None:
        alias = self.path(written[0]) if written else None
        if alias is not None and len(alias.parts) > 1:
            self.classic(alias.span, "an alias with a dot", "a single name")
        return alias

    # imported : NAME ('.' (NAME | '*'))* ('as' NAME)?
    def _imported(self, rule: Rule, keyword: str) -> tree.ImportItem:
        span = self.span(rule)
        tokens: list[Token] = rule.children[::2]
        alias = None
        if len(tokens) > 1 and rule.children[-2].text == "as":
            alias = self.name(tokens.pop())
        wildcard = tokens[-1].text == "*"
        if wildcard:
            tokens.pop()
        if any(token.type != NAME for token in tokens):
            raise self.malformed(span, "`*` can only end a path")
        if wildcard and keyword == "export":
            raise self.malformed(span, "an export cannot have `*`", "name each item")
        if wildcard and alias:
            advice = "to rename the namespace, leave out `.*`"
            raise self.malformed(span, "an import with `*` cannot have an alias", advice)
        parts = [self.name(token) for token in tokens]
        path = tree.Path(parts[0].span.to(parts[-1].span), parts)
        return tree.ImportItem(span, path, alias, wildcard)

    def _struct_field(self, rule: Rule) -> tree.FieldType:
        field = self.field(rule, named=True)
        if len(rule.children) == 1 or not isinstance(field, tree.FieldType):
            raise self.malformed(self.span(rule), "expected a field, written `name : Type`")
        return field

    # typeParameter : TYPE_NAME (':' constraint ('+' constraint)*)?
    # constraint    : NAME ('[' typeTerm, ... ']')?
    def _type_parameter(self, rule: Rule) -> tree.TypeParameter:
        constraints = [
            tree.Constraint(self.span(it), self.name(it.start), list(map(self.type, subrules(it))))
            for it in subrules(rule)
        ]
        return tree.TypeParameter(self.span(rule), self.name(rule.start), constraints)

    def _body(self, rule: Rule) -> tree.Block | list[tree.Specialization]:
        parts = subrules(rule)
        if not parts or parts[0].name != "specialization":
            return self.block(rule)
        specializations = []
        for part, after in pairwise(rule.children):
            if isinstance(part, Token):
                continue
            if part.name != "specialization":
                fault = "a statement cannot stand beside specializations"
                raise self.malformed(self.at(part.start), fault, "move it into `body ... { }`")
            ended = isinstance(after, Token) and after.text == ";"
            specializations.append(self._specialization(part, ended))
        return specializations

    # specialization : ('body' | 'adjoint' 'controlled'? | 'controlled' 'adjoint'?) implementation
    # implementation : 'auto' | 'distribute' | 'intrinsic' | 'invert' | 'self' | pattern? block
    def _specialization(self, rule: Rule, ended: bool) -> tree.Specialization:
        span = self.span(rule)
        *keywords, implementation = rule.children
        heading = self.between(span.start, keywords[-1].end)
        words = " ".join(keyword.text for keyword in keywords)
        if words == "adjoint controlled":
            words = "controlled adjoint"
            self.classic(heading, "`adjoint controlled`", f"`{words}`")
        kind = SpecializationKind(words)
        if not (parts := subrules(implementation)):
            if not ended:
                self.classic(span, "a generator with no semicolon", f"`{words} {rule.stop.text};`")
            return tree.Specialization(span, kind, None, tree.Generator(rule.stop.text))
        controlled = words.startswith("controlled")
        proper = f"`{words} {'(controls, ...)' if controlled else '...'} {{ }}`"
        written = _ungrouped(parts[0])
        if len(parts) == 1 or (controlled and written.start.type == NAME):
            raise Rejected(Obsolete(heading, f"`{words}` without `...`", proper))
        items = subrules(written.children[0]) if written.start.text == "(" else []
        if not controlled and written.start.text == "...":
            return tree.Specialization(span, kind, None, self.block(parts[1]))
        if controlled and len(items) == 2 and _ungrouped(items[1]).start.text == "...":
            return tree.Specialization(span, kind, self.pattern(items[0]), self.block(parts[1]))
        fault = "a specialization takes the operation's parameters as `...`"
        raise self.malformed(self.span(parts[0]), fault, f"write {proper}")


def _ungrouped(pattern: Rule) -> Rule:
    while pattern.start.text == "(" and is_grouping(pattern.children[0]):
        pattern = pattern.children[0].children[1]
    return pattern

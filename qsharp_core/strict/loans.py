"""The loans of an operation's body: who has borrowed from whom, at each use of a reference.

    coe-Loan      x : qref[κ]  ⟹  x′ : qref[κ′], x :†κ′ qref[κ]      where κ′ ⊑ κ
    ty-LetLoan    `let x′ be e` applies that to each variable through which e has its qubits

A forward walk finds the lenders of each alias, at any remove. Where one of them is used while the
alias is live, the use is blocked if the two hold a common qubit. That last question is for the
interpreter, so the walk leaves it a `Plan`: the uses, each with the loans that it must keep off.
"""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple, TypeAlias

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.source import Span
from qsharp_core.strict.liveness import Live, liveness
from qsharp_core.strict.sources import Access, Piece, pieces, sources
from qsharp_core.traverse import walk


class Loan(NamedTuple):
    alias: t.Var
    made: Span
    needed: Span
    """A later use of the alias."""


@define(eq=False)
class ReferenceUse:
    """References that are passed to an operation, bound, yielded or iterated over."""

    pieces: tuple[Piece, ...]
    disjoint: bool
    loans: dict[Access, dict[t.Var, Loan]] = field(factory=dict)


@define(eq=False)
class Plan:
    calls: dict[t.Ap, ReferenceUse] = field(factory=dict)
    values: dict[t.Node, ReferenceUse] = field(factory=dict)
    """To be checked once the expression has been evaluated."""
    items: dict[t.Node, ReferenceUse] = field(factory=dict)
    """To be checked as a loop's body starts."""
    watched: set[t.Node] = field(factory=set)
    """The subterms whose values the checks need."""
    lenders: dict[t.Var, set[t.Var]] = field(factory=dict)
    """For each alias, all that it ever borrows from, at any remove."""
    lends: bool = False
    """Whether any use has a loan to keep off."""


_Lenders: TypeAlias = dict[t.Var, dict[t.Var, Span]]
"""For each alias, what it may have borrowed from, and where."""


def plan_of(lam: t.Lam, *, derived: bool) -> Plan:
    """A derived specialization moves bindings about, so only the written one has loans."""
    walker = _Walker(lam, derived)
    walker.command(lam.body, {})
    return walker.plan


def _joined(a: _Lenders, b: _Lenders) -> _Lenders:
    return a | {
        alias: a.get(alias, {}) | held for alias, held in b.items() if held is not a.get(alias)
    }


class _Walker:
    def __init__(self, lam: t.Lam, derived: bool) -> None:
        self.plan = Plan()
        self._derived = derived
        self._live = liveness(lam)
        self._binders: dict[t.Var, t.Command] = {}
        self._jumps: list[_Lenders] = []

    def command(self, term: t.Command, lenders: _Lenders) -> _Lenders:
        match term:
            case t.Seq(steps, last):
                for step in steps:
                    if isinstance(step, t.Let):
                        # A pattern's own variable is never used, and its parts are bound next.
                        self._value(term, step.value, lenders, disjoint=not step.var.generated)
                        lenders = self._declare(term, step.var, sources(step.value), lenders)
                    elif isinstance(step, t.Bnd):
                        lenders = self.command(step.command, lenders)
                        if step.var:
                            lenders = self._declare(term, step.var, sources(step.command), lenders)
                return self.command(last, lenders)
            case t.Run(call):
                if call not in self.plan.calls:
                    self.plan.calls[call] = self._use([call.callee, call.argument], disjoint=True)
                self._block(self.plan.calls[call], self._live[term, call], lenders)
            case t.Ret(value) | t.Return(value):
                self._value(term, value, lenders)
            case t.Set(var, value):
                self._value(term, value, lenders)
                return self._lend(var, term.span, sources(value), lenders)
            case t.If(_, then, otherwise):
                return _joined(self.command(then, lenders), self.command(otherwise, lenders))
            case t.For() | t.While():
                return self._loop(term, lenders)
            case t.Break() | t.Continue():
                self._jumps.append(lenders)
        return lenders

    def _loop(self, loop: t.For | t.While, lenders: _Lenders) -> _Lenders:
        origins = []
        if isinstance(loop, t.For):
            self._value(loop, loop.items, lenders, disjoint=False)
            origins = sources(loop.items)
        assigned = {node.var for node in walk(loop.body) if isinstance(node, t.Set)}
        ancestors = [*origins, *(each for var in origins for each in lenders.get(var, ()))]
        outer, self._jumps = self._jumps, []
        while True:
            start = lenders
            if isinstance(loop, t.For) and origins:
                self._item(loop, assigned, lenders)
                start = self._declare(loop, loop.var, ancestors, lenders)
            end = self.command(loop.body, start)
            wider = reduce(_joined, [end, *self._jumps], lenders)
            if all(len(wider[var]) == len(lenders[var]) for var in assigned & lenders.keys()):
                self._jumps = outer
                return wider
            lenders = wider

    def _item(self, loop: t.For, assigned: set[t.Var], lenders: _Lenders) -> None:
        """Each item is lent in its turn, so an earlier iteration must not have kept hold of it."""
        item = t.Local(loop.var, type=loop.var.type, span=loop.var.span)
        for alias, needed in self._live[loop, loop].items():
            if alias in assigned and lenders.get(alias):
                if loop.body not in self.plan.items:
                    self.plan.items[loop.body] = self._use([item], disjoint=False)
                use = self.plan.items[loop.body]
                made = next(reversed(lenders[alias].values()))
                self._note(use, use.pieces[0].accesses[0], Loan(alias, made, needed))

    def _declare(
        self, binder: t.Command, var: t.Var, origins: list[t.Var], lenders: _Lenders
    ) -> _Lenders:
        """The block that undoes a `within` binds its variables again, and is derived too."""
        is_written = self._binders.setdefault(var, binder) is binder and not self._derived
        return self._lend(var, var.span, origins if is_written else [], lenders)

    def _lend(self, alias: t.Var, made: Span, origins: list[t.Var], lenders: _Lenders) -> _Lenders:
        """ty-LetLoan. What had borrowed from the old value of `alias` owes the new one nothing."""
        if not origins and alias not in lenders and not alias.assignable:
            return lenders
        held = {each: made for var in origins for each in (var, *lenders.get(var, ()))}
        self.plan.lenders.setdefault(alias, set()).update(held.keys() - {alias})
        result = dict(lenders)
        for other, its in (result | {alias: held}).items():
            if alias in its or other is alias:
                result[other] = {var: span for var, span in its.items() if var is not alias}
        return result

    def _value(
        self, around: t.Command, value: t.Expr, lenders: _Lenders, *, disjoint: bool = True
    ) -> None:
        use = self.plan.values.get(value) or self._use([value], disjoint=disjoint)
        if use.pieces:
            self.plan.values[value] = use
            self._block(use, self._live[around, value], lenders)

    def _use(self, terms: Iterable[t.Expr], *, disjoint: bool) -> ReferenceUse:
        found = tuple(piece for term in terms for piece in pieces(term))
        for piece in found:
            self.plan.watched.update((piece.term, *(each.term for each in piece.accesses)))
        return ReferenceUse(found, disjoint)

    def _block(self, use: ReferenceUse, live: Live, lenders: _Lenders) -> None:
        for alias in filter(lenders.__contains__, live):
            for piece in use.pieces:
                for access in piece.accesses:
                    if made := lenders[alias].get(access.var):
                        self._note(use, access, Loan(alias, made, live[alias]))

    def _note(self, use: ReferenceUse, access: Access, loan: Loan) -> None:
        use.loans.setdefault(access, {})[loan.alias] = loan
        self.plan.lends = True

"""The specializations of an operation: those that are written, and those derived from them.

    adjoint invert ⇒ m†          controlled distribute ⇒ C(m)          self ⇒ m

A derived form is built only when something asks for it.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import local, project, seq
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.functors import distribute, invert
from qsharp_core.elaborate.inference.specializations import Derived, Plan, derivations
from qsharp_core.source import Span
from qsharp_core.types import QUBITS, Arrow, Functors, controlled


class Form(NamedTuple):
    controls: t.Var | None
    body: t.Command


def from_body(
    cx: Lowering, params: tuple[t.Var, ...], body: Form, arrow: Arrow, span: Span
) -> t.Lam | t.Specialized:
    """The callable with this body, and every other form generated."""
    plan = derivations(arrow.functors)
    return assemble(cx, params, {Functors.NONE: body}, plan, arrow, span)


def assemble(
    cx: Lowering,
    params: tuple[t.Var, ...],
    written: Mapping[Functors, Form],
    plan: Plan,
    arrow: Arrow,
    span: Span,
) -> t.Lam | t.Specialized:
    """The callable with these written forms, whose others are derived as `plan` says."""
    if not arrow.functors:
        return t.Lam(params, written[Functors.NONE].body, type=arrow, span=span)
    form = partial(_form, dict(written), plan, cx.exempt, span)
    plain = Arrow(arrow.param, arrow.result)

    def build(functors: Functors) -> t.Lam:
        return _lam(params, form(functors), plain, span)

    return t.Specialized(build, frozenset(written), type=arrow, span=span)


def _form(
    forms: dict[Functors, Form], plan: Plan, exempt: set[t.Command], span: Span, which: Functors
) -> Form:
    if which not in forms:
        origin = plan[which]
        assert isinstance(origin, Derived)
        controls, body = _form(forms, plan, exempt, span, origin.source)
        if origin.by is Functors.ADJ:
            body = invert(body, exempt)
        elif origin.by is Functors.CTL:
            controls = temporary("controls", QUBITS, span)
            body = distribute(body, controls, exempt)
        forms[which] = Form(controls, body)
    return forms[which]


def _lam(params: tuple[t.Var, ...], form: Form, plain: Arrow, span: Span) -> t.Lam:
    """A controlled form takes its argument whole, and so has to take it apart itself."""
    controls, body = form
    if controls is None:
        return t.Lam(params, body, type=plain, span=span)
    if len(params) == 1:
        return t.Lam((controls, *params), body, type=controlled(plain), span=span)
    whole = temporary("argument", plain.param, span)
    parts = [
        t.Let(var, project(local(whole, var.span), i, var.span)) for i, var in enumerate(params)
    ]
    return t.Lam((controls, whole), seq(parts, body, span), type=controlled(plain), span=span)

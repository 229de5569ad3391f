"""Where each specialization of an operation comes from: the source, or another specialization."""

from collections.abc import Callable, Container, Iterator
from typing import NamedTuple, TypeAlias

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.tree import Generator, SpecializationKind
from qsharp_core.types import Functors

FORMS = {
    SpecializationKind.BODY: Functors.NONE,
    SpecializationKind.ADJOINT: Functors.ADJ,
    SpecializationKind.CONTROLLED: Functors.CTL,
    SpecializationKind.CONTROLLED_ADJOINT: Functors.BOTH,
}

_GENERATORS = {
    Functors.NONE: (Generator.INTRINSIC,),
    Functors.ADJ: (Generator.AUTO, Generator.INVERT, Generator.SELF),
    Functors.CTL: (Generator.AUTO, Generator.DISTRIBUTE),
    Functors.BOTH: (Generator.AUTO, Generator.DISTRIBUTE, Generator.INVERT, Generator.SELF),
}


class Written(NamedTuple):
    body: tree.Expression
    controls: tree.Pattern | None = None


class Derived(NamedTuple):
    source: Functors
    by: Functors
    """`ADJ` to invert the source, `CTL` to distribute controls over it, `NONE` to use it as is."""


Plan: TypeAlias = dict[Functors, Written | Derived]
"""The body of an intrinsic is missing from its plan."""


def plan_of(
    node: tree.Callable, supported: Functors, report: Callable[[Diagnostic], object]
) -> Plan:
    """Where each of the `supported` forms of `node` comes from. Faults go to `report`."""
    if isinstance(node.body, tree.Block):
        return {Functors.NONE: Written(node.body), **derivations(supported)}
    written: Plan = {}
    generators: dict[Functors, Generator] = {}
    for each in node.body:
        form = FORMS[each.kind]
        if form in written or form in generators:
            report(errors.DuplicateSpecialization(each.span, each.kind.value))
        elif isinstance(each.body, tree.Block):
            written[form] = Written(each.body, each.controls)
        else:
            generators[form] = each.body
            if each.body not in _GENERATORS[form]:
                choices = errors.listed(_GENERATORS[form], "or")
                report(errors.BadGenerator(each.span, each.kind.value, each.body.value, choices))
    if Functors.NONE not in written and Functors.NONE not in generators:
        report(errors.MissingBody(node.name.span, node.name.text))
    return (
        derivations(supported, written, generators.get(Functors.ADJ), generators.get(Functors.BOTH))
        | written
    )


def derivations(
    supported: Functors,
    written: Container[Functors] = (),
    adjoint: Generator | None = None,
    both: Generator | None = None,
) -> Plan:
    """How to derive each form but the body, given the generators that the source names."""
    plan: Plan = {}
    if Functors.ADJ in supported:
        by = Functors.NONE if adjoint is Generator.SELF else Functors.ADJ
        plan[Functors.ADJ] = Derived(Functors.NONE, by)
    if Functors.CTL in supported:
        plan[Functors.CTL] = Derived(Functors.NONE, Functors.CTL)
    if Functors.BOTH in supported:
        automatic = both in (None, Generator.AUTO)
        only_controlled = Functors.CTL in written and Functors.ADJ not in written
        if both is Generator.SELF or (automatic and adjoint is Generator.SELF):
            plan[Functors.BOTH] = Derived(Functors.CTL, Functors.NONE)
        elif both is Generator.INVERT or (automatic and only_controlled):
            plan[Functors.BOTH] = Derived(Functors.CTL, Functors.ADJ)
        else:
            plan[Functors.BOTH] = Derived(Functors.ADJ, Functors.CTL)
    return plan


def demands(plan: Plan) -> Iterator[tuple[Written, Functors]]:
    """Each written form, with the transformations that the plan puts it through."""
    needs = dict.fromkeys(plan, Functors.NONE)
    for form in (Functors.BOTH, Functors.CTL, Functors.ADJ, Functors.NONE):
        origin = plan.get(form)
        if isinstance(origin, Written):
            yield origin, needs[form]
        elif origin and origin.source in plan:
            needs[origin.source] |= origin.by | needs[form]

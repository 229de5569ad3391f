"""Where the references of one use overlap each other, or something that is on loan.

    Γ | S ⊢ s ⊣ S′    Γ | S′ ⊢ t ⊣ S″             S | (v, l, u)
    ─────────────────────────────────     ───────────────────────────────
           Γ | S ⊢ s, t ⊣ S″              Γ | S ⊢ v[l..u] ⊣ S ∪ {(v, l, u)}

S is the set of used slices. Here a slice is a `Slot`, whose bounds may be symbolic, and S keeps the
term that used each one, so that a clash can show both places.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from qsharp_core import terms as t
from qsharp_core.borrow.domain import slots
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import ArrayShape, Simple, shape_of
from qsharp_core.borrow.domain.slots import Clash, Slot
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Truth
from qsharp_core.borrow.logic.prover import Effort
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import ActiveCall
from qsharp_core.borrow.run.obligations import Obligation, is_dead
from qsharp_core.strict import faults
from qsharp_core.strict.faults import Evidence
from qsharp_core.strict.loans import ReferenceUse


def held_by(run: Calls, value: Value) -> list[Slot]:
    """To use a dead qubit at all is an error of another kind."""
    return [slot for slot in run.log.all_slots(value) if not is_dead(slot.root)]


def _possible(run: Calls, clashes: Iterable[Clash]) -> Evidence | None:
    listed = []
    for clash in clashes:
        run.spend(10)
        listed.append(clash)
    answer = run.ask(f.some(clash.condition for clash in listed), Effort.FULL)
    return Evidence(run.path, listed, answer) if answer.possible else None


def against_loans(
    run: Calls, use: ReferenceUse, values: Mapping[t.Expr, Value]
) -> Iterator[Obligation]:
    """coe-Loan: a blocked reference has no type, so no rule can use it.

    Of the qubits that a function is given, only those that it returns are used.
    """
    for piece in use.pieces:
        for access in piece.accesses:
            if access not in use.loans or access.term not in values or piece.term not in values:
                continue
            used = held_by(run, values[access.term])
            if access.term is not piece.term:
                kept = slots.overlaps(held_by(run, values[piece.term]), used)
                used = [Slot(*clash) for clash in kept]
            for alias, loan in use.loans[access].items():
                lent = (run.frame.store if alias.assignable else run.frame.env).get(alias, ())
                if evidence := _possible(run, slots.overlaps(used, held_by(run, lent))):
                    yield faults.blocked(access, loan, evidence)


def among_pieces(
    run: Calls, pieces: Sequence[tuple[t.Expr, Value]], call: ActiveCall | None = None
) -> Iterator[Obligation]:
    """The rule for concatenation. No one piece may repeat a qubit either, as `[a, size = 2]` does.

    A variable that is only passed on was checked when it was bound.
    """
    held = [(term, held_by(run, value), value) for term, value in pieces]
    if len(held) > 2 and not _possible(run, slots.repeats([x for _, xs, _ in held for x in xs])):
        return
    used: dict[v.Root, dict[int, None]] = {}
    for number, (term, its, value) in enumerate(held):
        for earlier in sorted({each for slot in its for each in used.get(slot.root, ())}):
            first, theirs, _ = held[earlier]
            if evidence := _possible(run, slots.overlaps(theirs, its)):
                yield faults.shared(call, first.span, term.span, evidence)
        is_new = call is not None or not isinstance(term, t.Local)
        if is_new and (evidence := _possible(run, _repeats(run, call, term, value))):
            yield faults.shared(call, term.span, term.span, evidence)
        for slot in its:
            used.setdefault(slot.root, {})[number] = None


def _repeats(run: Calls, call: ActiveCall | None, term: t.Expr, value: Value) -> Iterator[Clash]:
    """The library takes a list of arguments, such as `Zipped` makes, one item at a time.

    So such a list may be bound as a function returns it, and be passed to the library.
    """
    is_excepted = isinstance(term, t.Ap)
    if call:
        is_excepted = all(is_library(each) for _, each in v.closures(call.callee))
    if not (is_excepted and isinstance(value, v.Array) and _is_list_of_arguments(value)):
        return slots.repeats(held_by(run, value))
    positions: Sequence[Int] = (
        range(len(value.values)) if isinstance(value, v.Items) else [v.position_variable()]
    )
    return (
        _guarded(clash, f.less(position, value.length))
        for position in positions
        for clash in slots.repeats(held_by(run, value.at(position)))
    )


def _guarded(clash: Clash, guard: Truth) -> Clash:
    return clash._replace(condition=f.both(guard, clash.condition))


def _is_list_of_arguments(value: Value) -> bool:
    shape = shape_of(value)
    return isinstance(shape, ArrayShape) and shape.item is not Simple.QUBIT


def is_library(closure: v.Closure) -> bool:
    return not isinstance(closure.code, v.UnknownCode) and closure.code.span.source.library

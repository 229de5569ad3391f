"""Changes that reach through a whole value: to its terms, or to the roots of its qubits."""

from collections.abc import Mapping

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import roots_of
from qsharp_core.borrow.domain.values import Referent, Root, Value, Values
from qsharp_core.borrow.logic.nodes import Formula, Int, Symbol, Term
from qsharp_core.borrow.logic.substitution import Substitution


def substitute(value: Value, change: Substitution) -> Value:
    """`value` with `change` applied to each of its terms."""
    match value:
        case Term() | Formula():
            return change(value)
        case tuple():
            return _substitute_all(value, change)
        case v.Qubit(referents):
            return v.gather(
                Referent(change(guard), root, tuple([change(term) for term in indices]))
                for guard, root, indices in referents
            )
        case v.Items():
            return v.Items(_substitute_all(value.values, change))
        case v.Array():
            # The position that is asked for later must not itself be substituted into.
            variable = v.position_variable()
            item = substitute(value.at(variable), change)
            return v.View(change(value.length), lambda at: put(item, variable, at), value.size)
        case v.Range(start, step, end):
            return v.Range(change(start), change(step), change(end))
        case v.Ratio(numerator, denominator, is_logarithm):
            return v.Ratio(change(numerator), change(denominator), is_logarithm)
        case v.Closure() | v.OneOf():
            return v.one_of(
                (change(guard), _substitute_in(each, change)) for guard, each in v.closures(value)
            )
    return value


def _substitute_all(values: Values, change: Substitution) -> Values:
    return tuple([substitute(item, change) for item in values])


def _substitute_in(closure: v.Closure, change: Substitution) -> v.Closure:
    return v.recaptured(closure, change, lambda: _substitute_all(closure.captured, change))


def put(value: Value, variable: Term, term: Int) -> Value:
    return substitute(value, Substitution({variable: term}))


def rename(value: Value, roots: Mapping[Root, Root]) -> Value:
    """`value` with each qubit of one of `roots` replaced by the lone qubit of another root."""
    if roots.keys().isdisjoint(roots_of(value)):
        return value
    match value:
        case tuple():
            return _rename_all(value, roots)
        case v.Qubit(referents):
            return v.gather(
                Referent(each.guard, roots[each.root], ()) if each.root in roots else each
                for each in referents
            )
        case v.Items():
            return v.Items(_rename_all(value.values, roots))
        case v.Array():
            array = value
            return v.View(array.length, lambda at: rename(array.at(at), roots), array.size + 1)
    return v.one_of((guard, _rename_in(each, roots)) for guard, each in v.closures(value))


def _rename_all(values: Values, roots: Mapping[Root, Root]) -> Values:
    return tuple([rename(item, roots) for item in values])


def _rename_in(closure: v.Closure, roots: Mapping[Root, Root]) -> v.Closure:
    change = tuple(roots.items())
    return v.recaptured(closure, change, lambda: _rename_all(closure.captured, roots))


def symbols_in(value: Value) -> frozenset[Symbol]:
    """The symbols that a value depends on, leaving aside what closures have captured."""
    match value:
        case Term() | Formula():
            return value.support
        case tuple():
            return frozenset().union(*map(symbols_in, value))
        case v.Qubit(referents):
            return symbols_in(tuple((guard, indices) for guard, _, indices in referents))
        case v.Array():
            return symbols_in((value.length, v.general_item(value)[1]))
    return frozenset()

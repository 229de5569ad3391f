"""Changes that reach through a whole value: to its terms, or to the roots of its qubits."""

from attrs import evolve

from qsharp_core.borrow.domain.values import (
    Array,
    Closure,
    Items,
    OneOf,
    Place,
    Qubit,
    Range,
    Root,
    Value,
    View,
    gather,
    one_of,
    position_variable,
)
from qsharp_core.borrow.logic.nodes import Formula, Int, Symbol, Term
from qsharp_core.borrow.logic.substitution import Substitution


def substitute(value: Value, change: Substitution) -> Value:
    match value:
        case Term() | Formula():
            return change(value)
        case tuple():
            return tuple([substitute(item, change) for item in value])
        case Qubit(places):
            return gather(
                Place(change(guard), root, tuple([change(term) for term in index]))
                for guard, root, index in places
            )
        case Items():
            return Items(substitute(value.values, change))
        case Array():
            # The position that is asked for later must not itself be substituted into.
            variable = position_variable()
            item = substitute(value.at(variable), change)
            return View(change(value.length), lambda at: put(item, variable, at), value.size)
        case Range(start, step, end):
            return Range(change(start), change(step), change(end))
        case Closure() if value.captured:
            return evolve(value, captured=substitute(value.captured, change))
        case OneOf(cases):
            return one_of((change(guard), substitute(each, change)) for guard, each in cases)
    return value


def put(value: Value, variable: Term, term: Int) -> Value:
    return substitute(value, Substitution({variable: term}))


def rename(value: Value, roots: dict[Root, Root]) -> Value:
    """`value` with each qubit of one of `roots` replaced by the lone qubit of another root."""
    match value:
        case tuple():
            return tuple([rename(item, roots) for item in value])
        case Qubit(places):
            return gather(
                Place(place.guard, roots[place.root], ()) if place.root in roots else place
                for place in places
            )
        case Items():
            return Items(rename(value.values, roots))
        case Array():
            return View(value.length, lambda at: rename(value.at(at), roots), value.size + 1)
        case Closure():
            return evolve(value, captured=rename(value.captured, roots))
        case OneOf(cases):
            return OneOf(tuple((guard, rename(each, roots)) for guard, each in cases))
    return value


def symbols_in(value: Value) -> frozenset[Symbol]:
    """The symbols that a value depends on, leaving aside what closures have captured."""
    match value:
        case Term() | Formula():
            return value.support
        case tuple():
            return frozenset().union(*map(symbols_in, value))
        case Qubit(places):
            return symbols_in(tuple((guard, index) for guard, _, index in places))
        case Array():
            return symbols_in((value.length, value.at(position_variable())))
    return frozenset()

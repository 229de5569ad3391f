"""Which terms might not fit in 64 bits.

The solvers work over the unbounded integers, and an `Int` wraps round. Modelling that everywhere
would lose even `n < n + 1`. So arguments, lengths and loop counters are presumed to be small, and
the size of every other term is estimated from its form. Where the estimate passes 64 bits, the
interpreter allows for wrapping:

    s * 6364136223846793005      may wrap, since the constant is huge
    s = 3 * s + 1, in a loop     may wrap, since `s` feeds itself with a gain
    i * width + j                does not
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import prod

from qsharp_core.borrow.graphs import reachable
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import (
    Formula,
    Int,
    Kind,
    Symbol,
    Term,
    Truth,
    is_natural,
    support,
)

SMALL = 2**20
"""The size that stands for a presumed value. A product of three still fits."""
ITERATIONS = 2**10
"""The number that stands for a loop's unknown count, where a sum of such products is built up."""
HALF = 2**62
WIDE = 2**63
"""The magnitude of an `Int` that can be anything."""


def fits(term: Int) -> Truth:
    return f.within(f.add(term, WIDE), 2 * WIDE)


def magnitude(term: Int, huge: Collection[Symbol] = ()) -> int:
    """An estimate of the absolute value of `term`, if the symbols of `huge` are near the limit."""
    return _magnitude(term, frozenset(huge), {}) if isinstance(term, Term) else abs(term)


def _magnitude(term: Int, huge: frozenset[Symbol], seen: dict[Term, int]) -> int:
    if not isinstance(term, Term):
        return abs(term)
    if not term.support.isdisjoint(huge):
        if term not in seen:
            seen[term] = min(_estimate(term, huge, seen), WIDE * WIDE)
        return seen[term]
    if term.magnitude is None:
        term.magnitude = min(_estimate(term, huge, seen), 2 * WIDE)
    return term.magnitude


def _estimate(term: Term, huge: frozenset[Symbol], seen: dict[Term, int]) -> int:
    if term.kind is Kind.APPLY:
        declared: int | None = term.head.magnitude
        return HALF if term.head in huge else SMALL if declared is None else declared
    sizes = [_magnitude(arg, huge, seen) for arg in term.args if not isinstance(arg, Formula)]
    match term.kind:
        case Kind.SUM:
            constant, weights = term.head
            # Parts with the same huge symbols move together and may cancel, as in `n - n / 2`.
            moving: Counter[frozenset[Symbol]] = Counter()
            for atom, weight, size in zip(term.args, weights, sizes, strict=True):
                symbols = atom.support & huge
                moving[symbols] += (weight if symbols else abs(weight)) * size
            return int(abs(constant) + sum(map(abs, moving.values())))
        case Kind.BITS:  # A mask bounds the result, unless it may be negative.
            pairs = zip(term.args, sizes, strict=True)
            return min((size for x, size in pairs if not may_sink(x)), default=2 * max(sizes))
        case Kind.PRODUCT:
            return prod(sizes)
        case Kind.QUOTIENT:
            return sizes[0] if isinstance(term.args[1], Term) else sizes[0] // sizes[1] + 1
        case Kind.REMAINDER:
            return sizes[1]
        case Kind.POWER:
            return SMALL if is_presumed(term) else 1 << min(sizes[0], 64)
    return max(sizes)


def is_presumed(term: Int) -> bool:
    """Whether the estimate for `term` rests on a presumption."""
    return isinstance(term, Term) and any(symbol.magnitude is None for symbol in term.support)


def is_large(term: Int) -> bool:
    """Whether a symbol that stands for `term` must not be presumed small."""
    return magnitude(term) > (HALF // 2 if is_presumed(term) else 16 * SMALL)


def may_sink(term: Int) -> bool:
    """Whether `term` may be negative, unless that is up to something that is presumed small."""
    return not is_natural(term) and not is_presumed(term)


def is_bounded(symbol: Symbol, facts: Iterable[Formula], sign: int = 1) -> bool:
    """Whether a fact keeps `symbol` under something small, as `gap < n` does for `gap *= 2`.

    With a `sign` of -1, whether one keeps it above something small.
    """
    for fact in facts:
        if fact.kind is Kind.GE:
            constant, coefficients = f.linear(fact.args[0])
            limit = f.total(constant, {x: c for x, c in coefficients.items() if sign * c > 0})
            held = [x for atom, c in coefficients.items() if sign * c < 0 for x in f.factors(atom)]
            if any(x.head is symbol for x in held) and magnitude(limit, [symbol]) < HALF // SMALL:
                return True
    return False


def has_gain(term: Int, symbols: Iterable[Symbol], facts: Sequence[Formula]) -> bool:
    """Whether `term` would grow without bound if it were fed back into `symbols`."""
    free = [x for x in symbols if x in support(term) and not is_bounded(x, facts)]
    return any((magnitude(term, [x]) - HALF) * ITERATIONS > HALF // 2 for x in free)


def in_any_iteration(
    steps: Mapping[Symbol, Sequence[Int]],
    facts: Sequence[Formula],
    iterations: int,
    sinking: Collection[Symbol] = (),
) -> dict[Symbol, int]:
    """How large each integer of a loop may become, for those that may become large.

    `steps` gives each symbol the terms that it may be after one more iteration, and `facts` are
    what an iteration needs. A symbol is set near the limit, with all that feed back into it, to see
    what one iteration adds to it: next to nothing for `i + 1`, and as much again for `2 * s`.
    Those that are `sinking` may start below zero, so a bound from above does not hold them.
    """
    feeds = {x: {y for term in steps[x] for y in support(term) if y in steps} for x in steps}
    sources = {x: reachable(feeds[x], feeds.__getitem__) for x in steps}

    def is_held(symbol: Symbol) -> bool:
        falls = symbol in sinking or any(f.linear(term)[0] < 0 for term in steps[symbol])
        return is_bounded(symbol, facts) and (not falls or is_bounded(symbol, facts, -1))

    sizes = {}
    for symbol, terms in steps.items():
        cycle = [x for x in sources[symbol] if symbol in sources[x] and not is_held(x)]
        size = max((magnitude(term, cycle) for term in terms), default=0)
        if cycle and size >= HALF:
            size = (size - HALF) * iterations
            if size > HALF // 2:
                sizes[symbol] = WIDE
        elif size <= HALF // 2 and all(abs(magnitude(x, [symbol]) - HALF) <= SMALL for x in terms):
            continue  # It takes small steps up to a bound, so it stays about as large as it was.
        elif size > HALF // 2 or any(is_large(term) for term in terms):
            sizes[symbol] = min(size, WIDE)
    return sizes

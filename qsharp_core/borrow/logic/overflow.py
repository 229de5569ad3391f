"""Which terms might not fit in 64 bits.

The solvers work over the unbounded integers, and an `Int` wraps round. Modelling that everywhere
would lose even `n < n + 1`. So arguments, lengths and loop counters are presumed to be small, and
the size of every other term is estimated from its form. Where the estimate passes 64 bits, the
interpreter allows for wrapping:

    s * 6364136223846793005      may wrap, since the constant is huge
    s = 3 * s + 1, in a loop     may wrap, since `s` feeds itself with a gain
    i * width + j                does not
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import prod

from qsharp_core.borrow.graphs import reachable
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Symbol, Term, Truth, support

SMALL = 2**20
"""The size that stands for a presumed value. A product of three still fits."""
TURNS = 2**10
"""The number that stands for a loop's unknown count, where a sum of such products is built up."""
HALF = 2**62
WIDE = 2**63
"""The magnitude of an `Int` that can be anything."""


def fits(term: Int) -> Truth:
    return f.within(f.add(term, WIDE), 2 * WIDE)


def magnitude(term: Int, huge: Collection[Symbol] = ()) -> int:
    """An estimate of the absolute value of `term`, if the symbols of `huge` are near the limit."""
    if not isinstance(term, Term):
        return abs(term)
    if huge and not term.support.isdisjoint(huge):
        return _estimate(term, huge)
    if term.magnitude is None:
        term.magnitude = min(_estimate(term, ()), 2 * WIDE)
    return term.magnitude


def _estimate(term: Term, huge: Collection[Symbol]) -> int:
    if term.kind is Kind.APPLY:
        declared: int | None = term.head.magnitude
        return HALF if term.head in huge else SMALL if declared is None else declared
    sizes = [magnitude(arg, huge) for arg in term.args if not isinstance(arg, Formula)]
    match term.kind:
        case Kind.SUM:
            constant, weights = term.head
            # Huge parts move together and may cancel, as in `n - n / 2`. The others add up.
            moving, others = 0, abs(constant)
            for atom, weight, size in zip(term.args, weights, sizes, strict=True):
                if atom.support.isdisjoint(huge):
                    others += abs(weight) * size
                else:
                    moving += weight * size
            return int(abs(moving) + others)
        case Kind.BITS:
            return min(sizes)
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


def is_bounded(symbol: Symbol, facts: Iterable[Formula]) -> bool:
    """Whether a fact keeps `symbol` under something small, as `gap < n` does for `gap *= 2`."""
    for fact in facts:
        if fact.kind is Kind.GE:
            constant, coefficients = f.linear(fact.args[0])
            above = f.total(constant, {x: c for x, c in coefficients.items() if c > 0})
            below = [x for atom, c in coefficients.items() if c < 0 for x in f.factors(atom)]
            if any(x.head is symbol for x in below) and magnitude(above, [symbol]) < HALF // SMALL:
                return True
    return False


def in_any_iteration(
    steps: Mapping[Symbol, Sequence[Int]], facts: Sequence[Formula], turns: int
) -> dict[Symbol, int]:
    """How large each integer of a loop may become, for those that may become large.

    `steps` gives each symbol the terms that it may be after one more iteration, and `facts` are
    what an iteration needs. A symbol is set near the limit, with all that feed back into it, to see
    what one iteration adds to it: next to nothing for `i + 1`, and as much again for `2 * s`.
    """
    feeds = {x: {y for term in steps[x] for y in support(term) if y in steps} for x in steps}
    sources = {x: reachable(feeds[x], feeds.__getitem__) for x in steps}
    sizes = {}
    for symbol, terms in steps.items():
        cycle = [x for x in sources[symbol] if symbol in sources[x] and not is_bounded(x, facts)]
        size = max((magnitude(term, cycle) for term in terms), default=0)
        if cycle and size >= HALF:
            size = (size - HALF) * turns
            if size > HALF // 2:
                sizes[symbol] = WIDE
        elif size <= HALF // 2 and all(abs(magnitude(x, [symbol]) - HALF) <= SMALL for x in terms):
            continue  # It takes small steps up to a bound, so it stays about as large as it was.
        elif size > HALF // 2 or any(is_large(term) for term in terms):
            sizes[symbol] = min(size, WIDE)
    return sizes

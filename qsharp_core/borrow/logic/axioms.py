"""What the atoms of a formula mean, as linear facts.

The solvers see an atom as a variable. These axioms tie it to its arguments: exactly for a choice
and for division by a constant, and in part for products, powers of two and bitwise and.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, permutations

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Axiom, Int, Kind, Node, Term, Truth
from qsharp_core.borrow.logic.substitution import Substitution


def atoms_in(root: Truth | Int, seen: set[Node]) -> Iterator[Term]:
    """The atoms under `root`, but for those under a node of `seen`, which grows."""
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, Node) and node not in seen:
            seen.add(node)
            pending.extend(reversed(node.args))
            if isinstance(node, Term) and node.kind is not Kind.SUM:
                yield node


def axiom_of(atom: Term) -> Truth:
    if atom.meaning is True:
        atom.meaning = _axiom_of(atom)
    return atom.meaning


def _axiom_of(atom: Term) -> Truth:
    match atom.kind:
        case Kind.APPLY:
            return True if atom.head.axiom is None else instance(atom.head.axiom, atom)
        case Kind.ITE:
            return f.meaning_of_ite(atom)
        case Kind.QUOTIENT | Kind.REMAINDER:
            return _division(*atom.args)
        case Kind.PRODUCT:
            return _product(atom, atom.args[0], f.product(atom.args[1:]))
        case Kind.POWER:
            return _power(atom, atom.args[0])
        case _:
            return _bits(atom, *atom.args)


def _division(a: Int, b: Int) -> Truth:
    q, r = f.quotient(a, b), f.remainder(a, b)
    exact = f.equal(a, f.add(f.multiply(b, q), r))
    if isinstance(b, int):
        return exact
    near = [
        f.implies(f.within(f.add(a, b, -k), b), f.both(f.equal(q, k), f.equal(r, f.add(a, b, -k))))
        for k in (0, 1, -1)
    ]
    positive = f.less(0, b)
    return f.both(
        f.implies(positive, f.less(r, b)),
        f.implies(f.less(b, 0), f.less(f.add(r, b), 0)),
        *near,
        f.implies(f.both(positive, f.nonnegative(a)), f.both(f.at_most(r, a), f.nonnegative(q))),
        f.select(f.is_zero(b), f.both(f.is_zero(q), f.is_zero(r)), exact),
    )


def _product(p: Term, x: Term, y: Term) -> Truth:
    return f.both(
        f.implies(f.either(f.is_zero(x), f.is_zero(y)), f.is_zero(p)),
        f.implies(f.both(f.less(0, x), f.less(0, y)), f.less(f.add(x, y), f.add(p, 2))),
        f.implies(f.equal(x, 1), f.equal(p, y)),
        f.implies(f.equal(y, 1), f.equal(p, x)),
    )


def _power(p: Term, exponent: Term) -> Truth:
    return f.both(
        f.less(exponent, p),
        f.implies(f.at_most(exponent, 0), f.equal(p, 1)),
        f.implies(f.equal(exponent, 1), f.equal(p, 2)),
    )


def _bits(common: Term, x: Term, y: Term) -> Truth:
    union = f.subtract(f.add(x, y), common)
    axioms = [
        f.implies(f.equal(union, common), f.equal(x, y)),
        f.implies(f.equal(x, y), f.equal(common, x)),
        f.implies(f.both(f.less(x, 0), f.less(y, 0)), f.less(common, 0)),
    ]
    for one in x, y:
        axioms += [
            f.implies(f.nonnegative(one), f.within(common, f.add(one, 1))),
            f.implies(f.less(one, 0), f.less(union, 0)),
            f.implies(f.equal(one, f.add(common, common)), f.is_zero(one)),  # z ^ one = z
        ]
        if one.kind is Kind.POWER:
            axioms.append(f.either(f.is_zero(common), f.equal(common, one)))
    return f.every(axioms)


def relations(atoms: Sequence[Term]) -> Iterator[Truth]:
    """What holds between two atoms of one nonlinear kind."""
    for kind, relate in (Kind.POWER, _powers), (Kind.PRODUCT, _products), (Kind.BITS, _masks):
        alike = islice((atom for atom in atoms if atom.kind is kind), budgets.RELATED_ATOMS)
        for a, b in combinations(alike, 2):
            yield relate(a, b)
            yield relate(b, a)


def _powers(p: Term, q: Term) -> Truth:
    d, e, double = p.args[0], q.args[0], f.add(p, p)
    return f.both(
        f.implies(f.at_most(d, e), f.at_most(p, q)),
        f.implies(f.within(d, e), f.at_most(double, q)),
        f.implies(f.both(f.nonnegative(d), f.equal(f.add(d, 1), e)), f.equal(double, q)),
    )


def _cofactors(p: Term, q: Term) -> Iterator[tuple[Term, Term, Term]]:
    """Each (w, x, y) such that p is w ∘ x and q is w ∘ y."""
    for shared in dict.fromkeys(p.args):
        if shared in q.args:
            xs, ys = list(p.args), list(q.args)
            xs.remove(shared)
            ys.remove(shared)
            yield shared, f.product(xs), f.product(ys)


def _products(p: Term, q: Term) -> Truth:
    """Rows of a grid do not overlap."""
    return f.every(
        f.both(
            f.implies(f.both(f.nonnegative(w), f.less(x, y)), f.at_most(f.add(p, w), q)),
            f.implies(f.equal(x, y), f.equal(p, q)),
        )
        for w, x, y in _cofactors(p, q)
    )


def _masks(p: Term, q: Term) -> Truth:
    """Exclusive or with one mask is a bijection."""
    return f.every(
        f.implies(f.equal(f.add(x, p, -2), f.add(y, q, -2)), f.equal(x, y))
        for _, x, y in _cofactors(p, q)
    )


def instance(axiom: Axiom, atom: Term) -> Truth:
    """`axiom` at the arguments of `atom`. It was stated for natural parameters, where they are."""
    if atom not in axiom.instances:
        given = {p: a for p, a in zip(axiom.params, atom.args, strict=True) if isinstance(p, Term)}
        in_domain = f.every(f.nonnegative(arg) for param, arg in given.items() if param.natural)
        axiom.instances[atom] = f.implies(in_domain, Substitution(given)(axiom.body))
    return axiom.instances[atom]


def specializations(
    formula: Truth, bound: Sequence[Term], atoms: Sequence[Term]
) -> Iterator[Truth]:
    """A formula that holds for all natural values of `bound`, at those that `atoms` suggest."""
    values = list(_matches(formula, bound[-1], atoms))
    if len(bound) == 1:
        values = [0, *values, *filter(_is_position, atoms)]
    distinct = islice(dict.fromkeys(values), budgets.LEMMA_INSTANCES // len(bound))
    for chosen in permutations(distinct, len(bound)):
        change = Substitution(dict(zip(bound, chosen, strict=True)))
        yield f.implies(f.every(map(f.nonnegative, chosen)), change(formula))


def _is_position(atom: Term) -> bool:
    """Whether it is the counter of a loop, or a position in an array."""
    return atom.kind is Kind.APPLY and atom.natural and atom.head.exact and atom.head.origin is None


def is_array_position(atom: Term) -> bool:
    return _is_position(atom) and atom.head.name == "position"


def _matches(formula: Truth, bound: Term, atoms: Sequence[Term]) -> Iterable[Int]:
    for pattern in atoms_in(formula, set()):
        if pattern.kind is Kind.APPLY and bound.head in pattern.support:
            for atom in atoms:
                if atom.head is pattern.head:
                    for wanted, found in zip(pattern.args, atom.args, strict=True):
                        if (value := solve(wanted, found, bound)) is not None:
                            yield value


def solve(term: Int, target: Int, variable: Term) -> Int | None:
    """The only value of `variable` that can make `term` equal `target`, if it is linear."""
    offset = Substitution({variable: 0})(term)
    slope = f.subtract(Substitution({variable: 1})(term), offset)
    if slope == 0 or f.add(offset, f.multiply(slope, variable)) != term:
        return None
    return f.quotient(f.subtract(target, offset), slope)

"""The Symanzik polynomials as nested sums that share their parts, which keeps the bracket series short."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import sympy as sp
from sympy.polys.rings import PolyElement

from radcorr._brackets.method.forms import Variables, by_shape

Groups = dict[sp.Expr, sp.Expr]  # each invariant, and the positive polynomial that it multiplies


def groupings(f: sp.Expr, xs: Variables) -> Iterator[Groups]:
    """F as Σ invariant × polynomial: by the coefficient of each monomial, and by each kinematic symbol."""
    terms = {monomial: sp.expand_mul(c) for monomial, c in by_shape(f, xs).items()}
    by_cut: Groups = defaultdict(lambda: sp.S.Zero)
    by_symbol: Groups = defaultdict(lambda: sp.S.Zero)
    for monomial, coefficient in terms.items():
        weight, invariant = (1, coefficient) if coefficient.is_number else coefficient.as_content_primitive()
        by_cut[invariant] += weight * monomial
        for invariant, weight in coefficient.as_coefficients_dict().items():
            by_symbol[invariant] += weight * monomial
    yield dict(by_cut)
    signs = {i: {bool(c > 0) for c in p.as_coefficients_dict().values()} for i, p in by_symbol.items()}
    if all(len(found) == 1 for found in signs.values()):
        uniform = dict((i, p) if signs[i] == {True} else (-i, -p) for i, p in by_symbol.items())
        if uniform != by_cut:
            yield uniform


def nested(polynomials: list[sp.Expr], xs: Variables) -> list[sp.Expr]:
    """Lines in series enter only through x + y, and lines in parallel through x + y and x y/(x + y).

    Each such pair becomes one line, for all the polynomials at once. The rest is factored.
    """
    ring, *names = sp.ring(xs, sp.QQ)
    left = [ring(polynomial) for polynomial in polynomials]
    fronts, meaning = [sp.S.One] * len(left), dict(zip(names, xs, strict=True))
    merged = True
    while merged:
        merged = False
        for x, y in itertools.combinations(meaning, 2):
            total = meaning[x] + meaning[y]
            if all(p.diff(x) == p.diff(y) for p in left):
                left, meaning[x] = [p.subs(y, 0) for p in left], total
            elif all(_in_parallel(p, x, y) for p in left):
                fronts = [
                    front * total if p.degree(x) > 0 else front for front, p in zip(fronts, left, strict=True)
                ]
                left = [p.diff(y).subs(x, 0) + x * p.diff(x).diff(y) if p.degree(x) > 0 else p for p in left]
                meaning[x] *= meaning[y] / total
            else:
                continue
            del meaning[y]
            merged = True
            break
    lines = {name.as_expr(): value for name, value in meaning.items()}
    return [front * _factored(p.as_expr()).xreplace(lines) for front, p in zip(fronts, left, strict=True)]


def _in_parallel(p: PolyElement, x: PolyElement, y: PolyElement) -> bool:
    """Whether p is A x y + B (x + y), or holds neither."""
    degrees = p.degree(x), p.degree(y)
    return degrees == (0, 0) or (
        degrees == (1, 1) and p.subs(x, 0).subs(y, 0) == 0 and p.diff(x).subs(y, 0) == p.diff(y).subs(x, 0)
    )


def _factored(polynomial: sp.Expr) -> sp.Expr:
    content, parts = sp.factor_list(polynomial)
    if any(c < 0 for part, _ in parts for c in part.as_coefficients_dict().values()):
        return polynomial
    return content * sp.Mul(*(_split(part) ** k for part, k in parts))


def _split(polynomial: sp.Expr) -> sp.Expr:
    """x A + B, about the variable that most terms hold, with A and B factored."""
    terms = sp.Add.make_args(polynomial)
    x = max(sp.ordered(polynomial.free_symbols), key=lambda name: sum(term.has(name) for term in terms))
    with_x = [term / x for term in terms if term.has(x)]
    if len(with_x) < 2:
        return polynomial
    rest = sp.Add(*(term for term in terms if not term.has(x)))
    return x * _factored(sp.Add(*with_x)) + _factored(rest)

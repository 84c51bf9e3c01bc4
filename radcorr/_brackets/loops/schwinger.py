"""The bracket series of a Feynman integral in Schwinger's parameters, and its check by quadrature."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import sympy as sp

from coding.errors import InputError
from radcorr._brackets.budget import attempt
from radcorr._brackets.checks.check import CHECK_BITS, Check, compare, estimate_of, holds, sample_point
from radcorr._brackets.checks.convergence import conditions_on_rays
from radcorr._brackets.checks.quadrature import Quadrature
from radcorr._brackets.method.derivation import Derivation
from radcorr._brackets.method.factoring import Groups, groupings, nested
from radcorr._brackets.method.forms import Variables
from radcorr._brackets.method.series import BracketSeries, bracket_series
from radcorr._brackets.numerics.values import value_of
from radcorr._brackets.symbolic.algebra import (
    DELTA,
    Bindings,
    Divergent,
    Unsolved,
    generic_weight,
    substitute,
)
from radcorr._brackets.symbolic.limits import lazy_limit
from radcorr._reduction.symanzik import FeynmanIntegrand

DIMENSION = sp.Dummy("D", real=True)
_MIRRORED = "but only with the invariants made spacelike: the timelike value and its phase are not checked"

InvariantGroups = list[tuple[sp.Expr, sp.Expr]]  # (invariant, polynomial)


@cache
def power(line: int) -> sp.Dummy:
    return sp.Dummy(f"a{line + 1}", real=True)


@cache
def _scale(number: int) -> sp.Dummy:
    return sp.Dummy(f"scale{number + 1}", positive=True)


@dataclass(frozen=True)
class Schwinger:
    """∫ ∏ dx x^(a-1)/Γ(a) U^(-D/2) exp(-F/U), for any D and a, with a positive symbol for each invariant."""

    xs: Variables
    loops: int
    u: sp.Expr
    exponent: sp.Expr  # F/U
    invariants: dict[sp.Symbol, sp.Expr]

    @cached_property
    def series(self) -> BracketSeries:
        series = bracket_series(self.integrand.weight(self.xs, self.u) * sp.exp(-self.exponent), self.xs, {})
        return replace(series, term=replace(series.term, lower=(*series.term.lower, *self.integrand.powers)))

    @property
    def integrand(self) -> FeynmanIntegrand:
        return FeynmanIntegrand([power(j) for j in range(len(self.xs))], self.loops, DIMENSION / 2)

    def derivation(self, exponents: Bindings, invariants: Bindings | None = None) -> Derivation:
        """For given D and powers. An invariant s that may be negative has -i0, so sⁿ is (1/s)⁻ⁿ."""
        shifted = {power(j): exponents[power(j)] + generic_weight(j) * DELTA for j in range(len(self.xs))}
        point, values = {**exponents, **shifted}, self.invariants if invariants is None else invariants
        term = self.series.term.at(point)
        bases = [(base.xreplace(values), k) for base, k in term.powers]
        powers = tuple((base, k) if base.is_positive else (1 / base, -k) for base, k in bases)
        brackets = tuple(sp.expand_mul(bracket.xreplace(point)) for bracket in self.series.brackets)
        series = BracketSeries(self.series.indices, replace(term, powers=powers), brackets)
        return Derivation(series, any_phase=True)

    @cached_property
    def projective(self) -> tuple[sp.Expr, sp.Expr, Variables]:
        """A factor, and the integral that is left when the overall scale is integrated out at x = 1."""
        weight = self.integrand.weight(self.xs, self.u)
        if len(self.xs) == 1:
            return 1 / sp.gamma(power(0)), weight * sp.exp(-self.exponent), self.xs
        left = (weight * self.exponent**-self.integrand.degree).xreplace({self.xs[-1]: 1})
        return self.integrand.factor(sp.gamma), left, self.xs[:-1]

    @cached_property
    def margins(self) -> list[sp.Expr]:
        """All are positive where that integral converges."""
        try:
            return conditions_on_rays(*self.projective[1:])
        except (Divergent, Unsolved):
            return [sp.S.NegativeOne]

    def check(
        self, number: int, exponents: Bindings, at: Bindings, names: dict[sp.Symbol, str], mirrored: bool
    ) -> Check:
        """Compares one branch with quadrature `at` those kinematics, for exponents at which it converges.

        Where F may vanish, quadrature fails, so the check is `mirrored`: each invariant becomes its modulus.
        """
        check = Check(False, "not checked: no dimension and powers were found at which quadrature converges")
        values = {symbol: substitute(value, at) for symbol, value in self.invariants.items()}
        scales = {symbol: sp.Abs(value) if mirrored else value for symbol, value in values.items()}
        for point in self.convergent_points(exponents):
            moved = {sp.Symbol(names[s]): v for s, v in point.items() if v != exponents[s]}
            branch = self.derivation(point, scales).branches[number]
            value = value_of(lazy_limit(branch.regulated), CHECK_BITS)
            check = compare(value, self.estimate({**point, **scales}), {**moved, **at})
            if check.passed:
                break
        if check.passed and scales != values:
            return replace(check, report=f"{check.report}, {_MIRRORED}", mirrored=True)
        return check

    def estimate(self, point: Bindings) -> Quadrature | None:
        """By quadrature, with numbers for the dimension, the powers and the invariants."""
        front, integrand, xs = self.projective
        factor = value_of(substitute(front, point), CHECK_BITS)
        estimate = estimate_of(substitute(integrand, point), xs)
        return estimate and Quadrature(estimate.value * factor, estimate.error * abs(factor))

    def convergent_points(self, exponents: Bindings) -> Iterator[Bindings]:
        """The point itself, then another dimension, then other powers as well."""
        given = {symbol: value for symbol, value in exponents.items() if value.is_number}
        front = self.projective[0]
        for kept in (given, {s: v for s, v in given.items() if s != DIMENSION}, {}):
            free = [symbol for symbol in exponents if symbol not in kept]
            margins = [margin.xreplace(kept) for margin in self.margins]
            point = sample_point(free, [margin / 3 for margin in margins])
            if point is not None and holds([m - sp.Rational(1, 20) for m in margins], point):
                factor = substitute(front, {**kept, **point})
                if factor != 0 and not factor.has(sp.zoo, sp.nan):
                    yield {symbol: {**kept, **point}[symbol] for symbol in exponents}


def representations(
    u: sp.Expr, f: sp.Expr, masses: sp.Expr, xs: Variables, loops: int, point: Bindings
) -> list[Schwinger]:
    """With the masses apart from F or inside it, and with F grouped in each way; the fewest sums first.

    F is grouped both before and after the point is put in, since numbers hide some factors and reveal others.
    """
    found: list[Schwinger] = []
    seen: list[tuple[InvariantGroups, InvariantGroups]] = []
    for early in (point, {}):
        for inside, outside in ((f, masses), (f + sp.expand(u * masses), sp.S.Zero)):
            apart = _at(next(groupings(substitute(outside, point), xs)), point)
            for groups in groupings(sp.expand_mul(substitute(inside, early)), xs):
                if (pair := (_at(groups, point), apart)) not in seen:
                    seen.append(pair)
                    found.append(_written(u, *pair, xs, loops))
    if not all(form.invariants for form in found):
        return []
    usable: list[tuple[int, int, Schwinger]] = []
    for form in found:
        with attempt([], InputError):
            usable.append((form.series.rank, len(usable), form))
    if not usable:
        raise Unsolved("its bracket series has too many sums")
    return [form for _, _, form in sorted(usable)]


def _at(groups: Groups, point: Bindings) -> InvariantGroups:
    parts = [(substitute(invariant, point), polynomial) for invariant, polynomial in groups.items()]
    return [(value, polynomial) for value, polynomial in parts if sp.expand(value) != 0]


def _written(
    u: sp.Expr, inside: InvariantGroups, outside: InvariantGroups, xs: Variables, loops: int
) -> Schwinger:
    short_u, *short = nested([u, *(polynomial for _, polynomial in inside)], xs)
    shapes = [[part / short_u] for part in short] + [sp.Add.make_args(part) for _, part in outside]
    exponent = sp.Add(*(_scale(j) * shape for j, group in enumerate(shapes) for shape in group))
    invariants = {_scale(j): value for j, (value, _) in enumerate(inside + outside)}
    return Schwinger(xs, loops, short_u, exponent, invariants)

"""`feynman.LoopIntegral`: what the brackets alone cannot do is reduced to integrals that are known."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

import sympy as sp
from flint import acb

from coding.clock import OutOfTime, check_clock, cpu_limit
from coding.errors import InputError, LimitError
from coding.integers import whole_number
from coding.limits import MAX_TERMS
from radcorr._brackets.budget import attempt
from radcorr._brackets.checks.check import CHECK_BITS, Check, compare, sample_point
from radcorr._brackets.loops.integral import (
    EPS,
    BracketIntegral,
    InRegion,
    Named,
    NumericSeries,
    Regions,
    finite_part,
)
from radcorr._brackets.loops.propagators import Propagator, is_below_threshold
from radcorr._brackets.loops.schwinger import DIMENSION, Schwinger, power
from radcorr._brackets.numerics.values import as_sympy, value_of
from radcorr._brackets.reading import finite, with_values
from radcorr._brackets.result import Assignments, ClosedForm, FormulaInput
from radcorr._brackets.symbolic.algebra import DELTA, Divergent, Unsolved, substitute
from radcorr._feynman.masters import solve_masters
from radcorr._reduction.symanzik import MAX_POWER

Result = TypeVar("Result")
Way = Callable[[], Result]
_SECONDS_FOR_A_FORMULA = 4
_MOST_CHECKED_LINES, _MOST_CHECKED_TERMS = 5, 10  # of F; finding where a larger one converges takes minutes
_WITH_SCALARS = "C0 and D0 can, at real rational values with whole powers, up to eps^0 in D = 4 - 2 eps"
_FROM_SCALARS = Check(True, "from A0 to D0: not checked by quadrature", mirrored=True)


class LoopIntegral(BracketIntegral):
    """G = ∫ ∏ dᴰk/(iπ^(D/2)) ∏ 1/(m² − q² − i0)ᵃ, in the metric (+,−,−,−).

    It comes from `from_propagators` or `from_graph`, and is evaluated by `solve` and `expand`.

    Attributes
    ----------
    U, F : sympy.Expr
        The Symanzik polynomials: G = ∫₀^∞ ∏ dx x^(a−1)/Γ(a) U^(−D/2) exp(−F/U). F includes the masses.
    parameters : tuple of sympy.Symbol
        Their variables x1, x2, ..., in the order of the lines.

    Examples
    --------
    >>> from radcorr import feynman
    >>> bubble = feynman.from_propagators(["k, m", "k+p"], kinematics="p.p=m^2")
    >>> bubble.U, bubble.F
    (x1 + x2, m**2*x1**2)
    """

    def __init__(
        self,
        lines: list[Propagator],
        loops: list[sp.Symbol],
        kinematics: Assignments | None,
        dimension: FormulaInput,
        max_terms: int = MAX_TERMS,
    ) -> None:
        super().__init__(lines, loops, kinematics, dimension)
        self._max_terms = whole_number(max_terms, "max_terms", 1, text=False)

    def _value(self, values: Named, bits: int) -> tuple[Regions, sp.Expr, acb]:
        def from_scalars() -> tuple[Regions, sp.Expr, acb]:
            solutions, coefficients = self._by_scalars(values, 0, bits)
            value = finite_part(coefficients, sp.Integer(4))
            return solutions, as_sympy(value, bits - 8), value

        dimension = with_values(self._dimension, values) - 2 * EPS
        return self._either(values, dimension, 0, partial(super()._value, values, bits), from_scalars)

    def _exact_series(self, values: Named, dimension: sp.Expr, order: int) -> ClosedForm | None:
        brackets = partial(super()._exact_series, values, dimension, order)
        return self._either(values, dimension, order, brackets, lambda: None)

    def _series(self, values: Named, dimension: sp.Expr, order: int, bits: int) -> NumericSeries:
        brackets = partial(super()._series, values, dimension, order, bits)
        return self._either(
            values, dimension, order, brackets, partial(self._by_scalars, values, order, bits)
        )

    def _either(
        self, values: Named, dimension: sp.Expr, order: int, brackets: Way[Result], scalars: Way[Result]
    ) -> Result:
        """A0 to D0 give one loop up to ε⁰. The brackets give a formula, and go first where they are quick."""
        near_four = sp.expand(with_values(dimension, {**values, EPS.name: EPS})) == 4 - 2 * EPS
        if self._loops > 1 or order > 0 or not near_four or not self._suits_scalars(values):
            return brackets()
        if self._is_easy_for_brackets(values):
            # A bubble has the whole time, since its formula is what the call is for.
            limit = cpu_limit(_SECONDS_FOR_A_FORMULA, "") if len(self._lines) > 2 else nullcontext()
            with suppress(Unsolved, LimitError), limit:
                return brackets()
            check_clock()
            return scalars()
        try:
            return scalars()
        except (Divergent, OutOfTime):
            raise
        except InputError:
            with suppress(Unsolved):
                return brackets()
            raise

    def _polynomial(self, form: sp.Expr, values: Named) -> sp.Poly:
        return sp.Poly(finite(with_values(form, values), "the integrand at these values"), *self._xs)

    def _suits_scalars(self, values: Named) -> bool:
        """Whether each line is in the loop, with a whole power and a real mass, and F is rational."""
        f, lines = self._polynomial(self._f + self._u * self._masses, values), self._lines_at(values)
        return (
            all(self._u.has(x) for x in self._xs)
            and _are_reducible(lines)
            and any(line.power > 0 for line in lines)
            and all(c.is_Rational for c in f.coeffs())
            and all(f.coeff_monomial(x**2) >= 0 for x in self._xs)
        )

    def _is_easy_for_brackets(self, values: Named) -> bool:
        """Whether F has so few terms, with the masses inside it or apart, that two sums will be enough."""
        whole, massless = (self._polynomial(self._f + x, values) for x in (self._u * self._masses, 0))
        masses = {sp.expand(line.mass**2) for line in self._lines_at(values)} - {0}
        return min(whole.length(), massless.length() + len(masses)) <= 3

    def _lines_at(self, values: Named) -> list[Propagator]:
        return [
            Propagator(line.momentum, with_values(line.mass, values), with_values(line.power, values))
            for line in self._lines
        ]

    def _products_at(self, values: Named) -> dict[sp.Expr, sp.Expr]:
        return {key: with_values(value, values) for key, value in self._products.items()}

    def _by_scalars(self, values: Named, order: int, bits: int) -> NumericSeries:
        from radcorr._feynman.engine import EngineForm, laurent_coefficients  # they load the engine

        lines, products = self._lines_at(values), self._products_at(values)
        reduced = EngineForm(lines, self._loop_momenta, products).scalar_sum()
        series = laurent_coefficients(reduced, bits)
        direct = self._by_quadrature(values, sp.Integer(4), lambda _: series[0])
        check = direct if direct and direct.strong else _FROM_SCALARS
        steps = ("In the scalar integrals of radcorr.oneloop, times r_Gamma:", *repr(reduced).splitlines())
        region = InRegion(sp.nan, (), set(), check, partial(list, steps))
        return [region], {n: c for n, c in series.items() if n <= order}

    def _solutions(self, values: Named, dimension: sp.Expr, checked: bool = True) -> Regions:
        failures: list[InputError] = []

        @cache
        def by_parts() -> Regions | None:
            with attempt(failures):
                return self._by_parts(values, dimension, checked)
            return None

        instead = by_parts if self._loops == 2 else lambda: None
        with attempt(failures):
            return self._by_brackets(values, dimension, checked, instead)
        if (solutions := by_parts()) is not None:
            return solutions
        error = next((error for error in failures if isinstance(error, LimitError)), failures[0])
        if self._loops == 1 and len(self._lines) > 2 and isinstance(error, Unsolved):
            raise Unsolved(f"{error.reason}; {_WITH_SCALARS}")
        raise error

    def _by_parts(self, values: Named, dimension: sp.Expr, checked: bool) -> Regions | None:
        """None if that leaves an integral as hard as this one."""
        lines, products = self._lines_at(values), self._products_at(values)
        if self._loops > 2 or not _are_reducible(lines):
            return None
        from radcorr._feynman.engine import EngineForm  # it loads the engine

        free = sp.Symbol("D", real=True)
        while free.name in self._symbols and free.name != str(self._dimension):
            free = sp.Symbol(free.name + "_0", real=True)
        terms = EngineForm(lines, self._loop_momenta, products).master_sum(free, self._max_terms)
        if terms is None or any(len(master) == len(lines) for _, master in terms):
            return None
        solutions = []
        # The regulator leads to a pole of a coefficient along D, as ε does.
        target = dimension - 2 * DELTA if dimension.is_number else dimension
        for solution in solve_masters(terms, self._loop_momenta, products, free, checked):
            formula, check = solution.regulated, solution.check
            symbols = (formula.free_symbols | solution.scales) - {free}
            point = sample_point(symbols, [1 - x for x in solution.limits if not x.is_number])
            if point is None:
                continue
            at = {**values, **{symbol.name: value for symbol, value in point.items()}}
            if checked and at.keys() >= self._symbols.keys() - {str(self._dimension), EPS.name}:
                direct = self._by_quadrature(at, free, partial(_value_at, substitute(formula, point), free))
                # The reduction is exact, so it is the masters' digits that count. A disagreement has raised.
                if direct:
                    agreement = direct.report.partition(":")[2]
                    check = replace(check, report=f"{check.report}; their sum{agreement}")
            parts = (_factored(substitute(term, {free: target})) for term in sp.Add.make_args(formula))
            solutions.append(replace(solution, regulated=sp.Add(*parts), check=check))
        return solutions or None

    def _by_quadrature(
        self, values: Named, dimension: sp.Expr, value: Callable[[sp.Expr], acb]
    ) -> Check | None:
        """A comparison in that dimension, or in any if it is a symbol; None if quadrature cannot make one."""
        f, masses = (sp.expand(with_values(part, values)) for part in (self._f, self._u * self._masses))
        terms = len(sp.Add.make_args(f + masses))
        too_large = len(self._xs) > _MOST_CHECKED_LINES or terms > _MOST_CHECKED_TERMS
        if too_large or not is_below_threshold(f, masses, self._xs):
            return None
        form = Schwinger(self._xs, self._loops, self._u, (f + masses) / self._u, {})
        powers = {power(j): with_values(line.power, values) for j, line in enumerate(self._lines)}
        point = next(form.convergent_points({**powers, DIMENSION: dimension}), None)
        fixed = powers | ({DIMENSION: dimension} if dimension.is_number else {})
        if point is None or not fixed.items() <= point.items():
            return None
        shown_at = {} if dimension.is_number else {dimension: point[DIMENSION]}
        check = compare(value(point[DIMENSION]), form.estimate(point), shown_at)
        return check if check.passed else None


def _are_reducible(lines: list[Propagator]) -> bool:
    """Whether their powers are whole, and small enough for a reduction to be tried."""
    return all(line.power.is_Integer and abs(line.power) <= MAX_POWER for line in lines)


def _value_at(formula: sp.Expr, symbol: sp.Symbol, dimension: sp.Expr) -> acb:
    return value_of(substitute(formula, {symbol: dimension}), CHECK_BITS)


def _factored(term: sp.Expr) -> sp.Expr:
    """Powers of the regulator come out of the rational factors, where the expansion looks for them."""
    return sp.Mul(*(sp.factor(x) if x.is_rational_function() else x for x in sp.Mul.make_args(term)))

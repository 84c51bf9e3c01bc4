"""Scalar Feynman integrals in D dimensions by the method of brackets."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp
from flint import acb

from coding.errors import InputError, LimitError
from coding.integers import checked_digits
from radcorr._brackets.budget import attempt, budget
from radcorr._brackets.checks.check import Check, gives, sample_point, warn_unless_checked
from radcorr._brackets.loops.propagators import Propagator, is_below_threshold, polynomials
from radcorr._brackets.loops.schwinger import DIMENSION, Schwinger, power, representations
from radcorr._brackets.method.derivation import Derivation
from radcorr._brackets.numerics.values import as_mpmath, as_sympy, laurent_values, value_of
from radcorr._brackets.reading import MAX_EXPONENT, finite, read, read_values, with_values
from radcorr._brackets.result import Assignments, ClosedForm, FormulaInput, MpNumber, Piece, fixed_at, piece
from radcorr._brackets.symbolic.algebra import (
    UNREGULATED,
    Bindings,
    Divergent,
    Unsolved,
    in_user_symbols,
    shown,
    substitute,
)
from radcorr._brackets.symbolic.expansion import expanded, read_order
from radcorr._brackets.symbolic.laurent import NoExpansion, is_regular
from radcorr._brackets.symbolic.limits import explicit_limit, lazy_limit
from radcorr._core.precision import bits_for
from radcorr._reduction.laurent import EPSILON, power_series

EPS = sp.Symbol(EPSILON, real=True)
Named = dict[str, sp.Expr]  # values, by the name of their symbol


@dataclass(frozen=True)
class InRegion:
    """An integral as a formula with its regulators, valid where each of `limits` is below 1."""

    regulated: sp.Expr
    limits: tuple[sp.Expr, ...]
    scales: set[sp.Symbol]
    check: Check
    steps: Callable[[], Iterable[str]]


@dataclass(frozen=True)
class BracketSteps:
    """They are written only when asked for."""

    form: Schwinger
    derivation: Derivation

    def lines(self) -> Iterator[str]:
        yield f"Factored U: {shown(self.form.u, None)}"
        yield f"Factored F/U: {shown(self.form.exponent.xreplace(self.form.invariants), None)}"
        yield from self.derivation.steps()


Regions = list[InRegion]
NumericSeries = tuple[Regions, dict[int, acb]]  # with the coefficient of each power of ε


class BracketIntegral:
    """The part of `feynman.LoopIntegral` that needs the brackets alone."""

    def __init__(
        self,
        lines: list[Propagator],
        loops: list[sp.Symbol],
        kinematics: Assignments | None,
        dimension: FormulaInput,
    ) -> None:
        self._lines, self._loops, self._dimension = lines, len(loops), read(dimension, "the dimension")
        self._loop_momenta = loops
        self._xs = tuple(sp.Dummy(f"x{j + 1}", positive=True) for j in range(len(lines)))
        self._u, self._f, self._products = polynomials(lines, loops, kinematics, self._xs)
        self._masses = sp.Add(*(line.mass**2 * x for line, x in zip(lines, self._xs, strict=True)))
        everything = sp.Tuple(self._f, self._masses, *self._exponents.values())
        self._symbols = {s.name: s for s in everything.free_symbols - set(self._xs)}
        self.parameters: tuple[sp.Symbol, ...] = tuple(in_user_symbols(x, self._symbols) for x in self._xs)
        self.U: sp.Expr = in_user_symbols(self._u, self._symbols)
        self.F: sp.Expr = in_user_symbols(sp.expand_mul(self._f + self._u * self._masses), self._symbols)

    def __repr__(self) -> str:
        return f"LoopIntegral(U={self.U}, F={self.F})"

    @property
    def _exponents(self) -> dict[sp.Symbol, sp.Expr]:
        """Not stored, since its keys differ between processes and would not survive a pickle."""
        return {DIMENSION: self._dimension, **{power(j): line.power for j, line in enumerate(self._lines)}}

    def is_gamma_product(self) -> bool:
        """Whether it has a bracket series without a free index, which is solved at once."""
        forms = representations(self._u, self._f, self._masses, self._xs, self._loops, {})
        return not forms or forms[0].series.rank == 0

    def solve(self, at: Assignments | None = None, digits: int = 15) -> ClosedForm:
        """The closed form in each region; with `at`, in the region of that point, and the value there.

        Parameters
        ----------
        at : str or dict, optional
            A number for every symbol, as in "m=1, s=-1, D=3". A pole in D is an error.
        digits : int
            Those of the result's `value`.

        Examples
        --------
        >>> from radcorr import feynman
        >>> feynman.from_propagators(["k, m"]).solve()
        m**(D - 2)*gamma(1 - D/2)
        """
        with budget(checked_digits(digits)):
            return self._solve(at, bits_for(digits))

    def _solve(self, at: Assignments | None, bits: int) -> ClosedForm:
        if at is None and self._symbols:
            solutions, value = self._solutions({}, self._dimension), None
            self._refuse_pole_for_all_values(solutions)
            pieces = [self._piece(s, explicit_limit(s.regulated)) for s in solutions]
        else:
            values = read_values(at, self._symbols)
            solutions, formula, number = self._value(values, bits)
            pieces = [Piece(in_user_symbols(formula, self._symbols), fixed_at(values, self._symbols))]
            value = as_mpmath(number, bits)
        return self._result(pieces, value, solutions)

    def expand(self, order: int = 0, at: Assignments | None = None, digits: int = 15) -> ClosedForm:
        """The Laurent series in `eps` up to that power; with `at`, its coefficients are numbers.

        A dimension that is a symbol becomes 4 - 2 eps, and a number d becomes d - 2 eps.

        Parameters
        ----------
        order : int
            The highest power of eps, from -8 to 8.
        at : str or dict, optional
            A number for every symbol but the dimension.
        digits : int
            Those of the coefficients, with `at`.

        Examples
        --------
        >>> from radcorr import feynman
        >>> feynman.from_propagators(["k, m"]).expand(-1)
        -m**2/eps
        """
        with budget(checked_digits(digits)):
            return replace(self._expand(read_order(order), at, bits_for(digits)), _evaluate=_no_single_value)

    def _expand(self, order: int, at: Assignments | None, bits: int) -> ClosedForm:
        if any(symbol.name == EPSILON for symbol in self.F.free_symbols):
            raise InputError(f"{EPSILON} is the variable of the expansion, and cannot be a mass or invariant")
        names = {symbol.name for symbol in self._dimension.free_symbols}
        dimension, fixed = self._dimension, {}
        if EPSILON not in names:
            dimension = (4 if dimension.is_Symbol else dimension) - 2 * EPS
            fixed = dict.fromkeys(names, dimension) if self._dimension.is_Symbol else {}
        if at is None and (exact := self._exact_series(fixed, dimension, order)):
            return exact
        parameters = self._symbols.keys() - {EPSILON} - fixed.keys()
        if at is None and parameters:
            raise Unsolved("the expansion of its series has no closed form; give values to the parameters")
        values = read_values(at, parameters) | fixed
        solutions, coefficients = self._series(values, dimension, order, bits)
        series = power_series({k: as_sympy(c, bits - 8) for k, c in coefficients.items()}, EPS)
        return self._result(
            [Piece(in_user_symbols(series, self._symbols), sp.true)], None, solutions, at_point=True
        )

    def _exact_series(self, values: Named, dimension: sp.Expr, order: int) -> ClosedForm | None:
        solutions = self._solutions(values, dimension)
        pairs = [(s, _expansion(s, order)) for s in solutions]
        pieces = [self._piece(s, series) for s, series in pairs if series is not None]
        return self._result(pieces, None, solutions) if pieces else None

    def _series(self, values: Named, dimension: sp.Expr, order: int, bits: int) -> NumericSeries:
        solutions = self._solutions(values, dimension)
        return solutions, self._coefficients(solutions, order, bits)

    def _result(
        self, pieces: list[Piece], value: MpNumber | None, solutions: Regions, at_point: bool = False
    ) -> ClosedForm:
        check = Check.of_all([s.check for s in solutions]) if solutions else _SCALELESS
        warn_unless_checked(check)
        at_point = at_point or value is not None
        steps = solutions[0].steps if solutions else partial(list, [_SCALELESS.report])
        return ClosedForm(
            tuple(pieces or [Piece(sp.S.Zero, sp.true)]),
            value,
            check.strong and not (check.mirrored and at_point),  # a formula may be checked anywhere
            check.report,
            steps,
            self._evaluate,
            0 if check.mirrored and check.digits is None else check.confirmed_digits,
        )

    def _evaluate(self, at: Assignments | None, digits: int) -> MpNumber:
        return self.solve({} if at is None else at, digits).value

    def _piece(self, solution: InRegion, formula: sp.Expr) -> Piece:
        margins = [
            s if s.is_positive else sp.Abs(s)
            for s in sp.ordered(solution.scales)
            if s.is_positive or not solution.limits
        ]
        return piece(formula, margins, solution.limits, self._symbols)

    def _refuse_pole_for_all_values(self, solutions: Regions) -> None:
        """A dimension that is a number may be at a pole, which only the expansion in ε can tell."""
        if self._dimension.is_number and not all(is_regular(s.regulated, UNREGULATED) for s in solutions):
            point = sample_point([self._own(name) for name in self._symbols], []) or {}
            self._value({symbol.name: value for symbol, value in point.items()}, bits_for(10))

    def _value(self, values: Named, bits: int) -> tuple[Regions, sp.Expr, acb]:
        dimension = with_values(self._dimension, values)
        solutions = self._solutions(values, dimension)
        regulated = sp.Add(*(solution.regulated for solution in solutions))
        if is_regular(regulated, UNREGULATED):
            return solutions, explicit_limit(regulated), value_of(lazy_limit(regulated), bits)
        nearby = self._solutions(values, dimension - 2 * EPS, checked=False)
        coefficients = self._coefficients(nearby, 0, bits)
        value, series = finite_part(coefficients, dimension), _expansion(nearby[0], 0)
        formula = explicit_limit(regulated) if series is None else series.coeff(EPS, 0)
        return solutions, formula if gives(formula, value) else as_sympy(value, bits - 8), value

    def _coefficients(self, solutions: Regions, order: int, bits: int) -> dict[int, acb]:
        limit, lowest = lazy_limit(sp.Add(*(s.regulated for s in solutions))), -2 * self._loops
        return laurent_values(limit, EPS, lowest, order, bits) if order >= lowest else {}

    def _own(self, name: str) -> sp.Symbol:
        """Masses are positive, and so is a symbol that F holds only with plus signs, like Q2 in p.p = -Q2."""
        symbol = self._symbols[name]
        terms = [term for term in sp.Add.make_args(self._f) if term.has(symbol)]
        spacelike = terms and not any(term.could_extract_minus_sign() for term in terms)
        positive = self._masses.has(symbol) or spacelike or (terms and symbol.is_positive)
        return sp.Symbol(name, positive=True) if positive else sp.Symbol(name, real=True)

    def _solutions(self, values: Named, dimension: sp.Expr, checked: bool = True) -> Regions:
        """One for each region, the best alone if the kinematics are numbers, and none without a scale."""
        return self._by_brackets(values, dimension, checked, lambda: None)

    def _by_brackets(
        self, values: Named, dimension: sp.Expr, checked: bool, instead: Callable[[], Regions | None]
    ) -> Regions:
        """Series of three or more sums are slow, so `instead` is asked before they are tried."""
        own = {name: self._own(name) for name in self._symbols}
        exponents = {
            s: with_values(e, {**own, **values}) for s, e in {**self._exponents, DIMENSION: dimension}.items()
        }
        if any(e.is_number and abs(e) > MAX_EXPONENT for e in exponents.values()):
            raise LimitError(
                f"the powers and the dimension must lie between -{MAX_EXPONENT} and {MAX_EXPONENT}"
            )
        renamed = {self._symbols[name]: symbol for name, symbol in own.items()}
        f, masses = self._f.xreplace(renamed), self._masses.xreplace(renamed)
        point = {own[name]: value for name, value in values.items()}
        for part in (f, masses, *exponents.values()):
            finite(with_values(part, values), "the integrand at these values")
        failures: list[InputError] = [Unsolved("none of its series converges at these values")]
        forms = representations(self._u, f, masses, self._xs, self._loops, point)
        if not forms:
            return []
        if forms[0].series.rank > 2 and (others := instead()):
            return others

        def below_threshold(sample: Bindings) -> bool:
            parts = [substitute(part, {**point, **sample}) for part in (f, self._u * masses)]
            return is_below_threshold(parts[0], parts[1], self._xs)

        for form in forms:
            with attempt(failures):
                if solutions := self._of_form(form, exponents, checked, below_threshold):
                    return solutions
        raise failures[-1]

    def _of_form(
        self, form: Schwinger, exponents: Bindings, checked: bool, below_threshold: Callable[[Bindings], bool]
    ) -> Regions:
        derivation = form.derivation(exponents)
        symbols = sp.Tuple(*form.invariants.values()).free_symbols
        if any(sp.im(value).is_positive for value in form.invariants.values()):
            raise InputError("a complex invariant or mass must lie on the side of m² - p² - i0")
        spacelike = all(value.is_positive for value in form.invariants.values())
        names = {s: e.name if e.is_Symbol else s.name for s, e in self._exponents.items()}
        solutions, steps = [], BracketSteps(form, derivation).lines
        for number, branch in sorted(enumerate(derivation.branches), key=lambda pair: pair[1].ratio):
            point = sample_point(symbols, [1 - x for x in branch.limits if not x.is_number])
            continued = branch.ratio > 1 - 1e-9 * (branch.rank - 1)
            if point is None or not branch.within_reach:
                continue
            # Above a threshold, quadrature cannot tell whether a continuation took the right side of it.
            direct = spacelike or below_threshold(point)
            if continued and (symbols or not (direct or branch.on_edge)):
                continue
            check = _SCALELESS
            if branch.members and checked:
                check = form.check(number, exponents, point, names, mirrored=not direct)
                if continued and not check.passed:
                    continue
                if direct and not spacelike and not check.passed:
                    check = form.check(number, exponents, point, names, mirrored=True)
            solutions.append(InRegion(branch.regulated, branch.limits, symbols, check, steps))
            if all(limit.is_number for limit in branch.limits):
                return solutions[-1:]
        return solutions


_SCALELESS = Check(True, "exact: an integral without a scale is zero in dimensional regularisation")


def finite_part(coefficients: dict[int, acb], dimension: sp.Expr) -> acb:
    if poles := [k for k, c in coefficients.items() if k < 0 and not c.is_zero()]:
        raise Divergent(
            f"the integral diverges: a pole of order {-min(poles)} at D = {dimension}; expand in eps"
        )
    return coefficients[0]


def _no_single_value(at: Assignments | None, digits: int) -> MpNumber:
    raise InputError("an expansion has no single value; give the values to expand(order, at=...)")


def _expansion(solution: InRegion, order: int) -> sp.Expr | None:
    try:
        return expanded(explicit_limit(solution.regulated), EPS, order)
    except NoExpansion:
        return None

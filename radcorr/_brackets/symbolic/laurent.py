"""Exact Laurent expansion of a closed form, in a regulator or in ε."""

import itertools

import sympy as sp

from coding.clock import check_clock
from radcorr._brackets.numerics.appell import on_cut, on_edge
from radcorr._brackets.symbolic.algebra import (
    Bindings,
    index,
    is_pole,
    meets_pole,
    offset,
    slopes,
    substitute,
    summed,
)
from radcorr._brackets.symbolic.functions import Series, appellf4, first_terms, series_over

MAX_PEELED = 40

ByPower = dict[int, sp.Expr]


class NoExpansion(Exception):
    """The coefficients have no form here, though they can still be found as numbers."""


def is_regular(expression: sp.Expr, point: Bindings, indices: tuple[sp.Symbol, ...] = ()) -> bool:
    """Whether the point can be put in without meeting a pole in any factor or term."""

    def at(argument: sp.Expr) -> sp.Expr:
        return argument.xreplace(point)

    if expression.is_Pow and isinstance(expression.base, sp.gamma) and expression.exp.is_negative:
        return True
    if expression.is_Pow and expression.exp.is_negative and expression.base in point:
        return False
    if isinstance(expression, sp.gamma | sp.polygamma):
        return not meets_pole(at(expression.args[-1]), indices)
    if isinstance(expression, sp.hyper):
        return not any(is_pole(at(b)) for b in expression.bq) and not diverges_at_one(
            substitute(expression, point)
        )
    if isinstance(expression, appellf4):
        a, b, c, d, x, y = map(at, expression.args)
        return not (is_pole(c) or is_pole(d) or (on_edge(x, y) and is_pole(2 * (c + d - a - b) - 1)))
    if isinstance(expression, sp.zeta):
        return bool(at(expression.args[0]) != 1)
    if isinstance(expression, Series):
        return is_regular(expression.function, point, tuple(expression.variables))
    return all(is_regular(argument, point, indices) for argument in expression.args)


def diverges_at_one(function: sp.Expr) -> bool:
    if not isinstance(function, sp.hyper) or function.argument != 1 or len(function.ap) <= len(function.bq):
        return False
    return bool(sp.re(sum(function.bq) - sum(function.ap)).is_nonpositive)


def laurent(expression: sp.Expr, variable: sp.Symbol, order: int) -> ByPower:
    """The coefficient of each power of the variable up to `order`."""
    expander = _Expander(variable)
    return expander.expand(expander.with_explicit_poles(expression), order)


class _Expander:
    def __init__(self, variable: sp.Symbol) -> None:
        self.variable = variable

    def at_zero(self, expression: sp.Expr) -> sp.Expr:
        return substitute(expression, {self.variable: sp.S.Zero})

    def with_explicit_poles(self, expression: sp.Expr) -> sp.Expr:
        """The same expression, in which only powers of the variable itself are singular."""
        if not expression.has(self.variable) or expression.is_Symbol:
            return expression
        if isinstance(expression, sp.gamma | sp.polygamma):
            return self.shifted_off_pole(expression)
        if isinstance(expression, sp.hyper):
            if diverges_at_one(sp.hyper(*map(self.at_zero, expression.args), evaluate=False)):
                raise NoExpansion
            count = self.count_to_peel([-self.at_zero(b) for b in expression.bq])
            return self.peeled_hypergeometric(expression, count) if count else expression
        if isinstance(expression, Series):
            return self.peeled_series(expression)
        if isinstance(expression, sp.Add | sp.Mul):
            return expression.func(*map(self.with_explicit_poles, expression.args))
        if isinstance(expression, sp.Pow) and expression.exp.is_Integer:
            base, k = expression.args
            if base == self.variable or isinstance(base, sp.gamma) or k > 0:
                return self.with_explicit_poles(base) ** k
            if base.is_polynomial(self.variable) and self.at_zero(base) == 0:
                return self.variable**k * self.with_explicit_poles(sp.expand(base / self.variable) ** k)
        if isinstance(expression, appellf4):
            if on_edge(*expression.args[4:]) or on_cut(*expression.args[4:]):
                raise NoExpansion  # its double series does not give the value there
            return self.with_explicit_poles(expression.as_series())
        if not isinstance(
            expression, sp.Pow | sp.exp | sp.log | sp.sin | sp.cos | sp.zeta | sp.lerchphi | sp.dirichlet_eta
        ):
            raise NoExpansion
        starts = [self.finite_start(argument) for argument in expression.args]
        if isinstance(expression, sp.Pow | sp.log) and starts[0] == 0:
            raise NoExpansion
        return expression

    def finite_start(self, argument: sp.Expr) -> sp.Expr:
        start = self.at_zero(argument)
        if start.has(sp.zoo, sp.nan) or self.valuation(self.with_explicit_poles(argument)) < 0:
            raise NoExpansion
        return start

    def shifted_off_pole(self, function: sp.Expr) -> sp.Expr:
        argument = function.args[-1]
        if not is_pole(start := self.finite_start(argument)):
            return function
        below = [argument + j for j in range(self.count_to_peel([-start]))]
        if isinstance(function, sp.gamma):
            return sp.gamma(below[-1] + 1) * sp.Mul(*(self.with_explicit_poles(1 / x) for x in below))
        k = function.args[0]
        return sp.polygamma(k, below[-1] + 1) - sp.Add(
            *((-1) ** k * sp.factorial(k) / x ** (k + 1) for x in below)
        )

    def count_to_peel(self, last_singular: list[sp.Expr]) -> int:
        count = max((int(n) + 1 for n in last_singular if n.is_Integer and n >= 0), default=0)
        if count > MAX_PEELED:
            raise NoExpansion
        return count

    def peeled_hypergeometric(self, function: sp.hyper, count: int) -> sp.Expr:
        """The first terms written out, and the rest as another pFq."""
        upper, lower, z = function.ap, (*function.bq, sp.S.One), function.argument
        terms = first_terms(function, count + 1)
        rest = sp.hyper([1, *(a + count for a in upper)], [b + count for b in lower], z)
        return sp.Add(*terms[:-1], terms[-1] * rest)

    def peeled_series(self, series: Series) -> sp.Expr:
        indices = tuple(series.variables)
        arguments = [self.at_zero(f.args[-1]) for f in series.function.atoms(sp.gamma, sp.polygamma)]
        singular = [argument for argument in arguments if meets_pole(argument, indices)]
        if not singular:
            return series
        check_clock()
        steps = [slopes(argument, indices) for argument in singular]
        if not any(steps[0]) or not all(step.is_nonnegative for row in steps for step in row):
            raise NoExpansion
        self.count_to_peel([sp.floor(-offset(argument, indices)) for argument in singular])
        n = next(n for n, step in zip(indices, steps[0], strict=True) if step != 0)
        others = tuple(other for other in indices if other != n)
        first = substitute(series.function, {n: sp.S.Zero})
        rest = series_over(substitute(series.function, {n: n + 1}), indices)
        return self.with_explicit_poles((series_over(first, others) if others else first) + rest)

    def valuation(self, expression: sp.Expr) -> int:
        """No power lower than this one occurs."""
        if expression.is_Add or expression.is_Mul:
            values = [self.valuation(argument) for argument in expression.args]
            return min(values) if expression.is_Add else sum(values)
        if isinstance(expression, sp.zeta) and expression.has(self.variable):
            return -int(self.at_zero(expression.args[0]) == 1)
        base, exponent = expression.as_base_exp()
        if base.is_Add and exponent.is_Integer and exponent > 1:
            return int(exponent) * self.valuation(base)
        return int(exponent) if base == self.variable else 0

    def expand(self, expression: sp.Expr, order: int) -> ByPower:
        check_clock()
        lowest = self.valuation(expression)
        if order < lowest:
            return {}
        if not expression.has(self.variable):
            return {0: expression}
        base, exponent = expression.as_base_exp()
        if base == self.variable:
            return {lowest: sp.S.One}
        if expression.is_Add:
            return summed(pair for term in expression.args for pair in self.expand(term, order).items())
        if expression.is_Mul:
            return self.product(list(expression.args), order)
        if base.is_Add and exponent.is_Integer and exponent > 1 and not base.is_polynomial(self.variable):
            return self.product([base] * int(exponent), order)
        if isinstance(expression, sp.zeta) and lowest and order <= 0:
            s, a = (*expression.args, sp.S.One)[:2]
            return {-1: self.variable / (s - 1), **({0: -sp.polygamma(0, a)} if order == 0 else {})}
        if order == 0:
            return {0: self.at_zero(expression)}
        return self.taylor(expression, order)

    def taylor(self, function: sp.Expr, order: int) -> ByPower:
        if isinstance(function, sp.hyper):
            n = index(0)
            upper, lower = (
                [sp.gamma(p + n) / sp.gamma(p) for p in side] for side in (function.ap, function.bq)
            )
            summand = sp.Mul(*upper) / sp.Mul(*lower) * function.argument**n / sp.gamma(n + 1)
            if count := self.count_to_peel([-self.at_zero(a) for a in function.ap]):
                return self.expand(self.peeled_hypergeometric(function, count), order)
            constant, rest = summand.as_independent(n, as_Add=False)
            return self.expand(constant * series_over(rest, (n,)), order)
        if isinstance(function, Series):
            coefficients = self.expand(function.function, order)
            return {k: series_over(c, tuple(function.variables)) for k, c in coefficients.items()}
        if isinstance(function, sp.zeta | sp.lerchphi | sp.dirichlet_eta):
            raise NoExpansion
        coefficients = {}
        for k in range(order + 1):
            coefficients[k] = self.at_zero(function) / sp.factorial(k)
            function = function.diff(self.variable)
        return coefficients

    def product(self, factors: list[sp.Expr], order: int) -> ByPower:
        """Gamma functions and powers multiply by adding the series of their logarithms."""
        depth = order - sum(self.valuation(factor) for factor in factors)
        front, logarithm, others = sp.S.One, [sp.S.Zero] * (depth + 1), []
        for factor in factors:
            if not factor.has(self.variable):
                front *= factor
            elif (derivative := self.log_derivative(factor)) is not None:
                front *= self.at_zero(factor)
                for k in range(1, depth + 1):
                    logarithm[k] += self.at_zero(derivative) / sp.factorial(k - 1)
                    derivative = derivative.diff(self.variable) if k < depth else derivative
            else:
                others.append(factor)
        result = {0: sp.S.One}
        for k in range(1, depth + 1):
            result[k] = _tidy(sp.Add(*(logarithm[j] * result[k - j] for j in range(1, k + 1))) / k)
        reach = depth
        for factor in others:
            lowest = self.valuation(factor)
            reach += lowest
            pairs = itertools.product(self.expand(factor, lowest + depth).items(), result.items())
            result = summed((i + j, left * right) for (j, right), (i, left) in pairs if i + j <= reach)
        return {power: front * coefficient for power, coefficient in result.items()}

    def log_derivative(self, factor: sp.Expr) -> sp.Expr | None:
        base, exponent = factor.as_base_exp()
        if not base.has(self.variable):
            return exponent.diff(self.variable) * sp.log(base)
        if exponent.has(self.variable):
            return None
        if isinstance(base, sp.gamma):
            return exponent * base.args[0].diff(self.variable) * sp.polygamma(0, base.args[0])
        if base.is_Add and base.is_polynomial(self.variable) and self.at_zero(base) != 0:
            return exponent * base.diff(self.variable) / base
        return None


def _tidy(expression: sp.Expr) -> sp.Expr:
    return sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(expression)))

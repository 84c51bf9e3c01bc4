"""A SymPy expression as a function on Arb's complex balls, at the working precision."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator
from functools import lru_cache, reduce

import numpy as np
import sympy as sp
from flint import acb, arb, fmpq

from coding.clock import check_clock
from radcorr._brackets.numerics.appell import appell_value, on_edge, suits_single_series
from radcorr._brackets.numerics.summation import Shell, hypergeometric_value, sum_of_shells
from radcorr._brackets.symbolic.algebra import Bindings, Unsolved, index, offset, shown, slopes
from radcorr._brackets.symbolic.functions import Series, appellf4

MAX_SINGLE_TERMS = 30_000
MAX_MULTIPLE_TERMS = 400_000

BallValues = dict[sp.Symbol, acb]
Compiled = Callable[[BallValues], acb]
Column = Callable[[np.ndarray], list[acb]]


class scaled_besselk(sp.Function):
    """exp(z) K_ν(z), the amplitude of a Hankel function."""

    nargs = 2


class _rising(sp.Function):
    """The Pochhammer symbol (a)ₙ, which SymPy must not rewrite."""

    nargs = 2


_CONSTANTS = {
    sp.pi: acb.pi,
    sp.I: lambda: acb(0, 1),
    sp.E: lambda: acb(1).exp(),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
}
_FUNCTIONS: dict[type, Callable[..., acb]] = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: operator.pow,
    sp.exp: acb.exp,
    sp.log: acb.log,
    sp.sin: acb.sin,
    sp.cos: acb.cos,
    sp.tan: acb.tan,
    sp.cot: acb.cot,
    sp.sinh: acb.sinh,
    sp.cosh: acb.cosh,
    sp.tanh: acb.tanh,
    sp.atan: acb.atan,
    sp.atan2: lambda y, x: acb(arb.atan2(y.real, x.real)),
    sp.Abs: lambda z: acb(abs(z)),
    sp.sign: acb.sgn,
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.gamma: acb.gamma,
    sp.polygamma: lambda k, z: z.polygamma(k),
    sp.zeta: acb.zeta,
    sp.dirichlet_eta: acb.dirichlet_eta,
    sp.lerchphi: acb.lerch_phi,
    sp.besselj: lambda order, z: z.bessel_j(order),
    sp.besseli: lambda order, z: z.bessel_i(order),
    _rising: acb.rising,
    scaled_besselk: lambda order, z: z.bessel_k(order, scaled=True),
}


def balls_at(point: Bindings) -> BallValues:
    return {symbol: compiled(value)({}) for symbol, value in point.items()}


@lru_cache(maxsize=5000)
def compiled(expression: sp.Expr) -> Compiled:
    if expression.is_Symbol:
        return operator.itemgetter(expression)
    if expression.is_Rational:
        fraction = fmpq(int(expression.p), int(expression.q))
        return lambda values: acb(fraction)
    if expression in _CONSTANTS:
        return lambda values: _CONSTANTS[expression]()
    if expression.is_Pow and isinstance(expression.base, sp.gamma) and expression.exp.is_negative:
        argument, power = compiled(expression.base.args[0]), compiled(-expression.exp)
        return lambda values: argument(values).rgamma() ** power(values)
    if isinstance(expression, sp.hyper):
        upper, lower = ([compiled(p) for p in side] for side in (expression.ap, expression.bq))
        z = compiled(expression.argument)
        return lambda v: hypergeometric_value([a(v) for a in upper], [b(v) for b in lower], z(v))
    if isinstance(expression, appellf4):
        return _appell(expression)
    if isinstance(expression, Series):
        return _series(expression.function, tuple(expression.variables))
    if expression.func not in _FUNCTIONS:
        raise Unsolved(f"{shown(expression)} has no numerical value")
    function, arguments = _FUNCTIONS[expression.func], [compiled(argument) for argument in expression.args]
    return lambda values: function(*[argument(values) for argument in arguments])


def _appell(f4: appellf4) -> Compiled:
    indices = index(1), index(2)
    double = _series(f4.term(*indices, _rising), indices)
    functions, at_edge = [compiled(argument) for argument in f4.args], on_edge(*f4.args[4:])

    def value(values: BallValues) -> acb:
        a, b, c, d, x, y = (function(values) for function in functions)
        return appell_value(a, b, c, d, x, y, at_edge) if suits_single_series(x, y) else double(values)

    return value


def _direction(expression: sp.Expr, indices: tuple[sp.Symbol, ...]) -> tuple[int, ...] | None:
    """Whole numbers k, if any, such that the expression depends on the indices n through k·n alone."""
    present = tuple(int(expression.has(n)) for n in indices)
    if sum(present) < 2:
        return present
    moving = [argument for argument in expression.args if argument.has(*indices)]
    if len(directions := {_direction(argument, indices) for argument in moving}) == 1:
        return directions.pop()
    steps = slopes(expression, indices)
    if expression.is_Add and all(step.is_Rational and max(abs(step.p), step.q) < 1000 for step in steps):
        scale = sp.ilcm(1, 1, *(step.q for step in steps))
        return tuple(int(step * scale) for step in steps)
    return None


def _column(expression: sp.Expr, indices: tuple[sp.Symbol, ...], values: BallValues) -> Column:
    """The values on many points. A part that depends on one combination of the indices is tabulated."""
    direction = _direction(expression, indices)
    if direction is None and (expression.is_Add or expression.is_Mul):
        alike = sp.sift(expression.args, lambda part: _direction(part, indices))
        parts = alike.pop(None, []) + [expression.func(*same) for same in alike.values()]
        if len(parts) > 1:
            columns = [_column(part, indices, values) for part in parts]
            combine = operator.add if expression.is_Add else operator.mul
            return lambda points: reduce(lambda a, b: list(map(combine, a, b)), (c(points) for c in columns))
    weights = np.array(direction or [2 ** (15 * j) for j in range(len(indices))])
    function, table = compiled(expression), {}

    def column(points: np.ndarray) -> list[acb]:
        keys = (points @ weights).tolist()
        for row, key in enumerate(keys):
            if key not in table:
                own = dict(zip(indices, map(acb, points[row].tolist()), strict=True))
                table[key] = function(values | own)
        return [table[key] for key in keys]

    return column


def _series(summand: sp.Expr, indices: tuple[sp.Symbol, ...]) -> Compiled:
    """Summed in shells of equal total degree."""
    # A Γ passes through its poles up to about the index at which its argument changes sign.
    arguments = [f.args[0] for f in summand.atoms(sp.gamma) if f.has(*indices)]
    turns = [-offset(a, indices) / step for a in arguments for step in slopes(a, indices) if step != 0]
    turns += [-f.args[0] for f in summand.atoms(_rising)]

    def shells(values: BallValues) -> Iterator[Shell]:
        column = _column(summand, indices, values)
        left = MAX_SINGLE_TERMS if len(indices) == 1 else MAX_MULTIPLE_TERMS
        for degree in itertools.count():
            check_clock()
            points = shell(degree, len(indices))
            if (left := left - len(points)) < 0:
                return
            terms = column(points)
            yield sum(terms, acb(0)), sum(map(abs, terms), arb(0))

    def total(values: BallValues) -> acb:
        last = max([0.0, *(float(compiled(turn)(values).real) for turn in turns)])
        return sum_of_shells(shells(values), math.ceil(min(last, MAX_SINGLE_TERMS)), len(indices) == 1)

    return total


def shell(degree: int, count: int) -> np.ndarray:
    """All rows of `count` natural numbers that add up to the degree."""
    if count == 1:
        return np.array([[degree]])
    cuts = list(itertools.combinations_with_replacement(range(degree + 1), count - 1))
    return np.diff(np.array(cuts, dtype=np.int64), prepend=0, append=degree)

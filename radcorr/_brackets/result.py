"""What `integrate` and the Feynman tools return."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import mpmath
import sympy as sp

from coding.text.notation import latex_name
from radcorr._brackets.reading import read_assignments
from radcorr._brackets.symbolic.algebra import (
    follows_from,
    in_user_symbols,
    long_integers,
    offset,
    sign_of,
    slopes,
)
from radcorr._brackets.symbolic.functions import Series, appellf4
from radcorr._core.precision import one_thread

MpNumber: TypeAlias = mpmath.mpf | mpmath.mpc
FormulaInput: TypeAlias = str | complex | Fraction | Decimal | MpNumber | sp.Expr
Assignments: TypeAlias = str | Mapping[str, FormulaInput] | Mapping[sp.Symbol, FormulaInput]


class Piece(NamedTuple):
    """A formula, and where it holds.

    Attributes
    ----------
    expression
        The formula, in the symbols of the integrand.
    region
        The condition on those symbols, as a SymPy Boolean.

    Examples
    --------
    >>> import radcorr
    >>> radcorr.integrate("exp(-a*x)").pieces[0]
    Piece(expression=1/a, region=a > 0)
    """

    expression: sp.Expr
    region: sp.Basic


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """An integral in closed form.

    Attributes
    ----------
    pieces
        One formula for each region; `expression` and `region` join them.
    value
        An mpmath number; None unless every parameter has a value.
    checked
        Whether quadrature confirmed the result to at least five digits.
    checked_digits
        The digits to which the two agree, in the weakest comparison: 0 if none succeeded, and None if the
        result is an exact zero.
    check
        The same in words, with the points of the comparison.

    Examples
    --------
    >>> import radcorr
    >>> result = radcorr.integrate("x^(s-1)*exp(-x)")
    >>> result, result.region, result.checked
    (gamma(s), s > 0, True)
    >>> print(result.evaluate(s=5))
    24.0
    """

    pieces: tuple[Piece, ...]
    value: MpNumber | None
    checked: bool
    check: str
    _steps: Callable[[], Iterable[str]] = field(compare=False)
    _evaluate: Callable[[Assignments | None, int], MpNumber] = field(compare=False)
    checked_digits: int | None = field(default=None, compare=False)

    @property
    def expression(self) -> sp.Expr:
        """The formula; a `Piecewise` if there are several regions."""
        if len(self.pieces) == 1:
            return self.pieces[0].expression
        return sp.Piecewise(*self.pieces, evaluate=False)

    @property
    def region(self) -> sp.Basic:
        """The condition on the parameters under which `expression` holds."""
        parts = [set(sp.And.make_args(piece.region)) for piece in self.pieces]
        common = set.intersection(*parts)
        either = sp.Or(*(sp.And(*(part - common)) for part in parts))
        if either.has(sp.Eq):  # a pole that has a piece of its own is no gap
            either = sp.simplify_logic(either, deep=False)
        return sp.And(*common, either)

    @property
    def steps(self) -> list[str]:
        """The bracket series, each choice of free indices, and what became of it."""
        with one_thread():
            return list(self._steps())

    def evaluate(self, at: Assignments | None = None, digits: int = 15, **values: FormulaInput) -> MpNumber:
        """The checked value at a point, which may lie on a boundary or at a pole of the separate series.

        Give each parameter a value, in `at` (a mapping, or text such as "a=2,b=1") or as a keyword.
        """
        if values:
            at = dict(read_assignments(at or {}, "the values")) | values
        return self._evaluate(at, digits)

    def latex(self) -> str:
        """The formula as LaTeX, without dollar signs."""
        return as_latex(self.expression)

    def _sympy_(self) -> sp.Expr:
        return self.expression

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"

    @long_integers()
    def __repr__(self) -> str:
        return str(self.expression)


@long_integers()
def as_latex(expression: sp.Basic) -> str:
    """Names are set as they are written. SymPy alone would read `tabs` as |t|."""
    names = {symbol: latex_name(symbol.name) for symbol in expression.atoms(sp.Symbol)}
    return str(sp.latex(expression, symbol_names=names))


def piece(
    formula: sp.Expr,
    margins: Iterable[sp.Expr],
    limits: Iterable[sp.Expr],
    symbols: Mapping[str, sp.Symbol],
    closed: bool = False,
) -> Piece:
    """The formula in the user's symbols, valid where each margin is positive and each limit is below 1."""
    kept = list(dict.fromkeys(map(_essential, margins)))
    # A margin says nothing new if it exceeds another.
    needed = [m for m in kept if m.is_Symbol or not any(sign_of(m - other) == 1 for other in kept)]
    relations = [_positive(in_user_symbols(margin, symbols)) for margin in needed]
    below = sp.Le if closed else sp.Lt
    relations += [below(in_user_symbols(limit, symbols), 1) for limit in limits if not limit.is_number]
    relations += [sp.Ne(in_user_symbols(zero, symbols), 0) for zero in _pole_factors(formula, kept)]
    return Piece(in_user_symbols(formula, symbols), sp.And(*relations))


def fixed_at(values: Mapping[str, sp.Expr], symbols: Mapping[str, sp.Symbol]) -> sp.Basic:
    """The region in which the named symbols have these values."""
    return sp.And(*(sp.Eq(symbols[name], value, evaluate=False) for name, value in values.items()))


def _pole_factors(formula: sp.Expr, margins: list[sp.Expr]) -> list[sp.Expr]:
    """Factors that vanish where a separate series has a pole. SymPy may there take 0 × ∞ for 0."""
    if not formula.has(sp.hyper, Series, appellf4):
        return []
    arguments = {b for f in formula.atoms(sp.hyper) for b in f.bq}
    arguments |= {c for f in formula.atoms(appellf4) for c in f.args[2:4]}
    indices = {n for series in formula.atoms(Series) for n in series.variables}
    inverted = {p.base for p in formula.atoms(sp.Pow) if p.exp.is_negative}
    for function in formula.atoms(sp.gamma, sp.polygamma) - inverted:
        steps, start = slopes(function.args[-1], indices), offset(function.args[-1], indices)
        if any(step.is_Rational and step < 0 for step in steps):
            start = sp.expand_mul(start * sp.ilcm(1, 1, *(step.q for step in steps if step.is_Rational)))
            arguments |= {start, -start}
        else:
            arguments.add(start)
    own = {symbol for symbol in formula.free_symbols if not symbol.is_Dummy}
    risky = [z for z in sp.ordered(arguments) if z.free_symbols and z.free_symbols <= own]
    risky = [z for z in risky if not follows_from(z, margins)]
    factors = set()
    for z in risky:
        if any((z + other).is_Integer for other in risky):
            whole, rest = z.as_coeff_Add()
            sign = -1 if rest.could_extract_minus_sign() else 1
            factors.add(sp.sin(sp.pi * sign * rest + sp.pi * (sign * whole % 1)).as_coeff_Mul()[1])
        elif not any((z - other).is_Integer and z - other > 0 for other in risky):
            factors.add(1 / sp.gamma(z))
    return list(factors)


def _essential(margin: sp.Expr) -> sp.Expr:
    """Without the factors that are positive anyway."""
    if margin.is_positive:
        return margin
    parts = sp.Mul.make_args(sp.factor_terms(sp.expand_mul(margin), clear=False))
    return sp.expand_mul(sp.Mul(*(part for part in parts if not part.is_positive)))


def _positive(margin: sp.Expr) -> sp.Basic:
    if isinstance(margin, sp.Abs):
        return sp.Ne(margin.args[0], 0)
    below = sp.Add(*(-term for term in sp.Add.make_args(margin) if term.could_extract_minus_sign()))
    above = margin + below
    return below < above if above.is_number else above > below

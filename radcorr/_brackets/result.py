"""What `integrate` and the Feynman tools return."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import mpmath
import sympy as sp

from radcorr._brackets.symbolic.algebra import (
    follows_from,
    in_user_symbols,
    long_integers,
    offset,
    sign_of,
    slopes,
)
from radcorr._brackets.symbolic.functions import Series, appellf4

Number: TypeAlias = mpmath.mpf | mpmath.mpc


class Piece(NamedTuple):
    """A formula, and where it holds."""

    expression: sp.Expr
    region: sp.Basic


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """An integral in closed form.

    `pieces` has one formula for each region. `value` is None unless every parameter has a value.
    `checked` says whether quadrature confirmed the result, and `check` how well and where.
    """

    pieces: tuple[Piece, ...]
    value: Number | None
    checked: bool
    check: str
    _steps: Callable[[], Iterable[str]] = field(compare=False)
    _evaluate: Callable[[Any, int], Number] = field(compare=False)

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
        return sp.And(*common, sp.Or(*(sp.And(*(part - common)) for part in parts)))

    @property
    def steps(self) -> list[str]:
        """The bracket series, each choice of free indices, and what became of it."""
        return list(self._steps())

    def evaluate(self, at: Any = None, digits: int = 15, **values: Any) -> Number:
        """The checked value at a point, which may lie on a boundary or at a pole of the separate series."""
        return self._evaluate({**(at or {}), **values} if values else at, digits)

    def latex(self) -> str:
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
    from coding.algebra.printing import latex_name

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

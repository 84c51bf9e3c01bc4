"""The SymPy objects of a result that SymPy lacks, or cannot evaluate reliably."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from radcorr._brackets.symbolic.algebra import index


class _InBalls:
    """Makes `evalf` use the project's own sums."""

    def _eval_evalf(self: sp.Expr, prec: int) -> sp.Expr | None:
        from radcorr._brackets.numerics.values import as_sympy, value_of  # it imports this module

        return None if self.free_symbols else as_sympy(value_of(self, prec + 10), prec)


class Series(_InBalls, sp.Sum):
    """A `Sum` from 0 to ∞ over one index or more, which `evalf` takes to any precision."""

    def doit(self, **hints: Any) -> sp.Expr:
        return self

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print_Sum(self))


def series_over(summand: sp.Expr, indices: tuple[sp.Symbol, ...]) -> sp.Expr:
    constant, rest = summand.as_independent(*indices, as_Add=False)
    return constant * Series(rest, *((n, 0, sp.oo) for n in indices)) if summand != 0 else sp.S.Zero


def first_terms(function: sp.hyper, count: int) -> list[sp.Expr]:
    """Those of the series of a pFq."""
    terms = [sp.S.One]
    for k in range(count - 1):
        above, below = (a + k for a in function.ap), (1 / (b + k) for b in (*function.bq, sp.S.One))
        terms.append(sp.Mul(terms[-1], function.argument, *above, *below))
    return terms


class appellf4(_InBalls, sp.Function):
    """F4(a, b; c, d; x, y) = Σ (a)ₘ₊ₙ (b)ₘ₊ₙ xᵐ yⁿ / ((c)ₘ (d)ₙ m! n!), for √|x| + √|y| < 1."""

    nargs = 6

    def term(self, m: sp.Symbol, n: sp.Symbol, rising: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> sp.Expr:
        """With `rising(a, n)` for (a)ₙ."""
        a, b, c, d, x, y = self.args
        below = rising(c, m) * rising(d, n) * sp.gamma(m + 1) * sp.gamma(n + 1)
        return rising(a, m + n) * rising(b, m + n) * x**m * y**n / below

    def as_series(self) -> sp.Expr:
        indices = index(1), index(2)
        return series_over(self.term(*indices, lambda a, n: sp.gamma(a + n) / sp.gamma(a)), indices)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, b, c, d, x, y = (printer._print(argument) for argument in self.args)
        return rf"F_4{f'^{{{exp}}}' if exp else ''}\left({a}, {b}; {c}, {d}; {x}, {y}\right)"


class RegulatedLimit(_InBalls, sp.Expr):
    """RegulatedLimit(f, η, δ): the limit of f as each regulator in turn goes to zero."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.args[0].free_symbols - set(self.args[1:])

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _sympystr(self, printer: Any) -> str:
        text = str(printer._print(self.args[0]))
        for regulator in self.args[1:]:
            text = f"Limit({text}, {printer._print(regulator)}, 0)"
        return text

    def _latex(self, printer: Any) -> str:
        limits = "".join(rf"\lim_{{{printer._print(r)} \to 0}}" for r in reversed(self.args[1:]))
        return rf"{limits}\left[{printer._print(self.args[0])}\right]"

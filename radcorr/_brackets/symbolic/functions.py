"""The SymPy objects of a result that SymPy lacks, or cannot evaluate reliably."""

from typing import Any

import sympy as sp

from radcorr._brackets.symbolic.algebra import index


def _evalf(expression: sp.Expr, bits: int) -> sp.Expr | None:
    from radcorr._brackets.numerics.values import as_sympy, value_of  # it imports this module

    return None if expression.free_symbols else as_sympy(value_of(expression, bits + 10), bits)


class Series(sp.Sum):
    """A `Sum` from 0 to ∞ over one index or more, which `evalf` takes to any precision."""

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return _evalf(self, prec)

    def doit(self, **hints: Any) -> sp.Expr:
        return self

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print_Sum(self))


def series_over(summand: sp.Expr, indices: tuple[sp.Symbol, ...]) -> sp.Expr:
    constant, rest = summand.as_independent(*indices, as_Add=False)
    return constant * Series(rest, *((n, 0, sp.oo) for n in indices)) if summand != 0 else sp.S.Zero


class appellf4(sp.Function):
    """F4(a, b; c, d; x, y) = Σ (a)ₘ₊ₙ (b)ₘ₊ₙ xᵐ yⁿ / ((c)ₘ (d)ₙ m! n!), for √|x| + √|y| < 1."""

    nargs = 6

    def as_series(self) -> sp.Expr:
        a, b, c, d, x, y = self.args
        m, n, gamma = index(1), index(2), sp.gamma
        above = gamma(a + m + n) * gamma(b + m + n) * gamma(c) * gamma(d) * x**m * y**n
        below = gamma(a) * gamma(b) * gamma(c + m) * gamma(d + n) * gamma(m + 1) * gamma(n + 1)
        return series_over(above / below, (m, n))

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return _evalf(self, prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, b, c, d, x, y = (printer._print(argument) for argument in self.args)
        return rf"F_4{f'^{{{exp}}}' if exp else ''}\left({a}, {b}; {c}, {d}; {x}, {y}\right)"


class RegulatedLimit(sp.Expr):
    """RegulatedLimit(f, η, δ): the limit of f as each regulator in turn goes to zero."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.args[0].free_symbols - set(self.args[1:])

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return _evalf(self, prec)

    def _sympystr(self, printer: Any) -> str:
        text = str(printer._print(self.args[0]))
        for regulator in self.args[1:]:
            text = f"Limit({text}, {printer._print(regulator)}, 0)"
        return text

    def _latex(self, printer: Any) -> str:
        limits = "".join(rf"\lim_{{{printer._print(r)} \to 0}}" for r in reversed(self.args[1:]))
        return rf"{limits}\left[{printer._print(self.args[0])}\right]"

"""The expansion of a closed form in ε."""

from typing import Any

import sympy as sp

from coding.errors import InputError
from coding.integers import whole_number
from radcorr._brackets.reading import read, read_names
from radcorr._brackets.result import ClosedForm
from radcorr._brackets.symbolic.algebra import in_user_symbols
from radcorr._brackets.symbolic.laurent import NoExpansion, laurent
from radcorr._brackets.symbolic.tidy import gathered, tidied
from radcorr._reduction.laurent import EPSILON, power_series

MAX_ORDER = 8


def expand(
    formula: str | sp.Expr | ClosedForm, order: int = 0, variable: str | sp.Symbol = EPSILON
) -> sp.Expr:
    """The Laurent series of a formula in gamma functions, powers and pFq, up to variable**order.

    Parameters
    ----------
    formula : str, SymPy expression or a result of `solve`
    order : int
        The highest power, from -8 to 8.
    variable : str or SymPy symbol
        It goes to zero.

    Examples
    --------
    >>> from radcorr import feynman
    >>> feynman.expand("gamma(eps)", 1)
    eps*(6*EulerGamma**2 + pi**2)/12 - EulerGamma + 1/eps
    """
    expression = formula.expression if isinstance(formula, ClosedForm) else read(formula, "the formula")
    order, name = read_order(order), read_names(variable, "the variable")[0]
    symbols = {symbol.name: symbol for symbol in expression.free_symbols}
    if name not in symbols:
        raise InputError(f"the formula does not depend on {name}")

    def series(part: sp.Expr) -> sp.Expr:
        return in_user_symbols(expanded(part, symbols[name], order), symbols)

    try:
        if isinstance(expression, sp.Piecewise):
            return sp.Piecewise(*((series(part), region) for part, region in expression.args), evaluate=False)
        return series(expression)
    except NoExpansion:
        raise InputError(f"no Laurent series in {name} can be written for this formula") from None


def expanded(formula: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
    coefficients = laurent(formula, variable, order)
    return power_series({k: gathered(tidied(c)) for k, c in coefficients.items()}, variable)


def read_order(order: Any) -> int:
    return whole_number(order, "the order", -MAX_ORDER, MAX_ORDER, text=False)

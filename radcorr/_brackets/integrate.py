"""`radcorr.integrate`: the method of brackets with its guards."""

import contextlib
from collections.abc import Iterable
from typing import Any

import sympy as sp

from coding.errors import InputError, LimitError
from coding.integers import checked_digits
from radcorr._brackets.budget import budget
from radcorr._brackets.checks.check import Check, gives, warn_unless_checked
from radcorr._brackets.integral import DefiniteIntegral, Form, Solution
from radcorr._brackets.numerics.values import as_mpmath
from radcorr._brackets.reading import (
    finite,
    read,
    read_names,
    read_values,
    refuse_large_coefficients,
    with_values,
)
from radcorr._brackets.result import Assignments, ClosedForm, MpNumber, Piece, fixed_at
from radcorr._brackets.symbolic.algebra import Divergent, in_user_symbols, substitute
from radcorr._core.precision import bits_for

MAX_VARIABLES = 12


def integrate(
    integrand: str | sp.Expr,
    variables: str | sp.Symbol | Iterable[str | sp.Symbol] = "x",
    at: Assignments | None = None,
    digits: int = 15,
) -> ClosedForm:
    """The integral over [0, ∞) in each variable, by the method of brackets.

    The integrand is expanded with φ(n) = (−1)ⁿ/n!, each ∫ xᵃ⁻¹ dx becomes a bracket ⟨a⟩, and
    Σ φ(n) f(n) ⟨an + b⟩ = f(n*) Γ(−n*)/|a| at n* = −b/a (Gonzalez and Moll, "Definite integrals by the
    method of brackets. Part 1", rules 3.1 to 3.4). Quadrature then checks the result.

    Parameters
    ----------
    integrand
        Text or a SymPy expression, made of powers, sums, exp, sin, cos, sinh, cosh, tanh and besselj.
    variables
        Their names, as in "x,y". Every other name is a parameter.
    at
        A value for each parameter, as a mapping or as "a=2,b=1". The result is then the formula that holds
        there, with its value.
    digits
        The digits of that value.

    Returns
    -------
    ClosedForm
        The formula, where it holds, and how well it was checked.

    Raises
    ------
    InputError
        If the integral diverges, or the method cannot do it.

    Examples
    --------
    >>> import radcorr
    >>> radcorr.integrate("x^(a-1)/(1+x)^c")
    gamma(a)*gamma(-a + c)/gamma(c)
    >>> print(radcorr.integrate("exp(-a*x^2-b*x)", at={"a": 2, "b": 1}).value)
    0.438182228226846
    """
    with budget(checked_digits(digits)):
        problem = _Problem(integrand, variables)
        if at is None and problem.parameters:
            pieces, check, steps = problem.in_general()
            value = None
        else:
            values, bits = read_values(at, problem.parameters), bits_for(digits)
            solution = problem.with_values(values).solved(bits)
            found, steps = problem.formula_for(values, solution)
            pieces, check, value = [found], solution.check, as_mpmath(solution.value, bits)
    warn_unless_checked(check)
    verdict = check.strong, check.report
    return ClosedForm(tuple(pieces), value, *verdict, steps.lines, problem.evaluate, check.confirmed_digits)


class _Problem:
    """The integral as the user wrote it."""

    def __init__(self, integrand: Any, variables: Any) -> None:
        self.integrand = read(integrand, "the integrand")
        self.names = read_names(variables, "the variables")
        if len(self.names) > MAX_VARIABLES:
            raise LimitError(f"there are more than {MAX_VARIABLES} variables")
        refuse_large_coefficients(self.integrand, self.names)
        self.symbols = {symbol.name: symbol for symbol in self.integrand.free_symbols}
        if self.integrand != 0 and (absent := [name for name in self.names if name not in self.symbols]):
            raise Divergent(f"the integral diverges: the integrand does not depend on {absent[0]}")
        self.parameters = sorted(self.symbols.keys() - self.names)
        self.exponents = set(self.parameters) - _scales(self.integrand, self.names, inside=False)

    def own(self, name: str) -> sp.Symbol:
        return sp.Symbol(name, real=True) if name in self.exponents else sp.Symbol(name, positive=True)

    def with_values(self, values: dict[str, sp.Expr]) -> DefiniteIntegral:
        integrand = with_values(self.integrand, {**{name: self.own(name) for name in self.symbols}, **values})
        finite(integrand, "the integrand at these values")
        return DefiniteIntegral(integrand, tuple(map(self.own, self.names)))

    def in_general(self) -> tuple[list[Piece], Check, Form]:
        try:
            integral = self.with_values({})
        except Divergent as error:  # but J_m J_n, for one, converges where m - n is odd
            raise Divergent(f"{error}, for general values of {', '.join(self.parameters)}") from None
        return integral.in_general(self.symbols)

    def evaluate(self, at: Assignments | None, digits: int) -> MpNumber:
        bits = bits_for(checked_digits(digits))
        with budget(digits):
            solution = self.with_values(read_values(at, self.parameters)).solved(bits)
        warn_unless_checked(solution.check)
        return as_mpmath(solution.value, bits)

    def formula_for(self, values: dict[str, sp.Expr], solution: Solution) -> tuple[Piece, Form]:
        """The most general formula that holds there: with no value put in, with the exponents, or all."""
        in_powers = self.exponents | {
            s.name for p in self.integrand.atoms(sp.Pow) for s in p.exp.free_symbols
        }
        for names in dict.fromkeys([frozenset(), frozenset(in_powers & values.keys())]):
            if len(names) < len(values) and solution.summable:
                with contextlib.suppress(InputError):
                    integral = self.with_values(given := {name: values[name] for name in names})
                    point = {self.own(name): value for name, value in values.items() if name not in names}
                    if found := integral.general_at(point, solution.value):
                        formula, region = found[0].piece(self.symbols)
                        there = {self.symbols[name]: value for name, value in values.items()}
                        if substitute(region, there) != sp.false:
                            return Piece(formula, region & fixed_at(given, self.symbols)), found[1]
        formula = self.with_values(values).formula(solution.branch)
        if solution.summable and not gives(formula, solution.value):
            formula = solution.form.limit(solution.branch.regulated)
        return Piece(in_user_symbols(formula, self.symbols), fixed_at(values, self.symbols)), solution.form


def _scales(expression: sp.Expr, variables: list[str], inside: bool) -> set[str]:
    """The names taken as positive: all but those that occur only as outer exponents, orders and factors."""
    names = {symbol.name for symbol in expression.free_symbols}
    if expression.is_Symbol or names.isdisjoint(variables):
        return names
    if expression.is_Pow and not any(s.name in variables for s in expression.exp.free_symbols):
        base = _scales(expression.base, variables, inside or expression.base.is_Add)
        return base | _scales(expression.exp, variables, inside) if inside else base
    if isinstance(expression, sp.besselj):
        return _scales(expression.argument, variables, inside=True)
    deeper = inside or not (expression.is_Add or expression.is_Mul)
    return set().union(*(_scales(argument, variables, deeper) for argument in expression.args))

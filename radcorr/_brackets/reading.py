"""Users' text and numbers as exact SymPy expressions. Text goes through the project's parser only."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp

from coding.errors import InputError, LimitError
from coding.text import syntax
from radcorr._brackets.symbolic.algebra import raised, shown, substitute
from radcorr._core.precision import one_thread
from radcorr._rational.conversion import arithmetic_in_sympy

MAX_LENGTH = 5000
MAX_EXPONENT = 10_000
MAX_ARGUMENT = 1e12
MAX_BITS = 20_000
MAX_COEFFICIENT_TERMS = 1000

CONSTANTS = {"pi": sp.pi, "π": sp.pi, "I": sp.I}
FUNCTIONS: dict[str, tuple[int, Callable[..., sp.Expr]]] = {
    "exp": (1, sp.exp),
    "sqrt": (1, sp.sqrt),
    "sin": (1, sp.sin),
    "cos": (1, sp.cos),
    "sinh": (1, sp.sinh),
    "cosh": (1, sp.cosh),
    "tanh": (1, sp.tanh),
    "log": (1, sp.log),
    "gamma": (1, sp.gamma),
    "besselj": (2, sp.besselj),
    "j": (2, sp.besselj),
    "j0": (1, lambda z: sp.besselj(0, z)),
    "j1": (1, lambda z: sp.besselj(1, z)),
}
DotRule = Callable[[sp.Expr, sp.Expr], sp.Expr]


@one_thread()
def read(source: Any, what: str, dot: DotRule | None = None) -> sp.Expr:
    """Text, a number or a SymPy expression. A float counts as the decimal that it prints as."""
    if isinstance(source, sp.Expr):
        floats = source.atoms(sp.Float)
        expression = substitute(source, {f: _exact(f, what) for f in floats})
    elif isinstance(source, str):
        if len(source) > MAX_LENGTH:
            raise LimitError(f"{what} is longer than {MAX_LENGTH} characters")
        try:
            expression = _convert(syntax.parse(source, max_nesting=30), dot)
        except syntax.ParseError as error:
            raise InputError(f"{what}: {error}") from None
    elif isinstance(source, numbers.Real | Decimal) and not isinstance(source, bool):
        expression = _exact(source, what)
    elif isinstance(source, numbers.Complex) and not isinstance(source, bool):
        expression = _exact(source.real, what) + sp.I * _exact(source.imag, what)
    else:
        raise InputError(f"{what} must be text, a number or a SymPy expression, not {type(source).__name__}")
    return finite(expression, what)


def finite(expression: sp.Expr, what: str) -> sp.Expr:
    if expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError(f"{what} is infinite or undefined")
    return expression


def refuse_large_coefficients(expression: sp.Basic, variables: Iterable[str] = ()) -> None:
    """The parts that hold parameters alone get multiplied out, so their size is checked first."""
    names = set(variables)

    def terms(part: sp.Basic) -> int:
        counts = [terms(argument) for argument in part.args]
        present = {symbol.name for symbol in part.free_symbols}
        if not present or present & names:
            return 1
        if part.is_Pow:
            power = int(abs(part.exp.as_coeff_Add()[0]))
            count = math.comb(counts[0] + power - 1, power)
        else:
            count = sum(counts) if part.is_Add else math.prod(counts) if part.is_Mul else 1
        if count > MAX_COEFFICIENT_TERMS:
            raise LimitError(
                f"{shown(part)} has over {MAX_COEFFICIENT_TERMS} terms when it is multiplied out"
            )
        return count

    terms(expression)


def read_names(source: Any, what: str) -> list[str]:
    """Distinct names from `"x,y"`, `"x1,...,x4"`, a symbol, or a sequence of these."""
    if isinstance(source, sp.Symbol):
        return [source.name]
    if isinstance(source, str):
        try:
            nodes = syntax.parse_list(source)
        except syntax.ParseError as error:
            raise InputError(f"{what}: {error}") from None
        names = [node.name for node in nodes if isinstance(node, syntax.Name) and node.name not in CONSTANTS]
        if len(names) < len(nodes):
            raise InputError(f"{what} must be names other than pi and I, as in x,y")
    elif isinstance(source, Iterable):
        names = [name for item in source for name in read_names(item, what)]
    else:
        raise InputError(f"{what} must be names, not {type(source).__name__}")
    if not names or len(set(names)) < len(names):
        raise InputError(f"{what} must be one or more different names")
    return names


def read_assignments(source: Any, what: str) -> list[tuple[Any, Any]]:
    """The pairs of a mapping, or of text such as `"a=2, b=1/3"`."""
    if isinstance(source, Mapping):
        return list(source.items())
    if not isinstance(source, str):
        raise InputError(f"{what} must be a mapping or text such as 'a=2,b=1', not {type(source).__name__}")
    pairs = [item.partition("=") for item in source.split(",")]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"expected NAME=VALUE in {what}, but found {name.strip()[:30]!r}")
    return [(name.strip(), value) for name, _, value in pairs]


def read_values(source: Any, parameters: Iterable[str]) -> dict[str, sp.Expr]:
    """An exact number for each of the parameters."""
    wanted = sorted(parameters)
    values: dict[str, sp.Expr] = {}
    for key, value in [] if source is None else read_assignments(source, "the values"):
        name = str(key)
        if name not in wanted:
            known = f"the parameters are {', '.join(wanted)}" if wanted else "there is none"
            raise InputError(f"{name[:30]!r} is not a parameter of the integral; {known}")
        if name in values:
            raise InputError(f"{name} is given two values")
        values[name] = read(value, f"the value of {name}")
        if not values[name].is_number:
            raise InputError(f"the value of {name} must be a number, not {shown(values[name])}")
    if missing := [name for name in wanted if name not in values]:
        raise InputError(f"no value is given for {', '.join(missing)}")
    return values


def with_values(expression: sp.Expr, values: Mapping[str, sp.Expr]) -> sp.Expr:
    """The expression with named symbols replaced, within the limits on the size of numbers."""
    if expression.is_Symbol:
        return values.get(expression.name, expression)
    arguments = [with_values(argument, values) for argument in expression.args]
    return _bounded(expression.func, *arguments) if arguments else expression


def _exact(number: Any, what: str) -> sp.Rational:
    try:
        text = str(number)
        if len(text) > MAX_LENGTH or abs(int(text.lower().partition("e")[2] or 0)) > MAX_LENGTH:
            raise LimitError(f"{what} has too many digits")
        fraction = Fraction(text)
    except ValueError:
        raise InputError(f"{what} is infinite, undefined or too large") from None
    return sp.Rational(fraction.numerator, fraction.denominator)


def _bounded(function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    """SymPy works out 9^9^9 and Γ(10⁹) at once, so their size is checked first."""
    if function in (sp.Pow, sp.gamma, sp.besselj):
        large = arguments[-1 if function is sp.Pow else 0]
        size = max((abs(number) for number in large.atoms(sp.Rational)), default=0)
        numbers_in_base = arguments[0].atoms(sp.Rational) if function is sp.Pow else ()
        bits = max((max(abs(r.p), r.q).bit_length() for r in numbers_in_base), default=0)
        if size > MAX_EXPONENT or bits * size > MAX_BITS:
            raise LimitError(f"a power or order is too large: the limits are {MAX_EXPONENT} and 2^{MAX_BITS}")
    growing = function in (sp.Pow, sp.gamma, sp.exp, sp.sinh, sp.cosh, sp.sin, sp.cos, sp.besselj)
    if growing and arguments[-1].is_number and (abs(arguments[-1].evalf(5)) - MAX_ARGUMENT).is_positive:
        raise LimitError(f"a constant exponent or argument is too large: the limit is {MAX_ARGUMENT:.0e}")
    return raised(*arguments) if function is sp.Pow else function(*arguments)


def _convert(node: syntax.Node, dot: DotRule | None) -> sp.Expr:
    match node:
        case syntax.Name(name):
            return CONSTANTS.get(name, sp.Symbol(name))
        case syntax.Dotted(left, right):
            if dot is None:
                raise syntax.ParseError("a scalar product has no meaning here", node.position)
            return dot(_convert(left, None), _convert(right, None))
        case syntax.Call(name, arguments):
            if name.lower() not in FUNCTIONS:
                known = "exp, sqrt, sin, cos, sinh, cosh, tanh and besselj(order, argument)"
                raise InputError(f"unknown function {name[:30]!r}; the method has series for {known}")
            count, function = FUNCTIONS[name.lower()]
            if len(arguments) != count:
                raise InputError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}")
            values = [finite(_convert(argument, dot), f"an argument of {name}") for argument in arguments]
            return _bounded(function, *values)
    raised_within_limits = partial(_bounded, sp.Pow)
    return arithmetic_in_sympy(
        node, partial(_convert, dot=dot), raised_within_limits, lambda x: finite(1 / x, "a quotient")
    )

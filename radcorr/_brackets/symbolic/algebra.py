"""Small exact helpers on SymPy expressions, and the symbols that the method itself brings in."""

import contextlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import TypeVar

import sympy as sp

from coding.errors import InputError
from radcorr._core.precision import one_thread

# Integer parameters put poles into separate series. DELTA shifts the powers of the variables and ETA those of
# the sums. ETA goes to zero first: only DELTA is shared by terms whose divergences cancel.
DELTA = sp.Dummy("delta", real=True)
ETA = sp.Dummy("eta", real=True)
UNREGULATED = {DELTA: sp.S.Zero, ETA: sp.S.Zero}

Key = TypeVar("Key")
Bindings = Mapping[sp.Symbol, sp.Expr]


class Divergent(InputError):
    """The integral does not exist."""


class Unsolved(InputError):
    """The method gives no result that can be trusted."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return f"the method of brackets cannot do this integral: {self.reason}"


@cache
def index(number: int) -> sp.Dummy:
    """A summation index. It is not declared an integer, since the brackets give it other values."""
    return sp.Dummy(f"n{number}", real=True)


def generic_weight(number: int) -> sp.Rational:
    """Weights of a regulator between which no small linear relation holds."""
    return sp.Rational(1, sp.prime(number + 6)) + 1 if number else sp.S.One


@lru_cache(maxsize=20_000)
def sign_of(expression: sp.Expr) -> int | None:
    """The sign of the real part, or None where it depends on the parameters."""
    if not expression.is_Rational:
        expression = sp.expand_mul(expression)
        expression = sp.re(expression) if expression.has(sp.I) else expression
    for form in (lambda e: e, sp.factor_terms, sp.together):
        candidate = form(expression)
        if candidate.is_zero:
            return 0
        if candidate.is_positive or candidate.is_negative:
            return 1 if candidate.is_positive else -1
    return None


def follows_from(wanted: sp.Expr, known: Iterable[sp.Expr]) -> bool:
    """Whether `wanted` is positive wherever the known expressions are, by comparison with one of them."""
    if sign_of(wanted := sp.expand_mul(wanted)) == 1:
        return True
    for margin in map(sp.expand_mul, known):
        for symbol in margin.free_symbols & wanted.free_symbols:
            scale = wanted.coeff(symbol) / margin.coeff(symbol)
            if scale.is_positive and sign_of(wanted - scale * margin) in (0, 1):
                return True
    return False


def summed(terms: Iterable[tuple[Key, sp.Expr]]) -> dict[Key, sp.Expr]:
    """The sum of the terms of each key, even if it is zero."""
    totals: dict[Key, sp.Expr] = {}
    for key, term in terms:
        totals[key] = totals.get(key, sp.S.Zero) + term
    return totals


def is_pole(argument: sp.Expr) -> bool:
    return bool(argument.is_Integer and argument <= 0)


def slopes(linear: sp.Expr, indices: Iterable[sp.Symbol]) -> tuple[sp.Expr, ...]:
    """The coefficients of the indices in an expanded linear form."""
    terms = sp.Add.make_args(linear)
    return tuple(sp.Add(*(term / n for term in terms if n in term.free_symbols)) for n in indices)


def offset(linear: sp.Expr, indices: Iterable[sp.Symbol]) -> sp.Expr:
    return linear.xreplace(dict.fromkeys(indices, sp.S.Zero))


def meets_pole(argument: sp.Expr, indices: tuple[sp.Symbol, ...]) -> bool:
    """Whether Γ(argument) may be infinite at some natural values of the indices."""
    start, steps = offset(argument, indices), slopes(argument, indices)
    if not start.is_Rational:
        return False
    rational = [step for step in steps if step.is_Rational]
    reachable = (start * sp.ilcm(1, 1, *(step.q for step in rational))).is_Integer
    return bool(reachable and (start <= 0 or any(step < 0 for step in rational)))


def raised(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """base**exponent. SymPy all but hangs on 12**(123456789/10**9), but not on powers of primes."""
    number, rest = base.as_coeff_Mul()
    if number.is_Rational and number != 0 and any(r.q > 100 for r in exponent.atoms(sp.Rational)):
        primes = sp.factorrat(abs(number), limit=2**15)
        return sp.Mul(*(sp.Integer(p) ** (k * exponent) for p, k in primes.items())) * (
            (sp.sign(number) * rest) ** exponent
        )
    return base**exponent


def substitute(expression: sp.Basic, point: Bindings) -> sp.Basic:
    """`xreplace`, with powers taken by `raised`."""
    if not expression.args:
        return point.get(expression, expression)
    arguments = [substitute(argument, point) for argument in expression.args]
    if all(new is old for new, old in zip(arguments, expression.args, strict=True)):
        return expression
    return raised(*arguments) if expression.is_Pow else expression.func(*arguments)


def in_user_symbols(expression: sp.Basic, symbols: Mapping[str, sp.Symbol]) -> sp.Basic:
    """The expression in the user's own symbols, with the method's named so that none clashes."""
    names: dict[sp.Symbol, sp.Symbol] = {}
    for symbol in expression.atoms(sp.Symbol):
        name = symbol.name
        while symbol.is_Dummy and name in symbols:
            name += "_0"
        names[symbol] = symbols.get(name, sp.Symbol(name))
    return substitute(expression, names)


@contextlib.contextmanager
def long_integers() -> Iterator[None]:
    """Python refuses to print over 4300 digits, which a factorial in a result may have."""
    with one_thread():  # the limit is the whole process's
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            yield
        finally:
            sys.set_int_max_str_digits(limit)


@long_integers()
def shown(expression: sp.Basic, limit: int | None = 60) -> str:
    """An expression as it stands in a message."""
    text = str(in_user_symbols(expression, {})).replace("**", "^")
    return text if limit is None or len(text) <= limit else text[: limit - 3] + "..."

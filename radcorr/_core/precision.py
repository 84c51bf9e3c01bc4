"""The one way to work at a precision, and the one way to raise it until the digits are settled.

mpmath and FLINT each keep one precision for the whole process. So we compute in a context of our own,
which no user can change, and put FLINT's precision back after use. Threads take turns, since mpmath's
tables of constants are shared too. Do not wait for another thread inside these blocks.
"""

import contextlib
import functools
import math
import os
import threading
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    import mpmath

Result = TypeVar("Result")

GUARD_BITS = 48
_turn = threading.RLock()


def _after_fork() -> None:
    """The thread that held the lock does not exist in the child."""
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def bits_for(digits: int) -> int:
    """The bits that hold so many decimal digits, with a few to spare for the last rounding."""
    return math.ceil(digits * math.log2(10)) + 12


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Keeps our other threads out of the block. SymPy needs it: it sets and resets mpmath's precision."""
    with _turn:
        yield


@functools.cache
def _context() -> "mpmath.MPContext":
    import mpmath

    return mpmath.MPContext()


@contextlib.contextmanager
def mpmath_at(bits: int) -> Iterator["mpmath.MPContext"]:
    """Our own mpmath context: `with mpmath_at(200) as mp: x = exported(mp.log(mp.convert(y)))`.

    A number rounds as the context that made it. So take numbers in by `mp.convert`, and out by `exported`.
    """
    with _turn, _context().workprec(bits):
        yield _context()


@contextlib.contextmanager
def flint_at(bits: int) -> Iterator[None]:
    """FLINT's working precision. If a user's thread lowers it meanwhile, balls grow but stay right."""
    from flint import ctx

    with _turn, ctx.workprec(bits):
        yield


def exported(number: Any) -> "mpmath.mpf | mpmath.mpc":
    """A number of our context as an ordinary mpmath number, with every bit. Only those can be pickled."""
    import mpmath

    return mpmath.mpmathify(number)


def exact_recipe(number: "mpmath.mpf | mpmath.mpc") -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """How to pickle a number with every bit. From 1.4 on, mpmath itself rounds it when it is loaded."""
    import mpmath

    def in_integers(x: Any) -> tuple[float, int]:
        return (int(mpmath.ldexp(x, -x.exp)), int(x.exp)) if mpmath.isfinite(x) else (float(x), 0)

    parts = (number,) if isinstance(number, mpmath.mpf) else (number.real, number.imag)
    return _from_recipe, tuple(map(in_integers, parts))


def _from_recipe(*parts: tuple[float, int]) -> "mpmath.mpf | mpmath.mpc":
    with mpmath_at(max([53, *(m.bit_length() for m, _ in parts if isinstance(m, int))])) as mp:
        numbers = [mp.ldexp(*part) for part in parts]
        return exported(mp.mpc(*numbers) if len(numbers) == 2 else numbers[0])


def as_fraction(number: Any, digits: int, most_bits: float = math.inf) -> Fraction:
    """A real mpmath number within 2^±most_bits, exactly; a constant such as `mpmath.pi` to `digits`."""
    import mpmath

    with mpmath_at(bits_for(digits)) as mp:
        value = mp.convert(number(prec=mp.prec) if isinstance(number, type(mpmath.pi)) else number)
        if not isinstance(value, mp.mpf) or not mp.isfinite(value):
            raise ValueError("not a finite real number")
        if value and abs(mp.mag(value)) > most_bits:
            raise ValueError("out of range")
        mantissa, exponent = value.man_exp
        return int(mp.sign(value)) * abs(int(mantissa)) * Fraction(2) ** int(exponent)


class Outcome(NamedTuple, Generic[Result]):
    value: Result
    bits: int  # of the last attempt
    settled: bool


def until_settled(
    attempt: Callable[[int], tuple[Result, float]], bits: int, most_bits: int
) -> Outcome[Result]:
    """Call `attempt(bits)` at rising precision, up to `most_bits`.

    It returns its value and the bits that the value lacks: none or fewer if it is good, and infinity if it
    cannot tell. The precision at most doubles in a step.
    """
    while True:
        value, missing = attempt(bits)
        if missing <= 0 or bits >= most_bits:
            return Outcome(value, bits, missing <= 0)
        bits = min(most_bits, bits + math.ceil(min(bits, missing + GUARD_BITS)))


def settled_ball(compute: Callable[[], Result], bits: int, most_bits: int) -> Outcome[Result]:
    """The `arb` or `acb` that `compute()` gives, to a relative error of 2^-bits."""

    def attempt(precision: int) -> tuple[Result, float]:
        with flint_at(precision):
            ball: Any = compute()
        accuracy = ball.rel_accuracy_bits() if ball.is_finite() else 0
        return ball, bits - accuracy if accuracy > 4 else math.inf

    return until_settled(attempt, bits + GUARD_BITS, most_bits)

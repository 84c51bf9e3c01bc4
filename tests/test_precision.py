"""Working at a precision, and raising it."""

import math
import os
import pickle
import threading
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

from coding.errors import InputError
from coding.integers import whole_number
from radcorr._core import precision


def test_our_precision_and_the_users_do_not_meet():
    with mpmath.workdps(7):
        with precision.mpmath_at(300) as mp:
            assert mpmath.mp.dps == 7
            mpmath.mp.dps = 5
            third = precision.exported(mp.mpf(1) / 3)
        assert mpmath.mp.dps == 5
    assert type(third) is mpmath.mpf
    assert abs(precision.as_fraction(pickle.loads(pickle.dumps(third)), 1) - Fraction(1, 3)) < 2.0**-300


def test_flints_precision_comes_back_after_an_error():
    before = flint.ctx.prec
    with pytest.raises(ZeroDivisionError), precision.flint_at(500):
        assert flint.ctx.prec == 500
        raise ZeroDivisionError
    assert flint.ctx.prec == before


def test_a_constant_is_read_to_the_digits_asked_for():
    assert str(int(precision.as_fraction(mpmath.pi, 40) * 10**35)) == "314159265358979323846264338327950288"
    assert precision.as_fraction(mpmath.mpf(-2.5), 1) == Fraction(-5, 2)


@pytest.mark.parametrize("number", [mpmath.inf, mpmath.nan, mpmath.mpc(1, 1), mpmath.mpf("1e-9999")])
def test_only_finite_real_numbers_are_fractions(number):
    with pytest.raises(ValueError):
        precision.as_fraction(number, 10, most_bits=1600)


def test_the_precision_rises_until_a_cancellation_is_resolved():
    def compute():
        return (1 + flint.arb(2) ** -700 / 3) - 1

    value, bits, settled = precision.settled_ball(compute, 100, 5000)
    assert settled and 800 <= bits < 1700 and value.rel_accuracy_bits() >= 100
    assert precision.settled_ball(compute, 100, 750)[1:] == (750, False)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_does_not_wait_for_a_thread_of_its_parent():
    inside, done = threading.Event(), threading.Event()

    def hold():
        with precision.one_thread():
            inside.set()
            done.wait()

    thread = threading.Thread(target=hold)
    thread.start()
    inside.wait()
    if not (child := os.fork()):
        os._exit(0 if precision._turn.acquire(blocking=False) else 1)
    done.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("given", [1000, 1e3, "1e3", " 1000 ", np.int16(1000), Decimal(1000), Fraction(1000)])
def test_whole_numbers(given):
    assert repr(whole_number(given, "n", 1, 1000)) == "1000"


@pytest.mark.parametrize(
    "given",
    [0, 1.5, True, None, "", "x", "nan", "1e999999999", math.inf, math.nan, 1j, [1], 10**5000],
    ids=lambda x: type(x).__name__,
)
def test_what_is_no_whole_number_in_the_range(given):
    with pytest.raises(InputError, match="n must be a whole number from 1 up, not"):
        whole_number(given, "n", 1)


@pytest.mark.parametrize("block", [precision.mpmath_at, precision.flint_at])
def test_another_thread_waits_its_turn(block):
    entered = threading.Event()

    def enter():
        with block(10):
            entered.set()

    thread = threading.Thread(target=enter)
    with block(200):
        thread.start()
        assert not entered.wait(0.1)
    thread.join()
    assert entered.is_set()

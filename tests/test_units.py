import contextlib
import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radcorr import Constants, InputError, RadcorrWarning
from radcorr._core.units import (
    ANGLE,
    ENERGY,
    ENERGY_SQUARED,
    Kind,
    library_value,
    quantity,
    unit_symbol,
    values,
)

FUZZ = settings(derandomize=True, deadline=None, max_examples=150, database=None)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("10MeV", ENERGY, "0.01"),
        (" 150 GeV ", ENERGY, "150"),
        ("1e3ev", ENERGY, "1e-6"),
        ("1eV", ENERGY, "1e-9"),
        ("1.0D-3 TEV", ENERGY, "1"),
        ("200me", ENERGY, "0.102199790138"),
        ("2 m_mu", ENERGY, "0.211316751"),
        ("0.1", ENERGY, "0.1"),
        (0.1, ENERGY, "0.1"),
        ("−2 MeV²", ENERGY_SQUARED, "-2e-6"),
        ("-.5(GeV/c)^2", ENERGY_SQUARED, "-0.5"),
        ("180", ANGLE, "180"),
        ("30°", ANGLE, "30"),
        ("３０deg", ANGLE, "30"),
    ],
)
def test_quantities_are_exact(text, kind, expected):
    assert quantity(text, kind, "x") == Fraction(expected)


def test_mass_units_follow_the_constants():
    assert quantity("2me", ENERGY, "x", Constants(m_e="0.25")) == Fraction(1, 2)


def test_angles_reach_the_library_as_the_nearest_float():
    assert library_value("180deg", ANGLE, "x") == math.pi
    assert library_value("5mrad", ANGLE, "x") == 0.005
    assert library_value("7 µrad", ANGLE, "x") == 7e-6


def test_radians_hold_the_digits_asked_for():
    with mpmath.workdps(210):
        degrees = mpmath.convert(quantity("1rad", ANGLE, "x", digits=200))
        assert abs(mpmath.radians(degrees) - 1) < mpmath.mpf(10) ** -205


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10 furlong", "unknown unit 'furlong'; use eV"),
        ("30deg", "unknown unit"),
        ("1meV", "slip for MeV"),
        ("nan", "finite"),
        ("1e999999999", "finite"),
        ("1e200", "1e150"),
        ("1.2.3", "finite"),
        ("10²", "unknown unit"),
        ("", "empty"),
        ("1,,2", "empty"),
        ("1:2", "A:B:N"),
        ("1:2:3:lin", "A:B:N"),
        ("1:2:0", "whole number"),
        ("1:2:2.5", "whole number"),
        ("1:2:1e30", "whole number"),
        ("0:2:3:log", "non-zero"),
    ],
)
def test_bad_values_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        values(text, ENERGY, "--energy")


def test_ranges_land_on_the_decimals():
    assert values("0.1:0.5:5,7", ENERGY, "x").floats().tolist() == [0.1, 0.2, 0.3, 0.4, 0.5, 7]
    assert values("1MeV:1GeV:4:log", ENERGY, "x").floats() == pytest.approx([1e-3, 1e-2, 0.1, 1], rel=3e-16)
    assert values("3:9:1,4:9:1:log", ENERGY, "x").floats().tolist() == [3, 4]
    assert values("0:1:4", ENERGY, "x").fractions()[1] == Fraction(1, 3)
    root = values("1:2:3:log", ENERGY, "x").fractions(digits=100)[1]
    assert abs(root**2 - 2) < Fraction(1, 10**110)


def test_a_long_range_is_sliced_without_being_built():
    long = values("5,0:1:100000000001", ENERGY, "x")
    assert long.floats(len(long) - 2, len(long) + 5).tolist() == [0.99999999999, 1]


def test_a_range_with_one_bare_end_warns():
    with pytest.warns(RadcorrWarning, match="taken in deg"):
        assert values("1:30mrad:2", ANGLE, "x").floats()[0] == 1


def test_unit_symbols():
    assert [unit_symbol("mev**2", ENERGY_SQUARED), unit_symbol("", ANGLE)] == ["MeV²", "deg"]


@FUZZ
@given(
    st.floats(1e-9, 1e9),
    st.floats(1e-9, 1e9),
    st.integers(1, 20),
    st.sampled_from(["", ":log"]),
    st.integers(0, 20),
)
def test_floats_are_the_exact_values_rounded(first, last, size, scale, cut):
    steps = values(f"{first}:{last}:{size}{scale},1", ENERGY, "x")
    pieces = np.concatenate([steps.floats(0, cut), steps.floats(cut)])
    assert pieces == pytest.approx([float(value) for value in steps.fractions()], rel=1e-14, abs=0)
    assert pieces[0] == first


WORDS = st.sampled_from([*"0159.,:-+eD %²", "log", "MeV", "mrad", "^2", "me", "1e149", "1e-149", "1:2:3"])


@FUZZ
@given(st.lists(WORDS, max_size=12).map("".join) | st.text(max_size=12), st.sampled_from(Kind))
def test_any_text_gives_finite_values_or_an_input_error(text, kind):
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=RadcorrWarning):
        assert np.isfinite(values(text, kind, "x").floats(0, 50)).all()

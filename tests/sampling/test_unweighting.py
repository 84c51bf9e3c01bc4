import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from radcorr import InputError
from radcorr._sampling.unweighting import Unweighting


def events(part, points):
    """Part 0 is 5x⁴ on [0, 1], part 1 is 1 on [1, 1.5], and part 2 is nothing. The events are x."""
    x = points[0] + part
    return x, [5 * x**4, 1.0 * (x < 1.5), 0 * x][part]


density = SimpleNamespace(parts=3, dimension=2, events=events)


def one_part(weight):
    return SimpleNamespace(parts=1, dimension=1, events=lambda _, points: (points[0], weight(points[0])))


def cumulative(x):
    return np.where(x < 1, x**5, x) / 1.5


@pytest.fixture(scope="module")
def unweighting():
    return Unweighting.of(density, np.random.default_rng(1))


def drawn(unweighting, weighted=False):
    parts = list(unweighting.draw(density, 200_000, weighted, np.random.default_rng(2)))
    return map(np.hstack, zip(*parts, strict=True))


def test_events_follow_the_density(unweighting):
    x, weights, is_copy = drawn(unweighting)
    assert stats.kstest(x, cumulative).pvalue > 1e-3
    assert set(weights) == {1}
    assert is_copy.mean() < 1e-3
    assert unweighting.means.sum() == pytest.approx(1.5, abs=4 * np.hypot.reduce(unweighting.errors))
    assert len(x) / 200_000 == pytest.approx(unweighting.efficiency(False), rel=0.02)
    assert len(x) / 200_000 == pytest.approx(1.5 / 6, rel=0.03)


def test_a_maximum_that_is_far_too_low_gives_copies_and_no_bias(unweighting):
    x, _, is_copy = drawn(dataclasses.replace(unweighting, maxima=unweighting.maxima * [0.2, 1, 1]))
    assert is_copy.sum() == len(x) - len(set(x)) > 0.3 * len(x)
    edges = np.linspace(0.5, 1.5, 6)
    assert np.histogram(x, edges)[0] / len(x) == pytest.approx(np.diff(cumulative(edges)), rel=0.05)


def test_weighted_events_have_the_mean_weight_one(unweighting):
    x, weights, is_copy = drawn(unweighting, weighted=True)
    assert not is_copy.any()
    assert weights.mean() == pytest.approx(1, rel=0.01)
    edges = np.linspace(0.5, 1.5, 6)
    found = np.histogram(x, edges, weights=weights)[0] / len(x)
    assert found == pytest.approx(np.diff(cumulative(edges)), rel=0.03)


def test_a_density_that_is_zero_ends_its_survey():
    assert not Unweighting.of(one_part(np.zeros_like), np.random.default_rng(1)).means.any()


def test_a_long_tail_costs_some_copies_and_little_time():
    found = Unweighting.of(one_part(lambda x: x**-0.3), np.random.default_rng(1))
    # Above M lies the share 0.3 M^(−7/3) of the integral, which is 1% at M = 4.3.
    assert found.maxima[0] == pytest.approx(1.5 * 4.3, rel=0.1)


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf])
def test_a_weight_that_is_no_probability_is_refused(bad):
    with pytest.raises(InputError, match="negative or not finite"):
        Unweighting.of(one_part(lambda x: np.where(x < 0.01, bad, 1)), np.random.default_rng(1))

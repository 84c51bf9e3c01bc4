import dataclasses

import numpy as np
import pytest
from scipy import stats

from radcorr._sampling.unweighting import Unweighting


def density(part, points):
    """Part 0 is 5x⁴ on [0, 1], part 1 is 1 on [1, 1.5], and part 2 is nothing. The events are x."""
    x = points[0] + part
    weights = [5 * x**4, 1.0 * (x < 1.5), 0 * x][part]
    places = np.flatnonzero(weights)
    return x[places], places, weights[places]


def cumulative(x):
    return np.where(x < 1, x**5, x) / 1.5


@pytest.fixture(scope="module")
def unweighting():
    return Unweighting.of(density, 3, 2, np.random.default_rng(1))


def drawn(unweighting, weighted=False):
    parts = list(unweighting.draw(density, 200_000, weighted, np.random.default_rng(2)))
    return map(np.hstack, zip(*[(p.events[p.index], p.weights, p.is_copy) for p in parts], strict=True))


def test_events_follow_the_density(unweighting):
    x, weights, is_copy = drawn(unweighting)
    assert stats.kstest(x, cumulative).pvalue > 1e-3
    assert set(weights) == {1}
    assert is_copy.mean() < 1e-3
    assert unweighting.means.sum() == pytest.approx(1.5, abs=4 * np.hypot.reduce(unweighting.errors))
    assert len(x) / 200_000 == pytest.approx(unweighting.efficiency(False), rel=0.02)
    assert len(x) / 200_000 > 0.5  # without the grids it is 0.25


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
    nothing = Unweighting.of(lambda _, points: density(2, points), 1, 1, np.random.default_rng(1))
    assert not nothing.means.any()

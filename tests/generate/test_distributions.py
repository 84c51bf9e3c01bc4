"""Events against `cross_section`, whose resummed histograms are NLO plus a difference, with other points."""

import numpy as np
import pytest
from scipy import stats

import radcorr
from tests.xsec.runs import QUIET

WIDE = dict.fromkeys(("theta_1", "theta_2"), ("30 deg", "150 deg"))


def generated(process, n, **settings):
    """momenta[n, 20, 4], the particle codes of the four legs, and the run."""
    events = radcorr.generate(process, n, rel_error=4e-3, **QUIET, **settings)
    blocks = list(events)
    momenta = np.vstack([np.pad(p := b["momenta"], [(0, 0), (0, 20 - p.shape[1]), (0, 0)]) for b in blocks])
    assert len(momenta) == n
    assert np.abs(momenta[:, :2].sum(axis=1) - momenta[:, 2:].sum(axis=1)).max() < 1e-9
    return momenta, blocks[0]["pdg"][0, :4].tolist(), events


def theta(p):
    return np.arctan2(np.hypot(p[:, 1], p[:, 2]), p[:, 3])


def test_muon_pairs_follow_the_histograms_in_any_part_of_the_run():
    settings = {"sqrt_s": 1.02, "cuts": WIDE, "vacuum": "off"}
    edges = {"photon_energy": np.geomspace(1e-3, 0.4, 7), "theta_1": np.radians(np.linspace(30, 150, 7))}
    histograms = {name: list(values) for name, values in edges.items()}
    result = radcorr.cross_section(
        "annihilation", order="resummed", histograms=histograms, **settings, **QUIET
    )
    momenta, _, events = generated("annihilation", 100_000, **settings)
    error = np.hypot(events.cross_section_error_nb, result.resummed_error_nb)
    assert events.cross_section_nb == pytest.approx(result.resummed_nb, abs=4 * error)
    assert events.theory_error_nb == pytest.approx(result.theory_error_nb, rel=0.3)
    for part in (momenta, momenta[:3000], momenta[-3000:]):
        for name, values in (("photon_energy", part[:, 4, 0]), ("theta_1", theta(part[:, 2]))):
            h, scale = result.histograms[name], len(part) / result.resummed_nb
            counts, expected = np.histogram(values, edges[name])[0], scale * h.resummed_nb
            assert (abs(counts - expected) < 4 * np.sqrt(expected + (scale * h.resummed_error_nb) ** 2)).all()
    azimuth = np.arctan2(momenta[:, 2, 2], momenta[:, 2, 1])
    assert stats.kstest(azimuth, stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3
    assert len(set(azimuth)) == len(azimuth)


def test_a_function_sees_the_written_events_of_real_beams():
    def upwards(p):
        return (p[:, 2, 2] > 0.1) & (p[:, 2, 1] > 0)

    beams = {"beam_energy": [1, 0.5], "beam_spread": "1%", "crossing_angle": "50 mrad"}
    momenta, _, _ = generated("annihilation", 5000, cuts=upwards, **beams)
    assert upwards(momenta).all()
    assert momenta[:, 0, 0].std() == pytest.approx(0.01, rel=0.05)
    assert (theta(momenta[:, 0]) + np.pi - theta(momenta[:, 1])).mean() == pytest.approx(0.05, rel=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("process", "settings", "codes"),
    [
        ("moller", {"beam_energy": 11, "polarisation_1": 0.9, "polarisation_2": 1}, [11] * 4),
        ("diphoton", {"sqrt_s": 1.02}, [11, -11, 22, 22]),
        ("compton", {"sqrt_s": 0.01, "dress": "5 deg"}, [22, 11, 22, 11]),
        ("ep", {"beam_energy": 1, "vacuum": "running"}, [11, 2212, 11, 2212]),
    ],
)
def test_other_processes_are_written_in_an_order_that_passes(process, settings, codes):
    low, high = (0.005, 0.008) if process == "moller" else (0.5, 1.0)
    momenta, found, _ = generated(
        process, 3000, cuts={"theta_1": (low, high), "energy_1.min": "30%"}, **settings
    )
    assert found == codes
    assert ((low <= theta(momenta[:, 2])) & (theta(momenta[:, 2]) <= high)).all()
    assert momenta[:, 5, 0].any()

import math

import numpy as np
import pytest
from scipy.stats import norm

import radcorr
from tests.xsec.runs import deviations, outcome, run

M_E, M_MU = (float(radcorr.Constants().mass(flavour)) for flavour in ("e", "mu"))
CENTRAL = {"cos_theta_1": (-0.5, 0.7), "energy_1.min": 3}


def boosted(p, velocity):
    """Momenta[..., 4], seen from a frame that moves with −velocity."""
    gamma, along = 1 / math.sqrt(1 - velocity @ velocity), p[..., 1:] @ velocity
    vector = p[..., 1:] + (gamma**2 / (gamma + 1) * along + gamma * p[..., 0])[..., None] * velocity
    return np.concatenate([(gamma * (p[..., 0] + along))[..., None], vector], axis=-1)


def is_central(p):
    cosine = p[..., 3] / np.linalg.norm(p[..., 1:], axis=-1)
    return (cosine > -0.5) & (cosine < 0.7) & (p[..., 0] > 3)


def test_a_spread_is_the_mean_over_fixed_energies():
    setup = {"cuts": {"energy_2.min": 1, "theta_1.min": 1e-3}, "rel_error": 3e-4}
    spread = run("muone", beam_energy=150, beam_spread="10%", **setup)
    pulls, weights = np.polynomial.hermite_e.hermegauss(3)
    fixed = [run("muone", beam_energy=150 + 15 * pull, **setup) for pull in pulls]
    weights /= weights.sum()
    assert abs(spread.born_nb - fixed[1].born_nb) > 100 * spread.born_error_nb
    # Three nodes leave out 2e-5 of the mean.
    assert weights @ [r.born_nb for r in fixed] == pytest.approx(spread.born_nb, rel=2e-4)
    error = math.hypot(spread.nlo_error_nb, *(weights * [r.nlo_error_nb for r in fixed]))
    assert abs(weights @ [r.nlo_nb for r in fixed] - spread.nlo_nb) < 3 * error
    assert spread.nlo_error_nb < 3e-4 * spread.nlo_nb
    assert sum(block["nlo_nb"].sum() for block in spread.events()) == pytest.approx(spread.nlo_nb, rel=0.01)


@pytest.mark.parametrize("frame", ["lab", "cm"])
def test_each_beam_has_its_own_gaussian_with_and_without_a_photon(frame):
    edges = np.linspace(-3, 3, 7)
    bins = {
        "total": {"observable": lambda p: p[:, 2:, 0].sum(axis=1), "edges": 2 + 5e-4 * edges},
        "drift": {"observable": lambda p: p[:, 2:, 3].sum(axis=1), "edges": [-1, -5e-4, 5e-4, 1]},
    }
    result = run("annihilation", sqrt_s=2, beam_spread=["0.3 MeV", "0.04%"], frame=frame, histograms=bins)
    total, drift = result.histograms.values()
    assert total.born_nb / result.born_nb == pytest.approx(np.diff(norm.cdf(edges)), abs=2e-3)
    assert total.nlo_nb / result.nlo_nb == pytest.approx(np.diff(norm.cdf(edges)), abs=5e-3)
    assert drift.nlo_nb[1] / result.nlo_nb == pytest.approx(0.6827 if frame == "lab" else 1, abs=5e-3)


def test_unequal_beams_are_a_boost_along_them():
    total = np.array([11, 0, 0, math.sqrt(49 - M_E**2) - math.sqrt(16 - M_E**2)])
    sqrt_s = math.sqrt(121 - total[3] ** 2)
    by_hand = run("annihilation", sqrt_s=sqrt_s, cuts=lambda p: is_central(boosted(p[:, 2], total[1:] / 11)))
    result = run("annihilation", beam_energy=[7, "4 GeV"], cuts=CENTRAL)
    assert result.born_nb == pytest.approx(by_hand.born_nb, rel=1e-8)
    assert deviations(result, by_hand) < 3


def test_crossing_beams_have_their_energies_and_angle_and_the_rate_of_boosted_events():
    result = run("annihilation", beam_energy=[7, 4], crossing_angle=0.6, cuts=CENTRAL)
    first, second = next(result.events(100))["momenta"][0, :2]
    for beam, energy, sign in ((first, 7, 1), (second, 4, -1)):
        assert beam == pytest.approx(energy * np.array([1, math.sin(0.3), 0, sign * math.cos(0.3)]), rel=1e-7)
    head_on = run("annihilation", sqrt_s=result.settings["sqrt_s"])
    assert head_on.settings["sqrt_s"] == pytest.approx(2 * math.sqrt(28) * math.cos(0.3), rel=1e-7)
    rates = np.zeros(2)
    for block in head_on.events(400_000):
        moved = boosted(
            boosted(block["momenta"][:, 2], np.array([0, 0, 3 / 11])), np.array([math.sin(0.3), 0, 0])
        )
        rates += [block[name][is_central(moved)].sum() for name in ("born_nb", "nlo_nb")]
    assert (result.born_nb, result.nlo_nb) == pytest.approx(rates, rel=4e-3)


@pytest.mark.parametrize("energy", [{"beam_energy": [0.6, 0.15]}, {"sqrt_s": 0.3}])
def test_the_crossing_angle_is_exact_for_slow_beams(energy):
    settings = run("mu- mu+ > e- e+", **energy, crossing_angle="40 deg", frame="cm", rel_error=1).settings
    assert settings["crossing_angle"] == pytest.approx(math.radians(40), rel=1e-10)
    assert settings.get("beam_energy") == energy.get("beam_energy")


@pytest.mark.parametrize(
    ("process", "beams"),
    [("annihilation", {"beam_energy": [7, 4], "crossing_angle": 0.083}), ("muone", {"beam_energy": 150})],
)
def test_cuts_in_the_cm_frame_do_not_see_the_boost(process, beams):
    cuts = {"theta_1": (0.5, 2), "energy_2.min": "50%"}
    moving = run(process, **beams, frame="cm", cuts=cuts)
    at_rest = run(process, sqrt_s=moving.settings["sqrt_s"], cuts=cuts)
    assert (moving.born_nb, moving.nlo_nb) == pytest.approx((at_rest.born_nb, at_rest.nlo_nb), rel=1e-6)


@pytest.mark.parametrize(("process", "order"), [("diphoton", "nlo"), ("annihilation", "resummed")])
def test_moving_beams_serve_photons_and_the_resummed_order(process, order):
    setup = {"cuts": {"theta_1": (0.8, 2), "energy_2.min": "90%"}, "order": order}
    moving = run(process, beam_energy=[7, 4], beam_spread="0.01%", frame="cm", **setup)
    at_rest = run(process, sqrt_s=moving.settings["sqrt_s"], **setup)
    (first, error), (second, other_error) = moving.ratio_to_born(), at_rest.ratio_to_born()
    assert abs(first - second) < 3 * math.hypot(error, other_error)


def test_a_checkpoint_is_of_its_own_beams_and_detector(tmp_path):
    setup = {"sqrt_s": 1, "checkpoint": tmp_path / "run.npz", "beam_spread": "1%", "dress": 0.1}
    assert outcome(run("annihilation", **setup)) == outcome(run("annihilation", **setup))
    for key in ("beam_spread", "dress"):
        with pytest.raises(radcorr.InputError, match=f"other .*{key}"):
            run("annihilation", **setup | {key: None})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"beam_spread": "-1%"}, "beam_spread must be from 0 to 15%"),
        ({"beam_spread": 0.2}, "beam_spread must be from 0 to 15%"),
        ({"beam_spread": [1e-3] * 3}, "beam_spread must be one value, or a list"),
        ({"beam_spread": "1 deg"}, "beam_spread: unknown unit"),
        ({"sqrt_s": 0.22, "beam_spread": "2%"}, r"beam_spread must be from 0 to 0\.7\d% here"),
        ({"sqrt_s": None, "beam_energy": 50, "beam_spread": [1, 1e-5]}, "beam_spread must be 0 for a target"),
        (
            {"sqrt_s": None, "beam_energy": 50, "crossing_angle": 0.1},
            "crossing_angle must be 0 with a target",
        ),
        ({"sqrt_s": None, "beam_energy": [1, 0]}, "beam_energy must be above the mass of e"),
        ({"sqrt_s": None, "beam_energy": [1, 0.01]}, "beam_energy must give a √s above the threshold"),
        ({"sqrt_s": None, "beam_energy": [1e149, 1e149]}, "at most 10000 GeV"),
        ({"crossing_angle": "90 deg"}, "crossing_angle must be from 0 to below 90 deg"),
        ({"frame": "recoil"}, "frame must be 'lab' or 'cm'"),
        ({"dress": 5}, "dress must be 0, or an angle from"),
        ({"dress": True}, "dress must be a finite number"),
        ({"cuts": {"cos_theta_1.max": 30}}, "cos_theta_1.max must be from -1 to 1"),
        ({"cuts": {"cos_theta_1.min": 30}}, "accept nothing: cos_theta_1 is from -1 to 1"),
        ({"cuts": {"phi_1.max": "270 deg"}}, "phi_1.max must be from -3.14159 to 3.14159"),
        ({"cuts": {"theta_1.max": "5%"}}, "theta_1.max: unknown unit"),
        ({"cuts": {"energy_1.min": "200%"}, "beam_spread": "1%", "rel_error": 1}, "accept nothing"),
    ],
)
def test_a_bad_value_gets_its_key_and_range(keys, message):
    with pytest.raises(radcorr.InputError, match=message):
        run("annihilation", **{"sqrt_s": 1} | keys)


def test_a_spread_does_not_hide_an_infinite_cross_section():
    with pytest.raises(radcorr.InputError, match="infinite"):
        run("bhabha", sqrt_s=1, beam_spread="1%", cuts={"cos_theta_1": (-1, 1)})

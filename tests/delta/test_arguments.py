import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest

import radcorr

POINT = {"sqrt_s": 1, "theta": 1}


@pytest.mark.parametrize("digits", [None, 20])
@pytest.mark.parametrize(
    ("process", "options", "message"),
    [
        ("emu", {"sqrt_s": 0.1, "theta": 1}, "below threshold.*above 0.106169374451 GeV"),
        ("annihilation", {"energy": "0.1056583755", "theta": 1}, "at or below threshold"),
        ("annihilation", {"beam_energy": 40, "theta": 1}, "above 43.69"),
        ("emu", {"sqrt_s": -5, "theta": 1}, "below threshold"),
        ("emu", {"sqrt_s": 1, "theta": [1, 0]}, "Born term diverges at theta = 0"),
        ("moller", {"sqrt_s": 1, "theta": np.pi}, "Born term diverges"),
        ("emu", {"sqrt_s": 1, "theta": 90}, "outside.*0 rad to 3.14159"),
        ("emu", {"sqrt_s": 1, "theta": -1, "degrees": True}, "outside.*0° to 180°"),
        ("emu", {"sqrt_s": 1, "t": 0.1}, "outside.*-0.977796.* to 0 GeV²"),
        ("muone", {"beam_energy": 150, "recoil_energy": 145}, "outside.* to 139.8"),
        ("muone", {"beam_energy": 150, "theta_lab_1": 0.005, "branch": "forward"}, "to 0.004836"),
        ("muone", {"beam_energy": 150, "theta_lab_1": 0.001}, "two solutions"),
        ("muone", {"beam_energy": 150, "theta_lab_2": np.pi / 2}, "Born term diverges"),
        ("emu", {"sqrt_s": np.nan, "theta": 1}, "sqrt_s is NaN"),
        ("emu", {"sqrt_s": np.inf, "theta": 1}, "sqrt_s is infinite"),
        ("emu", {"sqrt_s": 1, "theta": "nan"}, "theta is NaN"),
        ("emu", {"sqrt_s": 1, "t": -np.inf}, "t is infinite"),
        ("emu", {"sqrt_s": "1 deg", "theta": 1}, "sqrt_s: unknown unit"),
        ("emu", {"sqrt_s": 1j, "theta": 1}, "real numbers"),
        ("emu", {"sqrt_s": [1, 2], "theta": [1, 2, 3]}, "do not broadcast"),
        ("emu", {"theta": 1}, "exactly one of sqrt_s"),
        ("emu", {**POINT, "t": -0.1}, "got theta and t"),
        ("emu", {**POINT, "soft_cut": 0}, "soft_cut is 0"),
        ("emu", {**POINT, "soft_cut": np.nan}, "soft_cut is NaN"),
        ("emu", {**POINT, "soft_cut": ["1%", 0.1]}, "mixes"),
        ("emu", {**POINT, "photon_mass": 0}, "photon_mass"),
        ("emu", {**POINT, "soft_frame": "rest"}, "'cm', 'lab'"),
        ("emu", {**POINT, "hadrons": radcorr.HadronicFit()}, "vacuum='all'"),
        ("emu", {**POINT, "constants": {"m_muon": 1}}, "unknown constant"),
        ("emu", {**POINT, "constants": {"m_mu": -1}}, "above 0"),
        ("e- mu- > e+ mu-", POINT, "charge"),
        ("e- mu- > e- e-", POINT, "flavour"),
        ("e- n > e- n", POINT, "unknown process"),
    ],
)
def test_bad_input_gets_one_line(process, options, message, digits):
    with pytest.raises(radcorr.InputError, match=message) as caught:
        radcorr.delta(process, digits=digits, **options)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("digits", [0, -3, 2.5, "30", True, 10**6])
def test_bad_digits(digits):
    with pytest.raises(radcorr.InputError, match="digits"):
        radcorr.delta("emu", digits=digits, **POINT)


@pytest.mark.parametrize("digits", [None, 20])
def test_marked_points_leave_the_others_alone(digits):
    result = radcorr.delta("emu", sqrt_s=[[0.05], [1]], theta=[0, 1, np.nan], invalid="mark", digits=digits)
    assert result.valid.tolist() == [[False] * 3, [False, True, False]]
    for name in ("born", "total", "error", "t"):
        assert np.isnan(getattr(result, name).astype(float)).tolist() == (~result.valid).tolist()
    assert float(result.total[1, 1]) == pytest.approx(radcorr.delta("emu", **POINT).total, abs=1e-13)
    assert "threshold" in result.problem[0, 1]
    assert result.problem[1, 1] == ""


def test_every_number_broadcasts():
    sqrt_s, theta = np.linspace(0.3, 2, 3)[:, None], np.linspace(0.1, 3, 40)
    cuts, masses = np.array([1e-3, 1e-2])[:, None, None], np.array([1e-4, 1e-2])[:, None, None, None]
    grid = radcorr.delta("emu", sqrt_s=sqrt_s, theta=theta, soft_cut=cuts, photon_mass=masses)
    one = radcorr.delta("emu", sqrt_s=2, theta=theta[37], soft_cut=1e-2, photon_mass=1e-4)
    for name in ("born", "box", "vacuum", "soft", "sqrt_s", "theta_lab_2"):
        assert getattr(grid, name).shape == (2, 2, 3, 40)
        assert getattr(grid, name)[0, 1, 2, 37] == pytest.approx(getattr(one, name), rel=1e-12)


def test_scalars_and_empty_arrays():
    assert isinstance(radcorr.delta("emu", **POINT).total, float)
    assert isinstance(radcorr.delta("emu", digits=20, **POINT).total, mpmath.mpf)
    for digits in (None, 20):
        assert radcorr.delta("emu", sqrt_s=1, theta=[], digits=digits).t.shape == (0,)


def test_a_result_does_not_follow_later_changes_and_pickles():
    theta = np.array([1.0, 2.0])
    result = radcorr.delta("emu", sqrt_s=1, theta=theta)
    theta += 0.5
    assert pickle.loads(pickle.dumps(result)).theta == pytest.approx([1, 2])


def test_a_cut_above_the_energy_warns():
    with pytest.warns(radcorr.RadcorrWarning, match="not soft"):
        radcorr.delta("emu", soft_cut=10, **POINT)


def test_a_born_term_beyond_float64_warns():
    with pytest.warns(radcorr.RadcorrWarning, match="beyond the range of float64"):
        assert radcorr.delta("emu", sqrt_s=1, theta=1e-140).born == np.inf


def test_text_takes_units_and_a_bare_number_keeps_its_meaning():
    plain = radcorr.delta("emu", sqrt_s=0.3, theta=[np.radians(2), 2, 0.005, 1], soft_cut=0.01)
    typed = radcorr.delta(
        "emu", sqrt_s="300 MeV", theta=["2 deg", "2", "5mrad", 1.0], soft_cut="10 MeV", photon_mass="1me"
    )
    for name in ("theta", "box", "total"):
        assert getattr(typed, name) == pytest.approx(getattr(plain, name), rel=1e-12)
    in_degrees = radcorr.delta("emu", sqrt_s=0.3, theta=["2", "2 rad"], degrees=True)
    assert in_degrees.theta == pytest.approx(plain.theta[:2], rel=1e-15)
    assert radcorr.delta("emu", sqrt_s=0.3, t="-1e4 MeV^2").t == pytest.approx(-0.01)
    with pytest.raises(radcorr.InputError, match="diverges"):
        radcorr.delta("moller", sqrt_s=1, theta="180°", digits=30)


def test_threads_with_other_digits_disturb_neither_each_other_nor_the_user():
    def total(digits):
        return radcorr.delta("emu", sqrt_s="0.25", theta=[mpmath.pi, "7 mrad"], digits=digits).total.tolist()

    jobs, precision = [16, 60] * 6, mpmath.mp.prec
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(total, jobs))
    assert together == [total(16), total(60)] * 6
    assert mpmath.mp.prec == precision

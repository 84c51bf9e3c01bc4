import pickle
import warnings

import numpy as np
import pytest

import radcorr
from radcorr._validity import rules
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict

MUONE = {"process": "muone", "beam_energy": 150}
TAUS = {"process": "e- e+ > tau- tau+", "theta": "90 deg"}
GAP = {"vacuum": "all", "hadrons": radcorr.HadronicTable([0, 111], [0, 0.017]), "theta": 1}
M_E, M_MU, M_TAU = 0.00051099895069, 0.1056583755, 1.77693


def judged(**arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = radcorr.delta(**arguments)
    assert all(warning.filename == __file__ for warning in caught)
    assert [(w.message.cause, str(w.message)) for w in caught] == [
        (entry["cause"], entry["message"]) for entry in result.warnings
    ]
    return result


@pytest.mark.parametrize("digits", [None, 18])
@pytest.mark.parametrize(
    ("arguments", "causes"),
    [
        ({"process": "emu", "sqrt_s": 0.25, "theta": 1, "soft_cut": 1e-3}, ""),
        ({"process": "emu", "sqrt_s": 1000, "theta": "0.5 deg", "soft_cut": "5%"}, ""),
        ({"process": "annihilation", "sqrt_s": 10.58, "theta": 1}, ""),
        ({"process": "bhabha", "sqrt_s": 91.1876, "theta": 0.03, "soft_cut": "5%"}, ""),
        ({**MUONE, "theta_lab_2": 0.03, "soft_cut": 0.01, "vacuum": "all"}, ""),
        ({**TAUS, "sqrt_s": 3.555}, "cut_above_photon coulomb"),
        ({**TAUS, "sqrt_s": 3.555, "soft_cut": 1e-4}, "coulomb"),
        ({**TAUS, "sqrt_s": 3.6}, "cut_above_photon"),
        ({"process": "mu- mu+ > e- e+", "sqrt_s": 0.2114, "theta": 1}, "coulomb"),
        ({"process": "moller", "beam_energy": "512 keV", "theta": 1, "soft_cut": "10 eV"}, "coulomb"),
        ({**MUONE, "theta_lab_2": 0.03}, "cut_above_particle"),
        ({**MUONE, "theta_lab_2": 0.005}, "cut_above_target"),
        ({"process": "annihilation", "sqrt_s": 1.02, "theta": 1.5, "soft_cut": 1e-5}, "large_logarithm"),
        ({"process": "annihilation", "sqrt_s": 1.02, "theta": 1.5, "soft_cut": 1e-8}, "negative"),
        ({"process": "annihilation", "sqrt_s": 91.1876, "theta": 1, "soft_cut": "5%"}, "missing_z"),
        ({"process": "bhabha", "sqrt_s": 91.1876, "theta": 0.2, "soft_cut": "5%"}, "missing_z"),
        ({"process": "emu", "sqrt_s": 1000, "theta": 0.1, "soft_cut": "5%"}, "missing_z"),
        ({"process": "emu", "sqrt_s": 10, "theta": 2, "vacuum": "all"}, "fit_reach"),
        ({"process": "annihilation", "sqrt_s": 1.02, **GAP}, "table_gap"),
    ],
)
def test_each_cause_alone_and_silence_where_there_is_none(arguments, causes, digits):
    result = judged(**arguments, digits=digits)
    assert (result.causes, result.sound, result.valid) == (causes, not causes, True)
    assert [entry["cause"] for entry in result.warnings] == causes.split()


@pytest.mark.parametrize("frame", ["cm", "lab"])
def test_the_largest_photon_is_that_of_the_kinematics(frame):
    s = 3.6**2
    largest = (s - 4 * M_TAU**2) / (2 * 3.6)
    if frame == "lab":
        largest *= (3.6 + np.sqrt(s - 4 * M_E**2)) / (2 * M_E)
    result = judged(**TAUS, sqrt_s=3.6, soft_frame=frame, soft_cut=largest * np.array([0.199, 0.201]))
    assert ["cut_above_photon" in causes for causes in result.causes] == [False, True]


@pytest.mark.parametrize("process", ["mu- e- > mu- e-", "mu- e- > e- mu-"])
def test_either_outgoing_lepton_counts(process):
    at = {"process": process, "beam_energy": 150, "theta": 0.1 if process.endswith("e-") else np.pi - 0.1}
    result = judged(**at, soft_cut=0.01)
    slowest = min(result.energy_lab_1, result.energy_lab_2)
    assert judged(**at, soft_cut=slowest * np.array([0.199, 0.201])).sound.tolist() == [True, False]


def test_the_coulomb_limit_is_where_sommerfelds_second_order_is_2_percent():
    beta = np.array([0.045, 0.049])
    x = np.pi / 137.036 * (1 + beta**2) / (2 * beta)
    neglected = 2 * x / -np.expm1(-2 * x) - 1 - x
    assert neglected[0] > 0.02 > neglected[1]
    result = judged(**TAUS, sqrt_s=2 * M_TAU / np.sqrt(1 - beta**2), soft_cut=1e-4)
    assert result.causes.tolist() == ["coulomb", ""]


def test_the_z_follows_its_constants():
    at = {"process": "annihilation", "theta": 1, "soft_cut": "5%"}
    assert judged(**at, sqrt_s=[14, 15.5]).sound.tolist() == [True, False]
    assert judged(**at, sqrt_s=30, constants={"g_fermi": 1e-7}).sound


def test_a_lab_cut_far_above_the_target_mass_is_off_as_the_rule_says():
    """The whole matrix element under the same veto has no such photons."""
    cuts = {"t_1": (-0.034, -0.030), "photon_energy": (None, 0.18)}
    whole = radcorr.cross_section(**MUONE, cuts=cuts, rel_error=2e-3, workers=1, progress=False)
    eikonal = judged(**MUONE, t=-0.032, soft_cut=[0.17, 0.18])
    assert eikonal.sound.tolist() == [True, False]
    assert eikonal.total[1] - (whole.nlo_nb / whole.born_nb - 1) == pytest.approx(0.05, abs=0.007)


@pytest.mark.parametrize(
    ("rows", "q2", "is_gap"),
    [
        ([0, 111], 111, False),
        ([0, 111], 9, True),
        ([4, 5], 4.5, True),
        ([4, 4.5], 4.2, False),
        ([9, 10], 9.2, True),  # over the J/ψ
        ([9.5, 9.7], 9.52, False),
        ([200, 400], 300, False),
        ([-0.14, 0], -0.1, False),
        ([-100, 0], -1, True),
        ([-0.5, 0.5], -0.1, True),
        ([-100, -1, -0.5, 0], -0.7, False),
    ],
)
def test_what_is_a_gap(rows, q2, is_gap):
    assert rules.table_gap(q2, rows) == is_gap


def test_the_count_leaves_out_marked_points_and_takes_in_those_redone_in_mpmath():
    result = judged(**TAUS, sqrt_s=[3, 2 * M_TAU + 1e-12, 3.555, 5, 6], soft_cut=1e-2, invalid="mark")
    assert result.sound.tolist() == [False, False, False, True, True]
    assert result.causes.tolist() == ["", *["cut_above_photon coulomb"] * 2, "", ""]
    assert [entry["points"] for entry in result.warnings] == [2, 2]
    assert "at 2 of 5 points" in result.warnings[0]["message"]
    assert "lower the soft cut" in result.warnings[0]["message"]


def test_no_points_are_no_fault():
    result = judged(process="emu", sqrt_s=1, theta=[])
    assert (result.sound.shape, result.causes.shape, result.warnings) == ((0,), (0,), [])


def test_an_integrated_result_has_no_count_and_may_have_its_own_remedy():
    verdict = Verdict(remedies={Cause.NEGATIVE: "loosen the cuts"})
    verdict.add(Cause.NEGATIVE)
    verdict.add(Cause.COULOMB, False)
    message = "1 + δ is negative, so O(α) is not enough; loosen the cuts"
    assert verdict.record() == [{"cause": "negative", "message": message}]
    with pytest.warns(radcorr.RadcorrWarning) as caught:
        verdict.warn()
    assert pickle.loads(pickle.dumps(caught[0].message)).cause == "negative"


def test_the_logarithm_runs_up_to_the_energy_of_the_slower_particle():
    cuts = np.geomspace(1e-12, 1e-3, 60)
    result = judged(**MUONE, theta_lab_2=0.03, soft_cut=cuts)
    slope = (result.soft[1] - result.soft[0]) / np.log(cuts[1] / cuts[0])
    exponent = slope * np.log(result.energy_lab_2 / cuts)
    assert result.sound.tolist() == (exponent**2 / 2 < 1 + result.total).tolist()
    assert 0 < result.sound.sum() < 60


def test_a_point_beyond_float64_is_judged_by_its_true_total():
    assert judged(process="moller", sqrt_s=1e70, theta=1, soft_cut=1e-3).causes.split()[0] == "negative"


def test_a_gap_counts_in_either_channel():
    for rows in ([-50, 0, 1, 1.1], [-0.5, 0, 111]):
        table = radcorr.HadronicTable(rows, [0] * len(rows))
        assert (
            judged(process="bhabha", sqrt_s=1.04, theta=1, vacuum="all", hadrons=table).causes == "table_gap"
        )

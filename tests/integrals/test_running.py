from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import zeta

from radcorr import (
    Constants,
    HadronicFit,
    HadronicSpectrum,
    HadronicTable,
    InputError,
    ValidityWarning,
    running_alpha,
)
from radcorr._integrals.hadrons import named_hadrons
from radcorr._integrals.running.pairs import leptons

ROWS = np.genfromtxt(Path(__file__).parents[1] / "data/running_alpha.csv", delimiter=",", names=True)
ENERGY, CONSTANTS = ROWS["sqrt_q2_gev"], Constants()
ALPHA = float(CONSTANTS.alpha)


def test_spacelike_hadrons():
    result = running_alpha(-(ENERGY**2))
    assert result.hadrons == pytest.approx(ROWS["hadrons_spacelike"], rel=0.015)
    assert (abs(result.hadrons - ROWS["hadrons_spacelike"]) < result.hadrons_error).all()


def test_timelike_hadrons():
    result, expected = (
        running_alpha(ENERGY**2),
        ROWS["hadrons_timelike_re"] + 1j * ROWS["hadrons_timelike_im"],
    )
    on_peak = np.isin(ENERGY, [1.0, 1.01, 1.02, 1.03, 3.773, 10.58])
    assert (
        abs(result.hadrons - expected) < np.maximum(6e-4, np.where(on_peak, 0.2, 0.05) * abs(expected))
    ).all()
    assert 0.5 < max(abs(result.hadrons - expected) / result.hadrons_error) < 1.5


def test_the_first_lepton_loop_and_the_imaginary_part():
    assert leptons(-(ENERGY**2), CONSTANTS, False).real == pytest.approx(ROWS["leptons_spacelike"], abs=2e-7)
    assert leptons(ENERGY**2, CONSTANTS, False).real == pytest.approx(ROWS["leptons_timelike_re"], abs=5e-7)
    assert running_alpha(ENERGY**2).leptons.imag == pytest.approx(ROWS["leptons_timelike_im"], abs=1e-5)


def test_the_second_lepton_loop_has_kallen_and_sabrys_limits():
    q2 = np.array([-1e-11, 1e-11, -1e6, 1e6, -1e12])
    second = (leptons(q2, CONSTANTS) - leptons(q2, CONSTANTS, False)) / (ALPHA / np.pi) ** 2
    ratios = q2[:, None] / [float(CONSTANTS.mass(flavour)) ** 2 for flavour in ("e", "mu", "tau")]
    assert second[:2] == pytest.approx(-41 / 162 * ratios[:2].sum(axis=1), rel=2e-4)
    large = (np.log(-ratios[2:] - 1e-99j) / 4 + zeta(3) - 5 / 24).sum(axis=1)
    assert second[2:] == pytest.approx(large, rel=1e-4)


@pytest.mark.parametrize("q2", [-50, -0.3, 0.02, 0.5, 1.7, 2.9, 30])
def test_a_users_r_goes_through_the_dispersion_integral(q2):
    energies, bump = [0.5, 1, 1.5, 2], [0, 3, 1, 0]
    added, without = (
        running_alpha(q2, hadrons=HadronicSpectrum(energies, r)).hadrons for r in (bump, [0] * 4)
    )

    def over_s(s):
        return np.interp(np.sqrt(s), energies, bump) / s

    real = sum(quad(over_s, a, b, weight="cauchy", wvar=q2)[0] for a, b in ((0.25, 1), (1, 2.25), (2.25, 4)))
    expected = -ALPHA * q2 / (3 * np.pi) * (real + 1j * np.pi * (over_s(q2) if q2 > 0 else 0))
    assert added - without == pytest.approx(expected, rel=1e-4)


def test_the_coupling_has_the_j_psi_at_its_physical_mass_and_height():
    energies = 3.0969 + np.linspace(-2e-4, 2e-4, 401)
    gain = abs(running_alpha(energies**2).alpha / ALPHA) ** 2
    assert energies[gain.argmax()] == pytest.approx(3.0969, abs=3e-6)
    assert gain.max() == pytest.approx((3 * 5.53 / 92.6 / ALPHA) ** 2, rel=0.01)  # σ_μμ = 12π B²/M²


def test_shapes_signs_and_zero():
    q2 = np.geomspace(1e-9, 1e9, 4000).reshape(2, -1)
    assert running_alpha(q2).total.shape == q2.shape
    assert (running_alpha(q2).total.imag <= 0).all()
    assert (running_alpha(-q2).total.imag == 0).all()
    assert (np.diff(running_alpha(-q2).hadrons.real.ravel()) > 0).all()
    assert (running_alpha(0).total, running_alpha(0).alpha) == (0, ALPHA)


def test_tables_of_r_and_of_a_complex_shift(tmp_path):
    (tmp_path / "r.csv").write_text("sqrt(s) [MeV];R;error\n500;0,5;0,1\n1500;2,5;0,1\n")
    assert running_alpha(1, hadrons=named_hadrons("r.csv", tmp_path)).hadrons.imag == pytest.approx(
        -1.5 * ALPHA / 3
    )
    (tmp_path / "shift.csv").write_text("s,Re delta_alpha,Im delta_alpha\n4,0.004,-0.005\n4.1,0.006,-0.007\n")
    table = named_hadrons("shift.csv", tmp_path)
    assert running_alpha(4.05, hadrons=table).hadrons == pytest.approx(0.005 - 0.006j)
    assert (
        table.record()["sha256"]
        == HadronicTable([4, 4.1], [0.004 - 0.005j, 0.006 - 0.007j]).record()["sha256"]
    )
    assert table.record()["sha256"] != HadronicTable([4, 4.1], [0.004, 0.006]).record()["sha256"]
    with pytest.warns(ValidityWarning, match="gap"):
        running_alpha(50, hadrons=HadronicTable([1, 100], [0.01 - 0.001j] * 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: running_alpha("a"), "real numbers"),
        (lambda: running_alpha(1j), "real numbers"),
        (lambda: running_alpha([1, np.nan]), "real numbers"),
        (lambda: running_alpha(1, hadrons="pdg"), "must be a Hadronic"),
        (lambda: running_alpha(1, hadrons=HadronicFit()), "outside"),
        (lambda: running_alpha(4, hadrons=HadronicTable([4, 5], [0, 0])), "no imaginary part"),
        (lambda: HadronicTable([4, 5], [0.001j, 0]), "other sign"),
        (lambda: HadronicSpectrum([1, 2], [1]), "one length"),
        (lambda: HadronicSpectrum([1, 1], [1, 2]), "one value at each"),
        (lambda: HadronicSpectrum([1, 2], [1, -2]), "r from 0"),
        (lambda: HadronicSpectrum(np.linspace(1, 2, 10**5), np.ones(10**5)), "10000 values"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

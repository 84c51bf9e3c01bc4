"""Polarised leptons on polarised protons."""

import numpy as np
import pytest

import radcorr
from tests.delta import fermion_spinors
from tests.delta.fermion_spinors import MASSES
from tests.delta.test_polarised import TILTED, TILTED_VECTORS

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
POINT = {"sqrt_s": 1.4, "theta": 1.2}


def _tilted(first, second):
    """Each beam's spin times these signs."""
    return {
        name: np.multiply.outer(value, (first, second)[name[-1] == "2"]) for name, value in TILTED.items()
    }


@pytest.mark.parametrize("process", ["e- p > e- p", "mu+ p > p mu+", "p mu- > p mu-", "p e+ > e+ p"])
def test_the_born_term_against_spinors(process):
    found = radcorr.delta(process, **POINT, **TILTED, two_photon="soft", digits=15).born
    assert float(found) == pytest.approx(
        fermion_spinors.born(process, *POINT.values(), *TILTED_VECTORS), rel=1e-12
    )


@pytest.mark.parametrize("two_photon", ["soft", "elastic"])
def test_the_mean_over_spins_is_unpolarised(two_photon):
    found = radcorr.delta(
        "mu- p > mu- p", **POINT, **_tilted([1, 1, -1, -1], [1, -1, 1, -1]), two_photon=two_photon
    )
    plain = radcorr.delta("mu- p > mu- p", **POINT, two_photon=two_photon)
    for part in ("box", "vertex", "vacuum"):
        assert np.mean(found.born * getattr(found, part)) / plain.born == pytest.approx(
            getattr(plain, part), abs=1e-9
        )


def test_a_point_has_the_boxes_of_a_heavy_muon():
    options = {**POINT, **TILTED, "digits": 15, "constants": {"m_mu": MASSES["p"]}}
    proton = radcorr.delta("e- p > e- p", form_factors="point", **options)
    assert abs(proton.box - radcorr.delta("e- mu+ > e- mu+", **options).box) < 1e-15


@pytest.mark.slow
def test_the_normal_asymmetries_by_unitarity():
    signs = np.array([1, -1, 0, 0])
    spins = _tilted([0] * 4, [0] * 4) | {"transverse_1": (0, signs), "transverse_2": (0, signs[::-1])}
    box = radcorr.delta("mu- p > mu- p", **POINT, **spins).box
    expected = fermion_spinors.normal_asymmetries("mu- p > mu- p", *POINT.values())
    assert [(box[0] - box[1]) / 2, (box[3] - box[2]) / 2] == pytest.approx(expected, rel=1e-4)


@pytest.mark.slow
def test_the_proton_may_be_the_first_beam():
    """Half a turn about y exchanges the beams and turns x around."""
    turned = {
        "polarisation_1": 0.7,
        "transverse_1": (0.3, 0.5),
        "polarisation_2": 0.64,
        "transverse_2": (-0.48, -0.6),
    }
    usual = radcorr.delta("mu- p > mu- p", **POINT, **TILTED)
    assert radcorr.delta("p mu- > p mu-", **POINT, **turned).box == pytest.approx(usual.box, abs=1e-9)


@pytest.mark.slow
def test_a_soft_collision_sees_a_point():
    """Far below 0.71 GeV², the spins change the box of a dipole with μ_p = 1 as they do that of a point."""
    options = {"beam_energy": 0.002, "theta": 2, **_tilted([1, -1], [1, 1]), "constants": {"mu_p": 1}}
    options |= {"transverse_1": ([0.6, -0.6], 0), "transverse_2": (0.6, 0)}
    dipole, point = (
        np.ptp(radcorr.delta("ep", form_factors=name, **options).box) for name in ("dipole", "point")
    )
    assert dipole == pytest.approx(point, rel=0.03)

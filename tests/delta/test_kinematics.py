"""Every way to give the energy and the point, against explicit four-vectors."""

import numpy as np
import pytest

import radcorr
from radcorr._model.process import parse_process

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
THETA = np.array([0.3, 1.0, 2.0, 2.8])
CASES = [
    ("emu", 0.3),
    ("muone", 0.4),
    ("e- mu+ > mu+ e-", 0.2),
    ("annihilation", 0.3),
    ("mu- mu+ > e- e+", 0.5),
]
CASES += [("bhabha", 0.01), ("moller", 0.004)]


def four_vectors(process, sqrt_s, theta):
    """In the CM frame: in1, in2, out1 and out2 as (E, p_x, p_z)."""
    masses = [float(radcorr.Constants().mass(flavour)) for flavour in parse_process(process).flavours]
    legs = []
    for leg, angle in enumerate([0 * theta, np.pi + 0 * theta, theta, np.pi + theta]):
        energy = (sqrt_s**2 + masses[leg] ** 2 - masses[leg ^ 1] ** 2) / (2 * sqrt_s)
        size = np.sqrt(energy**2 - masses[leg] ** 2)
        legs.append(np.array([energy + 0 * theta, size * np.sin(angle), size * np.cos(angle)]))
    return masses, legs


def explicit(process, sqrt_s, theta):
    masses, legs = four_vectors(process, sqrt_s, theta)
    cosh, sinh = legs[1][0] / masses[1], -legs[1][2] / masses[1]
    lab = [(cosh * e + sinh * z, x, cosh * z + sinh * e) for e, x, z in legs]
    transfer = legs[0] - legs[2]
    values = {"energy": legs[0][0], "beam_energy": lab[0][0], "t": np.array([1, -1, -1]) @ transfer**2}
    for number, (energy, x, z) in enumerate(lab[2:], start=1):
        values |= {f"energy_lab_{number}": energy, f"theta_lab_{number}": np.arctan2(abs(x), z)}
    return values


@pytest.mark.parametrize(("process", "sqrt_s"), CASES)
def test_lab_quantities_and_jacobians(process, sqrt_s):
    result = radcorr.delta(process, sqrt_s=sqrt_s, theta=THETA)
    for name, expected in explicit(process, sqrt_s, THETA).items():
        np.testing.assert_allclose(getattr(result, name), expected, rtol=1e-9, err_msg=name)
    before, after = (explicit(process, sqrt_s, THETA + step) for step in (-1e-4, 1e-4))
    events = result.cross_section * 2 * np.pi * (np.cos(THETA - 1e-4) - np.cos(THETA + 1e-4))
    np.testing.assert_allclose(result.dsigma_dt * (before["t"] - after["t"]), events, rtol=1e-6)
    for number in (1, 2):
        a, b = before[f"theta_lab_{number}"], after[f"theta_lab_{number}"]
        solid_angle = 4 * np.pi * abs(np.sin((a + b) / 2) * np.sin((a - b) / 2))
        np.testing.assert_allclose(getattr(result, f"dsigma_lab_{number}") * solid_angle, events, rtol=1e-5)


@pytest.mark.parametrize(("process", "sqrt_s"), CASES)
def test_every_variable_leads_back_to_the_same_point(process, sqrt_s):
    known, options = explicit(process, sqrt_s, THETA), {"soft_cut": 1e-4, "soft_frame": "lab", "digits": 12}
    total = radcorr.delta(process, sqrt_s=sqrt_s, theta=THETA, **options).total.astype(float)
    points = {
        "t": "t",
        "recoil_energy": "energy_lab_2",
        "theta_lab_1": "theta_lab_1",
        "theta_lab_2": "theta_lab_2",
    }
    for (kind, name), energy in zip(points.items(), ["energy", "beam_energy"] * 2, strict=True):
        given = {energy: known[energy], kind: known[name]}
        forward, backward = (
            radcorr.delta(process, branch=b, **given, **options) for b in ("forward", "backward")
        )
        assert np.all(forward.theta <= backward.theta)
        is_forward = abs(forward.theta - THETA) < abs(backward.theta - THETA)
        np.testing.assert_allclose(
            np.where(is_forward, forward.theta, backward.theta).astype(float), THETA, rtol=1e-8
        )
        np.testing.assert_allclose(
            np.where(is_forward, forward.total, backward.total).astype(float), total, atol=1e-8
        )


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("t", "t"),
        ("recoil_energy", "energy_lab_2"),
        ("theta_lab_1", "theta_lab_1"),
        ("theta_lab_2", "theta_lab_2"),
    ],
)
@pytest.mark.parametrize(("process", "beam_energy"), [("muone", 150), ("bhabha", 1e5)])
def test_float64_in_every_variable_up_to_the_ends(process, beam_energy, kind, name):
    theta = np.concatenate([np.logspace(-4, 0, 8), np.pi - np.logspace(0, -7, 8), [np.pi]])
    points = getattr(radcorr.delta(process, beam_energy=beam_energy, theta=theta), name)
    points = points[points != 0] if kind == "theta_lab_1" else points
    options = {"beam_energy": beam_energy, kind: points, "branch": "backward"}
    fast, exact = (radcorr.delta(process, digits=digits, **options) for digits in (None, 20))
    assert np.all(abs(fast.total - exact.total) <= fast.error)
    assert fast.error.max() < 1e-11
    for other in ("born", "theta", "t", "energy_lab_2", "theta_lab_1", "theta_lab_2", "dsigma_lab_2"):
        np.testing.assert_allclose(
            getattr(fast, other), getattr(exact, other).astype(float), rtol=1e-10, atol=1e-30
        )


def test_the_soft_cut_follows_the_frame():
    lab = radcorr.delta("muone", beam_energy=150, theta=1)
    assert (lab.soft_frame, lab.soft_cut) == ("lab", pytest.approx(1.5))
    assert lab.total == pytest.approx(
        radcorr.delta("muone", beam_energy=150, theta=1, soft_cut=1.5).total, abs=1e-14
    )
    cm = radcorr.delta("emu", energy=0.1, theta=1, soft_cut=["2%", "5 %"])
    assert (cm.soft_frame, cm.soft_cut) == ("cm", pytest.approx([0.002, 0.005]))

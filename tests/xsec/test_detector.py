import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import radcorr
from radcorr._core.units import ANGLE, ENERGY, ENERGY_SQUARED, NUMBER
from radcorr._model.process import parse_process
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.beams import collision_of
from radcorr._xsec.cuts import Bound, Cuts
from radcorr._xsec.definitions import as_definitions
from radcorr._xsec.detector import detector_of
from radcorr._xsec.observables import OBSERVABLES
from tests.xsec import spinors
from tests.xsec.runs import deviations, run

MUONE = collision_of(parse_process("muone"), radcorr.Constants(), beam_energy=150)
M_MU, M_E = MUONE.masses[:2]


def seen(momenta, names, **keys):
    """The events [legs, 4, n] as MUonE's detector sees them."""
    cuts = Cuts(tuple(Bound(name, "min", 0) for name in names))
    return Analysis(MUONE, cuts, detector=detector_of(MUONE, **keys)).assignments(momenta)[0]


def on_shell(vectors, masses):
    energies = np.sqrt((vectors**2).sum(axis=1) + np.square(masses)[:, None])
    return np.concatenate([energies[:, None], vectors], axis=1)


def mass(p):
    return math.sqrt(spinors.dot(p, p))


def angle(a, b):
    return math.acos(a[1:] @ b[1:] / np.linalg.norm(a[1:]) / np.linalg.norm(b[1:]))


def by_definition(p):
    found = {}
    for leg, name in ((2, "{}_1"), (3, "{}_2"), (4, "photon_{}")):
        energy, x, y, z = p[leg]
        size = math.hypot(x, y, z)
        own = {"energy": energy, "momentum": size, "pt": math.hypot(x, y), "phi": math.atan2(y, x)}
        own |= {"cos_theta": z / size, "theta": math.acos(z / size), "rapidity": math.atanh(z / energy)}
        found |= {name.format(key): value for key, value in own.items()}
    t = [spinors.dot(p[i] - p[i + 2], p[i] - p[i + 2]) for i in (0, 1)]
    photons = p[4:].sum(axis=0)
    return found | {
        **{"t_1": t[0], "t_2": t[1], "q2": -t[0], "q2_1": -t[0], "q2_2": -t[1]},
        "acoplanarity": abs(np.pi - abs(found["phi_1"] - found["phi_2"])),
        "acollinearity": np.pi - angle(p[2], p[3]),
        "polar_acollinearity": abs(found["theta_1"] + found["theta_2"] - np.pi),
        "mean_theta": (found["theta_1"] + np.pi - found["theta_2"]) / 2,
        **{"pair_mass": mass(p[2] + p[3]), "missing_energy": photons[0]},
        "missing_mass": mass(photons) if p[5, 0] else 0,
        **{"missing_mass_1": mass(p[3] + photons), "missing_mass_2": mass(p[2] + photons)},
    }


@pytest.mark.parametrize("cone", [0, 0.9])
def test_observables_follow_their_definitions_with_several_photons(cone):
    momenta = on_shell(np.random.default_rng(1).normal(size=(8, 3, 60)), [*MUONE.masses, 0, 0, 0, 0])
    momenta[5, :, ::2] = 0
    events = seen(momenta, OBSERVABLES, dress=cone)
    joined = 0
    for i, bare in enumerate(np.moveaxis(momenta, -1, 0)):
        p = bare.copy()
        for leg in np.flatnonzero(bare[4:, 0]) + 4:
            gap, lepton = min((angle(bare[lepton], bare[leg]), lepton) for lepton in (2, 3))
            if gap < cone:
                p[lepton], p[leg], joined = p[lepton] + p[leg], 0, joined + 1
        p[4:] = p[4:][np.argsort(-p[4:, 0])]
        assert events.momenta[..., i] == pytest.approx(p, abs=1e-12)
        if not p[4, 0]:
            assert np.isnan(
                [events[f"photon_{x}"][i] for x in ("theta", "cos_theta", "phi", "rapidity")]
            ).all()
            assert events["missing_mass_1"][i] == pytest.approx(mass(p[3]))
            continue
        expected = by_definition(p)
        assert {name: events[name][i] for name in expected} == pytest.approx(expected, rel=1e-8)
        assert OBSERVABLES.keys() - expected.keys() == {"elastic_distance"}
    assert (joined > 50) == bool(cone)


def test_the_distance_from_the_elastic_curve():
    def muon_angle(theta):
        """From the electron's energy at this angle, and the balance of momentum."""
        r2 = (150**2 - M_MU**2) / (150 + M_E) ** 2 * np.cos(theta) ** 2
        p = 2 * M_E * np.sqrt(r2) / (1 - r2)
        return np.arctan2(p * np.sin(theta), math.sqrt(150**2 - M_MU**2) - p * np.cos(theta))

    rng, grid = np.random.default_rng(2), np.geomspace(1e-7, 1.5, 20_000)
    electron = np.geomspace(1e-4, 0.05, 80)
    muon = np.abs(muon_angle(electron) + rng.choice([-1, 1], 80) * 10 ** rng.uniform(-6, -2.5, 80))
    vectors = np.ones((5, 3, 80))
    vectors[2:4, 0], vectors[2:4, 1] = np.tan([muon, electron]), 0
    found = seen(on_shell(vectors, [*MUONE.masses, 0]), ["elastic_distance"])["elastic_distance"]
    for x, y, distance in zip(electron, muon, found, strict=True):
        i = np.hypot(grid - x, muon_angle(grid) - y).argmin()
        ends = grid[max(i - 1, 0)], grid[i + 1]
        gap = lambda theta, x=x, y=y: math.hypot(theta - x, muon_angle(theta) - y)  # noqa: E731
        best = minimize_scalar(gap, bounds=ends, options={"xatol": 1e-13}).fun
        assert distance == pytest.approx(best, rel=1e-4, abs=3e-9)


def test_dressing_cancels_the_logarithm_of_the_mass():
    setup = {"sqrt_s": 1, "cuts": {"energy_1.min": "90%", "energy_2.min": "90%"}, "rel_error": 3e-4}
    (bare, light_bare), (dressed, light_dressed) = (
        [run("annihilation", **setup, dress=cone, constants={"m_mu": m}) for m in (1e-3, 1e-5)]
        for cone in (None, 0.2)
    )
    assert deviations(dressed, light_dressed) < 3
    # Each bare lepton loses more than 10% with the probability (α/2π) ln(s/m²) ∫₀^0.9 (1 + x²)/(1 − x) dx.
    lost = math.log(1e4) / (2 * math.pi * 137.036) * (2 * math.log(10) - 0.9 - 0.9**2 / 2)
    assert (bare.nlo_nb - light_bare.nlo_nb) / bare.born_nb == pytest.approx(2 * lost, rel=0.02)


def test_a_cut_on_the_azimuth_takes_its_share():
    whole, part = (run("annihilation", sqrt_s=1, cuts=cuts) for cuts in (None, {"phi_1": (-0.4, 0.6)}))
    assert abs(part.born_nb - whole.born_nb / (2 * math.pi)) < 4 * part.born_error_nb < 1e-3 * part.born_nb
    assert abs(part.nlo_nb - whole.nlo_nb / (2 * math.pi)) < 3 * part.nlo_error_nb


def test_an_edge_at_the_born_missing_mass_keeps_it_with_the_soft_photons():
    result = run("annihilation", sqrt_s=1, histograms={"missing_mass_1": [0, "1 mmu", 0.2, 1]})
    assert np.flatnonzero(result.histograms["missing_mass_1"].born_nb).tolist() == [1]
    assert result.histograms["missing_mass_1"].nlo_nb[0] == 0


def test_formulas_and_percentages_cut_as_listed_observables_do():
    formulas = {
        "along": "momentum_1*cos(theta_1)",
        "tilt": "atan2(pt_1, along) - 10*deg",
        "x": "2*energy_2/sqrt_s",
    }
    own = run(
        "annihilation", sqrt_s=1, observables=formulas, cuts={"tilt": ("20 deg", "80 deg"), "x.min": 0.8}
    )
    listed = run("annihilation", sqrt_s=1, cuts={"theta_1": ("30 deg", "90 deg"), "energy_2.min": "80%"})
    assert own.born_nb == pytest.approx(listed.born_nb, rel=1e-9)
    assert deviations(own, listed) < 3
    assert listed.settings["cuts"]["energy_2"]["min"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("energy_1 + energy_2 − 0.5", ENERGY),
        ("sqrt(-t_1)", ENERGY),
        ("max(pt_1, pt_2)**2", ENERGY_SQUARED),
        ("abs(theta_1 + theta_2 - π)", ANGLE),
        ("energy_1/beam_energy", NUMBER),
        ("theta_1/mrad", NUMBER),
        ("energy_1*theta_1", NUMBER),
        ("energy_1 + theta_1", NUMBER),
    ],
)
def test_a_formula_has_the_unit_of_its_terms(text, kind):
    assert as_definitions({"x": text}, {"beam_energy": 1})["x"].kind is kind


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ("pt_1", "table of names"),
        ({"pt_1": "pt_2"}, "has a meaning already"),
        ({"a.b": "pt_2"}, "must be a name"),
        ({"x": 3}, "observables.x: it must be a formula in quotes"),
        ({"x": ""}, "observables.x: the expression is empty"),
        ({"x": "pt_1 +"}, "observables.x: expected a number.* character 7"),
        ({"x": "enrgy_1"}, "did you mean 'energy_1'"),
        ({"x": "x + pt_1"}, "unknown name 'x'"),
        ({"x": "eval(pt_1)"}, "unknown function"),
        ({"x": "pt_1.real"}, "observables.x: unknown name"),
        ({"x": "pt_1.pt_2"}, "write \\* for a product"),
        ({"x": "min(pt_1)"}, "min takes 2 arguments"),
        ({"x": "2*pi"}, "names no observable"),
        ({"x": "1e999*pt_1"}, "below 1e150"),
        ({"x": "(" * 99 + "pt_1" + ")" * 99}, "nested"),
        ({"x": "pt_1+" * 999 + "1"}, "at most 2000 characters"),
        ({f"x{i}": "pt_1" for i in range(51)}, "at most 50"),
    ],
)
def test_says_what_is_wrong_with_a_formula(formulas, message):
    with pytest.raises(radcorr.InputError, match=message):
        run("annihilation", sqrt_s=1, observables=formulas)


_WORDS = ["pt_1", "theta_2", "t_1", "0", "2", "1e149", ".5", "pi", "MeV"]
_FORMULAS = st.recursive(
    st.sampled_from(_WORDS),
    lambda parts: st.builds(
        str.format,
        st.sampled_from(
            ["({}+{})", "{}-{}", "{}*{}", "{}/{}", "({})^({})", "-sqrt({})", "log({})", "min({},{})"]
        ),
        parts,
        parts,
    ),
)
_SOUP = st.lists(st.sampled_from([*_WORDS, *"+-*/^(),. ", "...", "pt_2", "abs"]), max_size=12).map("".join)
_SAMPLE = on_shell(np.random.default_rng(3).normal(size=(5, 3, 20)), [*MUONE.masses, 0])


@settings(derandomize=True, deadline=None, max_examples=200)
@given(_FORMULAS | _SOUP | st.text(max_size=12))
def test_no_formula_crashes_the_reader(text):
    with contextlib.suppress(radcorr.InputError):
        values = seen(_SAMPLE, ["x", "pt_1", "pt_2", "theta_2", "t_1"], observables={"x": text})["x"]
        assert (values.shape, values.dtype) == ((20,), float)

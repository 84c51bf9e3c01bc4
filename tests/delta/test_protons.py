import csv
import json
from pathlib import Path

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr._cli.main import main
from radcorr._integrals.form_factors import FormFactors
from radcorr._integrals.proton import poles

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.ValidityWarning")
M, MU = 0.93827208943, 2.79284734463
AT = {"beam_energy": [0.3, 2.0, 5.0], "theta": [0.3, 1.5, 2.8]}
SOFT = AT | {"two_photon": "soft"}
with (Path(__file__).parents[1] / "data/proton.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def dipole(q2):
    return (1 + q2 / 0.71) ** -2, MU * (1 + q2 / 0.71) ** -2


def kelly(q2):
    return FormFactors("kelly").sachs(q2, radcorr.Constants())


@pytest.mark.parametrize("process", sorted({row["process"] for row in ROWS}))
def test_the_reference_values(process):
    rows = {key: [row[key] for row in ROWS if row["process"] == process] for key in ROWS[0]}
    at = {"beam_energy": rows["beam_energy_gev"], "theta_lab_1": rows["theta_lab_1_deg"], "degrees": True}
    whole, soft = (
        radcorr.delta(process, **at, soft_cut=rows["soft_cut_gev"], two_photon=kind)
        for kind in ("elastic", "soft")
    )
    assert whole.born_dt == pytest.approx(np.array(rows["born_dt_nb_gev2"], float), rel=1e-10)
    for name, found in {
        "box": whole.box,
        "box_soft": soft.box,
        "vertex": whole.vertex,
        "soft": whole.soft,
    }.items():
        assert found == pytest.approx(np.array(rows[name], float), abs=1e-11), name


@pytest.mark.parametrize(
    "options", [{"two_photon": "soft", "soft_frame": "recoil"}, {}, {"form_factors": "point"}]
)
def test_the_total_is_free_of_the_photon_mass(options):
    first, second = radcorr.delta("ep", **AT, **options, photon_mass=[[1e-9], [0.1]]).total
    assert first == pytest.approx(second, abs=1e-12)


def test_a_point_is_a_heavy_muon():
    proton = radcorr.delta("ep", **AT, form_factors="point")
    muon = radcorr.delta("e- mu+ > e- mu+", **AT, constants={"m_mu": M})
    for name in ("born", "box", "soft"):
        assert getattr(proton, name) == pytest.approx(getattr(muon, name), rel=1e-11)


def test_the_order_of_the_legs_changes_nothing():
    usual = radcorr.delta("ep", sqrt_s=2, theta=1, soft_cut=0.01)
    assert radcorr.delta("p e- > e- p", sqrt_s=2, theta=np.pi - 1, soft_cut=0.01).total == pytest.approx(
        usual.total, abs=1e-10
    )


def test_rosenbluths_formula():
    r = radcorr.delta("ep", **SOFT, form_factors="kelly", constants={"m_e": 1e-9})
    tau, half = r.Q2 / (4 * M**2), r.theta_lab_1 / 2
    electric, magnetic = kelly(r.Q2)
    assert r.epsilon == pytest.approx(1 / (1 + 2 * (1 + tau) * np.tan(half) ** 2), rel=1e-10)
    mott = 389379.3721 * (np.cos(half) / (2 * 137.035999177 * r.beam_energy * np.sin(half) ** 2)) ** 2
    reduced = (r.epsilon * electric**2 + tau * magnetic**2) / (r.epsilon * (1 + tau))
    assert r.born_lab_1 == pytest.approx(mott * r.energy_lab_1 / r.beam_energy * reduced, rel=1e-10)


def test_a_soft_collision_has_feshbachs_correction():
    """McKinley and Feshbach's term for a heavy point charge."""
    r = radcorr.delta("ep", beam_energy=0.001, theta=2, photon_mass=0.00144665)
    sine, speed = np.sin(1), np.sqrt(1 - 0.51099895**2)
    assert r.box == pytest.approx(
        np.pi / 137.036 * speed * sine * (1 - sine) / (1 - (speed * sine) ** 2), rel=0.02
    )


def test_the_error_covers_what_float64_loses_among_the_poles():
    at = {"sqrt_s": [1.2, 10, 1e4], "Q2": [1e-5, 70, 1e6]}
    fast, exact = radcorr.delta("ep", **at), radcorr.delta("ep", **at, digits=14)
    assert np.all(abs(fast.box - exact.box) <= fast.error)
    assert fast.error.max() < 1e-9


def test_digits_reach_the_exchange():
    first, second = (radcorr.delta("ep", beam_energy=2, Q2=1, digits=digits).box for digits in (30, 45))
    assert abs(mpmath.fsub(first, second, prec=200)) < 1e-30 * abs(second)


def test_a_fit_by_poles_is_within_its_error():
    exact, fitted = radcorr.delta("ep", **AT), radcorr.delta("ep", **AT, form_factors=dipole)
    assert fitted.born == pytest.approx(exact.born, rel=1e-13)
    assert np.all(abs(fitted.box - exact.box) < fitted.error)
    assert fitted.error.max() < 1e-4


def test_the_poles_add_up_to_the_form_factors():
    factors, q2 = poles.dipole(radcorr.Constants()), -0.8
    for n, value in enumerate(factors.at(-q2), start=1):
        terms = zip(factors.basis, factors.weights(n, 1), strict=True)
        assert sum(w / (q2 - a) ** (1 + order) for (a, order), w in terms) == pytest.approx(value)


def test_form_factors_that_no_poles_fit_are_warned_of():
    assert radcorr.delta("ep", beam_energy=2, Q2=1, form_factors="kelly").causes == ""
    assert radcorr.delta("ep", beam_energy=2, Q2=1, form_factors=lambda q2: (1, MU)).causes == "pole_fit"


def test_a_table_follows_its_function_up_to_its_end(tmp_path):
    q2 = np.geomspace(0.01, 9, 60)
    np.savetxt(path := tmp_path / "g.txt", np.transpose([1e6 * q2, *kelly(q2)]), header="Q2[MeV^2] GE GM")
    built_in = radcorr.delta("ep", **SOFT, form_factors="kelly")
    assert radcorr.delta("ep", **SOFT, form_factors=path).born == pytest.approx(built_in.born, rel=2e-5)
    with pytest.raises(radcorr.InputError, match="ends at 9"):
        radcorr.delta("ep", beam_energy=20, Q2=10, form_factors=str(path))
    with pytest.warns(radcorr.RadcorrWarning, match="not ratios"):
        radcorr.FormFactorTable(q2, kelly(q2)[0], kelly(q2)[1] / MU)


@pytest.mark.parametrize("process", ["ep", "mu- p > mu- p"])
def test_a_spectrometers_cuts_are_cuts_in_the_recoil_frame(process):
    at = {"beam_energy": 0.2, "theta_lab_1": 1.2, "two_photon": "soft"}
    r = radcorr.delta(process, **at, energy_loss_cut=1e-7)
    mass, scattered = float(r.constants.mass(r.process.split("-")[0])), r.energy_lab_1 - 1e-7
    product = 0.2 * scattered - np.sqrt((0.2**2 - mass**2) * (scattered**2 - mass**2)) * np.cos(1.2)
    w2 = M**2 + 2 * M * (0.2 - scattered) + 2 * mass**2 - 2 * product
    assert r.soft_cut == pytest.approx((w2 - M**2) / (2 * M), rel=1e-5)
    assert radcorr.delta(process, **at, w2_cut=w2).soft == pytest.approx(r.soft, abs=1e-6)
    assert radcorr.delta(process, **at, soft_cut=r.soft_cut, soft_frame="recoil").soft == pytest.approx(
        r.soft
    )


def test_the_recoil_frame_is_the_lab_frame_backwards_in_time():
    lab, recoil = (radcorr.delta("ep", **SOFT, soft_cut=0.001, soft_frame=f).soft for f in ("lab", "recoil"))
    assert recoil == pytest.approx(lab, abs=1e-13)


def test_the_pion_threshold_is_warned_of():
    r = radcorr.delta("ep", beam_energy=10, Q2=1, w2_cut=[1.14, 1.16], two_photon="soft")
    assert list(r.causes) == ["", "pion"]


@pytest.mark.parametrize(
    ("process", "options", "message"),
    [
        ("e- e+ > p p~", {}, "not covered"),
        ("p p > p p", {}, "not covered"),
        ("gamma p > gamma p", {}, "not covered"),
        ("gamma gamma > gamma gamma", {}, "not covered"),
        ("gamma e- > gamma mu-", {}, "flavour"),
        ("e- p > mu- p", {}, "flavour"),
        ("ep", {"weak": True}, "weak is not covered"),
        ("emu", {"form_factors": "kelly"}, "form_factors is for a proton"),
        ("emu", {"two_photon": "soft"}, "two_photon is for a proton"),
        ("ep", {"form_factors": "kely"}, "form_factors must be"),
        ("ep", {"form_factors": lambda q2: (2, 1)}, "must be 1"),
        ("ep", {"form_factors": lambda q2: 1}, "must return"),
        ("ep", {"w2_cut": 0.8}, "above the elastic"),
        ("ep", {"w2_cut": 1, "soft_cut": 0.01}, "give the cut once"),
        ("ep", {"w2_cut": 1, "soft_frame": "cm"}, "recoil frame"),
        ("emu", {"polarisation_1": [0, 1.01]}, "cannot be above 1"),
        ("emu", {"polarisation_2": 0.9, "transverse_2": (0.5, 0)}, "cannot be above 1"),
        ("emu", {"transverse_1": 0.5}, "a pair"),
        ("compton", {"transverse_1": (0.5, 0)}, "for a fermion"),
        ("diphoton", {"soft_frame": "recoil"}, "no rest frame"),
        ("e- gamma > e- gamma", {"soft_frame": "lab"}, "no rest frame"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(process, options, message):
    with pytest.raises(radcorr.InputError, match=message):
        radcorr.delta(process, sqrt_s=3, theta=1, **options)


def test_a_scan_takes_cuts_row_by_row_and_records_its_options(tmp_path, capsys):
    (path := tmp_path / "points.csv").write_text("beam_energy,Q2,w2_cut\n2,1,1.0\n3,1,1.1\n")
    assert (
        main(
            ["scan", "ep", "--points", str(path), "--form-factors", "kelly", "--two-photon", "soft", "--json"]
        )
        == 0
    )
    saved = json.loads(capsys.readouterr().out)
    r = radcorr.delta(
        "ep", beam_energy=[2, 3], Q2=1, w2_cut=[1, 1.1], form_factors="kelly", two_photon="soft"
    )
    for name in ("total", "epsilon"):
        assert [row[name] for row in saved["points"]] == pytest.approx(getattr(r, name))
    assert [saved[key] for key in ("w2_cut", "soft_frame", "form_factors")] == [None, "recoil", "kelly"]
    assert saved["constants"]["m_p"] == M


def test_derive_prints_the_born_term(capsys):
    assert main(["derive", "ep", "--part", "born"]) == 0
    assert "GE*GE" in capsys.readouterr().out


def test_the_running_coupling_sums_the_vacuum_polarisation():
    r = radcorr.delta("ep", **SOFT, vacuum="running")
    assert r.vacuum == pytest.approx(abs(1 - radcorr.running_alpha(r.t).total) ** -2 - 1, rel=1e-10)
    running, first = (radcorr.delta("bhabha", sqrt_s=2, theta=2, vacuum=v).vacuum for v in ("running", "all"))
    assert running == pytest.approx(first + 0.75 * first**2, abs=3e-4)

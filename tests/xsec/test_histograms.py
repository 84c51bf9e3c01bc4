import json

import numpy as np
import pandas as pd
import pytest

import radcorr
from tests.xsec.runs import DATA, deviations, muon_pairs, run, run_card

BINS = {
    "theta_1": {"min": "20 deg", "max": "160 deg", "bins": 7},
    "pair_mass": {"edges": [0.2, 1.0, 1.01, 1.02]},
    "energy_2": [0.4, 0.5, 0.51, 0.52],
    "acoplanarity": {"min": 0, "max": np.pi, "bins": 30},
    "=$x": {"observable": lambda p: np.hypot(p[:, 2, 1], p[:, 2, 2]), "min": 0, "max": 0.6, "bins": 6},
    "photon_energy": {"min": "1 MeV", "max": "0.1 GeV", "bins": 4, "log": True},
}


@pytest.fixture(scope="module")
def result():
    return muon_pairs(histograms=BINS)


@pytest.mark.parametrize("name", list(BINS)[:-1])
def test_bins_that_cover_everything_add_up_to_the_total(result, name):
    assert result.histograms[name].born_nb.sum() == pytest.approx(result.born_nb, rel=1e-12)
    assert result.histograms[name].nlo_nb.sum() == pytest.approx(result.nlo_nb, rel=1e-12)


def test_an_edge_at_the_born_value_keeps_it_with_the_soft_photons(result):
    for name, index in (("pair_mass", 2), ("energy_2", 1), ("acoplanarity", 0)):
        assert np.flatnonzero(result.histograms[name].born_nb).tolist() == [index]
    assert result.histograms["energy_2"].nlo_nb[2] == 0


def test_a_bin_is_the_cross_section_with_its_edges_as_cuts():
    histogram = run("muone", beam_energy=150, cuts={"energy_2.min": 1}, histograms={"theta_2": [0.01, 0.02]})
    [found] = histogram.histograms.values()
    alone = run("muone", beam_energy=150, cuts={"energy_2.min": 1, "theta_2": (0.01, 0.02)}, seed=2)
    assert found.born_nb[0] == pytest.approx(alone.born_nb, rel=1e-9)
    assert deviations(found, alone) < 3


def test_histograms_of_listed_observables_leave_the_total_alone():
    assert muon_pairs(histograms={"t_1": [-1, -0.5, 0]}).nlo_nb == pytest.approx(
        muon_pairs().nlo_nb, rel=1e-9
    )


def test_the_photon_angle_needs_a_photon():
    with pytest.warns(radcorr.RadcorrWarning, match="above 0.0051 GeV"):
        result = muon_pairs(histograms={"photon_theta": [0, np.pi], "photon_energy": [0.0051, 1]})
    angle, energy = result.histograms.values()
    assert angle.nlo_nb == pytest.approx(energy.nlo_nb, rel=1e-9)
    with pytest.raises(radcorr.InputError, match="'x' is infinite"):
        muon_pairs(histograms={"x": {"observable": lambda p: p[:, 4, 3] / p[:, 4, 0], "edges": [-1, 1]}})


@pytest.mark.parametrize(
    ("bins", "message"),
    [
        (["theta_1"], "table of names"),
        ({"thetta_1": [0, 1]}, "did you mean 'theta_1'"),
        ({"theta_1": {"min": 0, "max": 1, "bin": 3}}, "did you mean 'bins'"),
        ({"theta_1": {"min": 0}}, "needs min and max"),
        ({"theta_1": {"min": 0, "max": 1, "bins": 10**9}}, "from 1 to 10000"),
        ({"theta_1": {"min": 0, "max": 1, "log": True}}, "non-zero"),
        ({"theta_1": {"edges": [0, 1, 2], "log": True}}, "non-zero"),
        ({"theta_1": {"min": 0, "edges": [0, 1]}}, "either"),
        ({"theta_1": [1, 0]}, "must rise"),
        ({"theta_1": [0, 180]}, "give angles a unit"),
    ],
)
def test_says_what_is_wrong_with_the_bins(bins, message):
    with pytest.raises(radcorr.InputError, match=message):
        muon_pairs(histograms=bins)


def test_saves_csv_and_json(result, tmp_path):
    result.save(tmp_path / "h.csv")
    result.save(tmp_path / "h.json")
    table = pd.read_csv(tmp_path / "h.csv")
    saved = json.loads((tmp_path / "h.json").read_text())
    expected = result.histograms["theta_1"].nlo_error_nb.tolist()
    assert table[table.histogram == "theta_1"].nlo_error_nb.tolist() == pytest.approx(expected, rel=1e-15)
    assert saved["histograms"]["theta_1"]["nlo_error_nb"] == expected
    assert table.nlo_nb[0] == pytest.approx(result.nlo_nb, rel=1e-15)
    assert saved["nlo_nb"] == result.nlo_nb
    assert "'=$x" in set(table.histogram)
    assert json.loads(table.provenance[0])["cuts"] == saved["cuts"] == result.settings["cuts"]


def test_plots_a_ratio_only_where_the_born_term_fills_most_bins(result, tmp_path):
    result.plot(tmp_path / "h.svg")
    assert (tmp_path / "h.svg").read_text().count("<!-- NLO/Born -->") == 2


@pytest.mark.parametrize("card", ["muone_plus_coplanar", "moller_fixed_target"])
def test_saved_events_give_the_cross_section_and_its_histogram(card, tmp_path):
    result = run_card(card, rel_error=1e-3, histograms={"energy_1": [3, 5, 100, 140, 150]})
    result.save_events(tmp_path / "events.npz", 50_000)
    with np.load(tmp_path / "events.npz") as file:
        p, born, nlo, group = (file[name] for name in ("momenta", "born_nb", "nlo_nb", "group"))
    assert np.abs(p[:, :2].sum(axis=1) - p[:, 2:].sum(axis=1)).max() < 1e-9
    assert (np.diff(group) >= 0).all()
    assert born.sum() == pytest.approx(result.born_nb, rel=1e-3)
    assert abs(np.average(p[:, 2, 2] > 0, weights=nlo) - 0.5) < 0.03
    histogram = result.histograms["energy_1"]
    for low, high, expected in zip(histogram.edges, histogram.edges[1:], histogram.nlo_nb, strict=False):
        by_group = np.bincount(group, nlo * (low < p[:, 2, 0]) * (p[:, 2, 0] < high))
        assert abs(by_group.sum() - expected) <= 3 * np.linalg.norm(by_group)


def test_samples_of_the_saved_formats_hold_what_is_written_today(tmp_path):
    axis = {"observable": "theta_1", "edges": [0.5, 1.5, 2.5]}
    result = muon_pairs(histograms={"map": {"x": axis, "y": axis}})
    readers = {"csv": pd.read_csv, "json": lambda path: json.loads(path.read_text())}
    for ending, read in readers.items():
        result.save(tmp_path / f"new.{ending}")
        first, second, third = (set(read(DATA / "formats" / f"xsec-{n}.{ending}")) for n in (1, 2, 3))
        assert first <= second <= third == set(read(tmp_path / f"new.{ending}"))
    for version in (1, 2):
        with np.load(DATA / "formats" / f"events-{version}.npz") as old:
            assert set(old) == {"provenance", *next(result.events())}
            assert json.loads(str(old["provenance"]))["format"] == "radcorr-events"

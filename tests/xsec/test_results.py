"""Histograms of two observables, their covariance, and how other libraries and readers get them."""

import dataclasses

import hist
import mplhep
import numpy as np
import pytest
import uproot
from matplotlib.figure import Figure
from uhi.typing.plottable import PlottableHistogram

import radcorr
from radcorr._xsec.report import as_text
from tests.xsec.runs import muon_pairs, run

COSINE = {"observable": "cos_theta_1", "edges": [-1, -0.5, 0, 0.5, 1]}
MASS = {"observable": "pair_mass", "edges": [0.2, 0.95, 1.01, 1.02]}
BINS = {"cosine": COSINE | {"asymmetry_about": 0}, "mass": MASS, "map": {"x": COSINE, "y": MASS}}


@pytest.fixture(scope="module")
def result():
    return muon_pairs(histograms=BINS, rel_error=1e-3)


def test_a_map_projects_onto_its_axes(result):
    cosine, mass, both = result.histograms.values()
    assert both.nlo_nb.sum(axis=1) == pytest.approx(cosine.nlo_nb, rel=1e-10)
    assert both.nlo_nb.sum(axis=0) == pytest.approx(mass.nlo_nb, rel=1e-10)
    projected = both.covariance().reshape(4, 3, 4, 3).sum(axis=(1, 3))
    assert projected == pytest.approx(cosine.covariance(), rel=1e-5)
    assert both.asymmetry().value == pytest.approx([-1, -1, 1, 1] @ both.nlo_nb / mass.nlo_nb)


def test_the_covariance_adds_up_to_the_error_of_the_total(result):
    cosine = result.histograms["cosine"]
    assert np.diag(cosine.covariance()) == pytest.approx(cosine.nlo_error_nb**2)
    assert cosine.covariance().sum() == pytest.approx(result.nlo_error_nb**2, rel=1e-5)
    assert cosine.variances().sum() > 4 * result.nlo_error_nb**2
    assert result.covariance()[1:5, 1:5] == pytest.approx(cosine.covariance())
    assert result.covariance()[0, 1:5].sum() == pytest.approx(result.nlo_error_nb**2, rel=1e-5)


def test_errors_of_an_asymmetry_and_a_ratio_match_the_scatter_of_seeds():
    rows = []
    for seed in range(20):
        bins = {"cos_theta_1": np.linspace(-1, 1, 41)}
        [h] = run("annihilation", sqrt_s=1, histograms=bins, rel_error=0.1, seed=seed).histograms.values()
        rows.append(np.column_stack([h.asymmetry(), h.asymmetry(0.5), h.ratio_to_born()]))
    values, errors = np.swapaxes(rows, 0, 1)
    ratios = values.std(axis=0, ddof=1) / np.sqrt(np.mean(errors**2, axis=0))
    assert ratios[:2] == pytest.approx(1, abs=0.4)  # 20 seeds give each to 16%
    assert ratios[2:].mean() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("name", ["cosine", "map"])
def test_other_libraries_take_a_histogram_as_it_is(result, name, tmp_path):
    h = result.histograms[name]
    assert isinstance(h, PlottableHistogram)
    with uproot.recreate(tmp_path / "h.root") as file:
        file["nlo"], file["born"] = h, h.at("born")
    with uproot.open(tmp_path / "h.root") as file:
        assert file["born"].values() == pytest.approx(h.born_nb)
        copies = [hist.Hist(h), file["nlo"].to_hist()]
    for copy in copies:
        assert copy.values() == pytest.approx(h.nlo_nb)
        assert copy.variances() == pytest.approx(h.nlo_error_nb**2)
        assert [axis.edges.tolist() for axis in copy.axes] == [axis.edges.tolist() for axis in h.axes]
    panel = Figure().subplots()
    if h.y is None:
        drawn = mplhep.histplot(h, ax=panel)[0].stairs.get_data().values
    else:
        drawn = mplhep.hist2dplot(h, ax=panel, cbar=False).pcolormesh.get_array().T
    assert np.asarray(drawn) == pytest.approx(h.nlo_nb)
    assert panel.get_xlabel() == "cos_theta_1"


def test_a_plot_states_the_physics_and_has_no_empty_panel(result):
    figure = result.plot()
    assert r"20° < $\theta_{\mu^-}$ < 160°" in figure.get_suptitle()
    top, ratio, mass, *maps = figure.axes
    assert (ratio.get_xlabel(), ratio.get_ylabel()) == (r"$\cos\theta_{\mu^-}$", "NLO/Born")
    assert (mass.get_ylabel()[-8:], len(maps)) == ("[nb/GeV]", 4)  # two are colour bars
    assert len({curve.get_linestyle() for curve in top.patches}) == 2
    bars = np.array(ratio.containers[0].lines[2][0].get_segments())[..., 1]
    value, error = result.histograms["cosine"].ratio_to_born()
    assert bars == pytest.approx(np.transpose([value - error, value + error]))


def test_a_histogram_with_no_events_is_named_and_not_drawn():
    figure = muon_pairs(histograms={"pt_1": [5, 6], "pt_2": [0, 1]}, rel_error=1).plot()
    assert (len(figure.axes), figure.get_suptitle().splitlines()[-1]) == (2, "No events in pt_1")


def test_a_plot_takes_the_users_choices(result):
    figure = result.plot(histograms="cosine", title="", size=(3.4, 3), xlim=(0, 1), ylim=(0, 90))
    assert (figure.get_suptitle(), *figure.get_size_inches()) == ("", 3.4, 3)
    assert (*figure.axes[1].get_xlim(), *figure.axes[0].get_ylim()) == (0, 1, 0, 90)
    own = Figure()
    panels = own.subplots(3)
    assert result.plot(histograms=["cosine", "mass"], axes=panels) is own
    assert [len(panel.patches) for panel in panels] == [2, 1, 2]
    with pytest.raises(radcorr.InputError, match="needs 1 axes, or 2 with the ratios"):
        result.plot(histograms="cosine", axes=panels)
    with pytest.raises(radcorr.InputError, match="did you mean 'mass'"):
        result.plot(histograms="mas")


def test_tables_for_a_terminal_and_a_notebook(result):
    value = f"{result.histograms['cosine'].asymmetry().value:.4f}"[:-1]
    assert f"Asymmetry in cosine, NLO   {value}" in as_text(result, with_bins=True)
    assert result._repr_html_().count("<table>") == 4


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_saved_result_loads_as_it_was(result, ending, tmp_path):
    result.save(tmp_path / f"a.{ending}")
    loaded = radcorr.load(tmp_path / f"a.{ending}")
    assert (loaded.settings, loaded.constants, repr(loaded)) == (
        result.settings,
        result.constants,
        repr(result),
    )
    for name, h in result.histograms.items():
        assert loaded.histograms[name].axes == h.axes
        assert np.array_equal(loaded.histograms[name].nlo_error_nb, h.nlo_error_nb)
    with pytest.raises(radcorr.InputError, match="no events"):
        loaded.events()
    if ending == "csv":
        with pytest.raises(radcorr.InputError, match="without its covariance"):
            loaded.covariance()
    else:
        assert loaded.covariance() == pytest.approx(result.covariance())
        loaded.save(tmp_path / "again.json")
        assert (tmp_path / "again.json").read_text() == (tmp_path / "a.json").read_text()


def test_a_higher_order_is_printed_saved_and_drawn(result, tmp_path):
    def raised(part):
        return {
            "resummed_nb": 1.01 * part.nlo_nb,
            "resummed_error_nb": part.nlo_error_nb,
            "theory_error_nb": 1e-3 * part.nlo_nb,
        }

    histograms = {name: dataclasses.replace(h, **raised(h)) for name, h in result.histograms.items()}
    dataclasses.replace(result, **raised(result), histograms=histograms).save(tmp_path / "a.csv")
    loaded = radcorr.load(tmp_path / "a.csv")
    assert loaded.histograms["map"].values() == pytest.approx(1.01 * result.histograms["map"].nlo_nb)
    assert "Resummed/Born" in as_text(loaded, with_bins=True)
    _, ratio, _, to_nlo, *_ = loaded.plot().axes
    assert (ratio.get_ylabel(), to_nlo.get_ylabel()) == ("Ratio to Born", "Resummed/NLO")


@pytest.mark.parametrize(
    ("bins", "message"),
    [
        ({"x": COSINE}, "must have both x and y"),
        ({"x": COSINE, "y": {"edges": [0, 1]}}, "y in the histogram 'h' needs an observable"),
        ({"x": COSINE, "y": [0, 1]}, "y in the histogram 'h' must be a table"),
        ({"x": COSINE, "y": {"observable": "pt_1", "min": 0, "max": 1, "bins": 2501}}, "over 10000 bins"),
        (COSINE | {"asymmetry_about": 0.1}, "asymmetry_about in the histogram 'h' must be an edge"),
    ],
)
def test_says_what_is_wrong_with_a_histogram(bins, message):
    with pytest.raises(radcorr.InputError, match=message):
        muon_pairs(histograms={"h": bins})

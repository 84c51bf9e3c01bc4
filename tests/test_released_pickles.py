"""What release 1.0 pickled opens whole."""

import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import radcorr
from radcorr.dirac import I, dot, epsilon, gamma, gamma5, indices, metric, symbols, vectors

SAMPLE = Path(__file__).parent / "data/formats/objects-1.pickle"
STORED = pickle.loads(SAMPLE.read_bytes())


def load(name):
    return pickle.loads(STORED[name])


def test_an_expression():
    (m, n), (p, q, k), (mu, nu) = symbols("m n"), vectors("p q k"), indices("mu nu")
    expected = I * m * gamma5() * gamma(mu, p) * q(nu) / 3 + dot(p, q) ** 2 * metric(mu, nu)
    assert load("expression") == expected + epsilon(mu, nu, p, q) * gamma(k, line=2)
    assert load("parts")[:6] == [m, I, p, 2 * p - m * q, mu, *indices("a", n)]


def test_a_process_that_has_imported_nothing_opens_them():
    code = "import pickle, sys; print(pickle.loads(pickle.load(open(sys.argv[1], 'rb'))['parts'])[3])"
    done = subprocess.run([sys.executable, "-c", code, SAMPLE], capture_output=True, text=True, check=True)
    assert done.stdout == "(2)*p + (-m)*q\n"


def test_settings():
    assert load("constants") == radcorr.Constants(m_mu="0.1")
    assert load("fit") == radcorr.HadronicFit(k="0.1")
    assert load("table").delta_alpha == (Fraction(3, 1000), 0)
    result = radcorr.delta("emu", sqrt_s=1, t=-0.5, vacuum="all", hadrons=load("table"))
    assert result.vacuum - radcorr.delta("emu", sqrt_s=1, t=-0.5).vacuum == pytest.approx(0.003)


def test_delta():
    stored, now = load("delta"), radcorr.delta("emu", sqrt_s=0.25, theta=[0.5, 1.5], soft_cut=1e-3)
    for name in (name for name in dir(now) if not name.startswith("_") and not callable(getattr(now, name))):
        old, new = getattr(stored, name), getattr(now, name)
        if isinstance(new, np.ndarray) and new.dtype == float:
            assert old == pytest.approx(new, rel=1e-10, abs=1e-12, nan_ok=True), name
        else:
            assert np.array_equal(old, new), name


def test_a_cross_section(tmp_path):
    stored = load("xsec")
    assert stored.histograms["theta_1"].born_nb.sum() == pytest.approx(stored.born_nb, rel=0.02)
    assert sum(block["born_nb"].sum() for block in stored.events()) == pytest.approx(stored.born_nb, rel=0.02)
    stored.save(tmp_path / "again.json")
    assert repr(stored.nlo_nb) in (tmp_path / "again.json").read_text()


def test_results_of_the_loop_tools():
    assert str(load("apart")) == str(radcorr.apart("1/(x*(x+a))", "x"))
    assert load("apart") == radcorr.apart("1/(x*(x+a))", "x")
    assert load("g2").w == radcorr.g2().w
    assert load("g2").diagrams["w"].integrand == radcorr.g2().diagrams["w"].integrand
    assert str(load("integral")) == str(radcorr.integrate("exp(-a*x)", "x"))
    moment = radcorr.oneloop.anomalous_moment
    assert moment(load("vertex")).integrand == moment(radcorr.oneloop.vertex("photon")).integrand

import itertools
import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from coding.algebra import Symbol, Vector, dot
from coding.errors import InputError
from radcorr._cli.main import main
from radcorr._derive.synakh import derivation, reduction
from radcorr._derive.synakh.invariants import M2, eta, k, m2, p1, p2, p3, p4, xi

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.kron(np.diag([1, -1]), np.eye(2)), *(np.kron([[0, 1], [-1, 0]], s) for s in PAULI)])
METRIC = np.array([1, -1, -1, -1])


def derive(capsys, *words):
    assert main(["derive", *words]) == 0
    return capsys.readouterr().out


def test_the_box_template_has_the_papers_size(capsys):
    result = json.loads(derive(capsys, "emu", "--json"))
    assert (result["template_size"], result["nonzero_terms"]) == (160, 110)
    sample = json.loads((Path(__file__).parents[1] / "data/formats/derivation-1.json").read_text())
    born = json.loads(derive(capsys, "emu", "--part", "born", "--json"))
    assert {key: born[key] for key in sample if key != "version"} == {
        k: v for k, v in sample.items() if k != "version"
    }


def test_the_count_depends_on_the_order_of_reduction():
    counts = {len(derivation.box_sum("direct", order)) for order in [(p1, p2, p3, p4), (p3, p1, p4, p2)]}
    assert counts - {110}


def test_the_born_sum_is_the_papers():
    masses, zeta = m2 + M2, eta - xi
    assert derivation.born_sum("direct") == (zeta**2 + eta**2 + 4 * masses * zeta + 2 * masses**2) / 2


@pytest.mark.parametrize(
    "factor", [dot(k, Vector("s")), dot(k, k) * dot(k, p1), dot(k, p1) ** 3, 1 / dot(k, p1)]
)
def test_the_box_drops_no_factor_that_it_does_not_know(factor):
    with pytest.raises(InputError, match="numerator may hold"):
        reduction.integrate_box(factor, reduction.DIRECT_BOX)


def slash(p):
    return np.tensordot(METRIC * p, GAMMA, 1)


def currents(outgoing, incoming, mass, dirac, pauli):
    """ū(out) [F1 γ^μ + F2 iσ^{μν}q_ν/2m] u(in), as [μ, spin out, spin in]."""
    after, before = (
        (slash(p) + mass * np.eye(4))[:, :2] / np.sqrt(p[0] + mass) for p in (outgoing, incoming)
    )
    q = slash(outgoing - incoming)
    return after.conj().T @ GAMMA[0] @ (dirac * GAMMA - pauli * (GAMMA @ q - q @ GAMMA) / (4 * mass)) @ before


@pytest.mark.parametrize(("interference", "heavy"), [("direct", 1.7), ("exchange", 0.6)])
def test_the_vertex_sum_against_explicit_spinors(interference, heavy):
    light, axis, turned = 0.6, np.array([0, 0, 1.3]), 1.3 * np.array([np.sin(0.9), 0, np.cos(0.9)])
    legs = zip((light, light, heavy, heavy), (axis, turned, -axis, -turned), strict=True)
    k1, k2, k3, k4 = (np.array([np.hypot(mass, 1.3), *p]) for mass, p in legs)
    factors = {"F1m": 0.3, "F2m": -0.8, "F1M": 1.1, "F2M": 0.45}
    first, second = currents(k2, k1, light, 1, 0), currents(k4, k3, heavy, 1, 0)
    corrected = sum(
        np.einsum("m,mba,mdc->abcd", METRIC, *pair)
        for pair in [
            (currents(k2, k1, light, factors["F1m"], factors["F2m"]), second),
            (first, currents(k4, k3, heavy, factors["F1M"], factors["F2M"])),
        ]
    )
    born = np.einsum("m,mba,mdc->abcd", METRIC, first, second)
    if interference == "exchange":
        born = -np.einsum(
            "m,mda,mbc->abcd", METRIC, currents(k4, k1, light, 1, 0), currents(k2, k3, light, 1, 0)
        )
    values = {m2: light**2, M2: heavy**2, xi: -METRIC @ (k1 - k2) ** 2}
    values |= {eta: METRIC @ (k1 + k3) ** 2 - 2 * (light**2 + heavy**2)} | {
        Symbol(name): v for name, v in factors.items()
    }
    derived = derivation.vertex_sum(interference).substitute(
        {name: Fraction(v) for name, v in values.items()}
    )
    assert float(derived.as_fraction()) == pytest.approx(np.vdot(born, corrected).real / 16, rel=1e-12)


def test_octal_words_ascend_and_include_the_papers_example(capsys):
    rows = [line for line in derive(capsys, "emu", "--format", "octal").splitlines() if line[0] != "#"]
    assert len(rows) == 160
    assert all(a[:14] < b[:14] for a, b in itertools.pairwise(rows))
    assert [row.split()[-1] for row in rows if row.startswith("0120 0700 0020")] == ["b1*eta*m^2*xi"]


def test_crossing_is_stated(capsys):
    assert "p1 = in1, p2 = -in2, p3 = -out2, p4 = out1" in derive(capsys, "annihilation")
    assert derive(capsys, "bhabha", "--format", "latex").count(r"\begin{align*}") == 2


@pytest.mark.skipif(not shutil.which("form"), reason="needs FORM")
def test_form_reads_the_output(capsys, tmp_path):
    script = derive(capsys, "emu", "--format", "form") + ".end\n"
    (tmp_path / "box.frm").write_text(script)
    output = subprocess.run(
        ["form", "box.frm"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert "Terms in output = 110" in " ".join(output.split())


@pytest.mark.parametrize("words", [[], ["emu", "--codes"], ["e- mu- > e- e-"], ["emu", "--part", "soft"]])
def test_bad_input(capsys, words):
    assert main(["derive", *words]) == 2
    assert capsys.readouterr().err.count("\n") == 1

"""The two-loop coefficient, and each of its steps against a method that shares nothing with it."""

import json
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from flint import arb

import radcorr
from radcorr._cli.main import main
from radcorr._core.precision import flint_at
from radcorr._g2.two_loop.form_factor import form_factor
from radcorr._g2.two_loop.moment import finite_sum
from radcorr._g2.two_loop.quadrature import laurent_by_quadrature
from radcorr._g2.two_loop.recognition import recognised
from radcorr.dirac import Symbol, dot, vectors
from radcorr.oneloop import Family, reduce_by_parts

EPS, PI2, LOG2, ZETA3 = sp.Symbol("eps"), sp.pi**2, sp.log(2), sp.zeta(3)
k, l, p = vectors("k l p")  # noqa: E741
d = Symbol("d")


@pytest.fixture(scope="module")
def moment():
    return radcorr.g2("e", loops=2)


def share(moment, name):
    (found,) = (one for one in moment.diagrams if one.name == name)
    return found


def master(moment, masses):
    (found,) = (one for one in moment.masters if sorted(line[1] for line in one.lines) == masses)
    return found


def sunrise(*masses):
    lines = [dot(q, q) - mass for q, mass in zip((k, l, k + l + p), masses, strict=True)]
    return Family(lines, [k, l], {dot(p, p): 1})


def test_the_coefficient(moment):
    assert moment.exact == sp.Rational(197, 144) + PI2 / 12 - PI2 * LOG2 / 2 + 3 * ZETA3 / 4
    assert moment.two_loop_coefficient == -0.32847896557919378


def test_the_same_steps_give_schwingers_term_at_one_loop():
    (tree,) = radcorr.diagrams("e- gamma > e-")
    (graph,) = radcorr.diagrams("e- gamma > e-", 1, without="mu- tau-", irreducible=True)
    terms = form_factor(graph, tree).terms
    (coefficient,) = reduce_by_parts(terms).apply(terms).values()
    assert (coefficient * 2 / (4 - d)).substitute({d: 4}) * 2 == 1  # the tadpole is 1/ε


def test_the_lepton_loop_is_the_integral_over_the_vacuum_polarisation(moment):
    def weighted(x, y):
        return 2 * (1 - x) * y * (1 - y) * mpmath.log1p(y * (1 - y) * x**2 / (1 - x))

    value = share(moment, "a*b (ba)").value + share(moment, "a*b [ba]").value
    assert value == pytest.approx(float(2 * mpmath.quad(weighted, [0, 1], [0, 0.5], maxdegree=4)), rel=1e-10)


def test_mirror_images_agree_and_loops_with_three_photons_cancel(moment):
    for first, second, sign in (("a*bab", "aba*b", 1), ("a*bba", "abb*a", 1), ("ab (b*a)", "ab (ba*)", -1)):
        assert share(moment, first).finite == sign * share(moment, second).finite != 0
    assert share(moment, "ab*ab").single == 0


def test_poles_that_are_left_raise(moment):
    without_counterterms = tuple(one for one in moment.diagrams if "[" not in one.name)
    with pytest.raises(ArithmeticError, match="single poles"):
        finite_sum(without_counterterms)


def test_the_massive_sunrise_agrees_with_a_mellin_barnes_integral(moment):
    """Three times the finite sunrise with the powers 2, 2, 1 is the plain one in 2 - 2ε dimensions."""

    def integrand(y, eps):
        z = mpmath.mpc(-0.25, y)
        above = [-z, eps - z, 1 + eps + z, 1 + z, 1 + z, 1 - 2 * eps + 2 * z]
        return mpmath.gammaprod(above, [2 + 2 * z, 1 - 2 * eps + z, 1 + eps, 1 + eps]).real / mpmath.pi

    with mpmath.workdps(25):
        step, tiny = mpmath.mpf(1) / 25, mpmath.mpf("1e-9")
        up, down = (
            step * (integrand(0, eps) / 2 + sum(integrand(n * step, eps) for n in range(1, 200)))
            for eps in (tiny, -tiny)
        )
        expected = [(up + down) / 2, (up - down) / (2 * tiny)]
    finite = sunrise(1, 1, 1)(2, 2, 1)
    total = sum(
        -3 * c.sympy().subs("d", 4 - 2 * EPS) * master(moment, [1] * sum(one.powers)).series
        for one, c in reduce_by_parts([finite]).rules[finite].items()
    )
    total = sp.cancel(total)
    found = [total.subs(EPS, 0), total.diff(EPS).subs(EPS, 0)]
    assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-13)


def test_quadrature_agrees_with_the_brackets(moment):
    exact = master(moment, [0, 0, 1])
    with flint_at(240):
        numbers = laurent_by_quadrature(sunrise(0, 0, 1)(1, 1, 1), exact.order, 30)
    assert exact.method == "brackets"
    for n, value in numbers.items():
        assert float(value) == pytest.approx(float(exact.series.coeff(EPS, n)), abs=1e-13)


def test_only_a_short_sum_is_recognised():
    with flint_at(300):
        value = arb(3) / 7 - 5 * arb.pi() ** 2 * arb.const_log2()
        assert recognised(value) == sp.Rational(3, 7) - 5 * PI2 * LOG2
        for other in (value + arb(10) ** -50, arb.pi() ** 4):
            with pytest.raises(ArithmeticError, match="no short sum"):
                recognised(other)


def test_the_command(capsys, tmp_path):
    assert main(["g2", "--loops", "2", "--formulas"]) == 0
    text = capsys.readouterr().out
    assert "-0.467645446093614" in text
    assert "Loops of other leptons are left out" in text
    assert main(["g2", "--loops", "2", "--json", "-o", str(tmp_path / "a.json")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "a.json").read_text())
    assert sum(one["value"] for one in printed["diagrams"]) == pytest.approx(printed["two_loop_coefficient"])
    sample = json.loads((Path(__file__).parents[1] / "data/formats/g2-two-loop-1.json").read_text())
    assert sample.keys() == printed.keys()
    assert [sample[key][0].keys() for key in ("diagrams", "masters")] == [
        printed[key][0].keys() for key in ("diagrams", "masters")
    ]


@pytest.mark.parametrize("extra", ["--boson vector", "--plot a.png", "-o a.csv", "--lepton u", "--loops 3"])
def test_the_command_refuses_what_does_not_apply(extra, capsys):
    assert main(["g2", "--loops", "2", *extra.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize("options", [{"loops": 3}, {"loops": True}, {"loops": 2, "mass": 1}])
def test_bad_arguments(options):
    with pytest.raises(radcorr.InputError, match="loops"):
        radcorr.g2(**options)

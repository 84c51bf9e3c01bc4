"""What `radcorr.feynman` evaluates beyond the brackets."""

import json
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp

from radcorr import InputError, LimitError, feynman
from radcorr._cli.main import main

EPS, Q2 = sp.symbols("eps Q2")
KITE = ["k", "l", "k+p", "l+p", "k-l"]
TRIANGLE = "p.p=s, q.q=-2, (p+q)^2=t"
BOX = "p.p=1, q.q=-2, r.r=-1, p.q=1/2, p.r=0, q.r=1/3"


def by_gauss(integral, powers, at=()):
    """Over the simplex in D = 4, for a one-loop integral with a positive F."""
    count, degree = len(powers), sum(powers) - 2
    nodes, weights = np.polynomial.legendre.leggauss(24)
    axes = np.meshgrid(*[(nodes + 1) / 2] * (count - 1))
    rest, xs, measure = 1, [], np.prod(np.meshgrid(*[weights / 2] * (count - 1)), axis=0)
    for t in axes:
        xs, measure, rest = [*xs, rest * t], measure * rest, rest * (1 - t)
    xs.append(rest)
    u, f = sp.lambdify(integral.parameters, [integral.U, integral.F.subs(at)])(*xs)
    for x, a in zip(xs, powers, strict=True):
        measure = measure * x ** (a - 1)
    return float(mpmath.gammaprod([degree], powers)) * (measure * u ** (degree - 2.0) * f**-degree).sum()


def test_the_kite():
    kite = feynman.from_propagators(KITE, "k,l", "p.p=-Q2")
    series = kite.expand(0)
    assert series.expression == 6 * sp.zeta(3) / Q2
    assert series.checked
    assert "their sum agrees with quadrature" in series.check
    assert kite.solve("Q2=2, D=4", digits=25).value == pytest.approx(3 * float(mpmath.zeta(3)), rel=1e-15)


def test_the_kite_as_a_graph_in_four_dimensions(capsys):
    edges = [part for edge in ("1,3", "1,4", "3,4", "3,2", "4,2") for part in ("--edge", edge)]
    options = ["--legs", "1=p,2=-p", "--where", "p.p=s", "--dimension", "4", "--at", "s=3", "--json"]
    assert main(["integrate", *edges, *options]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(-2 * float(mpmath.zeta(3)))


def test_a_kite_with_a_repeated_line_and_a_factor_outside():
    split = feynman.from_propagators([*KITE, "-k", "p, 2"], "k,l", "p.p=-1").expand(0).expression
    whole = feynman.from_propagators(["k,0,2", *KITE[1:]], "k,l", "p.p=-1").expand(0).expression
    assert sp.expand(5 * split - whole) == 0 != whole


def test_the_limit_of_the_reduction_can_be_set(capsys):
    lines = [part for line in KITE for part in ("--propagator", line)]
    assert main(["integrate", *lines, "--vars", "k,l", "--where", "p.p=-1", "--max-terms", "40"]) == 2
    assert "limit of 40 terms" in capsys.readouterr().err


@pytest.mark.parametrize("powers", [(1, 1, 1), (2, 1, 3)])
def test_a_triangle_with_three_masses(powers):
    lines = list(zip(["k", "2*k+2*p", "k+p+q"], [1, 3, "sqrt(2)"], powers, strict=True))
    triangle = feynman.from_propagators(lines, "k", TRIANGLE)
    result = triangle.solve("s=1, t=-3, D=4")
    assert result.value == pytest.approx(by_gauss(triangle, powers, {"s": 1, "t": -3}), rel=1e-10)
    assert result.checked


def test_a_box_on_the_command_line(capsys):
    lines = ["k,1,2", "k+p,2", "k+p+q,3/2", "k-r,1"]
    options = [part for line in lines for part in ("--propagator", line)]
    assert main(["integrate", *options, "--where", BOX, "--dimension", "4", "--json"]) == 0
    expected = by_gauss(feynman.from_propagators(lines, "k", BOX), (2, 1, 1, 1))
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("lines", "kinematics"),
    [
        (["k", "k+p", "k+p+q", "k-r"], "p.p=0, q.q=0, r.r=0, (p+q)^2=s, (p+r)^2=-1, (p+q+r)^2=0"),
        (["k,1", "k+p,1", "k+p+q,1"], "p.p=0, q.q=0, (p+q)^2=s"),
        (["k,0,2", "k+p", "k+q,0,-1"], "p.p=s, q.q=0, p.q=0"),
    ],
)
def test_poles_and_phases_agree_with_the_brackets(lines, kinematics, monkeypatch):
    integral, found = feynman.from_propagators(lines, "k", kinematics), []
    for easy in (True, False):
        monkeypatch.setattr(integral, "_is_easy_for_brackets", lambda values, easy=easy: easy)
        found.append(integral.expand(0, "s=10"))
    assert ["A0 to D0" in series.check for series in found] == [False, True]
    first, second = ([complex(one.expression.coeff(EPS, -n)) for n in range(3)] for one in found)
    assert first == pytest.approx(second, rel=1e-13)


def test_a_soft_pole_is_an_error_in_four_dimensions_and_a_term_of_the_expansion():
    vertex = feynman.from_propagators(
        ["k", "k+p,1", "k+q,2", "k+r,3"], "k", "p.p=1, q.q=4, p.q=3, r.r=0, p.r=1, q.r=1"
    )
    with pytest.raises(InputError, match="a pole of order 1"):
        vertex.solve("D=4")
    series = vertex.expand(0)
    soft = mpmath.quad(lambda x: 1 / (x**2 + 4 * (1 - x) ** 2 + 6 * x * (1 - x)), [0, 1])
    assert float(series.expression.coeff(EPS, -1)) == pytest.approx(float(-soft / 18), rel=1e-13)
    assert (series.checked, series.checked_digits) == (False, 0)


def test_another_process_evaluates_a_pickled_integral():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).expand(-1))"
    tadpole = pickle.dumps(feynman.from_propagators(["k, 3"]))
    done = subprocess.run([sys.executable, "-c", code], input=tadpole, capture_output=True, check=True)
    assert done.stdout.strip() == b"-9/eps"


def test_what_neither_way_can_do_is_refused():
    triangle = feynman.from_propagators(["k,a", "k+p,b", "k+p+q,c"], "k", TRIANGLE)
    with pytest.raises(InputError, match="C0 and D0 can, at real rational values"):
        triangle.solve()


@pytest.mark.parametrize("power", [10**6, -(10**5), "n"])
def test_a_huge_power_is_refused(power):
    with pytest.raises(LimitError, match="between -10000 and 10000"):
        feynman.from_propagators([("k", 1, power)]).expand(0, "n=1e6" if power == "n" else None)


def test_the_brackets_alone_do_not_load_the_engine():
    code = "from radcorr import feynman; feynman.from_propagators(['k, 3']).expand(0); import sys; "
    subprocess.run([sys.executable, "-c", code + "assert 'coding.algebra' not in sys.modules"], check=True)

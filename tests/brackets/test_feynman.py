"""Feynman integrals, against Feynman-parameter quadrature and textbook formulas."""

import itertools
import pickle
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from mpmath import euler, gamma, log, mpf, pi

import radcorr
from radcorr import InputError, feynman
from radcorr._brackets.method.factoring import nested
from tests.brackets.helper import assert_close, put

EPS = sp.Symbol("eps")
KITE = [(1, 3), (1, 4), (3, 4), (3, 2), (4, 2)]
FOUR_LOOPS = [(1, 2), (1, 3), (3, 2), (3, 4), (4, 2), (4, 5), (5, 2), (5, 2)]


def bubble(m1, m2, a1=1, a2=1, **options):
    return feynman.from_propagators([("k", m1, a1), ("k+p", m2, a2)], "k", {"p.p": "s"}, **options)


def two_point(edges, powers):
    lines = [(*edge, 0, power) for edge, power in zip(edges, powers, strict=True)]
    return feynman.from_graph(lines, {1: "p", 2: "-p"}, "p.p=s")


def bubble_by_quadrature(m1, m2, a1, a2, s, dimension):
    degree = a1 + a2 - mpf(dimension) / 2

    def integrand(x):
        return (
            x ** (a1 - 1) * (1 - x) ** (a2 - 1) * (x * m1**2 + (1 - x) * m2**2 - x * (1 - x) * s) ** -degree
        )

    return gamma(degree) / (gamma(a1) * gamma(a2)) * mpmath.quad(integrand, [0, 0.5, 1])


def g_function(a, b, dimension):
    """The massless bubble at p² = -1 (Chetyrkin and Tkachov)."""
    half = mpf(dimension) / 2
    return (
        gamma(half - a)
        * gamma(half - b)
        * gamma(a + b - half)
        / (gamma(a) * gamma(b) * gamma(2 * half - a - b))
    )


def spanning_trees(edges, xs):
    """Σ over trees of the product of the edges left out."""
    vertices, total = set(itertools.chain(*edges)), 0
    for tree in itertools.combinations(range(len(edges)), len(vertices) - 1):
        reached = {min(vertices)}
        for j in tree * len(tree):
            reached |= set(edges[j]) if reached & set(edges[j]) else set()
        total += sp.Mul(*(x for j, x in enumerate(xs) if j not in tree)) if reached == vertices else 0
    return total


@pytest.mark.parametrize("edges", [FOUR_LOOPS, KITE])
def test_symanzik_polynomials_count_trees(edges):
    integral = two_point(edges, [1] * len(edges))
    xs = integral.parameters
    joined = [tuple(1 if v == 2 else v for v in edge) for edge in edges]
    assert spanning_trees(edges, xs) == integral.U
    assert sp.expand(-sp.Symbol("s") * spanning_trees(joined, xs)) == integral.F
    polynomials = [integral.U, integral.F.subs("s", -1)]
    point = {x: sp.prime(j + 1) for j, x in enumerate(xs)}
    assert [p.subs(point) for p in nested(polynomials, xs)] == [p.subs(point) for p in polynomials]


def test_massless_triangle():
    lines = ["k+p1,0,a1", "k,0,a2", "k-p2,0,a3"]
    result = feynman.from_propagators(lines, "k", "p1^2=0, p2^2=0, (p1+p2)^2=s").solve()
    # With F = -s x1 x3, the Feynman parameters give a Dirichlet integral.
    a1, a2, a3, half = mpf("1.1"), mpf("0.7"), mpf("1.3"), mpf("2.6")
    degree = a1 + a2 + a3 - half
    dirichlet = mpmath.beta(a1 - degree, a3 - degree) * mpmath.beta(a1 + a3 - 2 * degree, a2)
    expected = gamma(degree) / (gamma(a1) * gamma(a2) * gamma(a3)) * dirichlet * 3**-degree
    assert result.checked
    assert_close(put(result.expression, a1=1.1, a2=0.7, a3=1.3, D=5.2, s=-3), expected, 20)


def test_bubble_with_equal_masses_in_each_region():
    result = bubble("m", "m", "a1", "a2").solve()
    assert sorted(len(piece.expression.atoms(sp.hyper)) for piece in result.pieces) == [1, 3]
    for s in (-1, 2, -20):
        expected = bubble_by_quadrature(1, 1, 1.25, 1.5, s, "3.3")
        assert_close(put(result.expression, m=1, s=s, a1=1.25, a2=1.5, D=3.3), expected, 20)


def test_bubble_with_unequal_masses_in_each_region():
    result = bubble("m1", "m2", "a1", "a2").solve()
    assert sorted(str(piece.expression).count("appellf4") for piece in result.pieces) == [2, 2, 3]
    for m1, m2, s in (1, 2, -40), (1, 4, -2), (4, 1, 2):
        formula = put(result.expression, m1=m1, m2=m2, s=s, a1=1.25, a2=1.5, D=3.3)
        assert_close(formula, bubble_by_quadrature(m1, m2, 1.25, 1.5, s, "3.3"), 20)


@pytest.mark.parametrize(
    ("m2", "a1", "s", "dimension"),
    [
        (1, 1, -10, 2),
        (1, 2, -4, 4),
        (1, 2, -30, 4),
        (1, 1, 0, 3),
        (2, 1, -4, 3),
        (2, 1, 6, 3),
        (3, 2, -50, 4),
        (0, 2, -3, 4),
    ],
)
def test_bubble_at_integers_on_boundaries_and_between_regions(m2, a1, s, dimension):
    result = bubble(1, m2, a1, dimension=dimension).solve({"s": s})
    assert_close(result.value, bubble_by_quadrature(1, m2, a1, 1, s, dimension))


def test_four_loops():
    with pytest.warns(radcorr.RadcorrWarning, match="only roughly checked"):  # in seven dimensions
        result = two_point(FOUR_LOOPS, [f"a{j}" for j in range(1, 9)]).solve()
    assert result.checked_digits >= 3
    assert "Sums: 15, brackets: 15, free indices: 0" in result.steps
    powers, dimension = ["1.1", "0.9", "1.2", "0.8", "1.3", "0.7", "1.4", "1.05"], mpf("3.7")
    expected, (*outer, inner) = 1, [mpf(a) for a in powers]
    for parallel, in_series in zip(outer[::-2], [*outer[-2::-2], 0], strict=True):
        expected *= g_function(parallel, inner, dimension)
        inner += parallel - dimension / 2 + in_series
    values = {f"a{j + 1}": a for j, a in enumerate(powers)}
    assert_close(put(result.expression, D=3.7, s=-2, **values), expected * 2**-inner, 20)


@pytest.mark.parametrize("point", [{"t": "-0.003"}, {"t": "-0.5"}])
def test_the_bubble_is_the_one_behind_the_vacuum_polarisation(point):
    t, constants = sp.Rational(point["t"]), radcorr.Constants()
    vacuum = radcorr.delta("emu", sqrt_s="2", digits=25, **point).vacuum
    total = 0
    for mass in map(sp.Rational, (constants.m_e, constants.m_mu, constants.m_tau)):
        at_t, at_zero = (bubble(mass, mass).expand(0, {"s": s}, digits=35).expression for s in (t, 0))
        difference = (at_t - at_zero).coeff(EPS, 0)
        total += sp.Rational(1, 3) - (1 + 2 * mass**2 / t) * difference
    alpha = sp.Rational(constants.alpha)
    assert_close(2 * alpha / (3 * sp.pi) * total, vacuum, 22)


def test_expansion_of_the_massless_bubble_is_exact():
    series = bubble(0, 0).expand(1).expression.subs("s", -1)
    g = sp.EulerGamma
    assert sp.expand(series - (1 / EPS + 2 - g + EPS * (4 - 2 * g + g**2 / 2 - sp.pi**2 / 12))) == 0


@pytest.mark.parametrize(("m2", "s"), [(1, -2), (1, -9), (1, 3), (1, 10), (4, -2), (2, -40), (2, 30)])
def test_expansion_of_the_massive_bubble_as_formula_and_as_numbers(m2, s):
    roots = [x.real for x in mpmath.polyroots([s, 1 - m2**2 - s, m2**2], extraprec=50) if 0 < x.real < 1]

    def logarithm(x):
        return mpmath.conj(log(x + (1 - x) * m2**2 - x * (1 - x) * s))  # m² - i0

    expected = -euler - mpmath.quad(logarithm, [0, *sorted(roots), 1])
    integral = bubble("m", "m" if m2 == 1 else "M")
    values = {"m": 1, "s": s} | ({} if m2 == 1 else {"M": m2})
    numbers = integral.expand(0, values).expression
    assert_close(numbers.coeff(EPS, -1), 1)
    assert_close(numbers.coeff(EPS, 0), expected)
    formula = next(p.expression for p in integral.expand(0).pieces if put(p.region, **values))
    assert_close(put(formula.coeff(EPS, 0), **values), expected)


def test_massless_box():
    lines = ["k", "k+p1", "k+p1+p2", "k+p1+p2+p3"]
    kinematics = "p1^2=0, p2^2=0, p3^2=0, (p1+p2+p3)^2=0, (p1+p2)^2=s, (p2+p3)^2=t"
    series = feynman.from_propagators(lines, "k", kinematics).expand(0, "s=-1,t=-2").expression

    def known(e):
        front = gamma(1 + e) * gamma(1 - e) ** 2 / gamma(1 - 2 * e)
        return front * (2 * (1 + 2**-e) - e**2 * (log(2) ** 2 + pi**2)) / 2

    for k, coefficient in enumerate(mpmath.taylor(known, 0, 2)):
        assert_close(series.coeff(EPS, k - 2), coefficient)


def test_off_shell_triangle_in_four_dimensions():
    triangle = feynman.from_propagators(["k", "k+p", "k-q"], "k", "p^2=-1, q^2=-2, (p+q)^2=-90", dimension=4)
    x, y = mpf(1) / 90, mpf(2) / 90
    expected = -mpmath.quad(lambda t: (log(y / x) + 2 * log(t)) / (y * t**2 + (1 - x - y) * t + x), [0, x, 1])
    assert_close(triangle.solve().value, expected / 90)


def test_scaleless_integrals_and_numerators():
    assert feynman.from_propagators(["k"]).solve().expression == 0
    assert bubble(0, 0).solve("s=0,D=3.5").value == 0
    # -(k + p)² / (m² - k²) is -(m² + s) times the tadpole.
    assert_close(bubble(1, 0, 1, -1).solve("s=-3,D=3").value, 2 * gamma(-0.5))


def test_a_pole_is_no_number():
    for call in (lambda: bubble(1, 1).solve("s=-1,D=4"), bubble("m", "m", dimension=4).solve):
        with pytest.raises(InputError, match="diverges: a pole of order 1"):
            call()


def test_expand_any_closed_form():
    assert feynman.expand("gamma(eps)/(eps+eps^2)", -1) == 1 / EPS**2 - (1 + sp.EulerGamma) / EPS
    series = feynman.expand(sp.hyper([EPS, EPS], [1], sp.Rational(1, 3)), 2)
    assert_close(series.coeff(EPS, 2), mpmath.polylog(2, mpf(1) / 3))
    for formula in ("eps/sin(eps)", "sqrt(eps)", "exp(1/eps)", "log(eps)", "gamma(1/eps)", "eps^eps"):
        with pytest.raises(InputError, match="no Laurent series"):
            feynman.expand(formula)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: feynman.from_propagators([]), "no propagator"),
        (lambda: feynman.from_propagators("k"), "must be a list"),
        (lambda: feynman.from_propagators(["k^2-m^2"]), "sum of vectors"),
        (lambda: feynman.from_propagators(["k,m,1,1"]), "fields"),
        (lambda: feynman.from_propagators(["k"] * 99), "more than 14"),
        (lambda: feynman.from_propagators(["k+l"], "k,l"), "independently"),
        (lambda: feynman.from_propagators(["k", "k+p"]), "no value for p.p"),
        (lambda: feynman.from_propagators(["k", "k+p"], "k", "k.p=1"), "not a scalar product"),
        (lambda: feynman.from_propagators(["k", "k+p"], "k", "p.p=1,p^2=2"), "contradict"),
        (lambda: feynman.from_graph([(1, 2)]), "no loop"),
        (lambda: feynman.from_graph([(1, 1), (2, 2)]), "not connected"),
        (lambda: feynman.from_graph([(1, 2), (1, 2)], {1: "p"}), "add up to zero"),
        (lambda: feynman.from_graph([(1, 2), (1, 2)], {3: "p"}), "no edge touches"),
        (lambda: bubble(0, 0).expand(99), "order"),
        (lambda: two_point(KITE, [1, 1, "a", 1, 1]).solve(), "6-fold series"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("power", "mass"), [(10000, 2), (6001, 3)])
def test_a_tiny_value_behind_a_series_that_cancels_is_not_taken_for_zero(power, mass):
    """At p² = −1 the bubble is ∫dx x^(a−1) [m² x + x(1 − x)]^(1−a) / (a − 1), which is elementary."""
    with mpmath.workdps(30):
        below, above = (mpmath.mpf(x) ** (2 - power) for x in (mass**2, mass**2 + 1))
        expected = (below - above) / ((power - 1) * (power - 2))
    bubble = feynman.from_propagators([("k", "m", power), "k+p"], "k", "p.p=-1")
    for value in (
        bubble.solve({"m": mass, "D": 4}).value,
        mpmath.mpf(bubble.expand(0, {"m": mass}).expression),
    ):
        assert abs(value / expected - 1) < 1e-13


def test_what_release_1_0_pickled_still_works():
    stored = pickle.loads((Path(__file__).parents[1] / "data/formats/feynman-1.pickle").read_bytes())
    now = feynman.from_propagators(["k,m", "k+p"], "k", "p.p=-Q2")
    assert str(stored["integral"]) == str(now)
    assert stored["solved"].steps[:2] == now.solve().steps[:2]
    assert stored["solved"].evaluate("m=1, Q2=2, D=3") == now.solve("m=1, Q2=2, D=3").value
    with pytest.raises(InputError, match="no single value"):
        stored["expanded"].evaluate("m=1, Q2=2")

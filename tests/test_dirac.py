"""Known identities, and the cases in which other programs have slipped."""

import itertools
import math
import pickle
import random
import warnings

import numpy as np
import pytest

from radcorr import InputError, LimitError, RadcorrWarning
from radcorr.dirac import (
    I,
    chisholm,
    contract,
    dirac_equation,
    dot,
    epsilon,
    four,
    gamma,
    gamma5,
    gamma6,
    gamma7,
    hat,
    indices,
    metric,
    simplify,
    slash,
    symbols,
    trace4,
    tracen,
    vectors,
)
from tests.coding.explicit import World

m, n, x = symbols("m n x")
p, q, k = vectors("p q k")
a, b, c, d = indices("a b c d")
mu, nu = indices("mu nu", n)


def test_free_matrices_keep_their_order_before_a_contraction():
    assert contract(gamma(b, a, c, c)) == 4 * gamma(b, a)


@pytest.mark.parametrize("trace", [trace4, tracen])
def test_a_symbol_inside_a_trace(trace):
    slots = indices("f1,...,f8")
    first, second = gamma(*slots), gamma(*slots[:6])
    assert trace(first + x * second) == trace(first) + x * trace(second)
    assert len(trace(first + x * second)) == 105 + 15


def test_gamma5_built_from_epsilon():
    built = I * epsilon(a, b, c, d) * gamma(a, b, c, d) / 24
    other = built.substitute(dict(zip((a, b, c, d), indices("f1,...,f4"), strict=True)))
    assert contract(trace4(built * other)) == 4
    assert contract(trace4(built * gamma5())) == -4  # γ5 = -(i/4!) ε γγγγ, as ε_{0123} = -1


def test_commutators():
    sigma = I * (gamma(a, b) - gamma(b, a)) / 2
    assert trace4(sigma * gamma(a, b)) == -48 * I


def test_the_dimension_stays_until_a_pole_has_been_multiplied():
    finite = (tracen(gamma(mu, p, mu, q)) + 8 * dot(p, q)) / x
    assert finite.substitute({n: 4 - 2 * x}) == 8 * dot(p, q)


def test_gamma5_with_twelve_indices_in_any_order():
    slots = list(indices("f1,...,f12"))
    for seed in range(4):
        world, trace = World(4, seed), trace4(gamma5() * gamma(*slots))
        assert 0 < len(trace) <= 1029
        matrix = np.linalg.multi_dot([world.gamma5, *(world.matrix(slot.name) for slot in slots)])
        assert world.evaluate(trace) == np.trace(matrix) != 0
        random.Random(seed).shuffle(slots)


def test_tracen_refuses_gamma5():
    with pytest.raises(InputError, match="γ5"):
        tracen(gamma6() * gamma(p, q))


def test_contractions_in_open_strings():
    assert contract(gamma(a, p, q, k, a)) == -2 * gamma(k, q, p)
    assert contract(gamma(a, p, q, a)) == 4 * dot(p, q)
    assert contract(gamma(mu, p, q, mu)) == 4 * dot(p, q) + (n - 4) * gamma(p, q)
    assert simplify(gamma(p, q) + gamma(q, p)) == 2 * dot(p, q)


def test_one_lines_contraction_reaches_the_other():
    for first, second in ((1, 2), (2, 1)):
        assert contract(gamma(a, p, b, line=first) * gamma(c, a, b, c, line=second)) == -8 * slash(p, first)


def test_four_dimensions_lie_inside_n():
    assert tracen(gamma(mu, a, mu, a)) == tracen(gamma(a, mu, a, mu)) == 16 * (2 - n)
    assert contract(gamma(a, mu, a, mu)) == 4 * (2 - n)
    assert metric(a, mu) * metric(a, mu) == 4


def test_mixed_indices_in_any_order():
    assert (
        tracen(gamma(a, mu, a, nu)) * metric(mu, nu)
        == tracen(gamma(a, mu, a, nu) * metric(mu, nu))
        == 32 - 16 * n
    )
    for factors in itertools.permutations([metric(a, mu), metric(a, nu), metric(mu, nu)]):
        assert math.prod(factors) == 4
    assert p(a) * q(a) == p(mu) * q(mu) == dot(p, q)


def test_the_parts_of_a_loop_momentum():
    (loop,) = vectors("l", n)
    assert loop(a) * loop(a) == dot(four(loop), loop) == dot(loop, loop) - dot(hat(loop), hat(loop))
    assert metric(hat(mu), hat(nu)) * metric(mu, nu) == n - 4
    assert dot(hat(loop), p) == 0 == hat(loop)(a)
    square = m * loop(a) * loop(a)
    assert square.collect(loop) == {dot(four(loop), four(loop)): m}
    assert str(square) == "m*four(l).four(l)"
    assert square.latex() == r"m \bar{l}^{2}"
    string = square * gamma(four(mu), loop) * gamma5(scheme="hv")
    assert pickle.loads(pickle.dumps(string)) == string


def test_an_index_is_summed_with_its_own_part():
    assert contract(gamma(four(mu), p, mu)) == -2 * slash(p)
    assert tracen(gamma(mu, p, four(mu), q)) == -8 * dot(p, q)
    assert epsilon(mu, four(mu), p, q) == 0


def test_a_tensor_is_listed_with_the_sign_of_its_names():
    second, first = vectors("late2 late1")  # their codes are in the other order
    assert str(epsilon(first, second, a, b)) == "epsilon(late1,late2,a,b)"


def test_dimensions_beyond_64_bits():
    large = [slot for slot in indices("f1,...,f3", 2**30) for _ in range(2)]
    assert math.prod(map(gamma, large)) == 2**90
    with pytest.raises(LimitError, match="one at a time"):
        gamma(*large)


def test_the_anomaly_in_the_scheme_of_t_hooft_and_veltman():
    (loop,), hv = vectors("l", n), gamma5(scheme="hv")
    assert contract(hv * slash(loop) + slash(loop) * hv) == 2 * hv * slash(hat(loop))
    triangle = tracen(hv * gamma(hat(loop), loop - q, a, loop, b, loop + p))
    # By hand: the terms linear in the four-dimensional part cancel, and l̂² Tr(γ5 (−q̸) γ^a γ^b p̸) is left.
    assert triangle == -4 * I * dot(hat(loop), hat(loop)) * epsilon(a, b, p, q)


def test_levi_civita_tensors_keep_the_dimension_of_their_slots():
    slots = indices("f1,...,f4", n)
    assert contract(epsilon(*slots) ** 2) == -n * (n - 1) * (n - 2) * (n - 3)
    assert contract(epsilon(*slots) * epsilon(*map(four, slots))) == -24
    assert contract(epsilon(a, *slots[1:]) ** 2) == -4 * (n - 1) * (n - 2) * (n - 3)
    assert trace4(gamma5() * gamma(*slots)) == -4 * I * epsilon(*slots)


def test_an_anticommuting_gamma5_beyond_four_dimensions():
    string = gamma5() * gamma(mu, a, b, nu, p, q)
    with pytest.warns(RadcorrWarning, match="where the string starts"):
        traces = trace4(string) * metric(mu, nu), trace4(string * metric(mu, nu))
    assert traces[0] == traces[1] == -4 * I * (n - 4) * epsilon(a, b, p, q)


def test_chisholm_brings_no_gamma5_among_matrices_of_more_dimensions():
    lines = gamma5() * gamma(a, p, q, k) * gamma(mu, a, line=2)
    assert trace4(lines, 1) == trace4(lines, 1, contract=False)


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (
            lambda: metric(mu, *indices("f", *symbols("other"))) * gamma(*indices("f", *symbols("other"))),
            "meet in one sum",
        ),
        (lambda: metric(mu, *indices("f", 6)) ** 2, "meet in one sum"),
        (lambda: gamma(mu, four(mu), p, mu), "more than twice"),
        (lambda: gamma5() * gamma(p) * gamma5(scheme="hv"), "two schemes"),
        (lambda: gamma5(scheme="HV"), "scheme of γ5"),
        (lambda: dot(p, q).substitute({p: vectors("l", n)[0]}), "which has more"),
        (lambda: gamma(four(mu)).substitute({four(mu): a}), "on its own"),
        (lambda: dot(k, p).collect(*vectors("k", n)), "does not have n dimensions"),
        (lambda: (metric(a, mu) * metric(a, nu)).form(), "no notation"),
        (lambda: contract(epsilon(mu, p, q, k) * epsilon(nu, p, q, k) * epsilon(a, p, q, k)), "three"),
        (lambda: dirac_equation(gamma5(scheme="hv"), left=(*vectors("l", n), m)), "four-dimensional"),
        (lambda: hat(m), "an index or a vector"),
    ],
)
def test_what_cannot_be_written_is_refused(job, cause):
    with pytest.raises(InputError, match=cause):
        job()


def test_a_new_sum_made_by_a_substitution_keeps_its_dimension():
    first, second = vectors("l1 l2", n)
    assert (first(a) * gamma(b)).substitute({first: second, a: b}) == slash(four(second))
    assert first(a).substitute({a: second}) == dot(four(first), second)


@pytest.mark.parametrize("trace", [trace4, tracen])
@pytest.mark.parametrize(
    ("slots", "unit", "warns"),
    [
        (indices("f1,...,f3", 3), 2, True),
        (indices("f1,...,f5", 3), x, True),
        (indices("f1,...,f5", 5), 4, True),
        (indices("f1,...,f3", n), 2, True),
        ((p, q, k), 2, True),
        (indices("f1,...,f3", 3), 4, False),
        (indices("f1,...,f3", 5), 4, False),
        (indices("f1,...,f3", 2), 2, False),
        ((p, q, p), 2, False),
    ],
)
def test_an_odd_trace_in_an_odd_dimension(trace, slots, unit, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert trace(gamma(*slots, line=2), (1, 2), unit=unit) == 0
    assert ["taken as zero" in str(warning.message) for warning in caught] == [True] * warns


def test_the_coefficient_of_a_product():
    expression = 3 * x + 2 * x * m + 5 * x**2 * m**2 * n
    assert [expression.coefficient(x * m, power) for power in range(3)] == [0, 2, 5 * n]
    assert expression.coefficient(2 * x * m) == 1
    tensors = (
        x * p(a) * epsilon(b, k, q, p) + m * gamma(p, q, k, a) + n * gamma(p, q, k) + gamma(p, k, q) * q(a)
    )
    assert tensors.coefficient(p(a) * epsilon(b, q, k, p)) == -x
    assert tensors.coefficient(gamma(p, q, k)) == n
    assert tensors.coefficient(gamma(p, q, k, a)) == m
    assert tensors.coefficient(gamma(p), 0) == x * p(a) * epsilon(b, k, q, p)
    for wrong in ((x + m, 1), (2, 1), (x, 0.5), (p(a), 2)):
        with pytest.raises(InputError):
            expression.coefficient(*wrong)


def test_gordon_identity():
    sigma_q = I * (gamma(a, q - p) - gamma(q - p, a)) / 2
    assert dirac_equation(2 * m * gamma(a) - (p + q)(a) - I * sigma_q, left=(q, m), right=(p, m)) == 0


def test_two_chiral_lines():
    r, s = vectors("r s")
    lines = gamma7(1) * gamma(p, a, q, b) * gamma7(2) * gamma(r, a, s, b, line=2)
    for options in ({}, {"contract": False}, {"symmetrize": True}):
        assert contract(trace4(lines, (1, 2), **options)) == 64 * dot(p, r) * dot(q, s)


def test_chisholm_between_lines():
    lines = gamma(a, p, q, k) * gamma(a, line=2) + gamma(p, q)
    assert chisholm(lines, 1) == 2 * gamma(p, q, k, line=2) + 2 * gamma(k, q, p, line=2) + gamma(p, q)


def test_the_unit_trace():
    assert tracen((slash(p) + m) * (slash(q) + m), unit=x) == x * (dot(p, q) + m**2)
    assert trace4(m, (1, 2)) == 16 * m


def test_a_symbol_has_no_place_among_matrices():
    assert (x * gamma(p, line=2)).substitute({x: gamma(q)}) == gamma(q) * gamma(p, line=2)
    for expression in (x * gamma(p), x * m):
        with pytest.raises(InputError, match="no place"):
            expression.substitute({x: gamma(q), m: gamma(k)})


@pytest.mark.parametrize("method", ["sympy", "form"])
def test_one_name_of_two_dimensions_is_not_exported(method):
    with pytest.raises(InputError, match="two dimensions"):
        getattr(p(mu) - p(*indices("mu")), method)()

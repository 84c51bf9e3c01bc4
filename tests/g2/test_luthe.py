"""The examples in section 6.2 of T. Luthe's thesis (Bielefeld, 2010). Its integrals lack our 1/(2π)ᵈ."""

import pytest
import sympy

from coding.algebra import (
    I,
    contract,
    dot,
    epsilon,
    gamma,
    gamma5,
    indices,
    metric,
    simplify,
    symbols,
    trace4,
    tracen,
    vectors,
)
from radcorr.oneloop import Integral, feynman_parameters, master_integral, reduce_tensors, shift

d, m, M = symbols("d m M")
k, p = vectors("k p")
a, b, n, u, s, c = indices("alpha beta nu mu sigma lambda", d)
D, PI = sympy.Symbol("d"), sympy.pi
POINT = {D: sympy.Rational(33, 10), **dict(zip(sympy.symbols("m M p.p"), (2, 3, 5), strict=True))}


def test_chisholm_identities():
    assert simplify(gamma(u, a, b, n, u) - (-2 * gamma(n, b, a) + (4 - d) * gamma(a, b, n))) == 0
    expected = (d - 4) * gamma(a, b, n, c) + 2 * gamma(c, a, b, n) + 2 * gamma(n, b, a, c)
    assert simplify(gamma(u, a, b, n, c, u) - expected) == 0


def test_equation_4_4_fails_for_five_matrices():
    string = (a, b, n, s, c)
    difference = simplify(
        contract(gamma(u, *string, u)) + 2 * gamma(*string[::-1]) + (d - 4) * gamma(*string)
    )
    assert difference != 0


def test_traces():
    g = metric
    assert tracen(gamma(a, b, n, u)) == 4 * (-g(a, n) * g(b, u) + g(a, b) * g(u, n) + g(a, u) * g(b, n))
    assert tracen(gamma(a, b, n, u, s)) == 0
    letters = dict(zip("abnusl", (a, b, n, u, s, c), strict=True))

    def products(text):
        slots = [[letters[letter] for letter in word] for word in text.split()]
        return sum(g(*six[:2]) * g(*six[2:4]) * g(*six[4:]) for six in slots)

    minus = products("abluns albuns aubsln anblus anbuls asblun asbnlu")
    plus = products("ablnus ablsun albnus albsun aublns aubnls anbslu asbuln")
    ours = tracen(gamma(a, b, n, u, s, c))
    assert ours == 4 * (plus - minus)


def test_traces_with_gamma5():
    a, b, c, u, n, s = indices("alpha beta lambda mu nu sigma")
    assert trace4(gamma(a, b, c, u) * gamma5()) == -4 * I * epsilon(a, b, c, u)
    expected = (
        -4
        * I
        * (
            metric(a, b) * epsilon(c, u, n, s)
            + metric(b, c) * epsilon(a, u, n, s)
            + metric(u, n) * epsilon(a, b, c, s)
            + metric(n, s) * epsilon(a, b, c, u)
            - metric(a, c) * epsilon(b, u, n, s)
            - metric(u, s) * epsilon(a, b, c, n)
        )
    )
    # Forms of this trace differ by Schouten's identity, so compare values.
    six = vectors("v1,...,v6")
    numbers = [[(3 * i * i + 5 * j**3 + i * j * j) % 11 - 5 for j in range(4)] for i in range(6)]
    found, wanted = (
        side.substitute(dict(zip((a, b, c, u, n, s), six, strict=True))).function(*six)(*numbers)
        for side in (trace4(gamma(a, b, c, u, n, s) * gamma5()), expected)
    )
    assert found == wanted != 0


def test_tensor_integrals():
    below = [(dot(k, k) - m**2, 3)]
    two = reduce_tensors(Integral(k(u) * k(n), below, k))
    assert (two.numerator, two.divisor) == (metric(u, n) * dot(k, k), d)
    four = reduce_tensors(Integral(k(a) * k(b) * k(u) * k(n), below, k))
    metrics = metric(a, b) * metric(u, n) + metric(a, u) * metric(b, n) + metric(a, n) * metric(b, u)
    assert (four.numerator, four.divisor) == (metrics * dot(k, k) ** 2, d * (2 + d))


def assert_gives(integral, expected):
    found = master_integral(reduce_tensors(shift(feynman_parameters(integral)))).sympy() * (2 * PI) ** D
    assert complex(found.subs(POINT)) == pytest.approx(complex(expected.subs(POINT)), rel=1e-13)


def test_momentum_integrals():
    G, i = sympy.gamma, sympy.I
    light, heavy, square, x = sympy.symbols("m M p.p x")
    assert_gives(
        Integral(1, [(dot(k, k) - m**2, 3)], k), -i / 2 * G(3 - D / 2) * PI ** (D / 2) * light ** (D - 6)
    )
    A = light**2 + square
    assert_gives(
        Integral(dot(k, k), [(dot(k, k) - m**2 - 2 * dot(p, k), 3)], k),
        -i / 2 * square * G(3 - D / 2) * PI ** (D / 2) * A ** (D / 2 - 3)
        + i / 2 * G(1 + D / 2) * G(2 - D / 2) / G(D / 2) * PI ** (D / 2) * A ** (D / 2 - 2),
    )
    rest = sympy.Integral(x * (heavy**2 - x * heavy**2 + x * light**2) ** (D / 2 - 3), (x, 0, 1))
    assert_gives(
        Integral(1, [dot(k, k) - M**2, (dot(k, k) - m**2, 2)], k), -i * G(3 - D / 2) * PI ** (D / 2) * rest
    )

"""The worked examples of Synakh's preprint (sections II.2 to II.8), and properties of its encoding."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import add_all, dot, gamma, indices, metric, symbols, trace4, vectors
from coding.algebra.octal import MonomialCode, ResultCode, read_word, word_text
from coding.algebra.template import Template
from coding.errors import InputError

p1, p2, p3, p4, k = vectors("p1 p2 p3 p4 k")
rho, sigma, tau = indices("rho sigma tau")
m, M, xi, eta, b1, b2, Y, N2 = symbols("m M xi eta b1 b2 Y N2")
SLOTS = {p1: 0o01, p2: 0o02, p3: 0o03, p4: 0o04, k: 0o05, rho: 0o10, sigma: 0o20, tau: 0o30}
CODE = MonomialCode(SLOTS, (m**2, M**2))
RESULTS = ResultCode({xi: 1, eta: 2}, {b1: 0o07, b2: 0o13}, {Y: 0o01, N2: 0o16, M**2: 0o17, m**2: 0o20})
SEEDED = settings(derandomize=True, deadline=None, max_examples=60)


def texts(expression):
    return [word_text(word) for word in CODE.encode(expression)]


def pairs(text):
    return CODE.decode_pairs(read_word(text))


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (gamma(p1, tau, p2, sigma, p1, rho), "000 0130 0220 0110"),
        (-(m**2) * gamma(tau, sigma, p1, rho), "201 3020 0110 0000"),
    ],
)
def test_the_papers_matrix_monomials(term, text):
    assert texts(term) == [text]
    assert CODE.decode_matrices(read_word(text)) == term


@pytest.mark.parametrize(
    ("pair", "address"), [(dot(p1, p2), "0201"), (p4(tau), "3004"), (metric(rho, sigma), "2010")]
)
def test_the_papers_pairs(pair, address):
    assert texts(pair) == [f"000 {address} 0000 0000"]


def test_the_papers_trace():
    # Synakh's 15 cells are not collected, so p3 stands in for the second p1 to keep them apart.
    cells = [
        pairs(text).substitute({p3: p1}) for text in texts(trace4(gamma(p1, tau, p2, sigma, p3, rho), unit=1))
    ]
    assert len(cells) == 15
    assert pairs("000 3001 2002 1001") in cells
    # Its eq. (4) prints the next two with the signs exchanged: Tr abcd = a·b c·d + b·c a·d - a·c b·d.
    assert -pairs("200 3002 2001 1001") in cells
    assert -pairs("000 0201 3020 1001") in cells
    assert add_all(cells) == trace4(CODE.decode_matrices(read_word("000 0130 0220 0110")), unit=1)


def test_the_papers_products():
    assert texts(pairs("000 2005 1003 3002") * pairs("000 3001 2002 1004")) == ["000 0502 0403 0201"]
    product = pairs("000 0201 3004 2010") * pairs("201 3003 2010 0000")
    assert product == -4 * m**2 * dot(p2, p1) * dot(p4, p3) == pairs("221 0201 0403 0000")
    assert texts(product) == ["221 0403 0201 0000"]


@pytest.mark.parametrize(
    ("monomial", "text"),
    [
        (xi * N2 * M**2, "0010 0000 1617"),
        (xi * eta * b1 * m**2, "0120 0700 0020"),
        (b2 * m**6, "0000 1320 2020"),
    ],
)
def test_the_papers_result_monomials(monomial, text):
    assert word_text(RESULTS.encode(monomial), order=False) == text
    assert RESULTS.decode(read_word(text)) == monomial


def test_the_papers_product_of_results():
    product = RESULTS.decode(read_word("0010 0000 0020")) * RESULTS.decode(read_word("0020 0700 0017"))
    assert RESULTS.encode(product) == read_word("0120 0700 1720")


@SEEDED
@given(st.lists(st.sampled_from(list(SLOTS)), max_size=6, unique=True), st.integers(-9, 9), st.integers(0, 3))
def test_matrix_words_round_trip(slots, coefficient, masses):
    term = coefficient * m ** (2 * (masses & 1)) * M ** (masses & 2) * gamma(*slots)
    words = [read_word(text) for text in texts(term)]
    assert all(word < 2**45 for word in words)
    assert add_all(map(CODE.decode_matrices, words)) == term


@SEEDED
@given(st.permutations(list(SLOTS)))
def test_pair_words_round_trip_with_the_higher_code_first(slots):
    trace = trace4(gamma(*slots[:6]))
    assert add_all(map(pairs, texts(trace))) == trace
    assert all(address[:2] > address[2:] for text in texts(trace) for address in text.split()[1:])


@SEEDED
@given(
    st.lists(st.sampled_from([xi, eta]), max_size=3),
    st.lists(st.sampled_from([b1, b2]), max_size=1),
    st.lists(st.sampled_from([Y, N2, m**2, M**2]), max_size=3),
)
def test_result_words_round_trip(invariants, boxes, others):
    monomial = m**0
    for factor in invariants + boxes + others:
        monomial *= factor
    assert RESULTS.decode(RESULTS.encode(monomial)) == monomial


@pytest.mark.parametrize(
    "term", [m, m**4, xi, dot(p1, p2) ** 4, gamma(p1) / 2, gamma(p1) * p2(rho), gamma(*SLOTS)]
)
def test_a_term_that_does_not_fit_is_refused(term):
    with pytest.raises(InputError):
        CODE.encode(term)


@pytest.mark.parametrize("monomial", [xi**4, b1 * b2, m, 1 / xi, 2 * xi, xi + eta])
def test_a_monomial_that_does_not_fit_is_refused(monomial):
    with pytest.raises(InputError):
        RESULTS.encode(monomial)


@pytest.mark.parametrize(
    "text", ["", "0008 0000 0000", "100 0000 0000 0000", "000 0700 0000 0000", "0100 0000 0000"]
)
def test_a_word_without_meaning_is_refused(text):
    with pytest.raises(InputError):
        pairs(text)


def test_a_template_collects_exactly_in_the_order_of_the_words():
    template = Template([xi * b1, m**2 * b1, Y, eta * b1], key=RESULTS.encode)
    assert template.monomials == (Y, m**2 * b1, xi * b1, eta * b1)
    template.collect(b1 * (xi + m**2) / 3).collect(Y * 10**30 - b1 * xi / 3).collect(0)
    assert template.coefficients == (10**30, Fraction(1, 3), 0, 0)
    assert list(template.nonzero()) == [(Y, 10**30), (m**2 * b1, Fraction(1, 3))]
    assert template.expression() == 10**30 * Y + m**2 * b1 / 3


def test_a_monomial_outside_the_template_is_refused_and_changes_nothing():
    template = Template([1, xi]).collect(2 + xi)
    with pytest.raises(InputError, match="eta is not in the template"):
        template.collect(xi + 5 * eta)
    assert template.coefficients == (2, 1)


@pytest.mark.parametrize("monomials", [[xi, xi], [2 * xi], [xi + eta], [0]])
def test_a_template_takes_only_different_monomials(monomials):
    with pytest.raises(InputError):
        Template(monomials)

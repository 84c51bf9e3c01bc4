from coding.algebra import add_all, as_expression, indices, metric
from radcorr._derive import radiative as derivation
from radcorr._derive.radiative import k, k1, k2, k3, p1, p2, p3, p4

KAPPAS = {p1: k1, p2: k2, p3: k3, p4: k1 + k3 - k2}


def longitudinal(mu, nu):
    """k for the amplitude's polarisation; that of the conjugate stays a free index."""
    return k(mu) * metric(nu, *indices("rho"))


def over_a_common_denominator(terms):
    """Σ term/(κi κj), times the square of each κ."""

    def others(leg):
        product = as_expression(1)
        for vector, kappa in KAPPAS.items():
            product *= 1 if vector == leg else kappa
        return product

    return add_all([term * others(i) * others(j) for (i, j), term in terms.items()])


def test_ward_identity_of_one_line():
    assert derivation.one_line() != 0
    assert derivation.one_line(longitudinal) == 0


def test_ward_identity_of_two_lines():
    terms = derivation.between_legs("two_lines", longitudinal)
    assert all(term != 0 for term in terms.values())
    assert over_a_common_denominator(terms) == 0


def test_ward_identity_of_the_exchange_holds_for_each_line():
    terms = derivation.between_legs("exchange", longitudinal)
    assert all(term != 0 for term in terms.values())
    for line in ((p1, p2), (p3, p4)):
        for leg in KAPPAS:
            assert over_a_common_denominator({(i, leg): terms[i, leg] for i in line}) == 0

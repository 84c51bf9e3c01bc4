import pytest

from coding.errors import InputError
from radcorr._g2.projector import projected
from radcorr._g2.rules import m, mu, p, q
from radcorr.dirac import dot, gamma


def test_the_projector_finds_the_pauli_term_alone():
    """iσ^μν q_ν/2m = −[γ^μ, q̸]/4m has F2 = 1, and γ^μ has none."""
    assert projected(gamma(mu) - 3 * (gamma(mu, q) - gamma(q, mu)) / (4 * m)) == 3


@pytest.mark.parametrize("divisor", [dot(q, q), dot(p, q) + m**2])
def test_a_vertex_that_is_divided_by_the_photon_momentum_is_refused(divisor):
    with pytest.raises(InputError, match="polynomial in q"):
        projected(gamma(mu) / divisor)

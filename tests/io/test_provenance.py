"""The header of saved results."""

from radcorr import Constants
from radcorr._io.provenance import provenance

OPTIONAL = {"gamma_z", "m_p", "mu_p"}


def test_constants_that_a_result_does_not_use_are_recorded_only_if_changed():
    def optional(constants, **settings):
        return OPTIONAL & provenance("scan", 1, constants, **settings)["constants"].keys()

    assert optional(Constants(), process="e- mu- > e- mu-") == set()
    assert optional(Constants(), process="e- p > e- p") == {"m_p", "mu_p"}
    assert optional(Constants(), process="e- e- > e- e-", weak=True) == {"gamma_z"}
    assert optional(Constants(m_p=1), process="e- mu- > e- mu-") == {"m_p"}

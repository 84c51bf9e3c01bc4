"""No part of the rate may hide in weights that a run seldom meets. benchmarks/xsec.py compares seeds."""

import numpy as np
import pytest

import radcorr
from radcorr._sampling import grid, sequences
from tests.xsec.runs import run, run_card


def test_finds_the_hard_photons_that_are_coplanar_by_chance():
    """They have a tiny Q², and are 1e-4 of the rate."""
    result = run_card("muone_plus_coplanar", process="mu- e- > mu- e-", rel_error=2e-5)
    assert abs(result.nlo_nb - 222854.5) < 3 * np.hypot(result.nlo_error_nb, 1.0)


@pytest.mark.parametrize(
    "cuts",
    [{"energy_2": (10, 10.05)}, {"energy_2.min": 1, "theta_2": (0.02, 0.0201), "acoplanarity.max": 1e-3}],
)
def test_no_few_weights_dominate_in_a_narrow_window(cuts):
    integrand = run("muone", beam_energy=150, cuts=cuts, rel_error=1)._source.integrand
    weights = [
        integrand.accepted_weights(sector, uniform).sum(axis=0)
        for sector in range(len(integrand.sectors))
        for uniform in sequences.blocks((7,), 0, 1 << 17, 4)
    ]
    assert grid.effective_events(np.hstack(weights) ** 2) > 40  # what a run asks for before it stops


def test_warns_if_it_must_stop_while_a_few_events_make_the_error():
    with pytest.warns(radcorr.RadcorrWarning) as caught:
        result = run("annihilation", sqrt_s=1, cuts={"theta_1": (1, 1 + 1e-6)}, time_limit=1e-3)
    assert "few events" in str(caught[-1].message)
    assert result.warnings[-1]["cause"] == "rare_events"

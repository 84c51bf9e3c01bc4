"""From the sums of a finished run to the numbers of its result."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from radcorr._sampling.estimate import Estimate, joint_fluctuations
from radcorr._sampling.replicas import Replicas
from radcorr._sampling.run import Run
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.binning import Binning
from radcorr._xsec.corrections import BORN, VIRTUAL
from radcorr._xsec.histogram import Axis
from radcorr._xsec.observables import unit_of
from radcorr._xsec.result import split_tallies
from radcorr._xsec.two_body import TwoBody

_FEWEST_EVENTS = 10  # behind the error, below which a run warns


def estimates_of(
    two_body: TwoBody, run: Run, halves: Sequence[Replicas], status: str, rounding: float
) -> tuple[dict[str, Estimate], dict[str, str]]:
    """The tallies of each order, and the doubts about them by cause. A second of `halves` is beyond NLO."""
    born, virtual = two_body.estimate(BORN), two_body.estimate(VIRTUAL)
    nlo, doubts = virtual + Estimate.of(halves[0], "one_photon").first(len(born.values)), {}
    if rounding > 0.1 * nlo.errors[0]:
        doubts["rounding"] = (
            f"the cuts accept events at the limit of float64; the error includes {rounding:.2g} nb for that"
        )
        nlo += Estimate(0 * nlo.values, rounding * np.abs(nlo.values / nlo.values[0]))
    estimates = {"born": born, "nlo": nlo}
    if halves[1:]:
        estimates["resummed"] = nlo + Estimate.of(halves[1], "resummed").first(len(born.values))
    best = estimates.get("resummed", nlo)
    if status != "converged" and (reached := best.errors[0] / abs(best.values[0])) > run.rel_error:
        cause = "was interrupted" if status == "interrupted" else "reached its time limit"
        doubts[status] = f"the run {cause} at a relative error of {reached:.2g}, short of {run.rel_error:.2g}"
    if run.replicas.events_behind_error < _FEWEST_EVENTS:
        doubts["rare_events"] = (
            "the error rests on a few events of large weight, and may be too small; "
            "run longer, or widen the narrowest cut"
        )
    return estimates, doubts


def assembled(
    analysis: Analysis, estimates: Mapping[str, Estimate], theory_error: Any = None
) -> dict[str, Any]:
    """The numbers of a `CrossSection`, from the tally of each order."""

    def axis(binning: Binning) -> Axis:
        name = binning.described()["observable"]
        unit = "" if callable(binning.observable) else unit_of(analysis.detector.kind(name))
        return Axis(name, unit, binning.log, np.array(binning.edges))

    tallies = {f"{order}_nb": estimate.values for order, estimate in estimates.items()}
    tallies |= {f"{order}_error_nb": estimate.errors for order, estimate in estimates.items()}
    if theory_error is not None:
        tallies["theory_error_nb"] = np.atleast_1d(theory_error)
    axes = {binning.name: [*map(axis, binning.axes)] for binning in analysis.binnings}
    asymmetries = {binning.name: binning.asymmetry_about for binning in analysis.binnings}
    return split_tallies(tallies, joint_fluctuations(estimates), axes, asymmetries)

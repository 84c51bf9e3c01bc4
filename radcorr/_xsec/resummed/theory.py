"""What the resummed cross section still leaves out: its estimate, and the warnings that remain."""

from collections.abc import Mapping

import numpy as np

from radcorr._kinematics.events import PHOTON, minkowski_product
from radcorr._sampling.estimate import Estimate
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict
from radcorr._xsec import probes
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.resummed.weights import coulomb_parameters
from radcorr._xsec.two_body import Corrections

_ANGLES = 64
_SINGLE_LOGARITHM, _HARD_LOOP, _SUBLEADING = 12.0, 3.0, 0.1  # the coefficients of docs/resummation.md


def nearly_real_exchange(integrand: Integrand) -> float:
    """In nb, the accepted events whose photon takes half of a beam's energy and leaves |t| below 10 m²."""
    collision, rate = integrand.analysis.collision, 0.0
    for sector, uniform in probes.trials(integrand) if collision.process.family != "photons" else ():
        momenta, weights = integrand.events(sector, uniform)[0]
        transfers = (momenta[a] - momenta[b] for a in (0, 1) for b in (2, 3))
        least = np.min([abs(minkowski_product(q, q)) for q in transfers], axis=0)
        taken = np.maximum(*(minkowski_product(momenta[PHOTON], beam) for beam in momenta[:2]))
        chosen = (least < 10 * min(collision.masses) ** 2) & (2 * taken > minkowski_product(*momenta[:2]))
        rate += weights[chosen & integrand.analysis.accepts(momenta)].sum() / len(weights)
    return rate


def theory_error(
    integrand: Integrand, corrections: Corrections, spans: np.ndarray, estimates: Mapping[str, Estimate]
) -> np.ndarray:
    """A tally, in nb. B and the vacuum polarisation are means over the accepted Born events, if any."""
    born, nlo, resummed = (estimates[order].values for order in ("born", "nlo", "resummed"))
    spans = spans if len(spans) else np.array([[-1.0, 1.0]])
    logits = (spans[:, :1] + np.diff(spans) * (np.arange(_ANGLES) + 0.5) / _ANGLES).ravel()
    rates = corrections.at(logits)[0] * np.repeat(np.diff(spans), _ANGLES)
    slope, vacuum = (
        np.average(values, weights=rates)
        for values in (corrections.slope(logits), corrections.delta(logits).vacuum ** 2)
    )
    coupling = float(corrections.collision.constants.alpha) / np.pi
    lightest = min(mass for mass in corrections.collision.masses if mass)
    logarithm = min(2 * np.log(corrections.collision.sqrt_s / lightest), 1 + slope / (2 * coupling))
    terms = [
        coupling**2 * _SINGLE_LOGARITHM * logarithm * resummed,
        coupling * _HARD_LOOP * (resummed - born),
        _SUBLEADING * (resummed - nlo),
        0.75 * vacuum * resummed * (corrections.options["vacuum"] != "running"),
        nearly_real_exchange(integrand) / (abs(resummed[0]) or 1) * resummed,
    ]
    return np.linalg.norm(terms, axis=0)


def drop_what_is_summed(verdict: Verdict, corrections: Corrections) -> None:
    collision = corrections.collision
    if coulomb_parameters(collision, collision.sqrt_s, collision.sqrt_s):
        del verdict.counts[Cause.COULOMB]
    del verdict.counts[Cause.LARGE_LOGARITHM], verdict.counts[Cause.NEGATIVE]

"""What the resummed cross section still leaves out: its estimate, and the warnings that remain."""

import numpy as np

from radcorr._kinematics.events import PHOTON, minkowski_product
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict
from radcorr._xsec import probes
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.events import EventSource
from radcorr._xsec.resummed.weights import coulomb_parameters

_ANGLES = 64
_SINGLE_LOGARITHM, _HARD_LOOP, _SUBLEADING = 12.0, 3.0, 0.1  # the coefficients of docs/resummation.md


def _exchange_is_nearly_real(momenta: np.ndarray, lightest: float) -> np.ndarray:
    """Whether the photon takes half of a beam's energy, and leaves |t| below 10 m²."""
    transfers = (momenta[a] - momenta[b] for a in (0, 1) for b in (2, 3))
    least = np.min([abs(minkowski_product(q, q)) for q in transfers], axis=0)
    taken = np.maximum(*(minkowski_product(momenta[PHOTON], beam) for beam in momenta[:2]))
    return (least < 10 * lightest**2) & (2 * taken > minkowski_product(*momenta[:2]))


def theory_error(run: EventSource, born: np.ndarray, nlo: np.ndarray, resummed: np.ndarray) -> np.ndarray:
    """A tally, in nb. B and the vacuum polarisation are means over the accepted Born events, if any."""
    corrections, collision = run.corrections, run.corrections.collision
    logits, rates = corrections.born_sample(run.spans if len(run.spans) else np.array([[-1.0, 1.0]]), _ANGLES)
    delta = corrections.delta(logits)
    slope = np.average(corrections.slope(logits, delta.soft), weights=rates)
    vacuum = np.average(delta.vacuum**2, weights=rates)
    coupling = float(collision.constants.alpha) / np.pi
    lightest, nearly_real = min(mass for mass in collision.masses if mass), 0.0
    logarithm = min(2 * np.log(collision.sqrt_s / lightest), 1 + slope / (2 * coupling))
    if collision.process.family != "photons":
        nearly_real = probes.accepted_rate(run.integrand, lambda p: _exchange_is_nearly_real(p, lightest))
    terms = [
        coupling**2 * _SINGLE_LOGARITHM * logarithm * resummed,
        coupling * _HARD_LOOP * (resummed - born),
        _SUBLEADING * (resummed - nlo),
        0.75 * vacuum * resummed * (corrections.options.vacuum != "running"),
        nearly_real / (abs(resummed[0]) or 1) * resummed,
    ]
    return np.linalg.norm(terms, axis=0)


def drop_what_is_summed(verdict: Verdict, corrections: Corrections) -> None:
    collision = corrections.collision
    if coulomb_parameters(collision, collision.sqrt_s, collision.sqrt_s):
        del verdict.counts[Cause.COULOMB]
    del verdict.counts[Cause.LARGE_LOGARITHM], verdict.counts[Cause.NEGATIVE]

"""The rules of `_validity` for a whole cross section: each cause is weighed by the rate that it touches."""

import dataclasses
import functools
from collections.abc import Iterator

import numpy as np

from radcorr._kinematics.events import PHOTON, minkowski_product
from radcorr._model.process import Line
from radcorr._validity import rules
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict
from radcorr._xsec import probes
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.dynamics import Dynamics, transfer_name
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.sector import Sector

_SHARE = 0.03  # of the rate, which a cause must touch
_INELASTIC_SHARE = 1e-3  # of the Born term
_ANGLES = 256
# The others depend on δ's cut, which is technical.
_OF_THE_BORN_TERM = (Cause.COULOMB, Cause.MISSING_Z, Cause.TABLE_GAP, Cause.FIT_REACH, Cause.RESONANCE)
_LOOSEN = "loosen the cuts that limit the photon's energy or ask for so soft a photon"
_WIDEST_LOGIT = 24
_TYPICAL_CORRECTION = 0.3


def _judge_born_term(verdict: Verdict, corrections: Corrections, spans: np.ndarray) -> None:
    logits, rates = corrections.born_sample(spans, _ANGLES)
    bits = corrections.delta(logits)._cause_bits
    for cause in _OF_THE_BORN_TERM:
        verdict.add(cause, rates[bits & cause.bit != 0].sum() > _SHARE * rates.sum())
    if corrections.options.weak:
        verdict.add(Cause.TREE_LEVEL_Z, rates[_lacks_loops(corrections, logits)].sum() > _SHARE * rates.sum())


def _lacks_loops(corrections: Corrections, logits: np.ndarray) -> np.ndarray:
    """Where the Z is so strong that its missing corrections matter."""
    collision, constants = corrections.collision.in_cm_frame, corrections.collision.constants
    transfers = [*_exchanged(corrections.dynamics, None, collision.two_body_events(logits))]
    m_z, g_fermi, alpha = (float(x) for x in (constants.m_z, constants.g_fermi, constants.alpha))
    return rules.tree_level_z(transfers, m_z, g_fermi, alpha, _TYPICAL_CORRECTION)


def _exchanged(dynamics: Dynamics, emitter: Line | None, momenta: np.ndarray) -> Iterator[np.ndarray]:
    """The q² of the photon in each diagram: that of the line which does not emit, or else the smaller."""
    transfers = dynamics.arguments(momenta)
    for lines in dynamics.process.channels:
        values = [transfers[transfer_name(line)] for line in lines if line != emitter]
        yield np.where(abs(values[0]) < abs(values[-1]), values[0], values[-1])


def _findings(sector: Sector, points: np.ndarray, corrections: Corrections) -> np.ndarray:
    """For events with a photon: whether the Coulomb term matters, whether the Z does, and B ln(E/k)."""
    collision = sector.collision.in_cm_frame
    (real, _), (bare, _), _ = dataclasses.replace(sector, collision=collision).events(points[:4])
    constants, masses = collision.constants, collision.masses
    alpha = float(constants.alpha)
    cosh = np.full(points.shape[1], np.inf)
    for i in (i for i in (0, 2) if masses[i] * masses[i + 1]):
        cosh = np.minimum(cosh, minkowski_product(real[i], real[i + 1]) / masses[i] / masses[i + 1])
    transfers = [*_exchanged(corrections.dynamics, sector.peak.line, real)] or [np.zeros(len(cosh))]
    logits = collision.logits(bare).clip(-_WIDEST_LOGIT, _WIDEST_LOGIT)
    slope = corrections.slope(logits, corrections.without_box.delta(logits).soft)
    return np.array(
        [
            rules.coulomb(np.sqrt((1 - cosh**-2).clip(0)), alpha),
            rules.missing_z(transfers, float(constants.m_z), float(constants.g_fermi), alpha),
            slope * np.log(collision.largest_photon_energy / real[PHOTON, 0]),
        ]
    )


def _judge_photons(verdict: Verdict, corrections: Corrections, integrand: Integrand) -> None:
    rates, findings = [], []
    for sector, uniform in probes.trials(integrand):
        weights = integrand.accepted_weights(sector, uniform)[0]
        points = integrand.points(sector, uniform[:, weights > 0])[0]
        rates.append(weights[weights > 0])
        findings.append(_findings(integrand.sectors[sector], points, corrections))
    weights, found = np.hstack(rates), np.hstack(findings)
    if not len(weights):
        return
    coulomb, z, mean = np.average(found, axis=1, weights=weights)
    verdict.add(Cause.COULOMB, coulomb > _SHARE)
    verdict.add(Cause.MISSING_Z, z > _SHARE)
    # Photons are flat in ln k, so this is the exponent of the softest that pass.
    exponent = mean + np.sqrt(3 * np.average((found[2] - mean) ** 2, weights=weights))
    verdict.add(Cause.LARGE_LOGARITHM, rules.large_logarithm(exponent, 1 - exponent))


def _beyond_pion(analysis: Analysis, momenta: np.ndarray) -> np.ndarray:
    """Whether the proton and the photon have the mass to make a pion, unless it has joined the lepton."""
    leg = analysis.collision.process.flavours.index("p", 2)
    seen, mass = analysis.assignments(momenta)[0].momenta, analysis.collision.masses[leg]
    return rules.above_pion(minkowski_product(seen[leg], seen[PHOTON]) / mass, mass)


def judged(integrand: Integrand, corrections: Corrections, spans: np.ndarray, born: float) -> Verdict:
    """What is known before the run. `spans` are those of the two-body events that pass the cuts."""
    verdict = Verdict(remedies=dict.fromkeys((Cause.LARGE_LOGARITHM, Cause.NEGATIVE), _LOOSEN))
    if corrections.collision.process.family == "proton":
        verdict.remedies[Cause.PION] = "tighten the cut on the lepton's energy, or subtract those events"
        inelastic = probes.accepted_rate(integrand, functools.partial(_beyond_pion, integrand.analysis))
        verdict.add(Cause.PION, inelastic > _INELASTIC_SHARE * born)
    if len(spans):
        _judge_born_term(verdict, corrections, spans)
    else:
        verdict.add(Cause.LEADING_ORDER)
        _judge_photons(verdict, corrections, integrand)
    return verdict


def judge_veto(verdict: Verdict, born: float, nlo: float) -> None:
    """What the cuts take from the Born term is the exponent of the logarithm."""
    if nlo < 0:
        verdict.add(Cause.NEGATIVE)
    elif nlo < born:
        verdict.add(Cause.LARGE_LOGARITHM, rules.large_logarithm(1 - nlo / born, nlo / born))

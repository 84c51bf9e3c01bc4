"""Trial events that show whether the cuts leave a finite cross section that float64 can deliver."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterator

import numpy as np

from coding.errors import InputError
from radcorr._sampling import sequences
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.sector import VARIABLES

_SHIFT = 1e-13
_VERY_SOFT = 1e-3  # the energy variable of a photon with about 1e-12 of the typical energy
_ERRATIC_TRIALS = 1 << 12
_FACE_LOGIT = 25  # trial points come within 1e-11 of the faces of the cube


def trials(integrand: Integrand) -> Iterator[tuple[int, np.ndarray]]:
    for sector in range(len(integrand.sectors)):
        key = (sequences.PROBING, sector)
        yield sector, next(sequences.blocks(key, 0, sequences.BLOCK, integrand.dimension))


def accepted_rate(integrand: Integrand, chosen: Callable[[np.ndarray], np.ndarray]) -> float:
    """In nb, roughly, of the events with a photon that pass the cuts and of whose momenta `chosen` holds."""
    events = (integrand.events(sector, uniform)[0] for sector, uniform in trials(integrand))
    return sum(w[chosen(p) & integrand.analysis.accepts(p)].sum() / len(w) for p, w in events)


def _differ(first: np.ndarray, second: np.ndarray, among: np.ndarray) -> bool:
    """More than the chance events that lie on the edge of a cut."""
    return bool((among & (first != second)).sum() > 2 + 1e-3 * among.sum())


def _refuse_soft_dependence(integrand: Integrand, sector: int, points: np.ndarray) -> None:
    analysis = integrand.analysis
    points[1] = _VERY_SOFT
    real, counter = (weighted.momenta for weighted in integrand.sectors[sector].events(points)[:2])
    with_photon, without = analysis.accepts(real), analysis.accepts(counter)
    if _differ(with_photon, without, with_photon | without):
        raise InputError(
            "the NLO cross section is infinite: the cuts tell a photon, however soft, from none; "
            "ask for a least photon energy wherever they look at the photon"
        )
    pair = [analysis.assignments(momenta) for momenta in (real, counter)]
    for binning in analysis.binnings:  # sorted, since the softest photon decides which of two is the harder
        first, second = (np.sort([*map(binning.bins, events)], axis=0) for events in pair)
        if any(_differ(*rows, without) for rows in zip(first, second, strict=True)):
            raise InputError(
                f"the histogram {binning.name!r:.60} is infinite at NLO: it tells a photon, however soft, "
                "from none; set its photon_energy_min"
            )


def _refuse_vanishing_transfer(integrand: Integrand, sector: int, uniform: np.ndarray) -> None:
    """A narrow cut on a direction accepts few such events, and those lie near the faces of the cube: a
    recoil along the beam has nearly the largest ξ, and a coplanar event an azimuth near 0 or π."""
    centred = 2 * uniform - 1
    crowded = 1 / (1 + np.exp(-_FACE_LOGIT * centred * np.abs(centred)))
    crowded[len(VARIABLES) :] = uniform[len(VARIABLES) :]  # the turn about the beam has no faces
    for points in (uniform, crowded):
        points[0] = integrand.grids[sector, 0, 0]
        real = integrand.sectors[sector].events(points)[0]
        if (integrand.analysis.accepts(real.momenta) & (np.abs(real.weights) > 0)).any():
            raise InputError(
                "the NLO cross section is infinite: the cuts accept events with a soft photon in which "
                "next to no momentum is exchanged; add a least recoil energy, |t| or photon energy"
            )


def refuse_erratic(integrand: Integrand) -> None:
    """In another order too, which shows a function that seeds its own random numbers."""
    for sector, uniform in trials(integrand) if integrand.analysis.has_functions else ():
        uniform[1] = (1 + uniform[1]) / 2  # photons well clear of rounding
        real = integrand.events(sector, uniform[:, :_ERRATIC_TRIALS])[0]
        integrand.analysis.refuse_erratic(real.momenta, order=slice(None, None, -1))


def refuse_infinite(integrand: Integrand) -> None:
    for sector, uniform in trials(integrand):
        points, _ = integrand.points(sector, uniform)
        _refuse_soft_dependence(integrand, sector, points)
        if integrand.sectors[sector].peak.scatters:
            _refuse_vanishing_transfer(integrand, sector, uniform)


def rounding_error(integrand: Integrand) -> float:
    """In nb, from how the weights change when the points and √s move by a few hundred roundoffs."""
    collision = integrand.analysis.collision
    collision = dataclasses.replace(collision, sqrt_s=collision.sqrt_s * (1 + _SHIFT))
    sectors = tuple(dataclasses.replace(sector, collision=collision) for sector in integrand.sectors)
    shifted, error = dataclasses.replace(integrand, sectors=sectors), 0.0
    for sector, uniform in trials(integrand):
        real = integrand.events(sector, uniform)[0]
        moved = shifted.events(sector, uniform * (1 - _SHIFT))[0]
        change = np.abs(real.weights - moved.weights)[integrand.analysis.accepts(real.momenta)]
        error += change.sum() / uniform.shape[1]
    return error


def behaviour(integrand: Integrand) -> str:
    """A digest of what the cuts and histograms make of fixed events. It stands in for users' functions."""
    digest = hashlib.sha256(integrand.grids.astype(np.float32).tobytes())  # they show the two-body edges
    for sector, uniform in trials(integrand):
        uniform[1] = (1 + uniform[1]) / 2  # photons well clear of rounding
        digest.update(integrand.analysis.labels(integrand.events(sector, uniform)[0].momenta).tobytes())
    return digest.hexdigest()

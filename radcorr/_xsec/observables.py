"""What cuts and histograms may ask of an event."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._core.units import ANGLE, ENERGY, ENERGY_SQUARED, NUMBER, Kind
from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import atan2, log, sqrt, where
from radcorr._formula.values import PI, ZERO, Value, variable
from radcorr._kinematics import vectors
from radcorr._kinematics.events import PHOTON
from radcorr._kinematics.three_vectors import Triple, cross, dot
from radcorr._kinematics.vectors import Momentum, excess, invariant_mass, traced_event, traced_vector

_ALL_PHOTONS = Momentum(traced_vector("_photons"), variable("mass_photons", positive=True))
_ANY, _POSITIVE = (-math.inf, math.inf), (0, math.inf)


class Observable(NamedTuple):
    kind: Kind
    symbol: str  # mathtext, in which #1 and #2 stand for the outgoing particles
    formula: Callable[[list[Momentum]], Value] | None  # None if it follows from other observables
    limits: tuple[float, float] = _POSITIVE


def _transverse(p: Momentum) -> Triple:
    return p.vector[0], p.vector[1], ZERO


def _pt(p: Momentum) -> Value:
    return sqrt(p.vector[0] ** 2 + p.vector[1] ** 2)


def _polar_angle(p: Momentum) -> Value:
    return atan2(_pt(p), p.vector[2])


def _signed(size: Value, like: Value) -> Value:
    return where(like < 0, -size, size)


def _azimuth(p: Momentum) -> Value:
    x, y, _ = p.vector
    return _signed(atan2(abs(y), x), y)


def _rapidity(p: Momentum) -> Value:
    x, y, z = p.vector
    return _signed(log((p.energy + abs(z)) / sqrt(x**2 + y**2 + p.mass**2)), z)


def _departure_from_opposite(a: Triple, b: Triple) -> Value:
    return atan2(sqrt(dot(cross(a, b), cross(a, b))), -dot(a, b))


def _transfer(before: Momentum, after: Momentum) -> Value:
    return (before.mass - after.mass) ** 2 - 2 * excess(before, after)


def _mass_with_photons(p: Momentum) -> Value:
    """Soft photons lie just above the Born value, so that is raised beyond `above_rounding`."""
    return where(_ALL_PHOTONS.energy > 0, invariant_mass(p, _ALL_PHOTONS), p.mass) * (1 + 2.0**-38)


def _of_particle(leg: int, name: str, subscript: str) -> dict[str, Observable]:
    """A direction is NaN for an absent photon, so that such an event fails any cut on it."""
    rows: dict[str, tuple[Kind, str, Callable[[Momentum], Value], tuple[float, float]]] = {
        "energy": (ENERGY, "E_{#}", lambda p: p.energy, _POSITIVE),
        "momentum": (ENERGY, "p_{#}", lambda p: p.size, _POSITIVE),
        "pt": (ENERGY, r"p_{\mathrm{T},#}", _pt, _POSITIVE),
        "theta": (ANGLE, r"\theta_{#}", _polar_angle, _POSITIVE),
        "cos_theta": (NUMBER, r"\cos\theta_{#}", lambda p: p.vector[2] / p.size, (-1, 1)),
        "phi": (ANGLE, r"\phi_{#}", _azimuth, (-math.pi, math.pi)),
        "rapidity": (NUMBER, "y_{#}", _rapidity, _ANY),
    }

    def of_leg(formula: Callable[[Momentum], Value]) -> Callable[[list[Momentum]], Value]:
        return lambda p: formula(p[leg])

    return {
        name.format(stem): Observable(kind, symbol.replace("#", subscript), of_leg(formula), limits)
        for stem, (kind, symbol, formula, limits) in rows.items()
    }


OBSERVABLES = {
    **_of_particle(2, "{}_1", "#1"),
    **_of_particle(3, "{}_2", "#2"),
    **_of_particle(PHOTON, "photon_{}", r"\gamma"),
    "t_1": Observable(ENERGY_SQUARED, "t_{#1}", lambda p: _transfer(p[0], p[2]), (-math.inf, 0)),
    "t_2": Observable(ENERGY_SQUARED, "t_{#2}", lambda p: _transfer(p[1], p[3]), (-math.inf, 0)),
    "q2": Observable(ENERGY_SQUARED, "Q^2", lambda p: -_transfer(p[0], p[2])),
    "q2_1": Observable(ENERGY_SQUARED, "Q^2_{#1}", lambda p: -_transfer(p[0], p[2])),
    "q2_2": Observable(ENERGY_SQUARED, "Q^2_{#2}", lambda p: -_transfer(p[1], p[3])),
    "acoplanarity": Observable(
        ANGLE, r"\xi_\phi", lambda p: _departure_from_opposite(_transverse(p[2]), _transverse(p[3]))
    ),
    "acollinearity": Observable(ANGLE, r"\xi", lambda p: _departure_from_opposite(p[2].vector, p[3].vector)),
    "polar_acollinearity": Observable(
        ANGLE, r"\xi_\theta", lambda p: abs(_polar_angle(p[2]) + _polar_angle(p[3]) - PI)
    ),
    "mean_theta": Observable(
        ANGLE, r"\bar\theta", lambda p: (_polar_angle(p[2]) + PI - _polar_angle(p[3])) / 2
    ),
    "elastic_distance": Observable(ANGLE, r"D_\mathrm{el}", None),
    "pair_mass": Observable(ENERGY, "M_{{#1}{#2}}", lambda p: invariant_mass(p[2], p[3])),
    "missing_energy": Observable(ENERGY, r"E_\mathrm{miss}", lambda p: _ALL_PHOTONS.energy),
    "missing_mass": Observable(ENERGY, r"M_\mathrm{miss}", lambda p: _ALL_PHOTONS.mass),
    "missing_mass_1": Observable(ENERGY, r"M_{\mathrm{miss},#1}", lambda p: _mass_with_photons(p[3])),
    "missing_mass_2": Observable(ENERGY, r"M_{\mathrm{miss},#2}", lambda p: _mass_with_photons(p[2])),
}
AZIMUTHS = frozenset({"phi_1", "phi_2", "photon_phi"})
PHOTON_DIRECTIONS = frozenset({"photon_theta", "photon_cos_theta", "photon_phi", "photon_rapidity"})


def unit_of(kind: Kind) -> str:
    """In results."""
    return "rad" if kind is ANGLE else kind.value


def limits_of(name: str) -> tuple[float, float]:
    """The least and the largest value; a card's own observable may have any."""
    return OBSERVABLES[name].limits if name in OBSERVABLES else _ANY


@functools.cache
def _compiled(names: frozenset[str]) -> Formula:
    formulas = {name: OBSERVABLES[name].formula for name in sorted(names)}
    return Formula({name: formula(traced_event()) for name, formula in formulas.items() if formula})


def above_rounding(limit: Any) -> Any:
    """A cut or bin edge, raised beyond the reach of rounding.

    An event without a photon may lie exactly on it, as a pair mass of √s does. It must then fall on the
    side of the events with a soft photon, which lie just below.
    """
    return limit + 1e-12 * abs(limit)


class Events:
    """A block of events, with those of their observables that are named.

    The `derived` ones follow in turn, each from those before it. A mass may differ from event to event.
    """

    def __init__(
        self,
        momenta: np.ndarray,
        masses: Sequence[Any],
        names: frozenset[str],
        derived: Mapping[str, Callable[["Events"], np.ndarray]] | None = None,
    ) -> None:
        self.momenta = momenta
        arguments = vectors.event_arguments(momenta, masses)
        if any(name.startswith("missing_") for name in names):
            total, arguments["mass_photons"] = vectors.with_photons(momenta[PHOTON], 0, momenta[PHOTON + 1 :])
            arguments |= vectors.vector_arguments("_photons", total[1:])
        self._values = _compiled(names).on_arrays(arguments) if names else {}
        for name, function in (derived or {}).items():
            self._values[name] = function(self)

    def __len__(self) -> int:
        return self.momenta.shape[-1]

    def __getitem__(self, name: str) -> np.ndarray:
        return self._values[name]

    def apply(self, function: Callable[[np.ndarray], Any]) -> np.ndarray:
        """A user's function of momenta[n, legs, 4]."""
        momenta = np.moveaxis(self.momenta, -1, 0)
        momenta.flags.writeable = False
        with np.errstate(divide="ignore", invalid="ignore"):  # the direction of an absent photon is 0/0
            result = np.asarray(function(momenta))
        if result.shape not in ((), (len(self),)):
            raise InputError(
                f"a function of momenta[n, {len(self.momenta)}, 4] must return n values; for n = {len(self)} "
                f"it returned the shape {result.shape}"
            )
        return np.broadcast_to(result, len(self))

"""The cross section with a photon, as a sum of finite integrals: one for each peak of each line.

A line gets the share of |M|² that its own emission has among those of all lines. Each event comes with a
counter-event, its limit for a vanishing photon, whose weights add up to minus the eikonal cross section
below the technical cut. The soft part of δ with that cut puts exactly this back.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import expm1, log, log1p, where
from radcorr._formula.values import ZERO, Value, as_value, variable
from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import PHOTON, turned
from radcorr._kinematics.three_vectors import from_light_cone, light_cone
from radcorr._kinematics.vectors import MASSES, Momentum, mass_arguments, vector_arguments
from radcorr._model.process import Line, Process
from radcorr._xsec.amplitude import all_lines, squared_amplitude, transfer
from radcorr._xsec.dynamics import Dynamics, transfer_name
from radcorr._xsec.pair_maps import AnnihilationMap, PhotonMap
from radcorr._xsec.phase_space import BEAM_MOMENTUM, BEAMS, SQRT_S, ScatteringMap
from radcorr._xsec.radiative_return import towards_resonances

VARIABLES = ("angle", "energy", "along", "around")
BEAM_ROWS = slice(len(VARIABLES) + 1, None)  # of a point, after those and the turn about the beam
_VANISHING = 2.0**-100  # the ξ of a counter-event, over the largest


class Peak(NamedTuple):
    """A line, and whether its photon goes with an outgoing leg.

    If the Born process has photons, the emitted one goes with the line's start.
    """

    line: Line
    final: bool
    with_photons: bool = False

    @property
    def scatters(self) -> bool:
        """Whether the line exchanges a photon that can be nearly real."""
        return not self.with_photons and min(self.line) < 2 <= max(self.line)

    @property
    def backward(self) -> bool:
        """Whether the exchanged photon is nearly real at θ = π, and not at 0."""
        return self.scatters and max(self.line) - min(self.line) != 2


def peaks(process: Process) -> list[Peak]:
    """Of identical particles, the second diagram's integrals repeat the first's, which cancels the ½."""
    if not process.channels:
        a, b = (leg for leg, particle in enumerate(process.particles) if particle.charge)
        return [Peak(line, line.start >= 2, True) for line in (Line(a, b), Line(b, a))[: 1 + (b >= 2)]]
    found = []
    for line in (line for diagram in process.channels[: 1 if process.identical else 2] for line in diagram):
        found += [Peak(line, final) for final in sorted({leg >= 2 for leg in line})]
    return found


def _in_frame(p: Momentum) -> list[Value]:
    """From the CM frame to that of the events."""
    x, y, z = p.vector
    energy, z = from_light_cone(*light_cone(p.energy, z, x**2 + y**2 + p.mass**2), variable("boost"))
    return [energy, x, y, z]


def _space(process: Process, peak: Peak, angle: Value) -> ScatteringMap | AnnihilationMap | PhotonMap:
    if peak.with_photons:
        return PhotonMap(process, peak.line, angle)
    if peak.scatters:
        return ScatteringMap(min(peak.line), max(peak.line), peak.final, angle)
    return AnnihilationMap(peak.final, angle)


@functools.cache
def _formula(process: Process, peak: Peak, plain: bool) -> Formula:
    """The `plain` one holds |M|² too, which is fastest. The others give what `Dynamics` needs for it."""
    angle, energy, along, around = (variable(name) for name in VARIABLES)
    space, outputs = _space(process, peak, angle), {}
    spectators = [b for lines in process.channels for a, b in (lines, lines[::-1]) if a == peak.line]

    def event_at(name: str, xi: Value) -> tuple[list[Momentum], Value]:
        outgoing, q2, density = space.point(xi, along, around)
        momenta = [Momentum(vector, mass) for vector, mass in zip(outgoing, MASSES[2:], strict=True)]
        event, known = BEAMS + momenta, dict.fromkeys(spectators, q2)
        if plain:
            total, by_line, _ = squared_amplitude(process, event, known)
            squared = total * (
                abs(by_line[peak.line]) / sum((abs(value) for value in by_line.values()), ZERO)
            )
        else:
            squared = as_value(0.5 if process.identical and peak.with_photons else 1)
            for line in all_lines(process):
                outputs[f"{name}/{transfer_name(line)}"] = known.get(line, transfer(line, event))
            for leg, p in enumerate(event):
                outputs.update({f"{name}/{key}": x for key, x in vector_arguments(leg, p.vector).items()})
        cross_section = squared * density * (variable("hbarc2") / (4 * BEAM_MOMENTUM * SQRT_S))
        return momenta, where(density > 0, cross_section, 0)

    # ξ goes as energy⁴ up to its typical size, and is flat in ln ξ beyond. The high power keeps the
    # variance, and the variance of its estimate, finite where a soft photon takes an event across a cut.
    span = log1p(space.largest / space.typical)
    rise = expm1(span * energy**4)
    xi, vanishing = space.typical * rise, space.largest * _VANISHING
    jacobian = 4 * energy**3 * span * (1 + rise) / rise
    real, weight = event_at("real", xi)
    counter, soft_weight = event_at("counter", vanishing)
    # In place of a step at the technical cut, a smooth function with the same integral over ln ξ.
    cut, reach = variable("soft_cut") * _VANISHING / counter[2].energy, xi / space.largest
    step = where(cut < 1, cut / (cut + reach * (1 - cut)), 1 + reach * log1p(cut - 1))
    outputs |= {"real": weight * jacobian, "counter": -soft_weight * step * jacobian}
    outputs["depth"] = where(cut < 1, log(cut + reach * (1 - cut)), (1 - reach) * log(cut)) - log(reach)
    for name, momenta in (("real", real), ("counter", counter[:2])):
        for leg, p in enumerate(momenta, start=2):
            outputs |= {f"{name} {leg} {axis}": value for axis, value in enumerate(_in_frame(p))}
    return Formula(outputs)


class Weighted(NamedTuple):
    momenta: np.ndarray
    weights: np.ndarray  # nb


@dataclass(frozen=True)
class Sector:
    """One of the integrals. `soft_cut` is the technical cut, in GeV in the CM frame."""

    collision: Collision
    peak: Peak
    soft_cut: float
    typical_share: float
    dynamics: Dynamics | None = None  # unless it is `plain`

    def _weights(self, values: dict[str, np.ndarray], name: str) -> np.ndarray:
        """The two rows of `Dynamics.both_signs`."""
        assert self.dynamics is not None
        weights = np.zeros((2, len(values[name])))
        at = slice(None) if values[name].all() else np.flatnonzero(values[name])
        event = {key.partition("/")[2]: x[at] for key, x in values.items() if key.startswith(f"{name}/")}
        arguments = event | mass_arguments(self.collision.masses)
        weights[:, at] = values[name][at] * self.dynamics.both_signs(arguments, self.peak.line)
        return weights

    def events(self, points: np.ndarray, both_signs: bool = False) -> tuple[Weighted, Weighted, np.ndarray]:
        """The events and counter-events at points[4, n]; a fifth row turns them, and two more draw beams.

        The third is ln(soft_cut/k) of the photon that each counter-event stands for: flat, from 0 up.
        With `both_signs` the weights have a second row, for one helicity reversed.
        """
        collision = self.collision.drawn(points[BEAM_ROWS])
        arguments = mass_arguments(collision.masses) | dict(zip(VARIABLES, points, strict=False))
        arguments |= {"alpha": float(collision.constants.alpha), "hbarc2": float(collision.constants.hbarc2)}
        arguments |= {"sqrt_s": collision.sqrt_s, "beam_momentum": collision.cm_momentum(0)}
        arguments.update(boost=collision.boost, soft_cut=self.soft_cut, typical_share=self.typical_share)
        jacobian = 1.0
        if self.dynamics and self.dynamics.running and max(self.peak.line) < 2:
            threshold = sum(collision.masses[2:])
            arguments["energy"], jacobian = towards_resonances(points[1], collision.sqrt_s, threshold)
        values = _formula(collision.process, self.peak, self.dynamics is None).on_arrays(arguments)
        found = []
        for name, legs in (("real", PHOTON + 1), ("counter", PHOTON)):
            momenta = collision.blank_events(points.shape[1])
            for leg in range(2, legs):
                for axis in range(4):
                    momenta[leg, axis] = values[f"{name} {leg} {axis}"]
            weights = values[name]
            if self.dynamics:
                weights = self._weights(values, name)[slice(None) if both_signs else 0] * jacobian
            found.append(Weighted(turned(momenta, points[4]) if len(points) > 4 else momenta, weights))
        return found[0], found[1], values["depth"]

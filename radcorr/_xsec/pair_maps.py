"""The maps of `phase_space` in which the outgoing pair recoils as a whole against the photon."""

from typing import NamedTuple

from radcorr._formula.functions import log1p, not_below_zero, sqrt
from radcorr._formula.values import ONE, PI, ZERO, Value
from radcorr._kinematics.three_vectors import Triple, added, boosted, dot, scaled
from radcorr._kinematics.vectors import MASSES, Momentum, combination
from radcorr._model.process import Line, Process
from radcorr._xsec.phase_space import BEAM_MOMENTUM, BEAMS, SQRT_S, ThreeBody, exp, half_turn, sinh

_Y, _Z = (ZERO, ONE, ZERO), (ZERO, ZERO, ONE)


def _rapidity(momentum: Value, mass: Value) -> Value:
    speed = momentum / mass
    return log1p(speed + speed**2 / (1 + sqrt(1 + speed**2)))


def _polar(forward: Value, backward: Value, along: Value) -> tuple[Value, Value, Value]:
    """cos θ, sin θ and d cos θ/d along, for the density 1/((1 − v cos θ)(1 + v′ cos θ)) of two rapidities."""
    span, tilt = forward + backward, ONE if forward is backward else exp(forward - backward)
    plus, minus = sinh(span * along) * tilt, sinh(span * (1 - along))
    total = plus + minus
    return (plus - minus) / total, 2 * sqrt(plus * minus) / total, 2 * span * sinh(span) * tilt / total**2


def _about(axis: Triple, along: Value, across: Value, around: Value) -> Triple:
    """`axis` is a unit vector in the plane of x and z."""
    cosine, sine = half_turn(around)
    return combination((along, axis), (across * cosine, (axis[2], ZERO, -axis[0])), (across * sine, _Y))


class _Recoil(NamedTuple):
    """The photon's energy, the mass of the pair, and the momentum of each of the two in its rest frame."""

    energy: Value
    mass: Value
    momentum: Value

    def to_cm(self, p: Triple, energy: Value, photon: Triple) -> Triple:
        """From the pair's rest frame. With the photon reversed, it is the way back."""
        return boosted(p, energy, scaled(-1 / self.mass, photon), (SQRT_S - self.energy) / self.mass)

    def density(self, xi: Value, polar: Value) -> Value:
        """With sin²(θ/2) for the angle."""
        return self.energy**2 / (1 + xi) * polar * self.momentum / self.mass / (32 * PI**3)


class AnnihilationMap:
    """For a line whose two legs both come in, or both go out (`final`).

    With s′ the squared mass of the outgoing pair, ξ = s/s′ − 1. The photon is flat in rapidity along the
    line's legs. `angle` is sin²(θ/2) of out1 in the rest frame of the pair.
    """

    def __init__(self, final: bool, angle: Value) -> None:
        self._final, self._axis = final, (2 * sqrt(angle * (1 - angle)), ZERO, 1 - 2 * angle)
        threshold = 2 * MASSES[2]
        self.largest, self.typical = (SQRT_S - threshold) * (SQRT_S + threshold) / threshold**2, ONE

    def point(self, xi: Value, along: Value, around: Value) -> ThreeBody:
        momentum = MASSES[2] * sqrt(not_below_zero(self.largest - xi) / (1 + xi))
        recoil = _Recoil(SQRT_S * xi / (1 + xi) / 2, SQRT_S / sqrt(1 + xi), momentum)
        rapidity = _rapidity(momentum, MASSES[2]) if self._final else _rapidity(BEAM_MOMENTUM, MASSES[0])
        cosine, sine, polar = _polar(rapidity, rapidity, along)
        photon = scaled(recoil.energy, _about(self._axis if self._final else _Z, cosine, sine, around))
        leptons = [
            recoil.to_cm(scaled(p, self._axis), recoil.mass / 2, photon) for p in (momentum, -momentum)
        ]
        transfer = (SQRT_S if self._final else recoil.mass) ** 2
        return ThreeBody([*leptons, photon], transfer, recoil.density(xi, polar))


class PhotonMap:
    """For a lepton with three photons, of which one goes with `line.start`. `angle` is ln tan²(θ/2) of out1.

    That angle is taken where it flattens the Born term's propagator as well: in the CM frame for the particle
    that recoils against an outgoing emitter, and else against the other beam in the outgoing pair's frame.
    Far above threshold ξ is s/s′ − 1, with s′ the squared mass of the pair.
    """

    def __init__(self, process: Process, line: Line, angle: Value) -> None:
        self._emitter, self._radiating = line.start, line if max(line) < 2 else line[:1]
        self._masses = [
            ZERO if flavour == "gamma" else MASSES[leg] for leg, flavour in enumerate(process.flavours)
        ]
        self._sin2, self._cos2 = 1 / (1 + exp(-angle)), 1 / (1 + exp(angle))
        self.largest, self.typical = (SQRT_S / MASSES[line.start]) ** 2, ONE

    def point(self, xi: Value, along: Value, around: Value) -> ThreeBody:
        masses, threshold = self._masses, self._masses[2] + self._masses[3]
        room = (SQRT_S - threshold) * (SQRT_S + threshold) / (1 + xi)
        energy = room * xi * (1 + 1 / self.largest) / (2 * SQRT_S)
        left = room * not_below_zero(1 - xi / self.largest)  # s′ above its threshold
        pair_mass = sqrt(left + threshold**2)
        momentum = sqrt(left * (left + 4 * masses[2] * masses[3])) / (2 * pair_mass)
        recoil = _Recoil(energy, pair_mass, momentum)
        cos_theta, sin_theta = self._cos2 - self._sin2, 2 * sqrt(self._sin2 * self._cos2)

        def outgoing(leg: int, p: Triple, photon: Triple) -> Triple:
            return recoil.to_cm(p, Momentum(p, masses[leg]).energy, photon)

        if self._emitter < 2:
            forward, backward = (
                _rapidity(BEAM_MOMENTUM, MASSES[leg]) if leg in self._radiating else ZERO for leg in (0, 1)
            )
            cosine, sine, polar = _polar(forward, backward, along)
            photon, beam = (energy * sine, ZERO, energy * cosine), BEAMS[1 - self._emitter]
            other = Momentum(recoil.to_cm(beam.vector, beam.energy, scaled(-1, photon)), ZERO).direction
            axis = scaled(1 if self._emitter else -1, other)
            at_rest = _about(axis, momentum * cos_theta, momentum * sin_theta, around)
            pair = [outgoing(2, at_rest, photon), outgoing(3, scaled(-1, at_rest), photon)]
        else:  # first with the emitter along z in the pair's frame, and then turned as a whole
            cosine, sine, polar = _polar(_rapidity(momentum, masses[self._emitter]), ZERO, along)
            photon = (energy * sine, ZERO, energy * cosine)
            other = outgoing(5 - self._emitter, scaled(-momentum, _Z), photon)
            size = sqrt(dot(other, other))
            axis = scaled(1 if self._emitter == 3 else -1, (sin_theta, ZERO, cos_theta))
            photon = _about(axis, dot(photon, other) / size, energy * sine * momentum / size, around)
            pair = [scaled(size, axis), added(scaled(-size, axis), -1, photon)]
            pair = pair if self._emitter == 3 else pair[::-1]
        return ThreeBody([*pair, photon], ZERO, recoil.density(xi, polar) * self._sin2 * self._cos2)

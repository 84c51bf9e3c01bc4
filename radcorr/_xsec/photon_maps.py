"""The map of three-body phase space for a lepton with three photons. See also `phase_space`."""

from radcorr._formula.functions import log1p, not_below_zero, sqrt
from radcorr._formula.values import ONE, PI, ZERO, Value
from radcorr._kinematics.vectors import MASSES, Momentum, Triple, combination, scalar_product
from radcorr._model.process import Line, Process
from radcorr._xsec.phase_space import BEAMS, SQRT_S, Point, exp, half_turn, sinh

_Y = (ZERO, ONE, ZERO)


def _rapidity(momentum: Value, mass: Value) -> Value:
    speed = momentum / mass
    return log1p(speed + speed**2 / (1 + sqrt(1 + speed**2)))


def _polar(forward: Value, backward: Value, along: Value) -> tuple[Value, Value, Value]:
    """cos θ, sin θ and d cos θ/d along, for the density 1/((1 − v cos θ)(1 + v′ cos θ)) of two rapidities."""
    span = forward + backward
    plus, minus = sinh(span * along) * exp(forward), sinh(span * (1 - along)) * exp(backward)
    total = plus + minus
    return (
        (plus - minus) / total,
        2 * sqrt(plus * minus) / total,
        2 * span * sinh(span) * exp(span) / total**2,
    )


def _about(axis: Triple, along: Value, across: Value, around: Value) -> Triple:
    """`axis` is a unit vector in the plane of x and z."""
    cosine, sine = half_turn(around)
    return combination((along, axis), (across * cosine, (axis[2], ZERO, -axis[0])), (across * sine, _Y))


class PhotonMap:
    """For a photon that goes with the lepton `line.start`. `angle` is ln tan²(θ/2) of out1.

    That angle is taken where it flattens the Born term's propagator as well: in the CM frame for the particle
    that recoils against an outgoing emitter, and else against the other beam in the outgoing pair's frame.
    Far above threshold ξ is s/s′ − 1, with s′ the squared mass of the pair.
    """

    def __init__(self, process: Process, line: Line, angle: Value) -> None:
        self._emitter, self._both_beams = line.start, max(line) < 2
        self._masses = [
            ZERO if flavour == "gamma" else MASSES[leg] for leg, flavour in enumerate(process.flavours)
        ]
        self._sin2, self._cos2 = 1 / (1 + exp(-angle)), 1 / (1 + exp(angle))
        self.largest, self.typical = (SQRT_S / MASSES[line.start]) ** 2, ONE

    def point(self, xi: Value, along: Value, around: Value) -> Point:
        masses, threshold = self._masses, self._masses[2] + self._masses[3]
        room = (SQRT_S - threshold) * (SQRT_S + threshold) / (1 + xi)
        energy = room * xi * (1 + 1 / self.largest) / (2 * SQRT_S)
        left = room * not_below_zero(1 - xi / self.largest)  # s′ above its threshold
        pair_mass = sqrt(left + threshold**2)
        momentum = sqrt(left * (left + 4 * masses[2] * masses[3])) / (2 * pair_mass)
        cos_theta, sin_theta = self._cos2 - self._sin2, 2 * sqrt(self._sin2 * self._cos2)

        def boosted(p: Momentum, photon: Triple, sign: int) -> Triple:
            """From the pair's frame to the CM frame, or back with the sign −1."""
            drag = scalar_product(photon, p.vector) / (SQRT_S - energy + pair_mass)
            return combination((1, p.vector), ((drag - sign * p.energy) / pair_mass, photon))

        if self._emitter < 2:
            rapidities = [
                _rapidity(BEAMS[0].vector[2], MASSES[leg])
                if self._both_beams or leg == self._emitter
                else ZERO
                for leg in (0, 1)
            ]
            cosine, sine, polar = _polar(rapidities[0], rapidities[1], along)
            photon: Triple = (energy * sine, ZERO, energy * cosine)
            other = Momentum(boosted(BEAMS[1 - self._emitter], photon, -1), ZERO).direction
            axis = combination((1 if self._emitter else -1, other))
            at_rest = _about(axis, momentum * cos_theta, momentum * sin_theta, around)
            pair = [
                boosted(Momentum(combination((sign, at_rest)), masses[leg]), photon, 1)
                for leg, sign in ((2, 1), (3, -1))
            ]
        else:  # first with the emitter along z in the pair's frame, and then turned as a whole
            cosine, sine, polar = _polar(_rapidity(momentum, masses[self._emitter]), ZERO, along)
            photon = (energy * sine, ZERO, energy * cosine)
            recoil = boosted(Momentum((ZERO, ZERO, -momentum), masses[5 - self._emitter]), photon, 1)
            size = sqrt(scalar_product(recoil, recoil))
            axis = combination((1 if self._emitter == 3 else -1, (sin_theta, ZERO, cos_theta)))
            photon = _about(
                axis, scalar_product(photon, recoil) / size, energy * sine * momentum / size, around
            )
            pair = [combination((size, axis)), combination((-size, axis), (-1, photon))]
            pair = pair if self._emitter == 3 else pair[::-1]
        density = energy**2 / (1 + xi) * polar * momentum / pair_mass * self._sin2 * self._cos2 / (32 * PI**3)
        return Point([*pair, photon], ZERO, density)

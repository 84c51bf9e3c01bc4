"""Maps of three-body phase space, in the CM frame. Each flattens the peaks of one line's emission.

Their variables are the angle of the underlying two-body event, a measure ξ of the photon's energy, and two
numbers in (0, 1) for its direction. At fixed angle and direction, the photon vanishes as ξ does.
The azimuth covers half a turn and counts twice, since the other half is its mirror image.
"""

from collections.abc import Sequence
from typing import NamedTuple

from radcorr._formula.functions import expm1, log, log1p, not_below_zero, sin, sqrt, where
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._kinematics.three_vectors import Triple
from radcorr._kinematics.vectors import MASSES, Momentum, combination

SQRT_S = variable("sqrt_s", positive=True)
BEAM_MOMENTUM = variable("beam_momentum", positive=True)
TYPICAL_SHARE = variable("typical_share", positive=True)  # the least sin²(θ/2) that passes with no photon
BEAMS = [Momentum((ZERO, ZERO, sign * BEAM_MOMENTUM), MASSES[leg]) for leg, sign in enumerate((1, -1))]


class ThreeBody(NamedTuple):
    outgoing: Sequence[Triple]  # out1, out2, photon
    transfer: Value  # q² of the line that does not emit
    density: Value  # dΦ₃ over d ln ξ and the three other variables


def exp(x: Value) -> Value:
    """With full relative precision on both sides of zero."""
    growing = 1 + expm1(abs(x))
    return where(x < 0, 1 / growing, growing)


def half_turn(share: Value) -> tuple[Value, Value]:
    """The cosine and sine of π × share."""
    return sin(PI * (0.5 - share)), sin(PI * where(share < 0.5, share, 1 - share))


def sinh(x: Value) -> Value:
    rise = expm1(x)
    return rise * (rise + 2) / (2 * rise + 2)


class ScatteringMap:
    """For a line that comes in as `a` and goes out as `a′`, taking the momentum q from the other line.

    The integrand goes as dQ²/Q⁴ dκ/κ dκ′/κ′, with Q² = −q², κ = a·k and κ′ = a′·k. The half κ < κ′ holds
    the peak along a, and there ξ = κ′; the other half (`final`) holds that along a′, and there ξ = κ.
    `angle` is ln(Q²/Q²max), which without a photon is ln sin²(θ/2).
    """

    def __init__(self, incoming: int, outgoing: int, final: bool, angle: Value) -> None:
        self._incoming, self._outgoing, self._final = incoming, outgoing, final
        self._m2, other_mass = MASSES[incoming] ** 2, MASSES[1 - incoming]
        most = 4 * BEAM_MOMENTUM**2
        self._q2 = q2 = most * exp(angle)
        # κ′ lies between the roots of the squared transverse momentum of q.
        scale = SQRT_S / other_mass**2
        root_sum = scale * BEAMS[1 - incoming].energy * q2
        root_gap = scale * BEAM_MOMENTUM * sqrt(q2 * (q2 + 4 * other_mass**2))
        self._negative_root = -(root_sum + root_gap) / 2
        self._root = scale * SQRT_S * q2 * most * -expm1(angle) / (2 * (root_sum + root_gap))
        if final:
            nu = self._root + q2 / 2
            widest = (self._m2 + nu + self._gram_root(nu)) / (self._m2 + 2 * self._root)
            self.largest, self.typical = self._root * widest, (q2 + self._m2) / 2
        else:  # a hard photon lifts a smaller Q² over the cut
            self.largest, self.typical = self._root, (q2 + self._m2 + most * TYPICAL_SHARE) / 2

    def _gram_root(self, nu: Value) -> Value:
        return sqrt(nu**2 + self._m2 * self._q2)

    def _kappas(self, xi: Value, along: Value) -> tuple[Value, Value, Value, Value]:
        """κ, κ′, κ′ − κ, and the length of the range of ln(κ/κ′)."""
        nu = self._q2 / 2 + (-xi if self._final else xi)
        gram = self._gram_root(nu)
        far = log1p(where(nu > 0, (gram + nu) / self._m2, self._q2 / (gram - nu)))
        near = where(xi > self._root, log(xi / self._root), 0) if self._final else ZERO
        width = not_below_zero(far - near)
        rise = expm1(near + width * along)
        small = xi / (1 + rise)
        return (xi, small, -small * rise, width) if self._final else (small, xi, small * rise, width)

    def point(self, xi: Value, along: Value, around: Value) -> ThreeBody:
        p, energy, m2, q2 = BEAM_MOMENTUM, BEAMS[self._incoming].energy, self._m2, self._q2
        before, after, gap, width = self._kappas(xi, along)
        other = BEAMS[1 - self._incoming]
        q0 = after / SQRT_S
        qz = -(q2 / 2 + other.energy * q0) / p
        qx = (
            other.mass
            / (SQRT_S * p)
            * sqrt(not_below_zero(self._root - after) * (after - self._negative_root))
        )
        a, q = (ZERO, ZERO, p), (qx, ZERO, qz)
        # k = α a + β q + a part normal to both.
        nu = after + q2 / 2
        inverse_gram = 1 / self._gram_root(nu)
        normal = inverse_gram * sqrt(not_below_zero(before * after * (q2 + 2 * gap) - m2 * gap**2))
        cosine, sine = half_turn(around)
        photon = combination(
            ((before * q2 + nu * gap) * inverse_gram**2, a),
            ((before * nu - m2 * gap) * inverse_gram**2, q),
            (normal * cosine * inverse_gram, (p * q0 - energy * qz, ZERO, energy * qx)),
            (normal * sine, (ZERO, ONE, ZERO)),
        )
        leptons = [combination((1, a), (1, q), (-1, photon)), combination((-1, a), (-1, q))]
        outgoing = [*(leptons if self._outgoing == 2 else leptons[::-1]), photon]
        density = q2 * before * after * width * inverse_gram / (128 * PI**3 * p * SQRT_S)
        return ThreeBody([(x, y, -z if self._incoming else z) for x, y, z in outgoing], -q2, density)

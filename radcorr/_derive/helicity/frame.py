"""The CM frame with its spinors, in variables that are all positive, so that no amplitude cancels.

Leg 1 moves along z, and leg 3 at the angle θ towards +x. The spinor of each leg is that of a particle along
z, turned about y by 0, π, θ or θ + π; an antiparticle has its charge conjugate.

    S, C     sin² ½θ and cos² ½θ; w = ½ sin θ
    m, M     the masses of the two lines
    p, a, b  in scattering: the momentum, and E − p of each line
    E, v, V  in annihilation: each leg's energy, and the velocities before and after; a = 1 − v, b = 1 − V
"""

import functools
from dataclasses import dataclass

from coding.algebra import (
    Expression,
    I,
    Vector,
    VectorSum,
    add_all,
    as_expression,
    bar,
    dot,
    epsilon,
    gamma,
    symbols,
    vectors,
)
from coding.algebra import simplify as sorted_strings
from radcorr._derive.synakh.invariants import k, p1, p2, p3, p4
from radcorr._model.layout import BornLayout
from radcorr._model.process import crossing_signs

AXES = e0, ex, ey, ez = vectors("e0 ex ey ez")
S, C, w, m, M, p, a, b, E, v, V = symbols("S C w m M p a b E v V")
_cos, _sin, _k0, _kx, _ky, _kz = symbols("half_cos half_sin k0 kx ky kz")
_ROOTS = symbols("plus1 minus1"), symbols("plus2 minus2")  # √(E + p) and √(E − p) of each line
_METRIC = {dot(x, y): (x is y) * (1 if x is e0 else -1) for x in AXES for y in AXES}


def _on_axes(matrix: Expression) -> Expression:
    return sorted_strings(matrix).substitute(_METRIC)


@dataclass(frozen=True)
class Frame:
    """The momenta and spinors of a layout that is neither swapped nor conjugated."""

    layout: BornLayout

    def _line(self, leg: int) -> int:
        return 0 if self.layout.equal_masses else int(leg in self.layout.lines[1])

    def _sign(self, leg: int) -> int:
        """−1 for an antiparticle."""
        return crossing_signs(self.layout.lines)[leg]

    def _energy_and_momentum(self, leg: int) -> tuple[Expression, Expression]:
        return (
            (E, E * (v, V)[self._line(leg)]) if self.layout.annihilates else (p + (a, b)[self._line(leg)], p)
        )

    def mass(self, line: int) -> Expression:
        plus, minus = _ROOTS[self._line(self.layout.lines[line][0])]
        return plus * minus

    def _along_arrow(self, leg: int) -> tuple[Vector, VectorSum]:
        """Synakh's momentum for a leg, and its components."""
        energy, momentum = self._energy_and_momentum(leg)
        direction = ez if leg < 2 else 2 * _cos * _sin * ex + (1 - 2 * S) * ez
        physical = energy * e0 + (-momentum if leg % 2 else momentum) * direction
        name = dict(zip((*self.layout.lines[0], *self.layout.lines[1]), (p1, p2, p3, p4), strict=True))[leg]
        return name, self._sign(leg) * physical

    def _spinor(self, leg: int, helicity: int, line: int) -> Expression:
        """The matrix that makes u or v from a massless right-handed spinor along z."""
        plus, minus = _ROOTS[self._line(leg)]
        time, half_turn = gamma(e0, line=line), gamma(ez, ex, line=line)
        sign = self._sign(leg)
        matrix = (plus + sign * minus * time) * (1 if helicity * sign > 0 else time * half_turn)
        matrix = half_turn * matrix if leg % 2 else matrix
        return _on_axes(matrix if leg < 2 else (_cos + _sin * half_turn) * matrix)

    @functools.cache  # noqa: B019 (there are four frames)
    def spinors(self, number: int, first: int, last: int, line: int) -> Expression:
        """u ū for the helicities at the start and the end of a line, which closes it to a trace."""
        start, end = self.layout.lines[number]
        right_handed = gamma(e0 + ez, line=line) * (1 + I * gamma(ex, ey, line=line)) / 4
        left = _on_axes(self._spinor(start, first, line) * right_handed)
        return _on_axes(left * bar(self._spinor(end, last, line)))

    def components(self, scalar: Expression) -> Expression:
        """In the variables above, and in k·k and the products of k with three of Synakh's momenta."""
        loop = _k0 * e0 + _cos * _sin * _kx * ex + _ky * ey + _kz * ez
        scalar = scalar.substitute(dict(map(self._along_arrow, range(4))) | {k: loop}).substitute(_METRIC)
        volume = epsilon(*AXES)  # it is −1, with three indices lowered
        values = {as_expression(1): 1, volume: -1, -volume: 1}
        scalar = add_all(values[tensor] * factor for tensor, factor in scalar.collect(e0).items())
        squares, rest = {_cos**2: 1 - S, _sin**2: S}, {_cos: 1, _sin: w}
        for (plus, minus), mass, leg in zip(_ROOTS, (m, M), (0, 3), strict=True):
            energy, momentum = self._energy_and_momentum(leg)
            squares |= {plus**2: energy + momentum, minus**2: energy - momentum}
            rest |= {plus: mass, minus: 1}
        # What is odd in k's component normal to the plane integrates to zero.
        normal = _k0**2 - S * (1 - S) * _kx**2 - _kz**2 - dot(k, k)
        scalar = scalar.substitute(squares | {_ky**2: normal}).substitute(rest | {_ky: 0})
        return scalar.substitute(self._loop_components())

    def _loop_components(self) -> dict[Expression, Expression]:
        first, second, third = (dot(k, self._along_arrow(leg)[0]) * self._sign(leg) for leg in range(3))
        (e1, before), (e2, _), (e3, after) = map(self._energy_and_momentum, range(3))
        time = (first + second) / (e1 + e2)
        along = (e1 * time - first) / before
        across = (e3 * time - after * (1 - 2 * S) * along - third) / (2 * after * S * (1 - S))
        return {_k0: time, _kz: along, _kx: across}

    @property
    def variables(self) -> tuple[Expression, ...]:
        return (S, C, w, *((v, a, V, b, E) if self.layout.annihilates else (p, a, b)), m, M)

    @property
    def complements(self) -> tuple[tuple[Expression, Expression], ...]:
        """The pairs of variables that add up to 1."""
        return ((S, C), (v, a), (V, b)) if self.layout.annihilates else ((S, C),)

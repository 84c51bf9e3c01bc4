"""What a diagram gives: a numerator over propagators."""

import math
from dataclasses import dataclass, replace

from coding.algebra import Expression, Vector, VectorSum, as_expression, dot
from coding.algebra.expression import Replacements
from coding.errors import InputError


@dataclass(frozen=True)
class Amplitude:
    """∫ Π dᵈk/(2π)ᵈ numerator / Π (q² − m² + i0), without the spinors and polarisation vectors of the legs.

    Attributes
    ----------
    numerator : Expression
        With the couplings, each i, the sign and the symmetry factor. Closed fermion lines are traced.
        Leg 1 has the Lorentz index `mu1` and the colour index `c1`.
    propagators : tuple of (momentum q, mass m)
        One for each internal edge, in their order.
    loops : tuple of Vector
        The momenta k.
    lines : tuple of (int, int)
        For the spin lines 1, 2, ..., the legs whose spinors stand on their left and on their right.

    Examples
    --------
    >>> import radcorr
    >>> amplitude = radcorr.diagrams("e- > e-", loops=1)[0].amplitude()
    >>> amplitude.denominators
    (-m_e^2 + k.k + 2*k.p1 + p1.p1, k.k)
    """

    numerator: Expression
    propagators: tuple[tuple[VectorSum, Expression], ...]
    loops: tuple[Vector, ...] = ()
    lines: tuple[tuple[int, int], ...] = ()

    @property
    def denominators(self) -> tuple[Expression, ...]:
        """Each q² − m²."""
        return tuple(dot(momentum, momentum) - mass**2 for momentum, mass in self.propagators)

    def substitute(self, replacements: Replacements) -> "Amplitude":
        """Replace symbols and vectors everywhere, and scalar products in the numerator."""
        vectors = {old: new for old, new in replacements.items() if isinstance(old, Vector)}

        def moved(momentum: VectorSum) -> VectorSum:
            parts = (
                (v, n if n.is_number() else n.substitute(replacements)) for v, n in momentum.parts.items()
            )
            return sum((vectors.get(v, v) * n for v, n in parts), VectorSum({}))

        propagators = tuple((moved(q), mass.substitute(replacements)) for q, mass in self.propagators)
        return replace(self, numerator=self.numerator.substitute(replacements), propagators=propagators)

    def expression(self, kinematics: Replacements | None = None) -> Expression:
        """The quotient, for an amplitude without loops, after substituting `kinematics` above and below."""
        if self.loops:
            raise InputError("an amplitude with loops is an integral; see radcorr.oneloop")
        above, *below = (part.substitute(kinematics or {}) for part in (self.numerator, *self.denominators))
        return above * math.prod((1 / part for part in below), start=as_expression(1))

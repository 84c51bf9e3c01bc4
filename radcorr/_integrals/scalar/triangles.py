"""Three lines, at μ = 1: C0 = −Γ(1 + ε)/r_Γ ∫ d²x (Σ x)^(2ε − 1) (F − i0)^(−1 − ε)."""

from radcorr._formula import functions as real
from radcorr._formula.complex import ZETA2, Complex
from radcorr._formula.values import ONE, Value
from radcorr._integrals.scalar import faces
from radcorr._integrals.scalar.edges import along, dilog_of_one_minus, factorised, linear, log_below, vanishes
from radcorr._integrals.scalar.loop import Loop, TracedLaurent, first_of, series

_CORNERS = (0, 1, 2)
_SUM = dict.fromkeys(_CORNERS, ONE)


def finite(face: faces.Face, loop: Loop) -> TracedLaurent:
    return series(-face(loop, _CORNERS, _SUM))


def soft(loop: Loop) -> TracedLaurent:
    """Line 0 is massless between two massive legs on shell: ½ ∫ dx (1/ε − ln F)/F on the far edge."""
    small, large, gap = factorised(loop.m[1], loop.y(1, 2), loop.m[2], loop.kallen(1, 2))
    f, total = faces.on_edge(loop, 1, 2), linear(1, 1)
    integral = along(small, [total, total], [f]) - along(large, [total, total], [f])
    return series(integral, large.log - small.log).times(0.5 / gap)


def collinear(loop: Loop) -> TracedLaurent:
    """Lines 0 and 1 are massless, at a lightlike leg: [φ(Y₀₂) − φ(Y₁₂)]/(Y₁₂ − Y₀₂)."""
    m, y0, y1 = loop.m[2], loop.y(0, 2), loop.y(1, 2)
    per_mass = Complex(-real.log(m))

    def phi(y: Value) -> TracedLaurent:
        (r,) = linear(y, m).roots
        return first_of(
            (vanishes(m) & vanishes(y), series()),
            (vanishes(m), series(double=1).times_power(-log_below(y))),
            (vanishes(y), series(-ZETA2 / 2, 0, -0.5).times_power(per_mass)),
            otherwise=series(dilog_of_one_minus(r) + r.log * r.log, -r.log).times_power(per_mass),
        )

    both_on_shell = series(1, -0.5).times_power(per_mass).times(1 / m)
    general = phi(y0).plus(phi(y1).times(-1)).times(1 / (y1 - y0))
    return first_of((vanishes(y0) & vanishes(y1), both_on_shell), otherwise=general)

"""The vacuum polarisation of one lepton loop."""

from fractions import Fraction
from math import factorial

from radcorr._formula.functions import accurate, atan2, horner, log, rarely, sqrt, where
from radcorr._formula.values import EPSILON, ONE, Value
from radcorr._kinematics.pairs import Rapidity

_SERIES_TERMS = 8
# 2 ∫₀¹ dx x(1 − x) ln(1 − x(1 − x) r), expanded in r = t/m²
_SERIES = [
    Fraction(-2 * factorial(n + 1) ** 2, n * factorial(2 * n + 3)) for n in range(1, _SERIES_TERMS + 1)
]


def lepton_loop(t: Value, mass: Value) -> Value:
    """Re Δα(t) in units of α/π: −5/9 − 4m²/3t + (1 + 2m²/t) B/3. The sign of t must be known.

    B = β ln|(β + 1)/(β − 1)| with β² = 1 − 4m²/t is 2 minus the bubble, subtracted at t = 0.
    """
    ratio, inverse = t / mass**2, mass**2 / t
    if t.sign < 0:
        rapidity = Rapidity(-ratio / 2)
        bubble = rapidity.value * rapidity.sinh * (-2 * inverse)
    else:
        square = abs(1 - 4 * inverse)
        beta = rarely(square < 1 / 16, sqrt(square), sqrt(accurate(square)))  # it cancels at threshold only
        below_threshold = 2 * beta * atan2(ONE, beta)
        bubble = rarely(ratio < 4, below_threshold, beta * log((1 + beta) ** 2 * ratio / 4))
    closed = ((1 + 2 * inverse) * bubble - 4 * inverse) / 3 - Fraction(5, 9)
    # The closed form cancels as t → 0; the series takes over where its next term no longer counts.
    return where((ratio / 4) ** _SERIES_TERMS < EPSILON, ratio * horner(_SERIES, ratio), closed)

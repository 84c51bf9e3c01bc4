"""The scalar integrals with a double pole: their derivatives by the squared masses a and b of the photons.

Integration by parts gives Σⱼ Yᵢⱼ ∂ⱼ I = (d − N − 1) I − Σⱼ ∂ⱼ I⁽ⁱ⁾ for N lines, where Y is the Cayley matrix
and I⁽ⁱ⁾ lacks line i. For a bubble Σⱼ ∂ⱼ B0 = −μ = −∫ dx/F, so every derivative is made of the integral
itself and logarithms.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from radcorr._formula.derivative import derivative
from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import accurate, atan2, log, log1p, sqrt, where, with_error
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._integrals import loop_integrals
from radcorr._kinematics.pairs import NEGLIGIBLE, Pair, Rapidity

_A, _B, _Q2, _LEPTON, _PROTON = (variable(name, positive=True) for name in ("a", "b", "Q2", "m", "M"))
_KALLEN = (_A - _B) ** 2 + _Q2 * (_Q2 + 2 * (_A + _B))


class _Fermions(NamedTuple):
    """Their block of Y: its determinant, and the sums of the rows of its adjugate."""

    determinant: Value
    rows: tuple[Value, ...]


def _solved(fermions: _Fermions, poles: Sequence[Value], sides: Sequence[Value]) -> list[Value]:
    """Y⁻¹ `sides`: the entry of each photon, then the sum of those of the fermions."""
    own, rest = sides[: len(poles)], sides[len(poles) :]
    if len(poles) == 1:
        alone, shares, overlap = [own[0] / (2 * poles[0])], [ONE / 2], poles[0] / 2
    else:
        edge = _A + _B + _Q2
        alone = [(edge * own[1] - 2 * _B * own[0]) / _KALLEN, (edge * own[0] - 2 * _A * own[1]) / _KALLEN]
        shares = [_B * (_B - _A + _Q2) / _KALLEN, _A * (_A - _B + _Q2) / _KALLEN]
        overlap = 2 * _A * _B * _Q2 / _KALLEN
    if not fermions.rows:
        return [*alone, ZERO]
    drawn, both = sum((u * side for u, side in zip(shares, own, strict=True)), ZERO), sum(fermions.rows, ZERO)
    above = sum((row * side for row, side in zip(fermions.rows, rest, strict=True)), ZERO) - both * drawn
    total = above / (fermions.determinant - both * overlap)
    return [*(entry - share * total for entry, share in zip(alone, shares, strict=True)), total]


def _photons_mu() -> Value:
    root = sqrt(_KALLEN)
    return log1p(root * (_A + _B + _Q2 + root) / (2 * _A * _B)) / root


def _mu(pole: Value, mass: Value) -> Value:
    """Of a photon and a fermion, at a leg on shell. It is flat in the root, which is 0 at a = 4M²."""
    excess = pole - 4 * mass**2
    root = sqrt(accurate(pole * abs(excess) + NEGLIGIBLE, positive=True))
    return where(excess > 0, log1p(root * (pole + root) / (2 * pole * mass**2)), 2 * atan2(root, pole)) / root


def _triangle(mass: Value) -> tuple[_Fermions, list[Value]]:
    return _Fermions(2 * mass**2, (ONE,)), [_mu(_B, mass), _mu(_A, mass), _photons_mu()]


def _box(value: Value, pair: Pair, imaginary: bool) -> tuple[_Fermions, list[Value]]:
    edge = -pair.twice_product if pair.timelike else pair.twice_product
    flux = _LEPTON * _PROTON * pair.rapidity.sinh
    fermions = _Fermions(-4 * flux**2, (2 * _PROTON**2 - edge, 2 * _LEPTON**2 - edge))
    own, real = (PI / flux, 0) if imaginary else (loop_integrals.mu(pair), 1)
    rest = [
        _solved(fermions, [pole], [own, real * _mu(pole, _PROTON), real * _mu(pole, _LEPTON)])
        for pole in (_B, _A)
    ]
    for one, sides in map(_triangle, (_PROTON, _LEPTON)):
        rest.append([real * entry for entry in _solved(one, [_A, _B], sides)])
    return fermions, [-value - sum(entries, ZERO) for entries in rest]


def _system(name: str, value: Value, imaginary: bool) -> tuple[_Fermions, list[Value]]:
    if name == "bubble":
        return _Fermions(ONE, ()), [value - 2 + log(pole / _Q2) for pole in (_B, _A)]
    if name in ("lepton", "proton"):
        return _triangle(_LEPTON if name == "lepton" else _PROTON)
    pair = Pair(_LEPTON, _PROTON, Rapidity(variable(name, positive=True)), timelike=name == "direct")
    return _box(value, pair, imaginary)


@functools.cache
def derivatives(name: str, massless: bool, mixed: bool) -> Formula:
    """∂/∂b as "b re" and "b im", with `mixed` also ∂²/∂a∂b as "ab re" and "ab im", and "b error", "ab error".

    The variables are a, b, Q2, m, M, cosh χ − 1 of a box's fermions as `name`, and of the integral at
    μ² = Q² "re", "im", "error" and its infrared pole, "pole re" and "pole im". With `massless`, a is zero.
    """
    found = {"b im": ZERO, "ab im": ZERO} if mixed else {"b im": ZERO}
    for part in ("re", "im") if name == "direct" else ("re",):
        value = with_error(variable(part), variable("error"))
        fermions, sides = _system(name, value, part == "im")
        if massless:  # Y's first row then has one entry, and the ε of d − 5 meets the box's pole
            pole = variable(f"pole {part}") if name in ("direct", "crossed") else ZERO
            found[f"b {part}"] = (sides[0] - 2 * pole) / (_B + _Q2)
            continue
        by_a, found[f"b {part}"], _ = _solved(fermions, [_A, _B], sides)
        if mixed:
            found[f"ab {part}"] = derivative(found[f"b {part}"], {_A: ONE, value: by_a})
    for order in ("b", "ab")[: 1 + mixed]:
        found[f"{order} error"] = rounding_error(found[f"{order} re"]) + rounding_error(found[f"{order} im"])
    return Formula(found)

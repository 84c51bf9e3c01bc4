"""The moments Σ r r′ aⁱ bʲ X(a, b) of the five scalar integrals X with two photons, at μ² = Q².

"direct_1021" is that of the direct box, with F1 and i = 0 for one photon, and F2 and j = 1 for the other.
"""

import functools
import itertools
import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from radcorr._core.constants import exact
from radcorr._formula.evaluation import Formula
from radcorr._integrals.proton.double_poles import derivatives
from radcorr._integrals.proton.poles import Poles
from radcorr._integrals.scalar import compiled

_LINES = {"direct": 4, "crossed": 4, "lepton": 3, "proton": 3, "bubble": 2}
MOMENT = re.compile(rf"({'|'.join(_LINES)})_\d{{4}}")
_ROUNDOFFS = 4  # of the sum over poles, and of the invariants
_PARTS = ("re", "im", "error")


class InFloat64:
    """Values are arrays over the points."""

    roundoff = 2.0**-53
    number = float

    def integrals(self, name: str, arguments: list[list[Any]]) -> list[dict[str, Any]]:
        """For each list of arguments and μ², which is an array."""
        table = np.concatenate([np.broadcast_arrays(*row) for row in arguments], axis=1)
        values, errors = np.zeros((3, table.shape[1]), complex), np.full(table.shape[1], np.inf)
        compiled.in_float64(name, table, values, errors)
        rows = zip(*(x.reshape(len(arguments), -1) for x in (values[0], values[1], errors)), strict=True)
        return [_parts(*row) for row in rows]

    def run(self, formula: Formula, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return formula.on_arrays(arguments)


class AtPrecision:
    """Values are numbers of the mpmath context `mp`, at one point."""

    def __init__(self, mp: Any) -> None:
        self._mp, self.roundoff = mp, mp.ldexp(1, -mp.prec)

    def number(self, value: Fraction) -> Any:
        return self._mp.fdiv(value.numerator, value.denominator)

    def integrals(self, name: str, arguments: list[list[Any]]) -> list[dict[str, Any]]:
        from radcorr._integrals.scalar.precise import at_digits

        digits, found = math.ceil(self._mp.prec * math.log10(2)), []
        for row in arguments:
            finite, pole, _ = map(self._mp.convert, at_digits(name, [exact(x, name) for x in row], digits))
            found.append(_parts(finite, pole, self.roundoff * (abs(finite) + abs(pole))))
        return found

    def run(self, formula: Formula, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: self._mp.convert(x) for name, x in formula.at_precision(arguments, self._mp.prec).items()
        }


def _parts(finite: Any, pole: Any, error: Any) -> dict[str, Any]:
    return {"re": finite.real, "im": finite.imag, "pole re": pole.real, "pole im": pole.imag, "error": error}


def _scalar(name: str, a: Any, b: Any, point: Mapping[str, Any]) -> tuple[str, list[Any]]:
    m, big_m, q2 = point["m"], point["M"], point["Q2"]
    light, heavy = m * m, big_m * big_m
    if name == "bubble":
        return "B0", [-q2, a, b, q2]
    if name in ("lepton", "proton"):
        mass = light if name == "lepton" else heavy
        return "C0", [mass, mass, -q2, a, mass, b, q2]
    sign = 1 if name == "direct" else -1
    s = (m + sign * big_m) ** 2 + sign * 2 * m * big_m * point[name]
    return "D0", [light, light, heavy, heavy, -q2, s, a, light, b, heavy, q2]


def _table(
    name: str, poles: Poles, point: Mapping[str, Any], way: Any
) -> dict[tuple[int, int], dict[str, Any]]:
    """One integral for each two places in the basis, in rising order."""
    simple = [place for place, (_, order) in enumerate(poles.basis) if not order]
    pairs = list(itertools.combinations_with_replacement(simple, 2))
    masses = [way.number(a) for a, _ in poles.basis]
    kinds, arguments = zip(*(_scalar(name, masses[i], masses[j], point) for i, j in pairs), strict=True)
    table = dict(zip(pairs, way.integrals(kinds[0], list(arguments)), strict=True))
    # A rounded s moves a box by its own share of s − M² − m², or of the distance to the threshold.
    ratio = point["M"] / point["m"] + point["m"] / point["M"]
    moved = ratio / (point[name] + (name == "crossed")) if kinds[0] == "D0" else 0
    for entry in table.values():
        entry["error"] = entry["error"] + (_ROUNDOFFS + moved) * way.roundoff * (
            abs(entry["re"]) + abs(entry["im"])
        )
    if poles.basis[-1][1]:
        double = simple[-1]
        for i in simple:
            formula = derivatives(name, massless=i == 0, mixed=i == double)
            found = way.run(formula, {**point, **table[i, double], "a": masses[i], "b": masses[double]})
            table[i, double + 1] = {part: found[f"b {part}"] for part in _PARTS}
        table[double + 1, double + 1] = {part: found[f"ab {part}"] for part in _PARTS}
    return table


def moments(
    names: Iterable[str], poles: Poles, point: Mapping[str, Any], way: Any, unit: Fraction
) -> dict[str, Any]:
    """The variables "NAME re", "NAME im" and "NAME error" of each, computed with `unit` as that of mass.

    `point` has Q2, the masses m and M, and cosh χ − 1 of the fermions of the `direct` and the `crossed` box.
    """
    found: dict[str, Any] = {}
    poles, powers = poles.in_unit(unit), {"Q2": 2, "m": 1, "M": 1}
    point = {name: x / way.number(unit ** powers.get(name, 0)) for name, x in point.items()}
    for integral, group in itertools.groupby(sorted(names), lambda name: name.partition("_")[0]):
        table, chosen = _table(integral, poles, point, way), list(group)
        weights = np.array(
            [[way.number(w) for w in _weights(name, poles, tuple(table), unit)] for name in chosen]
        )
        for part in _PARTS:
            sums = (abs(weights) if part == "error" else weights) @ np.array(
                [x[part] for x in table.values()]
            )
            found |= {f"{name} {part}": value for name, value in zip(chosen, sums, strict=True)}
    return found


@functools.lru_cache(maxsize=4096)
def _weights(name: str, poles: Poles, pairs: tuple[tuple[int, int], ...], unit: Fraction) -> list[Fraction]:
    integral, digits = name.split("_")
    n, i, other, j = map(int, digits)
    to_gev = unit ** (2 * (i + j + 2 - _LINES[integral]))
    first, second = [w * to_gev for w in poles.weights(n, i)], poles.weights(other, j)
    return [first[a] * second[b] + (a != b) * first[b] * second[a] for a, b in pairs]

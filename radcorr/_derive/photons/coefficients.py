"""The spin sums in variables in which no coefficient cancels: the content of the generated file "photons".

The variables are S = sin² ½θ, C = cos² ½θ, w = m²/s in Compton scattering or (1 − β)/(1 + β) for a pair,
and v = 1 − w. Each coefficient is made homogeneous in (S, C) and in (v, w). All four lie between 0 and 1, and
every edge of the physical region is the zero of one of them, so what vanishes there does so term by term.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import starmap
from typing import Any

from coding.algebra import symbols
from radcorr._derive.photons.beams import REACTIONS, Beams
from radcorr._derive.photons.sums import FIELD, plus, spin_sum
from radcorr._derive.stored import ByFunction, homogeneous, stored
from radcorr._rational.functions import Field, RationalFunction

_S, _C, _V, _W = symbols("S C v w")
_STABLE = Field([_S, _C, _V, _W])  # C and w enter last, in `_stored`
# Beside the helicities. The mirror image in the plane leaves no others, and the beams of a pair are alike.
_TRANSVERSE = {"compton": ("zx", "0y"), "annihilation": ("xz", "y0"), "creation": ()}


def _invariants(reaction: str) -> tuple[RationalFunction, RationalFunction]:
    sin2, _, v, _ = _STABLE.generators
    cos2, w = 1 - sin2, 1 - v
    if reaction == "compton":
        return v / w, -v * (w + v * cos2) / w
    return -(1 + w) * (sin2 + w * cos2) / w, -(1 + w) * (cos2 + w * sin2) / w


def _at(value: RationalFunction, point: Sequence[RationalFunction]) -> RationalFunction:
    def term(powers: Sequence[int], coefficient: int) -> RationalFunction:
        factors = (x ** int(n) for x, n in zip(point, powers, strict=True))
        return math.prod(factors, start=_STABLE(int(coefficient)))

    above, below = (
        sum(starmap(term, side.terms()), _STABLE.zero) for side in (value.numerator, value.denominator)
    )
    return above / below


def _terms(reaction: str, spins: str) -> ByFunction:
    """The loop's coefficients, and the Born term as that of "born". One x or y leaves out √(S C w)."""
    found, point = spin_sum(reaction, spins), _invariants(reaction)
    lengths = Beams(reaction).squared_lengths(spins).values()
    square = math.prod((_at(FIELD(length), point) ** n for length, n in lengths), start=_STABLE.one)
    if sum(spin in "xy" for spin in spins) == 1:
        sin2, _, v, _ = _STABLE.generators
        square *= sin2 * (1 - sin2) * (1 - v)
    root = _STABLE.quotient(square.numerator.sqrt(), square.denominator.sqrt())
    inside = _at(root, [_STABLE.one / 2] * 4)
    root *= 1 if inside.numerator.leading_coefficient() > 0 else -1
    terms = {function: _at(c, point) / root for function, c in (found.loop | {"born": found.born}).items()}
    return _in_stable_functions(terms, *point, above_threshold="a" if reaction == "compton" else "")


def _in_stable_functions(
    terms: ByFunction, a: RationalFunction, b: RationalFunction, above_threshold: str
) -> ByFunction:
    """Kx for Dx takes the Gram determinant's poles from the other functions. Wx for Bx removes 1/(1 + x)."""
    t = -a - b
    for name, x in (("a", a), ("b", b)):
        box = {f"K{name}": _STABLE.one, f"C{name}": 2 * (x + 2) / (t - 4), "Ct": t * (x + 2) / (x * (t - 4))}
        for part in ("", "Im "):
            terms = plus(terms, {part + f: c for f, c in box.items()}, terms.pop(f"{part}D{name}", 0))
        if name != above_threshold:
            terms = plus(terms, {f"W{name}": 1 + x, "1": 2 * x / (1 - x)}, terms.pop(f"B{name}", 0))
            terms = {f: c for f, c in terms.items() if f not in (f"Im B{name}", f"Im C{name}")}  # both are 0
    return terms


def _polarised(reaction: str) -> Iterator[tuple[str, ByFunction]]:
    """Equal and opposite helicities stand apart, since either may be far smaller than their mean."""
    mean, helicities = _terms(reaction, "00"), _terms(reaction, "zz")
    yield "equal", plus(mean, helicities)
    yield "opposite", plus(mean, helicities, -1)
    yield "unpolarised", mean
    for spins in _TRANSVERSE[reaction]:
        yield spins, _terms(reaction, spins)
    if reaction == "annihilation":
        along_x, along_y = _terms(reaction, "xx"), _terms(reaction, "yy")
        yield "xx+yy", plus(along_x, along_y)
        yield "xx-yy", plus(along_x, along_y, -1)


def _stored(terms: ByFunction) -> dict[str, Any]:
    return stored({f: homogeneous(c, [(_S, _C), (_V, _W)]) for f, c in terms.items()}, _STABLE.variables)


def photon_coefficients() -> dict[str, Any]:
    """By "reaction infrared", "reaction spins born" and "reaction spins loop"."""
    content = {}
    for reaction in REACTIONS:
        point = _invariants(reaction)
        content[f"{reaction} infrared"] = _stored(
            {f: _at(c, point) for f, c in spin_sum(reaction).infrared.items()}
        )
        for spins, terms in _polarised(reaction):
            born = terms.pop("born", _STABLE.zero)
            content[f"{reaction} {spins} born"] = _stored({"1": born} if born else {})
            content[f"{reaction} {spins} loop"] = _stored(terms)
    return content

"""The Born and one-loop spin sums, with rational coefficients in a and b.

    |M|² = e⁴ [born + (α/2π) Re(born × infrared + loop)], averaged over the initial spins.

`infrared` is the same for all spins, and has the whole dependence on the photon mass λ. The function "Im f"
is the imaginary part of f.
"""

import functools
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from coding.algebra import Expression, I, add_all, symbols
from radcorr._derive.oneloop.amplitudes import reduce
from radcorr._derive.oneloop.renormalisation import renormalise
from radcorr._derive.photons.beams import REACTIONS, Beams, a, b
from radcorr._derive.stored import ByFunction
from radcorr._diagrams.diagrams import diagrams
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.epsilon import in_epsilon
from radcorr._reduction.scalar_integral import ScalarIntegral

FIELD = Field([a, b])
_INFRARED = ("H", "Lambda")
_POLE = "pole of H"
_OTHER_LEPTONS = "mu- tau-"  # their loops in a real photon's leg are renormalised away


class SpinSum(NamedTuple):
    born: RationalFunction
    infrared: ByFunction
    loop: ByFunction


def _in_functions(integral: ScalarIntegral | int) -> Mapping[str, Any]:
    """A finite part at μ = λ, or an infrared pole, in the functions of `radcorr._integrals.compton`."""
    if not isinstance(integral, ScalarIntegral):
        return {"1": 1}
    name, transfer = integral.name, -a - b
    masses = {"A0": 1, "B0": 2, "C0": 3, "D0": 4}[name]
    photons = sum(mass == 0 for mass in integral.arguments[-masses:])
    scales = [n for n, x in (("a", 1 + a), ("b", 1 + b), ("t", transfer)) if x in integral.arguments]
    x = FIELD(a if "a" in scales else b)
    match name, photons, scales, integral.pole:
        case "A0", 0, [], 0:
            return {"1": 1, "Lambda": 1}
        case ("B0", 1, ["a" | "b" as scale], 0) | ("B0", 0, ["t" as scale], 0):
            return {"1": 0 if scale == "t" else 2, "Lambda": 1, f"B{scale}": 1}
        case ("C0", 1, ["a" | "b" as scale], 0) | ("C0", 0, ["t" as scale], 0):
            return {f"C{scale}": 1}
        case "C0", 1, ["t"], pole:
            return {_POLE if pole else "H": 1}
        case "D0", 1, [scale, "t"], pole:
            return {_POLE: 1 / x} if pole else {"H": 1 / x, f"D{scale}": 1 / x}
    raise NotImplementedError(f"no closed form for {integral}")


def _gathered(coefficients: Mapping[Any, Expression]) -> ByFunction:
    """The real part, for complex functions."""
    total: ByFunction = defaultdict(lambda: FIELD.zero)
    for integral, coefficient in coefficients.items():
        for unit, value in FIELD.split(coefficient).items():
            if unit not in (1, I):
                raise ArithmeticError(f"{unit} is left in a spin sum")
            for function, weight in _in_functions(integral).items():
                if unit == 1:
                    total[function] += value * weight / 4
                elif function not in ("1", "Lambda"):
                    total[f"Im {function}"] -= value * weight / 4
    return {function: value for function, value in total.items() if value}


def plus(first: ByFunction, second: ByFunction, factor: RationalFunction | int = 1) -> ByFunction:
    """first + factor × second."""
    total = first | {function: value * factor + first.get(function, 0) for function, value in second.items()}
    return {function: total[function] for function in sorted(total) if total[function]}


@functools.cache
def _counterterms() -> Any:
    return renormalise("qed", without=_OTHER_LEPTONS)


def born_sum(reaction: str, spins: str = "00") -> tuple[RationalFunction, RationalFunction]:
    """The Born term in d = 4 − 2ε: its coefficients of 1 and of ε."""
    beams, (d,) = Beams(reaction), symbols("d")
    trees, densities = beams.trees, beams.densities(spins)
    squares = (one.interference(other, dimension=d, densities=densities) for one in trees for other in trees)
    series = in_epsilon(add_all(square.expression(beams.kinematics) for square in squares), 1)
    return FIELD(series.get(0, 0)) / 4, FIELD(series.get(1, 0)) / 4


@functools.cache
def spin_sum(reaction: str, spins: str = "00") -> SpinSum:
    """The term with the beams' polarisations `spins`, times the lengths of the axes in their densities."""
    beams, (born, born_slope) = Beams(reaction), born_sum(reaction, spins)
    trees, densities, kinematics = beams.trees, beams.densities(spins), beams.kinematics
    loops = diagrams(REACTIONS[reaction][0], 1, without=_OTHER_LEPTONS, counterterms=True)
    products = [one.interference(tree, densities=densities) for one in loops for tree in trees]
    series = reduce(products, kinematics, _counterterms()).expand()
    finite, pole = _gathered(series.finite), _gathered(series.single)
    if spins == "00":
        infrared = {function: finite[function] / born for function in _INFRARED}
    else:
        infrared = spin_sum(reaction).infrared
    residue = {_POLE: infrared["H"], "1": infrared["Lambda"]}
    # The pole multiplies the Born term in d dimensions. With a photon mass that has no term in ε.
    loop = plus(plus(finite, infrared, -born), residue, -born_slope)
    if series.double or plus(pole, residue, -born) or {*_INFRARED, _POLE} & set(loop):
        raise ArithmeticError(f"the poles of {reaction} with the spins {spins} do not follow the Born term")
    return SpinSum(born, infrared, loop)

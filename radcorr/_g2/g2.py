"""`radcorr.g2`: the derived formulas at given masses and couplings."""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from flint import arb, fmpq

from coding.errors import InputError, LimitError, RadcorrWarning
from coding.integers import whole_number
from radcorr._core.arrays import broadcast
from radcorr._core.constants import FLAVOURS, Constants, as_constants, exact
from radcorr._core.precision import flint_at
from radcorr._core.progress import progress_bar
from radcorr._g2.diagrams import BOSONS, UNITS, derive
from radcorr._g2.evaluation import BITS, rational, to_float
from radcorr._g2.mass_function import MassFunction
from radcorr._g2.result import Contribution, StandardModel
from radcorr._g2.two_loop.result import TwoLoopMoment

Exact: TypeAlias = float | Fraction | str
ExactNumbers: TypeAlias = Exact | Sequence[Exact] | np.ndarray
MAX_POINTS = 1_000_000
_HEAVY_FROM = 10  # lepton masses
_LEPTONS = {"electron": "e", "muon": "mu", "μ": "mu", "µ": "mu", "τ": "tau"}


@overload
def g2(lepton: str = ..., *, constants: Constants | dict[str, Exact] | None = ...) -> StandardModel: ...


@overload
def g2(
    lepton: str = ...,
    *,
    boson: str,
    mass: ExactNumbers,
    coupling: ExactNumbers | None = ...,
    constants: Constants | dict[str, Exact] | None = ...,
    progress: bool = ...,
) -> Contribution: ...


@overload
def g2(lepton: str = ..., *, loops: Literal[2]) -> TwoLoopMoment: ...


def g2(
    lepton: str = "mu",
    *,
    boson: str | None = None,
    mass: ExactNumbers | None = None,
    coupling: ExactNumbers | None = None,
    constants: Constants | dict[str, Exact] | None = None,
    progress: bool = False,
    loops: int = 1,
) -> StandardModel | Contribution | TwoLoopMoment:
    """Contributions to the anomalous magnetic moment a = (g − 2)/2 of a lepton.

    Each vertex diagram is projected on a = F2(0) by Luthe 2010, eq. (2.16), with the lepton's mass m exact.
    That leaves a = unit × ∫₀¹ dx f(x, M²/m²) for a boson of mass M, which is taken in closed form.

    Parameters
    ----------
    lepton : {"e", "mu", "tau"}
    boson : {"vector", "axial", "scalar", "pseudoscalar"}, optional
        A new neutral boson. Without it: the photon, Z, W and Higgs diagrams.
    mass : number or array
        The boson's mass in GeV.
    coupling : number or array, optional
        Its coupling g to the lepton, as in g ψ̄γ^μψ; 1 by default. It broadcasts with `mass`.
    constants : Constants or dict, optional
        Other values of masses and couplings.
    progress : bool
        Show a progress bar for many masses.
    loops : {1, 2}
        With 2, the coefficient of (α/π)² in QED with this lepton alone is derived, which takes some seconds.

    Returns
    -------
    StandardModel, or Contribution for a new boson, or TwoLoopMoment

    References
    ----------
    T. Luthe, "Computer Algebra Methods for the Evaluation of Electroweak Contributions to the Muon
    Anomalous Magnetic Moment", bachelor thesis, Bielefeld (2010).

    Examples
    --------
    >>> import radcorr
    >>> round(radcorr.g2("mu").w * 1e11, 1)
    388.7
    >>> round(radcorr.g2("mu", boson="vector", mass=0.01, coupling=1e-3).a * 1e9, 3)
    9.912
    """
    flavour = str(lepton).strip().lower().rstrip("+-")
    flavour = _LEPTONS.get(flavour, flavour)
    if flavour not in FLAVOURS:
        raise InputError(f"unknown lepton {lepton!r:.60}; choose from {', '.join(FLAVOURS)}")
    if whole_number(loops, "loops", 1, 2) == 2:
        from radcorr._g2.two_loop.moment import two_loop_moment

        if any(given is not None for given in (boson, mass, coupling)):
            raise InputError("two loops are for QED alone, without a boson, mass or coupling")
        return two_loop_moment()
    if boson is None:
        if mass is not None or coupling is not None:
            raise InputError(f"a mass or coupling needs a boson: {', '.join(BOSONS)}")
        return _standard_model(flavour, as_constants(constants))
    if (name := str(boson).strip().lower()) not in BOSONS:
        raise InputError(f"unknown boson {boson!r:.60}; choose from {', '.join(BOSONS)}")
    if mass is None:
        raise InputError("a boson needs a mass")
    return _boson(name, flavour, mass, 1 if coupling is None else coupling, as_constants(constants), progress)


def _standard_model(lepton: str, constants: Constants) -> StandardModel:
    light, mixing = constants.mass(lepton) ** 2, constants.sin2_theta_w
    if mixing >= 1:
        raise InputError(f"sin2_theta_w must lie between 0 and 1, not {float(mixing):g}")
    squares = {
        "photon": Fraction(0),
        "z": constants.m_z**2,
        "w": constants.m_z**2 * (1 - mixing),
        "higgs": constants.m_higgs**2,
    }
    if squares["w"] < light:
        message = "the lepton is heavier than the W and decays into it; w is the real part"
        warnings.warn(message, RadcorrWarning, stacklevel=3)
    diagrams = {}
    with flint_at(2 * BITS):
        weak = arb(2).sqrt() * rational(constants.g_fermi * light) / (16 * arb.pi() ** 2)
        for name, square in squares.items():
            unit = rational(constants.alpha) / arb.pi() if name == "photon" else weak
            function = derive(name)._with({"sin2_theta_w": mixing} if name == "z" else {})
            numbers = _in_unit(function, rational(square / light), unit, name)
            diagrams[name] = _contribution(name, lepton, to_float(arb(rational(square)).sqrt()), *numbers)
    return StandardModel(lepton, diagrams)


def _boson(
    name: str, lepton: str, mass: Any, coupling: Any, constants: Constants, progress: bool
) -> Contribution:
    arrays = broadcast({"mass": _array(mass, "mass"), "coupling": _array(coupling, "coupling")})
    points = np.broadcast(*arrays)
    check_size(points.size)
    function, light = derive(name), rational(constants.mass(lepton))
    results = np.empty((3, points.size))
    with flint_at(2 * BITS), progress_bar(points.size, "masses", show=progress) as bar:
        loop_factor = 1 / (8 * arb.pi() ** 2)
        for at, (given_mass, given_coupling) in enumerate(points):
            heavy = rational(exact(given_mass, "the mass in GeV"))
            if heavy < 0:
                raise InputError(f"the mass must be 0 or above, not {float(arb(heavy)):g} GeV")
            r, unit = (heavy / light) ** 2, rational(exact(given_coupling, "the coupling")) ** 2 * loop_factor
            results[:, at] = to_float(arb(heavy)), *_in_unit(function, r, unit, name)
            bar.update()
    shaped = (row.reshape(points.shape) if points.shape else row.item() for row in results)
    return _contribution(name, lepton, *shaped)


def _in_unit(function: MassFunction, r: fmpq, unit: arb, name: str) -> tuple[float, float]:
    """a and its limit. For a light boson the limit is no approximation, and can even have the wrong sign."""
    a = to_float(unit * function._at(r))
    return a, to_float(unit * function._limit.at(r)) if r >= _HEAVY_FROM**2 or name == "photon" else math.nan


def _array(given: Any, name: str) -> np.ndarray:
    """Numbers that are not in an array yet stay as they are, since text and fractions are exact."""
    array = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    if not array.size:
        raise InputError(f"the {name} is an empty array")
    return array


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise LimitError(f"{points} masses and couplings; the limit is {MAX_POINTS}")


def _contribution(name: str, lepton: str, mass: Any, a: Any, a_heavy: Any) -> Contribution:
    function, unit = derive(name), UNITS[name]
    result = Contribution(name, lepton, mass, a, a_heavy, unit, function.integrand, function.heavy_limit)
    return result.keeping((function._integrand_tree, function._limit_tree))

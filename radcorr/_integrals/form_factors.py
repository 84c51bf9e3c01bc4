"""The proton's form factors: the built-in ones, and the user's as a table or a function."""

import functools
import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._formula.evaluation import Floats
from radcorr._formula.values import as_value

BUILT_IN = ("dipole", "kelly", "point")
DIPOLE_SCALE = Fraction("0.71")  # GeV²
# G/G(0) = (1 + a τ)/(1 + b₁τ + b₂τ² + b₃τ³), as a, b₁, b₂, b₃, for G_E and G_M.
_KELLY = (("-0.24", "10.98", "12.82", "21.97"), ("0.12", "10.97", "18.86", "6.55"))
_CHARGE_SLACK = 1e-3
_ROUNDING = 1e-14  # a computed Q² may pass the end of a table by this much


def built_in(name: str, q2: Any, mass: Any, moment: Any, number: Callable[[Fraction], Any] = as_value) -> Any:
    """G_E and G_M at Q² = `q2`, as traced values, or with `number=float` as arrays."""
    if name == "point":
        return (q2**0,) * 2
    if name == "dipole":
        shape = 1 / (1 + q2 / number(DIPOLE_SCALE)) ** 2
        return shape, moment * shape
    tau = q2 / (4 * mass**2)
    electric, magnetic = (
        (1 + tau * a) / (1 + tau * (b1 + tau * (b2 + tau * b3)))
        for a, b1, b2, b3 in ([number(Fraction(text)) for text in row] for row in _KELLY)
    )
    return electric, moment * magnetic


def dirac_and_pauli(electric: Any, magnetic: Any, q2: Any, mass: Any) -> tuple[Any, Any]:
    """F1 = (G_E + τ G_M)/(1 + τ) and F2 = (G_M − G_E)/(1 + τ), with τ = Q²/4M²."""
    tau = q2 / (4 * mass**2)
    return (electric + tau * magnetic) / (1 + tau), (magnetic - electric) / (1 + tau)


class FormFactors:
    """What `form_factors=` means, once checked. `name` is a built-in one, "table" or "function"."""

    reach = np.inf  # the largest Q² that they are known at

    def __init__(self, name: str) -> None:
        self.name = name

    def __eq__(self, other: object) -> bool:
        return self is other or (self.name in BUILT_IN and self.name == getattr(other, "name", None))

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<{self.name} form factors>"

    def record(self) -> Any:
        """What a saved file says of them."""
        return self.name

    def sachs(self, q2: Floats, constants: Constants) -> tuple[Floats, Floats]:
        """G_E and G_M at Q² = `q2` ≥ 0, in GeV². They are NaN beyond `reach`."""
        return built_in(self.name, np.asarray(q2, float), float(constants.m_p), float(constants.mu_p), float)

    def dirac_and_pauli(self, q2: Floats, constants: Constants) -> tuple[Floats, Floats]:
        """F1 and F2 there."""
        return dirac_and_pauli(*self.sachs(q2, constants), q2, float(constants.m_p))

    def covers(self, q2: Floats) -> NDArray[np.bool_]:
        """Whether they are known there."""
        return q2 <= self.reach * (1 + _ROUNDING)


FormFactorsLike = str | os.PathLike[str] | FormFactors | Callable[[Floats], tuple[ArrayLike, ArrayLike]]


def check_charge(electric: float) -> None:
    if not abs(electric - 1) <= _CHARGE_SLACK:
        raise InputError(f"G_E(0) is the proton's charge and must be 1, not {electric:.6g}")


class _Function(FormFactors):
    def __init__(self, function: Callable[[Floats], Any]) -> None:
        super().__init__("function")
        self._function = function
        check_charge(float(self.sachs(np.zeros(1), Constants())[0][0]))

    def record(self) -> Any:
        """Its name, and its values at a few points, which tell two functions apart."""
        points = np.array([0, 0.01, 0.1, 1, 5])
        electric, magnetic = self.sachs(points, Constants())
        name = getattr(self._function, "__name__", type(self._function).__name__)
        return {"function": name, "Q2": points.tolist(), "G_E": electric.tolist(), "G_M": magnetic.tolist()}

    def _call(self, q2: Floats) -> Any:
        try:
            return self._function(q2.copy())
        except (TypeError, ValueError):  # it may be written for one number at a time
            return np.array([self._function(x) for x in q2.tolist()]).T

    def sachs(self, q2: Floats, constants: Constants) -> tuple[Floats, Floats]:
        known = np.isfinite(q2 := np.asarray(q2, float))
        values = np.full((2, *q2.shape), np.nan)
        if known.any():
            given = self._call(q2[known])
            try:
                electric, magnetic = (np.asarray(x) for x in given)
                if np.iscomplexobj(electric) or np.iscomplexobj(magnetic):
                    raise TypeError
                values[0, ...][known], values[1, ...][known] = electric, magnetic
            except (TypeError, ValueError):
                raise InputError(
                    f"a form_factors function must return real (G_E, G_M) for Q², not {given!r:.60}"
                ) from None
        if (bad := known & ~np.isfinite(values).all(axis=0)).any():
            raise InputError(f"the form_factors function is not finite at Q² = {q2[bad][0]:.10g} GeV²")
        return values[0], values[1]


def checked_form_factors(given: Any) -> FormFactors:
    """A built-in name, a table or its file, a function of Q² that returns (G_E, G_M), or two functions."""
    if isinstance(given, FormFactors):
        return given
    if isinstance(given, str) and given.lower() in BUILT_IN:
        return FormFactors(given.lower())
    if isinstance(given, os.PathLike) or (isinstance(given, str) and (os.path.exists(given) or "." in given)):
        from radcorr._integrals.form_factor_table import FormFactorTable

        return FormFactorTable.read(given)
    if isinstance(given, tuple | list) and len(given) == 2 and all(map(callable, given)):
        return _Function(functools.partial(_both, given))
    if callable(given):
        return _Function(given)
    raise InputError(
        f"form_factors must be {', '.join(map(repr, BUILT_IN))}, a table, its file, or a function of Q² that "
        f"returns (G_E, G_M), not {given!r:.60}"
    )


def _both(functions: Sequence[Callable[[Floats], ArrayLike]], q2: Floats) -> list[ArrayLike]:
    return [function(q2) for function in functions]

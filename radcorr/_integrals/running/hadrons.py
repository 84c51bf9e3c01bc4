"""Δα_had from R(s): the built-in model, or the user's own values."""

import functools
import hashlib
import json
import os
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError, LimitError
from radcorr._core.constants import Constants
from radcorr._formula.evaluation import Floats
from radcorr._integrals.hadronic_file import read_r_ratio
from radcorr._integrals.running import spectrum
from radcorr._integrals.running.dispersion import Dispersion
from radcorr._integrals.running.pairs import leptons
from radcorr._validity import rules
from radcorr._validity.causes import Cause

PARAMETERS = Path(__file__).with_name("parameters.json")
MOST_POINTS = 10_000
_ALPHA = float(Constants().alpha)


@functools.cache
def _built_in() -> tuple[Floats, Floats]:
    parameters = json.loads(PARAMETERS.read_text(encoding="utf-8"))
    energies = spectrum.nodes(parameters)
    return energies, spectrum.r_ratio(energies, parameters)


@functools.lru_cache(maxsize=4)
def _dispersion(energies: bytes, ratios: bytes) -> Dispersion:
    """The user's values in their range, and the built-in ones outside it."""
    nodes, values = _built_in()
    if energies:
        own = np.frombuffer(energies)
        # More nodes between the user's keep the spline close to the kinks of a coarse table.
        more = np.linspace(own[:-1], own[1:], max(2000 // len(own), 1), endpoint=False)
        given = np.unique(np.concatenate([more.ravel(), own, nodes[(nodes > own[0]) & (nodes < own[-1])]]))
        given = given[np.append(np.diff(given) > 1e-9 * given[1:], True)]
        before, after = nodes < own[0] * (1 - 1e-9), nodes > own[-1] * (1 + 1e-9)
        values = np.concatenate([values[before], np.interp(given, own, np.frombuffer(ratios)), values[after]])
        nodes = np.concatenate([nodes[before], given, nodes[after]])
    return Dispersion(nodes**2, values)


@functools.cache
def _poles() -> list[tuple[complex, float]]:
    """Each narrow state adds A q²/(q² − pole). α/(1 − Δα) then has the state's physical mass and widths."""
    masses, widths, leptonic = np.array(list(spectrum.NARROW.values())).T
    rest = 1 - leptons(masses**2, Constants()) - _ALPHA / (3 * np.pi) * _dispersion(b"", b"")(masses**2)
    strengths = 3 * leptonic / (_ALPHA * masses)
    gaps = 1 - (masses / masses[:, None]) ** 2 + np.diag(np.full(len(masses), np.inf))
    rest -= (strengths / gaps).sum(axis=1)  # the other narrow states
    strengths *= abs(rest) ** 2
    return list(zip((masses**2 - 1j * masses * widths) * (1 - strengths / rest), strengths, strict=True))


class HadronicSpectrum:
    """The complex Δα_had(q²) = −(α q²/3π) ∫ ds R(s)/(s (s − q² − i0)) at any q², for `hadrons=`.

    Without arguments R is radcorr's model, with five flavours. Your own values replace it in their range.

    Parameters
    ----------
    sqrt_s : array, optional
        Up to 10 000 energies in GeV, in any order.
    r : array, optional
        σ(e⁺e⁻ → hadrons)/σ(e⁺e⁻ → μ⁺μ⁻) at each, without the vacuum polarisation. It is linear between them.
    narrow_states : bool
        Whether J/ψ, ψ(2S) and Υ(1S) to Υ(3S) are added. Leave them out if your R has their peaks.

    Examples
    --------
    >>> import radcorr
    >>> no_rho = radcorr.HadronicSpectrum(sqrt_s=[0.28, 0.95], r=[0, 0])
    >>> print(f"{radcorr.running_alpha(-1, hadrons=no_rho).hadrons.real:.4f}")
    0.0013
    """

    _cause = Cause.RESONANCE
    _path: str | None = None  # the file that it was read from

    def __init__(self, sqrt_s: ArrayLike = (), r: ArrayLike = (), *, narrow_states: bool = True) -> None:
        try:
            rows = np.unique(
                np.column_stack([np.array(column, dtype=float, ndmin=1) for column in (sqrt_s, r)]), axis=0
            )
            energies, ratios = rows.T
        except (TypeError, ValueError):
            raise InputError("sqrt_s and r must be two lists of real numbers, of one length") from None
        if len(rows) > MOST_POINTS:
            raise LimitError(f"R may have {MOST_POINTS} values, not {len(rows)}")
        if len(rows) == 1 or not (np.diff(energies) > 0).all():
            raise InputError("R needs at least two energies, and one value at each")
        if not ((energies >= 0.1) & (energies <= 1e5) & (ratios >= 0) & (ratios < 1e7)).all():
            raise InputError("sqrt_s must be from 0.1 to 1e5 GeV, and r from 0 to 1e7")
        self._values, self._narrow_states = (energies.tobytes(), ratios.tobytes()), bool(narrow_states)

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, narrow_states: bool = True) -> "HadronicSpectrum":
        """From a CSV, TSV or whitespace table with the columns `sqrt_s` (or `s`) and `R`."""
        made = cls(*read_r_ratio(path), narrow_states=narrow_states)
        made._path = os.fspath(path)
        return made

    def __repr__(self) -> str:
        rows = len(np.frombuffer(self._values[0]))
        return (
            f"<HadronicSpectrum with {rows} values of R>"
            if rows
            else "<HadronicSpectrum: the built-in model>"
        )

    def record(self) -> dict[str, Any]:
        """What a saved file says of it: hashes of the model's parameters and of your own values."""
        record = {"spectrum": hashlib.sha256(b"".join(PARAMETERS.read_bytes().split())).hexdigest()[:16]}
        own = {
            "table": self._path and os.path.basename(self._path),
            "sha256": hashlib.sha256(b"".join(self._values)).hexdigest(),
        }
        return {**record, "narrow_states": self._narrow_states, **(own if self._values[0] else {})}

    def _complex(self, q2: Floats) -> NDArray[np.complex128]:
        total = _ALPHA / (3 * np.pi) * _dispersion(*self._values)(q2)
        for pole, strength in _poles() if self._narrow_states else ():
            term = strength * q2 / (q2 - pole)
            total += np.where(q2 > 0.5 * pole.real, term, term.real)  # far below, its tail is not absorptive
        return np.asarray(total)

    def _covers(self, q2: Floats) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(q2))

    def _doubtful(self, q2: Floats) -> NDArray[np.bool_]:
        return rules.on_resonance(abs(self._complex(np.maximum(q2, 0))))

    def _range(self) -> str:
        return "the finite numbers"

    def _in_float64(self, q2: Floats) -> Floats:
        return self._complex(q2).real

    def _at_precision(self, q2: Any, bits: int) -> Fraction:
        return Fraction(self._in_float64(np.array([float(q2)]))[0])

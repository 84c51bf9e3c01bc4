"""The hadronic part of the vacuum polarisation, Δα_had(q²): a fitted form, a table, or R(s)."""

import bisect
import functools
import hashlib
import itertools
import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from coding.errors import InputError
from radcorr._core.constants import as_written, exact
from radcorr._formula.evaluation import Floats, Formula
from radcorr._formula.functions import sqrt
from radcorr._formula.values import variable
from radcorr._integrals.hadronic_file import has_r_ratio, read_hadronic_table
from radcorr._integrals.running.hadrons import HadronicSpectrum
from radcorr._integrals.running.spectrum import PION_PAIR
from radcorr._integrals.vacuum import lepton_loop
from radcorr._io.provenance import recorded
from radcorr._validity import rules
from radcorr._validity.causes import Cause

_ROUNDING = 1e-14  # a computed q² may pass the end of a table by this much
_PION_PAIR_SQUARED = PION_PAIR**2


@functools.cache
def _fitted_form() -> Formula:
    k, m, size = (variable(name, positive=True) for name in ("k", "m", "minus_t"))
    return Formula({"value": k * m * lepton_loop(-size, sqrt(m))})


@dataclass(frozen=True)
class HadronicFit:
    """Δα_had at q² < 0 in the form that MUonE fits: K M Π(q², M), for `hadrons=`.

    Π(t, m²) = −5/9 − 4m²/3t + (1 + 2m²/t) (β/3) ln|(1 + β)/(1 − β)|, with β = √(1 − 4m²/t), is the loop of
    a lepton. The defaults are good to 2% up to |q²| = 10 GeV²; a point beyond that gives a warning.

    Parameters
    ----------
    k
        K in GeV⁻². It is kept as a Fraction, and a float stands for its shortest decimal.
    m
        M in GeV², likewise.

    Examples
    --------
    >>> import radcorr
    >>> fit = radcorr.HadronicFit(k=0.14, m=0.05)
    >>> print(f"{radcorr.delta('emu', sqrt_s=1, t=-0.1, vacuum='all', hadrons=fit).vacuum:.6f}")
    0.020454
    """

    k: Fraction | float | str = "0.13724"
    m: Fraction | float | str = "0.0525"
    _cause: ClassVar = Cause.FIT_REACH

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", as_written(self.k, "the hadronic K"))
        object.__setattr__(self, "m", as_written(self.m, "the hadronic M"))
        if float(self.k) < 0 or float(self.m) <= 0:
            raise InputError(f"the hadronic fit needs K ≥ 0, M > 0, not {float(self.k)}, {float(self.m)}")

    def record(self) -> dict[str, Any]:
        """What a saved file says of it."""
        return {"k": recorded(Fraction(self.k)), "m": recorded(Fraction(self.m))}

    def _covers(self, q2: Floats) -> NDArray[np.bool_]:
        return q2 <= 0

    def _doubtful(self, q2: Floats) -> NDArray[np.bool_]:
        return rules.beyond_fit(q2)

    def _range(self) -> str:
        return "the hadronic fit, which is for q² < 0 only; give a table of Δα_had that covers it"

    def _in_float64(self, q2: Floats) -> Floats:
        return _fitted_form().on_arrays({"k": float(self.k), "m": float(self.m), "minus_t": -q2})["value"]

    def _complex(self, q2: Floats) -> NDArray[np.complex128]:
        return self._in_float64(q2).astype(complex)

    def _at_precision(self, q2: Any, bits: int) -> Any:
        minus_t = -exact(q2, "q²")
        # The closed form loses up to a quarter of its bits before the series takes over.
        return _fitted_form().at_precision({"k": self.k, "m": self.m, "minus_t": minus_t}, 2 * bits)["value"]


def _parts(value: Any) -> tuple[Fraction, Fraction]:
    """Real and imaginary. A pair of them comes from a file, and is exact."""
    if not isinstance(value, tuple):
        value = (value.real, value.imag) if np.iscomplexobj(value) else (value, 0)
    real, imaginary = value
    return as_written(real, "delta_alpha"), as_written(imaginary, "delta_alpha")


class HadronicTable:
    """Δα_had at values of q², for `hadrons=`. It is interpolated linearly in q², and never beyond.

    A point between two rows that are too far apart for a straight line gives a warning.

    Parameters
    ----------
    q2
        At least two values of q² in GeV², negative where spacelike, in any order.
    delta_alpha
        Δα_had at each, unscaled. It may be complex, with Im Δα ≤ 0; `imaginary` then holds that part.

    Examples
    --------
    >>> import radcorr
    >>> table = radcorr.HadronicTable(q2=[-0.2, 0], delta_alpha=[0.0014, 0])
    >>> print(f"{radcorr.delta('emu', sqrt_s=1, t=-0.1, vacuum='all', hadrons=table).vacuum:.6f}")
    0.020298
    """

    _cause = Cause.TABLE_GAP
    _path: str | None = None  # the file that it was read from
    imaginary: tuple[Fraction, ...] = ()

    def __init__(
        self, q2: Iterable[Fraction | float | str], delta_alpha: Iterable[Fraction | complex | str]
    ) -> None:
        try:
            columns = [as_written(x, "q2") for x in q2], [_parts(x) for x in delta_alpha]
        except TypeError:
            raise InputError("a hadronic table takes two lists of numbers, q2 and delta_alpha") from None
        if len(columns[0]) != len(columns[1]):
            raise InputError(f"the hadronic table has {len(columns[0])} q² and {len(columns[1])} values")
        rows = sorted(set(zip(*columns, strict=True)))
        for (here, _), (there, _) in itertools.pairwise(rows):
            if here == there:
                raise InputError(f"the hadronic table has two different values at q² = {float(here)} GeV²")
        if len(rows) < 2:
            raise InputError(f"the hadronic table needs at least 2 values of q², not {len(rows)}")
        self.q2: tuple[Fraction, ...] = tuple(row[0] for row in rows)
        self.delta_alpha: tuple[Fraction, ...] = tuple(row[1][0] for row in rows)
        self._floats = np.array([self.q2, self.delta_alpha], dtype=float)
        if any(row[1][1] for row in rows):
            self.imaginary = tuple(row[1][1] for row in rows)
        if max(self.imaginary, default=0) > 0:
            raise InputError("Im Δα must be 0 or below, as α(q²) = α/(1 − Δα); the table has the other sign")

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "HadronicTable":
        """From a CSV, TSV or whitespace table with the columns `q2` (or `sqrt_s`) and `delta_alpha`.

        Parameters
        ----------
        path
            The file. A heading may give its unit, as in `sqrt_s [MeV]`.
        """
        table = cls(*read_hadronic_table(path))
        table._path = os.fspath(path)
        return table

    def __repr__(self) -> str:
        return f"<HadronicTable of {len(self.q2)} rows from {float(self.q2[0])} to {float(self.q2[-1])} GeV²>"

    def record(self) -> dict[str, Any]:
        """What a saved file says of it: the file's name, the size, the range and a hash of the numbers."""
        digest = hashlib.sha256(
            " ".join(map(str, [*self.q2, *self.delta_alpha, *self.imaginary])).encode()
        ).hexdigest()
        name = self._path and os.path.basename(self._path)
        return {
            "table": name,
            "rows": len(self.q2),
            "q2": self._floats[0, [0, -1]].tolist(),
            "sha256": digest,
        }

    def _doubtful(self, q2: Floats) -> NDArray[np.bool_]:
        return rules.table_gap(q2, self._floats[0])

    def _covers(self, q2: Floats) -> NDArray[np.bool_]:
        low, high = self._floats[0, [0, -1]]
        return (q2 >= low - _ROUNDING * abs(low)) & (q2 <= high + _ROUNDING * abs(high))

    def _range(self) -> str:
        return f"the hadronic table, which covers {float(self.q2[0]):.10g} to {float(self.q2[-1]):.10g} GeV²"

    def _in_float64(self, q2: Floats) -> Floats:
        return np.asarray(np.interp(q2, *self._floats))

    def _complex(self, q2: Floats) -> NDArray[np.complex128]:
        if not self.imaginary and (q2 > _PION_PAIR_SQUARED).any():
            raise InputError("the hadronic table has no imaginary part, which the running α needs at q² > 0")
        imaginary = np.interp(q2, self._floats[0], np.array(self.imaginary, float)) if self.imaginary else 0
        return np.asarray(self._in_float64(q2) + 1j * imaginary)

    def _at_precision(self, q2: Any, bits: int) -> Fraction:
        at = min(max(exact(q2, "q²"), self.q2[0]), self.q2[-1])
        right = max(1, bisect.bisect_left(self.q2, at))
        (x0, x1), (y0, y1) = self.q2[right - 1 : right + 1], self.delta_alpha[right - 1 : right + 1]
        return y0 + (y1 - y0) * (at - x0) / (x1 - x0)


Hadrons = HadronicFit | HadronicTable | HadronicSpectrum


def checked_hadrons(given: Any) -> Hadrons | None:
    """What a `hadrons=` argument means."""
    if not isinstance(given, Hadrons | None):
        raise InputError(
            f"hadrons must be a HadronicFit, HadronicTable or HadronicSpectrum, not {given!r:.60}"
        )
    return given


def named_hadrons(name: str, folder: Path = Path()) -> Hadrons:
    """ "model" for the built-in R(s), or else a file with a table of Δα_had or of R."""
    if name == "model" and not (folder / name).is_file():
        return HadronicSpectrum()
    path = name if name == "-" else folder / name
    return HadronicSpectrum.read(path) if name != "-" and has_r_ratio(path) else HadronicTable.read(path)

"""The user's table of the proton's G_E and G_M."""

import functools
import hashlib
import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coding.errors import InputError, RadcorrWarning
from radcorr._core.constants import Constants
from radcorr._core.units import ENERGY_SQUARED, NUMBER
from radcorr._formula.evaluation import Floats
from radcorr._integrals.form_factors import DIPOLE_SCALE, FormFactors, check_charge
from radcorr._io.atomic import AnyPath
from radcorr._io.headings import TableField
from radcorr._io.table import Table

_FIELDS = {
    "Q2": TableField(ENERGY_SQUARED, ("q2", "qsq", "q_squared", "-q2", "-t", "minus_t", "|t|", "abs_t")),
    "G_E": TableField(NUMBER, ("g_e", "g_ep", "g_e(q2)", "g_ep(q2)")),
    "G_M": TableField(NUMBER, ("g_m", "g_mp", "g_m(q2)", "g_mp(q2)")),
}
_EXPECTED = "the headings Q2, G_E and G_M (not divided by μ or the dipole), or just three columns of numbers"
_WIDEST_STEP = 0.15  # in Q²/(Q² + 0.71 GeV²); a spline through Kelly's fit is then good to about 1e-3


def _place(q2: Floats) -> Floats:
    return q2 / (q2 + float(DIPOLE_SCALE))


class FormFactorTable(FormFactors):
    """The proton's G_E and G_M at values of Q², for `form_factors=`.

    Their ratios to the dipole are joined by a cubic spline in Q²/(Q² + 0.71 GeV²). A table that starts above
    Q² = 0 is joined to G_E = 1 and G_M = μ_p there. A point beyond its end is refused.

    Parameters
    ----------
    Q2
        At least two values of Q² ≥ 0 in GeV², in any order.
    electric, magnetic
        G_E and G_M at each, not divided by μ_p or by the dipole.

    Examples
    --------
    >>> import radcorr
    >>> table = radcorr.FormFactorTable([0.1, 0.2, 0.3], [0.754, 0.594, 0.484], [2.089, 1.648, 1.344])
    >>> r = radcorr.delta("ep", beam_energy=1, Q2=0.25, form_factors=table, two_photon="soft")
    >>> print(f"{r.born_dt:.0f}")
    1464
    """

    path: str | None = None

    def __init__(self, Q2: ArrayLike, electric: ArrayLike, magnetic: ArrayLike) -> None:
        super().__init__("table")
        try:
            columns = np.array([Q2, electric, magnetic])
            rows = np.unique(columns.astype(float), axis=1)
            if columns.ndim != 2 or np.iscomplexobj(columns) or not np.isfinite(rows).all():
                raise ValueError
        except (TypeError, ValueError):
            raise InputError(
                "a table of form factors takes three lists of finite numbers, of one length"
            ) from None
        q2 = rows[0]
        if len(q2) < 2 or q2[0] < 0 or q2[-1] > 1e9:
            raise InputError(
                "a table of form factors needs two or more values of Q² = −t, from 0 to 1e9 GeV²"
            )
        if (repeated := q2[1:][np.diff(_place(q2)) <= 0]).size:
            raise InputError(f"the table has two different form factors at Q² = {repeated[0]:g} GeV²")
        if q2[0] == 0:
            check_charge(rows[1, 0])
        self._rows, self.reach = rows, float(q2[-1])
        self._warn_of_doubts()

    def _warn_of_doubts(self) -> None:
        (q2, electric, magnetic), doubts = self._rows, []
        dipole = (1 - _place(q2)) ** 2
        if (
            not 0.4 < np.median(magnetic / dipole) / float(Constants.mu_p) < 1.6
            or not 0.5 < electric[0] / dipole[0] < 2
        ):
            doubts.append(
                "is far from a proton's; it must have G_E and G_M, not ratios to μ_p or the dipole, "
                "and Q² in GeV²"
            )
        steps = np.diff(_place(q2), prepend=0)
        if steps.max() > _WIDEST_STEP:
            doubts.append(
                f"has a wide gap below Q² = {q2[steps.argmax()]:g} GeV², where the spline may be off"
            )
        for doubt in doubts:
            warnings.warn(f"the table of form factors {doubt}", RadcorrWarning, stacklevel=3)

    @classmethod
    def read(cls, path: AnyPath) -> "FormFactorTable":
        """From a file with the columns Q2, G_E and G_M."""
        rows = Table(path, _FIELDS, _EXPECTED, bare=list(_FIELDS)).numbers(list(_FIELDS))
        table = cls(*np.array([values for _, values in rows], dtype=float).T)
        table.path = os.fspath(path)
        return table

    def record(self) -> dict[str, Any]:
        """What a saved file says of it."""
        digest = hashlib.sha256(repr(self._rows.tolist()).encode()).hexdigest()
        return {"table": self.path, "rows": self._rows.shape[1], "sha256": digest}

    @functools.lru_cache(maxsize=8)  # noqa: B019 (it keeps a few tables alive)
    def _spline(self, moment: float) -> Any:
        from scipy.interpolate import CubicSpline

        rows = self._rows if self._rows[0, 0] == 0 else np.column_stack([(0, 1, moment), self._rows])
        places = _place(rows[0])
        return CubicSpline(places, rows[1:] / (1 - places) ** 2, axis=1)

    def sachs(self, q2: Floats, constants: Constants) -> tuple[Floats, Floats]:
        """G_E and G_M at Q² = `q2`, and NaN beyond the table."""
        places = _place(np.where(self.covers(q2), q2, np.nan))
        electric, magnetic = self._spline(float(constants.mu_p))(places) * (1 - places) ** 2
        return electric, magnetic

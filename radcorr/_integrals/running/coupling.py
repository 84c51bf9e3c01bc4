"""`radcorr.running_alpha`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError
from radcorr._core.constants import Constants, as_constants
from radcorr._formula.evaluation import Floats
from radcorr._integrals.hadrons import Hadrons, checked_hadrons
from radcorr._integrals.running.hadrons import HadronicSpectrum
from radcorr._integrals.running.pairs import leptons
from radcorr._integrals.running.spectrum import is_on_phi
from radcorr._io.atomic import AnyPath
from radcorr._io.notebook import html_table
from radcorr._io.plot_frame import Look, plotted
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Real = Floats | np.float64
_Complex = NDArray[np.complex128] | np.complex128
_LARGEST = 1e12  # GeV²
_ENERGY_SCALE = 2e-4  # the relative uncertainty of the positions of the broad resonances


@dataclass(frozen=True, eq=False)
class RunningAlpha:
    """Δα in α(q²) = α/(1 − Δα), with Im Δα ≤ 0. Each attribute has the shape of `q2`.

    Attributes
    ----------
    leptons, hadrons : complex
        e, μ and τ to two loops, and the hadrons.
    alpha : complex
        α(q²).
    leptons_error, hadrons_error : float
        Estimates of the missing third loop, and of the error from R(s), which is NaN for a table or a fit.
    """

    q2: _Real
    leptons: _Complex
    hadrons: _Complex
    alpha: _Complex
    leptons_error: _Real
    hadrons_error: _Real

    @property
    def total(self) -> _Complex:
        """Δα."""
        return self.leptons + self.hadrons

    @property
    def error(self) -> _Real:
        """The uncertainty of `total`."""
        return np.hypot(self.leptons_error, self.hadrons_error)

    def plot(
        self,
        path: AnyPath | None = None,
        *,
        axes: "Axes | Sequence[Axes] | None" = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
        xlim: tuple[float, float] | None = None,
        ylim: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draw Δα against q², and return the figure. The options are those of `Delta.plot`."""
        order = np.argsort(np.ravel(self.q2))
        q2, total, error = (np.ravel(x)[order] for x in (self.q2, self.total, self.error))
        with plotted(path, Look(title, size, xlim, ylim), axes) as canvas:
            (panel,) = canvas.panels()
            x = np.sqrt(q2) if (is_timelike := q2.min(initial=0) >= 0) else q2
            for name, part in (("Re", total.real), ("Im", total.imag))[: 1 + total.imag.any()]:
                (line,) = panel.plot(x, part, label=name, marker="o" if len(x) < 13 else "")
                panel.fill_between(
                    x, part - error, part + error, color=line.get_color(), alpha=0.25, linewidth=0
                )
            panel.set(xlabel=r"$\sqrt{s}$ [GeV]" if is_timelike else "$q^2$ [GeV²]", ylabel=r"$\Delta\alpha$")
            panel.legend()
        return canvas.figure

    def _repr_html_(self) -> str:
        columns = {
            "q² [GeV²]": self.q2,
            "leptons": self.leptons,
            "hadrons": self.hadrons,
            "error": self.error,
        }
        return html_table("Δα(q²)", columns)


def delta_alpha(q2: Floats, hadrons: Hadrons, constants: Constants) -> NDArray[np.complex128]:
    """The whole Δα, unchecked, for the photons of an event."""
    return leptons(q2, constants) + hadrons._complex(q2)


def _uncertainty(q2: Floats, hadrons: HadronicSpectrum) -> Floats:
    """1% of Δα at −|q²|. For q² > 0 also 3% of Δα (10% on the φ), 4% of Im Δα, and a shift of the peaks."""
    here, mirrored = hadrons._complex(q2), hadrons._complex(-abs(q2))
    shifted = hadrons._complex(q2 * (1 + 2 * _ENERGY_SCALE))
    share = np.where(is_on_phi(np.sqrt(abs(q2))), 0.1, 0.03)
    timelike = share * abs(here) + 0.04 * abs(here.imag) + np.minimum(abs(shifted - here), abs(here))
    return np.asarray(np.hypot(0.01 * abs(mirrored), timelike * (q2 > 0)))


def running_alpha(
    q2: ArrayLike,
    *,
    hadrons: Hadrons | None = None,
    constants: Constants | dict[str, float | str | Fraction] | None = None,
) -> RunningAlpha:
    """The running of the QED coupling, α(q²) = α/(1 − Δα(q²)), in the on-shell scheme.

    Δα = −(α q²/3π) ∫ ds R(s)/(s (s − q² − i0)), over three leptons and five quarks, with no W or top.

    Parameters
    ----------
    q2 : float or array
        In GeV², negative where it is spacelike.
    hadrons : HadronicSpectrum, HadronicTable or HadronicFit, optional
        By default the built-in model of R(s).
    constants : Constants or dict, optional
        α and the leptons' masses.

    Examples
    --------
    >>> import radcorr
    >>> at_z = radcorr.running_alpha(91.1876**2)
    >>> print(f"{at_z.leptons.real:.5f} {at_z.hadrons.real:.4f} {(1 / at_z.alpha).real:.1f}")
    0.03150 0.0276 128.9
    """
    values, source = as_constants(constants), checked_hadrons(hadrons) or HadronicSpectrum()
    try:
        given = np.asarray(q2)
        if given.dtype.kind in "cb" or not (abs(flat := given.astype(float).ravel()) <= _LARGEST).all():
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(f"q2 must be real numbers within ±{_LARGEST:g} GeV², not {q2!r:.60}") from None
    if not (covered := source._covers(flat)).all():
        raise InputError(f"q2 = {flat[~covered][0]:g} GeV² is outside {source._range()}")
    if source._cause is not Cause.RESONANCE:  # that one concerns O(α), and not Δα itself
        verdict = Verdict(flat.size)
        verdict.add(source._cause, source._doubtful(flat))
        verdict.warn()
    leptonic, hadronic = leptons(flat, values), source._complex(flat)
    error = (
        _uncertainty(flat, source) if isinstance(source, HadronicSpectrum) else np.full(flat.shape, np.nan)
    )
    alpha = float(values.alpha) / (1 - leptonic - hadronic)
    third_loop = abs(leptonic) ** 2 * float(values.alpha) / np.pi
    columns: list[Any] = [flat, leptonic, hadronic, alpha, third_loop, error]
    return RunningAlpha(*(column.reshape(given.shape)[()] for column in columns))

"""What `radcorr.cross_section` returns."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from radcorr._core import arguments
from radcorr._core.constants import Constants
from radcorr._xsec.events import FEWEST_POINTS, EventSource

_MOST_EVENTS = 10**10


@dataclass(frozen=True, eq=False)
class Histogram:
    """The cross section in each bin of one observable, not divided by the bin's width.

    Attributes
    ----------
    observable : str
        Its name, such as "theta_2", or "function" for a user's.
    unit : str
        That of the edges: "GeV", "GeV^2", "rad", or "" for a function.
    log : bool
        Whether the bins are logarithmic.
    edges : ndarray
        One more than there are bins, rising.
    born_nb, born_error_nb, nlo_nb, nlo_error_nb : ndarray
        As in `CrossSection`, for each bin. Errors of neighbouring bins are anticorrelated.

    Examples
    --------
    >>> import radcorr
    >>> bins = {"theta_1": ["0 deg", "90 deg", "180 deg"]}
    >>> result = radcorr.cross_section("annihilation", sqrt_s=1, histograms=bins, progress=False)
    >>> result.histograms["theta_1"].born_nb.round(2)
    array([43.39, 43.39])
    """

    observable: str
    unit: str
    log: bool
    edges: np.ndarray
    born_nb: np.ndarray
    born_error_nb: np.ndarray
    nlo_nb: np.ndarray
    nlo_error_nb: np.ndarray


@dataclass(frozen=True, eq=False)
class CrossSection:
    """What `cross_section` returns: cross sections in nb, with one standard deviation.

    Attributes
    ----------
    process : str
        Written out, as in "mu+ e- > mu+ e-".
    born_nb, born_error_nb : float
        The Born term, by quadrature.
    nlo_nb, nlo_error_nb : float
        The Born term with all corrections of O(α). See also `leading_order`.
    status : str
        Why the run stopped: "converged", "time_limit" or "interrupted".
    points : int
        How many points were sampled.
    histograms : dict of Histogram
        By name.
    settings : dict
        What was asked, in GeV and radians.
    constants : Constants
        Those of the run.

    Examples
    --------
    >>> import radcorr
    >>> result = radcorr.cross_section("annihilation", sqrt_s=1, progress=False)
    >>> print(f"{result.born_nb:.2f}", result.status, result.leading_order, result.warnings)
    86.79 converged False []
    """

    process: str
    born_nb: float
    born_error_nb: float
    nlo_nb: float
    nlo_error_nb: float
    status: str
    points: int
    histograms: dict[str, Histogram] = field(repr=False)
    settings: dict[str, Any] = field(repr=False)
    constants: Constants = field(repr=False)
    _source: EventSource = field(repr=False)
    _warnings: tuple[dict[str, str], ...] = field(default=(), repr=False)

    @property
    def warnings(self) -> list[dict[str, str]]:
        """The "cause" and the "message" of each doubt about the result; empty for a sound run."""
        return list(self._warnings)

    @property
    def leading_order(self) -> bool:
        """Whether the cuts ask for a photon. Then `nlo_nb` is at tree level, and `vacuum` has no effect."""
        return not self.born_nb

    @property
    def _conditions(self) -> str:
        """For a title."""
        if self.settings["frame"] == "lab":
            return f"{self.settings['beam_energy']:.6g} GeV on a fixed target, cuts in the lab frame"
        return f"√s = {self.settings['sqrt_s']:.6g} GeV, cuts in the CM frame"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the totals and the histograms as CSV or JSON."""
        from radcorr._xsec.output import write_cross_section

        write_cross_section(path, self)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw each histogram, above its ratio NLO/Born, as PNG, PDF or SVG."""
        from radcorr._xsec.plot import plot_histograms

        plot_histograms(path, self)

    def events(self, points: int = 100_000) -> Iterator[dict[str, np.ndarray]]:
        """Blocks of the weighted events that pass the cuts, from a fresh sample of `points` points.

        A block has "momenta" [n, 5, 4], the weights "born_nb" and "nlo_nb", whose sums over all blocks
        estimate the cross sections, and "group", which the events of one point share. These are
        adjacent, and cancel in part: smear them with the same random numbers.
        """
        return self._source.blocks(checked_event_count(points))

    def save_events(self, path: str | os.PathLike[str], points: int = 100_000) -> None:
        """Write `events(points)` as NPZ, in constant memory."""
        from radcorr._xsec.output import write_events

        write_events(path, self, points)


def checked_event_count(points: Any) -> int:
    return arguments.whole_number(points, "the number of points for events", FEWEST_POINTS, _MOST_EVENTS)

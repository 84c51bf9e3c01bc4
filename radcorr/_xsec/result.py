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
    """The cross section in each bin, not divided by its width. The edges are in `unit`."""

    observable: str
    unit: str  # "GeV", "GeV^2", "rad", or "" for a function
    log: bool
    edges: np.ndarray
    born_nb: np.ndarray
    born_error_nb: np.ndarray
    nlo_nb: np.ndarray
    nlo_error_nb: np.ndarray


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Cross sections in nb, with one standard deviation. NLO includes the Born term."""

    process: str
    born_nb: float
    born_error_nb: float
    nlo_nb: float
    nlo_error_nb: float
    status: str  # "converged", "time_limit" or "interrupted"
    points: int
    histograms: dict[str, Histogram] = field(repr=False)
    settings: dict[str, Any] = field(repr=False)  # in GeV and radians
    constants: Constants = field(repr=False)
    _source: EventSource = field(repr=False)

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
        estimate the cross sections, and "group", which the events of one point share.
        """
        return self._source.blocks(checked_event_count(points))

    def save_events(self, path: str | os.PathLike[str], points: int = 100_000) -> None:
        """Write `events(points)` as NPZ, in constant memory."""
        from radcorr._xsec.output import write_events

        write_events(path, self, points)


def checked_event_count(points: Any) -> int:
    return arguments.whole_number(points, "the number of points for events", FEWEST_POINTS, _MOST_EVENTS)

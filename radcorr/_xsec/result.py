"""What `radcorr.cross_section` returns."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from coding.errors import InputError
from coding.integers import whole_number
from radcorr._core import arguments
from radcorr._core.constants import Constants
from radcorr._xsec.histogram import Axis
from radcorr._xsec.histogram import Histogram as Histogram
from radcorr._xsec.orders import Measured, Order, Orders
from radcorr._xsec.spin_asymmetry import SpinAsymmetry

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from radcorr._xsec.events import EventSource

_FEWEST_POINTS, _MOST_POINTS = 100, 10**10  # for events


@dataclass(frozen=True, eq=False)
class CrossSection(Orders):
    """What `cross_section` returns: cross sections in nb, with one standard deviation.

    Attributes
    ----------
    process : str
        Written out, as in "mu+ e- > mu+ e-".
    born_nb, born_error_nb : float
        The Born term, by quadrature.
    nlo_nb, nlo_error_nb : float
        The Born term with all corrections of O(α). See also `leading_order`.
    resummed_nb, resummed_error_nb, theory_error_nb : float or None
        With `order="resummed"`: that cross section, and an estimate of what it still leaves out.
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
    _source: "EventSource | None" = field(repr=False)
    _warnings: tuple[dict[str, str], ...] = field(default=(), repr=False)
    resummed_nb: float | None = None
    resummed_error_nb: float | None = None
    theory_error_nb: float | None = None
    _fluctuations: dict[str, np.ndarray] | None = field(default=None, repr=False)
    _spin_asymmetries: np.ndarray | None = field(default=None, repr=False)

    @property
    def warnings(self) -> list[dict[str, str]]:
        """The "cause" and the "message" of each doubt about the result; empty for a sound run."""
        return list(self._warnings)

    @property
    def leading_order(self) -> bool:
        """Whether the cuts ask for a photon. Then `nlo_nb` is at tree level, at fixed α unless it runs."""
        return not self.born_nb

    @property
    def asymmetries(self) -> dict[str, dict[Order, Measured]]:
        """For each histogram with an `asymmetry_about`, its asymmetry at each order."""
        return {
            name: {order: h.asymmetry(order=order) for order in h.orders if h._measured(order).value.any()}
            for name, h in self.histograms.items()
            if h.asymmetry_about is not None and h._fluctuations is not None
        }

    def spin_asymmetry(self, histogram: str | None = None) -> SpinAsymmetry:
        """(σ − σ′)/(σ + σ′) of the total, or in each bin of a histogram, with its correction.

        σ′ has the first polarised beam's helicity reversed. Both come from the same events.

        Examples
        --------
        >>> import radcorr
        >>> result = radcorr.cross_section(
        ...     "moller", beam_energy=5, polarisation_1=1, polarisation_2=1,
        ...     cuts={"energy_1": (2.4, 2.6), "energy_2.min": 2}, rel_error=0.01, progress=False,
        ... )  # fmt: skip
        >>> print(f"{result.spin_asymmetry().born.value:.2f}")
        0.78
        """
        if self._spin_asymmetries is None:
            raise InputError("a spin asymmetry needs polarisation_1 or polarisation_2")
        if histogram is None:
            return SpinAsymmetry(*(Measured(*pair) for pair in self._spin_asymmetries[..., 0].tolist()))
        index = list(self.histograms).index(arguments.known_key(histogram, self.histograms, "histogram"))
        ends = np.cumsum([1, *(h.nlo_nb.size for h in self.histograms.values())])
        bins = self._spin_asymmetries[..., ends[index] : ends[index + 1]]
        shape = self.histograms[histogram].nlo_nb.shape
        return SpinAsymmetry(*(Measured(*pair) for pair in bins.reshape(3, 2, *shape)))

    def covariance(self, order: Order | None = None) -> np.ndarray:
        """In nb², of the total and then the bins of each histogram. The default order is the highest."""
        rows, rest = zip(
            *(part._correlated(order) for part in (self, *self.histograms.values())), strict=True
        )
        return np.hstack(rows).T @ np.hstack(rows) + np.diag(np.hstack(rest))

    def _joint_fluctuations(self) -> dict[str, np.ndarray] | None:
        if self._fluctuations is None:
            return None
        parts = (self, *self.histograms.values())
        return {
            o: np.hstack([p._correlated(o)[0] for p in parts]) for o in self.orders if o in self._fluctuations
        }

    def _repr_html_(self) -> str:
        from radcorr._xsec.report import as_html

        return as_html(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the totals and the histograms as CSV or JSON."""
        from radcorr._xsec.output import write_cross_section

        write_cross_section(path, self)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        histograms: str | Sequence[str] | None = None,
        axes: "Axes | Sequence[Axes] | None" = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
        xlim: tuple[float, float] | None = None,
        ylim: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draw each histogram above its ratio to the Born term, and return matplotlib's figure.

        Parameters
        ----------
        path : str, optional
            Also save it, as PNG, PDF or SVG.
        histograms : str or list of str, optional
            Which to draw; all by default.
        axes : matplotlib Axes, optional
            Draw on these: one for each histogram, each followed by another if its ratio is wanted.
        title, size, xlim, ylim : optional
            The title, with "" for none; the size in inches; and the ranges, in the units of the axes.
        """
        from radcorr._io.plot_frame import Look
        from radcorr._xsec.plot import plot_histograms

        return plot_histograms(self, path, histograms, Look(title, size, xlim, ylim), axes)

    def events(self, points: int = 100_000) -> Iterator[dict[str, np.ndarray]]:
        """Blocks of the weighted events that pass the cuts, from a fresh sample of `points` points.

        A block has "momenta" [n, 5, 4], the weights "born_nb" and "nlo_nb", whose sums over all blocks
        estimate the cross sections, and "group", which the events of one point share. These are
        adjacent, and cancel in part: smear them with the same random numbers.
        """
        if self._source is None:
            raise InputError("a result that was loaded from a file has no events; run its card again")
        return self._source.blocks(checked_event_count(points))

    def save_events(self, path: str | os.PathLike[str], points: int = 100_000) -> None:
        """Write `events(points)` as NPZ, in constant memory."""
        from radcorr._xsec.output import write_events

        write_events(path, self, points)


def checked_event_count(points: Any) -> int:
    return whole_number(points, "the number of points for events", _FEWEST_POINTS, _MOST_POINTS)


def split_tallies(
    tallies: Mapping[str, np.ndarray],
    fluctuations: Mapping[str, np.ndarray] | None,
    axes: Mapping[str, Sequence[Axis]],
    asymmetries: Mapping[str, float | None],
) -> dict[str, Any]:
    """The fields of a `CrossSection` that come from tallies: the total, and then each histogram's bins.

    `tallies` are by the name of their field. One with the total alone leaves the histograms' None.
    """

    def rows(place: slice) -> dict[str, np.ndarray] | None:
        return None if fluctuations is None else {order: f[:, place] for order, f in fluctuations.items()}

    histograms, start = {}, 1
    for name, (x, *y) in axes.items():
        shape = [len(axis) for axis in (x, *y)]
        place = slice(start, start := start + int(np.prod(shape)))
        bins: dict[str, Any] = {key: t[place].reshape(shape) for key, t in tallies.items() if len(t) > 1}
        histograms[name] = Histogram(
            **vars(x),
            **bins,
            y=y[0] if y else None,
            asymmetry_about=asymmetries.get(name),
            _fluctuations=rows(place),
        )
    totals = {key: float(tally[0]) for key, tally in tallies.items()}
    return totals | {"histograms": histograms, "_fluctuations": rows(slice(1))}

"""The bins of the histograms that a run fills."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from coding.errors import InputError, LimitError, RadcorrWarning
from coding.integers import whole_number
from radcorr._core import arguments
from radcorr._core.units import ANGLE, ENERGY, NUMBER, Kind
from radcorr._xsec.cuts import EventFunction, Quantity
from radcorr._xsec.detector import Detector
from radcorr._xsec.histogram import inner_edge
from radcorr._xsec.observables import PHOTON_DIRECTIONS, Events, above_rounding

Edges = Sequence[Quantity] | np.ndarray
_Axis = Mapping[str, Quantity | Edges | EventFunction]
Bins = Edges | Mapping[str, Quantity | Edges | EventFunction | _Axis]

MOST_BINS = 10_000
_OF_AN_AXIS = ("min", "max", "bins", "log", "edges", "observable")
_OF_THE_WHOLE = ("x", "y", "photon_energy_min", "asymmetry_about")
KEYS = (*_OF_AN_AXIS, *_OF_THE_WHOLE)
_DEFAULT_BINS = 20
_SEEN_PHOTON = 0.01  # of the first particle's energy, as the default soft cut of δ


@dataclass(frozen=True)
class Binning:
    """One histogram. With `photon_energy_min` it counts only events with a photon above that.

    With a second axis `y`, the bins are numbered with that running fastest.
    """

    name: str
    observable: str | EventFunction
    edges: tuple[float, ...]
    log: bool = False
    photon_energy_min: float | None = None
    y: "Binning | None" = None
    asymmetry_about: float | None = None

    @property
    def axes(self) -> tuple["Binning", ...]:
        return (self,) if self.y is None else (self, self.y)

    def __len__(self) -> int:
        return (len(self.edges) - 1) * (1 if self.y is None else len(self.y))

    @cached_property
    def _raised_edges(self) -> np.ndarray:
        return above_rounding(np.array(self.edges))

    def bins(self, events: Events) -> np.ndarray:
        """The bin of each event, or −1 for none."""
        x = self.own_bins(events)
        if self.y is None:
            return x
        y = self.y.bins(events)
        return np.where(np.minimum(x, y) < 0, -1, x * len(self.y) + y)

    def own_bins(self, events: Events) -> np.ndarray:
        """Along the first axis."""
        values = (
            events[self.observable] if isinstance(self.observable, str) else events.apply(self.observable)
        )
        index = np.searchsorted(self._raised_edges, values, side="right") - 1
        index[index == len(self.edges) - 1] = -1  # NaN sorts last
        if self.photon_energy_min is not None:
            index[events["photon_energy"] <= self.photon_energy_min] = -1
        return index

    def described(self) -> dict[str, Any]:
        """For a saved file, in GeV and radians."""
        return {
            "observable": self.observable if isinstance(self.observable, str) else "function",
            "min": self.edges[0],
            "max": self.edges[-1],
            "bins": len(self.edges) - 1,
            "photon_energy_min": self.photon_energy_min,
        } | ({} if self.y is None else {"y": self.y.described()})


def _check_logarithmic(name: str, low: float, high: float) -> None:
    if low * high <= 0:
        raise InputError(f"{name} is logarithmic, so its ends must be non-zero and of one sign")


def _edges(name: str, keys: dict[str, Any], kind: Kind, detector: Detector) -> np.ndarray:
    if "edges" in keys:
        listed = keys["edges"]
        if keys.keys() & {"min", "max", "bins"} or not isinstance(listed, list | tuple | np.ndarray):
            raise InputError(f"{name} takes either a list of edges, or min, max and bins")
        if len(listed) > MOST_BINS + 1:
            raise LimitError(f"{name} has over {MOST_BINS} bins")
        return np.array([detector.number(edge, kind, f"an edge of {name}") for edge in listed])
    if not keys.keys() >= {"min", "max"}:
        raise InputError(f"{name} needs min and max, or a list of edges")
    low, high = (detector.number(keys[end], kind, f"the {end} of {name}") for end in ("min", "max"))
    bins = whole_number(keys.get("bins", _DEFAULT_BINS), f"the bins of {name}", 1, MOST_BINS)
    if not keys.get("log"):
        return np.linspace(low, high, bins + 1)
    _check_logarithmic(name, low, high)
    return np.geomspace(low, high, bins + 1)


def _axis(name: str, title: str, keys: dict[str, Any], detector: Detector) -> tuple[Binning, Kind]:
    observable = keys.get("observable", name)
    kind = NUMBER if callable(observable) else detector.kind(observable)
    log = arguments.switch(keys.get("log", False), f"log in {title}")
    edges = _edges(title, keys, kind, detector)
    if len(edges) < 2 or not np.all(np.diff(edges) > 0):
        raise InputError(f"the edges of {title} must rise, and there must be at least two")
    if log:
        _check_logarithmic(title, edges[0], edges[-1])
    if kind is ANGLE and edges[-1] > 2 * np.pi:
        raise InputError(f"{title} ends at {edges[-1]:.6g} rad; give angles a unit, as in '20 deg'")
    return Binning(name, observable, tuple(edges.tolist()), log), kind


def _two_axes(name: str, title: str, keys: dict[str, Any], detector: Detector) -> tuple[Binning, Kind]:
    if not keys.keys() >= {"x", "y"} or keys.keys() & set(_OF_AN_AXIS):
        raise InputError(f"{title} must have both x and y, each a table with its own observable and bins")
    found = []
    for letter in "xy":
        own = arguments.table(keys[letter], _OF_AN_AXIS, f"{letter} in {title}")
        if "observable" not in own:
            raise InputError(f"{letter} in {title} needs an observable")
        found.append(_axis(name, f"{letter} in {title}", own, detector))
    (x, kind), (y, _) = found
    return replace(x, y=y), kind


def _binning(name: str, given: Any, detector: Detector) -> Binning:
    title = f"the histogram {name!r:.60}"
    keys = arguments.table({"edges": given} if isinstance(given, list | np.ndarray) else given, KEYS, title)
    binning, kind = (_two_axes if keys.keys() & {"x", "y"} else _axis)(name, title, keys, detector)
    if (threshold := keys.get("photon_energy_min")) is not None:
        threshold = detector.number(threshold, ENERGY, f"photon_energy_min in {title}")
    if (about := keys.get("asymmetry_about")) is not None:
        what = f"asymmetry_about in {title}"
        inner_edge(np.array(binning.edges), about := detector.number(about, kind, what), what)
    return replace(binning, photon_energy_min=threshold, asymmetry_about=about)


def with_seen_photons(binnings: tuple[Binning, ...], detector: Detector) -> tuple[Binning, ...]:
    """The direction of a photon means nothing until the photon has some energy."""
    threshold, found = _SEEN_PHOTON * detector.beam_energy, []
    for binning in binnings:
        names = [axis.observable for axis in binning.axes if isinstance(axis.observable, str)]
        if binning.photon_energy_min is None and (directions := PHOTON_DIRECTIONS.intersection(names)):
            binning = replace(binning, photon_energy_min=threshold)
            warnings.warn(
                f"the histogram of {min(directions)} counts photons above {threshold:.6g} GeV, as with "
                "all of them it would be infinite; set its photon_energy_min to choose",
                RadcorrWarning,
                stacklevel=3,
            )
        found.append(binning)
    return tuple(found)


def as_binnings(given: Any, detector: Detector) -> tuple[Binning, ...]:
    """What `histograms=` means: a mapping from names to bins."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"histograms must be a table of names and their bins, not {given!r:.60}")
    binnings, total = [], 0
    for name, bins in (given or {}).items():
        binnings.append(_binning(str(name), bins, detector))
        total += len(binnings[-1])
        if total > MOST_BINS:
            raise LimitError(f"the histograms have over {MOST_BINS} bins in all")
    return tuple(binnings)

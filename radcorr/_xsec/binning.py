"""The bins of the histograms that a run fills."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coding.errors import InputError, LimitError
from radcorr._core import arguments
from radcorr._core.constants import Constants
from radcorr._core.units import ANGLE, ENERGY, NUMBER, Kind
from radcorr._xsec.cuts import EventFunction, Quantity
from radcorr._xsec.observables import OBSERVABLES, Events, above_rounding

Edges = Sequence[Quantity] | np.ndarray
Bins = Edges | Mapping[str, Quantity | Edges | EventFunction]

MOST_BINS = 10_000
KEYS = ("min", "max", "bins", "log", "edges", "observable", "photon_energy_min")
_DEFAULT_BINS = 20


@dataclass(frozen=True)
class Binning:
    """One histogram. With `photon_energy_min` it counts only events with a photon above that."""

    name: str
    observable: str | EventFunction
    edges: tuple[float, ...]
    log: bool = False
    photon_energy_min: float | None = None

    def __len__(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def _raised_edges(self) -> np.ndarray:
        return above_rounding(np.array(self.edges))

    def bins(self, events: Events) -> np.ndarray:
        """The bin of each event, or −1 for none."""
        values = (
            events[self.observable] if isinstance(self.observable, str) else events.apply(self.observable)
        )
        index = np.searchsorted(self._raised_edges, values, side="right") - 1
        index[index == len(self)] = -1  # NaN sorts last
        if self.photon_energy_min is not None:
            index[events["photon_energy"] <= self.photon_energy_min] = -1
        return index

    def described(self) -> dict[str, Any]:
        """For a saved file, in GeV and radians."""
        return {
            "observable": self.observable if isinstance(self.observable, str) else "function",
            "min": self.edges[0],
            "max": self.edges[-1],
            "bins": len(self),
            "photon_energy_min": self.photon_energy_min,
        }


def _check_logarithmic(name: str, low: float, high: float) -> None:
    if low * high <= 0:
        raise InputError(f"{name} is logarithmic, so its ends must be non-zero and of one sign")


def _edges(name: str, keys: dict[str, Any], kind: Kind, constants: Constants) -> np.ndarray:
    if "edges" in keys:
        listed = keys["edges"]
        if keys.keys() & {"min", "max", "bins"} or not isinstance(listed, list | tuple | np.ndarray):
            raise InputError(f"{name} takes either a list of edges, or min, max and bins")
        if len(listed) > MOST_BINS + 1:
            raise LimitError(f"{name} has over {MOST_BINS} bins")
        return np.array([arguments.number(edge, kind, f"an edge of {name}", constants) for edge in listed])
    if not keys.keys() >= {"min", "max"}:
        raise InputError(f"{name} needs min and max, or a list of edges")
    low, high = (
        arguments.number(keys[end], kind, f"the {end} of {name}", constants) for end in ("min", "max")
    )
    bins = arguments.whole_number(keys.get("bins", _DEFAULT_BINS), f"the bins of {name}", 1, MOST_BINS)
    if not keys.get("log"):
        return np.linspace(low, high, bins + 1)
    _check_logarithmic(name, low, high)
    return np.geomspace(low, high, bins + 1)


def _binning(name: str, given: Any, constants: Constants) -> Binning:
    title = f"the histogram {name!r:.60}"
    keys = arguments.table({"edges": given} if isinstance(given, list | np.ndarray) else given, KEYS, title)
    observable, kind = keys.get("observable", name), NUMBER
    if not callable(observable):
        kind = OBSERVABLES[arguments.known_key(str(observable), OBSERVABLES, "observable")].kind
    log = arguments.switch(keys.get("log", False), f"log in {title}")
    edges = _edges(title, keys, kind, constants)
    if len(edges) < 2 or not np.all(np.diff(edges) > 0):
        raise InputError(f"the edges of {title} must rise, and there must be at least two")
    if log:
        _check_logarithmic(title, edges[0], edges[-1])
    if kind is ANGLE and edges[-1] > 2 * np.pi:
        raise InputError(f"{title} ends at {edges[-1]:.6g} rad; give angles a unit, as in '20 deg'")
    threshold = keys.get("photon_energy_min")
    if threshold is not None:
        threshold = arguments.number(threshold, ENERGY, f"photon_energy_min in {title}", constants)
    return Binning(name, observable, tuple(edges.tolist()), log, threshold)


def as_binnings(given: Any, constants: Constants) -> tuple[Binning, ...]:
    """What `histograms=` means: a mapping from names to bins."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"histograms must be a table of names and their bins, not {given!r:.60}")
    binnings, total = [], 0
    for name, bins in (given or {}).items():
        binnings.append(_binning(str(name), bins, constants))
        total += len(binnings[-1])
        if total > MOST_BINS:
            raise LimitError(f"the histograms have over {MOST_BINS} bins in all")
    return tuple(binnings)

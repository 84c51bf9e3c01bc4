"""Which events count."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coding.errors import InputError
from radcorr._core import arguments
from radcorr._core.units import ANGLE
from radcorr._xsec.detector import Detector
from radcorr._xsec.observables import AZIMUTHS, OBSERVABLES, Events, above_rounding, limits_of, unit_of

Quantity = float | str  # GeV or radians, or text with a unit
EventFunction = Callable[[np.ndarray], ArrayLike]
Cut = Mapping[str, Quantity | Mapping[str, Quantity | None] | Sequence[Quantity | None]] | EventFunction

_BLUR = 0.5  # of the distance by which a photon moves an observable
_ZERO_WITHOUT_PHOTONS = re.compile("photon_.*|.*aco.*|missing_energy|missing_mass|elastic_distance")


class Bound(NamedTuple):
    observable: str
    side: str  # "min" or "max"
    value: float


@dataclass(frozen=True)
class Cuts:
    """An event passes if it is within every bound and every function is true of it."""

    bounds: tuple[Bound, ...] = ()
    functions: tuple[EventFunction, ...] = ()
    spread: float = 0.0  # of the beams' energies, relative

    def verdicts(self, events: Events) -> Iterator[np.ndarray]:
        """Which events pass, for each cut in turn."""
        for name, side, value in self.bounds:
            compare = np.greater_equal if side == "min" else np.less_equal
            yield compare(events[name], above_rounding(value))
        for function in self.functions:
            passed = events.apply(function)
            if passed.dtype != bool:
                raise InputError(f"a cut function must return booleans, not {passed.dtype}")
            yield passed

    def passes(self, events: Events) -> np.ndarray:
        passed = np.ones(len(events), dtype=bool)
        for verdict in self.verdicts(events):
            passed &= verdict
        return passed

    def blurred(self, events: Events, without_photon: Events) -> tuple[np.ndarray, np.ndarray]:
        """Which events pass, and how likely one like each is to pass. It serves the training only.

        A photon that moves an observable by far more than the width of its window lands in it by luck, and
        a sample may hold no such event. So the observable is spread evenly over a part of that distance.
        """
        passed = Cuts(functions=self.functions).passes(events)
        chance = passed.astype(float)
        for name in dict.fromkeys(bound.observable for bound in self.bounds):
            window = Cuts(tuple(bound for bound in self.bounds if bound.observable == name))
            limits, inside = {side: value for _, side, value in window.bounds}, window.passes(events)
            least = limits_of(name)[0]
            low, high, value = limits.get("min", least), limits.get("max", math.inf), events[name]
            # A veto, such as on the acoplanarity, is reached only by undoing the whole distance.
            reach = np.abs(value - np.fmax(without_photon[name], least)) * (_BLUR if low else 1)
            far = np.flatnonzero(reach > 2 * (high - low))
            value, reach, share = value[far], reach[far], inside.astype(float)
            share[far] = (np.minimum(value + reach, high) - np.maximum(value - reach, low)).clip(0) / (
                2 * reach
            )
            if name in AZIMUTHS or self.spread:
                share /= 1 + self._crossing(name, limits, events[name], without_photon[name])
            passed, chance = passed & inside, chance * share
        return passed, chance

    def _crossing(self, name: str, limits: dict[str, float], value: np.ndarray, bare: np.ndarray) -> Any:
        """About how often the photon would take such an event across an edge, at another turn or beam energy.

        No grid follows those variables, so a sample holds few of the soft photons that do.
        """
        if name in AZIMUTHS:
            width = min(limits.get("max", math.pi), math.pi) - max(limits.get("min", -math.pi), -math.pi)
            return np.nan_to_num(2 * np.abs(np.sin((value - bare) / 2)) / width)
        widths = [(edge, self.spread * abs(edge)) for edge in limits.values() if edge]
        density = sum(np.exp(-(((bare - edge) / width) ** 2) / 2) / width for edge, width in widths)
        return np.nan_to_num(np.abs(value - bare) * density / math.sqrt(2 * math.pi)).clip(max=1)

    def described(self) -> dict[str, Any]:
        """For a saved file, in GeV and radians."""
        record: dict[str, Any] = {}
        for name, side, value in self.bounds:
            record.setdefault(name, {})[side] = value
        if self.functions:
            record["functions"] = [getattr(f, "__name__", type(f).__name__) for f in self.functions]
        return record


def _is_a_limit(name: str, side: str, value: float, unit: str) -> bool:
    """Whether some events fail it. If all do, it is refused."""
    least, most = limits_of(name)
    if side == "max" and value == least == 0 and _ZERO_WITHOUT_PHOTONS.fullmatch(name):
        raise InputError(f"{name}.max = 0 vetoes photons however soft, so the NLO term is infinite")
    if value <= least if side == "max" else value > most:
        span = {0: "is positive", -math.inf: "is negative"}.get(least, f"is from {least:.6g} to {most:.6g}")
        raise InputError(
            f"the cuts accept nothing: {name} {span}, but its {side} is {value:.6g} {unit}".strip()
        )
    if math.isfinite(most - least) and not least * (1 + 1e-3) <= value <= most * (1 + 1e-3):
        raise InputError(
            f"{name}.{side} must be from {least:.6g} to {most:.6g}, not {value:.6g} {unit}".strip()
        )
    return not math.isfinite(most - least) or (value > least if side == "min" else value < most)


def _bounds(key: Any, given: Any, detector: Detector) -> Iterator[Bound]:
    name, dot, side = str(key).partition(".")
    kind = detector.kind(name)
    if dot:
        given = {side: given}
    elif isinstance(given, tuple | list) and len(given) == 2:
        given = dict(zip(("min", "max"), given, strict=True))
    for side, text in arguments.table(given, ("min", "max"), f"the cut on {name}").items():
        if text is None or (isinstance(text, float) and text == (math.inf if side == "max" else -math.inf)):
            continue
        value = detector.number(text, kind, f"{name}.{side}")
        if kind is ANGLE and name in OBSERVABLES and abs(value) > 3.15 and not isinstance(text, str):
            raise InputError(
                f"{name}.{side} is {value:.6g} rad, beyond π; give it a unit, as in '20 deg' or '5 mrad'"
            )
        if _is_a_limit(name, side, value, unit_of(kind)):
            yield Bound(name, side, value)


def as_cuts(given: Any, detector: Detector) -> Cuts:
    """What `cuts=` means: a mapping of bounds, a function of momenta, or a list of either."""
    bounds: dict[tuple[str, str], float] = {}
    functions = []
    for part in given if isinstance(given, list | tuple) else [given]:
        if isinstance(part, Mapping):
            for key, limits in part.items():
                for name, side, value in _bounds(key, limits, detector):
                    tighter = max if side == "min" else min
                    bounds[name, side] = tighter(value, bounds.get((name, side), value))
        elif callable(part):
            functions.append(part)
        elif part is not None:
            raise InputError(f"cuts must be a table of bounds or a function of momenta, not {part!r:.60}")
    for (name, side), value in bounds.items():
        if side == "min" and value >= bounds.get((name, "max"), math.inf):
            raise InputError(f"the cuts accept nothing: {name}.min is not below {name}.max")
    listed = tuple(Bound(*key, value) for key, value in sorted(bounds.items()))
    return Cuts(listed, tuple(functions), detector.spread)

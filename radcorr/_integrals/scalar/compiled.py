"""Arrays in float64. Each point takes its routes in turn, until one is insensitive to rounding."""

import functools
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radcorr._formula import noise
from radcorr._formula.assembly import LANES
from radcorr._formula.complex import Complex
from radcorr._formula.evaluation import Floats, Formula
from radcorr._formula.functions import log
from radcorr._formula.values import ZERO, variable
from radcorr._integrals.scalar.loop import Loop
from radcorr._integrals.scalar.routes import LINES, MOST_ROUTES, Case, Route, pattern, routes
from radcorr._reduction.symanzik import PAIRS

# How far a result may move when it is shaken, relative to its largest coefficient.
_SOUND = 5e-11
_SMALLEST, _LARGEST = 1e-30, 1e30  # beyond these, products of many arguments leave float64's range


@functools.cache
def formula(case: Case, lines: int) -> Formula:
    """The outputs are numbered: Re and Im of the finite part, then of the poles. Zeros are left out."""
    arguments = [variable(str(column)) for column in range(len(PAIRS[lines]) + lines)]
    scale = Complex(log(variable("mu2", positive=True)))
    value = case(Loop(arguments[:-lines], arguments[-lines:])).times_power(scale)
    parts = noise.shaken([part for z in value for part in (z.re, z.im)], variable("trial"))
    return Formula({str(row): part for row, part in enumerate(parts) if part is not ZERO})


class _Timetable:
    """The numbers of the routes of each pattern, filled in as patterns turn up; 0 is no route."""

    def __init__(self, name: str) -> None:
        lines = LINES[name]
        patterns = 1 << lines + 2 * len(PAIRS[lines])
        self._name, self._lock = name, threading.Lock()
        self._known = np.zeros(patterns, bool)
        self._numbers: dict[Route, int] = {}
        self.attempts = np.zeros((MOST_ROUTES, patterns), np.uint8)
        self.cases: list[Case] = []
        self.case_of = np.full(256, -1, np.int8)
        self.columns = np.zeros((lines + len(PAIRS[lines]), 256), np.intp)

    def learn(self, codes: NDArray[np.intp]) -> None:
        with self._lock:
            for code in np.unique(codes[~self._known[codes]]).tolist():
                for attempt, route in enumerate(routes(self._name, code)):
                    number = self._numbers.setdefault(route, len(self._numbers) + 1)
                    if route.case not in self.cases:
                        self.cases.append(route.case)
                    self.case_of[number] = self.cases.index(route.case)
                    self.columns[:, number] = route.columns
                    self.attempts[attempt, code] = number
                self._known[code] = True


_TIMETABLES = {name: _Timetable(name) for name in LINES}


def _largest(parts: Iterable[Floats]) -> Floats:
    return functools.reduce(np.maximum, map(np.abs, parts))


def _checked(run: Formula, arguments: dict[str, Floats]) -> tuple[dict[str, Floats], Any, Floats]:
    """The outputs, where they are sound, and their error. Points that fail the strong trial get more."""
    both = run.on_arrays(arguments | {"trial": [[0], [1]]})
    values = {row: pair[0] for row, pair in both.items()}
    size = _largest(values.values())
    shift = _largest(again - value for value, again in both.values()) / size
    error = shift * size / noise.GAIN
    doubtful = _filled(np.flatnonzero((shift >= _SOUND) & (shift < _SOUND * noise.GAIN)))
    if len(doubtful):
        others = np.arange(2, noise.TRIALS + 1)[:, None]
        more = run.on_arrays({key: column[doubtful] for key, column in arguments.items()} | {"trial": others})
        moved = _largest(more[row] - values[row][doubtful] for row in values).max(axis=0)
        shift[doubtful] = moved / size[doubtful]
        error[doubtful] = np.maximum(error[doubtful], moved)
    return values, shift < _SOUND, error


def _filled(indices: NDArray[np.intp]) -> NDArray[np.intp]:
    """Repeated up to one vector, so that few points need no kernel of their own."""
    return np.resize(indices, LANES) if 0 < len(indices) < LANES else indices


def in_float64(
    name: str, table: Floats, result: NDArray[np.complex128], errors: Floats | None = None
) -> NDArray[np.intp]:
    """Fill `result[3, n]`, which is zero, from the rows of arguments and μ². Returns the points left over.

    If `errors` is given, as infinite, a point keeps the better of two routes, and there its error.
    """
    lines, timetable, count = LINES[name], _TIMETABLES[name], table.shape[1]
    with np.errstate(all="ignore"):
        codes = pattern(lines, table[:-1])
        timetable.learn(codes)
        sizes = abs(table)
        in_range = ~((sizes > _LARGEST) | ((sizes < _SMALLEST) & (sizes > 0))).any(axis=0)
        done = np.zeros(count, bool)
        waiting = np.flatnonzero(in_range)
        for numbers in timetable.attempts[: None if errors is None else 2]:
            if not len(waiting):
                break
            chosen = numbers[codes[waiting]]
            cases = timetable.case_of[chosen]
            for index, case in enumerate(timetable.cases):
                among = _filled(np.flatnonzero(cases == index))
                if not len(among):
                    continue
                points, route, run = waiting[among], chosen[among].astype(np.intp), formula(case, lines)
                if not run.outputs:
                    done[points] = True
                    continue
                starts = timetable.columns * count
                arguments = {str(n): table.take(start[route] + points) for n, start in enumerate(starts)}
                arguments["mu2"] = table[-1, points]
                values, done[points], error = _checked(run, arguments)
                if errors is not None:
                    better = error < errors[points]
                    points, values = points[better], {row: value[better] for row, value in values.items()}
                    errors[points] = error[better]
                for row, value in values.items():
                    power, imaginary = divmod(int(row), 2)
                    (result.imag if imaginary else result.real)[power][points] = value
            waiting = waiting[~done[waiting]]
    return np.flatnonzero(~done)

"""The derived |M|² with one photon, crossed to a process. The terms are those of `derivation`."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from radcorr._core.generated import load_generated
from radcorr._formula.stored import stored_sum
from radcorr._formula.values import PI, ZERO, Value, variable
from radcorr._kinematics.vectors import PHOTON, Momentum, excess
from radcorr._model.process import Line, Process

ALPHA = variable("alpha", positive=True)


class SquaredAmplitude(NamedTuple):
    """Averaged over the initial spins, in GeV⁻²."""

    total: Value
    # The square of each line's own emission: gauge invariant, positive, and with that line's peaks only.
    by_line: dict[Line, Value]


class _Crossing:
    """Invariants of the momenta along the fermion arrows, which for an antilepton are minus its own."""

    def __init__(self, process: Process, momenta: Sequence[Momentum], known: Mapping[Line, Value]) -> None:
        self._momenta, self._known = momenta, known
        self._signs = [*(-particle.charge for particle in process.particles), 1]

    def _excess(self, i: int, j: int) -> Value:
        return excess(self._momenta[min(i, j)], self._momenta[max(i, j)])

    def _dot(self, i: int, j: int) -> Value:
        masses = self._momenta[i].mass * self._momenta[j].mass
        return self._signs[i] * self._signs[j] * (masses + self._excess(i, j))

    def _transfer(self, line: Line) -> Value:
        if line in self._known:
            return self._known[line]
        if self._signs[line.start] == self._signs[line.end]:
            return -2 * self._excess(*line)
        return 4 * self._momenta[line.start].mass ** 2 + 2 * self._excess(*line)

    def _variables(self, first: Line, second: Line, **more: Value) -> dict[str, Value]:
        values = {f"k{number}": self._dot(leg, PHOTON) for number, leg in enumerate(first + second, start=1)}
        values |= {"m2": self._momenta[first.start].mass ** 2, "M2": self._momenta[second.start].mass ** 2}
        return values | more

    def one_line(self, emitter: Line, other: Line) -> Value:
        t = self._transfer(other)
        before, after = (self._dot(leg, other.start) + self._dot(leg, other.end) for leg in emitter)
        variables = self._variables(emitter, other, t=t, Pp1=before, Pp2=after)
        numerator = stored_sum("radiative", "one_line", variables)
        return numerator * (1 / t / self._dot(emitter.start, PHOTON) / self._dot(emitter.end, PHOTON)) ** 2

    def interference(self, name: str, diagram: tuple[Line, Line], conjugate: tuple[Line, Line]) -> Value:
        """Each leg's emission has the propagator 1/κ, and the photon propagator of the other line."""
        first, second = diagram
        legs = first + second
        variables = self._variables(
            first, second, t=self._transfer(first), p13=self._dot(first.start, second.start)
        )

        def propagators(leg: int, lines: tuple[Line, Line]) -> Value:
            return 1 / self._dot(leg, PHOTON) / self._transfer(lines[leg in lines[0]])

        total = ZERO
        for (i, leg), (j, other_leg) in itertools.product(enumerate(legs, start=1), repeat=2):
            if (term := f"{name} {i}{j}") in load_generated("radiative"):
                denominators = propagators(leg, diagram) * propagators(other_leg, conjugate)
                total += stored_sum("radiative", term, variables) * denominators
        return total


def squared_amplitude(
    process: Process, momenta: Sequence[Momentum], transfers: Mapping[Line, Value] | None = None
) -> SquaredAmplitude:
    """`transfers` has the q² of any line for which it is known better than the momenta can tell."""
    crossing, diagrams = _Crossing(process, momenta, transfers or {}), process.channels
    by_line = {a: crossing.one_line(a, b) for lines in diagrams for a, b in (lines, lines[::-1])}
    terms = [*by_line.values(), *(crossing.interference("two_lines", lines, lines) for lines in diagrams)]
    if len(diagrams) == 2:
        terms.append(crossing.interference("exchange", *diagrams))
    coupling = (4 * PI * ALPHA) ** 3 / 4
    return SquaredAmplitude(coupling * sum(terms, ZERO), {k: coupling * v for k, v in by_line.items()})

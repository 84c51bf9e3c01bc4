"""The derived |M|² with one more photon, crossed to a process. The terms are those of `_derive.radiative`."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from radcorr._core.generated import load_generated
from radcorr._formula.complex import Complex
from radcorr._formula.stored import stored_sum
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._kinematics.vectors import PHOTON, Momentum, excess
from radcorr._model.process import Line, Process, crossing_signs

ALPHA = variable("alpha", positive=True)
_STRUCTURE = {name: variable(name) for name in ("F1", "F2", "G1", "G2", "kappa")}


class SquaredAmplitude(NamedTuple):
    """Averaged over the initial spins, in GeV⁻²."""

    total: Value
    # Positive weights with the peaks of one sector each. For a fermion line, the square of its own emission.
    by_line: dict[Line, Value]
    spin: Value = ZERO  # what the product of the beams' mean helicities multiplies


def all_lines(process: Process) -> list[Line]:
    return [line for diagram in process.channels for line in diagram]


def line_name(line: Line) -> str:
    return f"{min(line)}{max(line)}"


def transfer(line: Line, momenta: Sequence[Momentum]) -> Value:
    """The q² of the photon that leaves this line while the other one emits."""
    product = excess(momenta[min(line)], momenta[max(line)])
    return -2 * product if min(line) < 2 <= max(line) else 4 * momenta[line.start].mass ** 2 + 2 * product


class _Crossing:
    """Invariants of the momenta times `signs`."""

    def __init__(self, signs: Sequence[int], momenta: Sequence[Momentum]) -> None:
        self.signs, self.momenta = signs, momenta

    def dot(self, i: int, j: int) -> Value:
        a, b = self.momenta[min(i, j)], self.momenta[max(i, j)]
        return self.signs[i] * self.signs[j] * (self.momenta[i].mass * self.momenta[j].mass + excess(a, b))

    def per_helicities(self, term: Value) -> Value:
        """The derived terms have spin vectors of the length √((P·Q)² − P²Q²), along the crossed momenta."""
        a, b = self.momenta[:2]
        return self.signs[0] * self.signs[1] * term / (excess(a, b) * (excess(a, b) + 2 * a.mass * b.mass))


class _FourFermions(_Crossing):
    """`signs` make the momenta follow the lines. `running` takes α(q²)/α of each photon from variables."""

    def __init__(
        self, signs: Sequence[int], momenta: Sequence[Momentum], known: Mapping[Line, Value], running: bool
    ) -> None:
        super().__init__([*signs, 1], momenta)
        self._known, self._running = {line_name(line): q2 for line, q2 in known.items()}, running

    def _transfer(self, line: Line) -> Value:
        return self._known[name] if (name := line_name(line)) in self._known else transfer(line, self.momenta)

    def _couplings(self, first: Line, second: Line) -> Value:
        if not self._running:
            return ONE
        a, b = (
            Complex(*(variable(f"{part} {line_name(line)}") for part in ("re", "im")))
            for line in (first, second)
        )
        return (a * b.conjugate()).re

    def _sum(self, name: str, first: Line, second: Line, **more: Value) -> Value:
        values = {f"k{number}": self.dot(leg, PHOTON) for number, leg in enumerate(first + second, start=1)}
        values |= {"m2": self.momenta[first.start].mass ** 2, "M2": self.momenta[second.start].mass ** 2}
        return stored_sum("radiative_beams" if "," in name else "radiative", name, values | more | _STRUCTURE)

    def one_line(self, emitter: Line, other: Line, kind: str = "") -> Value:
        t = self._transfer(other)
        before, after = (self.dot(leg, other.start) + self.dot(leg, other.end) for leg in emitter)
        numerator = self._sum(f"one_line{kind}", emitter, other, t=t, Pp1=before, Pp2=after)
        square = numerator * (1 / t / self.dot(emitter.start, PHOTON) / self.dot(emitter.end, PHOTON)) ** 2
        return square * self._couplings(other, other)

    def interference(self, name: str, diagram: Sequence[Line], conjugate: Sequence[Line]) -> Value:
        """Each leg's emission has the propagator 1/κ, and the photon propagator of the other line."""
        first, second = diagram
        more = {"t": self._transfer(first), "p13": self.dot(first.start, second.start)}
        stored, total = load_generated("radiative_beams" if "," in name else "radiative"), ZERO
        for (i, leg), (j, other_leg) in itertools.product(enumerate(first + second, start=1), repeat=2):
            if (term := f"{name} {i}{j}") in stored:
                a, b = diagram[leg in first], conjugate[other_leg in conjugate[0]]
                denominators = (1 / self.dot(leg, PHOTON) / self._transfer(a)) * (
                    1 / self.dot(other_leg, PHOTON) / self._transfer(b)
                )
                total += self._sum(term, first, second, **more) * denominators * self._couplings(a, b)
        return total


def _scattering_terms(
    process: Process, forward: _FourFermions, diagram: Sequence[Line], spins: str
) -> list[Value]:
    """The emission of each line, and their interference, with both lines read forward in time.

    Reversing a line conjugates its charge, and leaves its helicity alone.
    """
    is_proton = [process.flavours[line.start] == "p" for line in diagram]
    first, second = (Line(*sorted(line)) for line in (diagram[::-1] if is_proton[0] else diagram))
    kinds = (", proton 3", ", proton 1") if any(is_proton) else ("", "")
    own = [
        forward.one_line(first, second, kinds[0] + spins),
        forward.one_line(second, first, kinds[1] + spins),
    ]
    both = forward.interference(f"two_lines{kinds[0]}{spins}", (first, second), (first, second))
    return [
        *(own[::-1] if is_proton[0] else own),
        process.particles[0].charge * process.particles[1].charge * both,
    ]


def _spin_term(process: Process, along: _FourFermions, forward: _FourFermions) -> Value:
    total = ZERO
    for diagram in process.channels:
        first, second = sorted(diagram, key=min)
        if sorted(first) != [0, 1]:
            total += forward.per_helicities(
                sum(_scattering_terms(process, forward, diagram, ", spins 13"), ZERO)
            )
            continue
        terms = along.one_line(first, second, ", spins 12") + along.one_line(second, first, ", spins 34")
        terms += along.interference("two_lines, spins 12", (first, second), (first, second))
        if len(process.channels) == 2:
            swapped = Line(first.start, second.end), Line(second.start, first.end)
            terms += along.interference("exchange, spins 12", (first, second), swapped)
        total += along.per_helicities(terms)
    if process.identical:
        straight, swapped = (Line(0, 2), Line(1, 3)), (Line(0, 3), Line(1, 2))
        total += forward.per_helicities(forward.interference("exchange, spins 13", straight, swapped))
    return total


def _four_fermions(
    process: Process, momenta: Sequence[Momentum], known: Mapping[Line, Value], running: bool, polarised: bool
) -> SquaredAmplitude:
    signs, diagrams = crossing_signs(process.channels[0]), process.channels
    along, forward = (_FourFermions(s, momenta, known, running) for s in (signs, [1] * 4))
    if "p" in process.flavours:
        terms = _scattering_terms(process, forward, diagrams[0], "")
        by_line = dict(zip(diagrams[0], terms, strict=False))
    else:
        by_line = {a: along.one_line(a, b) for lines in diagrams for a, b in (lines, lines[::-1])}
        terms = [*by_line.values(), *(along.interference("two_lines", lines, lines) for lines in diagrams)]
    if len(diagrams) == 2:
        terms.append(along.interference("exchange", *diagrams))
    return SquaredAmplitude(
        sum(terms, ZERO), by_line, _spin_term(process, along, forward) if polarised else ZERO
    )


def _peak_weights(crossing: _Crossing, leptons: list[int], photons: list[int]) -> dict[Line, Value]:
    """By the line whose start emits. Lines from PHOTON stand for the same sectors with photons exchanged."""

    def propagators(*pairs: tuple[int, int]) -> Value:
        first, second = (abs(crossing.dot(*pair)) for pair in pairs)
        return 1 / first / second

    a, b = leptons
    if b < 2:  # the emitted photon is mostly that with the least transverse momentum
        return {
            Line(0, 1) if k == PHOTON else Line(PHOTON, k): propagators((a, k), (b, k)) ** 2 for k in photons
        }
    if a >= 2:
        return {
            Line(i, j): propagators((i, PHOTON), (j, 0)) + propagators((i, PHOTON), (j, 1))
            for i, j in ((a, b), (b, a))
        }
    beam, scattered, weights = *photons[:2], {}
    exchanged = (Line(PHOTON, a), Line(PHOTON, b))
    for k, other, (initial, final) in (
        (PHOTON, scattered, (Line(a, b), Line(b, a))),
        (scattered, PHOTON, exchanged),
    ):
        softness = 1 / (abs(crossing.dot(a, k)) + abs(crossing.dot(beam, k))) ** 2  # 1/(√s E)²
        weights[initial] = propagators((a, k), (b, beam)) * softness
        weights[final] = propagators((b, k), (a, other)) * softness
    return weights


def _three_photons(process: Process, momenta: Sequence[Momentum], polarised: bool) -> SquaredAmplitude:
    """By charge conjugation it does not matter which way the line runs."""
    photons = [leg for leg, flavour in enumerate([*process.flavours, "gamma"]) if flavour == "gamma"]
    leptons = start, end = [leg for leg in range(PHOTON) if leg not in photons]
    signs = crossing_signs([Line(start, end)], PHOTON + 1)
    crossing, crossed = _Crossing(signs, momenta), signs[start] * signs[end]
    values = {"m2": momenta[start].mass ** 2}
    for number, leg in enumerate(photons, start=1):
        values |= {f"a{number}": crossing.dot(start, leg), f"b{number}": crossing.dot(end, leg)}
    total, spin = crossed * stored_sum("radiative_photons", "unpolarised", values), ZERO
    if polarised:
        spin = crossed * crossing.per_helicities(stored_sum("radiative_photons", process.reaction, values))
    return SquaredAmplitude(total, _peak_weights(crossing, leptons, photons), spin)


def squared_amplitude(
    process: Process,
    momenta: Sequence[Momentum],
    transfers: Mapping[Line, Value] | None = None,
    *,
    running: bool = False,
    polarised: bool = False,
) -> SquaredAmplitude:
    """`transfers` has the q² of any line for which it is known better than the momenta can tell.

    With `running`, and for a proton, it has the variables that `Dynamics.couplings` gives.
    """
    if process.channels:
        total, by_line, spin = _four_fermions(process, momenta, transfers or {}, running, polarised)
    else:
        total, by_line, spin = _three_photons(process, momenta, polarised)
    coupling = (4 * PI * ALPHA) ** 3 / 4
    return SquaredAmplitude(coupling * total, {k: coupling * v for k, v in by_line.items()}, coupling * spin)

"""A process with any number of legs."""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from coding.errors import InputError
from radcorr._model.particles import LEPTONS, PHOTON, PROTON, Particle

ALIASES = {
    "emu": "e- mu- > e- mu-",
    "annihilation": "e- e+ > mu- mu+",
    "bhabha": "e- e+ > e- e+",
    "moller": "e- e- > e- e-",
    "muone": "mu+ e- > mu+ e-",
    "compton": "gamma e- > gamma e-",
    "diphoton": "e- e+ > gamma gamma",
    "ep": "e- p > e- p",
}
_Number = TypeVar("_Number", float, Fraction)
_SPELLINGS = str.maketrans(
    {"μ": "mu", "µ": "mu", "τ": "tau", "γ": "gamma", "−": "-", "⁻": "-", "⁺": "+", "→": ">", "ø": "o"}
)


class Line(NamedTuple):
    """A fermion line, by the legs (0 to 3) where its arrow enters and leaves the diagram."""

    start: int
    end: int


def crossing_signs(lines: Iterable[Line], legs: int = 4) -> list[int]:
    """Crossing: for each leg of a collision, the momentum along its line over the physical one.

    It is −1 where a line ends in a beam or starts in an outgoing leg. A leg on no line is taken as incoming.
    """
    ends = {line.end for line in lines}
    return [1 if (leg < 2) != (leg in ends) else -1 for leg in range(legs)]


@dataclass(frozen=True)
class Process:
    """The first `incoming` particles come in, and the others go out."""

    particles: tuple[Particle, ...]
    incoming: int = 2

    def __str__(self) -> str:
        names = [particle.name for particle in self.particles]
        return " ".join([*names[: self.incoming], ">", *names[self.incoming :]])

    @property
    def all_incoming(self) -> tuple[Particle, ...]:
        """With each outgoing particle crossed to an incoming antiparticle."""
        return tuple(p if leg < self.incoming else p.anti for leg, p in enumerate(self.particles))

    @property
    def flavours(self) -> tuple[str, ...]:
        return tuple(particle.flavour for particle in self.particles)

    @property
    def family(self) -> str:
        """Which formulas serve it: "leptons", "photons" or "proton"."""
        return "proton" if "p" in self.flavours else "photons" if "gamma" in self.flavours else "leptons"

    @property
    def reaction(self) -> str:
        """In the family "photons", by the photons that come in: "annihilation", "compton" or "creation"."""
        return ("annihilation", "compton", "creation")[self.flavours[:2].count("gamma")]

    @property
    def identical(self) -> bool:
        """Whether the two outgoing particles are the same."""
        return self.particles[2] == self.particles[3]

    @property
    @functools.lru_cache(maxsize=64)  # noqa: B019 (a run has few)
    def arrows(self) -> tuple[int, ...]:
        """+1 where the fermion arrow enters (lepton in, antilepton out), −1 where it leaves."""
        return tuple(p.anticommutes * (-1 if p.is_anti else 1) for p in self.all_incoming)

    @property
    def channels(self) -> tuple[tuple[Line, Line], ...]:
        """The Born diagrams, each a pair of lines. Two diagrams have opposite signs.

        Four leptons are a crossing of Synakh's process: p1 and p2 are the momenta along the arrow at the
        start and the end of the first line, p3 and p4 those of the second.
        """
        starts = [leg for leg, arrow in enumerate(self.arrows) if arrow > 0]
        ends = [leg for leg, arrow in enumerate(self.arrows) if arrow < 0]
        if len(starts) != 2:
            return ()
        pairings = [(Line(starts[0], a), Line(starts[1], b)) for a, b in (ends, ends[::-1])]
        flavours = self.flavours
        return tuple(pair for pair in pairings if all(flavours[a] == flavours[b] for a, b in pair))


def by_name(particles: Iterable[Particle]) -> dict[str, Particle]:
    """The particles and their antiparticles."""
    return {state.name: state for particle in particles for state in (particle, particle.anti)}


def read_process(text: str, particles: Iterable[Particle]) -> Process | None:
    """Read "a b > c d e" or an alias; None if it is not written so, in these particles.

    Spaces may be left out after a sign, and the case of a name matters only where it tells two apart.
    """
    known = by_name(particles)
    folded = {name.lower(): particle for name, particle in known.items()}
    spelled = str(text).strip().translate(_SPELLINGS)
    spelled = ALIASES.get(spelled.lower(), spelled)
    sides = [re.findall(r"[^\s+~-]+[-+~]?|\S", side) for side in spelled.split(">")]
    if len(sides) != 2:
        return None
    before, after = sides
    if before[-1:] == ["-"]:  # the arrow was ->
        before.pop()
    elif before and before[-1].lower() not in folded:
        before[-1] = before[-1].removesuffix("-")
    names = before + after
    if not before or not after or any(name.lower() not in folded for name in names):
        return None
    process = Process(tuple(known.get(name) or folded[name.lower()] for name in names), len(before))
    if sum(particle.charge for particle in process.all_incoming):
        raise InputError(
            f"{process!s:.80} does not conserve charge; the charges must sum alike on both sides"
        )
    return process


def parse_process(text: str | Process) -> Process:
    """A 2 → 2 process for which δ and cross sections are derived."""
    return text if isinstance(text, Process) else _covered_process(str(text))


@functools.lru_cache(maxsize=64)  # a loop over points names the same one again and again
def _covered_process(text: str) -> Process:
    process = read_process(text, [*LEPTONS.values(), PHOTON, PROTON])
    if process is None or (process.incoming, len(process.particles)) != (2, 4):
        raise InputError(
            f"unknown process {text!r:.60}; write it like 'e- mu- > e- mu-' from e, mu, tau, gamma and p, "
            f"or use one of {', '.join(ALIASES)}"
        )
    photons, names = process.flavours.count("gamma"), [particle.name for particle in process.particles]
    if process.family == "proton":
        if photons or "p~" in names or (names[:2].count("p"), names[2:].count("p")) != (1, 1):
            raise InputError(f"{process} is not covered; a proton can scatter a charged lepton elastically")
    elif photons == 4:
        raise InputError(f"{process} is not covered: it has no Born term")
    if len(set(process.flavours)) != 2 if photons else not process.channels:
        raise InputError(
            f"{process} does not conserve lepton flavour; QED keeps each of e, mu and tau number"
        )
    return process


def energy_variable(kind: str, sqrt_s: _Number, beam_mass: _Number, target_mass: _Number) -> _Number:
    """The value of "sqrt_s", "energy" or "beam_energy" at a total CM energy."""
    s, beam, target = sqrt_s * sqrt_s, beam_mass * beam_mass, target_mass * target_mass
    if kind == "energy" and beam == target:  # also at the threshold of two photons
        return sqrt_s / 2
    if kind == "energy":
        return (s + beam - target) / (2 * sqrt_s)
    if kind == "beam_energy":
        return (s - beam - target) / (2 * target_mass)
    return sqrt_s

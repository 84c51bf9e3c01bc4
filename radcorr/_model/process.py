"""A 2 → 2 lepton process, and the fermion lines that it allows."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from coding.errors import InputError

ALIASES = {
    "emu": "e- mu- > e- mu-",
    "annihilation": "e- e+ > mu- mu+",
    "bhabha": "e- e+ > e- e+",
    "moller": "e- e- > e- e-",
    "muone": "mu+ e- > mu+ e-",
}
_Number = TypeVar("_Number", float, Fraction)
_PARTICLE = r"\s*(e|mu|tau)([+-])\s*"
_PROCESS = re.compile(f"{_PARTICLE}{_PARTICLE}-?>{_PARTICLE}{_PARTICLE}")
_SPELLINGS = str.maketrans(
    {"μ": "mu", "µ": "mu", "τ": "tau", "−": "-", "⁻": "-", "⁺": "+", "→": ">", "ø": "o"}
)


class Particle(NamedTuple):
    flavour: str
    charge: int

    def __str__(self) -> str:
        return self.flavour + ("+" if self.charge > 0 else "-")


class Line(NamedTuple):
    """A fermion line, by the legs (0 to 3) where its arrow enters and leaves the diagram."""

    start: int
    end: int


@dataclass(frozen=True)
class Process:
    """Legs 0 and 1 come in; legs 2 and 3 go out."""

    particles: tuple[Particle, Particle, Particle, Particle]

    def __str__(self) -> str:
        return "{} {} > {} {}".format(*self.particles)

    @property
    def flavours(self) -> tuple[str, ...]:
        return tuple(particle.flavour for particle in self.particles)

    @property
    def identical(self) -> bool:
        """Whether the two outgoing particles are the same."""
        return self.particles[2] == self.particles[3]

    @property
    def arrows(self) -> tuple[int, ...]:
        """+1 where the fermion arrow enters (lepton in, antilepton out), −1 where it leaves."""
        return tuple(-p.charge if leg < 2 else p.charge for leg, p in enumerate(self.particles))

    @property
    def channels(self) -> tuple[tuple[Line, Line], ...]:
        """The Born diagrams, each a pair of lines. Two diagrams have opposite signs.

        Every process is a crossing of the paper's: p1 and p2 are the momenta along the arrow at the
        start and the end of the first line, p3 and p4 those of the second.
        """
        starts = [leg for leg, arrow in enumerate(self.arrows) if arrow > 0]
        ends = [leg for leg, arrow in enumerate(self.arrows) if arrow < 0]
        if len(starts) != 2:
            return ()
        pairings = [(Line(starts[0], a), Line(starts[1], b)) for a, b in (ends, ends[::-1])]
        flavours = self.flavours
        return tuple(pair for pair in pairings if all(flavours[a] == flavours[b] for a, b in pair))


def parse_process(text: str | Process) -> Process:
    """Read "e- mu- > e- mu-" or an alias."""
    if isinstance(text, Process):
        return text
    spelled = str(text).strip().lower().translate(_SPELLINGS)
    match = _PROCESS.fullmatch(ALIASES.get(spelled, spelled))
    if match is None:
        raise InputError(
            f"unknown process {text!r:.60}; write it like 'e- mu- > e- mu-' from e, mu and tau, "
            f"or use one of {', '.join(ALIASES)}"
        )
    a, b, c, d = (Particle(match[i], int(match[i + 1] + "1")) for i in (1, 3, 5, 7))
    process = Process((a, b, c, d))
    if a.charge + b.charge != c.charge + d.charge:
        raise InputError(f"{process} does not conserve charge; the charges must sum alike on both sides")
    if not process.channels:
        raise InputError(
            f"{process} does not conserve lepton flavour; QED keeps each of e, mu and tau number"
        )
    return process


def energy_variable(kind: str, sqrt_s: _Number, beam_mass: _Number, target_mass: _Number) -> _Number:
    """The value of "sqrt_s", "energy" or "beam_energy" at a total CM energy."""
    s, beam, target = sqrt_s * sqrt_s, beam_mass * beam_mass, target_mass * target_mass
    if kind == "energy":
        return (s + beam - target) / (2 * sqrt_s)
    if kind == "beam_energy":
        return (s - beam - target) / (2 * target_mass)
    return sqrt_s

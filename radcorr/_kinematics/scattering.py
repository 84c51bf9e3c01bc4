"""From the energy and the angle to the rapidities of all four particles, with nothing that cancels."""

import functools
from dataclasses import dataclass

from radcorr._formula.functions import accurate, not_below_zero, sqrt
from radcorr._formula.values import EPSILON, ZERO, Value, variable
from radcorr._kinematics.pairs import NEGLIGIBLE, Pair, Rapidity
from radcorr._model.process import Process

BEAM, TARGET, FIRST, SECOND = range(4)  # the legs
AT_REST = {"lab": TARGET, "recoil": SECOND}


def mass_of(flavour: str) -> Value:
    """A photon has a rapidity too, through a mass far too small to change a digit."""
    if flavour == "gamma":
        return EPSILON**3 * mass_of("e")
    return variable(f"m_{flavour}", positive=True)


def difference(name: str, other: str) -> Value:
    """Of two variables, each given as a float and its remainder, so that no digit is lost."""
    return accurate((variable(name) - variable(other)) + (variable(f"{name}_low") - variable(f"{other}_low")))


@dataclass(frozen=True)
class CmFrame:
    """The rapidities and momenta of a process in its CM frame, as formulas in the energy.

    `kind` is "sqrt_s", "energy" or "beam_energy". The variables are `energy`, and its values `threshold_in`
    and `threshold_out` at which the incoming and the outgoing leptons are at rest.
    """

    process: Process
    kind: str

    def mass(self, leg: int) -> Value:
        return mass_of(self.process.flavours[leg])

    @property
    def elastic(self) -> bool:
        return sorted(self.process.flavours[:2]) == sorted(self.process.flavours[2:])

    def above_threshold(self, leg: int) -> Value:
        return difference("energy", self._threshold(leg))

    def _threshold(self, leg: int) -> str:
        return "threshold_in" if leg < FIRST or self.elastic else "threshold_out"

    def _gap(self, leg: int) -> Value:
        """s − (m + M)² of the two leptons on the side of `leg`."""
        above = not_below_zero(self.above_threshold(leg))
        total = variable("energy", positive=True) + variable(self._threshold(leg), positive=True)
        if self.kind == "sqrt_s":
            return above * total
        if self.kind == "beam_energy":
            return 2 * self.mass(TARGET) * above
        if self.mass(BEAM) is self.mass(TARGET):
            return 4 * above * total
        momentum2, target = above * total, self.mass(TARGET)
        kinetic = above + momentum2 / (sqrt(momentum2 + target**2) + target)
        return kinetic * (kinetic + 2 * (self.mass(BEAM) + target))

    def approach(self, leg: int) -> Rapidity:
        """Between `leg` and its partner on the same side."""
        first = BEAM if leg < FIRST or self.elastic else FIRST
        return Rapidity(self._gap(leg) / (2 * self.mass(first) * self.mass(first + 1)))

    @functools.cached_property
    def s(self) -> Value:
        return Pair(self.mass(BEAM), self.mass(TARGET), self.approach(BEAM), timelike=True).invariant

    def in_cm(self, leg: int) -> Rapidity:
        """The rapidity of `leg` in the CM frame."""
        partner, between, root_s = self.mass(leg ^ 1), self.approach(leg), sqrt(self.s)
        sinh = partner * between.sinh / root_s
        cosh = (self.mass(leg) + partner * between.cosh) / root_s
        return Rapidity(sinh**2 / (1 + cosh), sinh)

    def momentum(self, leg: int) -> Value:
        leg = BEAM if leg < FIRST or self.elastic else FIRST
        return self.mass(leg) * self.in_cm(leg).sinh

    def sinh_of_difference(self, a: int, b: int) -> Value:
        """sinh(ρa − ρb) of the CM rapidities of an incoming and an outgoing leg."""
        if self.mass(a) is self.mass(b):
            return ZERO
        first, second = self.in_cm(a), self.in_cm(b)
        shared = self.momentum(BEAM) ** 2 if self.elastic else self.s / 4  # p² or E², the same for both
        mass_term = self.squared_mass_difference(b, a) / (self.mass(a) * self.mass(b)) ** 2
        return shared * mass_term / (first.sinh * second.cosh + second.sinh * first.cosh)

    def squared_mass_difference(self, a: int, b: int) -> Value:
        names = (f"m_{self.process.flavours[leg]}" for leg in (a, b))
        return difference(*names) * (self.mass(a) + self.mass(b))

    def span(self, a: int, b: int) -> tuple[Value, Value]:
        """For an incoming and an outgoing leg at angle θ: cosh χ − 1 = least + width sin² ½θ."""
        a, b = sorted((a, b), key=self.process.flavours.__getitem__)  # equal pairs then share their nodes
        first, second = self.in_cm(a), self.in_cm(b)
        cosh = (first.cosh**2 + second.sinh**2) / (first.cosh * second.cosh + first.sinh * second.sinh)
        return self.sinh_of_difference(a, b) ** 2 / (1 + cosh), 2 * first.sinh * second.sinh

    @property
    def forward_t(self) -> Value:
        """t at θ = 0; it falls by 4pp′ sin² ½θ from there."""
        if self.mass(BEAM) is self.mass(FIRST):
            return ZERO
        squared = self.squared_mass_difference(BEAM, FIRST) ** 2
        return (
            squared / self.s if self.elastic else -squared / (self.momentum(BEAM) + self.momentum(FIRST)) ** 2
        )

    def exchanges_photon(self, a: int, b: int) -> bool:
        """Whether a Born diagram joins the two legs in one line."""
        return any({a, b} == set(line) for channel in self.process.channels for line in channel)


@dataclass(frozen=True)
class Scattering:
    """A collision at the CM angle θ, given as sin² ½θ and cos² ½θ."""

    collision: CmFrame
    sin2: Value
    cos2: Value

    def pair(self, a: int, b: int) -> Pair:
        collision = self.collision
        timelike = (a < FIRST) == (b < FIRST)
        if timelike:
            rapidity = collision.approach(a)
        else:
            least, width = collision.span(a, b)
            floor = 0 if collision.exchanges_photon(a, b) else NEGLIGIBLE
            rapidity = Rapidity(least + width * (self.sin2 if abs(a - b) == 2 else self.cos2) + floor)
        return Pair(collision.mass(a), collision.mass(b), rapidity, timelike)

    def in_lab(self, leg: int) -> Rapidity:
        """The rapidity of a leg other than the target, with the target at rest."""
        return self.pair(TARGET, leg).rapidity

    def in_frame(self, frame: str, leg: int) -> Rapidity | None:
        """The rapidity of a leg in "cm", "lab" or "recoil"; None for the leg that rests there."""
        if frame == "cm":
            return self.collision.in_cm(leg)
        return None if leg == AT_REST[frame] else self.pair(AT_REST[frame], leg).rapidity

    def energy(self, frame: str, leg: int) -> Value:
        moving = self.in_frame(frame, leg)
        return self.collision.mass(leg) * (1 if moving is None else moving.cosh)

    @property
    def t(self) -> Value:
        collision = self.collision
        return collision.forward_t - 4 * collision.momentum(BEAM) * collision.momentum(FIRST) * self.sin2

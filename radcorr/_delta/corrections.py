"""The Born term and the parts of δ: derived coefficients times standard functions."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

from radcorr._core.constants import FLAVOURS
from radcorr._delta.setup import Setup
from radcorr._formula.complex import Complex
from radcorr._formula.functions import log
from radcorr._formula.stored import stored_sum
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._integrals import loop_integrals, soft
from radcorr._integrals.vacuum import lepton_loop
from radcorr._kinematics.pairs import Rapidity
from radcorr._kinematics.scattering import BEAM, FIRST, Scattering, mass_of
from radcorr._model.process import Line

ALPHA = variable("alpha", positive=True)
PHOTON_MASS = variable("photon_mass", positive=True)


class Channel:
    """One Born diagram, as the crossing of Synakh's p1 + p3 → p2 + p4 that it is."""

    def __init__(self, scattering: Scattering, first: Line, second: Line) -> None:
        self.lines = scattering.pair(*first), scattering.pair(*second)
        self.direct = scattering.pair(first.start, second.start)  # p1 and p3
        self.crossed = scattering.pair(first.start, second.end)  # p1 and p4
        self.t = self.lines[0].invariant
        self.has_exchange = len(scattering.collision.process.channels) == 2
        if self.direct.timelike:
            self.region, x, y = "s", -self.t, self.crossed.twice_product
        elif self.crossed.timelike:
            self.region, x, y = "u", -self.t, self.direct.twice_product
        else:
            self.region, x, y = "t", self.direct.twice_product, self.crossed.twice_product
        self.variables = {
            "x": x,
            "y": y,
            "m2": self.lines[0].first_mass ** 2,
            "M2": self.lines[1].first_mass ** 2,
        }

    def times_born(
        self, part: str, functions: Mapping[str, Value], own: Value = ONE, other: Value = ONE
    ) -> Value:
        """The derived sum of `part` times its `own` Born diagram and the `other`, with both propagators."""
        total = self._sum(f"{part} direct", functions) / self.t * own
        if self.has_exchange:
            total = total + self._sum(f"{part} exchange", functions) / self.crossed.invariant * other
        return total / self.t

    def _sum(self, name: str, functions: Mapping[str, Value]) -> Value:
        return stored_sum("templates", f"{name} {self.region}", self.variables, functions)

    def standard_functions(self, integrals: ModuleType = loop_integrals) -> dict[str, Value]:
        """Their real parts, or with `_integrals.absorptive` their imaginary parts."""
        light, heavy = (integrals.two_photon_triangle(line) for line in self.lines)
        functions = {"Ybar": light.scalar, "Abarp": light.first, "Abarpp": light.second}
        functions |= {"Y": heavy.scalar, "Ap": -heavy.first, "App": heavy.second}  # (3) has −p3 for p1
        for box, pair in enumerate((self.direct, self.crossed), start=1):
            triangle = integrals.one_photon_triangle(pair, PHOTON_MASS)
            functions |= dict(zip((f"H{box}", f"K{box}", f"N{box}"), triangle, strict=True))
            functions[f"b{box}"] = integrals.scalar_box(pair, self.lines[0], PHOTON_MASS)
        return functions

    def form_factors(self) -> dict[str, Value]:
        light, heavy = (loop_integrals.form_factors(line, PHOTON_MASS) for line in self.lines)
        return dict(zip(("F1m", "F2m", "F1M", "F2M"), (*light, *heavy), strict=True))


def channels(scattering: Scattering) -> list[Channel]:
    return [Channel(scattering, *lines) for lines in scattering.collision.process.channels]


def running_shift(channel: Channel, number: int, vacuum: str) -> Value:
    """Re Δα at the channel's q²."""
    if vacuum == "off":
        return ZERO
    leptons = sum((lepton_loop(channel.t, mass_of(flavour)) for flavour in FLAVOURS), ZERO) * (ALPHA / PI)
    return leptons + variable(f"hadrons_{number}") if vacuum == "all" else leptons


def running_coupling(number: int) -> Complex:
    """α(q²)/α at the q² of a channel, for vacuum="running"."""
    return 1 / (1 - Complex(variable(f"running_{number}"), variable(f"running_im_{number}")))


def vacuum_factors(channel: Channel, number: int, vacuum: str) -> tuple[Value, Value]:
    """The relative change of the channel's square, and of its interference with the other channel."""
    if vacuum != "running":
        return (2 * running_shift(channel, number, vacuum),) * 2
    own, other = running_coupling(number), running_coupling(1 - number)
    return own.norm() - 1, (own * other.conjugate()).re - 1


def cross_section(setup: Setup, square: Value) -> Value:
    """dσ/dΩ in nb/sr, from `square` = |𝓜|²/4e⁴."""
    collision = setup.collision
    flux = 1 if collision.elastic else collision.momentum(FIRST) / collision.momentum(BEAM)
    return square * (ALPHA**2 * variable("hbarc2", positive=True) * flux / collision.s)


def virtual_parts(setup: Setup) -> dict[str, Value]:
    """`born` is dσ/dΩ in nb/sr; `box`, `vertex` and `vacuum` are relative to it."""
    born = box = vertex = running = ZERO
    for number, channel in enumerate(channels(setup.scattering)):
        born = born + channel.times_born("born", {})
        box = box + channel.t * channel.times_born("box", channel.standard_functions())
        vertex = vertex + channel.times_born("vertex", channel.form_factors())
        running = running + channel.times_born("born", {}, *vacuum_factors(channel, number, setup.vacuum))
    return {
        "born": cross_section(setup, born),
        "box": box / born * (ALPHA / PI / 2),
        "vertex": vertex / born * (2 * ALPHA / PI),
        "vacuum": running / born,
    }


class Eikonal(NamedTuple):
    """The soft part is `slope` ln(2Δ/λ) + `constant`."""

    slope: Value
    constant: Value

    def below(self, cut: Value) -> Value:
        return self.slope * log(2 * cut / PHOTON_MASS) + self.constant


@functools.cache
def eikonal(setup: Setup) -> Eikonal:
    """−(α/4π²) ∫ d³k/k⁰ (Σ Qᵢ pᵢ/pᵢ·k)², where Q changes sign for an incoming particle."""
    scattering, collision, frame = setup.scattering, setup.collision, setup.soft_frame
    charges = [-int(particle.charge) for particle in collision.process.all_incoming]
    charged = [leg for leg in range(4) if charges[leg]]
    moving: dict[int, Rapidity] = {
        leg: rapidity
        for leg in sorted(charged, key=collision.process.flavours.__getitem__)  # equal terms then merge
        if (rapidity := scattering.in_frame(frame, leg)) is not None
    }
    slopes: dict[Value, int] = defaultdict(int, {ONE: len(charged)})
    constants: dict[Value, int] = defaultdict(int)
    for leg in charged:
        constants[soft.self_term(moving.get(leg))] += 1
    for a, b in itertools.combinations(charged, 2):
        pair, ends = scattering.pair(a, b), [rapidity for leg, rapidity in moving.items() if leg in (a, b)]
        in_line = len(ends) == 1 or (frame == "cm" and pair.timelike)
        term = soft.collinear_term if in_line else soft.pair_term
        slopes[pair.rapidity.times_coth] += 2 * charges[a] * charges[b]
        constants[term(pair.rapidity, *ends)] += 2 * charges[a] * charges[b]
    slope, constant = (sum((n * term for term, n in terms.items()), ZERO) for terms in (slopes, constants))
    return Eikonal(-slope * (ALPHA / PI), constant * (ALPHA / PI))

"""The stored helicity amplitudes of two pairs of fermions, at the point of a process."""

import functools
import itertools
from collections.abc import Callable, Mapping
from typing import NamedTuple

from radcorr._delta.corrections import ALPHA, PHOTON_MASS, Channel
from radcorr._formula.complex import Complex, ComplexLike, as_complex, choose
from radcorr._formula.functions import sqrt
from radcorr._formula.stored import NamedValues, stored_coefficient, stored_functions
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._integrals import absorptive, loop_integrals
from radcorr._integrals.normal_box import back_to_back, normal_box
from radcorr._kinematics.pairs import Pair
from radcorr._kinematics.scattering import BEAM, FIRST, TARGET, Scattering
from radcorr._model.layout import BornLayout, Helicities, layouts

Amplitudes = dict[Helicities, Complex]  # 𝓜/e²
HELICITIES = list(itertools.product((1, -1), repeat=4))
_FILES = {"photon": "helicity", "Z": "helicity", "elastic": "helicity_proton"}


class Current(NamedTuple):
    """The form factors at a photon's vertex."""

    dirac: ComplexLike = ONE
    pauli: ComplexLike = ZERO


def added(*terms: Amplitudes) -> Amplitudes:
    return {h: sum((term[h] for term in terms), Complex(0)) for h in HELICITIES}


def scaled(amplitudes: Amplitudes, factor: ComplexLike) -> Amplitudes:
    return {h: value * factor for h, value in amplitudes.items()}


def _stored(file: str, name: str, variables: NamedValues, functions: Mapping[str, ComplexLike]) -> Complex:
    """One that repeats another amplitude has that one as its only function."""
    table, total = stored_functions(file), Complex(0)
    for key in table[name]:
        if key in table or key in functions:
            value = _stored(file, key, variables, functions) if key in table else as_complex(functions[key])
            total += value * stored_coefficient(file, name, key, variables)
    return total


class Exchange:
    """One Born diagram, and the corrections that have its fermion lines."""

    def __init__(self, scattering: Scattering, layout: BornLayout) -> None:
        self._scattering, self._layout = scattering, layout
        self.channel = Channel(scattering, *layout.lines)
        self._masses = tuple(line.first_mass for line in self.channel.lines)

    @functools.cached_property
    def _variables(self) -> dict[str, Value]:
        """Those of `radcorr._derive.helicity.frame`."""
        scattering, collision = self._scattering, self._scattering.collision
        sin2, cos2 = (scattering.sin2, scattering.cos2)[:: -1 if self._layout.swapped else 1]
        values = {"S": sin2, "C": cos2, "w": sqrt(scattering.sin2 * scattering.cos2)}
        values |= dict(zip("mM", self._masses, strict=True))
        for leg, lag, velocity in (
            (BEAM, "a", "v"),
            (FIRST if self._layout.annihilates else TARGET, "b", "V"),
        ):
            rapidity = collision.in_cm(leg)
            scale = 1 / rapidity.cosh if self._layout.annihilates else collision.mass(leg)
            values |= {lag: scale / (rapidity.cosh + rapidity.sinh), velocity: rapidity.sinh * scale}
        return values | {"p": collision.momentum(BEAM), "E": sqrt(collision.s) / 2}

    def _amplitudes(self, boson: str, functions: Mapping[str, ComplexLike]) -> Amplitudes:
        """The functions that are not given are zero."""
        found, file, variables = {}, _FILES[boson], self._variables
        # Half a turn about y exchanges the beams, and the outgoing legs too.
        turned = boson == "elastic" and self._scattering.collision.process.flavours[BEAM] == "p"
        if turned:
            variables = variables | {new: variables[old] for new, old in ("ab", "ba", "mM", "Mm")}
        for h in HELICITIES:
            sign, derived = self._layout.derived(h)
            derived = derived[1::-1] + derived[:1:-1] if turned else derived
            found[h] = sign * _stored(
                file, f"{self._layout.frame}: {boson} {derived}", tuple(variables.items()), functions
            )
        return found

    def one_photon(self, currents: Mapping[int, Current] | None = None) -> Amplitudes:
        """With form factors on the first (0) or the second line; a line without them is point-like."""
        first, second = ((currents or {}).get(line, Current()) for line in (0, 1))
        factors = [
            {f"F1{name}": as_complex(current.dirac), f"F2{name}": as_complex(current.pauli) / mass}
            for name, current, mass in zip("mM", (first, second), self._masses, strict=True)
        ]
        products = {
            "*".join(sorted((a, b))): x * y for a, x in factors[0].items() for b, y in factors[1].items()
        }
        return scaled(
            self._amplitudes("photon", products),
            self._layout.signs[0] * self._layout.signs[1] / self.channel.t,
        )

    def lepton_vertex(self, line: int) -> Current:
        """F1 − 1 and F2 of the first (0) or the second line."""
        pair = self.channel.lines[line]
        parts = (module.form_factors(pair, PHOTON_MASS) for module in (loop_integrals, absorptive))
        return Current(*(Complex(*value) * (ALPHA / PI) for value in zip(*parts, strict=True)))

    def two_photons(self) -> Amplitudes:
        """The direct and the crossed box of point-like particles."""
        real, imaginary = (self.channel.standard_functions(module) for module in (loop_integrals, absorptive))
        functions = {name: Complex(real[name], imaginary[name]) for name in real}
        lines, triangles = self.channel.lines, (functions["Ybar"], functions["Y"])
        for n, (pair, excess) in enumerate(self._towards_back_to_back(), start=1):
            finite = functions[f"H{n}"] - functions[f"b{n}"] * (self.channel.t / 2)
            functions[f"G{n}"] = normal_box(pair, lines, excess, finite, triangles)
        return self._boxes("photon", functions)

    def elastic_exchange(self, moment: Callable[[str], Complex]) -> Amplitudes:
        """The two boxes with a proton's form factors, from their moments by name."""
        table = stored_functions(_FILES["elastic"])
        names = {name for entry in table.values() for name in entry if name not in table}
        return self._boxes("elastic", {name: moment(name) for name in names})

    def _boxes(self, boson: str, functions: Mapping[str, ComplexLike]) -> Amplitudes:
        boxes = self._amplitudes(boson, functions)
        return {h: self._unless_forbidden(h, value) * (ALPHA / PI / 4) for h, value in boxes.items()}

    def _towards_back_to_back(self) -> list[tuple[Pair, Value]]:
        """The pair of each box that can be back to back, and cosh χ − cosh χ₀ of `normal_box`."""
        channel, collision, (m, big_m) = self.channel, self._scattering.collision, self._masses
        sin2, cos2, p = (self._variables[name] for name in "SCp")
        if self._layout.annihilates:
            width = collision.span(BEAM, FIRST)[1]
            return [(channel.direct, -width * sin2), (channel.crossed, -width * cos2)]
        # The Gram determinant is s p² cos² ½θ. Its other zero is at half the difference of the rapidities.
        mean = sum((line.rapidity.cosh for line in channel.lines), ZERO) / 2
        across = channel.direct.rapidity.cosh + mean / back_to_back(channel.lines).cosh
        return [(channel.direct, collision.s * (p / (m * big_m)) ** 2 * cos2 / across)]

    def _unless_forbidden(self, h: Helicities, value: Complex) -> Complex:
        """At 0° and 180° an amplitude that changes the spin along z is zero, and its formula 0/0."""
        before, after = h[0] - h[1], h[2] - h[3]
        for change, half_angle in (
            (before - after, self._scattering.sin2),
            (before + after, self._scattering.cos2),
        ):
            value = choose(half_angle > 0, value, 0) if change else value
        return value

    def z(self) -> Amplitudes:
        """The Z in the unitary gauge, with the strength √2 G_F M_Z², and a fixed width if it is timelike."""
        mass, width, g_fermi, mixing = (
            variable(name, positive=True) for name in ("m_z", "gamma_z", "g_fermi", "sin2_theta_w")
        )
        first, second = (sign * (2 * mixing - ONE / 2) for sign in self._layout.signs)
        couplings = {"1": ONE, "gVm": first, "gVM": second, "gVM*gVm": first * second}
        strength = sqrt(2 * ONE) * g_fermi * mass**2 / (4 * PI * ALPHA)
        denominator = Complex(self.channel.t - mass**2, mass * width if self._layout.annihilates else ZERO)
        return scaled(self._amplitudes("Z", couplings | {"invmz2": 1 / mass**2}), strength / denominator)


def exchanges(scattering: Scattering) -> list[Exchange]:
    """In the order of `Process.channels`."""
    return [Exchange(scattering, layout) for layout in layouts(scattering.collision.process)]

"""One helicity amplitude of two pairs of fermions, for `radcorr derive --helicities`."""

import functools
import re
from dataclasses import dataclass
from typing import Any

from coding.errors import InputError
from radcorr._core.constants import FLAVOURS
from radcorr._derive.helicity.amplitudes import FRAMES, Terms, photon_amplitude, z_amplitude
from radcorr._derive.helicity.frame import C, S
from radcorr._derive.listing import Listing, Row
from radcorr._derive.synakh import codes
from radcorr._model.layout import Helicities, Layout, layouts
from radcorr._model.process import Process

_SUMS = {
    "born": ("S0", "M = e^2 sum S0 / t"),
    "box": (
        "S1",
        "M = e^2 (alpha / 4 pi) sum S1; G1 and G2 are the Gram determinant times a box in 6 dimensions",
    ),
    "vertex": ("S2", "M = e^2 sum S2 / t, with the form factors F1 and F2 / mass of each line"),
    "weak": ("S3", "M = sqrt(2) G_F m_z^2 sum S3 / (t - m_z^2), with g_A = -1/2 and invmz2 = 1 / m_z^2"),
}
_VARIABLES = {
    False: "in scattering, p is the CM momentum, and a, b are E - p of the lines with the masses m, M",
    True: "in annihilation, E = sqrt(s) / 2, v and V are the velocities of m and M, a = 1 - v, b = 1 - V",
}
_LATEX = {name: code.latex for name, code in codes.FUNCTIONS.items()} | {
    **{f"F{n}{line}": f"F_{n}^{{{line}}}" + f"/{line}" * (n == 2) for n in (1, 2) for line in "mM"},
    **{f"G{n}": f"G^{{({n})}}" for n in (1, 2)},
    **{f"gV{line}": f"g_V^{{{line}}}" for line in "mM"},
    "invmz2": "M_Z^{-2}",
    "": "",
}
_LEGS = ("in1", "in2", "out1", "out2")


def _read_helicities(text: str) -> Helicities:
    if not re.fullmatch("[-+RL]{4}", text.upper()):
        raise InputError(
            f"--helicities takes R or L for each of the four legs, such as RLRL, not {text!r:.40}"
        )
    return tuple(1 if letter in "+R" else -1 for letter in text.upper())


@dataclass(frozen=True)
class HelicityReport:
    """A sum for each Born diagram, named by its channel s, t or u."""

    process: Process
    part: str
    helicities: str

    def _terms(self, layout: Layout) -> Terms:
        sign, derived = layout.derived(_read_helicities(self.helicities))
        frame, charges = FRAMES[layout.frame], dict(zip(("gVm", "gVM"), layout.signs, strict=True))
        if self.part == "weak":
            terms = z_amplitude(frame, derived)
            for coupling, charge in charges.items():
                terms = {name: value * (charge if coupling in name else 1) for name, value in terms.items()}
        else:
            terms = photon_amplitude(frame, derived)
            terms = {
                name: value for name, value in terms.items() if name.startswith("F") != (self.part == "box")
            }
            sign *= 1 if self.part == "box" else layout.signs[0] * layout.signs[1]
        if self.part == "born":
            terms = {"1": terms["F1M*F1m"]} if "F1M*F1m" in terms else {}
        swap = {S: C, C: S} if layout.swapped else {}
        return {
            name: sign * value.field(value.expression().substitute(swap)) for name, value in terms.items()
        }

    @property
    def crossings(self) -> dict[str, dict[str, str]]:
        """For each sum, the legs of Synakh's momenta."""
        found = {}
        for layout in layouts(self.process):
            channel = "s" if layout.annihilates else "u" if layout.swapped else "t"
            legs = [leg for line in layout.lines for leg in line]
            found[_SUMS[self.part][0] + channel] = {
                f"p{n}": "-" * (layout.annihilates and n in (2, 3)) + _LEGS[leg]
                for n, leg in enumerate(legs, 1)
            } | {"m": f"m_{self.process.flavours[legs[0]]}", "M": f"m_{self.process.flavours[legs[2]]}"}
        return found

    @functools.cached_property
    def listing(self) -> Listing:
        found = layouts(self.process)
        if not found:
            raise InputError(
                f"helicity amplitudes and the Z are derived for four fermions, not for {self.process}"
            )
        if self.part != "vertex" and not set(self.process.flavours) <= set(FLAVOURS):
            raise InputError(
                f"{self.process} has helicity amplitudes with form factors only: ask for --part vertex"
            )
        heading = [
            f"{self.process}, helicities {self.helicities}: {_SUMS[self.part][1]}",
            "t = (p1 - p2)^2, S = sin^2(theta / 2), C = cos^2(theta / 2), w = sin(theta) / 2",
            *(_VARIABLES[layout.annihilates] for layout in {one.annihilates: one for one in found}.values()),
        ]
        sums = {}
        for layout, (name, crossing) in zip(found, self.crossings.items(), strict=True):
            heading.append(f"{name}: " + ", ".join(f"{key} = {value}" for key, value in crossing.items()))
            terms = {
                "" if function == "1" else function: value for function, value in self._terms(layout).items()
            }
            sums[name] = [
                Row.of(function, " ".join(_LATEX[factor] for factor in function.split("*")), value)
                for function, value in sorted(terms.items())
            ]
        variables = dict.fromkeys(str(x) for layout in found for x in FRAMES[layout.frame].variables)
        return Listing(heading, list(variables), sums)

    def octal(self) -> list[str]:
        raise InputError("Synakh's words have no codes for helicity amplitudes; choose another format")

    def content(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "process": str(self.process),
            "part": self.part,
            "helicities": self.helicities,
            **self.listing.content(),
            "formula": _SUMS[self.part][1],
            "crossings": list(self.crossings.values()),
        }

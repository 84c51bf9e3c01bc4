"""The unpolarised sums of a lepton on a proton, for `radcorr derive`."""

import functools

from coding.errors import InputError
from radcorr._derive.listed_report import ListedReport
from radcorr._derive.listing import Listing, Row
from radcorr._derive.proton import VARIABLES, one_photon, two_photons
from radcorr._rational.functions import RationalFunction

_FORMULAS = {
    "born": "|M|^2 = e^4 S0 / (4 x^2), averaged over initial spins",
    "box": "box = -(alpha / 2 pi) x Re S1 / S0, with S0 of --part born",
    "vertex": "vertex = 2 (F1 - 1) + 2 F2 S2 / S0 with the lepton's F1 and F2, plus the proton's term",
}
_MOMENTS = (
    "F1 and F2 are the proton's at q^2 = -x, and Fn(q^2) / q^2 is a sum of poles r / (q^2 - a);",
    "XniNj = sum of r r' a^i b^j X(a, b), over the poles a of Fn and b of FN, where X is one of",
    "direct = D0(m2, m2, M2, M2, -x, m2 + M2 + x + y, a, m2, b, M2), crossed = that with m2 + M2 - y,",
    "lepton = C0(m2, m2, -x, a, m2, b), proton = that with M2, bubble = B0(-x, a, b)",
)


def _row(function: str, coefficient: RationalFunction) -> Row:
    if function.endswith("^2"):
        return Row.of(f"{function[:2]}*{function[:2]}", f"G_{function[1]}^2", coefficient)
    factor, integral, digits = function.replace("*", "_").split("_")
    return Row.of(
        f"{factor}*{integral}{digits}", rf"F_{factor[1]}\,\mathrm{{{integral}}}_{{{digits}}}", coefficient
    )


class ProtonReport(ListedReport):
    formulas = _FORMULAS

    @property
    def crossing(self) -> dict[str, str]:
        (lepton,) = set(self.process.flavours) - {"p"}
        return {
            "x": "Q^2",
            "y": "2 (incoming lepton).(outgoing proton)",
            "m2": f"m_{lepton}^2",
            "M2": "m_p^2",
        }

    @functools.cached_property
    def listing(self) -> Listing:
        if self.part not in _FORMULAS:
            raise InputError(f"{self.process} has no part {self.part}; choose {', '.join(_FORMULAS)}")
        heading = self.heading()
        if self.part == "box":
            sign = 1 if any(particle.charge < 0 for particle in self.process.particles) else -1
            name, terms = "S1", {function: value * sign for function, value in two_photons().items()}
            heading += _MOMENTS
        else:
            name, terms = "S0" if self.part == "born" else "S2", one_photon(pauli=self.part == "vertex")
        return Listing(heading, list(map(str, VARIABLES)), {name: [_row(f, terms[f]) for f in sorted(terms)]})

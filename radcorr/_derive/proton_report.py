"""The unpolarised sums of a lepton on a proton, for `radcorr derive`."""

from coding.errors import InputError
from radcorr._derive.listing import ListedTerm, Listing
from radcorr._derive.proton import VARIABLES, one_photon, two_photons
from radcorr._model.process import Process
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


def _row(function: str, coefficient: RationalFunction) -> ListedTerm:
    if function.endswith("^2"):
        return ListedTerm.of(f"{function[:2]}*{function[:2]}", f"G_{function[1]}^2", coefficient)
    factor, integral, digits = function.replace("*", "_").split("_")
    return ListedTerm.of(
        f"{factor}*{integral}{digits}", rf"F_{factor[1]}\,\mathrm{{{integral}}}_{{{digits}}}", coefficient
    )


def listing(process: Process, part: str) -> Listing:
    if part not in _FORMULAS:
        raise InputError(f"{process} has no part {part}; choose {', '.join(_FORMULAS)}")
    (lepton,) = set(process.flavours) - {"p"}
    crossing = {
        "x": "Q^2",
        "y": "2 (incoming lepton).(outgoing proton)",
        "m2": f"m_{lepton}^2",
        "M2": "m_p^2",
    }
    if part == "box":
        sign = 1 if any(particle.charge < 0 for particle in process.particles) else -1
        name, terms = "S1", {function: value * sign for function, value in two_photons().items()}
    else:
        name, terms = "S0" if part == "born" else "S2", one_photon(pauli=part == "vertex")
    sums = {name: [_row(function, terms[function]) for function in sorted(terms)]}
    notes = _MOMENTS if part == "box" else ()
    return Listing(process, part, _FORMULAS[part], [crossing], list(map(str, VARIABLES)), sums, notes=notes)

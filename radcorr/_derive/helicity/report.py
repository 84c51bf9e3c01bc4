"""One helicity amplitude of two pairs of fermions, for `radcorr derive --helicities`."""

import re

from coding.errors import InputError
from radcorr._core.constants import FLAVOURS
from radcorr._derive.helicity.amplitudes import FRAMES, photon_amplitude, z_amplitude
from radcorr._derive.helicity.frame import C, S
from radcorr._derive.listing import ListedTerm, Listing, crossing
from radcorr._derive.stored import ByFunction
from radcorr._derive.synakh import codes
from radcorr._model.layout import BornLayout, Helicities, layouts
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
_ANGLES = "t = (p1 - p2)^2, S = sin^2(theta / 2), C = cos^2(theta / 2), w = sin(theta) / 2"
_VARIABLES = {
    False: "in scattering, p is the CM momentum, and a, b are E - p of the lines with the masses m, M",
    True: "in annihilation, E = sqrt(s) / 2, v and V are the velocities of m and M, a = 1 - v, b = 1 - V",
}
_LATEX = {name: code.latex for name, code in codes.FUNCTIONS.items()} | {
    **{f"F{n}{line}": f"F_{n}^{{{line}}}" + f"/{line}" * (n == 2) for n in (1, 2) for line in "mM"},
    **{f"G{n}": f"G^{{({n})}}" for n in (1, 2)},
    **{f"gV{line}": f"g_V^{{{line}}}" for line in "mM"},
    "invmz2": "M_Z^{-2}",
}


def _read_helicities(text: str) -> Helicities:
    if not re.fullmatch("[-+RL]{4}", text.upper()):
        raise InputError(
            f"--helicities takes R or L for each of the four legs, such as RLRL, not {text!r:.40}"
        )
    return tuple(1 if letter in "+R" else -1 for letter in text.upper())


def _latex(function: str) -> str:
    return " ".join(_LATEX[factor] for factor in function.split("*") if factor != "1")


def _terms(layout: BornLayout, part: str, helicities: Helicities) -> ByFunction:
    sign, derived = layout.derived(helicities)
    frame = FRAMES[layout.frame]
    if part == "weak":
        terms = z_amplitude(frame, derived)
        for coupling, charge in zip(("gVm", "gVM"), layout.signs, strict=True):
            terms = {name: value * (charge if coupling in name else 1) for name, value in terms.items()}
    else:
        terms = photon_amplitude(frame, derived)
        terms = {name: value for name, value in terms.items() if name.startswith("F") != (part == "box")}
        sign *= 1 if part == "box" else layout.signs[0] * layout.signs[1]
    if part == "born":
        terms = {"1": terms["F1M*F1m"]} if "F1M*F1m" in terms else {}
    swap = {S: C, C: S} if layout.swapped else {}
    return {name: sign * value.field(value.expression().substitute(swap)) for name, value in terms.items()}


def listing(process: Process, part: str, helicities: str) -> Listing:
    """A sum for each Born diagram, named by its channel s, t or u."""
    found = layouts(process)
    if not found:
        raise InputError(f"helicity amplitudes and the Z are derived for four fermions, not for {process}")
    if part != "vertex" and not set(process.flavours) <= set(FLAVOURS):
        raise InputError(f"{process} has helicity amplitudes with form factors only: ask for --part vertex")
    (name, formula), sums = _SUMS[part], {}
    for layout in found:
        channel = "s" if layout.annihilates else "u" if layout.swapped else "t"
        terms = _terms(layout, part, _read_helicities(helicities))
        sums[name + channel] = [ListedTerm.of(f, _latex(f), terms[f]) for f in sorted(terms)]
    return Listing(
        process,
        part,
        formula,
        [crossing(process, layout.lines) for layout in found],
        list(dict.fromkeys(str(x) for layout in found for x in FRAMES[layout.frame].variables)),
        sums,
        conventions=[_ANGLES, *dict.fromkeys(_VARIABLES[layout.annihilates] for layout in found)],
        helicities=helicities,
    )

"""e⁺e⁻ → γ* → J/ψ + η_c at next-to-leading order in α_s, from the Feynman rules.

It follows F. Feng, "$Apart: A generalized Mathematica Apart function" (2012), section 3. Without --json
it also prints his table 1, and the coefficients of his eq. (36).
"""

import argparse
import json
import math

import numpy as np

import radcorr
from radcorr import oneloop
from radcorr.dirac import dot, gamma5, indices, slash, symbols, vectors
from radcorr.models import colour_tensor

ALPHA = 1 / 137
WAVE_FUNCTION = 0.978 / (4 * math.pi)  # |ψ(0)|² = |R(0)|²/4π of both mesons, in GeV³
FEMTOBARN = 389379.3721e6  # 1/GeV²
TABLE = [
    (1.5, 1.5, 0.369),
    (1.5, 3, 0.259),
    (1.5, 5.3, 0.211),
    (1.4, 1.4, 0.386),
    (1.4, 2.8, 0.267),
    (1.4, 5.3, 0.211),
]

d, m, s, e, gs, N = symbols("d m_c s e gs N")  # s = Q²/4m²
P, Q, photon, psi = vectors("P Q photon psi")  # the momenta of J/ψ and η_c, and two polarisations


def amplitudes(loops: int) -> list:
    """Each quark has half of its meson's momentum. Each pair is projected on its spin and on no colour."""
    (mu,) = indices("mu1", d)
    factor = photon(mu) * colour_tensor("T", "c3", "c2") * colour_tensor("T", "c5", "c4") / N
    pairs = {  # v ū, times 2√2
        (3, 2): lambda line: slash(psi, line) * (slash(P, line) + 2 * m),
        (5, 4): lambda line: gamma5(line, scheme="hv") * (slash(Q, line) + 2 * m),
    }
    graphs = radcorr.diagrams("gamma > c c~ c c~", loops, without="gamma b t", counterterms=True)
    momenta = [P + Q, P / 2, P / 2, Q / 2, Q / 2]
    return [graph.amplitude(momenta, dimension=d, factor=factor / 8, pairs=pairs) for graph in graphs]


def derive() -> tuple:
    """A⁽⁰⁾ and A⁽¹⁾/A⁽⁰⁾, for the amplitude [A⁽⁰⁾ + (α_s/π) A⁽¹⁾] e g_s² ε(P, Q, photon, psi) ψ(0)²/m."""
    kinematics = {
        dot(P, P): 4 * m**2,
        dot(Q, Q): 4 * m**2,
        dot(P, Q): 2 * m**2 * (s - 2),
        dot(photon, psi): 0,
    }
    kinematics |= {dot(a, b): 0 for a in (photon, psi) for b in (P, Q)}  # only transverse states take part
    kinematics |= dict.fromkeys(symbols("m_u m_d m_s"), 0)
    tree = sum(one.expression(kinematics) for one in amplitudes(0))
    constants = oneloop.renormalise("qcd", "on-shell", without="b t", massless="u d s")
    loop = oneloop.reduce(amplitudes(1), kinematics, constants)

    (born,), (correction,) = tree.collect(psi).values(), loop.collect(psi).values()  # of the one tensor, ε
    return born.substitute({d: 4}) / (e * gs**2), correction / (4 * gs**2 * born)  # g_s²/16π² = (α_s/π)/4


def one_loop(ratio: oneloop.LoopSum, energy: float, mass: float, scale: float) -> complex:
    finite, single, double = ratio.evaluate({s: (energy / 2 / mass) ** 2, m: mass, N: 3}, mu2=scale**2)
    if abs(single) + abs(double) > 1e-7 * abs(finite):
        raise SystemExit(f"the poles do not cancel: {single}/ε + {double}/ε²")
    return complex(finite)


def cross_sections(born, ratio, energy: float, mass: float, scale: float, alpha_s: float) -> dict:  # noqa: ANN001
    """σ = e² |F|² p³/(12π Q³) for the vertex F ε(P, Q, photon, psi), with the mesons' momentum p."""
    charge2, momentum = 4 * math.pi * ALPHA, math.sqrt(energy**2 / 4 - 4 * mass**2)
    form_factor = born.function(s, m, N)((energy / 2 / mass) ** 2, mass, 3)
    form_factor *= math.sqrt(charge2) * 4 * math.pi * alpha_s * WAVE_FUNCTION / mass
    leading = FEMTOBARN * charge2 * abs(form_factor) ** 2 * momentum**3 / (12 * math.pi * energy**3)
    correction = one_loop(ratio, energy, mass, scale)
    return {
        "lo_fb": leading,
        "nlo_fb": leading * (1 + 2 * alpha_s / math.pi * correction.real),
        "one_loop": [correction.real, correction.imag],
    }


def asymptotic(ratio: oneloop.LoopSum) -> str:
    """A⁽¹⁾/A⁽⁰⁾ as a polynomial in ln s, through three points where 1/s is negligible."""
    logarithms = [30, 35, 40]
    values = [one_loop(ratio, 2 * math.exp(x / 2), 1, 1) for x in logarithms]
    running = one_loop(ratio, 10, 1, math.e) - one_loop(ratio, 10, 1, 1)
    a, b, c = np.polyfit(logarithms, values, 2)
    return (
        f"Re = {a.real:.6f} ln^2 s {b.real:+.6f} ln s {c.real:+.6f} {running.real:+.6f} ln(mu/m_c)\n"
        f"Im = {b.imag:.6f} ln s {c.imag:+.6f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description="e+ e- -> J/psi + eta_c at next-to-leading order in alpha_s."
    )
    parser.add_argument("--sqrt-s", type=float, default=10.6, help="the CM energy Q, in GeV")
    parser.add_argument("--mass", type=float, default=1.5, help="the charm quark's pole mass, in GeV")
    parser.add_argument("--scale", type=float, default=3, help="the renormalisation scale, in GeV")
    parser.add_argument("--alpha-s", type=float, default=0.259, help="at that scale: MS-bar, four flavours")
    parser.add_argument("--json", action="store_true")
    given = parser.parse_args()
    point = given.sqrt_s, given.mass, given.scale, given.alpha_s
    if not all(1e-12 < value < 1e12 for value in point) or given.sqrt_s <= 4 * given.mass:
        parser.error(
            "all values must be from 1e-12 to 1e12, and --sqrt-s above the threshold of 4 times --mass"
        )

    born, ratio = derive()
    result = cross_sections(born, ratio, *point)
    if given.json:
        print(json.dumps(result))
        return
    lo, nlo, correction = result.values()
    print(f"LO {lo:.5g} fb, NLO {nlo:.5g} fb, A1/A0 = {complex(*correction):.6f}")
    print("\nTable 1, at Q = 10.6 GeV\n m_c    mu  alpha_s  LO (fb)  NLO (fb)  NLO/LO")
    for mass, scale, alpha_s in TABLE:
        lo, nlo, _ = cross_sections(born, ratio, 10.6, mass, scale, alpha_s).values()
        print(f"{mass:4} {scale:5.1f} {alpha_s:8} {lo:8.2f} {nlo:9.2f} {nlo / lo:7.3f}")
    print(f"\nEq. (36), A1/A0 for large s = Q^2/(4 m_c^2)\n{asymptotic(ratio)}")


if __name__ == "__main__":
    main()

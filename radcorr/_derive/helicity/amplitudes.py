"""𝓜/e² for each set of helicities, from the diagrams of e⁻μ⁻ → e⁻μ⁻ and the spinors of a frame."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Mapping
from typing import Any

from coding.algebra import Expression, I, Symbol, contract, dot, symbols
from radcorr._derive.helicity.frame import Frame, S
from radcorr._derive.stored import ByFunction, homogeneous, stored
from radcorr._derive.synakh import reduction
from radcorr._derive.synakh.diagrams import MOMENTA, PROCESSES, boxes, trees, vertex_at, with_form_factors
from radcorr._derive.synakh.invariants import M2, eta, in_invariants, k, m2, p1, p2, p3, p4, xi
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._model.layout import BornLayout
from radcorr._rational.functions import Field

FRAMES = {
    layout.frame: Frame(layout)
    for layout in (BornLayout(annihilates, equal) for annihilates in (False, True) for equal in (False, True))
}
HELICITIES = ["".join(signs) for signs in itertools.product("+-", repeat=4)]


def numerator_of(
    diagram: Diagram, frame: Frame, helicities: str, before: Mapping[Any, Any] | None = None
) -> Expression:
    """That of i𝓜, with e = 1. The replacements `before` must leave no mass in a denominator."""
    signs = [int(f"{sign}1") for sign in helicities]
    pairs = {
        legs: functools.partial(frame.spinors, number, *(signs[leg] for leg in frame.layout.lines[number]))
        for number, legs in enumerate(((1, 3), (2, 4)))
    }
    numerator = contract(diagram.amplitude(MOMENTA, dimension=4, pairs=pairs).numerator)
    masses = {Symbol("m_e"): frame.mass(0), Symbol("m_mu"): frame.mass(1), Symbol("m_p"): frame.mass(1)}
    return frame.components(numerator.substitute(before or {}).substitute(masses | {Symbol("e"): 1}))


@functools.cache
def _one_photon() -> Diagram:
    """With F1 and F2/m on each line."""
    (tree,) = trees("direct")
    return with_form_factors(with_form_factors(tree, 1, "F1m", "F2m*m_e"), 2, "F1M", "F2M*m_mu")


@functools.cache
def _one_z() -> Diagram:
    """Each line has a mixing angle of its own, so that g_V can change its sign on one of them."""
    found = diagrams(PROCESSES["direct"], model="electroweak")
    (tree,) = found.select(lambda diagram: diagram.propagators == ("Z",))
    for node, mixing in ((vertex_at(tree, 1), "swm"), (vertex_at(tree, 2), "swM")):
        vertex = tree.vertices[node - 5]
        tree = tree.with_vertex(node, dataclasses.replace(vertex, rule=vertex.rule.replace("sw", mixing)))
    return tree


@functools.cache
def _in_frame(frame: Frame) -> list[dict[Any, Expression]]:
    """Two rounds of replacements for the invariants and the functions of Synakh's reduction."""
    r = reduction
    light, heavy = dot(p1, p1), dot(p3, p3)
    invariants = {m2: light, M2: heavy, xi: -dot(p2 - p1, p2 - p1), eta: 2 * dot(p1, p3) - light - heavy}
    known = {symbol: frame.components(value) for symbol, value in invariants.items()}
    # By the symmetry k → q − k.
    known |= {r.Ybar_along_q: (r.Ybar + r.Ybar_along_p) / 2, r.Y_along_q: (r.Y - r.Y_along_p) / 2}
    alike = {r.Y: r.Ybar, r.Y_along_p: -r.Ybar_along_p, r.N1: r.K1, r.N2: r.K2}
    return [known, alike if frame.layout.equal_masses else {}]


def _box(frame: Frame, helicities: str, diagram: Diagram, box: reduction.Box) -> Expression:
    """In units of α/4π, and in Synakh's standard functions.

    Where the box's two leptons are back to back, the coefficients have poles that cancel. They are moved
    into that of one function, G1 or G2 of `radcorr._integrals.normal_box`, which vanishes there.
    """
    r, crossed = reduction, box is reduction.CROSSED_BOX
    value = functools.partial(functools.reduce, Expression.substitute, _in_frame(frame))
    amplitude = value(r.integrate_box(numerator_of(diagram, frame, helicities), box))
    if crossed and not frame.layout.annihilates:
        return amplitude
    name, triangle, sigma = ("G2", r.H2, dot(p1, p4)) if crossed else ("G1", r.H1, -dot(p1, p3))
    normal = 4 * (m2 * M2 - sigma**2) * (triangle + xi * box.scalar / 2)
    normal += xi * ((M2 - sigma) * r.Y + (m2 - sigma) * r.Ybar)
    # The functions are not independent: the two orders of reducing a product give the same value.
    first, second = (r.integrate_box(dot(k, p1) * dot(k, p3), box, order) for order in ((p1, p3), (p3, p1)))
    distance, end = (S, {S: 0}) if frame.layout.annihilates and not crossed else (1 - S, {S: 1})
    zeros = {triangle: in_invariants(normal) - Symbol(name), r.Ybar_along_p: first - second}
    for function, zero in zeros.items():
        if zero := value(zero):
            ratio = amplitude.coefficient(function) * distance / zero.coefficient(function)
            amplitude -= ratio.substitute(end) * zero / distance
    return amplitude


def as_terms(amplitude: Expression, frame: Frame) -> ByFunction:
    """Each polynomial in S becomes a homogeneous one in S and C = 1 − S, and likewise for velocities."""
    field = Field(frame.variables)
    return {str(f): homogeneous(value, frame.complements) for f, value in field.split(amplitude).items()}


def photon_amplitude(frame: Frame, helicities: str) -> ByFunction:
    """The exchange of one photon times its q², by products of form factors; and that of two photons."""
    direct, crossed = (_box(frame, helicities, *box) for box in boxes("direct"))
    return as_terms(-I * numerator_of(_one_photon(), frame, helicities) + direct + crossed, frame)


def z_amplitude(frame: Frame, helicities: str) -> ByFunction:
    """The exchange of a Z times q² − M_Z², in units of (e/2 sin θ_W cos θ_W)², with g_A = −½."""
    first, second, cosine, mass = symbols("swm swM cw m_z")
    amplitude = -4 * I * first * second * cosine**2 * numerator_of(_one_z(), frame, helicities)
    g_first, g_second, inverse = symbols("gVm gVM invmz2")
    couplings = {first**2: (2 * g_first + 1) / 4, second**2: (2 * g_second + 1) / 4, mass**-2: inverse}
    return as_terms(amplitude.substitute(couplings), frame)


def stored_amplitudes(name: str, boson: str, derive: Callable[[Frame, str], ByFunction]) -> dict[str, Any]:
    """By keys such as "scattering: photon ++++". One that repeats another is stored as ± that one."""
    frame, table = FRAMES[name], {}
    distinct: dict[str, ByFunction] = {}
    for helicities in HELICITIES:
        key, terms = f"{name}: {boson} {helicities}", derive(frame, helicities)
        twins = [
            {other: Field(frame.variables)(sign)}
            for other, known in distinct.items()
            for sign in (1, -1)
            if known == {function: sign * value for function, value in terms.items()}
        ]
        if not twins:
            distinct[key] = terms
        table[key] = stored(twins[0] if twins else terms, frame.variables)
    return table


def helicity_amplitudes() -> dict[str, Any]:
    bosons = {"photon": photon_amplitude, "Z": z_amplitude}
    tables = (stored_amplitudes(name, *boson) for name in FRAMES for boson in bosons.items())
    return {key: entry for table in tables for key, entry in table.items()}

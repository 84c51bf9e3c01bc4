"""The Feynman rules of QED, QCD and the leptons' weak interactions. They are typed here and nowhere else.

The covariant derivative is ∂ + ieQA − i g_s T·G − i g (T⁺W⁺ + T⁻W⁻)/√2 − i (g/c_W)(T₃ − Q s_W²) Z, with
g = e/s_W. A bare field is √Z times the renormalised one, g_s,0 = Z_gs g_s and e₀ = e/√Z_gamma. In the
counterterms, Z_e = 1 + dZ_e + dZ2_e by order, and m₀ = m_e + dm_e + dm2_e.
"""

import functools
from fractions import Fraction

from radcorr._model.model import Model, Vertex
from radcorr._model.particles import LEPTONS, PHOTON, Particle

_THREE_VECTORS = (
    "(metric(mu1,mu2)*(p1(mu3) - p2(mu3)) + metric(mu2,mu3)*(p2(mu1) - p3(mu1))"
    " + metric(mu3,mu1)*(p3(mu2) - p1(mu2)))"
)
_PAIRINGS = (
    "metric(mu1,mu2)*metric(mu3,mu4)",
    "metric(mu1,mu3)*metric(mu2,mu4)",
    "metric(mu1,mu4)*metric(mu2,mu3)",
)
_FOUR_VECTORS = "(2*{} - {} - {})".format(*_PAIRINGS)
_TRANSVERSE = "-I*(p1.p1*metric(mu1,mu2) - p1(mu1)*p1(mu2))"


def _line(fermion: Particle, boson: str = "") -> str:
    return f"{fermion.antiparticle} {fermion.name} {boson}".strip()


def _unit(fermion: Particle) -> str:
    return "" if fermion.colour == "singlet" else "*T(c1,c2)"


def _counterterms(particles: str, rule: str, **powers: float) -> list[Vertex]:
    """The first two orders of Π Z^power × rule."""
    first, second = (
        " + ".join(f"{power}*{term.format(name)}" for name, power in powers.items())
        for term in ("dZ_{0}", "(dZ2_{0} - dZ_{0}^2/2)")
    )
    return [
        Vertex(particles, f"({first})*({rule})", 1),
        Vertex(particles, f"({second} + ({first})^2/2)*({rule})", 2),
    ]


def _renormalised(particles: str, rule: str, **powers: float) -> list[Vertex]:
    return [Vertex(particles, rule), *_counterterms(particles, rule, **powers)]


def _electromagnetic(fermion: Particle) -> list[Vertex]:
    rule = f"-I*e*({fermion.charge})*gamma(mu3){_unit(fermion)}"
    return _renormalised(_line(fermion, "gamma"), rule, **{fermion.flavour: 1})


def _kinetic(fermion: Particle) -> list[Vertex]:
    name, inverse = fermion.flavour, f"(gamma(p2) - {fermion.mass})"
    rules = f"dZ_{name}*{inverse} - dm_{name}", f"dZ2_{name}*{inverse} - dm2_{name} - dZ_{name}*dm_{name}"
    return [Vertex(_line(fermion), f"I*({rule}){_unit(fermion)}", n) for n, rule in enumerate(rules, start=1)]


def form_factor_vertex(fermion: Particle, dirac: str, pauli: str) -> Vertex:
    """The photon's vertex with F₁ γ^μ + F₂ iσ^{μν}q_ν/2m, where iσ^{μν}q_ν = [q̸, γ^μ]/2."""
    current = f"({dirac})*gamma(mu3) + ({pauli})*(gamma(p3,mu3) - gamma(mu3,p3))/(4*{fermion.mass})"
    return Vertex(_line(fermion, "gamma"), f"-I*e*({fermion.charge})*({current})")


QED = Model(
    "QED",
    [*LEPTONS.values(), PHOTON],
    [
        *(vertex for lepton in LEPTONS.values() for vertex in _electromagnetic(lepton) + _kinetic(lepton)),
        *_counterterms("gamma gamma", _TRANSVERSE, gamma=1),
    ],
)

_QUARKS = [
    Particle(
        name,
        "fermion",
        f"m_{name}",
        antiparticle=f"{name}~",
        charge=Fraction(thirds, 3),
        colour="fundamental",
    )
    for name, thirds in (("d", -1), ("u", 2), ("s", -1), ("c", 2), ("b", -1), ("t", 2))
]


def _strong(quark: Particle) -> list[Vertex]:
    rule = "I*gs*T(c3,c1,c2)*gamma(mu3)"
    return _renormalised(_line(quark, "g"), rule, gs=1, g=0.5, **{quark.name: 1})


_FOUR_GLUONS = (
    "-I*gs^2*(f(c1,c2,c5)*f(c3,c4,c5)*({1} - {2}) + f(c1,c3,c5)*f(c2,c4,c5)*({0} - {2})"
    " + f(c1,c4,c5)*f(c2,c3,c5)*({0} - {1}))".format(*_PAIRINGS)
)
QCD = Model(
    "QCD",
    [
        *_QUARKS,
        Particle("g", "vector", colour="adjoint"),
        Particle("ghost", "ghost", antiparticle="ghost~", colour="adjoint", latex=r"\eta"),
    ],
    [
        *(vertex for quark in _QUARKS for vertex in _strong(quark) + _kinetic(quark)),
        *_renormalised("ghost~ ghost g", "gs*f(c1,c3,c2)*p1(mu3)", gs=1, g=0.5, ghost=1),
        *_renormalised("g g g", f"gs*f(c1,c2,c3)*{_THREE_VECTORS}", gs=1, g=1.5),
        *_renormalised("g g g g", _FOUR_GLUONS, gs=2, g=2),
        *_counterterms("g g", f"{_TRANSVERSE}*2*Tr(c1,c2)", g=1),
        *_counterterms("ghost~ ghost", "I*p1.p1*2*Tr(c1,c2)", ghost=1),
    ],
)
QED_QCD = QED.extended(
    "QED+QCD", QCD.particles, [*QCD.vertices, *(vertex for q in _QUARKS for vertex in _electromagnetic(q))]
)


def _weak(lepton: Particle, neutrino: Particle) -> list[Vertex]:
    left = "gamma(mu3)*(1 - gamma5)"
    return [
        Vertex(_line(lepton, "Z"), f"I*e/(sw*cw)*(sw^2*gamma(mu3) - {left}/4)"),
        Vertex(_line(neutrino, "Z"), f"I*e/(sw*cw)*{left}/4"),
        Vertex(_line(lepton, "H"), f"-I*e*{lepton.mass}/(2*sw*m_w)"),
        Vertex(f"{neutrino.antiparticle} {lepton.name} W+", f"I*e*sqrt2/(4*sw)*{left}"),
        Vertex(f"{lepton.antiparticle} {neutrino.name} W-", f"I*e*sqrt2/(4*sw)*{left}"),
    ]


_NEUTRINOS = [
    Particle(f"nu_{name}", "fermion", antiparticle=f"nu_{name}~", latex=rf"\nu_{{{lepton.latex}}}")
    for name, lepton in LEPTONS.items()
]
_PHOTON_TO_W = Vertex("W+ W- gamma", f"I*e*{_THREE_VECTORS}")
ELECTROWEAK = Model(
    "electroweak",
    [
        *QED.particles,
        *_NEUTRINOS,
        Particle("Z", "vector", "m_z"),
        Particle("W+", "vector", "m_w", antiparticle="W-", charge=1),
        Particle("H", "scalar", "m_higgs"),
    ],
    [
        *(vertex for vertex in QED.vertices if not vertex.order),
        *(vertex for pair in zip(LEPTONS.values(), _NEUTRINOS, strict=True) for vertex in _weak(*pair)),
        _PHOTON_TO_W,
        Vertex("W+ W- Z", f"-I*e*cw/sw*{_THREE_VECTORS}"),
        Vertex("W+ W- gamma gamma", f"-I*e^2*{_FOUR_VECTORS}"),
        Vertex("W+ W- gamma Z", f"I*e^2*cw/sw*{_FOUR_VECTORS}"),
        Vertex("W+ W- Z Z", f"-I*e^2*cw^2/sw^2*{_FOUR_VECTORS}"),
        Vertex("W+ W+ W- W-", f"I*e^2/sw^2*{_FOUR_VECTORS}"),
        Vertex("W+ W- H", "I*e*m_w/sw*metric(mu1,mu2)"),
        Vertex("Z Z H", "I*e*m_w/(sw*cw^2)*metric(mu1,mu2)"),
        Vertex("W+ W- H H", "I*e^2/(2*sw^2)*metric(mu1,mu2)"),
        Vertex("Z Z H H", "I*e^2/(2*sw^2*cw^2)*metric(mu1,mu2)"),
        Vertex("H H H", "-3*I*e*m_higgs^2/(2*sw*m_w)"),
        Vertex("H H H H", "-3*I*e^2*m_higgs^2/(4*sw^2*m_w^2)"),
    ],
)
BOSON_KINDS = ("photon", "vector", "scalar", "charged")


@functools.cache
def with_boson(kind: str) -> tuple[Model, str]:
    """QED with a boson of mass M that has the couplings `even` and `odd` to the muon; and its name."""
    rule = "I*(even + I*odd*gamma5)" if kind == "scalar" else "I*gamma(mu3)*(even + odd*gamma5)"
    if kind != "charged":
        boson = Particle("X", "scalar" if kind == "scalar" else "vector", "" if kind == "photon" else "M")
        return QED.extended(kind, [boson], [Vertex("mu+ mu- X", rule)]), "X"
    vertices = [Vertex("nu_mu~ mu- W+", rule), Vertex("mu+ nu_mu W-", rule), _PHOTON_TO_W]
    return QED.extended(kind, [ELECTROWEAK["nu_mu"], ELECTROWEAK["W+"]], vertices), "W+"


MODELS = {"qed": QED, "qcd": QCD, "qed+qcd": QED_QCD, "electroweak": ELECTROWEAK}

"""From generated diagrams to the closed forms and the template that δ uses."""

import math
from fractions import Fraction

import mpmath
import pytest

import radcorr
from radcorr import InputError, oneloop
from radcorr._formula.evaluation import Formula
from radcorr._formula.values import variable
from radcorr._integrals import loop_integrals
from radcorr._integrals.vacuum import lepton_loop
from radcorr._kinematics.pairs import Pair, Rapidity
from radcorr.dirac import I, Symbol, dirac_equation, dot, gamma, indices, metric, symbols, vectors
from radcorr.models import QED, Model, Particle, Vertex

d, e, m, t, s, gs, N = symbols("d e m_e t s gs N")
p, q = vectors("p q")
mu1, mu2 = indices("mu1 mu2", d)
HEAVY = "mu- tau-"


@pytest.fixture(scope="module")
def constants():
    return oneloop.renormalise("qed", without=HEAVY)


def green_function(process, momenta, kinematics, constants, **options):
    graphs = radcorr.diagrams(process, 1, without=HEAVY, counterterms=True, irreducible=True, **options)
    return oneloop.reduce([graph.amplitude(momenta) for graph in graphs], kinematics, constants)


def form_factors(transfer, constants, **options):
    """F1 − 1 and F2 in units of α/π = e²/4π², from ū(q) [(F1 + F2) γ^μ − F2 (p + q)^μ/2m] u(p)."""
    kinematics = {dot(p, p): m**2, dot(q, q): m**2, dot(p, q): m**2 - transfer / 2}
    vertex = green_function("e- gamma > e-", [p, q - p, q], kinematics, constants, **options) / (4 * I * e**3)
    vertex = vertex.apply(lambda x: dirac_equation(x, left=(q, m), right=(p, m))).substitute(kinematics)
    parts = vertex.collect(mu2)
    assert parts[p(mu2)] == parts[q(mu2)]
    pauli = -2 * m * parts[p(mu2)]
    return parts[gamma(mu2)] - pauli, pauli


@pytest.fixture(scope="module")
def dirac_and_pauli(constants):
    return form_factors(t, constants)


def at_40_digits(value, **arguments):
    return Formula({"value": value}).at_precision(arguments, 170)["value"]


@pytest.mark.parametrize("transfer", [-1e6, -3, -(2**-20), 4.5, 1e4])
def test_the_form_factors_are_those_of_delta(dirac_and_pauli, transfer):
    mass, excess, photon = (variable(name, positive=True) for name in ("m", "excess", "photon"))
    closed = loop_integrals.form_factors(Pair(mass, mass, Rapidity(excess), timelike=transfer > 0), photon)
    arguments = {"m": 1, "excess": abs(transfer) / 2 - 2 * (transfer > 0), "photon": 0.125}
    for derived, formula in zip(dirac_and_pauli, closed, strict=True):
        value = derived.evaluate({m: 1, t: transfer}, mu2=0.125**2, digits=40).finite
        assert abs(value.real / at_40_digits(formula, **arguments) - 1) < 1e-30


def test_at_zero_transfer_the_charge_is_1_and_the_moment_is_schwingers(constants):
    dirac, pauli = form_factors(Fraction(0), constants)
    assert not dirac
    assert pauli.expand() == ({1: Fraction(1, 2)}, {}, {})


def test_a_photon_mass_in_the_propagator_gives_the_same(dirac_and_pauli):
    photon = Particle("gamma", "vector", "lam", propagator="-I*metric(mu1,mu2)")
    vertices = [vertex for vertex in QED.vertices if vertex.particles != "gamma gamma"]
    model = Model("QED", [photon if x.name == "gamma" else x for x in QED.particles], vertices)
    constants = oneloop.renormalise(model, without=HEAVY)
    massive = form_factors(t, constants, model=model)[0].evaluate({m: 1, t: -3, Symbol("lam"): 1e-12})
    assert massive == pytest.approx(
        (dirac_and_pauli[0].evaluate({m: 1, t: -3}, mu2=1e-24).finite, 0, 0), rel=1e-10
    )


@pytest.mark.parametrize("square", [-1e6, -3, -(2**-20), 2, 4.5, 1e4])
def test_the_vacuum_polarisation_is_that_of_delta(constants, square):
    """The loop is −i (q² g^μν − q^μ q^ν) × (−Δα)."""
    parts = green_function("gamma > gamma", [q, q], {dot(q, q): t}, constants).collect(mu1, mu2)
    assert parts[metric(mu1, mu2)] == -t * parts[q(mu1) * q(mu2)]
    running = (parts[metric(mu1, mu2)] / (4 * I * e**2 * t)).evaluate({m: 1, t: square}, mu2=7, digits=40)
    size = variable("size", positive=True)
    closed = at_40_digits(
        lepton_loop(size if square > 0 else -size, variable("m", positive=True)), size=abs(square), m=1
    )
    assert abs(running.finite.real / closed - 1) < 1e-30
    assert abs(running.single) < 1e-40


@pytest.mark.slow
def test_compton_scattering_is_gauge_invariant_with_an_open_line(constants):
    graphs = radcorr.diagrams("gamma e- > gamma e-", 1, without=HEAVY, counterterms=True)
    (first, second), (mu3,) = vectors("k1 k2"), indices("mu3", d)
    momenta = [first, p, p + first - q, q]
    kinematics = {dot(p, p): m**2, dot(q, q): m**2, dot(first, first): 0, dot(p, first): s, dot(q, first): t}
    kinematics[dot(p, q)] = m**2 + s - t
    amplitudes = [graph.amplitude(momenta, factor=first(mu1) * second(mu3)) for graph in graphs]

    def between_spinors(amplitudes):
        result = oneloop.reduce(amplitudes, kinematics, constants)
        return result.apply(lambda x: dirac_equation(x, left=(q, m), right=(p, m))).substitute(kinematics)

    assert between_spinors(amplitudes[1:])
    assert not between_spinors(amplitudes)


@pytest.fixture(scope="module")
def box():
    """Its interference over the Born term, in units of α/π. Both are summed over spins in d dimensions."""
    (tree,), boxes = radcorr.diagrams("emu"), radcorr.diagrams("emu", 1, irreducible=True)
    born = tree.interference(tree, dimension=d).expression(boxes.kinematics)
    return oneloop.reduce([one.interference(tree) for one in boxes], boxes.kinematics) / (2 * e**2 * born)


@pytest.mark.parametrize(("energy", "cos"), [("0.11", "0.8"), ("0.25", "0"), ("10", "-0.999")])
def test_the_box_is_the_template_of_1963(box, energy, cos):
    known = radcorr.Constants()
    square, light, heavy = Fraction(energy) ** 2, known.m_e, known.m_mu
    transfer = (
        -(square - (light + heavy) ** 2) * (square - (light - heavy) ** 2) / square * (1 - Fraction(cos)) / 2
    )
    value = box.evaluate({s: square, t: transfer, m: light, Symbol("m_mu"): heavy}, mu2=light**2, digits=30)
    with mpmath.workdps(40):
        expected = radcorr.delta("emu", sqrt_s=energy, theta=mpmath.acos(cos), digits=30).box
        assert abs(value.finite.real / mpmath.pi / mpmath.convert(known.inverse_alpha) / expected - 1) < 1e-27


def test_the_constants_of_qed_are_the_textbooks(constants):
    logarithm = math.log(5 / 4)  # ln(μ²/m²)
    expected = {
        "dZ_e": (-3 * logarithm - 4, -3),
        "dm_e": (-6 * logarithm - 8, -6),
        "dZ_gamma": (-4 / 3 * logarithm, -4 / 3),
    }
    for name, value in expected.items():
        assert constants[Symbol(name)].evaluate({e: 1, m: 2}, mu2=5)[:2] == pytest.approx(value, rel=1e-13)


def test_the_constants_of_qcd_are_the_textbooks():
    casimir, flavours = (N**2 - 1) / (2 * N), 2
    expected = {
        "dZ_c": -casimir,
        "dm_c": -3 * casimir * Symbol("m_c"),
        "dZ_g": (5 * N - 2 * flavours) / 3,
        "dZ_ghost": N / 2,
        "dZ_gs": -(11 * N - 2 * flavours) / 6,
    }
    found = oneloop.renormalise("qcd", "ms-bar", without="d s b t", massless="u")
    for name, pole in expected.items():
        assert found[Symbol(name)].expand() == ({}, {1: gs**2 * pole}, {})


def test_the_kinematics_hold_in_the_counterterms_too(constants):
    self_energy = green_function("e- > e-", [p, p], {dot(p, p): 4, m: 2}, constants)
    assert not self_energy.apply(lambda x: dirac_equation(x, right=(p, 2)))
    with pytest.raises(InputError, match="name massless particles"):
        green_function("e- > e-", [p, p], {m: 0}, constants)


def test_a_model_of_ones_own():
    """In φ⁴ theory the coupling's pole is 3g²/2, and the field needs none."""
    vertices = [
        Vertex("phi phi phi phi", "-I*g"),
        Vertex("phi phi", "I*(field*(p1.p1 - M^2) - mass)", 1),
        Vertex("phi phi phi phi", "-I*coupling", 1),
    ]
    found = oneloop.renormalise(Model("phi^4", [Particle("phi", "scalar", "M")], vertices), "ms-bar")
    assert found[Symbol("coupling")].expand().single == {1: 3 * Symbol("g") ** 2 / 2}
    assert not found[Symbol("field")]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oneloop.renormalise("qed", "msbar"), "did you mean 'ms-bar'"),
        (lambda: oneloop.renormalise("qed", without="u"), "no particle"),
        (lambda: oneloop.renormalise("electroweak"), "no counterterms"),
        (lambda: green_function("e- > e-", [p, p], {}, None), "given as counterterms"),
        (lambda: oneloop.reduce(radcorr.diagrams("e- > e-", 1)[0].amplitude(dimension=4)), "rational terms"),
        (lambda: oneloop.reduce(radcorr.diagrams("e- > e-", 2)[0].amplitude()), "two loops"),
        (
            lambda: oneloop.reduce([x.amplitude([p, q, p, q]) for x in radcorr.diagrams("emu", 1)]),
            "mass shell",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

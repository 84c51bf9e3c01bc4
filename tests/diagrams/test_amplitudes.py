"""Generated amplitudes against explicit spinors, gauge invariance, unitarity and the textbooks' squares."""

import functools
import itertools
from fractions import Fraction

import numpy as np
import pytest

from coding.algebra import Dot, String
from radcorr import InputError, diagrams
from radcorr.dirac import (
    I,
    Index,
    Symbol,
    Vector,
    contract,
    dot,
    gamma,
    gamma5,
    symbols,
    vectors,
)
from radcorr.models import QED, Model, Particle, Vertex, colour_tensor, sum_colours

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.kron(np.diag([1, -1]), np.eye(2)), *(np.kron([[0, 1], [-1, 0]], s) for s in PAULI)])
METRIC = np.array([1, -1, -1, -1])
MASS = {"e": 0.3, "mu": 0.7, "gamma": 0}
s, t, e, gs, N = symbols("s t e gs N")
u = -s - t


def slash(p):
    return np.tensordot(METRIC * p, GAMMA, 1)


class Event:
    """Random on-shell momenta, and a random spin state for each leg."""

    def __init__(self, process, seed=1):
        random = np.random.default_rng(seed)
        self.names = process.replace("> ", "").split()
        self.masses = [MASS[name.rstrip("+-")] for name in self.names]
        out = random.normal(size=(len(self.names) - 2, 3))
        out = [
            np.array([np.sqrt(m * m + p @ p), *p])
            for p, m in zip(out - out.mean(0), self.masses[2:], strict=True)
        ]
        total, (a, b) = sum(p[0] for p in out), self.masses[:2]
        first = (total**2 + a * a - b * b) / (2 * total)
        along = np.sqrt(first**2 - a * a)
        self.momenta = [np.array([first, 0, 0, along]), np.array([total - first, 0, 0, -along]), *out]
        self.photons = [leg for leg, name in enumerate(self.names) if name == "gamma"]
        self.states = [random.normal(size=2) @ self.basis(leg) for leg in range(len(self.names))]

    def basis(self, leg):
        p, m = self.momenta[leg], self.masses[leg]
        if leg in self.photons:
            first = np.cross(p[1:], [1, 2, 3])
            return np.array([[0, *v / np.linalg.norm(v)] for v in (first, np.cross(p[1:], first))])
        is_anti = self.names[leg].endswith("+")
        return (slash(p) + (-m if is_anti else m) * np.eye(4)).T[
            slice(2, 4) if is_anti else slice(2)
        ] / np.sqrt(p[0] + m)

    def by_hand(self):
        """iM with e = 1: each pairing of the leptons, and each way to string the photons on the lines."""
        inward = [p if leg < 2 else -p for leg, p in enumerate(self.momenta)]
        leptons = [leg for leg in range(len(self.names)) if leg not in self.photons]
        starts = [leg for leg in leptons if self.names[leg].endswith("-") == (leg < 2)]
        ends = [leg for leg in leptons if leg not in starts]

        def current(start, end, photons, exchanged):
            total, m = 0, self.masses[start]
            for order in itertools.permutations([*photons, *exchanged]):
                matrix, p = np.eye(4), inward[start]
                for step, leg in enumerate(order):
                    if step:
                        matrix = 1j * (slash(p) + m * np.eye(4)) / (METRIC @ p**2 - m * m) @ matrix
                    matrix = 1j * (GAMMA if leg == "x" else slash(self.states[leg])) @ matrix
                    p = p + (exchanged[leg] if leg == "x" else inward[leg])
                total = total + self.states[end].conj() @ GAMMA[0] @ matrix @ self.states[start]
            return total

        if len(starts) == 1:
            return current(*starts, *ends, self.photons, {})
        total = 0
        for sign, order in ((1, ends), (-1, ends[::-1])):
            first, second = zip(starts, order, strict=True)
            if self.masses[first[0]] == self.masses[first[1]]:
                for sides in itertools.product((0, 1), repeat=len(self.photons)):
                    own, other = (
                        [k for k, side in zip(self.photons, sides, strict=True) if side == n] for n in (0, 1)
                    )
                    q = sum(inward[leg] for leg in (*second, *other))
                    currents = current(*first, own, {"x": q}) * current(*second, other, {"x": -q})
                    total += sign * -1j * (METRIC @ currents) / (METRIC @ q**2)
        return total

    def value(self, expression, lines=()):
        named = {f"p{leg + 1}": p for leg, p in enumerate(self.momenta)} | {"e": 1, "i_": 1j}
        named |= {f"e{leg + 1}": self.states[leg] for leg in self.photons} | {
            f"m_{n}": m for n, m in MASS.items()
        }

        @functools.cache
        def factor_value(factor):
            if isinstance(factor, Symbol):
                return named[factor.name]
            if isinstance(factor, Dot):
                return METRIC @ (named[factor.left.name] * named[factor.right.name])
            left, right = (self.states[leg - 1] for leg in lines[factor.line - 1])
            matrices = [
                GAMMA if isinstance(slot, Index) else slash(named[slot.name]) for slot in factor.slots
            ]
            return left.conj() @ GAMMA[0] @ functools.reduce(np.matmul, matrices, np.eye(4)) @ right

        total = 0
        for number, powers in expression.terms():
            term = functools.reduce(np.multiply, [factor_value(f) ** n for f, n in powers], float(number))
            bare = set(range(1, len(lines) + 1)) - {f.line for f, _ in powers if isinstance(f, String)}
            term = term * np.prod([factor_value(String(line)) for line in bare])
            total += METRIC @ term if np.ndim(term) else term  # the one photon between two lines
        return total

    def generated(self, amplitudes):
        return [
            self.value(a.numerator, a.lines) / np.prod([self.value(d) for d in a.denominators])
            for a in amplitudes
        ]


def amplitudes_of(process, event):
    momenta = vectors(f"p1,...,p{len(event.names)}")
    factor = np.prod([1, *(Vector(f"e{leg + 1}")(Index(f"mu{leg + 1}")) for leg in event.photons)])
    return [
        diagram.amplitude(momenta, factor=factor if event.photons else 1) for diagram in diagrams(process)
    ]


BORN = [
    "e- mu- > e- mu-",
    "e- e+ > mu- mu+",
    "e- e- > e- e-",
    "e- e+ > e- e+",
    "gamma e- > gamma e-",
    "e- e+ > gamma gamma",
]


@pytest.mark.parametrize("extra", [0, 1, 2])
@pytest.mark.parametrize("born", BORN)
def test_amplitudes_agree_with_explicit_spinors_and_are_gauge_invariant(born, extra):
    event = Event(process := born + " gamma" * extra)
    amplitudes = amplitudes_of(process, event)
    assert sum(event.generated(amplitudes)) == pytest.approx(event.by_hand(), rel=1e-10)
    for leg in event.photons[-1:]:
        event.states[leg] = event.momenta[leg]
        terms = event.generated(amplitudes)
        assert abs(sum(terms)) < 1e-11 * max(map(abs, terms))


@pytest.mark.parametrize("process", [*BORN, "e- mu+ > e- mu+ gamma"])
def test_spin_sums_agree_with_explicit_spinors(process):
    event, found = Event(process), diagrams(process)
    products = [a.interference(b) for a, b in itertools.product(found, repeat=2)]
    generated, expected = sum(event.generated(products)), 0
    for states in itertools.product(*map(event.basis, range(len(event.names)))):
        event.states = states
        expected += abs(event.by_hand()) ** 2
    assert generated == pytest.approx(expected, rel=1e-10)


def massless(expression):
    return expression.substitute(dict.fromkeys(symbols("m_e m_mu m_u m_d"), 0))


def test_the_textbook_squares_of_qcd():
    ratio = Fraction(32, 27) * (t**2 + u**2) / (t * u) - Fraction(8, 3) * (t**2 + u**2) / s**2
    assert massless(diagrams("u u~ > g g").squared(average=True)).substitute({N: 3}) == gs**4 * ratio
    gluons = 4 * N**2 / (N**2 - 1) * (3 - t * u / s**2 - s * u / t**2 - s * t / u**2)
    assert diagrams("g g > g g").squared(average=True) == gs**4 * gluons
    quarks = (s**2 + u**2) / t**2 + (s**2 + t**2) / u**2 - 2 * s**2 / (N * t * u)
    assert massless(diagrams("u u > u u").squared(average=True)) == gs**4 * (N**2 - 1) / (2 * N**2) * quarks


def test_the_ghosts_vertex_makes_the_gluons_self_energy_transverse():
    """In p_μ p_ν Π^μν, only the terms that cancel neither k² nor (k + p)² have a scale."""
    (p,) = vectors("p1")
    scaleful = []
    for diagram in diagrams("g > g", 1, without="u d s c b t").select(lambda one: len(one.propagators) == 2):
        amplitude = diagram.amplitude(factor=p(Index("mu1", Symbol("d"))) * p(Index("mu2", Symbol("d"))))
        (loop,) = amplitude.loops
        shifted = next(one for one in amplitude.denominators if one != dot(loop, loop))
        k_dot_p = -dot(p, p) / shifted.coefficient(dot(loop, p))
        scaleful.append(amplitude.numerator.substitute({dot(loop, loop): 0, dot(loop, p): k_dot_p}))
    assert scaleful[0] == -scaleful[1] != 0


@pytest.mark.parametrize(
    "process",
    [
        "e- e+ > W- W+",
        "nu_e nu_e~ > W- W+",
        "nu_e e+ > W+ Z",
        "W+ gamma > W+ Z",
        "W+ W+ > W+ W+",
        "Z Z > H H",
    ],
)
def test_weak_squares_do_not_grow_with_the_energy(process):
    """Unitarity needs the gauge cancellations among all the bosons' vertices."""
    found = diagrams(process)
    point = dict(
        zip(
            symbols("e sw cw m_w m_z m_higgs m_e"),
            (1, Fraction(3, 5), Fraction(4, 5), 4, 5, 7, 2),
            strict=True,
        )
    )
    products = [a.interference(b) for a, b in itertools.product(found, repeat=2)]

    def square(energy):
        values = point | {s: energy**2, t: -Fraction(energy**2, 3)}
        kinematics = {product: value.substitute(values) for product, value in found.kinematics.items()}
        return float(sum(product.expression(kinematics | point) for product in products).as_fraction())

    assert square(10**6) == pytest.approx(square(10**8), rel=1e-6)


def test_colour_factors_agree_with_explicit_generators():
    size, generators = 4, []
    for i, j in itertools.product(range(size), repeat=2):
        matrix = np.zeros((size, size), complex)
        if i != j:
            matrix[i, j], matrix[j, i] = (1, 1) if i < j else (1j, -1j)
        elif i:
            matrix[range(i + 1), range(i + 1)] = [1] * i + [-i]
        generators += [matrix / np.sqrt(2 * np.trace(matrix @ matrix))] if matrix.any() else []
    three = np.einsum("aij,bjk,cki->abc", *[np.array(generators)] * 3)
    arrays = {"T": np.array(generators), "Tr": three, "f": -2j * (three - three.transpose(1, 0, 2))}
    random = np.random.default_rng(5)
    for _ in range(25):
        adjoint, columns = iter(random.permutation([*range(4, 10)] * 2)), random.permutation(3)
        factors = [("T", [next(adjoint), row, column]) for row, column in enumerate(columns)]
        factors += [(random.choice(["f", "Tr"]), [next(adjoint) for _ in range(3)]) for _ in range(3)]
        product = np.prod([colour_tensor(name, *(f"c{n}" for n in indices)) for name, indices in factors])
        exact = complex(sum_colours(product).substitute({N: size}).sympy())
        operands = [part for name, indices in factors for part in (arrays[name], list(map(int, indices)))]
        assert exact == pytest.approx(np.einsum(*operands, [], optimize=True), abs=1e-10)


def test_a_colour_index_that_repeats_wrongly_is_refused():
    with pytest.raises(InputError, match="once a row"):
        sum_colours(colour_tensor("T", "c1", "c2") * colour_tensor("T", "c1", "c3"))


def test_a_dark_photon_decays_at_the_textbook_rate():
    model = QED.extended("dark", [Particle("X", "vector", "M")], [Vertex("e+ e- X", "I*g*gamma(mu3)")])
    g, m, M = symbols("g m_e M")
    assert diagrams("X > e- e+", model=model).squared(average=True) == 4 * g**2 * (M**2 + 2 * m**2) / 3


def test_densities_select_helicities():
    found = diagrams("e- e+ > mu- mu+")
    p1, _, p3, _ = found.momenta
    right = {
        leg: lambda line, p=p: (1 + gamma5(line)) * gamma(p, line=line) / 2 for leg, p in ((1, p1), (3, p3))
    }
    square = found[0].interference(found[0], densities=right).expression(found.kinematics)
    assert massless(square) == 4 * e**4 * u**2 / s**2


def test_pairs_close_or_join_lines():
    (diagram,) = diagrams("e- e+ > mu- mu+")
    (a,) = vectors("a")
    closed = diagram.amplitude(pairs={(4, 3): lambda line: gamma(a, line=line)})
    assert (closed.numerator, closed.lines) == (4 * I * e**2 * gamma(a), ((2, 1),))
    joined = diagram.amplitude(pairs={(1, 3): lambda line: gamma(a, line=line)})
    assert (contract(joined.numerator), joined.lines) == (-2 * I * e**2 * gamma(a), ((2, 4),))
    with pytest.raises(InputError, match="right leg"):
        diagram.amplitude(pairs={(3, 4): gamma5})


def test_scalar_qed_in_any_covariant_gauge():
    photon = Particle("gamma", "vector", propagator="-I*(metric(mu1,mu2) - (1 - xi)*p(mu1)*p(mu2)/p.p)")
    pion = Particle("pi+", "scalar", "m", antiparticle="pi-", charge=1)
    model = Model("scalar QED", [photon, pion], [Vertex("pi- pi+ gamma", "I*e*(p1(mu3) - p2(mu3))")])
    u = 4 * Symbol("m") ** 2 - s - t
    assert diagrams("pi+ pi+ > pi+ pi+", model=model).squared() == e**4 * ((s - u) / t + (s - t) / u) ** 2

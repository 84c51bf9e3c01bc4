"""Counts, symmetry factors and signs, against closed forms and against Wick's theorem by brute force."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import pytest

from radcorr import InputError, LimitError, diagrams
from radcorr.models import QED, Model, Particle, Vertex

SCALAR = [Particle("a", "scalar", "m")]
CUBIC, QUARTIC = Vertex("a a a", "I*g"), Vertex("a a a a", "I*h")
ONE_LEPTON = {"without": "mu- tau-"}


@pytest.mark.parametrize("photons", range(1, 7))
def test_a_lepton_line_has_a_diagram_for_each_order_of_its_photons(photons):
    found = diagrams("e- > e-" + " gamma" * photons)
    assert len(found) == len({diagram.edges for diagram in found}) == math.factorial(photons)


@pytest.mark.parametrize(
    ("process", "loops", "options", "count"),
    [
        ("e- e+ > e- e+ e- e+", 0, {}, 36),
        ("e-e+->e-e+γ", 0, {}, 8),
        ("e- mu- > e- e-", 0, {}, 0),
        ("e- > e-", 0, {}, 0),
        ("g g > g g", 0, {}, 4),
        ("g g > g g g", 0, {}, 25),
        ("g g > g g g g", 0, {}, 220),
        ("g g > g g g g g", 0, {}, 2485),
        ("e- e+ > W- W+", 0, {}, 4),
        ("emu", 1, {}, 7),
        ("emu", 1, {"irreducible": True}, 2),
        ("emu", 1, {"counterterms": True, **ONE_LEPTON}, 2 + 3),
        ("gamma e- > gamma e-", 1, {}, 8 + 6),  # and Furry's triangles, two for each lepton
        ("gamma gamma > gamma gamma", 1, ONE_LEPTON, 6),
        ("e- gamma > e-", 2, ONE_LEPTON, 7 + 2),
        ("e- > e-", 2, ONE_LEPTON, 3),
        ("gamma > gamma", 2, ONE_LEPTON, 3),
        ("g > g", 2, {"without": "d s c b t"}, 23),
    ],
)
def test_known_counts(process, loops, options, count):
    assert len(diagrams(process, loops, **options)) == count


def shape(edges, legs):
    nodes = sorted({node for edge in edges for node in edge if node > legs})
    renamings = (dict(zip(nodes, order, strict=True)) for order in itertools.permutations(nodes))
    return min(
        tuple(sorted(tuple(sorted(new.get(n, n) for n in edge)) for edge in edges)) for new in renamings
    )


def reached(edges, start):
    nodes = {start}
    for _ in edges:
        nodes |= {node for edge in edges if nodes & set(edge) for node in edge}
    return nodes


def contractions(free):
    """Each multigraph with these free ends on its nodes, and the count of Wick contractions that give it."""
    node = next((node for node, ends in free.items() if ends), None)
    if node is None:
        return {(): 1}
    left, found = {**free, node: free[node] - 1}, Counter()
    for other, ends in left.items():
        for edges, ways in contractions({**left, other: ends - 1}).items() if ends else ():
            found[tuple(sorted([(node, other), *edges]))] += ways * ends
    return found


def by_wick(legs, cubic, quartic):
    degrees = dict(enumerate([1] * legs + [3] * cubic + [4] * quartic, start=1))
    norm = math.factorial(cubic) * math.factorial(quartic) * 6**cubic * 24**quartic
    factors = Counter()
    for edges, ways in contractions(degrees).items():
        inner = [n for n, edge in enumerate(edges) if min(edge) > legs]
        sides = [reached(edges[:n] + edges[n + 1 :], edges[n][0]) for n in inner]
        bridged = [sum(node <= legs for node in side) for side in sides if len(side) < len(degrees)]
        if reached(edges, 1) == set(degrees) and all(1 < count < legs - 1 for count in bridged):
            factors[shape(edges, legs)] += Fraction(ways, norm)
    return factors


@pytest.mark.parametrize(
    ("legs", "cubic", "quartic"),
    [(2, 4, 0), (2, 2, 1), (2, 0, 2), (3, 1, 1), (3, 1, 2), (4, 0, 3), (4, 2, 1)],
)
def test_symmetry_factors_are_those_of_wicks_theorem(legs, cubic, quartic):
    loops = (cubic + 2 * quartic - legs) // 2 + 1
    found = diagrams("a >" + " a" * (legs - 1), loops, model=Model("scalar", SCALAR, [CUBIC, QUARTIC]))
    found = found.select(lambda diagram: diagram.vertices.count(CUBIC) == cubic)
    factors = {
        shape([edge[1:] for edge in diagram.edges], legs): diagram.symmetry_factor for diagram in found
    }
    assert len(factors) == len(found) > 0
    assert factors == by_wick(legs, cubic, quartic)


def test_fermi_signs():
    assert sorted(diagram.sign for diagram in diagrams("moller")) == [-1, 1]
    assert sum(diagram.sign for diagram in diagrams("e- e+ > e- e+ e- e+")) == 0
    assert [d.sign for d in diagrams("emu", 1)] == [(-1) ** len(d.closed_lines) for d in diagrams("emu", 1)]
    signs = {diagram.propagators: diagram.sign for diagram in diagrams("g > g", 1, without="d s c b t")}
    assert signs == {("u", "u"): -1, ("ghost", "ghost"): -1, ("g", "g"): 1, ("g",): 1}


def test_the_limit_is_exact_and_can_be_raised():
    assert len(diagrams("g g > g g", 1, max_diagrams=189)) == 189
    for process, loops, limit in [("g g > g g", 1, 188), ("e- > e-" + " gamma" * 14, 2, 10**9)]:
        with pytest.raises(LimitError, match="max-diagrams"):
            diagrams(process, loops, max_diagrams=limit)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: diagrams(""), "unknown process"),
        (lambda: diagrams("e- e+ >"), "unknown process"),
        (lambda: diagrams("e- e+ > X"), "unknown process"),
        (lambda: diagrams("u u~ > g g", model=QED), "from QED: e- mu- tau- gamma"),
        (lambda: diagrams("e- e- > e- e+"), "charge"),
        (lambda: diagrams("emu", 3), "from 0 to 2"),
        (lambda: diagrams("emu", model="qec"), "unknown model"),
        (lambda: diagrams("emu", without="top"), "no particle 'top'"),
        (lambda: diagrams("e- > e-" + " gamma" * 10**5), "16 legs"),
        (lambda: diagrams("emu", 1, model="electroweak", counterterms=True), "no counterterms"),
        (lambda: Particle("x", "fermion"), "antiparticle"),
        (lambda: Particle("x y", "scalar"), "no name"),
        (lambda: Particle("x", "tensor"), "scalar, fermion"),
        (lambda: Particle("x", "scalar", antiparticle="y", charge=0.1), "int or a Fraction"),
        (lambda: QED.extended("", Particle("x", "scalar", "t")), "Mandelstam"),
        (lambda: QED.extended("", [Particle("x", "vector", propagator="-I")]), "mu1 and mu2"),
        (lambda: Model("", SCALAR, [Vertex("a a a", "-i*g")]), "imaginary unit"),
        (lambda: Model("", SCALAR, [Vertex("a a a", "I*d")]), "dimension"),
        (lambda: Vertex("a a", "I"), "3 to 6"),
        (lambda: QED.extended("", [Particle("gamma", "scalar")]), "same name"),
        (lambda: QED.extended("", [], [Vertex("e- e- gamma", "gamma(mu3)")]), "charge"),
        (lambda: QED.extended("", [], [Vertex("e+ e- mu+ mu-", "G")]), "fermion line"),
        (lambda: QED.extended("", [], [Vertex("e+ e- gamma", "I*e")]), "mu3"),
        (lambda: QED.extended("", [], [Vertex("e+ e- gamma", "sigma(mu3)")]), "calls sigma"),
        (lambda: QED.extended("", [], [Vertex("e+ e- gamma", "gamma(mu3")]), "in the rule"),
        (
            lambda: diagrams("a > a a", model=Model("", SCALAR, [Vertex("a a a", "p1.p2")]))[0].amplitude(),
            "symm",
        ),
        (lambda: diagrams("emu")[0].amplitude([1, 2, 3, 4]), "4 momenta"),
        (lambda: diagrams("emu", 1).squared(), "tree level"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

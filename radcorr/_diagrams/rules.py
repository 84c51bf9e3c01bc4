"""The model's Feynman rules, as expressions at one place of a graph."""

import functools
import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from coding.algebra import (
    Expression,
    I,
    Index,
    Symbol,
    Vector,
    VectorSum,
    as_expression,
    bar,
    epsilon,
    gamma,
    gamma5,
    metric,
    trace4,
    tracen,
)
from coding.algebra.reading import evaluate_expression
from coding.errors import InputError
from coding.text import syntax
from radcorr._diagrams.colour import colour_tensor, sum_colours
from radcorr._diagrams.graph import Graph
from radcorr._model.model import Vertex
from radcorr._model.particles import Particle

Dimension = int | Symbol
OpenLines = Mapping[
    tuple[int, int], Callable[[int], Expression]
]  # by left and right leg: the matrices on a spin line
_MOST_SUMMED = 100  # indices of one rule
_parse = functools.lru_cache(maxsize=1024)(syntax.parse)


def mass_of(particle: Particle) -> Expression:
    return Symbol(particle.mass) if particle.mass else as_expression(0)


def _value(
    rule: str, names: Mapping[str, Any], summed: Callable[[str, int], Any], line: int, conjugate: bool = False
) -> Expression:
    def colour(name: str, *indices: str) -> Expression:
        if not conjugate or name != "T":
            # f is real, so its conjugate is made right by turning both it and its i around.
            return colour_tensor(name, *indices[:: -1 if conjugate else 1])
        return colour_tensor(name, *indices[-3::-1], *indices[:-3:-1])

    def meaning(name: str) -> Any:
        if name in known:
            return known[name]
        index = re.fullmatch("(mu|c)([0-9]{1,2})", name)
        return summed(index[1], int(index[2])) if index else Symbol(name)

    known = {"I": I, "gamma": functools.partial(gamma, line=line), "gamma5": gamma5(line)}
    known |= {
        "metric": metric,
        "epsilon": epsilon,
        **{n: functools.partial(colour, n) for n in ("T", "Tr", "f")},
    }
    known |= names
    try:
        value = evaluate_expression(_parse(rule), meaning, sums_divide=True)
    except TypeError:
        raise InputError(f"a function in the rule {rule!r:.80} has the wrong number of arguments") from None
    return bar(value) if conjugate else value


@functools.lru_cache(maxsize=1024)
def _check_symmetry(vertex: Vertex) -> None:
    """Equal particles are given to the places of a rule in any order, so it must not tell them apart."""
    count = len(vertex.names)
    swaps = [(a, b) for a, b in itertools.combinations(range(count), 2) if vertex.names[a] == vertex.names[b]]
    momenta: list[VectorSum] = [Vector(f"p{n}") for n in range(1, count)]
    momenta.append(-sum(momenta, VectorSum({})))

    def index(kind: str, n: int) -> Any:
        return Index(f"mu{n}") if kind == "mu" else f"c{n}"

    def value(swap: Mapping[int, int]) -> Expression:
        order = [swap.get(n, n) for n in range(count)]
        names: dict[str, Any] = {f"p{n + 1}": momenta[at] for n, at in enumerate(order)}
        names |= {f"{kind}{n + 1}": index(kind, at + 1) for n, at in enumerate(order) for kind in ("mu", "c")}
        return sum_colours(_value(vertex.rule, names, index, 1))

    if any(value({a: b, b: a}) != value({}) for a, b in swaps):
        raise InputError(
            f"the rule of the vertex {vertex.particles} must be symmetric in its equal particles"
        )


def trace(expression: Expression, line: int, dimension: Dimension) -> Expression:
    return trace4(expression, line) if dimension == 4 else tracen(expression, line)


class Factors:
    """The factors of i𝓜 for one graph, or of its complex conjugate, which has indices of its own."""

    def __init__(
        self, graph: Graph, momenta: Sequence[VectorSum], dimension: Dimension, conjugate: bool = False
    ) -> None:
        """`momenta` has those of the legs, and then those of the loops."""
        self._graph, self._dimension, self._conjugate = graph, dimension, conjugate
        self.momenta = [
            sum((n * momentum for n, momentum in zip(flow, momenta, strict=True) if n), VectorSum({}))
            for flow in graph.flows
        ]

    def leg_index(self, leg: int) -> Index:
        return Index(f"{'nu' if self._conjugate else 'mu'}{leg}", self._dimension)

    def _summed(self, kind: str, number: int) -> Any:
        if kind == "c":
            return f"{'y' if self._conjugate else 'x'}{number}"
        return Index(f"{'beta' if self._conjugate else 'alpha'}{number}", self._dimension)

    def _vertex(self, node: int, line: int) -> Expression:
        vertex, attached = self._graph.vertex(node), self._graph.attached(node)
        _check_symmetry(vertex)
        names: dict[str, Any] = {}
        for n, name in enumerate(vertex.names, start=1):
            _, other, tip = attached.pop([entry.particle.name for entry in attached].index(name))
            is_leg = self._graph.is_leg(other)
            names[f"p{n}"] = self.momenta[tip // 2] * (1 if tip % 2 else -1)
            names[f"mu{n}"] = self.leg_index(other) if is_leg else self._summed("mu", tip)
            names[f"c{n}"] = f"c{other}" if is_leg else self._summed("c", tip // 2)
        return _value(
            vertex.rule,
            names,
            lambda kind, n: self._summed(kind, _MOST_SUMMED * node + n),
            line,
            self._conjugate,
        )

    def _propagator(self, edge: int, line: int) -> Expression:
        particle = self._graph.edges[edge].particle
        names = {"p": self.momenta[edge], "m": mass_of(particle)}
        names |= {f"mu{n + 1}": self._summed("mu", 2 * edge + n) for n in (0, 1)}
        first = _MOST_SUMMED * (len(self._graph.nodes) + 1 + edge)
        return _value(
            particle._numerator,
            names,
            lambda kind, n: self._summed(kind, first + n),
            line,
            self._conjugate,
        )

    def _chain(self, number: int, line: int) -> Expression:
        """The vertices and propagators of one of the graph's chains, on a spin line."""
        factors = []
        for edge in self._graph.chains[number]:
            if edge in self._graph.internal:
                factors.append(self._propagator(edge, line))
            if not self._graph.is_leg(node := self._graph.edges[edge].start):
                factors.append(self._vertex(node, line))
        return math.prod(factors[:: -1 if self._conjugate else 1], start=as_expression(1))

    def lines(self) -> OpenLines:
        """The open lines. The conjugate's run the other way, and their legs have a minus sign."""
        return {
            (-right, -left) if self._conjugate else (left, right): functools.partial(self._chain, number)
            for number, (left, right) in enumerate(self._graph.lines)
        }

    def rest(self) -> Expression:
        """All but the open lines: the sign, the closed lines with their traces, and the bosons."""
        graph, product = self._graph, as_expression(self._graph.sign)
        for edge in graph.internal:
            if not graph.edges[edge].particle.anticommutes:
                product *= self._propagator(edge, 1)
        for number in range(len(graph.lines), len(graph.chains)):
            closed = self._chain(number, 1)
            is_ghost = graph.edges[graph.chains[number][0]].particle.kind == "ghost"
            product *= closed if is_ghost else trace(closed, 1, self._dimension)
        for node in graph.nodes:
            if not graph.is_leg(node) and not any(
                entry.particle.anticommutes for entry in graph.attached(node)
            ):
                product *= self._vertex(node, 1)
        return product

    def propagators(self) -> tuple[tuple[VectorSum, Expression], ...]:
        return tuple((self.momenta[n], mass_of(self._graph.edges[n].particle)) for n in self._graph.internal)

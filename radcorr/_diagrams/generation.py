"""Builds the graphs that the recursion has counted, and merges those that are the same."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from radcorr._diagrams.graph import Edge, Graph
from radcorr._diagrams.recursion import Blob, Recursion, permutations_of_equals
from radcorr._model.model import Model, Vertex
from radcorr._model.process import Process, by_name


class _Leg(NamedTuple):
    particle: str  # flows from the node into the blob
    node: int


class _Piece(NamedTuple):
    vertices: tuple[Vertex, ...]
    edges: tuple[tuple[str, int, int], ...]
    weight: Fraction | int


def _chosen(legs: Sequence[_Leg], names: Sequence[str]) -> Iterator[list[_Leg]]:
    """Each choice of legs with these particles."""
    kinds = [
        itertools.combinations([at for at, leg in enumerate(legs) if leg.particle == name], len(list(equal)))
        for name, equal in itertools.groupby(names)
    ]
    for choice in itertools.product(*kinds):
        yield [legs[at] for places in choice for at in places]


def _dealt(legs: Sequence[_Leg], wanted: Sequence[Sequence[str]]) -> Iterator[list[list[_Leg]]]:
    """Each way to deal the legs out to the blobs."""
    if len(wanted) == 1:
        yield [list(legs)]
        return
    for hand in _chosen(legs, wanted[0]):
        rest = list(legs)
        for leg in hand:
            rest.remove(leg)
        yield from ([hand, *others] for others in _dealt(rest, wanted[1:]))


def _pieces(
    recursion: Recursion, blob: Blob, above: int, inner: list[_Leg], external: list[_Leg], node: int
) -> Iterator[_Piece]:
    """The graphs of a blob that hangs from the node `above`, with their vertices numbered from `node`."""
    inner = [*inner, *(_Leg(name, above) for name in blob.links[1:])]
    for vertex, blobs, weight in recursion.steps(blob)[0]:
        if vertex is None:
            yield _Piece((), ((blob.links[0], above, [*inner, *external][0].node),), 1)
            continue
        # Equal blobs with external legs are told apart by them: keep one order, and its full weight.
        told_apart = [at for at in range(1, len(blobs)) if blobs[at] == blobs[at - 1] and blobs[at].external]
        weight *= permutations_of_equals([part for part in blobs if part.external])
        start = _Piece((vertex,), ((blob.links[0], above, node),), 1 if weight == 1 else weight)
        for outer in _dealt(external, [part.external for part in blobs]):
            if any(min(outer[at]) < min(outer[at - 1]) for at in told_apart):
                continue
            for within in _dealt(inner, [part.inner for part in blobs]):
                pieces = [start]
                for part, *legs in zip(blobs, within, outer, strict=True):
                    pieces = [
                        _Piece(a.vertices + b.vertices, a.edges + b.edges, a.weight * b.weight)
                        for a in pieces
                        for b in _pieces(recursion, part, node, legs[0], legs[1], node + len(a.vertices))
                    ]
                yield from pieces


def _shape(graph: Graph) -> Hashable:
    """The same for graphs that differ only in the numbers of their vertices."""
    legs, nodes = len(graph.process.particles), graph.nodes
    marks: dict[int, Any] = {node: node if node <= legs else hash(graph.vertex(node)) for node in nodes}
    attached = {node: graph.attached(node) for node in nodes}
    kinds = 0
    while kinds < (kinds := len(set(marks.values()))) < len(marks):
        marks = {n: hash((marks[n], *sorted((p.name, marks[o]) for p, o, _ in attached[n]))) for n in nodes}
    alike = [list(group) for _, group in itertools.groupby(sorted(nodes, key=marks.__getitem__), marks.get)]

    def written(order: Sequence[int]) -> tuple[Any, ...]:
        place = {node: node if node <= legs else -at for at, node in enumerate(order)}
        return tuple(tuple(sorted((p.name, place[other]) for p, other, _ in attached[n])) for n in order)

    orders = itertools.product(*map(itertools.permutations, alike))
    return tuple(sorted(marks.values())), min(written(sum(order, ())) for order in orders)


def graphs(recursion: Recursion, process: Process, model: Model) -> list[tuple[Graph, Fraction]]:
    """Each graph once, with its symmetry factor: the sum of the weights of the ways that lead to it."""
    particles = by_name(model.particles)
    legs = [_Leg(particle.name, leg) for leg, particle in enumerate(process.all_incoming, start=1)]
    found: dict[Hashable, Graph] = {}
    factors: dict[Hashable, Fraction] = defaultdict(Fraction)
    for piece in _pieces(recursion, recursion.top, 1, [], legs[1:], len(legs) + 1):
        edges = [
            Edge(particles[particles[name].antiparticle], end, start)
            if particles[name].is_anti
            else Edge(particles[name], start, end)
            for name, start, end in piece.edges
        ]
        graph = Graph(process, piece.vertices, tuple(edges))
        key = _shape(graph) if recursion.top.loops else len(found)
        found.setdefault(key, graph)
        factors[key] += piece.weight
    return [(graph, factors[key]) for key, graph in found.items()]

"""Where the nodes of a graph stand in its picture, and how far each edge bends."""

import itertools
from typing import NamedTuple

import numpy as np

from radcorr._diagrams.graph import Graph

WIDTH, HEIGHT = 3.0, 2.0
_RELAXATIONS = 40


class Layout(NamedTuple):
    places: dict[int, complex]
    # For each edge, how far its middle stands to the left of the straight line, over its length.
    bends: list[float]


def _leg_places(graph: Graph, order: list[int]) -> np.ndarray:
    """Incoming legs on the left, outgoing ones on the right, from the top down in this order."""
    places = np.zeros(len(order), dtype=complex)
    for x, side in ((0, order[: graph.process.incoming]), (WIDTH, order[graph.process.incoming :])):
        places[side] = x + 1j * (np.linspace(HEIGHT, 0, len(side)) if len(side) > 1 else HEIGHT / 2)
    return places


def _crossings(places: np.ndarray, links: list[tuple[int, int]]) -> int:
    def separates(a: int, b: int, c: int, d: int) -> bool:
        across = ((places[[c, d]] - places[a]) * np.conj(places[b] - places[a])).imag
        return bool(across.prod() < -1e-9)

    return sum(separates(*x, *y) and separates(*y, *x) for x, y in itertools.combinations(links, 2))


def _relaxed(places: np.ndarray, distances: np.ndarray, legs: int) -> tuple[np.ndarray, float]:
    """Stress majorisation, with the stress left: distances on the page tend to a multiple of the graph's."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    for _ in range(_RELAXATIONS):
        gaps = places[:, None] - places
        unit = 0.95 * (weights * distances * abs(gaps)).sum() / (weights * distances**2).sum()
        wanted = places + unit * distances * gaps / np.maximum(abs(gaps), 1e-9)
        places[legs:] = ((weights * wanted).sum(axis=1) / weights.sum(axis=1))[legs:]
        places.imag[legs:] = places.imag[legs:].clip(0, HEIGHT)
    return places, float((weights * (abs(gaps) - unit * distances) ** 2).sum())


def _bends(graph: Graph, places: dict[int, complex]) -> list[float]:
    """Edges between the same nodes fan out, and an edge gives way to a node that lies on it."""
    bends = []
    for number, (particle, start, end) in enumerate(graph.edges):
        twins = [n for n, edge in enumerate(graph.edges) if {edge.start, edge.end} == {start, end}]
        others = [graph.edges[n].particle.anticommutes for n in twins if n != number]
        chord = places[end] - places[start] or 1
        relative = [
            (place - places[start]) / chord for node, place in places.items() if node not in (start, end)
        ]
        near = [z.imag for z in relative if 0.05 < z.real < 0.95 and abs(z.imag) < 0.12]
        if others == [not particle.anticommutes]:  # a self-energy: the fermion goes straight on
            bends.append(0.0 if particle.anticommutes else 0.5)
        elif others:
            bends.append((0.8 * twins.index(number) / len(others) - 0.4) * (1 if start < end else -1))
        else:
            bends.append((0.35 if near[0] < 0 else -0.35) if near else 0.0)
    return bends


def layout(graph: Graph) -> Layout:
    """Tutte's embedding for the order of the legs that gives the fewest crossings, then relaxed."""
    legs, size = len(graph.process.particles), len(graph.nodes)
    links = sorted({(min(a, b) - 1, max(a, b) - 1) for _, a, b in graph.edges if a != b})
    adjacent = np.zeros((size, size))
    adjacent[tuple(np.transpose(links))] = 1
    adjacent += adjacent.T
    laplacian = np.diag(adjacent.sum(axis=1)) - adjacent
    barycentres = np.vstack(
        [np.eye(legs), -np.linalg.solve(laplacian[legs:, legs:], laplacian[legs:, :legs])]
    )

    def cost(order: list[int]) -> tuple[int, float]:
        places = barycentres @ _leg_places(graph, order)
        return _crossings(places, links), round(float((places.conj() @ laplacian @ places).real), 9)

    order, incoming = list(range(legs)), graph.process.incoming
    swaps = [
        (a, b) for a, b in itertools.combinations(range(legs), 2) if a and (a < incoming) == (b < incoming)
    ]
    while True:
        swapped = ([order[{a: b, b: a}.get(n, n)] for n in range(legs)] for a, b in swaps)
        if (best := min([order, *swapped], key=cost)) is order:
            break
        order = best
    distances = np.where(adjacent + np.eye(size) > 0, adjacent, size)
    distances[:legs] *= np.where(adjacent[:legs], min(legs / 5, 0.8), 1)  # few legs leave room for the loops
    distances = np.minimum(distances, distances.T)
    for via in range(size):
        distances = np.minimum(distances, distances[:, [via]] + distances[via])
    # Nodes of a self-energy start on one line. They are parted in several ways, and the best is kept.
    start, is_inner = barycentres @ _leg_places(graph, order), np.arange(size) >= legs
    shifts = [0.5 * np.exp(1j * turn * np.arange(size)) * is_inner for turn in np.arange(0.5, 6, 0.5)]
    tries = [_relaxed(start + shift, distances, legs) for shift in [0, *shifts]]
    relaxed, _ = min(
        tries,
        key=lambda one: ((abs(one[0][:, None] - one[0]) < 0.3).sum(), _crossings(one[0], links), one[1]),
    )
    places = dict(zip(graph.nodes, map(complex, relaxed), strict=True))
    return Layout(places, _bends(graph, places))

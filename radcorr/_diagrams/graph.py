"""The graph of a diagram: its fermion lines, its sign, and the routing of its momenta."""

import functools
import itertools
from dataclasses import dataclass
from typing import NamedTuple

from radcorr._model.model import Vertex
from radcorr._model.particles import Particle
from radcorr._model.process import Process


class Edge(NamedTuple):
    """The particle, never an antiparticle, flows from the node `start` to the node `end`."""

    particle: Particle
    start: int
    end: int


class Attachment(NamedTuple):
    particle: Particle  # as it enters the node
    other: int  # the node at the far end
    tip: int  # twice the edge's number, plus 1 if the node is its end


@dataclass(frozen=True, eq=False)
class Graph:
    """The nodes 1 to n are the legs of the process, and the vertices follow."""

    process: Process
    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]

    @property
    def nodes(self) -> range:
        """The numbers of the legs and the vertices."""
        return range(1, len(self.process.particles) + len(self.vertices) + 1)

    def is_leg(self, node: int) -> bool:
        """Whether the node is an external leg."""
        return node <= len(self.process.particles)

    def vertex(self, node: int) -> Vertex:
        """The model's vertex at a node."""
        return self.vertices[node - len(self.process.particles) - 1]

    def attached(self, node: int) -> list[Attachment]:
        """What enters a node."""
        found = []
        for number, (particle, start, end) in enumerate(self.edges):
            if start == node:
                found.append(Attachment(particle.anti, end, 2 * number))
            if end == node:
                found.append(Attachment(particle, start, 2 * number + 1))
        return found

    @functools.cached_property
    def internal(self) -> tuple[int, ...]:
        """The numbers of the edges that are propagators."""
        return tuple(n for n, edge in enumerate(self.edges) if not self.is_leg(min(edge.start, edge.end)))

    @functools.cached_property
    def chains(self) -> tuple[tuple[int, ...], ...]:
        """The edges of each fermion or ghost line, against the arrow: open lines by leg, then loops."""
        waiting = {edge.end: n for n, edge in enumerate(self.edges) if edge.particle.anticommutes}
        chains = []
        while waiting:
            chain = [waiting.pop(min(waiting))]
            while self.edges[chain[-1]].start in waiting:
                chain.append(waiting.pop(self.edges[chain[-1]].start))
            chains.append(tuple(chain))
        ends = {chain: (self.edges[chain[0]].end, self.edges[chain[-1]].start) for chain in chains}
        return tuple(sorted(chains, key=lambda chain: min(ends[chain])))

    @property
    def lines(self) -> tuple[tuple[int, int], ...]:
        """Each open line as the legs of its left and its right spinor: where the arrow leaves, and enters."""
        ends = ((self.edges[chain[0]].end, self.edges[chain[-1]].start) for chain in self.chains)
        return tuple(pair for pair in ends if self.is_leg(pair[0]))

    @property
    def sign(self) -> int:
        """−1 for each closed fermion or ghost line, and for each exchange of two external fermions."""
        left = [end for end, _ in sorted(self.lines, key=lambda line: line[1])]
        exchanges = sum(a > b for a, b in itertools.combinations(left, 2))
        return int((-1) ** (exchanges + len(self.chains) - len(self.lines)))

    def _reach(self, node: int, edges: list[int]) -> set[int]:
        reached, size = {node}, 0
        while size < (size := len(reached)):
            reached.update(*(self.edges[n][1:] for n in edges if not reached.isdisjoint(self.edges[n][1:])))
        return reached

    @functools.cached_property
    def flows(self) -> tuple[tuple[int, ...], ...]:
        """Each edge's momentum from start to end, as coefficients of the legs' momenta and then the loops'.

        A loop momentum runs alone on a boson if it can, a massless one first, next to the earliest leg.
        Any other edge carries the momenta from the side of it that has fewer legs.
        """
        legs = range(1, len(self.process.particles) + 1)
        first_leg = {node: min(other for _, other, _ in self.attached(node)) for node in self.nodes}

        def preference(n: int) -> tuple[bool, bool, int]:
            particle, start, end = self.edges[n]
            return particle.anticommutes, bool(particle.mass), min(first_leg[start], first_leg[end])

        tree = list(range(len(self.edges)))
        chords: list[int] = []
        for n in sorted(self.internal, key=preference):
            others = [other for other in tree if other != n]
            if self.edges[n].end in self._reach(self.edges[n].start, others):
                tree, chords = others, [*chords, n]
        # Each source of momentum, as what it brings to each node.
        sources = [{leg: 1 if leg <= self.process.incoming else -1} for leg in legs]
        flows = {}
        for n in chords:
            particle, start, end = self.edges[n]
            along = 1 if particle.antiparticle or first_leg[end] <= first_leg[start] else -1
            flows[n] = tuple(along * (at == len(sources)) for at in range(len(legs) + len(chords)))
            sources.append({end: along, start: -along} if start != end else {})
        for n in tree:
            rest = [other for other in tree if other != n]
            sides = [
                (self._reach(node, rest), sign) for node, sign in zip(self.edges[n][1:], (1, -1), strict=True)
            ]
            side, sign = min(
                sides, key=lambda pair: (len(pair[0].intersection(legs)), len(pair[0]) > 1, 1 not in pair[0])
            )
            flows[n] = tuple(sign * sum(source.get(node, 0) for node in side) for source in sources)
        return tuple(flows[n] for n in range(len(self.edges)))

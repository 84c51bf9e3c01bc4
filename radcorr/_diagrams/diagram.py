"""One Feynman diagram."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from coding.algebra import Expression, Symbol, Vector, VectorSum
from coding.errors import InputError
from radcorr._diagrams import drawing
from radcorr._diagrams.amplitude import Amplitude
from radcorr._diagrams.graph import Graph
from radcorr._diagrams.rules import Dimension, Factors
from radcorr._diagrams.spin import Density, joined, spin_sum
from radcorr._model.model import Vertex
from radcorr._model.process import Process


def leg_momenta(process: Process, given: Sequence[VectorSum] | None = None) -> list[VectorSum]:
    """By default p1, p2, ..., and the last by conservation."""
    count = len(process.particles)
    if given is None:
        momenta: list[VectorSum] = [Vector(f"p{leg}") for leg in range(1, count)]
        flows = (p if leg < process.incoming else -p for leg, p in enumerate(momenta))
        return [*momenta, sum(flows, VectorSum({}))]
    if (
        not isinstance(given, Sequence)
        or len(given) != count
        or not all(isinstance(p, VectorSum) for p in given)
    ):
        raise InputError(f"{process} takes a list of {count} momenta, each a vector or a sum of vectors")
    return list(given)


@dataclass(frozen=True, eq=False, repr=False)
class Diagram:
    """A diagram from `radcorr.diagrams`. Its nodes 1 to n are the legs as written; the vertices follow.

    Attributes
    ----------
    symmetry_factor : Fraction
        One over the number of its symmetries that leave the legs in place.
    number : int
        Its place among all the diagrams that were generated, from 1, as in their picture.

    Examples
    --------
    >>> import radcorr
    >>> diagram = radcorr.diagrams("e- mu- > e- mu-")[0]
    >>> diagram
    e-(1>5) e-(5>3) gamma(5>6) mu-(2>6) mu-(6>4)
    >>> diagram.lines, diagram.propagators
    (((3, 1), (4, 2)), ('gamma',))
    """

    _graph: Graph
    symmetry_factor: Fraction
    number: int

    def __repr__(self) -> str:
        return " ".join(f"{name}({start}>{end})" for name, start, end in self.edges)

    def _repr_svg_(self) -> str:
        return drawing.svg({self.number: self._graph})

    @property
    def edges(self) -> tuple[tuple[str, int, int], ...]:
        """Each particle with the nodes from and to which it flows. An antiparticle flows backwards."""
        return tuple((particle.name, start, end) for particle, start, end in self._graph.edges)

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The model's vertices at the nodes n + 1, n + 2, ..."""
        return self._graph.vertices

    @property
    def propagators(self) -> tuple[str, ...]:
        """The particles of the internal edges."""
        return tuple(self._graph.edges[n].particle.name for n in self._graph.internal)

    @property
    def lines(self) -> tuple[tuple[int, int], ...]:
        """Each open fermion line as the legs where its arrow leaves and enters the diagram."""
        return self._graph.lines

    @property
    def closed_lines(self) -> tuple[str, ...]:
        """A particle of each closed fermion or ghost line."""
        return tuple(
            self._graph.edges[chain[0]].particle.name for chain in self._graph.chains[len(self.lines) :]
        )

    @property
    def sign(self) -> int:
        """−1 for each closed fermion or ghost line, and for each exchange of two external fermions."""
        return self._graph.sign

    @property
    def loops(self) -> int:
        """The number of loop integrals. A counterterm has none."""
        return len(self._graph.internal) - len(self.vertices) + 1

    def with_vertex(self, node: int, vertex: Vertex) -> "Diagram":
        """This diagram with another rule at one node, such as one with form factors."""
        vertices, at = list(self.vertices), node - len(self._graph.process.particles) - 1
        if at not in range(len(vertices)) or sorted(vertices[at].names) != sorted(vertex.names):
            raise InputError(f"node {node} of {self} is no vertex of {vertex.particles}")
        vertices[at] = vertex
        return dataclasses.replace(self, _graph=dataclasses.replace(self._graph, vertices=tuple(vertices)))

    def _dimension(self, given: Dimension | None, *others: "Diagram") -> Dimension:
        is_corrected = any(d.loops or any(vertex.order for vertex in d.vertices) for d in (self, *others))
        return given if given is not None else Symbol("d") if is_corrected else 4

    def amplitude(
        self,
        momenta: Sequence[VectorSum] | None = None,
        *,
        dimension: Dimension | None = None,
        factor: Expression | int = 1,
        pairs: Mapping[tuple[int, int], Density] | None = None,
    ) -> Amplitude:
        """i𝓜 of this diagram, without the legs' spinors and polarisation vectors.

        Parameters
        ----------
        momenta : list of vectors, optional
            Those of the legs, each in its own direction. By default they are p1, p2, ..., and the last
            follows from conservation. The loop momentum is k, or k1 and k2.
        dimension : int or Symbol, optional
            That of the indices: by default the symbol d with loops or counterterms, and otherwise 4.
        factor : Expression
            Polarisation vectors or a colour projector. It goes in before the traces, which keeps them small.
        pairs : dict, optional
            For bound states. By the legs of a right and a left spinor, such as v and ū, a function that takes
            a spin line and gives the matrix that stands for their product. A line that closes is traced.
        """
        momenta, dimension = leg_momenta(self._graph.process, momenta), self._dimension(dimension)
        loops = _loop_momenta(self.loops, dimension, momenta)
        factors = Factors(self._graph, [*momenta, *loops], dimension)
        product = factors.rest() * factor * self.symmetry_factor
        numerator, lines = joined(product, factors.lines(), pairs or {}, dimension)
        return Amplitude(numerator, factors.propagators(), loops, lines)

    def interference(
        self,
        other: "Diagram",
        momenta: Sequence[VectorSum] | None = None,
        *,
        dimension: Dimension | None = None,
        densities: Mapping[int, Density] | None = None,
    ) -> Amplitude:
        """Σ 𝓜 𝓜′* over the spins and colours of all legs, where 𝓜′ is `other`, which has no loops.

        Parameters
        ----------
        momenta, dimension
            As for `amplitude`. The masses of the legs are not yet put in.
        densities : dict, optional
            By leg, a function that replaces its spin sum. A fermion's takes a spin line and gives uū or vv̄.
            A vector's takes its index in 𝓜 and in 𝓜′*, and gives the product of the two polarisation vectors.
        """
        if not isinstance(other, Diagram) or other.loops or other._graph.process != self._graph.process:
            raise InputError("a diagram interferes with a diagram of the same process that has no loops")
        momenta, dimension = leg_momenta(self._graph.process, momenta), self._dimension(dimension, other)
        loops = _loop_momenta(self.loops, dimension, momenta)
        own = Factors(self._graph, [*momenta, *loops], dimension)
        conjugate = Factors(other._graph, momenta, dimension, conjugate=True)
        numerator = spin_sum(self._graph.process, own, conjugate, momenta, dimension, densities or {})
        return Amplitude(numerator * self.symmetry_factor, own.propagators() + conjugate.propagators(), loops)


def _loop_momenta(count: int, dimension: Dimension, legs: Sequence[VectorSum]) -> tuple[Vector, ...]:
    names = ["k"] if count == 1 else [f"k{n + 1}" for n in range(count)]
    for vector in (vector for momentum in legs for vector in momentum.parts if vector.name in names):
        raise InputError(f"{vector} is a loop momentum here; give the legs' momenta other names")
    return tuple(Vector(name, dimension) for name in names)

"""The Schwinger-Dyson recursion on kinds of particles, which counts diagrams before any is built.

A blob's root leg meets a vertex, whose other legs are links into smaller blobs. A blob that takes two or more
links closes loops. Its legs are "inner" where they come from vertices further up.
"""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import flint

from radcorr._model.model import Model, Vertex
from radcorr._model.process import by_name

ParticleNames = tuple[str, ...]  # of incoming particles, sorted


class Blob(NamedTuple):
    """All connected graphs with these legs. The first link is the root."""

    links: ParticleNames  # from the vertex just above
    inner: ParticleNames
    external: ParticleNames
    loops: int


class Step(NamedTuple):
    """One way to go on from a blob's root. Without a vertex, the root joins the blob's only other leg."""

    vertex: Vertex | None
    blobs: tuple[Blob, ...]
    weight: Fraction  # one over the permutations of equal links and of equal blobs


def _partitions(names: Sequence[str]) -> Iterator[list[ParticleNames]]:
    if not names:
        yield []
        return
    for groups in _partitions(names[1:]):
        yield [(names[0],), *groups]
        for at, group in enumerate(groups):
            yield [*groups[:at], (names[0], *group), *groups[at + 1 :]]


def _splits(names: ParticleNames) -> Iterator[tuple[ParticleNames, ParticleNames]]:
    """Each different part of the names, with the rest."""
    counts = Counter(names)
    for taken in itertools.product(*(range(count + 1) for count in counts.values())):
        part = tuple(name for name, n in zip(counts, taken, strict=True) for _ in range(n))
        yield (
            part,
            tuple(name for name, n in zip(counts, taken, strict=True) for _ in range(counts[name] - n)),
        )


def permutations_of_equals(items: Sequence[object]) -> int:
    return math.prod(map(math.factorial, Counter(items).values()))


class Recursion:
    """Tadpoles and corrections to external legs are left out; with `irreducible`, so is every bridge."""

    def __init__(
        self,
        model: Model,
        vertices: Sequence[Vertex],
        top: Blob,
        banned: set[str],
        irreducible: bool,
        limit: int,
    ) -> None:
        self._anti = {name: particle.anti.name for name, particle in by_name(model.particles).items()}
        self.top, self._banned, self._irreducible, self._limit = top, banned, irreducible, limit
        self._vertices = {name: [v for v in vertices if name in v.names] for name in self._anti}
        self._charges = self._conserved_charges(vertices)
        self.steps = functools.cache(self._steps)

    def _conserved_charges(self, vertices: Sequence[Vertex]) -> dict[str, int]:
        """Every additive number that the vertices keep, packed into one integer for each particle."""
        names = list(self._anti)
        neutral = [*(vertex.names for vertex in vertices), *self._anti.items()]
        basis, rank = flint.fmpz_mat([[group.count(name) for name in names] for group in neutral]).nullspace()
        return {
            name: sum(int(basis[row, n]) << 128 * n for n in range(rank)) for row, name in enumerate(names)
        }

    def count(self, blob: Blob) -> Fraction:
        """The sum of the symmetry factors of its graphs: their number, if there are no loops.

        The sum is cut short once it has passed the limit.
        """
        return self.steps(blob)[1]

    def _is_allowed(self, blob: Blob) -> bool:
        if sum(self._charges[name] for names in blob[:3] for name in names):
            return False
        if len(blob.links) > 1 or blob.inner:
            return True
        if len(blob.external) == 1:
            return not blob.loops
        return 1 < len(blob.external) < len(self.top.external) and not self._irreducible

    def _shares(
        self, groups: list[ParticleNames], inner: ParticleNames, external: ParticleNames, loops: int
    ) -> Iterator[list[Blob]]:
        """Each way to share the legs and loops among the groups of links that gives any graph."""
        for order in range(0 if groups[1:] else loops, loops + 1):
            pairs = itertools.product(
                *(_splits(legs) if groups[1:] else [(legs, ())] for legs in (inner, external))
            )
            for (own_inner, other_inner), (own, other) in pairs:
                blob = Blob(groups[0], own_inner, own, order)
                if self._is_allowed(blob):
                    others = (
                        self._shares(groups[1:], other_inner, other, loops - order) if groups[1:] else [[]]
                    )
                    yield from ([blob, *rest] for rest in others if self.count(blob))

    def _steps(self, blob: Blob) -> tuple[list[Step], Fraction]:
        root, inner = blob.links[0], tuple(sorted(blob.links[1:] + blob.inner))
        is_top = blob == self.top
        if len(inner) + len(blob.external) < 2 and not blob.loops:
            joins = inner + blob.external == (self._anti[root],) and not is_top
            is_kept = joins and not (inner and root in self._banned)
            return ([Step(None, (), Fraction(1))], Fraction(1)) if is_kept else ([], Fraction(0))
        steps, total = [], Fraction(0)
        for vertex in self._vertices[root] if is_top or root not in self._banned else ():
            names = list(vertex.names)
            names.remove(root)
            seen = set()
            for groups in _partitions(sorted(self._anti[name] for name in names)):
                loops = blob.loops - vertex.order - (len(names) - len(groups))
                for blobs in self._shares(groups, inner, blob.external, loops) if loops >= 0 else ():
                    if (key := tuple(sorted(blobs))) in seen:
                        continue
                    seen.add(key)
                    equals = math.prod(permutations_of_equals(b.links) for b in key) * permutations_of_equals(
                        key
                    )
                    steps.append(Step(vertex, key, Fraction(1, equals)))
                    ways = Fraction(
                        permutations_of_equals(inner) * permutations_of_equals(blob.external), equals
                    )
                    for part in key:
                        ways *= self.count(part) / math.prod(map(permutations_of_equals, part[1:3]))
                    total += ways
                    if total > self._limit:
                        return steps, total
        return steps, total

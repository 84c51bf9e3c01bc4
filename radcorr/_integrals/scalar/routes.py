"""Which formula serves a point, and in which order of its lines.

An integral is symmetric under every permutation of its lines. A point's pattern says which lines are
massless and of which kind each edge is; the routes depend on nothing else.
"""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from radcorr._integrals.scalar import boxes, bubbles, divergent_boxes, faces, triangles
from radcorr._integrals.scalar.loop import Loop, TracedLaurent, series
from radcorr._reduction.symanzik import PAIRS

Case = Callable[[Loop], TracedLaurent]
LINES = {"A0": 1, "B0": 2, "DB0": 2, "C0": 3, "D0": 4}
# Kinds of edge, by the zeros of F on it. ON_SHELL has a massless end and Y = 0; LIGHTLIKE has p² = 0.
COMPLEX, REAL, LIGHTLIKE, ON_SHELL = range(4)
MOST_ROUTES = 8

_BUBBLES = {"A0": bubbles.tadpole, "B0": bubbles.bubble, "DB0": bubbles.bubble_slope}
_FACES = faces.from_massless_corner, faces.from_real_edge, faces.from_complex_edge
_MASSLESS_TRIANGLE, *_MASSIVE_TRIANGLE = (functools.partial(triangles.finite, face) for face in _FACES)
_TWO_MASSLESS, *_ONE_MASSLESS = (functools.partial(boxes.massless_corner, face) for face in _FACES)
_MASSIVE = [functools.partial(boxes.real_edge, face) for face in _FACES[1:]]


def scaleless(loop: Loop) -> TracedLaurent:
    return series()


class Route(NamedTuple):
    case: Case
    columns: tuple[int, ...]  # where each of the case's arguments stands among the caller's


def pattern(lines: int, arguments: Any) -> Any:
    """One bit for each line and two for each edge, from arrays or from exact numbers."""
    masses = arguments[-lines:]
    massless = [mass == 0 for mass in masses]
    code: Any = sum(flag * (1 << line) for line, flag in enumerate(massless))
    for place, (i, j) in enumerate(PAIRS[lines]):
        p, total, has_massless = arguments[place], masses[i] + masses[j], massless[i] | massless[j]
        on_shell = has_massless & (p == total)
        is_real = has_massless | ((p - total) ** 2 >= 4 * masses[i] * masses[j])
        low, high = on_shell | (is_real & (p != 0)), on_shell | (p == 0)
        code += low * (1 << lines + 2 * place) + high * (2 << lines + 2 * place)
    return code


def edge_kinds(lines: int, code: int) -> list[int]:
    return [code >> lines + 2 * place & 3 for place in range(len(PAIRS[lines]))]


_Edges = dict[tuple[int, int], int]
_Ranked = Iterator[tuple[int, Case | None]]  # below 0, a divergence; None if no formula regulates it


def _triangles(massless: Sequence[bool], edge: _Edges) -> _Ranked:
    if massless[0] and massless[1] and edge[0, 1] == ON_SHELL:
        yield -2, triangles.collinear
    elif massless[0] and edge[0, 1] == edge[0, 2] == ON_SHELL:
        yield -1, triangles.soft
    elif massless[0]:
        yield 0, _MASSLESS_TRIANGLE
    elif not any(massless):
        yield (1, 0, 2)[edge[0, 2]], _MASSIVE_TRIANGLE[edge[0, 2] == COMPLEX]


def _boxes(massless: Sequence[bool], edge: _Edges) -> _Ranked:
    if massless[0] and edge[0, 1] == edge[0, 3] == edge[0, 2] == ON_SHELL:
        yield -5, None
    elif massless[0] and massless[1] and edge[0, 1] == ON_SHELL:
        if edge[0, 3] == edge[1, 3] == ON_SHELL:
            yield -5, None
        elif ON_SHELL not in (edge[0, 2], edge[1, 3]):
            yield -4, divergent_boxes.collinear
    elif massless[0] and edge[0, 1] == edge[0, 3] == ON_SHELL:
        twice = massless[2] and edge[1, 2] == edge[2, 3] == ON_SHELL
        yield (-3, divergent_boxes.doubly_soft) if twice else (-2, divergent_boxes.soft)
    elif massless[0] and massless[1]:
        yield 0, _TWO_MASSLESS
    elif massless[0] and sum(massless) == 1:
        yield (1, 0, 2)[edge[1, 3]], _ONE_MASSLESS[edge[1, 3] == COMPLEX]
    elif not any(massless) and edge[0, 2] != COMPLEX:
        yield (1, 0, 2)[edge[1, 3]] + (edge[0, 2] == LIGHTLIKE), _MASSIVE[edge[1, 3] == COMPLEX]
    elif not any(massless) and not any(edge.values()):
        yield 0, boxes.complex_edges


@functools.cache
def _orders(lines: int) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Each order of the lines, with the places of its invariants. Neighbours in the list differ much."""
    pairs = PAIRS[lines]
    orders = list(itertools.permutations(range(lines)))
    orders = [orders[7 * n % len(orders)] for n in range(len(orders))]
    return [(o, tuple(pairs.index(tuple(sorted((o[i], o[j])))) for i, j in pairs)) for o in orders]


@functools.cache
def routes(name: str, code: int) -> list[Route]:
    """The best routes first; none if the integral diverges like a power."""
    lines = LINES[name]
    kinds, given = edge_kinds(lines, code), tuple(range(len(PAIRS[lines]) + lines))
    if all(code >> line & 1 for line in range(lines)) and all(kind == ON_SHELL for kind in kinds):
        return [Route(scaleless, given)]
    if lines < 3:
        return [Route(_BUBBLES[name], given)]
    found = []
    for order, places in _orders(lines):
        massless = [bool(code >> line & 1) for line in order]
        edges = {pair: kinds[place] for pair, place in zip(PAIRS[lines], places, strict=True)}
        columns = (*places, *(len(places) + line for line in order))
        ranked = (_triangles if lines == 3 else _boxes)(massless, edges)
        found += [(rank, case, columns) for rank, case in ranked]
    found.sort(key=lambda entry: entry[0])
    best = found[0][0]
    usable = [entry for entry in found if best >= 0 or entry[0] == best]
    return [Route(case, columns) for _, case, columns in usable if case is not None][:MOST_ROUTES]

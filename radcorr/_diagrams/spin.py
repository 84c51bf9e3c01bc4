"""Closes fermion lines through their spinors: for a bound state, or to sum 𝓜 𝓜′* over spins and colours."""

import functools
from collections.abc import Callable, Mapping, Sequence

from coding.algebra import Expression, Index, Symbol, VectorSum, as_expression, contract, dot, gamma, metric
from coding.errors import InputError
from radcorr._diagrams.colour import sum_colours
from radcorr._diagrams.rules import Dimension, Factors, OpenLines, mass_of, trace
from radcorr._model.particles import Particle
from radcorr._model.process import Process

Density = Callable[..., Expression]


def _polarisation_sum(particle: Particle, k: VectorSum, n: VectorSum, mu: Index, nu: Index) -> Expression:
    """Σ ε^μ ε*^ν. A gluon's is transverse to another leg's momentum n too, so that no ghost need be added."""
    if particle.mass:
        return k(mu) * k(nu) / mass_of(particle) ** 2 - metric(mu, nu)
    if particle.colour == "singlet":
        return -metric(mu, nu)
    return (k(mu) * n(nu) + n(mu) * k(nu) - dot(n, n) * k(mu) * k(nu) / dot(k, n)) / dot(k, n) - metric(
        mu, nu
    )


def joined(
    product: Expression, lines: OpenLines, links: OpenLines, dimension: Dimension
) -> tuple[Expression, tuple[tuple[int, int], ...]]:
    """The product with the lines, each link leading from the right end of one to the left end of the next.

    The lines that stay open are numbered from 1, and their ends are returned.
    """
    waiting = {left: (right, matrices) for (left, right), matrices in lines.items()}
    following = {right: (left, matrices) for (right, left), matrices in links.items()}
    entered = {left for left, _ in following.values()}
    if not (
        len(entered) == len(links) == len(following)
        and entered <= set(waiting)
        and set(following) <= {r for _, r in lines}
    ):
        raise InputError(
            f"a pair is the right leg of a line and the left leg of one, each once, among {[*lines]}"
        )
    ends: list[tuple[int, int]] = []
    while waiting:
        first = left = min(waiting, key=entered.__contains__)
        line, string = len(ends) + 1, as_expression(1)
        while left in waiting:
            right, matrices = waiting.pop(left)
            string *= matrices(line)
            left, link = following.get(right, (0, None))
            string *= link(line) if link else 1
        if not left:
            ends.append((first, right))
            product *= string
        elif waiting:
            product *= trace(string, line, dimension)
        else:  # with all indices summed, and no term that colour makes zero, the last trace is far shorter
            product = trace(sum_colours(product * string), line, dimension)
    return sum_colours(product).substitute({Symbol("sqrt2") ** 2: 2}), tuple(ends)


def spin_sum(
    process: Process,
    own: Factors,
    conjugate: Factors,
    momenta: Sequence[VectorSum],
    dimension: Dimension,
    densities: Mapping[int, Density],
) -> Expression:
    """The numerator of 𝓜 𝓜′*. The open lines of the two diagrams alternate in each trace."""
    legs = range(1, len(process.particles) + 1)
    if any(
        leg not in legs or process.particles[leg - 1].kind not in ("fermion", "vector") for leg in densities
    ):
        raise InputError(f"a density belongs to a fermion or a vector among the legs 1 to {len(legs)}")
    if any(particle.kind == "ghost" for particle in process.particles):
        raise InputError("a ghost is no physical state, and has no spin sum")

    def spinors(leg: int, line: int) -> Expression:
        particle = process.particles[leg - 1]
        if leg in densities:
            return densities[leg](line)
        return gamma(momenta[leg - 1], line=line) + mass_of(particle) * (-1 if particle.is_anti else 1)

    product = sum_colours(own.rest()) * sum_colours(conjugate.rest())
    for leg, particle in zip(legs, process.particles, strict=True):
        if particle.kind == "vector":
            indices = [part.leg_index(leg) for part in (own, conjugate)]
            reference = momenta[1 if leg == 1 else 0]
            given = densities.get(leg)
            product *= (
                given(*indices)
                if given
                else _polarisation_sum(particle, momenta[leg - 1], reference, *indices)
            )
    lines = {**own.lines(), **conjugate.lines()}
    links = {(right, -right): functools.partial(spinors, abs(right)) for _, right in lines}
    return contract(joined(product, lines, links, dimension)[0])

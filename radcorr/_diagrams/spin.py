"""One diagram times the conjugate of another, summed over the spins and colours of the legs."""

from collections.abc import Callable, Mapping, Sequence

from coding.algebra import Expression, Index, VectorSum, as_expression, contract, dot, gamma, metric
from coding.errors import InputError
from radcorr._diagrams.colour import sum_colours
from radcorr._diagrams.graph import Graph
from radcorr._diagrams.rules import Dimension, Factors, mass_of, trace
from radcorr._model.particles import Particle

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


def spin_sum(
    graphs: tuple[Graph, Graph],
    factors: tuple[Factors, Factors],
    momenta: Sequence[VectorSum],
    dimension: Dimension,
    densities: Mapping[int, Density],
) -> Expression:
    """The numerator of 𝓜 𝓜′*. The open lines of the two graphs alternate in each trace."""
    process = graphs[0].process
    legs = range(1, len(process.particles) + 1)
    if any(
        leg not in legs or process.particles[leg - 1].kind not in ("fermion", "vector") for leg in densities
    ):
        raise InputError(f"a density belongs to a fermion or a vector among the legs 1 to {len(legs)}")
    if any(particle.kind == "ghost" for particle in process.particles):
        raise InputError("a ghost is no physical state, and has no spin sum")

    def spinors(leg: int) -> Expression:
        particle = process.particles[leg - 1]
        if leg in densities:
            return densities[leg](1)
        return gamma(momenta[leg - 1]) + mass_of(particle) * (-1 if particle.is_anti else 1)

    product = sum_colours(factors[0].rest()) * sum_colours(factors[1].rest())
    for leg, particle in zip(legs, process.particles, strict=True):
        if particle.kind == "vector":
            indices = [part.leg_index(leg) for part in factors]
            reference = momenta[1 if leg == 1 else 0]
            given = densities.get(leg)
            product *= (
                given(*indices)
                if given
                else _polarisation_sum(particle, momenta[leg - 1], reference, *indices)
            )
    waiting = {left: number for number, (left, _) in enumerate(graphs[0].lines)}
    conjugates = {right: number for number, (_, right) in enumerate(graphs[1].lines)}
    while waiting:
        string, left = as_expression(1), min(waiting)
        while left in waiting:
            number = waiting.pop(left)
            right = graphs[0].lines[number][1]
            string *= spinors(left) * factors[0].chain(number, 1)
            string *= spinors(right) * factors[1].chain(conjugates[right], 1)
            left = graphs[1].lines[conjugates[right]][0]
        product = (
            trace(product * string, 1, dimension) if not waiting else product * trace(string, 1, dimension)
        )
    return sum_colours(contract(product))

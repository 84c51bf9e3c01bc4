"""One-loop corrections to the lepton-photon vertex, from generated diagrams.

A lepton of mass m comes in with p − q/2 and leaves with p + q/2. Each vertex is relative to the tree
vertex γ^μ. The boson has the mass M.
"""

import functools
from dataclasses import replace

from coding.algebra import Expression, Index, Symbol, as_expression, metric, symbols, vectors
from coding.algebra.expression import Scalar
from coding.errors import InputError
from radcorr._diagrams.amplitude import Amplitude
from radcorr._diagrams.diagram import Diagram
from radcorr._diagrams.diagrams import diagrams
from radcorr._model.model import Model
from radcorr._model.shipped import BOSON_KINDS, with_boson
from radcorr._reduction.dimensions import d
from radcorr._reduction.integral import Integral

m, M = symbols("m M")
k, p, q = vectors("k p q")
mu = Index("mu", d)
_MOMENTA = (p - q / 2, q, p + q / 2)


@functools.lru_cache(maxsize=16)
def _per_coupling(tree: Diagram) -> Expression:
    (coupling,) = tree.amplitude(_MOMENTA).numerator.collect(Index("mu2")).values()
    return metric(mu, Index("mu2", d)) / coupling


def relative_vertex(diagram: Diagram, tree: Diagram) -> Amplitude:
    """The diagram's Γ^μ, over the coupling of the tree."""
    return diagram.amplitude(_MOMENTA, factor=_per_coupling(tree))


@functools.lru_cache(maxsize=16)
def _vertex_diagrams(model: Model) -> list[Diagram]:
    """The tree, and then those with one loop."""
    return [one for loops in (0, 1) for one in diagrams("mu- gamma > mu-", loops, model=model)]


def boson_vertex(model: Model, boson: str) -> Integral:
    """The one diagram of the muon's vertex in which this boson runs."""
    tree, *loops = _vertex_diagrams(model)
    (diagram,) = (one for one in loops if boson in one.propagators)
    amplitude, particles = relative_vertex(diagram, tree), [model[name] for name in diagram.propagators]
    # k runs on the two propagators beside the photon. The fermions come first, and so take the parameter x.
    (loop,), order = amplitude.loops, sorted(range(3), key=lambda n: not particles[n].anticommutes)
    beside = [amplitude.propagators[n][0] for n in order if particles[n].charge]
    centre = (beside[0] / beside[0].parts[loop] + beside[1] / beside[1].parts[loop]) / 2
    masses = {Symbol("m_mu"): m, Symbol(model[boson].mass or "M"): M}
    amplitude = amplitude.substitute({loop: k + loop - centre, **masses})
    denominators = amplitude.denominators
    return Integral(amplitude.numerator, [denominators[n] for n in order], k)


def vertex(diagram: str, even: Scalar = 1, odd: Scalar = 0) -> Integral:
    """The correction Γ^μ to the lepton's vertex γ^μ from one boson.

    Parameters
    ----------
    diagram : str
        "photon": massless, with ψ̄ γ^μ (even + odd γ5) ψ, in the Feynman gauge.
        "vector": neutral and of mass M, with ψ̄ γ^μ (even + odd γ5) ψ, in the unitary gauge.
        "scalar": neutral and of mass M, with ψ̄ (even + i odd γ5) ψ.
        "charged": a W of mass M, with ν̄ γ^μ (even + odd γ5) ψ and a massless neutrino.
    even, odd : number or Expression
        The couplings.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> oneloop.anomalous_moment(oneloop.vertex("photon"))(0)
    2.0
    """
    if diagram not in BOSON_KINDS:
        raise InputError(f"unknown diagram {diagram!r:.60}; choose from {', '.join(BOSON_KINDS)}")
    couplings = {Symbol("even"): as_expression(even), Symbol("odd"): as_expression(odd)}
    if not all(coupling.is_scalar() for coupling in couplings.values()):
        raise InputError("a coupling may hold no matrices or indices")
    integral = boson_vertex(*with_boson(diagram))
    return replace(integral, numerator=integral.numerator.substitute(couplings))

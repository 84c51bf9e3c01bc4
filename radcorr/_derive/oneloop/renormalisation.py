"""A model's one-loop renormalisation constants, from its own self-energies and vertices."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from coding.algebra import (
    Component,
    Dot,
    Epsilon,
    Expression,
    I,
    Index,
    Metric,
    String,
    Symbol,
    Vector,
    add_all,
    as_expression,
    dot,
    slash,
)
from coding.algebra.expression import Replacements, Scalar
from coding.errors import InputError
from coding.text import syntax
from radcorr._core.arguments import known_key
from radcorr._derive.oneloop.amplitudes import as_integral, reduce, tree_value
from radcorr._derive.oneloop.loop_sum import LoopSum
from radcorr._diagrams.amplitude import Amplitude
from radcorr._diagrams.diagrams import Diagrams, as_model, diagrams, particles_named
from radcorr._diagrams.rules import mass_of
from radcorr._model.model import Model, Vertex
from radcorr._model.particles import Particle
from radcorr._reduction.dimensions import d
from radcorr._reduction.integral import Integral
from radcorr._reduction.scalar_integral import ULTRAVIOLET_POLE

Counterterms = dict[Symbol, LoopSum]
Condition = tuple[Expression, LoopSum]  # counterterms and loops, which add up to zero
_STRUCTURES = (I, Dot, Component, Metric, Epsilon, String)
_p, _n, _e = (Vector(name, internal=True) for name in ("p_", "n_", "e_"))
_STEP = Symbol("step_", internal=True)


def renormalise(
    model: Model | str = "qed",
    scheme: Literal["on-shell", "ms-bar"] = "on-shell",
    *,
    without: str | Iterable[str] = (),
    massless: str | Iterable[str] = (),
) -> Counterterms:
    """The one-loop constants of a model's counterterms, in units of 1/16π², derived from its diagrams.

    A bare field is √(1 + dZ) times the renormalised one, m₀ = m + dm and g_s,0 = (1 + dZ_gs) g_s.

    Parameters
    ----------
    model : Model or {"qed", "qcd", "qed+qcd"}
    scheme : {"on-shell", "ms-bar"}
        "ms-bar" subtracts the poles alone. "on-shell" puts each propagator's pole at its mass, with residue
        1, so that outer legs need no correction. The charge e = e₀ √Z_gamma follows the photon. A coupling
        with a constant of its own, such as g_s, stays in the MS-bar scheme with all flavours not left out.
    without : str or list of str
        Particles to leave out, as in `radcorr.diagrams`.
    massless : str or list of str
        Particles whose mass is zero.

    Returns
    -------
    dict
        From each symbol, such as dZ_e, dm_e and dZ_gamma, to a `LoopSum`: the `counterterms` of `reduce`.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import Symbol
    >>> oneloop.renormalise("qed", "ms-bar", without="mu- tau-")[Symbol("dZ_gamma")]
    (-4/3*e^2)*1/eps
    """
    model = as_model(model)
    known_key(scheme, ("on-shell", "ms-bar"), "scheme")
    left_out = particles_named(model, without, "without")
    masses = {
        mass_of(particle): 0 for particle in particles_named(model, massless, "massless") if particle.mass
    }
    theory = _Theory(model, {state.name for one in left_out for state in (one, one.anti)}, masses)
    vertices = [v for v in model.vertices if v.order == 1 and theory.without.isdisjoint(v.names)]
    if not vertices:
        raise InputError(f"the model {model.name} has no counterterms")
    physical = {name for v in model.vertices if not v.order for name in _names(v)}
    physical |= {particle.mass for particle in model.particles}
    constants: Counterterms = {}
    on_shell: Counterterms = {}
    for vertex in sorted(vertices, key=lambda vertex: len(vertex.names)):
        symbols = [Symbol(name) for name in sorted(_names(vertex) - physical)]
        if all(symbol in constants for symbol in symbols):
            continue
        graphs = theory.diagrams(vertex)
        _solve([theory.poles(graphs)], symbols, constants, vertex)
        if scheme == "on-shell" and len(vertex.names) == 2:
            _solve(theory.on_shell(graphs, model[vertex.names[1]]), symbols, on_shell, vertex)
    return constants | on_shell


def _names(vertex: Vertex) -> set[str]:
    """The names of the symbols in its rule."""
    names = (node.name for node in syntax.walk(syntax.parse(vertex.rule)) if isinstance(node, syntax.Name))
    return {name for name in names if not re.fullmatch("(p|mu|c)[0-9]+|I|gamma5", name)}


@dataclass(frozen=True)
class _Theory:
    model: Model
    without: set[str]
    masses: Mapping[Expression, int]

    def diagrams(self, vertex: Vertex) -> Diagrams:
        """The Green function that this counterterm corrects."""
        first, *others = vertex.names
        process = (
            f"{' '.join(others[:2])} > {' '.join(self.model[n].anti.name for n in (first, *others[2:]))}"
        )
        return diagrams(
            process, 1, model=self.model, without=self.without, counterterms=True, irreducible=True
        )

    def poles(self, graphs: Diagrams) -> Condition:
        """Off the mass shell there is no infrared pole."""
        amplitudes = [graph.amplitude() for graph in graphs]
        pole = reduce([one for one in amplitudes if one.loops], self.masses).expand().single.get(1, 0)
        return _trees(amplitudes, self.masses), LoopSum.total([(ULTRAVIOLET_POLE, as_expression(pole))])

    def on_shell(self, graphs: Diagrams, particle: Particle) -> Iterator[Condition]:
        """Between physical states the self-energy vanishes at p² = m², and so does its slope along any n."""
        mass = mass_of(particle)
        kinematics: dict[Expression, Scalar] = {dot(_p, _p): mass**2, dot(_n, _p): 1, **self.masses}
        kinematics |= {dot(_e, _e): -1, dot(_e, _p): 0, dot(_e, _n): 0}
        spinors = {(right, left): lambda line: slash(_p, line) + mass for left, right in graphs[0].lines}
        states = _e(Index("mu1", d)) * _e(Index("mu2", d)) if particle.kind == "vector" else 1
        amplitudes = [
            graph.amplitude([_p + _n * _STEP] * 2, factor=states, pairs=spinors) for graph in graphs
        ]
        trees, loops = _trees(amplitudes, kinematics), [as_integral(one) for one in amplitudes if one.loops]
        yield trees.coefficient(_STEP, 0), reduce([one.substitute({_STEP: 0}) for one in loops], kinematics)
        yield trees.coefficient(_STEP, 1), reduce([part for one in loops for part in _slope(one)], kinematics)


def _trees(amplitudes: Iterable[Amplitude], kinematics: Replacements) -> Expression:
    return add_all(tree_value(one, kinematics) for one in amplitudes if not one.loops)


def _slope(integral: Integral) -> Iterator[Integral]:
    """The derivative by the step, at zero."""
    start = integral.substitute({_STEP: 0})
    yield replace(start, numerator=integral.numerator.coefficient(_STEP))
    for denominator, power in integral.denominators:
        numerator = -power * denominator.coefficient(_STEP) * start.numerator
        yield Integral(numerator, [*start.denominators, denominator.coefficient(_STEP, 0)], start.loop)


def _solve(
    conditions: Iterable[Condition], symbols: list[Symbol], constants: Counterterms, vertex: Vertex
) -> None:
    """Add to `constants` those that the conditions fix. Each Lorentz structure is an equation of its own."""
    equations = []
    for counterterms, loops in conditions:
        left, right = counterterms.collect(*_STRUCTURES), loops.collect(*_STRUCTURES)
        for structure in left | right:
            weights = left.get(structure, as_expression(0)).collect(*symbols)
            equations.append((weights, right.get(structure, LoopSum({}))))
    while equations:
        equations.sort(key=lambda equation: -len(equation[0].keys() - constants.keys()))
        weights, rest = equations.pop()
        unknown = [symbol for symbol in symbols if symbol in weights and symbol not in constants]
        for symbol in symbols:
            if symbol in weights and symbol in constants:
                rest += weights[symbol] * constants[symbol]
        if len(unknown) > 1 or (rest and not unknown):
            raise InputError(f"the counterterm of {vertex.particles} does not fit the model's loops")
        if unknown:
            constants[unknown[0]] = -rest / weights[unknown[0]]

"""A model is data: particles, and vertices whose Feynman rules are text."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from coding.errors import InputError
from coding.text import syntax
from radcorr._model.particles import Particle
from radcorr._model.process import by_name

_FUNCTIONS = ("gamma", "metric", "epsilon", "T", "Tr", "f")
_MOST_LEGS = 6
_TAKEN = {
    "s": "is Mandelstam's variable",
    "t": "is Mandelstam's variable",
    "d": "is the dimension",
    "i": "would be a real symbol, where the imaginary unit is I",
}


def _listed(given: object) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) else (given,)


@functools.lru_cache(maxsize=1024)  # an extended model checks the rules that it inherits again
def _names_in(rule: str, owner: str) -> tuple[set[str], set[str]]:
    """The names that a rule uses, and those that it calls."""
    try:
        nodes = list(syntax.walk(syntax.parse(rule)))
    except InputError as error:
        raise InputError(f"in the rule of {owner}: {error}") from None
    return (
        {node.name for node in nodes if isinstance(node, syntax.Name)},
        {node.name for node in nodes if isinstance(node, syntax.Call)},
    )


def _check_symbols(names: set[str], owner: str) -> None:
    for name in sorted(names & _TAKEN.keys()):
        raise InputError(f"{owner} cannot use the name {name}, which {_TAKEN[name]}")


def _check_particle(particle: Particle) -> None:
    used = _names_in(particle.propagator, particle.name)[0] if particle.propagator else set()
    _check_symbols({*used, particle.mass}, f"the particle {particle}")
    if particle.propagator and len(used & {"mu1", "mu2"}) != 2 * (particle.kind == "vector"):
        raise InputError(f"the propagator of {particle} must use mu1 and mu2 if and only if it is a vector")


@dataclass(frozen=True)
class Vertex:
    """The Feynman rule of one vertex, with its factor of i.

    Parameters
    ----------
    particles : str
        Their names, all incoming. Either none or two of them anticommute.
    rule : str
        In the incoming momenta `p1`, `p2`, ..., the Lorentz indices `mu1`, `mu2`, ... and the colour indices
        `c1`, `c2`, ... of the particles. Indices with higher numbers are summed. `gamma(...)` is a product of
        Dirac matrices, and `gamma5`, `metric`, `epsilon` and `I` are as in `radcorr.dirac`, and
        `sqrt2` is √2. `T(a, i, j)`,
        `f(a, b, c)` and `Tr(a, b)` are colour tensors, and `T(i, j)` is δ_ij. Any other name is a symbol.
    order : int
        0 for a vertex of the Lagrangian; for a counterterm, the number of loops that it counts as.

    Examples
    --------
    >>> from radcorr.models import Vertex
    >>> Vertex("mu+ mu- X", "I*g*gamma(mu3)").names
    ('mu+', 'mu-', 'X')
    """

    particles: str
    rule: str
    order: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.particles, str) or not isinstance(self.rule, str):
            raise InputError('a vertex takes two strings, as in Vertex("e+ e- gamma", "I*e*gamma(mu3)")')
        if self.order not in (0, 1, 2) or not 3 - bool(self.order) <= len(self.names) <= _MOST_LEGS:
            raise InputError(
                f"the vertex {self.particles!r:.60} needs 3 to {_MOST_LEGS} particles, "
                "or 2 if it is a counterterm of order 1 or 2"
            )

    @functools.cached_property
    def names(self) -> tuple[str, ...]:
        """The names of its particles."""
        return tuple(self.particles.split())


@dataclass(frozen=True, repr=False)
class Model:
    """Particles and their vertices, counterterms among them.

    Parameters
    ----------
    name : str
        For messages and titles.
    particles : iterable of Particle
        Their antiparticles are implied.
    vertices : iterable of Vertex
        A vertex that is not its own conjugate must be given with its conjugate.

    Examples
    --------
    >>> from radcorr.models import Model, Particle, Vertex
    >>> Model("phi^4", [Particle("phi", "scalar", "m")], [Vertex("phi phi phi phi", "-I*g")])
    <model phi^4: phi>
    """

    name: str
    particles: Iterable[Particle]
    vertices: Iterable[Vertex]

    def __post_init__(self) -> None:
        for field, kind in (("particles", Particle), ("vertices", Vertex)):
            listed = _listed(getattr(self, field))
            if not all(isinstance(entry, kind) for entry in listed):
                raise InputError(f"the {field} of a model are a list of {kind.__name__}")
            object.__setattr__(self, field, tuple(dict.fromkeys(listed)))
        if len(self._by_name) < sum(1 + bool(particle.antiparticle) for particle in self.particles):
            raise InputError(f"two particles of {self.name} have the same name")
        for particle in self.particles:
            _check_particle(particle)
        for vertex in self.vertices:
            self._check(vertex)

    @functools.cached_property
    def _by_name(self) -> dict[str, Particle]:
        return by_name(self.particles)

    def __getitem__(self, name: str) -> Particle:
        if name not in self._by_name:
            raise InputError(f"{self.name} has no particle {name!r:.40}; it has {' '.join(self._by_name)}")
        return self._by_name[name]

    def __repr__(self) -> str:
        return f"<model {self.name}: {' '.join(particle.name for particle in self.particles)}>"

    def extended(
        self, name: str, particles: Iterable[Particle] = (), vertices: Iterable[Vertex] = ()
    ) -> "Model":
        """This model with more particles and vertices."""
        return Model(name, [*self.particles, *_listed(particles)], [*self.vertices, *_listed(vertices)])

    def _check(self, vertex: Vertex) -> None:
        legs = [self[name] for name in vertex.names]
        used, called = _names_in(vertex.rule, vertex.particles)
        _check_symbols(used - {"d"} if vertex.order else used, f"the vertex {vertex.particles}")
        arrows = sorted((leg.is_anti, leg.kind) for leg in legs if leg.anticommutes)
        faults = {
            "does not conserve charge": sum(leg.charge for leg in legs),
            "must have no fermion line, or one that enters and leaves": arrows
            and arrows != [(False, arrows[0][1]), (True, arrows[0][1])],
            "has Dirac matrices but no fermions": ("gamma" in called or "gamma5" in used)
            and not any(leg.kind == "fermion" for leg in legs),
        }
        for n, leg in enumerate(legs, start=1):
            faults[f"must use mu{n} if and only if {leg} is a vector"] = (f"mu{n}" in used) != (
                leg.kind == "vector"
            )
            faults[f"must use c{n} if and only if {leg} has colour"] = (f"c{n}" in used) == (
                leg.colour == "singlet"
            )
        for name in called - {*_FUNCTIONS, *(f"p{n + 1}" for n in range(len(legs)))}:
            faults[f"calls {name}, which is none of {', '.join(_FUNCTIONS)} and no momentum"] = True
        for fault, found in faults.items():
            if found:
                raise InputError(f"the vertex {vertex.particles} {fault}")

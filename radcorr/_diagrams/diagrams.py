"""`radcorr.diagrams`."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, overload

from coding.algebra import Expression, Symbol, VectorSum, add_all, dot
from coding.errors import InputError, LimitError
from coding.integers import whole_number
from radcorr._core.arguments import known_key, switch
from radcorr._diagrams import drawing
from radcorr._diagrams.diagram import Diagram, leg_momenta
from radcorr._diagrams.generation import graphs
from radcorr._diagrams.graph import Graph
from radcorr._diagrams.recursion import Blob, Recursion
from radcorr._diagrams.rules import Dimension, mass_of
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import Look, plotted
from radcorr._io.plot_labels import label
from radcorr._model.model import Model
from radcorr._model.particles import Particle
from radcorr._model.process import Process, read_process
from radcorr._model.shipped import MODELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_DIAGRAMS = 10_000
_MOST_LEGS = 16
_MOST_DISPLAYED = 40


@dataclass(frozen=True, eq=False, repr=False)
class Diagrams(Sequence[Diagram]):
    """The diagrams of one process, as a sequence. A notebook draws the first 40.

    Examples
    --------
    >>> import radcorr
    >>> one_loop = radcorr.diagrams("e- mu- > e- mu-", loops=1)
    >>> one_loop.select(lambda diagram: diagram.closed_lines)
    <3 diagrams of e- mu- > e- mu- at 1 loop in QED>
    """

    _process: Process
    model: Model
    loops: int
    _diagrams: tuple[Diagram, ...]

    @property
    def process(self) -> str:
        """As the model spells it."""
        return str(self._process)

    def __len__(self) -> int:
        return len(self._diagrams)

    def __iter__(self) -> Iterator[Diagram]:
        return iter(self._diagrams)

    @overload
    def __getitem__(self, which: int) -> Diagram: ...

    @overload
    def __getitem__(self, which: slice) -> "Diagrams": ...

    def __getitem__(self, which: int | slice) -> "Diagram | Diagrams":
        return (
            replace(self, _diagrams=self._diagrams[which])
            if isinstance(which, slice)
            else self._diagrams[which]
        )

    def __str__(self) -> str:
        order = ("tree level", "1 loop", "2 loops")[self.loops]
        return (
            f"{len(self)} diagram{'s' * (len(self) != 1)} of {self.process} at {order} in {self.model.name}"
        )

    def __repr__(self) -> str:
        return f"<{self}>"

    def select(self, keep: Callable[[Diagram], object]) -> "Diagrams":
        """The diagrams for which `keep(diagram)` is true."""
        return replace(self, _diagrams=tuple(filter(keep, self)))

    def plot(
        self,
        path: AnyPath | None = None,
        *,
        axes: "Axes | None" = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draw up to 200 diagrams, and return the figure. The options are those of `Delta.plot`."""
        with plotted(path, Look(title, size), axes) as canvas:
            drawing.draw(canvas, self._numbered())
            canvas.title = label(str(self))
        return canvas.figure

    def tikz(self) -> str:
        """A tikzpicture for each diagram."""
        return "\n".join(drawing.tikz(self._numbered()))

    def _numbered(self) -> dict[int, Graph]:
        return {diagram.number: diagram._graph for diagram in self}

    def _repr_svg_(self) -> str | None:
        return drawing.svg(self[:_MOST_DISPLAYED]._numbered(), str(self)) if self else None

    @property
    def momenta(self) -> tuple[VectorSum, ...]:
        """The legs' default momenta: p1, p2, ..., and the last by conservation."""
        return tuple(leg_momenta(self._process))

    @property
    def kinematics(self) -> dict[Expression, Expression]:
        """The mass shell, to substitute for products of the default momenta.

        With four legs they all become masses, s = (p1 + p2)² and t = (p1 − p3)², crossed for a decay.
        """
        *free, last = self.momenta
        squares = [mass_of(particle) ** 2 for particle in self._process.particles]
        known = {dot(p, p): square for p, square in zip(free, squares, strict=False)}
        inward = [p if leg < self._process.incoming else -p for leg, p in enumerate(free)]
        conditions = [(dot(last, last) - squares[-1], free[-2:])] if len(free) > 1 else []
        if len(free) == 3:
            for name, leg in (("t", 2), ("s", 1)):
                total = inward[0] + inward[leg]
                conditions.insert(0, (dot(total, total) - Symbol(name), [free[0], free[leg]]))
        for condition, pair in conditions:
            product, equation = dot(*pair), condition.substitute(known)
            known[product] = -equation.coefficient(product, 0) / equation.coefficient(product)
        return known

    def squared(self, *, average: bool = False, dimension: Dimension = 4) -> Expression:
        """Σ |𝓜|² over all spins and colours, on the mass shell of `kinematics`, for diagrams without loops.

        With `average`, it is the mean over initial states. There is no factor for identical particles.
        """
        if self.loops:
            raise InputError("only diagrams at tree level are squared; see Diagram.interference")
        kinematics = self.kinematics
        total = add_all(
            first.interference(second, dimension=dimension).expression(kinematics)
            for first, second in itertools.product(self, repeat=2)
        )
        n = Symbol("N")
        for particle in self._process.particles[: self._process.incoming] if average else ():
            total /= {"fermion": 2, "vector": dimension - 2 + bool(particle.mass)}.get(particle.kind, 1)
            total /= {"fundamental": n, "adjoint": n**2 - 1}.get(particle.colour, 1)
        return total


def as_model(given: Model | str) -> Model:
    """What a `model=` argument means."""
    return given if isinstance(given, Model) else MODELS[known_key(str(given).lower(), MODELS, "model")]


def particles_named(model: Model, names: str | Iterable[str], what: str) -> list[Particle]:
    if not isinstance(names, Iterable):
        raise InputError(f"{what} takes names of particles, not {names!r:.60}")
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    return [model[str(name)] for name in listed]


def _process_in(text: str, model: Model | str | None) -> tuple[Process, Model]:
    candidates = list(MODELS.values()) if model is None else [as_model(model)]
    for candidate in candidates:
        if process := read_process(text, candidate.particles):
            return process, candidate
    known = "; ".join(
        repr(candidate)[7:-1] for candidate in candidates if candidate is not MODELS["qed+qcd"] or model
    )
    raise InputError(f"unknown process {text!r:.60}; write it like 'e- e+ > mu- mu+ gamma', from {known}")


def diagrams(
    process: str,
    loops: int = 0,
    *,
    model: Model | str | None = None,
    without: str | Iterable[str] = (),
    counterterms: bool = False,
    irreducible: bool = False,
    max_diagrams: int = MAX_DIAGRAMS,
) -> Diagrams:
    """The connected Feynman diagrams of a process, less tadpoles and corrections to the external legs.

    Their sum is i𝓜, each with its Fermi sign and symmetry factor. "e- > e-" gives the self-energy.

    Parameters
    ----------
    process : str
        Such as "e- e+ > mu- mu+ gamma" or "u u~ > g g", with up to 16 legs.
    loops : {0, 1, 2}
    model : Model or {"qed", "qcd", "qed+qcd", "electroweak"}, optional
        By default the first of those that has the particles of the process.
    without : str or list of str
        Particles that may not be inside a diagram, such as "mu- tau-". Their antiparticles go too.
    counterterms : bool
        Add the diagrams of the same order that have counterterms.
    irreducible : bool
        Keep only the diagrams that no single cut of a propagator takes apart.
    max_diagrams : int
        A process with more is refused, with `LimitError`, before they are built.

    Examples
    --------
    >>> import radcorr
    >>> len(radcorr.diagrams("e- e+ > e- e+ gamma")), len(radcorr.diagrams("g g > g g g"))
    (8, 25)
    >>> square = radcorr.diagrams("e- e+ > mu- mu+").squared(average=True)
    >>> square.substitute(dict.fromkeys(radcorr.dirac.symbols("m_e m_mu"), 0))
    4*e^4*s^-1*t + 4*e^4*s^-2*t^2 + 2*e^4
    """
    read, model = _process_in(process, model)
    loops, limit = whole_number(loops, "loops", 0, 2), whole_number(max_diagrams, "max_diagrams", 1, 10**9)
    if len(read.particles) > _MOST_LEGS:
        raise LimitError(f"a process may have {_MOST_LEGS} legs, not {len(read.particles)}")
    left_out = particles_named(model, without, "without")
    banned = {state.name for particle in left_out for state in (particle, particle.anti)}
    vertices = [
        vertex for vertex in model.vertices if switch(counterterms, "counterterms") or not vertex.order
    ]
    if counterterms and loops and not any(vertex.order for vertex in vertices):
        raise InputError(f"the model {model.name} has no counterterms")
    root, *others = (particle.name for particle in read.all_incoming)
    top = Blob((root,), (), tuple(sorted(others)), loops)
    recursion = Recursion(model, vertices, top, banned, switch(irreducible, "irreducible"), limit)
    found = graphs(recursion, read, model) if recursion.count(top) <= limit else None
    if found is None or len(found) > limit:
        raise LimitError(
            f"{read} has more than the limit of {limit} diagrams; "
            "raise it with --max-diagrams or max_diagrams=..."
        )
    return Diagrams(read, model, loops, tuple(Diagram(*entry, n) for n, entry in enumerate(found, start=1)))

"""What `radcorr.g2` returns."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from coding.text.syntax import Node, parse
from radcorr._g2.formulas import in_sympy
from radcorr._g2.plot import draw_masses
from radcorr._io.atomic import AnyPath
from radcorr._io.notebook import html_table
from radcorr._io.plot_frame import Look, plotted
from radcorr._rational.conversion import to_sympy
from radcorr._rational.writing import KeepsTrees, to_latex

if TYPE_CHECKING:
    import sympy
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Contribution(KeepsTrees):
    """One diagram: a = unit × ∫₀¹ dx integrand, which tends to unit × heavy_limit for a heavy boson.

    Attributes
    ----------
    name, lepton : str
        The boson and the lepton.
    mass : float or array
        The boson's mass M in GeV.
    a, a_heavy : float or array
        The value, and that of the limit. The latter is NaN for a massive boson with M < 10 m.
    unit, integrand, heavy_limit : str
        Formulas in x and r = M²/m², with m the lepton's mass.

    Examples
    --------
    >>> import radcorr
    >>> scalar = radcorr.g2(boson="scalar", mass=100)
    >>> scalar.unit, scalar.heavy_limit
    ('g^2/(8*pi^2)', '(6*log(r) - 7)/(6*r)')
    """

    name: str
    lepton: str
    mass: float | np.ndarray
    a: float | np.ndarray
    a_heavy: float | np.ndarray
    unit: str
    integrand: str
    heavy_limit: str

    @functools.cached_property
    def _trees(self) -> tuple[Node, Node]:
        return parse(self.integrand), parse(self.heavy_limit)

    def sympy(self, heavy: bool = False) -> "sympy.Expr":
        """The formula for a, or with `heavy` its limit, as a SymPy expression."""
        import sympy

        unit = to_sympy(parse(self.unit)).xreplace({sympy.Symbol("pi"): sympy.pi})
        return unit * in_sympy(self._trees[bool(heavy)], not heavy)

    def latex(self) -> str:
        """The formula for a, for a mathematical environment."""
        return rf"a = {to_latex(parse(self.unit))} \int_0^1 dx\, {to_latex(self._trees[0])}"

    def plot(
        self,
        path: AnyPath | None = None,
        *,
        axes: "Axes | Sequence[Axes] | None" = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
        xlim: tuple[float, float] | None = None,
        ylim: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draw |a| against the mass, and return the figure. The options are those of `Delta.plot`."""
        with plotted(path, Look(title, size, xlim, ylim), axes) as canvas:
            draw_masses(canvas, [self])
        return canvas.figure

    def _repr_html_(self) -> str:
        columns = {"M [GeV]": self.mass, f"a_{self.lepton}": self.a, "heavy limit": self.a_heavy}
        return html_table(f"{self.name}: {self.unit} × ∫₀¹ dx {self.integrand}", columns)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@dataclass(frozen=True, repr=False)
class StandardModel:
    """The four one-loop diagrams. `photon`, `z`, `w` and `higgs` are their values of a.

    Attributes
    ----------
    lepton : str
    diagrams : dict of Contribution
        By those four names, with the formulas.

    Examples
    --------
    >>> import radcorr
    >>> radcorr.g2("e").diagrams["w"].heavy_limit
    '10/3'
    """

    lepton: str
    diagrams: dict[str, Contribution]

    @property
    def photon(self) -> float:
        """The photon's a = α/2π."""
        return float(self.diagrams["photon"].a)

    @property
    def z(self) -> float:
        """a from the Z boson."""
        return float(self.diagrams["z"].a)

    @property
    def w(self) -> float:
        """a from the W boson and the neutrino."""
        return float(self.diagrams["w"].a)

    @property
    def higgs(self) -> float:
        """a from the Higgs boson."""
        return float(self.diagrams["higgs"].a)

    @property
    def total(self) -> float:
        """The sum of the four: no higher loops and no hadrons."""
        return math.fsum(float(diagram.a) for diagram in self.diagrams.values())

    def _repr_html_(self) -> str:
        values = [*(diagram.a for diagram in self.diagrams.values()), self.total]
        return html_table("g−2 at one loop", {"boson": [*self.diagrams, "total"], f"a_{self.lepton}": values})

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={diagram.a!r}" for name, diagram in self.diagrams.items())
        return f"StandardModel(lepton={self.lepton!r}, {values})"

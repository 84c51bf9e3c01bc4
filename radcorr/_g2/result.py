"""What `radcorr.g2` returns."""

import functools
import math
from dataclasses import dataclass
from typing import Any

from coding.text.syntax import Node, parse
from radcorr._g2.formulas import sympy_integral
from radcorr._rational.conversion import to_sympy
from radcorr._rational.writing import KeepsTrees, to_latex


@dataclass(frozen=True)
class Contribution(KeepsTrees):
    """One diagram: a = unit × ∫₀¹ dx integrand, which tends to unit × heavy_limit for a heavy boson.

    The formulas are text in x and r = M²/m². `mass` is M in GeV. `a_heavy` is the value of the limit, and
    NaN for a massive boson with M < 10 m.
    """

    name: str
    lepton: str
    mass: Any
    a: Any
    a_heavy: Any
    unit: str
    integrand: str
    heavy_limit: str

    @functools.cached_property
    def _trees(self) -> tuple[Node, Node]:
        return parse(self.integrand), parse(self.heavy_limit)

    def sympy(self, heavy: bool = False) -> Any:
        """The formula for a, or with `heavy` its limit, as a SymPy expression."""
        import sympy

        unit = to_sympy(parse(self.unit)).xreplace({sympy.Symbol("pi"): sympy.pi})
        return unit * (to_sympy(self._trees[1]) if heavy else sympy_integral(self._trees[0]))

    def latex(self) -> str:
        """The formula for a, for a mathematical environment."""
        return rf"a = {to_latex(parse(self.unit))} \int_0^1 dx\, {to_latex(self._trees[0])}"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@dataclass(frozen=True, repr=False)
class StandardModel:
    """The four one-loop diagrams. `photon`, `z`, `w` and `higgs` are their values of a."""

    lepton: str
    diagrams: dict[str, Contribution]

    @property
    def photon(self) -> float:
        return self.diagrams["photon"].a

    @property
    def z(self) -> float:
        return self.diagrams["z"].a

    @property
    def w(self) -> float:
        return self.diagrams["w"].a

    @property
    def higgs(self) -> float:
        return self.diagrams["higgs"].a

    @property
    def total(self) -> float:
        return math.fsum(diagram.a for diagram in self.diagrams.values())

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={diagram.a!r}" for name, diagram in self.diagrams.items())
        return f"StandardModel(lepton={self.lepton!r}, {values})"

"""What `radcorr.g2` returns."""

import math
from dataclasses import dataclass
from typing import Any

from coding.text.syntax import parse
from radcorr._rational.conversion import to_latex, to_sympy


@dataclass(frozen=True)
class Contribution:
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

    def sympy(self, heavy: bool = False) -> Any:
        """The formula for a, or with `heavy` its limit, as a SymPy expression."""
        import sympy

        unit = to_sympy(parse(self.unit)).xreplace({sympy.Symbol("pi"): sympy.pi})
        if heavy:
            return unit * to_sympy(parse(self.heavy_limit))
        return unit * sympy.Integral(to_sympy(parse(self.integrand)), (sympy.Symbol("x"), 0, 1))

    def latex(self) -> str:
        unit, integrand = (to_latex(parse(text)) for text in (self.unit, self.integrand))
        return rf"a = {unit} \int_0^1 dx\, {integrand}"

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

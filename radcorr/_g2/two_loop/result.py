"""What `radcorr.g2(loops=2)` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from radcorr._core.precision import one_thread

if TYPE_CHECKING:
    import sympy as sp


@dataclass(frozen=True)
class Master:
    """∫ ∏ dᵈk/(iπ^(d/2) Γ(1 + ε)) ∏ 1/(q² − m²)ᵃ over `lines` (q, m, a), as a `series` up to eps^order."""

    lines: tuple[tuple[str, int, int], ...]
    series: "sp.Expr"
    order: int
    method: str


@dataclass(frozen=True)
class DiagramShare:
    """A diagram's part of the coefficient: finite + single/ε + double/ε², times [(4π)^ε Γ(1 + ε)/m^2ε]².

    `name` follows the lepton: each letter is an end of a photon, and * is the outer photon. A closed lepton
    loop is in round brackets, and a counterterm in square ones. `edges` is the diagram as it prints.
    """

    name: str
    edges: str
    finite: "sp.Expr"
    single: "sp.Expr"
    double: "sp.Expr"

    @property
    def value(self) -> float:
        """`finite` as a number."""
        return _number(self.finite)


@dataclass(frozen=True, repr=False)
class TwoLoopMoment:
    """The coefficient of (α/π)² in a = (g − 2)/2, in QED with one lepton.

    Loops of other leptons are left out. For the muon, the electron's is larger than this whole term.

    Attributes
    ----------
    exact : sympy.Expr
    diagrams : tuple
        For each diagram its `name`, its `edges`, and its exact coefficients `finite`, `single` and `double`
        of 1, 1/ε and 1/ε². `value` is the first as a number.
    masters : tuple
        For each master integral its `lines`, its `series` in eps, and the `method` that gave it.

    Examples
    --------
    >>> import radcorr
    >>> radcorr.g2(loops=2).exact
    -pi**2*log(2)/2 + pi**2/12 + 3*zeta(3)/4 + 197/144
    """

    exact: "sp.Expr"
    diagrams: tuple[DiagramShare, ...]
    masters: tuple[Master, ...]

    @property
    def two_loop_coefficient(self) -> float:
        """`exact` as a number."""
        return _number(self.exact)

    def __repr__(self) -> str:
        return f"TwoLoopMoment({self.exact} = {self.two_loop_coefficient!r})"


def _number(exact: "sp.Expr") -> float:
    with one_thread():
        return float(exact.evalf(30))

"""A histogram of cross sections. It follows the protocol of UHI, the Unified Histogram Interface."""

import dataclasses
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._xsec.orders import Measured, Order, Orders


class Traits(NamedTuple):
    circular: bool = False
    discrete: bool = False


@dataclass(frozen=True, eq=False)
class Axis:
    """The bins of one observable, as pairs of edges. Its attributes are those of `Histogram`."""

    observable: str
    unit: str
    log: bool
    edges: np.ndarray
    traits = Traits()

    @property
    def name(self) -> str:
        return "" if self.observable == "function" else self.observable

    @property
    def label(self) -> str:
        return f"{self.observable} [{self.unit}]" if self.unit else self.observable

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return itertools.pairwise(self.edges.tolist())

    def __getitem__(self, index: int) -> tuple[float, float]:
        return float(self.edges[:-1][index]), float(self.edges[1:][index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axis) and self.label == other.label and list(self) == list(other)

    def __hash__(self) -> int:
        return hash((self.label, *self))


@dataclass(frozen=True, eq=False)
class Histogram(Orders):
    """The cross section in each bin of one or two observables, not divided by the bin's width.

    `hist`, `mplhep` and `uproot` take it as it is, and see its highest order; `at` selects another.

    Attributes
    ----------
    observable : str
        Its name, such as "theta_2", or "function" for a user's.
    unit : str
        That of the edges: "GeV", "GeV^2", "rad", or "" for a pure number or a function.
    log : bool
        Whether the bins are logarithmic.
    edges : ndarray
        One more than there are bins, rising.
    born_nb, born_error_nb, nlo_nb, nlo_error_nb : ndarray
        As in `CrossSection`, for each bin. Bins are correlated: see `covariance`.
    resummed_nb, resummed_error_nb, theory_error_nb : ndarray or None
        Likewise, with `order="resummed"`.
    y : Axis or None
        The second observable, with its own `observable`, `unit`, `log` and `edges`. Arrays are then [x, y].
    asymmetry_about : float or None
        The edge about which the card asks for an asymmetry.

    Examples
    --------
    >>> import radcorr
    >>> bins = {"theta_1": ["0 deg", "90 deg", "180 deg"]}
    >>> result = radcorr.cross_section("annihilation", sqrt_s=1, histograms=bins, progress=False)
    >>> result.histograms["theta_1"].born_nb.round(2)
    array([43.39, 43.39])
    """

    observable: str
    unit: str
    log: bool
    edges: np.ndarray
    born_nb: np.ndarray
    born_error_nb: np.ndarray
    nlo_nb: np.ndarray
    nlo_error_nb: np.ndarray
    resummed_nb: np.ndarray | None = None
    resummed_error_nb: np.ndarray | None = None
    theory_error_nb: np.ndarray | None = None
    y: Axis | None = None
    asymmetry_about: float | None = None
    _fluctuations: dict[str, np.ndarray] | None = field(default=None, repr=False)
    _shown: Order | None = field(default=None, repr=False)
    kind = "COUNT"

    def at(self, order: Order) -> "Histogram":
        """The same histogram, with `order` as the one that other libraries and its own methods see."""
        return dataclasses.replace(self, _shown=self._order(order))

    def _order(self, order: Order | None) -> Order:
        return super()._order(order or self._shown)

    @property
    def axes(self) -> tuple[Axis, ...]:
        """One for each observable."""
        x = Axis(self.observable, self.unit, self.log, self.edges)
        return (x,) if self.y is None else (x, self.y)

    def _bins(self) -> Iterator[tuple[Axis, np.ndarray]]:
        """Each axis, and the place along it of each row of a table."""
        return zip(self.axes, np.indices(self.nlo_nb.shape).reshape(len(self.axes), -1), strict=True)

    def values(self) -> np.ndarray:
        """The cross section in each bin, in nb."""
        return self._measured(None).value.copy()

    def variances(self) -> np.ndarray:
        """The squares of its errors, in nb²."""
        return self._measured(None).error ** 2

    def counts(self) -> np.ndarray:
        """The number of events of equal weight that would give each bin its error."""
        variances = self.variances()
        return self.values() ** 2 / np.where(variances > 0, variances, np.inf)

    def covariance(self, order: Order | None = None) -> np.ndarray:
        """The covariance between the bins, in nb². Those of two observables are numbered as by `ravel`."""
        rows, rest = self._correlated(order)
        return rows.T @ rows + np.diag(rest)

    def asymmetry(self, about: float | None = None, order: Order | None = None) -> Measured:
        """(σ_above − σ_below)/(σ_above + σ_below) and its error, with the correlations between the bins.

        Parameters
        ----------
        about : float, optional
            The edge between the two sides, in GeV or radians. By default `asymmetry_about`, or else 0.
            With two observables it is an edge of the first, and each bin of the second has its asymmetry.
        order : {"born", "nlo", "resummed"}, optional
            By default the highest.

        Examples
        --------
        >>> import radcorr
        >>> bins, cuts = {"cos_theta_1": [-1, 0, 1]}, {"pair_mass.min": 0.95}
        >>> result = radcorr.cross_section("annihilation", sqrt_s=1, cuts=cuts, histograms=bins)
        >>> value, error = result.histograms["cos_theta_1"].asymmetry()
        >>> print(f"{value:.2f}")
        0.04
        """
        split = inner_edge(self.edges, (self.asymmetry_about or 0) if about is None else about, "about")
        signs = np.where(np.arange(len(self.edges) - 1) < split, -1.0, 1.0)[:, None]
        values = self._measured(order).value.reshape(len(signs), -1)
        rows, rest = self._correlated(order)
        with np.errstate(divide="ignore", invalid="ignore"):
            value = (signs * values).sum(axis=0) / values.sum(axis=0)
            slopes = (signs - value) / values.sum(axis=0)
        variance = ((rows.reshape(-1, *values.shape) * slopes).sum(axis=1) ** 2).sum(axis=0)
        error = np.sqrt(variance + (rest.reshape(values.shape) * slopes**2).sum(axis=0))
        return Measured(value.item(), error.item()) if self.y is None else Measured(value, error)

    def _to_uhi_(self) -> dict[str, Any]:
        """UHI's form for exchange."""
        plain = {"type": "variable", "underflow": False, "overflow": False, "circular": False}
        axes = [plain | {"edges": a.edges, "metadata": {"name": a.name, "label": a.label}} for a in self.axes]
        storage = {"type": "weighted", "values": self.values(), "variances": self.variances()}
        return {"uhi_schema": 1, "axes": axes, "storage": storage, "metadata": {"label": "σ [nb]"}}

    def _to_boost_histogram_(self) -> Any:
        """Only boost-histogram calls it."""
        from boost_histogram.serialization import from_uhi

        return from_uhi(self._to_uhi_())


def inner_edge(edges: np.ndarray, value: float, name: str) -> int:
    """Which edge `value` is."""
    if not isinstance(value, int | float):
        raise InputError(f"{name} must be a number, not {value!r:.60}")
    nearest = int(np.abs(edges - value).argmin())
    if not 0 < nearest < len(edges) - 1 or not abs(edges[nearest] - value) <= 1e-6 * np.diff(edges).min():
        raise InputError(
            f"{name} must be an edge between two bins, from {edges[0]:.6g} to {edges[-1]:.6g}, "
            f"not {value:.6g}"
        )
    return nearest

"""What a total and a histogram share: a value at each order, with errors that are correlated."""

from typing import Generic, Literal, NamedTuple, TypeVar, get_args

import numpy as np

from coding.errors import InputError

Order = Literal["born", "nlo", "resummed"]
ORDERS: tuple[Order, ...] = get_args(Order)
_Number = TypeVar("_Number", bound=float | np.ndarray)
FIELDS = (*(f"{order}{ending}_nb" for order in ORDERS for ending in ("", "_error")), "theory_error_nb")


class Measured(NamedTuple, Generic[_Number]):
    """A number or an array, and its standard deviation."""

    value: _Number
    error: _Number


class Orders:
    """`_fluctuations` has, for each sampled order, rows F whose product FᵀF is the covariance."""

    _fluctuations: dict[str, np.ndarray] | None

    @property
    def orders(self) -> tuple[Order, ...]:
        """Those that were computed, from "born" to the highest."""
        return tuple(order for order in ORDERS if getattr(self, f"{order}_nb") is not None)

    def _order(self, order: Order | None) -> Order:
        if order is not None and order not in self.orders:
            raise InputError(f"order must be one of {', '.join(self.orders)} here, not {order!r:.60}")
        return order or self.orders[-1]

    def _measured(self, order: Order | None) -> Measured:
        order = self._order(order)
        return Measured(getattr(self, f"{order}_nb"), getattr(self, f"{order}_error_nb"))

    def _correlated(self, order: Order | None) -> tuple[np.ndarray, np.ndarray]:
        """The rows F, and the variance beyond them, which is that of quadrature and rounding."""
        if self._fluctuations is None:
            raise InputError(
                "this result was saved without its covariance; run it again, and save it as .json"
            )
        variances = np.ravel(self._measured(order).error) ** 2
        count = max(map(len, self._fluctuations.values()), default=0)
        rows = self._fluctuations.get(self._order(order), np.zeros((count, len(variances))))
        return rows, (variances - (rows**2).sum(axis=0)).clip(0)

    def ratio_to_born(self, order: Order | None = None) -> Measured:
        """σ/σ_Born and its own error, at the highest order by default. It is NaN where σ_Born is 0.

        Examples
        --------
        >>> import radcorr
        >>> result = radcorr.cross_section("muone", beam_energy=150, cuts={"energy_2.min": 1}, progress=False)
        >>> print(f"{result.ratio_to_born().value:.2f}")
        1.06
        """
        return self._ratio(self._order(order), "born")

    def _ratio(self, order: Order, lower: Order) -> Measured:
        (value, error), (base, base_error) = self._measured(order), self._measured(lower)
        base, rows = np.where(base, base, np.nan), self._fluctuations or {}
        shared = base_error**2 if order == lower else 0.0
        if order != lower and rows.keys() >= {lower, order}:
            shared = (rows[lower] * rows[order]).sum(axis=0).reshape(base.shape)
        ratio = value / base
        spread = np.sqrt(np.maximum(error**2 - 2 * ratio * shared + (ratio * base_error) ** 2, 0)) / abs(base)
        return Measured(ratio, spread) if base.ndim else Measured(float(ratio), float(spread))

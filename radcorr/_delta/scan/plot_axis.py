"""A quantity as a plot shows it: its symbol, and for a scanned one the user's unit and a scale."""

import dataclasses
from typing import Any

import numpy as np

from radcorr._core.constants import Constants
from radcorr._core.units import unit_size, unit_symbol
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.quantities import column_of
from radcorr._delta.setup import CORRECTIONS
from radcorr._io.plot_labels import outgoing_subscripts

_SYMBOLS = {
    "sqrt_s": r"\sqrt{s}",
    "energy": "E",
    "beam_energy": r"E_\mathrm{beam}",
    "theta": r"\theta_\mathrm{CM}",
    "t": "t",
    "Q2": "Q^2",
    "epsilon": r"\varepsilon",
    **{name: rf"\delta_\mathrm{{{name}}}" for name in CORRECTIONS},
    "total": r"\delta",
    "born_asymmetry": "A_0",
    "asymmetry": "A",
    "asymmetry_correction": "A/A_0 - 1",
    "soft_cut": r"\Delta",
    "born": r"d\sigma_0/d\Omega",
    "cross_section": r"d\sigma/d\Omega",
    "born_dt": r"d\sigma_0/dt",
    "dsigma_dt": r"d\sigma/dt",
    "error": r"\mathrm{error\ of}\ \delta",
    "born_error": r"\mathrm{relative\ error\ of}\ d\sigma_0/d\Omega",
}
_LAB_SYMBOLS = {
    "energy": r"E_{<>}^\mathrm{lab}",
    "theta": r"\theta_{<>}^\mathrm{lab}",
    "born": r"d\sigma_0/d\Omega_{<>}^\mathrm{lab}",
    "dsigma": r"d\sigma/d\Omega_{<>}^\mathrm{lab}",
}
_MASSES = {"me": "$m_e$", "mmu": r"$m_\mu$", "mtau": r"$m_\tau$"}


@dataclasses.dataclass(frozen=True)
class ScanAxis:
    symbol: str
    unit: str
    values: np.ndarray  # one for each point
    levels: np.ndarray  # the different values, in rising order

    @property
    def title(self) -> str:
        return f"{self.symbol} [{self.unit}]"

    @property
    def log(self) -> bool:
        """Whether the values spread more evenly on a logarithmic scale."""
        if len(self.levels) < 3 or self.levels[0] <= 0 or self.levels[-1] < 10 * self.levels[0]:
            return False
        low, middle, high = self.levels[0], np.median(self.levels), self.levels[-1]
        return bool(
            abs(np.log(middle / low) / np.log(high / low) - 0.5) < abs((middle - low) / (high - low) - 0.5)
        )

    def lay_along(self, axis: Any) -> None:
        """Give a matplotlib axis this title, scale and suitable ticks."""
        from matplotlib import ticker

        axis.set_label_text(self.title)
        if self.log:
            axis.axes.set(**{f"{axis.axis_name}scale": "log"})
            if self.levels[-1] < 300 * self.levels[0]:
                axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(ticker.NullFormatter())
        elif self.unit == "deg" and len(self.levels) and np.ptp(self.levels) > 100:
            axis.set_major_locator(ticker.MultipleLocator(30))

    def at(self, level: float) -> str:
        return f"{self.symbol} = {level:.6g}" + ("°" if self.unit == "deg" else f" {self.unit}")


def symbol_of(column: str, process: str) -> str:
    """Mathtext without its dollar signs. That of a quantity in the lab names the particle."""
    stem, _, leg = column.partition("_lab_")
    if not leg:
        return _SYMBOLS[column]
    return _LAB_SYMBOLS[stem].replace("<>", outgoing_subscripts(process)[int(leg) - 1])


def scanned_axis(name: str, values: np.ndarray, unit: str, constants: Constants, process: str) -> ScanAxis:
    kind = {**ENERGIES, **POINTS}[name]
    symbol = unit_symbol(unit, kind)
    mass = symbol.removesuffix("²")
    shown = values / float(unit_size(unit, kind, name, constants))
    return ScanAxis(
        f"${symbol_of(column_of(name), process)}$",
        symbol.replace(mass, _MASSES.get(mass, mass)),
        shown,
        np.unique(shown),
    )

"""Distributions at Born and NLO, each above its ratio."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from coding.errors import InputError
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import COLOURS, Look, plotted
from radcorr._io.plot_labels import label, process_label
from radcorr._xsec.observables import OBSERVABLES
from radcorr._xsec.output import header

if TYPE_CHECKING:
    from radcorr._xsec.result import CrossSection, Histogram

MOST_PANELS = 24
_BORN, _NLO = COLOURS[:2]


def check_panels(count: int) -> None:
    if not 1 <= count <= MOST_PANELS:
        raise InputError(f"a plot needs from 1 to {MOST_PANELS} histograms, and there are {count}")


def shown_edges(histogram: "Histogram") -> tuple[np.ndarray, str]:
    """The edges, in the unit that a reader expects."""
    if histogram.unit != "rad":
        return histogram.edges, histogram.unit
    return (
        (histogram.edges * 1e3, "mrad")
        if histogram.edges[-1] < 0.25
        else (np.degrees(histogram.edges), "deg")
    )


def _steps(axes: Any, edges: np.ndarray, values: np.ndarray, errors: np.ndarray, **style: Any) -> None:
    axes.stairs(values, edges, baseline=None, linewidth=1.4, **style)
    low, high = (np.repeat(values + sign * errors, 2) for sign in (-1, 1))
    axes.fill_between(np.repeat(edges, 2)[1:-1], low, high, color=style["color"], alpha=0.3, linewidth=0)


def _draw(panel: Any, name: str, histogram: "Histogram", order: str) -> None:
    top, bottom = panel.subplots(2, sharex=True, height_ratios=(2.4, 1))
    edges, unit = shown_edges(histogram)
    unit, widths = unit.replace("^2", "²"), np.diff(edges)
    born, nlo = histogram.born_nb / widths, histogram.nlo_nb / widths
    if born.any():
        _steps(top, edges, born, histogram.born_error_nb / widths, color=_BORN, label="Born", linestyle="--")
    _steps(top, edges, nlo, histogram.nlo_error_nb / widths, color=_NLO, label=order)
    sizes = np.abs(np.concatenate([born[born != 0], nlo[nlo != 0]]))
    if len(sizes) and sizes.max() > 30 * sizes.min():
        if nlo.min() < 0:  # a fixed order can be negative next to an edge of the Born term
            top.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(sizes.min())))
        else:
            top.set_yscale("log")
    symbol = OBSERVABLES[histogram.observable].label if histogram.observable in OBSERVABLES else label(name)
    top.set_ylabel(f"dσ/d{symbol if symbol.startswith('$') else 'x'} (nb{f'/{unit}' if unit else ''})")
    top.legend(title=None if name == histogram.observable else label(name))
    reference = np.where(born > 0, histogram.born_nb, np.nan)
    if born.any():
        _steps(bottom, edges, histogram.nlo_nb / reference, histogram.nlo_error_nb / reference, color=_NLO)
        bottom.axhline(1, color=_BORN, linestyle="--", linewidth=1)
    else:
        bottom.text(0.5, 0.5, "no Born term", ha="center", va="center", transform=bottom.transAxes)
        bottom.set_yticks([])
    if histogram.log:
        bottom.set_xscale(
            "log" if edges[0] > 0 else "symlog", **({} if edges[0] > 0 else {"linthresh": -edges[-1]})
        )
    bottom.set(
        xlim=edges[[0, -1]],
        xlabel=f"{symbol} ({unit})" if unit else symbol,
        ylabel="NLO/Born" if order == "NLO" else "",
    )


def plot_histograms(path: AnyPath, result: "CrossSection") -> None:
    count = len(result.histograms)
    check_panels(count)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    with plotted(path, Look(), header=header(result)) as canvas:
        figure = canvas.figure
        figure.set_size_inches(5.2 * columns, 0.3 + 4.4 * rows)
        causes = ", ".join(entry["cause"].replace("_", " ") for entry in result.warnings)
        title = f"{process_label(result.process)}, {result._conditions}"
        figure.suptitle(f"{title}\nWarning: {causes}" if causes else title, fontsize=10.5)
        panels = figure.subfigures(rows, columns, squeeze=False).ravel()
        for panel, (name, histogram) in zip(panels, result.histograms.items(), strict=False):
            _draw(panel, name, histogram, "leading order" if result.leading_order else "NLO")

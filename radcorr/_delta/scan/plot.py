"""Plots of δ: a curve for each energy, a curve for each part, or a map over the energy and the point."""

import dataclasses
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._delta.scan.header import caption
from radcorr._delta.scan.plot_axis import ScanAxis, scanned_axis, symbol_of
from radcorr._delta.scan.quantities import PARTS, UNITS, VERDICTS, Axes, chosen_columns, column_of
from radcorr._delta.scan.sample import spread
from radcorr._delta.setup import CORRECTIONS
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import COLOURS, Canvas, Look
from radcorr._io.plot_labels import process_label, with_unit

_MOST_PANELS = 6
_MOST_SHADED_CURVES = 30
_FEW_POINTS = 12
_DASHES = {"box": "-", "vertex": "--", "vacuum": ":", "soft": "-.", "total": "-"}


def _title(header: Mapping[str, Any], names: Collection[str]) -> str:
    """The process, and the settings that the quantities drawn depend on."""
    pieces = [process_label(header["process"])]
    if not set(names) <= {"box", "vertex"}:
        pieces.append(caption(header))
    if set(names) & {"box", "vertex", "soft"}:
        mass = header["photon_mass"]
        pieces.append("λ = " + ("$m_e$" if mass == header["constants"]["m_e"] else f"{float(mass):g} GeV"))
    doubts = ", ".join(
        warning["cause"].replace("_", " ") for warning in header["warnings"] if not header["only_sound"]
    )
    return ", ".join(pieces) + (f"\nNot valid everywhere: {doubts}" if doubts else "")


def _spans_decades(name: str, values: np.ndarray) -> bool:
    shown = values[np.isfinite(values)]
    can_be_negative = name in CORRECTIONS
    return not can_be_negative and shown.size > 0 and shown.min() > 0 and shown.max() > 30 * shown.min()


def _curve(panel: Any, x: ScanAxis, y: np.ndarray, chosen: np.ndarray, **style: Any) -> None:
    order = np.flatnonzero(chosen)[np.argsort(x.values[chosen], kind="stable")]
    if np.any((np.diff(x.values[order]) == 0) & (np.abs(np.diff(y[order])) > 0)):
        style |= {"linestyle": "none", "marker": "."}  # two branches, or two cuts
    elif np.isfinite(y[order]).sum() <= _FEW_POINTS:
        style |= {"marker": "o", "markersize": 3.5}
    panel.plot(x.values[order], y[order], **style)


def _family(canvas: Canvas, x: ScanAxis, by: ScanAxis, name: str, title: str, values: np.ndarray) -> None:
    from matplotlib import cm, colors

    (panel,) = canvas.panels()
    if len(by.levels) <= len(COLOURS):
        for level in by.levels:
            _curve(panel, x, values, by.values == level, label=by.at(level))
        if len(by.levels):
            panel.legend()
    else:
        scale = (colors.LogNorm if by.log else colors.Normalize)(by.levels[0], by.levels[-1])
        shades = cm.ScalarMappable(scale, "viridis")
        for level in by.levels[spread(len(by.levels), _MOST_SHADED_CURVES)]:
            _curve(panel, x, values, by.values == level, color=shades.to_rgba(level), linestyle="-")
        canvas.figure.colorbar(shades, ax=panel, label=by.title)
    x.lay_along(panel.xaxis)
    panel.set_ylabel(title)
    panel.set_yscale("log" if _spans_decades(name, values) else "linear")


def _parts(canvas: Canvas, x: ScanAxis, by: ScanAxis, columns: Mapping[str, np.ndarray]) -> None:
    levels = by.levels[spread(len(by.levels), _MOST_PANELS)]
    across = 2 if len(levels) == 4 else min(len(levels), 3)
    down = math.ceil(len(levels) / across)
    size: Any = {"size": (3.6 * across + 1, 3.1 * down + 0.7)} if across > 1 else {}
    shape = (1, len(levels)) if canvas.given else (down, across)
    panels = canvas.panels(*shape, sharey=True, **size)
    for panel, level in zip(panels, levels, strict=False):
        for name, colour in zip(PARTS, (*COLOURS[:4], "black"), strict=True):
            _curve(
                panel, x, columns[name], by.values == level, label=name, color=colour, linestyle=_DASHES[name]
            )
        x.lay_along(panel.xaxis)
        panel.set_title(by.at(level), loc="right", fontsize=10)
    for panel in panels[len(levels) :]:
        panel.remove()
    for panel in panels[::across]:
        panel.set_ylabel(r"$\delta$")
    if canvas.given:
        panels[0].legend()
    else:
        canvas.figure.legend(
            *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(PARTS)
        )


def _edges(axis: ScanAxis) -> np.ndarray:
    low, high = axis.levels[:-1], axis.levels[1:]
    return np.concatenate([low[:1], np.sqrt(low * high) if axis.log else (low + high) / 2, high[-1:]])


def _colouring(name: str, values: np.ndarray) -> dict[str, Any]:
    from matplotlib import colors

    if _spans_decades(name, values):
        return {"cmap": "viridis", "norm": colors.LogNorm()}
    shown = values[np.isfinite(values)]
    if shown.size and min(-shown.min(), shown.max()) > 0.2 * np.ptp(shown):
        return {"cmap": "RdBu_r", "norm": colors.CenteredNorm()}
    return {"cmap": "viridis"}


def _map(canvas: Canvas, x: ScanAxis, y: ScanAxis, name: str, title: str, values: np.ndarray) -> None:
    panel: Any = canvas.panels()[0]
    shape = len(y.levels), len(x.levels)
    if min(shape) > 1 and math.prod(shape) <= 2 * len(values):
        grid = np.full(shape, math.nan)
        grid[np.searchsorted(y.levels, y.values), np.searchsorted(x.levels, x.values)] = values
        drawn = panel.pcolormesh(_edges(x), _edges(y), grid, rasterized=True, **_colouring(name, values))
        panel.set_facecolor("0.85")  # shows through at marked points
    else:
        size = float(np.clip(2e4 / len(values), 2, 30))
        drawn = panel.scatter(
            x.values, y.values, size, values, lw=0, rasterized=True, **_colouring(name, values)
        )
    x.lay_along(panel.xaxis)
    y.lay_along(panel.yaxis)
    canvas.figure.colorbar(drawn, ax=panel, label=title)


@dataclasses.dataclass(frozen=True)
class DeltaPlot:
    """`kind` is energy, parts or map. `value` is the column to show. None chooses to suit the scan."""

    path: AnyPath
    kind: str | None = None
    value: str | None = None
    look: Look = dataclasses.field(default_factory=Look)

    def __post_init__(self) -> None:
        if self.kind not in (None, "energy", "parts", "map"):
            raise InputError(f"a plot's kind is energy, parts or map, not {self.kind!r:.40}")
        if self.value is not None:
            name, *more = chosen_columns(str(self.value), "--plot-value")
            if more or name in VERDICTS or self.kind == "parts":
                raise InputError("--plot-value takes one column of numbers, to draw by energy or as a map")
            object.__setattr__(self, "value", name)

    @property
    def names(self) -> list[str]:
        return [self.value] if self.value else list(PARTS)

    def draw(
        self,
        canvas: Canvas,
        header: Mapping[str, Any],
        columns: Mapping[str, np.ndarray],
        axes: Axes,
        units: Mapping[str, str],
        constants: Constants,
    ) -> None:
        placed = np.isfinite(columns[axes.energy]) & np.isfinite(columns[column_of(axes.point)])
        columns = {name: column[placed] for name, column in columns.items()}
        energy, point = (
            scanned_axis(name, columns[column_of(name)], units[name], constants, header["process"])
            for name in axes
        )
        name = self.value or "total"
        # Curves run along the point, unless the scan is mainly one of the energy.
        along_energy = len(point.levels) < len(energy.levels) and (
            len(point.levels) == 1 or len(point.levels) <= len(COLOURS) < len(energy.levels)
        )
        x, by = (energy, point) if along_energy else (point, energy)
        kind = self.kind
        if kind is None:
            only_one = len(by.levels) == 1 and not self.value
            kind = "parts" if only_one else "energy" if len(by.levels) <= len(COLOURS) else "map"
        canvas.title = _title(header, PARTS if kind == "parts" else [name])
        title = with_unit(symbol_of(name, header["process"]), UNITS[name])
        if kind == "energy" or not placed.any():
            _family(canvas, x, by, name, title, columns[name])
        elif kind == "parts":
            _parts(canvas, x, by, columns)
        else:
            _map(canvas, point, energy, name, title, columns[name])

"""Each distribution above its ratio to the Born term; or as a map, above a map of its errors."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from coding.errors import InputError
from radcorr._core.arguments import known_key
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import COLOURS, Canvas, Look, plotted
from radcorr._io.plot_labels import label, outgoing_subscripts, process_label, with_unit
from radcorr._xsec.histogram import Axis
from radcorr._xsec.observables import OBSERVABLES, unit_of
from radcorr._xsec.orders import Order
from radcorr._xsec.output import header
from radcorr._xsec.report import conditions, order_name, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from radcorr._xsec.result import CrossSection

MOST_PANELS = 24
_STYLES = {"born": (COLOURS[0], "--"), "nlo": (COLOURS[1], "-"), "resummed": (COLOURS[2], "-.")}
_IN_WORDS = ("acoplanarity", "acollinearity", "polar_acollinearity", "elastic_distance")  # no symbol is usual
_PANEL = (5.2, 4.4)  # inches
_LETTERS_PER_INCH = 12


def check_panels(count: int) -> None:
    if not 1 <= count <= MOST_PANELS:
        raise InputError(f"a plot needs from 1 to {MOST_PANELS} histograms, and there are {count}")


def _upright(name: str) -> str:
    plain = "".join(c if c.isascii() and c.isalnum() else r"\ " for c in name[:40])
    return rf"\mathrm{{{plain or 'x'}}}"


def _symbol(observable: str, process: str) -> str:
    """Mathtext."""
    if observable not in OBSERVABLES:
        return _upright(observable)
    first, second = outgoing_subscripts(process)
    return OBSERVABLES[observable].symbol.replace("#1", first).replace("#2", second)


def _cuts(result: "CrossSection") -> Iterator[tuple[str, int]]:
    """Each cut in mathtext, and about how many letters wide it is."""
    for name, bounds in result.settings["cuts"].items():
        if name == "functions":
            text = f"{len(bounds)} function{'s' * (len(bounds) > 1)} of the momenta"
            yield text, len(text)
            continue
        own = result.settings.get("observables", {})
        unit = own[name]["unit"] if name in own else unit_of(OBSERVABLES[name].kind)
        in_words = name in own or name in _IN_WORDS
        values, unit = shown(list(bounds.values()), unit)
        unit = "°" if unit == "deg" else f" {unit.replace('^2', '²')}".rstrip()
        ends = {side: f"{value:.5g}".replace("-", "−") for side, value in zip(bounds, values, strict=True)}
        symbol = _upright(name) if in_words else _symbol(name, result.process)
        if len(ends) == 2:
            text = f"{ends['min']}{unit * (unit == '°')} < ${symbol}$ < {ends['max']}{unit}"
        else:
            text = f"${symbol}$ {'>' if 'min' in ends else '<'} {ends.get('min') or ends['max']}{unit}"
        yield text, len(text) - len(symbol) + (len(name) if in_words else 1)


def _title(result: "CrossSection", empty: list[str], inches: float) -> str:
    heading = [process_label(result.process), *conditions(result.settings).split(", ")]
    groups = [[(words, len(words)) for words in heading], list(_cuts(result))]
    if causes := ", ".join(entry["cause"].replace("_", " ") for entry in result.warnings):
        groups.append([(f"Warning: {causes}", 0)])
    if empty:
        groups.append([(label(f"No events in {', '.join(empty)}"[:80]), 0)])
    lines: list[list[str]] = []
    for group in groups:
        room = -1.0
        for text, letters in group:
            if letters > room:
                lines.append([])
                room = inches * _LETTERS_PER_INCH
            lines[-1].append(text)
            room -= letters + 2
    return "\n".join(", ".join(line) for line in lines)


def _scale(panel: Any, name: str, axis: Axis, edges: np.ndarray) -> None:
    set_scale = getattr(panel, f"set_{name}scale")
    if axis.log and edges[0] > 0:
        set_scale("log")
    elif axis.log:
        set_scale("symlog", linthresh=-edges[-1])
    panel.set(**{f"{name}lim": edges[[0, -1]]})


def _per(*units: str) -> str:
    units = tuple(unit.replace("^2", "²") for unit in units if unit)
    if len(units) == 2 and units[0] == units[1]:
        units = (f"{units[0]}²".replace("²²", "⁴"),)
    return "nb" + ("" if not units else f"/{units[0]}" if len(units) == 1 else f"/({' '.join(units)})")


class _Drawing:
    """One histogram."""

    def __init__(self, result: "CrossSection", name: str) -> None:
        self._result, self._h = result, result.histograms[name]
        self._edges, self._units = zip(*(shown(axis.edges, axis.unit) for axis in self._h.axes), strict=True)
        self._symbols = [
            _symbol(axis.name or (name if self._h.y is None else letter), result.process)
            for axis, letter in zip(self._h.axes, "xy", strict=False)
        ]
        self._filled = [order for order in self._h.orders if self._h._measured(order).value.any()]
        self._note = label(name) if self._h.y is None and self._h.axes[0].name not in ("", name) else None

    def _label(self, index: int) -> str:
        name = self._h.axes[index].observable
        words = f"{name.replace('_', ' ').capitalize()} " if name in _IN_WORDS else ""
        return words + with_unit(self._symbols[index], self._units[index])

    @property
    def _differentials(self) -> str:
        wrapped = (f"({symbol})" if symbol.startswith(r"\mathrm") else symbol for symbol in self._symbols)
        return r"\,".join(rf"\mathrm{{d}}{symbol}" for symbol in wrapped)

    @property
    def _reference(self) -> Order | None:
        """The lowest order that fills most of the bins which the highest does."""
        counts = {order: np.count_nonzero(self._h._measured(order).value) for order in self._filled}
        return next((order for order in self._filled[:-1] if 2 * counts[order] > max(counts.values())), None)

    @property
    def has_second_panel(self) -> bool:
        return bool(self._reference if self._h.y is None else self._filled)

    def _curve(
        self, panel: Any, order: Order, values: np.ndarray, errors: np.ndarray, unit: np.ndarray
    ) -> None:
        """Bars show the sampling's error, and a band the theory's. `unit` divides the latter."""
        edges, (colour, dashes) = self._edges[0], _STYLES[order]
        name = order_name(self._result, order)
        name = "leading order" if name == "LO" else name
        panel.stairs(values, edges, baseline=None, color=colour, linestyle=dashes, linewidth=1.3, label=name)
        middles = (
            np.sign(edges[0]) * np.sqrt(edges[1:] * edges[:-1])
            if self._h.log
            else (edges[1:] + edges[:-1]) / 2
        )
        panel.errorbar(middles, values, errors, fmt="none", ecolor=colour, elinewidth=1, capsize=1.5)
        if order == "resummed" and self._h.theory_error_nb is not None:
            low, high = (np.repeat(values + sign * self._h.theory_error_nb / unit, 2) for sign in (-1, 1))
            band = {"color": colour, "alpha": 0.25, "linewidth": 0, "label": "theory error"}
            panel.fill_between(np.repeat(edges, 2)[1:-1], low, high, **band)

    def _distribution(self, top: Any) -> None:
        widths, found = np.diff(self._edges[0]), []
        for order in self._filled or self._h.orders[-1:]:
            values, errors = np.divide(self._h._measured(order), widths)
            self._curve(top, order, values, errors, widths)
            found.extend(values[values != 0])
        if found and np.abs(found).max() > 30 * (least := np.abs(found).min()):
            if min(found) < 0:  # a fixed order can be negative next to an edge of the Born term
                top.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(least)))
            else:
                top.set_yscale("log")
        top.set_ylabel(with_unit(rf"\mathrm{{d}}\sigma/{self._differentials}", _per(*self._units)))
        top.legend(title=self._note)

    def _ratios(self, bottom: Any) -> None:
        reference = self._reference or "born"
        base = np.abs(self._h._measured(reference).value)
        above = self._h.orders[self._h.orders.index(reference) + 1 :]
        for order in above:
            self._curve(bottom, order, *self._h._ratio(order, reference), np.where(base, base, np.nan))
        bottom.axhline(1, color=_STYLES[reference][0], linestyle=_STYLES[reference][1], linewidth=1)
        first, second = (order_name(self._result, order) for order in (above[0], reference))
        bottom.set_ylabel(f"{first}/{second}" if len(above) == 1 else f"Ratio to {second}")

    def _map(self, panel: Any, values: np.ndarray, title: str, colours: str) -> None:
        from matplotlib.colors import LogNorm, SymLogNorm

        sizes, norm = np.abs(values[np.isfinite(values) & (values != 0)]), None
        if len(sizes) and sizes.max() > 30 * sizes.min():
            norm = SymLogNorm(np.quantile(sizes, 0.2)) if np.nanmin(values) < 0 else LogNorm()
        mesh = panel.pcolormesh(
            *self._edges, np.ma.masked_equal(values, 0).T, norm=norm, cmap=colours, rasterized=True
        )
        panel.figure.colorbar(mesh, ax=panel, label=title)
        panel.set_ylabel(self._label(1))
        _scale(panel, "y", self._h.axes[1], self._edges[1])

    def draw(self, panels: list[Any]) -> None:
        if self._h.y is None:
            self._distribution(panels[0])
            for bottom in panels[1:]:
                self._ratios(bottom)
        else:
            values, errors = self._h._measured(None)
            density = rf"\mathrm{{d}}^2\sigma/{self._differentials}"
            title = f"{order_name(self._result, self._h.orders[-1])} {with_unit(density, _per(*self._units))}"
            self._map(panels[0], values / np.outer(*map(np.diff, self._edges)), title, "viridis")
            for bottom in panels[1:]:
                self._map(
                    bottom, errors / np.abs(np.where(values, values, np.nan)), "Relative error", "magma_r"
                )
        for panel in panels:
            _scale(panel, "x", self._h.axes[0], self._edges[0])
        panels[-1].set_xlabel(self._label(0))


def _new_panels(canvas: Canvas, drawings: list[_Drawing], maps: list[bool]) -> Iterator[list[Any]]:
    """In rows of at most three, none with a gap."""
    rows = np.array_split(np.arange(len(drawings)), math.ceil(len(drawings) / 3))
    canvas.figure.set_size_inches(canvas.look.size or (_PANEL[0] * len(rows[0]), 0.6 + _PANEL[1] * len(rows)))
    for row, band in zip(rows, canvas.figure.subfigures(len(rows), squeeze=False).flat, strict=True):
        for i, place in zip(row, band.subfigures(1, len(row), squeeze=False).flat, strict=True):
            heights = ((1.6 if maps[i] else 2.4), 1)[: 1 + drawings[i].has_second_panel]
            yield list(place.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False).flat)


def _given_panels(given: list[Any], drawings: list[_Drawing]) -> Iterator[list[Any]]:
    """One for each histogram, or its second panel too."""
    sizes = [1 + (drawing.has_second_panel and len(given) > len(drawings)) for drawing in drawings]
    if len(given) != sum(sizes):
        most = sum(1 + drawing.has_second_panel for drawing in drawings)
        choice = f", or {most} with the ratios" if most > len(drawings) else ""
        raise InputError(f"this plot needs {len(drawings)} axes{choice}, not {len(given)}")
    for stop, size in zip(np.cumsum(sizes), sizes, strict=True):
        yield given[stop - size : stop]


def plot_histograms(
    result: "CrossSection", path: AnyPath | None, names: Any, look: Look, axes: Any
) -> "Figure":
    names = result.histograms if names is None else names if isinstance(names, list | tuple) else [names]
    check_panels(len(names) if result.histograms else 0)
    names = [known_key(str(name), result.histograms, "histogram") for name in names]
    empty = [name for name in names if not result.histograms[name].values().any()]
    if axes is None:
        names = [name for name in names if name not in empty] or names
    drawings = [_Drawing(result, name) for name in names]
    with plotted(path, look, axes, header(result)) as canvas:
        maps = [result.histograms[name].y is not None for name in names]
        groups = list(
            _given_panels(canvas.given, drawings) if canvas.given else _new_panels(canvas, drawings, maps)
        )
        for drawing, panels in zip(drawings, groups, strict=True):
            drawing.draw(panels)
        canvas.main = [panels[0] for panels in groups]
        for panel in (panel for panels in groups for panel in panels[1:] if look.xlim and canvas.given):
            panel.set_xlim(look.xlim)
        share = canvas.given[0].get_position().width if canvas.given else 1
        canvas.title = _title(result, empty, share * canvas.figure.get_figwidth())
    return canvas.figure

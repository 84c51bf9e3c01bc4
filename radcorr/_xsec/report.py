"""A cross section in words and tables: for a terminal, a notebook and a plot's title."""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from radcorr._io.notebook import html_table
from radcorr._xsec.histogram import Axis, Histogram
from radcorr._xsec.notation import with_error
from radcorr._xsec.orders import Measured, Order

if TYPE_CHECKING:
    from radcorr._xsec.result import CrossSection


def shown(values: Any, unit: str) -> tuple[np.ndarray, str]:
    """In the unit that a reader expects."""
    values = np.asarray(values)
    if unit != "rad":
        return values, unit
    choices = [(values * 1e3, "mrad"), (np.degrees(values), "deg")]
    # Ends that are round numbers show which unit was typed.
    return min(
        choices if np.abs(values).max() < 0.25 else choices[::-1],
        key=lambda choice: any(abs(x - float(f"{x:.4g}")) > 1e-9 * abs(x) for x in choice[0].flat[[0, -1]]),
    )


def _angle(radians: float) -> str:
    [value], unit = shown([radians], "rad")
    return f"{value:.6g} {unit}"


def conditions(settings: dict[str, Any]) -> str:
    """The beams and the detector."""
    energy = settings.get("beam_energy")
    if isinstance(energy, list):
        words = ["{:.6g} GeV on {:.6g} GeV".format(*energy)]
    else:
        words = [f"{energy:.6g} GeV on a fixed target" if energy else f"√s = {settings['sqrt_s']:.6g} GeV"]
    if spreads := settings.get("beam_spread"):
        scale, unit = (1, "GeV") if max(spreads) >= 1 else (1e3, "MeV")
        sizes = dict.fromkeys(f"{scale * x:.4g}" for x in spreads[: 1 + bool(spreads[1])])
        words.append(f"spread {' and '.join(sizes)} {unit}")
    if "crossing_angle" in settings:
        words.append(f"crossing at {_angle(settings['crossing_angle'])}")
    if helicities := [
        f"{settings[key]} of beam {key[-1]}" for key in settings if key.startswith("polarisation")
    ]:
        words.append(f"helicity {' and '.join(helicities)}")
    if settings.get("weak"):
        words.append("with the Z")
    if "dress" in settings:
        words.append(f"dressed within {_angle(settings['dress'])}")
    return ", ".join([*words, f"cuts in the {'lab' if settings['frame'] == 'lab' else 'CM'} frame"])


def order_name(result: "CrossSection", order: Order) -> str:
    return {"born": "Born", "nlo": "LO" if result.leading_order else "NLO", "resummed": "Resummed"}[order]


def _cells(measured: Measured, like: float = 0.0) -> list[str]:
    """Empty where there is no value."""
    pairs = zip(*map(np.ravel, measured), strict=True)
    return [with_error(value, error, like) if np.isfinite(value) else "" for value, error in pairs]


def _asymmetry_rows(result: "CrossSection") -> list[tuple[str, str]]:
    rows = []
    if result._spin_asymmetries is not None:
        titles = [f"Spin asymmetry, {order_name(result, order)}" for order in result.orders[:2]]
        titles.append("Its relative correction")
        for title, measured in zip(titles, result.spin_asymmetry(), strict=True):
            rows.append((title, _cells(measured)[0]))
    for name, by_order in result.asymmetries.items():
        y = result.histograms[name].y
        places = [""] if y is None else [f", {y.observable} {a:.6g} to {b:.6g}" for a, b in y]
        cells = {order_name(result, order): _cells(pair, like=1) for order, pair in by_order.items()}
        for (i, place), order in itertools.product(enumerate(places), cells):
            rows.append((f"Asymmetry in {ascii(name)[1:-1]}{place}, {order}", cells[order][i]))
    return [(title, text) for title, text in rows if text]


def _total_rows(result: "CrossSection") -> Iterator[tuple[str, str]]:
    for order in result.orders:
        yield order_name(result, order), f"{with_error(*result._measured(order), like=result.nlo_nb)} nb"
    if result.theory_error_nb is not None:
        yield "Theory error", f"{result.theory_error_nb:.2g} nb"
    for order in () if result.leading_order else result.orders[1:]:
        yield f"{order_name(result, order)}/Born", with_error(*result.ratio_to_born(order))


def _bin_columns(result: "CrossSection", name: str) -> dict[str, list[str]]:
    columns, h = {}, result.histograms[name]
    for prefix, (axis, bins) in zip(("", "y "), h._bins(), strict=False):
        edges = shown(axis.edges, axis.unit)[0]
        columns[f"{prefix}from"] = [f"{edge:.6g}" for edge in edges[bins]]
        columns[f"{prefix}to"] = [f"{edge:.6g}" for edge in edges[bins + 1]]
    for order in h.orders:
        columns[f"{order_name(result, order)} (nb)"] = _cells(h._measured(order), like=result.nlo_nb)
    if h.theory_error_nb is not None:
        columns["Theory error (nb)"] = [f"{error:.2g}" for error in h.theory_error_nb.flat]
    if h.born_nb.any():
        columns[f"{order_name(result, h.orders[-1])}/Born"] = _cells(h.ratio_to_born())
    if result._spin_asymmetries is not None:
        columns["Spin asymmetry"], columns["Correction"] = map(_cells, result.spin_asymmetry(name)[1:])
    return columns


def _heading(name: str, h: Histogram) -> str:
    def with_unit(title: str, axis: Axis) -> str:
        return f"{title} ({shown(axis.edges, axis.unit)[1]})" if axis.unit else title

    if h.y is None:
        return with_unit(ascii(name)[1:-1], h.axes[0])
    return f"{ascii(name)[1:-1]}: " + ", y = ".join(with_unit(axis.observable, axis) for axis in h.axes)


def _aligned(cells: list[str]) -> list[str]:
    width = max(9, *map(len, cells))
    return [cell.rjust(width) for cell in cells]


def as_text(result: "CrossSection", with_bins: bool) -> str:
    lines = [f"{result.process}, {conditions(result.settings)}"]
    for rows in (list(_total_rows(result)), _asymmetry_rows(result)):
        width = max([8, *(len(title) for title, _ in rows)])
        lines += [f"{title:{width}}  {text}" for title, text in rows]
    if result.leading_order:
        idle = "" if result.settings.get("vacuum") == "running" else "; vacuum has no effect"
        lines.append(f"This is leading order, since the cuts ask for a photon{idle}.")
    for name, h in result.histograms.items() if with_bins else ():
        columns = [_aligned([heading, *cells]) for heading, cells in _bin_columns(result, name).items()]
        lines += ["", _heading(name, h), *("   ".join(row).rstrip() for row in zip(*columns, strict=True))]
    return "\n".join(lines)


def as_html(result: "CrossSection") -> str:
    titles, texts = zip(*_total_rows(result), *_asymmetry_rows(result), strict=True)
    caption = f"{result.process}, {conditions(result.settings)}"
    notes = [entry["message"] for entry in result.warnings]
    return html_table(caption, {"": titles, "Value": texts}, notes) + "".join(
        html_table(_heading(name, h), _bin_columns(result, name)) for name, h in result.histograms.items()
    )

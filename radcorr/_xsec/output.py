"""A cross section and its histograms as CSV or JSON, and its events as NPZ."""

from typing import TYPE_CHECKING, Any

import numpy as np

from radcorr._core.progress import progress_bar
from radcorr._io.atomic import AnyPath, file_format
from radcorr._io.csv_file import write_csv
from radcorr._io.json_file import write_json
from radcorr._io.npz_file import npz_writer
from radcorr._io.provenance import provenance
from radcorr._xsec.histogram import Histogram
from radcorr._xsec.orders import FIELDS, Measured, Orders

if TYPE_CHECKING:
    from radcorr._xsec.result import CrossSection

FORMAT_VERSIONS = {"xsec": 3, "events": 2}
FORMATS = ("csv", "json")
EVENT_FORMATS = ("npz",)
UNITS = {"energy": "GeV", "angle": "rad", "cross_section": "nb"}


def _cross_sections(part: Orders) -> dict[str, Any]:
    return {name: getattr(part, name) for name in FIELDS if getattr(part, name) is not None}


def _with_errors(measured: dict[Any, Measured]) -> dict[str, Any]:
    return {
        key + end: x for key, pair in measured.items() for end, x in zip(("", "_error"), pair, strict=True)
    }


def _ratios(part: Orders) -> dict[str, Any]:
    return _with_errors({f"{order}_over_born": part.ratio_to_born(order) for order in part.orders[1:]})


def header(result: "CrossSection", kind: str = "xsec") -> dict[str, Any]:
    totals = _cross_sections(result)
    if kind == "xsec":
        totals |= _ratios(result)
        totals["asymmetries"] = {
            name: {"about": result.histograms[name].asymmetry_about, **_with_errors(by_order)}
            for name, by_order in result.asymmetries.items()
        }
        if result._spin_asymmetries is not None:
            bins = {name: _with_errors(result.spin_asymmetry(name)._asdict()) for name in result.histograms}
            totals["spin_asymmetry"] = _with_errors(result.spin_asymmetry()._asdict()) | {"histograms": bins}
    totals |= {name: getattr(result, name) for name in ("status", "points", "leading_order", "warnings")}
    return provenance(kind, FORMAT_VERSIONS[kind], result.constants, **result.settings, units=UNITS, **totals)


def _histogram_json(h: Histogram) -> dict[str, Any]:
    x, *y = map(vars, h.axes)
    return x | ({"y": y[0]} if y else {}) | _cross_sections(h) | _ratios(h)


def as_json(result: "CrossSection") -> dict[str, Any]:
    histograms = {name: _histogram_json(h) for name, h in result.histograms.items()}
    return header(result) | {"histograms": histograms, "covariance_factors_nb": result._joint_fluctuations()}


def _edge_columns(prefix: str, low: Any = np.nan, high: Any = np.nan, unit: str = "") -> dict[str, Any]:
    return {f"{prefix}low": low, f"{prefix}high": high, f"{prefix}unit": unit}


def _rows(result: "CrossSection") -> dict[str, Any]:
    """The total comes first, as a row with no edges; then a row for each bin."""
    total = {"histogram": "total", **_edge_columns(""), **_cross_sections(result), **_ratios(result)}
    total |= _edge_columns("y_") if any(h.y for h in result.histograms.values()) else {}
    columns = {key: [cell] for key, cell in total.items()}
    for name, h in result.histograms.items():
        own = {"histogram": name, **_edge_columns("y_"), **_cross_sections(h), **_ratios(h)}
        for prefix, (axis, bins) in zip(("", "y_"), h._bins(), strict=False):
            own |= _edge_columns(prefix, axis.edges[bins], axis.edges[bins + 1], axis.unit)
        for key, cells in columns.items():
            cells.append(np.resize(own.get(key, np.nan), h.nlo_nb.size))
    return {key: np.hstack(cells) for key, cells in columns.items()}


def write_cross_section(path: AnyPath, result: "CrossSection") -> None:
    if file_format(path, FORMATS) == "json":
        write_json(path, as_json(result))
    else:
        write_csv(path, _rows(result), header(result))


def write_events(path: AnyPath, result: "CrossSection", points: int) -> None:
    file_format(path, EVENT_FORMATS)
    blocks = result.events(points)
    about = header(result, "events") | {"event_points": int(points)}
    with npz_writer(path, about) as writer, progress_bar(points, "events") as bar:
        for block in blocks:
            writer.write(block)
            bar.update(block["group"].max(initial=bar.n) - bar.n)

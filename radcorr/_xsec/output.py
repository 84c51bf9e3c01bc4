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
_UNITS = {"energy": "GeV", "angle": "rad", "cross_section": "nb"}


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
    return provenance(
        kind, FORMAT_VERSIONS[kind], result.constants, **result.settings, units=_UNITS, **totals
    )


def _histogram_json(h: Histogram) -> dict[str, Any]:
    x, *y = map(vars, h.axes)
    return x | ({"y": y[0]} if y else {}) | _cross_sections(h) | _ratios(h)


def as_json(result: "CrossSection") -> dict[str, Any]:
    histograms = {name: _histogram_json(h) for name, h in result.histograms.items()}
    return header(result) | {"histograms": histograms, "covariance_factors_nb": result._joint_fluctuations()}


def _rows(result: "CrossSection") -> dict[str, Any]:
    """The total comes first, as a row with no edges; then a row for each bin."""
    histograms = result.histograms

    def edges(prefix: str, index: int) -> dict[str, Any]:
        lows, highs, units = [np.nan], [np.nan], [""]
        for h in histograms.values():
            axis, size = h.axes[index] if index < len(h.axes) else None, h.nlo_nb.size
            bins = np.indices(h.nlo_nb.shape)[index].ravel() if axis else None
            lows += list(axis.edges[:-1][bins]) if axis else [np.nan] * size
            highs += list(axis.edges[1:][bins]) if axis else [np.nan] * size
            units += [axis.unit if axis else ""] * size
        return {f"{prefix}low": np.array(lows), f"{prefix}high": np.array(highs), f"{prefix}unit": units}

    parts = [_cross_sections(part) | _ratios(part) for part in (result, *histograms.values())]
    return {
        "histogram": ["total", *(name for name, h in histograms.items() for _ in h.nlo_nb.flat)],
        **edges("", 0),
        **{
            key: np.hstack([np.ravel(part.get(key, part["nlo_nb"] * np.nan)) for part in parts])
            for key in parts[0]
        },
        **(edges("y_", 1) if any(h.y for h in histograms.values()) else {}),
    }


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

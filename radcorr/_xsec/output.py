"""A cross section and its histograms as CSV or JSON, and its events as NPZ."""

from typing import TYPE_CHECKING, Any

import numpy as np

from radcorr._core.progress import progress_bar
from radcorr._io.atomic import AnyPath, file_format
from radcorr._io.csv_file import write_csv
from radcorr._io.json_file import write_json
from radcorr._io.npz_file import npz_writer
from radcorr._io.provenance import provenance

if TYPE_CHECKING:
    from radcorr._xsec.result import CrossSection

FORMAT_VERSION = 2
FORMATS = ("csv", "json")
EVENT_FORMATS = ("npz",)
VALUES = ("born_nb", "born_error_nb", "nlo_nb", "nlo_error_nb")
_UNITS = {"energy": "GeV", "angle": "rad", "cross_section": "nb"}


def header(result: "CrossSection", kind: str = "xsec") -> dict[str, Any]:
    totals = {
        name: getattr(result, name) for name in (*VALUES, "status", "points", "leading_order", "warnings")
    }
    return provenance(kind, FORMAT_VERSION, result.constants, **result.settings, units=_UNITS, **totals)


def as_json(result: "CrossSection") -> dict[str, Any]:
    return header(result) | {"histograms": {name: vars(h) for name, h in result.histograms.items()}}


def _rows(result: "CrossSection") -> dict[str, Any]:
    """The total comes first, as a row with no edges; then a row for each bin."""
    histograms = result.histograms
    return {
        "histogram": ["total", *(name for name, h in histograms.items() for _ in h.nlo_nb)],
        "low": np.concatenate([[np.nan], *(h.edges[:-1] for h in histograms.values())]),
        "high": np.concatenate([[np.nan], *(h.edges[1:] for h in histograms.values())]),
        "unit": ["", *(h.unit for h in histograms.values() for _ in h.nlo_nb)],
        **{
            name: np.hstack([getattr(part, name) for part in (result, *histograms.values())])
            for name in VALUES
        },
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

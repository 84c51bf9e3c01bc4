"""A `CrossSection` from the content of its JSON or CSV file, of any version."""

import dataclasses
from typing import Any

import numpy as np

from radcorr._core.constants import as_constants
from radcorr._xsec.histogram import Axis
from radcorr._xsec.orders import FIELDS
from radcorr._xsec.result import CrossSection, split_tallies
from radcorr._xsec.spin_asymmetry import SpinAsymmetry

_NO_SETTINGS = {
    *("format", "format_version", "version", "units", "constants", "status", "points", "leading_order"),
    *("warnings", "histograms", "asymmetries", "spin_asymmetry", "covariance_factors_nb", *FIELDS),
}
_Parts = tuple[dict[str, np.ndarray], dict[str, list[Axis]]]


def _from_json(record: dict[str, Any]) -> _Parts:
    def axis(saved: dict[str, Any]) -> Axis:
        found = Axis(*(saved[field.name] for field in dataclasses.fields(Axis)))
        return dataclasses.replace(found, edges=np.array(found.edges, dtype=float))

    histograms = record["histograms"]
    parts = (record, *histograms.values())
    tallies = {
        key: np.hstack([np.ravel(p[key]) for p in parts if key in p]) for key in FIELDS if key in record
    }
    return tallies, {name: [axis(h), *([axis(h["y"])] if "y" in h else [])] for name, h in histograms.items()}


def _from_rows(record: dict[str, Any], columns: dict[str, np.ndarray]) -> _Parts:
    def axis(binning: dict[str, Any], prefix: str, rows: slice) -> Axis:
        edges = np.append(np.unique(columns[f"{prefix}low"][rows]), columns[f"{prefix}high"][rows].max())
        # The file does not say whether the bins are logarithmic.
        log = len(edges) > 2 and edges[0] * edges[-1] > 0 and np.ptp(edges[1:] / edges[:-1]) < 1e-9
        return Axis(binning["observable"], str(columns[f"{prefix}unit"][rows][0]), bool(log), edges)

    axes, start = {}, 1
    for name, x in record["binnings"].items():
        rows = slice(start, start := start + x["bins"] * x.get("y", {}).get("bins", 1))
        axes[name] = [axis(x, "", rows), *([axis(x["y"], "y_", rows)] if "y" in x else [])]
    if start != len(columns["histogram"]) or columns["histogram"][0] != "total":
        raise ValueError("rows are missing or out of order")
    tallies = {key: columns[key] for key in FIELDS if key in columns}
    return {key: t[:1] if np.isnan(t[1:]).all() else t for key, t in tallies.items()}, axes


def _spin_asymmetries(saved: dict[str, Any]) -> np.ndarray:
    parts = (saved, *saved["histograms"].values())
    return np.array(
        [
            [np.hstack([np.array(p[name + end], float).ravel() for p in parts]) for end in ("", "_error")]
            for name in SpinAsymmetry._fields
        ]
    )


def as_cross_section(record: dict[str, Any], columns: dict[str, np.ndarray]) -> CrossSection:
    tallies, axes = _from_rows(record, columns) if columns else _from_json(record)
    if not all(np.isfinite(tally).all() for tally in tallies.values()):
        raise ValueError("a number is missing")
    factors = record.get("covariance_factors_nb")
    fluctuations = factors and {order: np.array(rows, dtype=float) for order, rows in factors.items()}
    asymmetries = {name: saved["about"] for name, saved in record.get("asymmetries", {}).items()}
    return CrossSection(
        record["process"],
        **split_tallies(tallies, fluctuations, axes, asymmetries),
        status=record["status"],
        points=record["points"],
        settings={key: x for key, x in record.items() if key not in _NO_SETTINGS and "_over_born" not in key},
        constants=as_constants(record["constants"]),
        _source=None,
        _spin_asymmetries=_spin_asymmetries(record["spin_asymmetry"]) if "spin_asymmetry" in record else None,
        _warnings=tuple(record.get("warnings", ())),
    )

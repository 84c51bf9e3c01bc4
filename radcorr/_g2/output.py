"""Results of `radcorr g2` as JSON and CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from radcorr._core.constants import Constants
from radcorr._g2.result import Contribution
from radcorr._io.atomic import AnyPath, file_format
from radcorr._io.csv_file import write_csv
from radcorr._io.json_file import write_json
from radcorr._io.provenance import provenance

FORMATS = ("csv", "json")
VERSION = 1


def header(parts: Sequence[Contribution], constants: Constants, **settings: Any) -> dict[str, Any]:
    formulas = {
        part.name: {"unit": part.unit, "integrand": part.integrand, "heavy_limit": part.heavy_limit}
        for part in parts
    }
    return provenance("g2", VERSION, constants, lepton=parts[0].lepton, **settings, formulas=formulas)


def columns(parts: Sequence[Contribution]) -> dict[str, Any]:
    """One row for each boson and mass."""
    return {
        "boson": [part.name for part in parts for _ in range(np.size(part.a))],
        "mass_gev": np.hstack([part.mass for part in parts]),
        "a": np.hstack([part.a for part in parts]),
        "a_heavy": np.hstack([part.a_heavy for part in parts]),
    }


def document(parts: Sequence[Contribution], head: dict[str, Any], totals: dict[str, float]) -> dict[str, Any]:
    """The columns are lists, or plain values if there is one row."""
    table = columns(parts)
    if len(table["boson"]) == 1:
        table = {name: column[0] for name, column in table.items()}
    return {**totals, **table, **head}


def save(
    path: AnyPath, parts: Sequence[Contribution], head: dict[str, Any], totals: dict[str, float]
) -> None:
    if file_format(path, FORMATS) == "csv":
        write_csv(path, columns(parts), head)
    else:
        write_json(path, document(parts, head, totals))

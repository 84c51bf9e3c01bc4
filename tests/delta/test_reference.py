"""δ against tests/data/delta.csv, an independent calculation with explicit spinors."""

import csv
from pathlib import Path

import mpmath
import numpy as np
import pytest

import radcorr

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
PARTS = ("box", "vertex", "vacuum", "soft", "total")
with (Path(__file__).parents[1] / "data/delta.csv").open() as file:
    ROWS = list(csv.DictReader(file))
every_row = pytest.mark.parametrize("row", ROWS, ids=[" ".join(list(row.values())[:5]) for row in ROWS])


@every_row
def test_float64(row):
    result = radcorr.delta(
        row["process"],
        sqrt_s=float(row["sqrt_s_gev"]),
        theta=np.radians(float(row["theta_deg"])),
        soft_cut=float(row["soft_cut_gev"]),
        soft_frame=row["soft_frame"],
    )
    assert abs(result.born / float(row["born_nb_sr"]) - 1) <= result.born_error <= 1e-10
    for part in PARTS:
        assert abs(getattr(result, part) - float(row[part])) <= result.error <= 1e-11


@every_row
def test_25_digits(row):
    result = radcorr.delta(
        row["process"],
        sqrt_s=row["sqrt_s_gev"],
        theta=row["theta_deg"],
        degrees=True,
        soft_cut=row["soft_cut_gev"],
        soft_frame=row["soft_frame"],
        digits=25,
    )
    with mpmath.workdps(30):
        assert abs(result.born / mpmath.mpf(row["born_nb_sr"]) - 1) < 1e-19
        for part in PARTS:
            assert abs(getattr(result, part) - mpmath.mpf(row[part])) < 1e-19

import re
from pathlib import Path

import pytest

from figures.redraw import FIGURES, TABLES, output_of, table_text

TOP = Path(__file__).parents[1]


def words(text):
    return [
        float(word) if re.fullmatch(r"-?\d(\d*\.\d+|\.?\d*e[-+]\d+)", word) else word for word in text.split()
    ]


@pytest.mark.parametrize("name", TABLES)
def test_the_tables_are_up_to_date(name):
    saved, fresh = (TOP / "tables" / name).read_text(encoding="utf-8"), table_text(TABLES[name])
    # Another processor may round the last printed digit the other way.
    assert words(saved) == pytest.approx(words(fresh), rel=1.1e-7, abs=1.1e-8)


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_is_there_and_its_scan_runs(name):
    assert (TOP / "figures" / name).read_bytes().startswith(b"\x89PNG")
    assert len(output_of(FIGURES[name]).splitlines()) > 100

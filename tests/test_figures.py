import re
from pathlib import Path

import pytest
from PIL import Image

from figures.redraw import FIGURES, TABLES, output_of, table_text

TOP = Path(__file__).parents[1]
DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?|\de-\d+)")


@pytest.mark.parametrize("name", TABLES)
def test_the_tables_are_up_to_date(name):
    saved, fresh = (TOP / "tables" / name).read_text(encoding="utf-8"), table_text(TABLES[name])
    old, new = DECIMAL.split(saved), DECIMAL.split(fresh)
    assert [text.split() for text in old[::2]] == [text.split() for text in new[::2]]
    # Another processor may round the last printed digit the other way.
    assert list(map(float, old[1::2])) == pytest.approx(list(map(float, new[1::2])), rel=1.1e-7, abs=1.1e-8)


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_is_redrawn_with_the_settings_that_it_records(name, tmp_path):
    output_of(FIGURES[name], "--plot", str(tmp_path / name))
    with Image.open(TOP / "figures" / name) as saved, Image.open(tmp_path / name) as fresh:
        assert saved.info["Description"] == fresh.info["Description"]

import json

import pytest

from radcorr._core.generated import FOLDER, generated_text
from radcorr._derive.regenerate import GENERATORS

SLOW = {"helicity", "helicity_proton", "photons", "radiative_beams", "radiative_photons"}


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in GENERATORS]
)
def test_generated_file_is_current(name):
    stored = (FOLDER / f"{name}.json").read_text(encoding="utf-8")
    # The order of a table's keys follows that in which the process has met its symbols.
    assert json.loads(stored) == json.loads(generated_text(GENERATORS[name]())), (
        "run: python -m radcorr._derive.regenerate"
    )


def test_every_generated_file_has_a_generator():
    assert {path.stem for path in FOLDER.glob("*.json")} == set(GENERATORS)

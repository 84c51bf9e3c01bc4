"""A cross section outside its approximations says so, wherever it goes."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import radcorr
from radcorr._cli.main import main
from radcorr._xsec.notation import with_error
from tests.xsec.runs import EXAMPLES, run, run_card

TAUS = "e- e+ > tau- tau+"
GAP = {"vacuum": "all", "hadrons": radcorr.HadronicTable([0, 111], [0, 0.02])}


def causes(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, rel_error=0.05, **options)
    assert [str(warning.message) for warning in caught] == [entry["message"] for entry in result.warnings]
    return {entry["cause"] for entry in result.warnings}


@pytest.mark.parametrize(
    ("process", "sqrt_s", "options", "expected"),
    [
        (TAUS, 3.55387, {}, "coulomb"),
        (TAUS, 3.7, {"technical_cut": 1e-6}, ""),
        (TAUS, 10.58, {"cuts": {"pair_mass.max": 3.555}}, "leading_order coulomb"),
        ("annihilation", 91.1876, {}, "missing_z"),
        ("annihilation", 100, {"cuts": {"pair_mass": (85, 95)}}, "leading_order missing_z"),
        ("bhabha", 91.1876, {"cuts": {"t_1": (-1, -0.5), "energy_2.min": 20}}, ""),
        ("annihilation", 1.02, {"cuts": {"pair_mass.max": 1.0199999}}, "leading_order large_logarithm"),
        ("annihilation", 1.02, {"cuts": {"pair_mass.max": 1}}, "leading_order"),
        ("annihilation", 1.02, {"cuts": {"photon_energy.max": 1e-5}}, "large_logarithm"),
        ("annihilation", 3, GAP, "table_gap"),
    ],
)
def test_names_each_approximation_that_fails(process, sqrt_s, options, expected):
    assert causes(run, process, sqrt_s=sqrt_s, **options) == set(expected.split())


@pytest.mark.parametrize("card", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_the_example_cards_are_quiet(card):
    assert not causes(run_card, card, order="nlo")  # test_resummed.py runs the higher order


def test_every_output_says_that_it_is_leading_order(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.toml").write_text(
        'process = "annihilation"\nsqrt_s = 10.58\ncuts.photon_energy.min = "3 GeV"\n'
        "histograms.pair_mass = [1, 3, 5]"
    )
    main(
        ["xsec", "card.toml", "-o", "x.csv", "--plot", "x.svg", "--events", "x.npz", "--event-points", "999"]
    )
    printed = capsys.readouterr().out
    assert "leading order" in printed
    assert "vacuum has no effect" in printed
    assert "NLO" not in printed + "".join(
        line for line in (tmp_path / "x.svg").read_text().splitlines() if "<!--" in line
    )
    assert "<!-- leading order -->" in (tmp_path / "x.svg").read_text()
    main(["xsec", "card.toml", "--json"])
    with np.load("x.npz") as events:
        records = [capsys.readouterr().out, pd.read_csv("x.csv").provenance[0], str(events["provenance"])]
    for record in map(json.loads, records):
        assert record["leading_order"] is True
        assert [entry["cause"] for entry in record["warnings"]] == ["leading_order"]


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((1257834.2, 123), "1257830 ± 120"),
        ((1197861.08, 0.00012), "1197861.08000 ± 0.00012"),
        ((-2.5, 0.0996), "-2.50 ± 0.10"),
        ((1.23456e-7, 1.2e-10), "1.2346e-07 ± 0.0012e-07"),
        ((9.9e-5, 1.2e-7, 1.1e-4), "0.00009900 ± 0.00000012"),
        ((0, 0), "0"),
    ],
)
def test_one_notation_to_the_digits_of_the_error(numbers, text):
    assert with_error(*numbers) == text

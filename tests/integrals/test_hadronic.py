from fractions import Fraction

import pytest

from radcorr import HadronicTable, InputError, RadcorrWarning
from radcorr._integrals.hadronic_file import read_hadronic_table

EXPECTED = ([Fraction("-1.5"), Fraction("-0.1")], [Fraction("0.004"), Fraction("0.00077")])


def read(tmp_path, text):
    (tmp_path / "had.txt").write_text(text, encoding="utf-8")
    return read_hadronic_table(tmp_path / "had.txt")


@pytest.mark.parametrize(
    "text",
    [
        "q2,delta_alpha\n-1.5,0.004\n-0.1,0.00077\n",
        "Δα_had(q²);error;q² [MeV²]\n7,7E-4;1;-100000\n0,004;1;-1500000\n",
        "# t dalpha_had\n -0.1 7.7D-4\n -1.5 4D-3\n -1.5 4D-3\n",
        "# from a fit\n-1.5 0.004\n-0.1 0.00077\n",
        "-t [GeV^2],Re Δα_had,Im Δα_had\n1.5,0.004,0\n0.1,0.00077,0\n",
        "-1.5 0.004 # from a fit, 2024\n-0.1 0.00077\n",
        "q2,unit,delta_alpha\n-1.5,GeV^2,0.004 # a, b\n-1e5,MeV^2,0.00077\n",
        "sqrt_s,q2,delta_alpha\nn/a,-1.5,0.004\nn/a,-0.1,0.00077\n",
        "-1.5, 0.004\n-0.1, 0.00077\n",
        "-1,5\t0,004\n-0,1\t0,00077\n",
        "Fit of 2024\n\nQ2_GEV2,DELTA_ALPHA_HAD\n-1.5,0.004\n\n-0.1,0.00077",
    ],
)
def test_the_ways_to_write_one_table(tmp_path, text):
    assert read(tmp_path, text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("1 2 3\n4 5 6\n", "line 1: expected the headings"),
        ("x,delta_alpha\n1,0.1\n2,0.2\n", "line 1: no column.* q2"),
        ("sqrt_s,delta_alpha\n-1,0.1\n2,0.2\n", "line 2: sqrt_s is -1"),
        ("sqrt_s [GeV^2],delta_alpha\n1,0.1\n2,0.2\n", "line 1: sqrt_s: unknown unit"),
        ("q2 [GeV],delta_alpha\n1,0.1\n2,0.2\n", "line 1: q2: unknown unit"),
        ("q2,delta_alpha\n1,0.1\n", "at least two"),
        ("q2,delta_alpha\n1,0.1\n1,0.2\n", "line 3: .* another delta_alpha on line 2"),
        ("q2,delta_alpha\n1,275.0\n2,276\n", "line 2: .* unscaled"),
        ("q2,delta_alpha\n#DIV/0!,0.1\n2,0.2\n3,0.3\n", "line 2: q2 .*#DIV/0!"),
    ],
)
def test_bad_tables_name_the_line_and_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt_s,delta_alpha\n0.5,-0.001\n1.2,0.004\n",
        "sqrt(s) [MeV];Re(Δα_had)\n500;-0,001\n1200;0,004\n",
        "# E_cm dalpha_had(s)\n500MeV -1D-3\n1.2 4D-3\n",
        "$\\sqrt{s}$ [GeV],$\\Delta\\alpha_\\mathrm{had}$\n0.5,-0.001\n1.2,0.004\n",
    ],
)
def test_a_timelike_table_by_its_energy(tmp_path, text):
    assert read(tmp_path, text) == (
        [Fraction("0.25"), Fraction("1.44")],
        [Fraction("-0.001"), Fraction("0.004")],
    )


def test_a_positive_capital_q2_is_in_doubt(tmp_path):
    with pytest.warns(RadcorrWarning, match="name the column -q2"):
        assert read(tmp_path, "Q2,delta_alpha\n1,0.004\n2,0.005\n")[0] == [1, 2]


def test_the_record_of_a_table_tells_its_values_apart():
    first, second = (HadronicTable([-1, 0], [shift, 0]).record() for shift in (0.003, 0.004))
    assert first.pop("sha256") != second.pop("sha256")
    assert first == second == {"table": None, "rows": 2, "q2": [-1, 0]}

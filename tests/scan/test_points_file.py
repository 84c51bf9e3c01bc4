"""Reading --points, without computing anything."""

import contextlib
import warnings
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radcorr import Constants, InputError, RadcorrWarning
from radcorr._core.units import ENERGY, values
from radcorr._delta.scan import points

PLAIN = "beam_energy,theta,label\n150,20.5,Zürich 1\n0.16,0.001,007\n"
EXPECTED = {"beam_energy": [150, 0.16], "theta": [20.5, 0.001], "label": ["Zürich 1", "007"]}


def read(folder, content, use=None, digits=None):
    path = folder / "points.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    source = points.PointsFile(str(path), use, {}, Constants(), digits)
    (block,) = source.blocks(1000)
    for row, cause in block.problems.items():
        raise source.locate(block, row, cause)
    return (
        {name: array.astype(object if digits else float).tolist() for name, array in block.numbers.items()}
        | block.carried
        | block.settings
    )


VARIANTS = {
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")
    },
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "excel's hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "title": "Scan of theta at beam_energy 150,,\n,,\n\n" + PLAIN,
    "comments": "# theta scan\n" + PLAIN.replace("\n150", "\n# beam_energy, theta\n#1,2,x\n150"),
    "blank rows": PLAIN.replace("\n", ",,\n,,\n \n"),
    "repeated headings": PLAIN.replace("\n0.16", "\nbeam_energy,theta,label\n0.16"),
    "quoted": '"beam_energy","theta","label"\n"150" , "20,5" ,"Zürich 1"\n"0,16","0,001","007"\n',
    "units in headings": "Beam Energy (MEV), θ / °,label\n150000,20.5,Zürich 1\n160,1e-3,007\n",
    "units in names": "BEAM_ENERGY_MEV,theta_deg,label\n1.5D5,20.5,Zürich 1\n1.6d+2,1.0D-3,007\n",
    "units row": "beam_energy,theta,label\n[MeV],[deg],\n150000,20.5,Zürich 1\n160,.001,007\n",
    "units in cells": "beam_energy [TeV],theta,label\n150 GeV,20.5deg,Zürich 1\n160MeV,+0.001,007\n",
    "thousands": "beam_energy/MeV;theta;label\n150.000,0;20,5;Zürich 1\n160;0,001;007\n",
    "spaces": '# beam_energy [GeV] theta (deg) label\n150 GeV 20.5 "Zürich 1"\n 0.16 1D-3 007 # last\n',
    "aligned": "beam energy   theta   label\n150           20.5    Zürich 1\n0.16          0.001   007\n",
    "ruled": "beam_energy | theta | label\n---|---|---\n150 | 20.5 | Zürich 1\n0.16 | 0.001 | 007",
    "markdown": "|beam_energy|theta|label|\n|---|---|---|\n|150|20.5|Zürich 1|\n|0.16|0.001|007|",
    "notes": "beam_energy,label,theta # CM\n150,Zürich 1,20.5 # a note, and more\n0.16,007,0.001,# b\n",
    "notes after text": "beam_energy;theta;label\n150;20,5;Zürich 1 # a; b\n0,16;0,001;007\n",
    "notes and spaces": 'label beam_energy [GeV] theta\n"Zürich 1" 150 20.5 # a b\n007 0.16 1e-3#c\n',
    "latex": "$E_\\mathrm{beam}$ [GeV],$\\theta$ (deg),label\n150,20.5,Zürich 1\n0.16,0.001,007\n",
    "empty first column": "".join(f",{line}\n" for line in PLAIN.splitlines()),
}


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("exact_up_to", [0, 100], ids=["long", "short"])
def test_every_way_of_saving_gives_the_same_points(tmp_path, monkeypatch, name, exact_up_to):
    monkeypatch.setattr(points, "EXACT_UP_TO", exact_up_to)
    assert read(tmp_path, VARIANTS[name]) == EXPECTED


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("sqrt_s,unit,theta\n1020,MeV,60\n1.02,GeV,60\n1.02,,60", {"theta": 60}),
        ("sqrt_s,theta,units\n1020,60,MeV", {"theta": 60}),
        ("Einheit;sqrt_s;theta\n[MeV];1020;60", {"theta": 60}),
        ("sqrt_s unit theta unit\n1020 MeV 60 deg # note", {"theta": 60}),
        ("Run 5 (GeV)\nsqrt_s,theta,width [MeV]\n1.02,60,4", {"theta": 60}),
        ("# in MeV\nsqrt_s,theta\n1020MeV,60", {"theta": 60}),
        ("sqrt_s,,theta\n1020,MeV,60", {"theta": 60}),
        ("sqrt_s,t,t_unit,unit of sqrt(s)\n1020,-3e5,MeV^2,MeV", {"t": -0.3}),
        ("sqrt_s,theta,sigma,unit,flag\n1.02,60,3,nb,o", {"theta": 60}),
        ("sqrt(s) [GeV],cos_theta\n1.02,0.5", {"theta": 60}),
        ("SQRT(S) (MEV),cos(θ*)\n1020,-1", {"theta": 180}),
        ("s [GeV^2],$\\cos\\theta$\n1.0404,0", {"theta": 90}),
        ("sqrt_s,Q2\n1.02,0.3", {"t": -0.3}),
        ("sqrt_s,q2\n1.02,-0.3", {"t": -0.3}),
        ("sqrt_s,Q^2 [(MeV/c)^2]\n1.02,3e5", {"t": -0.3}),
        ("sqrt_s,Q² (GeV²/c²)\n1.02,0.3", {"t": -0.3}),
        ("-t,sqrt_s\n0.3,1.02", {"t": -0.3}),
        ("sqrt_s\t−t [GeV^{2}]\n1.02\t0.3", {"t": -0.3}),
        ("sqrt_s,|t|\n1.02,0.3", {"t": -0.3}),
        ("sqrt_s,s,theta,cos_theta,Q2\n1.02,a,60,b,c", {"theta": 60}),
    ],
)
@pytest.mark.parametrize("exact_up_to", [0, 100], ids=["long", "short"])
@pytest.mark.filterwarnings("error")
def test_columns_of_units_and_other_variables(tmp_path, monkeypatch, text, point, exact_up_to):
    monkeypatch.setattr(points, "EXACT_UP_TO", exact_up_to)
    columns = read(tmp_path, text)
    for name, value in {"sqrt_s": 1.02, **point}.items():
        assert columns[name] == [pytest.approx(value, rel=1e-15)] * len(columns["sqrt_s"])


def test_seconds_in_a_row_of_units_are_no_heading(tmp_path):
    (tmp_path / "p.csv").write_text("theta,time\nmrad,s\n5,10\n")
    options = {"sqrt_s": values("1", ENERGY, "sqrt_s")}
    assert (
        points.PointsFile(str(tmp_path / "p.csv"), None, options, Constants(), None).units["theta"] == "mrad"
    )


def test_a_cosine_keeps_all_its_digits(tmp_path):
    first, second = read(tmp_path, "sqrt_s,cos_theta\n1,-1\n1,0.6", digits=50)["theta"]
    assert first == 180
    with mpmath.workdps(60):
        assert abs(mpmath.cospi(mpmath.convert(second) / 180) * 5 - 3) < 1e-52


def test_a_code_page_is_read_with_a_warning(tmp_path):
    with pytest.warns(RadcorrWarning, match="Windows-1252"):
        assert read(tmp_path, PLAIN.encode("cp1252")) == EXPECTED


def test_with_digits_the_decimals_are_exact(tmp_path):
    assert read(tmp_path, PLAIN, digits=30)["beam_energy"] == [150, Fraction(16, 100)]


def test_use_picks_and_renames_columns(tmp_path):
    columns = read(tmp_path, "sqrt_s,E [MeV],angle,t\n1,500,20,-3\n", use="energy=E,theta=angle")
    assert columns == {"energy": [0.5], "theta": [20], "sqrt_s": ["1"], "t": ["-3"]}


def test_carried_names_never_replace_a_result(tmp_path):
    columns = read(tmp_path, "id,sqrt_s,theta,total,id,theta_err\n#1,1,20,a,b,c\n")
    assert list(columns.items())[2:] == [
        ("id", ["#1"]),
        ("input_total", ["a"]),
        ("id_5", ["b"]),
        ("theta_err", ["c"]),
    ]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("sqrt_s,theta,sofcut\n1,20,1\n", "does not set soft_cut"),
        ("process,sqrt_s,theta\nbhabha,1,20\n", "column 'process' is carried as text and sets nothing"),
        ("sqrt_s,theta,Vacuum,m_mu [MeV]\n1,20,off,100\n", "'Vacuum', 'm_mu .MeV.' are .* set nothing"),
        ("sqrt_s,theta,photon mass\n1,20,1\n", "sets nothing"),
        ("sqrt_s,theta,width,unit\n1,20,4,MeV\n", "'unit' sets no unit"),
        ("sqrt_s,unit,theta\n1,Megavolt,20\n", "'unit' sets no unit"),
        ("# all energies in MeV\nsqrt_s,theta\n1020,20\n", "MeV above the table is not applied to 'sqrt_s'"),
        ("Units: mrad\n\nsqrt_s,theta\n1,20\n", "mrad above the table is not applied to 'theta'"),
        ("n,sqrt_s,theta\na,1,20\nTotal,1,20", "summary"),
    ],
)
def test_likely_slips_get_a_warning(tmp_path, text, warning):
    with pytest.warns(RadcorrWarning, match=warning):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\n \n", "is empty"),
        ("1,20\n", "line 1: expected a heading row"),
        ("sqrt_s,theta\n", "line 1: there are no rows"),
        ("sqrt_s,soft_cut,unit,theta\n1020,1,MeV,20\n", "could be those of 'sqrt_s' or 'soft_cut'"),
        ("sqrt_s,unit,theta\n1 GeV,MeV,20\n", "line 2: sqrt_s: unknown unit"),
        ("sqrt_s,unit,theta\n1,GeV,20\n1,kg,20\n", "line 3: sqrt_s: unknown unit 'kg'"),
        ("sqrt_s,cos_theta\n1,0.5\n1,1.5\n", "line 3: a cosine must be from -1 to 1"),
        ("s,theta\n-1,20\n", "line 2: s must be above 0"),
        ("sqrt_s,cos_theta,Q2\n1,0.5,1\n", "given by column 'cos_theta' and by column 'Q2'"),
        ("sqrt_s,theta,soft_cut\n1,20,1,%\n", "line 2: the row has 4 cells"),
        ("sqrt_s,angle\n1,20\n", "line 1: no column gives the point"),
        ("sqrt_s,theta,t\n1,20,-1\n", "line 1: the point is given by column 'theta' and by column 't'"),
        ("title\nsqrt_s [kg],theta\n1,20\n", "line 2: sqrt_s: unknown unit 'kg'"),
        ("sqrt_s,theta\nkg,deg\n1,20\n", "sqrt_s: unknown unit 'kg'"),
        ("sqrt_s [MeV],theta\nGeV,deg\n1,20\n", "line 2: "),
        ("sqrt_s,theta\n1,20\n\n1,nan\n", "line 4: theta must be a finite number"),
        ("sqrt_s,theta\nx,y\n1,20\n", "line 2: sqrt_s must be a finite number"),
        ("sqrt_s,theta\n1,1e999\n", "line 2: theta must be a finite"),
        ("sqrt_s,theta\n1,2_0\n", "line 2: theta: unknown unit"),
        ("sqrt_s,theta\n1\n", "line 2: theta is empty"),
        ("sqrt_s,theta\n1,5,20\n", "line 2: the row has 3 cells"),
        ("sqrt_s theta\n1 20\n1\n", "line 3: the row has 1 cells"),
        ("sqrt_s\ttheta\n1,500\t20\n", "line 2: sqrt_s '1,500' could mean 1500 or 1.500"),
        ("sqrt_s;theta\n1.500;20,5\n", "line 2: sqrt_s '1.500' could mean"),
        ("sqrt_s;theta\n1.2.3;20\n", "line 2: sqrt_s must be"),
        ('sqrt_s,theta,n\n1,20,"a\n2,30,b\n', "line 2: a quoted cell is not closed"),
        ('sqrt_s,theta,n\n1,20,"a\nb"\nx,30,b\n', "line 4: sqrt_s"),
        ("sqrt_s,theta_lab_1,branch\n1,2,left\n", "line 2: branch must be forward or backward"),
        (b"PK\x03\x04" + bytes(range(200)), "workbook"),
        (bytes(300), "not a text file"),
        pytest.param("1" * (2 << 20), "line 1: the line is longer", id="long line"),
    ],
)
@pytest.mark.parametrize("exact_up_to", [0, 100], ids=["long", "short"])
def test_bad_files_name_the_line_and_the_cause(tmp_path, monkeypatch, content, cause, exact_up_to):
    monkeypatch.setattr(points, "EXACT_UP_TO", exact_up_to)
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


PIECES = st.sampled_from([*',;\t \n\n"#.-1230e%[]', "theta", "sqrt_s", "soft_cut", "MeV", "1.5", "\n1,2\n"])


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(
    st.sampled_from(["", "sqrt_s,theta\n", "sqrt_s;t;soft_cut\n", "energy theta x\n"]),
    st.lists(PIECES, max_size=25),
)
def test_any_text_gives_points_or_an_input_error(tmp_path_factory, start, pieces):
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=RadcorrWarning):
        columns = read(tmp_path_factory.getbasetemp(), start + "".join(pieces))
        assert len(set(map(len, columns.values()))) == 1

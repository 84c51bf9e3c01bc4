import json
import os
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest

import radcorr
from radcorr._delta.scan import points, run
from radcorr._delta.scan.quantities import PARTS, UNITS, heading
from tests.cluster import local_cluster

DATA = Path(__file__).parents[1] / "data"
GRID = "emu --energy 100me,200me,500me --theta 10:170:5"
MUONE = "muone --beam-energy 150"


def close(found, expected, tolerance=1e-11):
    np.testing.assert_allclose(np.asarray(found, float), np.asarray(expected, float), tolerance, tolerance)


def load(path):
    if Path(path).suffix == ".csv":
        table = pd.read_csv(path)
        return json.loads(table.pop("provenance")[0]), table
    if Path(path).suffix == ".json":
        header = json.loads(Path(path).read_text())
        return header, pd.DataFrame(header.pop("points"))
    with np.load(path) as arrays:
        columns = {name: arrays[name][()] for name in arrays}
    return json.loads(columns.pop("provenance")), pd.DataFrame(columns)


def test_the_reference_points_agree_when_read_as_a_points_file(scan):
    reference = pd.read_csv(DATA / "delta.csv", dtype=str)
    for process, rows in reference.groupby("process"):
        rows.to_csv("points.csv", index=False)
        table = scan.table(f"'{process}' --points points.csv")
        assert table.soft_frame.tolist() == rows.soft_frame.tolist()
        close(table.born_nb_sr / table.input_born_nb_sr, 1, 1e-10)
        close(table[list(PARTS)], rows[list(PARTS)])


def test_digits_see_the_decimals_typed_and_exactly_180_degrees(scan):
    row = pd.read_csv(DATA / "delta.csv", dtype=str).query("theta_deg == '180'").iloc[0]
    cut = f"--soft-cut {row.soft_cut_gev} --soft-frame {row.soft_frame}"
    where = f"--sqrt-s {row.sqrt_s_gev} --theta 180deg {cut}"
    (point,) = json.loads(scan(f"'{row.process}' {where} --digits 25 --json"))["points"]
    with mpmath.workdps(30):
        assert max(abs(mpmath.mpf(point[part]) - mpmath.mpf(row[part])) for part in PARTS) < 1e-19
    assert (point["theta_deg"], point["sqrt_s_gev"]) == ("180.0", row.sqrt_s_gev)


def test_every_format_holds_the_same_numbers_and_record(scan):
    assert scan(f"{GRID} --soft-cut 2MeV --constant m_mu=100MeV -o a.csv -o a.json -o a.npz -o a.txt") == ""
    table, document = pd.read_csv("a.csv"), json.loads(Path("a.json").read_text())
    records = pd.DataFrame(document.pop("points"))
    energies = np.array([[100], [200], [500]]) * 0.00051099895069
    expected = radcorr.delta(
        "emu",
        energy=energies,
        theta=np.radians([10, 50, 90, 130, 170]),
        soft_cut=2e-3,
        constants={"m_mu": 0.1},
    )
    with np.load("a.npz") as arrays:
        assert json.loads(table.provenance[0]) == json.loads(str(arrays["provenance"])) == document
        close(arrays["total"].reshape(document["shape"]), expected.total)
        for name in table.select_dtypes("number"):
            assert arrays[name].tolist() == records[name].tolist() == pytest.approx(table[name], rel=1e-12)
    close(np.loadtxt("a.txt", skiprows=2)[:, 7], table.total, 1e-8)
    assert (document["process"], document["version"]) == ("e- mu- > e- mu-", radcorr.__version__)
    assert (document["soft_cut"], document["soft_frame"], document["constants"]["m_mu"]) == (0.002, "cm", 0.1)
    assert document["units"]["born_nb_sr"] == "nb/sr"


@pytest.mark.parametrize("block", [2, 11])
@pytest.mark.parametrize("kind", ["csv", "json", "npz"])
def test_the_size_of_a_block_changes_nothing(scan, monkeypatch, block, kind):
    scan(f"{GRID} -o whole.{kind}")
    monkeypatch.setattr(run, "_BLOCK", block)
    scan(f"{GRID} -o pieces.{kind}")
    pd.testing.assert_frame_equal(load(f"whole.{kind}")[1], load(f"pieces.{kind}")[1], rtol=1e-14, atol=1e-14)


def test_each_way_to_give_the_energy_and_the_point_finds_the_same_point(scan):
    row = scan.table(f"{MUONE} --theta 60 --columns all").iloc[0]
    idle = {"Q2", "epsilon", "virtual", "weak", "born_asymmetry", "asymmetry", "asymmetry_correction"}
    assert {heading(name) for name in UNITS.keys() - idle} < set(row.index)
    ways = [
        f"--sqrt-s {row.sqrt_s_gev} --theta 60 --soft-frame lab",
        f"--energy {row.energy_gev} --t {row.t_gev2} --soft-frame lab",
        f"--beam-energy 150000MeV --recoil-energy {row.energy_lab_2_gev}",
        f"--beam-energy 150 --theta-lab-1 {row.theta_lab_1_deg} --branch forward",
        f"--beam-energy 150 --theta-lab-2 {np.radians(row.theta_lab_2_deg) * 1000}mrad",
    ]
    for way in ways:
        close(scan.table(f"muone {way}")[["theta_deg", "total"]].iloc[0], [60, row.total], 1e-9)


def test_hadrons_come_from_the_form_or_a_table(scan):
    at = f"{MUONE} --t -0.1"
    leptons = scan.table(at).vacuum[0]
    assert (scan.table(f"{at} --vacuum all").vacuum[0] - leptons) / 2 == pytest.approx(7.681977e-4, rel=1e-6)
    assert (scan.table(f"{at} --hadronic-k 0.27448").vacuum[0] - leptons) / 4 == pytest.approx(
        7.681977e-4, rel=1e-6
    )
    Path("had.csv").write_text("q2;delta_alpha\n-0,2;0,002\n-0,1;0,001\n0;0\n")
    table = scan.table(f"{at} --hadronic-table had.csv")
    assert table.vacuum[0] - leptons == pytest.approx(0.002)
    assert json.loads(table.provenance[0])["hadrons"]["table"] == "had.csv"


def test_rows_may_differ_in_their_cut_and_branch(scan):
    rows = ["2,forward,1%,=a", "2,Backward,1%,007", "2,forward,1.5 GeV,", "2,forward,2%,x"]
    Path("p.csv").write_text("\n".join(["theta_lab_1 [mrad],branch,soft_cut,note", *rows]))
    table = scan.table(f"{MUONE} --points p.csv", dtype={"note": str}, keep_default_na=False)
    assert table.note.tolist() == ["'=a", "007", "", "x"]
    close(table.soft_cut_gev, [1.5, 1.5, 1.5, 3])
    close(table.total[2], table.total[0])
    assert table.theta_deg[1] > table.theta_deg[0]
    assert table.branch.tolist() == ["forward", "backward", "forward", "forward"]


def test_a_small_float64_scan_uses_the_angle_as_typed(scan):
    where = "moller --sqrt-s 1 --theta 179.9999999"
    close(
        scan.table(where).born_nb_sr / scan.table(f"{where} --digits 20").born_nb_sr.astype(float), 1, 1e-13
    )


def test_a_long_file_gives_the_same_as_a_short_one(scan, monkeypatch):
    Path("p.csv").write_text("sqrt_s [MeV],theta [rad],soft_cut\n300,0.5,1e-3\n1100.5,2,0.02\n")
    short = scan.table("emu --points p.csv").select_dtypes("number")
    monkeypatch.setattr(points, "EXACT_UP_TO", 0)
    long = scan.table("emu --points p.csv").select_dtypes("number")
    close(long, short, 1e-13)
    assert long.sqrt_s_gev.tolist() == [0.3, 1.1005]


BAD_ROWS = "sqrt_s,theta\n1,20\n\n0.01,20\n1,n/a\n1,0\n1,30\n"


@pytest.mark.parametrize("precision", ["", "--digits 20 --workers 1"])
def test_bad_points_become_marked_rows_by_option(scan, precision):
    Path("p.csv").write_text(BAD_ROWS)
    table = scan.table(f"emu --points p.csv --mark-invalid {precision} -o - -o a.npz -o a.json --plot a.png")
    assert table.valid.tolist() == table.total.notna().tolist() == [True, False, False, False, True]
    assert table.sqrt_s_gev.tolist() == [1, 0.01, 1, 1, 1]
    assert "threshold" in table.problem[1]
    assert "3 of 5 points are marked invalid; the first: p.csv, line 4" in scan.messages[0]
    with np.load("a.npz") as arrays:
        assert arrays["problem"].tolist() == table.problem.dropna().tolist()
    assert json.loads(Path("a.json").read_text())["points"][1]["total"] is None


def test_without_the_option_the_line_is_named(scan):
    Path("p.csv").write_text(BAD_ROWS.replace("n/a", "10"))
    scan("emu --points p.csv", status=2)
    assert "p.csv, line 4: " in scan.messages[0]
    assert "--mark-invalid" in scan.messages[0]


def test_a_negative_cross_section_gets_one_warning_for_the_whole_scan(scan, monkeypatch):
    monkeypatch.setattr(run, "_BLOCK", 2)
    table = scan.table("bhabha --sqrt-s 10 --theta 20:160:5 --soft-cut 1eV")
    assert (table.total < -1).all()
    (warning,) = scan.messages
    assert "1 + δ is negative at 5 of 5 points" in warning


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("emu --sqrt-s 0.1 --theta 20", "threshold"),
        ("emu --sqrt-s 1 --theta 0", "diverges"),
        ("emu --sqrt-s 1 --theta 10:181:1e9", "180"),
        ("'e- mu- > e+ mu-' --sqrt-s 1 --theta 20", "charge"),
        ("emu --sqrt-s 1furlong --theta 20", "unknown unit"),
        ("emu --sqrt-s nan --theta 20", "finite"),
        ("emu --sqrt-s 1", "exactly one of --theta"),
        ("emu --sqrt-s 1 --energy 1 --theta 20", "exactly one of --sqrt-s"),
        ("emu --sqrt-s 1:2:1e9 --theta 1:2:1e9", "limit"),
        (f"{MUONE} --theta-lab-1 2mrad", "branch"),
        (f"{GRID} --soft-cut 0", "soft"),
        (f"{GRID} --photon-mass 0", "photon"),
        (f"{GRID} --digits 1e9", "digits"),
        (f"{GRID} --constant m_x=1", "unknown constant"),
        (f"{GRID} --constant m_e", "NAME=VALUE"),
        (f"{GRID} --columns totl", "did you mean total"),
        (f"{GRID} --vacuum off --hadronic-k 1", "--vacuum all"),
        (f"{GRID} -o a.xls", ".csv, .json"),
        (f"{GRID} --format json", "drop one"),
        (f"{GRID} --plot a.gif", ".png"),
        (f"{GRID} --plot missing/a.png", "missing/a.png"),
        ("emu --points missing.csv", "missing.csv"),
        ("emu --points old.csv", "is an input"),
    ],
)
def test_bad_input_is_one_line_and_keeps_the_old_file(scan, command, cause):
    Path("old.csv").write_text("old")
    assert scan(f"{command} -o old.csv", status=2) == ""
    (message,) = scan.messages
    assert cause in message
    assert (os.listdir(), Path("old.csv").read_text()) == (["old.csv"], "old")


def test_high_precision_is_identical_on_one_core_all_cores_and_a_cluster(scan):
    command = "emu --sqrt-s 0.3,1 --theta 10:170:65 --digits 30 --format csv"
    alone = scan(f"{command} --workers 1")
    assert scan(f"{command} --workers 2") == alone
    with local_cluster() as cluster:
        assert scan(f"{command} --scheduler {cluster.scheduler_address}") == alone
        assert cluster.scheduler.n_tasks > 0


@pytest.mark.parametrize("kind", ["csv", "json", "npz"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_scan_still_writes_all_that_each_version_of_the_format_had(scan, kind, version):
    scan(f"{MUONE} --theta 30,90 -o new.{kind}")
    (old_header, old), (header, new) = load(DATA / f"formats/scan_v{version}.{kind}"), load(f"new.{kind}")
    assert (old_header.pop("format_version"), header.pop("format_version")) == (version, 2)
    if version == 1:
        del header["warnings"], header["only_sound"], new["sound"]
    for record in (header, old_header):
        record["version"] = ""
        record["warnings"] = [(each["cause"], each["points"]) for each in record.get("warnings", [])]
    header["constants"] = {name: header["constants"][name] for name in old_header["constants"]}
    assert header == old_header
    pd.testing.assert_frame_equal(new, old, rtol=1e-10, atol=1e-12)


def test_a_scan_of_leptons_loads_no_other_family():
    words = ["scan", "emu", "--sqrt-s", "1", "--theta", "20"]
    script = f"import sys; from radcorr._cli.main import main; main({words}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "radcorr._delta.corrections" in modules
    assert not {"flint", "radcorr._delta.proton", "radcorr._delta.photons"} & set(modules)

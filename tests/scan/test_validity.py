import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from radcorr._delta.scan import run
from radcorr._delta.scan.plot import DeltaPlot
from radcorr._io import csv_file
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import Verdict

TAUS = "'e- e+ > tau- tau+' --sqrt-s 3.555,5,3.6,6 --theta 60,90"
SOUND = [False, False, True, True] * 2


@pytest.fixture(params=["short", "long"])
def long(request, monkeypatch):
    if request.param == "long":
        monkeypatch.setattr(run, "_BLOCK", 2)
        monkeypatch.setattr(csv_file, "_MOST_HELD", 0)
    return request.param == "long"


def test_every_file_has_the_warnings_of_the_whole_scan(scan, long):
    scan(f"{TAUS} -o a.csv -o a.json -o a.npz -o a.txt --plot a.png")
    document, table = json.loads(Path("a.json").read_text()), pd.read_csv("a.csv")
    found = document["warnings"]
    assert [(entry["cause"], entry["points"]) for entry in found] == [("cut_above_photon", 4), ("coulomb", 2)]
    assert scan.messages[:-1] == [f"radcorr: warning: {entry['message']}" for entry in found]
    with np.load("a.npz") as arrays, Image.open("a.png") as image:
        records = [*table.provenance.dropna(), str(arrays["provenance"]), image.info["Description"]]
        assert [json.loads(record)["warnings"] for record in records] == [found] * 3
        assert arrays["sound"].tolist() == table.sound.tolist() == SOUND
    assert [point["sound"] for point in document["points"]] == SOUND
    last_lines = Path("a.txt").read_text(encoding="utf-8").splitlines()[-2:]
    assert last_lines == [f"# warning: {entry['message']}" for entry in found]


def test_a_piped_csv_has_them_in_its_last_record(scan, long):
    records = scan.table(TAUS).provenance.dropna()
    assert records.index.tolist() == ([0, 7] if long else [0])
    assert len(json.loads(records.iloc[-1])["warnings"]) == 2


def test_a_long_csv_has_room_for_every_warning():
    verdict = Verdict(10**12)
    verdict.counts.update(dict.fromkeys(Cause, 10**12))
    assert len(csv_file.csv_cell(json.dumps({"warnings": verdict.record()}))) < csv_file._ROOM


def test_only_the_sound_rows(scan, long):
    Path("p.csv").write_text("id,sqrt_s,soft_frame\na,3.555,cm\nb,3,cm\nc,5,cm\nd,3.6,cm\ne,6,cm\n")
    command = "'e- e+ > tau- tau+' --points p.csv --theta 90 --mark-invalid"
    everything = scan.table(f"{command} --columns total,sound,causes").fillna({"causes": ""})
    assert everything.sound.tolist() == [False, False, True, False, True]
    assert everything.causes.tolist() == ["cut_above_photon coulomb", "", "", "cut_above_photon", ""]
    scan(f"{command} --only-sound -o a.csv -o a.npz -o a.json -o a.txt --plot a.png")
    kept = pd.read_csv("a.csv")
    assert kept.id.tolist() == ["c", "e"]
    assert kept.total.tolist() == everything.total[everything.sound].tolist()
    with np.load("a.npz") as arrays:
        assert arrays["id"].tolist() == ["c", "e"]
    assert "wrote 2 points" in scan.messages[-1]


def test_a_plot_of_the_sound_points_has_no_others(scan, monkeypatch):
    drawn = []
    monkeypatch.setattr(DeltaPlot, "draw", lambda self, figure, header, columns, *_: drawn.append(columns))
    scan(f"{TAUS} --only-sound --plot a.svg")
    assert drawn[0]["sqrt_s"].tolist() == [5, 5, 6, 6]


def test_no_sound_row_leaves_files_that_open(scan):
    scan("bhabha --sqrt-s 91 --theta 60,90 --only-sound -o a.csv -o a.json -o a.npz -o a.txt --plot a.png")
    document = json.loads(Path("a.json").read_text())
    assert (document["points"], document["shape"], document["warnings"][-1]["points"]) == ([], None, 2)
    assert pd.read_csv("a.csv").total.tolist() == []
    with np.load("a.npz") as arrays:
        assert arrays["total"].shape == (0,)


def test_the_table_shows_the_verdict_on_request(scan):
    lines = scan(f"{TAUS} --columns sqrt_s,sound,causes").splitlines()
    assert [lines[n].split() for n in (2, 4)] == [
        ["3.555", "False", "cut_above_photon", "coulomb"],
        ["5", "True"],
    ]
    assert pd.read_csv(io.StringIO(scan(f"{TAUS} --columns sound --format csv"))).sound.tolist() == SOUND


@pytest.mark.parametrize(
    "command",
    [
        "emu --energy 100me,200me,500me --theta 10:170:81",
        "moller --beam-energy 11GeV --theta 90",
        "bhabha --sqrt-s 1.02 --theta 20:160:15",
    ],
)
def test_a_sound_scan_is_quiet(scan, command):
    document = json.loads(scan(f"{command} --json"))
    assert (scan.messages, document["warnings"]) == ([], [])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o a.png --format csv --plot a.png", "different files"),
        ("-o a.png --format csv --plot ./a.png", "different files"),
        ("--digits 0", "from 1 to 5000"),
        ("--digits 5001", "from 1 to 5000"),
        ("--plot a.png --plot-value sound", "one column of numbers"),
    ],
)
def test_options_that_are_refused(scan, options, cause):
    scan(f"emu --sqrt-s 1 --theta 90 {options}", status=2)
    (message,) = scan.messages
    assert cause in message
    assert not list(Path().iterdir())

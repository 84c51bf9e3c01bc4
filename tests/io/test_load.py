import csv
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import radcorr
from radcorr._cli.main import main

FORMATS = Path(__file__).parents[1] / "data" / "formats"
SAMPLES = sorted(path for path in FORMATS.iterdir() if path.suffix in (".json", ".csv", ".npz"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_format_and_version_loads(path):
    loaded = radcorr.load(path)
    kind, version = re.fullmatch(r"(.+)(?:-|_v)(\d+)", path.stem).groups()
    if kind == "xsec":
        assert loaded.born_nb == pytest.approx(76.244291745)
        assert loaded.histograms["theta_1"].born_nb == pytest.approx([32.37172207, 32.87629478])
    else:
        assert (loaded.format, loaded["format_version"]) == (f"radcorr-{kind}", int(version))
        assert pickle.loads(pickle.dumps(loaded)).record == loaded.record
    assert "<table>" in loaded._repr_html_()


@pytest.mark.parametrize("stem", ["scan_v1", "scan_v2", "g2-1"])
def test_a_table_is_the_same_from_each_of_its_files(stem):
    first, *others = (radcorr.load(path) for path in SAMPLES if path.stem == stem)
    for other in others:
        assert (other.record, other.columns.keys()) == (first.record, first.columns.keys())
        for name, column in first.columns.items():
            assert (other[name].dtype, other[name].tolist()) == (column.dtype, column.tolist())


def test_all_digits_and_carried_text_come_back(tmp_path, capsys):
    (tmp_path / "points.csv").write_text('sqrt_s,theta,label\n1,30,"=a,b"\n1,200,c\n')
    outputs = [word for ending in ("csv", "json", "npz") for word in ("-o", str(tmp_path / f"a.{ending}"))]
    main(
        [
            "scan",
            "emu",
            "--points",
            str(tmp_path / "points.csv"),
            "--digits",
            "25",
            "--mark-invalid",
            *outputs,
        ]
    )
    exact = radcorr.delta("emu", sqrt_s=1, theta="30 deg", digits=25).total
    for path in outputs[1::2]:
        loaded = radcorr.load(path)
        assert abs(exact - type(exact)(str(loaded.total_text[0]))) < 1e-16
        assert len(loaded.total_text[0]) > 24
        assert (loaded.total[0], np.isnan(loaded.total[1])) == (pytest.approx(float(exact)), True)
        assert loaded.label.tolist() == ["=a,b", "c"]


def test_what_apart_printed(tmp_path, capsys):
    main(["apart", "1/(x*(x+a))", "--vars", "x", "--json"])
    (tmp_path / "a.json").write_text(text := capsys.readouterr().out, encoding="utf-16")  # as PowerShell does
    assert radcorr.load(tmp_path / "a.json").terms == json.loads(text)["terms"]


@pytest.mark.parametrize("name", ["scan_v2.csv", "xsec-3.csv"])
def test_a_table_that_went_through_a_spreadsheet(name, tmp_path):
    with open(FORMATS / name) as source, open(tmp_path / name, "w", encoding="utf-8-sig") as copy:
        rows = (
            [c.upper().replace(".", ",") if re.fullmatch("[-+.e0-9]+|False", c) else c for c in row]
            for row in csv.reader(source)
        )
        csv.writer(copy, delimiter=";").writerows(rows)
    assert radcorr.load(tmp_path / name)._repr_html_() == radcorr.load(FORMATS / name)._repr_html_()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"a,b\n1,2\n", "no result that radcorr saved"),
        (b'{"format": "other"}', "no result that radcorr saved"),
        (b'{"a":' * 100_000, "no result that radcorr saved"),
        (
            b'{"format": "radcorr-xsec", "format_version": 99, "version": "9.0"}',
            "radcorr 9.0, whose format is newer",
        ),
        ((FORMATS / "xsec-3.csv").read_bytes().rsplit(b"\n", 2)[0] + b"\n", "damaged"),
        ((FORMATS / "scan_v2.csv").read_bytes()[:-60], "damaged"),
        ((FORMATS / "events-2.npz").read_bytes()[:-99], "damaged"),
        ((FORMATS / "objects-1.pickle").read_bytes(), "not a text file"),
    ],
    ids=range(9),
)
def test_another_or_a_damaged_file_is_refused(content, message, tmp_path):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(radcorr.InputError, match=message):
        radcorr.load(tmp_path / "a")

import errno
import io
import json
import os
import stat
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from radcorr import Constants, InputError
from radcorr._io.atomic import atomic_file, check_writable, file_format, write_text
from radcorr._io.csv_file import write_csv
from radcorr._io.json_file import json_text
from radcorr._io.npz_file import npz_writer
from radcorr._io.provenance import provenance
from radcorr._io.records import JsonRecordWriter


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")])
def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path, failure):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(type(failure)), atomic_file(path) as file:
        file.write(b"new")
        raise failure
    assert path.read_text() == "old"
    assert os.listdir(tmp_path) == ["a.csv"]


def test_links_and_permissions_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "through")
    assert os.read(reader, 100) == b"through"
    os.close(reader)


def test_bad_places_are_named_before_any_work(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing/a\.csv"):
        check_writable(tmp_path / "missing/a.csv")
    with pytest.raises(IsADirectoryError):
        check_writable(tmp_path)
    with pytest.raises(InputError, match=r"\.csv, \.json"):
        file_format("a.xls", ("csv", "json"))
    check_writable(tmp_path / "a.csv")
    assert os.listdir(tmp_path) == []


def test_csv_gives_back_every_bit_and_the_header(tmp_path):
    numbers = np.random.default_rng(1).integers(0, 2**64, (2, 500), dtype=np.uint64).view(float)
    numbers[0, 0] = np.nan
    write_csv(
        tmp_path / "a.csv", {"p": "x", "a": numbers[0], "n": np.arange(500), "b": numbers[1]}, {"k": ","}
    )
    table = pd.read_csv(tmp_path / "a.csv", converters=dict.fromkeys("ab", lambda cell: float(cell or "nan")))
    np.testing.assert_array_equal(table[["a", "b"]].T, numbers)
    assert table.n.tolist() == list(range(500))
    assert json.loads(table.provenance[0]) == {"k": ","}


@pytest.mark.parametrize("text", ["a,\nb]", "[a]"])
def test_text_shared_by_all_rows_is_written_as_if_listed(tmp_path, text):
    numbers = {"x": np.arange(3000.0), "y": np.full(3000, np.inf)}
    write_csv(tmp_path / "shared.csv", {"p": text, **numbers, "q": text, "r": ""}, {})
    write_csv(tmp_path / "listed.csv", {"p": [text] * 3000, **numbers, "q": text, "r": ""}, {})
    assert (tmp_path / "shared.csv").read_bytes() == (tmp_path / "listed.csv").read_bytes()
    assert pd.read_csv(tmp_path / "shared.csv").provenance.notna().tolist() == [True] + [False] * 2999


def test_text_cells_stay_text(tmp_path):
    cells = ["=1+1", " @x", "-2+3", "+a", "-1.5e3", 'a,"b"\nc', "007"]
    write_csv(tmp_path / "a.csv", {"=name": cells}, {})
    table = pd.read_csv(tmp_path / "a.csv", dtype=str)
    assert table["'=name"].tolist() == ["'=1+1", "' @x", "'-2+3", "'+a", *cells[4:]]


def test_json_is_strict():
    text = json_text({"a": np.array([np.nan, np.inf, 1]), "b": Fraction(1, 4), "c": np.bool_(True)})
    assert json.loads(text) == {"a": [None, None, 1], "b": 0.25, "c": True}


def test_json_records_join_across_blocks():
    file = io.BytesIO()
    writer = JsonRecordWriter(file, {"version": 1}, "points")
    writer.write({"x": np.arange(5000.0), "p": "é"})
    writer.write({"x": np.array([np.nan]), "p": ['"']})
    writer.finish()
    points = json.loads(file.getvalue())["points"]
    assert points == [*({"x": x, "p": "é"} for x in range(5000)), {"x": None, "p": '"'}]


def test_npz_arrays_grow_block_by_block(tmp_path):
    with npz_writer(tmp_path / "a.npz", {"k": 1}) as writer:
        writer.write({"x": np.ones((2, 3)), "file": ["a"], "none": np.empty((0, 4)), "p": "one"})
        writer.write({"x": np.zeros((3, 1)).T, "file": ["longer"]})
    with np.load(tmp_path / "a.npz") as saved:
        assert saved["x"].tolist() == [[1] * 3, [1] * 3, [0] * 3]
        assert (saved["file"].tolist(), saved["none"].shape, saved["p"]) == (["a", "longer"], (0, 4), "one")
        assert json.loads(str(saved["provenance"])) == {"k": 1}
    assert os.listdir(tmp_path) == ["a.npz"]


def test_the_recorded_constants_are_the_exact_ones():
    constants = Constants(m_mu="0.105658375500000000000000000001")
    header = json.loads(json_text(provenance("scan", 1, constants)))
    assert Constants(**header["constants"]) == constants


@pytest.mark.parametrize("period", [1, 7, 300, 5000])
def test_flags_in_a_csv_stay_with_their_rows(tmp_path, period):
    x = np.arange(2100.0)
    columns = {"name": "a", "x": x, "frame": "cm", "first": x // period % 2 == 0, "second": x > 1500}
    write_csv(tmp_path / "a.csv", columns, {"version": 1})
    assert pd.read_csv(tmp_path / "a.csv").iloc[:, :-1].to_dict("list") == pd.DataFrame(columns).to_dict(
        "list"
    )

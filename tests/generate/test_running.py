import dataclasses
import errno
import functools
import json
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

import radcorr
from radcorr._cli.main import main
from radcorr._xsec.generator import drawing, formats, spool
from tests.cluster import local_cluster

CARD = 'process = "annihilation"\nsqrt_s = 1.02\nvacuum = "off"\n'


@pytest.fixture(scope="module")
def prepared():
    return radcorr.generate("annihilation", 1000, sqrt_s=1.02, rel_error=0.01, workers=1, progress=False)


@pytest.fixture
def events(prepared, monkeypatch):
    """Makes runs of four batches, without training again."""
    monkeypatch.setattr(drawing, "_MOST_EVENTS", 300)
    return functools.partial(dataclasses.replace, prepared)


def stop_after(batches, monkeypatch, error=KeyboardInterrupt):
    """Returns the places of the batches that are drawn from now on."""
    drawn, draw = [], drawing.Drawing.__call__

    def counted(self, task):
        drawn.append(task.place)
        if len(drawn) == batches + 1:
            raise error
        return draw(self, task)

    monkeypatch.setattr(drawing.Drawing, "__call__", counted)
    return drawn


def test_workers_and_a_cluster_give_the_same_file(events, tmp_path):
    events().save(tmp_path / "alone.hepmc.gz")
    events(_workers=2).save(tmp_path / "two.hepmc.gz")
    with local_cluster(workers=1) as cluster:
        events(_scheduler=cluster.scheduler_address).save(tmp_path / "cluster.hepmc.gz")
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_fewer_events_are_the_first_of_more(events):
    *_, last = events(n=310)
    _, second, *_ = events()
    assert (last["momenta"][:, :5] == second["momenta"][:10, :5]).all()


@pytest.mark.parametrize(
    ("name", "damage", "again"),
    [
        ("a.npz", lambda content: content, [3]),
        ("a.lhe", lambda content: content[:-5], [2, 3]),
        ("a.hepmc.gz", lambda content: content[:-9] + bytes(9), [2, 3]),
        ("a.lhe", lambda content: b"\xff" * 40 + content[40:], [0, 1, 2, 3]),
    ],
    ids=["whole", "cut short", "zeros", "bad length"],
)
def test_a_run_resumes_after_its_last_sound_batch(events, name, damage, again, tmp_path, monkeypatch):
    path, batches = tmp_path / name, tmp_path / f".{name}.batches"
    events().save(path)
    whole = path.read_bytes()
    path.write_text("older")
    drawn = stop_after(3, monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        events().save(path)
    assert path.read_text() == "older"
    batches.write_bytes(damage(batches.read_bytes()))
    events(cross_section_nb=1.0).save(path)  # as if a time limit had given another one
    assert (drawn[4:], path.read_bytes(), list(tmp_path.iterdir())) == (again, whole, [path])


def test_runs_with_other_settings_are_not_mixed(events, tmp_path, monkeypatch):
    drawn = stop_after(2, monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        events().save(tmp_path / "a.npz")
    events(weighted=True).save(tmp_path / "a.npz")
    assert drawn[3:] == [0, 1, 2, 3]
    events().save(tmp_path / "b.npz", checkpoint=tmp_path / "state")
    with pytest.raises(radcorr.InputError, match="with other events"):
        events(n=999).save(tmp_path / "b.npz", checkpoint=tmp_path / "state")


def test_a_full_disk_is_foreseen_and_costs_no_finished_batch(events, tmp_path, monkeypatch):
    def fill_up(self, file, *_):
        file.write(b"<LesHouchesEvents")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
        with pytest.raises(radcorr.LimitError, match=r"need about 0\.00\d+ GB"):
            events().save(tmp_path / "a.lhe")
        assert not list(tmp_path.iterdir())
    with monkeypatch.context() as patch:
        patch.setattr(formats.LesHouches, "assemble", fill_up)
        with pytest.raises(OSError, match=r"No space left.*a\.lhe"):
            events().save(tmp_path / "a.lhe")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".a.lhe.batches", ".a.lhe.checkpoint"]
    stop_after(0, monkeypatch, AssertionError)
    assert events().save(tmp_path / "a.lhe")["events"] == 1000


def test_two_runs_cannot_write_one_file(events, tmp_path):
    with (
        spool.spooling(tmp_path / ".a.npz.batches", "a.npz"),
        pytest.raises(radcorr.InputError, match="another"),
    ):
        events().save(tmp_path / "a.npz")


def test_weights_above_the_maximum_are_reported(events, prepared, tmp_path):
    low = events()
    low._unweighting = dataclasses.replace(prepared._unweighting, maxima=prepared._unweighting.means / 2)
    with pytest.warns(radcorr.RadcorrWarning, match="above the assumed maximum"):
        record = low.save(tmp_path / "a.npz")
    assert record["copies"] > 300
    assert [warning["cause"] for warning in radcorr.load(tmp_path / "a.npz").warnings] == ["copies"]


@pytest.mark.slow
def test_a_killed_command_resumes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.toml").write_text(CARD + 'order = "nlo"')
    words, batches = (
        ["generate", "card.toml", "-n", "4e5", "--workers", "1", "-o"],
        tmp_path / ".a.npz.batches",
    )
    with subprocess.Popen([sys.executable, "-m", "radcorr", *words, "a.npz"]) as process:
        while process.poll() is None and not (batches.exists() and batches.stat().st_size > 15e6):
            time.sleep(0.02)
        process.kill()
    assert not (tmp_path / "a.npz").exists()
    assert main([*words, "a.npz", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["order"] == "resummed"
    assert "resuming" in printed.err
    assert "always resummed" in printed.err
    assert main([*words, "b.npz"]) == 0
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()


@pytest.mark.parametrize(
    ("words", "card", "message"),
    [
        ("-n 0 -o a.npz", CARD, "from 1 to 2000000000"),
        ("-n 1e15 -o a.npz", CARD, "from 1 to 2000000000"),
        ("-n 2.5 -o a.npz", CARD, "whole number"),
        ("-o a.root", CARD, "end its name in .hepmc"),
        ("-o a.gz", CARD, "end its name in .hepmc"),
        ("-o absent/a.lhe", CARD, "No such file"),
        ("-o a.npz --checkpoint a.npz", CARD, "different files"),
        ("-o a.npz", "", "names no process"),
        ("-o a.npz", CARD + 'order = "nnlo"', "order"),
        ("-o a.npz", CARD + "[cuts]\nenergy_1.min = 2", "accept nothing"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(words, card, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.toml").write_text(card)
    assert main(["generate", "card.toml", *words.split()]) == 2
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "events/s" not in line)  # no bars
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["card.toml"]


@pytest.mark.parametrize("keywords", [{"weighted": "no"}, {"checkpoint": "a"}, {"sqrts": 1}])
def test_bad_keywords(keywords):
    with pytest.raises(radcorr.InputError, match=next(iter(keywords))):
        radcorr.generate("annihilation", 10, sqrt_s=1, **keywords)

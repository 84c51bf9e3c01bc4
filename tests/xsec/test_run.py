"""Stopping, resuming and spreading a run."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import tracemalloc
import types

import numpy as np
import pytest

import radcorr
from radcorr._sampling import clock, training
from radcorr._xsec import two_body
from radcorr._xsec.integrand import Integrand
from tests.xsec.runs import DATA, EXAMPLES, muon_pairs, outcome

SAMPLE = DATA / "formats" / "checkpoint-1.npz"
RELEASED = (71.42482046649052, 0.0010052036702930714, 2359296)  # what release 1.0 makes of SAMPLE at PRECISE
PRECISE = 1.5e-5  # takes several rounds


@pytest.fixture(scope="module")
def undisturbed():
    return outcome(muon_pairs(rel_error=PRECISE))


@pytest.fixture
def sampled(monkeypatch):
    """The points of each task. A run that threw its checkpoint away would give the same result, later."""
    points, evaluate = [], Integrand.__call__

    def counted(self, task):
        points.append(task.points * len(task.replicas))
        return evaluate(self, task)

    monkeypatch.setattr(Integrand, "__call__", counted)
    return points


def saved_points(path):
    with np.load(path) as saved:
        return saved["sums"][..., 0].sum()


def rewritten(source, path, change):
    with np.load(source) as saved:
        arrays = dict(saved)
    header = json.loads(str(arrays["provenance"]))
    change(header, arrays)
    np.savez(path, **arrays | {"provenance": json.dumps(header)})
    return path


def test_workers_do_not_change_the_result(undisturbed):
    assert outcome(muon_pairs(rel_error=PRECISE, workers=2)) == undisturbed


def test_stops_at_the_time_limit():
    with pytest.warns(radcorr.RadcorrWarning, match="time limit"):
        result = muon_pairs(rel_error=1e-8, time_limit=1e-3)
    assert result.status == "time_limit"
    assert abs(result.nlo_nb - 71.412) < 3 * np.hypot(result.nlo_error_nb, 0.021)


def test_memory_does_not_grow_with_the_events(undisturbed):
    peaks, points = [], []
    for rel_error in (1e-3, PRECISE):
        tracemalloc.start()
        points.append(muon_pairs(rel_error=rel_error).points)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert points[1] > 4 * points[0]
    assert peaks[1] < 1.1 * peaks[0]


def test_an_interrupted_run_reports_and_then_resumes(undisturbed, sampled, tmp_path, monkeypatch):
    calls, evaluate = itertools.count(), Integrand.__call__

    def interrupted_within_a_round(self, task):
        if task.replicas.start and next(calls) == 1:
            raise KeyboardInterrupt
        return evaluate(self, task)

    monkeypatch.setattr(Integrand, "__call__", interrupted_within_a_round)
    with pytest.warns(radcorr.RadcorrWarning, match="interrupted"):
        early = muon_pairs(rel_error=PRECISE, checkpoint=tmp_path / "run")
    assert early.status == "interrupted"
    assert early.points < undisturbed[2]
    assert abs(early.nlo_nb - undisturbed[0]) < 3 * early.nlo_error_nb
    assert outcome(muon_pairs(rel_error=PRECISE, checkpoint=tmp_path / "run")) == undisturbed
    assert sum(sampled) == undisturbed[2]


def stopped_by(signal_number, checkpoint, rel_error):
    """The status and output of the command, signalled as soon as it has saved something."""
    words = [
        "xsec",
        EXAMPLES / "muon_pairs_phi.toml",
        "--rel-error",
        str(rel_error),
        "--checkpoint",
        checkpoint,
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "radcorr", *words, "--workers", "1", "--json"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        try:
            while not checkpoint.exists() and process.poll() is None:
                time.sleep(0.005)
            process.send_signal(signal_number)
            output = process.communicate(timeout=120)[0]
        finally:
            process.kill()
    return process.returncode, output


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_killed_command_resumes_from_its_checkpoint(undisturbed, sampled, tmp_path):
    assert stopped_by(signal.SIGKILL, tmp_path / "run", PRECISE) == (-signal.SIGKILL, b"")
    kept = saved_points(tmp_path / "run")
    assert 0 < kept < undisturbed[2]
    assert outcome(muon_pairs(rel_error=PRECISE, checkpoint=tmp_path / "run")) == undisturbed
    assert sum(sampled) == undisturbed[2] - kept


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_prints_the_estimate_so_far(undisturbed, sampled, tmp_path):
    status, output = stopped_by(signal.SIGINT, tmp_path / "run", 1e-8)
    printed = json.loads(output)
    assert (status, printed["status"]) == (130, "interrupted")
    assert abs(printed["nlo_nb"] - undisturbed[0]) < 4 * printed["nlo_error_nb"]
    assert saved_points(tmp_path / "run") == printed["points"]
    assert muon_pairs(rel_error=1, checkpoint=tmp_path / "run").points == printed["points"] + sum(sampled)


def test_the_checkpoint_of_another_run_is_refused_and_kept(sampled, tmp_path):
    path = tmp_path / "run"
    first, again = (
        muon_pairs(cuts=lambda p: p[:, 2, 0] > 0.4, checkpoint=path, rel_error=1e-3) for _ in "12"
    )
    assert outcome(again) == outcome(first)
    assert sum(sampled) == first.points
    saved = path.read_bytes()
    with pytest.raises(radcorr.InputError, match="other functions"):
        muon_pairs(cuts=lambda p: p[:, 2, 0] > 0.41, checkpoint=path)
    with pytest.raises(radcorr.InputError, match="other cuts, seed"):
        muon_pairs(seed=2, checkpoint=path)
    assert path.read_bytes() == saved
    for content in (saved[:999], b"my thesis"):
        path.write_bytes(content)
        with pytest.raises(radcorr.InputError, match="not a checkpoint"):
            muon_pairs(checkpoint=path)
        assert path.read_bytes() == content


def test_the_released_checkpoint_resumes_whole(undisturbed, sampled, tmp_path):
    path = shutil.copy(SAMPLE, tmp_path)
    value, error, points = outcome(muon_pairs(rel_error=PRECISE, checkpoint=path))
    assert abs(value - undisturbed[0]) < 3 * np.hypot(error, undisturbed[1])
    assert sum(sampled) == points - saved_points(SAMPLE)


def test_the_sums_of_a_checkpoint_are_in_the_result(tmp_path):
    def add_one_nb(header, arrays):
        arrays["sums"][0, :, 1] += arrays["sums"][0, :, 0]

    paths = shutil.copy(SAMPLE, tmp_path), rewritten(SAMPLE, tmp_path / "more.npz", add_one_nb)
    plain, more = (muon_pairs(rel_error=1, checkpoint=path) for path in paths)
    assert more.nlo_nb - plain.nlo_nb == pytest.approx(saved_points(SAMPLE) / plain.points)


def test_a_checkpoint_survives_a_constant_that_its_release_lacked(sampled, tmp_path):
    path = rewritten(SAMPLE, tmp_path / "run.npz", lambda header, _: header["constants"].pop("m_higgs"))
    for constants in ({"m_higgs": 100}, {"m_mu": 0.1}):
        with pytest.raises(radcorr.InputError, match="other constants"):
            muon_pairs(checkpoint=path, constants=constants)
    assert muon_pairs(checkpoint=path).points == saved_points(SAMPLE) + sum(sampled)


def test_the_sample_of_version_2_resumes_whole(sampled, tmp_path):
    path = shutil.copy(DATA / "formats" / "checkpoint-2.npz", tmp_path)
    kept = saved_points(path)
    result = muon_pairs(rel_error=3e-5, checkpoint=path)
    assert 0 < sum(sampled) == result.points - kept
    assert abs(result.nlo_nb - 71.412) < 3 * np.hypot(result.nlo_error_nb, 0.021)


def test_a_released_checkpoint_goes_on_with_the_points_of_its_release(tmp_path):
    result = muon_pairs(rel_error=PRECISE, checkpoint=shutil.copy(SAMPLE, tmp_path))
    assert outcome(result) == pytest.approx(RELEASED, rel=1e-9)


@pytest.fixture
def slow_cut(monkeypatch):
    """Each call takes a tenth of a second, on a clock that nothing else moves."""

    def cut(p):
        cut.seconds += 0.1
        return (p[:, 2, 3] > 0) & (p[:, 2, 1] + p[:, 2, 3] > cut.least)

    cut.seconds, cut.least = 0.0, -1
    for module in (clock, training, two_body):
        monkeypatch.setattr(module, "time", types.SimpleNamespace(monotonic=lambda: cut.seconds))
    return cut


@pytest.mark.parametrize(("limit", "least"), [(5, -1), (9, -1), (15, -1), (150, 0.2)])
def test_the_time_limit_holds_before_the_first_estimate(slow_cut, limit, least):
    """In the search for edges, the training, the first round, and the integral over the azimuth."""
    slow_cut.least = least
    with pytest.raises(radcorr.LimitError, match=f"time limit of {limit} s"):
        muon_pairs(cuts=slow_cut, time_limit=limit)
    assert limit < slow_cut.seconds < limit + 1.3


def test_the_time_limit_holds_within_a_task(slow_cut):
    with pytest.warns(radcorr.RadcorrWarning, match="time limit"):
        result = muon_pairs(cuts=slow_cut, time_limit=30, rel_error=1e-8)
    assert 30 < slow_cut.seconds < 31.3
    assert result.warnings[0]["cause"] == result.status == "time_limit"
    slow_cut.seconds = 100
    assert len(next(result.events())["group"])


def test_half_trained_grids_are_not_kept_for_a_longer_run(slow_cut, tmp_path):
    with pytest.raises(radcorr.LimitError):
        muon_pairs(cuts=slow_cut, time_limit=12, checkpoint=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_cluster_that_loses_a_worker_gives_the_same_result(tmp_path):
    distributed = pytest.importorskip("distributed")
    parent, mark = os.getpid(), tmp_path / "died"

    def forward(p):
        if os.getpid() != parent:
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                pass
            else:
                os._exit(1)
        return p[:, 2, 3] > 0

    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, local_directory=tmp_path
    ) as cluster:
        spread = muon_pairs(cuts=forward, scheduler=cluster.scheduler_address)
    assert mark.exists()
    assert outcome(spread) == outcome(muon_pairs(cuts=forward))

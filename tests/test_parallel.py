import contextlib
import itertools
import os
import signal
import socket
import subprocess
import sys
import threading
import time

import mpmath
import psutil
import pytest

from radcorr import InputError
from radcorr._core import workers as _parallel
from radcorr._core.workers import core_count, ordered_map
from tests.cluster import local_cluster


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(threads=2) as running:
        yield running


@pytest.fixture(params=["one process", "local cores", "cluster"])
def where(request):
    if request.param == "cluster":
        return {"scheduler": request.getfixturevalue("cluster").scheduler_address}
    return {"workers": 1 if request.param == "one process" else 2}


def test_results_keep_their_order_and_few_tasks_are_drawn_ahead(where):
    drawn, offset = itertools.count(), 100
    results = ordered_map(lambda n: time.sleep(0.02 * (n % 3 == 0)) or n + offset, drawn, **where)
    with contextlib.closing(results):
        assert list(itertools.islice(results, 20)) == list(range(100, 120))
    assert next(drawn) <= 20 + 8


def test_an_error_in_a_task_reaches_the_caller(where):
    def refuse(task):
        raise InputError(f"task {task}")

    with pytest.raises(InputError, match="task 0"):
        list(ordered_map(refuse, range(3), **where))


def test_tasks_do_not_share_mpmath_precision(where):
    def precision_after_a_pause(digits):
        with mpmath.workdps(digits):
            time.sleep(0.01)
            return mpmath.mp.dps

    assert list(ordered_map(precision_after_a_pause, range(20, 40), **where)) == list(range(20, 40))


def test_a_lost_dask_worker_costs_no_result(cluster, tmp_path):
    def die_once(task):
        if task == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return task**2

    results = ordered_map(die_once, range(30), scheduler=cluster.scheduler_address)
    assert list(results) == [n**2 for n in range(30)]
    assert (tmp_path / "died").exists()


def test_a_dead_local_worker_is_one_line_and_the_next_call_works():
    with pytest.raises(ChildProcessError, match="worker process died"):
        list(ordered_map(os._exit, [1, 1], workers=2))
    assert list(ordered_map(abs, [-1, -2], workers=2)) == [1, 2]


def test_bad_requests_are_input_errors():
    lock = threading.Lock()
    with pytest.raises(InputError, match="workers=1"):
        list(ordered_map(lambda _: lock, [1, 2], workers=2))
    with pytest.raises(InputError, match="from 1 to"):
        list(ordered_map(abs, [1], workers=0))


@pytest.mark.parametrize("scheme", ["tcp", "tls", "bad"])
def test_an_unreachable_scheduler_is_an_input_error(monkeypatch, scheme):
    monkeypatch.setattr(_parallel, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf, pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        deaf.bind(("127.0.0.1", 0))
        list(ordered_map(abs, [1], scheduler=f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}"))


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_core_count_follows_the_affinity():
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(before)})
    try:
        assert core_count() == 1
    finally:
        os.sched_setaffinity(0, before)


UNGUARDED_SCRIPT = """
import itertools, time
from radcorr._core.workers import ordered_map
try:
    for n in ordered_map(lambda n: time.sleep(100 * (n > 0)) or n, itertools.count(), workers=2):
        print(n, flush=True)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_stopped_script_leaves_no_worker(tmp_path, how):
    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    with subprocess.Popen(
        [sys.executable, tmp_path / "script.py"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as script:
        assert script.stdout.readline() == "0\n"
        assert len(psutil.Process(script.pid).children()) >= 2
        if how == "kill":
            script.kill()
        else:
            os.killpg(script.pid, signal.SIGINT)
        # The workers hold these pipes too, so they end only when every worker has gone.
        output, errors = script.communicate(timeout=60)
    assert "Traceback" not in errors
    if how == "ctrl-c":
        assert (output, errors) == ("stopped\n", "")


MASK_SCRIPT = """
import signal
from radcorr._core.workers import ordered_map
held = lambda _: signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])
print(set(ordered_map(held, range(8), workers=2)), held(0))
"""


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_the_first_workers_start_with_ctrl_c_held():
    done = subprocess.run([sys.executable, "-c", MASK_SCRIPT], capture_output=True, text=True, check=True)
    assert done.stdout == "{True} False\n"


LEAVING_SCRIPT = """
import itertools, time
from radcorr._core.workers import ordered_map
results = ordered_map(lambda n: time.sleep(300 * (n > 0)), itertools.count(), workers=2)
next(results)  # a Ctrl-C that comes now never passes through the generator
"""


def test_abandoned_tasks_do_not_delay_the_exit():
    done = subprocess.run([sys.executable, "-c", LEAVING_SCRIPT], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_wait_ends_at_the_deadline():
    with pytest.raises(TimeoutError):
        list(ordered_map(time.sleep, [1, 1], workers=2, deadline=time.monotonic() + 0.1))
    with local_cluster(workers=0) as empty, pytest.raises(TimeoutError):
        list(ordered_map(abs, [1], scheduler=empty.scheduler_address, deadline=time.monotonic()))


def test_mpmath_numbers_travel_with_every_bit(where):
    with mpmath.workdps(60):
        numbers = [-mpmath.pi / 7, mpmath.mpc(1, -2) / 3, mpmath.mpf(0), -mpmath.inf, mpmath.mpf("1e-9999")]
    back = list(ordered_map(lambda x: x, numbers, **where))
    assert back == numbers and list(map(type, back)) == list(map(type, numbers))
    assert b"_from_recipe" in _parallel._pack(numbers[0])  # mpmath before 1.4 would pass without it

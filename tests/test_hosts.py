"""Inside users' threads, pools and notebooks, and with the habits of other systems."""

import ast
import multiprocessing
import os
import re
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr._core.ranges import Steps
from radcorr._core.workers import ordered_map, worker_count
from radcorr._io import atomic
from tests.cluster import local_cluster

ROOT = Path(__file__).parents[1]
PRIVATE = re.compile(r"libmp|\b_mp[fc]_\b|make_mp[fc]|mpmath\.(_|ctx_)|\bmp\._")
GLOBAL = re.compile(
    r"\b(work|extra)(prec|dps)\b|\bmpmath\.mp\b|from mpmath import .*\bmp\b|ctx\.(prec|dps) = "
)


def python(*arguments, **environment):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **environment}
    done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def test_no_private_name_of_mpmath_and_one_place_that_sets_a_precision():
    found = []
    for path in (*ROOT.glob("radcorr/**/*.py"), *ROOT.glob("coding/**/*.py")):
        code = re.sub(r'(?s)""".*?"""', "", ast.unparse(ast.parse(path.read_text(encoding="utf-8"))))
        patterns = [PRIVATE] if path == ROOT / "radcorr/_core/precision.py" else [PRIVATE, GLOBAL]
        found += [f"{path.relative_to(ROOT)}: {m[0]}" for pattern in patterns for m in pattern.finditer(code)]
    assert found == []


THREADS = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import flint, mpmath, radcorr
from radcorr import dirac
from tests.momenta import radiative_event

def trace(n):
    p, q = dirac.vectors(f"p{n} q{n}")
    expected = 8 * dirac.dot(p, q) ** 2 - 4 * dirac.dot(p, p) * dirac.dot(q, q)
    return str(dirac.trace4(dirac.gamma(p, q, p, q)) - expected)

def delta(n):
    result = radcorr.delta("emu", sqrt_s="0.25", theta=mpmath.pi, digits=25 + 9 * n, workers=1)
    return result.total, result.born, result.t

kinds = [
    trace,
    delta,
    lambda n: radcorr.spence(f"0.{n}7", digits=20 + 15 * n),
    lambda n: float(radcorr.g2(boson="vector", mass=10.0**-n, coupling=1).a),
    lambda n: radcorr.integrate("exp(-x^2-b*x)", at={"b": n + 1}, digits=20 + 15 * n).value,
    lambda n: float(radcorr.radiative_m2("annihilation", radiative_event())),
]
jobs = [(kind, n) for kind in kinds for n in range(4)]

def together(jobs):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(lambda job: job[0](job[1]), jobs))

def meddle():
    while not done.wait(1e-4):
        mpmath.mp.prec = 20 if mpmath.mp.prec > 20 else 30

mpmath.mp.prec, flint.ctx.prec = 24, 40
sys.setswitchinterval(1e-4)
first = together(jobs)  # each kind is imported and compiled by four threads at once
assert (mpmath.mp.prec, flint.ctx.prec) == (24, 40)
done = threading.Event()
threading.Thread(target=meddle, daemon=True).start()
second = together(jobs[0::4] + jobs[1::4] + jobs[2::4] + jobs[3::4])
done.set()
mpmath.mp.prec, flint.ctx.prec = 500, 500
alone = [kind(n) for kind, n in jobs]
assert first == alone, [n for n in range(len(jobs)) if first[n] != alone[n]]
assert second == alone[0::4] + alone[1::4] + alone[2::4] + alone[3::4]
print(*first[:4])
"""


def test_threads_give_what_one_gives_whatever_the_users_precision():
    assert python("-c", THREADS) == "0 0 0 0\n"


def in_a_pool(workers):
    return worker_count(None), list(ordered_map(abs, [-1, -2, -3], workers=workers))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_work_is_spread_inside_a_users_pool():
    expected, fork = (1, in_a_pool(2)[1]), multiprocessing.get_context("fork")  # the parent has workers now
    with fork.Pool(1) as daemons:
        assert daemons.apply(in_a_pool, [2]) == expected
    with ProcessPoolExecutor(1, fork) as pool:
        assert pool.submit(in_a_pool, 2).result(120) == expected


def test_digits_are_computed_inside_a_users_dask_task():
    def task():
        return radcorr.delta("emu", sqrt_s=1, theta=np.linspace(1, 2, 128), digits=20, workers=2).total[-1]

    with local_cluster(workers=1) as cluster, cluster.get_client() as client:
        assert client.submit(task).result(120) == radcorr.delta("emu", sqrt_s=1, theta=2, digits=20).total


@pytest.mark.parametrize(
    ("backend", "kept"), [("module://matplotlib_inline.backend_inline", ""), ("svg", "svg")]
)
def test_a_plot_needs_no_back_end(tmp_path, backend, kept):
    code = "import os, sys\nfrom radcorr._io.plot_frame import Look, plotted\n"
    code += "with plotted(sys.argv[1], Look()): import matplotlib\n"
    code += "print(os.environ['MPLBACKEND'], matplotlib.rcParams.copy()._get('backend'))"
    assert python("-c", code, tmp_path / "a.png", MPLBACKEND=backend).startswith(f"{backend} {kept}")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_redirected_output_is_utf8():
    assert "α" in python("-m", "radcorr", "apart", "1/(x*(x+α))", "--vars", "x", PYTHONIOENCODING="cp1252")


def test_a_file_that_is_open_elsewhere_costs_no_result(tmp_path, monkeypatch):
    target, replace = tmp_path / "a.csv", os.replace

    def as_on_windows(source, destination):
        if Path(destination).name == "a.csv":
            raise PermissionError(13, "Access is denied")
        replace(source, destination)

    target.write_text("old")
    (tmp_path / "a-new.csv").write_text("the user's")
    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.warns(radcorr.RadcorrWarning, match=r"the new file is .*a-new2\.csv"):
        atomic.write_text(target, "first")
    with warnings.catch_warnings(action="error"), pytest.raises(radcorr.RadcorrWarning):
        atomic.write_text(target, "second")
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert files == {"a.csv": "old", "a-new.csv": "the user's", "a-new2.csv": "second"}


def test_steps_are_rounded_once_without_long_doubles(monkeypatch):
    monkeypatch.setattr(np, "longdouble", np.float64)
    decades = Steps(Fraction(1, 10**300), Fraction(10**300), 601, log=True)
    assert decades.floats(0, 601).tolist() == [float(f"1e{n}") for n in range(-300, 301)]
    assert Steps(Fraction(1), Fraction(1000), 4, log=True).floats(0, 4).tolist() == [1, 10, 100, 1000]
    mass = Fraction("0.00051099895069123456")
    for steps in Steps(-mass, 2 * mass, 301), Steps(mass, Fraction(7), 301, log=True):
        with mpmath.workprec(10):
            assert steps.floats(7, 301).tolist() == [float(steps.fraction(n, 20)) for n in range(7, 301)]

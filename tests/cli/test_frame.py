import logging
import os
import signal
import subprocess
import sys
import time
import warnings

import pytest

import radcorr
from radcorr._cli import main as frame
from radcorr._cli import scan
from radcorr._cli.main import COMMANDS, main

COMMAND = [sys.executable, "-m", "radcorr"]
LONG_SCAN = [*COMMAND, "scan", "emu", "--sqrt-s", "0.3:1:1e5", "--theta", "10:170:1e5", "--no-progress"]


def run_as_scan(monkeypatch, function, *words):
    monkeypatch.setattr(scan, "run", function)
    return main(["scan", "emu", *words])


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"radcorr {radcorr.__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example_and_json(capsys, command):
    assert main([command, "--help"]) == 0
    text = capsys.readouterr().out
    assert f"radcorr {command} " in text.partition("examples:")[2]
    assert "--json" in text


def test_help_imports_nothing_heavy():
    script = "import sys; from radcorr._cli.main import main; main(['--help']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "radcorr._cli.scan" in modules
    assert not {"numpy", "numba", "mpmath", "sympy", "matplotlib", "scipy"} & set(modules)


@pytest.mark.parametrize("words", [[], ["sacn"], ["scan"], ["scan", "emu", "--what\n" + "x" * 10**5]])
def test_a_wrong_command_line_is_one_short_line(capsys, words):
    assert main(words) == frame.BAD_INPUT
    output, errors = capsys.readouterr()
    assert output == ""
    assert errors.startswith("radcorr: error: ")
    assert errors.count("\n") == 1
    assert len(errors) < 700


@pytest.mark.parametrize(
    ("failure", "status", "line"),
    [
        (radcorr.InputError("two\nlines"), 2, "error: two lines"),
        (FileNotFoundError(2, "No such file", "a.csv"), 2, "error: a.csv: No such file"),
        (MemoryError(), 2, "error: out of memory; try a smaller job"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_failures_become_one_line(monkeypatch, capsys, failure, status, line):
    def fail(_):
        raise failure

    assert run_as_scan(monkeypatch, fail) == status
    assert capsys.readouterr().err == f"radcorr: {line}\n"


def test_notes_and_warnings_go_to_standard_error_once(monkeypatch, capsys):
    def talk(_):
        logging.getLogger("radcorr.compiling").info("compiling")
        for _ in range(2):
            warnings.warn("take care", radcorr.RadcorrWarning, stacklevel=1)

    assert run_as_scan(monkeypatch, talk) == 0
    assert capsys.readouterr() == ("", "radcorr: compiling\nradcorr: warning: take care\n")


def test_bad_input_found_after_compiling_is_still_one_line(monkeypatch, capsys):
    def compile_and_refuse(_):
        logging.getLogger("radcorr.compiling").info("compiling")
        raise radcorr.InputError("below threshold")

    assert run_as_scan(monkeypatch, compile_and_refuse) == 2
    assert capsys.readouterr().err == "radcorr: error: below threshold\n"


@pytest.mark.parametrize("value", ["-0.1", "-1e-3GeV^2", "-1:-2:5", "-.5,-1", "-x/(x+a)"])
def test_values_may_start_with_a_minus(monkeypatch, value):
    seen = []
    assert run_as_scan(monkeypatch, lambda arguments: seen.extend(arguments.t), "--t", value) == 0
    assert seen == [value]


def without_notes(errors):
    return [line for line in errors.decode().splitlines() if "compiling" not in line]


def test_a_closed_pipe_ends_the_run_quietly():
    with subprocess.Popen(LONG_SCAN, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"# e- mu-")
        process.stdout.close()
        assert (without_notes(process.stderr.read()), process.wait()) == ([], 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("command", [LONG_SCAN, [*COMMAND, "--help"]])
def test_a_full_standard_output_is_one_line(command):
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE)
    assert (without_notes(done.stderr), done.returncode) == (["radcorr: error: No space left on device"], 2)


@pytest.mark.parametrize("name", ["a.csv", "a.npz"])
def test_a_full_disk_keeps_the_old_file(tmp_path, name):
    resource = pytest.importorskip("resource")
    (tmp_path / name).write_text("old")
    done = subprocess.run(
        [*LONG_SCAN, "-o", tmp_path / name],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2 << 20, 2 << 20)),
    )
    assert without_notes(done.stderr) == [f"radcorr: error: {tmp_path / name}: File too large"]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("name", ["a.png", "a.pdf", "a.svg"])
def test_a_plot_on_a_full_disk_is_one_line(tmp_path, name):
    (tmp_path / name).symlink_to("/dev/full")
    words = ["scan", "emu", "--sqrt-s", "1", "--theta", "10:170:2000", "--plot", tmp_path / name]
    done = subprocess.run([*COMMAND, *words], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert without_notes(done.stderr) == [f"radcorr: error: {tmp_path / name}: No space left on device"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_keeps_the_old_file(tmp_path, number):
    (tmp_path / "a.csv").write_text("old")
    with subprocess.Popen(
        [*LONG_SCAN, "-o", tmp_path / "a.csv"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(map(has_content, tmp_path.glob(".*.part"))):
            time.sleep(0.02)
        process.send_signal(number)
        assert without_notes(process.stderr.read()) == ["radcorr: interrupted"]
    assert process.returncode == 128 + number
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.csv", "old")]


def has_content(path):
    try:
        return path.stat().st_size > 0
    except FileNotFoundError:
        return False

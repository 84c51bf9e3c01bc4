"""Machine code is loaded only if nobody else could have written it, and only a real wait is announced."""

import logging
import os
import time
from pathlib import Path

import pytest

from coding.kernels import driver
from coding.native import cache, fingerprint, linker, store

pytestmark = pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs owners and modes")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "usual"))
    monkeypatch.setenv("RADCORR_CACHE_DIR", "~/parent/cache")
    umask = os.umask(0o002)
    cache.cache_folder.cache_clear()
    assert cache.cache_folder() == tmp_path / "parent/cache"
    yield tmp_path / "parent/cache"
    os.umask(umask)
    cache.cache_folder.cache_clear()


@pytest.mark.parametrize(
    ("part", "mode", "used"),
    [
        (".", 0o755, True),
        (".", 0o770, False),
        (".", 0o1707, False),
        ("..", 0o775, False),
        ("..", 0o1777, True),
    ],
)
def test_the_folder_and_its_parents(folder, caplog, part, mode, used):
    (folder / part).chmod(mode)
    cache.cache_folder.cache_clear()
    assert cache.cache_folder() == (folder if used else folder.parents[1] / "usual/radcorr")
    assert ("is not used: other users can write" in caplog.text) != used


def test_a_file_that_others_could_have_written(folder, monkeypatch):
    store.save("name", "key", b"code")
    (path,) = folder.iterdir()
    assert store.load("name", "key") == b"code"
    path.chmod(0o660)
    assert store.load("name", "key") is None
    path.chmod(0o600)
    monkeypatch.setattr(os, "getuid", lambda: path.stat().st_uid + 1)
    assert store.load("name", "key") is None


def test_the_engines_fingerprint_covers_its_callees(monkeypatch):
    seen, read = set(), fingerprint._read
    monkeypatch.setattr(fingerprint, "_read", lambda path: seen.add(path) or read(path))
    fingerprint.fingerprint.__wrapped__(driver.__name__)
    assert Path(driver.__file__).with_name("normalise.py") in seen


def test_only_a_real_wait_is_announced(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "radcorr")
    monkeypatch.setattr(linker, "_waits", [-1000.0])
    linker.announce_compiling.cache_clear()
    with linker._announced_if_slow():
        time.sleep(0.05)
    assert not caplog.records
    linker._waits[0] = linker._NOTICEABLE_SECONDS
    with linker._announced_if_slow():
        assert any("compiling" in caplog.text or time.sleep(0.01) for _ in range(1000))

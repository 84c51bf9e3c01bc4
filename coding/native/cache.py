"""Where compiled kernels are kept between runs."""

import functools
import logging
import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("RADCORR_CACHE_DIR"):
        yield Path(chosen)
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    yield Path(user_cache or os.path.expanduser("~/.cache")) / "radcorr"
    yield Path(tempfile.gettempdir()) / f"radcorr-cache-{os.getuid() if hasattr(os, 'getuid') else 'user'}"


def _is_private(folder: Path) -> bool:
    """The cache holds machine code, so nobody else may be able to write there."""
    if not hasattr(os, "getuid"):
        return True
    status = folder.stat()
    return status.st_uid == os.getuid() and not status.st_mode & stat.S_IWOTH


@functools.cache
def cache_folder() -> Path | None:
    """The first private, writable folder; None means that every run compiles afresh."""
    try:
        for folder in _candidates():
            try:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                if _is_private(folder):
                    tempfile.TemporaryFile(dir=folder).close()
                    return folder
            except OSError:
                continue
    except FileNotFoundError:  # not even a temporary folder
        pass
    return None


@functools.cache
def announce_compiling() -> None:
    """Say once per process why the run is slow. The command line shows this logger on standard error."""
    logging.getLogger("radcorr").info("compiling kernels for this machine; later runs reuse them")

"""Where compiled kernels are kept between runs. It is machine code, so nobody else may write there."""

import contextlib
import functools
import logging
import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

_OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH


def is_private(status: os.stat_result) -> bool:
    """Whether only this user can write to a file or folder. Windows has no such bits."""
    return not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & _OTHERS_WRITE)


def _check_parents(folder: Path) -> None:
    """Whoever can write to a parent can put another folder in its place, unless it is sticky like /tmp."""
    if not hasattr(os, "getuid"):
        if not folder.is_relative_to(os.path.realpath(os.path.expanduser("~"))):
            raise PermissionError("it is outside the user's profile, where others may write")
        return
    owners = (os.getuid(), 0, os.stat(folder.anchor).st_uid)  # in a container root may have another number
    for parent in filter(Path.exists, folder.parents):
        status = parent.stat()
        if status.st_uid not in owners or (
            status.st_mode & _OTHERS_WRITE and not status.st_mode & stat.S_ISVTX
        ):
            raise PermissionError(f"other users can write to {parent}")


def _prepared(name: str) -> Path:
    """The real path of a private, writable folder."""
    folder = Path(os.path.realpath(os.path.expanduser(name)))
    _check_parents(folder)
    for part in (*reversed(folder.parents), folder):
        if not part.is_dir():
            part.mkdir(mode=0o700, exist_ok=True)
    _check_parents(folder)  # somebody may have been quicker
    if not is_private(folder.lstat()):
        raise PermissionError("other users can write to it")
    tempfile.TemporaryFile(dir=folder).close()
    return folder


def _usual_places() -> Iterator[str]:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    if os.path.isabs(base := os.path.expanduser(base)):  # there may be no home
        yield os.path.join(base, "radcorr")
    with contextlib.suppress(FileNotFoundError):  # not even a temporary folder
        user = os.getuid() if hasattr(os, "getuid") else "user"
        yield os.path.join(tempfile.gettempdir(), f"radcorr-cache-{user}")


@functools.cache
def cache_folder() -> Path | None:
    """The first private, writable folder; None means that every run compiles afresh."""
    if chosen := os.environ.get("RADCORR_CACHE_DIR"):
        try:
            return _prepared(chosen)
        except OSError as error:
            reason = error.strerror or error
            logging.getLogger("radcorr").warning("RADCORR_CACHE_DIR=%s is not used: %s", chosen, reason)
    for name in _usual_places():
        with contextlib.suppress(OSError):
            return _prepared(name)
    return None

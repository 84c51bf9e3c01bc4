"""The one way to write a file: it appears whole, or the old one stays."""

import contextlib
import errno
import itertools
import os
import secrets
import shutil
import time
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from coding.errors import InputError, RadcorrWarning

AnyPath = str | os.PathLike[str]
_PAUSES = (0.02, 0.1, 0.3, 0)  # seconds; a virus scanner holds a file only briefly
_spares: dict[Path, Path] = {}  # so that a checkpoint, which is written again and again, has just one


def _is_stream(path: AnyPath) -> bool:
    """A device or a pipe, which must be written in place and never replaced."""
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))


def _open_draft(path: AnyPath) -> tuple[Path, BinaryIO]:
    """The real destination, and a new file in its folder."""
    if not os.fspath(path):
        raise InputError("the name of the output file is empty")
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir() or os.fspath(path).endswith((os.sep, "/")):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        return target, open(target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part"), "xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def check_writable(path: AnyPath) -> None:
    """Fail now, and not after a long run, if `path` cannot be written."""
    if not _is_stream(path):
        _, draft = _open_draft(path)
        draft.close()
        os.unlink(draft.name)


def file_format(path: AnyPath, formats: Sequence[str]) -> str:
    """The one of `formats`, such as "csv", that the file's name ends in."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(
            f"cannot tell the format of {os.fspath(path)!r:.200}; end its name in one of {endings}"
        )
    return suffix


def _put_in_place(draft: Path, target: Path) -> None:
    """Windows cannot replace a file that is open in another program. The finished one then goes beside it."""
    for pause in _PAUSES:
        try:
            os.replace(draft, target)
            return
        except OSError as error:
            refusal = error
            time.sleep(pause)
    names = (target.with_stem(f"{target.stem}-new{n if n > 1 else ''}") for n in itertools.count(1))
    spare = _spares.get(target) or next(name for name in names if not os.path.lexists(name))
    with contextlib.suppress(OSError):
        os.replace(draft, spare)
        draft = _spares[target] = spare
    warnings.warn(
        f"{target} cannot be replaced ({refusal.strerror or refusal}), perhaps because it is open in another "
        f"program; the new file is {draft}",
        RadcorrWarning,
        stacklevel=1,
    )


@contextlib.contextmanager
def atomic_file(path: AnyPath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends without an exception."""
    try:
        if _is_stream(path):
            with open(path, "ab") as stream:
                yield stream
            return
        target, draft = _open_draft(path)
        try:
            with draft:
                yield draft
                draft.flush()
                os.fsync(draft.fileno())
        except BaseException:
            Path(draft.name).unlink(missing_ok=True)
            raise
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft.name)
        _put_in_place(Path(draft.name), target)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) and error.filename is None:
            error.filename = os.fspath(path)
        raise


def write_text(path: AnyPath, text: str) -> None:
    with atomic_file(path) as file:
        file.write(text.encode())

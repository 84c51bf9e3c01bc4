"""Compiled kernels on disk, one file each, named by everything that the machine code depends on."""

import contextlib
import hashlib
import os
import re
import time
import zlib
from pathlib import Path

from coding.native.cache import cache_folder, is_private

_UNUSED_SECONDS = 30 * 86400


def _stem(name: str) -> str:
    return re.sub(r"[^\w.]", "", name)[-120:]


def _path(name: str, key: str) -> Path | None:
    folder = cache_folder()
    return folder and folder / f"{_stem(name)}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.kernel"


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "little")


def load(name: str, key: str) -> bytes | None:
    """What `save` stored under this name and key, unless it is missing, damaged or open to others."""
    if (path := _path(name, key)) is None or path.is_symlink():
        return None
    try:
        with path.open("rb") as file:
            stored = file.read() if is_private(os.fstat(file.fileno())) else b""
    except OSError:
        return None
    return stored[4:] if len(stored) > 4 and stored[:4] == _checksum(stored[4:]) else None


def save(name: str, key: str, content: bytes) -> None:
    """Store atomically, and drop this kernel's long unused versions. A full disk only costs the cache."""
    path = _path(name, key)
    if path is None:
        return
    partial = path.with_suffix(f".{os.urandom(8).hex()}")
    with contextlib.suppress(OSError):
        try:
            with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(_checksum(content) + content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        for other in path.parent.glob(f"{_stem(name)}-*"):
            if other.stat().st_atime < time.time() - _UNUSED_SECONDS:
                other.unlink()

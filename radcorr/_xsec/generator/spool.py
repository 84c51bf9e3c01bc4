"""The finished batches of a run, kept beside its output until the file is whole."""

import contextlib
import errno
import os
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from coding.errors import InputError

_HEAD = struct.Struct("<4QI")  # a tally, the length of the piece, and the checksum of both


class Tally(NamedTuple):
    events: int = 0
    copies: int = 0
    most_photons: int = 0

    def plus(self, other: "Tally") -> "Tally":
        most = max(self.most_photons, other.most_photons)
        return Tally(self.events + other.events, self.copies + other.copies, most)


def _checksum(salt: int, tally: Tally, piece: bytes) -> int:
    return zlib.crc32(piece, zlib.crc32(_HEAD.pack(*tally, len(piece), 0), salt))


class Spool:
    """Pieces with checksums, so that one cut short by a kill or a power failure is made again."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._salt = file, 0
        self.batches, self.tally = 0, Tally()

    def take_up(self, run: str) -> None:
        """Keep the sound pieces at the start that are of the run with this name, and drop the rest."""
        self._salt, size = zlib.crc32(run.encode()), os.fstat(self._file.fileno()).st_size
        end = self._file.seek(0)
        while len(head := self._file.read(_HEAD.size)) == _HEAD.size:
            *counts, length, checksum = _HEAD.unpack(head)
            tally = Tally(*counts)
            if length > size - end or checksum != _checksum(self._salt, tally, self._file.read(length)):
                break
            self.batches, self.tally = self.batches + 1, self.tally.plus(tally)
            end = self._file.tell()
        self._file.truncate(self._file.seek(end))

    def append(self, tally: Tally, piece: bytes) -> None:
        self._file.write(_HEAD.pack(*tally, len(piece), _checksum(self._salt, tally, piece)))
        self._file.write(piece)
        self._file.flush()
        self.batches, self.tally = self.batches + 1, self.tally.plus(tally)

    def pieces(self) -> Iterator[bytes]:
        self._file.seek(0)
        for _ in range(self.batches):
            yield self._file.read(_HEAD.unpack(self._file.read(_HEAD.size))[-2])


def _lock(file: BinaryIO) -> bool:
    """False if another process has the lock. The system frees it however that process ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # some network file systems have no locks
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


@contextlib.contextmanager
def spooling(path: Path, output: str) -> Iterator[Spool]:
    """The file is deleted at the end of the block, unless an exception leaves work in it."""
    with open(path, "a+b") as file:
        if not _lock(file):
            raise InputError(f"another run is writing {output}; wait for it, or name another file")
        try:
            yield Spool(file)
        except BaseException:
            if not os.fstat(file.fileno()).st_size:
                with contextlib.suppress(OSError):
                    path.unlink()
            raise
    path.unlink(missing_ok=True)

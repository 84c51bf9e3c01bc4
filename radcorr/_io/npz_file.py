"""NPZ files of any size that `numpy.load` opens without pickle. The array "provenance" is JSON text."""

import contextlib
import os
import tempfile
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from radcorr._io.atomic import AnyPath, atomic_file
from radcorr._io.json_file import json_text
from radcorr._io.rows import Columns


class _Spool:
    """One array, growing along its first axis in a nameless temporary file."""

    def __init__(self, file: BinaryIO, first: np.ndarray) -> None:
        self.file, self.dtype, self.row_shape = file, first.dtype, first.shape[1:]
        self.rows = self.blocks = 0

    def append(self, block: np.ndarray) -> None:
        # numpy.save loses the cause of a failed write to a real file, such as a full disk.
        np.lib.format.write_array_header_1_0(self.file, _layout(block.dtype, block.shape))
        self.file.write(np.ascontiguousarray(block).data)
        self.dtype = np.result_type(self.dtype, block.dtype)  # text widens to its longest cell
        self.rows += len(block)
        self.blocks += 1

    def move_to(self, entry: Any) -> None:
        np.lib.format.write_array_header_1_0(entry, _layout(self.dtype, (self.rows, *self.row_shape)))
        self.file.seek(0)
        for _ in range(self.blocks):
            entry.write(np.load(self.file).astype(self.dtype, copy=False).tobytes())
        self.file.close()


def _layout(dtype: np.dtype, shape: tuple[int, ...]) -> dict[str, Any]:
    if dtype.hasobject:
        raise TypeError("an array of objects would need pickle")
    return {"descr": np.lib.format.dtype_to_descr(dtype), "fortran_order": False, "shape": shape}


class NpzWriter(contextlib.ExitStack):
    """A context in which each `write` extends arrays along their first axis. Call `finish` at its end."""

    def __init__(self, file: BinaryIO, header: dict[str, Any]) -> None:
        super().__init__()
        self.header = header  # may be updated until `finish`
        self._file = file
        self._spools: dict[str, _Spool] = {}
        self._scalars: dict[str, np.ndarray] = {}

    def write(self, columns: Columns) -> None:
        for name, column in columns.items():
            block = np.asarray(column, dtype=str if isinstance(column, list) and not column else None)
            if block.ndim == 0:
                self._scalars[name] = block
                continue
            if name not in self._spools:
                self._spools[name] = _Spool(self._temporary_file(), block)
            self._spools[name].append(block)

    def _temporary_file(self) -> BinaryIO:
        # Beside the output, since the system's temporary folder is often small or in memory.
        name = str(getattr(self._file, "name", ""))
        folder = os.path.dirname(name) if name.endswith(".part") else None
        return self.enter_context(tempfile.TemporaryFile(dir=folder))

    def finish(self) -> None:
        self._scalars["provenance"] = np.array(json_text(self.header, indent=None))
        with zipfile.ZipFile(self._file, "w") as archive:
            for name in [*self._spools, *self._scalars]:
                # ZipInfo's fixed date keeps the file the same from run to run.
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                    if name in self._spools:
                        self._spools[name].move_to(entry)
                    else:
                        np.lib.format.write_array(entry, self._scalars[name], allow_pickle=False)
        self._file.flush()


@contextlib.contextmanager
def npz_writer(path: AnyPath, header: dict[str, Any]) -> Iterator[NpzWriter]:
    with atomic_file(path) as file, NpzWriter(file, header) as writer:
        yield writer
        writer.finish()


def write_npz(path: AnyPath, arrays: Columns, header: dict[str, Any]) -> None:
    with npz_writer(path, header) as writer:
        writer.write(arrays)

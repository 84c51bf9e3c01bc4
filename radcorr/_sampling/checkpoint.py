"""The checkpoint of a run: an NPZ file of sums so far, which only the same run may take up."""

import io
import json
import logging
import os
import zipfile
from typing import Any, BinaryIO

import numpy as np

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._io.atomic import AnyPath, check_writable
from radcorr._io.json_file import json_text
from radcorr._io.npz_file import write_npz
from radcorr._io.provenance import provenance
from radcorr._sampling import refinement

# Saved sums are of certain points: a change of the maps or the sequences must keep the old ones at hand.
FORMAT_VERSION = 2


def _verified_arrays(file: BinaryIO) -> dict[str, np.ndarray]:
    """`numpy.load` may stop short of an entry's end, and then its checksum is not compared."""
    with zipfile.ZipFile(file) as archive:
        return {
            name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name))) for name in archive.namelist()
        }


def _from_version_1(saved: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Its grids had no refinement, and its sums no moments of the weights."""
    return saved | {
        "refinements": refinement.identities(len(saved["grids"])),
        "sums": np.pad(saved["sums"], [(0, 0), (0, 0), (0, 2)]),
    }


class Checkpoint:
    def __init__(self, path: AnyPath, constants: Constants, settings: dict[str, Any]) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be the name of a file, not {path!r:.60}")
        check_writable(path)
        self._path = os.fspath(path)
        header = provenance("checkpoint", FORMAT_VERSION, constants, **settings)
        self._header = json.loads(json_text(header))

    def read(self, like: dict[str, np.ndarray]) -> dict[str, np.ndarray] | None:
        """The saved arrays, with the names and shapes of `like`; None if there is no file yet."""
        if not os.path.isfile(self._path) or not os.path.getsize(self._path):
            return None
        with open(self._path, "rb") as file:
            try:
                saved = _verified_arrays(file)
                header = json.loads(str(saved["provenance"]))
                if header["format_version"] == 1:
                    saved, header = _from_version_1(saved), header | {"format_version": 2}
                differences = self._differences(header)
                arrays = {name: saved[name].astype(array.dtype) for name, array in like.items()}
                if not differences and any(arrays[name].shape != array.shape for name, array in like.items()):
                    raise ValueError
            except Exception:  # zipfile has a different one for each damaged field
                raise InputError(
                    f"{self._path} is not a checkpoint, or is damaged; name another file"
                ) from None
        if differences:
            raise InputError(
                f"the checkpoint {self._path} is of a run with other {', '.join(differences)}; "
                "name another file, or delete it to start again"
            )
        logging.getLogger("radcorr").info(f"resuming from {self._path}")
        return arrays

    def _differences(self, header: dict[str, Any]) -> list[str]:
        """A constant that the file's release did not have counts as its default."""
        known = provenance("checkpoint", FORMAT_VERSION, Constants())["constants"]
        header = header | {"constants": {k: header["constants"].get(k, v) for k, v in known.items()}}
        keys = [key for key in self._header | header if key != "version"]
        return [key for key in keys if header.get(key) != self._header.get(key)]

    def write(self, arrays: dict[str, np.ndarray]) -> None:
        write_npz(self._path, arrays, self._header)

"""The files of generated events. Workers encode the batches, and `assemble` makes the file of the pieces."""

import contextlib
import gzip
import io
import os
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, BinaryIO
from xml.sax.saxutils import escape

import numpy as np

from coding.errors import InputError
from radcorr._core.version import __version__
from radcorr._io.atomic import AnyPath
from radcorr._io.json_file import json_text
from radcorr._io.number_text import counts, joined, lines, reals, words
from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import PHOTON
from radcorr._xsec.generator.batch import PB_PER_NB, Batch, arrays, particle_codes

FORMAT_VERSION = 1  # of the record and of all three layouts
_GZIP_LEVEL = 1  # digits are random, so a higher level saves little and takes several times as long
Pieces = Callable[[], Iterator[bytes]]  # reads the encoded batches, as often as it is called


@dataclass(frozen=True)
class EventFormat:
    collision: Collision
    events: int
    cross_section_nb: float
    error_nb: float
    weighted: bool
    gzipped: bool

    def encoded(self, batch: Batch, first: int) -> bytes:
        """`first` events come before this batch."""
        raise NotImplementedError

    def assemble(self, file: BinaryIO, pieces: Pieces, record: dict[str, Any]) -> None:
        raise NotImplementedError

    def size(self, piece: bytes, events: int, most_photons: int) -> int:
        """About how many bytes of the file a piece will take."""
        return len(piece)


class _Text(EventFormat):
    """Each piece of a gzipped file is a gzip member of its own, so that the workers compress."""

    _END = ""

    def _start(self, record: str) -> str:
        raise NotImplementedError

    def _text(self, batch: Batch, first: int) -> bytes:
        raise NotImplementedError

    def _packed(self, text: bytes) -> bytes:
        return gzip.compress(text, _GZIP_LEVEL, mtime=0) if self.gzipped else text

    def _particles(self, batch: Batch, before: Callable[[int, int], str], after: Callable[[int], str]) -> Any:
        """Lines with px, py, pz, E and m, between texts that depend on the leg and its particle code."""
        legs, places = batch.legs, range(batch.lengths.max())
        codes, masses = particle_codes(self.collision.process), (*self.collision.masses, 0)
        return lines(
            words([before(leg, codes[min(leg, PHOTON)]) for leg in places], legs),
            reals(batch.particles[:, [1, 2, 3, 0]].ravel()).reshape(len(legs), -1),
            words([f" {masses[min(leg, PHOTON)]!r} {after(leg)}\n" for leg in places], legs),
        )

    def encoded(self, batch: Batch, first: int) -> bytes:
        return self._packed(self._text(batch, first))

    def assemble(self, file: BinaryIO, pieces: Pieces, record: dict[str, Any]) -> None:
        file.write(self._packed(self._start(json_text(record, indent=None)).encode()))
        file.writelines(pieces())
        file.write(self._packed(self._END.encode()))


class HepMC(_Text):
    """HepMC3's Asciiv3, with one vertex."""

    _END = "HepMC::Asciiv3-END_EVENT_LISTING\n\n"

    def _start(self, record: str) -> str:
        escaped = record.replace("\\", "\\\\")
        return (
            "HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\nW Default\n"
            f"T radcorr\\|{__version__}\\|{self.collision.process}, resummed\nA provenance {escaped}\n"
        )

    def _text(self, batch: Batch, first: int) -> bytes:
        cross_section = f"{self.cross_section_nb * PB_PER_NB!r} {self.error_nb * PB_PER_NB!r}"
        headings = lines(
            "E ",
            counts(first + 1 + np.arange(len(batch.lengths))),
            " 1 ",
            counts(batch.lengths),
            "\nU GEV MM\nW",
            reals(batch.weights) if self.weighted else " 1",
            f"\nA 0 GenCrossSection {cross_section} -1 -1\n",
        )
        particles = self._particles(
            batch,
            lambda leg, code: f"P {leg + 1} {0 if leg < 2 else -1} {code}",
            lambda leg: ("4", "4\nV -1 0 [1,2]", "1")[min(leg, 2)],
        )
        return joined(headings, particles, batch.lengths)


class LesHouches(_Text):
    """The Les Houches event file. The mean of its weights is the cross section in pb."""

    _END = "</LesHouchesEvents>\n"

    def _start(self, record: str) -> str:
        first, second = particle_codes(self.collision.process)[:2]
        energies = self.collision.in_laboratory(self.collision.beams)[:, 0, 0].tolist()
        value, error = self.cross_section_nb * PB_PER_NB, self.error_nb * PB_PER_NB
        return (
            f'<LesHouchesEvents version="3.0">\n<header>\n<provenance>{escape(record)}</provenance>\n'
            f"</header>\n<init>\n{first} {second} {energies[0]!r} {energies[1]!r} -1 -1 -1 -1 "
            f"{4 if self.weighted else 3} 1\n{value!r} {error!r} {value!r} 1\n"
            f'<generator name="radcorr" version="{__version__}">resummed QED</generator>\n</init>\n'
        )

    def _text(self, batch: Batch, first: int) -> bytes:
        value = self.cross_section_nb * PB_PER_NB
        headings = lines(
            "</event>\n<event>\n",
            counts(batch.lengths),
            " 1",
            reals(batch.weights * value) if self.weighted else f" {value!r}",
            f" {float(self.collision.sqrt_s)!r} {float(self.collision.constants.alpha)!r} 0\n",
        )
        particles = self._particles(
            batch, lambda leg, code: f"{code} {'-1 0 0' if leg < 2 else '1 1 2'} 0 0", lambda leg: "0 9"
        )
        return joined(headings, particles, batch.lengths).removeprefix(b"</event>\n") + b"</event>\n"


class Npz(EventFormat):
    """The arrays are as wide as the event with the most photons, which is known only at the end."""

    def encoded(self, batch: Batch, first: int) -> bytes:
        file = io.BytesIO()
        for array in batch:
            np.save(file, array)
        return file.getvalue()

    def size(self, piece: bytes, events: int, most_photons: int) -> int:
        return len(piece) if self.gzipped else 34 * events * (PHOTON + most_photons)

    def assemble(self, file: BinaryIO, pieces: Pieces, record: dict[str, Any]) -> None:
        columns = arrays(self.collision.process, record["most_photons"], self.cross_section_nb / self.events)
        scalars = {name: record[name] for name in ("cross_section_nb", "cross_section_error_nb")}
        with contextlib.ExitStack() as stack:
            target: Any = file
            if self.gzipped:  # without `seek`, which zipfile would use to go back
                packer = stack.enter_context(gzip.GzipFile("", "wb", _GZIP_LEVEL, file, mtime=0))
                target = SimpleNamespace(write=packer.write, flush=packer.flush)
            archive = stack.enter_context(zipfile.ZipFile(target, "w"))
            for name, column in columns.items():
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                    for index, piece in enumerate(map(io.BytesIO, pieces())):
                        block = column(Batch(*(np.load(piece) for _ in Batch._fields)))
                        if not index:
                            layout = np.lib.format.header_data_from_array_1_0(block)
                            layout["shape"] = (self.events, *block.shape[1:])
                            np.lib.format.write_array_header_1_0(entry, layout)
                        entry.write(block.data.cast("B"))
            for name, value in (scalars | {"provenance": json_text(record, indent=None)}).items():
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as entry:
                    np.lib.format.write_array(entry, np.array(value))


_FORMATS = {"hepmc": HepMC, "hepmc3": HepMC, "lhe": LesHouches, "npz": Npz}


def format_of(path: AnyPath) -> tuple[type[EventFormat], bool]:
    """What a file's name asks for, and whether gzipped."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {path!r:.60}")
    name = os.fspath(path).lower()
    if (ending := os.path.splitext(name.removesuffix(".gz"))[1][1:]) not in _FORMATS:
        raise InputError(
            f"cannot tell the format of {os.fspath(path)!r:.200}; end its name in .hepmc, .lhe or .npz, "
            "and add .gz to compress it"
        )
    return _FORMATS[ending], name.endswith(".gz")

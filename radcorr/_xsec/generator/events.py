"""What `radcorr.generate` returns."""

import contextlib
import dataclasses
import functools
import hashlib
import logging
import os
import shutil
import warnings
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from coding.errors import InputError, LimitError, RadcorrWarning
from radcorr._core.constants import Constants
from radcorr._core.progress import progress_bar
from radcorr._core.workers import ordered_map
from radcorr._io.atomic import atomic_file, check_writable
from radcorr._io.json_file import json_text
from radcorr._io.provenance import provenance
from radcorr._kinematics.events import PHOTON
from radcorr._sampling.checkpoint import Checkpoint
from radcorr._sampling.unweighting import Unweighting
from radcorr._xsec import probes
from radcorr._xsec.generator.batch import Batch, arrays
from radcorr._xsec.generator.drawing import BatchTask, Drawing
from radcorr._xsec.generator.formats import FORMAT_VERSION, EventFormat, format_of
from radcorr._xsec.generator.spool import Spool, Tally, spooling
from radcorr._xsec.integrand import untrained
from radcorr._xsec.output import UNITS
from radcorr._xsec.resummed.exclusive import ExclusiveSource

Result = TypeVar("Result")
_WORTH_WORKERS = 1 << 20  # points; fewer are done before a new process has started
_MANY_COPIES = 0.005  # of the events
_TOTALS = ("cross_section_nb", "cross_section_error_nb", "theory_error_nb")


def _tally(batch: Batch) -> Tally:
    return Tally(len(batch.lengths), int(batch.is_copy.sum()), int(batch.lengths.max()) - PHOTON)


def _encoded(drawing: Drawing, layout: EventFormat, task: BatchTask) -> tuple[Tally, bytes]:
    batch = drawing(task)
    return _tally(batch), layout.encoded(batch, task.first)


def _check_room(path: Path, layout: EventFormat, piece: bytes, tally: Tally, done: Tally) -> None:
    """The batches, and then the file that is made of them, must both fit."""
    in_file = layout.size(piece, tally.events, tally.most_photons)
    needed = (len(piece) * (layout.events - done.events) + in_file * layout.events) / tally.events
    if needed > (free := shutil.disk_usage(path.parent).free):
        raise LimitError(
            f"{layout.events} events need about {needed / 1e9:.3g} GB while they are written, and "
            f"{path.parent} has {free / 1e9:.3g} GB free; ask for fewer, or end the name in .gz"
        )


@dataclasses.dataclass(eq=False)
class GeneratedEvents:
    """What `generate` returns: an iterator over blocks of events, which can also `save` them all.

    A block is a dict of arrays, with a row for each event:

    - "momenta" [n, 4 + k, 4]: E, px, py and pz in GeV in the laboratory, of the two beams, the two outgoing
      particles, and the photons by falling energy. Absent photons are zero, and k differs between blocks.
    - "pdg" [n, 4 + k]: the particle codes, with 0 for absent photons.
    - "weight_nb" [n]: their sum over all blocks is the cross section.

    Attributes
    ----------
    n : int
        How many events there are in all.
    weighted : bool
        Whether their weights differ.
    cross_section_nb, cross_section_error_nb, theory_error_nb : float
        The resummed cross section under the cuts, its standard deviation, and what it leaves out.

    Examples
    --------
    >>> import radcorr
    >>> events = radcorr.generate("annihilation", 100, sqrt_s=1, progress=False)
    >>> next(events)["pdg"][0, :4].tolist()
    [11, -11, 13, -13]
    """

    n: int
    weighted: bool
    cross_section_nb: float
    cross_section_error_nb: float
    theory_error_nb: float
    _settings: dict[str, Any] = dataclasses.field(repr=False)
    _warnings: tuple[dict[str, str], ...] = dataclasses.field(repr=False)
    _source: ExclusiveSource = dataclasses.field(repr=False)
    _unweighting: Unweighting = dataclasses.field(repr=False)
    _workers: int | None = dataclasses.field(repr=False)
    _scheduler: Any = dataclasses.field(repr=False)
    _progress: bool = dataclasses.field(repr=False)

    def __iter__(self) -> Iterator[dict[str, np.ndarray]]:
        return self

    def __next__(self) -> dict[str, np.ndarray]:
        return next(self._blocks)

    def close(self) -> None:
        """End the iteration early, and drop the work that is under way."""
        self._blocks.close()

    @property
    def record(self) -> dict[str, Any]:
        """What was asked and found, as it stands in a file."""
        return provenance(
            "generated",
            FORMAT_VERSION,
            self._constants,
            **self._asked,
            units=UNITS,
            **{name: getattr(self, name) for name in _TOTALS},
            warnings=list(self._warnings),
        )

    def save(
        self, path: str | os.PathLike[str], *, checkpoint: str | os.PathLike[str] | None = None
    ) -> dict[str, Any]:
        """Write all `n` events, in constant memory. The file appears only when it is whole.

        Parameters
        ----------
        path : str or path
            It ends in .hepmc, .lhe or .npz, and then in .gz if it is to be compressed.
        checkpoint : str or path, optional
            Where an unfinished run keeps its state; by default in a hidden file beside `path`. The same
            call then resumes the run, and gives the file that it would have given.

        Returns
        -------
        dict
            The file's record: `record`, with the "efficiency", "most_photons" and the number of "copies".
        """
        kind, gzipped = format_of(path)
        check_writable(path)
        name, target = os.fspath(path), Path(os.path.abspath(path))
        short = target.name if len(target.name) < 60 else hashlib.sha256(os.fsencode(target.name)).hexdigest()
        state = target.with_name(f".{short}.checkpoint") if checkpoint is None else checkpoint
        with spooling(target.with_name(f".{short}.batches"), name) as spool:
            try:
                unweighting = self._resumed(spool, state, f"{kind.__name__} {gzipped}", checkpoint is None)
                totals = (self.cross_section_nb, self.cross_section_error_nb)
                layout = kind(self._source.analysis.collision, self.n, *totals, self.weighted, gzipped)
                self._fill(spool, unweighting, layout, target)
                record = self._final_record(unweighting, spool.tally)
                with atomic_file(path) as file:
                    layout.assemble(file, spool.pieces, record)
            except BaseException as error:
                if isinstance(error, OSError) and error.strerror and error.filename is None:
                    error.filename = name
                if spool.batches and isinstance(error, KeyboardInterrupt):
                    logging.getLogger("radcorr").info(
                        f"{spool.tally.events} events are kept in .{short}.batches; run it again to go on"
                    )
                elif not spool.batches and checkpoint is None:
                    Path(state).unlink(missing_ok=True)
                raise
        if checkpoint is None:
            Path(state).unlink(missing_ok=True)
        return record

    @property
    def _constants(self) -> Constants:
        return self._source.analysis.collision.constants

    @property
    def _asked(self) -> dict[str, Any]:
        return self._settings | {"events": self.n, "weighted": self.weighted}

    def _resumed(self, spool: Spool, state: Any, layout: str, may_replace: bool) -> Unweighting:
        """With the maxima and the cross section of the checkpoint, if there is one."""
        analysis, settings = self._source.analysis, self._asked | {"layout": layout}
        if analysis.has_functions:
            settings["functions"] = probes.behaviour(untrained(analysis, self._source.corrections))
        file = Checkpoint(state, self._constants, settings)
        totals = np.array([getattr(self, name) for name in _TOTALS])
        try:
            saved = file.read(vars(Unweighting(*np.zeros((4, self._source.parts)))) | {"totals": totals})
        except InputError:
            if not may_replace:
                raise
            logging.getLogger("radcorr").info(
                "an unfinished run of this file had other settings; starting anew"
            )
            saved = None
        if saved is None:
            file.write(saved := vars(self._unweighting) | {"totals": totals})
        spool.take_up(json_text([self.record["version"], self._constants.as_floats(), settings, saved]))
        for name, value in zip(_TOTALS, saved.pop("totals").tolist(), strict=True):
            setattr(self, name, value)
        return Unweighting(**saved)

    def _drawing(self, unweighting: Unweighting) -> Drawing:
        return Drawing(self._source, unweighting, self._settings["seed"], self.weighted)

    def _mapped(
        self, function: Callable[[BatchTask], Result], drawing: Drawing, done: int = 0
    ) -> "contextlib.closing[Generator[Result, None, None]]":
        alone = self._workers is None and self.n < _WORTH_WORKERS * drawing.efficiency
        running = {"workers": 1 if alone else self._workers, "scheduler": self._scheduler}
        return contextlib.closing(ordered_map(function, drawing.tasks(self.n, done), **running))

    def _fill(self, spool: Spool, unweighting: Unweighting, layout: EventFormat, target: Path) -> None:
        drawing, has_room = self._drawing(unweighting), False
        with (
            self._mapped(functools.partial(_encoded, drawing, layout), drawing, spool.batches) as results,
            progress_bar(self.n, "events", self._progress, initial=spool.tally.events) as bar,
        ):
            for tally, piece in results:
                if not has_room:
                    _check_room(target, layout, piece, tally, spool.tally)
                    has_room = True
                spool.append(tally, piece)
                bar.update(tally.events)

    def _final_record(self, unweighting: Unweighting, tally: Tally) -> dict[str, Any]:
        record = self.record
        if tally.copies > _MANY_COPIES * self.n + 3:
            message = (
                f"{tally.copies} of {self.n} events repeat one whose weight was above the assumed maximum; "
                "the sample has no bias, but it fluctuates more. Weighted events have no copies"
            )
            record["warnings"].append({"cause": "copies", "message": message})
            warnings.warn(message, RadcorrWarning, stacklevel=3)
        efficiency = float(f"{unweighting.efficiency(self.weighted):.3g}")
        return record | {"efficiency": efficiency, **tally._asdict()}

    @functools.cached_property
    def _blocks(self) -> Generator[dict[str, np.ndarray], None, None]:
        drawing, tally = self._drawing(self._unweighting), Tally()
        process = self._source.analysis.collision.process
        with self._mapped(drawing, drawing) as batches, progress_bar(self.n, "events", self._progress) as bar:
            for batch in batches:
                tally = tally.plus(own := _tally(batch))
                bar.update(own.events)
                columns = arrays(process, own.most_photons, self.cross_section_nb / self.n)
                yield {name: column(batch) for name, column in columns.items()}
        self._final_record(self._unweighting, tally)

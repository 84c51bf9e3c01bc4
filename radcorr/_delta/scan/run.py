"""Running a scan: blocks of points go through `delta` and on to every output."""

import contextlib
import dataclasses
import sys
import warnings
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from coding.errors import InputError, RadcorrWarning
from radcorr._core.progress import progress_bar
from radcorr._core.workers import cluster_client, worker_count
from radcorr._delta.scan.compute import Calculator
from radcorr._delta.scan.grid import Source
from radcorr._delta.scan.output import Contents, Writer, data_writer
from radcorr._delta.scan.plot import DeltaPlot
from radcorr._delta.scan.quantities import column_of
from radcorr._delta.scan.sample import Sample
from radcorr._delta.scan.settings import Settings, scan_header
from radcorr._delta.scan.text_table import TableWriter, typed_units
from radcorr._io import plot_frame as frame
from radcorr._io.atomic import atomic_file, file_format

_BLOCK = 1 << 16
_PRECISE_POINTS_PER_WORKER = 128


@dataclasses.dataclass(frozen=True)
class Output:
    kind: str  # table, csv, json or npz
    path: str | None = None  # None is standard output


def _block_size(settings: Settings) -> int:
    if settings.digits is None:
        return _BLOCK
    client = settings.scheduler
    workers = sum(client.nthreads().values()) if client else worker_count(settings.workers)
    return _PRECISE_POINTS_PER_WORKER * max(workers, 1)


def _stream(calculator: Calculator, most: int, writers: Sequence[Writer], progress: bool) -> int:
    source = calculator.source
    long = source.size is None or source.size > most
    if long and not calculator.mark_invalid and (extremes := source.extremes()):
        calculator(extremes)
    done = marked = negative = 0
    first_problem = None
    with contextlib.ExitStack() as stack:
        bar = stack.enter_context(progress_bar(source.size, "points")) if long and progress else None
        for block in source.blocks(most):
            rows = calculator(block)
            for writer in writers:
                writer.write(rows)
            done += len(rows)
            marked += len(rows.problems)
            negative += int(np.count_nonzero(np.asarray(rows.numbers["total"], dtype=float) < -1))
            if rows.problems and first_problem is None:
                first_problem = source.locate(block, *min(rows.problems.items()))
            if bar is not None:
                bar.update(len(rows))
    if marked:
        message = f"{marked} of {done} points are marked invalid; the first: {first_problem}"
        warnings.warn(message, RadcorrWarning, stacklevel=2)
    if negative:
        advice = "raise the soft cut, or use the column exponentiated"
        message = f"1 + δ is negative at {negative} of {done} points, where O(α) is not enough; {advice}"
        warnings.warn(message, RadcorrWarning, stacklevel=2)
    return done


@dataclasses.dataclass
class Scan:
    settings: Settings
    source: Source
    columns: list[str] | None = None  # None chooses by the kind of output
    mark_invalid: bool = False
    hadrons_record: dict[str, Any] | None = None

    def _contents(self, kind: str) -> Contents:
        names = self.columns or self.source.axes.default_columns(brief=kind == "table")
        if "soft_cut" in self.source.units and "soft_cut" not in names:
            names = [*names, "soft_cut"]  # the header cannot record it
        header = scan_header(self.settings, self.source, names, self.hadrons_record)
        return Contents(names, header, self.settings.digits, self.mark_invalid)

    def _writer(self, stack: contextlib.ExitStack, file: BinaryIO, kind: str) -> Writer:
        if kind == "table":
            return TableWriter(file, self._contents(kind), typed_units(self.source, self.settings))
        return stack.enter_context(data_writer(file, kind, self._contents(kind)))

    def run(self, outputs: Sequence[Output], plot: DeltaPlot | None = None, progress: bool = True) -> int:
        """Write all the outputs, or leave every old file as it was. Return the number of points."""
        axes = self.source.axes
        if any(output == Output("npz") for output in outputs) and sys.stdout.isatty():
            raise InputError("NPZ is binary; name a file with -o")
        with contextlib.ExitStack() as stack:
            writers, names = [], set()
            for output in outputs:
                file = (
                    sys.stdout.buffer
                    if output.path is None
                    else stack.enter_context(atomic_file(output.path))
                )
                writers.append(self._writer(stack, file, output.kind))
                names.update(self._contents(output.kind).names)
            if plot:
                plot_file = stack.enter_context(atomic_file(plot.path))
                sample = Sample(self.source, [axes.energy, column_of(axes.point), *plot.names])
                writers.append(sample)
                names.update(sample.columns)
            client = stack.enter_context(cluster_client(self.settings.scheduler))
            settings = dataclasses.replace(self.settings, scheduler=client)
            calculator = Calculator(self.source, vars(settings), names, self.mark_invalid)
            done = _stream(calculator, _block_size(settings), writers, progress)
            for writer in writers:
                writer.finish()
            if plot:
                header = self._contents("table").header
                with frame.draw_into(
                    plot_file, file_format(plot.path, frame.FORMATS), header=header
                ) as figure:
                    plot.draw(figure, header, sample.columns, axes, self.source.units, settings.constants)
        return done

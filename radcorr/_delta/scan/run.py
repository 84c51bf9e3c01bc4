"""Running a scan: blocks of points go through `delta` and on to every output."""

import contextlib
import dataclasses
import sys
import warnings
from collections.abc import Generator, Sequence

from coding.errors import InputError, RadcorrWarning
from radcorr._core.progress import progress_bar
from radcorr._core.workers import cluster_client, worker_count
from radcorr._delta.options import CUTS, Options
from radcorr._delta.scan.compute import Calculator, Rows
from radcorr._delta.scan.grid import Source
from radcorr._delta.scan.header import scan_header
from radcorr._delta.scan.output import Contents, DataWriter
from radcorr._delta.scan.plot import DeltaPlot
from radcorr._delta.scan.quantities import column_of, idle_columns
from radcorr._delta.scan.sample import Sample
from radcorr._delta.scan.text_table import TableWriter, typed_units
from radcorr._io import plot_frame as frame
from radcorr._io.atomic import atomic_file, file_format
from radcorr._validity.verdict import Verdict

_BLOCK = 1 << 16
_PRECISE_POINTS_PER_WORKER = 128


@dataclasses.dataclass(frozen=True)
class Output:
    kind: str  # table, csv, json or npz
    path: str | None = None  # None is standard output


def _block_size(options: Options) -> int:
    if options.digits is None:
        return _BLOCK
    client = options.scheduler
    workers = sum(client.nthreads().values()) if client else worker_count(options.workers)
    return _PRECISE_POINTS_PER_WORKER * max(workers, 1)


def _blocks(calculator: Calculator, progress: bool) -> Generator[Rows, None, None]:
    source, most = calculator.source, _block_size(calculator.options)
    long = source.size is None or source.size > most
    if long and calculator.options.invalid == "raise" and (extremes := source.extremes()):
        calculator(extremes)
    done = marked = 0
    first_problem = None
    with progress_bar(source.size, "points") if long and progress else contextlib.nullcontext() as bar:
        for block in source.blocks(most):
            rows = calculator(block)
            yield rows
            done += len(rows)
            marked += len(rows.problems)
            if rows.problems and first_problem is None:
                first_problem = source.locate(block, *min(rows.problems.items()))
            if bar is not None:
                bar.update(len(rows))
    if marked:
        message = f"{marked} of {done} points are marked invalid; the first: {first_problem}"
        warnings.warn(message, RadcorrWarning, stacklevel=2)


@dataclasses.dataclass
class Scan:
    options: Options
    source: Source
    columns: list[str] | None = None  # None chooses by the kind of output
    only_sound: bool = False

    def _contents(self, kind: str) -> Contents:
        idle = idle_columns(self.options, self.source.units)
        names = self.columns or self.source.axes.default_columns(kind == "table", idle)
        if CUTS.keys() & self.source.units.keys() and "soft_cut" not in names:
            names = [*names, "soft_cut"]  # the header cannot record it
        header = scan_header(self.options, self.source, names, self.only_sound)
        return Contents(names, header, self.options.digits, self.options.invalid == "mark")

    def _writer(
        self, stack: contextlib.ExitStack, output: Output, contents: Contents
    ) -> TableWriter | DataWriter:
        file = sys.stdout.buffer if output.path is None else stack.enter_context(atomic_file(output.path))
        if output.kind == "table":
            return TableWriter(file, contents, typed_units(self.source, self.options), bool(output.path))
        return stack.enter_context(DataWriter(file, output.kind, contents))

    def run(self, outputs: Sequence[Output], plot: DeltaPlot | None = None, progress: bool = True) -> int:
        """Write all the outputs, or leave every old file as it was. Return the number of points written."""
        axes, verdict, written = self.source.axes, Verdict(), 0
        if Output("npz") in outputs and sys.stdout.isatty():
            raise InputError("NPZ is binary; name a file with -o")
        contents = {kind: self._contents(kind) for kind in {"table", *(output.kind for output in outputs)}}
        names = {name for output in outputs for name in contents[output.kind].names}
        with contextlib.ExitStack() as stack:
            writers = [self._writer(stack, output, contents[output.kind]) for output in outputs]
            if plot:
                plot_file = stack.enter_context(atomic_file(plot.path))
                sample = Sample(
                    self.source, [axes.energy, column_of(axes.point), *plot.names], self.only_sound
                )
                names.update(sample.columns)
            client = stack.enter_context(cluster_client(self.options.scheduler))
            calculator = Calculator(self.source, dataclasses.replace(self.options, scheduler=client), names)
            for rows in stack.enter_context(contextlib.closing(_blocks(calculator, progress))):
                verdict.add_points(rows.cause_bits)
                if plot:
                    sample.write(rows)
                kept = rows.only_sound() if self.only_sound else rows
                written += len(kept)
                for writer in writers:
                    writer.write(kept)
            for each in contents.values():
                each.header["warnings"] = verdict.record()
            for writer in writers:
                writer.finish()
            if plot:
                header, kind = contents["table"].header, file_format(plot.path, frame.FORMATS)
                with frame.plotted(None, plot.look) as canvas:
                    plot.draw(canvas, header, sample.columns, axes, self.source.units, self.options.constants)
                plot_file.write(frame.image(canvas.figure, kind, header))
                plot_file.flush()
        verdict.warn()
        return written

"""From the options of `radcorr scan` to a scan. Everything is checked before the first point."""

import argparse
import logging
from fractions import Fraction
from pathlib import Path
from typing import Any

from coding.errors import InputError
from radcorr._cli import options
from radcorr._core.constants import Constants
from radcorr._core.units import ENERGY, ENERGY_SQUARED, NUMBER, PERCENT, quantity, split_unit, values
from radcorr._delta.options import CUTS, Options
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.grid import Grid, Source
from radcorr._delta.scan.plot import DeltaPlot
from radcorr._delta.scan.quantities import ROW_CHOICES, ROW_NUMBERS, Axes, chosen_columns, flag, idle_columns
from radcorr._delta.scan.run import Output, Scan
from radcorr._delta.spins import SPIN_KEYWORDS
from radcorr._integrals.hadrons import HadronicFit, Hadrons, named_hadrons
from radcorr._io.atomic import check_writable, file_format
from radcorr._io.plot_frame import check_plot_path
from radcorr._io.provenance import recorded
from radcorr._model.process import parse_process

_KINDS_BY_ENDING = {"csv": "csv", "json": "json", "npz": "npz", "txt": "table"}


def _source(arguments: argparse.Namespace, constants: Constants) -> Source:
    given: dict[str, Any] = {
        name: values(",".join(texts), kind, flag(name), constants, arguments.digits)
        for name, kind in {**ENERGIES, **POINTS}.items()
        if (texts := getattr(arguments, name))
    }
    for names, what in ((ENERGIES, "energy"), (POINTS, "point")):
        count = len(given.keys() & names)
        if count > 1 or (count == 0 and arguments.points is None):
            raise InputError(
                f"give the {what} by exactly one of {', '.join(map(flag, names))}, or in --points"
            )
    if arguments.points is None:
        if arguments.use is not None:
            raise InputError("--use picks columns of a file, so it needs --points")
        axes = Axes(*given)
        return Grid(axes, given[axes.energy], given[axes.point], arguments.digits)
    from radcorr._delta.scan.points import PointsFile

    given |= {
        name: value
        for name in ("soft_cut", *ROW_NUMBERS, *ROW_CHOICES)
        if (value := getattr(arguments, name))
    }
    return PointsFile(arguments.points, arguments.use, given, constants, arguments.digits)


def _cut_kind(arguments: argparse.Namespace, source: Source) -> str:
    kinds = [kind for kind in CUTS if getattr(arguments, kind) is not None or kind in source.units]
    if len(kinds) > 1:
        raise InputError(f"give the cut once, not as {' and '.join(map(flag, kinds))}")
    return kinds[0] if kinds else "soft_cut"


def _spins(arguments: argparse.Namespace) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name in SPIN_KEYWORDS:
        if (text := getattr(arguments, name)) is not None:
            numbers = [quantity(cell, NUMBER, flag(name)) for cell in text.split(",")]
            if len(numbers) != (size := 1 + name.startswith("transverse")):
                raise InputError(
                    f"{flag(name)} takes {'X,Y' if size > 1 else 'one number'}, not {text!r:.40}"
                )
            found[name] = tuple(numbers) if size > 1 else numbers[0]
    return found


def _soft_cut(text: str | None, kind: str, constants: Constants) -> Fraction | float | str:
    if text is None:
        return Options.soft_cut
    unit = split_unit(text, flag(kind))[1]
    if unit.lower() in PERCENT:
        percent = quantity(text.strip().removesuffix(unit), NUMBER, flag(kind))
        return f"{recorded(percent)}".removesuffix(".0") + "%"
    return quantity(text, CUTS[kind], flag(kind), constants)


def _hadrons(arguments: argparse.Namespace) -> Hadrons | None:
    path, kinds = arguments.hadronic_table, {"k": NUMBER, "m": ENERGY_SQUARED}
    texts = {name: getattr(arguments, f"hadronic_{name}") for name in kinds}
    fit = {
        name: quantity(text, kinds[name], f"--hadronic-{name}")
        for name, text in texts.items()
        if text is not None
    }
    if path is not None and fit:
        raise InputError("give --hadronic-table, or --hadronic-k and --hadronic-m, but not both")
    if (path is not None or fit) and arguments.vacuum not in (None, "all", "running"):
        raise InputError(f"the hadronic options need --vacuum all or running, not {arguments.vacuum}")
    if path is not None:
        return named_hadrons(path)
    return HadronicFit(**fit) if fit else None


def _outputs(arguments: argparse.Namespace) -> list[Output]:
    if arguments.json and arguments.format not in (None, "json"):
        raise InputError(f"give --json or --format {arguments.format}, but not both")
    shown = "json" if arguments.json else arguments.format
    paths = arguments.output or []
    outputs = []
    for path in paths:
        if path == "-":
            outputs.append(Output(shown or "table"))
            continue
        if arguments.format and Path(path).suffix.lower()[1:] not in _KINDS_BY_ENDING.keys() - {"txt"}:
            kind = arguments.format
        else:
            kind = _KINDS_BY_ENDING[file_format(path, list(_KINDS_BY_ENDING))]
        if arguments.format not in (None, kind) and "-" not in paths:
            raise InputError(f"{path} would not hold --format {arguments.format}; drop one of the two")
        check_writable(path)
        outputs.append(Output(kind, path))
    if not paths or arguments.json:
        outputs.append(Output(shown or "table"))
    return list(dict.fromkeys(outputs))


def _plot(arguments: argparse.Namespace) -> DeltaPlot | None:
    look = options.look(arguments)
    if arguments.plot is None:
        if arguments.plot_kind or arguments.plot_value:
            raise InputError("--plot-kind and --plot-value need --plot FILE")
        return None
    check_plot_path(arguments.plot)
    return DeltaPlot(arguments.plot, arguments.plot_kind, arguments.plot_value, look)


def run_request(arguments: argparse.Namespace) -> None:
    process, constants = parse_process(arguments.process), options.constants(arguments)
    if arguments.digits is None and arguments.scheduler is not None:
        raise InputError("--scheduler serves scans with --digits; float64 is faster on the local cores")
    outputs, plot = _outputs(arguments), _plot(arguments)
    written = [output.path for output in outputs if output.path] + ([str(plot.path)] if plot else [])
    options.check_distinct_files(
        written, read=[arguments.points, arguments.hadronic_table, arguments.form_factors]
    )
    source, mass = _source(arguments, constants), arguments.photon_mass
    hadrons, cut_kind = _hadrons(arguments), _cut_kind(arguments, source)
    shared = Options.among(
        vars(arguments),
        process=process,
        constants=constants,
        soft_cut=_soft_cut(getattr(arguments, cut_kind), cut_kind, constants),
        cut_kind=cut_kind,
        photon_mass=None if mass is None else quantity(mass, ENERGY, "--photon-mass", constants),
        vacuum=arguments.vacuum or ("leptons" if hadrons is None else "all"),
        hadrons=hadrons,
        degrees=True,
        invalid="mark" if arguments.mark_invalid else "raise",
        **_spins(arguments),
    )
    wanted = arguments.columns
    columns = (
        None if wanted is None else chosen_columns(wanted, "--columns", idle_columns(shared, source.units))
    )
    scan = Scan(shared, source, columns, arguments.only_sound)
    done = scan.run(outputs, plot, progress=not arguments.no_progress)
    if written:
        logging.getLogger("radcorr").info(f"wrote {done} point{'s' * (done != 1)} to {' and '.join(written)}")

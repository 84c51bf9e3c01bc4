"""`radcorr g2`: the anomalous magnetic moment at one and two loops."""

import argparse
import math
from typing import TYPE_CHECKING, Any

from coding.errors import InputError
from radcorr._cli import options

if TYPE_CHECKING:
    from radcorr._core.constants import Constants
    from radcorr._g2.result import Contribution

SUMMARY = "g-2 of a lepton: one loop in the Standard Model or from a new boson, two loops in QED"
EXAMPLES = """\
radcorr g2
radcorr g2 --lepton e --formulas
radcorr g2 --loops 2
radcorr g2 --boson vector --mass 10MeV --coupling 1e-3
radcorr g2 --boson all --mass 1MeV:100GeV:101:log --coupling 1e-3 -o g2.csv --plot g2.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lepton", default="mu", help="e, mu or tau (default: mu)")
    parser.add_argument(
        "--loops",
        type=int,
        choices=(1, 2),
        default=1,
        help="2 derives QED's term in (alpha/pi)^2 (default: 1)",
    )
    parser.add_argument(
        "--boson", help="a new boson: vector, axial, scalar or pseudoscalar, several with commas, or all"
    )
    parser.add_argument(
        "--mass", help="its mass, a list, or a range A:B:N or A:B:N:log; a bare number is GeV"
    )
    parser.add_argument("--coupling", metavar="G", help="its coupling to the lepton (default: 1)")
    parser.add_argument(
        "--formulas", action="store_true", help="also print each integral and its heavy limit"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="save the table as .csv or .json")
    parser.add_argument("--plot", metavar="FILE", help="draw a against the mass as .png, .pdf or .svg")
    options.add_look(parser)
    options.add_constants(parser)


def run(arguments: argparse.Namespace) -> None:
    (_one_loop if arguments.loops == 1 else _two_loops)(arguments)


def _two_loops(arguments: argparse.Namespace) -> None:
    from radcorr._g2.g2 import g2
    from radcorr._g2.two_loop.output import document, text
    from radcorr._io.atomic import check_writable, file_format
    from radcorr._io.json_file import print_json, write_json

    for name in ("boson", "mass", "coupling", "plot"):
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name} is for one loop; --loops 2 is QED with one lepton")
    options.constants(arguments)
    options.look(arguments)
    if arguments.output is not None:
        file_format(arguments.output, ("json",))
        check_writable(arguments.output)
    moment = g2(arguments.lepton, loops=2)
    if arguments.output is not None:
        write_json(arguments.output, document(moment))
    if arguments.json:
        print_json(document(moment))
    elif arguments.output is None:
        print("\n".join(text(moment, arguments.formulas)))


def _one_loop(arguments: argparse.Namespace) -> None:
    from radcorr._g2 import output as moment
    from radcorr._g2.g2 import g2
    from radcorr._g2.plot import draw_masses
    from radcorr._io.atomic import check_writable, file_format
    from radcorr._io.json_file import print_json
    from radcorr._io.plot_frame import check_plot_path, plotted

    constants, look = options.constants(arguments), options.look(arguments)
    if arguments.output is not None:
        file_format(arguments.output, moment.FORMATS)
        check_writable(arguments.output)
    if arguments.boson is None:
        if (arguments.mass, arguments.coupling, arguments.plot) != (None, None, None):
            raise InputError(
                "--mass, --coupling and --plot need --boson: vector, axial, scalar or pseudoscalar"
            )
        model = g2(arguments.lepton, constants=constants)
        parts, settings = list(model.diagrams.values()), dict[str, Any]()
        totals = {part.name: float(part.a) for part in parts} | {"total": model.total}
    else:
        if arguments.plot is not None:
            check_plot_path(arguments.plot)
        parts, coupling, log = _bosons(arguments, constants)
        settings, totals = {"coupling": coupling}, {}
    header = moment.header(parts, constants, **settings)
    if arguments.output is not None:
        moment.save(arguments.output, parts, header, totals)
    if arguments.plot is not None:
        with plotted(arguments.plot, look, header=header) as canvas:
            draw_masses(canvas, parts, log)
            canvas.title += f", with the coupling $g$ = {coupling:g}"
    if arguments.json:
        print_json(moment.document(parts, header, totals))
        return
    if arguments.output is None:
        _print_table(moment.columns(parts), parts[0].lepton, totals.get("total"))
    if arguments.formulas:
        _print_formulas(parts)


def _bosons(
    arguments: argparse.Namespace, constants: "Constants"
) -> tuple[list["Contribution"], float, bool]:
    from radcorr._core.units import ENERGY, NUMBER, quantity, values
    from radcorr._g2.diagrams import BOSONS
    from radcorr._g2.g2 import check_size, g2

    if arguments.mass is None:
        raise InputError("--boson needs --mass, such as 10MeV or 1MeV:1GeV:31:log")
    names = list(BOSONS) if arguments.boson.lower() == "all" else arguments.boson.lower().split(",")
    masses = values(arguments.mass, ENERGY, "--mass", constants)
    check_size(len(masses) * len(names))
    coupling = quantity("1" if arguments.coupling is None else arguments.coupling, NUMBER, "--coupling")
    settings: Any = {"mass": masses.floats(), "coupling": coupling, "constants": constants, "progress": True}
    parts = [g2(arguments.lepton, boson=name, **settings) for name in dict.fromkeys(map(str.strip, names))]
    return parts, float(coupling), masses.log


def _print_table(columns: dict[str, Any], lepton: str, total: float | None) -> None:
    print(f"{'boson':<12} {'mass (GeV)':>14} {'a_' + lepton:>20} {'heavy limit':>20}")
    for name, mass, a, heavy in zip(*columns.values(), strict=True):
        limit = "-" if math.isnan(heavy) else f"{heavy:.12e}"
        print(f"{name:<12} {mass:>14.10g} {a:>20.12e} {limit:>20}")
    if total is not None:
        print(f"{'total':<12} {'':>14} {total:>20.12e}")


def _print_formulas(parts: list["Contribution"]) -> None:
    print("\na = unit * (integral over x from 0 to 1), with r = (boson mass/m)^2 and m the lepton's mass")
    for part in parts:
        print(f"\n{part.name}\n  unit:        {part.unit}")
        print(f"  integrand:   {part.integrand}\n  heavy limit: {part.heavy_limit}")

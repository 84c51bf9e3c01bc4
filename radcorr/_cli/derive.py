"""`radcorr derive`: run the symbolic part and print its result."""

import argparse
import importlib
from typing import Any

from coding.errors import InputError

SUMMARY = "derive the Born, box or vertex formula of a process from its diagrams"
EXAMPLES = """
radcorr derive emu --part box --format latex
radcorr derive bhabha --part born
radcorr derive moller --part weak --helicities LLLL
radcorr derive --codes
"""
_FORMAT_VERSION = 1
_REPORTS = {
    "leptons": "synakh.report",
    "photons": "photons.report",
    "proton": "proton_report",
    "helicities": "helicity.report",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("process", nargs="?", help="such as 'e- mu- > e- mu-', or an alias such as emu")
    parser.add_argument(
        "--part", choices=("born", "box", "vertex", "weak"), default="box", help="default: box"
    )
    parser.add_argument(
        "--helicities", metavar="RLRL", help="give the amplitude for these four helicities; weak needs them"
    )
    parser.add_argument(
        "--format",
        choices=("text", "latex", "form", "json", "octal"),
        default="text",
        help="octal lists the whole template in Synakh's words (default: text)",
    )
    parser.add_argument("--codes", action="store_true", help="list the symbols and their octal codes instead")
    parser.add_argument("-o", "--output", metavar="FILE", help="write to a file instead of standard output")


def _listing(arguments: argparse.Namespace) -> Any:
    from radcorr._model.process import parse_process

    process = parse_process(arguments.process)
    kind = process.family if arguments.helicities is None else "helicities"
    if arguments.format == "octal" and not arguments.json and kind != "leptons":
        raise InputError(
            "Synakh's words have no codes but for the spin sums of leptons; choose another format"
        )
    report = importlib.import_module(f"radcorr._derive.{_REPORTS[kind]}")
    helicities = [arguments.helicities] if kind == "helicities" else []
    return report.listing(process, arguments.part, *helicities)


def run(arguments: argparse.Namespace) -> None:
    from radcorr._io.atomic import write_text
    from radcorr._io.json_file import json_text
    from radcorr._io.provenance import provenance

    if arguments.codes == (arguments.process is not None):
        raise InputError("give either a process, such as emu, or --codes")
    as_json = arguments.json or arguments.format == "json"
    if arguments.codes:
        from radcorr._derive.synakh.report import symbol_codes

        content: dict[str, Any] = {"codes": symbol_codes()}
        lines = ["{place}  {code:>2}  {symbol:<6}  {meaning}".format(**row) for row in content["codes"]]
    else:
        listing = _listing(arguments)
        content, lines = (listing.content(), []) if as_json else ({}, getattr(listing, arguments.format)())
    text = json_text(provenance("derivation", _FORMAT_VERSION) | content) if as_json else "\n".join(lines)
    if arguments.output is None:
        print(text)
    else:
        write_text(arguments.output, text + "\n")

"""`radcorr diagrams`: list and draw the Feynman diagrams of a process."""

import argparse
import re

from coding.errors import InputError
from radcorr._cli import options

SUMMARY = "list and draw the Feynman diagrams of a process"
EXAMPLES = """
radcorr diagrams "e- e+ > e- e+ gamma" --plot graphs.pdf
radcorr diagrams "e- gamma > e-" --loops 2 --without mu-,tau- --format tikz
radcorr diagrams "u u~ > g g" --loops 1 --only 1:12 --plot graphs.png
"""
_FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("process", help="such as 'e- e+ > mu- mu+ gamma' or 'u u~ > g g', or an alias such as bhabha")
    add("--loops", default="0", metavar="N", help="0 (the default), 1 or 2")
    add("--model", help="qed, qcd, qed+qcd or electroweak (default: the first that has the particles)")
    add(
        "--without",
        default="",
        metavar="NAMES",
        help="particles to leave out of the inside, such as mu-,tau-",
    )
    add("--counterterms", action="store_true", help="add the diagrams with counterterms")
    add("--irreducible", action="store_true", help="keep only the one-particle irreducible diagrams")
    add("--max-diagrams", type=options.positive_integer, metavar="N", help="refuse more (default: 10000)")
    add("--only", metavar="A:B", help="show only the diagram A, or those from A to B")
    add("--format", choices=("text", "tikz", "json"), default="text", help="default: text")
    add("-o", "--output", metavar="FILE", help="write to a file instead of standard output")
    add("--plot", metavar="FILE", help="draw them as PNG, PDF or SVG")
    add("--title", metavar="TEXT", help='the picture\'s title; "" drops it')


def _chosen(text: str, count: int) -> slice:
    match = re.fullmatch(r"([0-9]{1,10})(?::([0-9]{1,10}))?", text.strip())
    if not match or not 1 <= int(match[1]) <= min(int(match[2] or match[1]), count):
        raise InputError(f"--only takes A or A:B within the {count} diagrams, not {text!r:.40}")
    return slice(int(match[1]) - 1, int(match[2] or match[1]))


def run(arguments: argparse.Namespace) -> None:
    from radcorr._diagrams.diagrams import MAX_DIAGRAMS, diagrams
    from radcorr._io.atomic import check_writable, write_text
    from radcorr._io.json_file import json_text
    from radcorr._io.provenance import provenance

    options.check_distinct_files([arguments.output, arguments.plot], [])
    if arguments.output is not None:
        check_writable(arguments.output)
    settings = {name: getattr(arguments, name) for name in ("without", "counterterms", "irreducible")}
    limit = arguments.max_diagrams or MAX_DIAGRAMS
    found = diagrams(
        arguments.process, arguments.loops, model=arguments.model, max_diagrams=limit, **settings
    )
    shown = found if arguments.only is None else found[_chosen(arguments.only, len(found))]
    if arguments.plot is not None:
        shown.plot(arguments.plot, title=arguments.title)
    rows = [
        {
            "number": diagram.number,
            "factor": str(diagram.sign * diagram.symmetry_factor),
            "edges": diagram.edges,
            "vertices": [
                {"particles": vertex.particles, "order": vertex.order} for vertex in diagram.vertices
            ],
        }
        for diagram in shown
    ]
    if arguments.json or arguments.format == "json":
        about = {"process": found.process, "model": found.model.name, "loops": found.loops, **settings}
        text = json_text(provenance("diagrams", _FORMAT_VERSION, **about, count=len(found), diagrams=rows))
    elif arguments.format == "tikz":
        text = shown.tikz()
    else:
        lines = (
            f"{row['number']:>4} {row['factor']:>5}  {one}" for row, one in zip(rows, shown, strict=True)
        )
        text = "\n".join(
            [f"# {found}", "# number, sign × symmetry factor, particle(from node > to node)", *lines]
        )
    if arguments.output is None:
        print(text)
    else:
        write_text(arguments.output, text + "\n")

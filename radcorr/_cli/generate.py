"""`radcorr generate`: events for a detector simulation, from a run card."""

import argparse

from radcorr._cli import options
from radcorr._cli.xsec import card_of

SUMMARY = "unweighted events with any number of photons, as HepMC3, LHE or NPZ, from a run card"
EXAMPLES = """\
radcorr generate examples/muone_plus.toml -n 10000 -o events.hepmc
radcorr generate examples/muone_plus.toml -n 1e4 --seed 2 --weighted -o events.lhe.gz
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("card", help="a TOML file as for xsec; whatever its order, the events are resummed")
    parser.add_argument("-n", "--events", default="10000", metavar="N", help="how many (default: 1e4)")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="a name that ends in .hepmc, .lhe or .npz, and then in .gz to compress it",
    )
    parser.add_argument("--weighted", action="store_true", help="keep every trial event, with its weight")
    card = parser.add_argument_group("in place of the card's")
    card.add_argument("--seed", type=int, metavar="N", help="one seed gives one file (default: 1)")
    card.add_argument(
        "--rel-error", metavar="X", help="of the file's cross section (default: 1/sqrt(N), at most 1e-3)"
    )
    options.add_constants(card)
    running = parser.add_argument_group("running")
    running.add_argument(
        "--checkpoint",
        metavar="FILE",
        help="keep an unfinished run's state here (default: beside the output)",
    )
    options.add_workers(running)


def _summary(record: dict, output: str) -> str:
    from radcorr._xsec.notation import with_error

    kind = "weighted" if record["weighted"] else "unweighted"
    lines = [
        f"{record['process']}: {record['events']} {kind} events in {output}",
        f"resummed       {with_error(record['cross_section_nb'], record['cross_section_error_nb'])} nb",
        f"theory error   {record['theory_error_nb']:.2g} nb",
        f"efficiency     {record['efficiency']:.3g}",
    ]
    if not record["weighted"]:
        lines.append(f"copies         {record['copies']}, of events with a weight above the assumed maximum")
    return "\n".join(lines)


def run(arguments: argparse.Namespace) -> None:
    from radcorr._core.arguments import fraction
    from radcorr._io.json_file import print_json
    from radcorr._xsec.generator.formats import format_of
    from radcorr._xsec.generator.generate import checked_count, fitting_error, generate

    n, card = checked_count(arguments.events), card_of(arguments, ("seed", "rel_error"), arguments.output)
    format_of(arguments.output)
    if arguments.rel_error is None:  # a card's is meant for xsec, and may take far longer than the events
        card["rel_error"] = max(fitting_error(n), fraction(card.get("rel_error", 1e-8), "rel_error", 1e-8))
    events = generate(n=n, weighted=arguments.weighted, **card)
    record = events.save(arguments.output, checkpoint=arguments.checkpoint)
    if arguments.json:
        print_json(record)
    else:
        print(_summary(record, arguments.output))

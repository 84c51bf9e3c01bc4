"""`radcorr xsec`: the Born and NLO cross sections of a run card."""

import argparse
from collections.abc import Sequence
from typing import Any

from radcorr._cli import options

SUMMARY = "Born and NLO cross sections and distributions under the cuts of a run card"
EXAMPLES = """\
radcorr xsec examples/muone_plus.toml
radcorr xsec examples/moller_fixed_target.toml --rel-error 1e-3 -o moller.csv --plot moller.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("card", help="a TOML file with the process, the energy, the cuts and the histograms")
    card = parser.add_argument_group("in place of the card's")
    card.add_argument("--rel-error", metavar="X", help="stop at this relative error of NLO (default: 1e-3)")
    card.add_argument("--time-limit", metavar="TIME", help="stop after this long, such as 90s, 5min or 2h")
    card.add_argument("--seed", type=int, metavar="N", help="the seed of the sampling (default: 1)")
    options.add_constants(card)
    output = parser.add_argument_group("output")
    output.add_argument("-o", "--output", metavar="FILE", help="save totals and histograms as .csv or .json")
    output.add_argument("--plot", metavar="FILE", help="draw the histograms as .png, .pdf or .svg")
    options.add_look(output)
    output.add_argument("--events", metavar="FILE", help="save weighted events as .npz")
    output.add_argument(
        "--event-points",
        type=options.positive_integer,
        default=100_000,
        metavar="N",
        help="points sampled for --events (default: 1e5)",
    )
    running = parser.add_argument_group("running")
    running.add_argument("--checkpoint", metavar="FILE", help="keep the run in this file, and resume from it")
    options.add_workers(running)


def card_of(arguments: argparse.Namespace, overrides: Sequence[str], *outputs: str | None) -> dict[str, Any]:
    """With the flags that replace its keys. The outputs are checked now, so that no run is wasted."""
    from radcorr._io.atomic import check_writable
    from radcorr._xsec.card import read_card

    card = read_card(arguments.card)
    card |= {name: value for name in overrides if (value := getattr(arguments, name)) is not None}
    card["constants"] = options.constants(arguments, card.get("constants"))
    written = [path for path in (*outputs, arguments.checkpoint) if path is not None]
    options.check_distinct_files(written, (arguments.card, getattr(card.get("hadrons"), "_path", None)))
    for path in written:
        check_writable(path)
    return card | {"workers": arguments.workers, "scheduler": arguments.scheduler}


def run(arguments: argparse.Namespace) -> None:
    from radcorr._io import atomic, json_file, plot_frame
    from radcorr._xsec import output
    from radcorr._xsec.cross_section import cross_section
    from radcorr._xsec.plot import check_panels
    from radcorr._xsec.report import as_text
    from radcorr._xsec.result import checked_event_count

    paths = (arguments.output, arguments.plot, arguments.events)
    card = card_of(arguments, ("rel_error", "time_limit", "seed"), *paths)
    for path, formats in zip(paths, (output.FORMATS, plot_frame.FORMATS, output.EVENT_FORMATS), strict=True):
        if path is not None:
            atomic.file_format(path, formats)
    if arguments.plot:
        check_panels(len(card.get("histograms", ())))
    checked_event_count(arguments.event_points)
    look = options.look(arguments)
    result = cross_section(**card, checkpoint=arguments.checkpoint)
    try:  # a closed pipe must not cost the files, nor a full disk the printed result
        if arguments.output:
            result.save(arguments.output)
        if arguments.plot:
            result.plot(arguments.plot, **vars(look))
        if arguments.events and result.status != "interrupted":
            result.save_events(arguments.events, arguments.event_points)
    finally:
        if arguments.json:
            json_file.print_json(output.as_json(result))
        else:
            print(as_text(result, with_bins=not (arguments.output or arguments.plot)))
    if result.status == "interrupted":
        raise KeyboardInterrupt

"""Options that several commands share."""

import argparse
import dataclasses
import itertools
import os
import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from coding.errors import InputError

if TYPE_CHECKING:
    from radcorr._core.constants import Constants
    from radcorr._io.plot_frame import Look


def _whole_number(text: str, highest: int) -> int:
    from coding.integers import whole_number

    try:
        return whole_number(text, "the value", 1, highest)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def positive_integer(text: str) -> int:
    """An argparse `type` for counts; it also reads 1e6."""
    from radcorr._core.units import MOST_STEPS

    return _whole_number(text, MOST_STEPS)


def digits(text: str) -> int:
    """The argparse `type` of --digits."""
    from coding.integers import MOST_DIGITS

    return _whole_number(text, MOST_DIGITS)


def _workers(text: str) -> int:
    from radcorr._core.workers import MOST_WORKERS

    return _whole_number(text, MOST_WORKERS)


def _same_file(a: str, b: str) -> bool:
    """Under any two names: through links, or in another letter case where the system ignores it."""
    if os.path.exists(a) and os.path.exists(b):
        return os.path.isfile(a) and os.path.samefile(a, b)
    a, b = os.path.realpath(a), os.path.realpath(b)
    return a.casefold() == b.casefold() if sys.platform in ("win32", "darwin") else a == b


def check_distinct_files(written: Iterable[str | None], read: Iterable[str | None]) -> None:
    """Refuse, before the work starts, an output that would replace an input or another output."""
    outputs = [path for path in written if path]
    for output, source in itertools.product(outputs, filter(None, read)):
        if _same_file(output, source):
            raise InputError(f"{output} is an input of this run; save the result under another name")
    for first, second in itertools.combinations(outputs, 2):
        if _same_file(first, second):
            raise InputError(f"two outputs would go to {second}; they must be different files")


def assignment(setting: str, option: str, example: str) -> tuple[str, str]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"{option} takes NAME=VALUE, such as {example}, not {setting.strip()!r:.60}")
    return name.strip(), value


def add_constants(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--constant",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="override a constant, such as m_mu=105.66MeV or inverse_alpha=137; may be repeated",
    )


def constants(arguments: argparse.Namespace, base: "Constants | dict[str, Any] | None" = None) -> "Constants":
    """The constants of `base`, or the defaults, with each --constant applied."""
    from radcorr._core.constants import as_constants
    from radcorr._core.units import constant_value

    values = dataclasses.asdict(as_constants(base))
    for setting in (part for option in arguments.constant for part in option.split(",")):
        name, text = assignment(setting, "--constant", "m_mu=105.66MeV")
        values[name.lower()] = constant_value(name.lower(), text.strip())
    return as_constants(values)


def add_look(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--title", metavar="TEXT", help='the plot\'s title; "" drops it')
    parser.add_argument("--size", metavar="WxH", help="the plot's size in inches, such as 3.4x2.6")
    for name in "xy":
        parser.add_argument(
            f"--{name}lim", metavar="A:B", help=f"the range of its {name} axis, in the axis's unit"
        )


def look(arguments: argparse.Namespace) -> "Look":
    from radcorr._io.plot_frame import Look

    texts = (arguments.size, arguments.xlim, arguments.ylim)
    pairs: list[Any] = [None if text is None else re.split("[x:,]", text) for text in texts]
    chosen = Look(arguments.title, *pairs)
    if arguments.plot is None and chosen != Look():
        raise InputError("--title, --size, --xlim and --ylim need --plot FILE")
    return chosen


def add_workers(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--workers", type=_workers, metavar="N", help="cores to use (default: all)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")

"""Options that several commands share."""

import argparse
import dataclasses
from typing import TYPE_CHECKING, Any

from coding.errors import InputError

if TYPE_CHECKING:
    from radcorr._core.constants import Constants


def positive_integer(text: str) -> int:
    """An argparse `type` for counts; it also reads 1e6."""
    from radcorr._core.units import count

    try:
        return count(text, "the value")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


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
        name, equals, text = (word.strip() for word in setting.partition("="))
        if not equals:
            raise InputError(f"--constant takes NAME=VALUE, such as m_mu=105.66MeV, not {setting!r:.60}")
        values[name.lower()] = constant_value(name.lower(), text)
    return as_constants(values)


def add_workers(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--workers", type=positive_integer, metavar="N", help="cores to use (default: all)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")

"""A run card: TOML that holds the arguments of `radcorr.cross_section`."""

import inspect
import re
import tomllib
from pathlib import Path
from typing import Any

from coding.errors import InputError
from radcorr._core import units
from radcorr._core.arguments import known_key, table
from radcorr._core.constants import Constants, as_constants
from radcorr._integrals.form_factors import BUILT_IN
from radcorr._integrals.hadrons import HadronicFit, Hadrons, named_hadrons
from radcorr._io.atomic import AnyPath
from radcorr._io.text import display_name, read_text
from radcorr._xsec.cross_section import cross_section

_OF_THE_MACHINE = ("checkpoint", "workers", "scheduler", "progress")
KEYS = tuple(key for key in inspect.signature(cross_section).parameters if key not in _OF_THE_MACHINE)
_LONGEST = 1 << 20
_WITH_UNITS = ("min", "max", "edges", "asymmetry_about")
_ANGLES = ("crossing_angle", "dress")
# What a word processor or a web page makes of quotes and spaces.
_PLAIN = str.maketrans({"“": '"', "”": '"', "„": '"', "\u00a0": " ", "\u202f": " ", "\u200b": None})
# tomllib's time and memory grow as the square of the number of parts in a key.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')[ \t]*){50}""")


def _parsed(text: str) -> dict[str, Any]:
    if _ENDLESS_KEY.search(text):
        raise InputError("a key is nested too deeply")
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.translate(_PLAIN))
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        bare_unit = re.search(r"=\s*[-+.\d]+(?:e[-+]?\d+)?\s*[^-+.,\d\s#}\]e]", line)
        advice = '; a value with a unit needs quotes, as in "150 GeV"' if bare_unit else ""
        raise InputError(f"not valid TOML: {error}{f' in {line!r:.80}' if line else ''}{advice}") from None


def _numbers_as_text(value: Any, has_unit: bool = False) -> Any:
    """A bare number in a file is in GeV or degrees, which is how the library reads text."""
    if isinstance(value, dict):
        return {key: _numbers_as_text(item, key.endswith(_WITH_UNITS)) for key, item in value.items()}
    if isinstance(value, list):
        return [_numbers_as_text(item, True) for item in value]
    return repr(value) if has_unit and type(value) in (int, float) else value


def _constants(given: Any) -> Constants:
    values = table(given, tuple(as_constants(None).as_floats()), "constants")
    return as_constants({name: units.constant_value(name, value) for name, value in values.items()})


def _hadrons(given: Any, folder: Path) -> Hadrons:
    """The name of a table, which is looked for beside the card; or K and M of the fit."""
    if isinstance(given, str):
        return named_hadrons(given, folder)
    kinds = {"k": units.NUMBER, "m": units.ENERGY_SQUARED}
    values = table(given, kinds, "hadrons")
    return HadronicFit(**{name: units.quantity(value, kinds[name], name) for name, value in values.items()})


def card_arguments(text: str, folder: Path = Path()) -> dict[str, Any]:
    card = {known_key(key, KEYS, "key"): value for key, value in _parsed(text).items()}
    if "process" not in card:
        raise InputError(
            'the card names no process; start it with a line such as process = "mu+ e- > mu+ e-"'
        )
    for section in card.keys() & {"cuts", "histograms", "observables"}:
        if not isinstance(card[section], dict):
            raise InputError(f"{section} must be a table, under the heading [{section}]")
        if misplaced := sorted(card[section].keys() & set(KEYS) - {"energy"}):
            raise InputError(f"{misplaced[0]} stands under [{section}]; move it above the first heading")
        card[section] = _numbers_as_text(card[section])
    card |= {key: _numbers_as_text(card[key], has_unit=True) for key in _ANGLES if key in card}
    if "constants" in card:
        card["constants"] = _constants(card["constants"])
    if "hadrons" in card:
        card["hadrons"] = _hadrons(card["hadrons"], folder)
    if isinstance(name := card.get("form_factors"), str) and name.lower() not in BUILT_IN:
        card["form_factors"] = str(folder / name)
    return card


def read_card(path: AnyPath) -> dict[str, Any]:
    """The keyword arguments of `cross_section` that a card gives."""
    text = read_text(path, _LONGEST)
    try:
        return card_arguments(text, Path(path).parent)
    except InputError as error:
        raise type(error)(f"{display_name(path)}: {error}") from None

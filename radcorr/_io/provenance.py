"""The header that every saved result carries."""

import dataclasses
from fractions import Fraction
from typing import Any

from radcorr._core.constants import Constants
from radcorr._core.version import __version__


def recorded(value: Fraction) -> float | str:
    """A float where its shortest decimal is the exact value; otherwise all the digits, as text."""
    if Fraction(repr(float(value))) == value:
        return float(value)
    import decimal

    exact_length = value.numerator.bit_length() + value.denominator.bit_length()
    return str(decimal.Context(prec=exact_length).divide(value.numerator, value.denominator))


def provenance(
    kind: str, version: int, constants: Constants | None = None, **settings: Any
) -> dict[str, Any]:
    """The format's name ("radcorr-" + `kind`) and version, the program's version, and what was asked."""
    header = {"format": f"radcorr-{kind}", "format_version": version, "version": __version__, **settings}
    if constants is not None:
        unused = [] if "p" in str(settings.get("process")).split() else ["m_p", "mu_p"]
        unused += [] if settings.get("weak") else ["gamma_z"]
        header["constants"] = {
            name: recorded(value)
            for name, value in dataclasses.asdict(constants).items()
            if name not in unused or value != getattr(Constants(), name)
        }
    return header

"""QED radiative corrections after V. S. Synakh's 1963 design."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

__all__ = [
    "Constants",
    "Delta",
    "HadronicFit",
    "HadronicTable",
    "InputError",
    "LimitError",
    "RadcorrWarning",
    "apart",
    "cross_section",
    "delta",
    "dirac",
    "feynman",
    "g2",
    "integrate",
    "oneloop",
    "radiative_m2",
    "spence",
]

if TYPE_CHECKING:
    from coding.errors import InputError, LimitError, RadcorrWarning
    from radcorr import dirac, feynman, oneloop
    from radcorr._arithmetic.spence import spence
    from radcorr._brackets.integrate import integrate
    from radcorr._constants import Constants
    from radcorr._fractions.apart import apart
    from radcorr._hard.cross_section import cross_section
    from radcorr._hard.matrix_element import radiative_m2
    from radcorr._moment.g2 import g2
    from radcorr._numerical.delta import delta
    from radcorr._numerical.hadrons import HadronicFit, HadronicTable
    from radcorr._numerical.result import Delta

# Names load on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "Constants": "radcorr._constants",
    "Delta": "radcorr._numerical.result",
    "HadronicFit": "radcorr._numerical.hadrons",
    "HadronicTable": "radcorr._numerical.hadrons",
    "InputError": "coding.errors",
    "LimitError": "coding.errors",
    "RadcorrWarning": "coding.errors",
    "apart": "radcorr._fractions.apart",
    "cross_section": "radcorr._hard.cross_section",
    "delta": "radcorr._numerical.delta",
    "g2": "radcorr._moment.g2",
    "integrate": "radcorr._brackets.integrate",
    "radiative_m2": "radcorr._hard.matrix_element",
    "spence": "radcorr._arithmetic.spence",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
        return globals()[name]
    if name in __all__:
        return importlib.import_module(f"radcorr.{name}")
    raise AttributeError(f"module 'radcorr' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""QED radiative corrections after V. S. Synakh's 1963 design."""

import importlib
from typing import TYPE_CHECKING, Any

from coding.moved import redirect as _redirect
from radcorr._core.version import __version__ as __version__

__all__ = [
    "Amplitude",
    "ClosedForm",
    "Constants",
    "Contribution",
    "CrossSection",
    "Delta",
    "Diagram",
    "Diagrams",
    "FormFactorTable",
    "GeneratedEvents",
    "HadronicFit",
    "HadronicSpectrum",
    "HadronicTable",
    "Histogram",
    "InputError",
    "LimitError",
    "Measured",
    "PartialFractions",
    "Piece",
    "RadcorrWarning",
    "RunningAlpha",
    "SavedResult",
    "SpinAsymmetry",
    "StandardModel",
    "Term",
    "TwoLoopMoment",
    "ValidityWarning",
    "apart",
    "cross_section",
    "delta",
    "diagrams",
    "dirac",
    "feynman",
    "g2",
    "generate",
    "integrate",
    "load",
    "models",
    "oneloop",
    "radiative_m2",
    "running_alpha",
    "spence",
]

if TYPE_CHECKING:
    from coding.errors import InputError, LimitError, RadcorrWarning
    from radcorr import dirac, feynman, models, oneloop
    from radcorr._brackets.integrate import integrate
    from radcorr._brackets.result import ClosedForm, Piece
    from radcorr._core.constants import Constants
    from radcorr._delta.delta import delta
    from radcorr._delta.result import Delta
    from radcorr._diagrams.amplitude import Amplitude
    from radcorr._diagrams.diagram import Diagram
    from radcorr._diagrams.diagrams import Diagrams, diagrams
    from radcorr._g2.g2 import g2
    from radcorr._g2.result import Contribution, StandardModel
    from radcorr._g2.two_loop.result import TwoLoopMoment
    from radcorr._integrals.form_factor_table import FormFactorTable
    from radcorr._integrals.hadrons import HadronicFit, HadronicTable
    from radcorr._integrals.running.coupling import RunningAlpha, running_alpha
    from radcorr._integrals.running.hadrons import HadronicSpectrum
    from radcorr._integrals.spence import spence
    from radcorr._rational.fractions.apart import apart
    from radcorr._rational.fractions.result import PartialFractions, Term
    from radcorr._saved.load import load
    from radcorr._saved.saved_result import SavedResult
    from radcorr._validity.verdict import ValidityWarning
    from radcorr._xsec.cross_section import cross_section
    from radcorr._xsec.generator.events import GeneratedEvents
    from radcorr._xsec.generator.generate import generate
    from radcorr._xsec.matrix_element import radiative_m2
    from radcorr._xsec.orders import Measured
    from radcorr._xsec.result import CrossSection, Histogram
    from radcorr._xsec.spin_asymmetry import SpinAsymmetry

# Names load on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "SpinAsymmetry": "radcorr._xsec.spin_asymmetry",
    "Measured": "radcorr._xsec.orders",
    "HadronicSpectrum": "radcorr._integrals.running.hadrons",
    "RunningAlpha": "radcorr._integrals.running.coupling",
    "running_alpha": "radcorr._integrals.running.coupling",
    "PartialFractions": "radcorr._rational.fractions.result",
    "Contribution": "radcorr._g2.result",
    "StandardModel": "radcorr._g2.result",
    "Amplitude": "radcorr._diagrams.amplitude",
    "Constants": "radcorr._core.constants",
    "CrossSection": "radcorr._xsec.result",
    "Delta": "radcorr._delta.result",
    "Diagram": "radcorr._diagrams.diagram",
    "Diagrams": "radcorr._diagrams.diagrams",
    "FormFactorTable": "radcorr._integrals.form_factor_table",
    "HadronicFit": "radcorr._integrals.hadrons",
    "HadronicTable": "radcorr._integrals.hadrons",
    "Histogram": "radcorr._xsec.result",
    "InputError": "coding.errors",
    "LimitError": "coding.errors",
    "RadcorrWarning": "coding.errors",
    "ClosedForm": "radcorr._brackets.result",
    "Piece": "radcorr._brackets.result",
    "Term": "radcorr._rational.fractions.result",
    "TwoLoopMoment": "radcorr._g2.two_loop.result",
    "ValidityWarning": "radcorr._validity.verdict",
    "apart": "radcorr._rational.fractions.apart",
    "cross_section": "radcorr._xsec.cross_section",
    "delta": "radcorr._delta.delta",
    "diagrams": "radcorr._diagrams.diagrams",
    "g2": "radcorr._g2.g2",
    "generate": "radcorr._xsec.generator.generate",
    "GeneratedEvents": "radcorr._xsec.generator.events",
    "integrate": "radcorr._brackets.integrate",
    "radiative_m2": "radcorr._xsec.matrix_element",
    "load": "radcorr._saved.load",
    "SavedResult": "radcorr._saved.saved_result",
    "spence": "radcorr._integrals.spence",
}

_redirect(
    {
        "radcorr._constants": "radcorr._core.constants",
        "radcorr._fractions": "radcorr._rational.fractions.result",
        "radcorr._hard": "radcorr._xsec.released",
        "radcorr._moment": "radcorr._g2.released",
        "radcorr._numerical": "radcorr._delta.released",
        "radcorr._process": "radcorr._model.released",
    }
)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
        return globals()[name]
    if name in __all__:
        return importlib.import_module(f"radcorr.{name}")
    raise AttributeError(f"module 'radcorr' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

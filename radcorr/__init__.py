"""QED radiative corrections after V. S. Synakh's 1963 design."""

import importlib
from typing import TYPE_CHECKING, Any

from coding.moved import redirect as _redirect
from radcorr._core.version import __version__ as __version__

if TYPE_CHECKING:
    from coding.errors import InputError as InputError
    from coding.errors import LimitError as LimitError
    from coding.errors import RadcorrWarning as RadcorrWarning
    from radcorr import dirac as dirac
    from radcorr import feynman as feynman
    from radcorr import models as models
    from radcorr import oneloop as oneloop
    from radcorr._brackets.integrate import integrate as integrate
    from radcorr._brackets.result import ClosedForm as ClosedForm
    from radcorr._brackets.result import Piece as Piece
    from radcorr._core.constants import Constants as Constants
    from radcorr._delta.delta import delta as delta
    from radcorr._delta.result import Delta as Delta
    from radcorr._diagrams.amplitude import Amplitude as Amplitude
    from radcorr._diagrams.diagram import Diagram as Diagram
    from radcorr._diagrams.diagrams import Diagrams as Diagrams
    from radcorr._diagrams.diagrams import diagrams as diagrams
    from radcorr._g2.g2 import g2 as g2
    from radcorr._g2.result import Contribution as Contribution
    from radcorr._g2.result import StandardModel as StandardModel
    from radcorr._g2.two_loop.result import TwoLoopMoment as TwoLoopMoment
    from radcorr._integrals.form_factor_table import FormFactorTable as FormFactorTable
    from radcorr._integrals.hadrons import HadronicFit as HadronicFit
    from radcorr._integrals.hadrons import HadronicTable as HadronicTable
    from radcorr._integrals.running.coupling import RunningAlpha as RunningAlpha
    from radcorr._integrals.running.coupling import running_alpha as running_alpha
    from radcorr._integrals.running.hadrons import HadronicSpectrum as HadronicSpectrum
    from radcorr._integrals.spence import spence as spence
    from radcorr._rational.fractions.apart import apart as apart
    from radcorr._rational.fractions.result import PartialFractions as PartialFractions
    from radcorr._rational.fractions.result import Term as Term
    from radcorr._saved.load import load as load
    from radcorr._saved.saved_result import SavedResult as SavedResult
    from radcorr._validity.verdict import ValidityWarning as ValidityWarning
    from radcorr._xsec.cross_section import cross_section as cross_section
    from radcorr._xsec.generator.events import GeneratedEvents as GeneratedEvents
    from radcorr._xsec.generator.generate import generate as generate
    from radcorr._xsec.matrix_element import radiative_m2 as radiative_m2
    from radcorr._xsec.orders import Measured as Measured
    from radcorr._xsec.result import CrossSection as CrossSection
    from radcorr._xsec.result import Histogram as Histogram
    from radcorr._xsec.spin_asymmetry import SpinAsymmetry as SpinAsymmetry

# Names load on first use, so that a command pays only for the libraries it needs.
_SUBMODULES = ("dirac", "feynman", "models", "oneloop")
_EXPORTS = {
    "coding.errors": "InputError LimitError RadcorrWarning",
    "radcorr._brackets.integrate": "integrate",
    "radcorr._brackets.result": "ClosedForm Piece",
    "radcorr._core.constants": "Constants",
    "radcorr._delta.delta": "delta",
    "radcorr._delta.result": "Delta",
    "radcorr._diagrams.amplitude": "Amplitude",
    "radcorr._diagrams.diagram": "Diagram",
    "radcorr._diagrams.diagrams": "Diagrams diagrams",
    "radcorr._g2.g2": "g2",
    "radcorr._g2.result": "Contribution StandardModel",
    "radcorr._g2.two_loop.result": "TwoLoopMoment",
    "radcorr._integrals.form_factor_table": "FormFactorTable",
    "radcorr._integrals.hadrons": "HadronicFit HadronicTable",
    "radcorr._integrals.running.coupling": "RunningAlpha running_alpha",
    "radcorr._integrals.running.hadrons": "HadronicSpectrum",
    "radcorr._integrals.spence": "spence",
    "radcorr._rational.fractions.apart": "apart",
    "radcorr._rational.fractions.result": "PartialFractions Term",
    "radcorr._saved.load": "load",
    "radcorr._saved.saved_result": "SavedResult",
    "radcorr._validity.verdict": "ValidityWarning",
    "radcorr._xsec.cross_section": "cross_section",
    "radcorr._xsec.generator.events": "GeneratedEvents",
    "radcorr._xsec.generator.generate": "generate",
    "radcorr._xsec.matrix_element": "radiative_m2",
    "radcorr._xsec.orders": "Measured",
    "radcorr._xsec.result": "CrossSection Histogram",
    "radcorr._xsec.spin_asymmetry": "SpinAsymmetry",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = sorted([*_HOMES, *_SUBMODULES])

_redirect(
    {
        "radcorr._brackets": "radcorr._brackets.released",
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
    if name in _SUBMODULES:
        return importlib.import_module(f"radcorr.{name}")
    raise AttributeError(f"module 'radcorr' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""The classes that pickles of release 1.0 look for in `radcorr._hard`."""

# ruff: noqa: F401
from typing import Any

from radcorr._kinematics.collision import Collision
from radcorr._sampling.refinement import identities
from radcorr._xsec import corrections, integrand
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.binning import Binning
from radcorr._xsec.corrections import corrections_for
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.events import EventSource
from radcorr._xsec.result import CrossSection, Histogram
from radcorr._xsec.sector import Peak, Sector

Channel = Sector


class Integrand(integrand.Integrand):
    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {"sectors" if name == "channels" else name: value for name, value in state.items()}
        vars(self).update({"refinements": identities(len(state["sectors"]))} | state)


class Corrections(corrections.Corrections):
    def __setstate__(self, state: dict[str, Any]) -> None:
        if "soft_cut" in state:
            state = vars(corrections_for(state["collision"], state["soft_cut"], **state["options"]))
        vars(self).update(state)

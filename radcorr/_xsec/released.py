"""The classes that pickles of release 1.0 look for in `radcorr._hard`."""

# ruff: noqa: F401
from typing import Any

from radcorr._kinematics.collision import Collision
from radcorr._xsec import integrand
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.binning import Binning
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.events import EventSource
from radcorr._xsec.result import CrossSection, Histogram
from radcorr._xsec.sector import Peak, Sector
from radcorr._xsec.two_body import Corrections

Channel = Sector


class Integrand(integrand.Integrand):
    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"sectors" if name == "channels" else name: value for name, value in state.items()})

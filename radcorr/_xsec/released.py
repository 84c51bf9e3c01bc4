"""The classes that pickles of release 1.0 look for in `radcorr._hard`."""

# ruff: noqa: F401
from radcorr._kinematics.collision import Collision
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.binning import Binning
from radcorr._xsec.channel import Channel, Peak
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.events import EventSource
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.result import CrossSection, Histogram
from radcorr._xsec.two_body import Corrections

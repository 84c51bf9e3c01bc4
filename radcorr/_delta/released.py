"""The classes that pickles of release 1.0 look for in `radcorr._numerical`."""

# ruff: noqa: F401
from radcorr._delta.choices import Setup
from radcorr._delta.request import Physics, Request
from radcorr._delta.result import Delta
from radcorr._integrals.hadrons import HadronicFit, HadronicTable

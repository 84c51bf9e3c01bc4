"""The classes that pickles of release 1.0 look for in `radcorr._moment`."""

# ruff: noqa: F401
from radcorr._g2.result import Contribution, StandardModel
from radcorr._reduction.integral import Integral
from radcorr._reduction.master import Expansion, GammaSum

"""The classes that pickles of release 1.0 look for in modules of `radcorr._brackets` that have moved."""

# ruff: noqa: F401
from radcorr._brackets.checks.check import Check
from radcorr._brackets.loops.integral import BracketIntegral as LoopIntegral
from radcorr._brackets.loops.integral import BracketSteps as _Solution
from radcorr._brackets.loops.integral import _no_single_value
from radcorr._brackets.loops.propagators import Propagator as Line
from radcorr._brackets.loops.schwinger import Schwinger
from radcorr._brackets.method.derivation import Branch, Derivation
from radcorr._brackets.method.regions import Region
from radcorr._brackets.method.rules import Choice
from radcorr._brackets.method.series import BracketSeries
from radcorr._brackets.method.series import GammaTerm as Term
from radcorr._brackets.symbolic.algebra import Divergent, Unsolved
from radcorr._brackets.symbolic.functions import RegulatedLimit, Series, appellf4

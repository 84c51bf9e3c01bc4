"""The steps from a one-loop vertex to the anomalous magnetic moment, in d = 4 − 2ε dimensions.

vertex → project → feynman_parameters → shift → reduce_tensors → master_integral → expand_epsilon
→ mass_function; `anomalous_moment` takes them all. Build expressions with `radcorr.dirac`.
"""

from radcorr._g2.chain import anomalous_moment
from radcorr._g2.mass_function import mass_function
from radcorr._g2.projector import project
from radcorr._g2.rules import vertex
from radcorr._reduction.integral import Integral, feynman_parameters, shift
from radcorr._reduction.master import expand_epsilon, master_integral
from radcorr._reduction.tensors import reduce_tensors

__all__ = [
    "Integral",
    "anomalous_moment",
    "expand_epsilon",
    "feynman_parameters",
    "mass_function",
    "master_integral",
    "project",
    "reduce_tensors",
    "shift",
    "vertex",
]

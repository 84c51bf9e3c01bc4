"""Loop calculations in d = 4 − 2ε dimensions, on the expressions of `radcorr.dirac`.

Any one-loop amplitude: `radcorr.diagrams` → `reduce`, with `renormalise` → `LoopSum.expand` or `.evaluate`.

By Feynman parameters: `feynman_parameters` → `shift` → `reduce_tensors` → `master_integral` →
`expand_epsilon`. With `vertex` and `project` before and `mass_function` after, that is `anomalous_moment`.
"""

from radcorr._derive.oneloop.amplitudes import reduce
from radcorr._derive.oneloop.loop_sum import LoopSum
from radcorr._derive.oneloop.renormalisation import renormalise
from radcorr._g2.chain import anomalous_moment
from radcorr._g2.mass_function import MassFunction, mass_function
from radcorr._g2.projector import project
from radcorr._g2.rules import vertex
from radcorr._integrals.scalar.functions import A0, B0, C0, D0, DB0
from radcorr._reduction.ibp.family import Family, FamilyIntegral
from radcorr._reduction.ibp.reduction import ReductionTable, reduce_by_parts
from radcorr._reduction.integral import Integral, feynman_parameters, shift
from radcorr._reduction.laurent import Laurent
from radcorr._reduction.master import Expansion, GammaSum, expand_epsilon, master_integral
from radcorr._reduction.scalar_integral import ScalarIntegral
from radcorr._reduction.tensors import reduce_tensors

__all__ = [
    "A0",
    "B0",
    "C0",
    "D0",
    "DB0",
    "Expansion",
    "Family",
    "FamilyIntegral",
    "GammaSum",
    "Integral",
    "Laurent",
    "LoopSum",
    "MassFunction",
    "ReductionTable",
    "ScalarIntegral",
    "anomalous_moment",
    "expand_epsilon",
    "feynman_parameters",
    "mass_function",
    "master_integral",
    "project",
    "reduce",
    "reduce_by_parts",
    "reduce_tensors",
    "renormalise",
    "shift",
    "vertex",
]

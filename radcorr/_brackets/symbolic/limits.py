"""Taking the regulators away."""

import sympy as sp

from radcorr._brackets.method.closed import hypergeometric
from radcorr._brackets.symbolic.algebra import DELTA, ETA, substitute
from radcorr._brackets.symbolic.functions import RegulatedLimit
from radcorr._brackets.symbolic.laurent import NoExpansion, is_regular, laurent
from radcorr._brackets.symbolic.tidy import gathered, tidied


def lazy_limit(regulated: sp.Expr) -> sp.Expr:
    """The value without regulators; where a series has a pole, as a limit that is taken numerically."""
    for regulator in (ETA, DELTA):
        if not is_regular(regulated, {regulator: sp.S.Zero}):
            return RegulatedLimit(regulated, *(r for r in (ETA, DELTA) if regulated.has(r)))
        regulated = substitute(regulated, {regulator: sp.S.Zero})
        # Parameters may have cancelled, and left a sum of Gauss's.
        regulated = regulated.replace(lambda e: isinstance(e, sp.hyper), lambda e: hypergeometric(*e.args))
    return regulated


def explicit_limit(regulated: sp.Expr) -> sp.Expr:
    """The same, with the limit taken term by term where that is possible. The poles cancel in the sum."""
    limit = lazy_limit(regulated)
    if isinstance(limit, RegulatedLimit):
        try:
            result = limit.args[0]
            for regulator in limit.args[1:]:
                result = laurent(result, regulator, 0).get(0, sp.S.Zero)
        except NoExpansion:
            return limit
        return gathered(tidied(result))
    return tidied(limit)

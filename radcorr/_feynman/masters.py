"""A sum of master integrals, each by the method of brackets."""

import itertools
from collections.abc import Iterator, Mapping
from functools import partial

import sympy as sp

from radcorr._brackets.checks.check import Check
from radcorr._brackets.loops.integral import BracketIntegral, InRegion
from radcorr._brackets.loops.propagators import Propagator
from radcorr._brackets.reading import finite
from radcorr._brackets.symbolic.algebra import Unsolved, shown
from radcorr._brackets.symbolic.functions import RegulatedLimit
from radcorr._brackets.symbolic.limits import explicit_limit

_MOST_REGIONS = 64
MasterSum = list[tuple[sp.Expr, list[Propagator]]]  # the coefficient and the lines of each


def solve_masters(
    terms: MasterSum,
    loops: list[sp.Symbol],
    products: Mapping[sp.Expr, sp.Expr],
    dimension: sp.Symbol,
    checked: bool,
) -> Iterator[InRegion]:
    """Σ coefficient × master without regulators, for each choice of a region for every master."""
    regions, steps = [], ["Integration by parts gives these masters, with lines (momentum, mass, power):"]
    for coefficient, lines in terms:
        finite(coefficient, "a coefficient of the integration by parts")
        vectors = sp.Tuple(*(line.momentum for line in lines)).free_symbols
        kinematics = {key: value for key, value in products.items() if key.free_symbols <= vectors}
        master = BracketIntegral(lines, loops, kinematics, dimension)
        regions.append(master._solutions({}, dimension, checked))
        written = " ".join(shown(sp.Tuple(line.momentum, line.mass, line.power), None) for line in lines)
        steps.append(f"  {written} times {shown(coefficient, None)}")
    coefficients = [coefficient for (coefficient, _), found in zip(terms, regions, strict=True) if found]
    for count, chosen in enumerate(itertools.product(*filter(None, regions))):
        formulas = [explicit_limit(solution.regulated) for solution in chosen]
        if count == _MOST_REGIONS or any(formula.has(RegulatedLimit) for formula in formulas):
            raise Unsolved("its master integrals have no formula that is short enough to add")
        scales = sorted({s for one in chosen for s in one.scales}, key=lambda s: bool(s.is_positive))
        # A symbol that one master takes as positive is positive in the sum.
        limits = sp.Tuple(*(limit for solution in chosen for limit in solution.limits))
        total = sp.Add(*(c * formula for c, formula in zip(coefficients, formulas, strict=True)))
        names = {s.name: s for s in scales}
        symbols = {s for s in sp.Tuple(total, limits, *scales).free_symbols if not s.is_Dummy}
        same = {s: names.get(s.name, sp.Symbol(s.name, real=True)) for s in symbols}
        reduction = Check(True, f"reduced by parts to {len(chosen)} master integrals")
        check = Check.of_all([reduction, *(solution.check for solution in chosen)])
        limits = tuple(dict.fromkeys(limits.xreplace(same)))
        yield InRegion(total.xreplace(same), limits, {*names.values()}, check, partial(list, steps))

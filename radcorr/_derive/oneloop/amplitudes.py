"""`radcorr.oneloop.reduce`: from integrals or the amplitudes of diagrams to scalar integrals."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from coding.algebra import Expression, Symbol, add_all
from coding.algebra.expression import Replacements
from coding.errors import InputError
from radcorr._derive.oneloop.loop_sum import LoopSum
from radcorr._diagrams.amplitude import Amplitude
from radcorr._reduction.dimensions import d
from radcorr._reduction.integral import Integral
from radcorr._reduction.reduce import reduce_integrals, simplified, with_kinematics


def reduce(
    amplitudes: Integral | Amplitude | Iterable[Integral | Amplitude],
    kinematics: Replacements | None = None,
    counterterms: Mapping[Symbol, LoopSum] | None = None,
) -> LoopSum:
    """Reduce one-loop amplitudes to A0, B0, C0 and D0, with coefficients that are exact in d.

    Σ amplitudes = (4π)^ε r_Γ/16π² × Σ coefficient × scalar integral. Tensors may have any rank and
    propagators any power. Propagators may be dependent, and Gram determinants zero.

    Parameters
    ----------
    amplitudes : Integral, Amplitude or a list of them
        They are added. An `Amplitude` comes from `Diagram.amplitude` or `Diagram.interference`.
    kinematics : dict, optional
        Replacements of vectors, of scalar products and of symbols, which are made in that order. Give here
        whatever makes a denominator or a Gram determinant vanish: mass shells, thresholds, zero masses.
    counterterms : dict, optional
        The constants from `renormalise`, for the amplitudes of diagrams with a counterterm.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import I, dot, indices, symbols, vectors
    >>> (k, p), (d, s, m) = vectors("k p"), symbols("d s m")
    >>> (mu,) = indices("mu", d)
    >>> bubble = oneloop.Integral(-I * k(mu), [dot(k, k) - m**2, dot(k + p, k + p) - m**2], k)
    >>> oneloop.reduce(bubble, {dot(p, p): s})
    (-1/2*p(mu))*B0(s, m^2, m^2)
    """
    kinematics = {} if kinematics is None else kinematics
    listed = list(amplitudes) if isinstance(amplitudes, Iterable) else [amplitudes]
    integrals, trees = [], []
    for one in listed:
        if not isinstance(one, Integral | Amplitude):
            raise InputError(
                f"reduce takes an Integral, an Amplitude or a list of them, not {type(one).__name__}"
            )
        if isinstance(one, Integral):
            integrals.append(one)
        elif one.loops:
            integrals.append(as_integral(one))
        else:
            trees.append(tree_value(one, kinematics))
    subtracted = _counterterms(add_all(trees), counterterms or {}, kinematics)
    return subtracted + LoopSum.total(reduce_integrals(integrals, kinematics).items())


def as_integral(amplitude: Amplitude) -> Integral:
    """The propagators outside the loop become the divisor."""
    if len(amplitude.loops) > 1:
        raise InputError("this amplitude has two loops; see Family and reduce_by_parts")
    (k,), inside, outside = amplitude.loops, list[Expression](), list[Expression]()
    if k.dimension != d:
        raise InputError(
            f"in {k.dimension} dimensions an amplitude has lost its rational terms; make it in d"
        )
    for (momentum, _), denominator in zip(amplitude.propagators, amplitude.denominators, strict=True):
        (inside if k in momentum.parts else outside).append(denominator)
    return Integral(amplitude.numerator, inside, k, divisor=math.prod(outside))


def tree_value(amplitude: Amplitude, kinematics: Replacements) -> Expression:
    value = simplified(amplitude.numerator, kinematics)
    below = (with_kinematics(denominator, kinematics) for denominator in amplitude.denominators)
    return value / math.prod(below) if value else value


def _counterterms(value: Expression, constants: Mapping[Any, LoopSum], kinematics: Replacements) -> LoopSum:
    if not isinstance(constants, Mapping) or not all(isinstance(c, LoopSum) for c in constants.values()):
        raise InputError("the counterterms are a dictionary from symbols to sums, as renormalise gives it")
    total = LoopSum({})
    for monomial, coefficient in value.collect(*constants).items():
        if monomial not in constants:
            raise InputError(
                "an amplitude without a loop must be linear in the constants given as counterterms; "
                f"this one has the term {next(iter(coefficient.collect(Symbol))) * monomial!s:.60}"
            )
        try:
            constant = constants[monomial].substitute(kinematics)
        except InputError as error:
            raise InputError(f"in {monomial}: {error}; name massless particles in renormalise") from None
        total += coefficient * constant
    return total

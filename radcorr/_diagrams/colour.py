"""SU(N) colour, exact in N, with Tr(TᵃTᵇ) = δᵃᵇ/2.

A tensor is a symbol whose name lists its indices: `T_c3_c4_c1_c2` is (T^c3 T^c4) with the row c1 and the
column c2, and `Tr_c1_c2` is Tr(T^c1 T^c2). Their products are a basis, so equal colour factors compare equal.
"""

import functools
import math
import re
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from coding.algebra import Expression, I, Symbol, add_all, as_expression
from coding.errors import InputError
from radcorr._rational.functions import Field

_INDEX = "[cxy][0-9]+"
_TENSOR = re.compile(f"(?:Tr|T_{_INDEX})(?:_{_INDEX})+")


class _Chain(NamedTuple):
    """A product of generators; with no ends, its trace."""

    ends: tuple[str, ...]
    generators: tuple[str, ...]


def _symbol(chain: _Chain) -> Expression:
    ends, generators = chain
    if ends:
        return Symbol("_".join(("T", *generators, *ends)))
    if len(generators) < 2:
        return as_expression(0) if generators else Symbol("N")
    return Symbol("_".join(("Tr", *min(generators[n:] + generators[:n] for n in range(len(generators))))))


def colour_tensor(name: str, *indices: str) -> Expression:
    """A tensor of SU(N), to multiply an amplitude with before `sum_colours`.

    Parameters
    ----------
    name : {"T", "Tr", "f"}
        T(a, ..., i, j) = (Tᵃ...)_ij, so T(i, j) = δ_ij. Tr(a, ...) = Tr(Tᵃ...), so δᵃᵇ = 2 Tr(a, b).
        f(a, b, c) = −2i Tr([Tᵃ, Tᵇ] Tᶜ).
    indices : str
        Each is c, x or y and a number. An amplitude's leg 1 has "c1". A row index belongs to an outgoing
        quark or an incoming antiquark.

    Examples
    --------
    >>> from radcorr.models import colour_tensor
    >>> colour_tensor("f", "c1", "c2", "c3")
    -2*I*Tr_c1_c2_c3 + 2*I*Tr_c1_c3_c2
    """
    if not all(isinstance(index, str) and re.fullmatch(_INDEX, index) for index in indices):
        raise InputError(f"a colour index is c, x or y and a number, such as 'c1', not among {indices!r:.60}")
    if name == "T" and len(indices) >= 2:
        return _symbol(_Chain(indices[-2:], indices[:-2]))
    if name == "Tr":
        return _symbol(_Chain((), indices))
    if name == "f" and len(indices) == 3:
        return -2 * I * (_symbol(_Chain((), indices)) - _symbol(_Chain((), indices[::-1])))
    raise InputError(
        f"the colour tensors are T(a, ..., i, j), Tr(a, ...) and f(a, b, c), not {name!s:.20}{indices}"
    )


def _joined(chains: list[_Chain]) -> list[_Chain]:
    """Sum the fundamental indices."""
    for at, (ends, generators) in enumerate(chains):
        for other, (next_ends, following) in enumerate(chains):
            if ends and next_ends and ends[1] == next_ends[0]:
                chain = (
                    _Chain((), generators)
                    if at == other
                    else _Chain((ends[0], next_ends[1]), generators + following)
                )
                return _joined([chain, *(rest for n, rest in enumerate(chains) if n not in (at, other))])
    return chains


@functools.lru_cache(maxsize=1 << 16)
def _summed(chains: tuple[_Chain, ...]) -> dict[tuple[tuple[_Chain, ...], int], Fraction]:
    """By chains and power of N, from Fierz's identity Tᵃ_ij Tᵃ_kl = (δ_il δ_kj − δ_ij δ_kl/N)/2."""
    if any(not ends and len(generators) == 1 for ends, generators in chains):
        return {}
    counts = Counter(index for chain in chains for index in chain.generators)
    index = next((index for index, count in counts.items() if count == 2), None)
    if index is None:
        return {(chains, 0): Fraction(1)}
    cut: list[_Chain] = []  # the first Tᵃ is taken out between 0 and 1, and the second between 2 and 3
    gaps = iter("0123")
    for ends, generators in chains:
        if index not in generators:
            cut.append(_Chain(ends, generators))
            continue
        row, column = ends or (f"loop{len(cut)}",) * 2
        while index in generators:
            at = generators.index(index)
            cut.append(_Chain((row, next(gaps)), generators[:at]))
            row, generators = next(gaps), generators[at + 1 :]
        cut.append(_Chain((row, column), generators))
    total: dict[tuple[tuple[_Chain, ...], int], Fraction] = {}
    for deltas, weight, power in ((("03", "21"), Fraction(1, 2), 0), (("01", "23"), Fraction(-1, 2), -1)):
        glued = _joined([*cut, *(_Chain(tuple(delta), ()) for delta in deltas)])
        for (rest, order), value in _summed(tuple(sorted(glued))).items():
            total[rest, order + power] = total.get((rest, order + power), 0) + weight * value
    return total


def _product(monomial: Expression) -> Expression:
    chains = []
    for symbol, power in next(monomial.terms())[1]:
        kind, *indices = symbol.name.split("_")
        chain = (
            _Chain((), tuple(indices)) if kind == "Tr" else _Chain(tuple(indices[-2:]), tuple(indices[:-2]))
        )
        if power < 0:
            raise InputError(f"cannot sum over the colours in a denominator, {symbol}")
        chains += [chain] * power
    places = Counter((index, side) for chain in chains for side, index in enumerate(chain.ends))
    generators = Counter(index for chain in chains for index in chain.generators)
    if (
        max(places.values(), default=1) > 1
        or max(generators.values(), default=1) > 2
        or any(i in generators for i, _ in places)
    ):
        raise InputError(
            f"in {monomial!s:.80} a colour index must be once a row and once a column, or twice adjoint"
        )
    return add_all(
        math.prod(map(_symbol, rest), start=value * Symbol("N") ** order)
        for (rest, order), value in _summed(tuple(sorted(_joined(chains)))).items()
    )


def sum_colours(expression: Expression) -> Expression:
    """Sum the colour indices that repeat, by Tᵃ_ij Tᵃ_kl = (δ_il δ_kj − δ_ij δ_kl/N)/2. N is the symbol `N`.

    Parameters
    ----------
    expression : Expression
        With tensors from `colour_tensor` or from an amplitude.

    Examples
    --------
    >>> from radcorr.models import colour_tensor, sum_colours
    >>> sum_colours(colour_tensor("f", "c1", "c2", "c3") ** 2)
    N^3 - N
    """
    expression = as_expression(expression)
    tensors = [
        f for f in Field.of(expression).variables if isinstance(f, Symbol) and _TENSOR.fullmatch(f.name)
    ]
    if not tensors:
        return expression
    return add_all(_product(monomial) * rest for monomial, rest in expression.collect(*tensors).items())

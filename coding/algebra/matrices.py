"""Dirac matrices, the metric and the Levi-Civita tensor."""

from typing import Literal

from coding.algebra.expression import Expression, as_expression
from coding.algebra.factors import string_words
from coding.algebra.slots import (
    GAMMA5,
    GAMMA5_HV,
    Gamma5,
    HatIndex,
    Index,
    Slot,
    Vector,
    VectorSum,
    dot,
    multilinear,
)
from coding.errors import InputError
from coding.kernels.words import (
    EPSILON,
    MATRICES,
    pack,
)
from coding.terms import machine
from coding.terms.arrays import from_rows
from coding.terms.codes import line_code

SpinLine = int | str
Scheme = Literal["anticommuting", "hv"]


def gamma(*slots: Slot | Gamma5, line: SpinLine = 1) -> Expression:
    """The product of Dirac matrices on one spin line, with {γ^μ, γ^ν} = 2g^{μν}.

    Parameters
    ----------
    *slots : Index, Vector or a sum of vectors
        γ^μ for an index, and p̸ for a vector.
    line : int or str
        The spin line. Matrices of different lines commute.

    Examples
    --------
    >>> from radcorr.dirac import Index, gamma, vectors
    >>> mu, (p, q) = Index("mu"), vectors("p q")
    >>> gamma(mu, p + q, q)
    q.q*gamma(mu) + gamma(mu,p,q)
    """
    code = line_code(line)
    if slots and all(isinstance(slot, Index | Vector | Gamma5) for slot in slots):
        row = string_words(line, [slot.code for slot in slots])  # type: ignore[union-attr]
        return Expression(machine.normalised(from_rows([row], [1])))
    product = as_expression(1)
    for slot in slots:
        if isinstance(slot, Gamma5):
            product *= gamma(slot, line=line)
        else:
            product *= multilinear((slot,), lambda slot_code: pack(MATRICES, code, slot_code, 0, 0))
    return product


def slash(vector: VectorSum, line: SpinLine = 1) -> Expression:
    """p̸ = γ^μ p_μ.

    Parameters
    ----------
    vector : Vector or a sum of vectors
    line : int or str
        The spin line. Matrices of different lines commute.

    Examples
    --------
    >>> from radcorr.dirac import Vector, slash
    >>> slash(Vector("p")) ** 2
    p.p
    """
    return gamma(vector, line=line)


def gamma5(line: SpinLine = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """γ5 = iγ⁰γ¹γ²γ³, so that Tr(γ5 γ^μ γ^ν γ^ρ γ^σ) = −4i ε^{μνρσ}.

    Parameters
    ----------
    line : int or str
        The spin line. Matrices of different lines commute.
    scheme : "anticommuting" or "hv"
        What holds beyond four dimensions. The first anticommutes with every matrix of its line, and has no
        trace in `tracen`. The second is 't Hooft and Veltman's: it anticommutes with γ^μ in the four
        dimensions, and commutes with the others.

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, contract, gamma, gamma5
    >>> a = Index("a", Symbol("d"))
    >>> contract(gamma(a) * gamma5() * gamma(a))
    -d*gamma5()
    >>> contract(gamma(a) * gamma5(scheme="hv") * gamma(a))
    d*gamma5(scheme="hv") - 8*gamma5(scheme="hv")
    """
    if scheme not in ("anticommuting", "hv"):
        raise InputError(f'the scheme of γ5 is "anticommuting" or "hv", not {scheme!r:.40}')
    return gamma(GAMMA5_HV if scheme == "hv" else GAMMA5, line=line)


def gamma6(line: SpinLine = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """1 + γ5, twice the right-handed projector.

    Parameters
    ----------
    line : int or str
        The spin line. Matrices of different lines commute.
    scheme : "anticommuting" or "hv"
        As for `gamma5`.

    Examples
    --------
    >>> from radcorr.dirac import gamma6
    >>> gamma6() ** 2 == 2 * gamma6()
    True
    """
    return 1 + gamma5(line, scheme=scheme)


def gamma7(line: SpinLine = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """1 − γ5, twice the left-handed projector.

    Parameters
    ----------
    line : int or str
        The spin line. Matrices of different lines commute.
    scheme : "anticommuting" or "hv"
        As for `gamma5`.

    Examples
    --------
    >>> from radcorr.dirac import gamma6, gamma7
    >>> gamma6() * gamma7()
    0
    """
    return 1 - gamma5(line, scheme=scheme)


def metric(left: Index | HatIndex, right: Index | HatIndex) -> Expression:
    """g^{μν}, with the signature (+,−,−,−).

    Parameters
    ----------
    left, right : Index
        With indices of two dimensions, this is the metric of the smaller space.

    Examples
    --------
    >>> from radcorr.dirac import Vector, indices, metric
    >>> mu, nu = indices("mu nu")
    >>> metric(mu, nu) * Vector("p")(nu), metric(mu, mu)
    (p(mu), 4)
    """
    return dot(left, right)


def epsilon(first: Slot, second: Slot, third: Slot, fourth: Slot) -> Expression:
    """The Levi-Civita tensor ε^{μνρσ}, with ε^{0123} = +1.

    `contract` turns a product of two into −det(g), with metrics of the slots' own dimension, as in FORM.
    Use `four` on d-dimensional slots for the four-dimensional tensor of 't Hooft and Veltman.

    Parameters
    ----------
    first, second, third, fourth : Index, Vector or a sum of vectors
        A vector stands for an index contracted with it.

    Examples
    --------
    >>> from radcorr.dirac import contract, epsilon, indices
    >>> contract(epsilon(*indices("a b c d")) ** 2)
    -24
    """
    return multilinear((first, second, third, fourth), lambda *codes: pack(EPSILON, *codes))

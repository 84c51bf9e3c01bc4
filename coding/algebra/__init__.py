"""The engine's algebra in one namespace."""
# ruff: noqa: F401

from coding.algebra.expression import Expression, I, Symbol, add_all, as_expression
from coding.algebra.factors import Component, Dot, Epsilon, Metric, String, from_terms
from coding.algebra.matrices import epsilon, gamma, gamma5, gamma6, gamma7, metric, slash
from coding.algebra.reading import parse_expression
from coding.algebra.slots import GAMMA5, GAMMA5_HV, Index, Vector, VectorSum, dot, four, hat
from coding.algebra.strings import bar, contract, dirac_equation, simplify
from coding.algebra.traces import chisholm, trace4, tracen
from coding.errors import InputError
from coding.limits import limits
from coding.text import syntax


def _names(text: str) -> list[str]:
    if not isinstance(text, str):
        raise InputError(f"give the names as one string, such as 'p q', not as {type(text).__name__}")
    nodes = syntax.parse_list(",".join(text.replace(",", " ").split()))
    names = [node.name for node in nodes if isinstance(node, syntax.Name)]
    if len(names) < len(nodes):
        raise InputError(f"expected names, such as 'a b' or 'm1,...,m4', not {text[:40]!r}")
    return names


def symbols(names: str) -> tuple[Symbol, ...]:
    """A tuple of real, commuting symbols.

    Parameters
    ----------
    names : str
        Separated by spaces or commas, with ranges such as "x1,...,x4".

    Examples
    --------
    >>> from radcorr.dirac import symbols
    >>> symbols("m x1,...,x3")
    (m, x1, x2, x3)
    """
    return tuple(map(Symbol, _names(names)))


def vectors(names: str, dimension: int | Symbol = 4) -> tuple[Vector, ...]:
    """A tuple of vectors of one dimension.

    Parameters
    ----------
    names : str
        Separated by spaces or commas, with ranges such as "p1,...,p4".
    dimension : int or Symbol
        As for `Vector`.

    Examples
    --------
    >>> from radcorr.dirac import vectors
    >>> vectors("k p1,...,p3")
    (k, p1, p2, p3)
    """
    return tuple(Vector(name, dimension) for name in _names(names))


def indices(names: str, dimension: int | Symbol = 4) -> tuple[Index, ...]:
    """A tuple of indices of one dimension.

    Parameters
    ----------
    names : str
        Separated by spaces or commas, with ranges such as "m1,...,m12".
    dimension : int or Symbol
        As for `Index`.

    Examples
    --------
    >>> from radcorr.dirac import Symbol, indices, metric
    >>> a, b = indices("a b", Symbol("d"))
    >>> metric(a, b) ** 2
    d
    """
    return tuple(Index(name, dimension) for name in _names(names))

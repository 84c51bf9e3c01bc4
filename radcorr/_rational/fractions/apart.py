"""`radcorr.apart`, and the kinds of input that it takes."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from coding.errors import InputError
from coding.limits import MAX_TERMS
from coding.text.syntax import Node, ParseError, Product, parse_list
from radcorr._rational.budget import PolynomialBudget
from radcorr._rational.conversion import to_tree
from radcorr._rational.fractions.decompose import partial_fractions
from radcorr._rational.fractions.names import single_symbol
from radcorr._rational.fractions.reading import Reader
from radcorr._rational.fractions.result import PartialFractions

if TYPE_CHECKING:
    import sympy

    from coding.algebra import Expression, Vector

RationalInput: TypeAlias = Union[str, float, Fraction, "Expression", "sympy.Expr"]
_CHARACTERS_PER_TERM = 20


def apart(
    expression: RationalInput,
    variables: "str | Expression | Vector | sympy.Symbol | Iterable[RationalInput | Vector]",
    *,
    denominator: "RationalInput | None" = None,
    where: "Mapping[Any, RationalInput] | None" = None,
    max_terms: int = MAX_TERMS,
) -> PartialFractions:
    """Split an expression into terms whose factors are linearly independent in the variables.

    Forms eᵢ that obey Σ fᵢ eᵢ = f, with f free of the variables, are separated by
    1/Π eᵢ = Σⱼ (fⱼ/f) eⱼ/Π eᵢ, and for f = 0 by raising the power of the first: Feng 2012, eqs. (16)
    and (18). Numerators cancel by its eqs. (19) and (20).

    Parameters
    ----------
    expression : str, number, `radcorr.dirac.Expression` or SymPy expression
        Each denominator must be linear in the variables. All other names are parameters.
    variables : str or sequence
        Such as "x,y" or ["k.k", "k.p"]. A vector, "k", stands for all its scalar products and tensors.
    denominator : as `expression`, optional
        Divides the expression.
    where : dict, optional
        Replacements, such as {"p.p": "m^2"}, made before the decomposition.
    max_terms : int
        A larger job raises `LimitError`.

    Returns
    -------
    PartialFractions

    References
    ----------
    F. Feng, "$Apart: A generalized Mathematica Apart function" (2012).

    Examples
    --------
    >>> import radcorr
    >>> print(radcorr.apart("1/(x*(x+a))", "x"))
    1/a * 1/x
    - 1/a * 1/(x + a)
    """
    budget = PolynomialBudget(max_terms)
    root = _tree(expression, budget)
    if denominator is not None:
        root = Product((root,), (_tree(denominator, budget),))
    if not isinstance(where, Mapping | None):
        raise InputError(f"where must map names to expressions, not {where!r:.60}")
    replacements = {}
    for name, value in (where or {}).items():
        try:
            replacements[single_symbol(_tree(name, budget), "what is replaced")] = _tree(value, budget)
        except ParseError as error:
            raise InputError(f"in the replacement of {str(name)!r:.40}: {error}") from None
    return partial_fractions(Reader(root, _variables(variables, budget), replacements, budget))


def _variables(variables: Any, budget: PolynomialBudget) -> list[Node]:
    try:
        if isinstance(variables, str):
            nodes = list(parse_list(variables)) if variables.strip() else []
        else:
            given = variables if isinstance(variables, Iterable) else [variables]
            nodes = [_tree(variable, budget) for variable in given]
    except ParseError as error:
        raise InputError(f"in the variables: {error}") from None
    if not nodes:
        raise InputError("no variables are given; name them as in x,y or k.k,k.p")
    return nodes


def _tree(value: Any, budget: PolynomialBudget) -> Node:
    if isinstance(value, str) and len(value) > _CHARACTERS_PER_TERM * max(budget.max_terms, MAX_TERMS):
        raise budget.exceeded()
    if hasattr(value, "packed"):
        budget.hold(len(value))
    return to_tree(value)

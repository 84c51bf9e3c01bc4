"""`radcorr.apart`, and the kinds of input that it takes."""

from collections.abc import Iterable, Mapping
from typing import Any

from coding.errors import InputError
from coding.text.syntax import Node, ParseError, Product, parse_list
from radcorr._rational.budget import MAX_TERMS, Budget
from radcorr._rational.conversion import to_tree
from radcorr._rational.fractions.decompose import partial_fractions
from radcorr._rational.fractions.names import single_symbol
from radcorr._rational.fractions.reading import Reader
from radcorr._rational.result import PartialFractions

_CHARACTERS_PER_TERM = 20


def apart(
    expression: Any,
    variables: str | Iterable[Any],
    *,
    denominator: Any = None,
    where: Mapping[Any, Any] | None = None,
    max_terms: int = MAX_TERMS,
) -> PartialFractions:
    """Split an expression into terms whose factors are linearly independent in the variables.

    expression: text such as "1/(x*(x+a)*(x+y+b))", a result of `radcorr.dirac`, or a SymPy expression.
        Each denominator must be linear in the variables. All other names are parameters.
    variables: "x,y" or ["k.k", "k.p"]. A vector, "k", stands for all its scalar products.
    denominator: divides the expression; for a numerator that is not text.
    where: replacements, such as {"p.p": "m^2"}, made before the decomposition.
    max_terms: a larger job raises `LimitError`.
    """
    budget = Budget(max_terms)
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


def _variables(variables: Any, budget: Budget) -> list[Node]:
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


def _tree(value: Any, budget: Budget) -> Node:
    if isinstance(value, str) and len(value) > _CHARACTERS_PER_TERM * max(budget.max_terms, MAX_TERMS):
        raise budget.exceeded()
    if hasattr(value, "packed"):
        budget.hold(len(value))
    return to_tree(value)

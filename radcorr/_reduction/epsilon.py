"""The expansion of a coefficient in ε."""

from coding.algebra import Expression
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.dimensions import d


def in_epsilon(coefficient: Expression, order: int) -> dict[int, Expression]:
    """The nonzero coefficients of εⁿ, up to n = order, for d = 4 − 2ε."""
    field = Field.of(coefficient, d)
    orders: dict[int, dict[Expression, RationalFunction]] = {}
    for structure, function in field.split(coefficient).items():
        for n, value in function.series(d, 4, order).items():
            orders.setdefault(n, {})[structure] = value * field(-2) ** n
    return {n: field.join(parts) for n, parts in orders.items()}

"""The expansion of a coefficient in ε."""

from coding.algebra import Expression
from coding.algebra.expression import Scalar
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.dimensions import d


def in_epsilon(coefficient: Expression, order: int, divisor: Scalar = 1) -> dict[int, Expression]:
    """The nonzero terms of coefficient/divisor by their power of ε, up to `order`, for d = 4 − 2ε."""
    field = Field.of(coefficient, divisor, d)
    below = field(divisor)
    orders: dict[int, dict[Expression, RationalFunction]] = {}
    for structure, function in field.split(coefficient).items():
        for n, value in (function / below).series(d, 4, order).items():
            orders.setdefault(n, {})[structure] = value * field(-2) ** n
    return {n: field.join(parts) for n, parts in orders.items()}

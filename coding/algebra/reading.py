"""Turns a parsed tree into an expression. The caller says what its names and functions mean."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from coding.algebra.expression import Expression, Symbol, add_all, as_expression
from coding.algebra.factors import from_terms
from coding.algebra.printed_terms import sum_of
from coding.algebra.slots import Index, VectorSum, dot
from coding.errors import InputError
from coding.limits import EngineBudget, current_limits
from coding.text import syntax

Meaning = Callable[[str], Any]
_MINUS_ONE = as_expression(-1)
_MOST_JOINED = 30  # factors; more would widen the rows of all the other terms


def _product(factors: list[Any]) -> Any:
    """Refuses early a product that has grown large without merging, and is heading far past the limit."""
    sizes = [len(factor) if isinstance(factor, Expression) else 1 for factor in factors]
    product, budget = factors[0], EngineBudget()
    for k in range(1, len(factors)):
        before = len(product) if isinstance(product, Expression) else 0
        product = product * factors[k]
        if sizes[k] > 1 and before * sizes[k] > budget.max_terms / 50 and len(product) == before * sizes[k]:
            budget.hold(len(product) * math.prod(sizes[k + 1 :]) // 100)
    return product


class _Evaluation:
    def __init__(self, meaning: Meaning, sums_divide: bool = False) -> None:
        self._meaning, self._sums_divide = meaning, sums_divide
        self._factors: dict[syntax.Node, Any] = {}  # a long sum has few different ones

    def value(self, node: syntax.Node) -> Any:
        match node:
            case syntax.Number(value):
                return as_expression(value)
            case syntax.Name(name):
                return self._meaning(name)
            case syntax.Call(name, arguments):
                function = self._meaning(name)
                if not callable(function):
                    raise InputError(f"{name} is not a function")
                if isinstance(function, VectorSum) and len(arguments) != 1:
                    raise InputError(f"the vector {name} takes one index")
                return function(*map(self.value, arguments))
            case syntax.Dotted(left, right):
                vectors = self.value(left), self.value(right)
                if not all(isinstance(vector, VectorSum) for vector in vectors):
                    raise InputError("a scalar product needs a vector on each side")
                return dot(*vectors)
            case syntax.Negate(operand):
                return -self._operand(operand)
            case syntax.Power(base, exponent):
                return self._power(self.expression(base), self.expression(exponent))
            case syntax.Sum(terms):
                return self._sum(terms)
        return _product(self._factors_of(node))

    def expression(self, node: syntax.Node) -> Expression:
        value = self._operand(node)
        if isinstance(value, VectorSum):
            raise InputError(f"the vector {str(value)[:40]} needs an index or a scalar product")
        return value

    def _power(self, base: Expression, exponent: Expression) -> Expression:
        if not self._sums_divide and len(base) > 1 and exponent.is_number() and exponent.as_fraction() < 0:
            raise InputError("in a FORM script, a sum cannot be a divisor; let a symbol stand for it")
        return base**exponent

    def _operand(self, node: syntax.Node) -> Any:
        value = self.value(node)
        if isinstance(value, Expression | VectorSum):
            return value
        if isinstance(value, Index):
            raise InputError(f"the index {value} may stand only in a matrix, a vector or a tensor")
        raise InputError(f"{getattr(node, 'name', 'this name')} cannot stand alone")

    def _factors_of(self, node: syntax.Node) -> list[Any]:
        if isinstance(node, syntax.Negate):
            return [_MINUS_ONE, *self._factors_of(node.operand)]
        if isinstance(node, syntax.Product):
            factors = [value for factor in node.factors for value in self._factors_of(factor)]
            return factors + [self._power(self.expression(divisor), _MINUS_ONE) for divisor in node.divisors]
        if isinstance(node, syntax.Sum):
            return [self.value(node)]
        if (value := self._factors.get(node)) is None:
            value = self._factors[node] = self._operand(node)
        return [value]

    def _printed_terms(self, run: syntax.PrintedTerms) -> Any:
        values = {
            token: self._power(self.expression(node), _MINUS_ONE) if token[0] == "/" else self._operand(node)
            for token, node in run.factors.items()
        }
        total = sum_of(run, values)
        return self._sum(tuple(run.terms())) if total is None else total

    def _sum(self, terms: tuple[syntax.Node, ...]) -> Any:
        products, values = [], []
        for term in terms:
            if isinstance(term, syntax.PrintedTerms):
                values.append(self._printed_terms(term))
                continue
            factors = self._factors_of(term)
            if len(factors) <= _MOST_JOINED and all(
                isinstance(f, Expression) and len(f) == 1 for f in factors
            ):
                products.append((1, [(factor, 1) for factor in factors]))
            else:
                values.append(_product(factors))
        vectors = [value for value in values if isinstance(value, VectorSum)]
        scalars = [value for value in values if isinstance(value, Expression)]
        total = add_all([from_terms(products), *scalars])
        if vectors and total:
            raise InputError("a vector and a scalar cannot be added")
        return sum(vectors) if vectors else total


def evaluate(node: syntax.Node, meaning: Meaning) -> Any:
    """An expression, a vector or whatever a bare name means. A name that is called must mean a callable."""
    return _Evaluation(meaning).value(node)


def evaluate_expression(node: syntax.Node, meaning: Meaning, sums_divide: bool = False) -> Expression:
    """As `evaluate`, where only an expression will do. FORM would not cancel a sum that divides."""
    return _Evaluation(meaning, sums_divide).expression(node)


def parse_expression(text: str, names: Mapping[str, Any] | None = None) -> Expression:
    """The expression in `text`. What `names` does not explain is a symbol."""
    known = names or {}
    tree = syntax.parse(text, current_limits().nesting, in_bulk=True)
    return _Evaluation(lambda name: known[name] if name in known else Symbol(name), True).expression(tree)

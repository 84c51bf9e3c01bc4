"""Turns a parsed tree into an expression. The caller says what its names and functions mean."""

from collections.abc import Callable, Mapping
from typing import Any

from coding import syntax
from coding.errors import InputError
from coding.expression import Expression, Symbol, add_all, as_expression
from coding.limits import current_limits
from coding.slots import Index, VectorSum, dot

Meaning = Callable[[str], Any]


def evaluate(node: syntax.Node, meaning: Meaning) -> Any:
    """An expression, a vector or whatever a bare name means. A name that is called must mean a callable."""
    match node:
        case syntax.Number(value):
            return as_expression(value)
        case syntax.Name(name):
            return meaning(name)
        case syntax.Call(name, arguments):
            function = meaning(name)
            if not callable(function):
                raise InputError(f"{name} is not a function")
            if isinstance(function, VectorSum) and len(arguments) != 1:
                raise InputError(f"the vector {name} takes one index")
            return function(*(evaluate(argument, meaning) for argument in arguments))
        case syntax.Dot(left, right):
            vectors = evaluate(left, meaning), evaluate(right, meaning)
            if not all(isinstance(vector, VectorSum) for vector in vectors):
                raise InputError("a scalar product needs a vector on each side")
            return dot(*vectors)
        case syntax.Negate(operand):
            return -_operand(operand, meaning)
        case syntax.Power(base, exponent):
            return evaluate_expression(base, meaning) ** evaluate_expression(exponent, meaning)
        case syntax.Product(factors, divisors):
            product = _operand(factors[0], meaning)
            for factor in factors[1:]:
                product = product * _operand(factor, meaning)
            for divisor in divisors:
                product = product / evaluate_expression(divisor, meaning)
            return product
        case syntax.Sum(terms):
            values = [_operand(term, meaning) for term in terms]
            if not any(isinstance(value, VectorSum) for value in values):
                return add_all(values)
            if any(isinstance(value, Expression) and value for value in values):
                raise InputError("a vector and a scalar cannot be added")
            return sum(value for value in values if isinstance(value, VectorSum))
    raise TypeError(f"{node!r} is no node of an expression")


def _operand(node: syntax.Node, meaning: Meaning) -> Any:
    value = evaluate(node, meaning)
    if isinstance(value, Expression | VectorSum):
        return value
    if isinstance(value, Index):
        raise InputError(f"the index {value} may stand only in a matrix, a vector or a tensor")
    raise InputError(f"{getattr(node, 'name', 'this name')} cannot stand alone")


def evaluate_expression(node: syntax.Node, meaning: Meaning) -> Expression:
    """As `evaluate`, where a vector will not do."""
    value = _operand(node, meaning)
    if isinstance(value, VectorSum):
        raise InputError(f"the vector {str(value)[:40]} needs an index or a scalar product")
    return value


def parse_expression(text: str, names: Mapping[str, Any] | None = None) -> Expression:
    """The expression in `text`. What `names` does not explain is a symbol."""
    known = names or {}
    tree = syntax.parse(text, current_limits().nesting)
    return evaluate_expression(tree, lambda name: known[name] if name in known else Symbol(name))

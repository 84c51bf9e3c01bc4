"""Checks in exact arithmetic that share nothing with the decomposition but the parser."""

import math
import random
from collections import defaultdict
from fractions import Fraction

import sympy

from coding.text.syntax import Call, Dotted, Name, Negate, Number, Power, Product, Sum, parse


def random_point(seed=0):
    draw = random.Random(seed)
    return defaultdict(lambda: Fraction(draw.randrange(1, 10**9), draw.randrange(1, 1000)))


def value(node, point):
    match node:
        case str():
            return value(parse(node), point)
        case Number(number):
            return number
        case Name(name):
            return point[name]
        case Dotted(Name(a), Name(b)):
            return point[".".join(sorted((a, b)))]
        case Call():
            return point[node]
        case Negate(operand):
            return -value(operand, point)
        case Power(base, exponent):
            return value(base, point) ** int(value(exponent, point))
        case Sum(terms):
            return sum(value(term, point) for term in terms)
        case Product(factors, divisors):
            return math.prod(value(f, point) for f in factors) / math.prod(value(d, point) for d in divisors)
    raise TypeError(node)


def slopes(form, variables, point):
    moved = [defaultdict(point.default_factory, point | {v: point[v] + 1}) for v in variables]
    return [value(form, other) - value(form, point) for other in moved]


def assert_decomposes(expression, result):
    """The terms sum to the input, have independent factors, and keep no variable in a coefficient."""
    point = random_point()
    expected = value(expression, point)
    moved = defaultdict(point.default_factory, point | {v: point[v] + 7 for v in result.variables})
    total = 0
    for coefficient, factors in result.terms:
        weight = value(coefficient, point)
        assert weight == value(coefficient, moved) != 0
        assert all(power for _, power in factors)
        total += weight * math.prod(value(form, point) ** power for form, power in factors)
    assert total == expected
    assert len({frozenset(term.factors) for term in result}) == len(result)
    for forms in {tuple(form for form, _ in term.factors) for term in result}:
        assert sympy.Matrix([slopes(form, result.variables, point) for form in forms]).rank() == len(forms)


def assert_same_terms(result, expected):
    """`expected` lists (coefficient, product), in any order and spelling."""
    point = random_point()
    found = [(value(c, point), math.prod(value(f, point) ** n for f, n in fs)) for c, fs in result.terms]
    assert sorted(found) == sorted((value(c, point), value(product, point)) for c, product in expected)

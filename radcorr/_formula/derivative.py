"""The derivative of a traced value."""

from collections.abc import Mapping

from radcorr._formula.functions import where
from radcorr._formula.values import ZERO, Value, in_order


def derivative(value: Value, slopes: Mapping[Value, Value]) -> Value:
    """By the chain rule, from the `slopes` of some of its nodes. Any other variable is constant."""
    known = dict(slopes)
    for step in in_order([value], slopes, _sources):
        known[step] = _slope(step, [known[source] for source in _sources(step)])
    return known[value]


def _sources(step: Value) -> tuple[Value, ...]:
    return step.arguments[1:] if step.operation == "where" else step.arguments


def _slope(step: Value, slopes: list[Value]) -> Value:
    if all(slope is ZERO for slope in slopes):
        return ZERO
    a, b, first, last = step.arguments[0], step.arguments[-1], slopes[0], slopes[-1]
    match step.operation:
        case "add":
            return first + last
        case "multiply":
            return first * b + a * last
        case "negate":
            return -first
        case "accurate":
            return first
        case "abs":
            return where(a < 0, -first, first)
        case "invert":
            return -first * step**2
        case "sqrt":
            return first / step / 2
        case "log":
            return first / a
        case "log1p":
            return first / (1 + a)
        case "atan2":
            return (first * b - a * last) / (a**2 + b**2)
        case "where":
            return where(a, first, last)
    raise NotImplementedError(f"no derivative of {step.operation}")

"""A running estimate of rounding errors, built as part of the formula.

Every value has a size: what it would be if nothing in it had cancelled. Its error is a modest multiple
of the unit roundoff times that size. Products, and sums of terms known to have one sign, cannot cancel;
their size is their absolute value and costs nothing.
"""

from radcorr._formula.complex import Complex
from radcorr._formula.functions import rarely, sqrt, where
from radcorr._formula.values import EPSILON, Value, in_order

# Roundoffs allowed for the steps that do not cancel. The seeded tests check that this covers the error.
_ROUNDOFFS = 32
_SELF_CONTAINED = frozenset({"less", "and", "or", "not", "accurate", "with_error"})
_SIZES: dict[Value, Value | None] = {}  # None: nothing has cancelled


def rounding_error(value: Value | Complex) -> Value:
    """An estimate from above of the absolute rounding error of `value`, for exact variables."""
    if isinstance(value, Complex):
        return rounding_error(value.re) + rounding_error(value.im)
    for step in in_order([value], _SIZES, _sources):
        _SIZES[step] = _grown_size(step)
    return _size(value) * (_ROUNDOFFS * EPSILON)


def _sources(value: Value) -> tuple[Value, ...]:
    return () if value.operation in _SELF_CONTAINED else value.arguments


def _size(value: Value) -> Value:
    grown = _SIZES[value]
    return abs(value) if grown is None else grown


def _grown_size(value: Value) -> Value | None:
    operation, arguments = value.operation, _sources(value)
    if operation == "with_error":
        return abs(value) + value.detail / (_ROUNDOFFS * EPSILON)
    if operation.startswith("dilog_series"):  # its derivative is below 2
        return 2 * (_size(arguments[0]) + _size(arguments[1]))
    cancelled = [argument for argument in arguments if _SIZES[argument] is not None]
    may_cancel = operation == "log" or (operation == "add" and not value.sign)
    may_magnify = (operation == "log1p" and value.sign <= 0) or (operation == "expm1" and value.sign >= 0)
    if not (cancelled or may_cancel or may_magnify):
        return None
    a, b = arguments[0], arguments[-1]
    match operation:
        case "add":
            return _size(a) + _size(b)
        case "multiply" if len(cancelled) == 1:
            return _size(a) * _size(b)
        case "multiply":
            return _size(a) * abs(b) + abs(a) * _size(b)
        case "invert":
            return _size(a) * value**2
        case "negate" | "abs" | "clip" | "sin":
            return _size(a)
        case "sqrt":  # an error ε in a vanishing argument becomes √ε
            return where(_size(a) > 0, _size(a) / sqrt(abs(a) + EPSILON * _size(a)), 0)
        case "log":
            return abs(value) + (_size(a) / abs(a) if cancelled else 1)
        case "log1p":
            return abs(value) + _size(a) / abs(1 + a)
        case "expm1":
            return abs(value) + _size(a) * abs(1 + value)
        case "atan2":
            return value + (_size(a) * abs(b) + abs(a) * _size(b)) / (a**2 + b**2)
        case "coth_integral" | "tanh_integral":  # both derivatives are at most 1 + |z|
            return _size(a) * abs(a) + _size(a)
        case "where":
            return where(a, _size(arguments[1]), _size(b))
        case "rarely":
            return rarely(a, _size(arguments[1]), _size(b))
    raise NotImplementedError(f"no rounding rule for {operation}")

"""A rounding estimate by trial: run a formula again with every step slightly wrong, and compare.

The running estimate of `rounding` adds up errors that in truth cancel, as where one inexact root enters
several dilogarithms. This one sees the net effect. It is random, so a user keeps a margin.
"""

import random
from collections.abc import Sequence

from radcorr._formula.values import EPSILON, Operand, Value, in_order, node

SOURCES = 32  # independent amplitudes, shared among the steps
_MAGNIFYING = frozenset({"invert", "sqrt", "log"})


def amplitudes(seed: int) -> list[int]:
    """Errors of 4 to 16 roundoffs: about ten times the true ones."""
    draw = random.Random(seed).random
    return [round(4 + 12 * draw()) * (1 if draw() < 0.5 else -1) for _ in range(SOURCES)]


def shaken(outputs: Sequence[Value], roundoffs: Sequence[Operand]) -> list[Value]:
    """The outputs, with an operand of each sum, root, inverse and logarithm off by one of `roundoffs`.

    A sum marked `accurate` is left alone. An exact zero stays one; a zero by cancellation does not.
    """
    steps = list(in_order(outputs))
    spared = {step.arguments[0] for step in steps if step.operation == "accurate"}
    errors = [EPSILON * size for size in roundoffs]
    draw = random.Random(0).random
    copies: dict[Value, Value] = {}
    for step in steps:
        arguments = [copies[argument] for argument in step.arguments]
        error = errors[int(draw() * len(errors))]
        if step.operation in _MAGNIFYING:
            arguments[0] += arguments[0] * error
        copies[step] = node(step.operation, *arguments, detail=step.detail, sign=step.sign)
        if step.operation == "add" and step not in spared:
            copies[step] = node("add", copies[step], arguments[0] * error, sign=step.sign)
    return [copies[output] for output in outputs]

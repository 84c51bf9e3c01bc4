"""A rounding estimate by trial: run a formula again with every step slightly wrong, and compare.

The running estimate of `rounding` adds up errors that in truth cancel, as where one inexact root enters
several dilogarithms. This one sees the net effect. It is random, so a user keeps a margin.
"""

import random
from collections.abc import Sequence

from radcorr._formula.functions import where
from radcorr._formula.values import EPSILON, ZERO, Value, in_order, node

TRIALS = 3
# The errors of trial 1 are this much larger. Small ones often leave a short difference as it was; large
# ones understate the loss in a logarithm whose argument is already all noise. So both are needed.
GAIN = 256
_SOURCES = 32  # independent errors, shared among the steps
_MAGNIFYING = frozenset({"invert", "sqrt", "log"})


def _errors(trial: Value | int) -> list[Value]:
    """4 to 16 roundoffs, about ten times the true errors."""
    if isinstance(trial, int):
        draw, gain = random.Random(trial).random, GAIN if trial == 1 else 1
        return [EPSILON * (gain * (4 + 12 * draw()) * (1 if draw() < 0.5 else -1)) for _ in range(_SOURCES)]
    errors = [ZERO] * _SOURCES
    for number in range(1, TRIALS + 1):
        errors = [where(trial > number - 0.5, *pair) for pair in zip(_errors(number), errors, strict=True)]
    return errors


def shaken(outputs: Sequence[Value], trial: Value | int) -> list[Value]:
    """The outputs, with an operand of each sum, root, inverse and logarithm slightly wrong.

    Each trial from 1 to TRIALS has its own errors. If `trial` is a variable, it may be 0 for no errors.
    A sum marked `accurate` is left alone. An exact zero stays one; a zero by cancellation does not.
    """
    steps = list(in_order(outputs))
    spared = {step.arguments[0] for step in steps if step.operation == "accurate"}
    errors = _errors(trial)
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

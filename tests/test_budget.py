"""Counted steps and processor time are one budget."""

import pytest

from coding.clock import OutOfTime, cpu_limit
from coding.errors import LimitError
from coding.limits import Budget


def test_the_last_step_is_allowed_and_no_more():
    budget = Budget()
    for _ in range(10_000):
        budget.spend(1000)
    with pytest.raises(LimitError, match="raise max_terms"):
        budget.spend(1)


def test_counted_steps_see_the_clock():
    with pytest.raises(OutOfTime, match="the job found no result"), cpu_limit(-0.5, "the job"):
        Budget().spend(1)

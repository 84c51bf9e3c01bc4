import mpmath
import pytest


@pytest.fixture(autouse=True)
def thirty_digit_references():
    with mpmath.workdps(30):
        yield

import mpmath
import sympy as sp


def assert_close(value, expected, digits=14):
    with mpmath.workdps(digits + 15):
        value = mpmath.mpmathify(value.evalf(digits + 5) if isinstance(value, sp.Expr) else value)
        assert abs(value - expected) <= abs(expected) * mpmath.mpf(10) ** -digits, (value, expected)


def put(expression, **values):
    """A formula at exact values, substituted as a user would."""
    return expression.subs({sp.Symbol(name): sp.Rational(str(value)) for name, value in values.items()})


def half_line(function, *breaks):
    return mpmath.quad(function, [0, *(breaks or [1]), mpmath.inf])

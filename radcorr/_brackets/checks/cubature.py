"""Quadrature over several variables, to check a result: in t = ln x, on a grid or on a shifted lattice."""

from functools import cache

import numpy as np
import sympy as sp
from flint import acb, arb

from radcorr._brackets.checks.quadrature import Quadrature
from radcorr._brackets.method.forms import Variables

GRID_POINTS = {2: 401, 3: 101}
LATTICE_POINTS = 32749
BATCHES = 8


def cubature(integrand: sp.Expr, variables: Variables) -> Quadrature | None:
    """The integral of an absolutely convergent integrand without parameters; None if it fails."""
    if not all(function.order.is_real for function in integrand.atoms(sp.besselj)):
        return None
    weighted = integrand * sp.Mul(*variables)

    def logarithm(t: np.ndarray) -> np.ndarray:
        values = _logarithm(weighted, dict(zip(variables, t.T, strict=True)))
        return np.where(np.isfinite(values), values, -np.inf)

    size = len(variables)
    with np.errstate(all="ignore"):
        # Importance sampling finds the centre and the shape of the integrand.
        centre, shape, draw = np.zeros(size), 2 * np.eye(size), np.random.default_rng(0)
        for _ in range(8):
            u, log_weights = _student(draw.random((8192, size)))
            t = centre + u @ shape.T
            logs = logarithm(t).real + log_weights
            peak = logs.max()
            if not np.isfinite(peak):
                return None
            weights = np.exp(logs - peak)
            while weights.sum() ** 2 < 30 * (weights**2).sum() and np.count_nonzero(weights) > 60:
                weights = np.sqrt(weights)
            centre = weights @ t / weights.sum()
            spread = (weights * (t - centre).T) @ (t - centre) / weights.sum()
            shape = np.linalg.cholesky(spread + 1e-3 * shape @ shape.T)

        def terms(u: np.ndarray, log_weights: np.ndarray) -> np.ndarray:
            return np.exp(logarithm(centre + u @ shape.T) + log_weights - peak) * np.linalg.det(shape)

        if size in GRID_POINTS:
            axis, step = np.linspace(-4.6, 4.6, GRID_POINTS[size], retstep=True)
            grid = np.stack(np.meshgrid(*[axis] * size), axis=-1).reshape(-1, size)
            values = terms(np.sinh(grid), np.log(step * np.cosh(grid)).sum(axis=1)).reshape(
                [len(axis)] * size
            )
            value = values.sum()
            coarse = [values[(slice(k, None, 2),) * size].sum() * 2**size for k in (0, 1)]
            rim = np.abs(values).sum() - np.abs(values[(slice(4, -4),) * size]).sum()
            error = max(abs(value - c) for c in coarse) + abs(rim) + 1e-12 * np.abs(values).sum()
        else:
            even = _lattice(size)
            means = [terms(*_student((even + draw.random(size)) % 1)).mean() for _ in range(BATCHES)]
            value, error = np.mean(means), np.std(means, ddof=1) / np.sqrt(BATCHES)
    if not np.isfinite(value + error):
        return None
    scale = arb(float(peak)).exp()
    return Quadrature(acb(complex(value)) * scale, arb(float(error)) * scale)


@cache
def _lattice(size: int) -> np.ndarray:
    """The best of a few Korobov lattices by the P₂ criterion. Each random shift of it is unbiased."""
    steps = np.arange(LATTICE_POINTS)
    x = steps / LATTICE_POINTS
    kernel = 1 + 6 * (x * x - x + 1 / 6)

    def rows(generator: int) -> np.ndarray:
        return np.outer([pow(generator, j, LATTICE_POINTS) for j in range(size)], steps) % LATTICE_POINTS

    best = min(range(1001, LATTICE_POINTS // 2, 307), key=lambda g: kernel[rows(g)].prod(axis=0).sum())
    return x[rows(best)].T


def _student(uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points from Student's t₂, whose tails outlast any exponential, and -ln of their density."""
    u = (2 * uniform - 1) / np.sqrt(2 * uniform * (1 - uniform) + 1e-300)
    return 0.8 * u, (np.log(0.8) + 1.5 * np.log(2 + u**2)).sum(axis=1)


def _logarithm(expression: sp.Expr, known: dict[sp.Expr, np.ndarray]) -> np.ndarray:
    """ln of the expression, which would itself overflow. It is complex only where it has to be."""
    if expression in known:
        return known[expression]
    if expression.is_number:
        result = np.asarray(_number(sp.log(expression.evalf(20))))
    elif expression.is_Mul:
        result = sum((_logarithm(factor, known) for factor in expression.args), np.zeros(()))
    elif expression.is_Pow:
        result = _number(expression.exp) * _logarithm(expression.base, known)
    elif expression.is_Add:
        logs = np.array(np.broadcast_arrays(*(_logarithm(term, known) for term in expression.args)))
        top = np.maximum(logs.real.max(axis=0), -1e300)
        result = top + np.log(np.exp(logs - top).sum(axis=0))
    elif isinstance(expression, sp.exp):
        result = -_bounded_exp(_logarithm(-expression.exp, known))
    else:
        from scipy.special import jv

        z = _bounded_exp(_logarithm(expression.args[-1], known))
        if isinstance(expression, sp.besselj):
            result = np.log(jv(float(expression.order), z) + 0j)
        else:
            result = np.log((np.sin(z) if isinstance(expression, sp.sin) else np.cos(z)) + 0j)
    known[expression] = result
    return result


def _bounded_exp(logarithm: np.ndarray) -> np.ndarray:
    return np.exp(np.where(logarithm.real > 600, logarithm - logarithm.real + 600, logarithm))


def _number(expression: sp.Expr) -> float | complex:
    value = complex(expression)
    return value if value.imag else value.real

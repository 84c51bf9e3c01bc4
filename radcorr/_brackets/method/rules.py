"""Rules 3.2 to 3.4: solve the brackets for each choice of free indices, and group the series by region."""

import itertools
import math
import random
from dataclasses import dataclass

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from coding.clock import check_clock
from coding.errors import LimitError
from radcorr._brackets.method.series import BracketSeries, GammaTerm
from radcorr._brackets.symbolic.algebra import Unsolved, offset, sign_of, slopes

MAX_RANK = 4
MAX_CHOICES = 400


@dataclass(frozen=True, eq=False)
class Choice:
    """The ordinary series Σ term over the free indices, with the solution of the brackets for the others."""

    free: tuple[sp.Symbol, ...]
    solution: dict[sp.Symbol, sp.Expr]
    term: GammaTerm


def choices(series: BracketSeries) -> list[Choice]:
    """One series for each set of free indices that leaves an invertible system; none without a scale."""
    if series.rank < 0:
        return []
    if series.rank > MAX_RANK:
        raise Unsolved(f"it leads to a {series.rank}-fold series, and the limit is {MAX_RANK}-fold")
    indices = series.indices
    matrix = sp.Matrix([slopes(bracket, indices) for bracket in series.brackets])
    exact = DomainMatrix.from_Matrix(matrix).to_field()
    kernel = exact.nullspace()
    if kernel.shape[0] > series.rank:
        return []
    movable = [j for j in range(len(indices)) if series.rank and not kernel[:, j].is_zero_matrix]
    if math.comb(len(movable), series.rank) > 10 * MAX_CHOICES:
        raise LimitError(f"there are more than {MAX_CHOICES} choices of free indices")
    rows = list(range(series.rank))
    bases = [
        list(free)
        for free in itertools.combinations(movable, series.rank)
        if not free or kernel.extract(rows, list(free)).rank() == series.rank
    ]
    if len(bases) > MAX_CHOICES:
        raise LimitError(f"there are more than {MAX_CHOICES} choices of free indices")
    return [_solved(series, exact, free) for free in bases]


def _solved(series: BracketSeries, matrix: DomainMatrix, free_columns: list[int]) -> Choice:
    """Rule 3.3: the brackets vanish at n*, and leave ∏ Γ(-n*) / |det A|."""
    check_clock()
    columns = [j for j in range(len(series.indices)) if j not in free_columns]
    free, bound = tuple(series.indices[j] for j in free_columns), [series.indices[j] for j in columns]
    square = matrix.extract(list(range(len(columns))), columns)
    rests = [offset(bracket, bound) for bracket in series.brackets]
    solution = {
        n: sp.expand_mul(
            -sp.Add(*(entry * rest for entry, rest in zip(row, rests, strict=True) if entry != 0))
        )
        for n, row in zip(bound, square.inv().to_Matrix().tolist(), strict=True)
    }
    term = series.term
    whole = GammaTerm(
        term.factor / sp.Abs(matrix.domain.to_sympy(square.det())),
        term.powers,
        (*term.upper, *(-n for n in bound)),
        (*term.lower, *(n + 1 for n in free)),
    )
    return Choice(free, solution, whole.at(solution))


def groups(found: list[Choice]) -> list[list[Choice]]:
    """The sets of series that add up to the integral where they all converge.

    The solutions of the brackets form a plane, on which each index is a linear function. A choice owns the
    cone that the gradients of its free indices span, and the choices whose cones hold a common direction
    belong together: they are the residues met by closing a Mellin-Barnes contour in that direction.
    """
    if not found or not found[0].free:
        return [found]
    first = found[0]
    gradient = {n: slopes(first.solution.get(n, n), first.free) for n in (*first.free, *first.solution)}
    if len(first.free) == 1:
        signs = [sign_of(gradient[choice.free[0]][0]) for choice in found]
        if None in signs:
            raise Unsolved("its series depend on the values of the exponents; give them")
        sides = [[c for c, sign in zip(found, signs, strict=True) if sign == side] for side in (1, -1)]
        return [side for side in sides if side]
    if not all(entry.is_number for vector in gradient.values() for entry in vector):
        raise Unsolved("its multiple series depend on the values of the exponents; give them")
    cones = np.array([[gradient[n] for n in choice.free] for choice in found], dtype=float)
    draw = random.Random(0)
    weights = np.exp([[draw.uniform(-4, 4) for _ in first.free] for _ in range(60)])
    directions = (weights @ cones).reshape(-1, len(first.free))
    inside = np.array([(directions @ np.linalg.inv(cone) > 0).all(axis=1) for cone in cones])
    members = {tuple(np.flatnonzero(column)) for column in inside.T}
    return [[found[j] for j in member] for member in sorted(members, key=lambda m: (len(m), m))]

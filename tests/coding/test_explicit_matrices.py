"""Seeded random strings against explicit matrices. All values are small integers, so floats are exact."""

import numpy as np
import pytest

from coding.algebra import (
    I,
    Symbol,
    Vector,
    bar,
    chisholm,
    contract,
    dirac_equation,
    dot,
    gamma,
    gamma5,
    indices,
    simplify,
    trace4,
    tracen,
)
from tests.coding.explicit import Recipe, World

SEEDS = range(12)
DIMENSIONS = pytest.mark.parametrize("dimension", [4, 6])


def agree(result, expected):
    np.testing.assert_allclose(result, expected, rtol=1e-13, atol=1e-7)


@DIMENSIONS
def test_the_explicit_matrices_anticommute(dimension):
    world = World(dimension, 0)
    products = np.einsum("aij,bjk->abik", world.gammas, world.gammas)
    agree(products + products.swapaxes(0, 1), 2 * np.multiply.outer(np.diag(world.signs), world.unit))


@DIMENSIONS
@pytest.mark.parametrize(("lines", "length"), [(1, 10), (2, 6)])
@pytest.mark.parametrize("seed", SEEDS)
def test_tracen(seed, lines, length, dimension):
    recipe, world = Recipe(seed, lines, length, summed=seed % 4), World(dimension, seed)
    result = tracen(recipe.expression(Symbol("n")), recipe.lines, unit=len(world.unit))
    agree(world.evaluate(result), recipe.value(world, recipe.lines))


@pytest.mark.parametrize("chiral", [False, True])
@pytest.mark.parametrize(("lines", "length"), [(1, 10), (2, 6), (3, 4)])
@pytest.mark.parametrize("seed", SEEDS)
def test_trace4(seed, lines, length, chiral):
    recipe, world = Recipe(seed, lines, length, 1 + seed % 3, chiral, vectors=7), World(4, seed)
    options = [{}, {"contract": False}, {"symmetrize": True}, {}][seed % 4]
    result = trace4(recipe.expression(), recipe.lines, **options)
    agree(world.evaluate(contract(result) if seed % 2 else result), recipe.value(world, recipe.lines))


@pytest.mark.parametrize("chiral", [False, True])
@pytest.mark.parametrize("length", [4, 6, 8, 10, 12])
def test_trace4_of_different_indices(length, chiral):
    slots, world = indices(f"f1,...,f{length}"), World(4, length)
    matrix = np.linalg.multi_dot(
        [world.gamma5 if chiral else world.unit, *(world.matrix(s.name) for s in slots)]
    )
    agree(world.evaluate(trace4(gamma5() ** chiral * gamma(*slots))), np.trace(matrix))


@pytest.mark.parametrize("symmetrize", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_one_line_traced_and_one_open(seed, symmetrize):
    recipe, world = Recipe(seed, 2, 4, summed=2, chiral=True), World(4, seed)
    expected = recipe.value(world, traced=[1])
    agree(world.evaluate(trace4(recipe.expression(), 1, symmetrize=symmetrize), [2]), expected)
    if any(recipe.lines[1].count([(1, name)]) == 1 for name in recipe.summed):
        agree(world.evaluate(chisholm(recipe.expression(), 1, symmetrize=symmetrize), [2]), expected)


@DIMENSIONS
@pytest.mark.parametrize("operation", [contract, simplify])
@pytest.mark.parametrize("seed", SEEDS)
def test_open_strings(seed, operation, dimension):
    recipe, world = Recipe(seed, 1, 9, summed=1 + seed % 3, chiral=dimension == 4), World(dimension, seed)
    result = operation(recipe.expression(4 if dimension == 4 else Symbol("n")))
    assert not any(slot.name in recipe.summed for f in result.factors() for slot in getattr(f, "slots", ()))
    agree(world.evaluate(result, [1]), recipe.value(world))


@pytest.mark.parametrize("seed", SEEDS)
def test_dirac_equation(seed):
    recipe, world = Recipe(seed, 1, 7, summed=seed % 2, chiral=True, vectors=3), World(4, seed)
    world.values.update(p0=np.array([5, 1, 2, 2]), p1=np.array([7, 2, -4, 2]), M=4)  # masses 4 and 5
    p0, p1 = Vector("p0"), Vector("p1")
    result = dirac_equation(recipe.expression(), left=(p1, -5), right=(p0, Symbol("M")))
    assert not {p0, p1} & {slot for f in result.factors() if hasattr(f, "line") for slot in f.slots}
    left, right = world.matrix("p1") - 5 * world.unit, world.matrix("p0") + 4 * world.unit
    agree(left @ (world.evaluate(result, [1]) + 0 * world.unit) @ right, left @ recipe.value(world) @ right)


@pytest.mark.parametrize("seed", SEEDS)
def test_bar(seed):
    recipe, world = Recipe(seed, 1, 4 + seed % 2, summed=1, chiral=True), World(4, seed)
    expected = world.gammas[0] @ ((2 + 3j) * recipe.value(world)).conj().T @ world.gammas[0]
    agree(world.evaluate(bar((2 + 3 * I) * recipe.expression()), [1]), expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_substitution_is_simultaneous(seed):
    recipe, world = Recipe(seed, 2, 6, summed=1, chiral=True), World(4, seed)
    p0, p1, p2, m = Vector("p0"), Vector("p1"), Vector("p2"), Symbol("m")
    result = trace4(recipe.expression(), 1, contract=False).substitute(
        {p0: p1 - m * p0, p1: p2, m: dot(p0, p1) + m}
    )
    value = world.evaluate(result, [2])
    v0, v1, v2, mass = world.vector("p0"), world.vector("p1"), world.vector("p2"), world.number("m")
    world.values.update(p0=v1 - mass * v0, p1=v2, m=int(v0 @ (world.signs * v1)) + mass)
    agree(value, recipe.value(world, traced=[1]))

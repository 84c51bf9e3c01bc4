"""Indices and vectors of 4 and of n dimensions in one product, against explicit matrices with n = 6.

The engine takes its steps in a random order. All values are small integers, so floats are exact.
"""

import math
from functools import reduce

import numpy as np
import pytest

from coding.algebra import (
    Index,
    Symbol,
    Vector,
    bar,
    contract,
    dirac_equation,
    dot,
    epsilon,
    four,
    gamma,
    gamma5,
    hat,
    simplify,
    trace4,
    tracen,
)
from tests.coding.explicit import MixedWorld

n = Symbol("n")
CASES = 8
DIMENSIONS = {"a": n, "k": n, "l": n, "i": 3}  # by first letter, as in MixedWorld
STEPS = [contract, simplify, lambda e: bar(bar(e)), lambda e: e, lambda e: e]


def slot(name):
    if name.endswith(")"):
        part, inner = name[:-1].split("(")
        return {"four": four, "hat": hat}[part](slot(inner))
    return (Index if name[0] in "aim" else Vector)(name, DIMENSIONS.get(name[0], 4))


class Product:
    """Random spin lines, metrics and a Levi-Civita tensor, as lists of names."""

    def __init__(self, seed, lengths, gamma5s=0, indices="am", vectors="pqrkl"):
        random = np.random.default_rng(seed)
        sizes = [*lengths, *[2] * random.integers(1, 4), *[4] * (gamma5s > 0 and seed % 3 == 0)]
        named = [f"{random.choice(list(indices))}{k}" for k in range(3 + random.integers(1, 4))]
        self.summed, names = named[:3], named + named[:3]
        names += [*map(str, random.permutation(list(vectors))), *random.choice(list(vectors), 20)]
        names = [names[k] for k in random.permutation(sum(sizes))]
        self.summed = [name for name in self.summed if names.count(name) == 2]
        self.lines, self.tensors = {}, []
        for place, size in enumerate(sizes):
            taken, names = names[:size], names[size:]
            is_epsilon = size == 4 and place >= len(lengths)
            forms = ["four({})"] if is_epsilon else ["{}"] * 12 + ["four({})", "hat({})"]
            taken = [random.choice(forms).format(name) if name[0] in "akl" else name for name in taken]
            if place >= len(lengths):
                self.tensors.append(taken)
                continue
            for _ in range(gamma5s):
                taken.insert(random.integers(len(taken) + 1), "5")
            self.lines[place + 1] = taken

    def factors(self):
        for line, names in self.lines.items():
            matrices = (gamma5(line, scheme="hv") if x == "5" else gamma(slot(x), line=line) for x in names)
            yield line, math.prod(matrices)
        for names in self.tensors:
            yield None, (dot if len(names) == 2 else epsilon)(*map(slot, names))

    def computed(self, traced, seed):
        """Multiply in a random order, with steps between that keep the value, and trace at random times."""
        random, factors = np.random.default_rng(seed), list(self.factors())
        result, waiting = 1, []
        for count, place in enumerate(random.permutation(len(factors)), 1):
            line, factor = factors[place]
            result, waiting = random.choice(STEPS)(factor * result), waiting + [line] * (line in traced)
            if count == len(factors) or random.random() < 0.5:
                result, waiting = random.choice([tracen, trace4])(result, waiting, unit=8), []
        return result

    def value(self, world, traced):
        def product():
            result = 1
            for rows in ([world.vector(name) for name in names] for names in self.tensors):
                is_pair = len(rows) == 2
                result *= (
                    rows[0] @ (world.signs * rows[1])
                    if is_pair
                    else -round(np.linalg.det(np.array(rows)[:, :4]))
                )
            for line, names in self.lines.items() if result else ():
                matrix = reduce(np.matmul, map(world.matrix, names))
                result = np.kron(result, np.trace(matrix) if line in traced else matrix)
            return result

        return world.summed(self.summed, product)


def check(traced, *shape):
    """Two orders of operations for each product. Many products vanish, so only the others count."""
    count, seed = 0, 0
    while count < CASES:
        product, world = Product(seed, *shape), MixedWorld(seed)
        expected, open_lines = product.value(world, traced), sorted(product.lines.keys() - traced)
        for order in (2 * seed, 2 * seed + 1):
            value = world.evaluate(product.computed(traced, order), open_lines)
            np.testing.assert_allclose(value - expected, 0, atol=1e-6, err_msg=f"{vars(product)}, {order}")
        count, seed = count + np.any(expected), seed + 1


@pytest.mark.parametrize(
    ("lengths", "gamma5s", "traced"),
    [
        ([], 0, []),
        ([6], 0, [1]),
        ([6], 1, [1]),
        ([8], 1, [1]),
        ([6], 2, [1]),
        ([4, 4], 0, [1, 2]),
        ([4, 4], 1, [1, 2]),
        ([4], 1, []),
        ([4, 2], 2, [1]),
    ],
)
def test_any_order_of_operations(lengths, gamma5s, traced):
    check(traced, lengths, gamma5s)


@pytest.mark.parametrize("lengths", [[8], [4, 4]])
def test_four_dimensional_strings_among_wider_metrics(lengths):
    check(list(range(1, len(lengths) + 1)), lengths, 0, "amm", "pqr")


@pytest.mark.parametrize("gamma5s", [0, 1])
def test_three_dimensions_inside_four_inside_n(gamma5s):
    check([1], [6], gamma5s, "aim", "kl")


@pytest.mark.parametrize("seed", range(8))
def test_substitution_reaches_the_parts(seed):
    product, world = Product(seed, [6], seed % 2), MixedWorld(seed)
    p, k, other = slot("p"), slot("k"), slot("l")
    result = product.computed([1] * (seed % 4 > 0), seed).substitute(
        {k: other - 2 * p + k, other: four(k), p: four(other)}
    )
    value = world.evaluate(result, [1] * (seed % 4 == 0))
    old = {name: world.vector(name) for name in ("p", "k", "l", "four(k)", "four(l)")}
    world.values.update(k=old["l"] - 2 * old["p"] + old["k"], l=old["four(k)"], p=old["four(l)"])
    np.testing.assert_allclose(value - product.value(world, [1] * (seed % 4 > 0)), 0, atol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_bar_and_the_dirac_equation(seed):
    product, world = Product(seed, [5], 1 + seed % 2, vectors="pqk"), MixedWorld(seed)
    world.values.update(p=np.array([5, 1, 2, 2, 0, 0]), q=np.array([7, 2, -4, 2, 0, 0]))  # masses 4 and 5
    string, expected = (
        math.prod(factor for _, factor in product.factors()),
        product.value(world, []) + 0 * world.unit,
    )
    adjoint = world.gammas[0] @ expected.conj().T @ world.gammas[0]
    np.testing.assert_allclose(world.evaluate(bar(string), [1]) - adjoint, 0, atol=1e-6)
    result = world.evaluate(dirac_equation(string, left=(slot("q"), 5), right=(slot("p"), 4)), [1])
    left, right = world.matrix("q") + 5 * world.unit, world.matrix("p") + 4 * world.unit
    np.testing.assert_allclose(left @ (result - expected) @ right, 0, atol=1e-6)

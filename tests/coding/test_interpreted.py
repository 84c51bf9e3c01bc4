"""The kernels in plain Python, where every array access is checked, must agree with their machine code."""

import pytest

from coding.algebra import (
    Symbol,
    Vector,
    bar,
    contract,
    dirac_equation,
    gamma,
    indices,
    simplify,
    symbols,
    trace4,
    tracen,
)
from tests.coding.explicit import Recipe
from tests.coding.test_mixed_dimensions import Product

x, y = symbols("x y")
JOBS = {
    "tracen": lambda seed: tracen(Recipe(seed, 2, 6, 2).expression(Symbol("n")), (1, 2)),
    "trace4": lambda seed: trace4(Recipe(seed, 2, 6, 2, True, 8).expression(), (1, 2), symmetrize=seed == 1),
    "epsilons": lambda seed: contract(
        trace4(Recipe(seed, 2, 4, seed, True, 8).expression(), (1, 2), contract=False)
    ),
    "rule 5": lambda seed: trace4(gamma(*indices(f"f1,...,f{6 + 2 * seed}"))),
    "strings": lambda seed: simplify(bar(Recipe(seed, 1, 7, 2, True).expression())),
    "spinors": lambda seed: dirac_equation(
        Recipe(seed, 1, 5, 1).expression(), left=(Vector("p0"), x), right=(Vector("p1"), y)
    ),
    "mixed": lambda seed: Product(seed, [6], seed).computed([1], seed),
    "overflow": lambda seed: (2 ** (20 + seed) * x - y) ** 5,
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("job", JOBS)
def test_with_the_jit_off(job, seed, monkeypatch):
    compiled = JOBS[job](seed)
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert JOBS[job](seed) == compiled

"""Explicit Dirac matrices in an even dimension: a check that shares no algebra with the engine."""

import itertools
from collections import Counter
from functools import reduce

import numpy as np

from coding import algebra as engine

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def dirac_matrices(dimension):
    """γ^μ with the signature (+,−,...,−), by the Jordan-Wigner construction."""
    half = dimension // 2
    euclidean = [
        reduce(np.kron, [PAULI[2]] * k + [pauli] + [np.eye(2)] * (half - k - 1))
        for k in range(half)
        for pauli in PAULI[:2]
    ]
    return np.array([euclidean[0]] + [1j * matrix for matrix in euclidean[1:]])


class World:
    """Random integer values for all names. A free index stands for a vector that it is contracted with."""

    def __init__(self, dimension, seed):
        self.dimension, self.random = dimension, np.random.default_rng(seed)
        self.signs = np.array([1] + [-1] * (dimension - 1))
        self.gammas = dirac_matrices(dimension)
        self.unit = np.eye(len(self.gammas[0]))
        self.gamma5 = 1j * reduce(np.matmul, self.gammas[:4])
        self.values = {"n": dimension, "i_": 1j}

    def number(self, name):
        return self.values.setdefault(name, int(self.random.integers(1, 4)))

    def vector(self, name):
        if name not in self.values:
            self.values[name] = self.random.integers(-3, 4, self.dimension)
        return self.values[name]

    def matrix(self, name):
        return self.gamma5 if name[0] == "5" else np.tensordot(self.signs * self.vector(name), self.gammas, 1)

    def summed(self, names, value):
        """The sum of value() over the named indices, one of each pair being raised."""
        total = 0
        for choice in itertools.product(range(self.dimension), repeat=len(names)):
            self.values.update(zip(names, np.eye(self.dimension)[list(choice)], strict=True))
            total = total + np.prod(self.signs[list(choice)]) * value()
        return total

    def evaluate(self, expression, lines=()):
        """A number, or the Kronecker product of matrices on the open `lines`."""
        total = 0
        for coefficient, powers in expression.terms():
            slots = [slot for factor, _ in powers for slot in getattr(factor, "slots", ())]
            counts = Counter(slot.whole.name for slot in slots if isinstance(slot, engine.Index))
            repeated = [name for name, count in counts.items() if count == 2]
            total = total + float(coefficient) * self.summed(repeated, lambda p=powers: self._term(p, lines))
        return total

    def _term(self, powers, lines):
        value, strings = 1, dict.fromkeys(lines, self.unit)
        for factor, power in powers:
            if isinstance(factor, engine.Symbol):
                value *= self.number(factor.name) ** power
            elif isinstance(factor, engine.String):
                matrices = [self.matrix(slot.name) for slot in factor.slots]
                strings[factor.line] = reduce(np.matmul, matrices, strings[factor.line])
            elif isinstance(factor, engine.Epsilon):  # ε_{0123} = -1
                value *= -round(np.linalg.det([self.vector(slot.name)[:4] for slot in factor.slots]))
            else:
                left, right = (self.vector(slot.name) for slot in factor.slots)
                value *= float(left @ (self.signs * right)) ** power
        return reduce(np.kron, strings.values(), value)


class MixedWorld(World):
    """Six dimensions. A name that starts with a, k or l fills all, one with i three, and any other four."""

    def __init__(self, seed):
        super().__init__(6, seed)

    def vector(self, name):
        part, _, inner = name.rstrip(")").rpartition("(")
        whole, _, size = inner.partition(",")
        stop = min(
            6 if whole[0] in "akl" else 3 if whole[0] == "i" else 4, 4 if part == "four" else int(size or 6)
        )
        return super().vector(whole) * [4 * (part == "hat") <= axis < stop for axis in range(6)]


class Recipe:
    """Random spin lines. A factor is a list of (weight, name) to be added: a slot, "5_", "m" or "1"."""

    def __init__(self, seed, lines, length, summed, chiral=False, vectors=4, sums=0.4):
        random = np.random.default_rng(seed)
        self.summed = [f"a{k}" for k in range(summed)]
        factors = [[(1, name)] for name in self.summed * 2]
        while len(factors) < lines * length:
            if random.random() < 0.2:
                factors.append([(1, f"f{len(factors)}")])
                continue
            factors.append([(1, f"p{random.integers(vectors)}")])
            if random.random() < sums:
                factors[-1].append(
                    (int(random.choice([-2, 1, 3])), str(random.choice(["m", "m", "p0", "p1"])))
                )
        factors = [factors[k] for k in random.permutation(len(factors))]
        self.lines = {line + 1: factors[line::lines] for line in range(lines)}
        for string in self.lines.values() if chiral else ():
            for _ in range(random.integers(1, 3)):
                choice = [[(1, "5_")], [(1, "1"), (1, "5_")], [(1, "1"), (-1, "5_")]][random.integers(3)]
                string.insert(random.integers(len(string) + 1), choice)

    def expression(self, dimension=4):
        def part(name, line):
            if name in ("1", "m", "5_"):
                return {"1": 1, "m": engine.Symbol("m"), "5_": engine.gamma5(line)}[name]
            return engine.gamma(
                engine.Vector(name) if name[0] == "p" else engine.Index(name, dimension), line=line
            )

        product = 1
        for line, string in self.lines.items():
            for factor in string:
                product *= sum(weight * part(name, line) for weight, name in factor)
        return product

    def value(self, world, traced=()):
        def part(name):
            return (
                world.unit * (1 if name == "1" else world.number(name))
                if name in "1m"
                else world.matrix(name)
            )

        def product():
            result = 1
            for line, string in self.lines.items():
                matrix = reduce(np.matmul, [sum(w * part(name) for w, name in factor) for factor in string])
                result = np.kron(result, np.trace(matrix) if line in traced else matrix)
            return result

        return world.summed(self.summed, product)

"""A family of loop integrals: denominators in which every scalar product of a loop momentum is linear."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from coding.algebra import Dot, Expression, Symbol, Vector, add_all, as_expression, dot
from coding.algebra.expression import Scalar
from coding.errors import InputError, LimitError
from coding.integers import whole_number
from radcorr._reduction.denominators import DenominatorParts, parts_of, require_list
from radcorr._reduction.dimensions import d, slots_in
from radcorr._reduction.linear import Powers
from radcorr._reduction.symanzik import MAX_POWER, symanzik

MAX_DENOMINATORS = 15
Identity = list[tuple[int | None, Powers, Expression]]  # Σ coefficient × (power j, or 1) × I(powers + shift)
_STEP = Symbol("step_", internal=True)


class FamilyIntegral(NamedTuple):
    """∫ ∏ dᵈk / ∏ Dⱼ^powers[j], with the denominators Dⱼ of `family`. A negative power is a numerator.

    Examples
    --------
    >>> from radcorr.dirac import dot, vectors
    >>> from radcorr.oneloop import Family
    >>> k, p = vectors("k p")
    >>> Family([dot(k, k), dot(k + p, k + p)], [k])(2, 1).powers
    (2, 1)
    """

    family: "Family"
    powers: Powers

    def __repr__(self) -> str:
        return f"{self.family.name}({', '.join(map(str, self.powers))})"


class Family:
    """The integrals ∫ ∏ dᵈk / (D₁^a₁ D₂^a₂ …) with any whole powers; `family(a1, a2, ...)` is one of them.

    Parameters
    ----------
    denominators
        Linearly independent expressions such as `dot(k + p, k + p) - m**2` or `2 * dot(k, p)`. If they do not
        span every scalar product of a loop momentum, squares of momenta are appended, to serve as numerators.
    loops
        The loop momenta.
    kinematics
        Values of the external scalar products, such as `{dot(p, p): m**2}`. The others stay as they are.
    external
        External momenta that only numerators hold.
    name
        What the integrals are printed as.

    Examples
    --------
    >>> from radcorr.dirac import dot, symbols, vectors
    >>> from radcorr.oneloop import Family
    >>> (k, p), (m,) = vectors("k p"), symbols("m")
    >>> family = Family([dot(k, k), dot(k + p, k + p) - m**2], [k], {dot(p, p): m**2})
    >>> family.integrals(2 * dot(k, p), (1, 1))
    {I(0, 1): -1, I(1, 0): 1}
    """

    def __init__(
        self,
        denominators: Iterable[Expression],
        loops: Iterable[Vector],
        kinematics: Mapping[Expression, Scalar] | None = None,
        *,
        external: Iterable[Vector] = (),
        name: str = "I",
    ) -> None:
        self.name, self.loops = name, _vectors(loops, "the loop momenta")
        self.kinematics = _kinematics({} if kinematics is None else kinematics, self.loops)
        require_list(denominators)
        given = [as_expression(one).substitute(self.kinematics) for one in denominators]
        if not given or not self.loops:
            raise InputError("a family needs at least one denominator and one loop momentum")
        if any(d in one.factors() for one in (*given, *self.kinematics.values())):
            raise InputError("d is the dimension, and cannot be a mass or an invariant")
        partners = (v for one in given for _, v in self._parts(one).slopes)
        found = {*partners, *_vectors(external, "the external momenta")}
        self.external = tuple(sorted(found - {*self.loops}, key=lambda vector: vector.name))
        momenta = self.loops + self.external
        self._pairs = pairs = [(k, other) for at, k in enumerate(self.loops) for other in momenta[at:]]
        if len(pairs) > MAX_DENOMINATORS:
            raise LimitError(f"the family has {len(pairs)} scalar products; the limit is {MAX_DENOMINATORS}")
        if self._slopes(given).rank() < len(given):
            raise InputError("the denominators are linearly dependent; separate them with apart first")
        for k, other in pairs:
            square = (dot(k, k) if other == k else dot(k + other, k + other)).substitute(self.kinematics)
            if self._slopes([*given, square]).rank() > len(given):
                given.append(square)
        self.denominators = tuple(given)
        self._names = tuple(Symbol(f"D{j}_", internal=True) for j in range(len(given)))

    def __repr__(self) -> str:
        return f"Family({list(self.denominators)}, {list(self.loops)})"

    def __call__(self, *powers: int) -> FamilyIntegral:
        """The integral with these powers of the denominators; those left out at the end are zero."""
        if (missing := len(self.denominators) - len(powers)) < 0:
            raise InputError(f"give up to {len(self.denominators)} whole powers, not {powers!r:.60}")
        whole = (whole_number(a, "a denominator's power", -MAX_POWER, MAX_POWER, text=False) for a in powers)
        return FamilyIntegral(self, (*whole, *[0] * missing))

    def integrals(self, numerator: Scalar, powers: Sequence[int]) -> dict[FamilyIntegral, Expression]:
        """∫ numerator / ∏ Dⱼ^powers[j] as integrals of the family, each with its coefficient."""
        start = self(*powers).powers
        parts = self._in_denominators(as_expression(numerator))
        return {
            self(*(a - b for a, b in zip(start, lost, strict=True))): parts[lost]
            for lost in sorted(parts)[::-1]
        }

    @functools.cached_property
    def identities(self) -> list[Identity]:
        """0 = ∫ ∂/∂k · v / ∏ Dⱼ^aⱼ = ∫ (∂·v − Σ aⱼ (v·∂Dⱼ)/Dⱼ) / ∏ Dⱼ^aⱼ, for each k and v."""
        found = []
        for k, v in itertools.product(self.loops, self.loops + self.external):
            identity: Identity = [(None, (0,) * len(self._names), d)] if v == k else []
            for j, denominator in enumerate(self.denominators):
                slope = denominator.substitute({k: k + _STEP * v}).coefficient(_STEP)
                for lost, coefficient in self._in_denominators(slope).items():
                    identity.append((j, tuple((i == j) - a for i, a in enumerate(lost)), -coefficient))
            found.append(identity)
        return found

    @functools.cached_property
    def polynomial(self) -> dict[Powers, Expression]:
        """The monomials of U + F. With the powers, it alone fixes an integral that has no numerator."""
        total = add_all(x * one for x, one in zip(self._names, self.denominators, strict=True))
        parts, ks = parts_of(total, self.loops), self.loops
        assert parts is not None
        u, f = symanzik(
            len(ks),
            lambda a, b: parts.quadratic(ks[a], ks[b]),
            lambda a, b: dot(parts.linear(ks[a]), parts.linear(ks[b])).substitute(self.kinematics),
            parts.constant,
        )
        return _monomials(u + f, self._names)

    def _in_denominators(self, numerator: Expression) -> dict[Powers, Expression]:
        written = numerator.substitute(self.kinematics).substitute(self._solved)
        for left in written.collect(*self.loops).keys() - {as_expression(1)}:
            raise InputError(
                f"the numerator's factor {left!r:.60} is no scalar product of the family's momenta; "
                "name further vectors with external=[...]"
            )
        return _monomials(written, self._names)

    @functools.cached_property
    def _solved(self) -> dict[Expression, Expression]:
        """Each scalar product in terms of the denominators."""
        sides = [x - self._parts(one).constant for x, one in zip(self._names, self.denominators, strict=True)]
        inverse = self._slopes(self.denominators).inv().tolist()
        return {
            dot(*pair): add_all(Fraction(int(c.p), int(c.q)) * x for c, x in zip(row, sides, strict=True))
            for pair, row in zip(self._pairs, inverse, strict=True)
        }

    def _parts(self, denominator: Expression) -> DenominatorParts:
        parts = parts_of(denominator, self.loops)
        if parts is None or not parts.slopes or not all(c.is_number() for c in parts.slopes.values()):
            raise InputError(
                f"the denominator {denominator!r:.80} must be linear in the scalar products of the loop "
                "momenta, with numbers as coefficients"
            )
        return parts

    def _slopes(self, denominators: Sequence[Expression]) -> fmpq_mat:
        """A row for each denominator, and a column for each scalar product."""
        slopes = fmpq_mat(len(denominators), len(self._pairs))
        for row, denominator in enumerate(denominators):
            for pair, slope in self._parts(denominator).slopes.items():
                slopes[row, self._pairs.index(pair)] = fmpq(*slope.as_fraction().as_integer_ratio())
        return slopes


def _monomials(polynomial: Expression, names: Sequence[Symbol]) -> dict[Powers, Expression]:
    def exponents(monomial: Expression) -> Iterator[int]:
        powers = dict(next(monomial.terms())[1])
        if not powers.keys() <= {*names}:
            raise InputError("the numerator must be a polynomial in the loop momenta")
        return (powers.get(name, 0) for name in names)

    return {tuple(exponents(monomial)): part for monomial, part in polynomial.collect(*names).items()}


def _vectors(given: Iterable[Vector], what: str) -> tuple[Vector, ...]:
    vectors = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(vector, Vector) for vector in vectors) or len({*vectors}) < len(vectors):
        raise InputError(f"{what} must be a list of different vectors, not {given!r:.60}")
    return vectors


def _kinematics(
    given: Mapping[Expression, Scalar], loops: tuple[Vector, ...]
) -> dict[Expression, Expression]:
    if not isinstance(given, Mapping):
        raise InputError("give the kinematics as a dictionary, such as {dot(p, p): m**2}")
    kinematics = {product: as_expression(value) for product, value in given.items()}
    for product, value in kinematics.items():
        factors = product.factors() if isinstance(product, Expression) else ()
        if len(factors) != 1 or not isinstance(factors[0], Dot) or factors[0] != product:
            raise InputError(f"a key of the kinematics must be one scalar product, not {product!r:.60}")
        if not value.is_scalar() or {*slots_in(product), *slots_in(value)} & {*loops}:
            raise InputError(f"the kinematics of {product!r} must be a scalar without loop momenta")
        if {*value.factors()} & kinematics.keys():
            raise InputError(f"the value of {product!r} holds a scalar product that has a value itself")
    return kinematics

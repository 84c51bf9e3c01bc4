"""The linear forms of one job, and the linear relations among them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from radcorr._rational.budget import length
from radcorr._rational.fractions.atoms import Atoms
from radcorr._rational.fractions.coefficients import ONE, Multiplier

Basis = tuple[int, ...]
Entry = Any  # a polynomial in the parameters, or the much faster fmpq if it is a number


class Relation(NamedTuple):
    """A form as constant + Σ weight × basis form. Zeros are None."""

    constant: Multiplier | None
    weights: tuple[Multiplier | None, ...]


class _Row(NamedTuple):
    """scale × form + Σ weights × basis forms = Σ slopes × variables + constant."""

    slopes: list[Entry]
    constant: Entry
    weights: list[Entry]
    scale: Entry
    pivot: int | None  # the first slope that is not zero


class Forms:
    """Forms are known by their place in `polynomials`. No two are proportional."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.ring, self.budget = atoms, atoms.ring, atoms.budget
        self.polynomials: list[fmpq_mpoly] = []
        self._by_direction: dict[str, list[int]] = {}
        self._rows: dict[tuple[Basis, int], _Row] = {}
        self._relations: dict[tuple[Basis, int], Relation] = {}

    def enter(self, polynomial: fmpq_mpoly) -> tuple[int, Multiplier]:
        """The place of a form and the scalar c with polynomial = c × that form."""
        slopes = [polynomial.derivative(index) for index in range(len(self.ring.variables))]
        pivot = next(index for index, slope in enumerate(slopes) if slope)
        direction = polynomial / polynomial.gcd(slopes[pivot])
        # With i² = −1, forms can be proportional without a common polynomial factor.
        key = str(direction / direction.leading_coefficient()) if self.ring.i is None else str(pivot)
        alike = self._by_direction.setdefault(key, [])
        for place in alike:
            self.budget.spend(10)
            known = self._rows[(), place].slopes[pivot]
            if not self.ring.reduced(polynomial * known - self.polynomials[place] * slopes[pivot]):
                return place, self.atoms.nonzero(slopes[pivot]).times(self.atoms.nonzero(known).power(-1))
        place = len(self.polynomials)
        alike.append(place)
        self.polynomials.append(polynomial)
        constant = polynomial.subs(dict.fromkeys(range(len(slopes)), 0))
        self._rows[(), place] = _Row(list(map(_entry, slopes)), _entry(constant), [], fmpq(1), pivot)
        return place, ONE

    def _row(self, basis: Basis, form: int) -> _Row:
        """Bareiss's elimination: every entry is a minor, so each division is exact."""
        if (basis, form) in self._rows:
            return self._rows[basis, form]
        row, last = self._row(basis[:-1], form), self._row(basis[:-1], basis[-1])
        assert last.pivot is not None
        keep, remove = last.slopes[last.pivot], row.slopes[last.pivot]
        cost = max(length(keep), length(remove))
        self.budget.spend(
            5 + cost * sum(map(length, (*row.slopes, *row.weights, row.constant, last.constant)))
        )

        def step(own: Entry, other: Entry) -> Entry:
            return (keep * own - remove * other) / row.scale

        slopes = list(map(step, row.slopes, last.slopes))
        nonzero = (at for at, s in enumerate(slopes) if s and (isinstance(s, fmpq) or self.ring.reduced(s)))
        pivot = next(nonzero, None)
        weights = [*map(step, row.weights, last.weights), -remove]
        self._rows[basis, form] = _Row(slopes, step(row.constant, last.constant), weights, keep, pivot)
        return self._rows[basis, form]

    def depends(self, basis: Basis, form: int) -> bool:
        return self._row(basis, form).pivot is None

    def relation(self, basis: Basis, form: int) -> Relation:
        """A form in terms of independent ones on which it depends."""
        if (basis, form) not in self._relations:
            row = self._row(basis, form)
            inverse = self.atoms.nonzero(row.scale).power(-1)
            scalars = map(self.atoms.scalar, [row.constant, *(-weight for weight in row.weights)])
            constant, *weights = (scalar and scalar.times(inverse) for scalar in scalars)
            self._relations[basis, form] = Relation(constant, tuple(weights))
        return self._relations[basis, form]

    def first_basis(self, candidates: Sequence[int]) -> Basis:
        """Each candidate that is independent of those before it."""
        basis: Basis = ()
        for form in candidates:
            if len(basis) == len(self.ring.variables):
                break
            if not self.depends(basis, form):
                basis += (form,)
        return basis

    def bases(self, candidates: Sequence[int], rank: int, chosen: Basis = ()) -> Iterator[Basis]:
        """Every choice of `rank` independent candidates."""
        if len(chosen) == rank:
            yield chosen
            return
        for at in range(len(candidates) - (rank - len(chosen)) + 1):
            self.budget.spend(2)
            if not self.depends(chosen, candidates[at]):
                yield from self.bases(candidates[at + 1 :], rank, (*chosen, candidates[at]))


def _entry(polynomial: fmpq_mpoly) -> Entry:
    return polynomial.leading_coefficient() if polynomial.is_constant() else polynomial

"""A0, B0, C0 and D0 as symbols: what is left of a one-loop amplitude after its reduction."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from coding.algebra import Expression
from coding.algebra.expression import Replacements
from radcorr._reduction.laurent import EPSILON
from radcorr._reduction.symanzik import PAIRS

_NAMES = ("UV", "A0", "B0", "C0", "D0", "E6")  # by the number of lines
Invariants = Mapping[tuple[int, int], Expression]


@dataclass(frozen=True)
class ScalarIntegral:
    """A scalar integral with exact arguments, in the order and the measure of `A0` to `D0`.

    Integrals that are equal by a permutation of their lines have the same arguments.

    Attributes
    ----------
    name
        "A0", "B0", "C0" or "D0"; "E6" for the pentagon in d + 2 dimensions; "UV" for a bare 1/ε.
    arguments
        The squares of the momenta, then the squares of the masses.
    pole
        After `LoopSum.expand`, n for the integral's coefficient of 1/εⁿ. Otherwise 0.
    """

    name: str
    arguments: tuple[Expression, ...]
    pole: int = 0

    @staticmethod
    def of(masses: Sequence[Expression], invariants: Invariants) -> "ScalarIntegral":
        """From the squared masses, and the squared difference of the momenta of the lines i < j."""
        lines = len(masses)
        texts = {value: str(value) for value in (*masses, *invariants.values())}
        choices = (
            (
                *(invariants[min(at[i], at[j]), max(at[i], at[j])] for i, j in PAIRS[lines]),
                *(masses[i] for i in at),
            )
            for at in itertools.permutations(range(lines))
        )
        first = min(choices, key=lambda row: [texts[x] for x in row[-lines:] + row])
        return ScalarIntegral(_NAMES[lines], first)

    @property
    def masses(self) -> tuple[Expression, ...]:
        """The squared masses."""
        return self.arguments[-_NAMES.index(self.name) :]

    def _invariants(self) -> Invariants:
        return dict(zip(PAIRS[len(self.masses)], self.arguments, strict=False))

    def substitute(self, replacements: Replacements) -> "ScalarIntegral":
        """Replace in the arguments, as `Expression.substitute` does."""
        if not self.arguments:
            return self
        new = replace(self, arguments=tuple(old.substitute(replacements) for old in self.arguments))
        return replace(self.of(new.masses, new._invariants()), pole=self.pole)

    def is_scaleless(self) -> bool:
        """Whether every argument is zero, and with them the integral."""
        return self.name != "UV" and not any(self.arguments)

    def infrared_order(self) -> int:
        """The highest pole of a C0 or D0: one from a soft line, and one from two collinear ones."""
        masses, invariants = self.masses, self._invariants()
        is_soft = is_collinear = False
        for line, mass in enumerate(masses):
            on_shell = [
                masses[other]
                for other in range(len(masses))
                if not mass
                and other != line
                and invariants[min(line, other), max(line, other)] == masses[other]
            ]
            is_soft, is_collinear = is_soft or len(on_shell) > 1, is_collinear or not all(on_shell)
        return is_soft + is_collinear

    def __repr__(self) -> str:
        text = f"{self.name}({', '.join(map(str, self.arguments))})" if self.arguments else f"1/{EPSILON}"
        return text + ("", ".single", ".double")[self.pole]


ULTRAVIOLET_POLE = ScalarIntegral("UV", ())

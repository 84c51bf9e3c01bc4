"""A0, B0, C0 and D0 as symbols: what is left of a one-loop amplitude after its reduction."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from coding.algebra import Expression

# The pairs of lines whose momenta differ by p1, p2, ... in the order of LoopTools' arguments.
_PAIRS = {
    "A0": (),
    "B0": ((0, 1),),
    "C0": ((0, 1), (1, 2), (0, 2)),
    "D0": ((0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3)),
    "E6": ((0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (0, 2), (1, 3), (2, 4), (0, 3), (1, 4)),
}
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
        name = list(_PAIRS)[len(masses) - 1]
        texts = {value: str(value) for value in (*masses, *invariants.values())}
        choices = (
            (
                *(invariants[min(at[i], at[j]), max(at[i], at[j])] for i, j in _PAIRS[name]),
                *(masses[i] for i in at),
            )
            for at in itertools.permutations(range(len(masses)))
        )
        lines = len(masses)
        return ScalarIntegral(name, min(choices, key=lambda row: [texts[x] for x in row[-lines:] + row]))

    @property
    def masses(self) -> tuple[Expression, ...]:
        """The squared masses."""
        return self.arguments[len(_PAIRS.get(self.name, ())) :]

    def _invariants(self) -> Invariants:
        return dict(zip(_PAIRS[self.name], self.arguments, strict=False))

    def substitute(self, replacements: Mapping[Any, Any]) -> "ScalarIntegral":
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
        text = f"{self.name}({', '.join(map(str, self.arguments))})" if self.arguments else "1/eps"
        return text + ("", ".single", ".double")[self.pole]


ULTRAVIOLET_POLE = ScalarIntegral("UV", ())

"""Count the points that each cause affects, then warn once and write the record."""

import collections
import dataclasses
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coding.errors import RadcorrWarning
from radcorr._validity.causes import Cause


class ValidityWarning(RadcorrWarning):
    """A result is outside its approximations. `cause` names which, such as "coulomb"."""

    cause: str


@dataclasses.dataclass
class Verdict:
    """Of a whole call or scan. `points` is how many were judged; 0 stands for one integrated result."""

    points: int = 0
    counts: collections.Counter[Cause] = dataclasses.field(default_factory=collections.Counter)
    remedies: dict[Cause, str] = dataclasses.field(default_factory=dict)  # in place of the usual ones

    def add(self, cause: Cause, where: ArrayLike = True) -> None:
        """Note what a rule gave."""
        self.counts[cause] += int(np.count_nonzero(where))

    def add_points(self, bits: np.ndarray) -> None:
        """Note a block of points, each the sum of the `bit` of its causes."""
        self.points += bits.size
        present = int(np.bitwise_or.reduce(bits, axis=None))
        for cause in Cause:
            if present & cause.bit:
                self.add(cause, bits & cause.bit)

    def record(self) -> list[dict[str, Any]]:
        """For a saved file: each cause, with its count of points if there are points, and its warning."""
        found = []
        for cause in filter(self.counts.get, Cause):
            count = {"points": self.counts[cause]} if self.points else {}
            place = f" at {self.counts[cause]} of {self.points} points" if self.points > 1 else ""
            message = f"{cause.fact}{place}, so {cause.effect}; {self.remedies.get(cause, cause.remedy)}"
            found.append({"cause": cause.label, **count, "message": message})
        return found

    def warn(self, stacklevel: int = 2) -> None:
        """One warning for each cause. `stacklevel` counts from the caller, as in `warnings.warn`."""
        for entry in self.record():
            warning = ValidityWarning(entry["message"])
            warning.cause = entry["cause"]
            warnings.warn(warning, stacklevel=stacklevel + 1)

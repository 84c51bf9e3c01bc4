"""A tally with its errors, and with what they have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from radcorr._sampling.replicas import Replicas


@dataclass(frozen=True)
class Estimate:
    """`fluctuations` has rows F for each independent sample, by its name, such that FᵀF is its covariance.

    What `errors` have beyond those is taken to be uncorrelated.
    """

    values: np.ndarray
    errors: np.ndarray
    fluctuations: Mapping[str, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, replicas: Replicas, name: str) -> "Estimate":
        return cls(*replicas.estimate(), {name: replicas.fluctuations()})

    def first(self, size: int) -> "Estimate":
        """Of the first so many entries."""
        rows = {name: f[:, :size] for name, f in self.fluctuations.items()}
        return Estimate(self.values[:size], self.errors[:size], rows)

    def __add__(self, other: "Estimate") -> "Estimate":
        """Of two that share no sample."""
        if shared := self.fluctuations.keys() & other.fluctuations.keys():
            raise ValueError(f"both estimates come from the sample {min(shared)!r}")
        errors = np.hypot(self.errors, other.errors)
        return Estimate(self.values + other.values, errors, {**self.fluctuations, **other.fluctuations})


def joint_fluctuations(estimates: Mapping[str, Estimate]) -> dict[str, np.ndarray]:
    """As few rows as will do, the same for all: F_aᵀ F_b is the covariance of a with b."""
    sampled = {key: estimate for key, estimate in estimates.items() if estimate.fluctuations}
    if not sampled:
        return {}
    blanks = {name: 0 * rows for e in sampled.values() for name, rows in e.fluctuations.items()}
    rows = np.hstack([np.vstack([*(blanks | dict(e.fluctuations)).values()]) for e in sampled.values()])
    if len(rows) > rows.shape[1]:
        rows = np.asarray(np.linalg.qr(rows, mode="r"))
    return dict(zip(sampled, np.hsplit(rows, len(sampled)), strict=True))

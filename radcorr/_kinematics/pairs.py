"""Two leptons and the rapidity χ between them, on which every standard function depends.

A pair is timelike when both leptons come in or both go out, with invariant m² + M² + 2mM cosh χ;
otherwise the invariant is m² + M² − 2mM cosh χ. The variable is cosh χ − 1, which the kinematics gives
without cancellation from threshold to the highest energy.
"""

from dataclasses import dataclass

from radcorr._formula.functions import log1p, sqrt
from radcorr._formula.values import EPSILON, Value

# Keeps 0/0 away where two leptons move together; far too small to change a digit.
NEGLIGIBLE = EPSILON**4


@dataclass(frozen=True)
class Rapidity:
    cosh_minus_one: Value
    known_sinh: Value | None = None  # saves a square root

    @property
    def cosh(self) -> Value:
        return 1 + self.cosh_minus_one

    @property
    def sinh(self) -> Value:
        if self.known_sinh is not None:
            return self.known_sinh
        return sqrt(self.cosh_minus_one * (2 + self.cosh_minus_one))

    @property
    def exp_minus_one(self) -> Value:
        return self.cosh_minus_one + self.sinh

    @property
    def value(self) -> Value:
        return log1p(self.exp_minus_one)

    @property
    def times_coth(self) -> Value:
        """χ coth χ."""
        return self.value / self.sinh * self.cosh


@dataclass(frozen=True)
class Pair:
    first_mass: Value
    second_mass: Value
    rapidity: Rapidity
    timelike: bool

    @property
    def equal_masses(self) -> bool:
        return self.first_mass is self.second_mass

    @property
    def twice_product(self) -> Value:
        """2 p·p′ of the physical momenta."""
        return 2 * (self.first_mass * self.second_mass) * self.rapidity.cosh

    @property
    def invariant(self) -> Value:
        """(p + p′)² if timelike, else (p − p′)²."""
        m, big_m = self.first_mass, self.second_mass
        excess = 2 * (m * big_m) * self.rapidity.cosh_minus_one
        if self.timelike:
            return (m + big_m) ** 2 + excess
        return -excess if self.equal_masses else (m - big_m) ** 2 - excess

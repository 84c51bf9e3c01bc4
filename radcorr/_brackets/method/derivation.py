"""One bracket series worked through: its choices, which of them are kept, and their sum in each region."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from radcorr._brackets.method.closed import closed_form
from radcorr._brackets.method.regions import Region, region_of
from radcorr._brackets.method.rules import Choice, choices, groups
from radcorr._brackets.method.series import BracketSeries
from radcorr._brackets.numerics.appell import on_edge
from radcorr._brackets.symbolic.algebra import UNREGULATED, offset, shown, sign_of, slopes
from radcorr._brackets.symbolic.functions import Series, appellf4, series_over
from radcorr._brackets.symbolic.laurent import is_regular
from radcorr._brackets.symbolic.limits import explicit_limit

MAX_BRANCHES = 32
DIVERGES = "it diverges"


@dataclass(frozen=True)
class Branch:
    """Series that add up to the integral where each of `limits` is below 1."""

    members: tuple[Choice, ...]
    limits: tuple[sp.Expr, ...]
    ratio: float

    @cached_property
    def regulated(self) -> sp.Expr:
        return sp.Add(*map(closed_form, self.members))

    @property
    def alternates(self) -> bool:
        """Whether its series are single and alternate, so that none is singular on the boundary."""
        functions = self.regulated.atoms(sp.hyper, sp.lerchphi)
        arguments = [f.argument if isinstance(f, sp.hyper) else f.args[0] for f in functions]
        return self.rank == 1 and not self.regulated.has(Series) and all(z.is_negative for z in arguments)

    @property
    def on_edge(self) -> bool:
        """Whether its series are all F4 on the edge of their region, as a bubble's are on a threshold."""
        if self.rank != 2 or self.ratio > 1 + 1e-6 or self.regulated.has(Series):
            return False
        return all(on_edge(*function.args[4:]) for function in self.regulated.atoms(appellf4))

    @property
    def within_reach(self) -> bool:
        """Single and double series can be continued beyond their region; larger ones cost too much."""
        return self.ratio <= (1 if self.rank > 2 else 30) or self.rank < 2

    @property
    def rank(self) -> int:
        return max((len(member.free) for member in self.members), default=0)


class Derivation:
    """With `any_phase`, a negative constant may have any power; the caller then answers for its branch."""

    def __init__(self, series: BracketSeries, any_phase: bool = False) -> None:
        self.series = series
        self.choices = choices(series)
        self.regions: dict[Choice, Region] = {}
        self.faults: dict[Choice, str] = {}
        for choice in self.choices:
            if fault := None if any_phase else _phase_fault(choice):
                self.faults[choice] = fault
            elif (region := region_of(choice)) is None:
                self.faults[choice] = DIVERGES
            else:
                self.regions[choice] = region
        self.branches = [
            joined([Branch((c,), self.regions[c].limits, self.regions[c].ratio) for c in group])
            for group in groups(self.choices)
            if not any(choice in self.faults for choice in group)
        ]

    def asymptotic(self) -> sp.Expr | None:
        """The single series discarded as divergent. They serve where their terms first become tiny."""
        for group in groups(self.choices) if self.series.rank == 1 else ():
            if all(self.faults.get(choice) == DIVERGES for choice in group):
                return sp.Add(*(series_over((-1) ** c.free[0] * c.term.expression(), c.free) for c in group))
        return self.branches[0].regulated if self.series.rank <= 0 else None

    def steps(self) -> Iterator[str]:
        def text(expression: sp.Expr) -> str:
            return shown(expression.xreplace(UNREGULATED), None)

        def names(indices: tuple[sp.Symbol, ...]) -> str:
            return ",".join(n.name for n in indices)

        series = self.series
        brackets = " ".join(f"<{text(bracket)}>" for bracket in series.brackets)
        term, free = text(series.term.expression()), max(series.rank, 0)
        yield f"Bracket series: sum of phi({names(series.indices)}) * {term} * {brackets}"
        yield f"Sums: {len(series.indices)}, brackets: {len(series.brackets)}, free indices: {free}"
        if not self.choices:
            yield "The brackets have no solution: the term has no scale and adds nothing"
        for choice in self.choices:
            solution = ", ".join(f"{n.name} = {text(value)}" for n, value in choice.solution.items())
            yield f"{f'Free {names(choice.free)}' if choice.free else 'Solution'}: {solution}"
            if choice in self.faults:
                yield f"  discarded: {self.faults[choice]}"
            elif choice.free:
                limits = " and ".join(f"{text(limit)} < 1" for limit in self.regions[choice].limits)
                yield f"  converges {f'for {limits}' if limits else 'everywhere'}"
                form = closed_form(choice)
                plain = explicit_limit(form) if is_regular(form, UNREGULATED) else form
                yield f"  = {shown(plain, None)}"
        for branch in self.branches:
            if len(branch.members) > 1:
                yield "Added in one region: " + " + ".join(f"({names(c.free)})" for c in branch.members)


def joined(branches: list[Branch] | tuple[Branch, ...]) -> Branch:
    return Branch(
        tuple(member for branch in branches for member in branch.members),
        tuple(dict.fromkeys(limit for branch in branches for limit in branch.limits)),
        max((branch.ratio for branch in branches), default=0.0),
    )


def combinations(derivations: list[Derivation]) -> list[Branch]:
    """The branches of a sum of terms: one branch of each, where their regions can overlap."""
    found = [joined([])]
    for derivation in derivations:
        pairs = map(joined, itertools.product(found, derivation.branches))
        possible = [b for b in pairs if not any(1 / x in b.limits and not x.is_number for x in b.limits)]
        found = sorted(possible, key=lambda branch: branch.ratio)[:MAX_BRANCHES]
    return found


def _phase_fault(choice: Choice) -> str | None:
    """A power of a negative number is defined only if it is whole."""
    for base, exponent in choice.term.at(UNREGULATED).powers:
        if base.has(*choice.free):
            start, steps = offset(base, choice.free), slopes(base, choice.free)
            if any(sign_of(x) in (0, -1) for x in (start, *steps)):
                return "it raises zero or a negative number to a power"
        elif base == 0:
            return "it raises zero or a negative number to a power"
        elif base.is_negative and not all(
            x.is_Integer for x in (offset(exponent, choice.free), *slopes(exponent, choice.free))
        ):
            return "it raises a negative number to a fractional power"
    return None

"""A definite integral taken through the method: each form of the integrand, each region, and the check."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import acb

from coding.errors import InputError, LimitError
from radcorr._brackets.budget import attempt
from radcorr._brackets.checks.check import CHECK_BITS, Check, compare, estimate_of, gives, holds, sample_point
from radcorr._brackets.checks.convergence import convergence_conditions, is_plain
from radcorr._brackets.checks.poles import Equation, removable_poles
from radcorr._brackets.method.derivation import Branch, Derivation, combinations
from radcorr._brackets.method.forms import Variables, forms, normalised
from radcorr._brackets.method.series import bracket_series
from radcorr._brackets.numerics.values import TOO_SLOW, value_of
from radcorr._brackets.result import Piece, piece
from radcorr._brackets.symbolic.algebra import (
    DELTA,
    ETA,
    Bindings,
    Divergent,
    Unsolved,
    generic_weight,
    in_user_symbols,
    shown,
    sign_of,
    substitute,
)
from radcorr._brackets.symbolic.functions import RegulatedLimit, Series
from radcorr._brackets.symbolic.limits import explicit_limit, lazy_limit
from radcorr._brackets.symbolic.tidy import real_form


@dataclass(frozen=True)
class Form:
    """One way to write the integrand, with the derivation of each of its terms."""

    products: list[sp.Expr]
    derivations: list[Derivation]

    def limit(self, regulated: sp.Expr) -> sp.Expr:
        """A lone term converges by itself, so its regulators may go to zero together, which is cheaper."""
        limit = lazy_limit(regulated)
        if len(self.products) == 1 and isinstance(limit, RegulatedLimit) and limit.has(ETA):
            return RegulatedLimit(substitute(regulated, {ETA: DELTA * sp.Rational(7, 13)}), DELTA)
        return limit

    def lines(self) -> Iterator[str]:
        for product, derivation in zip(self.products, self.derivations, strict=True):
            yield f"Integrand: {shown(product, None)}"
            yield from derivation.steps()


@dataclass(frozen=True)
class Solution:
    value: acb
    check: Check
    form: Form
    branch: Branch
    summable: bool = True


@dataclass(frozen=True)
class _General:
    """A formula, valid where each margin is positive and each limit is below 1 (if `closed`, up to 1)."""

    formula: sp.Expr
    margins: list[sp.Expr]
    limits: list[sp.Expr]
    closed: bool
    poles: list[Equation]  # and where none of these holds

    @property
    def conditions(self) -> list[sp.Expr]:
        return self.margins + [1 - limit for limit in self.limits]

    def piece(self, symbols: dict[str, sp.Symbol]) -> Piece:
        formula, region = piece(self.formula, self.margins, self.limits, symbols, self.closed)
        gaps = (sp.Ne(*(in_user_symbols(side, symbols) for side in pole)) for pole in self.poles)
        return Piece(formula, sp.And(region, *gaps))


class DefiniteIntegral:
    """An integrand in the method's own symbols: the variables and scales are positive, and exponents real."""

    def __init__(self, integrand: sp.Expr, variables: Variables) -> None:
        self.integrand, self.variables = normalised(integrand, variables), variables
        self.parameters = sorted(integrand.free_symbols - set(variables), key=str)
        self.margins = [p for p in self.parameters if p.is_positive]
        if self.integrand != 0:
            self.margins += convergence_conditions(self.integrand, variables)
        self.failures: list[InputError] = []

    @property
    def failure(self) -> InputError:
        """The first attempt is the most promising, so its failure says most."""
        return self.failures[0] if self.failures else Unsolved("none of its series converges")

    @cached_property
    def ranked(self) -> list[tuple[list[sp.Expr], list[Any]]]:
        shifts = {x: generic_weight(k) * DELTA for k, x in enumerate(self.variables)}
        found = []
        try:
            for products in forms(self.integrand, self.variables):
                found.append((products, [bracket_series(p, self.variables, shifts) for p in products]))
                if all(series.rank <= 0 for series in found[-1][1]):
                    break
        except LimitError:
            if not found:
                raise
        return sorted(found, key=lambda form: max((series.rank for series in form[1]), default=0))

    def forms(self) -> Iterator[Form]:
        """Those with the fewest free indices come first."""
        for products, series in self.ranked:
            with attempt(self.failures):
                yield Form(products, [Derivation(one) for one in series])

    def formula(self, branch: Branch) -> sp.Expr:
        limit = explicit_limit(branch.regulated)
        return limit if self.integrand.has(sp.I) else real_form(limit)

    def solved(self, bits: int) -> Solution:
        """The checked value of an integral without parameters."""
        pairs = ((form, branch) for form in self.forms() for branch in combinations(form.derivations)[:3])
        candidates = [(form, branch) for form, branch in pairs if branch.within_reach]
        candidates.sort(key=lambda pair: pair[1].ratio > (1 if pair[1].rank < 2 else 0.9))
        estimate = estimate_of(self.integrand, self.variables) if candidates else None
        self.failures = [] if candidates else self.failures
        for form, branch in candidates[:6]:
            with attempt(self.failures):
                value = value_of(form.limit(branch.regulated), max(bits, CHECK_BITS))
                check = compare(value, estimate)
                self.refuse_unless_safe(check, branch, consistent=estimate is not None)
                return Solution(value, check, form, branch)
        too_slow = isinstance(self.failure, Unsolved) and self.failure.reason == TOO_SLOW
        for form, branch in candidates[:1] if too_slow and is_plain(self.integrand, self.variables) else ():
            # Far from its centre a convergent series cancels too much, and the divergent one is accurate.
            parts = [derivation.asymptotic() for derivation in form.derivations]
            if None not in parts:
                with attempt(self.failures):
                    value = value_of(form.limit(sp.Add(*parts)), max(bits, CHECK_BITS))
                    if (check := compare(value, estimate)).passed:
                        return Solution(value, check, form, branch, summable=False)
        raise self.failure

    def refuse_unless_safe(self, check: Check, branch: Branch, consistent: bool) -> None:
        """Only a result that is safe in theory may go without a check."""
        safe = is_plain(self.integrand, self.variables) or (consistent and len(self.variables) == 1)
        if not check.passed and not (safe and branch.ratio <= 1):
            raise Unsolved("quadrature cannot confirm its series, which are not safe without that")

    def in_general(self, symbols: dict[str, sp.Symbol]) -> tuple[list[Piece], Check, Form]:
        """The formula for each region, checked at one point of it."""
        if sample_point(self.parameters, self.margins) is None:
            raise Divergent(
                "the integral diverges for all the positive scales and real exponents that were tried"
            )
        for form in self.forms():
            found: list[tuple[_General, Check]] = []
            for branch in combinations(form.derivations):
                with attempt(self.failures):
                    inside = [1 - x for x in branch.limits if x != 1]
                    if sample_point(self.parameters, self.margins + inside) is None:
                        continue
                    general = self.general(branch)
                    if (point := sample_point(self.parameters, general.conditions)) is None:
                        raise Unsolved("its series lie on their boundary; give values to the parameters")
                    there = DefiniteIntegral(substitute(self.integrand, point), self.variables)
                    estimate = estimate_of(there.integrand, self.variables)
                    check = compare(value_of(general.formula, CHECK_BITS, point), estimate, point)
                    there.refuse_unless_safe(check, branch, consistent=estimate is not None)
                    if not general.limits:
                        found = [(general, check)]
                        break
                    found.append((general, check))
            if found:
                pieces, checks = [g.piece(symbols) for g, _ in found], [check for _, check in found]
                for pole in dict.fromkeys(pole for general, _ in found for pole in general.poles):
                    if special := self.on_pole(pole, symbols):
                        pieces += special[0]
                        checks.append(special[1])
                return pieces, Check.of_all(checks), form
        raise self.failure

    def on_pole(self, pole: Equation, symbols: dict[str, sp.Symbol]) -> tuple[list[Piece], Check] | None:
        """The integral worked afresh on the pole. If that fails, the region has a gap there."""
        if pole[0].is_Symbol:
            with attempt([], InputError):
                there = DefiniteIntegral(substitute(self.integrand, dict([pole])), self.variables)
                pieces, check, _ = there.in_general(symbols)
                place = sp.Eq(*(in_user_symbols(side, symbols) for side in pole))
                place &= piece(sp.S.Zero, self.margins, [], symbols).region
                return [Piece(formula, region & place) for formula, region in pieces], check
        return None

    def general(self, branch: Branch) -> _General:
        formula = self.formula(branch)
        at_one = (f for f in formula.atoms(sp.hyper) if f.argument == 1 and len(f.ap) > len(f.bq))
        balances = [sp.Add(*f.bq) - sp.Add(*f.ap) for f in at_one]
        divisors = [p.base for p in formula.atoms(sp.Pow) if p.exp.is_negative and p.base.is_Add]
        nonzero = [
            sp.Abs(d) for d in divisors if d.free_symbols <= set(self.parameters) and sign_of(d) is None
        ]
        margins = self.margins + [m for m in (*balances, *sp.ordered(nonzero)) if not m.is_number]
        # An alternating series that sums to a known function holds beyond its region too.
        everywhere = branch.alternates and not formula.has(sp.hyper, Series, RegulatedLimit)
        limits = [] if everywhere else [x for x in branch.limits if not (x.is_number and x <= 1)]
        margins = [m for m in margins if not any(_excludes_zero(limit, m) for limit in limits)]
        poles = removable_poles(formula, self.parameters, self.margins)
        return _General(formula, margins, limits, branch.alternates, poles)

    def general_at(self, point: Bindings, value: acb) -> tuple[_General, Form] | None:
        """The general formula that holds at a point and gives the value there."""
        for form in self.forms() if holds(self.margins, point) else ():
            for branch in combinations(form.derivations):
                sizes = [substitute(limit, point) for limit in branch.limits]
                if all(size == 1 or holds([1 - size], {}) for size in sizes) or branch.alternates:
                    general = self.general(branch)
                    inside = [x for x in general.limits if not (general.closed and substitute(x, point) == 1)]
                    valid = holds(general.margins + [1 - x for x in inside], point)
                    if valid and gives(substitute(general.formula, point), value):
                        return general, form
        return None


def _excludes_zero(limit: sp.Expr, margin: sp.Expr) -> bool:
    """Whether the margin only asks for d ≠ 0, where d divides 1 - limit."""
    if not isinstance(margin, sp.Abs) or not (ratio := (1 - limit) / margin.args[0]).is_rational_function():
        return False
    return sp.count_ops(ratio) < 30 and not sp.denom(sp.cancel(ratio)).has(sp.Add)

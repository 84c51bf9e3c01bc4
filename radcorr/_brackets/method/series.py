"""The bracket series of a product: definition 3.1 and rule 3.1 of Gonzalez and Moll."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from coding.errors import LimitError
from radcorr._brackets.method.forms import OSCILLATING, Variables, by_shape, factors
from radcorr._brackets.symbolic.algebra import (
    ETA,
    Bindings,
    Unsolved,
    generic_weight,
    index,
    raised,
    shown,
    sign_of,
)

MAX_INDICES = 60


@dataclass(frozen=True)
class GammaTerm:
    """factor × ∏ base^exponent × ∏ Γ(upper) / ∏ Γ(lower); the arguments are linear in the indices."""

    factor: sp.Expr
    powers: tuple[tuple[sp.Expr, sp.Expr], ...]
    upper: tuple[sp.Expr, ...]
    lower: tuple[sp.Expr, ...]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "GammaTerm":
        upper, lower = [change(a) for a in self.upper], []
        for argument in map(change, self.lower):
            if argument in upper:
                upper.remove(argument)
            else:
                lower.append(argument)
        powers = tuple((change(base), change(exponent)) for base, exponent in self.powers)
        return GammaTerm(self.factor, powers, tuple(upper), tuple(lower))

    def at(self, point: Bindings) -> "GammaTerm":
        return self.mapped(lambda e: sp.expand_mul(e.xreplace(point)) if e.has(*point) else e)

    def expression(self) -> sp.Expr:
        return sp.Mul(
            self.factor,
            *(raised(base, exponent) for base, exponent in self.powers),
            *(sp.gamma(argument) for argument in self.upper),
            *(1 / sp.gamma(argument) for argument in self.lower),
        )


@dataclass(frozen=True)
class BracketSeries:
    """Σ φ(indices) × term × ∏ ⟨bracket⟩, where φ(n) = (-1)ⁿ/n!."""

    indices: tuple[sp.Symbol, ...]
    term: GammaTerm
    brackets: tuple[sp.Expr, ...]

    @property
    def rank(self) -> int:
        """The number of indices that stay free."""
        return len(self.indices) - len(self.brackets)


def bracket_series(product: sp.Expr, variables: Variables, shifts: Bindings) -> BracketSeries:
    """The series of ∫ product × ∏ variable^shift."""
    return _Builder(product, variables).series(shifts)


class _Builder:
    """Expands from the outside in, so that a sum is expanded once, with all the powers it has gathered."""

    def __init__(self, product: sp.Expr, variables: Variables) -> None:
        self.variables = variables
        self.indices: list[sp.Symbol] = []
        self.brackets: list[sp.Expr] = []
        self.upper: list[sp.Expr] = []
        self.lower: list[sp.Expr] = []
        self.powers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        # The exponent of each atom that waits. That of exp(shape) is the coefficient of the shape.
        self.waiting: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        self.sums = sorted(self.sums_in(product), key=lambda s: (-len(s.args), sp.default_sort_key(s)))
        self.factor, rest = product.as_independent(*variables, as_Add=False)
        self.multiply(rest, sp.S.One)

    def sums_in(self, product: sp.Expr) -> set[sp.Expr]:
        bases = [p.base for p in product.atoms(sp.Pow)] + [f for m in product.atoms(sp.Mul) for f in m.args]
        return {base for base in bases if base.is_Add and base.has(*self.variables)}

    def series(self, shifts: Bindings) -> BracketSeries:
        while atoms := [atom for atom in self.waiting if not atom.is_Symbol]:
            atom = max(atoms, key=lambda a: (_height(a, self.variables), len(a.args), sp.default_sort_key(a)))
            exponent = sp.expand_mul(self.waiting.pop(atom))
            if exponent == 0:
                continue
            if atom.is_Add:
                self.expand_sum(atom, exponent)
            elif isinstance(atom, sp.exp):
                self.expand_exponential(atom.exp, -exponent)
            elif exponent.is_Integer and exponent > 0:
                self.waiting[atom] = exponent - 1
                partners = [
                    other
                    for other, k in self.waiting.items()
                    if isinstance(other, OSCILLATING)
                    and other.args[-1] == atom.args[-1]
                    and k.is_Integer
                    and k > 0
                ]
                for partner in partners[:1]:
                    self.waiting[partner] -= 1
                self.expand_oscillations([atom, *partners[:1]])
            else:
                raise Unsolved(f"it has no series for this power of {shown(atom)}")
        self.brackets += [self.waiting[x] + 1 + shifts.get(x, 0) for x in self.variables]
        term = GammaTerm(self.factor, tuple(self.powers.items()), tuple(self.upper), tuple(self.lower))
        brackets = tuple(sp.expand_mul(bracket) for bracket in self.brackets)
        return BracketSeries(tuple(self.indices), term.mapped(sp.expand_mul), brackets)

    def new_index(self) -> sp.Symbol:
        if len(self.indices) == MAX_INDICES:
            raise LimitError(f"the bracket series has more than {MAX_INDICES} sums")
        self.indices.append(index(len(self.indices) + 1))
        return self.indices[-1]

    def multiply(self, product: sp.Expr, exponent: sp.Expr) -> None:
        constant, exponents = factors(product, self.variables)
        self.multiply_constant(constant, exponent)
        for atom, power in exponents.items():
            if not isinstance(atom, sp.exp):
                self.waiting[atom] += power * exponent
                continue
            for shape, rate in self.grouped(atom.exp, of_sum=False).items():
                if shape == 1:
                    self.multiply_constant(sp.exp(rate), power * exponent)
                else:
                    self.waiting[sp.exp(shape, evaluate=False)] += rate * power * exponent

    def multiply_constant(self, constant: sp.Expr, exponent: sp.Expr) -> None:
        """Splits off the factors known to be positive; the phase stays in one base."""
        phase = sp.S.One
        for factor in sp.Mul.make_args(constant):
            if factor.is_negative:
                factor, phase = -factor, -phase
            if not factor.is_positive:
                phase *= factor
            elif factor != 1:
                base, power = (
                    factor.as_base_exp() if factor.is_Pow and factor.base.is_positive else (factor, 1)
                )
                self.powers[base] += power * exponent
        if phase != 1:
            self.powers[phase] += exponent

    def grouped(self, total: sp.Expr, of_sum: bool) -> dict[sp.Expr, sp.Expr]:
        """The terms of a sum, of which those that make up another sum of the integrand count as one."""
        terms = by_shape(total, self.variables)
        # Only later sums are looked for, so that no two are written in terms of each other.
        for known in self.sums[self.sums.index(total) + 1 if of_sum and total in self.sums else 0 :]:
            part = by_shape(known, self.variables)
            if len(part) > 1 and part.keys() <= terms.keys():
                ratios = {terms[shape] / coefficient for shape, coefficient in part.items()}
                if len(ratios) == 1:
                    terms = {shape: c for shape, c in terms.items() if shape not in part}
                    terms[known] = terms.get(known, 0) + ratios.pop()
        return terms

    def expand_sum(self, total: sp.Expr, exponent: sp.Expr) -> None:
        """(a₁ + … + aᵣ)^α = Σ φ a₁^n₁ … aᵣ^nᵣ ⟨-α + n₁ + … + nᵣ⟩ / Γ(-α)."""
        terms = self.grouped(total, of_sum=True)
        if len(terms) > 1:
            exponent -= generic_weight(len(self.brackets)) * ETA
            own = [self.new_index() for _ in terms]
            self.lower.append(-exponent)
            self.brackets.append(sp.Add(*own) - exponent)
        else:
            own = [exponent]
        for n, shape in zip(own, sp.ordered(terms), strict=True):
            self.multiply_constant(terms[shape], n)
            self.multiply(shape, n)

    def expand_exponential(self, shape: sp.Expr, rate: sp.Expr) -> None:
        """exp(-rate × shape) = Σ φ rateⁿ shapeⁿ. Inside a sum, the rate holds other indices."""
        n = self.new_index()
        if rate.has(*self.indices):
            self.powers[rate] += n
        else:
            self.multiply_constant(sp.expand_mul(rate), n)
        self.multiply(shape, n)

    def expand_oscillations(self, functions: list[sp.Expr]) -> None:
        """J_ν(z) = Σ φ (z/2)^(2n+ν) / Γ(n+ν+1); sin z and cos z are √(πz/2) J_ν(z) with ν = ±1/2.

        Two functions of one argument share a sum: the product of their series has the coefficient
        Γ(2n+μ+ν+1) / (Γ(n+μ+1) Γ(n+ν+1) Γ(n+μ+ν+1)), and Γ(a) is itself Σ φ ⟨m + a⟩.
        """
        n = self.new_index()
        frequency, shape = functions[0].args[-1].as_independent(*self.variables, as_Add=False)
        power, orders = 2 * n, []
        for function in functions:
            if isinstance(function, sp.besselj):
                orders.append(function.order)
                power += function.order
            else:
                odd = isinstance(function, sp.sin)
                orders.append(sp.Rational(1 if odd else -1, 2))
                power += int(odd)
                self.factor *= sp.sqrt(sp.pi)
        if power.subs(n, 0).is_Integer and frequency.is_real and sign_of(frequency) != 1:
            self.factor *= sp.sign(frequency) ** (power.subs(n, 0) % 2)
            frequency = sp.Abs(frequency)
        if len(orders) == 2:
            orders[0] += generic_weight(len(self.brackets)) * ETA
            self.brackets.append(self.new_index() + 2 * n + sum(orders) + 1)
            orders.append(sum(orders))
        self.lower += [n + order + 1 for order in orders]
        self.multiply_constant(frequency / 2, power)
        self.multiply(shape, power)


def _height(expression: sp.Expr, variables: Variables) -> int:
    """How deeply sums and functions are nested."""
    if expression.is_Symbol or not expression.has(*variables):
        return 0
    own = 0 if expression.is_Mul or expression.is_Pow else 1
    return own + max(_height(argument, variables) for argument in expression.args)

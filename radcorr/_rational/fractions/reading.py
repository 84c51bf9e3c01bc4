"""From a syntax tree to a sum of products of powers of polynomials. Powers stay unexpanded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from coding.errors import InputError
from coding.text.syntax import Call, Dotted, Name, Negate, Node, Number, Power, Product, Sum
from radcorr._rational.budget import PolynomialBudget, check_height, check_power
from radcorr._rational.fractions.names import SymbolKey, leaves, make_ring, spell, symbol_sum

MAX_CHAIN = 50


@dataclass
class Summand:
    """number × Π factor^power, with each factor given by its place in `Reader.factors`."""

    number: fmpq
    powers: dict[int, int]


class Reader:
    """`where` replaces symbols by expressions, which may use the other replacements."""

    def __init__(
        self, root: Node, variables: Sequence[Node], where: Mapping[SymbolKey, Node], budget: PolynomialBudget
    ) -> None:
        self.budget = budget
        used: set[SymbolKey] = set()
        order: dict[SymbolKey, None] = {}
        _gather(root, where, used, order, ())
        if slots := [name for symbol in used for name in symbol[1:] if (name,) in where]:
            raise InputError(f"{min(slots):.30} is a vector or an index; replace its scalar products instead")
        self.ring, names = make_ring(variables, used)
        self.factors: list[fmpq_mpoly] = []
        self._places: dict[str, int] = {}
        self._varies: list[bool] = []
        self._values = {symbol: self._whole(self.ring.symbols[name]) for symbol, name in names.items()}
        for symbol in order:
            self._values[symbol] = self._read(where[symbol])
        self.summands = self._read(root)

    def _whole(self, polynomial: fmpq_mpoly) -> list[Summand]:
        polynomial = self.ring.reduced(polynomial)
        if polynomial.is_constant():
            return [Summand(number, {}) for number in polynomial.coeffs()]
        check_power(int(max(polynomial.degrees())))
        place = self._places.setdefault(str(polynomial), len(self.factors))
        if place == len(self.factors):
            self.factors.append(polynomial)
            self._varies.append(self.ring.has_variables(polynomial))
        return [Summand(fmpq(1), {place: 1})]

    def _read(self, node: Node) -> list[Summand]:
        match node:
            case Number(value):
                return [Summand(fmpq(value.numerator, value.denominator), {})] if value else []
            case Name() | Dotted() | Call():
                return self._add(
                    [
                        Summand(part.number * fmpq(weight.numerator, weight.denominator), part.powers)
                        for symbol, weight in symbol_sum(node)
                        for part in self._values[symbol]
                        if weight
                    ]
                )
            case Negate(operand):
                return [Summand(-part.number, part.powers) for part in self._read(operand)]
            case Sum(terms):
                return self._add([part for term in terms for part in self._read(term)])
            case Power(base, exponent):
                return self._power(self._read(base), self._integer(exponent))
            case Product(factors, divisors):
                result = [Summand(fmpq(1), {})]
                for factor in factors:
                    result = self._multiply(result, self._read(factor))
                for divisor in divisors:
                    result = self._multiply(result, self._power(self._read(divisor), -1))
                return result
        raise TypeError(node)

    def _integer(self, node: Node) -> int:
        parts = self._read(node) if next(leaves(node), None) is None else None
        if parts is None or any(part.number.q != 1 for part in parts):
            raise InputError(f"the power at character {node.position + 1} must be a whole number")
        return sum(int(part.number) for part in parts)

    def _multiply(self, first: list[Summand], second: list[Summand]) -> list[Summand]:
        self.budget.hold(len(first) * len(second))
        products = []
        for left in first:
            for right in second:
                self.budget.spend(5 + len(left.powers) + len(right.powers))
                powers = dict(left.powers)
                for place, power in right.powers.items():
                    powers[place] = powers.get(place, 0) + power
                    check_power(powers[place])
                check_height(left.number.height_bits() + right.number.height_bits())
                products.append(Summand(left.number * right.number, {p: n for p, n in powers.items() if n}))
        return _collected(products) if len(products) > 1 else products

    def _power(self, base: list[Summand], exponent: int) -> list[Summand]:
        check_power(exponent)
        if exponent < 0 and len(base) > 1:
            base = self._one_fraction(base)
        if exponent <= 0 and not base:
            raise InputError("division by zero" if exponent else "0^0 is undefined")
        if len(base) == 1 and exponent:
            powers = {place: power * exponent for place, power in base[0].powers.items()}
            check_power(max(map(abs, powers.values()), default=0))
            check_height(base[0].number.height_bits() * abs(exponent))
            return [Summand(base[0].number ** exponent, powers)]
        result = [Summand(fmpq(1), {})]
        for _ in range(exponent):
            result = self._multiply(result, base)
        return result

    def _add(self, parts: list[Summand]) -> list[Summand]:
        """A polynomial becomes one factor; a sum with variables in its denominators stays a sum."""
        if len(parts) < 2:
            return parts
        if any(power < 0 and self._varies[place] for part in parts for place, power in part.powers.items()):
            return _collected(parts)
        return self._one_fraction(parts)

    def _one_fraction(self, parts: list[Summand]) -> list[Summand]:
        below: dict[int, int] = {}
        for part in parts:
            for place, power in part.powers.items():
                if power < below.get(place, 0):
                    below[place] = power
        polynomials = []
        for part in parts:
            polynomial = self.ring.context.constant(part.number)
            for place in part.powers | below:
                if power := part.powers.get(place, 0) - below.get(place, 0):
                    polynomial = self.budget.multiply(
                        polynomial, self.budget.power(self.factors[place], power)
                    )
            polynomials.append(polynomial)
        while len(polynomials) > 1:  # in pairs, as a running total would take quadratic time
            polynomials = [
                sum(polynomials[at : at + 2], self.ring.zero) for at in range(0, len(polynomials), 2)
            ]
        return self._multiply(self._whole(polynomials[0]), [Summand(fmpq(1), below)])


def _collected(parts: list[Summand]) -> list[Summand]:
    alike: dict[frozenset[tuple[int, int]], Summand] = {}
    for part in parts:
        alike.setdefault(frozenset(part.powers.items()), Summand(fmpq(0), part.powers)).number += part.number
    return [part for part in alike.values() if part.number]


def _gather(
    root: Node,
    where: Mapping[SymbolKey, Node],
    used: set[SymbolKey],
    order: dict[SymbolKey, None],
    path: tuple[SymbolKey, ...],
) -> None:
    """Find the symbols that remain, and an order in which each replacement needs only earlier ones."""
    for leaf in leaves(root):
        for symbol, _ in symbol_sum(leaf):
            if symbol not in where:
                used.add(symbol)
            elif symbol not in order:
                if symbol in path or len(path) > MAX_CHAIN:
                    raise InputError(
                        f"the replacement of {spell(symbol):.30} leads back to itself, "
                        f"or through more than {MAX_CHAIN} others"
                    )
                _gather(where[symbol], where, used, order, (*path, symbol))
                order[symbol] = None

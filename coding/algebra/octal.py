"""The 45-bit words of Synakh 1963 (INP Novosibirsk preprint 024), as a view for reading and printing.

A word has 15 octal digits: three of "order", and a mantissa of three addresses with two symbols each.
"""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from coding.algebra.expression import Expression, as_expression
from coding.algebra.factors import Component, Dot, Metric, String, from_terms
from coding.algebra.matrices import SpinLine, gamma
from coding.algebra.slots import Index, Vector, dot
from coding.errors import InputError

_MINUS = _TIMES_FOUR = 2
_MOST_REPEATS = 64


def word_text(word: int, order: bool = True) -> str:
    """'201 3020 0110 0000', or the mantissa alone."""
    digits = f"{word:015o}"
    return " ".join([digits[:3], digits[3:7], digits[7:11], digits[11:]][not order :])


def read_word(text: str) -> int:
    """The inverse of `word_text`."""
    digits = "".join(text.split())
    if not re.fullmatch("([0-7]{3})?[0-7]{12}", digits):
        raise InputError(f"a word has 12 or 15 octal digits, unlike {text[:40]!r}")
    return int(digits, 8)


def _joined(symbols: Iterable[int], bits: int) -> int:
    value = 0
    for symbol in symbols:
        value = value << bits | symbol
    return value


def _symbols(value: int, count: int, bits: int) -> list[int]:
    """The symbols of a group of digits from left to right, without the empty places."""
    return [symbol for place in reversed(range(count)) if (symbol := value >> place * bits & (1 << bits) - 1)]


class _Group:
    """The codes of the factors that share some digits of a word. A factor may be a power, such as m²."""

    def __init__(self, codes: Mapping[Any, int], bits: int) -> None:
        self.codes, self.bits = dict(codes), bits
        self.meanings = {code: factor for factor, code in codes.items()}
        if len(self.meanings) < len(codes) or not all(0 < code < 1 << bits for code in self.meanings):
            raise InputError(f"codes must differ, and lie between 1 and octal {(1 << bits) - 1:o}")

    def meaning(self, code: int) -> Any:
        if code not in self.meanings:
            raise InputError(f"the octal code {code:02o} has no meaning")
        return self.meanings[code]

    def code(self, slot: Any) -> int:
        if slot not in self.codes:
            raise InputError(f"{slot} has no octal code")
        return self.codes[slot]

    def take(self, powers: dict[Any, int]) -> list[int]:
        """Divide the group's factors out of `powers`; return their codes, ascending, once for each."""
        found = []
        for code, factor in sorted(self.meanings.items()):
            ((_, ((base, step),)),) = factor.terms()
            if count := max(powers.get(base, 0) // step, 0):
                found += [code] * min(count, _MOST_REPEATS)
                powers[base] -= count * step
        return found


def _check_all_taken(powers: dict[Any, int]) -> None:
    for factor, power in powers.items():
        if power:
            raise InputError(f"the factor {factor**power} has no place in this kind of word")


class MonomialCode:
    """Words for the terms of a spin line and of its trace.

    `slots` gives two octal digits to each vector and index. The order holds the sign, a factor 4 and the
    `masses` (m², M²). The mantissa holds six matrices at most, or three pairs with the higher code first.
    """

    def __init__(self, slots: Mapping[Vector | Index, int], masses: tuple[Expression, Expression]) -> None:
        self._slots = _Group(slots, 6)
        self._masses = _Group({masses[0]: 1, masses[1]: 2}, 3)

    def encode(self, expression: Expression) -> list[int]:
        """The words of all terms. A word stands for ±1 or ±4 times its monomial, so it may be repeated."""
        words = []
        for coefficient, factors in expression.terms():
            powers = dict(factors)
            masses, symbols = self._masses.take(powers), self._mantissa(powers)
            if len(set(masses)) < len(masses) or len(symbols) > 6:
                raise InputError("a word holds each mass once, and at most six matrices or three pairs")
            fours, ones = divmod(abs(coefficient), 4)
            if coefficient.denominator != 1 or fours > _MOST_REPEATS:
                raise InputError(f"the coefficient {str(coefficient)[:40]} cannot be written as a few words")
            mantissa = _joined(symbols + [0] * (6 - len(symbols)), 6)
            for size in [_TIMES_FOUR] * int(fours) + [0] * int(ones):
                words.append(_joined([_MINUS * (coefficient < 0), size, sum(masses)], 3) << 36 | mantissa)
        return words

    def _mantissa(self, powers: dict[Any, int]) -> list[int]:
        if string := next((factor for factor in powers if isinstance(factor, String)), None):
            _check_all_taken({**powers, string: 0})
            return [self._slots.code(slot) for slot in string.slots]
        pairs = []
        for factor, power in powers.items():
            if isinstance(factor, Dot | Component | Metric) and power > 0:
                pairs += [sorted(map(self._slots.code, factor.slots), reverse=True)] * min(power, 4)
                powers[factor] = 0
        _check_all_taken(powers)
        return [symbol for pair in sorted(pairs, reverse=True) for symbol in pair]

    def _order(self, word: int) -> Expression:
        sign, size, masses = word >> 42, word >> 39 & 7, word >> 36 & 7
        if sign not in (0, _MINUS) or size not in (0, _TIMES_FOUR) or masses > 3:
            raise InputError(f"the order of the word {word_text(word)} has no meaning")
        coefficient = (-1 if sign else 1) * (4 if size else 1)
        return from_terms([(coefficient, [(self._masses.meaning(bit), 1) for bit in (1, 2) if masses & bit])])

    def decode_matrices(self, word: int, line: SpinLine = 1) -> Expression:
        """A term of a spin line."""
        return self._order(word) * gamma(*map(self._slots.meaning, _symbols(word, 6, 6)), line=line)

    def decode_pairs(self, word: int) -> Expression:
        """A term of a trace, or of a product of traces."""
        product = self._order(word)
        for pair in _symbols(word, 3, 12):
            product *= dot(self._slots.meaning(pair >> 6), self._slots.meaning(pair & 0o77))
        return product


class ResultCode:
    """Mantissas for the monomials of a result: the digits aaa0 bbcc cccc.

    Three digits a hold `invariants`, two digits b one of the `boxes`, and three pairs c the `others`.
    Each group ascends to its right end, and a power repeats its symbol.
    """

    def __init__(
        self, invariants: Mapping[Any, int], boxes: Mapping[Any, int], others: Mapping[Any, int]
    ) -> None:
        self._layout = ((_Group(invariants, 3), 3, 27), (_Group(boxes, 6), 1, 18), (_Group(others, 6), 3, 0))

    def encode(self, monomial: Expression) -> int:
        terms = list(as_expression(monomial).terms())
        if len(terms) != 1 or terms[0][0] != Fraction(1):
            raise InputError(f"expected a monomial without a coefficient, not {repr(monomial)[:60]}")
        word, powers = 0, dict(terms[0][1])
        for group, places, shift in self._layout:
            symbols = group.take(powers)
            if len(symbols) > places:
                raise InputError(f"{repr(monomial)[:60]} does not fit in one word")
            word |= _joined(symbols, group.bits) << shift
        _check_all_taken(powers)
        return word

    def decode(self, word: int) -> Expression:
        if word >> 36 or word >> 24 & 7:
            raise InputError(f"{word_text(word)} is no monomial of a result")
        factors = [
            (group.meaning(symbol), 1)
            for group, places, shift in self._layout
            for symbol in _symbols(word >> shift, places, group.bits)
        ]
        return from_terms([(1, factors)])

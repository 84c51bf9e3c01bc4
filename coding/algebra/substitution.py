"""Replaces symbols, scalar products, vectors and indices."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from coding.algebra.expression import (
    Expression,
    Symbol,
    as_expression,
    denominators_in,
    fractions_of,
    is_operand,
)
from coding.algebra.listing import lines_of
from coding.algebra.selection import codes_of, exponents_of, places_of, power_word
from coding.algebra.slots import Index, Vector, VectorSum, dot, projected, slot_of
from coding.errors import InputError
from coding.kernels.words import (
    DOT,
    IMAGINARY_WORD,
    LINK_SLOT,
    PAIR,
    base_of,
    exponent_of,
    field_of,
    kind_of,
    pack,
    pack_power,
)
from coding.terms import machine
from coding.terms.arrays import ONE, Terms, from_rows

_FIELD_UNITS = 1 << np.array([45, 30, 15, 0], dtype=np.int64)


def substitute(expression: Expression, replacements: Mapping[Any, Any], inverse: bool = True) -> Expression:
    """Old factors are first renamed to stand-ins where needed, so that no value is substituted again.

    Without `inverse`, as in FORM, a rule for x or p leaves 1/x and 1/p.q alone.
    """
    if not isinstance(replacements, Mapping):
        raise InputError("substitute takes a dictionary, such as {m: 0, dot(p, q): s / 2}")
    if any(isinstance(old, Expression) and denominators_in(old.packed.words) for old in replacements):
        raise InputError("a denominator cannot be replaced as a whole; replace one of its symbols")
    if inverse and denominators_in(expression.packed.words):
        return _substitute_fractions(expression, replacements)
    slots = {
        old: _slot_value(old, new) for old, new in replacements.items() if isinstance(old, Index | Vector)
    }
    powers = {
        power_word(old): _power_value(old, new) for old, new in replacements.items() if old not in slots
    }
    if IMAGINARY_WORD in powers:
        raise InputError("the imaginary unit cannot be replaced; bar() takes the complex conjugate")
    terms = expression.packed
    if inverse and (slots or not all(powers.values())):
        _check_divisors(terms, replacements)
    bases = {base for value in powers.values() for base in base_of(value.packed.words).ravel().tolist()}
    # A value with indices may turn components into scalar products, which must stay too.
    is_tangled = bool(slots) or not all(value.is_scalar() for value in powers.values())
    delayed: list[tuple[int, Expression]] = []
    for word in sorted(powers, key=lambda word: -abs(exponent_of(word))):
        if is_tangled or any(base_of(other) in bases for other in powers if other != word):
            stand_in = Symbol(f"s{len(delayed)}_", internal=True)
            terms = _replace_power(terms, word, stand_in, inverse)
            delayed.append((power_word(stand_in), powers[word]))
        else:
            terms = _replace_power(terms, word, powers[word], inverse)
    # Indices are renamed last, since a stand-in would hide a vector's dimension from a new sum.
    for renaming in (False, True):
        if chosen := {old: new for old, new in slots.items() if isinstance(new, Index) == renaming}:
            terms = _replace_slots(terms, _with_parts(terms, chosen), inverse)
    for word, value in delayed:
        if inverse:
            _check_commutes(terms, word, value)
        terms = _replace_power(terms, word, value)
    return Expression(terms)


def _substitute_fractions(expression: Expression, replacements: Mapping[Any, Any]) -> Expression:
    inverses = {}
    for denominator in denominators_in(expression.packed.words):
        value = substitute(denominator, replacements)
        if not value:
            raise InputError(f"division by zero: the denominator {denominator!s:.60} vanishes")
        inverses[denominator.base] = (denominator if value == denominator else value) ** -1
    products = []
    for top, below in fractions_of(expression):
        inverse = math.prod((inverses[base.base] ** -power for base, power in below), start=as_expression(1))
        products.append(machine.multiply(substitute(top, replacements).packed, inverse.packed))
    return Expression(machine.add(products))


def _check_divisors(terms: Terms, replacements: Mapping[Any, Any]) -> None:
    """A term whose numerator vanishes first would hide 0/0."""
    is_divisor = (terms.words != 0) & (kind_of(terms.words) <= DOT) & (exponent_of(terms.words) < 0)
    for word in set(terms.words[is_divisor].tolist()):
        divisor = Expression(from_rows([[word - 2 * exponent_of(word)]], [1]))
        if not substitute(divisor, replacements):
            raise InputError(f"division by zero: the denominator {divisor} vanishes")


def _check_commutes(terms: Terms, word: int, value: Expression) -> None:
    lines = set(lines_of(value.packed.words))
    if lines and lines & set(lines_of(terms.words[exponents_of(terms.words, word)[1] != 0])):
        raise InputError(f"a scalar has no place among other matrices, so it cannot become {value!r:.60}")


def _power_value(old: Expression, new: Any) -> Expression:
    if isinstance(new, Index | VectorSum):
        raise InputError(f"{old} is a scalar, and cannot be replaced by {repr(new)[:60]}")
    return as_expression(new)


def _slot_value(old: Index | Vector, new: Any) -> Index | VectorSum:
    if old.whole is not old:
        raise InputError(f"{old} cannot be replaced on its own; replace {old.whole}")
    if is_operand(new) and new == 0:
        return VectorSum({})
    if not isinstance(new, VectorSum) and not (isinstance(new, Index) and isinstance(old, Index)):
        raise InputError(f"{old} cannot be replaced by {repr(new)[:60]}, which is no vector")
    if isinstance(new, Index) or old.name.endswith("_"):
        return new
    inside = projected(new, old.dimension)
    if isinstance(old, Vector) and inside != new:  # earlier sums may have used the dimension of `old`
        raise InputError(
            f"{old} has {old.dimension} dimensions, and cannot become {repr(new)[:60]}, which has more"
        )
    return inside


def _with_parts(terms: Terms, slots: Mapping[Any, Any]) -> dict[Any, Any]:
    parts: list[Any] = [slot_of(code) for old in slots for code in codes_of(terms.words, old)[1:]]
    return {**slots, **{part: projected(slots[part.whole], part.dimension) for part in parts}}


def _replace_power(terms: Terms, word: int, value: Expression, inverse: bool = True) -> Terms:
    """Replace a power as often as it fits."""
    found, exponents = exponents_of(terms.words, word)
    step = exponent_of(word)
    counts = np.abs(exponents) // abs(step) * np.sign(exponents) * np.sign(step)
    if not inverse:
        counts = np.maximum(counts, 0)
    if not counts.any():
        return terms
    needed, choices = np.unique(counts, return_inverse=True)
    values, previous, power = [], 0, as_expression(1)
    for count in needed.tolist():
        power = power * value ** (count - previous) if previous > 0 else value**count
        values.append(power.packed)
        previous = count
    lowered = terms.with_words(terms.words - found * (counts * step)[:, None])
    return machine.multiply_each(lowered, choices, values)


def _replace_slots(terms: Terms, slots: Mapping[Index | Vector, Index | VectorSum], inverse: bool) -> Terms:
    shifts = np.zeros_like(terms.words)
    delayed: list[tuple[Vector, VectorSum]] = []
    for old, new in slots.items():
        places = places_of(terms.words, old.code)
        if not inverse:
            places[(kind_of(terms.words) == DOT) & (exponent_of(terms.words) < 0)] = False
        if not places.any():
            continue
        if isinstance(old, Index) and not isinstance(new, Index) and (places.sum(axis=(1, 2)) > 1).any():
            raise InputError(f"the index {old.whole} is summed, so it cannot be replaced by a vector")
        if not isinstance(new, Index):
            stand_in = Vector(f"v{len(delayed)}_", internal=True)
            delayed.append((stand_in, new))
            new = stand_in
        shifts += (places @ _FIELD_UNITS) * (new.code - old.code)
    terms = machine.normalised(terms.with_words(terms.words + shifts)) if shifts.any() else terms
    for stand_in, value in delayed:
        terms = _replace_vector(terms, stand_in, value)
    return terms


def _replace_vector(terms: Terms, old: Vector, new: VectorSum) -> Terms:
    """`new` must not hold `old`. Matrices and tensors come first, since they may leave scalar products."""
    components = from_rows(
        [[pack(PAIR, vector.code, LINK_SLOT, 0, 0)] for vector in new.parts], [1] * len(new.parts)
    )
    weights = [weight.packed for weight in new.parts.values()]
    linked = machine.multiply_each(components, range(len(weights)), weights) if weights else components
    while terms.size:
        places = places_of(terms.words, old.code) & (kind_of(terms.words) != DOT)[..., None]
        places = places.reshape(terms.size, -1)
        is_hit = places.any(axis=1)
        if not is_hit.any():
            break
        rows = np.flatnonzero(is_hit)
        columns, fields = np.divmod(places.argmax(axis=1)[rows], 4)
        words = terms.words.copy()
        words[rows, columns] += _FIELD_UNITS[fields] * (LINK_SLOT - old.code)
        terms = machine.multiply_each(terms.with_words(words), is_hit.astype(np.int64), [ONE, linked])
    dots = terms.words[kind_of(terms.words) == DOT]
    first, second = field_of(dots, 0), field_of(dots, 1)
    for code in sorted({*second[first == old.code].tolist(), *first[second == old.code].tolist()}):
        partner: Any = slot_of(code)
        word = pack_power(DOT, min(old.code, code), max(old.code, code), 1)
        terms = _replace_power(terms, word, dot(new, new if partner == old else partner))
    return terms

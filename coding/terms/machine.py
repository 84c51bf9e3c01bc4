"""Runs the kernel on `Terms`: gives it memory, lets the result grow, and takes over when int64 overflows."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coding.errors import InputError, LimitError
from coding.kernels import state as register
from coding.kernels.driver import run
from coding.kernels.words import FIELD, MAX_EXPONENT
from coding.limits import MAX_WIDTH, WORDS_PER_TERM, EngineBudget, current_limits
from coding.native import pointers as native
from coding.terms.arrays import ONE, ZERO, Terms, reduced, stacked
from coding.terms.codes import DIMENSIONS, part_code, slot_key, unrelated_spaces

_UNUSED = np.zeros(1, dtype=np.int64)
_LOG_ENTRIES = 1 << 15
_MEMO_CELLS = 1 << 15
_MEMO_WORDS = 24  # for each cell


class RuleOutcome(NamedTuple):
    terms: Terms
    changed: bool = False
    longest: int = 0
    mixed: bool = False
    unfit: bool = False


def normalised(terms: Terms) -> Terms:
    """Canonical codewords, with like terms collected."""
    return apply(register.COPY, terms).terms


def add(parts: Sequence[Terms]) -> Terms:
    parts = [part for part in parts if part.size]
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    if sum(part.words.size for part in parts) > 2 * WORDS_PER_TERM * max(current_limits().terms, MAX_WIDTH):
        return add([add(parts[::2]), add(parts[1::2])]) if len(parts) > 2 else normalised(stacked(parts))
    return normalised(stacked(parts))


def accumulate(totals: Terms, terms: Terms) -> Terms:
    """A sum whose first rows are those of `totals`, in their order and even where they are zero."""
    both = stacked([totals, terms])
    return (
        _Job(register.COPY, both, ONE, _UNUSED, both.size).outcome(keep_zeros=True).terms
        if both.size
        else both
    )


def multiply(left: Terms, right: Terms) -> Terms:
    return multiply_each(left, np.zeros(left.size, dtype=np.int64), [right])


def multiply_each(left: Terms, choices: np.ndarray | range, factors: Sequence[Terms]) -> Terms:
    """The sum of each left term times the factor that `choices` numbers for it.

    A left term that meets a scalar must be normalised already, but for exponents of zero.
    """
    right = factors[0] if len(factors) == 1 else stacked(factors)
    stops = list(itertools.accumulate((factor.size for factor in factors), initial=0))
    spans = np.array(list(itertools.pairwise(stops)), dtype=np.int64).take(choices, axis=0)
    products = left.size * right.size if len(factors) == 1 else int((spans[:, 1] - spans[:, 0]).sum())
    EngineBudget().foresee(products)
    if not products:
        return ZERO
    expected = min(products, max(4 * left.size, 4 * right.size, 1 << 12))
    return _Job(register.MULTIPLY, left, right, spans, expected).outcome().terms


def apply(
    rule: int, terms: Terms, line: int = 0, options: tuple[int, int] = (0, 0), ranks: np.ndarray = _UNUSED
) -> RuleOutcome:
    """One pass of a rule of coding.kernels.state over all terms."""
    if not terms.size:
        return RuleOutcome(ZERO)
    job = _Job(rule, terms, ONE, ranks, terms.size if rule == register.COPY else 2 * terms.size + 250)
    job.state[register.LINE : register.SECOND_OPTION + 1] = line, *options
    return job.outcome()


def exhaust(
    rule: int, terms: Terms, line: int = 0, options: tuple[int, int] = (0, 0), ranks: np.ndarray = _UNUSED
) -> Terms:
    """Apply a rule until it changes nothing."""
    changed = True
    while changed:
        terms, changed, *_ = apply(rule, terms, line, options, ranks)
    return terms


class _Job:
    def __init__(self, rule: int, left: Terms, right: Terms, guide: np.ndarray, expected: int) -> None:
        self.left, self.right, self.guide, self.expected = left, right, guide, expected
        self.width = left.width + right.width * (rule == register.MULTIPLY)
        self.state = np.zeros(register.REGISTERS, dtype=np.int64)
        area = 4 * self.width + 24  # a word unpacks to at most four slots, and a rule adds a few
        self.state[: register.AREA + 1] = rule, 0, 0, 0, left.size, left.width, right.width, area
        children = area if rule in (register.MULTIPLY, register.COPY) else 2 * area**2  # words of one term's
        self.work = np.empty(register.WORK_AREAS * area + children, dtype=np.int64)
        cells = 1 if children == area else min(1 << left.size.bit_length(), _MEMO_CELLS)
        self.state[register.MEMO_MASK : register.MEMO_SIZE + 1] = cells - 1, _MEMO_WORDS * cells
        self.memo = np.empty(_MEMO_WORDS * cells + 2 * area + children, dtype=np.int64)

    def outcome(self, keep_zeros: bool = False) -> RuleOutcome:
        try:
            large = self.left.numerators.dtype == object or self.right.numerators.dtype == object
            while (status := self._run(large)) != register.DONE:
                large |= status == register.OVERFLOW
            count, widest = self.state[register.ROWS], max(self.state[register.WIDEST], 1)
            words, numerators = self.rows[:count, :widest], self.totals[:count]
            del self.table
            if not keep_zeros and np.count_nonzero(numerators) < count:
                kept = numerators != 0
                words, numerators = words[kept], numerators[kept]
            denominator = self.left.denominator * self.right.denominator
            terms = reduced(np.ascontiguousarray(words), numerators, denominator)
        except MemoryError:
            raise LimitError("the expression does not fit in this machine's memory") from None
        changed, longest, mixed, unfit = self.state[register.CHANGED : register.UNFIT + 1].tolist()
        return RuleOutcome(terms, bool(changed), longest, bool(mixed), bool(unfit))

    def _run(self, large: bool) -> int:
        """DONE, or why the job must start again. With `large`, Python's integers do the kernel's sums."""
        state = self.state
        state[register.CAPACITY :] = self.memo[: state[register.MEMO_MASK] + 2] = 0
        state[register.LOG_CAPACITY] = _LOG_ENTRIES if large else 0
        log = np.empty((_LOG_ENTRIES, 4), dtype=np.int64) if large else _UNUSED
        self.rows, self.totals = ZERO.words, np.zeros(0, dtype=object if large else np.int64)
        self._resize(self.expected, min(self.width, MAX_WIDTH))
        inputs = []
        for terms in (self.left, self.right):
            numerators = np.ones(terms.size, dtype=np.int64) if large else terms.numerators
            inputs += [np.ascontiguousarray(terms.words), np.ascontiguousarray(numerators)]
        while True:
            totals = _UNUSED if large else self.totals
            status = native.call(
                run,
                state,
                DIMENSIONS,
                *inputs,
                self.guide,
                self.rows,
                totals,
                self.table,
                log,
                self.memo,
                self.work,
            )
            if large:
                self._add_logged(log[: state[register.LOGGED]])
            if status == register.MISSING_PART:
                part_code(
                    int(state[register.CULPRIT]) >> 15, int(DIMENSIONS[state[register.CULPRIT] & FIELD])
                )
            if status in (register.DONE, register.OVERFLOW, register.MISSING_PART):
                return status
            if status == register.FULL:
                # Extrapolate from the part that is done, since later terms are no likelier to be new.
                growth = min(max(2, 1.1 * self.left.size / (state[register.PARENT] + 1)), 8)
                self._resize(int(growth * len(self.rows)), self.rows.shape[1], must_grow=True)
            elif status == register.TOO_NARROW:
                self._resize(len(self.rows), int(state[register.WIDEST]))
            elif status != register.PAUSED:
                raise self._error(status)

    def _resize(self, capacity: int, width: int, must_grow: bool = False) -> None:
        if width > MAX_WIDTH:
            raise LimitError(
                f"a term has more than {MAX_WIDTH} different factors (three matrices count as one)"
            )
        count = int(self.state[register.ROWS])
        capacity = min(
            capacity, max(1, current_limits().terms * WORDS_PER_TERM // max(width, WORDS_PER_TERM))
        )
        if capacity < count + must_grow:
            raise EngineBudget().exceeded()
        rows, totals = (
            np.zeros((capacity, width), dtype=np.int64),
            np.zeros(capacity, dtype=self.totals.dtype),
        )
        if count:
            rows[:count, : self.rows.shape[1]], totals[:count] = self.rows[:count], self.totals[:count]
        self.rows, self.totals = rows, totals
        self.table = np.zeros(1 << (capacity * 3 // 2).bit_length(), dtype=np.int64)
        self.state[register.CAPACITY : register.TABLE_MASK + 1] = capacity, width, len(self.table) - 1
        self.state[register.INDEXED] = 0

    def _add_logged(self, log: np.ndarray) -> None:
        rows, parents, factors, weights = log.T
        if self.state[register.RULE] == register.MULTIPLY:
            factors = self.right.numerators[factors]
        np.add.at(self.totals, rows, weights.astype(object) * factors * self.left.numerators[parents])
        self.state[register.LOGGED] = 0

    def _error(self, status: int) -> InputError:
        culprit = int(self.state[register.CULPRIT])
        if status == register.TRIPLE_INDEX:
            return InputError(f"the index {slot_key(culprit)[0]} occurs more than twice in one term")
        if status == register.UNRELATED_SPACES:
            return unrelated_spaces(int(DIMENSIONS[culprit >> 15]), int(DIMENSIONS[culprit & FIELD]))
        if status == register.TWO_SCHEMES:
            return InputError('one spin line has γ5 of two schemes; give each of them scheme="hv", or none')
        if status == register.EXPONENT_OVERFLOW:
            return LimitError(f"an exponent is beyond ±{MAX_EXPONENT}")
        return LimitError("one product sums too many indices at once; multiply its factors one at a time")

"""The statements that act on expressions. Each is read into a function, which runs when its module ends."""

import functools
import itertools
import re
import warnings
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from coding.algebra import Expression, I, Symbol, Vector, as_expression, chisholm, trace4, tracen
from coding.algebra.matrices import SpinLine
from coding.algebra.selection import exponents_of, places_of
from coding.algebra.strings import contract_epsilons
from coding.algebra.substitution import substitute
from coding.errors import InputError, LimitError, RadcorrWarning
from coding.kernels.words import DOT, EPSILON, PAIR, SYMBOL, exponent_of, kind_of
from coding.limits import current_limits
from coding.terms import machine
from coding.terms.codes import has_odd_dimension
from radcorr._cli.form.names import Names, spin_line
from radcorr._cli.form.statements import Statement, items_of
from radcorr._cli.form.unit_matrices import trace_matrices

# An operation gives the new expression, and the number of terms in which an id has matched.
Operation = Callable[[Expression], tuple[Expression, int]]
KEYWORDS = ("identify", "multiply", "trace4", "tracen", "chisholm", "contract", "repeat", "endrepeat")
_OPTIONS = {
    "symmetrize": {"symmetrize": True},
    "nosymmetrize": {"symmetrize": False},
    "contract": {"contract": True},
    "nocontract": {"contract": False},
    "trick": {},  # these two choose between FORM's methods, and never change the value
    "notrick": {},
}
_MOST_PASSES, _FREE_PASSES, _DEEPEST_REPEAT = 2000, 20, 20
_MATCH = Symbol("match_", internal=True)


def _with_matches(expression: Expression, pattern: Expression, option: str) -> tuple[Expression, int]:
    """Each time that the product fits into a term, in powers of the same sign, it becomes _MATCH."""
    terms, fits, places = expression.packed, [], []
    for word in filter(None, pattern.packed.words[0].tolist()):
        step = exponent_of(word) if kind_of(word) <= DOT else 0
        found, exponents = exponents_of(terms.words, word) if step else (terms.words == word, None)
        times = found.sum(axis=1) if exponents is None else np.maximum(exponents // step, 0)
        fits.append(times * (exponents == step) if option == "only" and step else times)
        places.append((found, step))
    counts = np.minimum.reduce(fits).clip(max=1 if option == "once" else None)
    if not counts.any():
        return expression, 0
    lowered = terms.words - sum(found * step for found, step in places) * counts[:, None]
    tensors = np.zeros(lowered.shape, dtype=bool)
    for found in (found for found, step in places if not step):  # an e_ may stand in a term more than once
        tensors |= found & (found.cumsum(axis=1) <= counts[:, None])
    rest = terms.with_words(lowered).without(tensors).words
    marked = np.hstack([(_MATCH.packed.words[0, 0] - 1 + counts)[:, None], rest])
    return Expression(machine.normalised(terms.with_words(marked))), int(np.count_nonzero(counts))


def _highest_power(expression: Expression) -> int:
    words = expression.packed.words
    return int(abs(exponent_of(words[(words != 0) & (kind_of(words) <= DOT)])).max(initial=1))


def _repeated(body: Sequence[Operation], expression: Expression) -> tuple[Expression, int]:
    total, swelling, allowance = 0, 0, current_limits().terms // 50
    for passes in range(_MOST_PASSES):
        before, matches = expression, 0
        for operation in body:
            expression, count = operation(expression)
            matches += count
        if not matches:
            return expression, total
        total, allowance = total + matches, allowance - matches * (passes >= _FREE_PASSES)
        # Powers that multiply from pass to pass would take the machine long before any limit on terms.
        swelling = (swelling + 1) * (2 * (power := _highest_power(expression)) >= 3 * _highest_power(before))
        if (
            allowance < 0
            or expression == before
            or (swelling > 3 and (power > 200 or len(expression) > 1000))
        ):
            break
    raise LimitError("repeat does not end: its rules go on matching what they make")


class Operations:
    def __init__(self, names: Names, unit: Expression, statements: Sequence[Statement]) -> None:
        self._names, self._unit, self._statements = names, unit, statements

    def read(self) -> list[Operation]:
        return self._block(iter(enumerate(self._statements)), 0)

    def _block(self, waiting: Iterator[tuple[int, Statement]], depth: int) -> list[Operation]:
        operations: list[Operation] = []
        for at, statement in waiting:
            with statement.located():
                if statement.keyword == "endrepeat":
                    if not depth:
                        raise InputError("endrepeat has no repeat")
                    return operations
                if statement.keyword == "repeat" and depth < _DEEPEST_REPEAT:
                    operation = functools.partial(_repeated, self._block(waiting, depth + 1))
                elif statement.keyword in ("repeat", "multiply") and depth:
                    raise InputError(f"{statement.keyword} cannot stand in this repeat; move it out")
                else:
                    operation = getattr(self, f"_{statement.keyword}")(statement.text, at)
            operations.append(statement.located()(operation))
        if depth:
            raise InputError("repeat has no endrepeat in its module")
        return operations

    def _identify(self, text: str, _: int) -> Operation:
        head = re.match(r"(?i)(once|only|multi|many)[\s,]+(?=\w)", text)
        option, start = (head[1].lower(), head.end()) if head else ("", 0)
        pattern, equals, value = text[start:].partition("=")
        refusal = InputError(
            "id takes a vector, or a product of symbols, scalar products, components, d_ and e_"
        )
        if not equals:
            raise refusal
        old, new = self._names.value(pattern, start), self._names.value(value, len(text) - len(value))
        if isinstance(old, Vector) and option in ("", "many", "multi"):
            substitute(as_expression(0), {old: new})  # to check the rule even where it does not apply

            def replace_vector(expression: Expression) -> tuple[Expression, int]:
                words = expression.packed.words
                is_found = places_of(words, old.code).any(axis=2) & (
                    (kind_of(words) != DOT) | (exponent_of(words) > 0)
                )
                return substitute(expression, {old: new}, inverse=False), int(is_found.any(axis=1).sum())

            return replace_vector
        is_product = isinstance(old, Expression) and len(old) == 1 and not old.is_number()
        if not is_product or set(re.findall(r"\w+", pattern)) & {
            *self._names.expressions,
            *self._names.stored,
        }:
            raise refusal
        kinds = kind_of(old.packed.words[0]).tolist()
        if not set(kinds) <= {0, SYMBOL, DOT, PAIR, EPSILON}:
            raise refusal
        if not isinstance(new, Expression):
            raise InputError(f"{pattern.strip()[:40]} cannot be replaced by a vector or an index")
        if kinds.count(EPSILON) == 1 and option != "only":
            phase = I * (1 if next(old.terms())[0] > 0 else -1)  # e_ = −iε, in any order of its slots
            old, new = old / phase, new / phase
        elif EPSILON in kinds:
            raise refusal
        if next(old.terms())[0] != 1 or I in old.factors():
            raise refusal

        def replace(expression: Expression) -> tuple[Expression, int]:
            marked, count = _with_matches(expression, old, option)
            return substitute(marked, {_MATCH: new}) if count else expression, count

        is_simple = (
            np.count_nonzero(old.packed.words) == 1 and old.is_scalar() and option in ("", "many", "multi")
        )
        is_repeated = any(statement.keyword == "repeat" for statement in self._statements)
        return (
            (lambda e: (substitute(e, {old: new}, inverse=False), 0))
            if is_simple and not is_repeated
            else replace
        )

    def _multiply(self, text: str, _: int) -> Operation:
        side = re.match(r"(?i)(left|right)(\s*,|\s+(?=[-+]?[\w(]))", text)
        factor = self._names.expression(text[side.end() if side else 0 :], side.end() if side else 0)
        is_left = side and side[1].lower() == "left"
        return lambda expression: (factor * expression if is_left else expression * factor, 0)

    def _line_and_options(
        self, keyword: str, text: str, allowed: Sequence[str]
    ) -> tuple[SpinLine, dict[str, bool]]:
        options, lines = {}, []
        for item in items_of(text):
            if item.lower() in allowed:
                options.update(_OPTIONS[item.lower()])
            else:
                lines.append(item)
        if len(lines) != 1:
            choices = f" and the options {', '.join(allowed)}" if allowed else ""
            raise InputError(f"{keyword} takes one spin line{choices}")
        return spin_line(self._names.value(lines[0])), options

    def _trace4(self, text: str, at: int) -> Operation:
        return self._trace(trace4, at, *self._line_and_options("trace4", text, tuple(_OPTIONS)))

    def _tracen(self, text: str, at: int) -> Operation:
        return self._trace(tracen, at, *self._line_and_options("tracen", text, ()))

    def _trace(
        self, method: Callable[..., Expression], at: int, line: SpinLine, options: dict[str, bool]
    ) -> Operation:
        trace = functools.partial(method, line=line, unit=self._unit, **options)
        following = itertools.takewhile(
            lambda one: one.keyword.startswith("trace"), self._statements[at + 1 : at + 9]
        )
        items = (item for statement in following for item in items_of(statement.text))
        later = [int(item) for item in items if re.fullmatch("[0-9]{1,9}", item) and int(item) != line]
        if self._unit != 4 or has_odd_dimension():  # then the trace of an odd string must be seen, to warn
            later = []

        def traced(expression: Expression) -> tuple[Expression, int]:
            result, passed_over = trace_matrices(expression, line, trace, later)
            if passed_over:
                warnings.warn(
                    f"{self._statements[at].origin}: as in FORM, the trace passes over {passed_over} "
                    f"term{'s' * (passed_over > 1)} with no matrix on the line {line}; "
                    f"write m*gi_({line}) for a mass",
                    RadcorrWarning,
                    stacklevel=2,
                )
            return result, 0

        return traced

    def _chisholm(self, text: str, _: int) -> Operation:
        line, options = self._line_and_options("chisholm", text, ("symmetrize", "nosymmetrize"))
        return lambda expression: (chisholm(expression, line, unit=self._unit, **options), 0)

    def _contract(self, text: str, _: int) -> Operation:
        if text.strip() not in ("", "0"):
            raise InputError("contract takes no argument but 0; it contracts all pairs")
        return lambda expression: (contract_epsilons(expression), 0)

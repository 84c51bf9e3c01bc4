"""Bracket and AntiBracket: which factors stand outside."""

from typing import Any, NamedTuple

from coding.algebra import Dot, Epsilon, Expression, I, Metric, String, Symbol, Vector, add_all
from coding.errors import InputError
from radcorr._cli.form.names import Names
from radcorr._cli.form.statements import items_of

_FUNCTIONS = {"e_": Epsilon, "d_": Metric, **dict.fromkeys(("g_", "gi_", "g5_", "g6_", "g7_"), String)}


def _collected(expression: Expression, *outside: Any) -> dict[Expression, Expression]:
    """`collect`, with FORM's e_ = −iε in the products."""
    groups = {}
    for key, inside in expression.collect(*outside).items():
        sign, factors = next(key.terms())  # the sign is from the order of the slots
        phase = sign * I ** sum(power for factor, power in factors if isinstance(factor, Epsilon))
        groups[key / phase] = inside * phase
    return groups


def _by_i(expression: Expression) -> dict[Expression, Expression]:
    """The coefficients of 1 and of i_, which does not count the i in an e_."""
    parts: dict[Expression, list[Expression]] = {}
    for tensors, rest in _collected(expression, Epsilon).items():
        for unit, part in rest.collect(I).items():
            parts.setdefault(unit, []).append(tensors * part)
    return {unit: add_all(terms) for unit, terms in parts.items()}


class Bracket(NamedTuple):
    chosen: tuple[Any, ...]  # symbols, vectors, scalar products and classes of factors
    is_anti: bool

    def _is_chosen(self, factor: Any) -> bool:
        slots = getattr(factor, "slots", ())
        return any(
            isinstance(factor, one) if isinstance(one, type) else one in (factor, *slots)
            for one in self.chosen
        )

    def groups(self, expression: Expression) -> dict[Expression, Expression]:
        """Each product outside with the sum inside, by name; the sum with nothing outside is last."""
        factors = expression.factors()
        outside = [f for f in factors if not isinstance(f, String) and self._is_chosen(f) != self.is_anti]
        outside = [f for f in outside if f != I]
        if any(self._is_chosen(f) for f in factors if isinstance(f, String)) != self.is_anti:
            outside.append(String)
        groups = _collected(expression, *outside)
        if self._is_chosen(I) != self.is_anti:
            groups = {
                key * unit: part for key, inside in groups.items() for unit, part in _by_i(inside).items()
            }
        return dict(sorted(groups.items(), key=lambda group: (group[0] == 1, group[0].form())))


def read_bracket(text: str, names: Names, is_anti: bool) -> Bracket:
    chosen: list[Any] = []
    for item in items_of(text.lstrip("+- ")):
        if item.lower() in _FUNCTIONS:
            chosen.append(_FUNCTIONS[item.lower()])
        elif not names.is_function(item):
            value = names.value(item)
            factor = (
                value.factors()[0] if isinstance(value, Expression) and len(value.factors()) == 1 else value
            )
            if not isinstance(factor, Symbol | Vector | Dot) or item in names.expressions:
                raise InputError(
                    f"a bracket takes symbols, vectors, scalar products and functions, not {item[:30]}"
                )
            chosen.append(factor)
    return Bracket(tuple(chosen), is_anti)

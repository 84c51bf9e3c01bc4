"""Bracket and AntiBracket: which factors stand outside."""

from typing import Any, NamedTuple

from coding.algebra import Dot, Epsilon, Expression, I, Metric, String, Symbol, Vector
from coding.errors import InputError
from radcorr._cli.form.names import Names
from radcorr._cli.form.statements import items_of

_FUNCTIONS = {"e_": Epsilon, "d_": Metric, **dict.fromkeys(("g_", "gi_", "g5_", "g6_", "g7_"), String)}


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
        outside = [f for f in outside if f != I or not self.is_anti]
        if any(self._is_chosen(f) for f in factors if isinstance(f, String)) != self.is_anti:
            outside.append(String)
        groups = {}
        for key, inside in expression.collect(*outside).items():
            phase = I ** sum(power for f, power in next(key.terms())[1] if isinstance(f, Epsilon))  # ε = i e_
            phase *= next(key.terms())[0]  # a sign from the order of the slots
            groups[key / phase] = inside * phase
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

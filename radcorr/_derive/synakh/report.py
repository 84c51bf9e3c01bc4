"""A derived template for `radcorr derive`: as a listing, as JSON or in Synakh's octal words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from coding.algebra import Expression, Symbol
from coding.algebra.octal import word_text
from coding.algebra.template import Template
from coding.errors import InputError
from radcorr._derive.listing import ListedTerm, Listing, crossing
from radcorr._derive.synakh import codes
from radcorr._derive.synakh.derivation import derive_template
from radcorr._derive.synakh.diagrams import INTERFERENCES
from radcorr._derive.synakh.invariants import M2, M, m, m2
from radcorr._model.process import Process

_NAMES = {"born": "S0", "box": "S1", "vertex": "S2"}
_INVARIANTS = "xi = -t = -(p1 - p2)^2, eta = (p1 + p3)^2 - 2 m^2 - 2 M^2, u = (p1 - p4)^2; metric (+,-,-,-)"
_ONE_DIAGRAM = {
    "born": "|M|^2 = 4 e^4 S0 / t^2, averaged over initial spins",
    "box": "box = (alpha / 2 pi) t Re S1 / S0",
    "vertex": "vertex = 2 Re S2 / S0",
}
_TWO_DIAGRAMS = {
    "born": "|M|^2 = 4 e^4 B, averaged over initial spins",
    "box": "box = (alpha / 2 pi) Re sum (S1 / t + S1x / u) / B",
    "vertex": "vertex = 2 Re sum (S2 / t^2 + S2x / (t u)) / B",
}
_BOTH_CROSSINGS = "B = sum (S0 / t^2 + S0x / (t u)); sums run over both crossings"


@dataclass(frozen=True)
class TemplateListing(Listing):
    """Its sums were collected in Synakh's templates, where each monomial has a word."""

    templates: Mapping[str, Template] = field(default_factory=dict)

    def octal(self) -> Iterator[str]:
        yield from (f"# {line}" for line in self.heading)
        for name, template in self.templates.items():
            yield f"# {name}: word, coefficient, monomial"
            for monomial, coefficient in zip(template.monomials, template.coefficients, strict=True):
                yield f"{_word(monomial)}  {coefficient!s:>5}  {_with_masses(monomial)}"

    def terms(self) -> list[dict[str, Any]]:
        return [
            {
                "sum": name,
                "word": _word(monomial),
                "coefficient": str(coefficient),
                "factors": [
                    [str(factor), power]
                    for _, factors in _with_masses(monomial).terms()
                    for factor, power in factors
                ],
            }
            for name, template in self.templates.items()
            for monomial, coefficient in template.nonzero()
        ]

    def content(self) -> dict[str, Any]:
        return super().content() | {"template_size": sum(map(len, self.templates.values()))}


def listing(process: Process, part: str) -> TemplateListing:
    """Of four leptons. Two Born diagrams add the sum with their interference, whose name ends in x."""
    if part == "weak":
        raise InputError("the Z is derived for each set of helicities; give them, as in --helicities RLRL")
    kinds = zip(("", "x"), INTERFERENCES[: len(process.channels)], strict=False)
    templates = {_NAMES[part] + suffix: derive_template(part, kind) for suffix, kind in kinds}
    return TemplateListing(
        process,
        part,
        _ONE_DIAGRAM[part] if len(templates) == 1 else f"{_TWO_DIAGRAMS[part]}; {_BOTH_CROSSINGS}",
        [crossing(process, lines) for lines in process.channels],
        ("m", "M", "xi", "eta"),
        {name: _by_function(template) for name, template in templates.items()},
        conventions=[_INVARIANTS],
        notes=[
            f"{name}: a template of {len(t)}, with {len(t.expression())} non-zero"
            for name, t in templates.items()
        ],
        templates=templates,
    )


def _with_masses(expression: Expression) -> Expression:
    return expression.substitute({m2: m**2, M2: M**2})


def _word(monomial: Expression) -> str:
    return word_text(codes.RESULT_CODE.encode(monomial), order=False)


def _by_function(template: Template) -> list[ListedTerm]:
    """In the order of the codes."""
    expression = _with_masses(template.expression())
    groups = expression.collect(*map(Symbol, codes.FUNCTIONS))
    rows = [
        ListedTerm(name, code.latex, groups[Symbol(name)])
        for name, code in codes.FUNCTIONS.items()
        if Symbol(name) in groups
    ]
    return rows or [ListedTerm("1", "", expression)]


def symbol_codes() -> list[dict[str, str]]:
    """Each symbol with its octal code and its place in a result's word, aaa0 bbcc cccc."""
    places = {
        "a": codes.INVARIANTS,
        "b": codes.BOXES,
        "c": codes.TRIANGLES | codes.MASSES | codes.FORM_FACTORS,
    }
    return [
        {
            "place": place,
            "code": f"{code.octal:0{1 if place == 'a' else 2}o}",
            "symbol": str(_with_masses(Symbol(name))),
            "meaning": code.meaning,
        }
        for place, group in places.items()
        for name, code in group.items()
    ]

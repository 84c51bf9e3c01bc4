"""A derived template for `radcorr derive`: as a listing, as JSON or in Synakh's octal words."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from coding.algebra import Expression, Symbol
from coding.algebra.octal import word_text
from coding.algebra.template import Template
from radcorr._derive.listing import Listing, Row
from radcorr._derive.synakh import codes
from radcorr._derive.synakh.derivation import derive_template
from radcorr._derive.synakh.diagrams import INTERFERENCES
from radcorr._derive.synakh.invariants import M2, M, m, m2
from radcorr._model.process import Process

_NAMES = {"born": "S0", "box": "S1", "vertex": "S2"}
_LEGS = ("in1", "in2", "out1", "out2")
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


@dataclass(frozen=True)
class Report:
    """One part of one process: Synakh's sums, and the crossing that turns them into that process."""

    process: Process
    part: str

    @functools.cached_property
    def templates(self) -> dict[str, Template]:
        """By name. Two Born diagrams add the sum with their interference, whose name ends in x."""
        kinds = zip(("", "x"), INTERFERENCES[: len(self.process.channels)], strict=False)
        return {_NAMES[self.part] + suffix: derive_template(self.part, kind) for suffix, kind in kinds}

    @property
    def crossings(self) -> list[dict[str, str]]:
        """For each Born diagram, Synakh's momenta and masses in terms of this process."""
        particles = self.process.particles
        return [
            {
                f"p{n}": "-" * (particles[leg].charge > 0) + _LEGS[leg]
                for n, leg in enumerate((*first, *second), 1)
            }
            | {"m": f"m_{particles[first.start].flavour}", "M": f"m_{particles[second.start].flavour}"}
            for first, second in self.process.channels
        ]

    @property
    def formula(self) -> str:
        if len(self.templates) == 1:
            return _ONE_DIAGRAM[self.part]
        return _TWO_DIAGRAMS[self.part] + "; B = sum (S0 / t^2 + S0x / (t u)); sums run over both crossings"

    @property
    def listing(self) -> Listing:
        heading = [f"{self.process}: {self.formula}", _INVARIANTS]
        for crossing in self.crossings:
            heading.append("crossing: " + ", ".join(f"{name} = {value}" for name, value in crossing.items()))
        for name, template in self.templates.items():
            heading.append(
                f"{name}: a template of {len(template)}, with {len(template.expression())} non-zero"
            )
        sums = {name: _by_function(template) for name, template in self.templates.items()}
        return Listing(heading, ("m", "M", "xi", "eta"), sums)

    def octal(self) -> Iterator[str]:
        yield from (f"# {line}" for line in self.listing.heading)
        for name, template in self.templates.items():
            yield f"# {name}: word, coefficient, monomial"
            for monomial, coefficient in zip(template.monomials, template.coefficients, strict=True):
                yield f"{_word(monomial)}  {coefficient!s:>5}  {_with_masses(monomial)}"

    def content(self) -> dict[str, Any]:
        """For JSON. The counts cover all sums."""
        terms = [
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
        return {
            "process": str(self.process),
            "part": self.part,
            "formula": self.formula,
            "crossings": self.crossings,
            "template_size": sum(map(len, self.templates.values())),
            "nonzero_terms": len(terms),
            "terms": terms,
        }


def _with_masses(expression: Expression) -> Expression:
    return expression.substitute({m2: m**2, M2: M**2})


def _word(monomial: Expression) -> str:
    return word_text(codes.RESULT_CODE.encode(monomial), order=False)


def _by_function(template: Template) -> list[Row]:
    """In the order of the codes."""
    expression = _with_masses(template.expression())
    groups = expression.collect(*map(Symbol, codes.FUNCTIONS))
    rows = [
        Row(name, code.latex, groups[Symbol(name)])
        for name, code in codes.FUNCTIONS.items()
        if Symbol(name) in groups
    ]
    return rows or [Row("", "", expression)]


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

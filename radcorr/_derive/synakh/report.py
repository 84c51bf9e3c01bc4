"""A derived template as text, LaTeX, FORM, JSON or Synakh's octal words."""

import functools
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from coding.algebra import Expression, Symbol
from coding.algebra.octal import word_text
from coding.algebra.template import Template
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

    def _heading(self, mark: str) -> Iterator[str]:
        yield f"{mark} {self.process}: {self.formula}"
        yield f"{mark} {_INVARIANTS}"
        for crossing in self.crossings:
            yield f"{mark} crossing: " + ", ".join(f"{name} = {value}" for name, value in crossing.items())
        for name, template in self.templates.items():
            yield f"{mark} {name}: a template of {len(template)}, with {len(template.expression())} non-zero"

    def text(self) -> Iterator[str]:
        yield from self._heading("#")
        for name, template in self.templates.items():
            yield f"{name} ="
            for function, coefficient in _by_function(template):
                yield from _wrapped(f"+ {function} * ({coefficient})" if function else str(coefficient))

    def form(self) -> Iterator[str]:
        yield from self._heading("*")
        functions = {name for template in self.templates.values() for name, _ in _by_function(template)}
        symbols = ["m", "M", "xi", "eta", *(name for name in codes.FUNCTIONS if name in functions)]
        yield f"Symbols {','.join(symbols)};"
        for name, template in self.templates.items():
            yield f"Local {name} ="
            for function, coefficient in _by_function(template):
                yield from _wrapped(f"+ {function or 1} * ({coefficient.form()})")
            yield "    ;"

    def latex(self) -> Iterator[str]:
        yield from self._heading("%")
        for name, template in self.templates.items():
            yield rf"\begin{{align*}}{chr(10)}S_{name[1]}{'^{x}' * name.endswith('x')} ={{}}"
            rows = []
            for function, coefficient in _by_function(template):
                head = f"+ {codes.FUNCTIONS[function].latex}" if function else ""
                terms = coefficient.latex().replace(" - ", "\n- ").replace(" + ", "\n+ ").split("\n")
                lines = [" ".join(terms[start : start + 6]) for start in range(0, len(terms), 6)]
                rows.append(rf"  & {head} \bigl(" + " \\\\\n  & \\qquad ".join(lines) + r"\bigr)")
            yield " \\\\\n".join(rows)
            yield r"\end{align*}"

    def octal(self) -> Iterator[str]:
        yield from self._heading("#")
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


def _by_function(template: Template) -> list[tuple[str, Expression]]:
    """In the order of the codes; the Born term has the one function ""."""
    expression = _with_masses(template.expression())
    groups = expression.collect(*map(Symbol, codes.FUNCTIONS))
    return [(name, groups[Symbol(name)]) for name in codes.FUNCTIONS if Symbol(name) in groups] or [
        ("", expression)
    ]


def _wrapped(line: str) -> list[str]:
    return textwrap.wrap(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False)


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

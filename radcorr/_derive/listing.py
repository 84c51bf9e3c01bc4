"""Derived sums as text, LaTeX or FORM: each a list of functions with their coefficients."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from coding.algebra import Expression
from radcorr._model.process import Line, Process, crossing_signs
from radcorr._rational.functions import RationalFunction

LEGS = ("in1", "in2", "out1", "out2")


class ListedTerm(NamedTuple):
    """function × polynomial / Π divisor^power. A sum without functions has the one function "1"."""

    function: str
    latex: str
    polynomial: Expression
    divisors: Sequence[tuple[Expression, int]] = ()

    @staticmethod
    def of(function: str, latex: str, coefficient: RationalFunction) -> "ListedTerm":
        """With the coefficient's denominator in factors."""
        field, (constant, factors) = coefficient.field, coefficient.denominator.factor()
        unit = field.one.numerator
        divisors = [(field.quotient(factor, unit).expression(), int(power)) for factor, power in factors]
        polynomial = field.quotient(coefficient.numerator, unit * constant).expression()
        return ListedTerm(function, latex, polynomial, sorted(divisors, key=str))

    @property
    def functions(self) -> list[str]:
        """`function` may be a product, written with *."""
        return self.function.split("*") if self.function != "1" else []

    @property
    def weight(self) -> str:
        """The function over the divisors, as text and for FORM."""
        below = (
            " / " + _bracketed(divisor, str(divisor)) + f"^{power}" * (power > 1)
            for divisor, power in self.divisors
        )
        return self.function + "".join(below)

    @property
    def latex_weight(self) -> str:
        below = " ".join(
            _bracketed(divisor, divisor.latex()) + f"^{{{n}}}" * (n > 1) for divisor, n in self.divisors
        )
        return rf"\frac{{{self.latex or 1}}}{{{below}}}" if below else self.latex


def crossing(process: Process, lines: tuple[Line, Line]) -> dict[str, str]:
    """Synakh's momenta and masses in terms of a process, where his two lines are these."""
    signs = crossing_signs(lines)
    momenta = {f"p{n}": "-" * (signs[leg] < 0) + LEGS[leg] for n, leg in enumerate(lines[0] + lines[1], 1)}
    return momenta | {
        "m": f"m_{process.flavours[lines[0].start]}",
        "M": f"m_{process.flavours[lines[1].start]}",
    }


@dataclass(frozen=True)
class Listing:
    """One part of a process. The sums are named S0, S1, ..., perhaps with a letter after the digit."""

    process: Process
    part: str
    formula: str
    crossings: Sequence[Mapping[str, str]]  # what the variables stand for; with helicities, one for each sum
    variables: Sequence[str]
    sums: Mapping[str, Sequence[ListedTerm]]
    conventions: Sequence[str] = ()  # the heading has these before the crossings, and the notes after them
    notes: Sequence[str] = ()
    helicities: str = ""

    @property
    def heading(self) -> Iterator[str]:
        yield f"{self.process}{self.helicities and ', helicities '}{self.helicities}: {self.formula}"
        yield from self.conventions
        labels = self.sums if self.helicities else ["crossing"] * len(self.crossings)
        for label, meanings in zip(labels, self.crossings, strict=True):
            yield f"{label}: " + ", ".join(f"{name} = {value}" for name, value in meanings.items())
        yield from self.notes

    def terms(self) -> list[dict[str, Any]]:
        return [
            {
                "sum": name,
                "coefficient": str(coefficient),
                "factors": [[str(factor), power] for factor, power in factors]
                + [[str(divisor), -power] for divisor, power in row.divisors]
                + [[function, 1] for function in row.functions],
            }
            for name, rows in self.sums.items()
            for row in rows
            for coefficient, factors in row.polynomial.terms()
        ]

    def content(self) -> dict[str, Any]:
        """For JSON. The counts cover all sums; with no template laid out, both are those of the terms."""
        terms = self.terms()
        return {
            "process": str(self.process),
            "part": self.part,
            **({"helicities": self.helicities} if self.helicities else {}),
            "formula": self.formula,
            "crossings": self.crossings,
            "template_size": len(terms),
            "nonzero_terms": len(terms),
            "terms": terms,
        }

    def text(self) -> Iterator[str]:
        yield from (f"# {line}" for line in self.heading)
        for name, rows in self.sums.items():
            yield f"{name} ="
            for row in rows:
                yield from _wrapped(
                    str(row.polynomial) if row.weight == "1" else f"+ {row.weight} * ({row.polynomial})"
                )

    def form(self) -> Iterator[str]:
        yield from (f"* {line}" for line in self.heading)
        functions = dict.fromkeys(
            name for rows in self.sums.values() for row in rows for name in row.functions
        )
        yield f"Symbols {','.join([*self.variables, *functions])};"
        for name, rows in self.sums.items():
            yield f"Local {name} ="
            for row in rows:
                yield from _wrapped(f"+ {row.weight} * ({row.polynomial.form()})")
            yield "    ;"

    def latex(self) -> Iterator[str]:
        yield from (f"% {line}" for line in self.heading)
        for name, rows in self.sums.items():
            yield rf"\begin{{align*}}{chr(10)}S_{name[1]}{f'^{{{name[2:]}}}' * (len(name) > 2)} ={{}}"
            yield " \\\\\n".join(map(_latex_row, rows))
            yield r"\end{align*}"


def _bracketed(divisor: Expression, written: str) -> str:
    return f"({written})" if len(divisor) > 1 else written


def _latex_row(row: ListedTerm) -> str:
    head = f"+ {row.latex_weight}" if row.latex_weight else ""
    terms = row.polynomial.latex().replace(" - ", "\n- ").replace(" + ", "\n+ ").split("\n")
    lines = [" ".join(terms[start : start + 6]) for start in range(0, len(terms), 6)]
    return rf"  & {head} \bigl(" + " \\\\\n  & \\qquad ".join(lines) + r"\bigr)"


def _wrapped(line: str) -> list[str]:
    return textwrap.wrap(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False)

"""What Format chooses: the language of the output, and its width."""

import re
import warnings
from collections.abc import Iterable
from decimal import Context
from typing import Any, NamedTuple

from coding.algebra import printing
from coding.algebra.printing import Style
from coding.errors import InputError, RadcorrWarning
from radcorr._cli.form.spelling import as_identifiers, as_latex, as_written
from radcorr._cli.form.statements import items_of

_FORTRANS = ("fortran", "doublefortran", "dfortran", "pfortran", "quadruplefortran", "qfortran", "fortran90")
_MATHEMATICA_HEADS = {"i_": "I", "d_": "Metric", "e_": "Eps", "g_": "DiracString", "gi_": "DiracString"}


class Format(NamedTuple):
    language: str = "form"  # or text, latex, c, mathematica, maple, or one of _FORTRANS
    columns: int = 79
    digits: int = 0  # of floating-point coefficients; 0 for exact ones
    spaces: bool = True
    kind: str = ""  # what ends each constant of Fortran 90, such as .0_dp

    @property
    def is_fortran(self) -> bool:
        return self.language in _FORTRANS

    @property
    def style(self) -> Style:
        if self.language in ("text", "latex") or (self.language == "form" and not self.digits):
            return {"form": printing.FORM, "text": printing.TEXT, "latex": printing.LATEX}[self.language]
        return printing.FORM._replace(power=self._power, quotient=self._number)

    def _power(self, factor: Any, power: int) -> str:
        base = printing.FORM.power(factor, 1)
        if self.language == "mathematica":  # where _ is a pattern, and ^ binds before the dot
            base = (
                re.sub(r"g5_\((\w+)\)", r"g_(\1,5_)", base)
                .replace("5_", "Gamma5")
                .replace("(", "[")
                .replace(")", "]")
            )
            base = re.sub(
                r"\w+_", lambda head: _MATHEMATICA_HEADS[head[0]], f"({base})" if "." in base else base
            )
        elif self.language != "form":
            base = base.replace(".", "_")
        if power == 1 or self.language == "c":
            return base if power == 1 else f"pow({base},{power})"
        exponent = f"({power})" if power < 0 and self.language != "form" else power
        return f"{base}{'**' if self.is_fortran else '^'}{exponent}"

    def _number(self, top: str, bottom: str = "1") -> str:
        """No integer division, and no constant in single precision."""
        mark = ("Q" if self.language.startswith("q") else "D") if self.is_fortran else "E"
        if self.digits:
            value = f"{Context(prec=self.digits).divide(int(top), int(bottom)):.{self.digits - 1}E}"
            if "_" in self.kind:
                return value + self.kind[self.kind.index("_") :]
            return value.replace("E", "*^" if self.language == "mathematica" else mark)
        suffix = self.kind or (f".{mark}0" if self.is_fortran else "." * (self.language == "c"))
        return top + suffix + (f"/{bottom}{suffix}" if bottom != "1" else "")

    def spelled(self, text: str) -> str:
        """With the names in square brackets as this language can have them."""
        if "Zq" not in text:
            return text
        return {"form": as_written, "text": as_written, "latex": as_latex}.get(self.language, as_identifiers)(
            text
        )

    def check_names(self, names: Iterable[str]) -> None:
        """Warn of two names that the language takes for one."""
        seen: dict[str, str] = {}
        for name in names:
            if (
                other := seen.setdefault(
                    self.spelled(name).lower() if self.is_fortran else self.spelled(name), name
                )
            ) != name:
                message = as_written(
                    f"{other} and {name} are one name in {self.language}; rename one of them"
                )
                warnings.warn(message, RadcorrWarning, stacklevel=2)


def read_format(text: str, old: Format) -> Format:
    if kind := re.fullmatch(r"(?i)fortran90[\s,]+(\.\w*)\s*", text):
        return old._replace(language="fortran90", kind=kind[1])
    word, *rest = items_of(text.lower()) or ["normal"]
    if re.fullmatch("[0-9]{1,9}", word):
        return old._replace(columns=max(int(word), 39))
    if word == "float" and re.fullmatch("[1-9][0-9]{0,2}|", "".join(rest)):
        return old._replace(digits=int("".join(rest) or 10))
    if word in ("c", "mathematica", "maple", *_FORTRANS):
        return old._replace(language=word, kind="")
    changes: dict[str, Any] = {
        "normal": {"language": "form", "kind": ""},
        "rational": {"digits": 0},
        "allfloat": {},
    }
    changes |= {"spaces": {"spaces": True}, "nospaces": {"spaces": False}, **{f"o{n}": {} for n in range(5)}}
    if word not in changes:
        raise InputError(
            f"Format takes a width, C, Fortran, Fortran90, Mathematica, Maple or float, not {word[:30]}"
        )
    return old._replace(**changes[word])

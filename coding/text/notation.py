"""How names, powers, quotients and sums are written, in text and LaTeX, for codewords and trees alike."""

import re
import unicodedata
from collections.abc import Sequence

_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i|rho|[sS]igma|tau"
    "|[uU]psilon|[pP]hi|chi|[pP]si|[oO]mega"
)


def call(name: str, *arguments: object) -> str:
    return f"{name}({','.join(map(str, arguments))})"


def raised(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{power}"


def quotient(top: str, *below: str) -> str:
    """Any sum among them has its brackets already."""
    return f"{top}/({'*'.join(below)})" if below[1:] else f"{top}/{below[0]}" if below else top


def joined(parts: Sequence[str], gap: str = " ") -> str:
    """A sum of products, each of which may start with a minus sign."""
    rest = (f"{gap}- {part[1:]}" if part[0] == "-" else f"{gap}+ {part}" for part in parts[1:])
    return parts[0] + "".join(rest) if parts else "0"


def latex_quotient(top: str, *below: str) -> str:
    return rf"\frac{{{top}}}{{{' '.join(below)}}}" if below else top


def latex_group(text: str) -> str:
    return rf"\left({text}\right)"


def latex_dot(left: str, right: str) -> str:
    return rf"({left} \cdot {right})"


def _spelled(text: str) -> str:
    """μ as mu and Γ as Gamma, since pdfLaTeX has no Greek letters in its input."""
    name = unicodedata.name(unicodedata.normalize("NFKC", text)[0], "") if len(text) == 1 else ""
    if not name.startswith("GREEK"):
        return text
    word = name.split()[-1].lower().replace("lamda", "lambda")
    return word.capitalize() if text.isupper() else word


def latex_name(name: str) -> str:
    """mu1 is μ₁ and m_e has its subscript; a longer word is set as one, and never as a command."""

    def word(text: str) -> str:
        if _GREEK.fullmatch(spelled := _spelled(text)):
            return "\\" + spelled
        return text if len(text) == 1 or text.isdigit() else r"\mathrm{" + text.replace("_", r"\_") + "}"

    stem, _, subscript = name.partition("_")
    if not subscript:
        stem = name.rstrip("0123456789")
        subscript = name[len(stem) :]
    return word(stem) + (f"_{{{word(subscript)}}}" if subscript else "")

"""The words on a plot. Units stand in square brackets, after the quantity's symbol."""

import re

_SYMBOLS = {"tau": "τ", "mu": "μ", "gamma": "γ", "+": "⁺", "-": "⁻", ">": "→"}


def label(text: str) -> str:
    """Users' text, made safe to draw: never read as mathtext, and never dropped from a legend."""
    shown = "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")
    return "\u200b" + shown if shown.startswith("_") else shown


def process_label(process: object) -> str:
    """ "e- mu- > e- mu-" as "e⁻ μ⁻ → e⁻ μ⁻"."""
    return label(
        re.sub(r"(?<![A-Za-z])(?:tau|mu|gamma)\b|[-+>]", lambda name: _SYMBOLS[name[0]], str(process))
    )


def outgoing_subscripts(process: object) -> tuple[str, str]:
    """Mathtext for the two outgoing particles, as short as tells them apart: e and μ, or e⁻ and e⁺."""
    names = str(process).split()[-2:]
    stems = [name.rstrip("+-") for name in names]
    first, second = (
        ("\\" + stem if len(stem) > 1 else stem)
        + ("" if stems[0] != stems[1] else f"_{n}" if names[0] == names[1] else f"^{name[-1]}")
        for n, (name, stem) in enumerate(zip(names, stems, strict=True), start=1)
    )
    return first, second


def with_unit(symbol: str, unit: str) -> str:
    """An axis's title; `symbol` is mathtext without its dollar signs."""
    return f"${symbol}$" + (f" [{unit.replace('^2', '²')}]" if unit else "")

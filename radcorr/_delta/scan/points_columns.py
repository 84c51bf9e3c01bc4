"""Which columns of a points file give the point, and which are only carried through."""

import difflib
import warnings
from collections.abc import Collection, Sequence

from coding.errors import InputError, RadcorrWarning
from radcorr._core.units import ENERGY
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.quantities import ROW_CHOICES, UNITS, Axes, flag, heading
from radcorr._io.headings import Field, plain
from radcorr._io.table import Row, Table

KINDS = {**ENERGIES, **POINTS, "soft_cut": ENERGY}
_ALIASES = {
    "sqrt_s": ("e_cm", "cm_energy"),
    "beam_energy": ("e_beam",),
    "theta": ("theta_cm",),
    "recoil_energy": ("energy_lab_2",),
}
FIELDS = {name: Field(KINDS.get(name), (name, *_ALIASES.get(name, ()))) for name in [*KINDS, *ROW_CHOICES]}
_OURS = {"process", "soft_frame", "valid", "problem", "provenance"}
_OURS |= {heading(name) + ending for name in UNITS for ending in ("", "_text")}


def fields_in_use(use: str | None) -> dict[str, Field]:
    """All the fields, or those that --use lists as NAME or NAME=HEADING."""
    if use is None:
        return FIELDS
    fields = {}
    for item in use.split(","):
        word, _, title = item.partition("=")
        name = word.strip().lower().replace("-", "_")
        if name not in FIELDS:
            raise InputError(f"--use: unknown quantity {word!r:.40}; choose from {', '.join(FIELDS)}")
        fields[name] = FIELDS[name]._replace(aliases=(title,)) if title.strip() else FIELDS[name]
    return fields


def _one_of(names: Sequence[str], what: str, table: Table, options: Collection[str]) -> str | None:
    """The one of `names` that a column or an option gives."""
    columns = [(position, found.name) for position, found in table.known if found.name in names]
    given = [name for name in options if name in names]
    if len(columns) + len(given) > 1:
        places = [f"column {table.headings[position]!r}" for position, _ in columns] + list(map(flag, given))
        cause = (
            f"{what} is given by {' and by '.join(places)}; keep one, or list the columns to read in --use"
        )
        raise table.error(table.heading_line, cause)
    return next(iter([name for _, name in columns] + given), None)


def find_axes(table: Table, options: Collection[str], required: Collection[str]) -> Axes:
    """Check that each quantity is given once. `options` are those on the command line."""
    for name in set(required) - {found.name for _, found in table.known}:
        raise table.error(table.heading_line, f"no column gives {name}, which --use asks for")
    for name in ("soft_cut", *ROW_CHOICES):
        _one_of([name], name, table, options)
    chosen = []
    for names, what in ((list(ENERGIES), "the energy"), (list(POINTS), "the point")):
        if (one := _one_of(names, what, table, options)) is None:
            cause = f"no column gives {what}; name one of them {' or '.join(names)}, or add such an option"
            raise table.error(table.heading_line, cause)
        chosen.append(one)
    return Axes(*chosen)


def carried_columns(table: Table, first_rows: Sequence[Row]) -> dict[str, int]:
    """The positions of the other columns, by names that clash with none of the output."""
    read = dict(table.known)
    unread = [
        name for name in ("soft_cut", "soft_frame") if name not in {found.name for found in read.values()}
    ]
    carried: dict[str, int] = {}
    for position, title in enumerate(table.headings):
        if position in read or not (title or any(row.cells[position] for row in first_rows)):
            continue
        for close in difflib.get_close_matches(plain(title)[:10], unread, n=1, cutoff=0.75):
            message = f"{table.name}: column {title!r:.40} is carried as text, and does not set {close}"
            warnings.warn(message, RadcorrWarning, stacklevel=2)
        name = title or f"column_{position + 1}"
        while name in _OURS or name in carried:
            name = f"input_{name}" if name in _OURS else f"{name}_{position + 1}"
        carried[name] = position
    return carried

"""Which columns of a points file give the point, and which are only carried through."""

import dataclasses
import difflib
from collections.abc import Collection, Sequence

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._core.units import ENERGY
from radcorr._delta.options import CUTS, Options
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.other_variables import CONVERSIONS
from radcorr._delta.scan.quantities import ROW_CHOICES, ROW_NUMBERS, UNITS, Axes, flag, heading
from radcorr._io.headings import TableField, plain, recognise
from radcorr._io.table import Row, Table

KINDS = {**ENERGIES, **POINTS, "soft_cut": ENERGY, **ROW_NUMBERS}
del KINDS["Q2"]  # a file's Q² is among the conversions
_ALIASES = {
    "sqrt_s": ("e_cm", "e_cms", "cm_energy", "root_s"),
    "beam_energy": ("e_beam",),
    "theta": ("theta_cm",),
    "polarisation_1": ("polarization_1",),
    "polarisation_2": ("polarization_2",),
    "recoil_energy": ("energy_lab_2",),
}
FIELDS = {
    name: TableField(KINDS.get(name), (name, *_ALIASES.get(name, ()))) for name in [*KINDS, *ROW_CHOICES]
}
FIELDS |= {name: conversion.field for name, conversion in CONVERSIONS.items()}
_SETTINGS = [field.name for holder in (Options, Constants) for field in dataclasses.fields(holder)]
_SETTINGS += [f"transverse_{beam}_{axis}" for beam in "12" for axis in "xy"]
_OF_THE_WHOLE_SCAN = {
    name: TableField(None) for name in [*_SETTINGS, "alpha"] if name not in {*FIELDS, "invalid"}
}
_OURS = {"process", "soft_frame", "valid", "problem", "provenance"}
_OURS |= {heading(name) + ending for name in UNITS for ending in ("", "_text")}


def fields_in_use(use: str | None) -> dict[str, TableField]:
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


def quantity_of(field: str) -> str:
    """The argument of `delta` that a field gives."""
    return CONVERSIONS[field].gives if field in CONVERSIONS else field


def _one_of(names: Sequence[str], what: str, table: Table, options: Collection[str]) -> str | None:
    """The one of `names` that a column or an option gives. Another variable serves only if none does."""
    given = [name for name in options if name in names]
    if given or table.names.intersection(names):
        spare = [name for name in CONVERSIONS if quantity_of(name) in names]
        for title in [table.headings[at] for at, found in table.known if given and found.name in spare]:
            table.warn(f"column {title!r:.40} is carried as text, since {flag(given[0])} gives {what}")
        table.ignore(spare)
    columns = [(n, quantity_of(found.name)) for n, found in table.known if quantity_of(found.name) in names]
    if len(columns) + len(given) > 1:
        places = [f"column {table.headings[position]!r}" for position, _ in columns] + list(map(flag, given))
        cause = (
            f"{what} is given by {' and by '.join(places)}; keep one, or list the columns to read in --use"
        )
        raise table.error(table.heading_line, cause)
    return next(iter([name for _, name in columns] + given), None)


def find_axes(table: Table, options: Collection[str], required: Collection[str]) -> Axes:
    """Check that each quantity is given once. `options` are those on the command line."""
    for name in set(required) - table.names:
        raise table.error(table.heading_line, f"no column gives {name}, which --use asks for")
    _one_of(list(CUTS), "the cut", table, options)
    for name in (*ROW_NUMBERS, *ROW_CHOICES):
        _one_of([name], name, table, options)
    chosen = []
    for names, what in ((list(ENERGIES), "the energy"), (list(POINTS), "the point")):
        if (one := _one_of(names, what, table, options)) is None:
            cause = f"no column gives {what}; name one of them {' or '.join(names)}, or add such an option"
            raise table.error(table.heading_line, cause)
        chosen.append(one)
    return Axes(*chosen)


def warn_of_settings(table: Table) -> None:
    """A column such as `process` or `m_mu` looks as if it changed its row."""
    if titles := [f"{title!r:.40}" for title in table.headings if recognise(title, _OF_THE_WHOLE_SCAN)]:
        which = f"columns {', '.join(titles)} are" if titles[1:] else f"column {titles[0]} is"
        table.warn(
            f"{which} carried as text and set{'' if titles[1:] else 's'} nothing; "
            "give the process, its options and --constant on the command line"
        )


def carried_columns(table: Table, first_rows: Sequence[Row]) -> dict[str, int]:
    """The positions of the other columns, by names that clash with none of the output."""
    read = dict(table.known)
    unread = [name for name in ("soft_cut", "soft_frame") if name not in table.names]
    carried: dict[str, int] = {}
    for position, title in enumerate(table.headings):
        if position in read and read[position].name in ROW_NUMBERS:
            carried[title] = position
        if position in read or not (title or any(row.cells[position] for row in first_rows)):
            continue
        for close in difflib.get_close_matches(plain(title)[:10], unread, n=1, cutoff=0.75):
            table.warn(f"column {title!r:.40} is carried as text, and does not set {close}")
        name = title or f"column_{position + 1}"
        while name in _OURS or name in carried:
            name = f"input_{name}" if name in _OURS else f"{name}_{position + 1}"
        carried[name] = position
    return carried

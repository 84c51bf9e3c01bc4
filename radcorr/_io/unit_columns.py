"""A column that holds the unit of another, as in the row `1020,MeV,90` under `sqrt_s,unit,theta`."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence

from coding.errors import InputError
from radcorr._core.units import PERCENT, Kind, has_unit, is_unit, unit_size
from radcorr._io.headings import TableField, plain, recognise, unbracket
from radcorr._io.layout import TableLayout

_TITLE = re.compile(r"units?(?:[\s_-]+(?:of|for))?[\s_-]+(.+)|(.*?)[\s_-]*units?(?:[._]?[0-9]+)?", re.I)
_STATED = re.compile(r"(?:\bin |\bunits?\W+|[\[(]|[a-z], )([kmt]?ev(?:\^?2|²)?|[muμ]?rad(?:ians)?)\b", re.I)


def _measures(unit: str, kind: Kind | None) -> bool:
    with contextlib.suppress(InputError):
        return kind is not None and bool(unit_size(unit.lower(), kind, ""))
    return kind is Kind.ENERGY and unit.lower() in PERCENT


def _owner(
    position: int, units: set[str], kinds: Mapping[int, Kind | None], layout: TableLayout
) -> int | None:
    """The column that these units fit: the one before them, or the only one."""
    if position - 1 not in dict(layout.known) and position and layout.headings[position - 1]:
        return None  # they may be those of a column that is not read
    fitting = [other for other, kind in kinds.items() if any(_measures(unit, kind) for unit in units)]
    if len(fitting) > 1 and position - 1 in fitting:
        fitting = [other for other in fitting if other < position]
    if len(fitting) > 1:
        names = " or ".join(repr(layout.headings[other]) for other in fitting)
        raise InputError(
            f"the units in column {position + 1} could be those of {names}; put them in the headings"
        )
    return fitting[0] if fitting else None


def find_unit_columns(
    layout: TableLayout, fields: Mapping[str, TableField], rows: Sequence[Sequence[str]]
) -> tuple[dict[int, int], list[str]]:
    """By the position of a column of numbers, that of its units; and the headings of units with no owner."""
    known, found, unowned = dict(layout.known), {}, []
    for position in (n for n in range(len(layout.headings)) if n not in known):
        title = _TITLE.fullmatch(layout.headings[position][:100])
        cells = {unbracket(row[position]) for row in rows if position < len(row)} - {"", "-"}
        units = {cell for cell in cells if len(cell) > 1 or title or cell == "°" if is_unit(cell)}
        if not title and not (units and units == cells):
            continue
        free = {n: fields[heading.name].kind for n, heading in known.items() if n not in found}
        subject = (title[1] or title[2]) if title else ""  # as in "theta_unit"
        named = recognise(subject, fields)
        owner = next((n for n in free if named and free[n] and known[n].name == named.name), None)
        if owner is None:
            if subject and plain(subject) == plain(layout.headings[position - 1]):
                continue  # of a column that is not read
            bare = {n: kind for n, kind in free.items() if not known[n].unit or n == position - 1}
            owner = _owner(position, units, bare, layout)
        if owner is not None:
            found[owner] = position
        elif units or position - 1 in known:
            unowned.append(layout.headings[position])
    return found, unowned


def units_in_titles(
    titles: Sequence[str],
    layout: TableLayout,
    fields: Mapping[str, TableField],
    rows: Sequence[Sequence[str]],
) -> Iterator[tuple[int, str]]:
    """Each column of bare numbers that a title such as "Energies in MeV" may mean, with that unit."""
    for position, heading in layout.known:
        kind = fields[heading.name].kind
        if kind and not heading.unit and not any(has_unit(row[position]) for row in rows if row[position:]):
            for unit in _STATED.findall("".join(titles)):
                if _measures(unit, kind) and unit_size(unit.lower(), kind, "") != 1:
                    yield position, unit


def with_unit(cell: str, unit: str) -> str:
    """A cell with a different unit of its own gets both, and so is refused."""
    unit = unbracket(unit)
    if (
        not cell
        or unit in ("", "-")
        or (cell.endswith(unit) and has_unit(cell) and not cell[: -len(unit)][-1:].isalpha())
    ):
        return cell
    return f"{cell} {unit}"

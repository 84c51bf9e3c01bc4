"""The record of a scan that each output carries."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from radcorr._delta.options import CUTS, Options
from radcorr._delta.scan.grid import Grid, Source
from radcorr._delta.scan.quantities import ROW_NUMBERS, UNITS, heading
from radcorr._delta.spins import SPIN_KEYWORDS
from radcorr._io.provenance import provenance, recorded

FORMAT_VERSION = 2


def scan_header(options: Options, source: Source, names: list[str], only_sound: bool) -> dict[str, Any]:
    """A setting that the points file gives row by row is null here, and has its column.

    The key "warnings" joins it when the last point is done.
    """
    cut, axes = options.soft_cut, source.axes
    shared = {
        "soft_cut": None,
        options.cut_kind: cut if isinstance(cut, str) else recorded(Fraction(cut)),
        "soft_frame": options.frame_for(axes.energy),
        "branch": options.branch,
        **{name: None for name in ROW_NUMBERS if name in source.units},
        **options.additions(),
    }
    return provenance(
        "scan",
        FORMAT_VERSION,
        options.constants,
        process=str(options.process),
        given=list(axes),
        shape=[len(source.energies), len(source.points)]
        if isinstance(source, Grid) and not only_sound
        else None,
        only_sound=only_sound,
        **{name: None if name in source.units else value for name, value in shared.items()},
        photon_mass=recorded(Fraction(options.photon_mass or options.constants.m_e)),
        vacuum=options.vacuum,
        hadrons=options.hadrons and options.hadrons.record(),
        digits=options.digits,
        units={heading(name): UNITS[name] for name in names if UNITS[name]}
        | dict.fromkeys(("soft_cut", "photon_mass", "masses"), "GeV")
        | {options.cut_kind: CUTS[options.cut_kind].value},
    )


def caption(header: Mapping[str, Any]) -> str:
    """The settings that δ depends on."""
    kind = next(kind for kind in reversed(CUTS) if kind in header)
    cut = "as listed" if header[kind] is None else header[kind]
    unit = f" {CUTS[kind].value}" if isinstance(cut, float) else ""
    frame = f" ({header['soft_frame']})" if header["soft_frame"] else ""
    pieces = [f"{kind.replace('_', ' ')} {cut}{unit}{frame}", f"vacuum {header['vacuum']}"]
    pieces += [f"{name} {header[name] or 'as listed'}" for name in SPIN_KEYWORDS if name in header]
    pieces += ["with the Z"] * ("weak" in header)
    if factors := header.get("form_factors"):
        pieces.append(f"{factors if isinstance(factors, str) else 'own'} form factors")
        pieces.append(f"{header['two_photon']} two-photon exchange")
    return ", ".join(pieces)

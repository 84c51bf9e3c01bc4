"""The record of a scan that each output carries."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from radcorr._delta.options import Options
from radcorr._delta.scan.grid import Grid, Source
from radcorr._delta.scan.quantities import UNITS, heading
from radcorr._io.provenance import provenance, recorded

FORMAT_VERSION = 2


def scan_header(options: Options, source: Source, names: list[str], only_sound: bool) -> dict[str, Any]:
    """A setting that the points file gives row by row is null here, and has its column.

    The key "warnings" joins it when the last point is done.
    """
    cut, axes = options.soft_cut, source.axes
    shared = {
        "soft_cut": cut if isinstance(cut, str) else recorded(Fraction(cut)),
        "soft_frame": options.frame_for(axes.energy),
        "branch": options.branch,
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
        | dict.fromkeys(("soft_cut", "photon_mass", "masses"), "GeV"),
    )


def caption(header: Mapping[str, Any]) -> str:
    """The settings that δ depends on."""
    cut = "as listed" if header["soft_cut"] is None else header["soft_cut"]
    unit = " GeV" if isinstance(header["soft_cut"], float) else ""
    frame = f" ({header['soft_frame']})" if header["soft_frame"] else ""
    return f"soft cut {cut}{unit}{frame}, vacuum {header['vacuum']}"

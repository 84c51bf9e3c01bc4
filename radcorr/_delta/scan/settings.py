"""What a scan is asked for, and the record of it that each output carries."""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from radcorr._core.constants import Constants
from radcorr._delta.scan.grid import Grid, Source
from radcorr._delta.scan.quantities import UNITS, heading
from radcorr._io.provenance import provenance, recorded
from radcorr._model.process import Process

FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True)
class Settings:
    """The arguments of `delta` that all points share, under its names."""

    process: Process
    constants: Constants = dataclasses.field(default_factory=Constants)
    soft_cut: Fraction | str = "1%"
    soft_frame: str | None = None
    branch: str | None = None
    photon_mass: Fraction | None = None
    vacuum: str = "leptons"
    hadrons: Any = None
    digits: int | None = None
    workers: int | None = None
    scheduler: Any = None


def scan_header(
    settings: Settings, source: Source, names: list[str], hadrons: dict[str, Any] | None
) -> dict[str, Any]:
    """A setting that the points file gives row by row is null here, and has its column."""
    cut, axes = settings.soft_cut, source.axes
    shared = {
        "soft_cut": cut if isinstance(cut, str) else recorded(cut),
        "soft_frame": settings.soft_frame or ("lab" if axes.energy == "beam_energy" else "cm"),
        "branch": settings.branch,
    }
    return provenance(
        "scan",
        FORMAT_VERSION,
        settings.constants,
        process=str(settings.process),
        given=list(axes),
        shape=[len(source.energies), len(source.points)] if isinstance(source, Grid) else None,
        **{name: None if name in source.units else value for name, value in shared.items()},
        photon_mass=recorded(settings.photon_mass or settings.constants.m_e),
        vacuum=settings.vacuum,
        hadrons=hadrons,
        digits=settings.digits,
        units={heading(name): UNITS[name] for name in names if UNITS[name]}
        | dict.fromkeys(("soft_cut", "photon_mass", "masses"), "GeV"),
    )


def caption(header: Mapping[str, Any]) -> str:
    """The settings that δ depends on."""
    cut = "as listed" if header["soft_cut"] is None else header["soft_cut"]
    unit = " GeV" if isinstance(header["soft_cut"], float) else ""
    frame = f" ({header['soft_frame']})" if header["soft_frame"] else ""
    return f"soft cut {cut}{unit}{frame}, vacuum {header['vacuum']}"

"""The options of δ, as `delta`, a scan and a cross section all hold them."""

import dataclasses
from fractions import Fraction
from typing import Any

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._core.integers import checked_digits
from radcorr._integrals.hadrons import HadronicFit, HadronicTable, Hadrons
from radcorr._model.process import Process

CHOICES = {
    "soft_frame": ("cm", "lab"),
    "branch": ("forward", "backward"),
    "vacuum": ("leptons", "all", "off"),
    "invalid": ("raise", "mark"),
}


@dataclasses.dataclass(frozen=True)
class Options:
    """The arguments of `radcorr.delta` that all points share, under its names, checked."""

    process: Process
    constants: Constants = dataclasses.field(default_factory=Constants)
    soft_cut: Fraction | float | str = "1%"
    soft_frame: str | None = None
    branch: str | None = None
    degrees: bool = False
    photon_mass: Fraction | float | None = None
    vacuum: str = "leptons"
    hadrons: Hadrons | None = None
    digits: int | None = None
    invalid: str = "raise"
    workers: int | None = None
    scheduler: Any = None  # an address or a Dask client

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if value is not getattr(Options, name) and not (isinstance(value, str) and value in allowed):
                raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r:.60}")
        if self.digits is not None:
            object.__setattr__(self, "digits", checked_digits(self.digits))
        elif self.scheduler is not None:
            raise InputError("a scheduler serves scans with digits; float64 is faster on the local cores")
        if not isinstance(self.hadrons, HadronicFit | HadronicTable | None):
            raise InputError(f"hadrons must be a HadronicFit or a HadronicTable, not {self.hadrons!r:.60}")
        if self.vacuum == "all":
            object.__setattr__(self, "hadrons", self.hadrons or HadronicFit())
        elif self.hadrons is not None:
            raise InputError(f"hadrons count only with vacuum='all', not {self.vacuum!r}")

    def frame_for(self, energy_kind: str) -> str:
        """The frame of the soft cut."""
        return self.soft_frame or ("lab" if energy_kind == "beam_energy" else "cm")

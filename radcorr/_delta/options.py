"""The options of δ, as `delta`, a scan and a cross section all hold them."""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from coding.errors import InputError
from coding.integers import checked_digits
from radcorr._core.constants import Constants, as_written
from radcorr._core.units import ENERGY, ENERGY_SQUARED
from radcorr._delta.spins import COMPONENTS, read_spins
from radcorr._integrals.form_factors import FormFactors, checked_form_factors
from radcorr._integrals.hadrons import HadronicFit, Hadrons, checked_hadrons
from radcorr._integrals.running.hadrons import HadronicSpectrum
from radcorr._io.provenance import recorded
from radcorr._kinematics.scattering import AT_REST, BEAM, FIRST, TARGET
from radcorr._model.process import Process

CHOICES = {
    "soft_frame": ("cm", "lab", "recoil"),
    "branch": ("forward", "backward"),
    "vacuum": ("leptons", "all", "off", "running"),
    "two_photon": ("elastic", "soft"),
    "invalid": ("raise", "mark"),
}
# The ways to give the soft cut: the photon's energy, a spectrometer's ΔE′, and the largest missing W².
CUTS = {"soft_cut": ENERGY, "energy_loss_cut": ENERGY, "w2_cut": ENERGY_SQUARED}


def default_hadrons(process: Process, vacuum: str) -> Hadrons:
    """The fit where it serves, which is at O(α) with no timelike photon; else the model of R(s)."""
    annihilates = any({BEAM, TARGET} == set(line) for channel in process.channels for line in channel)
    return HadronicSpectrum() if annihilates or vacuum == "running" else HadronicFit()


@dataclasses.dataclass(frozen=True)
class Options:
    """The arguments of `radcorr.delta` that all points share, under its names, checked."""

    process: Process
    constants: Constants = Constants()  # noqa: RUF009 (it is frozen, and slow to make)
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
    cut_kind: str = "soft_cut"  # which of CUTS the number `soft_cut` is
    polarisation_1: Any = None
    polarisation_2: Any = None
    transverse_1: Any = None
    transverse_2: Any = None
    weak: bool = False
    form_factors: Any = None  # becomes `FormFactors` with a proton, and None without
    two_photon: str = "elastic"

    @classmethod
    def among(cls, arguments: Mapping[str, Any], **changed: Any) -> "Options":
        """Those that a call's or a command's arguments hold under the same names, but for the `changed`."""
        shared = {name: value for name, value in arguments.items() if name in cls.__dataclass_fields__}
        return cls(**shared | changed)

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if value is not getattr(Options, name) and not (isinstance(value, str) and value in allowed):
                raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r:.60}")
        if self.digits is not None:
            object.__setattr__(self, "digits", checked_digits(self.digits))
        elif self.scheduler is not None:
            raise InputError("a scheduler serves scans with digits; float64 is faster on the local cores")
        hadrons = checked_hadrons(self.hadrons)
        if self.vacuum in ("all", "running"):
            object.__setattr__(self, "hadrons", hadrons or default_hadrons(self.process, self.vacuum))
        elif hadrons is not None:
            raise InputError(f"hadrons count only with vacuum='all' or 'running', not {self.vacuum!r}")
        if self.vacuum == "running" and self.digits:
            raise InputError("vacuum='running' is known in float64 only; drop digits, or use vacuum='all'")
        read_spins(self, {})
        self._check_family()
        self._check_cut()

    def _check_family(self) -> None:
        if self.weak not in (True, False):
            raise InputError(f"weak must be True or False, not {self.weak!r:.60}")
        if self.weak and self.process.family != "leptons":
            raise InputError(f"weak is not covered for {self.process}; the Z is there for four leptons")
        factors = checked_form_factors("dipole" if self.form_factors is None else self.form_factors)
        has_proton = self.process.family == "proton"
        if not has_proton and (factors.name, self.two_photon) != ("dipole", "elastic"):
            name = "form_factors" if factors.name != "dipole" else "two_photon"
            raise InputError(f"{name} is for a proton, and {self.process} has none")
        object.__setattr__(self, "form_factors", factors if has_proton else None)

    def _check_cut(self) -> None:
        if self.cut_kind == "soft_cut":
            return
        if self.soft_frame not in (None, "recoil"):
            raise InputError(f"{self.cut_kind} is a cut in the recoil frame, not in {self.soft_frame!r}")
        flavours = self.process.flavours
        if self.cut_kind == "energy_loss_cut" and flavours[:2] != flavours[FIRST:]:
            raise InputError(
                f"energy_loss_cut needs the beam as the first outgoing particle, unlike {self.process}"
            )

    @property
    def spins(self) -> tuple[tuple[float, ...], ...]:
        """x, y and the mean helicity of each beam."""
        given = read_spins(self, {})
        if any(x.ndim for x in given.values()):
            raise InputError("a polarisation must be one number here, and a transverse one a pair (x, y)")
        return tuple(tuple(float(given.get(name, 0)) for name in names) for names in COMPONENTS)

    def additions(self) -> dict[str, Any]:
        """For a saved file: the polarisations and `weak` where they are set, and a proton's options."""
        found: dict[str, Any] = {"weak": True} if self.weak else {}
        given = read_spins(self, {})
        for beam, names in enumerate(COMPONENTS, start=1):
            x, y, z = (recorded(as_written(given[n].item(), n)) if n in given else 0.0 for n in names)
            found |= {f"polarisation_{beam}": z} if z else {}
            found |= {f"transverse_{beam}": [x, y]} if x or y else {}
        if isinstance(self.form_factors, FormFactors):
            found |= {"form_factors": self.form_factors.record(), "two_photon": self.two_photon}
        return found

    def frame_for(self, energy_kind: str) -> str:
        """The frame of the soft cut."""
        usual = "recoil" if self.cut_kind != "soft_cut" else "lab" if energy_kind == "beam_energy" else "cm"
        frame = self.soft_frame or usual
        if frame in AT_REST:
            self.need_rest_frame(AT_REST[frame], f"a soft cut in the {frame} frame")
        return frame

    def need_rest_frame(self, leg: int, what: str) -> None:
        if self.process.flavours[leg] == "gamma":
            place = "incoming" if leg < FIRST else "outgoing"
            raise InputError(
                f"{what} needs the second {place} particle of {self.process} at rest, "
                "and a photon has no rest frame"
            )

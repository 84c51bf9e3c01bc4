"""Particles, and those that the shipped models have."""

import dataclasses
import re
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from numbers import Rational
from typing import Literal, get_args

from coding.errors import InputError

ParticleKind = Literal["scalar", "fermion", "vector", "ghost"]
Colour = Literal["singlet", "fundamental", "adjoint"]
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_']*[-+~]?")


@dataclass(frozen=True, repr=False)
class Particle:
    """A particle of a model, together with its antiparticle.

    Parameters
    ----------
    name : str
        As written in a process. It may end in +, - or ~.
    kind : {"scalar", "fermion", "vector", "ghost"}
        A fermion is a Dirac fermion, and a ghost an anticommuting scalar.
    mass : str
        The name of the mass's symbol; "" for a massless particle.
    antiparticle : str
        Its name; "" if the particle is its own.
    charge : int or Fraction
        In units of the positron's.
    colour : {"singlet", "fundamental", "adjoint"}
        The representation of SU(N).
    propagator : str
        The numerator over p² − m², in `p`, `m`, `mu1` and `mu2`. By default it is i, i(p̸ + m), or −i g^{μν}
        for a massless vector (Feynman gauge) and −i(g^{μν} − p^μ p^ν/m²) for a massive one (unitary gauge).
    latex : str
        Its label in pictures, without the charge or bar.

    Examples
    --------
    >>> from radcorr.models import Particle
    >>> Particle("pi+", "scalar", "m_pi", antiparticle="pi-", charge=1).anti.charge
    -1
    """

    name: str
    kind: ParticleKind
    mass: str = ""
    _: KW_ONLY
    antiparticle: str = ""
    charge: int | Fraction = 0
    colour: Colour = "singlet"
    propagator: str = ""
    latex: str = ""
    is_anti: bool = False

    def __post_init__(self) -> None:
        for name in (self.name, self.antiparticle or self.name):
            if not isinstance(name, str) or not _NAME.fullmatch(name):
                raise InputError(f"{name!r:.40} is no name of a particle; write one like X, chi~ or pi+")
        if self.kind not in get_args(ParticleKind):
            raise InputError(f"{self.name} must be a scalar, fermion, vector or ghost, not {self.kind!r:.40}")
        if self.colour not in get_args(Colour):
            raise InputError(f"the colour of {self.name} must be singlet, fundamental or adjoint")
        if not isinstance(self.mass, str) or (self.mass and not self.mass.isidentifier()):
            raise InputError(f"the mass of {self.name} must be the name of a symbol, not {self.mass!r:.40}")
        if not isinstance(self.charge, Rational):
            raise InputError(
                f"the charge of {self.name} must be an int or a Fraction, not {self.charge!r:.40}"
            )
        needs_partner = self.anticommutes or self.charge or self.colour == "fundamental"
        if self.antiparticle == self.name or (needs_partner and not self.antiparticle):
            raise InputError(f"{self.name} needs an antiparticle of another name")

    def __repr__(self) -> str:
        return self.name

    @property
    def anti(self) -> "Particle":
        """The antiparticle."""
        if not self.antiparticle:
            return self
        names = {"name": self.antiparticle, "antiparticle": self.name}
        return dataclasses.replace(self, **names, charge=-self.charge, is_anti=not self.is_anti)  # type: ignore[arg-type]

    @property
    def anticommutes(self) -> bool:
        """Whether it obeys Fermi statistics."""
        return self.kind in ("fermion", "ghost")

    @property
    def _numerator(self) -> str:
        """The rule of its propagator, without 1/(p² − m²)."""
        if self.kind == "vector":
            default = "-I*(metric(mu1,mu2) - p(mu1)*p(mu2)/m^2)" if self.mass else "-I*metric(mu1,mu2)"
        else:
            default = "I*(gamma(p) + m)" if self.kind == "fermion" else "I"
        return self.propagator or default

    @property
    def flavour(self) -> str:
        """The name without its sign or tilde."""
        return self.name.rstrip("+-~")


PHOTON = Particle("gamma", "vector", latex=r"\gamma")
PROTON = Particle("p", "fermion", "m_p", antiparticle="p~", charge=1)
LEPTONS = {
    flavour: Particle(
        f"{flavour}-", "fermion", f"m_{flavour}", antiparticle=f"{flavour}+", charge=-1, latex=latex
    )
    for flavour, latex in (("e", "e"), ("mu", r"\mu"), ("tau", r"\tau"))
}

"""`radcorr.delta`."""

from typing import TYPE_CHECKING, Literal

from radcorr._core.constants import Constants, as_constants
from radcorr._delta.inputs import Number, Numbers
from radcorr._delta.options import Options
from radcorr._delta.request import read_request
from radcorr._delta.result import Delta
from radcorr._integrals.hadrons import HadronicFit, HadronicTable
from radcorr._model.process import Process, parse_process

if TYPE_CHECKING:
    from distributed import Client


def delta(
    process: str | Process,
    *,
    sqrt_s: Numbers | None = None,
    energy: Numbers | None = None,
    beam_energy: Numbers | None = None,
    theta: Numbers | None = None,
    t: Numbers | None = None,
    recoil_energy: Numbers | None = None,
    theta_lab_1: Numbers | None = None,
    theta_lab_2: Numbers | None = None,
    branch: Literal["forward", "backward"] | None = None,
    degrees: bool = False,
    soft_cut: Numbers = "1%",
    soft_frame: Literal["cm", "lab"] | None = None,
    photon_mass: Numbers | None = None,
    vacuum: Literal["leptons", "all", "off"] = "leptons",
    hadrons: HadronicFit | HadronicTable | None = None,
    constants: Constants | dict[str, Number] | None = None,
    digits: int | None = None,
    invalid: Literal["raise", "mark"] = "raise",
    workers: int | None = None,
    scheduler: "str | Client | None" = None,
) -> Delta:
    """The O(α) corrections to a 2 → 2 lepton process, with exact masses.

    dσ/dΩ = born × (1 + δ) in the CM frame, with δ = box + vertex + vacuum + soft. The soft part is
    −(α/4π²) ∫ d³k/k⁰ (Σ Qᵢ pᵢ/pᵢ·k)² over the photons below `soft_cut`.

    Numbers are in GeV and radians, and text may have a unit, as "10 MeV" or "2 deg". Decimal strings,
    Fractions and mpmath numbers are taken exactly. Every number may be an array, and all broadcast;
    `energy[:, None]` with `theta[None, :]` is the fast layout of a grid.

    Parameters
    ----------
    process
        Such as "e- mu- > e- mu-", or "emu", "annihilation", "bhabha", "moller" or "muone".
    sqrt_s, energy, beam_energy
        One of √s, the first particle's total CM energy, and its total energy with the second at rest.
    theta, t, recoil_energy, theta_lab_1, theta_lab_2
        One of the CM angle, (in1 − out1)², the total lab energy of the second outgoing particle, and the
        lab angle of either.
    branch
        Where a lab angle has two solutions, "forward" has the smaller `theta`.
    degrees
        Angles without a unit are in degrees.
    soft_cut
        The largest energy of an unseen photon, or a percentage of the first particle's energy.
    soft_frame
        The frame of the cut: "lab" by default with `beam_energy`, and else "cm".
    photon_mass
        λ, m_e by default. It changes the parts and never the total.
    vacuum, hadrons
        The loops in the vacuum polarisation. "all" adds `hadrons`, by default `HadronicFit()`.
    constants
        All the constants, or overrides of some.
    digits
        Compute in mpmath, with this many right digits in each part.
    invalid
        "raise" refuses a point that does not exist; "mark" gives it NaN and a `problem`.
    workers
        The number of cores to use, all by default.
    scheduler
        The address or client of a Dask cluster, for a scan with `digits`.

    Returns
    -------
    Delta
        The Born term, δ and its parts, and the kinematics, on the broadcast shape of the inputs.

    Raises
    ------
    InputError
        For bad input, or a point outside the physical region.

    Warns
    -----
    ValidityWarning
        Once for each approximation that fails at some points. `Delta.sound` selects the others.

    Examples
    --------
    >>> import radcorr
    >>> r = radcorr.delta("emu", sqrt_s=0.25, theta=["20 deg", "90 deg"], soft_cut="1 MeV")
    >>> r.total
    array([-0.12789263, -0.16912581])
    """
    options = Options(
        parse_process(process),
        as_constants(constants),
        soft_frame=soft_frame or None,
        branch=branch,
        degrees=bool(degrees),
        vacuum=vacuum,
        hadrons=hadrons,
        digits=digits,
        invalid=invalid,
        workers=workers,
        scheduler=scheduler,
    )
    result = compute_delta(
        options,
        sqrt_s=sqrt_s,
        energy=energy,
        beam_energy=beam_energy,
        theta=theta,
        t=t,
        recoil_energy=recoil_energy,
        theta_lab_1=theta_lab_1,
        theta_lab_2=theta_lab_2,
        soft_cut=soft_cut,
        photon_mass=photon_mass,
    )
    result._verdict.warn()
    return result


def compute_delta(options: Options, **numbers: Numbers | None) -> Delta:
    """`delta` for a caller that gathers the verdicts of many calls, and so warns by itself."""
    return Delta(read_request(options, numbers))

"""`radcorr.delta`."""

from typing import TYPE_CHECKING, Any, Literal

from coding.errors import InputError
from radcorr._core.constants import Constants, as_constants
from radcorr._delta.inputs import Numbers, RealLike
from radcorr._delta.options import Options
from radcorr._delta.request import ENERGIES, POINTS, read_request
from radcorr._delta.result import Delta
from radcorr._delta.spins import SPIN_KEYWORDS
from radcorr._integrals.form_factors import FormFactorsLike
from radcorr._integrals.hadrons import Hadrons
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
    Q2: Numbers | None = None,
    recoil_energy: Numbers | None = None,
    theta_lab_1: Numbers | None = None,
    theta_lab_2: Numbers | None = None,
    branch: Literal["forward", "backward"] | None = None,
    degrees: bool = False,
    soft_cut: Numbers = "1%",
    soft_frame: Literal["cm", "lab", "recoil"] | None = None,
    energy_loss_cut: Numbers | None = None,
    w2_cut: Numbers | None = None,
    photon_mass: Numbers | None = None,
    vacuum: Literal["leptons", "all", "off", "running"] = "leptons",
    hadrons: Hadrons | None = None,
    polarisation_1: Numbers | None = None,
    polarisation_2: Numbers | None = None,
    transverse_1: tuple[Numbers, Numbers] | None = None,
    transverse_2: tuple[Numbers, Numbers] | None = None,
    weak: bool = False,
    form_factors: FormFactorsLike = "dipole",
    two_photon: Literal["elastic", "soft"] = "elastic",
    constants: Constants | dict[str, RealLike] | None = None,
    digits: int | None = None,
    invalid: Literal["raise", "mark"] = "raise",
    workers: int | None = None,
    scheduler: "str | Client | None" = None,
) -> Delta:
    """The O(α) corrections to a 2 → 2 process of leptons, photons or a proton, with exact masses.

    dσ/dΩ = born × (1 + δ) in the CM frame, with δ = box + vertex + vacuum + soft. The soft part is
    −(α/4π²) ∫ d³k/k⁰ (Σ Qᵢ pᵢ/pᵢ·k)² over the photons below `soft_cut`.

    Numbers are in GeV and radians, and text may have a unit, as "10 MeV" or "2 deg". Decimal strings,
    Fractions and mpmath numbers are taken exactly. Every number may be an array, and all broadcast;
    `energy[:, None]` with `theta[None, :]` is the fast layout of a grid.

    Parameters
    ----------
    process
        Such as "e- mu- > e- mu-", or "emu", "annihilation", "bhabha", "moller", "muone", "compton",
        "diphoton" or "ep".
    sqrt_s, energy, beam_energy
        One of √s, the first particle's total CM energy, and its total energy with the second at rest.
    theta, t, Q2, recoil_energy, theta_lab_1, theta_lab_2
        One of the CM angle, t = (in1 − out1)², Q² = −t, the total lab energy of the second outgoing particle,
        and the lab angle of either.
    branch
        Where a lab angle has two solutions, "forward" has the smaller `theta`.
    degrees
        Angles without a unit are in degrees.
    soft_cut
        The largest energy of an unseen photon, or a percentage of the first particle's energy.
    soft_frame
        The frame of the cut: "lab" by default with `beam_energy`, and else "cm". "recoil" has the second
        outgoing particle at rest.
    energy_loss_cut, w2_cut
        In place of `soft_cut`, a spectrometer's cut: the most energy ΔE′ that the first outgoing particle may
        lack at its lab angle (or a percentage of E′), or the largest W² of everything else.
    photon_mass
        λ, m_e by default. It changes the parts and never the total.
    vacuum, hadrons
        The loops in the vacuum polarisation. "all" adds `hadrons`: by default `HadronicFit()`, or
        `HadronicSpectrum()` if a photon is timelike. "running" gives each photon α/(1 − Δα).
    polarisation_1, polarisation_2
        A beam's mean helicity, from −1 to 1.
    transverse_1, transverse_2
        A fermion's polarisation (x, y) in its rest frame; the first outgoing particle goes towards +x.
    weak
        Add the exchange of a Z at tree level, for four leptons. Weak loops are left out, and parity
        violation depends strongly on the constant `sin2_theta_w`.
    form_factors
        The proton's: "dipole", "kelly", "point", a `FormFactorTable` or its file, or a function that takes
        Q² in GeV² and returns (G_E, G_M).
    two_photon
        With a proton, `box` is the whole "elastic" exchange, or Maximon and Tjon's "soft" part of it.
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
    arguments = dict(locals())
    numbers = {name: arguments.pop(name) for name in (*ENERGIES, *POINTS, *SPIN_KEYWORDS, "photon_mass")}
    cuts = {name: cut for name in ("energy_loss_cut", "w2_cut") if (cut := arguments[name]) is not None}
    if not (cuts and isinstance(soft_cut, str) and soft_cut == Options.soft_cut):
        cuts["soft_cut"] = arguments.pop("soft_cut")
    if len(cuts) > 1:
        raise InputError(f"give the cut once, not as {' and '.join(cuts)}")
    options = Options.among(
        arguments,
        process=parse_process(process),
        constants=Options.constants if constants is None else as_constants(constants),
        soft_frame=soft_frame or None,
        degrees=bool(degrees),
        cut_kind=next(iter(cuts)),
    )
    result = compute_delta(options, **numbers, **cuts)
    result._verdict.warn()
    return result


def compute_delta(options: Options, **numbers: Any) -> Delta:
    """`delta` for a caller that gathers the verdicts of many calls, and so warns by itself."""
    return Delta(read_request(options, numbers))

"""`radcorr.cross_section`."""

import dataclasses
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from coding.errors import InputError, LimitError, RadcorrWarning
from coding.integers import whole_number
from radcorr._core import arguments
from radcorr._core.constants import Constants, as_constants
from radcorr._core.units import ENERGY
from radcorr._core.workers import worker_count
from radcorr._integrals.form_factors import FormFactorsLike
from radcorr._integrals.hadrons import Hadrons
from radcorr._model.process import parse_process
from radcorr._sampling.clock import Clock
from radcorr._sampling.estimate import Estimate
from radcorr._sampling.run import Run
from radcorr._xsec import probes
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.beams import collision_of
from radcorr._xsec.binning import Bins, as_binnings, with_seen_photons
from radcorr._xsec.corrections import BORN, VIRTUAL, corrections_for
from radcorr._xsec.cuts import Cut, as_cuts
from radcorr._xsec.detector import detector_of
from radcorr._xsec.estimates import assembled, estimates_of
from radcorr._xsec.events import EventSource
from radcorr._xsec.integrand import untrained
from radcorr._xsec.result import CrossSection
from radcorr._xsec.resummed import theory
from radcorr._xsec.resummed.difference import WithDifference
from radcorr._xsec.spin_asymmetry import spin_asymmetries
from radcorr._xsec.start import started
from radcorr._xsec.two_body import integrate_two_body
from radcorr._xsec.two_body_sampled import sample_two_body
from radcorr._xsec.validity import judge_veto, judged

if TYPE_CHECKING:
    from distributed import Client


def cross_section(
    process: str,
    *,
    sqrt_s: float | str | None = None,
    energy: float | str | None = None,
    beam_energy: float | str | Sequence[float | str] | None = None,
    beam_spread: float | str | Sequence[float | str] | None = None,
    crossing_angle: float | str | None = None,
    frame: Literal["lab", "cm"] | None = None,
    dress: float | str | None = None,
    observables: Mapping[str, str] | None = None,
    cuts: Cut | Sequence[Cut] | None = None,
    histograms: Mapping[str, Bins] | None = None,
    order: Literal["nlo", "resummed"] = "nlo",
    rel_error: float = 1e-3,
    time_limit: float | str | None = None,
    seed: int = 1,
    vacuum: str = "leptons",
    hadrons: Hadrons | None = None,
    polarisation_1: float | None = None,
    polarisation_2: float | None = None,
    transverse_1: Sequence[float] | None = None,
    transverse_2: Sequence[float] | None = None,
    weak: bool = False,
    form_factors: FormFactorsLike = "dipole",
    two_photon: Literal["elastic", "soft"] = "elastic",
    constants: Constants | dict[str, float | str] | None = None,
    photon_mass: float | str | None = None,
    technical_cut: float = 0.5,
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: "str | Client | None" = None,
    progress: bool = True,
) -> CrossSection:
    """The Born, NLO and, on request, resummed cross sections of `process` under `cuts`, in nb, with errors.

    σ_NLO = ∫ dσ_Born (1 + δ) + ∫ (dσ_photon − dσ_counter): the virtual corrections and one real photon of
    any energy, with exact masses. Numbers are GeV and radians; text takes units.

    Parameters
    ----------
    process : str
        Such as "e- e+ > mu- mu+", or an alias such as "muone".
    sqrt_s, energy, beam_energy : float or str
        Exactly one: the total CM energy, the first particle's CM energy, or its energy on a fixed target.
        Two values of `beam_energy` are those of two beams that collide.
    beam_spread : float, str, or one for each beam, optional
        The standard deviation of a beam's energy, such as "3.75%".
    crossing_angle : float or str, optional
        The full angle by which the beams miss being head-on.
    frame : {"lab", "cm"}, optional
        Where cuts and histograms act. By default the lab, which with `sqrt_s` alone is the CM frame.
    dress : float or str, optional
        A photon within this angle of an outgoing lepton joins the nearest one. By default leptons are bare.
    observables : mapping, optional
        New names for cuts and histograms, by formulas such as `{"balance": "pt_1 - pt_2"}`.
    cuts : mapping, function, or a list of these, optional
        Bounds such as `{"energy_2": {"min": 1}, "theta_2": (None, "100 mrad")}`. A function takes
        momenta[n, 5, 4] (in1, in2, out1, out2, photon; an absent photon is zero) and returns n booleans.
        It must depend on each event's momenta alone.
    histograms : mapping, optional
        Bins by observable, such as `{"theta_2": {"min": 0, "max": 0.032, "bins": 16}}`, or a list of edges.
        Two observables take the keys "x" and "y".
    order : {"nlo", "resummed"}
        "resummed" adds the cross section with any number of photons, and its theory error. Functions then
        get momenta[n, 4 + k, 4], with the photons in order of falling energy.
    rel_error : float
        The run stops at this relative error of the highest order's total, from 1e-8 to 1.
    time_limit : float or str, optional
        Or after so many seconds. Ctrl-C stops it too, and returns the estimate so far.
    seed : int
        One seed gives one result.
    vacuum, hadrons, constants, photon_mass : optional
        As in `radcorr.delta`. Vacuum polarisation multiplies the Born term only, but "running" puts
        α/(1 − Δα(q²)) on every exchanged photon, in events with a real one too.
    polarisation_1, polarisation_2 : float, optional
        Each beam's mean helicity. The result then has a `spin_asymmetry`.
    transverse_1, transverse_2 : optional
        Refused unless zero: only `radcorr.delta` has transverse polarisation.
    weak : bool
        Whether the Z is added at tree level, for four leptons. It joins `nlo_nb`, and has no corrections.
    form_factors, two_photon : optional
        A proton's, as in `radcorr.delta`.
    technical_cut : float
        Where the soft part of δ ends, over the largest photon energy. It cancels, as `photon_mass` does.
    checkpoint : path, optional
        A file that the run keeps up to date, and resumes from if it exists.
    workers, scheduler : optional
        The number of local cores (all by default), or a Dask address or client. Neither changes the result.
    progress : bool
        Whether a long run shows a bar.

    Returns
    -------
    CrossSection
        Its `warnings` say where an approximation fails, such as near a threshold or the Z.

    Raises
    ------
    InputError
        For cuts that accept nothing or leave the cross section infinite.
    LimitError
        If slow functions use up `time_limit` before the first estimate.

    Examples
    --------
    >>> import radcorr
    >>> result = radcorr.cross_section("muone", beam_energy=150, cuts={"energy_2.min": 1}, progress=False)
    >>> print(f"{result.born_nb:.1f} {result.nlo_nb / result.born_nb:.2f}")
    245038.9 1.06
    """
    clock = Clock(math.inf if time_limit is None else arguments.seconds(time_limit))
    constants = as_constants(constants)
    energies = {"sqrt_s": sqrt_s, "energy": energy, "beam_energy": beam_energy}
    collision = collision_of(parse_process(process), constants, beam_spread, crossing_angle, **energies)
    detector = detector_of(collision, frame, dress, observables)
    analysis = Analysis(
        collision, as_cuts(cuts, detector), as_binnings(histograms, detector), clock, detector
    )
    resummed = arguments.known_key(str(order).lower(), ("nlo", "resummed"), "order") == "resummed"
    rel_error = arguments.fraction(rel_error, "rel_error", lowest=1e-8)
    technical_cut = arguments.fraction(technical_cut, "technical_cut", lowest=1e-6)
    seed = whole_number(seed, "seed", 0, 2**63 - 1)
    worker_count(workers)
    if photon_mass is not None:
        photon_mass = arguments.number(photon_mass, ENERGY, "photon_mass", constants)

    soft_cut = technical_cut * collision.largest_photon_energy
    options: dict[str, Any] = {"vacuum": vacuum, "hadrons": hadrons, "photon_mass": photon_mass}
    options |= {"weak": weak, "form_factors": form_factors, "two_photon": two_photon}
    options |= {"polarisation_1": polarisation_1, "polarisation_2": polarisation_2}
    options |= {"transverse_1": transverse_1, "transverse_2": transverse_2}
    corrections = corrections_for(collision, soft_cut, **options)
    corrections.delta(np.empty(0))  # checks the last options, even if the cuts leave it nothing to do
    dynamics = corrections.dynamics
    try:
        probes.refuse_erratic(untrained(analysis, corrections))
        if sampled := analysis.sees_azimuth or any(collision.spread):
            two_body = sample_two_body(
                analysis, corrections, rel_error, seed, clock, workers, scheduler, progress
            )
        else:
            two_body = integrate_two_body(analysis, corrections)
        if len(two_body.spans):
            analysis = dataclasses.replace(analysis, binnings=with_seen_photons(analysis.binnings, detector))
        # All that the sampled part depends on.
        record: dict[str, Any] = analysis.described() | {"technical_cut": technical_cut, "seed": seed}
        first = untrained(analysis, corrections, two_body.spans, seed)
        if resummed:
            first = WithDifference.of(first, corrections)
            record |= {"order": "resummed", **corrections.described()}
        whole, replicas, save = started(first, clock, checkpoint, record | dynamics.described())
        integrand = whole.nlo if isinstance(whole, WithDifference) else whole
        probes.refuse_erratic(integrand)  # now with trial events where the cuts accept
        probes.refuse_infinite(integrand)
        rounding = probes.rounding_error(integrand)
        verdict = judged(integrand, corrections, two_body.spans, two_body.tallies[BORN, 0])
        offset, offset_error = two_body.tallies[VIRTUAL, 0], two_body.errors[VIRTUAL, 0] * sampled
        blind = bool(analysis.cuts.functions)
        run = Run(whole, replicas, offset, rel_error, "nb", clock, save, offset_error, blind)
        status = run.until_done(workers, scheduler, progress)
    except TimeoutError:
        if not clock.expired:
            raise
        raise LimitError(
            f"the time limit of {clock.limit:g} s ran out before a first estimate; raise time_limit, "
            "and let any function work on whole arrays of events"
        ) from None
    if not two_body.tallies[BORN, 0] and not replicas.estimate()[0][0]:
        raise InputError(
            "the cuts accept nothing: no event without a photon passes, nor any of millions with one; "
            f"check their units, and that they are meant for the {record['frame']} frame"
        )
    halves = whole.split(replicas) if isinstance(whole, WithDifference) else [replicas]
    estimates, doubts = estimates_of(two_body, run, halves, status, rounding)
    judge_veto(verdict, estimates["born"].values[0], estimates["nlo"].values[0])
    untimed = dataclasses.replace(integrand, analysis=dataclasses.replace(analysis, clock=None))
    source, missing = EventSource(untimed, corrections, two_body.spans), None
    if resummed:
        theory.drop_what_is_summed(verdict, corrections)
        missing = theory.theory_error(source, **{order: found.values for order, found in estimates.items()})
    verdict.warn(stacklevel=2)
    for message in doubts.values():
        warnings.warn(message, RadcorrWarning, stacklevel=2)
    polarised = any(dynamics.helicities)
    spins = spin_asymmetries(two_body, Estimate.of(halves[0], "one_photon")) if polarised else None
    return CrossSection(
        record["process"],
        **assembled(analysis, estimates, missing),
        status=status,
        points=replicas.points,
        settings=record | {"rel_error": rel_error, **corrections.described()},
        constants=constants,
        _spin_asymmetries=spins,
        _source=source,
        _warnings=(*verdict.record(), *({"cause": cause, "message": text} for cause, text in doubts.items())),
    )

"""`radcorr.cross_section`."""

import dataclasses
import math
import os
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from coding.errors import InputError, RadcorrWarning
from radcorr._core import arguments
from radcorr._core.constants import Constants, as_constants
from radcorr._core.units import ANGLE, ENERGY, NUMBER
from radcorr._core.workers import worker_count
from radcorr._kinematics.collision import Collision, collision_at
from radcorr._model.process import parse_process
from radcorr._xsec import probes
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.binning import Binning, as_binnings
from radcorr._xsec.cuts import as_cuts
from radcorr._xsec.events import EventSource
from radcorr._xsec.integrand import Integrand, trained, untrained
from radcorr._xsec.observables import OBSERVABLES
from radcorr._xsec.replicas import Replicas
from radcorr._xsec.result import CrossSection, Histogram
from radcorr._xsec.run import Run
from radcorr._xsec.two_body import Corrections, TwoBody, integrate_two_body

_SEEN_PHOTON = 0.01  # of the first particle's energy, as the default soft cut of δ


def _warn(message: str) -> None:
    warnings.warn(message, RadcorrWarning, stacklevel=4)


def _collision(process: str, constants: Constants, **energies: Any) -> Collision:
    given = {name: value for name, value in energies.items() if value is not None}
    if len(given) != 1:
        raise InputError("give exactly one of sqrt_s, energy and beam_energy")
    [(name, value)] = given.items()
    return collision_at(
        parse_process(process), constants, name, arguments.number(value, ENERGY, name, constants)
    )


def _with_seen_photons(analysis: Analysis) -> Analysis:
    """The angle of a photon means nothing until the photon has some energy."""

    def completed(binning: Binning) -> Binning:
        if binning.observable != "photon_theta" or binning.photon_energy_min is not None:
            return binning
        return dataclasses.replace(binning, photon_energy_min=threshold)

    threshold = _SEEN_PHOTON * float(analysis.collision.beams[0, 0, 0])
    binnings = tuple(map(completed, analysis.binnings))
    if binnings != analysis.binnings:
        _warn(
            f"the histogram of photon_theta counts photons above {threshold:.6g} GeV, as with all of them "
            "it would be infinite; set its photon_energy_min to choose"
        )
    return dataclasses.replace(analysis, binnings=binnings)


def _start(
    first: Integrand, checkpoint: str | os.PathLike[str] | None, record: dict[str, Any]
) -> tuple[Integrand, Replicas, Callable[[], None]]:
    """A new run, or the one in the checkpoint; and how to save it."""
    replicas = Replicas.empty(len(first.channels), first.analysis.tally_size)
    if checkpoint is None:
        return trained(first), replicas, lambda: None
    from radcorr._sampling.checkpoint import Checkpoint

    analysis = first.analysis
    unrecorded = {
        "edges": [binning.edges for binning in analysis.binnings],
        "functions": probes.behaviour(first) if analysis.has_functions else None,
    }
    file = Checkpoint(checkpoint, analysis.collision.constants, record | unrecorded)
    if saved := file.read({"grids": first.grids, "sums": replicas.sums, "goals": replicas.goals}):
        integrand = dataclasses.replace(first, grids=saved["grids"])
        replicas = Replicas(saved["sums"], saved["goals"])
    else:
        integrand = trained(first)
    return integrand, replicas, lambda: file.write({"grids": integrand.grids, **vars(replicas)})


def _histograms(analysis: Analysis, columns: np.ndarray) -> dict[str, Histogram]:
    found = {}
    for binning, place in zip(analysis.binnings, analysis.slices, strict=True):
        observable = binning.described()["observable"]
        kind = OBSERVABLES[observable].kind if observable in OBSERVABLES else NUMBER
        unit = "rad" if kind is ANGLE else kind.value
        found[binning.name] = Histogram(
            observable, unit, binning.log, np.array(binning.edges), *columns[:, place]
        )
    return found


def _columns(two_body: TwoBody, run: Run) -> np.ndarray:
    """The tallies of the Born term, its error, the NLO cross section and its error."""
    tally, errors = run.replicas.estimate()
    rounding = probes.rounding_error(run.integrand)
    nlo, nlo_errors = two_body.tallies[1] + tally, np.hypot(two_body.errors[1], errors)
    if rounding > 0.1 * nlo_errors[0]:
        _warn(
            f"the cuts accept events at the limit of float64; the error includes {rounding:.2g} nb for that"
        )
        nlo_errors = np.hypot(nlo_errors, rounding * np.abs(nlo / nlo[0]))
    if nlo[0] < 0:
        _warn("the NLO cross section is negative: cuts this tight on photons need higher orders")
    return np.array([two_body.tallies[0], two_body.errors[0], nlo, nlo_errors])


def cross_section(
    process: str,
    *,
    sqrt_s: float | str | None = None,
    energy: float | str | None = None,
    beam_energy: float | str | None = None,
    cuts: Any = None,
    histograms: dict[str, Any] | None = None,
    rel_error: float = 1e-3,
    time_limit: float | str | None = None,
    seed: int = 1,
    vacuum: str = "leptons",
    hadrons: Any = None,
    constants: Constants | dict[str, Any] | None = None,
    photon_mass: float | str | None = None,
    technical_cut: float = 0.5,
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> CrossSection:
    """The Born and NLO cross sections of `process` under `cuts`, in nb, with their errors.

    Give one of `sqrt_s`, `energy` and `beam_energy`. Cuts and histograms act on bare leptons, in the lab
    frame with `beam_energy` and in the CM frame otherwise. Numbers are GeV and radians; text takes units.

    cuts: bounds such as `{"energy_2": {"min": 1}, "theta_2": (None, "100 mrad")}`; or a function that
        takes momenta[n, 5, 4] (in1, in2, out1, out2, photon; an absent photon is zero) and returns n
        booleans; or a list of these.
    histograms: bins by observable, such as `{"theta_2": {"min": 0, "max": 0.032, "bins": 16}}`.
    rel_error, time_limit: the run stops at this relative error of NLO, or after so many seconds.
        Ctrl-C stops it too, and returns the estimate so far.
    vacuum, hadrons, constants, photon_mass: as in `radcorr.delta`.
    technical_cut: where the soft part of δ ends, over the largest photon energy. It cancels, as λ does.
    checkpoint: a file that the run keeps up to date, and resumes from if it exists.
    workers, scheduler: local cores (all by default), or a Dask cluster. Neither changes the result.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else arguments.seconds(time_limit))
    constants = as_constants(constants)
    collision = _collision(process, constants, sqrt_s=sqrt_s, energy=energy, beam_energy=beam_energy)
    analysis = Analysis(collision, as_cuts(cuts, constants), as_binnings(histograms, constants))
    rel_error = arguments.fraction(rel_error, "rel_error", lowest=1e-8)
    technical_cut = arguments.fraction(technical_cut, "technical_cut", lowest=1e-6)
    seed = arguments.whole_number(seed, "seed", 0, 2**63 - 1)
    worker_count(workers)
    if photon_mass is not None:
        photon_mass = arguments.number(photon_mass, ENERGY, "photon_mass", constants)

    soft_cut = technical_cut * collision.largest_photon_energy
    options = {"vacuum": vacuum, "hadrons": hadrons, "photon_mass": photon_mass}
    corrections = Corrections(collision, soft_cut, options)
    two_body = integrate_two_body(analysis, corrections)
    if len(two_body.spans):
        analysis = _with_seen_photons(analysis)
    # All that the sampled part depends on.
    record: dict[str, Any] = {
        **collision.described(),
        "cuts": analysis.cuts.described(),
        "binnings": {binning.name: binning.described() for binning in analysis.binnings},
        "technical_cut": technical_cut,
        "seed": seed,
    }
    integrand, replicas, save = _start(
        untrained(analysis, two_body.spans, soft_cut, seed), checkpoint, record
    )
    probes.refuse_infinite(integrand)
    run = Run(integrand, replicas, two_body.tallies[1, 0], rel_error, deadline, save)
    status = run.until_done(workers, scheduler, progress)
    if not two_body.tallies[0, 0] and not replicas.estimate()[0][0]:
        raise InputError(
            "the cuts accept nothing: no event without a photon passes, nor any of millions with one; "
            f"check their units, and that they are meant for the {record['frame']} frame"
        )
    columns = _columns(two_body, run)
    born, born_error, nlo, nlo_error = columns[:, 0].tolist()
    if status != "converged" and nlo_error > rel_error * abs(nlo):
        cause = "was interrupted" if status == "interrupted" else "reached its time limit"
        _warn(f"the run {cause} at a relative error of {nlo_error / abs(nlo):.2g}, short of {rel_error:.2g}")
    record |= {"rel_error": rel_error, **corrections.described()}
    source = EventSource(integrand, corrections, two_body.spans)
    totals = (born, born_error, nlo, nlo_error)
    histogram_table = _histograms(analysis, columns)
    return CrossSection(
        record["process"], *totals, status, replicas.points, histogram_table, record, constants, source
    )

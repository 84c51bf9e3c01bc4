"""`radcorr.generate`."""

import inspect
import logging
import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from coding.errors import InputError, LimitError
from coding.integers import whole_number
from radcorr._core import arguments
from radcorr._sampling.sequences import SURVEYING
from radcorr._sampling.unweighting import Unweighting
from radcorr._validity.causes import Cause
from radcorr._validity.verdict import ValidityWarning, Verdict
from radcorr._xsec.cross_section import cross_section
from radcorr._xsec.events import EventSource
from radcorr._xsec.generator.events import GeneratedEvents
from radcorr._xsec.result import CrossSection
from radcorr._xsec.resummed import theory
from radcorr._xsec.resummed.exclusive import exclusive_source

if TYPE_CHECKING:
    from distributed import Client

MOST_EVENTS = 2 * 10**9  # HepMC numbers its events with 32 bits
_FINEST, _ROUGHEST = 1e-4, 1e-3
_LOWEST_EFFICIENCY = 1e-6


def checked_count(n: Any) -> int:
    return whole_number(n, "the number of events", 1, MOST_EVENTS)


def fitting_error(n: int) -> float:
    """A relative error of the cross section like that with which `n` events count it."""
    return min(_ROUGHEST, max(1 / math.sqrt(n), _FINEST))


def _nlo(process: str, keywords: dict[str, Any]) -> tuple[CrossSection, EventSource, Verdict]:
    """A quick run checks the settings, finds where the cuts accept, and judges the approximations."""
    keywords |= {"order": "nlo", "histograms": None, "time_limit": None}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        result = cross_section(process, **keywords)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    assert result._source
    verdict, labels = Verdict(), {warning["cause"] for warning in result.warnings}
    for cause in Cause:
        verdict.add(cause, cause.label in labels)
    theory.drop_what_is_summed(verdict, result._source.corrections)
    return result, result._source, verdict


def generate(
    process: str,
    n: int,
    *,
    weighted: bool = False,
    rel_error: float | None = None,
    workers: int | None = None,
    scheduler: "str | Client | None" = None,
    progress: bool = True,
    **settings: object,
) -> GeneratedEvents:
    """`n` events with any number of photons, distributed as the resummed cross section under the cuts.

    A trial event of weight w is taken ⌊w/M + u⌋ times, with u uniform in [0, 1), so that none above the
    assumed maximum M is clipped. The events come in random order, and one seed gives one sequence of them.

    Parameters
    ----------
    process : str
        Such as "e- e+ > mu- mu+", or an alias such as "muone".
    n : int
        The number of events, from 1 to 2e9.
    weighted : bool
        Keep every trial event that passes the cuts, with its positive weight.
    rel_error : float, optional
        Of the cross section that comes with the events; from 1e-4 to 1; by default 1/√n, and at most 1e-3.
    workers, scheduler : optional
        The number of local cores (all by default), or a Dask address or client. Neither changes the events.
    progress : bool
        Whether a long run shows a bar.
    **settings
        The energy, `cuts`, `seed` and the other keywords of `cross_section`. Whatever `order` says, events
        are resummed: at NLO many would have negative weights. `histograms` and `time_limit` are not used.

    Returns
    -------
    GeneratedEvents
        An iterator over blocks of events. Its `save` writes them as HepMC3, LHE or NPZ.

    Raises
    ------
    InputError
        For cuts that accept nothing or leave the cross section infinite.

    Examples
    --------
    >>> import radcorr
    >>> events = radcorr.generate("muone", 1000, beam_energy=150, cuts={"energy_2.min": 1}, progress=False)
    >>> sum(int((block["momenta"][:, 3, 0] >= 1).sum()) for block in events)
    1000
    """
    n = checked_count(n)
    weighted = arguments.switch(weighted, "weighted")
    if "checkpoint" in settings:
        raise InputError("checkpoint is an argument of save: generate(...).save(path, checkpoint=...)")
    for name in settings:
        arguments.known_key(name, inspect.signature(cross_section).parameters, "keyword")
    order = arguments.known_key(str(settings.get("order", "resummed")).lower(), ("nlo", "resummed"), "order")
    rel_error = (
        fitting_error(n) if rel_error is None else arguments.fraction(rel_error, "rel_error", lowest=_FINEST)
    )
    running = {"workers": workers, "scheduler": scheduler, "progress": progress}
    result, run, verdict = _nlo(process, settings | running | {"rel_error": max(rel_error, _ROUGHEST)})
    seed = result.settings["seed"]
    source = exclusive_source(run, seed)
    found = Unweighting.of(source, np.random.default_rng([SURVEYING, seed]), rel_error, progress)
    if not found.means.any() or found.efficiency(weighted) < _LOWEST_EFFICIENCY:
        raise LimitError(
            "the cuts accept too few of the trial events to generate any; widen the narrowest cut, "
            "and apply it to the events afterwards"
        )
    if order == "nlo":
        logging.getLogger("radcorr").info(
            'events are always resummed, since at NLO many have negative weights; order = "nlo" is not used'
        )
    verdict.warn(stacklevel=2)
    value, error = float(found.means.sum()), math.hypot(*found.errors)
    missing = float(theory.theory_error(run, *np.array([[result.born_nb], [result.nlo_nb], [value]]))[0])
    record = result.settings | {"order": "resummed", "rel_error": rel_error}
    del record["binnings"]
    doubts = tuple(verdict.record())
    return GeneratedEvents(
        n, weighted, value, error, missing, record, doubts, source, found, workers, scheduler, progress
    )

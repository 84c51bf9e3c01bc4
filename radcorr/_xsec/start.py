"""The state from which a run starts: freshly trained, or that of its checkpoint."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from radcorr._io.atomic import AnyPath
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Replicas
from radcorr._xsec import probes
from radcorr._xsec.integrand import Integrand


def _trained(first: Integrand, replicas: Replicas, clock: Clock) -> Integrand:
    """The grids adapt to the total alone. A sector that needed no refinement is a minor one."""
    integrand = first.trained(first.squares, clock)
    replicas.spare((integrand.refinements == first.refinements).all(axis=(1, 2)) & (not clock.hurried))
    return integrand


def _arrays(integrand: Integrand, replicas: Replicas) -> dict[str, np.ndarray]:
    return {"grids": integrand.grids, "refinements": integrand.refinements, **vars(replicas)}


def started(
    first: Integrand, clock: Clock, checkpoint: AnyPath | None, record: dict[str, Any]
) -> tuple[Integrand, Replicas, Callable[[], None]]:
    """The last is how to save the run. `first` is untrained, and `record` has its settings."""
    analysis = first.analysis
    replicas = Replicas.empty(len(first.sectors), first.tally_size)
    if checkpoint is None:
        return _trained(first, replicas, clock), replicas, lambda: None
    from radcorr._sampling.checkpoint import Checkpoint

    unrecorded = {
        "edges": [axis.edges for binning in analysis.binnings for axis in binning.axes],
        "functions": probes.behaviour(first) if analysis.has_functions else None,
    }
    file = Checkpoint(checkpoint, analysis.collision.constants, record | unrecorded)
    if saved := file.read(_arrays(first, replicas)):
        integrand = dataclasses.replace(first, grids=saved["grids"], refinements=saved["refinements"])
        replicas = Replicas(saved["sums"], saved["goals"])
    else:
        integrand = _trained(first, replicas, clock)
        if clock.hurried:  # a longer run would be bound to half-trained grids
            return integrand, replicas, lambda: None
    return integrand, replicas, lambda: file.write(_arrays(integrand, replicas))

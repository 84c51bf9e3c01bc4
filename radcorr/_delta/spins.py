"""The polarisations of the beams: as the user gives them, and as variables of a formula."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._core.arrays import broadcast
from radcorr._core.units import NUMBER
from radcorr._delta.inputs import Array, as_numbers
from radcorr._formula.values import ZERO, Value, variable

if TYPE_CHECKING:
    from radcorr._delta.options import Options

SPIN_KEYWORDS = ("polarisation_1", "polarisation_2", "transverse_1", "transverse_2")
COMPONENTS = tuple(tuple(f"{axis}_{beam}" for axis in "xyz") for beam in (1, 2))  # z is the helicity
_ROUNDING = 1e-15  # (cos φ, sin φ) in float64 may be this much too long


class Spin(NamedTuple):
    """A beam's polarisation: x and y in its rest frame, and its mean helicity."""

    x: Value = ZERO
    y: Value = ZERO
    helicity: Value = ZERO


def traced_spins(polarised: Collection[str]) -> tuple[Spin, ...]:
    """Of both beams. A component that is not among those named is ZERO."""
    return tuple(Spin(*(variable(n) if n in polarised else ZERO for n in names)) for names in COMPONENTS)


def _pair(given: Any, name: str) -> tuple[Any, Any]:
    try:
        x, y = (None, None) if given is None else () if isinstance(given, str | Mapping) else given  # type: ignore[misc]
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (x, y), not {given!r:.60}") from None
    return x, y


def _check(beam: int, components: dict[str, Array], options: "Options") -> None:
    sizes = {name: array.astype(float) for name, array in components.items()}
    if options.process.flavours[beam - 1] == "gamma" and any(sizes[n].any() for n in sizes if n[0] != "z"):
        raise InputError(
            f"transverse_{beam} is for a fermion; a photon takes its helicity, polarisation_{beam}"
        )
    broadcast(sizes, advice=f"; these are the components of transverse_{beam} and polarisation_{beam}")
    length = np.sqrt(sum(np.minimum(abs(size), 1e100) ** 2 for size in sizes.values()))
    if not np.all(length <= 1 + _ROUNDING * (len(sizes) > 1)):
        raise InputError(
            f"the polarisation of beam {beam} has the size {np.max(length):.16g}; it cannot be above 1 "
            f"(polarisation_{beam} and transverse_{beam} are fractions, and add as a vector)"
        )


def read_spins(options: "Options", numbers: Mapping[str, Any]) -> dict[str, Array]:
    """The components that are given, by their variables' names. `numbers` may replace those of `options`."""
    found: dict[str, Array] = {}
    for beam, names in enumerate(COMPONENTS, start=1):
        across, along = keys = f"transverse_{beam}", f"polarisation_{beam}"
        pair, helicity = (numbers.get(key, getattr(options, key)) for key in keys)
        given = zip(names, (*_pair(pair, across), helicity), (across, across, along), strict=True)
        components = {name: as_numbers(x, NUMBER, key, options) for name, x, key in given if x is not None}
        if components:
            _check(beam, components, options)
        found |= components
    return found

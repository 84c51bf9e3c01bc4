"""Which formulas serve a process.

A family takes the `Setup` and returns traced values: `born` (dσ/dΩ in nb/sr in the CM frame, for the beams'
spins), and relative to it `box`, `vertex`, `vacuum` and, if `setup.weak`, `weak`. The soft part, the
kinematics, the errors and the verdict are common to all.
"""

from collections.abc import Callable

from coding.errors import InputError
from radcorr._delta import corrections, photons, polarised, polarised_proton, proton
from radcorr._delta.setup import Setup
from radcorr._formula.values import Value

Family = Callable[[Setup], dict[str, Value]]


def _lepton_pairs(setup: Setup) -> dict[str, Value]:
    return corrections.virtual_parts(setup.scattering, setup.vacuum)


def _photons(setup: Setup) -> dict[str, Value]:
    return photons.virtual_parts(setup.scattering, setup.spins)


# By `Process.family`, and by whether spins or the Z are asked for.
FAMILIES: dict[tuple[str, bool], Family] = {
    ("leptons", False): _lepton_pairs,
    ("leptons", True): polarised.lepton_pairs,
    ("proton", False): proton.virtual_parts,
    ("proton", True): polarised_proton.virtual_parts,
    ("photons", False): _photons,
    ("photons", True): _photons,
}

# With form factors: a proton's `box` at λ² = Q² from the moments, by whether the beams are polarised.
EXCHANGES: dict[bool, Callable[[Setup], Value]] = {
    False: proton.finite_exchange,
    True: polarised_proton.finite_exchange,
}


def virtual_parts(setup: Setup) -> dict[str, Value]:
    with_spins = bool(setup.polarised) or setup.weak
    if (setup.process.family, with_spins) not in FAMILIES:
        raise InputError(f"{setup.process} is not covered" + " with polarised beams or the Z" * with_spins)
    return FAMILIES[setup.process.family, with_spins](setup)

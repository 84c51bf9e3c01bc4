"""Which formulas serve a process.

A family is a module whose `virtual_parts(setup)` returns traced values: `born` (dσ/dΩ in nb/sr in the CM
frame, for the beams' spins), and relative to it `box`, `vertex`, `vacuum` and, if `setup.weak`, `weak`. The
soft part, the kinematics, the errors and the verdict are common to all.
"""

import importlib
from types import ModuleType

from radcorr._delta.setup import Setup

# By `Process.family`: the plain module, and that for spins or the Z.
_MODULES = {
    "leptons": ("corrections", "polarised"),
    "proton": ("proton", "polarised_proton"),
    "photons": ("photons", "photons"),
}


def family(setup: Setup) -> ModuleType:
    """It is loaded on first use, so that a short run pays for no other."""
    name = _MODULES[setup.process.family][bool(setup.polarised) or setup.weak]
    return importlib.import_module(f"radcorr._delta.{name}")

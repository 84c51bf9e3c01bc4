"""The classes that pickles of release 1.0 look for in `radcorr._numerical`."""

# ruff: noqa: F401
import types
from typing import Any

from radcorr._delta import request
from radcorr._delta.options import Options
from radcorr._delta.result import Delta
from radcorr._delta.setup import Setup
from radcorr._integrals.hadrons import HadronicFit, HadronicTable

Physics = types.SimpleNamespace


class Request(request.Request):
    def __setstate__(self, state: dict[str, Any]) -> None:
        if physics := state.get("physics"):
            shared = {
                name: getattr(physics.setup, name) for name in ("soft_frame", "branch", "degrees", "vacuum")
            }
            shared |= {name: state[name] for name in ("digits", "workers", "scheduler")}
            options = Options(physics.setup.process, physics.constants, hadrons=physics.hadrons, **shared)
            state = {
                "options": options,
                "setup": physics.setup,
                "given": state["given"],
                "shape": state["shape"],
                "floats": physics.floats,
            }
        vars(self).update(state)

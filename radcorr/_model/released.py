"""The classes that pickles of release 1.0 look for in `radcorr._process`."""

from radcorr._model import particles
from radcorr._model.process import Line, Process  # noqa: F401


class Particle:
    """Was the tuple (flavour, charge)."""

    def __new__(cls, flavour: str, charge: int) -> particles.Particle:  # type: ignore[misc]
        lepton = particles.LEPTONS[flavour]
        return lepton if charge < 0 else lepton.anti

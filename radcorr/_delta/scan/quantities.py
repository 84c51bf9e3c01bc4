"""The quantities of a scan: those that give a point, and the columns that it can write."""

import difflib
from collections.abc import Collection
from typing import NamedTuple

from coding.errors import InputError
from radcorr._core.units import NUMBER
from radcorr._delta.asymmetry import ASYMMETRIES
from radcorr._delta.options import CHOICES, CUTS, Options
from radcorr._delta.result import COLUMNS

ROW_CHOICES = {name: CHOICES[name] for name in ("branch", "soft_frame")}  # a points file may set these
# A points file may give these too. They go back as the text that they were.
ROW_NUMBERS = {
    name: CUTS.get(name, NUMBER) for name in ("energy_loss_cut", "w2_cut", "polarisation_1", "polarisation_2")
}
VERDICTS = ("sound", "causes")  # the columns that are no numbers
PARTS = ("box", "vertex", "vacuum", "soft", "total")

# The attributes of `Delta` as a file's columns, which have angles in degrees.
UNITS = {name: "deg" if column.unit == "rad" else column.unit for name, column in COLUMNS.items()}
UNITS |= dict.fromkeys(VERDICTS, "")
_LAB = [name for name in UNITS if "_lab_" in name or name.endswith("_dt")]


def idle_columns(options: Options, given: Collection[str]) -> set[str]:
    """Those that say nothing new with these options, and so come only when they are named.

    `given` names what a grid or a points file gives.
    """
    polarised = any(name.startswith("polarisation") for name in given) or any(map(any, options.spins))
    family = options.process.family
    idle = {"weak"} if not options.weak else set()
    idle |= set() if polarised else set(ASYMMETRIES)
    idle |= set() if family == "proton" else {"Q2", "epsilon"}
    idle |= {"box", "vertex", "vacuum"} if family == "photons" else {"virtual"}
    return idle | ({"beam_energy", *_LAB} if options.process.flavours[1] == "gamma" else set())


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def heading(name: str) -> str:
    """A column's name in a file, which ends in its unit: born_nb_sr."""
    return "_".join([name, *UNITS[name].lower().replace("^", "").split("/")]).rstrip("_")


def column_of(given: str) -> str:
    return "energy_lab_2" if given == "recoil_energy" else given


class Axes(NamedTuple):
    """The names by which the energy and the point are given."""

    energy: str
    point: str

    @property
    def fixed_target(self) -> bool:
        return self.energy == "beam_energy" or self.point not in ("theta", "t", "Q2")

    def default_columns(self, brief: bool, idle: set[str]) -> list[str]:
        """`brief` keeps a table narrow enough to read."""
        given = [self.energy, column_of(self.point)]
        if brief:
            lab = ["t", *(name for name in _LAB if not name.startswith("born") and name != "energy_lab_1")]
            wanted = ["theta", "born", *PARTS[:3], "virtual", "soft", "weak", "total", "error", *ASYMMETRIES]
            wanted += lab if self.fixed_target else []
            return list(dict.fromkeys(given + [name for name in wanted if name not in idle]))
        unwanted = [*idle, "energy", "beam_energy", "causes", *([] if self.fixed_target else _LAB)]
        return [name for name in UNITS if name in given or name not in unwanted]


def chosen_columns(text: str, option: str, idle: Collection[str] = ASYMMETRIES) -> list[str]:
    """The value of --columns: names with or without their units, or "all"."""
    names = {key.lower(): name for name in UNITS for key in (heading(name), name)}
    names["recoil_energy"] = column_of("recoil_energy")
    chosen: list[str] = []
    for word in (word.strip().lower().replace("-", "_") for word in text.split(",")):
        if word != "all" and word not in names:
            close = difflib.get_close_matches(word[:40], UNITS, n=1)
            hint = f"did you mean {close[0]}?" if close else f"choose from all, {', '.join(UNITS)}"
            raise InputError(f"{option}: unknown column {word!r:.40}; {hint}")
        chosen += [name for name in UNITS if name not in idle] if word == "all" else [names[word]]
    return list(dict.fromkeys(chosen))

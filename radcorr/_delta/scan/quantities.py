"""The quantities of a scan: those that give a point, and the columns that it can write."""

import difflib
from typing import NamedTuple

from coding.errors import InputError
from radcorr._delta.options import CHOICES

ROW_CHOICES = {name: CHOICES[name] for name in ("branch", "soft_frame")}  # a points file may set these
VERDICTS = ("sound", "causes")  # the columns that are no numbers
PARTS = ("box", "vertex", "vacuum", "soft", "total")

# The attributes of `Delta`, in the order of a file's columns.
UNITS = {
    "sqrt_s": "GeV",
    "energy": "GeV",
    "beam_energy": "GeV",
    "theta": "deg",
    "t": "GeV^2",
    "soft_cut": "GeV",
    "born": "nb/sr",
    **dict.fromkeys(PARTS, ""),
    "error": "",
    "born_error": "",
    "exponentiated": "",
    "cross_section": "nb/sr",
    "energy_lab_1": "GeV",
    "energy_lab_2": "GeV",
    "theta_lab_1": "deg",
    "theta_lab_2": "deg",
    "born_dt": "nb/GeV^2",
    "dsigma_dt": "nb/GeV^2",
    "born_lab_1": "nb/sr",
    "born_lab_2": "nb/sr",
    "dsigma_lab_1": "nb/sr",
    "dsigma_lab_2": "nb/sr",
    **dict.fromkeys(VERDICTS, ""),
}
_LAB = [name for name in UNITS if "_lab_" in name or name.endswith("_dt")]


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
        return self.energy == "beam_energy" or self.point not in ("theta", "t")

    def default_columns(self, brief: bool) -> list[str]:
        """`brief` keeps a table narrow enough to read."""
        given = [self.energy, column_of(self.point)]
        if brief:
            lab = ["t", *(name for name in _LAB if not name.startswith("born") and name != "energy_lab_1")]
            wanted = [*given, "theta", "born", *PARTS, "error", *(lab if self.fixed_target else [])]
            return list(dict.fromkeys(wanted))
        unwanted = ["energy", "beam_energy", "causes", *([] if self.fixed_target else _LAB)]
        return [name for name in UNITS if name in given or name not in unwanted]


def chosen_columns(text: str, option: str) -> list[str]:
    """The value of --columns: names with or without their units, or "all"."""
    names = {**{heading(name): name for name in UNITS}, **{name: name for name in UNITS}}
    names["recoil_energy"] = column_of("recoil_energy")
    chosen: list[str] = []
    for word in (word.strip().lower().replace("-", "_") for word in text.split(",")):
        if word != "all" and word not in names:
            close = difflib.get_close_matches(word[:40], UNITS, n=1)
            hint = f"did you mean {close[0]}?" if close else f"choose from all, {', '.join(UNITS)}"
            raise InputError(f"{option}: unknown column {word!r:.40}; {hint}")
        chosen += UNITS if word == "all" else [names[word]]
    return list(dict.fromkeys(chosen))

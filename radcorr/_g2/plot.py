"""The anomalous moment from a new boson, against its mass."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from radcorr._g2.result import Contribution
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import figure_file

_SUBSCRIPTS = {"e": "e", "mu": r"\mu", "tau": r"\tau"}
_MOST_MARKERS = 12


def plot_masses(path: AnyPath, parts: Sequence[Contribution], header: dict[str, Any], log: bool) -> None:
    """|a| on a logarithmic axis, dashed where a is negative. Each boson keeps its sign at all masses."""
    a_symbol = f"a_{{{_SUBSCRIPTS[parts[0].lepton]}}}"
    with figure_file(path, header=header) as figure:
        axes = figure.subplots()
        for part in parts:
            order = np.argsort(np.atleast_1d(part.mass))
            mass, a = np.atleast_1d(part.mass)[order], np.atleast_1d(part.a)[order]
            negative = bool((a < 0).any())
            axes.plot(
                mass,
                np.abs(a),
                linestyle="--" if negative else "-",
                marker="o" if len(mass) <= _MOST_MARKERS else "",
                label=f"{part.name}, ${a_symbol} {'<' if negative else '>'} 0$",
            )
        if mass[0] > 0 and (log or (mass[-1] > 100 * mass[0] and len(mass) <= _MOST_MARKERS)):
            axes.set_xscale("log")
        if a.any():
            axes.set_yscale("log")
        axes.margins(x=0.02)
        axes.set_xlabel("boson mass (GeV)")
        axes.set_ylabel(f"$|{a_symbol}|$")
        axes.set_title(f"Neutral boson at one loop, coupling g = {header['coupling']:g}")
        axes.legend()

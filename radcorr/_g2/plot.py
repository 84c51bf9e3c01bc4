"""The anomalous moment from a new boson, against its mass."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from radcorr._io.plot_frame import Canvas

if TYPE_CHECKING:
    from radcorr._g2.result import Contribution

_SUBSCRIPTS = {"e": "e", "mu": r"\mu", "tau": r"\tau"}
_MOST_MARKERS = 12


def draw_masses(canvas: Canvas, parts: Sequence["Contribution"], log: bool = False) -> None:
    """|a| on a logarithmic axis, with its sign in the legend. Each boson keeps its sign at all masses."""
    a_symbol, (axes,) = f"a_{{{_SUBSCRIPTS[parts[0].lepton]}}}", canvas.panels()
    for part in parts:
        order = np.argsort(np.ravel(part.mass))
        mass, a = np.ravel(part.mass)[order], np.ravel(part.a)[order]
        is_scattered = not np.diff(mass).all()  # several couplings at one mass
        (line,) = axes.plot(
            mass,
            np.abs(a),
            marker="o" if len(mass) <= _MOST_MARKERS or is_scattered else "",
            label=f"{part.name}, ${a_symbol} {'<' if (a < 0).any() else '>'} 0$",
        )
        if is_scattered:
            line.set_linestyle("none")
    if mass[0] > 0 and (
        log or (mass[-1] > 100 * mass[0] and (len(mass) <= _MOST_MARKERS or np.median(mass) < mass[-1] / 10))
    ):
        axes.set_xscale("log")
    if a.any():
        axes.set_yscale("log")
    axes.margins(x=0.02)
    axes.set(xlabel="$M$ [GeV]", ylabel=f"$|{a_symbol}|$")
    axes.legend()
    canvas.title = "A neutral boson of mass $M$ at one loop"

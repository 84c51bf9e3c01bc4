"""A result of `delta` in Python, shown as a scan is: as a plot or as a table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from radcorr._delta.scan.plot import DeltaPlot
from radcorr._delta.scan.quantities import UNITS, Axes, column_of
from radcorr._delta.spins import COMPONENTS
from radcorr._io.atomic import AnyPath
from radcorr._io.notebook import html_table
from radcorr._io.plot_frame import Look, plotted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from radcorr._delta.result import Delta


def _axes(result: "Delta") -> Axes:
    return Axes(result._request.setup.energy_kind, result._request.setup.point_kind)


def _columns(result: "Delta", names: list[str]) -> dict[str, np.ndarray]:
    """In the units of a scan."""
    arrays = {name: np.asarray(getattr(result, name), dtype=float).ravel() for name in names}
    return {name: np.degrees(array) if UNITS[name] == "deg" else array for name, array in arrays.items()}


def _header(result: "Delta") -> dict[str, Any]:
    def single(values: Any) -> float | None:
        different = np.unique(np.asarray(values, dtype=float)[result.valid])
        return float(different[0]) if len(different) == 1 else None

    def given(name: str) -> float | None:
        return single(np.broadcast_to(result._request.given.get(name, 0), result._request.shape))

    setup = result._request.setup
    spins: dict[str, Any] = {}
    for beam, (x, y, z) in enumerate(COMPONENTS, start=1):
        across = [given(x), given(y)]
        spins |= {f"polarisation_{beam}": given(z)} if z in setup.polarised else {}
        spins |= (
            {f"transverse_{beam}": None if None in across else across} if {x, y} & setup.polarised else {}
        )
    in_percent = setup.soft_in_percent and setup.cut_kind == "soft_cut"
    cut = given("soft_cut")
    return {
        "process": result.process,
        "soft_cut": f"{cut:g}%" if in_percent and cut else single(result.soft_cut),
        "soft_frame": result.soft_frame,
        "vacuum": result.vacuum_mode,
        "photon_mass": float(np.ravel(result.photon_mass)[0]),
        "constants": result.constants.as_floats(),
        "warnings": result.warnings,
        "only_sound": False,
        **result._request.options.additions(),
        **spins,
    }


def plot_result(
    result: "Delta", path: AnyPath | None, kind: str | None, value: str | None, look: Look, on: Any
) -> "Figure":
    axes, plot, header = _axes(result), DeltaPlot("", kind, value), _header(result)
    columns = _columns(result, [axes.energy, column_of(axes.point), *plot.names])
    # Rounding must not split one energy or angle into several.
    for name in (axes.energy, column_of(axes.point)):
        mantissas, exponents = np.frexp(columns[name])
        columns[name] = np.ldexp(mantissas.round(10), exponents)
    with plotted(path, look, on, header) as canvas:
        plot.draw(
            canvas, header, columns, axes, {name: UNITS[column_of(name)] for name in axes}, result.constants
        )
    return canvas.figure


def result_table(result: "Delta") -> str:
    axes = _axes(result)
    columns = _columns(
        result, [axes.energy, column_of(axes.point), "born", *result._request.setup.parts, "total"]
    )
    titled = {name + f" [{UNITS[name]}]" * bool(UNITS[name]): column for name, column in columns.items()}
    return html_table(result.process, titled, (warning["message"] for warning in result.warnings))

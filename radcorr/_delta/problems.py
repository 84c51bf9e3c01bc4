"""Why a point has no result, in one line that names the cause and the allowed range."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from radcorr._core.units import ANGLE
from radcorr._delta import formulas
from radcorr._delta.inputs import Array
from radcorr._delta.request import POINTS, Request
from radcorr._delta.setup import Status


def describe(request: Request, indices: Array, statuses: Array) -> Iterator[str]:
    given = request.at(request.given, indices)
    facts = formulas.existence(request.setup).on_arrays(request.float_arguments(given))
    for row, status in enumerate(statuses):
        numbers = {name: float(column[row]) for name, column in (given | facts).items()}
        yield _message(request, Status(status), numbers)


def _message(request: Request, status: Status, numbers: dict[str, float]) -> str:
    setup = request.setup
    for name, key in (
        (setup.energy_kind, "energy"),
        (setup.point_kind, "point"),
        (setup.cut_kind, "soft_cut"),
    ):
        if not math.isfinite(numbers[key]):
            return (
                f"{name} is {'NaN' if math.isnan(numbers[key]) else 'infinite'}; it must be a finite number"
            )
    energy = f"{setup.energy_kind} = {numbers['energy']:.12g} GeV"
    if status == Status.BELOW_THRESHOLD:
        flavours = setup.process.flavours
        threshold = float(max(request.threshold(flavours[:2]), request.threshold(flavours[2:])))
        return f"{energy} is at or below threshold for {setup.process}; it must be above {threshold:.12g} GeV"
    if status == Status.NO_SOFT_CUT:
        least = (
            f"the elastic W², {float(request.elastic_w2):.12g} GeV²" if setup.cut_kind == "w2_cut" else "0"
        )
        return f"{setup.cut_kind} is {numbers['soft_cut']:.12g}; it must be above {least}"
    if status == Status.NO_FORM_FACTORS:
        reach = request.options.form_factors.reach
        return f"Q² = {-numbers['q2_0']:.10g} GeV² is beyond the form factors' table, which ends at {reach:g}"
    if status == Status.NO_HADRONS:
        assert request.options.hadrons is not None
        transfers = np.array([value for name, value in numbers.items() if name.startswith("q2_")])
        uncovered = transfers[~request.options.hadrons._covers(transfers)][0]
        return f"q² = {uncovered:.10g} GeV² is outside {request.options.hadrons._range()}"
    point = _shown(request, numbers["point"], as_given=True)
    allowed = f"{_shown(request, numbers['lowest'])} to {_shown(request, numbers['highest'])}"
    if status == Status.DIVERGES:
        return f"the Born term diverges at {setup.point_kind} = {point}; the range is {allowed} without it"
    where = "" if setup.point_kind == "theta" else f" at {energy}"
    return f"{setup.point_kind} = {point} is outside the physical region{where}, which is {allowed}"


def _shown(request: Request, value: Any, as_given: bool = False) -> str:
    setup = request.setup
    if (kind := POINTS[setup.point_kind]) is not ANGLE:
        return f"{value + 0:.12g} {kind.value.replace('^2', '²')}"
    if setup.degrees:
        return f"{value if as_given else math.degrees(value):.12g}°"
    return f"{value:.12g} rad"

"""Why a point has no result, in one line that names the cause and the allowed range."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from radcorr._delta import formulas
from radcorr._delta.choices import Status
from radcorr._delta.request import Array, Physics, Request

_UNITS = {"t": "GeV²", "recoil_energy": "GeV"}


def describe(request: Request, indices: Array, statuses: Array) -> Iterator[str]:
    given = request.at(request.given, indices)
    facts = formulas.existence(request.physics.setup).on_arrays(request.physics.float_arguments(given))
    for row, status in enumerate(statuses):
        numbers = {name: float(column[row]) for name, column in (given | facts).items()}
        yield _message(request.physics, Status(status), numbers)


def _message(physics: Physics, status: Status, numbers: dict[str, float]) -> str:
    setup = physics.setup
    for name, key in ((setup.energy_kind, "energy"), (setup.point_kind, "point"), ("soft_cut", "soft_cut")):
        if not math.isfinite(numbers[key]):
            return (
                f"{name} is {'NaN' if math.isnan(numbers[key]) else 'infinite'}; it must be a finite number"
            )
    energy = f"{setup.energy_kind} = {numbers['energy']:.12g} GeV"
    if status == Status.BELOW_THRESHOLD:
        flavours = setup.process.flavours
        threshold = float(max(physics.threshold(flavours[:2]), physics.threshold(flavours[2:])))
        return f"{energy} is at or below threshold for {setup.process}; it must be above {threshold:.12g} GeV"
    if status == Status.NO_SOFT_CUT:
        return f"soft_cut is {numbers['soft_cut']:.12g}; it must be above 0"
    if status == Status.NO_HADRONS:
        assert physics.hadrons is not None
        transfers = np.array([value for name, value in numbers.items() if name.startswith("q2_")])
        uncovered = transfers[~physics.hadrons._covers(transfers)][0]
        return f"q² = {uncovered:.10g} GeV² is outside {physics.hadrons._range()}"
    point = _shown(physics, numbers["point"], as_given=True)
    allowed = f"{_shown(physics, numbers['lowest'])} to {_shown(physics, numbers['highest'])}"
    if status == Status.DIVERGES:
        return f"the Born term diverges at {setup.point_kind} = {point}; the range is {allowed} without it"
    where = "" if setup.point_kind == "theta" else f" at {energy}"
    return f"{setup.point_kind} = {point} is outside the physical region{where}, which is {allowed}"


def _shown(physics: Physics, value: Any, as_given: bool = False) -> str:
    setup = physics.setup
    if setup.point_kind in _UNITS:
        return f"{value + 0:.12g} {_UNITS[setup.point_kind]}"
    if setup.degrees:
        return f"{value if as_given else math.degrees(value):.12g}°"
    return f"{value:.12g} rad"

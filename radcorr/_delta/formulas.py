"""The formulas that a call of `delta` runs, built once for each set-up."""

import functools
from collections.abc import Callable

from radcorr._delta import corrections
from radcorr._delta.families import family
from radcorr._delta.setup import Setup, Status
from radcorr._delta.validity import cause_bits
from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import atan2, expm1, log, smaller, sqrt, where
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._kinematics.laboratory import in_laboratory
from radcorr._kinematics.scattering import BEAM, FIRST, SECOND, TARGET

DELTA_TOLERANCE = 1e-11  # absolute, in each part and the total
EXCHANGE_TOLERANCE = 1e-9  # the same with a proton's form factors in the loop, whose poles cancel
RELATIVE_TOLERANCE = 1e-10  # of the Born term and the kinematics
_WIDEST = 1e40  # within this range of s and t in GeV², no step overflows or underflows in float64
Outputs = Callable[[Setup], dict[str, Value]]


@functools.cache
def main_outputs(setup: Setup) -> dict[str, Value]:
    """The Born term, the parts and the total."""
    values = dict(family(setup).virtual_parts(setup))
    values["soft"] = corrections.eikonal(setup).below(setup.soft_cut)
    values["virtual"] = values["box"] + values["vertex"] + values["vacuum"]
    return values | {"total": sum((values[part] for part in setup.parts), ZERO)}


@functools.cache
def other_outputs(setup: Setup) -> dict[str, Value]:
    """The kinematics, and what follows from the variables `born` and `total`."""
    scattering, collision = setup.scattering, setup.collision
    born, total = variable("born", positive=True), variable("total")
    exponent = corrections.eikonal(setup).slope * log(setup.soft_cut / setup.first_energy(setup.soft_frame))
    per_t = PI / (collision.momentum(BEAM) * collision.momentum(FIRST))
    values = {
        "sqrt_s": sqrt(collision.s),
        "energy": setup.first_energy("cm"),
        "theta": 2 * atan2(sqrt(scattering.sin2), sqrt(scattering.cos2)),
        "t": scattering.t,
        "Q2": -scattering.t,
        "soft_cut": setup.soft_cut,
        "exponentiated": expm1(exponent) * (1 + total - exponent) + (total - exponent),
        "cross_section": born * (1 + total),
        "born_dt": born * per_t,
        "dsigma_dt": born * per_t * (1 + total),
    }
    if setup.process.family == "proton":
        from radcorr._delta.proton import epsilon

        values["epsilon"] = epsilon(scattering)
    if setup.process.flavours[TARGET] == "gamma":  # there is no lab frame
        return values
    values["beam_energy"] = setup.first_energy("lab")
    for number, leg in enumerate((FIRST, SECOND), start=1):
        lab = in_laboratory(scattering, leg)
        values[f"energy_lab_{number}"], values[f"theta_lab_{number}"] = lab.energy, lab.theta
        values[f"born_lab_{number}"] = born * lab.solid_angle_ratio
        values[f"dsigma_lab_{number}"] = born * lab.solid_angle_ratio * (1 + total)
    return values


def _energy_rounding(setup: Setup) -> Value:
    """The relative error of the energy above threshold, if the energy was itself rounded to float64."""
    incoming, outgoing = (setup.collision.above_threshold(leg) for leg in (BEAM, FIRST))
    return variable("energy_roundoff") * variable("energy") / smaller(incoming, outgoing)


def _in_float_range(setup: Setup) -> Value:
    within = setup.collision.s < _WIDEST
    for channel in corrections.channels(setup.scattering):
        within = within & (abs(channel.t) > 1 / _WIDEST)
    return within


def _fit_error(setup: Setup) -> Value:
    """An estimate of what the misfit of a proton's poles does to `box`."""
    return variable("misfit") * (abs(variable("exchange")) + corrections.ALPHA) if setup.fits_poles else ZERO


def input_errors(setup: Setup) -> dict[str, Value]:
    """What float64 inputs add: δ goes at most as 1/(energy above threshold), and Born as its square.

    A fit of form factors by poles adds its misfit too.
    """
    sizes = sum((abs(main_outputs(setup)[part]) for part in setup.parts), ZERO)
    born_error = 2 * _energy_rounding(setup)
    if setup.point_kind == "theta" and setup.collision.exchanges_photon(BEAM, SECOND):  # 1/(π − θ)⁴
        born_error = born_error + 2 * PI * variable("point_roundoff") / sqrt(setup.point.cos2)
    if setup.point_kind == "theta" and setup.process.family == "photons":
        born_error = born_error + family(setup).born_change(setup, PI * variable("point_roundoff"))
    return {"error": _energy_rounding(setup) * sizes + _fit_error(setup), "born_error": born_error}


@functools.cache
def main_in_float64(setup: Setup) -> Formula:
    """A point without a result has minus its `Status` as its `error`."""
    values, inputs = main_outputs(setup), input_errors(setup)
    error = rounding_error(values["total"])
    born_error = 4 * rounding_error(values["born"]) / values["born"]  # its high powers multiply the roundoffs
    tolerance = DELTA_TOLERANCE * (
        where(abs(values["weak"]) > 1, abs(values["weak"]), 1) if setup.weak else 1
    )
    if setup.sums_poles:
        tolerance = EXCHANGE_TOLERANCE + _fit_error(setup)
    precise = (error < tolerance) & (abs(born_error) < RELATIVE_TOLERANCE) & _in_float_range(setup)
    flagged = setup.unless_unphysical(where(precise, error + inputs["error"], -Status.IMPRECISE))
    errors = {"error": flagged, "born_error": born_error + inputs["born_error"]}
    stored = {name: values[name] for name in ("born", *setup.parts, "total")}
    return Formula(stored | errors | {"causes": cause_bits(setup, values["total"])})


@functools.cache
def causes_from_total(setup: Setup) -> Formula:
    """For the points whose δ came from mpmath."""
    return Formula({"causes": cause_bits(setup, variable("total"))})


@functools.cache
def others_in_float64(setup: Setup) -> Formula:
    values, precise = other_outputs(setup), _in_float_range(setup)
    for name, value in values.items():
        scale = ONE if name in ("exponentiated", "epsilon") else abs(value)
        precise = precise & (rounding_error(value) < RELATIVE_TOLERANCE * scale + 2.0**-1000)
    return Formula(values | {"precise": where(precise, 1, 0)})


@functools.cache
def with_errors(outputs: Outputs, setup: Setup) -> Formula:
    """For mpmath: each output, and its rounding error as "<name> error"."""
    values = outputs(setup)
    errors = {f"{name} error": rounding_error(value) for name, value in values.items()}
    inputs = {
        f"input {name}": value for name, value in input_errors(setup).items() if outputs is main_outputs
    }
    return Formula(values | errors | inputs)


@functools.cache
def existence(setup: Setup) -> Formula:
    """Minus the `Status` of a point (0 if it exists), its allowed range, and each photon's q²."""
    transfers = {f"q2_{n}": channel.t for n, channel in enumerate(corrections.channels(setup.scattering))}
    ends = {"lowest": setup.point.lowest, "highest": setup.point.highest}
    return Formula({"status": setup.unless_unphysical(ZERO), **ends, **transfers})

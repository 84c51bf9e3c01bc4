"""A lepton on a proton: the Born term and the virtual parts, in Maximon and Tjon's conventions."""

import functools
from collections.abc import Callable, Mapping

from radcorr._delta import corrections
from radcorr._delta.corrections import ALPHA, PHOTON_MASS, Channel
from radcorr._delta.setup import Setup
from radcorr._formula.complex import Complex
from radcorr._formula.functions import log, with_error
from radcorr._formula.stored import stored_functions, stored_sum
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._integrals import form_factors, loop_integrals
from radcorr._kinematics.scattering import Scattering, mass_of
from radcorr._model.process import Line

_FILE = "proton"


def channel_of(scattering: Scattering) -> Channel:
    """The lepton's line and then the proton's, each from its incoming leg to its outgoing one."""
    process = scattering.collision.process
    lines = sorted(process.channels[0], key=lambda line: process.flavours[line.start] == "p")
    return Channel(scattering, *(Line(*sorted(line)) for line in lines))


def lepton_charge(scattering: Scattering) -> int:
    return int(next(p.charge for p in scattering.collision.process.particles if p.flavour != "p"))


def sachs(setup: Setup) -> tuple[Value, Value]:
    """G_E and G_M at the point. The user's are supplied."""
    if setup.form_factors not in form_factors.BUILT_IN:
        return variable("electric"), variable("magnetic")
    q2, moment = -channel_of(setup.scattering).t, variable("mu_p", positive=True)
    return form_factors.built_in(setup.form_factors, q2, mass_of("p"), moment)


def current(setup: Setup) -> tuple[Value, Value]:
    """F1 and F2 at the point."""
    return form_factors.dirac_and_pauli(*sachs(setup), -channel_of(setup.scattering).t, mass_of("p"))


def loop_current(setup: Setup) -> tuple[Value, Value]:
    """F1 and F2 as the loop has them: those of the fit by poles, where there is one."""
    return (variable("fitted_dirac"), variable("fitted_pauli")) if setup.fits_poles else current(setup)


def proton_vertex(scattering: Scattering) -> Value:
    """(α/π)[K(p, p) − K(p, p′)], where K(p, p′) = −2 p·p′ H."""
    line = channel_of(scattering).lines[1]
    triangle = loop_integrals.one_photon_triangle(line, PHOTON_MASS).scalar
    return (2 * log(line.first_mass / PHOTON_MASS) + line.twice_product * triangle) * (ALPHA / PI)


def soft_box(scattering: Scattering) -> Complex:
    """The infrared part of both boxes over the Born amplitude, which vanishes at λ² = Q²."""
    channel = channel_of(scattering)
    before, after = channel.direct.rapidity, channel.crossed.rapidity
    rate = Complex(before.times_coth - after.times_coth, -PI * before.cosh / before.sinh)
    return rate * (log(-channel.t / PHOTON_MASS**2) * (lepton_charge(scattering) * ALPHA / PI))


def moment(name: str) -> Complex:
    """One of those that `radcorr._integrals.proton.moments` supplies."""
    return Complex(
        *(with_error(variable(f"{name} {part}"), variable(f"{name} error")) for part in ("re", "im"))
    )


def _one_photon(name: str, channel: Channel, electric: Value, magnetic: Value) -> Value:
    return stored_sum(_FILE, name, channel.variables, {"GE^2": electric**2, "GM^2": magnetic**2})


def epsilon(scattering: Scattering) -> Value:
    """The Born term goes as τ G_M² + ε G_E²."""
    channel = channel_of(scattering)
    electric, magnetic = (_one_photon("born", channel, *pair) for pair in ((ONE, ZERO), (ZERO, ONE)))
    return -channel.t / (4 * mass_of("p") ** 2) * electric / magnetic


@functools.cache
def finite_exchange(setup: Setup) -> Value:
    """`box` at λ² = Q², from the moments. It has a kernel of its own, which supplies "exchange"."""
    channel, (dirac, pauli) = channel_of(setup.scattering), loop_current(setup)
    factors: Mapping[str, Value] = {"F1": dirac, "F2": pauli}
    functions = {
        name: factors[name[:2]] * moment(name[3:]).re for name in stored_functions(_FILE)["exchange"]
    }
    born = _one_photon("born", channel, dirac + pauli * channel.t / (4 * mass_of("p") ** 2), dirac + pauli)
    total = stored_sum(_FILE, "exchange", channel.variables, functions)
    return -lepton_charge(setup.scattering) * total * channel.t / born * (ALPHA / PI / 2)


def box(setup: Setup, point_like: Callable[[], Value]) -> Value:
    """`point_like` gives the whole boxes of a proton without form factors, for the beams' spins."""
    if setup.form_factors == "point" and setup.two_photon == "elastic":
        return point_like()
    soft = 2 * soft_box(setup.scattering).re
    return soft + with_error(variable("exchange"), variable("exchange_error")) if setup.sums_poles else soft


def _point_like_box(scattering: Scattering) -> Value:
    channel = channel_of(scattering)
    like_charges = channel.t * channel.times_born("box", channel.standard_functions())
    return lepton_charge(scattering) * (like_charges / channel.times_born("born", {})) * (ALPHA / PI / 2)


def virtual_parts(setup: Setup) -> dict[str, Value]:
    scattering, factors = setup.scattering, sachs(setup)
    channel = channel_of(scattering)
    born, magnetic = (_one_photon(name, channel, *factors) for name in ("born", "pauli"))
    dirac, pauli = loop_integrals.form_factors(channel.lines[0], PHOTON_MASS)
    return {
        "born": corrections.cross_section(setup, born / channel.t**2 / 16),
        "box": box(setup, lambda: _point_like_box(scattering)),
        "vertex": (dirac + pauli * magnetic / born) * (2 * ALPHA / PI) + proton_vertex(scattering),
        "vacuum": corrections.vacuum_factors(channel, 0, setup.vacuum)[0],
    }

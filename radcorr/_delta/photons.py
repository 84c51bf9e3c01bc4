"""The Born term and the loop of Compton scattering, ℓ⁺ℓ⁻ → γγ and γγ → ℓ⁺ℓ⁻, in any order of the particles.

Charge conjugation changes neither a spin nor the cross section, so the charges do not enter.
"""

from collections.abc import Sequence
from dataclasses import replace

from radcorr._delta import photon_sums
from radcorr._delta.corrections import ALPHA, PHOTON_MASS
from radcorr._delta.spins import Spin
from radcorr._formula.functions import not_below_zero, sqrt
from radcorr._formula.values import PI, ZERO, Value, variable
from radcorr._kinematics.scattering import BEAM, FIRST, TARGET, Scattering


def _compton(
    scattering: Scattering, mass: Value, halves: list[Value], spins: Sequence[Spin]
) -> tuple[photon_sums.Point, Sequence[Spin]]:
    """Turned so that the photon is the first particle on both sides."""
    flavours = scattering.collision.process.flavours
    if flavours[BEAM] != "gamma":  # half a turn about x
        halves, spins = halves[::-1], [Spin(x, -y, helicity) for x, y, helicity in reversed(spins)]
    if flavours[FIRST] != "gamma":  # half a turn about z
        halves, spins = halves[::-1], [Spin(-x, -y, helicity) for x, y, helicity in spins]
    return photon_sums.compton_point(scattering.pair(BEAM, TARGET).twice_product / mass**2, *halves), spins


def virtual_parts(scattering: Scattering, spins: Sequence[Spin] = (Spin(), Spin())) -> dict[str, Value]:
    """`born` is dσ/dΩ in nb/sr. Only the sum of the loops is gauge invariant, and `box` has all of it."""
    collision, process = scattering.collision, scattering.collision.process
    lepton = next(leg for leg, flavour in enumerate(process.flavours) if flavour != "gamma")
    mass = collision.mass(lepton)
    halves = [half if half.sign > 0 else not_below_zero(half) for half in (scattering.sin2, scattering.cos2)]
    if process.reaction == "compton":
        point, spins = _compton(scattering, mass, halves, spins)
    else:
        point = photon_sums.pair_point(process.reaction, collision.approach(lepton), *halves)
    born, loop = photon_sums.born_and_loop(point, photon_sums.spin_weights(point, *spins), PHOTON_MASS / mass)
    flux = 1 if collision.elastic else collision.momentum(FIRST) / collision.momentum(BEAM)
    return {
        "born": born * (ALPHA**2 * variable("hbarc2", positive=True) * flux / (4 * collision.s)),
        "box": loop * (ALPHA / PI / 2),
        "vertex": ZERO,
        "vacuum": ZERO,
    }


def born_change(scattering: Scattering, spins: Sequence[Spin], shift: Value) -> Value:
    """The relative change of the Born term as θ moves by `shift`. It matters in the peak or dip at 180°."""
    moved = replace(scattering, cos2=scattering.cos2 + shift * sqrt(scattering.cos2))
    return abs(virtual_parts(moved, spins)["born"] / virtual_parts(scattering, spins)["born"] - 1)

"""The Born term and the loop of Compton scattering, ℓ⁺ℓ⁻ → γγ and γγ → ℓ⁺ℓ⁻, in any order of the particles.

Charge conjugation changes neither a spin nor the cross section, so the charges do not enter.
"""

from collections.abc import Sequence
from dataclasses import replace

from radcorr._delta import photon_sums
from radcorr._delta.corrections import ALPHA, PHOTON_MASS, cross_section
from radcorr._delta.setup import Setup
from radcorr._delta.spins import Spin
from radcorr._formula.functions import not_below_zero, sqrt, where
from radcorr._formula.values import PI, ZERO, Value
from radcorr._kinematics.pairs import NEGLIGIBLE
from radcorr._kinematics.scattering import BEAM, FIRST, TARGET, CmFrame, Scattering, mass_of


def _mass(collision: CmFrame) -> Value:
    return next(mass_of(flavour) for flavour in collision.process.flavours if flavour != "gamma")


def _oriented(
    scattering: Scattering, spins: Sequence[Spin], floor: Value
) -> tuple[photon_sums.PhotonPoint, Sequence[Spin]]:
    """The point and the spins of the stored sums, in which Compton's photon is first on both sides."""
    collision, process = scattering.collision, scattering.collision.process
    halves = [(x if x.sign > 0 else not_below_zero(x)) + floor for x in (scattering.sin2, scattering.cos2)]
    if process.reaction != "compton":
        between = collision.approach(BEAM if process.reaction == "annihilation" else FIRST)
        return photon_sums.pair_point(process.reaction, between, *halves), spins
    if process.flavours[BEAM] != "gamma":  # half a turn about x
        halves, spins = halves[::-1], [Spin(x, -y, helicity) for x, y, helicity in reversed(spins)]
    if process.flavours[FIRST] != "gamma":  # half a turn about z
        halves, spins = halves[::-1], [Spin(-x, -y, helicity) for x, y, helicity in spins]
    excess = scattering.pair(BEAM, TARGET).twice_product / _mass(collision) ** 2
    return photon_sums.compton_point(excess, *halves), spins


def virtual_parts(setup: Setup) -> dict[str, Value]:
    """`born` is dσ/dΩ in nb/sr. Only the sum of the loops is gauge invariant, and `box` has all of it.

    At 0° and 180° `box` is a limit, since its coefficients have poles there and the Born term may vanish.
    """
    scattering, spins = setup.scattering, setup.spins
    born = photon_sums.born(*_oriented(scattering, spins, ZERO))
    loop = photon_sums.loop(*_oriented(scattering, spins, NEGLIGIBLE), PHOTON_MASS / _mass(setup.collision))
    return {
        "born": cross_section(setup, born / 4),
        "box": loop * (ALPHA / PI / 2),
        "vertex": ZERO,
        "vacuum": ZERO,
    }


def born_change(setup: Setup, shift: Value) -> Value:
    """The relative change of the Born term as θ moves by `shift`. It matters in the peak or dip at 180°."""
    here = setup.scattering
    moved = replace(here, cos2=here.cos2 + shift * sqrt(here.cos2))
    before, after = (photon_sums.born(*_oriented(one, setup.spins, ZERO)) for one in (here, moved))
    return where(before > 0, abs(after / before - 1), 0)

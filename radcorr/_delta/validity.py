"""The rules of `_validity` at the points of δ, as a formula, so that judging costs a kernel a few steps."""

from radcorr._delta import corrections
from radcorr._delta.setup import Setup
from radcorr._formula.functions import log, smaller, sqrt, where
from radcorr._formula.values import ZERO, Value, variable
from radcorr._kinematics.scattering import AT_REST, BEAM, FIRST, SECOND, TARGET, mass_of
from radcorr._validity import rules
from radcorr._validity.causes import Cause


def _largest_photon(setup: Setup) -> Value:
    """(s − (m + M)²)/2√s in the CM frame, that boosted along the beam in the lab, and √s/M times it in the
    recoil frame."""
    collision = setup.collision
    masses = collision.mass(FIRST) * collision.mass(SECOND)
    if setup.soft_frame == "recoil":
        return collision.mass(FIRST) * collision.approach(FIRST).cosh_minus_one
    in_cm = masses * collision.approach(FIRST).cosh_minus_one / sqrt(collision.s)
    return in_cm if setup.soft_frame == "cm" else in_cm * (1 + collision.in_cm(TARGET).exp_minus_one)


def _slowest_particle(setup: Setup) -> Value:
    """The least energy of an outgoing particle, in the frame of the cut."""
    first, second = (setup.scattering.energy(setup.soft_frame, leg) for leg in (FIRST, SECOND))
    return first if setup.soft_frame == "recoil" else smaller(first, second)


def cause_bits(setup: Setup, total: Value) -> Value:
    """The sum of the bits of a point's causes, but for those of the hadrons. One fault counts once."""
    collision, cut = setup.collision, setup.soft_cut
    photon, particle = _largest_photon(setup), _slowest_particle(setup)
    exponent = corrections.eikonal(setup).slope * log(smaller(photon, particle) / cut)
    # Beside a photon the velocity is 1.
    velocity = smaller(*(pair.sinh / pair.cosh for pair in map(collision.approach, (BEAM, FIRST))))
    transfers = [channel.t for channel in corrections.channels(setup.scattering)]
    m_z, g_fermi = (variable(name, positive=True) for name in ("m_z", "g_fermi"))
    of_the_cut = {
        Cause.CUT_ABOVE_PHOTON: rules.cut_not_soft(cut, photon),
        Cause.CUT_ABOVE_PARTICLE: rules.cut_not_soft(cut, particle),
    }
    if setup.soft_frame in AT_REST:
        of_the_cut[Cause.CUT_ABOVE_TARGET] = rules.cut_above_target(
            cut, collision.mass(AT_REST[setup.soft_frame])
        )
    of_the_order = {
        Cause.NEGATIVE: total < -1,
        Cause.LARGE_LOGARITHM: rules.large_logarithm(exponent, 1 + total),
    }
    coulomb = {Cause.COULOMB: rules.coulomb(velocity, corrections.ALPHA)}
    groups = [of_the_cut, of_the_order, coulomb]
    if setup.weak:
        uncorrected = rules.tree_level_z(transfers, m_z, g_fermi, corrections.ALPHA, exponent)
        groups.append({Cause.TREE_LEVEL_Z: uncorrected})
    elif transfers:
        groups.append({Cause.MISSING_Z: rules.missing_z(transfers, m_z, g_fermi, corrections.ALPHA)})
    if setup.process.family == "proton":
        groups.append({Cause.PION: rules.above_pion(cut, mass_of("p"))})
    return sum(map(_first_that_holds, groups), ZERO)


def _first_that_holds(conditions: dict[Cause, Value]) -> Value:
    bit = ZERO
    for cause, condition in reversed(conditions.items()):
        bit = where(condition, cause.bit, bit)
    return bit

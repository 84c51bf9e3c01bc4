"""Draw an event's softer photons: a Poisson process with the density of the whole eikonal current.

dn = (α/4π²) |Σ J_i|² dΩ (dx/x) (1 + (1 − x)²)/2, with J_i = ±Q_i v_i × n/(1 − v_i·n) and x the share of its
leg's energy that a photon takes. The legs pair up into one or two neutral dipoles. Trials come from those,
flat in rapidity, and a veto puts in their interference with no weight.
"""

import math

import numpy as np

from radcorr._kinematics.three_vectors import Triple, added, chord, cross, dot, scaled
from radcorr._xsec.resummed.compiled import step
from radcorr._xsec.resummed.vectors import NULL, energy, normals, put, row, stretched, unit

# The columns of a leg, after its direction; and of a photon, after its direction.
SPEED, SLOWNESS, CHARGE, GROWTH, LEG_COLUMNS = 3, 4, 5, 6, 7  # |v|, 1 − |v|, ±Q, (E + |p|)/m
SHARE, LEG, ANGLE, PHOTON_COLUMNS = 3, 4, 5, 6  # ANGLE is the squared chord to its leg


@step
def mixed(bits: np.uint64) -> np.uint64:
    """The output function of the SplitMix64 generator."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@step
def _random(state: np.ndarray) -> float:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return (np.int64(mixed(state[0]) >> np.uint64(12)) + 0.5) * 2.0**-52


@step
def describe_legs(momenta: np.ndarray, masses: np.ndarray, charges: np.ndarray, legs: np.ndarray) -> None:
    for leg in range(4):
        p, mass = row(momenta, leg), masses[leg]
        size, total = math.sqrt(dot(p, p)), energy(p, mass)
        put(legs, leg, unit(p))
        legs[leg, SPEED], legs[leg, SLOWNESS] = size / total, mass * mass / (total * (total + size))
        legs[leg, CHARGE], legs[leg, GROWTH] = charges[leg], (total + size) / mass


@step
def _seen_from(a: int, b: int, momenta: np.ndarray, masses: np.ndarray, legs: np.ndarray) -> Triple:
    """The four-velocity of b in the rest frame of a."""
    return stretched(scaled(1 / masses[b], row(momenta, b)), 1.0, row(legs, a), 1 / legs[a, GROWTH])


@step
def _current(legs: np.ndarray, leg: int, n: Triple) -> Triple:
    if legs[leg, CHARGE] == 0:
        return NULL
    axis, speed = row(legs, leg), legs[leg, SPEED]
    lag = legs[leg, SLOWNESS] + speed * chord(axis, n) / 2
    return scaled(legs[leg, CHARGE] * speed / lag, cross(axis, n))


@step
def _direction(velocity: Triple, ratio: float, turn: float, axis: Triple, growth: float) -> Triple:
    """Of a photon with k·u_b = `ratio` k·u_a, where b has this four-velocity in the rest frame of a."""
    sinh = math.sqrt(dot(velocity, velocity))
    widest = sinh + math.sqrt(1 + sinh * sinh)
    forward, backward = (widest - ratio) / sinh, (ratio - 1 / widest) / sinh  # 1 ± cos θ
    sine, towards = math.sqrt(max(forward * backward, 0.0)), scaled(1 / sinh, velocity)
    first, second = normals(towards)
    n = added(scaled((forward - backward) / 2, towards), sine * math.cos(2 * math.pi * turn), first)
    return unit(stretched(added(n, sine * math.sin(2 * math.pi * turn), second), 0.0, axis, growth))


@step
def _attach(photons: np.ndarray, at: int, n: Triple, legs: np.ndarray, a: int, b: int, choice: float) -> None:
    """To one leg of its dipole, in proportion to their |J|²."""
    first, second = _current(legs, a, n), _current(legs, b, n)
    leg = a if choice * (dot(first, first) + dot(second, second)) <= dot(first, first) else b
    put(photons, at, n)
    photons[at, LEG], photons[at, ANGLE] = leg, chord(n, row(legs, leg))


@step
def _dipole_currents(legs: np.ndarray, dipoles: np.ndarray, n: Triple) -> tuple[Triple, Triple]:
    return (
        added(_current(legs, dipoles[0], n), 1.0, _current(legs, dipoles[1], n)),
        added(_current(legs, dipoles[2], n), 1.0, _current(legs, dipoles[3], n)),
    )


@step
def density(legs: np.ndarray, dipoles: np.ndarray, leg: int, n: Triple) -> tuple[float, float]:
    """|Σ J|², and the chance that a photon in this direction is attached to `leg`."""
    first, second = _dipole_currents(legs, dipoles, n)
    at = 0 if leg == dipoles[0] or leg == dipoles[1] else 2
    own, partner = _current(legs, leg, n), _current(legs, dipoles[at] + dipoles[at + 1] - leg, n)
    squares, whole = (dot(first, first), dot(second, second)), added(first, 1.0, second)
    chance = (
        squares[at // 2] / (squares[0] + squares[1]) * dot(own, own) / (dot(own, own) + dot(partner, partner))
    )
    return dot(whole, whole), chance


@step
def _rapidity(a: int, b: int, momenta: np.ndarray, masses: np.ndarray, legs: np.ndarray) -> float:
    if legs[a, CHARGE] == 0:
        return 0.0
    velocity = _seen_from(a, b, momenta, masses, legs)
    return math.asinh(math.sqrt(dot(velocity, velocity)))


@step
def _hard_scale(
    momenta: np.ndarray, masses: np.ndarray, legs: np.ndarray, a: int, b: int, span: float
) -> float:
    """The largest kT² of a photon from a dipole. One beyond would be the hard process, and not its shower."""
    least = min(masses[a], masses[b]) ** 2
    if legs[2, CHARGE] == 0 and legs[3, CHARGE] == 0:
        return least + min(momenta[2, 0] ** 2 + momenta[2, 1] ** 2, momenta[3, 0] ** 2 + momenta[3, 1] ** 2)
    return 4 * (least + 2 * masses[a] * masses[b] * (math.cosh(span) - 1))


@step
def draw_photons(
    momenta: np.ndarray,
    masses: np.ndarray,
    legs: np.ndarray,
    pairings: np.ndarray,
    alpha: float,
    scale: float,
    floor: float,
    state: np.ndarray,
    photons: np.ndarray,
) -> tuple[int, int, float]:
    """Fill `photons` with that of `momenta`, and softer ones down to x = `floor`; x = 1 is `scale`.

    It returns how many they are, which of the `pairings` it took for the dipoles, and a weight of mean 1.
    """
    best, spans = 0, (math.inf, math.inf)
    for index in range(len(pairings)):
        a, b, c, d = pairings[index]
        found = _rapidity(a, b, momenta, masses, legs), _rapidity(c, d, momenta, masses, legs)
        if found[0] + found[1] < spans[0] + spans[1]:
            best, spans = index, found
    dipoles = pairings[best]
    speeds = math.tanh(spans[0] / 2), math.tanh(spans[1] / 2)  # of the legs, where they are back to back
    rates = speeds[0] * spans[0], speeds[1] * spans[1]
    # |J_a + J_b|² ≤ |J_a|²/f + |J_b|²/(1 − f) for any f, and this one needs the fewest trials.
    roots = math.sqrt(rates[0]), math.sqrt(rates[1])
    both = roots[0] + roots[1]

    n = unit(row(momenta, 4))
    first, second = _dipole_currents(legs, dipoles, n)
    at = 0 if _random(state) * (dot(first, first) + dot(second, second)) <= dot(first, first) else 2
    _attach(photons, 0, n, legs, dipoles[at], dipoles[at + 1], _random(state))
    share = min(energy(row(momenta, 4), 0.0) / scale, 1.0)
    photons[0, SHARE], count = share, 1

    # Trials are flat in ln x, but above x = ½ in ½ ln(x/(1 − x)). Only the beams keep that excess, with a
    # weight, against the Born term's rise as 1/(1 − x).
    spacing, middle, weight = math.pi / (2 * alpha * both * both), math.log(0.5 / floor), 1.0
    left = math.log(share / floor) if share < 0.5 else middle + math.log(share / max(1 - share, 1e-9)) / 2
    while count < len(photons):
        left += spacing * math.log(_random(state))
        if not left > 0:
            break
        x = floor * math.exp(left) if left < middle else 1 / (1 + math.exp(2 * (middle - left)))
        which = 0 if _random(state) * both < roots[0] else 1
        a, b, rapidity = dipoles[2 * which], dipoles[2 * which + 1], spans[which] * (_random(state) - 0.5)
        if rapidity < 0:  # the nearer leg's frame keeps the angles large
            a, b = b, a
        ratio, cosh, luck = math.exp(2 * abs(rapidity)), math.cosh(spans[which]), _random(state)
        outside_dead_cones = (2 * cosh - ratio - 1 / ratio) / (2 * (cosh + 1) * speeds[which] ** 2)
        chance = outside_dead_cones * (1 - x + x * x / 2)
        if x < 0.5 and not luck < chance:
            continue
        velocity = _seen_from(a, b, momenta, masses, legs)
        n = _direction(velocity, ratio, _random(state), row(legs, a), legs[a, GROWTH])
        first, second = _dipole_currents(legs, dipoles, n)
        squares, whole = (dot(first, first), dot(second, second)), added(first, 1.0, second)
        bound = squares[0] * both / roots[0] if roots[0] > 0 else 0.0
        bound += squares[1] * both / roots[1] if roots[1] > 0 else 0.0
        chance *= dot(whole, whole) / bound
        if not chance > (luck if x < 0.5 else 0.0):
            continue
        at = 0 if _random(state) * (squares[0] + squares[1]) <= squares[0] else 2
        _attach(photons, count, n, legs, dipoles[at], dipoles[at + 1], _random(state))
        photons[count, SHARE] = x
        hardest = _hard_scale(momenta, masses, legs, dipoles[at], dipoles[at + 1], spans[at // 2])
        if (x * scale) ** 2 * photons[count, ANGLE] < hardest:
            true = chance * min(1.0, 2 * (1 - x))
            used = chance if photons[count, LEG] < 2 else true
            weight *= true / used if luck < used else (1 - true) / (1 - used)
            count += luck < used
    return count, best, weight

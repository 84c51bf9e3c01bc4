"""The spin sums of a lepton line with two photons: derived coefficients times their functions.

`radcorr._derive.photons` has the conventions. The lepton's mass is 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from radcorr._delta.spins import Spin
from radcorr._formula.complex import Complex
from radcorr._formula.functions import accurate, log, sqrt
from radcorr._formula.stored import stored_sum
from radcorr._formula.values import ONE, ZERO, Value
from radcorr._integrals import compton
from radcorr._integrals.loop_integrals import one_photon_triangle
from radcorr._kinematics.pairs import Pair, Rapidity


class PhotonPoint(NamedTuple):
    """sin² ½θ, cos² ½θ, v and w = 1 − v, as in the stored coefficients, and the invariants from them."""

    reaction: str
    variables: dict[str, Value]
    a: Value
    b: Value
    gram: Value  # ab + a + b
    leptons: Pair


def compton_point(excess: Value, sin2: Value, cos2: Value) -> PhotonPoint:
    """γℓ → γℓ, with `excess` = s/m² − 1."""
    w = 1 / (1 + excess)
    v = excess * w
    leptons = Pair(ONE, ONE, Rapidity(excess * v * sin2 / 2), timelike=False)
    variables = {"S": sin2, "C": cos2, "v": v, "w": w}
    return PhotonPoint("compton", variables, excess, -excess * (w + v * cos2), -(excess**2) * cos2, leptons)


def pair_point(reaction: str, between: Rapidity, sin2: Value, cos2: Value) -> PhotonPoint:
    """An "annihilation" or a "creation" of two leptons with this rapidity between them."""
    growth = 1 + between.exp_minus_one
    w = 1 / growth
    a, b = (-(1 + growth) * (near + w * far) for near, far in ((sin2, cos2), (cos2, sin2)))
    variables = {"S": sin2, "C": cos2, "v": between.exp_minus_one * w, "w": w}
    return PhotonPoint(
        reaction, variables, a, b, 4 * between.sinh**2 * (sin2 * cos2), Pair(ONE, ONE, between, timelike=True)
    )


def _functions(point: PhotonPoint) -> dict[str, Value]:
    found = {"Bt": compton.pair_bubble(point.leptons), "Ct": compton.pair_triangle(point.leptons)}
    for name, x in (("a", point.a), ("b", point.b)):
        found |= {
            f"C{name}": compton.triangle(x),
            f"K{name}": compton.subtracted_box(x, point.leptons, point.gram),
        }
        if x.sign > 0:
            found[f"B{name}"] = compton.bubble(x)
        else:
            found[f"W{name}"] = Complex(compton.subtracted_bubble(x))
    return {name: f.re for name, f in found.items()} | {f"Im {name}": f.im for name, f in found.items()}


def _spin_weights(point: PhotonPoint, first: Spin, second: Spin) -> dict[str, Value]:
    """The weight of each stored sum that contributes."""
    (x1, y1, z1), (x2, y2, z2) = first, second
    if z1 * z2 is ZERO:
        weights = {"unpolarised": ONE}
    else:
        right1, left1, right2, left2 = (accurate(1 + z, positive=True) / 2 for z in (z1, -z1, z2, -z2))
        weights = {"equal": right1 * right2 + left1 * left2, "opposite": right1 * left2 + left1 * right2}
    across = sqrt(point.variables["S"] * point.variables["C"] * point.variables["w"])
    if point.reaction == "compton":
        weights |= {"zx": across * (z1 * x2), "0y": across * y2}
    elif point.reaction == "annihilation":  # half a turn about y exchanges the beams
        weights |= {"xz": across * (x1 * z2 - z1 * x2), "y0": across * (y1 + y2)}
        weights |= {"xx+yy": (x1 * x2 + y1 * y2) / 2, "xx-yy": (x1 * x2 - y1 * y2) / 2}
    return {spins: weight for spins, weight in weights.items() if weight is not ZERO}


def _spin_sum(part: str, point: PhotonPoint, spins: Sequence[Spin], functions: dict[str, Value]) -> Value:
    terms = (
        weight * stored_sum("photons", f"{point.reaction} {name} {part}", point.variables, functions)
        for name, weight in _spin_weights(point, *spins).items()
    )
    return sum(terms, ZERO)


def born(point: PhotonPoint, spins: Sequence[Spin]) -> Value:
    """|M|²/e⁴ at tree level."""
    return _spin_sum("born", point, spins, {})


def loop(point: PhotonPoint, spins: Sequence[Spin], photon_mass: Value) -> Value:
    """Relative to the Born term, in units of α/2π. The point must not be exactly on the axis."""
    divergent = {"H": one_photon_triangle(point.leptons, photon_mass).scalar, "Lambda": 2 * log(photon_mass)}
    infrared = stored_sum("photons", f"{point.reaction} infrared", point.variables, divergent)
    return _spin_sum("loop", point, spins, _functions(point)) / born(point, spins) + infrared

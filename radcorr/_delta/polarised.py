"""The Born term and the parts of δ for polarised beams, and the Z, as sums over helicity amplitudes."""

import itertools
from collections.abc import Sequence

from radcorr._core.constants import FLAVOURS
from radcorr._delta import corrections
from radcorr._delta.corrections import ALPHA
from radcorr._delta.helicity import HELICITIES, Amplitudes, Exchange, added, exchanges, scaled
from radcorr._delta.setup import Setup
from radcorr._delta.spins import Spin
from radcorr._formula.complex import Complex
from radcorr._formula.functions import accurate
from radcorr._formula.values import PI, ZERO, Value, variable
from radcorr._integrals import absorptive
from radcorr._kinematics.scattering import BEAM, mass_of


def _density(spin: Spin, leg: int) -> dict[tuple[int, int], Complex]:
    """(1 + P·σ)/2 between helicities. The second beam's axes are turned by π about y."""
    flip = Complex(spin.x if leg == BEAM else -spin.x, -spin.y) / 2
    # 1 ± P is exact where it is small.
    same = {(h, h): Complex(accurate(1 + h * spin.helicity, positive=True) / 2) for h in (1, -1)}
    return same | {(1, -1): flip, (-1, 1): flip.conjugate()}


def interference(spins: Sequence[Spin], amplitudes: Amplitudes, tree: Amplitudes) -> Value:
    """Re Σ ρ 𝓜 𝓜₀*, summed over the outgoing helicities."""
    first, second = (_density(spin, leg) for leg, spin in enumerate(spins))
    total = ZERO
    for h in HELICITIES:
        pairs = itertools.product((1, -1), repeat=2)
        weight = sum(
            (first[h[0], a] * second[h[1], b] * tree[a, b, *h[2:]].conjugate() for a, b in pairs), Complex(0)
        )
        total += (amplitudes[h] * weight).re
    return total


def born(setup: Setup, tree: Amplitudes) -> Value:
    """dσ/dΩ in nb/sr."""
    return corrections.cross_section(setup, interference(setup.spins, tree, tree) / 4)


def relative(setup: Setup, change: Amplitudes, tree: Amplitudes, *, squared: bool = False) -> Value:
    """|tree + change|²/|tree|² − 1: to first order in the change, or if `squared` exactly."""
    total = 2 * interference(setup.spins, change, tree)
    total += interference(setup.spins, change, change) if squared else ZERO
    return total / interference(setup.spins, tree, tree)


def _shift(exchange: Exchange, number: int, vacuum: str) -> Complex:
    """α(q²)/α − 1 of an exchange's photon. Its imaginary part adds to the normal asymmetry of e⁺e⁻ → e⁺e⁻."""
    if vacuum == "off":
        return Complex(0)
    if vacuum == "running":
        return corrections.running_coupling(number) - 1
    loops = (absorptive.lepton_loop(exchange.channel.t, mass_of(flavour)) for flavour in FLAVOURS)
    hadrons = variable(f"hadrons_im_{number}") if vacuum == "all" and exchange.channel.t.sign > 0 else ZERO
    real = corrections.running_shift(exchange.channel, number, vacuum)
    return Complex(real, sum(loops, ZERO) * (ALPHA / PI) + hadrons)


def _qed_parts(setup: Setup, found: Sequence[Exchange], tree: Amplitudes) -> dict[str, Value]:
    boxes = added(*(exchange.two_photons() for exchange in found))
    vertices = added(*(one.one_photon({line: one.lepton_vertex(line)}) for one in found for line in (0, 1)))
    bubbles = added(*(scaled(one.one_photon(), _shift(one, n, setup.vacuum)) for n, one in enumerate(found)))
    return {
        "born": born(setup, tree),
        "box": relative(setup, boxes, tree),
        "vertex": relative(setup, vertices, tree),
        "vacuum": relative(setup, bubbles, tree, squared=setup.vacuum == "running"),
    }


def virtual_parts(setup: Setup) -> dict[str, Value]:
    """The family of four leptons with polarised beams or the Z."""
    found = exchanges(setup.scattering)
    tree = added(*(exchange.one_photon() for exchange in found))
    # Without spins, the spin sums are shorter.
    parts = _qed_parts(setup, found, tree) if setup.polarised else corrections.virtual_parts(setup)
    if setup.weak:
        parts["weak"] = relative(setup, added(*(exchange.z() for exchange in found)), tree, squared=True)
    return parts

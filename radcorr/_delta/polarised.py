"""The Born term and the parts of δ for polarised beams, and the Z, as sums over helicity amplitudes."""

import itertools
from collections.abc import Sequence

from radcorr._core.constants import FLAVOURS
from radcorr._delta import corrections
from radcorr._delta.corrections import ALPHA
from radcorr._delta.helicity import HELICITIES, Amplitudes, Exchange, added, exchanges, scaled
from radcorr._delta.spins import Spin
from radcorr._formula.complex import Complex
from radcorr._formula.functions import accurate
from radcorr._formula.values import PI, ZERO, Value, variable
from radcorr._integrals import absorptive
from radcorr._kinematics.scattering import BEAM, FIRST, Scattering, mass_of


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


def _running(exchange: Exchange, number: int, vacuum: str) -> Complex:
    """Δα at the exchange's q²."""
    if vacuum == "off":
        return Complex(0)
    leptons = sum((absorptive.lepton_loop(exchange.channel.t, mass_of(f)) for f in FLAVOURS), ZERO)
    return Complex(corrections._running(exchange.channel, number, vacuum), leptons * (ALPHA / PI))


def lepton_amplitudes(scattering: Scattering, vacuum: str) -> dict[str, Amplitudes]:
    """`born`, `box`, `vertex` and `vacuum`, each summed over the Born diagrams."""
    parts: dict[str, list[Amplitudes]] = {"born": [], "box": [], "vertex": [], "vacuum": []}
    for number, exchange in enumerate(exchanges(scattering)):
        parts["born"].append(exchange.one_photon())
        parts["box"].append(exchange.two_photons())
        parts["vertex"].append(exchange.one_photon(first=exchange.lepton_vertex(0)))
        parts["vertex"].append(exchange.one_photon(second=exchange.lepton_vertex(1)))
        parts["vacuum"].append(scaled(exchange.one_photon(), _running(exchange, number, vacuum)))
    return {name: added(*terms) for name, terms in parts.items()}


def virtual_parts(
    scattering: Scattering, spins: Sequence[Spin], amplitudes: dict[str, Amplitudes]
) -> dict[str, Value]:
    """`born` is dσ/dΩ in nb/sr, and the other parts are relative to it."""
    collision, tree = scattering.collision, amplitudes["born"]
    born = interference(spins, tree, tree)
    flux = 1 if collision.elastic else collision.momentum(FIRST) / collision.momentum(BEAM)
    parts = {name: 2 * interference(spins, value, tree) / born for name, value in amplitudes.items()}
    return parts | {"born": born * (ALPHA**2 * variable("hbarc2", positive=True) * flux / collision.s / 4)}


def weak_part(scattering: Scattering, spins: Sequence[Spin]) -> Value:
    """|photon + Z|²/|photon|² − 1."""
    photon = added(*(exchange.one_photon() for exchange in exchanges(scattering)))
    z = added(*(exchange.z() for exchange in exchanges(scattering)))
    return (2 * interference(spins, z, photon) + interference(spins, z, z)) / interference(
        spins, photon, photon
    )

"""Polarised leptons and protons. Of the parts, only the lepton's F2 and the whole boxes feel the spins."""

import functools

from radcorr._delta import corrections, proton
from radcorr._delta.helicity import Current, exchanges
from radcorr._delta.polarised import born, relative
from radcorr._delta.setup import Setup
from radcorr._formula.values import Value


def _proton_line(setup: Setup) -> int:
    return setup.process.flavours.index("p")


@functools.cache
def finite_exchange(setup: Setup) -> Value:
    """As `proton.finite_exchange`."""
    (exchange,) = exchanges(setup.scattering)
    tree = exchange.one_photon({_proton_line(setup): Current(*proton.loop_current(setup))})
    return relative(setup, exchange.elastic_exchange(proton.moment), tree)


def virtual_parts(setup: Setup) -> dict[str, Value]:
    (exchange,), line = exchanges(setup.scattering), _proton_line(setup)
    currents = {line: Current(*proton.current(setup))}
    tree = exchange.one_photon(currents)
    vertex = exchange.one_photon(currents | {1 - line: exchange.lepton_vertex(1 - line)})
    return {
        "born": born(setup, tree),
        "box": proton.box(setup, lambda: relative(setup, exchange.two_photons(), tree)),
        "vertex": relative(setup, vertex, tree) + proton.proton_vertex(setup.scattering),
        "vacuum": corrections.vacuum_factors(exchange.channel, 0, setup.vacuum)[0],
    }

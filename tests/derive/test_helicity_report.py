"""`radcorr derive --helicities`."""

import json
import math
from fractions import Fraction

import pytest

import radcorr
from radcorr._cli.main import main
from tests.delta.fermion_spinors import ALPHA, G_FERMI, HBARC2, M_Z, MASSES, SIN2


def test_the_printed_amplitudes_give_the_born_term_and_the_z(capsys):
    """For two left-handed positrons, which conjugate both lines; one sum swaps the outgoing legs."""
    m, p, theta = MASSES["e"], 4e-4, 1.0
    energy, sin2, coupling = math.hypot(m, p), math.sin(theta / 2) ** 2, 2 * SIN2 - 0.5
    values = {"m": m, "p": p, "a": energy - p, "S": sin2, "C": 1 - sin2, "w": math.sin(theta) / 2}
    values |= {"gVm": coupling, "gVM": coupling, "invmz2": M_Z**-2}
    transfers = {"t": -4 * p**2 * sin2, "u": -4 * p**2 * (1 - sin2)}

    def amplitude(part, helicities, mass):
        assert main(["derive", "e+ e+ > e+ e+", "--part", part, "--helicities", helicities, "--json"]) == 0
        return sum(
            Fraction(term["coefficient"])
            * math.prod(values[name] ** power for name, power in term["factors"])
            / (transfers[term["sum"][-1]] - mass**2)
            for term in json.loads(capsys.readouterr().out)["terms"]
        )

    finals = ["LLLL", "LLLR", "LLRL", "LLRR"]
    photon = [amplitude("born", h, 0) for h in finals]
    z = [amplitude("weak", h, M_Z) * math.sqrt(2) * G_FERMI * M_Z**2 / (4 * math.pi * ALPHA) for h in finals]
    square = sum(x * x for x in photon)
    beams = {"polarisation_1": -1, "polarisation_2": -1, "soft_cut": 1e-6}
    found = radcorr.delta("e+ e+ > e+ e+", energy=energy, theta=theta, weak=True, digits=15, **beams)
    assert float(found.born) == pytest.approx(ALPHA**2 * HBARC2 * square / (16 * energy**2), rel=1e-12)
    assert float(found.weak) * square / sum(
        2 * x * y for x, y in zip(photon, z, strict=True)
    ) == pytest.approx(1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("emu --part weak", "--helicities RLRL"),
        ("emu --helicities RL", "each of the four legs"),
        ("compton --helicities RLRL", "four fermions"),
        ("ep --helicities RLRL", "--part vertex"),
        ("emu --helicities RLRL --format octal", "another format"),
        ("ep --format octal", "another format"),
        ("compton --part vertex --json", "has no part vertex"),
        ("ep --part weak --json", "has no part weak"),
    ],
)
def test_what_has_no_amplitude_is_refused(words, message, capsys):
    assert main(["derive", *words.split()]) == 2
    assert message in capsys.readouterr().err

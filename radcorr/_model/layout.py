"""How each Born diagram of four fermions follows from one of those whose helicity amplitudes are derived.

These are e⁻μ⁻ → e⁻μ⁻ and e⁻e⁺ → μ⁻μ⁺. The others conjugate a line, or swap the outgoing legs.
"""

from typing import NamedTuple

from radcorr._model.process import Line, Process

Helicities = tuple[int, ...]  # ±1 for each leg


class BornLayout(NamedTuple):
    annihilates: bool
    equal_masses: bool
    swapped: bool = False  # sin² ½θ and cos² ½θ change places
    signs: tuple[int, int] = (1, 1)  # of each line's vector coupling: −1 if it is conjugated

    @property
    def lines(self) -> tuple[Line, Line]:
        """Synakh's p1 → p2 and p3 → p4. The first has the first beam."""
        first, second = (3, 2) if self.swapped else (2, 3)
        return (Line(0, 1), Line(second, first)) if self.annihilates else (Line(0, first), Line(1, second))

    @property
    def frame(self) -> str:
        return ("annihilation" if self.annihilates else "scattering") + ", one mass" * self.equal_masses

    def derived(self, h: Helicities) -> tuple[int, str]:
        """The helicities of the derived amplitude, and its sign: a swap is θ → θ + π."""
        order = (h[0], h[1], h[3], h[2]) if self.swapped else h
        return -1 if self.swapped and sum(h) % 4 else 1, "".join("+-"[sign < 0] for sign in order)


def layouts(process: Process) -> list[BornLayout]:
    """In the order of `Process.channels`."""
    charges, found = [int(particle.charge) for particle in process.particles], []
    for lines in process.channels:
        (partner,) = (sum(line) for line in lines if 0 in line)
        annihilates = partner == 1
        swapped = charges[2] != charges[0] if annihilates else partner == 3
        signs = -charges[0], -charges[0 if annihilates else 1]
        found.append(BornLayout(annihilates, len(set(process.flavours)) == 1, swapped, signs))
    return found

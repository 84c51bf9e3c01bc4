"""The unpolarised sums of a process with two photons, for `radcorr derive`."""

import functools

from coding.errors import InputError
from radcorr._derive.listed_report import ListedReport
from radcorr._derive.listing import Listing, Row
from radcorr._derive.photons.sums import born_sum, spin_sum
from radcorr._rational.functions import RationalFunction

_FORMULAS = {
    "born": "|M|^2 = e^4 S0, averaged over initial spins",
    "box": "box = (alpha / 2 pi) Re (S1 / S0 + S1i): the whole renormalised loop, at the photon mass lambda",
}
_FUNCTIONS = (
    "t = -a - b; for x = a, b: Bx = B0(1 + x, 0, 1) - B0(1, 0, 1), Cx = C0(1, 0, 1 + x, 0, 1, 1),",
    "Dx = x D0(1, 0, 0, 1, 1 + x, t, lambda^2, 1, 1, 1) - H; Bt = B0(t, 1, 1) - B0(0, 1, 1),",
    "Ct = C0(0, 0, t, 1, 1, 1), H = C0(1, t, 1, lambda^2, 1, 1), Lambda = ln lambda^2",
)
_LEGS = ("in1", "in2", "out1", "out2")


def _row(function: str, coefficient: RationalFunction) -> Row:
    name = "" if function == "1" else function
    return Row.of(name, r"\Lambda" if name == "Lambda" else "_".join(name), coefficient)


class PhotonReport(ListedReport):
    formulas = _FORMULAS

    @property
    def crossing(self) -> dict[str, str]:
        """The invariants, from the first lepton and each photon, in units of the lepton's squared mass."""
        particles = self.process.particles
        lepton = next(leg for leg in range(4) if particles[leg].charge)
        photons = [leg for leg in range(4) if not particles[leg].charge]
        return {
            name: f"{'' if (leg < 2) == (lepton < 2) else '-'}2 {_LEGS[lepton]}.{_LEGS[leg]} / m^2"
            for name, leg in zip("ab", photons, strict=True)
        } | {"m": f"m_{particles[lepton].flavour}"}

    @functools.cached_property
    def listing(self) -> Listing:
        if self.part not in _FORMULAS:
            raise InputError(
                f"{self.process} has no part {self.part}; choose born, or box for the whole loop"
            )
        heading = self.heading()
        if self.part == "born":
            sums = {"S0": {"1": born_sum(self.process.reaction)[0]}}
        else:
            found = spin_sum(self.process.reaction)
            sums = {"S1": found.loop, "S1i": found.infrared}
            heading += _FUNCTIONS
        return Listing(
            heading, "ab", {name: [_row(*term) for term in terms.items()] for name, terms in sums.items()}
        )

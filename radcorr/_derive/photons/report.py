"""The unpolarised sums of a process with two photons, for `radcorr derive`."""

from coding.errors import InputError
from radcorr._derive.listing import LEGS, ListedTerm, Listing
from radcorr._derive.photons.sums import born_sum, spin_sum
from radcorr._model.process import Process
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


def _row(function: str, coefficient: RationalFunction) -> ListedTerm:
    latex = {"1": "", "Lambda": r"\Lambda"}.get(function, "_".join(function))
    return ListedTerm.of(function, latex, coefficient)


def _invariants(process: Process) -> dict[str, str]:
    """From the first lepton and each photon, in units of the lepton's squared mass."""
    lepton = next(leg for leg in range(4) if process.particles[leg].charge)
    photons = [leg for leg in range(4) if not process.particles[leg].charge]
    return {
        name: f"{'' if (leg < 2) == (lepton < 2) else '-'}2 {LEGS[lepton]}.{LEGS[leg]} / m^2"
        for name, leg in zip("ab", photons, strict=True)
    } | {"m": f"m_{process.flavours[lepton]}"}


def listing(process: Process, part: str) -> Listing:
    if part not in _FORMULAS:
        raise InputError(f"{process} has no part {part}; choose born, or box for the whole loop")
    if part == "born":
        sums = {"S0": {"1": born_sum(process.reaction)[0]}}
    else:
        found = spin_sum(process.reaction)
        sums = {"S1": found.loop, "S1i": found.infrared}
    rows = {name: [_row(*term) for term in terms.items()] for name, terms in sums.items()}
    notes = _FUNCTIONS if part == "box" else ()
    return Listing(process, part, _FORMULAS[part], [_invariants(process)], "ab", rows, notes=notes)

"""The two-loop moment as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from radcorr._g2.two_loop.result import TwoLoopMoment
from radcorr._io.provenance import provenance

VERSION = 1
_ORDERS = ("double", "single", "finite")


def document(moment: TwoLoopMoment) -> dict[str, Any]:
    return {
        "two_loop_coefficient": moment.two_loop_coefficient,
        "exact": str(moment.exact),
        "diagrams": [
            {"name": share.name, "edges": share.edges, "value": share.value}
            | {order: str(getattr(share, order)) for order in _ORDERS}
            for share in moment.diagrams
        ],
        "masters": [vars(master) | {"series": str(master.series)} for master in moment.masters],
        **provenance("g2-two-loop", VERSION),
    }


def text(moment: TwoLoopMoment, formulas: bool) -> Iterator[str]:
    yield f"{'diagram':<12} {'1/eps^2':>8} {'1/eps':>8} {'finite':>21}"
    for share in moment.diagrams:
        exact = f"  {share.finite}" if formulas else ""
        yield f"{share.name:<12} {share.double!s:>8} {share.single!s:>8} {share.value:>21.15f}{exact}"
    yield "Along the lepton: a, b the ends of photons, * the outer photon, (a closed loop), [a counterterm]."
    for master in moment.masters if formulas else ():
        lines = " ".join(f"({momentum}, {mass}, {power})" for momentum, mass, power in master.lines)
        yield f"\nmaster {lines}, by {master.method}\n  {master.series} + O(eps^{master.order + 1})"
    yield f"\ncoefficient of (alpha/pi)^2 = {moment.exact} = {moment.two_loop_coefficient!r}"
    yield "This is QED with one lepton. Loops of other leptons are left out; for mu and tau they dominate."

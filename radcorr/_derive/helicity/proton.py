"""The helicity amplitudes of the elastic two-photon exchange between a lepton and a proton."""

from typing import Any

from coding.algebra import I, Symbol, dot, symbols
from radcorr._derive import proton
from radcorr._derive.helicity.amplitudes import (
    FRAMES,
    as_terms,
    numerator_of,
    photon_amplitude,
    stored_amplitudes,
)
from radcorr._derive.helicity.frame import Frame, M
from radcorr._derive.stored import ByFunction, stored
from radcorr._derive.synakh.invariants import M2, m2, p1, p2, p3, p4

_INVARIANTS = {proton.x: -dot(p2 - p1, p2 - p1), proton.y: 2 * dot(p1, p4), m2: dot(p1, p1), M2: dot(p3, p3)}


def elastic_amplitude(frame: Frame, helicities: str) -> ByFunction:
    """𝓜/e² in units of α/4π, by the moments of `radcorr._derive.proton`."""
    paulis = symbols("F2a F2b")
    numerators = [
        numerator_of(box, frame, helicities, {f: f * Symbol("m_p") for f in paulis}).substitute(
            {f: f / M for f in paulis}
        )
        for box in proton.boxes()
    ]
    known = {symbol: frame.components(value) for symbol, value in _INVARIANTS.items()}
    return as_terms((-I * proton.in_moments(numerators)).substitute(known), frame)


def elastic_amplitudes() -> dict[str, Any]:
    """Parity and time reversal leave six to derive. The others repeat them as those of two leptons do."""
    frame, table = FRAMES["scattering"], {}
    for key, entry in stored_amplitudes("scattering", "elastic", photon_amplitude).items():
        repeats = any(function in table for function in entry["terms"])
        table[key] = entry if repeats else stored(elastic_amplitude(frame, key[-4:]), frame.variables)
    return table

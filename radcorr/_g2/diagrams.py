"""The diagrams that `radcorr.g2` knows, and the unit in which each is quoted."""

import functools
from dataclasses import replace

from coding.algebra import symbols
from radcorr._g2.chain import anomalous_moment
from radcorr._g2.mass_function import MassFunction
from radcorr._g2.rules import M, boson_vertex, m, vertex
from radcorr._model.shipped import ELECTROWEAK

STANDARD_MODEL = {"photon": "gamma", "z": "Z", "w": "W+", "higgs": "H"}
BOSONS = {
    "vector": ("vector", 1, 0),
    "axial": ("vector", 0, 1),
    "scalar": ("scalar", 1, 0),
    "pseudoscalar": ("scalar", 0, 1),
}
UNITS = {
    **dict.fromkeys(STANDARD_MODEL, "sqrt(2)*G_F*m^2/(16*pi^2)"),
    **dict.fromkeys(BOSONS, "g^2/(8*pi^2)"),
    "photon": "alpha/pi",
}


@functools.cache
def derive(name: str) -> MassFunction:
    """The diagram's contribution to a, in its unit."""
    if name in BOSONS:
        integral = vertex(*BOSONS[name])
        return anomalous_moment(replace(integral, numerator=integral.numerator / 2))
    e, sw, cw, m_w, sin2_theta_w = symbols("e sw cw m_w sin2_theta_w")
    integral = boson_vertex(ELECTROWEAK, STANDARD_MODEL[name])
    # 16π² times the unit, with e² = 4πα and √2 G_F = e²/(2 s_W M_W)²
    unit = (
        4 * e**2 if name == "photon" else (e * m / (2 * sw * {"z": cw * M, "w": M, "higgs": m_w}[name])) ** 2
    )
    return anomalous_moment(
        replace(integral, numerator=(integral.numerator / unit).substitute({sw**2: sin2_theta_w}))
    )

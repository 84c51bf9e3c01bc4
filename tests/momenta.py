"""One point of e⁻e⁺ → μ⁻μ⁺γ at √s = 4 GeV."""

import numpy as np

import radcorr


def radiative_event():
    m_e, m_mu = (float(radcorr.Constants().mass(name)) for name in ("e", "mu"))
    beam, across = (4 - m_e**2) ** 0.5, (2 - m_mu**2) ** 0.5
    muons = [[1.5, -0.5, sign * 0.6 * across, sign * 0.8 * across] for sign in (1, -1)]
    return np.array([[2, 0, 0, beam], [2, 0, 0, -beam], *muons, [1, 1, 0, 0]])

"""The elastic two-photon exchange in e⁻p against ε, which figures/redraw.py draws."""

from pathlib import Path

import numpy as np

import radcorr
from radcorr._io.plot_frame import Look, plotted


def draw(path: Path) -> None:
    mass = float(radcorr.Constants().m_p)
    with plotted(path, Look()) as canvas:
        (panel,) = canvas.panels()
        for q2 in (0.1, 0.5, 1, 3, 6):
            tau, aim = q2 / (4 * mass**2), np.linspace(0.001, 0.9995, 200)
            beam = mass * (tau + np.sqrt(tau * (1 + tau) * (1 + aim) / (1 - aim)))
            # At λ² = Q² Maximon and Tjon's part of the box is zero.
            r = radcorr.delta("ep", beam_energy=beam, Q2=q2, photon_mass=np.sqrt(q2), soft_cut=0.01)
            panel.plot(r.epsilon, 100 * r.box, label=f"$Q^2$ = {q2:g} GeV²")
        panel.set(
            xlabel=r"$\varepsilon$",
            ylabel=r"$\delta_\mathrm{elastic} - \delta_\mathrm{soft}$ [%]",
            xlim=(0, 1),
        )
        panel.legend()
        canvas.title = "e⁻ p → e⁻ p: two-photon exchange beyond its soft part, dipole form factors"

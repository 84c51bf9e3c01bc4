"""What |M|² with a photon depends on beside the momenta: helicities, the running α and form factors."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._delta.options import Options
from radcorr._formula.evaluation import Formula
from radcorr._formula.values import ZERO, variable
from radcorr._integrals.running.coupling import delta_alpha
from radcorr._kinematics.vectors import event_arguments, traced_event
from radcorr._model.process import Line, Process
from radcorr._xsec.amplitude import all_lines, line_name, squared_amplitude, transfer


def transfer_name(line: Line) -> str:
    return f"q2 {line_name(line)}"


@functools.cache
def _transfers(process: Process) -> Formula:
    return Formula({transfer_name(line): transfer(line, traced_event()) for line in all_lines(process)})


@functools.cache
def _formula(process: Process, running: bool, polarised: bool) -> Formula:
    """One kernel serves all sectors, and their counter-events."""
    known = {line: variable(transfer_name(line)) for line in all_lines(process)}
    total, by_line, spin = squared_amplitude(
        process, traced_event(), known, running=running, polarised=polarised
    )
    whole = sum((abs(value) for value in by_line.values()), ZERO)
    shares = {f"share {line.start}{line.end}": abs(value) / whole for line, value in by_line.items()}
    return Formula({"total": total, **({"spin": spin} if polarised else {}), **shares})


class Dynamics:
    """`running` has the hadrons of Δα if the exchanged photons run, and is None if they do not."""

    def __init__(self, options: Options) -> None:
        self.process, self.constants = options.process, options.constants
        self.form_factors = options.form_factors
        self.helicities = [helicity for _, _, helicity in options.spins]
        self.running = options.hadrons if options.vacuum == "running" and self.process.channels else None

    @property
    def spin_product(self) -> float:
        """At tree level a single helicity has no effect on a rate that is even under reflection."""
        return self.helicities[0] * self.helicities[1]

    @property
    def plain(self) -> bool:
        """Whether it is four unpolarised leptons at fixed α."""
        return self.process.family == "leptons" and not any(self.helicities) and self.running is None

    def described(self) -> dict[str, Any]:
        """For a checkpoint."""
        record: dict[str, Any] = {"helicities": self.helicities} if any(self.helicities) else {}
        record |= {"running": self.running.record()} if self.running else {}
        return record | ({"form_factors": self.form_factors.record()} if self.form_factors else {})

    def arguments(self, momenta: np.ndarray) -> dict[str, Any]:
        """The `event_arguments` of momenta[5, 4, n], and each line's q²."""
        found = event_arguments(momenta, [float(self.constants.mass(f)) for f in self.process.flavours])
        return found | self.transfers(found)

    def transfers(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Each line's q², from the `event_arguments`."""
        return _transfers(self.process).on_arrays(arguments) if self.process.channels else {}

    def couplings(self, transfers: Mapping[str, Any]) -> dict[str, Any]:
        """The variables of `squared_amplitude` beside the momenta and masses."""
        found: dict[str, Any] = {"alpha": float(self.constants.alpha)}
        for line in all_lines(self.process) if self.running or self.form_factors else ():
            q2 = transfers[transfer_name(line)]
            if self.running:
                if not (covered := self.running._covers(q2)).all():
                    raise InputError(
                        f"an event with a photon has q² = {q2[~covered][0]:.4g} GeV², "
                        f"which is outside {self.running._range()}"
                    )
                ratio = 1 / (1 - delta_alpha(q2, self.running, self.constants))
                found |= {f"re {line_name(line)}": ratio.real, f"im {line_name(line)}": ratio.imag}
            if self.form_factors:
                if not self.form_factors.covers(-q2).all():
                    raise InputError(
                        f"events with a photon reach Q² = {-q2.min():.4g} GeV², and the form factors end at "
                        f"{self.form_factors.reach:.4g} GeV²; extend them to the largest Q² of the collision"
                    )
                names = ("F1", "F2") if self.process.flavours[line.start] == "p" else ("G1", "G2")
                found |= zip(names, self.form_factors.dirac_and_pauli(-q2, self.constants), strict=True)
                found["kappa"] = self.form_factors.dirac_and_pauli(np.zeros(1), self.constants)[1][0]
        return found

    def both_signs(self, arguments: Mapping[str, Any], share: Line | None = None) -> np.ndarray:
        """Two rows of |M|², or of one sector's share: as asked, and with one helicity reversed."""
        formula = _formula(self.process, self.running is not None, bool(self.spin_product))
        values = formula.on_arrays({**arguments, **self.couplings(arguments)})
        with np.errstate(invalid="ignore"):  # at the very edge of phase space, where no cut accepts
            spin = self.spin_product * values.get("spin", 0.0)
            rows = np.array([values["total"] + spin, values["total"] - spin])
            return rows if share is None else rows * values[f"share {share.start}{share.end}"]

    def radiative(self, momenta: np.ndarray) -> np.ndarray:
        """|M|² of momenta[5, 4, n] in float64, in GeV⁻², with no factor for identical particles."""
        return self.both_signs(self.arguments(momenta))[0]

"""What `delta` returns."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from radcorr._core.precision import bits_for, exported, mpmath_at
from radcorr._delta import evaluation, problems
from radcorr._delta.asymmetry import ASYMMETRIES, asymmetries
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._io.atomic import AnyPath
from radcorr._io.plot_frame import Look
from radcorr._validity.causes import labels
from radcorr._validity.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class _Column:
    """An array of the result; a scalar if every input was one."""

    def __init__(self, doc: str, unit: str = "") -> None:
        self.__doc__, self.unit = doc + f" In {unit}." * bool(unit), unit

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: "Delta | None", owner: type | None = None) -> Any:
        if result is None:
            return self
        return result._array(self._name)[()]


class Delta:
    """δ and its parts on the broadcast shape of the inputs: dσ/dΩ = born × (1 + total).

    Units are GeV, radians and nb. The lab frame has the second incoming particle at rest, and `_1` and `_2`
    are the outgoing particles. What is not listed below is computed when it is first read.
    Each array is a scalar if every input was one, and holds mpmath numbers with `digits`.

    Attributes
    ----------
    born, box, vertex, vacuum, soft, weak, virtual, total
        The Born term in nb/sr, and the corrections relative to it.
    born_asymmetry, asymmetry, asymmetry_correction
        With a polarised beam: (σ − σ′)/(σ + σ′), where σ′ has the first polarised beam's spin reversed.
        NaN without one.
    error, born_error
        Their numerical errors. They say nothing of higher orders.
    valid, problem
        Which points exist, and why the others do not.
    sound, causes, warnings
        Which points are within the approximations, why the others are not, and the warnings given.
    process, soft_frame, vacuum_mode, photon_mass, constants, hadrons, digits
        What was asked.

    Examples
    --------
    >>> import radcorr
    >>> r = radcorr.delta("annihilation", sqrt_s=[0.2, 1.02], theta="90 deg", invalid="mark")
    >>> r.sound
    array([False,  True])
    >>> print(r.cross_section[r.sound].round(3))
    [3.667]
    """

    # In the order of a file's columns.
    sqrt_s = _Column("The total CM energy.", "GeV")
    energy = _Column("The first particle's total CM energy.", "GeV")
    beam_energy = _Column("The first particle's total lab energy.", "GeV")
    theta = _Column("The CM angle between the first incoming and the first outgoing particle.", "rad")
    t = _Column("(in1 − out1)².", "GeV^2")
    Q2 = _Column("−t.", "GeV^2")
    epsilon = _Column("On a proton, the photon's polarisation ε, with σ ∝ τ G_M² + ε G_E². Otherwise NaN.")
    soft_cut = _Column("The largest energy of an unseen photon, in `soft_frame`.", "GeV")
    born = _Column("dσ/dΩ at lowest order in the CM frame.", "nb/sr")
    box = _Column("Two-photon exchange, δ1 of Synakh (1963).")
    vertex = _Column("F1 and F2 of both lines.")
    vacuum = _Column("Vacuum polarisation.")
    soft = _Column("Photons below the cut, δ3 of Synakh (1963).")
    weak = _Column("|photon + Z|²/|photon|² − 1 at tree level; 0 without `weak=True`.")
    virtual = _Column("box + vertex + vacuum.")
    total = _Column("virtual + soft + weak.")
    born_asymmetry = _Column("The asymmetry at tree level, with the Z if `weak`.")
    asymmetry = _Column("The asymmetry with the corrections.")
    asymmetry_correction = _Column("asymmetry/born_asymmetry − 1; NaN where the latter is zero.")
    error = _Column("An estimate from above of the absolute numerical error of each part and of the total.")
    born_error = _Column("An estimate from above of the relative numerical error of `born`.")
    exponentiated = _Column("δ with the logarithm of the soft cut summed to all orders.")
    cross_section = _Column("born × (1 + total).", "nb/sr")
    energy_lab_1 = _Column("The total lab energy of the first outgoing particle.", "GeV")
    energy_lab_2 = _Column("The total lab energy of the second outgoing particle.", "GeV")
    theta_lab_1 = _Column("The lab angle of the first outgoing particle.", "rad")
    theta_lab_2 = _Column("The lab angle of the second outgoing particle.", "rad")
    born_dt = _Column("dσ/dt at lowest order.", "nb/GeV^2")
    dsigma_dt = _Column("born_dt × (1 + total).", "nb/GeV^2")
    born_lab_1 = _Column("`born` per lab solid angle of the first outgoing particle.", "nb/sr")
    born_lab_2 = _Column("`born` per lab solid angle of the second outgoing particle.", "nb/sr")
    dsigma_lab_1 = _Column("born_lab_1 × (1 + total).", "nb/sr")
    dsigma_lab_2 = _Column("born_lab_2 × (1 + total).", "nb/sr")

    def __init__(self, request: Request) -> None:
        self._request = request
        self._main, self._missing, self._statuses = evaluation.main_values(request)
        for name in ("born", "total"):  # the later arrays follow from these
            self._main[name].flags.writeable = False
        options = request.options
        self.process = str(options.process)
        self.soft_frame = request.setup.soft_frame
        self.vacuum_mode = options.vacuum
        self.photon_mass = request.given["photon_mass"].astype(float)[()]
        self.constants = options.constants
        self.hadrons = options.hadrons
        self.digits = options.digits

    def _array(self, name: str) -> Array:
        if name in self._main:
            return self._main[name]
        if name in ("virtual", "weak"):
            return self._sum(("box", "vertex", "vacuum") if name == "virtual" else ())
        if name in ASYMMETRIES:
            return self._asymmetries[name]
        if name not in self._others:  # the process has no proton, or no lab frame
            return -self._others["t"] if name == "Q2" else np.full(self._request.shape, np.nan)
        return self._others[name]

    def _sum(self, parts: tuple[str, ...]) -> Array:
        """NaN where `total` is."""
        if not self.digits:
            return np.asarray(sum((self._main[part] for part in parts), 0 * abs(self._main["total"])))
        with mpmath_at(bits_for(self.digits)) as mp:
            add = np.frompyfunc(lambda total, *x: exported(mp.fsum([0 * total, *x])), 1 + len(parts), 1)
            return np.asarray(add(*(self._main[name] for name in ("total", *parts))), dtype=object)

    @functools.cached_property
    def _asymmetries(self) -> dict[str, Array]:
        return asymmetries(self._request, self._main)

    @functools.cached_property
    def _others(self) -> dict[str, Array]:
        return evaluation.other_values(self._request, self._main, np.asarray(self.valid))

    @functools.cached_property
    def valid(self) -> Any:
        """False for the points that `invalid="mark"` has set to NaN."""
        valid = np.ones(self._request.shape, dtype=bool)
        valid.flat[self._missing] = False
        return valid[()]

    @functools.cached_property
    def problem(self) -> Any:
        """For each point "", or why it has no result."""
        causes = np.full(self._request.shape, "", dtype=object)
        if self._missing.size:
            causes.flat[self._missing] = list(problems.describe(self._request, self._missing, self._statuses))
        return causes[()]

    @functools.cached_property
    def _cause_bits(self) -> Array:
        if "causes" in self._main:
            return self._main["causes"]
        return evaluation.causes_afterwards(self._request, self._main["total"], self._missing)

    @property
    def _verdict(self) -> Verdict:
        verdict = Verdict()
        verdict.add_points(self._cause_bits)
        return verdict

    @property
    def sound(self) -> Any:
        """True for the points that exist and are within the approximations."""
        return self.valid & (self._cause_bits == 0)

    @functools.cached_property
    def causes(self) -> Any:
        """For each point "", or the approximations that fail there, such as "cut_above_photon coulomb"."""
        return labels(self._cause_bits)[()]

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """For each approximation that fails: its `cause`, the number of `points`, and the `message`."""
        return self._verdict.record()

    def plot(
        self,
        path: AnyPath | None = None,
        *,
        kind: Literal["energy", "parts", "map"] | None = None,
        value: str | None = None,
        axes: "Axes | Sequence[Axes] | None" = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
        xlim: tuple[float, float] | None = None,
        ylim: tuple[float, float] | None = None,
    ) -> "Figure":
        """Draw the result as `radcorr scan --plot` does, and return matplotlib's figure.

        Parameters
        ----------
        path : str, optional
            Also save it, as PNG, PDF or SVG.
        kind : {"energy", "parts", "map"}, optional
            A curve for each energy, one for each part, or a map. By default, what suits the points.
        value : str, optional
            The attribute to draw in place of `total`.
        axes : matplotlib Axes, optional
            Draw on these. The parts take one for each energy.
        title, size, xlim, ylim : optional
            The title, with "" for none; the size in inches; and the ranges, in the units of the axes.
        """
        from radcorr._delta.scan.display import plot_result

        return plot_result(self, path, kind, value, Look(title, size, xlim, ylim), axes)

    def _repr_html_(self) -> str:
        from radcorr._delta.scan.display import result_table

        return result_table(self)

    def __repr__(self) -> str:
        with np.printoptions(threshold=6):
            return f"<Delta of {self.process}: total = {self.total}>"


COLUMNS = {name: column for name, column in vars(Delta).items() if isinstance(column, _Column)}

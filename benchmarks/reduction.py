"""The reduction of one-loop amplitudes, in CPU time and in units of the trace of 14 different matrices.

python benchmarks/reduction.py
"""

import contextlib
import io
import runpy
import sys
import time
from collections.abc import Callable
from pathlib import Path

import radcorr
from radcorr import oneloop
from radcorr.dirac import dot, gamma, symbols, tracen, vectors
from radcorr.models import Vertex

EXAMPLES = Path(__file__).parents[1] / "examples"
HEAVY = "mu- tau-"


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def compton(open_lines: bool) -> oneloop.LoopSum:
    """Renormalised, with the exact mass: the amplitude itself, or its spin sum with the Born term."""
    trees = radcorr.diagrams("gamma e- > gamma e-")
    graphs = radcorr.diagrams("gamma e- > gamma e-", 1, without=HEAVY, counterterms=True)
    if open_lines:
        amplitudes = [graph.amplitude() for graph in graphs]
    else:
        amplitudes = [graph.interference(tree) for graph in graphs for tree in trees]
    return oneloop.reduce(amplitudes, graphs.kinematics, oneloop.renormalise("qed", without=HEAVY))


def two_photons(power: int) -> oneloop.LoopSum:
    """The direct box times the Born term on a proton with F1 and F2, for one pole of each form factor."""
    (tree,), (box, _) = radcorr.diagrams("emu"), (boxes := radcorr.diagrams("emu", 1, irreducible=True))
    proton = Vertex("mu+ mu- gamma", "I*e*(gamma(mu3) + kappa*(gamma(p3,mu3) - gamma(mu3,p3)))")
    for node, vertex in enumerate(box.vertices, start=5):
        box = box.with_vertex(node, proton) if "mu-" in vertex.names else box
    one, poles = box.interference(tree.with_vertex(6, proton)), iter(symbols("a b" if power == 1 else "a a"))
    denominators = [
        dot(q, q) - mass**2 if mass else (dot(q, q) - next(poles), power)
        for q, mass in one.propagators
        if one.loops[0] in q.parts
    ]
    return oneloop.reduce(oneloop.Integral(one.numerator, denominators, *one.loops), boxes.kinematics)


def example(name: str, *flags: str) -> None:
    sys.argv = [name, *flags]
    with contextlib.redirect_stdout(io.StringIO()):
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")


JOBS: dict[str, Callable[[], object]] = {
    "On-shell constants of QED": lambda: oneloop.renormalise("qed", without=HEAVY),
    "On-shell constants of QCD, four flavours": lambda: oneloop.renormalise("qcd", without="b t"),
    "Compton amplitude, open spin line and indices": lambda: compton(open_lines=True),
    "Compton amplitude times the Born term": lambda: compton(open_lines=False),
    "Two-photon box on a proton, simple poles of any two masses": lambda: two_photons(1),
    "The same with the double poles of a dipole": lambda: two_photons(2),
    "examples/eta_c_photons.py": lambda: example("eta_c_photons.py"),
    "examples/light_by_light.py": lambda: example("light_by_light.py"),
    "examples/jpsi_eta_c.py --json": lambda: example("jpsi_eta_c.py", "--json"),
}


def main() -> None:
    string = gamma(*vectors("v1,...,v14"))
    unit = min(cpu_seconds(lambda: tracen(string)) for _ in range(3))
    print(f"The trace takes {unit:.3f} s.\n\n| Job | CPU | Traces |\n|---|---|---|")
    for name, work in JOBS.items():
        seconds = cpu_seconds(work)
        print(f"| {name} | {seconds:.1f} s | {seconds / unit:.0f} |", flush=True)


if __name__ == "__main__":
    main()

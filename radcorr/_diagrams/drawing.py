"""Graphs as pictures, with matplotlib or as TikZ."""

import cmath
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from coding.errors import InputError, LimitError
from radcorr._diagrams.graph import Graph
from radcorr._diagrams.layout import HEIGHT, WIDTH, layout
from radcorr._io.plot_frame import Canvas, Look, image, plotted
from radcorr._model.particles import Particle

MOST_DRAWN = 200
_WAVELENGTH, _AMPLITUDE = 0.17, 0.045
_CELL = complex(WIDTH + 1.7, -HEIGHT - 1.2)
_INCHES = 0.45  # for each unit of the layout
_TIKZ_STYLES = {
    "fermion": "",
    "ghost": "dotted",
    "scalar": "dashed",
    "vector": "decorate, decoration={snake, segment length=5pt, amplitude=1.3pt}",
    "gluon": "decorate, decoration={coil, segment length=4pt, amplitude=2pt}",
}


class _Stroke(NamedTuple):
    """A cubic Bézier curve, with points as complex numbers."""

    style: str
    has_arrow: bool
    points: tuple[complex, complex, complex, complex]

    def at(self, t: np.ndarray) -> np.ndarray:
        return sum(math.comb(3, n) * t**n * (1 - t) ** (3 - n) * z for n, z in enumerate(self.points))  # type: ignore[return-value]


class _Picture(NamedTuple):
    strokes: list[_Stroke]
    labels: list[tuple[complex, str, str]]  # place, LaTeX, and the side of the text that is at the place
    vertices: list[tuple[complex, bool]]  # and whether it is a counterterm


def _latex(particle: Particle, charged: bool = True) -> str:
    base = particle.latex or particle.flavour.replace("_", r"\_")
    sign = particle.name.removeprefix(particle.flavour) if charged else ""
    return {"": base, "~": rf"\bar{{{base}}}"}.get(sign, f"{{{base}}}^{sign}")


def _picture(graph: Graph) -> _Picture:
    places, bends = layout(graph)
    strokes, labels = [], []
    for number, ((particle, start, end), bend) in enumerate(zip(graph.edges, bends, strict=True)):
        a, b = places[start], places[end]
        if start == end:  # a loop on one vertex turns away from the other edges
            pull = sum(
                cmath.rect(1, cmath.phase(places[o] - a)) for _, o, _ in graph.attached(start) if o != start
            )
            away = cmath.rect(1, cmath.phase(-pull)) if abs(pull) > 0.2 else 1j
            away *= -1 if graph.edges[number] in graph.edges[:number] else 1
            controls = a + away * (0.9 + 0.9j), a + away * (0.9 - 0.9j)
        else:
            lead = (b - a) * max(1 / 3 - 2 * abs(bend) / 3, 0)
            controls = a + lead + 4j / 3 * bend * (b - a), b - lead + 4j / 3 * bend * (b - a)
        style = "gluon" if (particle.kind, particle.colour) == ("vector", "adjoint") else particle.kind
        strokes.append(_Stroke(style, particle.anticommutes, (a, *controls, b)))
        # An inner line is named unless its style, or the line that it continues, tells what it is.
        is_first = any(chain[0] == number for chain in graph.chains[len(graph.lines) :])
        continues = any(edge.end == start and edge.particle == particle for edge in graph.edges)
        is_plain = continues and not is_first if particle.anticommutes else particle.name in ("gamma", "g")
        if number in graph.internal and not is_plain:
            normal = cmath.rect(
                0.24, cmath.phase((b - a) * (-1j if bend < 0 else 1j) or controls[0] + controls[1] - 2 * a)
            )
            labels.append(
                (complex(strokes[-1].at(np.array(0.5))) + normal, _latex(particle, False), "center")
            )
    for leg, particle in enumerate(graph.process.particles, start=1):
        side = -1 if leg <= graph.process.incoming else 1
        text = (
            f"{{{_latex(particle)}}}_{{{leg}}}"
            if "^" not in _latex(particle)
            else f"{_latex(particle)}_{{{leg}}}"
        )
        labels.append((places[leg] + 0.06 * side, text, "right" if side < 0 else "left"))
    vertices = [(places[n], bool(graph.vertex(n).order)) for n in graph.nodes if not graph.is_leg(n)]
    return _Picture(strokes, labels, vertices)


def _curve(stroke: _Stroke) -> np.ndarray:
    fine = stroke.at(np.linspace(0, 1, 100))
    lengths = np.concatenate([[0], np.cumsum(abs(np.diff(fine)))])
    if stroke.style not in ("vector", "gluon"):
        return fine[::3]
    waves = max(round(lengths[-1] / _WAVELENGTH), 2)
    even = np.linspace(0, 1, 14 * waves + 1)
    path = np.interp(even * lengths[-1], lengths, fine)
    direction, phase = np.exp(1j * np.angle(np.gradient(path))), 2 * np.pi * waves * even
    wiggle = (
        1j * np.sin(phase) if stroke.style == "vector" else 1.3 * (np.sin(phase) + 1j * (1 - np.cos(phase)))
    )
    return np.asarray(path + _AMPLITUDE * direction * wiggle)


def _grid(count: int) -> tuple[int, int]:
    if not count:
        raise InputError("there is no diagram to draw")
    if count > MOST_DRAWN:
        raise LimitError(f"one picture holds at most {MOST_DRAWN} diagrams, not {count}; choose some of them")
    columns = min(count, max(4, math.isqrt(count // 2)))
    return columns, math.ceil(count / columns)


def draw(canvas: Canvas, graphs: Mapping[int, Graph]) -> None:
    """Row by row, each over its number."""
    columns, rows = _grid(len(graphs))
    (axes,) = canvas.panels(size=(max(columns, 2) * _CELL.real * _INCHES, -rows * _CELL.imag * _INCHES + 0.4))
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.set(
        xlim=(-0.85, columns * _CELL.real - 0.85),
        ylim=((rows - 1) * _CELL.imag - 0.8, HEIGHT + 0.3),
    )
    for cell, (number, graph) in enumerate(graphs.items()):
        origin = complex(cell % columns * _CELL.real, cell // columns * _CELL.imag)
        picture = _picture(graph)
        for stroke in picture.strokes:
            curve, dashes = _curve(stroke) + origin, {"scalar": "--", "ghost": ":"}.get(stroke.style, "-")
            axes.plot(curve.real, curve.imag, linestyle=dashes, color="black", linewidth=0.9)
            if stroke.has_arrow:
                before, middle, after = stroke.at(np.array([0.49, 0.5, 0.51])) + origin
                head = middle + np.array([0.08, -0.06 + 0.05j, -0.06 - 0.05j]) * np.exp(
                    1j * np.angle(after - before)
                )
                axes.fill(head.real, head.imag, color="black", linewidth=0)
        for place, is_counterterm in picture.vertices:
            z = place + origin
            axes.plot(
                z.real, z.imag, "kX" if is_counterterm else "ko", markersize=7 if is_counterterm else 2.5
            )
        caption = (complex(WIDTH / 2, -0.55), rf"({number})", "center")
        for place, text, side in [*picture.labels, caption]:
            z = place + origin
            axes.text(z.real, z.imag, f"${text}$", ha=side, va="center", fontsize=9)


def svg(graphs: Mapping[int, Graph], title: str = "") -> str:
    with plotted(None, Look(title)) as canvas:
        draw(canvas, graphs)
    return image(canvas.figure, "svg").decode()


def tikz(graphs: Mapping[int, Graph]) -> Iterator[str]:
    """The lines of one tikzpicture for each graph."""

    def point(z: complex) -> str:
        return f"({z.real:.2f},{z.imag:.2f})"

    yield r"% needs \usepackage{tikz} \usetikzlibrary{decorations.pathmorphing,decorations.markings}"
    arrow = r"postaction={decorate, decoration={markings, mark=at position 0.55 with {\arrow{latex}}}}"
    for number, graph in graphs.items():
        picture = _picture(graph)
        yield rf"\begin{{tikzpicture}}[scale=0.8] % diagram {number}"
        for style, has_arrow, points in picture.strokes:
            options = ", ".join(filter(None, (_TIKZ_STYLES[style], arrow * has_arrow)))
            yield r"  \draw[{}] {} .. controls {} and {} .. {};".format(options, *map(point, points))
        for place, is_counterterm in picture.vertices:
            yield (
                rf"  \node at {point(place)} {{$\otimes$}};"
                if is_counterterm
                else rf"  \fill {point(place)} circle (1.3pt);"
            )
        for place, text, side in picture.labels:
            anchor = {"left": "west", "right": "east"}.get(side, side)
            yield rf"  \node[anchor={anchor}, inner sep=1pt] at {point(place)} {{${text}$}};"
        yield r"\end{tikzpicture}"

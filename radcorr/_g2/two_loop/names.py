"""Short names for vertex diagrams, such as ab*ab for the crossed ladder."""

import string

from radcorr._diagrams.diagram import Diagram

_INCOMING, _PHOTON, _OUTGOING = 1, 2, 3


def name_of(diagram: Diagram) -> str:
    following = {start: end for particle, start, end in diagram.edges if particle != "gamma"}
    photons = [{start, end} for particle, start, end in diagram.edges if particle == "gamma"]
    vertices, letters = dict(enumerate(diagram.vertices, start=_OUTGOING + 1)), dict[int, str]()

    def written(node: int) -> str:
        ends = "".join(
            "*" if _PHOTON in photon else letters.setdefault(n, string.ascii_lowercase[len(letters)])
            for n, photon in enumerate(photons)
            if node in photon
        )
        return f"[{ends}]" if vertices.pop(node).order else ends

    def line(node: int) -> str:
        return written(node) + line(following[node]) if node in vertices else ""

    parts = [line(following[_INCOMING])]
    while vertices:
        node = min(vertices)
        parts.append(f"({line(node)})" if node in following else written(node))
    return " ".join(parts)

"""The HepMC3 and Les Houches files of `radcorr generate`, as the arrays of its NPZ file."""

import json
import re
from typing import Any
from xml.sax.saxutils import unescape

import numpy as np

_PB_PER_NB = 1000
_LEAST_LEGS = 5


def _field(pattern: str, text: str) -> list[str]:
    return re.findall(pattern, text, re.MULTILINE)


def _arrays(lengths: list[str], particles: np.ndarray, weights_nb: np.ndarray) -> dict[str, np.ndarray]:
    """`particles` are rows of the code, px, py, pz and E. An absent photon is all zeros."""
    counts = np.array(lengths, dtype=int)
    present = np.arange(max(counts.max(), _LEAST_LEGS)) < counts[:, None]
    momenta, codes = np.zeros((*present.shape, 4)), np.zeros(present.shape, dtype=int)
    momenta[present], codes[present] = particles[:, [4, 1, 2, 3]], particles[:, 0]
    return {"momenta": momenta, "pdg": codes, "weight_nb": weights_nb / len(counts)}


def from_hepmc(text: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    if not text.rstrip().endswith("END_EVENT_LISTING"):
        raise ValueError("cut short")
    record = json.loads(_field("^A provenance (.*)", text)[0].replace("\\\\", "\\"))
    weights = np.array(_field("^W (.*)", text)[1:], dtype=float) * record["cross_section_nb"]
    particles = np.loadtxt(_field("^P (.*)", text), usecols=range(2, 7))
    return record, _arrays(_field(r"^E +\d+ +1 +(\d+)", text), particles, weights)


def from_les_houches(text: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    if not text.rstrip().endswith("</LesHouchesEvents>"):
        raise ValueError("cut short")
    record = json.loads(unescape(_field("<provenance>(.*)</provenance>", text)[0]))
    headings, rows = zip(*re.findall(r"<event>\n(.*)\n([^<]*)</event>", text), strict=True)
    lengths, _, weights, *_ = zip(*map(str.split, headings), strict=True)
    particles = np.loadtxt("".join(rows).splitlines(), usecols=(0, 6, 7, 8, 9))
    return record, _arrays(list(lengths), particles, np.array(weights, dtype=float) / _PB_PER_NB)

"""The HepMC3 and Les Houches files of `radcorr generate`, as the arrays of its NPZ file."""

import json
import re
from typing import Any
from xml.sax.saxutils import unescape

import numpy as np

from radcorr._xsec.generator.batch import PB_PER_NB, padded

_LEAST_LEGS = 5


def _field(pattern: str, text: str) -> list[str]:
    return re.findall(pattern, text, re.MULTILINE)


def _arrays(lengths: list[str], particles: np.ndarray, weights_nb: np.ndarray) -> dict[str, np.ndarray]:
    """`particles` are rows of the code, px, py, pz and E. An absent photon is all zeros."""
    counts = np.array(lengths, dtype=int)
    rows = padded(particles, counts, max(counts.max(), _LEAST_LEGS))
    momenta, codes = rows.take([4, 1, 2, 3], axis=-1), rows[..., 0].astype(int)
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
    return record, _arrays(list(lengths), particles, np.array(weights, dtype=float) / PB_PER_NB)

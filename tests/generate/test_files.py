"""The files are read back with the formats' usual libraries, which share no code with the writers."""

import dataclasses
import gzip
import json
from pathlib import Path

import numpy as np
import pyhepmc
import pylhe
import pytest

import radcorr
from radcorr._xsec.generator import drawing

FORMATS = Path(__file__).parents[1] / "data" / "formats"
CUTS = {"energy_2.min": 1}


def from_hepmc(path):
    """Each reader gives the record, the cross section and its error in pb, and each event."""
    with pyhepmc.open(path) as file:
        events = list(file)
    assert [event.event_number for event in events] == list(range(1, len(events) + 1))
    for event in events:
        (vertex,) = event.vertices
        assert [p.status for p in vertex.particles_in] == [4, 4]
        assert [p.status for p in vertex.particles_out] == [1] * (len(event.particles) - 2)
        assert event.momentum_unit == pyhepmc.Units.GEV
    record = json.loads(events[0].run_info.attributes["provenance"].astype(str))
    section = events[-1].attributes["GenCrossSection"].astype(pyhepmc.GenCrossSection)
    rows = [
        (
            event.weights[0] * section.xsec(),
            [(p.pid, p.momentum.e, *tuple(p.momentum)[:3], p.generated_mass) for p in event.particles],
        )
        for event in events
    ]
    return record, section.xsec(), section.xsec_err(), rows


def from_lhe(path):
    file = pylhe.LesHouchesEvents.fromfile(path, generator=False)
    beams, (process,) = file.init.initInfo, file.init.procInfo
    for event in file.events:
        assert [(p.status, p.mother1, p.mother2) for p in event.particles] == [(-1, 0, 0)] * 2 + [
            (1, 1, 2)
        ] * (event.eventinfo.nparticles - 2)
        found = [x for p in event.particles[:2] for x in (p.id, p.e)]
        assert found == pytest.approx([beams.beamA, beams.energyA, beams.beamB, beams.energyB])
    rows = [
        (event.eventinfo.weight, [(p.id, p.e, p.px, p.py, p.pz, p.m) for p in event.particles])
        for event in file.events
    ]
    return radcorr.load(path).record, process.xSection, process.error, rows


def from_npz(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        arrays = dict(np.load(file))
    rows = [
        (1000 * weight * len(arrays["pdg"]), np.c_[codes, momenta][codes != 0])
        for weight, codes, momenta in zip(arrays["weight_nb"], arrays["pdg"], arrays["momenta"], strict=True)
    ]
    assert not arrays["momenta"][arrays["pdg"] == 0].any()
    totals = (1000 * arrays[name] for name in ("cross_section_nb", "cross_section_error_nb"))
    return json.loads(str(arrays["provenance"])), *totals, rows


READERS = {"hepmc": from_hepmc, "lhe": from_lhe, "npz": from_npz}


def check_kinematics(rows):
    for _, particles in rows:
        codes, momenta = np.array(particles)[:, 0], np.array(particles)[:, 1:5]
        assert list(codes) == [-13, 11, -13, 11] + [22] * (len(codes) - 4)
        assert np.abs(momenta[:2].sum(axis=0) - momenta[2:].sum(axis=0)).max() < 1e-9
        masses = np.array([0.1056583755, 0.51099895069e-3] * 2 + [0] * (len(codes) - 4))
        assert np.hypot(np.linalg.norm(momenta[:, 1:], axis=1), masses) == pytest.approx(momenta[:, 0], 1e-12)
        assert len(particles[0]) == 5 or [p[5] for p in particles] == pytest.approx(masses, rel=1e-12)
        assert momenta[3, 0] >= 1
        assert (np.diff(momenta[4:, 0]) <= 0).all()


@pytest.fixture(scope="module")
def muone():
    return radcorr.generate("muone", 300, beam_energy=150, cuts=CUTS, rel_error=0.01, workers=1)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(drawing, "_MOST_EVENTS", 300)


@pytest.mark.parametrize(
    ("ending", "weighted"),
    [*((ending, False) for ending in READERS), *((f"{ending}.gz", True) for ending in READERS)],
)
def test_a_file_holds_the_events_of_the_iterator(muone, ending, weighted, tmp_path):
    events, path = dataclasses.replace(muone, weighted=weighted), tmp_path / f"events.{ending}"
    saved = events.save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes().startswith(b"\x1f\x8b") == weighted
    record, value, error, rows = READERS[ending.removesuffix(".gz")](path)
    assert record == json.loads(json.dumps(saved)) == radcorr.load(path).record
    assert (record["events"], record["seed"], record["beam_energy"]) == (300, 1, 150)
    assert (value, error) == pytest.approx((1e3 * muone.cross_section_nb, 1e3 * muone.cross_section_error_nb))
    check_kinematics(rows)
    (block,) = events
    assert (len(set(block["weight_nb"])) > 1) == weighted
    assert [weight for weight, _ in rows] == pytest.approx(1000 * 300 * block["weight_nb"], rel=1e-14)
    for name, column in radcorr.load(path).columns.items():
        np.testing.assert_allclose(column, block[name], rtol=1e-14)
    found = np.vstack([np.array(particles)[:, 1:5] for _, particles in rows])
    np.testing.assert_allclose(found, block["momenta"][block["pdg"] != 0], rtol=4e-16)


@pytest.mark.parametrize("ending", READERS)
def test_the_samples_of_version_1_open(ending):
    path = FORMATS / f"generated-1.{ending}"
    record, value, _, rows = READERS[ending](path)
    assert radcorr.load(path).record == record
    assert (record["format_version"], len(rows)) == (1, 5)
    assert value == pytest.approx(1000 * radcorr.load(path).cross_section_nb)
    check_kinematics(rows)


def test_any_text_survives_in_the_record(muone, tmp_path):
    text = 'a < b & "c" \\n \\| δ\n</provenance>'
    events = dataclasses.replace(muone, _warnings=({"cause": "test", "message": text},))
    for ending in ("hepmc", "lhe"):
        events.save(path := tmp_path / f"a.{ending}")
        assert READERS[ending](path)[0]["warnings"][-1]["message"] == text
        assert radcorr.load(path).warnings[-1]["message"] == text

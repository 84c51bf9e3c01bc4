import csv
import math
from pathlib import Path

import numpy as np
import pytest

import radcorr
from tests.xsec import spinors

with (Path(__file__).parents[1] / "data" / "radiative.csv").open() as file:
    REFERENCE = list(csv.reader(file))[1:]

# With the least √s of each, in GeV.
PROCESSES = {
    "mu+ e- > mu+ e-": 0.10617,
    "e- mu- > mu- e-": 0.10617,
    "e+ e- > mu- mu+": 0.21132,
    "tau- tau+ > e+ e-": 3.5539,
    "e- e+ > e- e+": 0.001022,
    "e- e- > e- e-": 0.001022,
}
# The hardness, the photon's angles and out1's angles.
CORNERS = {
    "wide": (0.4, (1.0, 2.0), (2.0, 0.3)),
    "soft": (1e-13, (1.0, 2.0), (2.0, 0.3)),
    "along in1": (0.3, (1e-6, 2.0), (2.0, 0.3)),
    "exactly along in1": (0.3, (0, 0), (2.0, 0.3)),
    "along in2, hard": (1 - 1e-6, (math.pi - 1e-5, 2.0), (2.0, 0.3)),
    "along out1": (0.6, (1.0, 2.0), (1.0 + 1e-5, 2.0)),
    "soft and along out2": (1e-9, (1.0, 2.0), (math.pi - 1.00001, 2.0 + math.pi)),
    "forward leptons": (1e-7, (1.0, 2.0), (2e-5, 0.3)),
    "all forward": (0.2, (1e-4, 2.0), (math.pi - 1e-4, 0.3)),
}


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row[0])
def test_agrees_with_the_reference_table(row):
    momenta = np.array(row[1:21], dtype=float).reshape(5, 4)
    assert radcorr.radiative_m2(row[0], momenta) == pytest.approx(float(row[21]), rel=1e-11, abs=0)


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize(("above_threshold", "lab"), [(1.001, False), (4, True), (1e4, False)])
def test_agrees_with_explicit_spinors_in_every_corner(process, above_threshold, lab):
    events = [spinors.event(process, PROCESSES[process] * above_threshold, *c, lab) for c in CORNERS.values()]
    found = radcorr.radiative_m2(process, np.array(events, dtype=float))
    for name, event, value in zip(CORNERS, events, found, strict=True):
        assert value == pytest.approx(spinors.radiative(process, event), rel=1e-8, abs=0), name


@pytest.mark.parametrize("process", PROCESSES)
def test_soft_limit_is_the_eikonal_factor_times_born(process):
    event = spinors.event(process, 3 * PROCESSES[process], *CORNERS["soft"])
    expected = spinors.born(process, event) * spinors.eikonal(process, event)
    assert radcorr.radiative_m2(process, event.astype(float)) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("process", PROCESSES)
def test_the_spinor_amplitudes_obey_the_ward_identity(process):
    event = spinors.event(process, 3 * PROCESSES[process], *CORNERS["wide"])
    assert spinors.radiative(process, event, [event[4]]) < 1e-80 * spinors.radiative(process, event)


def wide_event():
    return spinors.event("e- mu- > e- mu-", 0.4, *CORNERS["wide"]).astype(float)


def test_keeps_the_leading_shape():
    one = radcorr.radiative_m2("emu", wide_event())
    assert isinstance(one, float)
    assert np.array_equal(
        radcorr.radiative_m2("emu", np.tile(wide_event(), (2, 9, 1, 1))), np.full((2, 9), one)
    )
    assert radcorr.radiative_m2("emu", np.empty((0, 5, 4))).shape == (0,)


def test_momenta_of_seven_digits_are_put_on_shell():
    rounded = wide_event().astype(np.float32)
    assert radcorr.radiative_m2("emu", rounded) == pytest.approx(
        radcorr.radiative_m2("emu", wide_event()), 1e-6
    )


def test_goes_as_alpha_cubed():
    doubled = radcorr.radiative_m2("emu", wide_event(), constants={"inverse_alpha": "68.5179995885"})
    assert doubled == pytest.approx(8 * radcorr.radiative_m2("emu", wide_event()), rel=1e-14)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda p: p[:4], "shape"),
        (lambda p: "momenta", "real numbers"),
        (lambda p: p * 1j, "real numbers"),
        (lambda p: p * np.nan, "NaN"),
        (lambda p: p * 1000, "mass shell"),
        (lambda p: p[:, [1, 2, 3, 0]], "E, px, py, pz"),
        (lambda p: p * np.array([[1], [1], [1], [1], [0]]), "no energy"),
        (lambda p: np.array([p, p * np.array([[1], [1], [1], [1], [2]])]), "event 1 .* not out1"),
    ],
)
def test_refuses_unphysical_momenta(spoil, message):
    with pytest.raises(radcorr.InputError, match=message):
        radcorr.radiative_m2("emu", spoil(wide_event()))

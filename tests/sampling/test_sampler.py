"""The sampler on integrals that need no physics."""

import math
import pickle

import numpy as np
import pytest
from scipy.stats import qmc

import radcorr
from radcorr._sampling import grid, refinement, sequences, training
from radcorr._sampling.checkpoint import Checkpoint
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Replicas, summed
from radcorr._sampling.run import Run

EVEN = np.array([[grid.even_edges()] * 4])


def test_any_stretch_of_a_sequence_can_be_drawn_alone(monkeypatch):
    monkeypatch.setattr(sequences, "_NET", 64)
    whole = np.hstack(list(sequences.blocks((1, 2), 0, 256, 4, block=64)))
    assert np.array_equal(np.hstack(list(sequences.blocks((1, 2), 96, 32, 4))), whole[:, 96:128])
    assert len(np.unique(whole[0])) == 256


@pytest.mark.parametrize("dimension", [2, 4, 5, 7])
def test_the_points_are_scipys(dimension):
    sobol = qmc.Sobol(dimension, bits=30, rng=np.random.default_rng([3, 1, 1]))
    sobol.fast_forward(15 << 18)  # every direction number of a net is used
    found = np.hstack(list(sequences.blocks((3, 1), (1 << 22) + (15 << 18), 1 << 18, dimension)))
    assert np.array_equal(found, sobol.random(1 << 18).T + 0.5**31)


def test_training_follows_a_diagonal_that_no_product_of_grids_can():
    def band(points):
        return 1.0 * (np.abs(points[0] - points[1]) < 0.01)

    [edges], [table] = training.trained(lambda _, x: np.array([band(x)] * 2), EVEN, 1, 4, Clock(math.inf))
    points, jacobian = refinement.through(
        table, edges, np.hstack(list(sequences.blocks((5,), 0, 1 << 16, 4)))
    )
    weights = band(points) * jacobian
    assert weights.mean() == pytest.approx(1 - 0.99**2, rel=0.02)
    assert weights.std() < 3 * weights.mean()  # 7 for a product
    assert jacobian.mean() == pytest.approx(1, rel=0.02)


def test_training_stops_when_its_time_is_up(monkeypatch):
    clock = Clock(1)
    monkeypatch.setattr(clock, "may_prepare", lambda since: False)
    assert np.array_equal(training.trained(None, EVEN, 1, 4, clock)[0], EVEN)


def test_a_run_goes_on_while_its_error_rests_on_a_few_events():
    def rare(task):
        weights = np.random.default_rng([task.start, task.replicas.start]).random(
            (len(task.replicas), task.points)
        )
        weights = 1 + 1e3 * (weights < 3e-5)
        return np.array([summed(row, [row.sum()]) for row in weights])

    replicas = Replicas.empty(1, 1)
    status = Run(rare, replicas, 0, 0.05, "", Clock(math.inf), lambda: None).until_done(1, None, False)
    [mean], [error] = replicas.estimate()
    assert status == "converged"
    assert 20 < replicas.points * 3e-5 < 150  # the first round has 4 such events, and reaches the error
    assert abs(mean - 1.03) < 3 * error


def test_a_blind_run_finds_weights_that_its_first_round_misses():
    def late(task):
        weights = np.random.default_rng([task.start, task.replicas.start]).random(
            (len(task.replicas), task.points)
        )
        weights += 300 * (weights < 1e-3) * (task.start > 0)
        return np.array([summed(row, [row.sum()]) for row in weights])

    means = []
    for blind in (False, True):
        replicas = Replicas.empty(1, 1)
        run = Run(late, replicas, 0, 0.05, "", Clock(math.inf), lambda: None, blind=blind)
        assert run.until_done(1, None, False) == "converged"
        means.append(replicas.estimate()[0][0])
    assert means == pytest.approx([0.5, 0.5 + 0.3 * 7 / 8], abs=0.03)


def test_a_scatter_that_is_small_by_chance_does_not_steer_the_run():
    weights = np.random.default_rng(1).normal(size=(32, 4096))
    means = weights.mean(axis=1, keepdims=True)
    weights += means * (0.8 / (64 * means.std(ddof=1)) - 1)
    replicas = Replicas(np.array([[summed(row, [row.sum()]) for row in weights]]), np.array([4096]))
    assert replicas.estimate()[1] == pytest.approx(0.8 / math.sqrt(weights.size))
    assert replicas.steering_variances() == pytest.approx(1 / weights.size, rel=0.02)


def test_a_clock_sent_to_a_worker_keeps_its_deadline():
    clock = Clock(100)
    clock.deadline -= 60
    assert pickle.loads(pickle.dumps(clock)).deadline == pytest.approx(clock.deadline, abs=5)


def test_a_flipped_bit_in_a_checkpoint_is_refused_or_changes_nothing(tmp_path):
    arrays, path = {"sums": np.arange(600.0)}, tmp_path / "run"
    checkpoint = Checkpoint(path, radcorr.Constants(), {"seed": 1})
    checkpoint.write(arrays)
    whole, refused = path.read_bytes(), 0
    with path.open("r+b", buffering=0) as file:
        # All of the first entry's headers and of the directory, and a sample of the rest.
        for byte in {*range(130), *range(0, len(whole), 397), *range(len(whole) - 140, len(whole))}:
            for bit in range(8):
                file.seek(0)
                file.write(whole[:byte] + bytes([whole[byte] ^ 1 << bit]) + whole[byte + 1 :])
                try:
                    assert np.array_equal(checkpoint.read(arrays)["sums"], arrays["sums"])
                except radcorr.InputError:
                    refused += 1
    assert refused > 1000

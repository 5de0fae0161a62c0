"""The denoiser's options reach the library."""

import fgt_transform as fgt
import numpy as np
import pytest


def test_counts_are_denoised_as_poisson():
    random = np.random.default_rng(0)
    points = random.random((2000, 2))
    graph, rates = fgt.Graph.from_points(points), 0.02 + 0.1 * points[:, 0]
    counts = random.poisson(rates)
    with pytest.warns(UserWarning, match="noise=.poisson."):
        assert not fgt.denoise(graph, counts).sigma_reliable
    denoised = fgt.denoise(graph, counts, noise="poisson")
    assert np.std(denoised.signal - rates) < 0.3 * np.std(counts - rates)
    assert fgt.denoise(graph, counts, noise="poisson", basis="smooth").smooth_share == 1


def test_guiding_gains_on_counts_with_a_jump():
    random = np.random.default_rng(0)
    points = random.random((2000, 2))
    graph, rates = fgt.Graph.from_points(points), np.where(points[:, 0] > 0.5, 40.0, 10.0)
    counts = random.poisson(rates)
    plain, guided = (fgt.denoise(graph, counts, noise="poisson", guided=g) for g in (False, True))
    assert np.std(guided.signal - rates) < 0.8 * np.std(plain.signal - rates)

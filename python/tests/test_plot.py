"""The plots show the right values at the right places."""

import fgt_transform as fgt
import matplotlib.pyplot as plt
import numpy as np
import pytest
from fgt_transform import plot
from numpy.testing import assert_allclose, assert_array_equal


@pytest.fixture(autouse=True)
def drawn_and_closed():
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def maps_of(figure):
    return [ax for ax in figure.axes if not ax.axison]


def values_at(points, ax):
    """The value of the dot at each point, or NaN where there is none."""
    dots = ax.collections[-1]
    values = dict(zip(map(tuple, np.array(dots.get_offsets())), dots.get_array()))
    return np.array([values.get(tuple(point), np.nan) for point in points])


def test_a_signal_is_drawn_at_the_graphs_coordinates_into_the_given_axes(graph, points, signal):
    signal[3] = np.nan
    figure, ax = plt.subplots()
    assert plot.signal(graph, signal, ax=ax) is figure
    assert_array_equal(values_at(points, ax), signal)
    low, high = ax.collections[-1].get_clim()
    assert low == -high


def test_channels_get_a_map_each_at_the_given_coordinates(graph, points):
    maps = maps_of(plot.signal(graph, points + 1, coords=points * 2))
    assert_array_equal(np.transpose([values_at(points * 2, ax) for ax in maps]), points + 1)
    assert maps[0].collections[-1].get_cmap().name == "viridis"


def test_a_graph_without_coordinates_is_laid_out():
    path = fgt.Graph.from_edges([range(29), range(1, 30)])
    [ax] = maps_of(plot.signal(path, np.arange(1.0, 31)))
    places = np.array(ax.collections[-1].get_offsets())
    steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
    assert steps.max() < np.linalg.norm(places[0] - places[-1]) / 5


def test_the_drawn_bands_add_up_to_the_signal(graph, points, chain, signal):
    bands = fgt.Transform(chain, "sharp", basis="smooth").decompose(signal)
    whole, *parts = maps_of(plot.bands(graph, bands))
    assert_allclose(values_at(points, whole), signal, atol=1e-12)
    assert_allclose(sum(values_at(points, ax) for ax in parts), signal, atol=1e-12)
    shares = [float(ax.get_title().split()[1].rstrip("%")) for ax in parts]
    assert len(shares) == len(bands) and sum(shares) == pytest.approx(100, abs=2)


def test_each_cluster_has_one_colour(chain):
    [ax] = maps_of(plot.clusters(chain, 0))
    colours, labels = ax.collections[-1].get_facecolors(), chain.labels(0)
    assert len(np.unique(np.c_[labels, colours], axis=0)) == chain.sizes[-1]
    assert len(np.unique(colours, axis=0)) > 3


def test_a_comparison_shows_the_differences_under_the_users_names(graph):
    rows = fgt.compare(graph, {"ours": "matching", r"$\mine$": "pairs"}, repeats=3)
    [ax] = plot.comparison(rows).axes
    drawn = [line.get_xdata()[0] for line in ax.lines if line.get_marker() != "None"]
    assert drawn == [row["difference"] for row in rows[-2:]]


def test_bad_input(graph, points, transform, signal):
    path = fgt.Graph.from_edges([[0], [1]])
    for call, message in [
        (lambda: plot.signal(graph, signal[1:]), "shape"),
        (lambda: plot.signal(graph, signal, coords=points * np.inf), "finite"),
        (lambda: plot.signal(graph, points, ax=plt.gca()), "one panel"),
        (lambda: plot.bands(path, transform.decompose(signal)), "other nodes"),
        (lambda: plot.bands(graph, transform.decompose(signal), channel=1), "channel"),
        (lambda: plot.comparison([]), "no errors"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()

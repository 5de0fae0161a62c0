"""Meshes as graphs, and their pictures."""

import io
import logging
import pickle

import fgt_transform as fgt
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from fgt_transform import plot
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull


@pytest.fixture(autouse=True)
def closed():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def ball():
    points = np.random.default_rng(0).normal(size=(600, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return fgt.Graph.from_faces(ConvexHull(points).simplices, points)


def middle_of(ax):
    image = ax.images[0].get_array()
    return image[len(image) // 2, image.shape[1] // 2]


def test_the_weights_are_inverse_lengths_and_eulers_formula_holds(ball):
    assert ball.vertex_count - ball.edge_count + len(ball.faces) == 2
    edges, points = ball.adjacency.tocoo(), ball.coordinates
    assert_allclose(1 / edges.data, np.linalg.norm(points[edges.row] - points[edges.col], axis=1))
    with pytest.raises(ValueError, match="row of corners"):
        fgt.Graph.from_faces(ball.faces.T, points)


@pytest.mark.parametrize("faces", [[[0, 1, 2], [0, 2, 3]], [[0, 1, 2, 3], [0, 1, 4]]])
def test_files_and_pickles_keep_the_faces(faces, command):
    graph = fgt.Graph.from_faces(faces, np.random.default_rng(0).random((5, 3)))
    graph.save("mesh.npz")
    for again in [fgt.read_graph("mesh.npz"), pickle.loads(pickle.dumps(graph))]:
        assert [face.tolist() for face in again.faces] == faces
        assert_array_equal(again.coordinates, graph.coordinates)
    assert command("info mesh.npz")["edges"] == graph.edge_count
    with pytest.warns(UserWarning, match="faces"):
        graph.save("mesh.mtx")


def test_a_subgraph_keeps_names_places_and_whole_faces(ball):
    mask = ball.coordinates[:, 2] > 0
    part = ball.subgraph(pd.Series(mask).iloc[::-1])
    names = np.array(part.nodes)
    assert_array_equal(names, np.flatnonzero(mask))
    assert_array_equal(names[part.faces], ball.faces[mask[ball.faces].all(axis=1)])
    assert_array_equal(part.coordinates, ball.coordinates[mask])
    assert (part.adjacency != ball.adjacency[names][:, names]).nnz == 0
    with pytest.raises(ValueError, match="booleans"):
        ball.subgraph(names)


@pytest.mark.parametrize("has_faces", [True, False])
def test_each_view_shows_its_own_side_and_a_gap_is_grey(ball, has_faces):
    x, y, _ = ball.coordinates.T
    graph = ball if has_faces else fgt.Graph(ball.adjacency)
    options = {"colormap": "bwr", "limits": (-0.1, 0.1), "dpi": 60, "label": "mm"}
    values = np.where(y > 0.8, np.nan, x)
    figure = plot.signal(graph, values, ball.coordinates, view=["x", (180, 0), "y"], **options)
    colours = [middle_of(ax) for ax in figure.axes[:3]]
    assert_allclose(colours, [[255, 0, 0, 255], [0, 0, 255, 255], [150, 150, 150, 255]], rtol=0.05)
    assert len(figure.axes) == 4 and figure.axes[3].get_xlabel() == "mm"


def test_bands_and_levels_are_drawn_and_the_view_is_named(ball, caplog):
    chain = fgt.Chain(ball, levels=3)
    bands = fgt.Transform(chain, "sharp").decompose(ball.coordinates[:, 0])
    with caplog.at_level(logging.INFO, "fgt_transform"):
        figure = plot.bands(ball, bands, shared_scale=True, dpi=40)
    assert [len(ax.images) for ax in figure.axes] == [1] * 4 + [0] and "view: " in caplog.text
    titles = [ax.get_title() for ax in plot.clusters(chain, [0, 1], view="x", dpi=40).axes]
    assert titles == ["level 0: 96 clusters", "level 1: 240 clusters"]


def test_a_map_is_as_wide_as_its_region_across_the_date_line():
    table = pd.DataFrame({"lon": [178, 179.5, -179.5, -178], "lat": [-17, -16, -18, -17]})
    figure = plot.signal(fgt.Graph.from_points(table, 2), np.arange(4.0))
    assert figure.axes[0].dataLim.width == pytest.approx(4)


def test_titles_are_the_columns_names_and_fonts_are_truetype(graph, points):
    figure = plot.signal(graph, pd.DataFrame(points, columns=["name", "rain"]))
    assert [ax.get_title() for ax in figure.axes] == ["name", "rain"]
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/Type3" not in pdf.getvalue() and b"/FontFile2" in pdf.getvalue()


def test_a_per_cent_sign_survives_latex(graph, signal):
    with plt.rc_context({"text.usetex": True}):
        figure = plot.signal(graph, pd.Series(signal, name="5% a_b"))
    assert figure.axes[0].get_title() == r"5\% a\_b"


def test_a_notebook_does_not_show_its_result_again(graph, signal, monkeypatch):
    figure = plot.signal(graph, signal)
    monkeypatch.setattr(
        "matplotlib.get_backend", lambda: "module://matplotlib_inline.backend_inline"
    )
    figure._repr_mimebundle_(include=None, exclude=None)
    assert plt.get_fignums() == []

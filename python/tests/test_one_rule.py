"""A table gives the same result as a file and in memory, or is refused."""

import warnings

import fgt_transform as fgt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr
from fgt_transform import plot


def path(nodes):
    return fgt.Graph(nx.path_graph(nodes))


def placed(graph, table):
    return fgt.compress(graph, table, keep=1.0).signal


@pytest.mark.filterwarnings("ignore:.*so it was used to match the rows")
@pytest.mark.parametrize("seed", range(40))
def test_a_random_table_is_read_alike_in_every_form(seed, tmp_path):
    random = np.random.default_rng(seed)
    size = int(random.integers(4, 12))
    nodes = [range(size), range(1, size + 1), [f"s{n}" for n in range(size)]][seed % 3]
    graph, values, order = path(nodes), random.normal(size=(size, 2)), random.permutation(size)
    key, ids = random.choice(["id", "node", "site"]), np.array(nodes)[order]
    frame = pd.DataFrame({key: ids, "u": values[order, 0], "v": values[order, 1]})
    frame = frame[[key, "u", "v"] if seed % 2 else ["u", "v", key]]
    frame.to_csv(tmp_path / "table.csv", index=False)
    array = xr.DataArray(values[order], {key: ids, "part": ["u", "v"]}, [key, "part"])
    stored = fgt.read_signal(tmp_path / "table.csv", graph)
    for table in [stored, frame, frame.set_index(key), array, array.T]:
        assert np.allclose(placed(graph, table), values)


def test_tables_of_other_libraries_are_joined_or_refused():
    polars = pytest.importorskip("polars")
    table = polars.DataFrame({"id": [2, 0, 3, 1], "value": [2.5, 0.5, 3.5, 1.5]})
    assert np.allclose(placed(path(4), table).ravel(), [0.5, 1.5, 2.5, 3.5])
    annotated = type("AnnData", (), {"obs_names": list("abcd")})()
    sparse = pd.Series(pd.arrays.SparseArray([0.0, 1, 0, 2]))
    for given, way_out in [
        (annotated, "to_df"),
        (sparse, "to_dense"),
        (scipy.sparse.eye(4).tocsr(), "toarray"),
    ]:
        with pytest.raises(TypeError, match=way_out):
            placed(path(4), given)


def test_a_data_array_gives_places_and_is_not_taken_by_position():
    places = {"lat": ("site", [46.0, 46.5, 47.2]), "lon": ("site", [7.0, 8.0, 7.4])}
    readings = xr.DataArray(np.eye(5, 3), {"site": list("abc"), **places}, ["time", "site"])
    graph = fgt.Graph.from_points(readings, 2)
    assert list(graph.nodes) == list("abc") and graph.coordinates[1].tolist() == [8.0, 46.5]

    coords = xr.DataArray([[5.0, 6], [1, 2], [3, 9]], {"site": list("cab")}, ["site", "axis"])
    dots = plot.signal(graph, [1.0, 2, 3], coords=coords).axes[0].collections[-1]
    assert dots.get_offsets()[np.argsort(dots.get_array())].tolist() == [[1, 2], [3, 9], [5, 6]]

    square = xr.DataArray(np.arange(0.5, 16).reshape(4, 4), dims=["time", "node"])
    with pytest.raises(ValueError, match="transpose"):
        placed(path(4), square)
    assert np.allclose(placed(path(4), square.T), square.T)


def test_ids_that_differ_only_in_case_are_not_swapped():
    values = pd.Series([1.0, 2, 3, 4], list("AaBb"))
    assert np.allclose(placed(path(list("aAbB")), values), [2, 1, 4, 3])


def test_a_doubtful_order_and_repeated_places_draw_a_warning():
    graph = path([2, 0, 1])
    with pytest.warns(UserWarning, match="order of graph.nodes"):
        placed(graph, np.arange(3.0))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.allclose(placed(graph, pd.DataFrame(np.arange(3.0))).ravel(), [2, 0, 1])
    with pytest.warns(UserWarning, match="several samples"):
        fgt.Graph.from_points([[0.0, 0], [1, 0], [0, 0], [1, 0]], 2)

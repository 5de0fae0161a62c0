"""pandas, xarray and their kin are joined by their labels."""

import logging
from types import SimpleNamespace

import fgt_transform as fgt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

NAMES = ["K0", "K1", "K2", "K3"]
PATH = fgt.Graph(nx.path_graph(NAMES))
# In reverse order, with a gap that the path fills with 1.
READINGS = pd.Series([9.5, 2.0, np.nan, 0.0], pd.Index(NAMES[::-1], name="station"), name="temp")
FILLED = [0, 1, 2, 9.5]


def hourly(hours):
    """Each station has the hour's number plus twice its own, but K0 has a gap at 10:00."""
    times = pd.Timestamp("2024-03-01") + pd.to_timedelta(hours, unit="h")
    frame = pd.DataFrame(np.add.outer(hours, range(0, 8, 2)).astype(float), times, NAMES)
    frame.loc["2024-03-01 10:00", "K0"] = np.nan
    return frame.rename_axis(index="time", columns="station")


@pytest.mark.parametrize(
    "given",
    [
        READINGS,
        READINGS.rename_axis(None),
        READINGS.dropna(),
        READINGS.astype("float32"),
        READINGS.to_frame(),
        READINGS.reset_index(),
        READINGS.to_xarray(),
        READINGS.to_frame().to_xarray(),
        xr.DataArray(READINGS.to_numpy(), {"code": ("n", np.array(NAMES[::-1], "S"))}, ["n"]),
        pd.concat({"Alps": READINGS}, names=["region"]),
        READINGS.to_frame().T,
    ],
)
def test_labels_place_the_values(given):
    assert_allclose(fgt.fill(PATH, given).signal.ravel(), FILLED)


@pytest.mark.parametrize(
    ("nodes", "labels"),
    [
        ([101, 102, 103, 104], ["00101", "00102", "00103", "00104"]),
        (["00101", "00102", "00103", "00104"], [101, 102, 103, 104]),
        ([2, 0, 3, 1], [2.0, 0.0, 3.0, 1.0]),
        ([(0, 0), (0, 1), (1, 1), (1, 0)], [(0, 0), (0, 1), (1, 1), (1, 0)]),
        ([2**60 + k for k in range(4)], [2**60 + k for k in range(4)]),
    ],
)
def test_ids_match_in_any_spelling(nodes, labels):
    graph = fgt.Graph(nx.path_graph(nodes))
    series = READINGS.set_axis(pd.Index(labels[::-1]))
    assert_allclose(fgt.fill(graph, series).signal, FILLED)
    if not isinstance(nodes[0], tuple) and nodes[0] != 2:
        frame = pd.DataFrame({"temp": series.to_numpy(), "WMO": labels[::-1]})
        assert_allclose(fgt.fill(graph, frame).signal, np.transpose([FILLED]))


def test_labels_that_match_nothing_are_refused():
    other = READINGS.set_axis(["a", "b", "c", "d"])
    for given in [other, other.to_xarray(), other.to_frame(), other.set_axis([7, 8, 9, 10])]:
        with pytest.raises(ValueError, match="has no vertex.*to_numpy"):
            fgt.fill(PATH, given)
    with pytest.raises(ValueError, match="differ in case"):
        fgt.fill(PATH, READINGS.rename(str.lower))
    with pytest.warns(UserWarning, match="no names for the index to match"):
        assert fgt.fill(fgt.Graph(PATH.adjacency), other).signal[0] == 9.5


def test_transforms_and_chains_are_joined_too():
    clusters = pd.Series(["east", "east", "west", "west"], NAMES[::-1])
    chain = fgt.Chain.from_labels(PATH, [clusters])
    assert chain.labels(0).tolist() == [0, 0, 1, 1]
    transform = fgt.Transform(chain, "sharp")
    for factor in [1, np.complex64(1 + 2j)]:
        values = np.array(FILLED, np.float32) * factor
        found = transform.dft(pd.Series(values, NAMES).iloc[[2, 0, 3, 1]])
        assert found.dtype == values.dtype
        assert_array_equal(found, transform.dft(values))
    with pytest.raises(ValueError, match="'K1' has no row"):
        transform.dft(READINGS.dropna())


@pytest.mark.parametrize(
    "reshape",
    [
        lambda frame: frame,
        lambda frame: frame.T,
        lambda frame: frame.reset_index(),
        lambda frame: frame.tz_localize("UTC").tz_convert("Asia/Kolkata"),
        lambda frame: frame.to_period("h"),
        lambda frame: frame.set_axis(frame.index - frame.index.min()),
        lambda frame: frame.stack(),
        lambda frame: frame.stack().reset_index(name="temp"),
        lambda frame: frame.stack().to_frame("temp").unstack(),
        xr.DataArray,
        lambda frame: xr.DataArray(frame.T),
    ],
)
def test_times_place_the_steps(reshape):
    hours = [*range(11), *range(23, 48)]
    with pytest.warns(UserWarning, match=r"absent steps .* \(12\)"):
        filled = fgt.fill(PATH, reshape(hourly(hours)), time=True)
    assert filled.filled == 1
    assert_allclose(filled.signal, np.add.outer(range(0, 8, 2), hours), atol=1e-3)


def test_the_result_has_the_tables_order_and_the_log_says_what_was_read(caplog):
    hours = np.arange(48) * 7 % 48
    with caplog.at_level(logging.INFO, "fgt_transform"):
        assert_allclose(fgt.fill(PATH, hourly(hours), time=True).signal[0], hours, atol=1e-3)
    assert "ids from the header; 48 channels; time from 'time'; a step of 1 hour" in caplog.text


def test_uneven_times_draw_a_warning():
    frame = hourly(np.arange(12))
    frame.index = frame.index[0] + pd.to_timedelta(np.geomspace(1, 7000, 12).round(), unit="s")
    with pytest.warns(UserWarning, match="uneven, from 1 second to"):
        fgt.fill(PATH, frame, time=True)


def test_a_files_steps_are_read_onto_an_even_grid(tmp_path):
    hourly([3, 0, 1, 10]).to_csv(tmp_path / "hourly.csv")
    with pytest.warns(UserWarning):
        values = fgt.read_signal(tmp_path / "hourly.csv", PATH, time=True)
    assert_array_equal(values[1, :5], [2, 3, np.nan, 5, np.nan])


def test_masks_are_kept():
    rows = np.ma.masked_equal([[0, 0], [-9999, 1], [2, 2], [3, 3]], -9999)

    class Variable:
        """Behaves as netCDF4's does."""

        set_auto_mask = None

        def __getitem__(self, key):
            return rows[key]

        def __array__(self, dtype=None, copy=None):
            return rows.data

    for given in [list(rows), Variable()]:
        filled = fgt.fill(PATH, given)
        assert filled.filled == 1 and filled.signal[1, 0] == pytest.approx(1)


PLACES = pd.DataFrame(
    {"name": list("abcd"), "lon": [0.0, 8.0, 0.0, 9.0], "lat": [70.0, 70.0, 75.0, 76.0]}, NAMES
)


def test_points_are_named_by_their_index_and_their_axes_can_be_chosen():
    graph = fgt.Graph.from_points(PLACES, 2)
    assert graph.nodes == NAMES and graph.adjacency[0, 1] > 0
    other = PLACES.rename(columns={"lon": "p", "lat": "q"}).assign(r=[5e3, 1e3, 9e3, 2.5])
    with pytest.warns(match="may be labels"), pytest.warns(match="'r' dominates"):
        fgt.Graph.from_points(other, 2)
    chosen = fgt.Graph.from_points(other, 2, coord_columns=["p", "q"], great_circle=True)
    assert (chosen.adjacency != graph.adjacency).nnz == 0


@pytest.mark.parametrize("is_geographic", [True, False])
def test_a_geometry_gives_the_points(is_geographic):
    class GeoFrame(pd.DataFrame):
        """Has the attributes of GeoPandas' frame that are used."""

        geometry = SimpleNamespace(
            name="shape",
            geom_type=pd.Series(["Point"] * 4),
            x=PLACES.lon,
            y=PLACES.lat,
            crs=SimpleNamespace(is_geographic=is_geographic),
        )

    frame = GeoFrame({"shape": [object()] * 4, "people": [5, 900, 6, 1000]}, NAMES)
    graph = fgt.Graph.from_points(frame, 2)
    expected = fgt.Graph.from_points(
        PLACES[["lon", "lat"]].to_numpy(), 2, great_circle=is_geographic
    )
    assert graph.nodes == NAMES and (graph.adjacency != expected.adjacency).nnz == 0


def test_the_names_of_a_graphml_files_nodes_are_labels_too(tmp_path):
    numbered = nx.path_graph(["61", "63", "65", "67"])
    nx.set_node_attributes(numbered, dict(zip(numbered, NAMES)), "name")
    nx.write_graphml(numbered, tmp_path / "path.graphml")
    graph = fgt.read_graph(tmp_path / "path.graphml")
    assert graph.nodes == [61, 63, 65, 67]
    assert_allclose(fgt.fill(graph, READINGS).signal, FILLED)

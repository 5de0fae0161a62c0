"""The guard on what release 3 (commit 6200ef3) added to the Python package.

Nothing in this folder is ever edited or regenerated. It passes on release 3 itself, so a failure
here means that a change breaks a user. Any addition is allowed. Messages, warnings, the estimates
of `denoise` and `fill`, the scores of `compare` and the look of figures may improve, so none of
them is held.
"""

import errno
import inspect
import json
import logging
import pickle
from collections import OrderedDict
from inspect import Parameter
from pathlib import Path
from pkgutil import resolve_name

import fgt_transform as fgt
import fgt_transform.torch as fgt_torch
import numpy as np
import pandas as pd
import pytest
import torch
import xarray as xr
from fgt_transform import plot
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore")

HERE = Path(__file__).parent
SIGNATURES = (HERE / "signatures.txt").read_text().splitlines()
SMOOTH = json.loads((HERE / "smooth.json").read_text())
LAYERS = json.loads((HERE / "layers.json").read_text())

EDGES = [[0, 1, 2, 3, 4, 0], [1, 2, 3, 4, 5, 2]]
WEIGHTS = [2.0, 1.0, 3.0, 0.5, 4.0, 1.5]
LABELS = [[0, 0, 1, 1, 2, 2], [0, 0, 0, 0, 1, 1]]
SIGNAL = np.array([1.0, 3.0, 6.0, 8.0, 2.0, 5.0])
NAMES = list("abcdef")
POINTS = np.array([[0, 0], [1, 0.25], [2.5, 0], [2.25, 1.5], [1, 2.75], [-0.5, 1.75]])


@pytest.fixture
def small_graph():
    return fgt.Graph.from_edges(EDGES, WEIGHTS)


@pytest.fixture
def named_graph(small_graph):
    return fgt.Graph(pd.DataFrame(small_graph.adjacency.toarray(), NAMES, NAMES))


@pytest.fixture
def smooth(small_graph):
    return fgt.Transform(fgt.Chain.from_labels(small_graph, LABELS), "paper", basis="smooth")


def positional(parameters):
    return [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]


def assert_close(found, expected):
    assert_allclose(found, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("line", SIGNATURES, ids=lambda line: line.partition("(")[0])
def test_every_call_that_worked_still_binds_alike(line):
    path, _, arguments = line.removesuffix(")").partition("(")
    old = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    new = inspect.signature(resolve_name(f"fgt_transform.{path}")).parameters

    assert positional(new)[: len(positional(old))] == positional(old)
    for name, parameter in old.items():
        assert new[name].kind in (parameter.kind, Parameter.POSITIONAL_OR_KEYWORD), name
        if parameter.default is not Parameter.empty:
            assert repr(new[name].default) == repr(parameter.default), name
    for name in new.keys() - old.keys():
        is_variadic = new[name].kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        assert is_variadic or new[name].default is not Parameter.empty, name


def test_exported_names():
    assert "compare" in fgt.__all__
    assert {"bands", "clusters", "comparison", "signal"} <= set(plot.__all__)


def test_pairs_gives_the_same_chain(small_graph):
    chain = fgt.Chain(small_graph, "pairs", sizes=[3, 2])
    assert chain.labels(1).tolist() == [0, 0, 1, 1, 2, 2]
    assert chain.labels(0).tolist() == [0, 0, 0, 0, 1, 1]


def test_smooth_spectra_bands_parts_and_framelets(smooth):
    bands = smooth.decompose(SIGNAL)
    parts = smooth.parts(bands)
    assert_close(smooth.dft(SIGNAL), SMOOTH["spectrum"])
    assert_close(smooth.adft(SMOOTH["spectrum"]), SIGNAL)
    assert list(bands) == list(parts) == list(SMOOTH["bands"])
    for name, band in bands.items():
        assert_close(band, SMOOTH["bands"][name])
        assert_close(parts[name], SMOOTH["parts"][name])
        framelets = [smooth.framelet(name, node) for node in range(len(band))]
        assert_close(np.dot(framelets, SIGNAL), band)


def test_a_stored_smooth_decomposition_opens():
    transform, bands = fgt.load(HERE / "smooth.npz")
    assert_close(bands.array, np.concatenate(list(SMOOTH["bands"].values())))
    assert_close(transform.reconstruct(bands), SIGNAL)
    assert_close(transform.decompose(SIGNAL).array, bands.array)


def test_a_smooth_decomposition_is_written_with_the_same_arrays(smooth, tmp_path):
    smooth.decompose(SIGNAL).save(tmp_path / "smooth.npz")
    with np.load(HERE / "smooth.npz") as old, np.load(tmp_path / "smooth.npz") as new:
        assert set(old) <= set(new)
        assert new["basis"].tolist() == old["basis"].tolist()


def test_results_go_into_out(smooth):
    bands, spectrum = smooth.decompose(np.zeros(6)), np.zeros(6)
    assert smooth.decompose(SIGNAL, out=bands) is bands
    assert smooth.dft(SIGNAL, out=spectrum) is spectrum
    for invert, coefficients in [(smooth.reconstruct, bands), (smooth.adft, spectrum)]:
        signal = np.zeros(6)
        assert invert(coefficients, out=signal) is signal
        assert_close(signal, SIGNAL)


def test_a_graph_keeps_its_coordinates(small_graph):
    assert small_graph.coordinates is None
    graph = fgt.Graph.from_points(POINTS, 2)
    assert_close(graph.coordinates, POINTS)
    assert_close(pickle.loads(pickle.dumps(graph)).coordinates, POINTS)

    table = pd.DataFrame({"q": POINTS[:, 1], "other": SIGNAL, "p": POINTS[:, 0], "site": NAMES})
    graph = fgt.Graph.from_points(table, 2, coord_columns=["p", "q"], id_column="site")
    assert list(graph.nodes) == NAMES
    assert_close(graph.coordinates, POINTS)


def test_isolated_vertices_are_added(named_graph, tmp_path):
    larger = pd.Series([*SIGNAL, 9.5], pd.Index([*NAMES, "g"], name="vertex"), name="level")
    larger.to_csv(tmp_path / "larger.csv")
    graph, signal = fgt.read_signal(tmp_path / "larger.csv", named_graph, isolated="add")
    assert_close(signal, larger)
    for grown in [graph, named_graph.with_isolated(larger), named_graph.with_isolated(["a", "g"])]:
        assert (list(grown.nodes), grown.edge_count) == ([*NAMES, "g"], 6)
    with pytest.raises(ValueError):
        fgt.read_signal(tmp_path / "larger.csv", named_graph)


def test_times_are_read_by_their_format_and_reading_is_logged(named_graph, tmp_path, caplog):
    days = pd.Index(["03/02/2025", "01/02/2025", "02/02/2025"], name="when")
    path = tmp_path / "daily.csv"
    pd.DataFrame(np.outer([3, 1, 2], SIGNAL), days, NAMES).to_csv(path)
    options = {"signal_header": True, "time_column": "when", "time_format": "%d/%m/%Y"}
    with caplog.at_level(logging.INFO, "fgt_transform"):
        signal = fgt.read_signal(path, named_graph, time=True, **options)
    assert_close(signal, np.outer(SIGNAL, [1, 2, 3]))
    assert "fgt_transform" in [record.name for record in caplog.records]


def test_an_absent_file_has_its_errno_and_name(tmp_path):
    with pytest.raises(FileNotFoundError) as raised:
        fgt.read_graph(tmp_path / "absent.csv")
    assert raised.value.errno == errno.ENOENT
    assert Path(raised.value.filename) == tmp_path / "absent.csv"


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame["u"],
        lambda frame: frame.reset_index(),
        lambda frame: frame.T,
        xr.DataArray,
    ],
    ids=["frame", "series", "ids in a column", "ids as headings", "data array"],
)
def test_results_come_back_labelled(named_graph, form):
    frame = pd.DataFrame({"u": SIGNAL + 0.5, "v": SIGNAL / 8}, pd.Index(NAMES, name="station"))
    given = form(frame.iloc[[2, 0, 5, 1, 4, 3]])
    filled = fgt.fill(named_graph, given)
    assert_close(filled.signal.reshape(6, -1)[:, 0], frame["u"])
    assert filled.labelled.equals(given)
    for result in [fgt.denoise(named_graph, given, chains=2), fgt.compress(named_graph, given, 1)]:
        assert type(result.labelled) is type(given) and result.labelled.shape == given.shape


def test_counts_are_denoised(small_graph):
    denoised = fgt.denoise(small_graph, SIGNAL, noise="poisson", chains=2)
    assert denoised.signal.shape == SIGNAL.shape and 0 <= denoised.smooth_share <= 1
    assert denoised.labelled is denoised.signal


def runs(adjacency, count, seed):
    return np.arange(adjacency.shape[0]) * count // adjacency.shape[0]


@pytest.fixture
def path_graph():
    return fgt.Graph.from_edges([np.arange(99), np.arange(1, 100)])


def test_the_rows_of_a_comparison(path_graph):
    clusterers, bases = {"ours": "pairs", "mine": runs}, ["haar", "smooth"]
    rows = fgt.compare(path_graph, clusterers, np.sqrt(np.arange(100)), 2, bases, name="path")
    assert isinstance(rows, list)
    by_labels = {(row["graph"], row["basis"], row["clusterer"], row["score"]): row for row in rows}
    cuts = "kept_weight normalised_cut size_spread connected_share largest_share"
    errors = "eigenvalue_error smooth_error piecewise_error signal_error"
    for basis in bases:
        for clusterer in clusterers:
            for score in f"seconds {cuts} {errors}".split():
                row = by_labels["path", basis, clusterer, score]
                assert isinstance(row["mean"], float)
                assert {"low", "high", "difference", "difference_low", "difference_high"} <= set(
                    row
                )

    rows = fgt.compare(path_graph, ["matching", runs], repeats=1, sizes=[40, 10])
    assert {row["clusterer"] for row in rows} == {"matching", "runs"}


def test_plots_give_figures_and_draw_into_given_axes(small_graph, smooth):
    chain = fgt.Chain.from_labels(small_graph, LABELS)
    # Rows that a user has kept lack any key that was added later.
    rows = pd.read_csv(HERE / "comparison.csv")
    figures = [
        plot.signal(small_graph, SIGNAL),
        plot.bands(small_graph, smooth.decompose(np.c_[SIGNAL, -SIGNAL]), POINTS, channel=1),
        plot.clusters(chain),
        plot.comparison(rows.to_dict("records")),
    ]
    assert all(isinstance(figure, Figure) for figure in figures)

    own, axes = pyplot.subplots(1, 3)
    assert plot.signal(small_graph, SIGNAL, POINTS, axes[0]) is own
    assert plot.clusters(chain, 1, POINTS, axes[1]) is own
    assert plot.comparison(rows, axes[2]) is own
    pyplot.close("all")


def test_a_convolution_takes_its_input_size_from_the_first_input():
    layer = fgt_torch.FGConv(-1, 3, max_vertices=8)
    assert (layer.in_channels, layer.out_channels) == (-1, 3)
    assert layer(torch.ones(6, 2), torch.tensor(EDGES)).shape == (6, 3)
    assert (layer.in_channels, layer.out_channels) == (2, 3)


@pytest.mark.parametrize("stored", LAYERS["layers"], ids=lambda stored: stored["name"])
def test_a_stored_state_loads_strictly_and_gives_the_same_output(stored):
    layer = getattr(fgt_torch, stored["class"])(**stored["options"])
    layer.reset_parameters()
    state = OrderedDict((name, torch.tensor(values)) for name, values in stored["state"].items())
    # This is where torch keeps the layer's settings, and `torch.save` stores it too.
    state._metadata = stored["metadata"]
    layer.load_state_dict(state, strict=True)

    output = layer(**{name: torch.tensor(values) for name, values in LAYERS["input"].items()})
    parts = output._asdict() if isinstance(output, fgt_torch.Pooled) else {"x": output}
    for name, expected in stored["output"].items():
        assert_allclose(parts[name].detach().numpy(), expected, atol=1e-4, err_msg=name)

"""The guard on the Python package of release 2 (commit 13adc1b).

Nothing in this folder is ever edited or regenerated. It passes on release 2 itself, so a failure
here means that a change breaks a user. Any addition is allowed. Messages, warnings and the
estimates of `denoise` and `fill` may improve, so none of them is held.
"""

import inspect
import json
import pickle
from collections.abc import Mapping
from inspect import Parameter
from pathlib import Path
from pkgutil import resolve_name

import fgt_transform as fgt
import fgt_transform.torch as fgt_torch
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore")

HERE = Path(__file__).parent
SIGNATURES = (HERE / "signatures.txt").read_text().splitlines()
LAYERS = json.loads((HERE / "layers.json").read_text())

EDGES = [[0, 1, 2, 3, 4, 0], [1, 2, 3, 4, 5, 2]]
WEIGHTS = [2.0, 1.0, 3.0, 0.5, 4.0, 1.5]
LABELS = [[0, 0, 1, 1, 2, 2], [0, 0, 0, 0, 1, 1]]
SIGNAL = np.array([1.0, 3.0, 6.0, 8.0, 2.0, 5.0])


@pytest.fixture
def small_graph():
    return fgt.Graph.from_edges(EDGES, WEIGHTS)


@pytest.fixture
def small_chain(small_graph):
    return fgt.Chain.from_labels(small_graph, LABELS)


def positional(parameters):
    return [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]


def assert_attributes(value, names):
    assert [name for name in names.split() if not hasattr(value, name)] == []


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
    classes = "Bands Chain Clusterer Compressed Denoised Filled Graph Transform __version__"
    functions = "compress denoise fill load read_chain read_graph read_signal score set_threads"
    layers = "FGConv FrameletPool Pooled decompose reconstruct"
    for module, names in [(fgt, f"{classes} {functions}"), (fgt_torch, layers)]:
        assert set(names.split()) <= set(module.__all__)
        assert_attributes(module, names)


def test_properties(small_graph, small_chain):
    assert (small_graph.vertex_count, small_graph.edge_count) == (6, 6)
    assert small_graph.adjacency.toarray()[tuple(EDGES)].tolist() == WEIGHTS
    assert small_chain.sizes == [6, 3, 2]

    transform = fgt.Transform(small_chain, "sharp")
    assert list(transform.nodes) == list(small_graph.nodes) == list(range(6))
    assert (transform.vertex_count, transform.coefficient_count) == (6, 11)
    assert (transform.bands, transform.domain) == ({"v0": 2, "w0_1": 3, "w1_1": 6}, "vertex")
    assert transform.frame_bounds == pytest.approx((1, 1))


def test_bands_are_a_mapping_to_edit_in_place(small_chain):
    transform = fgt.Transform(small_chain, "sharp")
    bands = transform.decompose(SIGNAL)
    assert isinstance(bands, Mapping) and list(bands) == ["v0", "w0_1", "w1_1"]
    assert bands.transform is transform and bands.channel_names is None
    assert bands == bands.copy()
    bands.array = np.ones(11)
    bands["v0"] = [2, 3]
    bands["w0_1"][:] = 0
    assert bands.array.tolist() == [2, 3] + [0] * 3 + [1] * 6


def test_the_fields_of_results(small_graph, small_chain):
    with_a_gap = np.where(SIGNAL == 6, np.nan, SIGNAL)
    denoised = fgt.denoise(small_graph, with_a_gap, chains=2)
    filled = fgt.fill(small_graph, with_a_gap)
    compressed = fgt.compress(small_chain, SIGNAL, 0.5)
    for result, kind, names in [
        (denoised, fgt.Denoised, "signal sigma sigma_reliable variance_removed filled"),
        (filled, fgt.Filled, "signal filled method shares validation_rmse"),
        (compressed, fgt.Compressed, "signal spectrum kept relative_error"),
    ]:
        assert isinstance(result, kind) and result.signal.shape == SIGNAL.shape
        assert_attributes(result, names)
    assert (denoised.filled, filled.filled, compressed.kept) == (1, 1, 3)
    # Callers unpack it, so it cannot grow.
    assert fgt_torch.Pooled._fields == ("x", "edge_index", "edge_weight", "batch")


def test_the_keys_of_scores(small_chain):
    cuts = "kept_weight normalised_cut size_spread largest_cluster connected_share largest_share"
    errors = "eigenvalue_error smooth_error piecewise_error signal_error"
    assert (
        set(f"vertices clusters levels {cuts} {errors}".split())
        <= fgt.score(small_chain, SIGNAL).keys()
    )


def test_a_stored_pickle_opens(small_graph):
    graph, chain, transform, bands = pickle.loads((HERE / "objects.pickle").read_bytes())
    assert_allclose(graph.adjacency.toarray(), small_graph.adjacency.toarray())
    assert [chain.labels(level).tolist() for level in (1, 0)] == LABELS
    assert_allclose(transform.decompose(SIGNAL).array, bands.array, atol=1e-12)
    assert_allclose(transform.reconstruct(bands), SIGNAL)


@pytest.mark.parametrize("stored", LAYERS["layers"], ids=lambda stored: stored["name"])
def test_a_stored_state_loads_strictly_and_gives_the_same_output(stored):
    layer = getattr(fgt_torch, stored["class"])(**stored["options"])
    state = {name: torch.tensor(values) for name, values in stored["state"].items()}
    layer.load_state_dict(state, strict=True)
    assert state.keys() <= layer.state_dict().keys()
    for name, values in state.items():
        assert torch.equal(getattr(layer, name), values), name

    output = layer(**{name: torch.tensor(values) for name, values in LAYERS["input"].items()})
    parts = output._asdict() if isinstance(output, fgt_torch.Pooled) else {"x": output}
    for name, expected in stored["output"].items():
        assert_allclose(parts[name].detach().numpy(), expected, atol=1e-4, err_msg=name)

"""Graphs from other libraries, and clusterers from them."""

import threading
from types import SimpleNamespace

import fgt_transform as fgt
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from sklearn.cluster import AgglomerativeClustering

MATRIX = np.array([[0, 2, 0, 0], [2, 5, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        MATRIX.tolist(),
        pd.DataFrame(MATRIX),
        nx.from_numpy_array(MATRIX),
        nx.from_numpy_array(MATRIX, create_using=nx.DiGraph),
        SimpleNamespace(W=scipy.sparse.lil_matrix(MATRIX), N=4),
        scipy.sparse.csr_matrix(([2, 1, 5, 2, 1], [1, 2, 1, 0, 1], [0, 1, 4, 5, 5]), (4, 4)),
        *(scipy.sparse.coo_array(MATRIX).asformat(kind) for kind in ["coo", "csc", "dok", "bsr"]),
    ],
)
def test_every_kind_of_graph_has_the_same_matrix(given):
    assert_array_equal(fgt.Graph(given).adjacency.toarray(), MATRIX)


def test_edges_may_be_listed_once_or_both_ways():
    once = fgt.Graph.from_edges([[0, 1, 1], [1, 1, 2]], [2, 5, 1], vertices=4)
    twice = fgt.Graph.from_edges(np.nonzero(MATRIX), MATRIX[MATRIX > 0], vertices=4)
    for graph in [once, twice]:
        assert_array_equal(graph.adjacency.toarray(), MATRIX)


def test_a_directed_matrix_is_warned_of_at_the_callers_line():
    with pytest.warns(UserWarning, match="one direction only") as caught:
        graph = fgt.Graph(scipy.sparse.csr_array(np.triu(MATRIX)))
    assert caught[0].filename == __file__
    assert_array_equal(graph.adjacency.toarray(), MATRIX)


def test_networkx_names_keep_their_order_and_tables_follow_it():
    roads = nx.Graph()
    roads.add_weighted_edges_from([("z", 7, 2.0), (7, (0, 1), 4.0)], weight="length")
    graph = fgt.Graph(roads, attribute="length", weights="inverse")
    assert graph.nodes == ["z", 7, (0, 1)]
    assert graph.adjacency.sum(axis=0).tolist() == [0.5, 0.75, 0.25]

    graph = fgt.Graph(nx.path_graph([2, 0, 1]))
    readings = pd.Series([np.nan, 4.0, 0.0])
    for given in [readings, readings.loc[graph.nodes]]:
        assert fgt.fill(graph, given).signal.tolist() == pytest.approx([0, 2, 4])


def test_scikit_learn_is_a_clusterer(graph):
    calls = []

    def ward(adjacency, count, seed):
        model = AgglomerativeClustering(count, connectivity=adjacency)
        calls.append((threading.get_ident(), model.fit_predict(adjacency.toarray())))
        return calls[-1][1]

    chain = fgt.Chain(graph, clusterer=ward, sizes=[50, 5])
    assert [thread for thread, _ in calls] == [threading.get_ident()] * 2
    assert_array_equal(chain.labels(0), calls[1][1][calls[0][1]])
    assert chain.graph(1).adjacency.sum() == pytest.approx(1)


def test_a_clusterer_may_choose_its_own_count_and_call_the_package(graph):
    def louvain(adjacency, count, seed):
        parts = nx.community.louvain_communities(nx.from_scipy_sparse_array(adjacency), seed=seed)
        return [
            next(f"part {k}" for k, part in enumerate(parts) if node in part)
            for node in range(adjacency.shape[0])
        ]

    with pytest.warns(UserWarning, match="gave the sizes|complete=True"):
        assert 2 < fgt.Chain(graph, louvain, levels=2).sizes[1] < 40

    def nested(adjacency, count, seed):
        return fgt.Chain(fgt.Graph(adjacency), sizes=[count]).labels(0)

    fgt.set_threads(1)
    try:
        assert fgt.Chain(graph, nested).sizes == [300, 120, 48, 19]
    finally:
        fgt.set_threads(None)


@pytest.mark.parametrize("error", [LookupError("mine"), KeyboardInterrupt()])
def test_a_clusterers_exception_comes_through_as_it_is(graph, signal, error):
    def fail(adjacency, count, seed):
        raise error

    for call in [
        lambda: fgt.Chain(graph, fail),
        lambda: fgt.denoise(graph, signal, clusterer=fail),
    ]:
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error and caught.traceback[-1].name == "fail"


def test_nothing_is_taken_for_a_distance_or_a_label_in_silence(graph):
    roads = nx.Graph([(0, 1, {"length": 500}), (1, 2)])
    with pytest.raises(ValueError, match="1 of the 2 edges lack"):
        fgt.Graph(roads, attribute="length", weights="inverse")
    blocks = scipy.sparse.bsr_array(MATRIX, blocksize=(4, 4))
    assert fgt.Graph(blocks, weights="inverse").edge_count == 2
    with pytest.raises(ValueError, match="label is missing"):
        fgt.Chain.from_labels(graph, [pd.Series(["a"] * 299 + [np.nan])])
    with pytest.raises(ValueError, match="no vertex 'typo'"):
        fgt.fill(nx.path_graph("abc"), pd.Series([1, 2, 3], ["c", "b", "typo"]))


def test_an_igraph_graph_brings_its_weights_names_and_places():
    given = igraph.Graph(4, [(0, 1), (1, 1), (1, 2)], edge_attrs={"weight": [2, 5, 1]})
    given.vs["name"], given.vs["x"], given.vs["y"] = list("wxyz"), [0, 1, 2, 3], [5, 6, 7, 8]
    graph = fgt.Graph(given)
    assert_array_equal(graph.adjacency.toarray(), MATRIX)
    assert graph.nodes == list("wxyz")
    assert graph.coordinates.tolist() == [[0, 5], [1, 6], [2, 7], [3, 8]]
    assert fgt.Graph(igraph.Graph.Ring(5)).coordinates is None


def test_vertices_that_only_the_signal_has_are_added_as_by_the_command(command, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\nb,c\nc,d\n")
    (tmp_path / "values.csv").write_text("id,value\nd,4\na,1\nb,2\nc,3\n")
    command("decompose edges.csv values.csv --isolated add --bank sharp -o theirs.npz")
    small = fgt.read_graph("edges.csv")
    with pytest.warns(UserWarning, match="added without edges"):
        graph, signal = fgt.read_signal("values.csv", small, isolated="add")
    transform, bands = fgt.load("theirs.npz")
    assert graph.nodes == transform.nodes == list("bcda")
    assert fgt.Transform(fgt.Chain(graph), "sharp").decompose(signal) == bands
    assert small.with_isolated(pd.read_csv("values.csv")).nodes == graph.nodes

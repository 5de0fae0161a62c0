"""Cluster labels in the forms that other libraries give them, and complete chains."""

import pickle

import fgt_transform as fgt
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import cut_tree, linkage


def path(vertices):
    return fgt.Graph.from_edges([range(vertices - 1), range(1, vertices)])


HALVES = [0, 0, 0, 1, 1, 1]
FORMS = [
    HALVES,
    np.array(HALVES)[:, None],
    [[label] for label in HALVES],
    pd.Series(HALVES).iloc[[0, 3, 1, 4, 2, 5]],
    dict(reversed(list(enumerate(HALVES)))),
    [{0, 1, 2}, {3, 4, 5}],
    (frozenset({0, 1, 2}), frozenset({3, 4, 5})),
    [frozenset({0, 1, 2})] * 3 + [frozenset({3, 4, 5})] * 3,
    igraph.VertexClustering(igraph.Graph(6), HALVES),
]
TREE = linkage(np.array([0, 1, 3, 4.1, 9, 10.2, 13, 14.3])[:, None], "ward")
CUTS = cut_tree(TREE, [4, 2])


@pytest.mark.parametrize("form", FORMS, ids=lambda form: type(form).__name__)
def test_every_form_is_read_alike_everywhere(form):
    chains = [
        fgt.Chain(path(6), lambda adjacency, count, seed: form, sizes=[2]),
        fgt.Chain.from_labels(path(6), form),
    ]
    assert [chain.labels(0).tolist() for chain in chains] == [HALVES] * 2


@pytest.mark.parametrize(
    "table",
    [CUTS, CUTS.T, CUTS.T[::-1], CUTS[:, ::-1], CUTS.tolist(), pd.DataFrame(CUTS).iloc[::-1]],
)
def test_a_table_of_levels_may_have_either_order(table):
    for chain in [
        fgt.Chain.from_labels(path(8), table),
        fgt.Chain(path(8), lambda adjacency, count, seed: table, sizes=[4, 2]),
    ]:
        assert np.array_equal([chain.labels(1), chain.labels(0)], CUTS.T)


def test_sets_name_the_graphs_own_nodes():
    network = nx.les_miserables_graph()
    levels = list(nx.community.louvain_partitions(network, seed=0))
    chain = fgt.Chain.from_labels(fgt.Graph(network), iter(levels))
    label = dict(zip(network, chain.labels(0)))
    assert [len({label[node] for node in own}) for own in levels[-1]] == [1] * chain.sizes[-1]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (TREE, "from_linkage"),
        ([CUTS[:, 0], [0, 0, 1, 1]], "parents"),
        ([[0, 1, 2], [3, 4, 5, 6, 7]], "list of sets"),
        ({0: {0, 1}, 1: {2, 3}}, "list of sets"),
        (object(), "membership"),
        ([{0, 1, 2, 3, 4}, {4, 5, 6, 7}], "node 4 is in two"),
        ([{0, 1, 2, 3}, {4, 5, 6}], "node 7 has no cluster"),
        ([{0, 1, 2, 3}, {4, 5, 6, 7, 8}], "no node 8"),
        (pd.DataFrame({"id": range(7, -1, -1), "region": CUTS[:, 0]}), "set_index"),
    ],
)
def test_other_forms_are_told_what_to_do(labels, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fgt.Chain.from_labels(path(8), labels)


def test_a_linkage_is_cut_as_scipy_cuts_it(graph, points):
    tree = linkage(points, "ward")
    chain = fgt.Chain.from_linkage(graph, tree)
    expected = cut_tree(tree, chain.sizes[1:]).T[::-1]
    assert np.array_equal([chain.labels(level) for level in range(3)], expected)
    with pytest.raises(ValueError, match="299 rows"):
        fgt.Chain.from_linkage(graph, TREE)


def test_noise_is_warned_of_and_the_advice_works():
    labels = np.array([-1, 0, 0, 1, 1, -1])
    with pytest.warns(UserWarning, match="a label of its own") as caught:
        assert fgt.Chain.from_labels(path(6), labels).sizes == [6, 3]
    advised = eval(str(caught[0].message).split("as in ")[1])
    assert fgt.Chain.from_labels(path(6), advised).sizes == [6, 4]
    assert fgt.Chain.from_labels(path(6), [-1, -1, -1, 1, 1, 1]).sizes == [6, 2]


def test_a_large_step_names_completion_which_keeps_the_given_level(command, graph, points):
    halves = (points[:, 0] > 0.5).astype(int)
    with pytest.warns(UserWarning, match="complete=True"):
        chain = fgt.Chain.from_labels(graph, halves)
    complete = pickle.loads(pickle.dumps(chain)).completed(seed=3)
    assert complete.sizes[-2:] == [2, 1] and np.array_equal(complete.labels(1), halves)
    graph.save("graph.npz")
    chain.save("halves.csv")
    command("chain graph.npz --chain halves.csv --complete --seed 3 -o complete.csv")
    assert np.array_equal(fgt.read_chain("complete.csv", graph).labels(4), complete.labels(4))


def test_a_threshold_needs_plain_weights():
    def merge_heavy(adjacency, count, seed):
        rows = range(adjacency.shape[0])
        return [i - 1 if i % 2 and adjacency[i, i - 1] >= 1 else i for i in rows]

    with pytest.warns(UserWarning, match="plain_weights=True"):
        assert fgt.Chain(path(16), merge_heavy, sizes=[8, 4, 2]).sizes == [16, 8]
    plain = fgt.Chain(path(16), merge_heavy, sizes=[8, 4, 2], plain_weights=True)
    assert plain.sizes == [16, 8, 4, 2]
    rows = fgt.compare(path(16), [merge_heavy], sizes=[8, 4, 2])
    assert [row["mean"] for row in rows if row["score"] == "levels"] == [4]

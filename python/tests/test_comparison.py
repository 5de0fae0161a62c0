"""The comparison of clusterers."""

import fgt_transform as fgt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose


def test_the_rows_equal_the_commands(command, graph, signal):
    graph.save("graph.npz")
    np.save("signal.npy", signal)
    command(
        "clustering graph.npz --quick --format svg --signal signal.npy "
        "--clusterer matching --clusterer pairs --repeats 3 --basis haar,smooth --seed 4 --out study"
    )
    theirs = pd.read_csv("study/comparison.csv")
    rows = fgt.compare(graph, ["matching", "pairs"], signal, 3, ["haar", "smooth"], seed=4)
    theirs = theirs[theirs.graph == "graph.npz"]
    ours = pd.DataFrame(rows)
    assert list(ours) == list(theirs)
    ours, theirs = (own[own.score != "seconds"] for own in (ours, theirs))
    keys = ["basis", "clusterer", "score"]
    assert ours[keys].to_numpy().tolist() == theirs[keys].to_numpy().tolist()
    assert_allclose(ours.select_dtypes("number"), theirs.select_dtypes("number"), rtol=1e-9)


def test_a_function_gets_each_repeats_seed_and_a_poor_one_loses(graph):
    seeds = set()

    def scattered(adjacency, count, seed):
        seeds.add(seed)
        return np.random.default_rng(seed).permutation(adjacency.shape[0]) % count

    rows = fgt.compare(graph, ["matching", scattered], repeats=4, levels=2)
    errors = [row for row in rows if row["score"] == "smooth_error"]
    assert [row["clusterer"] for row in errors] == ["matching", "scattered"]
    assert len(seeds) == 4 and errors[1]["difference_low"] > 0
    assert errors[1]["difference"] == pytest.approx(errors[1]["mean"] - errors[0]["mean"])


def test_bad_input(graph):
    def broken(adjacency, count, seed):
        raise KeyError("mine")

    for arguments, kind, message in [
        ([[]], ValueError, "at least one clusterer"),
        ([["matching", "matching"]], ValueError, "same name"),
        ([["matchin"]], ValueError, "matchin"),
        ([["matching"], np.ones(7)], ValueError, "shape"),
        ([["matching"], None, 0], ValueError, "repeats"),
        ([["matching"], None, 2, "wavy"], ValueError, "wavy"),
        ([[broken]], KeyError, "mine"),
    ]:
        with pytest.raises(kind, match=message):
            fgt.compare(graph, *arguments)

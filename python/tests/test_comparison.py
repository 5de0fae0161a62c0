"""The comparison of clusterers."""

import logging
import time

import fgt_transform as fgt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose


def test_the_rows_equal_the_commands(command, graph, signal):
    graph.save("graph.npz")
    np.save("signal.npy", signal)
    command(
        "clustering graph.npz --no-built-in --format svg --signal signal.npy "
        "--clusterer matching --clusterer pairs --repeats 3 --basis haar,smooth --seed 4 --out study"
    )
    theirs = pd.read_csv("study/comparison.csv")
    rows = fgt.compare(graph, ["matching", "pairs"], signal, 3, ["haar", "smooth"], seed=4)
    ours = pd.DataFrame(rows)
    assert list(ours) == list(theirs)
    ours, theirs = (own[own.score != "seconds"] for own in (ours, theirs))
    keys = ["basis", "clusterer", "score", "clear"]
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


def table(rows):
    return pd.DataFrame(rows).set_index(["clusterer", "score"])


def test_ready_clusters_are_completed_unless_told_not_to(graph, points, caplog):
    quarters = 2 * (points[:, 0] > 0.5) + (points[:, 1] > 0.5)
    entrants = {"matching": "matching", "quarters": quarters}
    with caplog.at_level(logging.INFO, "fgt_transform"):
        rows = table(fgt.compare(graph, entrants)).loc["quarters"]
    assert "complete chains" in caplog.text and "quarters shows no clear" in caplog.text
    assert rows.loc["clusters", "mean"] == 4 and "seconds" not in rows.index
    assert np.isnan(rows.loc["kept_weight", "difference"]) and not rows.clear.any()
    with pytest.warns(UserWarning, match="300, 4 for quarters"):
        rows = table(fgt.compare(graph, entrants, complete=False))
    assert rows.loc[("quarters", "smooth_error"), "clear"]


def test_what_never_varies_is_not_clear(graph, signal):
    chains = {str(seed): fgt.Chain(graph, seed=seed, levels=99) for seed in range(2)}
    row = table(fgt.compare(graph, chains, signal)).loc[("1", "signal_error")]
    assert row.difference != 0 and not row.clear


def test_the_share_of_terms_and_the_basis_reach_the_score(graph):
    chain = fgt.Chain(graph, levels=99)

    def error(**options):
        rows = fgt.compare(graph, {"own": chain}, repeats=1, basis="smooth", **options)
        return table(rows).loc[("own", "smooth_error"), "mean"]

    scored = fgt.score(chain, basis="smooth")["smooth_error"]
    assert error() == pytest.approx(20 * np.log10(scored)) and error(keep=0.2) < error() - 3


@pytest.mark.parametrize("study", [fgt.compare, fgt.scaling])
def test_the_first_chain_is_built_but_not_timed(graph, study):
    moments = []

    def compiling(adjacency, count, seed):
        if not moments:
            time.sleep(0.3)
        moments.append(time.perf_counter())
        return np.arange(adjacency.shape[0]) % count

    if study is fgt.compare:
        seconds = study(graph, [compiling], repeats=1, levels=2)[0]["mean"]
    else:
        seconds = study([compiling], vertices=[50], levels=2)[0]["seconds"]
    assert len(moments) > 1 and seconds < time.perf_counter() - moments[0]


def test_the_exponent_is_that_of_least_squares():
    rows = pd.DataFrame(fgt.scaling({"mine": "pairs"}, "grid", [100, 200, 400, 800]))
    assert list(rows) == ["clusterer", "vertices", "seconds", "exponent", "low", "high"]
    assert_allclose(rows.exponent, np.polyfit(np.log(rows.vertices), np.log(rows.seconds), 1)[0])

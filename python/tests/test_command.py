"""Results equal the command's, and files pass both ways."""

import csv
import re
import shutil

import fgt_transform as fgt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal


@pytest.fixture
def run(command, graph, signal):
    graph.save("graph.npz")
    np.save("signal.npy", signal)
    return command


def flags(options):
    words = (f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    return " ".join(word.removesuffix(" True") for word in words)


@pytest.mark.parametrize("clusterer", ["matching", "metis", "kmedoids:balance=4", "spectral"])
def test_chains(run, graph, clusterer):
    options = {"clusterer": clusterer, "seed": 7, "ratio": 0.3}
    run(f"chain graph.npz {flags(options)} -o theirs.csv")
    chain = fgt.Chain(graph, **options)
    chain.save("ours.csv")
    with open("ours.csv") as ours, open("theirs.csv") as theirs:
        assert ours.read() == theirs.read()
    assert_array_equal(fgt.read_chain("theirs.csv", graph).labels(0), chain.labels(0))


@pytest.mark.parametrize(
    "options",
    [
        {"bank": "sharp"},
        {"bank": "paper", "high_passes": 3, "domain": "spectral", "stop_level": 1},
        {"bank": "general", "zeta": 0.3, "smoothness": 2, "basis": "haar-authors"},
        {"undecimated": True, "scales": 2},
        {"undecimated": True, "band_limited": True, "basis": "haar"},
    ],
)
def test_decompositions(run, graph, chain, signal, options):
    run(f"decompose graph.npz signal.npy {flags(options)} -o theirs.npz")
    if options.pop("undecimated", False):
        transform = fgt.Transform.undecimated(chain if "basis" in options else graph, **options)
    else:
        transform = fgt.Transform(chain, **options)
    bands = transform.decompose(signal)
    loaded, theirs = fgt.load("theirs.npz")
    assert theirs == bands
    assert_allclose(transform.reconstruct(theirs), signal, atol=1e-10)

    bands[next(iter(bands))] = 0
    bands.save("ours.npz")
    run("reconstruct ours.npz -o rebuilt.npy")
    assert_allclose(np.load("rebuilt.npy"), loaded.reconstruct(bands), atol=1e-14)


def test_a_complex_single_precision_signal_is_stored(run, transform, signal):
    given = np.outer(signal, [1j, 2]).astype(np.complex64)
    transform.decompose(given).save("ours.npz")
    run("reconstruct ours.npz -o rebuilt.npy")
    assert_allclose(np.load("rebuilt.npy"), given, atol=1e-5)
    assert_array_equal(fgt.load("ours.npz")[1].array, transform.decompose(given).array)


def test_ids_and_column_names_survive(command, root):
    shutil.copytree(root / "docs/tutorial", ".", dirs_exist_ok=True)
    command("decompose streets.csv temperature.csv --bank sharp -o theirs.npz")
    graph = fgt.read_graph("streets.csv")
    transform, bands = fgt.load("theirs.npz")
    assert transform.nodes == graph.nodes
    assert bands == transform.decompose(fgt.read_signal("temperature.csv", graph))
    bands.save("ours.npz")
    with open("ours.npz", "rb") as ours, open("theirs.npz", "rb") as theirs:
        assert ours.read() == theirs.read()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("denoise", {"seed": 3}),
        ("denoise", {"time": True, "sigma": 0.5, "rule": "soft", "no_wiener": True}),
        ("denoise", {"clusterer": "kmedoids", "chains": 2}),
        ("fill", {}),
        ("fill", {"time": True, "seed": 3}),
    ],
)
def test_denoising_and_filling(run, graph, points, name, options):
    random = np.random.default_rng(5)
    gappy = np.sin(points[:, :1] + np.arange(8) / 4) + random.normal(0, 1, (300, 8))
    gappy[random.random(gappy.shape) < 0.2] = np.nan
    np.save("gappy.npy", gappy)
    printed = run(f"{name} graph.npz gappy.npy {flags(options)} -o result.npy")
    result = vars(getattr(fgt, name)(graph, gappy, **options))
    assert_array_equal(result["signal"], np.load("result.npy"))
    for key in result.keys() - {"signal", "shares"}:
        assert_array_equal(result[key], printed[key])


def test_spectra_compression_and_neighbours(run, graph, points, transform, signal):
    run("dft graph.npz signal.npy -o spectrum.npy")
    assert_array_equal(transform.dft(signal), np.load("spectrum.npy"))
    printed = run("compress graph.npz signal.npy -o result.npy")
    compressed = fgt.compress(graph, signal)
    assert (compressed.kept, compressed.relative_error) == (15, printed["relative_error"])
    np.save("points.npy", points)
    run("knn points.npy -o knn.mtx")
    assert (fgt.read_graph("knn.mtx").adjacency != graph.adjacency).nnz == 0


def test_scores(run, chain, signal):
    run(
        "clustering graph.npz --signal signal.npy --clusterer matching --format svg --out . "
        "--no-built-in --no-complete"
    )
    with open("clustering.csv") as table:
        row = next(row for row in csv.DictReader(table) if row["graph"] == "graph.npz")
    scores = row.keys() - {
        "graph",
        "clusterer",
        "seconds",
        "basis",
        "repeats",
        "sizes",
        "complete",
        "keep",
    }
    theirs = {key: float(row[key]) for key in scores}
    assert fgt.score(chain, signal) == pytest.approx(theirs, rel=1e-9)


def test_tables_of_places_go_by_their_headings(command, root):
    shutil.copytree(root / "docs/tutorial", ".", dirs_exist_ok=True)
    command("knn stations.csv -o network.csv")
    theirs = fgt.read_graph("network.csv", header="yes", columns="1,2,3")
    for index in [None, 0]:
        ours = fgt.Graph.from_points(pd.read_csv("stations.csv", index_col=index))
        assert ours.nodes == theirs.nodes and (ours.adjacency != theirs.adjacency).nnz == 0


def test_denoising_on_a_given_chain(run, chain, signal):
    chain.save("chain.csv")
    run("denoise graph.npz signal.npy --chain chain.csv --sigma 0.5 -o clean.npy")
    assert_array_equal(fgt.denoise(chain, signal, sigma=0.5).signal, np.load("clean.npy"))


def words(message):
    """A message without the marks that tell a flag from a keyword argument."""
    return re.findall("[a-z0-9]+", message)


@pytest.mark.parametrize(
    ("line", "call"),
    [
        (
            "decompose --undecimated --chain chain.csv -o out.npz",
            "fgt.Transform.undecimated(chain)",
        ),
        (
            "decompose --undecimated --basis haar -o out.npz",
            "fgt.Transform.undecimated(graph, basis='haar')",
        ),
        (
            "decompose --undecimated --degree 3 -o out.npz",
            "fgt.Transform.undecimated(graph, degree=3)",
        ),
        (
            "decompose --undecimated --degree 3 --exact -o out.npz",
            "fgt.Transform.undecimated(graph, degree=3, exact=True)",
        ),
        (
            "decompose --undecimated --degree 30 --domain spectral -o out.npz",
            "fgt.Transform.undecimated(graph, degree=30, domain='spectral')",
        ),
        ("decompose --bank blunt -o out.npz", "fgt.Transform(chain, 'blunt')"),
        ("dft --sizes 9 --levels 2 -o out.npy", "fgt.Chain(graph, sizes=[9], levels=2)"),
        (
            "compress --keep 0.1 --error 0.1 -o out.npy",
            "fgt.compress(graph, signal, 0.1, error=0.1)",
        ),
    ],
)
def test_both_warn_and_refuse_alike(run, graph, chain, signal, line, call):
    chain.save("chain.csv")
    name, options = line.split(" ", 1)
    theirs = run(f"{name} graph.npz signal.npy {options}", check=False)
    with pytest.raises((UserWarning, ValueError)) as ours:
        eval(call, {"fgt": fgt, "graph": graph, "chain": chain, "signal": signal})
    kind = "warning" if ours.type is UserWarning else "error"
    assert words(f"{kind}: {ours.value}") in map(words, theirs.stderr.splitlines())
    assert (theirs.returncode == 0) == (kind == "warning")


def test_a_complex_gap_counts_once(run, graph):
    values = np.full(graph.vertex_count, 1 + 2j)
    values[:5] = complex(np.nan, np.nan)
    np.save("complex.npy", values)
    for name in ("fill", "denoise"):
        theirs = run(f"{name} graph.npz complex.npy -o out.npy")
        assert theirs["filled"] == getattr(fgt, name)(graph, values).filled == 5


def test_the_smooth_basis(run, chain, signal):
    chain.save("chain.csv")
    run("decompose graph.npz signal.npy --chain chain.csv --basis smooth --bank sharp -o bands.npz")
    ours = fgt.Transform(chain, "sharp", basis="smooth").decompose(signal)
    assert fgt.load("bands.npz")[1] == ours != fgt.Transform(chain, "sharp").decompose(signal)

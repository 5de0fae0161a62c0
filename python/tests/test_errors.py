"""Bad input raises the usual exceptions, and nothing is printed."""

import errno

import fgt_transform as fgt
import numpy as np
import pytest
import scipy.sparse

ONES = np.ones(300)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        ("fgt.Graph(np.ones((2, 3)))", ValueError, "not square"),
        ("fgt.Graph(np.ones((0, 0)))", ValueError, "between 1 and"),
        ("fgt.Graph([[0, -1], [-1, 0]])", ValueError, "negative"),
        ("fgt.Graph([[0, np.nan], [1, 0]])", ValueError, "NaN"),
        ("fgt.Graph('roads.csv')", TypeError, "array of numbers"),
        ("fgt.Graph(None)", TypeError, "NoneType"),
        ("fgt.Graph(np.eye(2), weights='heavy')", ValueError, "one of abs, unit"),
        ("fgt.Graph(scipy.sparse.csr_array(([1], [7], [0, 1, 1]), (2, 2)))", ValueError, "range"),
        ("fgt.Graph.from_edges([[0], [-1]])", ValueError, "index -1"),
        ("fgt.Graph.from_edges([[0], [1.5]])", ValueError, "whole numbers"),
        ("fgt.Graph.from_edges([[0], [1]], [1, 2])", ValueError, "2 weights"),
        ("fgt.Graph.from_edges([[0], [1]], vertices=2**40)", ValueError, "between 1 and"),
        ("fgt.Graph.from_points(np.ones((3, 0)))", ValueError, "0 dimensions"),
        ("fgt.Graph.from_points([[0, 100]], great_circle=True)", ValueError, "latitude"),
        ("fgt.Chain(graph, 'metsi')", ValueError, "metis"),
        ("fgt.Chain(graph, 3)", TypeError, "clusterer must be"),
        ("fgt.Chain(graph, seed=-1)", ValueError, "seed must be at least 0"),
        ("fgt.Chain(graph, sizes=[400])", ValueError, "400 clusters"),
        ("fgt.Chain(graph, sizes=[9], levels=2)", ValueError, "not both"),
        ("fgt.Chain(graph, ratio='half')", TypeError, "ratio"),
        ("fgt.Chain(graph, lambda *_: [0, 1])", ValueError, "2 cluster labels"),
        ("fgt.Chain(graph, lambda *_: [{0}, {1}])", ValueError, "node 2 has no cluster"),
        ("fgt.Chain(graph, lambda *_: None)", TypeError, "NoneType"),
        (
            "fgt.Chain.from_labels(graph, [np.arange(300) % 3, np.arange(300) % 2])",
            ValueError,
            "not nested",
        ),
        ("chain.labels(9)", ValueError, "no level 9"),
        ("chain.graph(9)", ValueError, "no level 9"),
        ("fgt.Transform(chain)", TypeError, "bank"),
        ("fgt.Transform(graph, 'sharp')", TypeError, "must be a Chain"),
        ("fgt.Transform(chain, 'blunt')", ValueError, "general, sharp"),
        ("fgt.Transform(chain, 'paper', high_passes=0)", ValueError, "high pass"),
        ("fgt.Transform.undecimated(graph).dft(ONES)", ValueError, "no basis"),
        ("fgt.Transform.undecimated(graph, degree=9, exact=True)", ValueError, "polynomials"),
        ("transform.decompose(np.ones(600))", ValueError, r"\(300,\) or \(300, d\)"),
        ("transform.decompose(np.ones((2, 300)))", ValueError, "transpose"),
        ("transform.decompose(np.ones((300, 0)))", ValueError, "shape"),
        ("transform.decompose(['1'] * 300)", TypeError, "numbers"),
        ("transform.dft(ONES * 1e308)", ValueError, "overflows"),
        ("transform.reconstruct({'v0': ONES})", ValueError, "the bands must be"),
        ("transform.reconstruct(dict.fromkeys(transform.bands, ONES))", ValueError, "v0 has"),
        ("transform.reconstruct(other.decompose(ONES))", ValueError, "another transform"),
        ("fgt.denoise(graph, ONES, sigma=-1)", ValueError, "sigma"),
        ("fgt.denoise(graph, ONES, chains=10**12)", MemoryError, "needs about"),
        ("fgt.fill(graph, ONES * np.nan)", ValueError, "no value"),
        ("fgt.compress(chain, ONES, keep=2)", ValueError, "from 0 to 1"),
        ("fgt.read_graph('absent.csv')", FileNotFoundError, "no such file: 'absent.csv'"),
        ("fgt.load('.')", IsADirectoryError, "folder"),
        ("fgt.load('text.npz')", ValueError, "damaged"),
        ("chain.save('absent/chain.csv')", FileNotFoundError, "no folder"),
        ("transform.decompose(ONES).save('bands.csv')", ValueError, "written as .npz"),
    ],
)
def test_bad_input(call, kind, message, graph, chain, transform, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text.npz").write_text("text")
    other = fgt.Transform(fgt.Chain(graph, seed=1), "paper")
    names = {"graph": graph, "chain": chain, "transform": transform, "other": other}
    with pytest.raises(kind, match=message):
        eval(call, {"fgt": fgt, "np": np, "scipy": scipy, "ONES": ONES, **names})
    assert capfd.readouterr() == ("", "")
    assert [file.name for file in tmp_path.iterdir()] == ["text.npz"]


@pytest.mark.parametrize("domain", ["vertex", "spectral"])
@pytest.mark.parametrize("basis", ["haar", "haar-authors", "laplacian"])
def test_a_gap_anywhere_is_refused(graph, chain, basis, domain):
    options = {"basis": basis, "domain": domain}
    for transform in [
        fgt.Transform(chain, "sharp", **options),
        fgt.Transform(chain, "paper", stop_level=1, **options),
        fgt.Transform.undecimated(chain, band_limited=True, **options),
        fgt.Transform.undecimated(graph, domain=domain),
    ]:
        for row in range(0, 300, 23):
            gappy = np.ones((300, 2))
            gappy[row, 1] = np.nan
            with pytest.raises(ValueError, match=f"row {row}.*fill"):
                transform.decompose(gappy)


def test_work_beyond_the_memory_is_refused(transform, monkeypatch):
    monkeypatch.setenv("FGT_MEMORY_LIMIT_MB", "2")
    for call in [transform.decompose, transform.dft]:
        with pytest.raises(MemoryError, match="only 2 MB"):
            call(np.ones((300, 1000)))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_result_that_overflows_is_an_error(dtype):
    path = fgt.Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    chain = fgt.Chain.from_labels(path, [[0, 0, 1, 1]])
    transform = fgt.Transform(chain, "sharp", domain="spectral")
    large = 0.9 * np.finfo(dtype).max
    for call in [transform.dft, transform.decompose]:
        with pytest.raises(ValueError, match="overflows"):
            call(np.array([large, -large, 1, 1], dtype))


def test_file_errors_have_their_number_and_name(graph, tmp_path):
    absent = tmp_path / "absent" / "graph.npz"
    for call in [fgt.read_graph, fgt.load, graph.save, lambda path: fgt.read_signal(path, graph)]:
        with pytest.raises(FileNotFoundError) as caught:
            call(absent)
        assert (caught.value.errno, caught.value.filename) == (errno.ENOENT, str(absent))

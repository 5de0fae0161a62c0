"""Times fgt's peers on the same graphs and signals as fgt, and writes peers.csv for `fgt speed`.

    pip install -r bench-suite/peers/requirements.txt
    python bench-suite/peers/peers.py --fgt target/release/fgt --out reports/speed

Everything runs on one thread. `fgt speed` runs on each graph right after the peers do. The
peers allocate their results, so they stand beside those of our operations that do so too.
"""

import argparse
import csv
import json
import logging
import math
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyamg
import pygsp
import pywt
import scipy.sparse
import scipy.sparse.csgraph
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Vector = NDArray[np.float64]

MAX_SPARSE_VERTICES = 30_000
# The dense matrix then takes 7.2 GB.
MAX_DENSE_VERTICES = 30_000
DEGREE, HIGH_PASSES, SCALES = 30, 2, 4
# The default chain of a large graph has five steps, each of which keeps 40%.
CHAIN_STEPS, CHAIN_RATIO = 5, 0.4
COLUMNS = ["operation", "peer", "family", "vertices"]
COLUMNS += ["peer_seconds", "peer_error", "fgt_seconds", "fgt_error", "fgt_avx2_seconds"]


@dataclass
class Result:
    """A peer's time and round-trip error, with the operation of `fgt speed` that it stands beside."""

    operation: str
    peer: str
    seconds: float
    error: float


def median_seconds(work: Callable[[], object]) -> float:
    """Samples for a second, and at least three times; a slow first call needs no warm-up."""
    samples: list[float] = []
    while len(samples) < 3 or (len(samples) < 200 and sum(samples) < 1):
        start = time.perf_counter()
        work()
        samples.append(time.perf_counter() - start)
        if samples[0] > 10:
            break
    return statistics.median(samples)


def relative_error(rebuilt: Vector, signal: Vector) -> float:
    return float(np.linalg.norm(rebuilt - signal) / np.linalg.norm(signal))


def haar_matrix(decomposition: Path) -> Any:
    """The Haar basis of a decomposition file, a vector in each row, from the file's tree."""
    stored = np.load(decomposition)
    size, levels = int(stored["sizes"][0]), len(stored["sizes"])
    order = stored[f"order_{levels - 1}"]
    starts = np.arange(size + 1)
    columns, values = [order], [np.full(size, size**-0.5)]
    for level in reversed(range(levels)):
        families = stored[f"families_{level}"].astype(int)
        ends = np.cumsum(families)
        for node, end in enumerate(np.repeat(ends, families)):
            own, rest = starts[node + 1] - starts[node], starts[end] - starts[node + 1]
            if rest:
                columns.append(order[starts[node] : starts[end]])
                values.append(
                    np.repeat([rest, -own], [own, rest]) / (own * rest * (own + rest)) ** 0.5
                )
        starts = starts[np.r_[0, ends]]
    offsets = np.cumsum([0] + [len(row) for row in columns], dtype=np.int32)
    indices = np.concatenate(columns).astype(np.int32)
    matrix = scipy.sparse.csr_array((np.concatenate(values), indices, offsets))
    matrix.sort_indices()
    return matrix


def matrix_peer(name: str, matrix: Any, signal: Vector) -> Result:
    error = relative_error(matrix.T @ (matrix @ signal), signal)
    return Result("dft-allocating", name, median_seconds(partial(matrix.dot, signal)), error)


def wavelet_peer(signal: Vector) -> Result:
    analyse = partial(pywt.wavedec, signal, "haar", mode="periodization")
    rebuilt = pywt.waverec(analyse(), "haar", mode="periodization")[: len(signal)]
    error = relative_error(rebuilt, signal)
    return Result("dft-allocating", "PyWavelets 1-D Haar", median_seconds(analyse), error)


def spline_generator(bound: float, step: int, band: int, eigenvalues: Vector) -> Vector:
    """The generator of high pass `band` at `step`, or for band 0 the low pass after it."""
    angles = [2**earlier * np.pi * eigenvalues / bound / 2 for earlier in range(step + 1)]
    low = np.prod([np.cos(angle) ** HIGH_PASSES for angle in angles[:-1]], axis=0)
    mask = np.sin(angles[-1]) ** band * np.cos(angles[-1]) ** (HIGH_PASSES - band)
    return np.asarray(math.sqrt(math.comb(HIGH_PASSES, band)) * low * mask)


def pygsp_peers(weights: Any, signal: Vector) -> Iterator[Result]:
    # PyGSP divides by the degrees of isolated vertices, for a bound that it does not use here.
    np.seterr(invalid="ignore")
    graph = pygsp.graphs.Graph(scipy.sparse.csr_matrix(weights))

    def estimate() -> None:
        # PyGSP keeps an estimate once it has one.
        graph._lmax_method = None
        graph.estimate_lmax()

    estimating = median_seconds(estimate)
    bands = [(SCALES - 1, 0)]
    bands += [(step, band + 1) for step in range(SCALES) for band in range(HIGH_PASSES)]
    splines = [partial(spline_generator, graph.lmax, step, band) for step, band in bands]
    for operation, name, bank in [
        ("decompose-vertex-allocating", "PyGSP, six Meyer bands", pygsp.filters.Meyer(graph, Nf=6)),
        ("undecimated", "PyGSP, the same masks", pygsp.filters.Filter(graph, splines)),
    ]:
        analyse = partial(bank.filter, signal, method="chebyshev", order=DEGREE)
        error = relative_error(bank.filter(analyse(), method="chebyshev", order=DEGREE), signal)
        seconds = median_seconds(analyse)
        yield Result(operation, name, seconds, error)
        if operation != "undecimated":
            name = "PyGSP, largest eigenvalue and six bands"
            yield Result("graph-to-coefficients", name, estimating + seconds, error)


def pairwise_aggregation(weights: Any) -> tuple[float, int]:
    """PyAMG's time to coarsen about as far as our chain does, and the size that it ends at."""
    laplacian = scipy.sparse.csr_array(scipy.sparse.csgraph.laplacian(weights))
    laplacian.indices = laplacian.indices.astype(np.int32)
    laplacian.indptr = laplacian.indptr.astype(np.int32)
    sizes = []

    def coarsen() -> None:
        matrix = laplacian
        while matrix.shape[0] > CHAIN_RATIO**CHAIN_STEPS * laplacian.shape[0]:
            pairs, _ = pyamg.aggregation.aggregate.pairwise_aggregation(matrix, matchings=1)
            if pairs.shape[1] == matrix.shape[0]:
                break
            matrix = pairs.T.tocsr() @ (matrix @ pairs)
        sizes.append(matrix.shape[0])

    return median_seconds(coarsen), sizes[0]


def compare(fgt: Path, family: str, size: int, folder: Path) -> Iterator[list[object]]:
    def run(*arguments: object) -> Any:
        command = [str(word) for word in (fgt, *arguments, "--json")]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    graph, values, bands = folder / "graph.npz", folder / "signal.npy", folder / "bands.npz"
    signal = np.random.default_rng(0).standard_normal(size)
    np.save(values, signal)
    run("generate", family, "--vertices", size, "-o", graph)

    results = [wavelet_peer(signal)]
    if size <= MAX_SPARSE_VERTICES:
        # Down to the root the matrix is sparsest. The paper's chain leaves a large top family.
        run("decompose", graph, values, "--levels", size, "-o", bands)
        results.append(matrix_peer("SciPy sparse product", haar_matrix(bands), signal))
        run("decompose", graph, values, "-o", bands)
        sparse = haar_matrix(bands)
        results.append(matrix_peer("SciPy sparse product, paper's chain", sparse, signal))
        if size <= MAX_DENSE_VERTICES:
            results.append(matrix_peer("NumPy dense product", sparse.toarray(), signal))
    results += pygsp_peers(scipy.sparse.load_npz(graph), signal)

    seconds, coarsest = pairwise_aggregation(scipy.sparse.load_npz(graph))
    levels = np.geomspace(size, coarsest, CHAIN_STEPS + 1)[1:].round().astype(int)
    chain = ["chain", graph, "--sizes", ",".join(map(str, levels)), "--threads", 1]
    own_seconds = statistics.median(
        run(*chain, "-o", folder / "chain.csv")["seconds"] for _ in range(3)
    )
    yield [
        "chain",
        "PyAMG, pairwise aggregation",
        family,
        size,
        seconds,
        math.nan,
        own_seconds,
        math.nan,
        "",
    ]

    options = ["--threads", 1, "--format", "svg", "--out", folder / "speed"]
    rows = run("speed", "--graph", graph, "--signal", values, *options)["speed"]
    ours = {(row["operation"], row["implementation"]): row for row in rows}
    for result in results:
        own = ours[result.operation, "tuned"]
        avx2 = ours.get((result.operation, "avx2"), {}).get("seconds", "")
        theirs = [result.operation, result.peer, family, size, result.seconds, result.error]
        yield [*theirs, own["seconds"], own["round_trip_error"], avx2]


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Time fgt beside SciPy, NumPy, PyGSP, PyAMG and PyWavelets."
    )
    parser.add_argument("--fgt", type=Path, default=Path("target/release/fgt"))
    parser.add_argument("--out", type=Path, default=Path("reports/speed"))
    parser.add_argument("--vertices", type=int, nargs="+", default=[3000, 30_000, 1_000_000])
    parser.add_argument("--family", nargs="+", default=["geometric", "geometric:order=shuffled"])
    options = parser.parse_args()
    if max(options.vertices) > 1_000_000:
        parser.error("fgt speed times the undecimated transform up to a million vertices")
    logging.disable(logging.WARNING)

    rows: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        for family in options.family:
            for size in options.vertices:
                print(f"{family}, N = {size}", flush=True)
                rows += compare(options.fgt.resolve(), family, size, Path(folder))
    options.out.mkdir(parents=True, exist_ok=True)
    unfinished = options.out / "peers.csv.part"
    with unfinished.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])
    unfinished.replace(options.out / "peers.csv")


if __name__ == "__main__":
    main()

"""Times fgt's peers on the same graphs and signals as fgt, and writes peers.csv for `fgt speed`.

    pip install . -r bench-suite/peers/requirements.txt
    python bench-suite/peers/peers.py --fgt target/release/fgt --out reports/speed

Everything runs on one thread, is called from Python and allocates its result. Each peer is sampled
in turn with our call. `fgt speed` then gives the same operation's time in Rust, also with AVX2.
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
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import fgt_transform as fgt
import numpy as np
import pyamg
import pygsp
import pywt
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Vector = NDArray[np.float64]

# The dense matrix then takes 7.2 GB.
MAX_MATRIX_VERTICES = 30_000
DEGREE, HIGH_PASSES, SCALES = 30, 2, 4
# The default chain of a large graph has five steps, each of which keeps 40%.
CHAIN_STEPS, CHAIN_RATIO = 5, 0.4
# The heat kernel is exp(−tL) for this t.
HEAT_TIME = 1.0
COLUMNS = ["operation", "peer", "family", "vertices"]
COLUMNS += ["peer_seconds", "peer_error", "fgt_seconds", "fgt_error"]
COLUMNS += ["fgt_avx2_seconds", "fgt_rust_seconds"]


@dataclass
class Entrant:
    """A call to time, and the relative error of its round trip, or of a filter's result."""

    name: str
    call: Callable[[], object]
    error: float = math.nan


def median_seconds(*calls: Callable[[], object]) -> list[float]:
    """Samples the calls in turn, for three rounds at least. Each has a run of its own in a round,
    so that a quick one finds its data in the cache."""
    samples: list[list[float]] = [[] for _ in calls]
    rounds = 0
    while rounds < 3 or sum(map(sum, samples)) < 2:
        for call, own in zip(calls, samples, strict=True):
            turn_ends = time.perf_counter() + 0.05
            while (start := time.perf_counter()) < turn_ends:
                call()
                own.append(time.perf_counter() - start)
        rounds += 1
    return [statistics.median(own) for own in samples]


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


def matrix_peer(name: str, matrix: Any, signal: Vector) -> Entrant:
    error = relative_error(matrix.T @ (matrix @ signal), signal)
    return Entrant(name, partial(matrix.dot, signal), error)


def wavelet_peer(name: str, signal: Vector) -> Entrant:
    analyse = partial(pywt.wavedec, signal, name.lower(), mode="periodization")
    rebuilt = pywt.waverec(analyse(), name.lower(), mode="periodization")[: len(signal)]
    return Entrant(f"PyWavelets 1-D {name}", analyse, relative_error(rebuilt, signal))


def dft_peers(graph: fgt.Graph, signal: Vector, folder: Path) -> Iterator[Entrant]:
    def matrix(levels: int | None) -> Any:
        transform = fgt.Transform(fgt.Chain(graph, levels=levels), bank="sharp")
        transform.decompose(signal).save(folder / "bands.npz")
        return haar_matrix(folder / "bands.npz")

    yield wavelet_peer("Haar", signal)
    if len(signal) <= MAX_MATRIX_VERTICES:
        # Down to the root the matrix is sparsest. The paper's chain leaves a large top family.
        yield matrix_peer("SciPy sparse product", matrix(len(signal)), signal)
        sparse = matrix(None)
        yield matrix_peer("SciPy sparse product, paper's chain", sparse, signal)
        yield matrix_peer("NumPy dense product", sparse.toarray(), signal)


def spline_generator(bound: float, step: int, band: int, eigenvalues: Vector) -> Vector:
    """The generator of high pass `band` at `step`, or for band 0 the low pass after it."""
    angles = [2**earlier * np.pi * eigenvalues / bound / 2 for earlier in range(step + 1)]
    low = np.prod([np.cos(angle) ** HIGH_PASSES for angle in angles[:-1]], axis=0)
    mask = np.sin(angles[-1]) ** band * np.cos(angles[-1]) ** (HIGH_PASSES - band)
    return np.asarray(math.sqrt(math.comb(HIGH_PASSES, band)) * low * mask)


def pygsp_peer(name: str, bank: Any, signal: Vector) -> Entrant:
    analyse = partial(bank.filter, method="chebyshev", order=DEGREE)
    return Entrant(name, partial(analyse, signal), relative_error(analyse(analyse(signal)), signal))


def pairwise_aggregation(laplacian: Any) -> int:
    """Coarsens with PyAMG about as far as our chain does, and returns the size that it ends at."""
    matrix = laplacian
    while matrix.shape[0] > CHAIN_RATIO**CHAIN_STEPS * laplacian.shape[0]:
        pairs, _ = pyamg.aggregation.aggregate.pairwise_aggregation(matrix, matchings=1)
        if pairs.shape[1] == matrix.shape[0]:
            break
        matrix = pairs.T.tocsr() @ (matrix @ pairs)
    return int(matrix.shape[0])


def decomposition(transform: fgt.Transform, signal: Vector) -> Entrant:
    error = relative_error(transform.reconstruct(transform.decompose(signal)), signal)
    return Entrant("fgt", partial(transform.decompose, signal), error)


def heat_contests(
    graph: fgt.Graph, theirs: Any, signal: Vector
) -> Iterator[tuple[Entrant, Entrant]]:
    """SciPy works to rounding, so we get our least tolerance. PyGSP gets the least degree that is
    as accurate as our default."""

    def gain(eigenvalues: Vector) -> Vector:
        return np.exp(-HEAT_TIME * eigenvalues)

    exponential = partial(scipy.sparse.linalg.expm_multiply, -HEAT_TIME * theirs.L.tocsr(), signal)
    exact = exponential()

    def entrant(name: str, call: Callable[[], Vector]) -> Entrant:
        return Entrant(name, call, relative_error(call(), exact))

    closest = partial(fgt.Filter(graph, gain, tolerance=1e-14).apply, signal)
    yield Entrant("SciPy expm_multiply", exponential), entrant("fgt", closest)

    heat = fgt.Filter(graph, gain)
    ours, kernel = entrant("fgt", partial(heat.apply, signal)), pygsp.filters.Filter(theirs, gain)
    for degree in range((heat.degree or 0) * 2 // 3, 2 * (heat.degree or 0)):
        peer = entrant("PyGSP, equal error", partial(kernel.filter, signal, order=degree))
        if peer.error <= ours.error:
            break
    yield peer, ours


def contests(
    graph: fgt.Graph, signal: Vector, folder: Path
) -> Iterator[tuple[str, Entrant, Entrant]]:
    """An operation as `fgt speed` names it, with a peer and with us."""
    adjacency = graph.adjacency

    def plan() -> fgt.Transform:
        # A new graph each time, since a graph remembers its components.
        return fgt.Transform(fgt.Chain(fgt.Graph(adjacency)), bank="paper")

    transform = plan()
    error = relative_error(transform.adft(transform.dft(signal)), signal)
    for peer in dft_peers(graph, signal, folder):
        yield "dft-allocating", peer, Entrant("fgt", partial(transform.dft, signal), error)

    theirs = pygsp.graphs.Graph(scipy.sparse.csr_matrix(adjacency))
    theirs.estimate_lmax()
    meyer = pygsp_peer("PyGSP, six Meyer bands", pygsp.filters.Meyer(theirs, Nf=6), signal)
    ours = decomposition(transform, signal)
    yield "decompose-vertex-allocating", meyer, ours

    smooth = fgt.Transform(fgt.Chain(graph), bank="sharp", basis="smooth")
    error = relative_error(smooth.adft(smooth.dft(signal)), signal)
    smooth_dft = Entrant("fgt", partial(smooth.dft, signal), error)
    yield "dft-smooth-allocating", wavelet_peer("db2", signal), smooth_dft
    yield "decompose-smooth-allocating", meyer, decomposition(smooth, signal)

    def estimate_and_filter() -> None:
        # PyGSP keeps an estimate once it has one.
        theirs._lmax_method = None
        theirs.estimate_lmax()
        meyer.call()

    yield (
        "graph-to-coefficients",
        Entrant("PyGSP, largest eigenvalue and six bands", estimate_and_filter, meyer.error),
        Entrant("fgt", lambda: plan().decompose(signal), ours.error),
    )

    bands = [(SCALES - 1, 0)]
    bands += [(step, band + 1) for step in range(SCALES) for band in range(HIGH_PASSES)]
    splines = [partial(spline_generator, theirs.lmax, step, band) for step, band in bands]
    yield (
        "undecimated",
        pygsp_peer("PyGSP, the same masks", pygsp.filters.Filter(theirs, splines), signal),
        decomposition(fgt.Transform.undecimated(graph, degree=DEGREE), signal),
    )

    for peer, own in heat_contests(graph, theirs, signal):
        yield "heat-kernel", peer, own

    laplacian: Any = theirs.L.tocsr()
    coarsest = pairwise_aggregation(laplacian)
    sizes = np.geomspace(len(signal), coarsest, CHAIN_STEPS + 1)[1:].round().astype(int)
    yield (
        "chain",
        Entrant("PyAMG, pairwise aggregation", partial(pairwise_aggregation, laplacian)),
        Entrant("fgt", lambda: fgt.Chain(fgt.Graph(adjacency), sizes=sizes)),
    )


def compare(command: Path, family: str, size: int, folder: Path) -> Iterator[list[object]]:
    def run(*arguments: object) -> Any:
        words = [str(word) for word in (command, *arguments, "--json")]
        return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)

    graph, values = folder / "graph.npz", folder / "signal.npy"
    signal = np.random.default_rng(0).standard_normal(size)
    np.save(values, signal)
    run("generate", family, "--vertices", size, "-o", graph)

    options = ["--threads", 1, "--format", "svg", "--out", folder / "speed"]
    rows = run("speed", "--graph", graph, "--signal", values, *options)["speed"]
    in_rust = {(row["operation"], row["implementation"]): row["seconds"] for row in rows}
    for operation, peer, ours in contests(fgt.read_graph(graph), signal, folder):
        peer_seconds, own_seconds = median_seconds(peer.call, ours.call)
        row = [
            operation,
            peer.name,
            family,
            size,
            peer_seconds,
            peer.error,
            own_seconds,
            ours.error,
        ]
        yield row + [in_rust.get((operation, kernel), "") for kernel in ("avx2", "tuned")]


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
    warnings.filterwarnings("ignore", "a round trip may be off")
    # PyGSP divides by the degrees of isolated vertices, for a bound that it does not use here.
    np.seterr(invalid="ignore")
    fgt.set_threads(1)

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

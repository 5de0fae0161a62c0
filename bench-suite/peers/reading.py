"""Times the reading of a large Matrix Market file, by fgt and by SciPy, on all cores.

    python bench-suite/peers/reading.py --fgt target/release/fgt

fgt's time is that of the whole `fgt info` process; SciPy's leaves out Python's start.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import scipy.io


def run_fgt(*command: object) -> tuple[float, int, bytes]:
    """The seconds, the peak resident bytes (on Linux) and the output."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen([str(word) for word in command], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            raise SystemExit("fgt failed")
        output.seek(0)
        return seconds, 1024 * usage.ru_maxrss, output.read()


def run_scipy(path: Path) -> float:
    start = time.perf_counter()
    scipy.io.mmread(path).tocsr()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description="Time fgt's Matrix Market reader beside SciPy's.")
    parser.add_argument("--fgt", type=Path, default=Path("target/release/fgt"))
    parser.add_argument("--vertices", type=int, default=2_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = {order: Path(folder) / f"{order}.mtx" for order in ["spatial", "shuffled"]}
        peaks = {}
        # A child's peak counts its parent's, so memory is measured before SciPy has used any.
        for order, path in paths.items():
            family = f"geometric:order={order}"
            run_fgt(options.fgt, "generate", family, "--vertices", options.vertices, "-o", path)
            peaks[order] = run_fgt(options.fgt, "info", path, "--json")[1:]
        for order, path in paths.items():
            pairs = [(run_fgt(options.fgt, "info", path)[0], run_scipy(path)) for _ in range(5)]
            ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
            peak, edges = peaks[order][0], json.loads(peaks[order][1])["edges"]
            graph_bytes = 24 * edges + 16 * options.vertices
            print(
                f"{order}: {edges} edges; fgt {ours:.2f} s, SciPy {theirs:.2f} s; "
                f"peak {peak / 1e6:.0f} MB, {peak / graph_bytes:.2f} times the graph"
            )


if __name__ == "__main__":
    main()

"""Times the reading of a large graph, as Matrix Market and as .npz, by fgt and by SciPy, on all cores.

    python bench-suite/peers/reading.py --fgt target/release/fgt

fgt's time is that of the whole `fgt info` process; SciPy's leaves out Python's start.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import scipy.io
import scipy.sparse

# In a process of its own, which keeps this one small.
CONVERT = (
    "import sys, scipy; scipy.sparse.save_npz(sys.argv[2], scipy.io.mmread(sys.argv[1]).tocsr())"
)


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
    if path.suffix == ".npz":
        scipy.sparse.load_npz(path)
    else:
        scipy.sparse.csr_array(scipy.io.mmread(path))
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description="Time fgt's readers beside SciPy's.")
    parser.add_argument("--fgt", type=Path, default=Path("target/release/fgt"))
    parser.add_argument("--vertices", type=int, default=2_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        peaks: dict[Path, tuple[int, bytes]] = {}
        # A child's peak counts its parent's, so memory is measured before SciPy has used any.
        for order in ["spatial", "shuffled"]:
            text, archive = (Path(folder) / f"{order}.{suffix}" for suffix in ["mtx", "npz"])
            family = f"geometric:order={order}"
            run_fgt(options.fgt, "generate", family, "--vertices", options.vertices, "-o", text)
            subprocess.run([sys.executable, "-c", CONVERT, text, archive], check=True)
            peaks |= {
                path: run_fgt(options.fgt, "info", path, "--json")[1:] for path in (text, archive)
            }
        for path, (peak, printed) in peaks.items():
            pairs = [(run_fgt(options.fgt, "info", path)[0], run_scipy(path)) for _ in range(5)]
            ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
            edges = json.loads(printed)["edges"]
            graph_bytes = 24 * edges + 16 * options.vertices
            print(
                f"{path.name}: {edges} edges; fgt {ours:.2f} s, SciPy {theirs:.2f} s; "
                f"peak {peak / 1e6:.0f} MB, {peak / graph_bytes:.2f} times the graph"
            )


if __name__ == "__main__":
    main()

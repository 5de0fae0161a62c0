"""Times the DFT and its adjoint for each number of channels, beside PyWavelets.

    pip install . -r bench-suite/peers/requirements.txt
    python bench-suite/peers/channels.py graph.npz

It prints nanoseconds for each value, on one thread. We write into `out=`, which PyWavelets does
not offer. PyWavelets gets each channel as a contiguous row, which is its fastest layout.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fgt_transform as fgt
import numpy as np
import pywt
from peers import median_seconds

PAIRS = {"haar": "haar", "smooth": "db2"}


def main() -> None:
    parser = argparse.ArgumentParser(description="Time fgt and PyWavelets by number of channels.")
    parser.add_argument("graph", type=Path)
    parser.add_argument(
        "--channels", type=int, nargs="+", default=[1, 2, 3, 4, 5, 8, 9, 16, 32, 64]
    )
    parser.add_argument("--dtype", choices=["float64", "float32"], default="float64")
    options = parser.parse_args()
    fgt.set_threads(1)
    chain = fgt.Chain(fgt.read_graph(options.graph))
    transforms = {basis: fgt.Transform(chain, bank="sharp", basis=basis) for basis in PAIRS}

    names = [
        f"{name} {way}"
        for pair in PAIRS.items()
        for name in (pair[0], f"pywt {pair[1]}")
        for way in ("DFT", "adjoint")
    ]
    print(",".join(["channels", *names]))
    for channels in options.channels:
        signal = np.random.default_rng(0).standard_normal((chain.sizes[0], channels))
        signal = signal.astype(options.dtype)
        out, rows = np.empty_like(signal), np.ascontiguousarray(signal.T)
        calls: list[Callable[[], object]] = []
        for basis, wavelet in PAIRS.items():
            analyse = partial(pywt.wavedec, rows, wavelet, mode="periodization")
            calls += [
                partial(transforms[basis].dft, signal, out=out),
                partial(transforms[basis].adft, signal, out=out),
                analyse,
                partial(pywt.waverec, analyse(), wavelet, mode="periodization"),
            ]
        times = [f"{seconds * 1e9 / signal.size:.2f}" for seconds in median_seconds(*calls)]
        print(",".join([str(channels), *times]), flush=True)


if __name__ == "__main__":
    main()

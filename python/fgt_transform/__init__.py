"""Fast framelet transforms on graphs.

A `Graph` is clustered into a `Chain` of ever coarser graphs. On that chain, a `Transform` splits a
signal into `Bands`, from coarse to fine, and rebuilds it from them exactly, in linear time.
`denoise`, `fill` and `compress` each do a whole job in one call. A `Filter` applies any function of
the graph's Laplacian.

Throughout, N is the number of vertices, d the number of a signal's channels, and K the number of
coefficients in one channel. A *table* is a pandas or xarray object, whose labels are matched with
the graph's nodes. *The command* is the program ``fgt``, which gives the same results.

Beside the exceptions that each function lists, an argument of the wrong type raises `TypeError`,
and work that would not fit in memory raises `MemoryError`. All warnings are of the class
`UserWarning`.

Examples
--------
>>> import numpy as np
>>> import fgt_transform as fgt
>>> points = np.random.default_rng(0).random((500, 2))
>>> transform = fgt.Transform(fgt.Chain(fgt.Graph.from_points(points)), bank="sharp")
>>> bands = transform.decompose(points[:, 0])
>>> list(bands)
['v0', 'w0_1', 'w1_1', 'w2_1']
>>> np.allclose(transform.reconstruct(bands), points[:, 0])
True
"""

from ._applications import Compressed, Denoised, Filled, compress, denoise, fill
from ._bands import Bands
from ._chain import Chain, Clusterer
from ._files import load, read_chain, read_graph, read_signal
from ._filter import Filter
from ._graph import Graph
from ._native import VERSION as __version__
from ._scores import compare, scaling, score
from ._threads import set_threads
from ._transform import Transform

__all__ = [
    "Bands",
    "Chain",
    "Clusterer",
    "Compressed",
    "Denoised",
    "Filled",
    "Filter",
    "Graph",
    "Transform",
    "__version__",
    "compare",
    "compress",
    "denoise",
    "fill",
    "load",
    "read_chain",
    "read_graph",
    "read_signal",
    "scaling",
    "score",
    "set_threads",
]

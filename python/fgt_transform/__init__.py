"""Fast framelet transforms on graphs.

A graph is clustered into a `Chain`, on which a `Transform` splits signals into `Bands` that
rebuild them exactly, in linear time.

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
from ._graph import Graph
from ._native import VERSION as __version__
from ._scores import compare, score
from ._threads import set_threads
from ._transform import Transform

__all__ = [
    "Bands",
    "Chain",
    "Clusterer",
    "Compressed",
    "Denoised",
    "Filled",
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
    "score",
    "set_threads",
]

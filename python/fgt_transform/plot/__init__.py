"""Pictures of signals, bands, clusters, filters and comparisons, in the command's colours.

They need matplotlib, which the extra ``plot`` installs. Each function returns matplotlib's
`Figure`, to show, change or save.

>>> import numpy as np
>>> import fgt_transform as fgt
>>> from fgt_transform import plot
>>> points = np.random.default_rng(0).random((500, 2))
>>> figure = plot.signal(fgt.Graph.from_points(points), points[:, 0])
"""

from importlib.util import find_spec

if find_spec("matplotlib") is None:
    raise ModuleNotFoundError(
        "fgt_transform.plot needs matplotlib; install it with: pip install matplotlib",
        name="matplotlib",
    )

from ._comparison import comparison, scaling
from ._filters import filters
from ._maps import bands, clusters, signal

__all__ = ["bands", "clusters", "comparison", "filters", "scaling", "signal"]

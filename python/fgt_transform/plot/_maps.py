"""Maps of signals, bands and clusters."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import _native
from .._arguments import Reading, check_type, warn, whole
from .._arrays import Array, packed, reals
from .._bands import Bands
from .._chain import Chain
from .._graph import Graph, as_graph
from .._tables import values_on
from ._drawing import Drawing
from ._panels import SERIES, as_text, panels

MAX_DRAWN_CHANNELS = 12
# The heights that a title and a colour bar add to a map.
TITLE_INCHES = 0.25
BAR_INCHES = 0.4


def signal(graph: Graph, signal: ArrayLike, coords: Any = None, ax: Axes | None = None) -> Figure:
    """Draw a signal on its graph, with a map for each channel.

    The colours are viridis, or blue to red for a signal of both signs. Their limits leave out
    outliers, and a colour bar that ends in a point has values beyond that end.

    Parameters
    ----------
    graph : Graph
        The graph that the signal is on.
    signal : array_like or table
        Real values, of the shape (N,) or (N, d). Gaps are left blank. Of more than 12 channels,
        the first 12 are drawn.
    coords : array_like or pandas.DataFrame, optional
        The vertices' positions: an N × 2 array, or a table as for `Graph.from_points`. The default
        is ``graph.coordinates``, or else a layout computed from the edges.
    ax : matplotlib.axes.Axes, optional
        The axes to draw one channel into. By default there is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn into.

    Raises
    ------
    ValueError
        If the signal or the coordinates do not fit the graph, or `ax` is given for several
        channels.

    Warns
    -----
    UserWarning
        If there are more than 12 channels.

    Examples
    --------
    >>> points = np.random.default_rng(0).random((200, 2))
    >>> figure = signal(Graph.from_points(points), np.sin(6 * points[:, 0]))
    """
    graph = as_graph(graph)
    array = reals("the signal", values_on(signal, graph._nodes, Reading(allows_gaps=True)).array)
    channels = [packed(column) for column in array.reshape(len(array), -1).T[:MAX_DRAWN_CHANNELS]]
    if array.size > MAX_DRAWN_CHANNELS * len(array):
        warn(f"drawing the first {MAX_DRAWN_CHANNELS} of {array.shape[1]} channels")
    drawing = Drawing(graph, coords)
    figure, axes = panels(len(channels), ax, drawing.shape, TITLE_INCHES + BAR_INCHES)
    name = getattr(signal, "name", None)
    for place, limits in enumerate(_native.colour_limits(channels, [])):
        if len(channels) > 1:
            title = f"channel {place}"
        else:
            title = "" if name is None else as_text(name)
        drawing.draw_values(axes[place], channels[place], limits, title)
    return figure


def bands(graph: Graph, bands: Bands, coords: Any = None, *, channel: int | None = None) -> Figure:
    """Draw a signal, and each band's part of it with its share of the variance.

    Details are blue to red about zero. Their colour limits are at least a fifth of the strongest
    band's, so a band that is almost zero looks pale.

    Parameters
    ----------
    graph : Graph
        The graph that the signal is on.
    bands : Bands
        The decomposed signal, from `Transform.decompose` or `load`.
    coords : array_like or pandas.DataFrame, optional
        The vertices' positions, as for `signal`.
    channel : int, optional
        The channel to draw, counted from 0. The default is the first.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure.

    Raises
    ------
    ValueError
        If the bands are of another graph or have no such channel, or the coordinates do not fit.

    Warns
    -----
    UserWarning
        If there are several channels, and `channel` is not given.

    Examples
    --------
    >>> from fgt_transform import Transform
    >>> points = np.random.default_rng(0).random((200, 2))
    >>> graph = Graph.from_points(points)
    >>> transform = Transform(Chain(graph), bank="sharp", basis="smooth")
    >>> figure = bands(graph, transform.decompose(np.sin(6 * points[:, 0])))
    """
    graph = as_graph(graph)
    check_type("bands", bands, Bands)
    transform, order = bands.transform, rows_of(graph, bands)
    columns = reals("the bands", bands.array).reshape(len(bands.array), -1).T
    if channel is None and len(columns) > 1:
        warn(f"drawing the first of {len(columns)} channels; channel= chooses another")
    coefficients = packed(columns[whole("channel", channel or 0, 0, len(columns) - 1)])
    maps = [transform.reconstruct(coefficients), *transform.parts(coefficients).values()]
    shares = _native.variance_shares(transform._core, coefficients)
    titles = ["signal", *map(band_title, bands, shares)]
    # The signal and its approximation come first, and all other maps are details.
    limits = _native.colour_limits(maps[:2], maps[2:])
    drawing = Drawing(graph, coords)
    figure, axes = panels(len(maps), None, drawing.shape, TITLE_INCHES + BAR_INCHES)
    for ax, values, own_limits, title in zip(axes, maps, limits, titles):
        drawing.draw_values(ax, values[order], own_limits, title)
    return figure


def rows_of(graph: Graph, bands: Bands) -> Array:
    """Find, for each of the graph's vertices, its row in the signal that `bands` rebuild."""
    rows = {str(node): row for row, node in enumerate(bands.transform._nodes)}
    names = [str(node) for node in graph._nodes]
    if len(names) != len(rows) or not all(name in rows for name in names):
        raise ValueError("the bands are of a graph with other nodes")
    return np.array([rows[name] for name in names])


def band_title(name: str, share: float) -> str:
    """Write a band's name with subscripts, and its share of the variance."""
    percent = "under 0.01" if share < 1e-4 else f"{100 * share:.{3 if share > 0.99 else 2}g}"
    return f"${name[0]}_{{{name[1:].replace('_', ',')}}}$, {percent}% of the variance"


def clusters(chain: Chain, level: int = 0, coords: Any = None, ax: Axes | None = None) -> Figure:
    """Draw the clusters of one level. Clusters that touch differ in colour where they can.

    Parameters
    ----------
    chain : Chain
        The chain, whose own graph is drawn.
    level : int, default 0
        The level, counted from the coarsest, 0.
    coords : array_like or pandas.DataFrame, optional
        The vertices' positions, as for `signal`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default there is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn into.

    Raises
    ------
    ValueError
        If the chain has no such level, or the coordinates do not fit its graph.

    Examples
    --------
    >>> graph = Graph.from_points(np.random.default_rng(0).random((200, 2)))
    >>> figure = clusters(Chain(graph), 0)
    """
    check_type("chain", chain, Chain)
    labels = chain.labels(level)
    colours = SERIES[_native.cluster_colours(chain._graph._core, labels.astype(np.float64))]
    drawing = Drawing(chain._graph, coords)
    figure, [ax] = panels(1, ax, drawing.shape, TITLE_INCHES)
    drawing.draw_dots(ax, np.arange(len(labels)), c=colours)
    ax.set_title(f"level {level}: {labels.max() + 1} clusters", fontsize="small")
    return figure

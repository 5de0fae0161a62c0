"""Maps of signals, bands and clusters."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import _native
from .._arguments import Reading, check_type, listed, warn, whole
from .._arrays import Array, packed, reals
from .._bands import Bands
from .._chain import Chain
from .._graph import Graph, as_graph
from .._tables import is_default, is_table, values_on
from ._drawing import Colouring, Drawing
from ._panels import DEFAULT_DPI, as_text, band_symbol

MAX_DRAWN_CHANNELS = 12


def signal(
    graph: Graph,
    signal: ArrayLike,
    coords: Any = None,
    ax: Axes | None = None,
    *,
    view: Any = None,
    colormap: str | Colormap | None = None,
    limits: tuple[float, float] | None = None,
    shared_scale: bool = False,
    dot_size: float | None = None,
    label: str | None = None,
    dpi: float = DEFAULT_DPI,
) -> Figure:
    """Draw a signal on its graph, with a map for each channel.

    The colours are viridis, or blue to red for a signal of both signs. Their limits leave out
    outliers, and a colour bar that ends in a point has values beyond that end. With three
    coordinates, a mesh is drawn as a shaded surface, and any other graph as a cloud of dots.

    Parameters
    ----------
    graph : Graph
        The graph that the signal is on.
    signal : array_like or table
        Real values, of the shape (N,) or (N, d). Gaps are left blank, or grey in space. Of more
        than 12 channels, the first 12 are drawn.
    coords : array_like or pandas.DataFrame, optional
        The vertices' positions: an N × 2 or N × 3 array, or a table as for `Graph.from_points`. The
        default is ``graph.coordinates``, or else a layout computed from the edges.
    ax : matplotlib.axes.Axes, optional
        The axes to draw one channel into. By default there is a new figure.
    view : str, pair of float, or list of those, optional
        Where the viewer stands: ``"x"`` shows the side with the largest x, and likewise ``"-x"``,
        ``"y"``, ``"-y"``, ``"z"`` and ``"-z"``; or an azimuth and an elevation in degrees. A list
        gives a panel for each. By default it is the one along an axis that shows most, which is
        logged to ``fgt_transform`` at the level INFO.
    colormap : str or matplotlib.colors.Colormap, optional
        Any of matplotlib's colour maps, or ``"blue-red"``.
    limits : pair of float, optional
        The values at the two ends of the colour bar.
    shared_scale : bool, default False
        Whether all panels have one colour scale and one colour bar.
    dot_size : float, optional
        The width of the dots in millimetres. By default it follows their number.
    label : str, optional
        The label of the colour bar, such as the unit.
    dpi : float, default 300
        The resolution of the picture of a surface or a cloud.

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
    joined = values_on(signal, graph._nodes, Reading(allows_gaps=True))
    columns = reals("the signal", joined.array).reshape(graph.vertex_count, -1).T
    if len(columns) > MAX_DRAWN_CHANNELS:
        warn(f"drawing the first {MAX_DRAWN_CHANNELS} of {len(columns)} channels")
    channels = [packed(column) for column in columns[:MAX_DRAWN_CHANNELS]]
    given: Any = signal
    if joined.array.ndim == 1:
        name = getattr(given, "name", None)
        titles = ["" if name is None else as_text(name)]
    elif joined.names and not (is_table(given) and is_default(given.columns)):
        titles = [as_text(name) for name in joined.names[: len(channels)]]
    else:
        titles = [f"channel {place}" if len(channels) > 1 else "" for place in range(len(channels))]
    colouring = Colouring(colormap, limits, shared_scale, label)
    return Drawing(graph, coords, view, dot_size, dpi).draw_values(
        channels, 0, titles, colouring, ax
    )


def bands(
    graph: Graph,
    bands: Bands,
    coords: Any = None,
    *,
    channel: int | None = None,
    view: Any = None,
    colormap: str | Colormap | None = None,
    limits: tuple[float, float] | None = None,
    shared_scale: bool = False,
    dot_size: float | None = None,
    label: str | None = None,
    dpi: float = DEFAULT_DPI,
) -> Figure:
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
    view : str, pair of float, or list of those, optional
        As for `signal`.
    colormap : str or matplotlib.colors.Colormap, optional
        As for `signal`.
    limits : pair of float, optional
        As for `signal`.
    shared_scale : bool, default False
        As for `signal`.
    dot_size : float, optional
        As for `signal`.
    label : str, optional
        As for `signal`.
    dpi : float, default 300
        As for `signal`.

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
    drawing = Drawing(graph, coords, view, dot_size, dpi)
    colouring = Colouring(colormap, limits, shared_scale, label)
    # The signal and its approximation come first, and all other maps are details.
    return drawing.draw_values([own[order] for own in maps], len(maps) - 2, titles, colouring, None)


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
    return band_symbol(name) + as_text(f", {percent}% of the variance")


def clusters(
    chain: Chain,
    level: int | Iterable[int] = 0,
    coords: Any = None,
    ax: Axes | None = None,
    *,
    view: Any = None,
    dot_size: float | None = None,
    dpi: float = DEFAULT_DPI,
) -> Figure:
    """Draw the clusters of some levels. Clusters that touch differ in colour where they can.

    Parameters
    ----------
    chain : Chain
        The chain, whose own graph is drawn.
    level : int or list of int, default 0
        The level, or the levels to draw side by side, counted from the coarsest, 0.
    coords : array_like or pandas.DataFrame, optional
        The vertices' positions, as for `signal`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default there is a new figure.
    view : str, pair of float, or list of those, optional
        As for `signal`.
    dot_size : float, optional
        As for `signal`.
    dpi : float, default 300
        As for `signal`.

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
    levels = {own: chain.labels(own) for own in listed(level)}
    if not levels:
        raise ValueError("give at least one level")
    drawing = Drawing(chain._graph, coords, view, dot_size, dpi)
    titles = [f"level {own}: {labels.max() + 1} clusters" for own, labels in levels.items()]
    figure, rows = drawing.panels(titles, ax, 0)
    for row, labels in zip(rows, levels.values()):
        drawing.draw_clusters(row, labels)
    return figure

"""The responses of a filter, or of a transform's bands."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arrays import Array
from .._filter import Filter
from .._transform import Transform
from ._panels import SERIES, band_symbol, panels

# Neighbouring bands differ in their dashes too, so that they can be told apart in grey.
LINE_STYLES = ["-", "-.", ":"]
# A longer curve is thinned, which keeps a vector figure small.
MAX_POINTS = 4000


def filters(transform: Transform | Filter, ax: Axes | None = None) -> Figure:
    """Draw each band's gain, and the sum of their squares, which is 1 for a tight frame.

    The gains are those that are applied, so a polynomial shows its ripples. They are drawn against
    the eigenvalue, or on a chain against the basis vector's number, counted from 1.

    Parameters
    ----------
    transform : Transform or Filter
        The bands to draw, or a single filter.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default there is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn into.

    Raises
    ------
    TypeError
        If `transform` is neither.

    Examples
    --------
    >>> from fgt_transform import Graph
    >>> ring = Graph.from_edges([range(100), np.roll(range(100), 1)])
    >>> figure = filters(Transform.undecimated(ring, scales=2))
    """
    if not isinstance(transform, (Transform, Filter)):
        raise TypeError(
            f"transform must be a Transform or a Filter, not {type(transform).__name__}"
        )
    frame = transform._transform if isinstance(transform, Filter) else transform
    eigenvalues, gains = frame._core.responses()
    places = np.arange(1, frame.vertex_count + 1) if eigenvalues is None else eigenvalues
    shown = thinned(len(places))
    curves = [np.pad(own, (0, len(places) - len(own)))[shown] for own in gains]

    figure, [axes] = panels(1, ax, 0.7)
    for number, (name, curve) in enumerate(zip(frame.bands, curves)):
        style, colour = LINE_STYLES[number % len(LINE_STYLES)], SERIES[number % len(SERIES)]
        axes.plot(places[shown], curve, style, color=colour, lw=1.2, label=band_symbol(name))
    if frame is transform:
        squares = np.square(curves).sum(axis=0)
        axes.plot(places[shown], squares, "k--", lw=0.8, label="sum of\nsquares")
        axes.legend(
            loc="center left",
            bbox_to_anchor=(1, 0.5),
            ncols=1 + len(curves) // 12,
            fontsize="x-small",
            frameon=False,
        )
    if eigenvalues is None:
        axes.set_xscale("log")
    axes.set_xlabel("basis vector" if eigenvalues is None else "eigenvalue", size="small")
    axes.set_ylabel("gain", size="small")
    axes.tick_params(labelsize="small")
    axes.margins(x=0)
    return figure


def thinned(count: int) -> Array:
    """Return the indices to draw among `count`: enough for a linear and a logarithmic axis."""
    spaced = [space(1, count, MAX_POINTS // 2) for space in (np.linspace, np.geomspace)]
    return np.arange(count) if count <= MAX_POINTS else np.unique(np.rint(spaced).astype(int)) - 1

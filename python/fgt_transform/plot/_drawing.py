"""A graph laid out in the plane, with a dot for each vertex."""

from typing import Any

import numpy as np
import scipy.sparse
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .. import _native
from .._arguments import Reading
from .._arrays import Array, as_rows, reals
from .._graph import Graph
from .._tables import as_signal, is_table, table_points
from ._panels import BLUE_RED

# A graph with more edges than this is drawn without them, since the dots would hide them anyway.
MAX_DRAWN_EDGES = 20_000
# More dots than this become pixels in a PDF or SVG, which keeps the file small.
MAX_VECTOR_DOTS = 5000
POINTS_PER_INCH = 72


def places_of(graph: Graph, coords: Any) -> tuple[Array, bool]:
    """Return two coordinates for each vertex, and whether they are longitude and latitude."""
    places, is_on_sphere = graph._coordinates, graph._is_on_sphere
    if is_table(coords):
        points, is_on_sphere, ids = table_points(coords, Reading())
        frame = coords.iloc[:, :0].assign(**dict(zip("xy", np.asarray(points).T)))
        places = as_signal(frame.set_axis(ids), graph._nodes)
    elif coords is not None:
        places, is_on_sphere = as_rows("coords", coords, graph.vertex_count), False
    elif places is None or places.shape[1] > 3:
        # For points of many dimensions, a layout from the edges shows more than two coordinates do.
        places = _native.layout(graph._core)
    places = reals("coords", places).reshape(graph.vertex_count, -1)
    if not np.isfinite(places).all():
        raise ValueError("the coordinates must be finite")
    # Points on a line get 0 as their second coordinate, and a third coordinate is dropped.
    return np.c_[places, np.zeros(len(places))][:, :2], is_on_sphere


class Drawing:
    """The vertices' positions and the edges, which all maps of a figure share."""

    def __init__(self, graph: Graph, coords: Any) -> None:
        self.places, is_on_sphere = places_of(graph, coords)
        # Away from the equator, a degree of longitude is shorter than one of latitude.
        latitude = np.clip(self.places[:, 1].mean(), -80, 80) if is_on_sphere else 0
        self.aspect = 1 / float(np.cos(np.radians(latitude)))
        self.segments = np.empty((0, 2, 2))
        if graph.edge_count <= MAX_DRAWN_EDGES:
            ends = np.transpose(scipy.sparse.triu(graph.adjacency, 1).nonzero())
            self.segments = self.places[ends]

    @property
    def shape(self) -> float:
        """The map's height over its width, limited to what makes a usable panel."""
        width, height = np.ptp(self.places, axis=0)
        return float(np.clip(self.aspect * height / width, 0.3, 1.2)) if width > 0 else 1.0

    def draw_dots(self, ax: Axes, vertices: Array, **colours: Any) -> Any:
        """Draw the edges, and over them these `vertices` in their order. Return the dots."""
        is_dense = len(self.places) > MAX_VECTOR_DOTS
        edges = LineCollection(list(self.segments), colors="0.7", linewidths=0.4, zorder=0)
        edges.set_rasterized(is_dense)
        ax.add_collection(edges)
        width = ax.get_window_extent().width / ax.figure.dpi * POINTS_PER_INCH
        # Dots that are too small to tell apart must overlap, or the background would show through.
        spacing = width / np.sqrt(len(self.places))
        diameter = min(2.2 * spacing, 1.2) if spacing < 1.3 else min(0.9 * spacing, 6.0)
        x, y = self.places[vertices].T
        dots = ax.scatter(x, y, s=diameter**2, linewidths=0, rasterized=is_dense, **colours)
        ax.set_aspect(self.aspect)
        ax.set_axis_off()
        return dots

    def draw_values(self, ax: Axes, values: Array, limits: list[float], title: str) -> None:
        """Draw a map with its colour bar. A vertex without a value gets no dot."""
        low, high = limits
        is_diverging = low == -high
        vertices = np.flatnonzero(np.isfinite(values))
        if is_diverging:
            # The strongest values go on top.
            vertices = vertices[np.argsort(np.abs(values[vertices]))]
        shown = values[vertices]
        colours = BLUE_RED if is_diverging else "viridis"
        dots = self.draw_dots(ax, vertices, c=shown, cmap=colours, vmin=low, vmax=high)
        # A bar that ends in a point has values beyond that end.
        ends = {(True, True): "both", (True, False): "min", (False, True): "max"}
        extend = ends.get((bool((shown < low).any()), bool((shown > high).any())), "neither")
        # As an inset, the bar stays just below the map, however much room the panel has.
        inset = ax.inset_axes((0.12, -0.05 / self.shape, 0.76, 0.04 / self.shape))
        bar = ax.figure.colorbar(dots, cax=inset, orientation="horizontal", extend=extend)
        bar.ax.tick_params(labelsize="x-small")
        ax.set_title(title, fontsize="x-small")

"""A graph drawn flat, with a dot for each vertex, or in space, as a picture."""

import logging
import numbers
import sys
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .. import _native
from .._arguments import Reading, listed, optional_real, real
from .._arrays import Array, as_rows, packed, reals
from .._graph import Graph
from .._tables import as_signal, as_table, is_table, table_points
from ._panels import BLUE_RED, SERIES, as_text, panels

# A graph with more edges than this is drawn without them, since the dots would hide them anyway.
MAX_DRAWN_EDGES = 20_000
# More dots than this become pixels in a PDF or SVG, which keeps the file small.
MAX_VECTOR_DOTS = 5000
POINTS_PER_INCH = 72
MM_PER_INCH = 25.4
# The heights that a title, a colour bar and its label add to a map.
TITLE_INCHES = 0.25
BAR_INCHES = 0.4
LABEL_INCHES = 0.15


def places_of(graph: Graph, coords: Any) -> tuple[Array | None, bool]:
    """Return two or three coordinates for each vertex, if any, and whether they are degrees."""
    places, is_on_sphere = graph._coordinates, graph._is_on_sphere
    if is_table(coords := as_table(coords, graph._nodes)):
        points, is_on_sphere, ids = table_points(coords, Reading())
        frame = sys.modules["pandas"].DataFrame(np.asarray(points), ids)
        places = as_signal(frame, graph._nodes)
    elif coords is not None:
        places, is_on_sphere = as_rows("coords", coords, graph.vertex_count), False
    if places is None or (coords is None and places.shape[1] > 3):
        # For points of many dimensions, a layout from the edges shows more than coordinates do.
        return None, False
    places = reals("coords", places).reshape(graph.vertex_count, -1)
    if not np.isfinite(places).all():
        raise ValueError("the coordinates must be finite")
    # Points on a line get 0 as their second coordinate.
    return np.c_[places, np.zeros(len(places))][:, : np.clip(places.shape[1], 2, 3)], is_on_sphere


def view_names(view: Any) -> list[str]:
    """List one view or several, with a pair of angles written as the native module reads it."""
    views = listed(view)
    if views and all(isinstance(own, numbers.Real) for own in views):
        views = [views]
    return [own if isinstance(own, str) else ",".join(map(str, listed(own))) for own in views]


@dataclass(frozen=True)
class Colouring:
    """The user's choices about colours."""

    colormap: str | Colormap | None
    limits: tuple[float, float] | None
    shared_scale: bool
    label: str | None

    def scales(self, signals: list[Array], details: list[Array]) -> list[ScalarMappable]:
        """Choose each map's limits and colours."""
        all_limits = _native.colour_limits(signals, details, bool(self.shared_scale))
        if self.limits is not None:
            limits = [real("a limit", limit) for limit in listed(self.limits)]
            if len(limits) != 2 or not -np.inf < limits[0] < limits[1] < np.inf:
                raise ValueError(
                    f"limits must be two finite numbers, the lower first, not {limits}"
                )
            all_limits = [limits] * len(all_limits)
        own_maps = {"blue-red": BLUE_RED, "blue-red_r": BLUE_RED.reversed()}
        scales = []
        for low, high in all_limits:
            colours = self.colormap or ("blue-red" if low == -high else "viridis")
            if isinstance(colours, str):
                colours = own_maps.get(colours) or matplotlib.colormaps.get_cmap(colours)
            scales.append(ScalarMappable(Normalize(low, high), colours))
        return scales


class Drawing:
    """The vertices' places, the edges and the views, which all maps of a figure share."""

    def __init__(
        self, graph: Graph, coords: Any, view: Any, dot_size: float | None, dpi: float
    ) -> None:
        self.dot_size, self.dpi = optional_real("dot_size", dot_size), real("dpi", dpi)
        if (
            not 30 <= self.dpi <= 2400
            or not 0.05 <= (1 if self.dot_size is None else self.dot_size) <= 20
        ):
            raise ValueError("dpi must be from 30 to 2400, and dot_size from 0.05 to 20")
        places, is_on_sphere = places_of(graph, coords)
        mesh = None if graph._faces is None else graph._faces.mesh(None)
        flat_places = None if places is None else packed(places).ravel()
        self.core = _native.Drawing(graph._core, flat_places, is_on_sphere, mesh)
        self.has_edges = graph.edge_count <= MAX_DRAWN_EDGES
        self.views = self.core.views(view_names(view))
        if view is None and self.views[0] is not None:
            message = "view: %s, which shows most; view= chooses others"
            logging.getLogger("fgt_transform").info(message, self.views[0][0])
        # The axes keep the user's units, so a degree of longitude is drawn shorter instead.
        points, self.x_unit = self.core.points()
        self.places = points.reshape(-1, 2) / [self.x_unit, 1]

    @cached_property
    def shape(self) -> float:
        """The tallest map's height over its width, limited to what makes a usable panel."""
        width, height = np.ptp(self.places, axis=0) * [self.x_unit, 1]
        flat = height / width if width > 0 else 1.0
        return float(np.clip(max(view[1] if view else flat for view in self.views), 0.3, 1.2))

    def panels(
        self, titles: list[str], ax: Axes | None, extra: float
    ) -> tuple[Figure, list[list[Axes]]]:
        """Make each title's panels, one for each view."""
        count = len(self.views)
        figure, axes = panels(len(titles) * count, ax, self.shape, TITLE_INCHES + extra, count)
        rows = [axes[first : first + count] for first in range(0, len(axes), count)]
        for title, row in zip(titles, rows):
            for own, view in zip(row, self.views):
                side = f"from {view[0]}".replace("-", "$-$") if view and count > 1 else ""
                own.set_title(", ".join(filter(None, [title, side])), fontsize="x-small", wrap=True)
                own.set_axis_off()
        return figure, rows

    def draw_dots(self, ax: Axes, vertices: Array, **colours: Any) -> None:
        """Draw the edges, and over them these `vertices` in their order."""
        is_dense = len(self.places) > MAX_VECTOR_DOTS
        ends = self.core.lines() if self.has_edges else np.empty(0)
        draw_lines(ax, ends.reshape(-1, 2, 2) / [self.x_unit, 1]).set_rasterized(is_dense)
        # Dots that are too small to tell apart must overlap, or the background would show through.
        spacing = inches_across(ax) * POINTS_PER_INCH / np.sqrt(len(self.places))
        diameter = min(2.2 * spacing, 1.2) if spacing < 1.3 else min(0.9 * spacing, 6.0)
        if self.dot_size is not None:
            diameter = self.dot_size / MM_PER_INCH * POINTS_PER_INCH
        x, y = self.places[vertices].T
        ax.scatter(x, y, s=diameter**2, linewidths=0, rasterized=is_dense, **colours)
        ax.set_aspect(1 / self.x_unit)

    def draw_picture(
        self, ax: Axes, view: str, values: Array, colours: Array, is_scale: bool
    ) -> None:
        """Draw the surface or the cloud. `values` are places on a scale, or else indices."""
        # The layout will widen the axes into the margins that they start with.
        pixels = int(1.25 * inches_across(ax) * max(self.shape, 1) * self.dpi)
        dot = None if self.dot_size is None else self.dot_size / MM_PER_INCH * self.dpi
        table = np.rint(255 * colours[:, :3]).astype(int).tolist()
        (width, height), image, lines = self.core.render(
            view, (pixels, dot), values, table, is_scale
        )
        draw_lines(ax, lines.reshape(-1, 2, 2))
        # Without interpolation, a PDF or SVG holds the picture as it is.
        ax.imshow(
            image.reshape(height, width, 4),
            extent=(0, width, height, 0),
            interpolation="none",
            zorder=1,
        )

    def draw_values(
        self,
        maps: list[Array],
        details: int,
        titles: list[str],
        colouring: Colouring,
        ax: Axes | None,
    ) -> Figure:
        """Draw `maps` with their colour bars. The last `details` of them swing about zero."""
        scales = colouring.scales(maps[: len(maps) - details], maps[len(maps) - details :])
        limits = {(scale.norm.vmin, scale.norm.vmax) for scale in scales}
        has_one_bar = len(limits) == 1 and len(maps) * len(self.views) > 1
        bar_inches = BAR_INCHES + LABEL_INCHES * bool(colouring.label)
        figure, rows = self.panels(titles, ax, 0 if has_one_bar else bar_inches)
        for values, scale, row in zip(maps, scales, rows):
            for own, view in zip(row, self.views):
                self.draw_map(own, view, values, scale)
                if not has_one_bar:
                    # As an inset, the bar stays just below the map, however much room there is.
                    shape = min(view[1], self.shape) if view else self.shape
                    inset = own.inset_axes((0.12, -0.06 / shape, 0.76, 0.04 / shape))
                    draw_bar(figure, scale, values, colouring.label, cax=inset)
        if has_one_bar:
            figure.set_figheight(figure.get_figheight() + bar_inches)
            axes = [own for row in rows for own in row]
            draw_bar(
                figure,
                scales[0],
                np.concatenate(maps),
                colouring.label,
                ax=axes,
                shrink=0.4,
                aspect=35,
                pad=0.02,
            )
        return figure

    def draw_map(
        self, ax: Axes, view: tuple[str, float] | None, values: Array, scale: ScalarMappable
    ) -> None:
        """Draw one map. A vertex without a value gets no dot, and is grey in a picture."""
        low, high = scale.get_clim()
        if view:
            colours = scale.cmap(np.arange(scale.cmap.N))
            self.draw_picture(ax, view[0], (values - low) / (high - low), colours, is_scale=True)
            return
        vertices = np.flatnonzero(np.isfinite(values))
        if low == -high:
            # The strongest values go on top.
            vertices = vertices[np.argsort(np.abs(values[vertices]))]
        self.draw_dots(ax, vertices, c=values[vertices], cmap=scale.cmap, norm=scale.norm)

    def draw_clusters(self, row: list[Axes], labels: Array) -> None:
        indices = self.core.cluster_colours(labels.astype(np.float64))
        for ax, view in zip(row, self.views):
            if view:
                self.draw_picture(ax, view[0], indices.astype(np.float64), SERIES, is_scale=False)
            else:
                self.draw_dots(ax, np.arange(len(labels)), c=SERIES[indices])


def inches_across(ax: Axes) -> float:
    return float(ax.get_window_extent().width / ax.figure.dpi)


def draw_lines(ax: Axes, lines: Any) -> LineCollection:
    edges = LineCollection(list(lines), colors="0.7", linewidths=0.4, zorder=0)
    ax.add_collection(edges)
    return edges


def draw_bar(
    figure: Figure, scale: ScalarMappable, values: Array, label: str | None, **place: Any
) -> None:
    """Draw a colour bar, which ends in a point where values lie beyond it."""
    low, high = scale.get_clim()
    ends = {(True, True): "both", (True, False): "min", (False, True): "max"}
    extend = ends.get((bool((values < low).any()), bool((values > high).any())), "neither")
    bar = figure.colorbar(scale, orientation="horizontal", extend=extend, **place)
    bar.ax.tick_params(labelsize="x-small")
    # On a short bar, more labels of several digits would run into each other.
    bar.locator = MaxNLocator(4, steps=[1, 2, 5, 10])
    if label:
        bar.set_label(as_text(label), fontsize="x-small")

"""The differences between clusterers, with their intervals, and the growth of their times."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from .. import _native
from ._panels import GREY, SERIES, as_text, panels

Row: TypeAlias = Mapping[str, Any]

SIGNALS = {"smooth_error": "smooth", "piecewise_error": "piecewise", "signal_error": "given"}
MARKERS = {"smooth_error": "o", "piecewise_error": "s", "signal_error": "D"}
# The vertical distance between one clusterer's markers. The clusterers themselves are 1 apart.
MARKER_SPACING = 0.22


def records(rows: Iterable[Row] | Any) -> list[Row]:
    return list(rows.to_dict("records") if hasattr(rows, "to_dict") else rows)


def comparison(rows: Iterable[Row] | Any, ax: Axes | None = None) -> Figure:
    """Draw each clusterer's errors, less those of the first, with their 95% intervals.

    Left of the dashed line is better. Among several clusterers, one that is far behind would
    flatten the others, so its differences are written out instead.

    Parameters
    ----------
    rows : list of dict or pandas.DataFrame
        The rows of `fgt_transform.compare`, or of the command's ``comparison.csv``. Each graph and
        basis gets a panel.
    ax : matplotlib.axes.Axes, optional
        The axes to draw one panel into. By default there is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn into.

    Raises
    ------
    ValueError
        If the rows hold no errors of signals, or `ax` is given for several panels.

    Examples
    --------
    >>> from fgt_transform import Graph, compare
    >>> graph = Graph.from_points(np.random.default_rng(0).random((200, 2)))
    >>> figure = comparison(compare(graph, ["matching", "pairs", "kmedoids"]))
    """
    by_panel: dict[tuple[str, str], list[Row]] = {}
    for row in records(rows):
        if row["score"] in SIGNALS:
            by_panel.setdefault((row["graph"], row["basis"]), []).append(row)
    if not by_panel:
        raise ValueError("the rows hold no errors of signals")
    has_one_graph = len({graph for graph, _ in by_panel}) == 1
    figure, axes = panels(len(by_panel), ax, 0.8 if len(by_panel) < 3 else 1.2)
    for own_axes, ((graph, basis), own_rows) in zip(axes, by_panel.items()):
        draw_panel(own_axes, own_rows)
        title = f"{'Haar' if basis == 'haar' else basis} basis"
        own_axes.set_title(as_text(title if has_one_graph else f"{graph}, {title}"), size="small")
    drawn = {row["score"] for own_rows in by_panel.values() for row in own_rows}
    keys = [
        Line2D([], [], color=GREY, marker=MARKERS[score], markersize=4, linestyle="", label=kind)
        for score, kind in SIGNALS.items()
        if score in drawn
    ]
    if ax is None:
        figure.legend(
            handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize="small"
        )
    else:
        ax.legend(handles=keys, fontsize="small")
    return figure


def draw_panel(ax: Axes, rows: list[Row]) -> None:
    """Draw the rows of one graph and basis, with a line for each clusterer but the first."""
    clusterers = list(dict.fromkeys(row["clusterer"] for row in rows))
    ax.axvline(0, color=SERIES[0], linestyle="--", linewidth=1)
    for place, clusterer in enumerate(clusterers[1:], 1):
        own = [row for row in rows if row["clusterer"] == clusterer]
        colour = SERIES[place % len(SERIES)]
        differences = [float(row["difference"]) for row in own]
        if len(clusterers) > 2 and min(differences) > _native.MAX_DRAWN_DECIBELS:
            text = ", ".join(f"{difference:+.0f}" for difference in differences) + " dB →"
            at_edge = ax.get_yaxis_transform()
            ax.text(0.98, place, text, transform=at_edge, ha="right", va="center", size="small")
            continue
        heights = place + MARKER_SPACING * (np.arange(len(own)) - (len(own) - 1) / 2)
        for row, difference, height in zip(own, differences, heights):
            # A single repeat has no interval, and NaN draws no line.
            ends = np.array([row["difference_low"], row["difference_high"]], np.float64)
            ax.plot(ends, [height, height], color=colour, linewidth=1)
            ax.plot(difference, height, color=colour, marker=MARKERS[row["score"]], markersize=4)
    ax.set_yticks(range(1, len(clusterers)), [as_text(name) for name in clusterers[1:]])
    ax.set_ylim(max(len(clusterers), 2) - 0.4, 0.4)
    ax.set_xlabel(f"extra error over {as_text(clusterers[0])} (dB)", size="small")
    ax.tick_params(labelsize="small")
    ax.spines[["top", "right"]].set_visible(False)


def scaling(rows: Iterable[Row] | Any, ax: Axes | None = None) -> Figure:
    """Draw each clusterer's time against the number of vertices, with its fitted exponent.

    Parameters
    ----------
    rows : list of dict or pandas.DataFrame
        The rows of `fgt_transform.scaling`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default there is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn into.

    Raises
    ------
    ValueError
        If there are no rows.

    Examples
    --------
    >>> import fgt_transform as fgt
    >>> figure = scaling(fgt.scaling(["matching", "pairs"], vertices=[100, 200, 400, 800]))
    """
    by_clusterer: dict[str, list[Row]] = {}
    for row in records(rows):
        by_clusterer.setdefault(row["clusterer"], []).append(row)
    if not by_clusterer:
        raise ValueError("there are no rows to draw")
    figure, [axes] = panels(1, ax, 0.8)
    handles, labels = [], []
    for place, (name, own) in enumerate(by_clusterer.items()):
        sizes, seconds = np.array([[row["vertices"], row["seconds"]] for row in own]).T
        colour, marker = SERIES[place % len(SERIES)], "os^Dv"[place % 5]
        handles += axes.loglog(sizes, seconds, marker, color=colour, markersize=4)
        labels.append(as_text(name))
        if np.isfinite(exponent := own[0].get("exponent", np.nan)):
            factor = np.exp(np.mean(np.log(seconds / sizes**exponent)))
            axes.loglog(sizes, factor * sizes**exponent, color=colour, linewidth=1)
            labels[-1] += f": {exponent:.2f} [{own[0]['low']:.2f}, {own[0]['high']:.2f}]"
    # On a short axis matplotlib labels the minor ticks too, and those overprint each other.
    low, high = axes.get_xlim()
    if high < 100 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:.0f}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("vertices, N", size="small")
    axes.set_ylabel("seconds to build a chain", size="small")
    axes.tick_params(which="both", labelsize="small")
    axes.spines[["top", "right"]].set_visible(False)
    style: dict[str, Any] = {"fontsize": "small", "title_fontsize": "small", "frameon": False}
    if ax is None:
        figure.legend(
            handles, labels, title=as_text("exponent [95% CI]"), loc="outside lower center", **style
        )
        figure.set_figheight(figure.get_figheight() + 0.17 * len(labels))
    else:
        ax.legend(handles, labels, title=as_text("exponent [95% CI]"), **style)
    return figure

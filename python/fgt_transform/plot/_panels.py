"""The colours and the panels that all plots share."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from .. import _native

SERIES, BLUE_RED_STOPS = (np.array(colours) / 255 for colours in _native.palettes())
BLUE_RED = LinearSegmentedColormap.from_list("blue-red", BLUE_RED_STOPS)
GREY = "0.5"

# A journal's text is 180 mm wide, and one of its columns half of that.
TEXT_INCHES = 180 / 25.4
MAX_COLUMNS = 4


def panels(
    count: int, ax: Axes | None, shape: float, extra: float = 0.0
) -> tuple[Figure, list[Axes]]:
    """Return the user's axes, or make `count` panels of `shape` × their width + `extra` inches."""
    if ax is not None:
        if count > 1:
            raise ValueError(f"ax takes one panel, but there are {count} to draw")
        figure = ax.figure
        while not isinstance(figure, Figure):
            figure = figure.figure
        return figure, [ax]
    rows = -(-count // MAX_COLUMNS)
    columns = 2 if count == 4 else -(-count // rows)
    rows = -(-count // columns)
    width = TEXT_INCHES / max(columns, 2)
    height = width * shape + extra
    figure = plt.figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def as_text(name: object) -> str:
    """Escape a user's name, so that matplotlib does not take it for mathematics."""
    return str(name).replace("$", r"\$")

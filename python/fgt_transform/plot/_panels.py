"""The colours and the panels that all plots share."""

from typing import Any

import matplotlib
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
DEFAULT_DPI = 300
TEX_ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


class PaperFigure(Figure):
    """A figure that saves fonts as journals want them, and shows only once in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the figure, with TrueType fonts in place of Type 3, and pictures at 300 dpi."""
        if matplotlib.rcParams["savefig.dpi"] == "figure":
            options.setdefault("dpi", DEFAULT_DPI)
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)

    def _repr_mimebundle_(self, **_: Any) -> None:
        # A notebook is about to show this figure as a cell's result. If it stayed open, the
        # notebook would show it again when the cell ends.
        if "inline" in matplotlib.get_backend():
            plt.close(self)


def panels(
    count: int, ax: Axes | None, shape: float, extra: float = 0.0, views: int = 1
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
    if views > 1:
        # The views of one map stay in one row.
        columns = MAX_COLUMNS if views == 2 and count > 4 else min(views, MAX_COLUMNS)
    rows = -(-count // columns)
    width = TEXT_INCHES / max(columns, 2)
    height = width * shape + extra
    figure = plt.figure(
        figsize=(width * columns, height * rows), layout="constrained", FigureClass=PaperFigure
    )
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def band_symbol(name: str) -> str:
    """Write a band's name with subscripts."""
    return f"${name[0]}_{{{name[1:].replace('_', ',')}}}$"


def as_text(name: object) -> str:
    """Escape a user's name, so that neither matplotlib nor LaTeX takes it for markup."""
    return str(name).translate(
        TEX_ESCAPES if matplotlib.rcParams["text.usetex"] else {ord("$"): r"\$"}
    )

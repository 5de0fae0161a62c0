"""Matching pandas and xarray objects with a graph's nodes by their labels.

The Rust library has one rule that decides which columns of a table hold ids, times and values, for
files and for tables in memory alike. This module turns an object into a *sheet*, the list of
columns that this rule reads, and turns the result into an array. A table whose rows are plainly the
nodes in order skips the rule.

pandas is imported only to convert the table of another library, such as polars.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Nodes, Notices, Reading, Shuffled, from_ids, noticed, to_ids, warn
from ._arrays import Array, as_rows, to_array
from ._labelled import Source

T = TypeVar("T")

# The library's messages name the command's flags, which do not apply to a table in memory.
ADVICE = (
    ". In Python, set_index chooses a table's ids and times, table[[…]] its values, and "
    "table.to_numpy() takes its rows as they are; graph.with_isolated(table) adds vertices"
)
DEFAULT_READING = Reading()
AXIS_NAME = re.compile("x|y|z|lat|latitude|lon|long|longitude|easting|northing", re.IGNORECASE)


@dataclass(frozen=True)
class Joined:
    """A signal with a row for each vertex."""

    array: Array
    given_steps: list[int] | None = None
    """For each time step of the table, its column in `array`; None if the two agree."""
    source: Source | None = None
    """The table that it came from, if any."""
    names: list[str] | None = None
    """The channels' names, if the rule chose them among a table's columns."""


def is_table(values: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, (pandas.Series, pandas.DataFrame))


def is_xarray(values: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(values, (xarray.DataArray, xarray.Dataset))


def as_table(values: Any, nodes: Nodes) -> Any:
    """Convert any object with labels to plain pandas, or refuse it. Others stay as they are."""
    if is_xarray(values):
        return from_xarray(values, nodes)
    if is_table(values):
        dtypes = [values.dtype] if values.ndim == 1 else values.dtypes
        if any(hasattr(dtype, "fill_value") for dtype in dtypes):
            raise TypeError("the table has sparse columns; convert them with .sparse.to_dense()")
        return values
    names = getattr(values, "column_names", None) or getattr(type(values), "columns", None)
    if names and hasattr(values, "to_pandas") and find_spec("pandas"):
        names = getattr(values, "column_names", None) or values.columns
        return import_module("pandas").DataFrame({own: np.asarray(values[own]) for own in names})
    if names or hasattr(values, "obs_names") or hasattr(values, "colnames"):
        raise TypeError(
            f"the labels of this {type(values).__name__} cannot be read; convert it to a pandas "
            "DataFrame, as with .to_pandas(), .to_df() or .compute()"
        )
    return values


def as_signal(values: ArrayLike, nodes: Nodes) -> Array:
    """Return an array or a table as a packed array with a row for each of `nodes`."""
    return values_on(values, nodes).array


def values_on(values: Any, nodes: Nodes, reading: Reading = DEFAULT_READING) -> Joined:
    """Match a table's values with `nodes` by their labels. An array's rows are taken in order."""
    table = values if type(values) is np.ndarray else as_table(values, nodes)
    if type(values) is np.ndarray or not is_table(table):
        if isinstance(nodes, Shuffled):
            warn(
                "the array's rows were taken in the order of graph.nodes, which is not 0, 1, 2, …; "
                "if row i is node i, give pandas.DataFrame(array)"
            )
        return Joined(as_rows("the signal", values, len(nodes)))
    values = values if is_xarray(values) else table
    if table.shape == (len(nodes), len(nodes)) and has_time_in_rows(table):
        raise ValueError("the table is square, and its rows seem to be times; transpose it")
    if is_in_order(table, nodes):
        array = as_rows("the signal", table, len(nodes))
        return Joined(array, None, Source.in_order(values, table))
    return join(table, nodes, reading, values)


def has_time_in_rows(table: Any) -> bool:
    """Tell whether the axes' names put the vertices in the columns, though the rows are numbered."""
    rows, columns = (str(axis.name).lower() for axis in table.axes)
    is_named = rows in ("time", "t", "step") or columns in ("node", "vertex", "station", "id")
    return is_named and table.index.dtype.kind in "iuf"


def in_vertex_order(labels: Any, nodes: Nodes) -> Any:
    """Put a Series of any type, such as cluster labels, in the order of `nodes` by its index."""
    labels = as_table(labels, nodes)
    if not is_table(labels) or labels.ndim != 1 or is_in_order(labels, nodes):
        return labels
    # The library places only numbers, so it gets the rows' numbers. The half keeps it from taking
    # them for ids.
    rows = type(labels)(np.arange(len(labels)) + 0.5, labels.index)
    return labels.iloc[join(rows, nodes, DEFAULT_READING, rows).array.astype(np.intp)]


def from_xarray(data: Any, nodes: Nodes) -> Any:
    """Convert to pandas. A coordinate that holds the nodes labels its dimension, index or not."""
    if not hasattr(data, "ndim"):
        if len(data.data_vars) != 1:
            raise TypeError(f"choose one of the Dataset's variables: {list(data.data_vars)}")
        [data] = data.data_vars.values()
    if data.ndim not in (1, 2):
        raise ValueError(f"a signal has one or two dimensions, not {data.dims}")
    table = data.to_pandas().copy(deep=False)
    names = {str(node) for node in nodes}
    for axis, dimension in enumerate(data.dims):
        along = [own for own in data.coords.values() if own.dims == (dimension,)]
        labels = [decoded(own.to_index()) for own in along]
        matches = [len(names.intersection(map(str, own))) for own in labels]
        if dimension in data.indexes and names.intersection(map(str, table.axes[axis])):
            continue
        if labels and 2 * max(matches) > len(table.axes[axis]):
            table = table.set_axis(labels[matches.index(max(matches))], axis=axis)
        elif dimension not in data.indexes:
            # Labels that match nothing must still be seen, so that they are refused.
            texts = [own for own in labels if own.inferred_type == "string"]
            table = table.set_axis(texts[0], axis=axis) if texts else table
    return table


def decoded(index: Any) -> Any:
    """Decode an index of bytes, which is how netCDF files hold names."""
    return index.str.decode("utf-8") if index.inferred_type == "bytes" else index


def is_default(index: Any) -> bool:
    """Tell whether an index only counts from 0, as it does when nobody has set one."""
    counts = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    return bool(counts) and index.name is None


def normalised(name: object) -> str:
    """Spell a label in a form that ignores case, padding and a final ".0"."""
    return str(name).strip().casefold().removesuffix(".0")


def lists_in_order(index: Any, nodes: Nodes) -> bool:
    """Tell whether `index` lists exactly the `nodes`, in their order."""
    if isinstance(nodes, range) and index.dtype.kind in "iu":
        return np.array_equal(index, np.arange(nodes.start, nodes.stop, nodes.step))
    if len(index) != len(nodes):
        return False
    if all(str(a) == str(b) for a, b in zip(index, nodes)):
        return True
    # A looser spelling counts only if it still tells all nodes apart.
    are_alike = all(normalised(a) == normalised(b) for a, b in zip(index, nodes))
    return are_alike and len(set(map(normalised, nodes))) == len(nodes)


def is_in_order(table: Any, nodes: Nodes) -> bool:
    """Tell whether the rows are the nodes in order, and no heading could mark ids or times."""
    return (table.ndim == 1 or is_default(table.columns)) and lists_in_order(table.index, nodes)


def text_of(labels: Any) -> list[str]:
    """Convert labels to text. A missing one becomes empty, and a duration its seconds."""
    if labels.dtype.kind == "m":
        labels = labels / np.timedelta64(1, "s")
    if labels.dtype.kind == "M":
        labels = labels.astype(str).where(labels.notna())
    return ["" if gap else str(label).strip() for label, gap in zip(labels, labels.isna())]


def column_of(heading: str, values: Any) -> "_native._Column":
    """Convert one column for the sheet: to numbers where that loses nothing, and else to text."""
    kind = values.dtype.kind
    if kind == "O" and values.dtype.name == "object" and values.map(type).ne(str).all():
        kind = "f" if all(isinstance(value, (bool, np.bool_)) for value in values) else kind
    # Whole numbers from 2**53 on are ids, which a float would round, so they go as text.
    if kind in "bf" or (kind in "iu" and not (values.abs() >= 2**53).any()):
        return heading, np.ascontiguousarray(values.to_numpy(np.float64, na_value=np.nan))
    return heading, text_of(values), False


def index_columns(index: Any, nodes: Nodes) -> "list[_native._Column]":
    """Convert an index to the sheet's first columns, usually one for each of its levels."""
    # Row numbers that nobody has set must not outrank a column of ids.
    if is_default(index):
        return [("", np.arange(len(index), dtype=np.float64))]
    if lists_in_order(index, nodes):
        return [("vertex", [str(node).strip() for node in nodes], True)]
    if index.nlevels > 1 and index[0] in set(nodes):
        return [("", [str(label) for label in index], True)]
    levels = [decoded(index.get_level_values(level)) for level in range(index.nlevels)]
    return [("" if own.name is None else str(own.name), text_of(own), True) for own in levels]


def headings_of(columns: Any, nodes: Nodes) -> list[str]:
    """Give each column one heading: of several levels, as from `unstack`, the one that varies."""
    if columns.nlevels > 1 and columns[0] not in set(nodes):
        levels = [columns.get_level_values(level) for level in range(columns.nlevels)]
        names = {str(node) for node in nodes}
        informative = [own for own in levels if own.nunique() > 1 or str(own[0]) in names]
        with_nodes = [own for own in informative if names.issuperset(map(str, own))]
        columns = (with_nodes or informative)[0] if len(with_nodes or informative) == 1 else columns
    return [str(own) for own in columns] if columns.nlevels > 1 else text_of(decoded(columns))


def read_with_advice(read: Callable[[], tuple[T, Notices]], advice: str) -> T:
    """Call `read`, and add `advice` to each of its errors and warnings that names a flag."""

    def with_advice(message: str) -> str:
        return message + advice if "--" in message else message

    try:
        value, (notices, summary) = read()
    except ValueError as error:
        raise ValueError(with_advice(str(error))) from None
    return noticed((value, ([with_advice(notice) for notice in notices], summary)))


def as_frame(table: Any) -> Any:
    frame = table.to_frame("value") if table.ndim == 1 else table
    if frame.empty:
        raise ValueError(f"the table is empty: it has the shape {table.shape}")
    return frame


def has_complex(frame: Any) -> bool:
    return any(dtype.kind == "c" for dtype in frame.dtypes)


def has_single_precision(frame: Any) -> bool:
    sizes = [dtype.itemsize for dtype in frame.dtypes if dtype.kind in "fc"]
    return bool(sizes) and max(sizes) <= (8 if has_complex(frame) else 4)


def sheet_of(table: Any, nodes: Nodes, reading: Reading) -> "tuple[list[_native._Column], Reading]":
    """Make a sheet of the index's columns and then the table's, with the settings to read it by."""
    frame = as_frame(table)
    is_complex = has_complex(frame)
    columns = index_columns(frame.index, nodes)
    first = len(columns)
    for place, heading in enumerate(headings_of(frame.columns, nodes)):
        own = frame.iloc[:, place]
        if is_complex and own.dtype.kind in "fc":
            # The library places only real numbers, so it gets each cell's number, and `join` looks
            # the values up afterwards. The half keeps the numbers from being taken for ids.
            numbers = np.arange(len(own)) * frame.shape[1] + place + 0.5
            columns.append((heading, np.where(own.isna(), np.nan, numbers)))
        else:
            columns.append(column_of(heading, own))
    has_rows = len(frame) == len(nodes) and frame.index.dtype.kind not in "mM"
    if has_rows and is_default(frame.columns):
        # Default headings (0, 1, …) must not be taken for vertices, nor their columns for ids.
        columns[first:] = [(f"value{own[0]}", *own[1:]) for own in columns[first:]]  # type: ignore[misc]
        reading = replace(
            reading, vertices_in="rows", signal_columns=[own[0] for own in columns[first:]]
        )
    elif table.ndim == 1:
        reading = replace(reading, vertices_in="rows", signal_columns=["value"])
    return columns, reading


def join(table: Any, nodes: Nodes, reading: Reading, given: Any) -> Joined:
    """Match a pandas `table` with `nodes`. `given` is the user's object that it was made from."""
    frame = as_frame(table)
    columns, reading = sheet_of(table, nodes, reading)
    joined, (rows, used) = read_with_advice(
        lambda: _native.join_signal(columns, to_ids(nodes), reading), ADVICE
    )
    array = to_array(joined)
    if has_complex(frame):
        gaps = np.isnan(array)
        cells = frame.to_numpy().ravel()
        array = cells[np.where(gaps, 0, array).astype(np.intp)].astype(np.complex128)
        array[gaps] = complex(np.nan, np.nan)
    if has_single_precision(frame):
        array = array.astype(np.complex64 if has_complex(frame) else np.float32)
    index_width = len(columns) - frame.shape[1]
    value_columns = [(place - index_width, offset) for place, offset in used]
    source = Source.of(given, table, rows, value_columns)
    is_one_column = table.ndim == 2 and array.ndim == 1
    return Joined(array[:, None] if is_one_column else array, joined[4], source, joined[3])


def unknown_ids(values: Any, nodes: Nodes) -> list[str]:
    """List the ids that a pandas or xarray object has, and `nodes` lack."""
    columns, reading = sheet_of(as_table(values, nodes), nodes, Reading(allows_gaps=True))
    return read_with_advice(lambda: _native.unknown_ids(columns, to_ids(nodes), reading), ADVICE)


def as_points(points: Any) -> Any:
    """As `as_table`, for points. A DataArray of measurements gives the places in its coordinates."""
    if not is_xarray(points):
        return as_table(points, [])
    axes = [
        own for own in points.coords.values() if AXIS_NAME.fullmatch(str(own.name)) and own.ndim
    ]
    if len(axes) < 2:
        return points.to_pandas()
    if {own.dims for own in axes} != {axes[0].dims[:1]}:
        raise ValueError("the places are on a grid; list them with .stack(point=[…]) first")
    columns = {own.name: own.to_numpy() for own in axes}
    return import_module("pandas").DataFrame(columns, points.get_index(axes[0].dims[0]))


def table_points(table: Any, reading: Reading) -> tuple[Any, bool, Nodes]:
    """Return the coordinates, whether they are longitudes and latitudes, and the points' names."""
    if hasattr(getattr(table, "geometry", None), "geom_type"):
        table, reading = with_geometry(table, reading)
    if table.ndim == 1 or not all(isinstance(heading, str) for heading in table.columns):
        return table, reading.great_circle, list(table.index)
    index = table.index
    # An unnamed index of numbers may be left over from sorting or filtering, so it gives no ids.
    is_named = index.is_unique and (index.name is not None or index.dtype.kind not in "iuf")
    if is_named and reading.id_column is None:
        reading = replace(reading, id_column="none")
    columns = [column_of(name, table.iloc[:, place]) for place, name in enumerate(table.columns)]
    advice = ". In Python, these are arguments of from_points"
    coordinates, is_on_sphere, ids = read_with_advice(
        lambda: _native.take_points(columns, reading), advice
    )
    nodes = from_ids(ids) if isinstance(ids, list) else list(index)
    return coordinates.reshape(len(table), -1), is_on_sphere, nodes


def with_geometry(table: Any, reading: Reading) -> tuple[Any, Reading]:
    """Convert a GeoPandas table to a plain one, with its points as columns of coordinates."""
    geometry = table.geometry
    frame = sys.modules["pandas"].DataFrame(table.to_frame() if table.ndim == 1 else table)
    frame = frame.drop(columns=geometry.name if table.ndim == 2 else frame.columns).rename(
        columns=str
    )
    if reading.coord_columns:
        return frame, reading
    if not (geometry.geom_type == "Point").all():
        raise ValueError("the geometry must be points; give table.set_geometry(table.centroid)")
    axes = {"x": geometry.x.to_numpy(), "y": geometry.y.to_numpy()}
    if geometry.crs is None:
        # The columns that the points were made from may say whether they are degrees.
        sources = [
            next((name for name in frame if np.array_equal(frame[name], axis)), "")
            for axis in axes.values()
        ]
        if all(sources):
            return frame, replace(reading, coord_columns=sources)
    elif geometry.crs.is_geographic:
        axes = {"longitude": axes["x"], "latitude": axes["y"]}
    return frame.assign(**axes), replace(reading, coord_columns=list(axes))

"""Data with labels: pandas and xarray objects on their way to the library's rule for tables.

Neither package is imported here. An object of theirs can only exist once its user has imported them.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Nodes, Notices, Reading, from_ids, noticed, to_ids
from ._arrays import Array, as_rows, to_array
from ._labelled import Source

T = TypeVar("T")

# The library's messages name the command's flags, which a table in memory has no use for.
ADVICE = (
    ". In Python, set_index chooses a table's ids and times, table[[…]] its values, and "
    "table.to_numpy() takes its rows as they are; graph.with_isolated(table) adds vertices"
)
PLAIN = Reading()


@dataclass(frozen=True)
class Joined:
    """A signal with a row for each vertex."""

    array: Array
    given_steps: list[int] | None = None
    """The columns that are its table's time steps, in their order there, unless all are."""
    source: Source | None = None
    """The table that it came from, if any."""


def is_table(values: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, (pandas.Series, pandas.DataFrame))


def is_xarray(values: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(values, (xarray.DataArray, xarray.Dataset))


def as_signal(values: ArrayLike, nodes: Nodes) -> Array:
    return values_on(values, nodes).array


def values_on(values: Any, nodes: Nodes, reading: Reading = PLAIN) -> Joined:
    """Labels place the values, if there are any. An array's rows are the vertices in order."""
    table = from_xarray(values, nodes) if is_xarray(values) else values
    if type(values) is np.ndarray or not is_table(table):
        return Joined(as_rows("the signal", values, len(nodes)))
    if is_in_order(table, nodes):
        array = as_rows("the signal", table, len(nodes))
        return Joined(array, None, Source.in_order(values, table))
    return join(table, nodes, reading, values)


def in_vertex_order(labels: Any, nodes: Nodes) -> Any:
    """Values of any type, such as cluster labels, placed by their index if they have one."""
    labels = from_xarray(labels, nodes) if is_xarray(labels) else labels
    if not is_table(labels) or labels.ndim != 1 or is_in_order(labels, nodes):
        return labels
    rows = type(labels)(np.arange(len(labels)) + 0.5, labels.index)
    return labels.iloc[join(rows, nodes, PLAIN, rows).array.astype(np.intp)]


def from_xarray(data: Any, nodes: Nodes) -> Any:
    """A pandas object. A coordinate that holds the nodes labels its dimension, index or not."""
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
    """netCDF files hold names as bytes."""
    return index.str.decode("utf-8") if index.inferred_type == "bytes" else index


def is_default(index: Any) -> bool:
    """Whether an index only counts from 0, as it does when nobody has set one."""
    counts = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    return bool(counts) and index.name is None


def plain(name: object) -> str:
    return str(name).strip().casefold().removesuffix(".0")


def lists_in_order(index: Any, nodes: Nodes) -> bool:
    if isinstance(nodes, range) and index.dtype.kind in "iu":
        return np.array_equal(index, np.arange(nodes.start, nodes.stop, nodes.step))
    return len(index) == len(nodes) and all(plain(a) == plain(b) for a, b in zip(index, nodes))


def is_in_order(table: Any, nodes: Nodes) -> bool:
    """Whether the rows are the nodes in order, and no heading could say anything more."""
    return (table.ndim == 1 or is_default(table.columns)) and lists_in_order(table.index, nodes)


def text_of(labels: Any) -> list[str]:
    if labels.dtype.kind == "m":
        labels = labels / np.timedelta64(1, "s")
    if labels.dtype.kind == "M":
        labels = labels.astype(str).where(labels.notna())
    return ["" if gap else str(label).strip() for label, gap in zip(labels, labels.isna())]


def column_of(heading: str, values: Any) -> "_native._Column":
    kind = values.dtype.kind
    if kind == "O" and values.dtype.name == "object" and values.map(type).ne(str).all():
        kind = "f" if all(isinstance(value, (bool, np.bool_)) for value in values) else kind
    # Longer whole numbers are ids, which a float would round.
    if kind in "bf" or (kind in "iu" and not (values.abs() >= 2**53).any()):
        return heading, np.ascontiguousarray(values.to_numpy(np.float64, na_value=np.nan))
    return heading, text_of(values), False


def index_columns(index: Any, nodes: Nodes) -> "list[_native._Column]":
    if lists_in_order(index, nodes):
        return [("vertex", [str(node).strip() for node in nodes], True)]
    if is_default(index):
        return [("", np.arange(len(index), dtype=np.float64))]
    if index.nlevels > 1 and index[0] in set(nodes):
        return [("", [str(label) for label in index], True)]
    levels = [decoded(index.get_level_values(level)) for level in range(index.nlevels)]
    return [("" if own.name is None else str(own.name), text_of(own), True) for own in levels]


def headings_of(columns: Any, nodes: Nodes) -> list[str]:
    """Of several levels, as `unstack` leaves them, the only one that varies."""
    if columns.nlevels > 1 and columns[0] not in set(nodes):
        levels = [columns.get_level_values(level) for level in range(columns.nlevels)]
        names = {str(node) for node in nodes}
        telling = [own for own in levels if own.nunique() > 1 or str(own[0]) in names]
        with_nodes = [own for own in telling if names.issuperset(map(str, own))]
        columns = (with_nodes or telling)[0] if len(with_nodes or telling) == 1 else columns
    return [str(own) for own in columns] if columns.nlevels > 1 else text_of(decoded(columns))


def advised(read: Callable[[], tuple[T, Notices]], advice: str) -> T:
    """What `read` returns, with `advice` after each of its messages that names a flag."""
    try:
        value, (notices, summary) = read()
    except ValueError as error:
        raise ValueError(f"{error}{advice * ('--' in str(error))}") from None
    return noticed((value, ([notice + advice * ("--" in notice) for notice in notices], summary)))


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
    """The index's columns and then the table's own, as the library takes them, and how to read them."""
    frame = as_frame(table)
    is_complex = has_complex(frame)
    columns = index_columns(frame.index, nodes)
    labels = len(columns)
    for place, heading in enumerate(headings_of(frame.columns, nodes)):
        own = frame.iloc[:, place]
        if is_complex and own.dtype.kind in "fc":
            # The library places real numbers, so it gets each cell's number, made to look measured.
            numbers = np.arange(len(own)) * frame.shape[1] + place + 0.5
            columns.append((heading, np.where(own.isna(), np.nan, numbers)))
        else:
            columns.append(column_of(heading, own))
    has_rows = len(frame) == len(nodes) and frame.index.dtype.kind not in "mM"
    if has_rows and is_default(frame.columns):
        # Columns that are only counted are neither vertices nor ids.
        columns[labels:] = [(f"value{own[0]}", *own[1:]) for own in columns[labels:]]  # type: ignore[misc]
        reading = replace(
            reading, vertices_in="rows", signal_columns=[own[0] for own in columns[labels:]]
        )
    elif table.ndim == 1:
        reading = replace(reading, vertices_in="rows", signal_columns=["value"])
    return columns, reading


def join(table: Any, nodes: Nodes, reading: Reading, given: Any) -> Joined:
    """Places a pandas `table`, which is `given` itself or was made from it."""
    frame = as_frame(table)
    columns, reading = sheet_of(table, nodes, reading)
    joined, (rows, used) = advised(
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
    labels = len(columns) - frame.shape[1]
    source = Source.of(given, table, rows, [(place - labels, offset) for place, offset in used])
    is_one_column = table.ndim == 2 and array.ndim == 1
    return Joined(array[:, None] if is_one_column else array, joined[4], source)


def unknown_ids(values: Any, nodes: Nodes) -> list[str]:
    """The ids that a pandas or xarray object has, and `nodes` lack."""
    table = from_xarray(values, nodes) if is_xarray(values) else values
    columns, reading = sheet_of(table, nodes, Reading(allows_gaps=True))
    return advised(lambda: _native.unknown_ids(columns, to_ids(nodes), reading), ADVICE)


def table_points(table: Any, reading: Reading) -> tuple[Any, bool, Nodes]:
    """The coordinates, whether they are longitudes and latitudes, and the points' names."""
    if hasattr(getattr(table, "geometry", None), "geom_type"):
        table, reading = with_geometry(table, reading)
    if table.ndim == 1 or not all(isinstance(heading, str) for heading in table.columns):
        return table, reading.great_circle, list(table.index)
    index = table.index
    # Bare numbers in an index may be left over from sorting or filtering.
    is_named = index.is_unique and (index.name is not None or index.dtype.kind not in "iuf")
    if is_named and reading.id_column is None:
        reading = replace(reading, id_column="none")
    columns = [column_of(name, table.iloc[:, place]) for place, name in enumerate(table.columns)]
    advice = ". In Python, these are arguments of from_points"
    coordinates, is_on_sphere, ids = advised(lambda: _native.take_points(columns, reading), advice)
    nodes = from_ids(ids) if isinstance(ids, list) else list(index)
    return coordinates.reshape(len(table), -1), is_on_sphere, nodes


def with_geometry(table: Any, reading: Reading) -> tuple[Any, Reading]:
    """A plain table in which the points of GeoPandas' geometry are the coordinates."""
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

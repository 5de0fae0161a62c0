"""Reading the command's files. Messages name its flags, which are the arguments here."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

import numpy as np

from . import _native
from ._arguments import Path, Reading, check_type, from_ids, listed, noticed, to_ids
from ._arrays import Array
from ._bands import Bands
from ._chain import Chain
from ._graph import Graph, Weights
from ._transform import Transform

Column: TypeAlias = str | int
Decimal: TypeAlias = Literal["point", "comma"]

HEADERS: dict[object, bool | None] = {
    None: None,
    True: True,
    False: False,
    "yes": True,
    "no": False,
}


def texts(values: Column | float | Iterable[Column | float] | None) -> list[str]:
    return [str(value) for value in listed(values)]


def column_names(columns: Iterable[Column] | None) -> list[str]:
    return columns.split(",") if isinstance(columns, str) else texts(columns)


def to_array(table: "_native._Table") -> Array:
    values, columns, is_complex, _ = table
    array = values.view(np.complex128) if is_complex else values
    return array if columns is None else array.reshape(-1, columns)


def read_graph(
    path: Path,
    *,
    weights: Weights | None = None,
    graph_format: Literal["mtx", "metis", "edges", "matrix"] | None = None,
    columns: Iterable[Column] | None = None,
    header: bool | Literal["yes", "no"] | None = None,
    delimiter: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
) -> Graph:
    """Reads an edge list, Matrix Market, GraphML, GML, METIS, DIMACS, MATLAB, SciPy or NumPy file.

    The file's ids are the graph's `nodes`. `columns` are an edge list's source, target and
    weight, by heading or by number from 1. What is not given is detected.
    """
    if header not in HEADERS:
        raise ValueError(f"header must be True, False, 'yes' or 'no', not {header!r}")
    names = column_names(columns)
    reading = Reading(weights, graph_format, names, HEADERS[header], delimiter, decimal, encoding)
    core, ids = noticed(_native.read_graph(path, reading))
    return Graph._wrap(core, from_ids(ids))


def read_signal(
    path: Path,
    graph: Graph,
    *,
    id_column: Column | None = None,
    signal_columns: Iterable[Column] | None = None,
    vertices_in: Literal["rows", "columns"] | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    time: bool = False,
    decimal: Decimal | None = None,
    encoding: str | None = None,
) -> Array:
    """Reads a table or an array into the order of `graph.nodes`, by its ids. Gaps become NaN.

    With `time`, a column without any value is kept, as a time step.
    """
    check_type("graph", graph, Graph)
    reading = Reading(
        id_column=None if id_column is None else str(id_column),
        signal_columns=column_names(signal_columns),
        vertices_in=vertices_in,
        missing=texts(missing),
        time=bool(time),
        decimal=decimal,
        encoding=encoding,
    )
    return to_array(noticed(_native.read_signal(path, graph._core, to_ids(graph._nodes), reading)))


def read_chain(
    path: Path, graph: Graph, *, id_column: Column | None = None, encoding: str | None = None
) -> Chain:
    """Reads a chain of `graph` that `Chain.save` or `fgt chain` wrote."""
    check_type("graph", graph, Graph)
    reading = Reading(id_column=None if id_column is None else str(id_column), encoding=encoding)
    core = noticed(_native.read_chain(path, graph._core, to_ids(graph._nodes), reading))
    return Chain._wrap(core, graph)


def load(path: Path) -> tuple[Transform, Bands]:
    """Reads a decomposition that `Bands.save` or `fgt decompose` wrote. It needs no other file."""
    core, table, ids = _native.load_bands(path)
    transform = Transform._wrap(core, from_ids(ids))
    return transform, Bands(transform, to_array(table), table[3])

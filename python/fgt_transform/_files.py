"""Reading the command's files. Messages name its flags, which are the arguments here."""

from collections.abc import Iterable
from typing import Literal, TypeAlias, overload

from . import _native
from ._arguments import (
    Column,
    Path,
    Reading,
    check_type,
    column_names,
    from_ids,
    noticed,
    texts,
    to_ids,
    warn,
)
from ._arrays import Array, to_array
from ._bands import Bands
from ._chain import Chain
from ._graph import Graph, Weights
from ._transform import Transform

Decimal: TypeAlias = Literal["point", "comma"]

HEADERS: dict[object, bool | None] = {
    None: None,
    True: True,
    False: False,
    "yes": True,
    "no": False,
}


def answer(name: str, value: object) -> bool | None:
    if value not in HEADERS:
        raise ValueError(f"{name} must be True, False, 'yes' or 'no', not {value!r}")
    return HEADERS[value]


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
    has_header = answer("header", header)
    names = column_names(columns)
    reading = Reading(weights, graph_format, names, has_header, delimiter, decimal, encoding)
    core, ids, coordinates = noticed(_native.read_graph(path, reading))
    graph = Graph._wrap(core, from_ids(ids))
    graph._coordinates = None if coordinates is None else coordinates.reshape(-1, 2)
    return graph


@overload
def read_signal(
    path: Path,
    graph: Graph,
    *,
    id_column: Column | None = ...,
    signal_columns: Iterable[Column] | None = ...,
    vertices_in: Literal["rows", "columns"] | None = ...,
    missing: str | float | Iterable[str | float] | None = ...,
    time: bool = ...,
    decimal: Decimal | None = ...,
    encoding: str | None = ...,
    signal_header: bool | Literal["yes", "no"] | None = ...,
    time_column: Column | Iterable[Column] | None = ...,
    time_format: str | None = ...,
    isolated: Literal["refuse"] = ...,
) -> Array: ...


@overload
def read_signal(
    path: Path,
    graph: Graph,
    *,
    id_column: Column | None = ...,
    signal_columns: Iterable[Column] | None = ...,
    vertices_in: Literal["rows", "columns"] | None = ...,
    missing: str | float | Iterable[str | float] | None = ...,
    time: bool = ...,
    decimal: Decimal | None = ...,
    encoding: str | None = ...,
    signal_header: bool | Literal["yes", "no"] | None = ...,
    time_column: Column | Iterable[Column] | None = ...,
    time_format: str | None = ...,
    isolated: Literal["add"],
) -> tuple[Graph, Array]: ...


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
    signal_header: bool | Literal["yes", "no"] | None = None,
    time_column: Column | Iterable[Column] | None = None,
    time_format: str | None = None,
    isolated: Literal["refuse", "add"] = "refuse",
) -> Array | tuple[Graph, Array]:
    """Reads a table or an array into the order of `graph.nodes`, by its ids. Gaps become NaN.

    With `time`, the columns are equal steps, as `fill` and `denoise` need them: the table's times
    are sorted, and an absent step is a column of gaps. `time_column` names the columns that make
    up the time, and `time_format` their pattern, as for `strftime`. With `isolated="add"`, ids that the graph lacks
    become vertices without edges, and the result is the larger graph and then the signal.
    """
    check_type("graph", graph, Graph)
    if isolated not in ("refuse", "add"):
        raise ValueError(f"isolated must be 'refuse' or 'add', not {isolated!r}")
    reading = Reading(
        id_column=None if id_column is None else str(id_column),
        signal_columns=column_names(signal_columns),
        vertices_in=vertices_in,
        missing=texts(missing),
        time=bool(time),
        decimal=decimal,
        encoding=encoding,
        allows_gaps=True,
        signal_header=answer("signal_header", signal_header),
        time_column=column_names(time_column),
        time_format=time_format,
    )
    may_grow = isolated == "add"
    read = _native.read_signal(path, graph._core, to_ids(graph._nodes), reading, may_grow)
    table, core, ids = noticed(read)
    if table[4] is not None and table[4] != sorted(table[4]):
        warn("the steps were put in the order of their times, which is not the file's")
    return (graph._grown(core, ids), to_array(table)) if may_grow else to_array(table)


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

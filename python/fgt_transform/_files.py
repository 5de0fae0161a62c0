"""Reading the files that the command reads and writes.

Messages name the command's flags. Each has an argument of the same name here, so ``--id-column``
stands for ``id_column``.
"""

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
from ._faces import Faces
from ._graph import Graph, Weights
from ._transform import Transform

Decimal: TypeAlias = Literal["point", "comma"]

YES_OR_NO: dict[object, bool | None] = {
    None: None,
    True: True,
    False: False,
    "yes": True,
    "no": False,
}


def yes_or_no(name: str, value: object) -> bool | None:
    """Convert a yes-or-no option to a bool, or to None if the reader is to detect it."""
    if value not in YES_OR_NO:
        raise ValueError(f"{name} must be True, False, 'yes' or 'no', not {value!r}")
    return YES_OR_NO[value]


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
    r"""Read a graph from a file.

    The file may be an edge list, a dense table of weights, or a Matrix Market, GraphML, GML, METIS,
    DIMACS, MATLAB, SciPy or NumPy file, and may be gzipped. Every option but `weights` is detected
    by default. Where the file is ambiguous, the error names the option that decides it.

    Parameters
    ----------
    path : str or os.PathLike
        The file. ``"FILE.mat:NAME"`` picks one variable of a MATLAB file.
    weights : {"abs", "unit", "inverse", "gaussian"}, optional
        How to change the weights, as for `Graph`. By default they are kept.
    graph_format : {"mtx", "metis", "edges", "matrix"}, optional
        The format of a text file: Matrix Market, METIS, an edge list or a dense table.
    columns : iterable of str or int, optional
        An edge list's columns of sources, targets and, if it has any, weights. Each is a heading or
        a number counted from 1.
    header : bool or {"yes", "no"}, optional
        Whether the first row holds headings.
    delimiter : str, optional
        What separates the cells: one character, ``"tab"``, or ``"space"`` for any white space.
    decimal : {"point", "comma"}, optional
        The decimal mark. The other mark may then group thousands.
    encoding : str, optional
        The encoding of text that is neither UTF-8 nor has a byte-order mark, such as
        ``"windows-1250"``.

    Returns
    -------
    Graph
        The graph. Its ``nodes`` are the file's ids, as integers if all are plain whole numbers, and
        it has ``coordinates`` if the file does.

    Raises
    ------
    OSError
        If the file cannot be read.
    ValueError
        If the file is malformed or ambiguous, if it has weights that `Graph` refuses, or if an
        option has an unknown value.

    Warns
    -----
    UserWarning
        If the reader merges, skips or assumes something.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "roads.csv")
    ...     _ = file.write_text("source,target\nAyr,Perth\nPerth,Wick\n")
    ...     graph = read_graph(file)
    >>> graph.nodes, graph.edge_count
    (['Ayr', 'Perth', 'Wick'], 2)
    """
    has_header = yes_or_no("header", header)
    names = column_names(columns)
    reading = Reading(weights, graph_format, names, has_header, delimiter, decimal, encoding)
    core, ids, coordinates, mesh = noticed(_native.read_graph(path, reading))
    graph = Graph._wrap(core, from_ids(ids))
    graph._coordinates = (
        None if coordinates is None else coordinates.reshape(graph.vertex_count, -1)
    )
    graph._faces = None if mesh is None else Faces(*mesh.faces())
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
    r"""Read a signal from a file, and match its ids with the graph's nodes.

    A table may have a row for each vertex, a column for each vertex, or a row for each vertex and
    time. A file without ids must list the vertices in order. The options that describe the file are
    detected by default, and what was read is logged to the logger ``fgt_transform``.

    Parameters
    ----------
    path : str or os.PathLike
        A table as text, a ``.npy`` file, a Matrix Market array, or ``"FILE.mat:NAME"``.
    graph : Graph
        The graph that the signal is on.
    id_column : str or int, optional
        The column of ids, as a heading or a number counted from 1. ``"none"`` says that the rows
        are the vertices in order.
    signal_columns : iterable of str or int, optional
        The columns that are the channels, as headings or numbers counted from 1.
    vertices_in : {"rows", "columns"}, optional
        Whether the file has a row or a column for each vertex.
    missing : str, float or iterable of them, optional
        What marks a gap, beside NaN, NA, an empty cell and an absent row.
    time : bool, default False
        Whether the channels are time steps. They are then sorted and equally spaced, as `fill` and
        `denoise` need them, and a step that the file lacks becomes a column of gaps.
    decimal : {"point", "comma"}, optional
        The decimal mark, as for `read_graph`.
    encoding : str, optional
        The text's encoding, as for `read_graph`.
    signal_header : bool or {"yes", "no"}, optional
        Whether the first row holds headings.
    time_column : str, int or iterable of them, optional
        The column of times, or the columns that make them up, such as a date and an hour.
    time_format : str, optional
        The times' pattern, as for `time.strftime`.
    isolated : {"refuse", "add"}, default "refuse"
        What to do with ids that the graph lacks: raise an error, or add them to the graph as
        vertices without edges.

    Returns
    -------
    graph : Graph
        Only for ``isolated="add"``: the graph with any added vertices, as from
        `Graph.with_isolated`.
    signal : numpy.ndarray
        The values in double precision, of the shape (N,) or (N, d), with a row for each of the
        graph's nodes. Gaps are NaN.

    Raises
    ------
    OSError
        If the file cannot be read.
    ValueError
        If the file is malformed or ambiguous, if its ids or its size do not fit the graph, or if an
        option has an unknown value.

    Warns
    -----
    UserWarning
        If the reader skips or assumes something, or changes the order of the time steps.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> graph = Graph.from_edges([[0, 1], [1, 2]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "rain.csv")
    ...     _ = file.write_text("vertex,rain\n2,0.5\n0,1.5\n1,NA\n")
    ...     read_signal(file, graph).tolist()
    [1.5, nan, 0.5]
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
        signal_header=yes_or_no("signal_header", signal_header),
        time_column=column_names(time_column),
        time_format=time_format,
    )
    may_grow = isolated == "add"
    read = _native.read_signal(path, graph._core, to_ids(graph._nodes), reading, may_grow)
    table, core, ids = noticed(read)
    given_steps = table[4]
    if given_steps is not None and given_steps != sorted(given_steps):
        warn("the steps were put in the order of their times, which is not the file's")
    return (graph._grown(core, ids), to_array(table)) if may_grow else to_array(table)


def read_chain(
    path: Path,
    graph: Graph,
    *,
    id_column: Column | None = None,
    encoding: str | None = None,
    complete: bool = False,
) -> Chain:
    """Read a chain from a table such as `Chain.save` and ``fgt chain`` write.

    Parameters
    ----------
    path : str or os.PathLike
        A table with a row for each vertex, and a column of cluster labels for each coarse level,
        finer first.
    graph : Graph
        The chain's finest level, whose nodes are matched with the table's ids.
    id_column : str or int, optional
        The column of ids, as for `read_signal`. By default it is detected.
    encoding : str, optional
        The text's encoding, as for `read_graph`.
    complete : bool, default False
        Whether to add the levels that the chain lacks, as `Chain.completed` does.

    Returns
    -------
    Chain
        The chain on `graph`.

    Raises
    ------
    OSError
        If the file cannot be read.
    ValueError
        If the file is malformed or does not fit the graph, or if its levels are not nested.

    Examples
    --------
    >>> import tempfile
    >>> graph = Graph.from_edges([[0, 1, 2], [1, 2, 3]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     Chain(graph, sizes=[2]).save(f"{folder}/chain.csv")
    ...     read_chain(f"{folder}/chain.csv", graph)
    <Chain: sizes [4, 2]>
    """
    check_type("graph", graph, Graph)
    reading = Reading(id_column=None if id_column is None else str(id_column), encoding=encoding)
    core = noticed(_native.read_chain(path, graph._core, to_ids(graph._nodes), reading))
    return Chain._wrap(core, graph)._as_asked(complete)


def load(path: Path) -> tuple[Transform, Bands]:
    """Read a decomposition that `Bands.save` or ``fgt decompose`` wrote.

    Parameters
    ----------
    path : str or os.PathLike
        The ``.npz`` file. It holds the whole transform, so no graph or chain is needed.

    Returns
    -------
    transform : Transform
        The transform that made the bands.
    bands : Bands
        The coefficients, in double precision.

    Raises
    ------
    OSError
        If the file cannot be read.
    ValueError
        If the file is not a decomposition, is damaged, or has a newer format than this release
        reads.

    Examples
    --------
    >>> import tempfile
    >>> chain = Chain(Graph.from_edges([[0, 1, 2], [1, 2, 3]]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     Transform(chain, bank="sharp").decompose([1, 3, 6, 8]).save(f"{folder}/bands.npz")
    ...     transform, bands = load(f"{folder}/bands.npz")
    >>> transform.reconstruct(bands).round(9).tolist()
    [1.0, 3.0, 6.0, 8.0]
    """
    core, table, ids = _native.load_bands(path)
    transform = Transform._wrap(core, from_ids(ids))
    channel_names = table[3]
    return transform, Bands(transform, to_array(table), channel_names)

"""Converting other libraries' graphs and matrices to native graphs.

Those libraries are optional, so none is imported here. Their objects are recognised by their
attributes, or through a module that the user has already imported.
"""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._arguments import Nodes, Reading, Shuffled, noticed, warn
from ._arrays import Array, packed, reals, whole_numbers
from ._tables import is_table


class Converted(NamedTuple):
    """A native graph, with the names and the coordinates that its source had."""

    core: _native.Graph
    nodes: Nodes | None = None
    coordinates: Array | None = None


def convert(source: Any, attribute: str, reading: Reading) -> Converted:
    """Convert anything that `Graph` takes, by the function that suits its type."""
    igraph = sys.modules.get("igraph")
    if igraph is not None and isinstance(source, igraph.Graph):
        return from_igraph(source, attribute, reading)
    if is_table(source) and source.ndim == 2:
        nodes = table_nodes(source)
        return Converted(from_matrix(source, reading), nodes)
    if hasattr(source, "is_multigraph"):
        return from_networkx(source, attribute, reading)
    is_pygsp = hasattr(source, "W") and hasattr(source, "N")
    if is_pygsp:
        places = as_coordinates(getattr(source, "coords", None), source.N)
        return Converted(from_matrix(source.W, reading), None, places)
    return Converted(from_matrix(source, reading))


def as_coordinates(places: Any, vertices: int) -> Array | None:
    """Return `places` as an array with a row for each vertex, or None unless all are finite."""
    try:
        array = np.array(places, np.float64).reshape(vertices, -1)
    except (TypeError, ValueError):
        return None
    return array if array.size and np.isfinite(array).all() else None


def table_nodes(table: Any) -> Nodes:
    """Return the index of a DataFrame of weights, unless its columns have another order."""
    rows, columns = ([str(name) for name in names] for names in (table.index, table.columns))
    if rows != columns and set(rows) == set(columns):
        raise ValueError("the table's rows and columns list the nodes in different orders")
    return list(table.index)


def from_networkx(graph: Any, attribute: str, reading: Reading) -> Converted:
    numbers = {node: number for number, node in enumerate(graph)}
    edges = list(graph.edges(data=attribute))
    ends = [(numbers[source], numbers[target]) for source, target, _ in edges]
    core = from_attributes(len(numbers), ends, [edge[2] for edge in edges], attribute, reading)
    places = [own.get("pos", (own.get("x"), own.get("y"))) for _, own in graph.nodes(data=True)]
    is_shuffled = set(numbers) == set(range(len(numbers))) and list(numbers) != sorted(numbers)
    nodes = Shuffled(numbers) if is_shuffled else list(numbers)
    return Converted(core, nodes, as_coordinates(places, len(numbers)))


def from_igraph(graph: Any, attribute: str, reading: Reading) -> Converted:
    has_weights = attribute in graph.es.attributes()
    weights = graph.es[attribute] if has_weights else [None] * graph.ecount()
    core = from_attributes(graph.vcount(), graph.get_edgelist(), weights, attribute, reading)
    known = graph.vs.attributes()
    # igraph lets names repeat or be missing, and such names identify nothing.
    names = graph.vs["name"] if "name" in known else [None]
    has_names = None not in names and len(set(names)) == len(names)
    places = list(zip(graph.vs["x"], graph.vs["y"])) if {"x", "y"} <= set(known) else None
    return Converted(core, names if has_names else None, as_coordinates(places, graph.vcount()))


def from_attributes(
    vertices: int,
    ends: Sequence[tuple[int, int]],
    weights: Sequence[Any],
    attribute: str,
    reading: Reading,
) -> _native.Graph:
    """Make a graph from its edges, whose `weights` are None where an edge lacks the `attribute`."""
    lacking = sum(weight is None for weight in weights)
    message = f"{lacking} of the {len(ends)} edges lack the attribute {attribute!r}"
    is_misnamed = lacking == len(ends) and attribute != "weight"
    if lacking and (is_misnamed or reading.weights in ("inverse", "gaussian")):
        raise ValueError(message)
    if 0 < lacking < len(ends):
        warn(f"{message}, and get the weight 1")
    values = reals("the weights", [1.0 if weight is None else weight for weight in weights])
    sources, targets = packed(np.array(ends, np.int64).reshape(-1, 2).T)
    return noticed(_native.Graph.from_edges(sources, targets, values, vertices, reading))


def from_matrix(matrix: Any, reading: Reading) -> _native.Graph:
    """Make a graph from a dense or a SciPy sparse matrix of weights."""
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix if is_sparse else reals("adjacency", matrix)
    if matrix.ndim != 2:
        raise ValueError(f"adjacency must be a square matrix, not of the shape {matrix.shape}")
    if not is_sparse:
        return noticed(_native.Graph.from_dense(matrix.shape, matrix.ravel(), reading))
    if matrix.format == "bsr":
        # The zeros that pad its blocks must not be taken for distances of zero.
        matrix = matrix.tocsr(copy=True)
        matrix.eliminate_zeros()
    is_csr = matrix.format == "csr"
    matrix = matrix if is_csr else matrix.tocoo()
    indices = (matrix.indptr, matrix.indices) if is_csr else (matrix.row, matrix.col)
    outer, inner = (
        packed(part) if part.dtype == np.int32 else whole_numbers("the indices", part)
        for part in indices
    )
    build = _native.Graph.from_csr if is_csr else _native.Graph.from_coo
    return noticed(build(matrix.shape, outer, inner, reals("adjacency", matrix.data), reading))

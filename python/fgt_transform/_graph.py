"""Graphs from other libraries' objects."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    Column,
    Nodes,
    Path,
    Reading,
    column_names,
    noticed,
    optional_whole,
    to_ids,
    warn,
    whole,
)
from ._arrays import packed, reals, whole_numbers
from ._tables import is_table, is_xarray, table_points

Weights: TypeAlias = Literal["abs", "unit", "inverse", "gaussian"]
if TYPE_CHECKING:
    Adjacency: TypeAlias = scipy.sparse.csr_array[np.float64]
else:
    Adjacency = scipy.sparse.csr_array


class Graph:
    """An undirected graph with positive weights. It is immutable.

    `adjacency` is a SciPy sparse matrix, a square array, or a NetworkX or PyGSP graph. The two
    directions of an edge merge to the larger weight, with a warning. `weights` takes the weights'
    absolute values, sets them to 1, or takes them as distances d and uses 1/d or a Gaussian of d.
    `attribute` names a NetworkX graph's weights; an edge without it has the weight 1.

    >>> Graph([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    <Graph: 3 vertices, 2 edges>
    """

    _core: _native.Graph
    _nodes: Nodes

    def __init__(
        self, adjacency: Any, *, weights: Weights | None = None, attribute: str = "weight"
    ) -> None:
        reading = Reading(weights=weights)
        nodes = None
        if isinstance(adjacency, Graph):
            nodes = adjacency.nodes
            adjacency = adjacency.adjacency
        elif is_table(adjacency) and adjacency.ndim == 2:
            nodes = table_nodes(adjacency)
        elif hasattr(adjacency, "W") and hasattr(adjacency, "N"):
            adjacency = adjacency.W
        if hasattr(adjacency, "is_multigraph"):
            nodes = list(adjacency)
            self._core = from_networkx(adjacency, attribute, reading)
        else:
            self._core = from_matrix(adjacency, reading)
        self._nodes = range(self.vertex_count) if nodes is None else nodes

    @classmethod
    def _wrap(cls, core: _native.Graph, nodes: Nodes | None = None) -> "Graph":
        graph = cls.__new__(cls)
        graph._core = core
        graph._nodes = range(core.vertex_count()) if nodes is None else nodes
        return graph

    @classmethod
    def from_edges(
        cls, edge_index: ArrayLike, weights: ArrayLike | None = None, vertices: int | None = None
    ) -> "Graph":
        """A graph from 2 × E vertex numbers, with each edge once or once in each direction.

        Without `vertices`, the largest number is the last vertex.

        >>> Graph.from_edges([[0, 1, 2], [1, 2, 0]], vertices=4)
        <Graph: 4 vertices, 3 edges>
        """
        ends = whole_numbers("edge_index", edge_index)
        if ends.ndim != 2 or len(ends) != 2:
            raise ValueError(f"edge_index must have the shape (2, E), not {ends.shape}")
        values = None if weights is None else reals("weights", weights).ravel()
        count = optional_whole("vertices", vertices)
        made = _native.Graph.from_edges(ends[0], ends[1], values, count, Reading())
        return cls._wrap(noticed(made))

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        neighbours: int = _native.DEFAULT_NEIGHBOURS,
        *,
        great_circle: bool | None = None,
        coord_columns: Iterable[Column] | None = None,
        id_column: Column | None = None,
    ) -> "Graph":
        """Joins each row of `points` to its nearest neighbours, with Gaussian weights.

        With `great_circle`, a row is a longitude and then a latitude, in degrees. A pandas table's
        coordinates and ids are found as in `fgt knn`, unless `coord_columns` and `id_column` name
        them. An index of names gives the ids, and a GeoDataFrame's geometry the coordinates.

        >>> Graph.from_points([[0, 0], [0, 1], [0, 3]], neighbours=1)
        <Graph: 3 vertices, 2 edges>
        """
        nodes = None
        table: Any = points
        table = table.to_pandas() if is_xarray(table) else table
        if is_table(table):
            reading = Reading(
                id_column=None if id_column is None else str(id_column),
                coord_columns=column_names(coord_columns),
                great_circle=bool(great_circle),
            )
            points, is_on_sphere, nodes = table_points(table, reading)
            great_circle = is_on_sphere if great_circle is None else great_circle
        elif coord_columns is not None or id_column is not None:
            raise TypeError("coord_columns and id_column need a pandas table")
        array = reals("points", points)
        if array.ndim not in (1, 2) or (great_circle and array.shape[1:] != (2,)):
            shape = "(N, 2)" if great_circle else "(N, d)"
            raise ValueError(f"points must have the shape {shape}, not {array.shape}")
        dimensions = array.shape[1] if array.ndim == 2 else 1
        count = whole("neighbours", neighbours, 1)
        core = _native.Graph.from_points(array.ravel(), dimensions, bool(great_circle), count)
        return cls._wrap(core, nodes)

    @property
    def vertex_count(self) -> int:
        """The number of vertices, N."""
        return self._core.vertex_count()

    @property
    def edge_count(self) -> int:
        """The number of edges between distinct vertices."""
        return self._core.edge_count()

    @property
    def nodes(self) -> Nodes:
        """The vertices' names, in the order of a signal's rows."""
        return self._nodes[:]

    @property
    def adjacency(self) -> Adjacency:
        """A copy of the symmetric weight matrix."""
        offsets, columns, weights = self._core.csr()
        # scikit-learn takes only 32-bit indices.
        index: Any = np.int32 if len(weights) < 2**31 else np.int64
        parts = (weights, columns.astype(index), offsets.astype(index))
        return scipy.sparse.csr_array(parts, shape=(self.vertex_count, self.vertex_count))

    def save(self, path: Path) -> None:
        """Writes `.mtx`, SciPy's `.npz`, or an edge list that keeps the names (`.csv`, `.tsv`)."""
        if notice := _native.save_graph(path, self._core, to_ids(self._nodes)):
            warn(notice)

    def __getstate__(self) -> tuple[Adjacency, Nodes]:
        return self.adjacency, self._nodes

    def __setstate__(self, state: tuple[Adjacency, Nodes]) -> None:
        adjacency, self._nodes = state
        self._core = from_matrix(adjacency, Reading())

    def __repr__(self) -> str:
        return f"<Graph: {self.vertex_count} vertices, {self.edge_count} edges>"


def as_graph(graph: Any) -> Graph:
    return graph if isinstance(graph, Graph) else Graph(graph)


def table_nodes(table: Any) -> Nodes:
    rows, columns = ([str(name) for name in names] for names in (table.index, table.columns))
    if rows != columns and set(rows) == set(columns):
        raise ValueError("the table's rows and columns list the nodes in different orders")
    return list(table.index)


def from_networkx(graph: Any, attribute: str, reading: Reading) -> _native.Graph:
    numbers = {node: number for number, node in enumerate(graph)}
    edges = list(graph.edges(data=attribute))
    sources, targets = (
        np.array([numbers[edge[end]] for edge in edges], np.int64) for end in (0, 1)
    )
    lacking = sum(edge[2] is None for edge in edges)
    message = f"{lacking} of the {len(edges)} edges lack the attribute {attribute!r}"
    is_misnamed = lacking == len(edges) and attribute != "weight"
    if lacking and (is_misnamed or reading.weights in ("inverse", "gaussian")):
        raise ValueError(message)
    if 0 < lacking < len(edges):
        warn(f"{message}, and get the weight 1")
    weights = reals("the weights", [1.0 if edge[2] is None else edge[2] for edge in edges])
    return noticed(_native.Graph.from_edges(sources, targets, weights, len(numbers), reading))


def from_matrix(matrix: Any, reading: Reading) -> _native.Graph:
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix if is_sparse else reals("adjacency", matrix)
    if matrix.ndim != 2:
        raise ValueError(f"adjacency must be a square matrix, not of the shape {matrix.shape}")
    if not is_sparse:
        return noticed(_native.Graph.from_dense(matrix.shape, matrix.ravel(), reading))
    if matrix.format == "bsr":
        # The zeros that pad its blocks are no distances.
        matrix = matrix.tocsr(copy=True)
        matrix.eliminate_zeros()
    is_csr = matrix.format == "csr"
    matrix = matrix if is_csr else matrix.tocoo()
    indices = (matrix.indptr, matrix.indices) if is_csr else (matrix.row, matrix.col)
    outer, inner = (
        packed(part) if part.dtype == np.int32 else whole_numbers("the indices", part)
        for part in indices
    )
    convert = _native.Graph.from_csr if is_csr else _native.Graph.from_coo
    return noticed(convert(matrix.shape, outer, inner, reals("adjacency", matrix.data), reading))

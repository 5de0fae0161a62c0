"""Graphs from other libraries' objects."""

import numbers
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
    from_ids,
    listed,
    noticed,
    optional_whole,
    to_ids,
    warn,
    whole,
)
from ._arrays import Array, reals, whole_numbers
from ._foreign import convert, from_matrix
from ._tables import is_table, is_xarray, table_points, unknown_ids

Weights: TypeAlias = Literal["abs", "unit", "inverse", "gaussian"]
if TYPE_CHECKING:
    Adjacency: TypeAlias = scipy.sparse.csr_array[np.float64]
else:
    Adjacency = scipy.sparse.csr_array


class Graph:
    """An undirected graph with positive weights. It is immutable.

    `adjacency` is a SciPy sparse matrix, a square array, or a NetworkX, igraph or PyGSP graph. The two
    directions of an edge merge to the larger weight, with a warning. `weights` takes the weights'
    absolute values, sets them to 1, or takes them as distances d and uses 1/d or a Gaussian of d.
    `attribute` names a NetworkX or igraph graph's weights; an edge without it has the weight 1.

    >>> Graph([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    <Graph: 3 vertices, 2 edges>
    """

    _core: _native.Graph
    _nodes: Nodes
    _coordinates: Array | None = None
    _is_on_sphere = False

    def __init__(
        self, adjacency: Any, *, weights: Weights | None = None, attribute: str = "weight"
    ) -> None:
        is_ours = isinstance(adjacency, Graph)
        source = adjacency.adjacency if is_ours else adjacency
        self._core, nodes, self._coordinates = convert(source, attribute, Reading(weights=weights))
        self._nodes = range(self.vertex_count) if nodes is None else nodes
        if is_ours:
            self._nodes, self._coordinates = adjacency._nodes, adjacency._coordinates
            self._is_on_sphere = adjacency._is_on_sphere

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
        graph = cls._wrap(core, nodes)
        graph._coordinates = array.reshape(len(array), -1).copy()
        graph._is_on_sphere = bool(great_circle)
        return graph

    def with_isolated(self, ids: Any) -> "Graph":
        """Add the vertices that a signal has and this graph lacks, without edges.

        An edge list cannot name a vertex without edges, so a signal may have more ids than its
        graph. This does what ``--isolated add`` does for the command.

        Parameters
        ----------
        ids : table or iterable
            A signal as a pandas or xarray object, or just the ids.

        Returns
        -------
        Graph
            The larger graph, or this one if it lacks none of the ids. Vertices that were in the
            order of their numbers stay so, and other new ones come last. A larger graph has no
            coordinates, since its new vertices have none.

        Raises
        ------
        ValueError
            If the table's ids cannot be told from its values.

        Examples
        --------
        >>> Graph.from_edges([[0], [1]]).with_isolated([1, 5]).nodes
        [0, 1, 5]
        """
        has_labels = is_table(ids) or is_xarray(ids)
        given = unknown_ids(ids, self._nodes) if has_labels else listed(ids)
        names = list(dict.fromkeys(map(str, given)))
        return self._grown(*_native.add_isolated(self._core, to_ids(self._nodes), names))

    def _grown(self, core: _native.Graph, ids: "_native._Ids") -> "Graph":
        """The graph with the added vertices. Its old nodes stay the objects that they were."""
        if core.vertex_count() == self.vertex_count:
            return self
        old = {str(node): node for node in self._nodes}
        has_numbers = isinstance(self._nodes[0], numbers.Integral)
        nodes = (node if has_numbers else str(node) for node in from_ids(ids))
        return Graph._wrap(core, [old.get(str(node), node) for node in nodes])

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
    def coordinates(self) -> Array | None:
        """A copy of the vertices' places, as an N × d array, or None if the graph has none.

        They are the graph's points, or come from its file, or from another library's graph:
        PyGSP's ``coords``, or the vertex attributes ``pos`` or ``x`` and ``y``. Points on the globe
        are longitudes and latitudes, but a file's are projected to the plane.
        """
        return None if self._coordinates is None else self._coordinates.copy()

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

    def __getstate__(self) -> tuple[Any, ...]:
        return self.adjacency, self._nodes, self._coordinates, self._is_on_sphere

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # Older pickles have no coordinates.
        adjacency, self._nodes, *places = state
        self._coordinates, self._is_on_sphere = places or (None, False)
        self._core = from_matrix(adjacency, Reading())

    def __repr__(self) -> str:
        return f"<Graph: {self.vertex_count} vertices, {self.edge_count} edges>"


def as_graph(graph: Any) -> Graph:
    return graph if isinstance(graph, Graph) else Graph(graph)

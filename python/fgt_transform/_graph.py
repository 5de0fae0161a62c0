"""Graphs, made from matrices, edges, points or other libraries' graphs."""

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
from ._faces import Faces
from ._foreign import convert, from_matrix
from ._tables import as_points, as_table, in_vertex_order, is_table, table_points, unknown_ids

Weights: TypeAlias = Literal["abs", "unit", "inverse", "gaussian"]
if TYPE_CHECKING:
    Adjacency: TypeAlias = scipy.sparse.csr_array[np.float64]
else:
    Adjacency = scipy.sparse.csr_array


class Graph:
    """An undirected graph with positive weights. It is immutable.

    A larger weight means that two vertices are closer, and a weight of zero is no edge. Where the
    two directions of an edge differ, the larger weight is kept, or the shorter distance.

    Parameters
    ----------
    adjacency : sparse matrix, array_like, pandas.DataFrame or graph
        A square matrix of weights, or a NetworkX, igraph or PyGSP graph, or another `Graph`. A
        DataFrame's index, NetworkX's nodes and igraph's distinct names become `nodes`. Other
        vertices are numbered from 0.
    weights : {"abs", "unit", "inverse", "gaussian"}, optional
        How to change the weights. ``"abs"`` takes their absolute values, and ``"unit"`` sets them
        to 1. The other two take them as distances d: ``"inverse"`` uses 1/d, and ``"gaussian"``
        uses exp(−d²/2s²), where s is the edges' mean distance. By default they are kept.
    attribute : str, default "weight"
        The edge attribute that holds a NetworkX or igraph graph's weights. An edge without it has
        the weight 1.

    Raises
    ------
    ValueError
        If the matrix is not square or has no rows; if a weight is not finite, or is negative and
        `weights` does not allow that; if no edge has an `attribute` other than the default; or if
        an edge lacks its distance.

    Warns
    -----
    UserWarning
        If the matrix is not symmetric, or only some edges have the `attribute`.

    See Also
    --------
    Graph.from_edges : Make a graph from a list of edges.
    Graph.from_points : Join points to their nearest neighbours.
    read_graph : Read a graph from a file.

    Examples
    --------
    >>> Graph([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    <Graph: 3 vertices, 2 edges>
    """

    _core: _native.Graph
    _nodes: Nodes
    _coordinates: Array | None = None
    _is_on_sphere = False
    _faces: Faces | None = None

    def __init__(
        self, adjacency: Any, *, weights: Weights | None = None, attribute: str = "weight"
    ) -> None:
        is_ours = isinstance(adjacency, Graph)
        source = adjacency.adjacency if is_ours else adjacency
        self._core, nodes, self._coordinates = convert(source, attribute, Reading(weights=weights))
        self._nodes = range(self.vertex_count) if nodes is None else nodes
        if is_ours:
            self._nodes, self._coordinates = adjacency._nodes, adjacency._coordinates
            self._is_on_sphere, self._faces = adjacency._is_on_sphere, adjacency._faces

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
        """Make a graph from the two ends of each edge.

        Parameters
        ----------
        edge_index : array_like of int
            The vertices' numbers, counted from 0, of the shape (2, E) as in PyTorch Geometric. Each
            edge is listed once, or once in each direction.
        weights : array_like, optional
            A weight for each of the E edges. By default all are 1.
        vertices : int, optional
            The number of vertices. By default the largest number in `edge_index` is the last
            vertex.

        Returns
        -------
        Graph
            The graph, whose `nodes` are the numbers from 0.

        Raises
        ------
        ValueError
            If an array has the wrong shape, if a vertex's number is out of range, or if a weight is
            negative or not finite.

        Warns
        -----
        UserWarning
            If an edge is repeated in one direction, in which case any given weights are added up;
            or if its two directions have different weights, in which case the larger is kept.

        Examples
        --------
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
        """Make a graph by joining each point to its nearest neighbours.

        An edge of length d has the weight exp(−d²/2s²), where s is the edges' mean length.

        Parameters
        ----------
        points : array_like or table
            A row of coordinates for each point, or one number for each. A table's coordinates and
            ids are found as in ``fgt knn``, by headings such as x and y or longitude and latitude.
            An index of names gives the ids, and a GeoDataFrame's geometry the coordinates.
        neighbours : int, default 8
            The number of nearest points that each point is joined to. A vertex has more edges if
            other points choose it too.
        great_circle : bool, optional
            Whether each point is a longitude and then a latitude, in degrees, so that distances are
            measured on the globe. By default this is detected for a table, and is false for an
            array.
        coord_columns : iterable of str or int, optional
            A table's columns of coordinates, as headings or numbers counted from 1. By default they
            are detected.
        id_column : str or int, optional
            A table's column of ids, as a heading or a number counted from 1. By default it is
            detected.

        Returns
        -------
        Graph
            The graph, with a vertex for each point in order, and the points as its `coordinates`.

        Raises
        ------
        TypeError
            If `coord_columns` or `id_column` is given for an array.
        ValueError
            If the points have the wrong shape or are not finite, if a latitude is out of range, if
            a table's coordinates cannot be found, or if `neighbours` is less than 1.

        Warns
        -----
        UserWarning
            If the graph is not connected, or the choice of a table's columns is in doubt.

        Examples
        --------
        >>> Graph.from_points([[0, 0], [0, 1], [0, 3]], neighbours=1)
        <Graph: 3 vertices, 2 edges>
        """
        nodes = None
        table = as_points(points)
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

    @classmethod
    def from_faces(cls, faces: Any, points: ArrayLike | None = None) -> "Graph":
        """Make the graph of a mesh: its polygons' sides, each with the weight 1/length.

        Vertices at exactly the same place, as along a texture's seams, stay separate, and are
        joined by twice the heaviest other weight.

        Parameters
        ----------
        faces : array_like of int, or list of those
            Each polygon's corners in turn, counted from 0: an array of the shape (F, 3) for
            triangles, or a list of polygons of any sizes.
        points : array_like, optional
            The vertices' places, of the shape (N, 3) or (N, 2). Without them all weights are 1.

        Returns
        -------
        Graph
            The graph, which keeps its `faces` and `coordinates`.

        Raises
        ------
        ValueError
            If a face has fewer than three corners or one that is not among the points, or if the
            points have another shape or are not finite.

        Examples
        --------
        >>> Graph.from_faces([[0, 1, 2], [0, 2, 3]], [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 1]])
        <Graph: 4 vertices, 5 edges>
        """
        places = None if points is None else reals("points", points).copy()
        if places is not None and places.shape[1:] not in ((2,), (3,)):
            raise ValueError(f"points must have the shape (N, 3) or (N, 2), not {places.shape}")
        polygons = Faces.of(faces)
        graph = cls._wrap(polygons.mesh(places).graph())
        graph._coordinates, graph._faces = places, polygons
        return graph

    def subgraph(self, mask: ArrayLike) -> "Graph":
        """Leave out some vertices, such as a masked region of a surface.

        Parameters
        ----------
        mask : array_like of bool, or Series
            True for each vertex that stays. A Series is matched with the nodes by its index.

        Returns
        -------
        Graph
            The graph of those vertices, in their order, with their nodes' names, their coordinates,
            and the faces that are whole. Its signals are ``signal[mask]``.

        Raises
        ------
        ValueError
            If `mask` is not one boolean for each vertex, or keeps none.

        Examples
        --------
        >>> list(Graph.from_edges([[0, 1, 2], [1, 2, 3]]).subgraph([False, True, True, True]).nodes)
        [1, 2, 3]
        """
        kept = np.asarray(in_vertex_order(mask, self._nodes))
        if kept.dtype != bool or kept.shape != (self.vertex_count,) or not kept.any():
            raise ValueError(
                f"mask must be {self.vertex_count} booleans, of which some are True, "
                f"not {kept.dtype} of the shape {kept.shape}"
            )
        vertices = np.flatnonzero(kept)
        core = from_matrix(self.adjacency[vertices][:, vertices], Reading())
        part = Graph._wrap(core, [self._nodes[vertex] for vertex in vertices.tolist()])
        part._coordinates = None if self._coordinates is None else self._coordinates[vertices]
        part._is_on_sphere = self._is_on_sphere
        part._faces = None if self._faces is None else self._faces.within(kept)
        return part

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
        has_labels = is_table(as_table(ids, self._nodes))
        given = unknown_ids(ids, self._nodes) if has_labels else listed(ids)
        names = list(dict.fromkeys(map(str, given)))
        return self._grown(*_native.add_isolated(self._core, to_ids(self._nodes), names))

    def _grown(self, core: _native.Graph, ids: "_native._Ids") -> "Graph":
        """Wrap `core`, which is this graph with any added vertices. Old nodes keep their types."""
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
        """A copy of the vertices' coordinates, with a row for each, or None if there are none.

        They are the graph's points, or come from its file, or from another library's graph:
        PyGSP's ``coords``, or the vertex attributes ``pos`` or ``x`` and ``y``. Points on the globe
        are longitudes and latitudes, but a file's are projected to the plane.
        """
        return None if self._coordinates is None else self._coordinates.copy()

    @property
    def faces(self) -> Array | list[Array] | None:
        """A mesh's polygons: an array with a row for each, or a list if their sizes differ."""
        return None if self._faces is None else self._faces.listed()

    @property
    def adjacency(self) -> Adjacency:
        """A copy of the symmetric N × N matrix of weights, as a `scipy.sparse.csr_array`."""
        offsets, columns, weights = self._core.csr()
        # scikit-learn takes only 32-bit indices.
        index: Any = np.int32 if len(weights) < 2**31 else np.int64
        parts = (weights, columns.astype(index), offsets.astype(index))
        return scipy.sparse.csr_array(parts, shape=(self.vertex_count, self.vertex_count))

    def save(self, path: Path) -> None:
        """Write the graph to a file that `read_graph` and the command read.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write, whose extension chooses the format. An edge list (``.csv``, ``.tsv``,
            ``.txt``, ``.edges``) keeps the nodes' names, but Matrix Market (``.mtx``) and SciPy's
            ``.npz`` do not. No format keeps the coordinates. An existing file is replaced.

        Raises
        ------
        OSError
            If the file cannot be written.
        ValueError
            If the extension is that of another format, or two nodes have the same name as text.

        Warns
        -----
        UserWarning
            If reading the file will not give back the nodes' names, or not in their order.

        Examples
        --------
        >>> import tempfile
        >>> from fgt_transform import read_graph
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Graph.from_edges([[0, 1], [1, 2]]).save(f"{folder}/path.mtx")
        ...     read_graph(f"{folder}/path.mtx")
        <Graph: 3 vertices, 2 edges>
        """
        mesh = None if self._faces is None else self._faces.mesh(self._coordinates)
        if notice := _native.save_graph(path, self._core, to_ids(self._nodes), mesh):
            warn(notice)

    def eigenvalue_bound(self, laplacian: str = "combinatorial") -> float:
        """Give a number that no eigenvalue of the Laplacian exceeds, up to which filters are fitted.

        Parameters
        ----------
        laplacian : {"combinatorial", "normalised"}, default "combinatorial"
            Which Laplacian, as for `Filter`.

        Returns
        -------
        float
            The largest sum of the degrees at an edge's two ends, or 2 for the normalised Laplacian.

        Raises
        ------
        ValueError
            If there is no such Laplacian.

        Examples
        --------
        >>> Graph.from_edges([[0, 1], [1, 2]]).eigenvalue_bound()
        3.0
        """
        return _native.eigenvalue_bound(self._core, laplacian)

    def __getstate__(self) -> tuple[Any, ...]:
        faces = None if self._faces is None else tuple(self._faces)
        return self.adjacency, self._nodes, self._coordinates, self._is_on_sphere, faces

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # Pickles from earlier releases lack the last entries.
        state += (None, False, None)[len(state) - 2 :]
        adjacency, self._nodes, self._coordinates, self._is_on_sphere, faces = state
        self._faces = None if faces is None else Faces(*faces)
        self._core = from_matrix(adjacency, Reading())

    def __repr__(self) -> str:
        return f"<Graph: {self.vertex_count} vertices, {self.edge_count} edges>"


def as_graph(graph: Any) -> Graph:
    """Return `graph` if it is a `Graph`, and else convert it to one."""
    return graph if isinstance(graph, Graph) else Graph(graph)

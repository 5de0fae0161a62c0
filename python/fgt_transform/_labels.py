"""The one reader of cluster labels, in every form that clustering libraries return them."""

from collections.abc import Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import Nodes
from ._arrays import whole_numbers
from ._tables import from_xarray, in_vertex_order, is_default, is_table, is_xarray

Labels: TypeAlias = NDArray[np.int64]

# How Python, NumPy and pandas print their missing values.
MISSING = ("None", "nan", "<NA>", "NaT")
FORMS = (
    "Give an array, a list or a Series with a label for each vertex; a dict from nodes to labels; "
    "a list of sets of nodes; an object with `membership`; or several levels, as a list of those "
    "or as a table. A linkage matrix goes to Chain.from_linkage"
)


def read_levels(given: Any, nodes: Nodes) -> list[Labels]:
    """Read one level or several, and return the labels of `nodes` on each, finer first."""
    levels = [read_level(level, nodes) for level in split_levels(unwrapped(given, nodes), nodes)]
    if len(levels) > 1 and len(np.unique(levels[0])) < len(np.unique(levels[-1])):
        levels.reverse()
    return levels


def unwrapped(given: Any, nodes: Nodes) -> Any:
    """Reduce labels to a list, a mapping, an array or a pandas table."""
    given = getattr(given, "membership", given)
    if is_xarray(given):
        return from_xarray(given, nodes)
    if is_table(given) or isinstance(given, (Mapping, np.ndarray)):
        return given
    if hasattr(given, "__array__") and not hasattr(given, "columns"):
        return np.asarray(given)
    if not is_collection(given) or isinstance(given, AbstractSet) or hasattr(given, "columns"):
        raise TypeError(f"cannot read labels from {type(given).__name__}. {FORMS}")
    return list(given)


def is_collection(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, (str, bytes))


def split_levels(given: Any, nodes: Nodes) -> list[Any]:
    if isinstance(given, list):
        if given and (not is_collection(given[0]) or isinstance(given[0], AbstractSet)):
            return [given]
        # Only the rows of a table are plain lists that are shorter than a level.
        lengths = {len(row) if isinstance(row, (list, tuple)) else None for row in given}
        is_rows = len(given) == len(nodes) and len(lengths) == 1 and lengths - {None, len(nodes)}
        return list(zip(*given)) if is_rows else given
    if isinstance(given, Mapping) or given.ndim != 2:
        return [given]
    if is_table(given):
        for name, column in given.items():
            if is_default(given.index) and column.is_unique and len(column) > 1:
                raise ValueError(
                    f"the column {name!r} differs in every row, so it is no level; "
                    f"if it holds the nodes, give table.set_index({name!r})"
                )
        return [given.iloc[:, place] for place in range(given.shape[1])]
    if len(nodes) not in given.shape:
        raise ValueError(
            f"{len(nodes)} vertices cannot have labels of the shape {given.shape}. {FORMS}"
        )
    return list(given if given.shape[1] == len(nodes) else given.T)


def read_level(given: Any, nodes: Nodes) -> Labels:
    given = unwrapped(given, nodes)
    are_sets = isinstance(given, list) and all(isinstance(item, AbstractSet) for item in given)
    # With a frozen set for each vertex, the sets are themselves the labels.
    if are_sets and not (len(given) == len(nodes) and isinstance(given[0], Hashable)):
        given = cluster_of_each(given)
    if isinstance(given, Mapping):
        given = in_order(given, nodes)
    labels = numbered(in_vertex_order(given, nodes))
    if len(labels) != len(nodes):
        raise ValueError(
            f"got {len(labels)} cluster labels for {len(nodes)} nodes. Every level labels the "
            f"vertices, so write parents as np.asarray(parents)[finer_labels]. {FORMS}"
        )
    return labels


def cluster_of_each(clusters: list[AbstractSet[Hashable]]) -> dict[Hashable, int]:
    numbers: dict[Hashable, int] = {}
    for number, cluster in enumerate(filter(None, clusters)):
        for node in cluster:
            if numbers.setdefault(node, number) != number:
                raise ValueError(
                    f"the node {node!r} is in two clusters, but clusters cannot overlap"
                )
    return numbers


def in_order(labels: Mapping[Hashable, Any], nodes: Nodes) -> list[Any]:
    """List the label of each of `nodes`, which must be exactly the keys."""
    if any(isinstance(label, (set, list)) for label in labels.values()):
        raise TypeError(f"the dict holds collections, not labels. {FORMS}")
    for node in nodes:
        if node not in labels:
            raise ValueError(f"the node {node!r} has no cluster")
    if len(labels) > len(nodes):
        raise ValueError(f"the graph has no node {next(iter(labels.keys() - set(nodes)))!r}")
    return [labels[node] for node in nodes]


def numbered(labels: Any) -> Labels:
    """Convert cluster labels to integers. Names are numbered in the order of their appearance."""
    array = np.asarray(labels, dtype=object if isinstance(labels, (list, tuple)) else None)
    if array.ndim != 1:
        found = f"of the shape {array.shape}" if array.ndim else type(labels).__name__
        raise TypeError(f"labels must be one for each vertex, not {found}. {FORMS}")
    if np.ma.is_masked(labels):
        raise ValueError("a label is missing")
    if array.dtype.kind in "iuf":
        return whole_numbers("labels", array)
    items = array.tolist()
    if any(not isinstance(label, Hashable) for label in items):
        raise TypeError(f"labels must be one for each vertex, not collections. {FORMS}")
    if any(str(label) in MISSING and not isinstance(label, str) for label in items):
        raise ValueError("a label is missing")
    if all(isinstance(label, (int, float, np.number)) for label in items):
        # Adding 0 turns booleans into integers.
        return whole_numbers("labels", np.array(items, ndmin=1) + 0)
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in items], np.int64)

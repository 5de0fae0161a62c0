from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypeVar, final

import numpy as np
from numpy.typing import NDArray

from ._arguments import Notices, Path, Reading
from ._chain import Clustering

__all__ = [
    "DEFAULT_CHAINS",
    "DEFAULT_HIGH_PASSES",
    "DEFAULT_KEEP",
    "DEFAULT_NEIGHBOURS",
    "DEFAULT_SCALES",
    "VERSION",
    "Chain",
    "Graph",
    "Transform",
    "after_fork",
    "apply_each",
    "before_fork",
    "compress",
    "decimated",
    "denoise",
    "fill",
    "join_signal",
    "load_bands",
    "read_chain",
    "read_graph",
    "read_signal",
    "save_bands",
    "save_chain",
    "save_graph",
    "set_threads",
    "take_points",
    "undecimated",
]

_T = TypeVar("_T")
_Noticed: TypeAlias = tuple[_T, Notices]
_Doubles: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.int64] | NDArray[np.int32]
_Options: TypeAlias = Mapping[str, object]
_Ids: TypeAlias = tuple[int, int] | list[str] | tuple[list[str], list[str]]
_Column: TypeAlias = tuple[str, _Doubles] | tuple[str, list[str], bool]
_Table: TypeAlias = tuple[_Doubles, int | None, bool, list[str], list[int] | None]
_Signal: TypeAlias = tuple[_Doubles, int | None, bool, Sequence[str] | None, list[int] | None]
_Operation: TypeAlias = Literal["decompose", "reconstruct", "dft", "adft"]

DEFAULT_CHAINS: int
DEFAULT_HIGH_PASSES: int
DEFAULT_KEEP: float
DEFAULT_NEIGHBOURS: int
DEFAULT_SCALES: int
VERSION: str

@final
class Graph:
    @staticmethod
    def from_csr(
        shape: Sequence[int],
        offsets: _Indices,
        columns: _Indices,
        weights: _Doubles,
        reading: Reading,
    ) -> _Noticed[Graph]: ...
    @staticmethod
    def from_coo(
        shape: Sequence[int], rows: _Indices, columns: _Indices, weights: _Doubles, reading: Reading
    ) -> _Noticed[Graph]: ...
    @staticmethod
    def from_dense(
        shape: Sequence[int], weights: _Doubles, reading: Reading
    ) -> _Noticed[Graph]: ...
    @staticmethod
    def from_edges(
        sources: _Indices,
        targets: _Indices,
        weights: _Doubles | None,
        vertices: int | None,
        reading: Reading,
    ) -> _Noticed[Graph]: ...
    @staticmethod
    def from_points(
        points: _Doubles, dimensions: int, great_circle: bool, neighbours: int
    ) -> Graph: ...
    def vertex_count(self) -> int: ...
    def edge_count(self) -> int: ...
    def csr(self) -> tuple[NDArray[np.uintp], NDArray[np.uint32], _Doubles]: ...

@final
class Chain:
    @staticmethod
    def build(graph: Graph, clustering: Clustering, seed: int) -> Chain: ...
    @staticmethod
    def from_labels(graph: Graph, levels: Sequence[_Indices]) -> Chain: ...
    def sizes(self) -> list[int]: ...
    def labels(self, level: int) -> _Indices: ...
    def graph(self, level: int) -> Graph: ...
    def score(self, given: Sequence[_Doubles], seed: int) -> _Noticed[dict[str, float]]: ...

@final
class Transform:
    def apply(
        self, operation: _Operation, values: NDArray[Any], channels: int, out: NDArray[Any] | None
    ) -> NDArray[Any]: ...
    def check_inverts(self, other: Transform) -> None: ...
    def bands(self) -> list[tuple[str, int]]: ...
    def is_spectral(self) -> bool: ...
    def frame_bounds(self) -> tuple[float, float]: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(stored: bytes) -> Transform: ...

def decimated(graph: Graph, clustering: Clustering, options: _Options) -> Transform: ...
def undecimated(graph: Graph, clustering: Clustering, options: _Options) -> Transform: ...
def apply_each(
    transforms: Sequence[Transform], adjoint: bool, values: NDArray[Any], channels: int
) -> NDArray[Any]: ...
def denoise(
    graph: Graph, signal: _Signal, clustering: Clustering, options: _Options
) -> dict[str, Any]: ...
def fill(graph: Graph, signal: _Signal, time: bool, seed: int) -> dict[str, Any]: ...
def compress(
    graph: Graph, signal: _Signal, clustering: Clustering, budget: Sequence[float | None], seed: int
) -> dict[str, Any]: ...
def read_graph(path: Path, reading: Reading) -> _Noticed[tuple[Graph, _Ids]]: ...
def read_signal(path: Path, graph: Graph, ids: _Ids, reading: Reading) -> _Noticed[_Table]: ...
def read_chain(path: Path, graph: Graph, ids: _Ids, reading: Reading) -> _Noticed[Chain]: ...
def save_graph(path: Path, graph: Graph, ids: _Ids) -> str | None: ...
def save_chain(path: Path, chain: Chain, ids: _Ids) -> None: ...
def save_bands(path: Path, transform: Transform, bands: _Signal, ids: _Ids) -> None: ...
def load_bands(path: Path) -> tuple[Transform, _Table, _Ids]: ...
def join_signal(columns: Sequence[_Column], ids: _Ids, reading: Reading) -> _Noticed[_Table]: ...
def take_points(
    columns: Sequence[_Column], reading: Reading
) -> _Noticed[tuple[_Doubles, bool, _Ids]]: ...
def before_fork() -> None: ...
def after_fork() -> None: ...
def set_threads(threads: int) -> None: ...

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypeVar, final

import numpy as np
from numpy.typing import NDArray

from ._arguments import Notices, Path, Reading
from ._chain import Clustering

__all__ = [
    "BANKS",
    "BASES",
    "CLUSTERERS",
    "DEFAULT_CHAINS",
    "DEFAULT_HIGH_PASSES",
    "DEFAULT_KEEP",
    "DEFAULT_NEIGHBOURS",
    "DEFAULT_REPEATS",
    "DEFAULT_SCALES",
    "DEFAULT_SCORED_SHARE",
    "MAX_DRAWN_DECIBELS",
    "VERSION",
    "Chain",
    "Convolution",
    "Drawing",
    "Graph",
    "Mesh",
    "Transform",
    "add_isolated",
    "after_fork",
    "apply_each",
    "before_fork",
    "colour_limits",
    "compare",
    "compress",
    "decimated",
    "denoise",
    "eigenvalue_bound",
    "fill",
    "framelet",
    "generators",
    "held_bytes",
    "join_signal",
    "load_bands",
    "of_functions",
    "palettes",
    "parts",
    "read_chain",
    "read_graph",
    "read_signal",
    "save_bands",
    "save_chain",
    "save_graph",
    "scaling",
    "set_threads",
    "split_batch",
    "take_points",
    "undecimated",
    "unknown_ids",
    "variance_shares",
]

_T = TypeVar("_T")
_Noticed: TypeAlias = tuple[_T, Notices]
_Doubles: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.int64] | NDArray[np.int32]
_Options: TypeAlias = Mapping[str, object]
_Ids: TypeAlias = tuple[int, int] | list[str] | tuple[list[str], list[str]]
_Column: TypeAlias = tuple[str, _Doubles] | tuple[str, list[str], bool]
_FlatSignal: TypeAlias = tuple[_Doubles, int | None, bool, list[str], list[int] | None]
_Signal: TypeAlias = tuple[_Doubles, int | None, bool, Sequence[str] | None, list[int] | None]
_Operation: TypeAlias = Literal["decompose", "reconstruct", "dft", "adft"]

BANKS: str
BASES: str
CLUSTERERS: str
DEFAULT_CHAINS: int
DEFAULT_HIGH_PASSES: int
DEFAULT_KEEP: float
DEFAULT_NEIGHBOURS: int
DEFAULT_REPEATS: int
DEFAULT_SCALES: int
DEFAULT_SCORED_SHARE: float
MAX_DRAWN_DECIBELS: float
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
class Mesh:
    def __new__(cls, corners: _Indices, sizes: _Indices, points: _Doubles | None) -> Mesh: ...
    def graph(self) -> Graph: ...
    def faces(self) -> list[NDArray[np.int64]]: ...

@final
class Drawing:
    def __new__(
        cls, graph: Graph, places: _Doubles | None, are_degrees: bool, mesh: Mesh | None
    ) -> Drawing: ...
    def views(self, asked: Sequence[str]) -> list[tuple[str, float] | None]: ...
    def points(self) -> tuple[_Doubles, float]: ...
    def lines(self) -> _Doubles: ...
    def cluster_colours(self, labels: _Doubles) -> NDArray[np.uintp]: ...
    def render(
        self,
        view: str,
        sizes: tuple[int, float | None],
        values: _Doubles,
        colours: Sequence[Sequence[int]],
        is_scale: bool,
    ) -> tuple[list[int], NDArray[np.uint8], _Doubles]: ...

@final
class Chain:
    @staticmethod
    def build(graph: Graph, clustering: Clustering, seed: int) -> Chain: ...
    @staticmethod
    def from_labels(graph: Graph, levels: Sequence[_Indices]) -> Chain: ...
    @staticmethod
    def from_linkage(graph: Graph, merges: _Indices, levels: Clustering) -> Chain: ...
    def warn_of_missing_levels(self) -> None: ...
    def sizes(self) -> list[int]: ...
    def labels(self, level: int) -> NDArray[np.int64]: ...
    def graph(self, level: int) -> Graph: ...
    def summed_graph(self, level: int) -> Graph: ...
    def score(
        self, given: Sequence[_Doubles], basis: str, seed: int
    ) -> _Noticed[dict[str, float]]: ...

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
    @staticmethod
    def filter_from_bytes(stored: bytes) -> Transform: ...
    def degree(self) -> int | None: ...
    def responses(self) -> tuple[NDArray[Any] | None, list[NDArray[Any]]]: ...

def decimated(graph: Graph, clustering: Clustering, options: _Options) -> Transform: ...
def of_functions(graph: Graph, sample: object, is_frame: bool, options: _Options) -> Transform: ...
def eigenvalue_bound(graph: Graph, laplacian: str) -> float: ...
def undecimated(graph: Graph, clustering: Clustering, options: _Options) -> Transform: ...

@final
class Convolution:
    def __new__(
        cls, transforms: Sequence[Transform], channels: int, gains_shape: Sequence[int]
    ) -> Convolution: ...
    def forward(self, signal: NDArray[Any], gains: NDArray[Any]) -> NDArray[Any]: ...
    def backward(
        self, signal: NDArray[Any], gains: NDArray[Any], gradient: NDArray[Any]
    ) -> tuple[NDArray[Any], NDArray[Any]]: ...

def apply_each(
    transforms: Sequence[Transform], operation: _Operation, values: NDArray[Any], channels: int
) -> NDArray[Any]: ...
def denoise(
    graph: Graph, signal: _Signal, clustering: Clustering, options: _Options
) -> dict[str, Any]: ...
def fill(graph: Graph, signal: _Signal, time: bool, seed: int) -> dict[str, Any]: ...
def compress(
    graph: Graph, signal: _Signal, clustering: Clustering, budget: Sequence[float | None], seed: int
) -> dict[str, Any]: ...
def read_graph(
    path: Path, reading: Reading
) -> _Noticed[tuple[Graph, _Ids, _Doubles | None, Mesh | None]]: ...
def read_signal(
    path: Path, graph: Graph, ids: _Ids, reading: Reading, may_grow: bool
) -> _Noticed[tuple[_FlatSignal, Graph, _Ids]]: ...
def add_isolated(graph: Graph, ids: _Ids, names: Sequence[str]) -> tuple[Graph, _Ids]: ...
def read_chain(path: Path, graph: Graph, ids: _Ids, reading: Reading) -> _Noticed[Chain]: ...
def save_graph(path: Path, graph: Graph, ids: _Ids, mesh: Mesh | None) -> str | None: ...
def save_chain(path: Path, chain: Chain, ids: _Ids) -> None: ...
def save_bands(path: Path, transform: Transform, bands: _Signal, ids: _Ids) -> None: ...
def load_bands(path: Path) -> tuple[Transform, _FlatSignal, _Ids]: ...
def join_signal(
    columns: Sequence[_Column], ids: _Ids, reading: Reading
) -> _Noticed[tuple[_FlatSignal, list[list[tuple[int, int]]]]]: ...
def unknown_ids(columns: Sequence[_Column], ids: _Ids, reading: Reading) -> _Noticed[list[str]]: ...
def take_points(
    columns: Sequence[_Column], reading: Reading
) -> _Noticed[tuple[_Doubles, bool, _Ids]]: ...
def split_batch(
    numbers: _Indices, sources: _Indices, targets: _Indices, weights: _Doubles | None
) -> tuple[list[int], list[tuple[int, bytes, bytes | None]]]: ...
def generators(transform: Transform) -> list[_Doubles]: ...
def held_bytes(transform: Transform) -> int: ...
def framelet(transform: Transform, band: str, node: str, ids: _Ids) -> _Doubles: ...
def parts(transform: Transform, coefficients: _Doubles, channels: int) -> list[_Doubles]: ...
def variance_shares(transform: Transform, coefficients: _Doubles) -> list[float]: ...
def compare(
    graph: Graph, named: Sequence[tuple[str, Clustering]], options: _Options
) -> tuple[list[tuple[list[str], list[list[float]], bool]], list[str]]: ...
def scaling(
    named: Sequence[tuple[str, Clustering]],
    family: str,
    vertices: Sequence[int],
    levels: Clustering,
    seed: int,
) -> list[tuple[list[float], list[float]]]: ...
def palettes() -> list[list[list[int]]]: ...
def colour_limits(
    signals: Sequence[_Doubles], details: Sequence[_Doubles], are_shared: bool
) -> list[list[float]]: ...
def before_fork() -> None: ...
def after_fork() -> None: ...
def set_threads(threads: int) -> None: ...

"""Checking and converting arguments for the native module, and passing on its warnings."""

import inspect
import logging
import numbers
import operator
import os
import re
import warnings
from collections.abc import Hashable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from . import _native

T = TypeVar("T")
Path: TypeAlias = str | os.PathLike[str]
Nodes: TypeAlias = Sequence[Hashable]
Column: TypeAlias = str | int
Notices: TypeAlias = tuple[list[str], str | None]
"""What a reader reports: its warnings, and a line that says what it read from a table."""

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep
PLAIN_NUMBER = re.compile("0|-?[1-9][0-9]{0,17}")
WARNED: ContextVar[set[str] | None] = ContextVar("warned", default=None)
"""While this holds a set, each kind of warning is given once, and the set collects the kinds."""


@dataclass(frozen=True)
class Reading:
    """The settings of the native module's reader, most of them named as the command's flags."""

    weights: str | None = None
    graph_format: str | None = None
    columns: Sequence[str] = ()
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    id_column: str | None = None
    signal_columns: Sequence[str] = ()
    vertices_in: str | None = None
    missing: Sequence[str] = ()
    time: bool = False
    allows_gaps: bool = False
    signal_header: bool | None = None
    time_column: Sequence[str] = ()
    time_format: str | None = None
    coord_columns: Sequence[str] = ()
    great_circle: bool = False


class Shuffled(list[Hashable]):
    """The nodes 0 … N−1 in another order, which users easily overlook."""


class AliasedNodes(list[Hashable]):
    """Nodes that each have a second name, by which a table may also call them, as in GraphML."""

    aliases: list[str]


def whole(name: str, value: Any, least: int = 0, most: int = 2**64 - 1) -> int:
    """Return the argument called `name` as an int, if it is a whole number within the limits."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        limit = f"at least {least}" if number < least else f"at most {most}"
        raise ValueError(f"{name} must be {limit}, not {number}")
    return number


def optional_whole(name: str, value: Any, least: int = 0) -> int | None:
    return None if value is None else whole(name, value, least)


def real(name: str, value: object) -> float:
    """Return the argument called `name` as a float, if it is one real number."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be one number, not {type(value).__name__}")
    return float(value)


def optional_real(name: str, value: object) -> float | None:
    return None if value is None else real(name, value)


def listed(values: object) -> list[Any]:
    """Convert None, one value or an iterable of values to a list. A string is one value."""
    if values is None:
        return []
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [values]


def texts(values: Column | float | Iterable[Column | float] | None) -> list[str]:
    return [str(value) for value in listed(values)]


def column_names(columns: Column | Iterable[Column] | None) -> list[str]:
    """List columns by heading or number. One string may hold several, with commas between."""
    return columns.split(",") if isinstance(columns, str) else texts(columns)


def check_type(name: str, value: object, expected: type) -> None:
    if not isinstance(value, expected):
        raise TypeError(f"{name} must be a {expected.__name__}, not {type(value).__name__}")


def to_ids(nodes: Nodes) -> "_native._Ids":
    """Convert nodes to the native module's ids: (first, count), names, or (names, aliases)."""
    if isinstance(nodes, range) and nodes.step == 1 and nodes.start >= 0:
        return nodes.start, len(nodes)
    names = [str(node) for node in nodes]
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text, so no file could tell them apart")
    return (names, nodes.aliases) if isinstance(nodes, AliasedNodes) else names


def from_ids(ids: "_native._Ids") -> Nodes:
    """Invert `to_ids`. Names that are all plain whole numbers become integers, as in pandas."""
    if isinstance(ids, list):
        return [int(name) for name in ids] if all(map(PLAIN_NUMBER.fullmatch, ids)) else ids
    if isinstance(ids[0], int):
        return range(ids[0], ids[0] + ids[1])
    nodes = AliasedNodes(from_ids(ids[0]))
    nodes.aliases = ids[1]
    return nodes


def warn(message: str) -> None:
    """Give a warning that points at the first caller outside this package."""
    if (warned := WARNED.get()) is not None:
        # Warnings of one kind differ only in their numbers.
        kind = re.sub("[0-9]+", "", message)
        if kind in warned:
            return
        warned.add(kind)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, UserWarning, stacklevel=level)


def noticed(result: tuple[T, Notices]) -> T:
    """Log and warn of the notices that come with a native result, and return the value alone."""
    value, (notices, summary) = result
    if summary is not None:
        logging.getLogger("fgt_transform").info("read: %s", summary)
    for notice in notices:
        warn(notice)
    return value


def list_choices(documented: type, **lists: str) -> None:
    """Put the registries' lists in place of their names, such as ``{BASES}``, in a docstring."""
    for name, lines in lists.items():
        indented = re.sub(r"- (\S+):", r'- ``"\1"``:', lines).replace("\n", "\n\\1")
        # Python drops docstrings when it runs with -OO.
        documented.__doc__ = re.sub(rf"( *){{{name}}}", rf"\1{indented}", documented.__doc__ or "")

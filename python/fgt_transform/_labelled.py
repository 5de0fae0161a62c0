"""Giving a result back in the type, the labels and the order of the user's table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import warn
from ._arrays import Array

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Source:
    """The table that a signal came from, and where each of its cells went in that signal.

    `rows` and `columns` list the table's rows and columns that hold values. Each entry is a pair:
    the position in the table, and an offset. A cell's value lies in the flattened signal at the sum
    of its row's and its column's offsets.
    """

    given: Any
    """The user's pandas or xarray object."""
    table: Any
    """The same, as a pandas object."""
    rows: Array
    columns: Array

    @classmethod
    def of(
        cls, given: Any, table: Any, rows: Sequence[Any] | Array, columns: Sequence[Any] | Array
    ) -> "Source":
        # Shallow copies keep the labels as they are now, whatever the user does with the table.
        copies = given.copy(deep=False), table.copy(deep=False)
        return cls(*copies, np.asarray(rows, np.intp), np.asarray(columns, np.intp))

    @classmethod
    def in_order(cls, given: Any, table: Any) -> "Source":
        """Describe a table that holds only values, and whose rows are the vertices in order."""
        width = 1 if table.ndim == 1 else table.shape[1]
        rows, columns = np.arange(len(table)), np.arange(width)
        return cls.of(given, table, np.c_[rows, rows * width], np.c_[columns, columns])

    def with_values(self, signal: Array) -> Any:
        """Return a copy of the user's object that holds the values of `signal`."""
        frame = self.table.to_frame() if self.table.ndim == 1 else self.table
        (rows, row_offsets), (columns, column_offsets) = self.rows.T, self.columns.T
        # Rows that were not read, such as one of totals, would not fit the new values: they get
        # NaN.
        block = np.full((len(frame), len(columns)), np.nan, signal.dtype)
        block[rows] = signal.ravel()[row_offsets[:, None] + column_offsets]
        if self.table.ndim == 1:
            table = type(self.table)(block[:, 0], self.table.index, name=self.table.name)
        elif len(columns) == frame.shape[1]:
            table = type(frame)(block[:, np.argsort(columns)], frame.index, frame.columns)
        else:
            table = frame.copy()
            for place, column in enumerate(columns):
                table.isetitem(int(column), block[:, place])
        if hasattr(self.given, "data_vars"):
            [name] = self.given.data_vars
            return self.given.copy(data={name: table.to_numpy(copy=True)})
        if hasattr(self.given, "dims"):
            return self.given.copy(data=table.to_numpy(copy=True))
        table.attrs = dict(self.table.attrs)
        return table


class Labelled:
    """A result whose signal is also given back in the form of the input."""

    signal: Array
    _origin: tuple[Source, Array] | None = None

    def _from_table(self, source: Source | None, all_steps: Array) -> "Self":
        """Remember the input. `all_steps` is the signal, with the time steps the table lacked."""
        if source is not None:
            # The subclasses are frozen dataclasses, which refuse a plain assignment.
            object.__setattr__(self, "_origin", (source, all_steps))
        return self

    @cached_property
    def labelled(self) -> Any:
        """The signal in the input's pandas or xarray type, with its labels and its order.

        Columns that hold no values, such as ids, stay as they were. A value for which the input has
        no cell is only in `signal`, and a warning says so. If the input was an array, this is
        `signal` itself.
        """
        if self._origin is None:
            return self.signal
        source, all_steps = self._origin
        if (lost := self.signal.size - len(source.rows) * len(source.columns)) > 0:
            warn(f"the input has no cell for {lost} of the values; .signal has them all")
        return source.with_values(all_steps)

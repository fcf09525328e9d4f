"""Reed-Solomon codes."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, overload

from . import _native
from ._process import PerProcess
from ._values import Array, Integers, Table, Values, count, integer, is_array, unpack

if TYPE_CHECKING:
    from ._field import Field

Received: TypeAlias = Iterable[SupportsIndex | None]


class ReedSolomon:
    """A systematic code, from :meth:`Field.reed_solomon`.

    A codeword holds the values at the code's points of a polynomial of degree below
    ``message_size``, and starts with the message.
    """

    def __init__(
        self, field: Field, size: int, message_size: int, points: Values | None = None
    ) -> None:
        size, message_size = count("size", size), count("message_size", message_size)
        field._reader.check_room(size)
        packed = None if points is None else _packed_points(field, size, points)
        table = None if packed is None else ("points", [packed])
        self._field, self._size, self._message_size = field, size, message_size
        self._points = packed
        self._handle = PerProcess(
            lambda: _native.Code(field._handle.get(), size, message_size, table)
        )

    @property
    def field(self) -> Field:
        """The field of the values."""
        return self._field

    @property
    def size(self) -> int:
        """The values of a codeword."""
        return self._size

    @property
    def message_size(self) -> int:
        """The values of a message."""
        return self._message_size

    @overload
    def encode(self, message: Array) -> Array: ...
    @overload
    def encode(self, message: Integers) -> list[int]: ...
    def encode(self, message: Values) -> Any:
        """The codeword that starts with ``message``."""
        table = self._field._reader.table("message", message)
        if table.row_shape is None:
            self._field._reader.check_list_room(self._size)
        return table.from_columns(self._handle.get().encode(table.native))

    @overload
    def decode(self, received: Array, lost: Integers = ()) -> Array: ...
    @overload
    def decode(self, received: Received, lost: Integers = ()) -> list[int]: ...
    def decode(self, received: Array | Received, lost: Integers = ()) -> Any:
        """The message. A value is lost if it is ``None``, or if its position is in ``lost``.

        It raises ``ValueError`` if too few values survive, or if they disagree.
        """
        table, positions = self._read(received, lost)
        return table.from_columns(self._handle.get().decode(table.native, positions))

    @overload
    def correct(self, received: Array, lost: Integers = ()) -> tuple[Array, list[int]]: ...
    @overload
    def correct(self, received: Received, lost: Integers = ()) -> tuple[list[int], list[int]]: ...
    def correct(self, received: Array | Received, lost: Integers = ()) -> Any:
        """The whole codeword, and the sorted positions that were wrong in any column.

        It mends ``e`` wrong and ``s`` lost values if ``2*e + s <= size - message_size``. Past that
        it raises ``ValueError``, or returns another codeword that is within the bound.
        """
        table, positions = self._read(received, lost)
        codewords, wrong = self._handle.get().correct(table.native, positions)
        return table.from_columns(codewords), sorted(wrong)

    def _read(self, received: Any, lost: Integers) -> tuple[Table, set[int]]:
        """The values, with 0 for each lost one, and the positions of those."""
        reader, positions = self._field._reader, set()
        for index, item in enumerate(lost):
            if isinstance(item, bool):
                raise TypeError("lost must hold positions, not a mask")
            position = integer(f"lost[{index}]", item)
            if not 0 <= position < self._size:
                raise ValueError(f"lost[{index}] must be a position from 0 to {self._size - 1}")
            positions.add(position)
        if not is_array(received):
            items = reader.listed("received", received)
            positions.update(i for i, item in enumerate(items) if item is None)
            received = [0 if i in positions else item for i, item in enumerate(items)]
        elif positions and received.shape[:1] == (self._size,):
            received = received.copy()
            received[list(positions)] = 0
        return reader.table("received", received), positions

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._field, self._size, self._message_size, self._points)

    def __repr__(self) -> str:
        return f"<ReedSolomon from {self._message_size} to {self._size} values>"


def _packed_points(field: Field, size: int, points: Values) -> bytes:
    table = field._reader.table("points", points)
    if (table.rows, len(table.columns)) != (size, 1):
        raise ValueError(f"points must be one column of size={size} values, not {table.rows} rows")
    column: Any = table.columns[0]
    return bytes(column if table.row_shape is None else column.astype("<u8").tobytes())


@functools.lru_cache(maxsize=8)
def _unpickled(field: Field, size: int, message_size: int, points: bytes | None) -> ReedSolomon:
    """A worker gets the same code with every task, and so builds its tables once."""
    listed = None if points is None else unpack(points, field.words)
    return ReedSolomon(field, size, message_size, listed)

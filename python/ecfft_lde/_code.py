"""Reed-Solomon codes."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeAlias, overload

from . import _native
from ._integers import count
from ._lost import lost_positions
from ._process import PerProcess
from ._values import Array, Element, Integers, Reader, Rows, Table, Values, is_array, is_row
from ._waiting import LONG_ALGORITHM, LONG_TRANSFORM, run

Received: TypeAlias = Iterable[Element | None]
ReceivedRows: TypeAlias = Iterable[Sequence[Element] | None]


class _FieldParts(Protocol):
    """What a code needs of a ``Field``, whose module imports this one."""

    _reader: Reader
    _handle: PerProcess[_native.Field]


# With the default, users may annotate with a bare `ReedSolomon`. `typing` has defaults from 3.13.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    F = TypeVar("F", bound=_FieldParts, default=Any)
else:
    from typing import TypeVar

    F = TypeVar("F")


class ReedSolomon(Generic[F]):
    """A systematic code, from :meth:`Field.reed_solomon`.

    A codeword holds the values at the code's points of a polynomial of degree below
    ``message_size``, and starts with the message.
    """

    def __init__(
        self, field: F, size: int, message_size: int, points: Values | None = None
    ) -> None:
        size, message_size = count("size", size), count("message_size", message_size)
        field._reader.check_room(size)
        packed = None if points is None else _packed_points(field, size, points)
        table = None if packed is None else ("points", packed, 1)
        self._field, self._size, self._message_size = field, size, message_size
        self._points = packed

        def make() -> _native.Code:
            handle = field._handle.get()
            may_search = table is None and not handle.has_curve()
            is_long = may_search or size * field._reader.words >= LONG_ALGORITHM
            return run(lambda: _native.Code(handle, size, message_size, table), is_long)

        self._handle = PerProcess(make)

    @property
    def field(self) -> F:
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
    @overload
    def encode(self, message: Rows) -> list[list[int]]: ...
    def encode(self, message: Values) -> Any:
        """The codeword that starts with ``message``."""
        table = self._field._reader.table("message", message)
        if not table.is_array:
            self._field._reader.check_list_room(self._size * table.columns)
        handle, words = self._handle.get(), self._size * table.columns * table.words
        is_long = words >= (LONG_TRANSFORM if self._points is None else LONG_ALGORITHM)
        return table.alike(run(lambda: handle.encode(table.native), is_long))

    @overload
    def decode(self, received: Array, lost: Integers = ()) -> Array: ...
    @overload
    def decode(self, received: Received, lost: Integers = ()) -> list[int]: ...
    @overload
    def decode(self, received: ReceivedRows, lost: Integers = ()) -> list[list[int]]: ...
    def decode(self, received: Array | Received | ReceivedRows, lost: Integers = ()) -> Any:
        """The message. A value is lost if it is ``None``, or if its position is in ``lost``.

        ``lost`` may be a mask instead: ``size`` booleans, or ``size`` zeros and ones.

        It raises ``ValueError`` if too few values survive, or if they disagree.
        """
        table, is_lost = self._read(received, lost)
        handle, is_long = self._handle.get(), table.total_words >= LONG_ALGORITHM
        return table.alike(run(lambda: handle.decode(table.native, is_lost), is_long))

    @overload
    def correct(self, received: Array, lost: Integers = ()) -> tuple[Array, list[int]]: ...
    @overload
    def correct(self, received: Received, lost: Integers = ()) -> tuple[list[int], list[int]]: ...
    @overload
    def correct(
        self, received: ReceivedRows, lost: Integers = ()
    ) -> tuple[list[list[int]], list[int]]: ...
    def correct(self, received: Array | Received | ReceivedRows, lost: Integers = ()) -> Any:
        """The whole codeword, and the sorted positions that were wrong in any column.

        It mends ``e`` wrong and ``s`` lost values if ``2*e + s <= size - message_size``. Past that
        it raises ``ValueError``, or returns another codeword that is within the bound.
        """
        table, is_lost = self._read(received, lost)
        handle, is_long = self._handle.get(), table.total_words >= LONG_ALGORITHM
        codewords, is_wrong = run(lambda: handle.correct(table.native, is_lost), is_long)
        return table.alike(codewords), list(compress(range(self._size), is_wrong))

    def _read(self, received: Any, lost: Integers) -> tuple[Table, bytes]:
        """The values, with 0 for each lost one, and for each position whether it is lost."""
        reader, positions = self._field._reader, lost_positions(lost, self._size)
        if not is_array(received):
            items = reader.listed("received", received)
            positions.update(i for i, item in enumerate(items) if item is None)
            survivor = next((item for i, item in enumerate(items) if i not in positions), 0)
            zero = [0] * len(survivor) if is_row(survivor) else 0
            received = [zero if i in positions else item for i, item in enumerate(items)]
        elif positions and received.shape[:1] == (self._size,):
            received = received.copy()
            received[list(positions)] = 0
        is_lost = bytearray(self._size)
        for position in positions:
            # A word that is too long is refused by the native module.
            if position < self._size:
                is_lost[position] = 1
        return reader.table("received", received), bytes(is_lost)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._field, self._size, self._message_size, self._points)

    def __repr__(self) -> str:
        return f"<ReedSolomon from {self._message_size} to {self._size} values>"


def _packed_points(field: _FieldParts, size: int, points: Values) -> bytes:
    table = field._reader.table("points", points)
    if (table.rows, table.columns) != (size, 1):
        raise ValueError(f"points must be one column of size={size} values, not {table.rows} rows")
    return table.packed()


@functools.lru_cache(maxsize=8)
def _unpickled(field: F, size: int, message_size: int, points: bytes | None) -> ReedSolomon[F]:
    """A worker gets the same code with every task, and so builds its tables once."""
    listed = None if points is None else _native.unpack(points, field._reader.words)
    return ReedSolomon(field, size, message_size, listed)

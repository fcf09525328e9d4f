"""Between lists or numpy arrays and the native module's columns of words."""

from __future__ import annotations

import operator
import struct
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import repeat
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[np.uint64]"
Integers: TypeAlias = Iterable[SupportsIndex]
Values: TypeAlias = "Array | Integers"

# What an integer in a list takes beside its digits, with its copies on the way there.
_OBJECT_BYTES = 128

_LITTLE: Iterable[Literal["little"]] = repeat("little")


def integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def count(name: str, value: Any) -> int:
    """A size that the native module can be given."""
    number = integer(name, value)
    if number < 0:
        raise ValueError(f"{name} must not be negative")
    if number > sys.maxsize:
        raise MemoryError(f"{name} is too large for any memory; use a smaller one")
    return number


def is_array(values: object) -> bool:
    """Whether these are words. An array of one dimension is a list of integers like any other."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(values, numpy.ndarray) and values.ndim != 1


@dataclass(frozen=True)
class Table:
    """An argument as columns of words, and the way back to its form."""

    name: str
    columns: list[Any]
    rows: int
    words: int
    # The shape of an array's row, or None for a list.
    row_shape: tuple[int, ...] | None = None

    @property
    def native(self) -> tuple[str, list[Any]]:
        return self.name, self.columns

    def from_rows(self, matrix: Any) -> Any:
        """A result that is stored row by row."""
        if self.row_shape is None:
            return unpack(matrix, self.words)
        return matrix.reshape(-1, *self.row_shape)

    def from_columns(self, columns: list[Any]) -> Any:
        if len(columns) == 1:
            return self.from_rows(columns[0])
        return sys.modules["numpy"].stack([c.reshape(-1, self.words) for c in columns], axis=1)


def unpack(packed: bytes, words: int) -> list[int]:
    elements = map(operator.itemgetter(0), struct.iter_unpack(f"{8 * words}s", packed))
    return list(map(int.from_bytes, elements, _LITTLE))


@dataclass(frozen=True)
class Reader:
    """Reads arguments for one field."""

    modulus: int
    check_room: Callable[[int], None]

    @property
    def words(self) -> int:
        return -(-self.modulus.bit_length() // 64)

    def check_list_room(self, length: int) -> None:
        elements = length * (2 + _OBJECT_BYTES // (8 * self.words))
        self.check_room(count("the size", elements))

    def element(self, name: str, value: Any) -> bytes:
        number = integer(name, value)
        if not 0 <= number < self.modulus:
            fault = "negative" if number < 0 else "not below the modulus"
            raise ValueError(f"{name} is {fault}; reduce it with % field.modulus")
        return number.to_bytes(8 * self.words, "little")

    def listed(self, name: str, values: Any) -> list[Any]:
        # These iterate, but not over values in an order that their owner chose.
        is_misleading = isinstance(values, (str, bytes, bytearray, Set, Mapping))
        if is_misleading or not isinstance(values, Iterable):
            kind = type(values).__name__
            raise TypeError(f"{name} must be a list of integers or a numpy array, not {kind}")
        if type(values) is list:
            return values
        try:
            self.check_list_room(operator.length_hint(values))
        except OverflowError:
            raise MemoryError(f"{name} is too long for any memory") from None
        return list(values)

    def table(self, name: str, values: Any) -> Table:
        if is_array(values):
            return self._array(name, values)
        items = self.listed(name, values)
        try:
            packed = b"".join(map(int.to_bytes, items, repeat(8 * self.words), _LITTLE))
        except (TypeError, OverflowError):
            # The slow way takes other kinds of integer, and names a bad one.
            packed = None
        if packed is None:
            packed = b"".join(self.element(f"{name}[{i}]", item) for i, item in enumerate(items))
        return Table(name, [packed], len(items), self.words)

    def _array(self, name: str, array: Any) -> Table:
        numpy, words = sys.modules["numpy"], self.words
        if array.dtype.kind != "u" or array.dtype.itemsize != 8:
            raise TypeError(f"{name} must have the dtype uint64, not {array.dtype}")
        if array.ndim not in (2, 3) or array.shape[-1] != words or 0 in array.shape[1:]:
            raise ValueError(
                f"{name} must have the shape (rows, {words}), or (rows, columns, {words}) with at "
                f"least one column, not {array.shape}"
            )
        if numpy.ma.is_masked(array):
            raise ValueError(f"{name} has masked values; fill them, and name lost rows with lost=")
        if not array.flags.c_contiguous:
            self.check_room(array.size // words)
        plain = numpy.asarray(array)
        by_column = plain[None] if plain.ndim == 2 else plain.swapaxes(0, 1)
        columns = [c.reshape(-1) for c in numpy.require(by_column, numpy.uint64, "CA")]
        return Table(name, columns, len(array), words, array.shape[1:])

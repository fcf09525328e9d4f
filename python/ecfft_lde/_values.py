"""Between lists or numpy arrays and the native module's columns of words."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Iterable, KeysView, Mapping, Sequence, Set
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex, SupportsInt, TypeAlias, TypeGuard

from . import _native
from ._integers import check_field, count, is_galois_array, residue
from ._process import load_numpy

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[np.uint64]"
# The field elements of python-flint and sympy have only `__int__`.
Element: TypeAlias = SupportsIndex | SupportsInt
Integers: TypeAlias = Iterable[Element]
Rows: TypeAlias = Iterable[Sequence[Element]]
Values: TypeAlias = "Array | Integers | Rows"

# What an integer in a list takes beside its digits, with its copies on the way there.
_OBJECT_BYTES = 128


def is_array(values: object) -> bool:
    """Whether these are words. An array of one dimension is a list of integers like any other."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(values, numpy.ndarray) and values.ndim != 1


def is_data_frame(values: object) -> bool:
    """Whether this is a table of pandas, Dask or their kind, which iterates over its labels."""
    return hasattr(values, "columns") and len(getattr(values, "shape", ())) == 2


def _check_iterates_over_values(name: str, values: object) -> None:
    """Refuses whatever iterates over anything but its values, in an order that its owner chose."""
    is_unordered = isinstance(values, Set) and not isinstance(values, (KeysView, Sequence))
    if isinstance(values, (bytes, bytearray)) or _is_raw_memory(values):
        remedy = "; decode it with int.from_bytes, or give numpy its dtype and shape"
    elif is_data_frame(values):
        remedy = "; pass one of its columns"
    elif _is_flat_matrix(values):
        remedy = "; pass its tolist()"
    elif isinstance(values, Mapping):
        remedy = "; pass its keys() or its values()"
    elif is_unordered or isinstance(values, str) or not isinstance(values, Iterable):
        remedy = ""
    else:
        return
    kind = type(values).__name__
    raise TypeError(f"{name} must be a list of integers or a numpy array, not {kind}{remedy}")


def _is_flat_matrix(values: Any) -> bool:
    """Whether this is a matrix of python-flint, whose iteration joins several rows."""
    is_matrix = all(callable(getattr(values, name, None)) for name in ("nrows", "ncols"))
    return is_matrix and values.nrows() > 1 and values.ncols() > 1


def _is_raw_memory(values: object) -> bool:
    """Whether this is a ``memoryview`` whose items are not a column of numbers."""
    if not isinstance(values, memoryview):
        return False
    if values.ndim != 1:
        return True
    # Single bytes are numbers only if their owner holds them as such, as an array of uint8 does.
    is_typed = hasattr(values.obj, "dtype") or hasattr(values.obj, "typecode")
    return values.itemsize == 1 and not (is_typed and memoryview(values.obj).itemsize == 1)


def is_row(item: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(item, (list, tuple))


def split_rows(values: list[int], width: int) -> list[list[int]]:
    return [values[first : first + width] for first in range(0, len(values), width)]


class Table(NamedTuple):
    """An argument as words, and the way back to its form."""

    name: str
    # Bytes for a list, row by row. Otherwise a flat array, in the order that the reader was asked.
    data: Any
    rows: int
    columns: int
    words: int
    is_array: bool
    # Whether it is a list of rows, or an array of three dimensions.
    has_columns: bool

    @property
    def native(self) -> tuple[str, Any, int]:
        return self.name, self.data, self.columns

    @property
    def total_words(self) -> int:
        return self.rows * self.columns * self.words

    def packed(self) -> bytes:
        """The words of a single column, as little-endian bytes."""
        return bytes(self.data.astype("<u8").tobytes() if self.is_array else self.data)

    def alike(self, result: Any) -> Any:
        """A result of the native module, in this argument's form."""
        if self.is_array:
            return lent_array(result, self.row_shape)
        return split_rows(result, self.columns) if self.has_columns else result

    @property
    def row_shape(self) -> tuple[int, ...]:
        """That of a row of its array."""
        return (self.columns, self.words) if self.has_columns else (self.words,)


def lent_array(result: _native.ResultWords, row_shape: tuple[int, ...]) -> Array:
    shape = (result.len // math.prod(row_shape), *row_shape)
    array: Array = sys.modules["numpy"].asarray(_ArrayMemory(result, shape))
    return array


class _ArrayMemory:
    """Lends a result's words to numpy, with no copy. The array keeps this object alive."""

    def __init__(self, result: Any, shape: tuple[int, ...]) -> None:
        self._result = result
        self.__array_interface__ = {
            "version": 3,
            "data": (result.address, False),
            "shape": shape,
            "typestr": "<u8" if sys.byteorder == "little" else ">u8",
        }


class Reader:
    """Reads arguments for one field."""

    def __init__(self, modulus: int, check_room: Callable[[int], None]) -> None:
        self.modulus, self.check_room = modulus, check_room
        self.words = -(-modulus.bit_length() // 64)

    def check_list_room(self, length: int) -> None:
        elements = length * (2 + _OBJECT_BYTES // (8 * self.words))
        self.check_room(count("the size", elements))

    def element(self, name: str, value: Any) -> bytes:
        if type(value) is not int or not 0 <= value < self.modulus:
            value = residue(name, value, self.modulus)
        return int.to_bytes(value, 8 * self.words, "little")

    def listed(self, name: str, values: Any) -> list[Any]:
        if type(values) is list:
            return values
        _check_iterates_over_values(name, values)
        try:
            self.check_list_room(operator.length_hint(values))
        except OverflowError:
            raise MemoryError(f"{name} is too long for any memory") from None
        if is_galois_array(values):
            check_field(name, values, self.modulus)
            values = values.view(sys.modules["numpy"].ndarray).tolist()
        return list(values)

    def table(self, name: str, values: Any, by_row: bool = False) -> Table:
        """An array's words come column by column, unless ``by_row``."""
        if type(values) is not list and is_array(values):
            return self._array(name, values, by_row)
        items = self.listed(name, values)
        rows, has_columns = len(items), bool(items) and is_row(items[0])
        width = len(items[0]) if has_columns else 1
        if has_columns:
            items = self._joined_rows(name, items)
        try:
            packed = _native.pack(items, self.words)
        except (TypeError, OverflowError):
            # The slow way takes other kinds of integer, and names a bad one.
            packed = None
        if packed is None:
            places = (f"{i // width}, {i % width}" if has_columns else i for i in range(len(items)))
            packed = b"".join(map(self.element, (f"{name}[{place}]" for place in places), items))
        return Table(name, packed, rows, width, self.words, False, has_columns)

    def _joined_rows(self, name: str, rows: list[Any]) -> list[Any]:
        width = len(rows[0])
        if width == 0:
            raise ValueError(f"{name}[0] is an empty row; a row needs at least one value")
        for index, row in enumerate(rows):
            if not is_row(row):
                kind = type(row).__name__
                raise TypeError(f"{name}[{index}] must be a row, as {name}[0] is, not {kind}")
            if len(row) != width:
                raise ValueError(f"{name}[{index}] has {len(row)} values, but row 0 has {width}")
        self.check_list_room(len(rows) * width)
        return list(chain.from_iterable(rows))

    def _array(self, name: str, array: Any, by_row: bool) -> Table:
        numpy, words = sys.modules["numpy"], self.words
        if array.dtype.kind != "u" or array.dtype.itemsize != 8:
            raise TypeError(f"{name} must have the dtype uint64, not {array.dtype}")
        if array.ndim not in (2, 3) or array.shape[-1] != words or 0 in array.shape[1:]:
            raise ValueError(
                f"{name} must have the shape (rows, {words}), or (rows, columns, {words}) with at "
                f"least one column, not {array.shape}"
            )
        # `numpy.ma` is imported on first use, which a masked array's owner has made.
        if hasattr(array, "mask") and numpy.ma.is_masked(array):
            raise ValueError(f"{name} has masked values; fill them, and name lost rows with lost=")
        if not array.flags.c_contiguous:
            self.check_room(array.size // words)
        load_numpy(numpy)
        plain = numpy.asarray(array)
        has_columns = plain.ndim == 3
        ordered = plain.swapaxes(0, 1) if has_columns and not by_row else plain
        data = numpy.require(ordered, numpy.uint64, "CA").reshape(-1)
        width = plain.shape[1] if has_columns else 1
        return Table(name, data, len(plain), width, words, True, has_columns)

"""Between lists or numpy arrays and the native module's columns of words."""

from __future__ import annotations

import mmap
import operator
import struct
import sys
from collections.abc import Callable, Iterable, KeysView, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import repeat
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, SupportsInt, TypeAlias

from ._integers import check_field, count, is_galois_array, residue
from ._process import load_numpy

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[np.uint64]"
# The field elements of python-flint and sympy have only `__int__`.
Element: TypeAlias = SupportsIndex | SupportsInt
Integers: TypeAlias = Iterable[Element]
Values: TypeAlias = "Array | Integers"

# What an integer in a list takes beside its digits, with its copies on the way there.
_OBJECT_BYTES = 128

_LITTLE: Iterable[Literal["little"]] = repeat("little")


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
    elif isinstance(values, Mapping):
        remedy = "; pass its keys() or its values()"
    elif is_unordered or isinstance(values, str) or not isinstance(values, Iterable):
        remedy = ""
    else:
        return
    kind = type(values).__name__
    raise TypeError(f"{name} must be a list of integers or a numpy array, not {kind}{remedy}")


def _is_raw_memory(values: object) -> bool:
    """Whether this is a ``memoryview`` whose items are not a column of numbers."""
    if not isinstance(values, memoryview):
        return False
    if values.ndim != 1:
        return True
    # Single bytes are numbers only if their owner holds them as such, as an array of uint8 does.
    return values.itemsize == 1 and (
        isinstance(values.obj, (bytes, bytearray, mmap.mmap))
        or (values.obj is not None and memoryview(values.obj).itemsize != 1)
    )


@dataclass(frozen=True)
class Table:
    """An argument as columns of words, and the way back to its form."""

    name: str
    # One column after another: bytes for a list, and otherwise a flat array.
    data: Any
    rows: int
    columns: int
    words: int
    # The shape of an array's row, or None for a list.
    row_shape: tuple[int, ...] | None = None

    @property
    def native(self) -> tuple[str, Any, int]:
        return self.name, self.data, self.columns

    @property
    def total_words(self) -> int:
        return self.rows * self.columns * self.words

    def alike(self, result: Any) -> Any:
        """A result of the native module, in this argument's form."""
        if self.row_shape is None:
            return unpack(result, self.words)
        rows = result.len // (self.columns * self.words)
        return sys.modules["numpy"].asarray(_ArrayMemory(result, (rows, *self.row_shape)))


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
        return residue(name, value, self.modulus).to_bytes(8 * self.words, "little")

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
        return Table(name, packed, len(items), 1, self.words)

    def _array(self, name: str, array: Any) -> Table:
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
        by_column = plain[None] if plain.ndim == 2 else plain.swapaxes(0, 1)
        data = numpy.require(by_column, numpy.uint64, "CA").reshape(-1)
        return Table(name, data, len(array), len(by_column), words, array.shape[1:])

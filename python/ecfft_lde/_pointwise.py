"""A field's methods on values: arithmetic value by value, conversions and randomness."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, overload

from . import _integers, _native
from ._calls import Calls
from ._process import import_numpy
from ._values import Array, Element, Integers, Rows, Table, Values, lent_array, split_rows
from ._waiting import LONG_TRANSFORM, run


class Pointwise(Calls):
    @overload
    def add(self, a: Array, b: Values | Element) -> Array: ...
    @overload
    def add(self, a: Integers, b: Values | Element) -> list[int]: ...
    @overload
    def add(self, a: Rows, b: Values | Element) -> list[list[int]]: ...
    def add(self, a: Values, b: Values | Element) -> Any:
        """The sums, value by value. ``b`` has the rows and columns of ``a``, or is one integer."""
        return self._combine(_native.add, a, b)

    @overload
    def subtract(self, a: Array, b: Values | Element) -> Array: ...
    @overload
    def subtract(self, a: Integers, b: Values | Element) -> list[int]: ...
    @overload
    def subtract(self, a: Rows, b: Values | Element) -> list[list[int]]: ...
    def subtract(self, a: Values, b: Values | Element) -> Any:
        """The differences, value by value. ``b`` is as for :meth:`add`."""
        return self._combine(_native.subtract, a, b)

    @overload
    def times(self, a: Array, b: Values | Element) -> Array: ...
    @overload
    def times(self, a: Integers, b: Values | Element) -> list[int]: ...
    @overload
    def times(self, a: Rows, b: Values | Element) -> list[list[int]]: ...
    def times(self, a: Values, b: Values | Element) -> Any:
        """The products, value by value. ``b`` is as for :meth:`add`."""
        return self._combine(_native.times, a, b)

    @overload
    def inverse(self, a: Array) -> Array: ...
    @overload
    def inverse(self, a: Integers) -> list[int]: ...
    @overload
    def inverse(self, a: Rows) -> list[list[int]]: ...
    def inverse(self, a: Values) -> Any:
        """The inverse of each value. A 0 raises ``ZeroDivisionError``, with its position."""
        table = self._reader.table("a", a, by_row=True)
        return self._call(_native.inverse, table, (), table.total_words >= LONG_TRANSFORM)

    def dot(self, a: Values, b: Values) -> Any:
        """The sum of the products, value by value, as an integer.

        If either argument has columns, it is a list with a sum for each. A single column then pairs
        with every column of the other.
        """
        left, right = self._reader.table("a", a), self._reader.table("b", b)
        widths = {table.columns for table in (left, right) if table.has_columns}
        if left.rows != right.rows or len(widths) > 1:
            raise _mismatch(left, right)
        handle, words = self._handle.get(), left.total_words + right.total_words
        sums = run(lambda: _native.dot(handle, left.native, right.native), words >= LONG_TRANSFORM)
        return sums if widths else sums[0]

    def random(self, count: int) -> list[int]:
        """``count`` uniform values, from the operating system's randomness."""
        count = _integers.count("count", count)
        self._reader.check_list_room(count)
        values: list[int] = self._random(count, as_list=True)
        return values

    def random_array(self, rows: int, columns: int | None = None) -> Array:
        """The same as an array, of the shape ``(rows, words)`` or ``(rows, columns, words)``."""
        width = 1 if columns is None else _integers.count("columns", columns)
        if width == 0:
            raise ValueError("columns must be at least 1")
        size = _integers.count("the array", _integers.count("rows", rows) * width)
        import_numpy()
        row_shape = () if columns is None else (width,)
        return lent_array(self._random(size, as_list=False), (*row_shape, self._reader.words))

    def array(self, values: Values) -> Array:
        """A new array of words: ``(rows, words)``, or ``(rows, columns, words)`` for rows."""
        import_numpy()
        table = self._reader.table("values", values, by_row=True)
        return lent_array(_native.to_words(self._handle.get(), table.native), table.row_shape)

    def integers(self, array: Values) -> list[Any]:
        """The list, or the list of rows, that :meth:`array` would turn into ``array``."""
        table = self._reader.table("array", array, by_row=True)
        integers = _native.to_list(self._handle.get(), table.native)
        return split_rows(integers, table.columns) if table.has_columns else integers

    def _random(self, size: int, as_list: bool) -> Any:
        handle, is_long = self._handle.get(), size * self._reader.words >= LONG_TRANSFORM
        return run(lambda: _native.random(handle, size, as_list), is_long)

    def _combine(self, function: Callable[..., Any], a: Values, b: Any) -> Any:
        left = self._reader.table("a", a, by_row=True)
        operand: Any
        # A scalar of galois is an array of no dimensions.
        if not isinstance(b, Iterable) or getattr(b, "ndim", None) == 0:
            operand = self._reader.element("b", b)
        else:
            right = self._reader.table("b", b, by_row=True)
            if (left.rows, left.columns) != (right.rows, right.columns):
                raise _mismatch(left, right)
            operand = right.native
        return self._call(function, left, (operand,), left.total_words >= LONG_TRANSFORM)


def _mismatch(a: Table, b: Table) -> ValueError:
    return ValueError(
        f"a has {a.rows} rows of {a.columns} and b has {b.rows} rows of {b.columns}; "
        "give both the same shape"
    )

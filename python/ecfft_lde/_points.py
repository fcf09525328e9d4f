"""Points that are prepared once."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, overload

from . import _native
from ._calls import Calls
from ._process import PerProcess
from ._values import Array, Element, Integers, Rows, Table, Values
from ._waiting import LONG_ALGORITHM, run


class PointSet:
    """Points, from :meth:`Field.point_set`, with the tables that calls on them have built.

    For evaluation the points may repeat. Threads may share the set.
    """

    def __init__(self, field: Calls, points: Values) -> None:
        table = field._reader.table("points", points)
        native = ("points", table.packed(), table.columns)
        self._field, self._len, self._points = field, table.rows, native[1]
        self._handle = PerProcess(lambda: _native.PointSet(field._handle.get(), native))

    @property
    def points(self) -> list[int]:
        """The points, in the order given."""
        return _native.unpack(self._points, self._field._reader.words)

    @overload
    def evaluate(self, coefficients: Array) -> Array: ...
    @overload
    def evaluate(self, coefficients: Integers) -> list[int]: ...
    @overload
    def evaluate(self, coefficients: Rows) -> list[list[int]]: ...
    def evaluate(self, coefficients: Values) -> Any:
        """A polynomial's value at each point, from its coefficients, lowest first."""
        table = self._field._reader.table("coefficients", coefficients)
        return self._call(self._handle.get().evaluate, table)

    @overload
    def interpolate(self, values: Array) -> Array: ...
    @overload
    def interpolate(self, values: Integers) -> list[int]: ...
    @overload
    def interpolate(self, values: Rows) -> list[list[int]]: ...
    def interpolate(self, values: Values) -> Any:
        """One coefficient a point, lowest first, of the polynomial with these values there."""
        table = self._field._reader.table("values", values)
        return self._call(self._handle.get().interpolate, table)

    def lagrange(self, at: Element = 0) -> list[int]:
        """The weights that take a polynomial's values at the points to its value ``at``."""
        handle, reader = self._handle.get(), self._field._reader
        place = reader.element("at", at)
        return run(lambda: handle.lagrange(place), self._len * reader.words >= LONG_ALGORITHM)

    def _call(self, method: Callable[..., Any], table: Table) -> Any:
        is_long = max(table.rows, self._len) * table.columns * table.words >= LONG_ALGORITHM
        return table.alike(run(lambda: method(table.native), is_long))

    def __len__(self) -> int:
        return self._len

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._field, self._points)

    def __repr__(self) -> str:
        return f"<PointSet of {self._len} points>"


@functools.lru_cache(maxsize=8)
def _unpickled(field: Calls, points: bytes) -> PointSet:
    """A worker gets the same set with every task, and so builds its tables once."""
    return PointSet(field, _native.unpack(points, field._reader.words))

"""How a field's methods reach the native module."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import _native
from ._errors import ZeroDivisor
from ._process import PerProcess
from ._values import Reader, Table
from ._waiting import run

# What the native module raises for a list that is anything but reduced integers. It names no
# position, so the call is then made again through the reader, which converts the list or explains.
NOT_PLAIN = (TypeError, ValueError, OverflowError, ZeroDivisionError)


class Calls:
    """The state of a field, for the classes that give it its methods."""

    _handle: PerProcess[_native.Field]
    _reader: Reader
    # Lists of this many values in all go to the native module as they are.
    _short_len: int

    def _on_two(
        self, function: Callable[..., Any], a: Any, b: Any, long_words: int, names: Any = "ab"
    ) -> Any:
        """As :meth:`_call`, for two arguments that are still as the user gave them."""
        if type(a) is list and type(b) is list and len(a) + len(b) <= self._short_len:
            try:
                return function(self._handle.get(), a, b)
            except NOT_PLAIN:
                pass
        left, right = self._reader.table(names[0], a), self._reader.table(names[1], b)
        words = left.total_words + right.total_words * left.columns
        return self._call(function, left, (right.native,), words >= long_words)

    def _call(
        self, function: Callable[..., Any], first: Table, others: tuple[Any, ...], is_long: bool
    ) -> Any:
        """The result of a native function, or its results, in the form of ``first``."""
        handle = self._handle.get()
        try:
            result = run(lambda: function(handle, first.native, *others), is_long)
        except ZeroDivisionError as error:
            raise ZeroDivisor(*error.args) from None
        return tuple(map(first.alike, result)) if type(result) is tuple else first.alike(result)

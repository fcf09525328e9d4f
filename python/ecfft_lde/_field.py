"""A prime field, and the polynomials over it."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, SupportsIndex, overload

from . import _native
from ._calls import NOT_PLAIN
from ._code import ReedSolomon
from ._integers import count, integer
from ._points import PointSet
from ._pointwise import Pointwise
from ._polynomials import Polynomials
from ._process import PerProcess
from ._values import Array, Element, Integers, Reader, Rows, Table, Values
from ._waiting import LONG_ALGORITHM, LONG_TRANSFORM, run

# No field has a curve this large, and the native module takes 32 bits.
_MAX_LOG_SIZE = 1024


class Field(Pointwise, Polynomials):
    """The integers modulo an odd prime of up to 1,024 bits.

    ``modulus`` is the prime, a field's name such as ``"secp256k1"``, or an expression such as
    ``"2^255 - 19"``. A curve's bare name means its base field. So ``"bn254"`` and ``"bls12-381"``
    are not the fields of circom's and Ethereum's data, which are ``"bn254-scalar"`` and
    ``"bls12-381-scalar"``.

    Where no points are given, they are those of an elliptic curve. A built-in curve has at least
    ``2**28``. That of another prime, or of the two scalar fields above, has ``2**16``, or about
    ``2*sqrt(p)`` if that is less. Pass ``log_size`` for ``2**log_size`` points. If the default
    curve has fewer, that searches for another, which has other points.

    A field keeps the tables that it builds, so make one and reuse it. Threads may share it.
    """

    def __init__(self, modulus: SupportsIndex | str, log_size: int | None = None) -> None:
        if not isinstance(modulus, str):
            number = integer("modulus", modulus)
            modulus = hex(max(number, 0))
        self._open(modulus, None)
        if log_size is not None:
            wanted = count("log_size", min(integer("log_size", log_size), _MAX_LOG_SIZE))
            larger = run(lambda: self._handle.get().larger_curve(wanted), is_long=True)
            if larger is not None:
                self._open(modulus, larger)

    def _open(self, modulus: str, curve: str | None) -> None:
        def make() -> _native.Field:
            return _native.Field(modulus) if curve is None else _native.Field.from_curve(curve)

        self._curve = curve
        self._handle = handle = PerProcess(make)
        prime = int(handle.get().modulus_hex(), 16)
        self._reader = Reader(prime, lambda elements: handle.get().check_room(elements))
        self._short_len = _native.SHORT_WORDS // self._reader.words

    @classmethod
    def from_curve(cls, json: str | bytes) -> Field:
        """The field of a curve, from :meth:`curve_json`, ``find-curve`` or ``import-curve``."""
        if not isinstance(json, (str, bytes)):
            raise TypeError(f"json must be the text of a curve file, not {type(json).__name__}")
        field = cls.__new__(cls)
        field._open("", (json if isinstance(json, str) else json.decode()).lstrip("\ufeff"))
        return field

    def curve_json(self) -> str:
        """The curve, as the command line's ``--curve`` and :meth:`from_curve` read it."""
        handle = self._handle.get()
        return run(handle.curve_json, not handle.has_curve())

    @property
    def modulus(self) -> int:
        """The prime."""
        return self._reader.modulus

    @property
    def words(self) -> int:
        """The 64-bit words of an element: the last dimension of an array."""
        return self._reader.words

    def points(self, size: int) -> list[int]:
        """The curve's ``size`` points, a power of two. Every second one gives half the size."""
        size = count("size", size)
        self._reader.check_list_room(size)
        handle = self._handle.get()
        is_long = size * self.words >= LONG_ALGORITHM or not handle.has_curve()
        return run(lambda: handle.points(size), is_long)

    @overload
    def extend(self, values: Array, blowup: int = 8) -> Array: ...
    @overload
    def extend(self, values: Integers, blowup: int = 8) -> list[int]: ...
    @overload
    def extend(self, values: Rows, blowup: int = 8) -> list[list[int]]: ...
    def extend(self, values: Values, blowup: int = 8) -> Any:
        """From a polynomial's values at ``points(n)`` to its values at ``points(blowup * n)``.

        Both numbers are powers of two, and the degree is below ``n``. Row ``blowup * i`` of the
        result is row ``i`` of ``values``.
        """
        table, blowup = self._reader.table("values", values), count("blowup", blowup)
        size = count("the result", table.rows * table.columns * blowup)
        (self._reader.check_room if table.is_array else self._reader.check_list_room)(size)
        handle = self._handle.get()
        is_long = size * self.words >= LONG_TRANSFORM or not handle.has_curve()
        return table.alike(run(lambda: handle.extend(table.native, blowup), is_long))

    @overload
    def evaluate(self, coefficients: Array, points: Values | None = None) -> Array: ...
    @overload
    def evaluate(self, coefficients: Integers, points: Values | None = None) -> list[int]: ...
    @overload
    def evaluate(self, coefficients: Rows, points: Values | None = None) -> list[list[int]]: ...
    def evaluate(self, coefficients: Values, points: Values | None = None) -> Any:
        """A polynomial's values at any ``points``, from its coefficients, lowest first.

        By default the points are the curve's, as many as the next power of two.
        """
        if points is None:
            table = self._reader.table("coefficients", coefficients)
            return self._on_curve(_native.Field.evaluate, table)
        names = ("coefficients", "points")
        return self._on_two(_native.evaluate, coefficients, points, LONG_ALGORITHM, names)

    @overload
    def interpolate(self, values: Array, points: Values | None = None) -> Array: ...
    @overload
    def interpolate(self, values: Integers, points: Values | None = None) -> list[int]: ...
    @overload
    def interpolate(self, values: Rows, points: Values | None = None) -> list[list[int]]: ...
    def interpolate(self, values: Values, points: Values | None = None) -> Any:
        """One coefficient a point, lowest first, of the polynomial with these values there.

        The points must be distinct. By default they are the curve's ``points(len(values))``.
        """
        if points is None:
            return self._on_curve(_native.Field.interpolate, self._reader.table("values", values))
        return self._on_two(
            _native.interpolate, values, points, LONG_ALGORITHM, ("values", "points")
        )

    @overload
    def lagrange(self, points: Array, at: Element = 0) -> Array: ...
    @overload
    def lagrange(self, points: Integers, at: Element = 0) -> list[int]: ...
    def lagrange(self, points: Values, at: Element = 0) -> Any:
        """The weights that take a polynomial's values at distinct ``points`` to its value ``at``.

        They hold for every degree below the number of points.
        """
        place = self._reader.element("at", at)
        if type(points) is list and len(points) <= self._short_len:
            # `contextlib.suppress` is slow beside so short a call.
            try:
                return _native.lagrange(self._handle.get(), points, place)
            except NOT_PLAIN:
                pass
        table = self._reader.table("points", points)
        return self._call(_native.lagrange, table, (place,), table.total_words >= LONG_ALGORITHM)

    def point_set(self, points: Values) -> PointSet:
        """These points, for many calls. The set keeps the tables that its first calls build."""
        return PointSet(self, points)

    def reed_solomon(
        self, size: int, message_size: int, points: Values | None = None
    ) -> ReedSolomon[Field]:
        """The code of ``size`` values, any ``message_size`` of which give the message.

        ``points`` are ``size`` distinct ones, such as ``range(1, size + 1)``. By default they are
        the curve's, which are faster.
        """
        return ReedSolomon(self, size, message_size, points)

    def _on_curve(self, method: Callable[..., Any], table: Table) -> Any:
        """The result of a native method that takes a table on the curve's points."""
        is_long = table.total_words >= LONG_ALGORITHM or not self._handle.get().has_curve()
        return self._call(method, table, (), is_long)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.modulus, self._curve)

    def __eq__(self, other: object) -> bool:
        """Fields are equal when their primes and their curves are."""
        if not isinstance(other, Field):
            return NotImplemented
        return self.modulus == other.modulus and (
            self._curve == other._curve or self.curve_json() == other.curve_json()
        )

    def __hash__(self) -> int:
        return hash(self.modulus)

    def __repr__(self) -> str:
        curve = "" if self._curve is None else ", on its own curve"
        return f"<Field modulo {self.modulus}{curve}>"


@functools.lru_cache(maxsize=8)
def _unpickled(modulus: int, curve: str | None) -> Field:
    """A worker gets the same field with every task, and so builds its tables once."""
    return Field(modulus) if curve is None else Field.from_curve(curve)

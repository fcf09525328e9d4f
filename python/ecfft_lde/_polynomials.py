"""A field's methods on polynomials: lowest coefficient first, and no zeros on top of a result."""

from __future__ import annotations

from typing import Any, SupportsIndex, overload

from . import _integers, _native
from ._calls import Calls
from ._values import Array, Integers, Values
from ._waiting import LONG_ALGORITHM, LONG_TRANSFORM


class Polynomials(Calls):
    @overload
    def multiply(self, a: Array, b: Values) -> Array: ...
    @overload
    def multiply(self, a: Integers, b: Values) -> list[int]: ...
    def multiply(self, a: Values, b: Values) -> Any:
        """The product of two polynomials: lowest coefficient first, and no zeros on top."""
        return self._on_two(_native.multiply, a, b, LONG_TRANSFORM)

    @overload
    def divmod(self, a: Array, b: Values) -> tuple[Array, Array]: ...
    @overload
    def divmod(self, a: Integers, b: Values) -> tuple[list[int], list[int]]: ...
    def divmod(self, a: Values, b: Values) -> Any:
        """The quotient and the remainder of ``a`` by ``b``, with no zeros on top."""
        return self._on_two(_native.divmod, a, b, LONG_TRANSFORM)

    @overload
    def gcd(self, a: Array, b: Values) -> Array: ...
    @overload
    def gcd(self, a: Integers, b: Values) -> list[int]: ...
    def gcd(self, a: Values, b: Values) -> Any:
        """The monic greatest common divisor. It is empty if both polynomials are zero."""
        return self._on_two(_native.gcd, a, b, LONG_ALGORITHM)

    @overload
    def xgcd(self, a: Array, b: Values) -> tuple[Array, Array, Array]: ...
    @overload
    def xgcd(self, a: Integers, b: Values) -> tuple[list[int], list[int], list[int]]: ...
    def xgcd(self, a: Values, b: Values) -> Any:
        """``(g, u, v)``, where ``g = u*a + v*b`` is the gcd, with the least degrees possible."""
        return self._on_two(_native.xgcd, a, b, LONG_ALGORITHM)

    @overload
    def powmod(self, a: Array, exponent: SupportsIndex, modulus: Values) -> Array: ...
    @overload
    def powmod(self, a: Integers, exponent: SupportsIndex, modulus: Values) -> list[int]: ...
    def powmod(self, a: Values, exponent: SupportsIndex, modulus: Values) -> Any:
        """The remainder of ``a**exponent`` by the polynomial ``modulus``."""
        power = _integers.integer("exponent", exponent)
        if power < 0:
            raise ValueError("exponent must not be negative; xgcd gives the inverse of a")
        base, divisor = self._reader.table("a", a), self._reader.table("modulus", modulus)
        others = (power.to_bytes(power.bit_length() // 8 + 1, "little"), divisor.native)
        words = base.total_words + divisor.total_words * (power.bit_length() + 1)
        return self._call(_native.powmod, base, others, words >= LONG_ALGORITHM)

    @overload
    def inverse_series(self, a: Array, count: int) -> Array: ...
    @overload
    def inverse_series(self, a: Integers, count: int) -> list[int]: ...
    def inverse_series(self, a: Values, count: int) -> Any:
        """The inverse of ``a`` modulo ``X**count``. Its constant term must not be 0."""
        table, count = self._reader.table("a", a), _integers.count("count", count)
        is_long = count * table.words >= LONG_TRANSFORM
        return self._call(_native.inverse_series, table, (count,), is_long)

    @overload
    def from_roots(self, roots: Array) -> Array: ...
    @overload
    def from_roots(self, roots: Integers) -> list[int]: ...
    def from_roots(self, roots: Values) -> Any:
        """The product of ``X - root``. Roots may repeat."""
        table = self._reader.table("roots", roots)
        return self._call(_native.from_roots, table, (), table.total_words >= LONG_ALGORITHM)

    @overload
    def roots(self, a: Array) -> Array: ...
    @overload
    def roots(self, a: Integers) -> list[int]: ...
    def roots(self, a: Values) -> Any:
        """The roots in the field, each once, in increasing order. ``a`` must not be zero."""
        table = self._reader.table("a", a)
        is_long = table.total_words * self._reader.modulus.bit_length() >= LONG_ALGORITHM
        return self._call(_native.roots, table, (), is_long)

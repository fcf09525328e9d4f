"""Bad input raises the documented exception, and names the cause."""

import re

import numpy as np
import pytest

from ecfft_lde import Field

FIELD = Field("secp256k1")
P = FIELD.modulus
CODE = FIELD.reed_solomon(4, 2, range(4))


def unreduced_at(*index):
    array = np.zeros((4, 3, 4), np.uint64)
    array[index] = 2**64 - 1
    return array


@pytest.mark.parametrize(
    ("call", "exception", "message"),
    [
        (lambda: Field(561), ValueError, "not a prime"),
        (lambda: Field(-7), ValueError, "not a prime"),
        (lambda: Field(2), ValueError, "odd prime"),
        (lambda: Field(2**100_000 + 1), ValueError, "1024 bits"),
        (lambda: Field("secp"), ValueError, "name"),
        (lambda: Field(7.0), TypeError, "modulus must be an integer"),
        (lambda: Field(65537, log_size=2**70), ValueError, "too small"),
        (lambda: Field(P, log_size=60), ValueError, "budget"),
        (lambda: Field(P, log_size=-1), ValueError, "negative"),
        (lambda: Field.from_curve("{}"), ValueError, "no curve"),
        (lambda: Field(65537).points(1024), ValueError, "log_size=10"),
        (lambda: FIELD.points(3), ValueError, "power of two"),
        (lambda: FIELD.points(2**35), MemoryError, "bytes"),
        (lambda: FIELD.points(2**70), MemoryError, "memory"),
        (lambda: FIELD.extend([]), ValueError, "power of two"),
        (lambda: FIELD.extend([1, 2, 3]), ValueError, "power of two"),
        (lambda: FIELD.extend([1], blowup=0), ValueError, "blowup"),
        (lambda: FIELD.extend([1], blowup=-2), ValueError, "blowup"),
        (lambda: FIELD.extend([1, 2], blowup=2**50), MemoryError, "bytes"),
        (lambda: FIELD.extend([1, P]), ValueError, "values[1] is not below"),
        (lambda: FIELD.extend([1, 2**256]), ValueError, "values[1] is not below"),
        (lambda: FIELD.extend([1, -1]), ValueError, "values[1] is negative"),
        (lambda: FIELD.extend([1, 2.0]), TypeError, "values[1] must be an integer"),
        (lambda: FIELD.extend([None, 1]), TypeError, "values[0]"),
        (lambda: FIELD.extend(b"12"), TypeError, "not bytes"),
        (lambda: FIELD.extend(5), TypeError, "not int"),
        (lambda: FIELD.extend(unreduced_at(2, 1)), ValueError, "values[2, 1] is not below"),
        (lambda: FIELD.extend(np.zeros((4, 4))), TypeError, "uint64"),
        (lambda: FIELD.extend(np.zeros((4, 3), np.uint64)), ValueError, "shape"),
        (lambda: FIELD.extend(np.zeros((4, 0, 4), np.uint64)), ValueError, "shape"),
        (lambda: FIELD.extend(np.broadcast_to(np.uint64(1), (2**40, 4))), MemoryError, "bytes"),
        (lambda: FIELD.evaluate([1], range(2**40)), MemoryError, "bytes"),
        (lambda: FIELD.evaluate([1], range(P)), MemoryError, "memory"),
        (lambda: FIELD.interpolate([1, 2, 3], [5, 6, 5]), ValueError, "entries 0 and 2"),
        (lambda: FIELD.interpolate([1, 2], [5]), ValueError, "expected 1"),
        (lambda: FIELD.multiply(np.zeros((2, 2, 4), np.uint64), [1]), ValueError, "single column"),
        (lambda: FIELD.divmod([1], [0]), ValueError, "zero polynomial"),
        (lambda: FIELD.divmod([1], []), ZeroDivisionError, "zero polynomial"),
        (lambda: FIELD.lagrange([1, 2], at=P), ValueError, "at is not below"),
        (lambda: FIELD.lagrange({1, 2}), TypeError, "not set"),
        (lambda: FIELD.lagrange([4, 2, 4]), ValueError, "entries 0 and 2"),
        (lambda: FIELD.lagrange([1, P]), ValueError, "points[1] is not below"),
        (lambda: FIELD.multiply([1], [1, -1]), ValueError, "b[1] is negative"),
        (lambda: Field("m61").gcd([1, 2**64], [1]), ValueError, "a[1] is not below"),
        (lambda: Field("m61").gcd([1], [1.0]), TypeError, "b[0] must be an integer"),
        (lambda: FIELD.add([1, 2], [1]), ValueError, "same shape"),
        (lambda: FIELD.add([[1, 2]], [1, 2]), ValueError, "same shape"),
        (lambda: FIELD.add([1], P), ValueError, "b is not below"),
        (lambda: FIELD.add([1], 1.5), TypeError, "b must be an integer"),
        (lambda: FIELD.times(unreduced_at(2, 1), 1), ValueError, "a[2, 1] is not below"),
        (lambda: FIELD.dot([[1, 2]], [[1, 2, 3]]), ValueError, "same shape"),
        (lambda: FIELD.inverse([[1, 2], [0, 3]]), ZeroDivisionError, "a[1, 0] is 0"),
        (lambda: FIELD.inverse([1, 0]), ValueError, "a[1] is 0"),
        (lambda: FIELD.array([[1, 2], [3]]), ValueError, "values[1] has 1 values"),
        (lambda: FIELD.array([[1, 2], 3]), TypeError, "values[1] must be a row"),
        (lambda: FIELD.array([[], []]), ValueError, "empty row"),
        (lambda: FIELD.array([[1, 2], [3, -4]]), ValueError, "values[1, 1] is negative"),
        (lambda: FIELD.extend([[1, 2], [P, 4]]), ValueError, "values[1, 0] is not below"),
        (lambda: FIELD.integers(unreduced_at(3, 2)), ValueError, "array[3, 2] is not below"),
        (lambda: FIELD.random(-1), ValueError, "negative"),
        (lambda: FIELD.random(2**50), MemoryError, "bytes"),
        (lambda: FIELD.random_array(2**30, 2**30), MemoryError, "bytes"),
        (lambda: FIELD.random_array(2, 0), ValueError, "columns"),
        (lambda: FIELD.roots([0]), ValueError, "zero polynomial"),
        (lambda: FIELD.powmod([1], 2, [0]), ZeroDivisionError, "zero polynomial"),
        (lambda: FIELD.powmod([1], -2, [1, 1]), ValueError, "negative"),
        (lambda: FIELD.inverse_series([0, 1], 4), ZeroDivisionError, "entry 0 is 0"),
        (lambda: FIELD.inverse_series([1, 1], 2**62), MemoryError, "bytes"),
        (lambda: FIELD.point_set([[1, 2]]), ValueError, "single column"),
        (lambda: FIELD.point_set([1, 1]).interpolate([2, 3]), ValueError, "same point"),
        (lambda: FIELD.reed_solomon(2, 3), ValueError, "cannot hold"),
        (lambda: FIELD.reed_solomon(4, 2, [1, 2, 3]), ValueError, "size=4"),
        (lambda: FIELD.reed_solomon(2, 1, [1, 1]), ValueError, "same point"),
        (lambda: CODE.encode([1]), ValueError, "expected 2"),
        (lambda: CODE.decode([1, 2]), ValueError, "expected 4"),
        (lambda: CODE.decode([None, None, None, 1]), ValueError, "only 1"),
        (lambda: CODE.correct([None, 1, P, 1]), ValueError, "received[2]"),
        (lambda: CODE.correct([1, 1, 1, 1], lost=[4]), ValueError, "lost[0]"),
    ],
)
def test_refusal(call, exception, message):
    with pytest.raises(exception, match=re.escape(message)):
        call()

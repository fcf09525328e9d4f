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

"""Every operation against python-flint."""

import random

import flint
import numpy as np
import pytest

from ecfft_lde import Field

MODULI = ["secp256k1", 2**521 - 1, 2**64 - 59, 2**64 + 13, 12289]


@pytest.fixture(scope="module", params=MODULI, ids=lambda modulus: str(modulus)[:20])
def field(request):
    return Field(request.param)


def sample(field, length, seed=0):
    rng = random.Random(seed)
    return [rng.randrange(1, field.modulus) for _ in range(length - 1)] + [field.modulus - 1]


def distinct(field, length):
    return list(dict.fromkeys([0, *sample(field, 2 * length, seed=9)]))[:length]


def polynomial(field, coefficients):
    return flint.fmpz_mod_poly_ctx(field.modulus)(coefficients)


def listed(polynomial):
    return [int(coefficient) for coefficient in polynomial.coeffs()]


def values_at(field, coefficients, points):
    return [int(value) for value in map(polynomial(field, coefficients), points)]


def array(field, *columns):
    """Of the shape (rows, columns, words)."""
    shifts = range(0, 64 * field.words, 64)
    rows = [
        [[x >> s & 2**64 - 1 for s in shifts] for x in row] for row in zip(*columns, strict=True)
    ]
    return np.array(rows, dtype=np.uint64)


def test_the_curves_points(field):
    coefficients = sample(field, 32)
    values = values_at(field, coefficients, field.points(32))
    assert field.evaluate(coefficients) == values
    assert field.evaluate(coefficients[:19]) == values_at(
        field, coefficients[:19], field.points(32)
    )
    assert field.interpolate(values) == coefficients
    assert field.extend(values, blowup=4) == values_at(field, coefficients, field.points(128))
    assert field.extend([5]) == [5] * 8


@pytest.mark.parametrize("length", [1, 7, 300])
def test_own_points(field, length):
    points, coefficients = distinct(field, length), sample(field, length)
    values = values_at(field, coefficients, points)
    assert field.evaluate(coefficients, points + points) == values + values
    assert field.interpolate(values, points) == coefficients
    assert field.interpolate([3] * length, range(length)) == [3] + [0] * (length - 1)
    for at in [0, 1234]:
        weighted = zip(field.lagrange(points, at=at), values, strict=True)
        assert [sum(w * y for w, y in weighted) % field.modulus] == values_at(
            field, coefficients, [at]
        )


@pytest.mark.parametrize("lengths", [(1, 1), (3, 40), (700, 300)])
def test_arithmetic(field, lengths):
    a, b = (sample(field, length, seed) + [0] for seed, length in enumerate(lengths))
    left, right, common = (polynomial(field, x) for x in (a, b, sample(field, 50, seed=2)))
    assert field.multiply(a, b) == listed(left * right)
    assert field.divmod(a, b) == tuple(map(listed, divmod(left, right)))
    left, right = left * common, right * common
    assert field.gcd(listed(left), listed(right)) == listed(left.gcd(right))


def test_zero_and_a_prime_without_a_curve():
    field = Field(3)
    assert field.multiply([1, 1], [2, 1]) == [2, 0, 1]
    assert field.multiply([], [1]) == field.gcd([0], []) == field.evaluate([1], []) == []
    assert field.divmod([0], [2]) == ([], [])
    assert field.evaluate([], [1, 2]) == [0, 0]
    assert field.reed_solomon(3, 2, range(3)).encode([1, 2]) == [1, 2, 0]


@pytest.mark.parametrize("kind", ["curve", "integers", "scattered"])
def test_codes(field, kind):
    given = {"curve": None, "integers": range(1, 121), "scattered": distinct(field, 120)}[kind]
    points = given or (field.points(128)[::2] + field.points(128)[1::2])[:120]
    code = field.reed_solomon(size=120, message_size=50, points=given)
    codeword = values_at(field, sample(field, 50), points)
    assert code.encode(codeword[:50]) == codeword
    assert code.decode([None] * 70 + codeword[70:]) == codeword[:50]

    received, wrong = [None] * 10 + codeword[10:], list(range(11, 101, 3))
    for position in wrong:
        received[position] = (received[position] + 1) % field.modulus
    assert code.correct(received) == (codeword, wrong)
    with pytest.raises(ValueError, match="disagree"):
        code.decode(received)
    with pytest.raises(ValueError, match="more values are wrong"):
        code.correct([None] * 11 + received[11:12] + [None] + received[13:])


def test_arrays_in_any_strides(field):
    columns = [sample(field, 16, seed) for seed in range(3)]
    values, extended = (
        array(field, *(values_at(field, c, field.points(size)) for c in columns))
        for size in (16, 64)
    )
    misaligned = np.frombuffer(b"\0" + values.tobytes(), np.uint64, offset=1).reshape(values.shape)
    backwards = values[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1]
    for view in [values, np.asfortranarray(values), backwards, values.astype(">u8"), misaligned]:
        assert np.array_equal(field.extend(view, blowup=4), extended)
        assert np.array_equal(field.extend(view[:, 1], blowup=4), extended[:, 1])
        assert np.array_equal(field.extend(view[:, 2:], blowup=4), extended[:, 2:])
    assert np.array_equal(field.interpolate(values), array(field, *columns))
    points = array(field, field.points(64))[:, 0]
    assert np.array_equal(field.evaluate(array(field, *columns), points), extended)

    a, b = (array(field, column)[:, 0] for column in columns[:2])
    product = listed(polynomial(field, columns[0]) * polynomial(field, columns[1]))
    assert np.array_equal(field.multiply(a, b), array(field, product)[:, 0])
    assert field.divmod(a, a)[1].shape == (0, field.words)

    code, received = field.reed_solomon(64, 16, points), extended.copy()
    assert np.array_equal(code.encode(extended[:16]), extended)
    received[3] = 2**64 - 1
    assert np.array_equal(code.decode(received, lost=[3]), extended[:16])
    received[9, 0] = received[5, 2] = 0
    codeword, wrong = code.correct(received, lost=[3])
    assert np.array_equal(codeword, extended) and wrong == [5, 9]


def test_other_kinds_of_integer():
    field = Field(flint.fmpz(65537))
    assert field.multiply((np.uint8(1), flint.fmpz(2)), np.arange(2)) == [0, 1, 2]

"""Every operation against python-flint."""

import pickle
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


# On both sides of each change of method, for one word, for four and for more.
LENGTHS = [
    1,
    2,
    3,
    6,
    7,
    9,
    13,
    17,
    18,
    32,
    33,
    34,
    41,
    49,
    55,
    65,
    89,
    90,
    129,
    140,
    193,
    257,
    450,
]


@pytest.mark.parametrize("length", LENGTHS)
def test_every_method(field, length):
    a, b, greatest = sample(field, 2 * length, 1), sample(field, length, 2), [field.modulus - 1]
    b[-1] = b[0]
    for left, right in [(a, b), (b, b), (a[:3], b), (b, a[:3]), (greatest * length,) * 2]:
        x, y = polynomial(field, left), polynomial(field, right)
        assert field.multiply(left, right) == listed(x * y)
        assert field.divmod(left, right) == tuple(map(listed, divmod(x, y)))
        assert field.gcd(left, right) == listed(x.gcd(y))
        assert field.evaluate(left, right) == values_at(field, left, right)
        assert field.inverse_series(left, length) == listed(x.inverse_series_trunc(length))

    points = distinct(field, length)
    values = values_at(field, b, points)
    assert field.interpolate(values, points) == b
    for at in [points[-1], 77]:
        assert [field.dot(field.lagrange(points, at), values)] == values_at(field, b, [at])


@pytest.mark.parametrize("prime", [3, 5, 2**61 - 1, 2**127 - 1])
def test_euclid_on_sparse_polynomials(prime):
    """Their remainders drop by several degrees at a time."""
    field, rng = Field(prime), random.Random(prime)

    def sparse(length):
        coefficients = [rng.randrange(prime) * (rng.random() < 0.1) for _ in range(length)]
        return polynomial(field, [*coefficients, prime - 1])

    for lengths in [(4, 9, 2), (40, 39, 0), (300, 7, 5), (130, 260, 31), (700, 650, 90)]:
        x, y, common = map(sparse, lengths)
        x, y = x * common, y * common
        assert field.gcd(listed(x), listed(y)) == listed(x.gcd(y))
        assert field.xgcd(listed(x), listed(y)) == tuple(map(listed, x.xgcd(y)))
    assert field.xgcd([], [0]) == ([], [], [])
    assert field.xgcd([prime - 1, prime - 1], []) == ([1, 1], [prime - 1], [])


@pytest.mark.parametrize("degree", [1, 2, 8, 9, 32, 33, 64, 88, 89, 130])
def test_powmod(field, degree):
    modulus = sample(field, degree + 1, 3)
    for base in [[], [5], [3, 4], sample(field, 2 * degree + 3, 4)]:
        for exponent in [1, 2, 11, 2**64, 3**50]:
            expected = polynomial(field, base).pow_mod(exponent, polynomial(field, modulus))
            assert field.powmod(base, exponent, modulus) == listed(expected)
        assert field.powmod(base, 0, modulus) == [1]
        assert field.powmod(base, 0, [2]) == field.powmod(base, 5, [2]) == []


@pytest.mark.parametrize("count", [0, 1, 2, 5, 40])
def test_roots(field, count):
    roots = distinct(field, count)
    roots += roots[:3]
    product = polynomial(field, [1])
    for root in roots:
        product *= polynomial(field, [-root, 1])
    assert field.from_roots(roots) == listed(product)
    assert field.roots(listed(product * 2)) == sorted(set(roots))
    product *= polynomial(field, sample(field, 2 * count + 1, 5))
    assert field.roots(listed(product)) == sorted(int(root) for root, _ in product.roots())


@pytest.mark.parametrize("prime", [3, 5, 257])
def test_a_polynomial_that_vanishes_everywhere(prime):
    field = Field(prime)
    assert field.roots([0, prime - 1] + [0] * (prime - 2) + [1]) == list(range(prime))


@pytest.mark.parametrize("length", [1, 64, 65, 9000])
def test_value_by_value(field, length):
    a, b, element = (
        sample(field, length, 1),
        sample(field, length, 2),
        flint.fmpz_mod_ctx(field.modulus),
    )
    for ours, theirs in [
        (field.add, lambda x, y: x + y),
        (field.subtract, lambda x, y: x - y),
        (field.times, lambda x, y: x * y),
    ]:
        assert ours(a, b) == [int(theirs(element(x), y)) for x, y in zip(a, b, strict=True)]
        assert ours(a, b[0]) == ours(a, element(b[0])) == [int(theirs(element(x), b[0])) for x in a]
        assert ours([], []) == []
    assert field.inverse(a) == [int(element(x).inverse()) for x in a]
    assert field.dot(a, b) == int(sum(element(x) * y for x, y in zip(a, b, strict=True)))
    assert field.dot([], []) == 0


def test_rows_and_arrays(field):
    columns = [sample(field, 8, seed) for seed in range(3)]
    rows, words = [list(row) for row in zip(*columns, strict=True)], array(field, *columns)
    assert np.array_equal(field.array(rows), words)
    assert np.array_equal(field.array(columns[1]), words[:, 1])
    assert field.integers(np.asfortranarray(words)) == rows
    assert field.integers(words[:, 2]) == columns[2]
    assert field.array([]).shape == (0, field.words)
    assert not np.shares_memory(field.array(words), words)

    squares = [[x * x % field.modulus for x in row] for row in rows]
    assert field.times(rows, words) == field.integers(field.times(words, rows)) == squares
    assert field.times(field.inverse(rows), squares) == rows
    sums = [field.dot(columns[0], column) for column in columns]
    assert field.dot(columns[0], words) == field.dot(rows, columns[0]) == sums
    assert field.dot(rows, words) == [field.dot(column, column) for column in columns]

    points = distinct(field, 12)
    values = [
        list(row) for row in zip(*(values_at(field, c, points) for c in columns), strict=True)
    ]
    assert field.evaluate(map(tuple, rows), points) == values
    assert field.extend(rows, 2) == field.integers(field.extend(words, 2))
    code = field.reed_solomon(12, 8, points)
    assert code.encode(values[:8]) == values
    assert code.correct([None, *values[1:11], values[0]]) == (values, [11])


@pytest.mark.parametrize("length", [3, 300])
def test_a_point_set(field, length):
    points, coefficients = distinct(field, length), sample(field, length)
    prepared, values = field.point_set(field.array(points)), values_at(field, coefficients, points)
    for point_set in [prepared, prepared, pickle.loads(pickle.dumps(prepared))]:
        assert (len(point_set), point_set.points) == (length, points)
        assert point_set.evaluate(coefficients) == values
        assert field.integers(point_set.interpolate(field.array(values))) == coefficients
        assert field.dot(point_set.lagrange(), values) == coefficients[0]
        assert [field.dot(point_set.lagrange(at=9), values)] == values_at(field, coefficients, [9])


@pytest.mark.parametrize("prime", [5, 2**64 + 13, 3 * 2**126 + 1])
def test_random_values_are_uniform(prime):
    while not flint.fmpz(prime).is_probable_prime():
        prime += 2
    field = Field(prime)
    assert field.random(0) == [] and field.random(40) != field.random(40)
    assert field.random_array(2, 3).shape == (2, 3, field.words)
    for values in [field.random(10_000), field.integers(field.random_array(10_000))]:
        # Each fifth expects 2,000, give or take 40.
        counts = np.bincount([5 * value // prime for value in values])
        assert len(counts) == 5 and all(abs(counts - 2000) < 300)

"""Values and lost positions as users hold them."""

import array
import io

import flint
import galois
import numpy as np
import pandas as pd
import pytest
import sympy
from sympy.polys.domains.modularinteger import ModularIntegerFactory

from ecfft_lde import Field

FIELD = Field(101)
CODE = FIELD.reed_solomon(6, 4, range(1, 7))
MESSAGE = [3, 1, 4, 1]
MASK = [0, 0, 1, 0, 1, 0]


def damaged():
    return [0 if lost else value for value, lost in zip(CODE.encode(MESSAGE), MASK, strict=True)]


@pytest.mark.parametrize(
    "lost",
    [
        MASK,
        bytes(MASK),
        np.array(MASK),
        np.array(MASK, bool),
        list(map(bool, MASK)),
        pd.Series(MASK) == 1,
        dict(enumerate(map(bool, MASK))),
        [2, 4],
        [4, 2, 2, 4, 4, 2],
        {2, 4},
        {2: "timeout", 4: "checksum"},
    ],
    ids=repr,
)
def test_lost_as_a_mask_or_as_positions(lost):
    assert CODE.decode(damaged(), lost=lost) == MESSAGE
    assert CODE.correct(damaged(), lost=lost) == (CODE.encode(MESSAGE), [])
    words = np.array(damaged(), np.uint64)[:, None]
    assert CODE.decode(words, lost=lost)[:, 0].tolist() == MESSAGE


def test_zeros_and_ones_that_are_no_mask():
    word = [0, 0, *CODE.encode(MESSAGE)[2:]]
    assert CODE.decode(word, lost=[1, 0]) == MESSAGE
    with pytest.warns(UserWarning, match="6 entries, not 5") as caught:
        assert CODE.decode(word, lost=MASK[:5]) == MESSAGE
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="only 0"):
        FIELD.reed_solomon(2, 1, [1, 2]).decode([5, 5], lost=[0, 1])
    for lost in [[True, False], [True, 2, 0, 0, 0, 0], pd.DataFrame([MASK])]:
        with pytest.raises(TypeError, match="lost must hold positions"):
            CODE.decode(word, lost=lost)


@pytest.mark.parametrize(
    "values",
    [
        pd.DataFrame([[7, 9], [8, 6]]),
        memoryview(b"\x07\x09"),
        memoryview(bytearray(b"\x07\x09"))[::-1],
        memoryview(np.array([7, 9], np.uint64)).cast("B"),
        memoryview(np.array([[7], [9]], np.uint64)),
        io.BytesIO(b"\x07\x09").getbuffer(),
        flint.nmod_mat([[7, 9], [8, 6]], 101),
        flint.fmpz_mat([[7, 9], [8, 6]]),
        sympy.Matrix([[7, 9], [8, 6]]),
        {7: 1, 9: 2},
        {7: 1, 9: 2}.items(),
        frozenset([7, 9]),
    ],
    ids=lambda values: type(values).__name__,
)
def test_what_iterates_over_something_else_is_refused(values):
    calls = [FIELD.extend, FIELD.lagrange, CODE.decode, lambda points: FIELD.evaluate([1], points)]
    for call in calls:
        with pytest.raises(TypeError, match=f"not {type(values).__name__}"):
            call(values)


@pytest.mark.parametrize(
    "values",
    [
        {9: "a", 7: "b"}.keys(),
        {"a": 9, "b": 7}.values(),
        pd.Series([9, 7], index=[1, 0]),
        memoryview(array.array("Q", [9, 7])),
        memoryview(np.array([9, 7], np.uint8)),
        memoryview(array.array("B", [9, 7])),
        flint.fmpz_mat([[9], [7]]),
        flint.nmod_poly([9, 7], 101),
        flint.fmpz_mod_poly_ctx(101)([9, 7]),
    ],
    ids=lambda values: type(values).__name__,
)
def test_what_iterates_over_its_values_is_read(values):
    assert FIELD.evaluate([0, 1], points=values) == [9, 7]


def galois_field(order):
    return galois.GF(order, compile="python-calculate")


ELEMENTS = {
    "nmod": lambda p: lambda x: flint.nmod(x, p),
    "fmpz_mod": flint.fmpz_mod_ctx,
    "fq_default": lambda p: flint.fq_default_ctx(p, 1),
    "galois": galois_field,
    "sympy": sympy.GF,
    # What `sympy.GF` gives where python-flint is not installed.
    "sympy alone": lambda p: ModularIntegerFactory(p, sympy.ZZ, True, sympy.GF(p)),
}


@pytest.mark.parametrize("library", ELEMENTS)
def test_other_libraries_elements(library):
    ours, other = ELEMENTS[library](101), ELEMENTS[library](103)
    assert FIELD.multiply([ours(100), ours(1)], [1, ours(1)]) == [100, 0, 1]
    assert FIELD.lagrange([ours(0), ours(1)], at=ours(100)) == [2, 100]
    assert CODE.decode([None, *map(ours, CODE.encode(MESSAGE)[1:])]) == MESSAGE
    with pytest.raises(ValueError, match=r"a\[1\] belongs to .* 103 elements"):
        FIELD.multiply([ours(1), other(1)], [1])
    with pytest.raises(ValueError, match="at belongs to"):
        FIELD.lagrange([1], at=other(1))


def test_galois_arrays_and_extension_fields():
    assert FIELD.multiply(galois_field(101)([100, 1]), [1, 1]) == [100, 0, 1]
    with pytest.raises(ValueError, match="103 elements"):
        FIELD.extend(galois_field(103)([1, 2]))
    with pytest.raises(ValueError, match="10201 elements"):
        FIELD.extend([flint.fq_default_ctx(101, 2)(1)])


def test_numbers_that_only_convert_to_integers_are_refused():
    for value in [2.0, np.float64(2), sympy.Rational(1, 2), flint.fmpq(1, 2)]:
        with pytest.raises(TypeError, match="must be an integer"):
            FIELD.extend([value])


def test_the_scalar_fields():
    # Both primes are polynomials in their curve's parameter.
    x = 4965661367192848881
    assert Field("bn254").modulus == 36 * x**4 + 36 * x**3 + 24 * x**2 + 6 * x + 1
    assert Field("bn254-scalar").modulus == 36 * x**4 + 36 * x**3 + 18 * x**2 + 6 * x + 1
    x = -0xD201000000010000
    assert Field("bls12-381-scalar") == Field(x**4 - x**2 + 1)


def test_many_columns():
    field, width = Field("m61"), 1 << 16
    constants = np.arange(width, dtype=np.uint64).reshape(1, width, 1)
    values = constants.repeat(2, axis=0)
    assert np.array_equal(field.extend(values, blowup=2), constants.repeat(4, axis=0))
    assert np.array_equal(field.interpolate(values, [1, 2]), np.vstack([constants, 0 * constants]))
    assert np.array_equal(field.reed_solomon(3, 2).encode(values), constants.repeat(3, axis=0))
    assert field.evaluate(values, []).shape == (0, width, 1)


def test_a_result_is_an_ordinary_array():
    row = Field("m61").extend(np.full((2, 3, 1), 7, np.uint64), blowup=2)[1]
    row += np.uint64(1)
    assert row.dtype == np.uint64 and row.flags.c_contiguous and row.tolist() == [[8]] * 3


def test_masked_arrays():
    word = np.ma.array(np.array(damaged(), np.uint64), mask=MASK)[:, None]
    assert CODE.decode(word, lost=word.mask[:, 0])[:, 0].tolist() == MESSAGE
    with pytest.raises(ValueError, match="masked values"):
        CODE.decode(word)


def test_a_mask_with_another_mark_gets_a_warning():
    with pytest.warns(UserWarning, match="pass a mask as booleans") as caught:
        CODE.decode(damaged(), lost=[2 * mark for mark in MASK])
    assert caught[0].filename == __file__

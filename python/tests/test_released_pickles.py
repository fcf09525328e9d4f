"""Pickles that release 0.2 wrote, with the answers that it gave. They are never regenerated."""

import pickle
from pathlib import Path

import pytest

from ecfft_lde import Field, ReedSolomon


@pytest.fixture(scope="module", params=[2, 5])
def stored(request):
    path = Path(__file__).parent / "data" / f"release-0.2-protocol-{request.param}.pickle"
    return pickle.loads(path.read_bytes())


def answer(value):
    if isinstance(value, Field):
        return {"modulus": value.modulus, "points": value.points(4) if value.modulus > 3 else None}
    return {"modulus": value.field.modulus, "codeword": value.encode([1, 0, 2])}


def test_fields_and_codes_keep_their_points(stored):
    objects = stored["objects"]
    assert len(objects) == 11
    assert {name: answer(value) for name, value in objects.items()} == stored["answers"]
    assert objects["field/built-in"] == Field("secp256k1")
    assert objects["field/searched"] == Field(2**64 - 59, log_size=17)


def test_classes_methods_and_exceptions_keep_their_names(stored):
    assert stored["classes"] == (Field, ReedSolomon)
    multiply, encode, *unbound = stored["methods"]
    assert multiply([1, 1], [1, 1]) == [1, 2, 1]
    assert encode([1, 0, 2]) == stored["answers"]["code/own points"]["codeword"]
    assert unbound == [Field.multiply, ReedSolomon.encode]
    with pytest.raises(ValueError) as raised:
        Field(7).divmod([1], [])
    assert (raised.type, raised.value.args) == (type(stored["error"]), stored["error"].args)

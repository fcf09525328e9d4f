"""Single integers, and other libraries' field elements. None of those libraries is imported."""

import operator
import sys
from typing import Any


def integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def count(name: str, value: Any) -> int:
    """A size that the native module can be given."""
    number = integer(name, value)
    if number < 0:
        raise ValueError(f"{name} must not be negative")
    if number > sys.maxsize:
        raise MemoryError(f"{name} is too large for any memory; use a smaller one")
    return number


def residue(name: str, value: Any, modulus: int) -> int:
    """The integer from 0 to ``modulus - 1`` that ``value`` stands for."""
    if check_field(name, value, modulus):
        # Some versions of sympy give a negative representative.
        return int(value) % modulus
    number = integer(name, value)
    if not 0 <= number < modulus:
        fault = "negative" if number < 0 else "not below the modulus"
        raise ValueError(f"{name} is {fault}; reduce it with % field.modulus")
    return number


def is_galois_array(value: object) -> bool:
    galois = sys.modules.get("galois")
    return galois is not None and isinstance(value, getattr(galois, "FieldArray", ()))


def check_field(name: str, value: Any, modulus: int) -> bool:
    """Whether ``value``, an element or a galois array, states its field. It must be this one."""
    order = _stated_order(value)
    if order is not None and order != modulus:
        raise ValueError(
            f"{name} belongs to a field or ring of {order} elements, but this field has {modulus}; "
            "use the same modulus on both sides, or convert it with int()"
        )
    return order is not None


def _stated_order(value: Any) -> int | None:
    """The number of elements of the ring that ``value`` lies in, if it says."""
    kind = type(value)
    if is_galois_array(value):
        return int(kind.order)
    if not hasattr(kind, "__int__"):
        return None
    # python-flint's nmod, and sympy's ModularInteger.
    if callable(getattr(kind, "modulus", None)):
        return int(value.modulus())
    if kind.__name__ in ("fmpz_mod", "fq_default") and str(kind.__module__).startswith("flint"):
        # These do not give their context away, but -1 shows its characteristic.
        characteristic = int(value * 0 - 1) + 1
        degree = len(value.to_list()) if kind.__name__ == "fq_default" else 1
        return int(characteristic**degree)
    return None

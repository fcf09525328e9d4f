"""The argument ``lost``: positions, or a mask."""

import warnings
from collections.abc import Mapping
from typing import Any

from ._integers import integer
from ._values import is_data_frame


def lost_positions(lost: Any, size: int) -> set[int]:
    """The positions that ``lost`` names, in a word of ``size`` values."""
    if is_data_frame(lost):
        raise TypeError("lost must hold positions or a mask, not a DataFrame; pass one column")
    if isinstance(lost, Mapping) and all(map(_is_boolean, lost.values())):
        lost = [position for position, is_lost in lost.items() if is_lost]

    # Both readings: the items as positions, and the indices of the items that are 1.
    positions, marked, length, booleans = set(), set(), 0, 0
    for item in lost:
        if _is_boolean(item):
            number, booleans = int(item), booleans + 1
        else:
            number = integer(f"lost[{length}]", item)
            if not 0 <= number < size:
                raise ValueError(f"lost[{length}] must be a position from 0 to {size - 1}")
        positions.add(number)
        if number == 1:
            marked.add(length)
        length += 1

    if booleans:
        if booleans != length or length != size:
            raise TypeError(f"lost must hold positions, or be a mask of {size} booleans")
        return marked
    if positions <= {0, 1} and length > len(positions):
        if length == size:
            return marked
        if length > 2:
            warnings.warn(
                f"lost holds only 0 and 1, but a mask would have {size} entries, not {length}; "
                "it is read as positions",
                stacklevel=4,
            )
    elif 0 in positions and length == size > len(positions):
        warnings.warn(
            f"lost has {size} entries, as a mask would, but not only 0 and 1; it is read as "
            "positions, so pass a mask as booleans",
            stacklevel=4,
        )
    return positions


def _is_boolean(item: object) -> bool:
    is_numpys = getattr(getattr(item, "dtype", None), "kind", None) == "b"
    return isinstance(item, bool) or (is_numpys and getattr(item, "ndim", None) == 0)

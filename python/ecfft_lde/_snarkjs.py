"""Values as snarkjs writes them: a JSON list of decimal strings."""

import json
from typing import Any

# Byte order marks, white space, and the zero bytes of UTF-16.
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"

# `json` would import these codecs inside a call.
for _encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"):
    "".encode(_encoding)


def is_json(file: bytes) -> bool:
    return file[:4096].lstrip(_BEFORE_JSON).startswith((b"[", b"{"))


def read_values(name: str, file: bytes) -> list[Any]:
    """The integers in a JSON file."""
    try:
        items = json.loads(file)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is no valid JSON: {error}") from None
    if not isinstance(items, list):
        raise ValueError(
            f"{name} is no JSON list of values; if it holds the circuit's inputs, run circom's "
            "witness generator on it first"
        )
    for index, item in enumerate(items):
        if type(item) not in (int, str):
            raise ValueError(f"{name}[{index}] is neither an integer nor a decimal string")
    return parse_decimals(name, items)


def parse_decimals(name: str, items: list[Any]) -> list[Any]:
    """``items``, with an integer in place of each string."""
    if str not in set(map(type, items)):
        return items
    for index, item in enumerate(items):
        if isinstance(item, str) and not (item.isascii() and item.isdigit()):
            raise ValueError(f"{name}[{index}] is no decimal string of an integer from 0 up")
    return [int(item) if isinstance(item, str) else item for item in items]

"""Zero-knowledge proofs for circom's circuits."""

from __future__ import annotations

import hashlib
import os
from typing import Any, TypeAlias

from . import _native, _snarkjs
from ._field import Field
from ._integers import integer
from ._process import PerProcess
from ._values import Table, Values, is_array
from ._waiting import run

Path: TypeAlias = str | os.PathLike[str]
Bytes: TypeAlias = bytes | bytearray | memoryview

_DEFAULT_BITS = 100
_MAX_BITS = 128


class Circuit:
    """A rank-one constraint system, ready to prove and to verify. It needs no set-up.

    Make one with :meth:`load` or :meth:`from_bytes`, and reuse it: it keeps its tables. Threads may
    share it. The prover is unaudited and not constant-time, and the verifier's time is linear in
    the circuit's size.
    """

    def __init__(
        self, file: Bytes, *, bits: int = _DEFAULT_BITS, curve: Field | str | bytes | None = None
    ) -> None:
        """The same as :meth:`from_bytes`."""
        file, bits = _bytes("file", file, "; Circuit.load takes a path"), integer("bits", bits)
        if not 1 <= bits <= _MAX_BITS:
            raise ValueError(f"bits must be from 1 to {_MAX_BITS}, not {bits}")
        field = curve if curve is None or isinstance(curve, Field) else Field.from_curve(curve)
        json = None if field is None else field.curve_json()

        def read(contents: bytes) -> _native.Circuit:
            return run(lambda: _native.Circuit(contents, bits, json), is_long=True)

        # Writing the constraints out takes no lock, so a forked process can start from its
        # parent's circuit, and the file need not be kept.
        first = read(file)
        self._handle = PerProcess(lambda: read(first.to_bytes()), first)
        self._field = Field(int(first.modulus_hex(), 16)) if field is None else field
        self._bits, self._curve = bits, json
        self._constraints, self._wires, self._public_count, self._terms = first.counts()

    @classmethod
    def from_bytes(
        cls, file: Bytes, *, bits: int = _DEFAULT_BITS, curve: Field | str | bytes | None = None
    ) -> Circuit:
        """The circuit in the contents of a ``.r1cs`` file.

        It proves with ``bits`` of proven security, and refuses proofs with fewer. ``curve`` is a
        :class:`Field` or a curve's JSON. Only a very large circuit over a prime with neither roots
        of unity nor a built-in curve needs one, and its verifier must then use the same.
        """
        return cls(file, bits=bits, curve=curve)

    @classmethod
    def load(
        cls, path: Path, *, bits: int = _DEFAULT_BITS, curve: Field | str | bytes | None = None
    ) -> Circuit:
        """The circuit in a ``.r1cs`` file. :meth:`from_bytes` explains the options."""
        if not isinstance(path, (str, os.PathLike)):
            kind = type(path).__name__
            raise TypeError(f"path must be a path, not {kind}; Circuit.from_bytes takes contents")
        return cls(_read(path), bits=bits, curve=curve)

    def to_bytes(self) -> bytes:
        """The constraints as a ``.r1cs`` file. It holds neither the bits nor a curve."""
        return run(self._handle.get().to_bytes, is_long=True)

    @property
    def field(self) -> Field:
        """The field of the wires."""
        return self._field

    @property
    def field_name(self) -> str | None:
        """The name by which :class:`Field` knows the prime, if it has one."""
        return self._handle.get().field_name()

    @property
    def constraints(self) -> int:
        """The number of constraints."""
        return self._constraints

    @property
    def wires(self) -> int:
        """The number of values in a witness, with the constant 1."""
        return self._wires

    @property
    def public_count(self) -> int:
        """The number of outputs and public inputs."""
        return self._public_count

    @property
    def terms(self) -> int:
        """The non-zero entries of the three matrices."""
        return self._terms

    @property
    def digest(self) -> bytes:
        """The hash that binds a proof to this circuit."""
        return self._handle.get().digest()

    @property
    def bits(self) -> int:
        """The proven bits that it proves with and demands."""
        return self._bits

    @property
    def max_proof_bytes(self) -> int:
        """No proof is longer. It raises ``ValueError`` if the circuit cannot be proved."""
        return run(self._handle.get().max_proof_bytes, is_long=True)

    @property
    def prover_memory(self) -> int:
        """The peak bytes of a first proof, estimated from above."""
        return run(self._handle.get().prover_memory, is_long=True)

    def prove(
        self, witness: Path | Bytes | Values, context: Bytes | str = b""
    ) -> tuple[bytes, list[int]]:
        """A proof that reveals only the public values, and those values, outputs first.

        ``witness`` is a ``.wtns`` file or snarkjs's JSON, by its path or its contents, or a value
        for each wire. The proof holds for this ``context`` only.
        """
        handle, label = self._handle.get(), _context(context)
        file = _file(witness)
        if file is not None and not _snarkjs.is_json(file):
            return run(lambda: handle.prove_file(file, label), is_long=True)
        table = self._table("witness", witness, file)
        return run(lambda: handle.prove(table.native, label), is_long=True)

    def verify(
        self, proof: Bytes, public: Path | Bytes | Values, context: Bytes | str = b""
    ) -> None:
        """Raises ``ValueError``, with the cause, unless the proof is valid.

        ``public`` holds the public values, or is snarkjs's JSON by its path or its contents.
        """
        contents, label = _bytes("proof", proof, ""), _context(context)
        handle, table = self._handle.get(), self._table("public", public, _file(public))
        run(lambda: handle.verify(contents, table.native, label), is_long=True)

    def _table(self, name: str, values: Any, file: bytes | None) -> Table:
        reader = self._field._reader
        if file is not None:
            values = _snarkjs.read_values(name, file)
        elif not is_array(values):
            values = _snarkjs.parse_decimals(name, reader.listed(name, values))
        return reader.table(name, values)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_bytes(), self._bits, self._curve)

    def __repr__(self) -> str:
        return f"<Circuit of {self._constraints} constraints and {self._wires} wires>"


def _bytes(name: str, value: object, remedy: str) -> bytes:
    if not isinstance(value, (bytes, bytearray, memoryview)):
        raise TypeError(f"{name} must be bytes, not {type(value).__name__}{remedy}")
    return bytes(value)


def _context(context: Bytes | str) -> bytes:
    return context.encode() if isinstance(context, str) else _bytes("context", context, "")


def _read(path: Path) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _file(argument: object) -> bytes | None:
    """The contents of the file that ``argument`` names or holds, or ``None`` if it is values."""
    if isinstance(argument, (str, os.PathLike)):
        return _read(argument)
    is_contents = isinstance(argument, (bytes, bytearray)) or (
        isinstance(argument, memoryview) and argument.itemsize == 1
    )
    return _bytes("file", argument, "") if is_contents else None


# The circuits last unpickled, oldest first. `functools.lru_cache` would keep each one's file too.
_recent: dict[tuple[bytes, int, str | None], Circuit] = {}
_MAX_RECENT = 8


def _unpickled(file: bytes, bits: int, curve: str | None) -> Circuit:
    """A worker gets the same circuit with every task, and so builds its tables once."""
    key = (hashlib.sha256(file).digest(), bits, curve)
    known = _recent.pop(key, None)
    circuit = _recent[key] = known or Circuit(file, bits=bits, curve=curve)
    for old in list(_recent)[:-_MAX_RECENT]:
        _recent.pop(old, None)
    return circuit

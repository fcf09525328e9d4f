"""Low-degree extension, polynomials and Reed-Solomon codes over any odd prime; proofs of circuits.

>>> field = Field("secp256k1")
>>> field.multiply([1, 1], [1, 1])
[1, 2, 1]
>>> field.extend([3, 1, 4, 1], blowup=8)[8 * 2]
4

A list of integers in gives a list out, and a list of rows gives one of rows. A numpy ``uint64``
array of shape ``(rows, field.words)`` or ``(rows, columns, field.words)``, lowest word first, gives
an array out. Bad values raise ``ValueError`` or ``TypeError``, and a size that cannot fit raises
``MemoryError``. Nothing is constant-time.
"""

from ._circuit import Circuit
from ._code import ReedSolomon
from ._field import Field
from ._points import PointSet

__all__ = ["Circuit", "Field", "PointSet", "ReedSolomon"]

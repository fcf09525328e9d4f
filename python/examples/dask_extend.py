"""Extends the columns of a trace on a Dask cluster, a block of columns a task.

python examples/dask_extend.py [SCHEDULER]

Without a scheduler's address it starts two local processes.
"""

import sys

import dask.array as da
import numpy as np
from distributed import Client

from ecfft_lde import Field


def extend_by_blocks(field: Field, trace: da.Array, blowup: int, block: int) -> da.Array:
    """``trace`` has the shape ``(rows, columns, field.words)``.

    Each task carries the field as a small pickle. A worker unpickles equal fields to one object,
    so it builds its tables once.
    """
    blocks = trace.rechunk((-1, block, -1))
    chunks = ((blowup * trace.shape[0],), *blocks.chunks[1:])
    empty = np.empty((0, 0, 0), np.uint64)
    return blocks.map_blocks(field.extend, blowup=blowup, chunks=chunks, meta=empty)


def local_client() -> Client:
    return Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def main() -> None:
    field = Field("secp256k1")
    shape = (1 << 14, 32, field.words)
    trace = da.random.default_rng(0).integers(1 << 63, size=shape, dtype=np.uint64)
    with Client(sys.argv[1]) if len(sys.argv) > 1 else local_client():
        extended = extend_by_blocks(field, trace, blowup=8, block=4)
        assert (extended[::8] == trace).all().compute()
        print(f"extended {trace.shape} to {extended.shape} in {extended.npartitions} blocks")


if __name__ == "__main__":
    main()

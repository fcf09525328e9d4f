"""Times the package over secp256k1's field, on one thread.

python benches/targets.py

It needs python-flint, and cargo for the last case, whose baseline is `examples/extend.rs`.
"""

import os
import random
import subprocess
import time
from pathlib import Path

import flint
import numpy as np

from ecfft_lde import Field

ROUNDS = 5


def best(work, rounds=ROUNDS):
    """The least milliseconds, and the result."""
    times = []
    for _ in range(rounds):
        result = None  # The last result is freed outside the timing, as in Rust.
        start = time.perf_counter()
        result = work()
        times.append(1e3 * (time.perf_counter() - start))
    return min(times), result


def report(case, ours, baseline):
    print(f"{case:16}{ours:12.1f}{baseline:13.1f}{baseline / ours:9.2f}", flush=True)


def race(case, ours, theirs):
    (our_time, result), (their_time, expected) = best(ours), best(theirs, rounds=3)
    assert result == expected
    report(case, our_time, their_time)


def main():
    os.environ["RAYON_NUM_THREADS"] = "1"
    field, rng = Field("secp256k1"), random.Random(0)
    ring = flint.fmpz_mod_poly_ctx(field.modulus)
    a, b = ([rng.randrange(field.modulus) for _ in range(1 << 16)] for _ in range(2))
    print(f"{'case':16}{'ours ms':>12}{'baseline ms':>13}{'ratio':>9}")

    # Both sides go from lists of integers to lists of integers.
    race(
        "product-16",
        lambda: field.multiply(a, b),
        lambda: list(map(int, (ring(a) * ring(b)).coeffs())),
    )
    race(
        "multipoint-16",
        lambda: field.evaluate(a, b),
        lambda: list(map(int, ring(a).multipoint_evaluate(b))),
    )

    command = ["cargo", "run", "--quiet", "--release", "--example", "extend"]
    rust = float(subprocess.check_output(command, cwd=Path(__file__).parent.parent))
    values = np.arange(4 << 20, dtype=np.uint64).reshape(-1, 4)
    ours, extended = best(lambda: field.extend(values, blowup=2))
    assert (extended[::2] == values).all()
    report("extend-20", ours, rust)


if __name__ == "__main__":
    main()

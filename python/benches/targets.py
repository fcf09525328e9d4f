"""Times the package on one thread, from lists of integers to lists of integers.

python benches/targets.py [--up-to N] [CASE...]

Each line has the ratio baseline / ours, and the target for it where there is one. The baseline is
python-flint: `fmpz_mod_poly` over secp256k1's field, and `nmod_poly` over 2^61 - 1. That of
`lagrange` is plain Python. That of `extend` is `examples/extend.rs`, which needs cargo.
"""

import argparse
import functools
import math
import os
import random
import subprocess
import time
from pathlib import Path

import flint
import numpy as np

from ecfft_lde import Field

# Both sides take turns for this long, and at least once.
SECONDS = 0.2
# A short call is timed in batches of about this long.
BATCH_SECONDS = 1e-4

FIELDS = {"secp256k1": 1.0, "m61": 0.5}


def timed(work, calls=1):
    """The seconds of a call, and its result. The last one is freed outside the timing."""
    start = time.perf_counter()
    for _ in range(calls):
        result = work()
    return (time.perf_counter() - start) / calls, result


def report(case, ours, baseline, target=None):
    ratio = baseline / ours
    verdict = "" if target is None else f"{target:8.2f}{'' if ratio >= target else '  MISSED'}"
    print(f"{case:30}{1e6 * ours:13.1f}{1e6 * baseline:13.1f}{ratio:8.2f}{verdict}", flush=True)


def race(case, ours, *baselines, target=None):
    """Reports the best time of each side. Of several baselines, the fastest counts."""
    sides, end = [ours, *baselines], time.process_time() + SECONDS
    times, results = map(list, zip(*map(timed, sides), strict=True))
    assert all(result == results[0] for result in results), case
    times[0] = min(times[0], timed(ours)[0])
    while time.process_time() < end:
        for index, work in enumerate(sides):
            calls = math.ceil(BATCH_SECONDS / times[index])
            times[index] = min(times[index], timed(work, calls)[0])
    report(case, times[0], min(times[1:]), target)


def listed(polynomial):
    return list(map(int, polynomial.coeffs()))


def flint_ring(field):
    if field.words > 1:
        return flint.fmpz_mod_poly_ctx(field.modulus)
    modulus = field.modulus
    return lambda coefficients: flint.nmod_poly(coefficients, modulus)


def sample(field, length):
    return [random.randrange(1, field.modulus) for _ in range(length)]


# Each gives our call and its baselines, for `n` coefficients, points or roots.


def multiply(field, ring, n):
    a, b = sample(field, n), sample(field, n)
    return lambda: field.multiply(a, b), lambda: listed(ring(a) * ring(b))


def divmod_(field, ring, n):
    a, b = sample(field, 2 * n), sample(field, n)
    return lambda: field.divmod(a, b), lambda: tuple(map(listed, divmod(ring(a), ring(b))))


def gcd(field, ring, n):
    a, b = sample(field, n), sample(field, n)
    return lambda: field.gcd(a, b), lambda: listed(ring(a).gcd(ring(b)))


def evaluate(field, ring, n):
    a, points = sample(field, n), sample(field, n)
    # Only `fmpz_mod_poly` has a multipoint evaluation, which does not pay for a few points.
    baselines = (
        [] if field.words > 1 and n > 256 else [lambda: list(map(int, map(ring(a), points)))]
    )
    if field.words > 1:
        baselines.append(lambda: list(map(int, ring(a).multipoint_evaluate(points))))
    return lambda: field.evaluate(a, points), *baselines


def roots_of(field, ring, a):
    def theirs():
        if field.words > 1:
            return sorted(map(int, ring(a).roots(multiplicities=False)))
        return sorted(int(root) for root, _ in ring(a).roots())

    return lambda: field.roots(a), theirs


def roots(field, ring, n):
    """A polynomial of degree `n` with as many roots."""
    return roots_of(field, ring, field.from_roots(sample(field, n)))


def few_roots(field, ring, n):
    """A random polynomial of degree `n`, which has one root on average."""
    return roots_of(field, ring, sample(field, n + 1))


SWEEPS = {
    "multiply": (multiply, 4),
    "divmod": (divmod_, 4),
    "gcd": (gcd, 4),
    "evaluate": (evaluate, 4),
    "roots": (roots, 16),
    "few-roots": (few_roots, 16),
}


def sweep(name, up_to):
    case, smallest = SWEEPS[name]
    for field_name, target in FIELDS.items():
        field = Field(field_name)
        for log_size in range(smallest.bit_length() - 1, up_to.bit_length()):
            sides = case(field, flint_ring(field), 1 << log_size)
            race(f"{name} {field_name} {1 << log_size}", *sides, target=target)


def lagrange():
    field = Field("secp256k1")
    p, points = field.modulus, [1, 2, 3]

    def plain():
        weights = []
        for x in points:
            numerator = denominator = 1
            for other in points:
                if other != x:
                    numerator *= other
                    denominator *= other - x
            weights.append(numerator * pow(denominator, -1, p) % p)
        return weights

    race("lagrange secp256k1 3", lambda: field.lagrange(points), plain, target=0.25)


def large():
    field = Field("secp256k1")
    race("product-16", *multiply(field, flint_ring(field), 1 << 16))
    race("multipoint-16", *evaluate(field, flint_ring(field), 1 << 16))


def extend():
    command = ["cargo", "run", "--quiet", "--release", "--example", "extend"]
    rust = float(subprocess.check_output(command, cwd=Path(__file__).parent.parent)) / 1e3
    field, values = Field("secp256k1"), np.arange(4 << 20, dtype=np.uint64).reshape(-1, 4)
    assert (field.extend(values, blowup=2)[::2] == values).all()
    ours = min(timed(lambda: field.extend(values, blowup=2))[0] for _ in range(5))
    report("extend-20", ours, rust)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--up-to", type=int, default=4096, help="the largest size of a sweep")
    others = {"lagrange": lagrange, "large": large, "extend": extend}
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join([*SWEEPS, *others])}")
    arguments = parser.parse_args()
    cases = {name: functools.partial(sweep, name, arguments.up_to) for name in SWEEPS} | others
    if unknown := set(arguments.cases) - set(cases):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")

    os.environ["RAYON_NUM_THREADS"] = "1"
    random.seed(0)
    print(f"{'case':30}{'ours us':>13}{'baseline us':>13}{'ratio':>8}{'target':>8}")
    for name in arguments.cases or cases:
        cases[name]()


if __name__ == "__main__":
    main()

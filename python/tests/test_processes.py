"""Pickles, forks, threads, signals and Dask."""

import doctest
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from dask_extend import extend_by_blocks, local_client

import ecfft_lde
from ecfft_lde import Field

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs fork and timers")


def test_the_modules_example():
    assert doctest.testmod(ecfft_lde) == (0, 3)


@pytest.mark.parametrize("heading", ["# Python", "## Sharing many secrets"])
def test_the_manuals_examples(heading):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    example = manual.split(f"{heading}\n")[1].split("```python\n")[1].split("```")[0]
    assert "assert" in example
    exec(example, {})


def test_fields_and_codes_pickle():
    default, larger = Field(2**89 - 1), Field(2**89 - 1, log_size=17)
    assert Field(2**89 - 1, log_size=10) == Field.from_curve(default.curve_json()) == default
    assert larger != default
    for field in [default, larger]:
        copy = pickle.loads(pickle.dumps(field))
        assert copy == field and copy.points(4) == field.points(4)
        assert copy is pickle.loads(pickle.dumps(field))
        for points in [None, [9, 2, 7, 4, 0]]:
            code = field.reed_solomon(5, 3, points)
            assert pickle.loads(pickle.dumps(code)).encode([1, 5, 2]) == code.encode([1, 5, 2])


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_waits_for_none_of_its_parents_threads():
    field, values = Field("secp256k1"), np.arange(4 << 14, dtype=np.uint64).reshape(-1, 4)
    expected = Field("secp256k1").extend(values, blowup=2)

    def check():
        assert np.array_equal(field.extend(values, blowup=2), expected)
        assert len(Field(2**64 - 59).points(4)) == 4

    builder = threading.Thread(target=field.extend, args=(values, 2))
    child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    builder.start()
    child.start()
    builder.join()
    child.join(timeout=120)
    assert child.exitcode == 0


def test_a_long_call_releases_the_gil():
    field, values = Field("secp256k1"), np.ones((1 << 16, 4), np.uint64)
    field.extend(values[:1])
    results, interval = [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: results.append(field.extend(values)))
    # Now the worker keeps the GIL until it is done, unless the call gives it up.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        finished_first = bool(results)
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert results and not finished_first


@posix
def test_a_search_can_be_interrupted():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        Field("bn254", log_size=38)
    signal.signal(signal.SIGALRM, previous)


def test_lists_need_no_numpy():
    script = (
        "import sys; sys.modules['numpy'] = None; from ecfft_lde import Field;"
        "code = Field(7).reed_solomon(3, 1, range(3));"
        "print(Field('m31').extend([7], 2), code.correct([1, 2, 1]))"
    )
    output = subprocess.check_output([sys.executable, "-I", "-c", script], text=True)
    assert output.strip() == "[7, 7] ([1, 1, 1], [1])"


def test_two_dask_workers_agree_with_one_process():
    field = Field("secp256k1")
    trace = np.random.default_rng(0).integers(1 << 63, size=(256, 22, 4), dtype=np.uint64)

    def fields_made():
        from ecfft_lde._field import _unpickled

        return _unpickled.cache_info().misses

    with local_client() as client:
        extended = extend_by_blocks(field, da.from_array(trace), blowup=4, block=3).compute()
        made = list(client.run(fields_made).values())
    assert np.array_equal(extended, field.extend(trace, blowup=4))
    assert len(made) == 2 and max(made) == 1

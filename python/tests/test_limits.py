"""Too little memory, too few threads, rounding modes, forks, exits and Ctrl-C.

Each script runs in an interpreter of its own. Their time limits only end a hang.
"""

import os
import platform
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs fork, /proc and glibc")

PRELUDE = """
import ctypes, functools, operator, os, resource, signal, threading, time
from ecfft_lde import Field

def leave_address_space(free):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + free, resource.RLIM_INFINITY))

def threads():
    return len(os.listdir("/proc/self/task"))

# It sleeps with the GIL, for long enough that a waiting thread demands it.
hold_gil = functools.partial(ctypes.PyDLL(None).usleep, 50_000)

# No bytecode runs between these native calls, so only they can hand the GIL over.
def without_a_switch(*calls):
    return list(map(operator.methodcaller("__call__"), calls))

# `rival` runs as soon as one of the native calls gives up the GIL, or else after the last.
def with_a_rival(rival, *calls):
    go = threading.Lock()
    go.acquire()
    thread = threading.Thread(target=lambda: go.acquire() and rival())
    thread.start()
    try:
        return without_a_switch(go.release, hold_gil, *calls)[2:]
    finally:
        thread.join()

def interrupt(call):
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        call()
    except KeyboardInterrupt:
        return
    raise AssertionError("the call ran to its end")
"""


def check(script, is_quiet=True, **variables):
    # -I keeps the working directory off the path, where the sources would hide the built package.
    command = [sys.executable, "-I", "-c", PRELUDE + textwrap.dedent(script)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and not (is_quiet and done.stderr), done.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the constants are x86's")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_any_rounding_mode(mode):
    check(
        f"""
        import random
        libm = ctypes.CDLL("libm.so.6")
        p = 2**256 - 2**32 - 977
        a, b = ([random.Random(seed + i).randrange(p) for i in range(300)] for seed in (0, 300))
        product = [0] * 599
        for i, x in enumerate(a):
            for j, y in enumerate(b):
                product[i + j] = (product[i + j] + x * y) % p

        # The pool's threads inherit the mode in which they start.
        assert libm.fesetround({mode}) == 0
        Field(7)
        for mode in [{mode}, 0]:
            libm.fesetround(mode)
            field = Field(p)
            assert field.extend([5, 5], 2) == [5, 5, 5, 5]
            assert field.multiply(a, b) == product
            assert libm.fegetround() == mode
    """,
        ECFFT_LDE_BACKEND="avx2",
    )


@pytest.mark.parametrize("delay", [0, 0.0003, 0.001, 0.003, 0.01])
def test_a_fork_during_another_threads_first_product(delay):
    check(f"""
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        import numpy as np
        field, size = Field("secp256k1"), 1 << 15
        ones = np.zeros((size, 4), np.uint64)
        ones[:, 0] = 1
        builder = threading.Thread(target=field.multiply, args=(ones, ones))
        builder.start()
        time.sleep({delay})
        if os.fork() == 0:
            signal.alarm(30)
            expected = [*range(1, size + 1), *range(size - 1, 0, -1)]
            os._exit(field.multiply(ones, ones)[:, 0].tolist() != expected)
        assert os.wait()[1] == 0
    """)


@pytest.mark.parametrize(
    "call",
    [
        pytest.param("_native.add, field, [1], [2.0]", id="an item of another type"),
        pytest.param("_native.add, field, [1], [-1]", id="an error that Python raised"),
        pytest.param("_native.pack, [1], -1", id="an argument out of range"),
    ],
)
def test_a_fork_during_another_threads_first_error(call):
    check(f"""
        import contextlib, warnings
        from ecfft_lde import _native
        warnings.simplefilter("ignore", DeprecationWarning)
        field, statuses = _native.Field("m31"), []
        fail = functools.partial({call})
        refusals = contextlib.suppress(TypeError, OverflowError)

        def fork():
            if without_a_switch(hold_gil, os.fork)[1] == 0:
                signal.alarm(30)
                with refusals:
                    fail()
                    os._exit(1)
                os._exit(0)
            statuses.append(os.wait()[1])

        with refusals:
            with_a_rival(fork, fail)
        assert statuses == [0]
    """)


@pytest.mark.parametrize(
    "operand", ["[2]", "two", "('b', two, 1)", "('b', np.frombuffer(two, '<u8'), 1)"]
)
def test_a_short_call_keeps_the_gil(operand):
    check(f"""
        import numpy as np
        from ecfft_lde import _native, _process
        _process.load_numpy(np)
        two, turns = (2).to_bytes(8, "little"), []
        add = functools.partial(_native.add, _native.Field("m31"), [1], {operand})
        assert with_a_rival(lambda: turns.append(1), add, turns.copy) == [[3], []]
    """)


@pytest.mark.parametrize("delay", [0.12, 0.135, 0.16])
def test_a_search_in_a_daemon_thread_at_exit(delay):
    # The C library's exit handler keeps the process alive after the interpreter is gone.
    check(f"""
        libc = ctypes.CDLL("libc.so.6")
        libc["__cxa_atexit"](libc.usleep, ctypes.c_void_p(500_000), None)
        threading.Thread(target=Field, args=("bn254", 38), daemon=True).start()
        time.sleep({delay})
    """)


@pytest.mark.parametrize(
    "call",
    [
        "Field(wide, log_size=30)",
        "Field(wide).points(2)",
        "Field(wide).extend([1])",
        "Field(wide).evaluate([1])",
        "Field(wide).curve_json()",
        "Field(wide).reed_solomon(2, 1)",
    ],
)
def test_ctrl_c_stops_every_search(call):
    # A call that only raised once its search had ended would leave no thread behind.
    check(
        f"""
        import _thread
        wide = "2^1024 - 105"
        interrupt(lambda: {call})
        assert _thread._count() == 1
        assert Field(7).multiply([1, 1], [1, 1]) == [1, 2, 1]
    """,
        RAYON_NUM_THREADS="1",
        ECFFT_LDE_BACKEND="portable",
    )


def test_ctrl_c_leaves_a_long_call_behind():
    check(
        """
        import _thread
        import numpy as np
        field = Field("2^1024 - 105")
        a, b = np.random.default_rng(0).integers(1 << 63, size=(2, 1 << 17, 16), dtype=np.uint64)
        interrupt(lambda: field.gcd(a, b))
        del a, b
        assert field.multiply([1, 1], [1, 1]) == [1, 2, 1]
        assert _thread._count() == 1
    """,
        RAYON_NUM_THREADS="1",
    )


def test_an_interrupted_field_finds_its_curve_later():
    check("""
        from ecfft_lde import _native
        field, interruption = Field(2**64 - 59), _native.Interruption()
        interruption.trigger()
        _native.watch(interruption)
        try:
            field._handle.get().curve_json()
        except ValueError:
            _native.watch(None)
        assert not field._handle.get().has_curve()
        assert field.points(1 << 16)[1] == 4692652326562540591
    """)


def test_short_calls_start_no_thread():
    check("""
        for field in [Field("secp256k1"), Field("m61")]:
            a, b = field.random(64), field.random(64)
            for call in [field.multiply, field.divmod, field.gcd, field.evaluate, field.times]:
                call(a, b)
            field.interpolate(a, b), field.lagrange([1, 2, 3]), field.roots(a[:3])
            field.reed_solomon(5, 3, range(5)).encode(a[:3])
        assert threads() == 1
    """)


def test_bad_sizes_are_refused_before_the_search():
    check("""
        field = Field("2^1024 - 105", log_size=16)
        for call in [
            lambda: field.points(1 << 17),
            lambda: field.extend([1, 2], blowup=1 << 16),
            lambda: field.extend([1, 2], blowup=3),
            lambda: field.reed_solomon(1 << 17, 2),
            lambda: field.reed_solomon(2, 3),
        ]:
            try:
                call()
            except ValueError:
                continue
            raise AssertionError
        assert not field._handle.get().has_curve()
    """)


# Stacks of the second size leave room for a few threads, and those of the third for none.
@pytest.mark.parametrize("stack", [2 << 20, 300 << 20, 2 << 30])
def test_threads_that_cannot_start(stack):
    check(
        """
        leave_address_space(1 << 30)
        assert Field("m61").extend([5] * (1 << 15), blowup=4) == [5] * (1 << 17)
        assert threads() < 8
    """,
        RAYON_NUM_THREADS="64",
        RUST_MIN_STACK=str(stack),
    )


@pytest.mark.parametrize("shape", [(2, 1 << 13, 4), (1 << 9, 32, 4)])
def test_memory_that_runs_out_at_any_step(shape):
    check(
        f"""
        import numpy as np
        field, values = Field("secp256k1"), np.ones({shape}, np.uint64)
        code = field.reed_solomon(2 * len(values), len(values))
        word = code.encode(values[:, :1]).repeat(values.shape[1], axis=1)
        calls = [field.extend, field.evaluate, field.interpolate, code.encode]
        calls += [lambda _: code.decode(word), lambda _: code.correct(word)[0]]
        for call in calls:
            expected, refusals = call(values[:, :1]), 0
            while True:
                leave_address_space(refusals << 18)
                try:
                    result = call(values)
                    break
                except MemoryError:
                    refusals += 1
                finally:
                    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
            assert (result == expected).all()
    """,
        # Python reports a thread that finds no memory as it starts.
        is_quiet=False,
        MALLOC_ARENA_MAX="1",
        MALLOC_MMAP_THRESHOLD_="65536",
    )
